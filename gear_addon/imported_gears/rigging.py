"""Drivers for gears from elsewhere. Their origins may be anywhere, so each is parented to an empty on its axis.

Those pivots have the drivers of a built gear, under a root with the same controls.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...geomlib.design import Motion
from ...geomlib.documents.report import rounded
from ...geomlib.errors import GearwrightError, Notice, listed
from ...geomlib.imported_trains.planning import Plan, RigRequest, plan_rig
from ...geomlib.kinematics.joints import Prismatic, Revolute
from ...geomlib.transforms import inverse
from ..own_parts.following import Handover
from ..own_parts.marks import is_pivot, pivot_of
from ..scene import storage
from ..scene.keyframes import frame_kept, is_animated
from ..scene.linking import check_local, home_collections
from ..scene.rig import rig_joint, rig_root
from ..scene.transaction import Transaction
from .reading import ancestors, placed_parts

# On a part: how it stood before.
_BEFORE = "gearwright_before"
_CHANNELS = (
    "location",
    "rotation_euler",
    "rotation_quaternion",
    "rotation_axis_angle",
    "delta_location",
    "delta_rotation_euler",
)


def rig_of(target: Any) -> Any:
    """Return the root of the rig that an object is, or is in."""
    return (
        next((candidate for candidate in (target, *ancestors(target)) if storage.is_rig(candidate)), None)
        if target
        else None
    )


def rig_objects(context: Any, objects: Sequence[Any], request: RigRequest) -> Any:
    """Rig the gears among the objects and their children, and return the root. A rig that they are in is replaced."""
    scene, old = context.scene, list(dict.fromkeys(filter(None, map(rig_of, objects))))
    found = [target for above in (*objects, *old) for target in (above, *above.children_recursive)]
    chosen = [
        target
        for target in dict.fromkeys(found)
        if target.name in context.view_layer.objects and (target.visible_get() or _BEFORE in target)
    ]
    chosen = [target for target in chosen if not pivot_of(target)]
    own = [target.name for target in chosen if storage.part_name(target) and not _is_lone(target)]
    chosen = [target for target in chosen if target.name not in own]
    if own and not any(target.type == "MESH" for target in chosen):
        raise GearwrightError("These gears were built here, and have their drivers already. Mesh Selected joins two.")
    with frame_kept(scene), Transaction() as transaction:
        scene.frame_set(1)
        handovers = [Handover(root) for root in old]
        spent = [pivot for root in old for pivot in _release(context, root, transaction)]
        plan = plan_rig(placed_parts(context, chosen), request)
        names = (name for pivot in plan.pivots for name in pivot.parts)
        parts = {name: storage.root_of(scene.objects[name]) or scene.objects[name] for name in names}
        _check_free(list(parts.values()))
        if own:
            message = (
                f"{listed(own[:5])}, built here, keep their own drivers. Add Mate makes a gear for an imported one."
            )
            plan.data["warnings"].append(Notice("unconnected", message).data())
        empties = _build(context, plan, parts, transaction)
    for handover in handovers:
        handover.to(next(iter(empties.values())))
    bpy.data.batch_remove(spent)
    for name, empty in empties.items():
        empty.name = name
    context.view_layer.update()
    return next(iter(empties.values()))


def _is_lone(part: Any) -> bool:
    """A gear that was built alone, as a replacement is, can join a rig. Its root is then stopped, and carried."""
    root = storage.root_of(part)
    return bool(root) and sum(bool(storage.part_name(child)) for child in root.children_recursive) == 1


def hand_over(part: Any, root: Any, transaction: Transaction) -> None:
    """Let the root of a replacement stand for a part of a rig."""
    before = {"inverse": _flat(Matrix()), "type": "OBJECT", "basis": _flat(root.matrix_basis), "speed": 1.0}
    _set_before(root, before, transaction)
    root["speed"] = 0.0
    if _BEFORE in part:
        _set_before(part, None, transaction)


def _set_speed(root: Any, speed: float, transaction: Transaction) -> None:
    transaction.on_failure(partial(root.__setitem__, "speed", root["speed"]))
    root["speed"] = speed
    root.update_tag()


def _check_free(objects: Sequence[Any]) -> None:
    check_local(objects)
    for each in objects:
        if any(is_animated(each, path, -1) for path in _CHANNELS) or any(not own.mute for own in each.constraints):
            raise GearwrightError(
                f"{each.name} has keyframes, drivers or a constraint, which would add to its turning. Clear them first."
            )
        if any(storage.root_of(above) for above in ancestors(each)):
            raise GearwrightError(f"{each.name} turns with a gear that was built here. Clear its parent first.")


def _build(context: Any, plan: Plan, parts: dict[str, Any], transaction: Transaction) -> dict[str, Any]:
    """Return the root and the pivots by the names that they should have."""
    scene, scale = context.scene, 1 / storage.millimetres_per_unit(context.scene)
    (collection, *_) = home_collections(next(iter(parts.values())).users_collection, scene)
    frames = {pivot.name: pivot.frame for pivot in plan.pivots}
    motion = Motion(turns=plan.turns, frames=max(scene.frame_end - scene.frame_start + 1, 1))

    def empty(name: str, size: float, parent: Any) -> Any:
        made = transaction.made(bpy.data.objects.new(name, None))
        made.empty_display_size, made.parent = size * scale, parent
        collection.objects.link(made)
        return made

    # The rig goes on following whatever all its parts were parented to.
    above = [
        ancestor
        for ancestor in ancestors(next(iter(parts.values())))
        if all(ancestor in ancestors(part) for part in parts.values())
    ]
    root = empty("Gear rig", 2 * max(pivot.size for pivot in plan.pivots), above[0] if above else None)
    origin = np.eye(4)
    origin[:3, 3] = frames[plan.data["input"]][:3, 3]
    root.location = (origin[:3, 3] * scale).tolist()
    root.matrix_parent_inverse = above[0].matrix_world.inverted_safe() if above else Matrix()
    root[_BEFORE] = {"basis": _flat(root.matrix_basis)}
    storage.store_rig(root, rounded(plan.data) | {"frames": motion.frames})
    rig_root(root, motion)
    spaces = {name: part.matrix_world @ part.matrix_basis.inverted_safe() for name, part in parts.items()}
    shifts = {parts[name]: Vector((move * scale).tolist()) for name, move in plan.moves.items() if name in parts}
    pivots: dict[str, Any] = {}
    for pivot in plan.pivots:
        made = pivots[pivot.name] = empty("axis", pivot.size, pivots.get(pivot.carrier or "", root))
        made[storage.RIG_PIVOT], made.empty_display_type = True, "SINGLE_ARROW"
        mount = inverse(frames.get(pivot.carrier or "", origin)) @ pivot.frame
        rig_joint(made, mount, Prismatic() if pivot.slides else Revolute(), pivot.law, root, scale, tolerance=0.0)
        rest = pivot.frame.copy()
        rest[:3, 3] *= scale
        for name in pivot.parts:
            space = Matrix((inverse(rest) @ np.array(spaces[name], np.float64)).tolist())
            _adopt(parts[name], made, space, spaces[name], shifts, transaction)
    return {"Gear rig": root} | {f"{name} axis": pivot for name, pivot in pivots.items()}


def _adopt(
    part: Any, pivot: Any, space: Matrix, old: Matrix, shifts: dict[Any, Vector], transaction: Transaction
) -> None:
    """`space` is what its location and rotation are counted in, seen from the pivot. `old` is that in the world."""
    transaction.keep(part, "matrix_parent_inverse", "location")
    before: dict[str, Any] = {"inverse": _flat(part.matrix_parent_inverse), "type": part.parent_type}
    if storage.design_of(part):
        before["speed"] = part["speed"]
        _set_speed(part, 0.0, transaction)
    if part in shifts:
        part.location += old.to_3x3().inverted_safe() @ shifts[part]
    if moved := next((shifts[ancestor] for ancestor in ancestors(part) if ancestor in shifts), None):
        before["inverse"] = _flat((Matrix.Translation(moved) @ part.parent.matrix_world).inverted_safe() @ old)
    _set_before(
        part,
        before | {"basis": _flat(part.matrix_basis)} | ({"parent": part.parent} if part.parent else {}),
        transaction,
    )
    transaction.set(part, "parent_type", "OBJECT")
    transaction.set(part, "parent", pivot)
    part.matrix_parent_inverse = space


def _flat(matrix: Matrix) -> list[float]:
    return np.array(matrix).ravel().tolist()


def _set_before(part: Any, values: dict[str, Any] | None, transaction: Transaction) -> None:
    old = part[_BEFORE].to_dict() if _BEFORE in part else None
    transaction.on_failure(partial(part.__setitem__, _BEFORE, old) if old else partial(part.pop, _BEFORE, None))
    if values:
        part[_BEFORE] = values
    else:
        del part[_BEFORE]


def _release(context: Any, root: Any, transaction: Transaction) -> list[Any]:
    """Give the parts back to their old parents, and return the empties. One that was moved since stays where it is."""
    storage.stored_rig(root)
    empties = [root, *(child for child in root.children_recursive if child.get(storage.RIG_PIVOT))]
    parts = [child for empty in empties for child in empty.children if child not in empties and not is_pivot(child)]
    check_local([*empties, *parts])
    kept = {}
    for part in parts:
        before = part[_BEFORE].to_dict() if _BEFORE in part else {}
        is_unmoved = before and np.allclose(before["basis"], _flat(part.matrix_basis)) and not _was_moved(root)
        kept |= {} if is_unmoved else {part: part.matrix_world.copy()}
        transaction.keep(part, "matrix_basis", "matrix_parent_inverse")
        transaction.set(part, "parent", before.get("parent"))
        if "speed" in before:
            _set_speed(part, before["speed"], transaction)
        if before:
            transaction.set(part, "parent_type", before["type"])
            part.matrix_parent_inverse = Matrix(np.reshape(before["inverse"], (4, 4)).tolist())
            _set_before(part, None, transaction)
    for part in sorted(kept, key=lambda each: len(list(ancestors(each)))):
        context.view_layer.update()
        part.matrix_world = kept[part]
    context.view_layer.update()
    return empties


def _was_moved(root: Any) -> bool:
    return not np.allclose(root.get(_BEFORE, {}).get("basis", 0), _flat(root.matrix_basis))


def remove_rig(context: Any, root: Any) -> None:
    with frame_kept(context.scene), Transaction() as transaction:
        context.scene.frame_set(1)
        handover = Handover(root)
        spent = _release(context, root, transaction)
    handover.to(None)
    bpy.data.batch_remove(spent)
