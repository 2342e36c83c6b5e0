"""What is stored of a part that the user has joined or attached.

Each body has coordinates of its own, and a joint has its axis in those of both its bodies. So a joint holds wherever
an edit takes the gears. The bodies' poses are in the space of their root, which is that of the ground.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from ..arrays import Floats
from ..errors import GearwrightError
from ..linkages.model import GROUND
from .axes import Axis

JOINTS_FORMAT = 1

JointKind = Literal["hinge", "slide"]
# What an attached body's `offset` is counted from: its host as that moves, its host as that stands at rest, the part
# that carries the host, or the ground.
Seat = Literal["host", "rest", "carrier", "ground"]


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnJoint:
    kind: JointKind
    # The key of the other body.
    other: str
    on_self: Axis
    on_other: Axis


@dataclass(frozen=True, eq=False, kw_only=True)
class Attachment:
    """On the seat `host` a body rides. On any other it moves by `ratio` times what its host has moved `since`."""

    host: str
    seat: Seat
    offset: Floats
    # In the body's own coordinates.
    axis: Axis
    ratio: float = 1.0
    # A coordinate of the host's joint, counted from rest.
    since: float = 0.0

    @property
    def rides(self) -> bool:
        return self.seat == "host"


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnBody:
    key: str
    # Its pose when it was first joined, to which it goes back when its last joint is taken off.
    first: Floats
    # Its pose when the inputs had the angles `drawn_at`. It picks the branch of a loop, and a free body stands there.
    home: Floats
    drawn_at: tuple[float, ...] = ()
    joints: tuple[OwnJoint, ...] = ()
    attachment: Attachment | None = None
    # That of a follower, which contact moves on its one joint. Any other body has None.
    spring: float | None = None

    @property
    def others(self) -> list[str]:
        """The keys that it refers to."""
        return [joint.other for joint in self.joints] + ([self.attachment.host] if self.attachment else [])

    def rekeyed(self, key_of: Callable[[str], str | None]) -> "OwnBody":
        """Give the bodies that it refers to other keys. What refers to one whose key is None is dropped."""
        others = ((joint, key_of(joint.other)) for joint in self.joints)
        joints = tuple(replace(joint, other=other) for joint, other in others if other is not None)
        attachment = None
        if self.attachment and (host := key_of(self.attachment.host)) is not None:
            attachment = replace(self.attachment, host=host)
        return replace(self, joints=joints, attachment=attachment)

    def in_space(self, change: Floats) -> "OwnBody":
        """Return it for another root. `change` takes the old ground's coordinates to the new one's."""
        joints = tuple(
            replace(joint, on_other=joint.on_other.mapped(change)) if joint.other == GROUND else joint
            for joint in self.joints
        )
        attachment = self.attachment
        if attachment and (attachment.host == GROUND or attachment.seat == "ground"):
            attachment = replace(attachment, offset=change @ attachment.offset)
        return replace(self, first=change @ self.first, home=change @ self.home, joints=joints, attachment=attachment)


def body_json(body: OwnBody) -> str:
    data = vars(body) | {
        "joints": [vars(joint) for joint in body.joints],
        "attachment": body.attachment and vars(body.attachment),
    }
    return json.dumps({"format": JOINTS_FORMAT} | data, default=np.ndarray.tolist)


def read_body(text: str) -> OwnBody:
    try:
        data = json.loads(text)
        if data["format"] != JOINTS_FORMAT:
            raise GearwrightError(
                f"its joints are stored in format {data['format']}, and this Gearwright reads {JOINTS_FORMAT}. "
                "Update it."
            )
        return OwnBody(
            key=str(data["key"]),
            first=_matrix(data["first"]),
            home=_matrix(data["home"]),
            drawn_at=tuple(_numbers(data["drawn_at"], -1).tolist()),
            joints=tuple(map(_joint, data["joints"])),
            attachment=_attachment(data["attachment"]) if data["attachment"] else None,
            spring=None if data.get("spring") is None else _numbers(data["spring"]).item(),
        )
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise GearwrightError("its stored joints are damaged. Delete it, and join its part again.") from None


def _joint(data: Any) -> OwnJoint:
    return OwnJoint(
        kind=_word(data["kind"], JointKind),
        other=str(data["other"]),
        on_self=_axis(data["on_self"]),
        on_other=_axis(data["on_other"]),
    )


def _attachment(data: Any) -> Attachment:
    ratio, since = _numbers([data["ratio"], data["since"]], 2).tolist()
    return Attachment(
        host=str(data["host"]),
        seat=_word(data["seat"], Seat),
        offset=_matrix(data["offset"]),
        axis=_axis(data["axis"]),
        ratio=ratio,
        since=since,
    )


def _word(value: Any, words: Any) -> Any:
    if value not in get_args(words):
        raise ValueError(value)
    return value


def _numbers(values: Any, *shape: int) -> Floats:
    numbers = np.array(values, np.float64).reshape(shape)
    if not np.isfinite(numbers).all():
        raise ValueError(values)
    return numbers


def _matrix(values: Any) -> Floats:
    matrix = _numbers(values, 4, 4)
    if not np.linalg.det(matrix):
        raise ValueError(values)
    return matrix


def _axis(values: Any) -> Axis:
    point, direction = _numbers(values, 2, 3)
    if not direction.any():
        raise ValueError(values)
    return Axis(point, direction)
