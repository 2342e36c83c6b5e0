"""Puts an assembly into a scene, and brings one that is there up to date by changing only what differs."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary
from zlib import crc32

import bpy
import numpy as np
from mathutils import Matrix

from ...geomlib.machine.assembly import Assembly
from ...geomlib.machine.parts import Part
from ...geomlib.solids.solid import Solid
from . import storage
from .linking import home_collections, is_local, local_copy
from .materials import give_slots
from .meshes import write_solid
from .places import keep_moves, usual_offset
from .rig import remove_unread_swings, rig_part, rig_root
from .rounding import follow_teeth
from .transaction import Transaction

_CHECKSUM = "gearwright_print"
_CHECKSUMS: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


def add_assembly(context: Any, assembly: Assembly, finish: Callable[[Any], None] = lambda root: None) -> Any:
    """Add the parts and their root to the active collection, and return the root.

    A failure adds nothing, not even one in `finish`, which is given the root.
    """
    solids = {name: body.solid() for name, body in assembly.component_bodies.items()}
    (collection,) = home_collections([context.collection], context.scene)
    with Transaction() as transaction:
        # The parts are made first, so that they keep their names even if the design has one of them.
        parts = _new_parts(assembly, assembly.components, {}, transaction)
        scale = 1 / storage.millimetres_per_unit(context.scene)
        root = new_root(assembly, scale, transaction)
        for name in assembly.components:
            _adopt(parts, assembly.components[name], root, [collection])
        for name, solid in solids.items():
            _write(parts[name].data, solid, scale)
            _CHECKSUMS[assembly.component_bodies[name]] = parts[name].data[_CHECKSUM]
        collection.objects.link(root)
        context.view_layer.update()
        finish(root)
    return root


def new_root(assembly: Assembly, scale: float, transaction: Transaction) -> Any:
    root = transaction.made(bpy.data.objects.new(assembly.design.name, None))
    root.empty_display_size = assembly.parts[assembly.input].body.envelope.radius * scale / 2
    storage.mark_root(root, scale)
    storage.store_design(root, assembly.design.tables)
    rig_root(root, assembly.design.motion)
    return root


def update_assembly(root: Any, assembly: Assembly, restore: bool = False) -> None:
    """Change an assembly's objects from its stored design to `assembly`.

    A part whose object the user deleted stays away unless `restore` is set. A duplicate gets new teeth and a new
    law, but stays where it was put. Other parts keep a move by hand. A failure changes nothing.
    """
    old, scale = storage.stored_assembly(root), storage.stored_scale(root)
    copies = storage.copies_of(root, bpy.data.objects)
    parts = {name: objects[0] for name, objects in copies.items()}
    # A frame of format 1 was laid out by other rules, and lacks parts that nobody has deleted.
    has_old_frame = storage.format_of(root) == 1 and bool(old.design.frame)
    known = old.parts if has_old_frame else old.components
    fresh = [name for name in assembly.components if name not in copies and (restore or name not in known)]
    built = {} if has_old_frame or is_outdated(parts, old) else old.components
    changed = [
        part
        for name, part in assembly.components.items()
        if name in fresh or (name in copies and (name not in built or built[name].body != part.body))
    ]
    solids = {
        name: assembly.component_bodies[name].solid() for name in dict.fromkeys(part.body_name for part in changed)
    }

    meshes = {target.data for objects in copies.values() for target in objects}

    with Transaction() as transaction:
        transaction.on_failure(partial(remove_unread_swings, root))
        if old.design.motion != assembly.design.motion:
            transaction.on_failure(partial(rig_root, root, old.design.motion))
            rig_root(root, assembly.design.motion)
        keep_moves(root, old, {name: target for name, target in parts.items() if name in built}, transaction)
        offset = usual_offset(root, old, parts)
        _share_meshes(copies, old, assembly, transaction)
        parts |= _new_parts(assembly, fresh, parts, transaction)
        for name in fresh:
            collections = home_collections(root.users_collection or [bpy.context.collection], bpy.context.scene)
            _adopt(parts, assembly.components[name], root, collections)
            if not assembly.components[name].parent:
                parts[name].matrix_parent_inverse = offset
        for part in changed:
            for target in copies.get(part.name, [parts[part.name]]):
                _reshape(target, solids[part.body_name], root, scale, transaction)
        for name, objects in copies.items():
            if name in assembly.components:
                # A part whose parent was deleted hangs on nothing, until that is built again.
                was = None if assembly.components[name].parent in fresh else built.get(name)
                _move(objects, was, assembly.components[name], parts, root, offset, transaction)
    follow_teeth((target for part in changed for target in copies.get(part.name, ())), old, assembly)
    _CHECKSUMS.update({assembly.component_bodies[name]: _checksum(solid) for name, solid in solids.items()})
    _remove(
        [target for name, objects in copies.items() if name not in assembly.components for target in objects], meshes
    )
    remove_unread_swings(root)


def is_outdated(parts: Mapping[str, Any], assembly: Assembly) -> bool:
    """Say whether an earlier release made other teeth of this design. Its places and phases are then others too."""
    for name, target in parts.items():
        if (part := assembly.components.get(name)) and (made := target.data and target.data.get(_CHECKSUM)):
            if part.body not in _CHECKSUMS:
                _CHECKSUMS[part.body] = _checksum(part.body.solid())
            if made != _CHECKSUMS[part.body]:
                return True
    return False


def mark_stale(objects: Collection[Any]) -> None:
    """Have their meshes written anew when they are next placed."""
    for target in objects:
        target.data.pop(_CHECKSUM, None)


def _new_parts(
    assembly: Assembly, names: Collection[str], present: Mapping[str, Any], transaction: Transaction
) -> dict[str, Any]:
    """Make an object for each name. The copies of a planet share one mesh."""
    meshes = {
        assembly.components[name].body_name: target.data
        for name, target in present.items()
        if name in assembly.components
    }
    parts = {}
    for name in names:
        body = assembly.components[name].body_name
        if body not in meshes:
            meshes[body] = transaction.made(bpy.data.meshes.new(body))
            give_slots(meshes[body], assembly.components[name], transaction)
        parts[name] = transaction.made(bpy.data.objects.new(name, meshes[body]))
    return parts


def _share_meshes(copies: Mapping[str, list[Any]], old: Assembly, assembly: Assembly, transaction: Transaction) -> None:
    """Give a planet that has come to differ from the others a mesh of its own, and the reverse."""
    for name, part in assembly.components.items():
        if name in copies and name in old.components and old.components[name].body_name != part.body_name:
            first = copies.get(part.body_name, copies[name])[0]
            mesh = transaction.made(local_copy(first.data)) if part.body_name == name else first.data
            for target in copies[name]:
                transaction.set(target, "data", mesh)


def _adopt(parts: Mapping[str, Any], part: Part, root: Any, collections: Collection[Any]) -> None:
    target = parts[part.name]
    storage.mark_part(target, root, part.name)
    target.parent = parts.get(part.parent or "", root)
    rig_part(target, part, root, storage.stored_scale(root))
    for collection in collections:
        collection.objects.link(target)


def _checksum(solid: Solid) -> str:
    return f"{crc32(solid.vertices.astype(np.float32).tobytes()):08x}{len(solid.vertices):x}"


def _write(mesh: Any, solid: Solid, scale: float) -> None:
    write_solid(mesh, solid, scale)
    mesh[_CHECKSUM] = _checksum(solid)


def _reshape(target: Any, solid: Solid, root: Any, scale: float, transaction: Transaction) -> None:
    """Give an object new teeth, unless they are the ones that its mesh was made with."""
    mesh = target.data
    if mesh.get(_CHECKSUM) == _checksum(solid):
        return
    if mesh.users > 1 or not is_local(mesh):
        users: list[Any] = [user for user in bpy.data.objects if user.data == mesh]
        own = [user for user in users if storage.root_of(user) == root]
        # A linked duplicate of the whole assembly has a design of its own, and keeps its teeth.
        if not is_local(mesh) or any(storage.root_of(user) not in (root, None) for user in users):
            mesh = transaction.made(local_copy(mesh))
            for each in own:
                transaction.set(each, "data", mesh)
    transaction.keep_mesh(mesh)
    _write(mesh, solid, scale)


def _move(
    objects: list[Any],
    old: Part | None,
    part: Part,
    parts: Mapping[str, Any],
    root: Any,
    offset: Any,
    transaction: Transaction,
) -> None:
    moved = old is None or old.mount.tobytes() != part.mount.tobytes()
    motions = [state and (state.law, state.joint, state.parent) for state in (old, part)]
    if not moved and motions[0] == motions[1]:
        return
    for target in objects:
        place = target.location.copy(), target.rotation_euler.x, target.rotation_euler.y
        transaction.on_failure(partial(_rig, target, old or part, root, place))
        _rig(target, part, root, place if not moved or target != objects[0] else None)
        if (old.parent if old else None) != part.parent:
            transaction.keep(target, "matrix_parent_inverse")
            transaction.set(target, "parent", parts.get(part.parent or "", root))
            target.matrix_parent_inverse = Matrix() if part.parent else offset


def _rig(target: Any, part: Part, root: Any, place: tuple[Any, float, float] | None) -> None:
    rig_part(target, part, root, storage.stored_scale(root))
    if place:
        target.location, target.rotation_euler.x, target.rotation_euler.y = place


def _remove(objects: list[Any], meshes: Collection[Any]) -> None:
    if objects:
        bpy.data.batch_remove(objects)
    if unused := [mesh for mesh in meshes if mesh and not mesh.users]:
        bpy.data.batch_remove(unused)
