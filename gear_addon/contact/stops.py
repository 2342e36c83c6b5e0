"""What stops the driven parts at a jam: a constraint that holds each where it then stands.

So a user's keys and drivers stay as they are, and the stop plays without the add-on.
"""

from collections.abc import Iterable
from typing import Any

import bpy

from ..scene.linking import is_local
from .shelf import drop_empty_animation

STOP = "Stopped by a jam"
# A constraint does not count as a user of its target, and an object without one is not saved.
_GUIDE = "gearwright_stop"


def add_stops(objects: Iterable[Any], time: float) -> None:
    """The scene must stand at that time, which is counted as keys count it."""
    poses = {target: target.matrix_world.copy() for target in objects if is_local(target)}
    for target, pose in poses.items():
        is_carried = target.parent and target.parent_type == "OBJECT"
        if is_carried:
            pose = (target.parent.matrix_world @ target.matrix_parent_inverse).inverted_safe() @ pose
        guide = target[_GUIDE] = bpy.data.objects.new(f"{target.name} stop", None)
        guide.rotation_mode = "QUATERNION"
        guide.matrix_basis = pose
        constraint = target.constraints.new("COPY_TRANSFORMS")
        constraint.name, constraint.target = STOP, guide
        constraint.owner_space = "LOCAL" if is_carried else "WORLD"
        constraint.driver_add("influence").driver.expression = f"frame > {time!r}"


def stopped(objects: Iterable[Any]) -> list[Any]:
    return [target for target in objects if STOP in target.constraints and is_local(target)]


def mute_stops(objects: Iterable[Any], mute: bool) -> None:
    for target in stopped(objects):
        target.constraints[STOP].mute = mute


def remove_stops(objects: Iterable[Any]) -> None:
    for target in stopped(objects):
        constraint = target.constraints[STOP]
        guide = constraint.target
        constraint.driver_remove("influence")
        target.constraints.remove(constraint)
        target.pop(_GUIDE, None)
        if guide and not guide.users:
            bpy.data.objects.remove(guide)
        drop_empty_animation(target)
