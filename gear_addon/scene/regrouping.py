"""Parts that pass from one assembly to another. They keep their objects, with names, materials and modifiers."""

from collections.abc import Mapping
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...geomlib.design.tables import Tables
from ...geomlib.editing.standing import only, solved
from ...geomlib.errors import GearwrightError
from ..contact.lifting import lift_simulation
from ..contact.records import FOLLOWER
from ..own_parts.following import Handover
from . import storage
from .assemblies import mark_stale, new_root, update_assembly
from .baking import unbake
from .editing import apply_design, check_built
from .fly_in import has_fly_in, remove_fly_in
from .places import mount_in_world, usual_offset
from .rig import rig_part
from .transaction import Transaction


def absorb(scene: Any, root: Any, other: Any, names: Mapping[str, str], tables: Tables) -> None:
    """Give `root` a design that takes in the parts of `other`, under new `names`. That root and its frame go."""
    # A refusal must come before anything is changed.
    solved(tables)
    for holder in (root, other):
        check_built(holder)
    lift_simulation(storage.objects_of(other, bpy.data.objects))
    unbake(other)
    if has_fly_in(other):
        remove_fly_in(scene, other)
    handover = Handover(other)
    offset = usual_offset(root, storage.stored_assembly(root), storage.parts_of(root, bpy.data.objects))
    own = storage.objects_of(other, bpy.data.objects)
    gone = [part for part in own if storage.part_name(part) not in names]
    if storage.stored_scale(root) != storage.stored_scale(other):
        mark_stale(own)
    with Transaction() as transaction:
        for part in (part for part in own if part not in gone):
            old = storage.part_name(part)
            transaction.on_failure(lambda part=part, old=old: storage.mark_part(part, other, old))
            storage.mark_part(part, root, names[old])
            transaction.keep(part, "scale", "matrix_parent_inverse")
            part.scale = 1.0, 1.0, 1.0
            if part.parent == other:
                transaction.set(part, "parent", root)
                part.matrix_parent_inverse = offset
            if part.name.rsplit(".", 1)[0] == old or part.name == old:
                transaction.set(part, "name", names[old])
        apply_design(root, tables)
    handover.to(root, names)
    for attached in (child for child in other.children if child not in gone):
        place = attached.matrix_world.copy()
        attached.parent = root
        attached.matrix_world = place
    storage.store_chosen(root, storage.chosen_values(root) | storage.chosen_values(other))
    bpy.data.batch_remove([other, *gone])


def set_apart(root: Any, duplicates: Mapping[str, Any]) -> None:
    """Make duplicates of some of an assembly's parts an assembly of their own, where they stand."""
    old, scale = storage.stored_assembly(root), storage.stored_scale(root)
    gears = [name for name in old.design.gears if old.component_of(name) in duplicates]
    try:
        assembly = solved(only(old, gears, duplicates))
    except GearwrightError:
        # Their teeth are cut for their mates, which stay in the design without objects.
        assembly = old
    duplicates = {name: duplicate for name, duplicate in duplicates.items() if name in assembly.components}
    lead = min(
        duplicates, key=lambda name: (assembly.components[name].in_linkage, bool(assembly.components[name].parent))
    )
    mount = assembly.components[lead].mount.copy()
    mount[:3, 3] *= scale
    place = mount_in_world(duplicates[lead], old.components[lead]) @ np.linalg.inv(mount)
    with Transaction() as transaction:
        own = new_root(assembly, scale, transaction)
    own.matrix_world = Matrix(place.tolist())
    storage.store_chosen(own, storage.chosen_values(root))
    for collection in duplicates[lead].users_collection:
        collection.objects.link(own)
    lift_simulation(duplicates.values())
    for name, duplicate in duplicates.items():
        duplicate.pop(FOLLOWER, None)
        storage.mark_part(duplicate, own, name)
        duplicate.animation_data_clear()
        duplicate.parent = duplicates.get(assembly.components[name].parent or "", own)
        duplicate.matrix_parent_inverse = Matrix()
        duplicate.scale, duplicate.delta_rotation_euler = (1.0, 1.0, 1.0), (0.0, 0.0, 0.0)
        rig_part(duplicate, assembly.components[name], own, scale)
    update_assembly(own, assembly)
