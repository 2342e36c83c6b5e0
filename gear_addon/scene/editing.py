"""Applies an edited design to its assembly."""

from collections.abc import Mapping
from typing import Any

import bpy

from ...geomlib.editing.chosen import followed, values_in
from ...geomlib.editing.linkage_tools.scaling import link_lengths, with_linkages_scaled
from ...geomlib.editing.linkages.carrying import carried_along
from ...geomlib.editing.planets import with_following_teeth
from ...geomlib.editing.structure import renamed
from ...geomlib.errors import GearwrightError
from ..contact.lifting import lift_simulation, without_simulation
from ..own_parts.following import follow_gears
from . import storage
from .assemblies import update_assembly
from .baking import bake_kept, unbake
from .linking import check_assembly_local
from .migration import migrate_meshes
from .pressure import paint_pressure, painted_peak

# What is blamed for a draft that no field has made, but a change in which pins, links and sliders there are.
LINKAGE = "linkage"


def apply_design(root: Any, tables: Mapping[str, Any], restore: bool = False) -> None:
    """Rebuild what the change touches, or refuse it and leave everything as it was."""
    tables = carried_along(storage.stored_assembly(root), tables)
    assembly = storage.solved(storage.design_json(tables))
    if assembly.frame_refusal:
        raise GearwrightError(assembly.frame_refusal)
    check_editable(root)
    with without_simulation(storage.objects_of(root, bpy.data.objects)), bake_kept(root):
        update_assembly(root, assembly, restore)
    lift_simulation(storage.objects_of(root, bpy.data.objects))
    unbake(root)
    # An assembly that was appended has not been through the loading of a file.
    migrate_meshes(root)
    storage.store_design(root, tables)
    follow_gears(root)
    if painted_peak(root) is not None:
        paint_pressure(root)


def try_design(root: Any, tables: Mapping[str, Any]) -> None:
    """Apply a change. One that is refused is kept as a draft with its message, beside the last good meshes."""
    chosen, design = storage.chosen_values(root), storage.stored_assembly(root).design
    if design.carriers and not storage.problem_of(root):
        tables = with_following_teeth(design, tables)
    if chosen:
        tables, chosen = followed(storage.shown_tables(root), tables, chosen)
    # A draft keeps its linkages as they were last built, from where they are scaled again.
    scaled, chosen = with_linkages_scaled(storage.stored_assembly(root), tables, chosen)
    try:
        apply_design(root, scaled)
    except GearwrightError as error:
        storage.store_draft(root, tables, str(error))
    if chosen:
        built = storage.stored_assembly(root).design.tables
        present = values_in(tables) | values_in(built) | link_lengths(tables) | link_lengths(built)
        storage.store_chosen(root, chosen & present)


def check_editable(root: Any) -> None:
    check_assembly_local(root)
    editing = bpy.context.edit_object
    if editing and storage.root_of(editing) == root:
        raise GearwrightError(f"{editing.name} is in Edit Mode. Leave it before you change the design.")


def check_built(root: Any) -> None:
    """Refuse an edit that starts from the built gears while the panel shows others."""
    check_editable(root)
    if storage.problem_of(root):
        raise GearwrightError("Mend or revert the last edit first.")


def rename_part(root: Any, old: str, new: str) -> None:
    """Rename a gear, a pin, a link or a slider, and its objects too unless the user has named them."""
    before, tables = storage.stored_assembly(root), renamed(storage.shown_tables(root), old, new)
    after = storage.solved(storage.design_json(tables))
    check_built(root)
    lift_simulation(storage.objects_of(root, bpy.data.objects))
    copies = storage.copies_of(root, bpy.data.objects)
    for was, now in zip(before.components, after.components, strict=True):
        for target in copies.get(was, ()):
            storage.mark_part(target, root, now)
            if target.name == was:
                target.name = now
    if root.gearwright.chosen_gear == old:
        root.gearwright.chosen_gear = new
    storage.store_design(root, tables)
    follow_gears(root, dict(zip(before.components, after.components, strict=True)))
