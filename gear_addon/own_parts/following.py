"""Keeps the user's parts in step with edits of their gears, and hands them from one root to another."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import bpy
import numpy as np

from ...geomlib.errors import GearwrightError, Notice
from ..scene.baking import unbake
from ..scene.linking import is_local
from . import marks
from .angles import follow_angles, hand_over_angles
from .gears import part_key
from .hand_moves import hand_move, has_own_motion
from .listing import joint_rows
from .pivots import OwnParts


def follow_gears(root: Any, renamed: Mapping[str, str] | None = None) -> None:
    """Call it once a root's new design is stored. `renamed` has the new name of each part.

    Joints that cannot be read stay as they are. The panel says why.
    """
    keys = {part_key(old): part_key(new) for old, new in (renamed or {}).items()}
    with suppress(GearwrightError):
        if pivots := marks.pivots_of(root):
            parts = OwnParts(root, pivots)
            parts.bodies = {key: body.rekeyed(lambda old: keys.get(old, old)) for key, body in parts.bodies.items()}
            if parts.follow():
                unbake(root)
    with suppress(GearwrightError):
        follow_angles(root, keys)


def follow_objects() -> None:
    """Follow what was deleted, duplicated, renamed or moved by hand."""
    for root, pivots in marks.pivots_by_root().items():
        with suppress(GearwrightError):
            if all(map(is_local, pivots)) and OwnParts(root, pivots).follow() and root:
                unbake(root)
                follow_angles(root, {})


def joints_state() -> int:
    """Return a number that changes with any edit which the joints follow, and again when they have followed it."""
    states = []
    for root, pivots in marks.pivots_by_root().items():
        with suppress(GearwrightError):
            states.append((OwnParts(root, pivots).checksums(), *(pivot.get(marks.CHECKSUM) for pivot in pivots)))
    return hash(frozenset(states))


class Handover:
    """The user's parts under a root that is about to go. Make it before any of that root's gears leave."""

    def __init__(self, root: Any) -> None:
        pivots = marks.pivots_of(root)
        self._root, self._parts = root, OwnParts(root, pivots) if pivots else None

    def to(self, root: Any, renamed: Mapping[str, str] | None = None) -> None:
        """Without a new root they lose their joints to the gears. So they do to a part that is not among `renamed`."""
        keys = {part_key(old): part_key(new) for old, new in (renamed or {}).items()}
        if old := self._parts:
            context: Any = bpy.context
            context.view_layer.update()
            new = OwnParts(root, [pivot for pivot in marks.pivots_of(root) if pivot not in old.pivots.values()])
            lost = old.gears.objects.keys() - keys.keys() if renamed else set()
            change = np.linalg.inv(new.gears.space) @ old.gears.space
            new.take_over(old, list(old.bodies), change, lambda key: None if key in lost else keys.get(key, key))
            new.write()
        if root:
            hand_over_angles(self._root, root, keys)


def joint_notices(objects: list[Any]) -> list[Notice]:
    """Return the check's warnings about the joints of these objects."""
    notes = marks.notes_of(marks.pivot_of(target) for target in objects if not _moves_itself(target))
    notices = [Notice("unconnected" if state == "free" else "jam", text) for state, text in notes]
    for part in filter(_is_off_its_joints, objects):
        text = (
            f"{part.name} has been moved off its joints by a script. They follow it with the next change of a joint "
            "or of the gears, or once the file is opened in Blender's window."
        )
        notices.append(Notice("unconnected", text))
    return notices


def _moves_itself(part: Any) -> bool:
    """A part that its own keys move is not free, whatever its joints say."""
    return has_own_motion(part) and all(note.state == "free" for note in marks.notes_of([marks.pivot_of(part)]))


def _is_off_its_joints(part: Any) -> bool:
    """A part that only rides on another may stand anywhere on that."""
    with suppress(GearwrightError):
        if marks.is_pivot(part.parent) and hand_move(part) is not None:
            attachment = marks.stored_body(part.parent).attachment
            return not (attachment and attachment.rides) or any(row.kind != "attachment" for row in joint_rows(part))
    return False
