"""The joints and attachments of a part in words, for the panel. Nothing is solved for that."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ...geomlib.errors import figure
from ...geomlib.linkages.model import GROUND
from ...geomlib.own_parts.records import Attachment
from . import marks
from .gears import key_of

_LONGEST_DENOMINATOR = 1000


class JointRow(NamedTuple):
    """`joint` is its number on the pivot that holds it, or -1 for that pivot's attachment."""

    text: str
    kind: str
    pivot: str
    joint: int


def known_key(target: Any) -> str | None:
    """Return the key of a part without changing anything, as a panel must."""
    if pivot := marks.pivot_of(target):
        return marks.stored_body(pivot).key
    gear = marks.gear_of(target)
    return key_of(gear, create=False) if gear else None


def joint_rows(target: Any) -> Iterator[JointRow]:
    root, key = marks.root_above(target), known_key(target)
    if not key or not (bodies := {pivot: marks.stored_body(pivot) for pivot in marks.pivots_of(root)}):
        return
    names = {GROUND: "the ground"}
    for child in root.children_recursive if root else ():
        names |= {key_of(child, create=False): child.name} if marks.gear_of(child) == child else {}
    for pivot, body in bodies.items():
        names[body.key] = min((part.name for part in marks.parts_on(pivot)), default=pivot.name)
    for pivot, body in bodies.items():
        if (attachment := body.attachment) and key in (body.key, attachment.host):
            subject = "" if key == body.key else names[body.key]
            text = _attachment_text(attachment, subject, names.get(attachment.host, "a deleted part"))
            yield JointRow(text, "attachment", pivot.name, -1)
        for number, joint in enumerate(body.joints):
            if key in (body.key, joint.other):
                other = names.get(joint.other if key == body.key else body.key, "a deleted part")
                yield JointRow(f"{joint.kind.capitalize()} with {other}", joint.kind, pivot.name, number)


def _attachment_text(attachment: Attachment, subject: str, host: str) -> str:
    """With a `subject` it is told from the side of the host."""
    if attachment.rides:
        return f"Carries {subject}" if subject else f"Rides on {host}" if attachment.host else "Fixed to the ground"
    fraction = Fraction(attachment.ratio).limit_denominator(_LONGEST_DENOMINATOR)
    ratio = str(fraction) if float(fraction) == attachment.ratio else figure(attachment.ratio)
    return f"Moves {subject} at {ratio}" if subject else f"Moves at {ratio} of {host}"
