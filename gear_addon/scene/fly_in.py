"""The assembly animation: the parts fly in from an exploded view, and then the gears run.

Each part is offset, in its own frame, by a constraint that copies a keyframed empty. So the user's own keyframes
are left alone, and the file needs no add-on.
"""

from typing import Any

import bpy
import numpy as np

from ...geomlib.animation.exploded_view import InsertionPlan, Move, OwnSolid, plan_insertions
from ..own_parts.marks import own_objects, pivots_of
from ..own_parts.presenting import OwnScene
from . import storage
from .keyframes import set_keys
from .linking import check_local
from .sampling import enabled

_CONSTRAINT = "Fly in"
_GUIDE = "gearwright_guide"
_FRAMES_EACH, _FEWEST_EACH, _FRAMES_IN_ALL, _PAUSE = 24, 4, 192, 6


def has_fly_in(root: Any) -> bool:
    return bool(root.get("delay"))


def is_flying_in(scene: Any, root: Any) -> bool:
    """Say whether any part may be away from its place on the present frame."""
    is_early = scene.frame_current < 1 + root.get("delay", 0) - _PAUSE
    return has_fly_in(root) and is_early and any(_CONSTRAINT in part.constraints for part in root.children_recursive)


def add_fly_in(scene: Any, root: Any, plan: InsertionPlan | None = None) -> list[str]:
    """Animate the insertion, put the run after it, and return the parts that have no way in and so stay put."""
    check_local([scene])
    own_parts = OwnScene(root)
    steps, stuck = plan or plan_insertions(storage.stored_assembly(root), own=own_solids(scene, root))
    remove_fly_in(scene, root)
    parts, scale = storage.parts_of(root, scene.objects) | own_parts.pivots, storage.stored_scale(root)
    steps = [moves for moves in steps if not parts.keys().isdisjoint(moves)]
    each = min(_FRAMES_EACH, max(_FRAMES_IN_ALL // max(len(steps), 1), _FEWEST_EACH))
    for name, part in parts.items():
        if moves := {1.0 + _PAUSE + each * number: own[name] for number, own in enumerate(steps) if name in own}:
            constraint: Any = part.constraints.new("COPY_TRANSFORMS")
            # A constraint does not count as a user, and an object without one is not saved.
            guide = part[_GUIDE] = _guide(own_parts.name(name), moves, each, scale)
            constraint.name, constraint.target, constraint.mix_mode = _CONSTRAINT, guide, "AFTER_FULL"
    root["delay"] = float(2 * _PAUSE + each * len(steps))
    scene.frame_end += int(root["delay"])
    root.update_tag()
    return [own_parts.name(name) for name in stuck]


def own_solids(scene: Any, root: Any) -> list[OwnSolid]:
    """Return the user's parts for a plan."""
    if not (objects := own_objects(root)):
        return []
    with enabled(scene, objects):
        return OwnScene(root).solids(bpy.context.evaluated_depsgraph_get())


def _guide(name: str, moves: dict[float, Move], length: int, scale: float) -> Any:
    """Return an empty that makes these moves, each from its frame on, and ends with no offset.

    Each move eases in and out by itself, so that parts which move together keep in step.
    """
    guide = bpy.data.objects.new(f"{name} fly-in", None)
    keys, offset = {}, np.zeros(4)
    for frame, move in reversed(moves.items()):
        keys[frame + length] = offset
        keys[frame] = offset = offset + np.append(move.shift * scale, move.turn)
    frames, values = np.array(list(keys))[::-1], np.array(list(keys.values()))[::-1]
    for axis in range(3):
        set_keys(guide, "location", axis, frames, values[:, axis], "SINE")
    set_keys(guide, "rotation_euler", 2, frames, values[:, 3], "SINE")
    for frame, move in moves.items():
        for axis in (0, 1) if move.spread != 1 else ():
            closing = frame + length + np.array([0.0, 1.0])
            set_keys(guide, "scale", axis, closing, np.array([move.spread, 1.0]), "LINEAR")
    return guide


def remove_fly_in(scene: Any, root: Any) -> None:
    for part in (*storage.objects_of(root, bpy.data.objects), *pivots_of(root)):
        constraint: Any = part.constraints.get(_CONSTRAINT)
        if constraint:
            guide = constraint.target
            part.constraints.remove(constraint)
            part.pop(_GUIDE, None)
            if guide and not guide.users:
                bpy.data.batch_remove([guide, *filter(None, [guide.animation_data and guide.animation_data.action])])
    scene.frame_end = max(scene.frame_end - int(root.get("delay", 0)), scene.frame_start)
    root["delay"] = 0.0
    root.update_tag()
