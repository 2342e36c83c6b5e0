"""Operators that add gears."""

from typing import Any

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ...geomlib.design import Design, Gear
from ...geomlib.design.keys import keys_of
from ...geomlib.design.part_keys import STANDING_KEYS
from ...geomlib.design.tables import gear_values
from ...geomlib.design_files.examples import DEFAULT_EXAMPLE, example_path
from ...geomlib.design_files.files import load_design
from ...geomlib.design_files.reading import read_design
from ...geomlib.editing import structure
from ...geomlib.editing.chosen import values_in
from ...geomlib.editing.mating import free_direction
from ...geomlib.editing.merging import merged, with_mesh
from ...geomlib.editing.planets import in_full
from ...geomlib.editing.standing import solved
from ...geomlib.errors import GearwrightError
from ...geomlib.families import KINDS, MATES, PLAIN_MATE, kind_of
from ...geomlib.solver import solve
from ..properties.keys import as_typed
from ..properties.labels import label
from ..properties.selection import Selection
from ..scene import storage
from ..scene.assemblies import add_assembly
from ..scene.editing import apply_design, check_built
from ..scene.regrouping import absorb
from ..scene.sites import site_of
from ..scene.units import visible_module
from ..scene.viewing import frame_views, keep_in_view, move_clear, world_box
from .base import AssemblyAction, ObjectAction, select_part

_KEYS = keys_of(Gear)
_STYLES = [(name, label(name), "") for name, kind in KINDS.items() if kind.starts_train]
_ONLY_ON_SHAFTS = [
    (name, label(name), "") for name, kind in KINDS.items() if kind.shaft_entry and not kind.starts_train
]


def place_design(context: Any, design: Design, chosen: bool = False) -> None:
    """Add a design at the 3D cursor, clear of what is there, selected and in view. `chosen` is for one made here."""
    assembly = solve(design)
    root = add_assembly(context, assembly, lambda root: move_clear(context, root))
    storage.store_chosen(root, values_in(design.tables) if chosen else set())
    select_part(context, root, assembly.input)
    frame_views(filter(None, [context.screen]), *world_box(root.children_recursive))


def _toothed(selection: Selection) -> str:
    if selection.carrier:
        raise GearwrightError(f"{selection.carrier} has no teeth. Add a Gear on Its Shaft first, and select that.")
    return selection.focus.gear


def teeth_property(name: str, default: int, description: str = "Number of teeth") -> Any:
    return IntProperty(
        name=name,
        description=description,
        default=default,
        min=1,
        max=int(_KEYS["teeth"].limits[1]),
        soft_min=5,
        soft_max=200,
    )


class NewGears(ObjectAction):
    module: FloatProperty(
        name="Module",
        unit="CAMERA",
        description="Size of the teeth. If not given, one that can be seen at the scene's unit: 2 to 50",
        default=2.0,
        min=_KEYS["module"].limits[0],
        max=_KEYS["module"].limits[1],
        options={"SKIP_SAVE"},
    )

    def seen_module(self, context: Any) -> float:
        if not self.properties.is_property_set("module"):
            self.module = visible_module(context.scene)
        return as_typed(self.module)


class _AddNew(NewGears):
    style: EnumProperty(name="Kind", items=_STYLES)
    least_shift: BoolProperty(
        name="Standard Distance",
        description="Shift the teeth only where they would be undercut. Otherwise the shifts balance their strength",
        default=True,
        options={"SKIP_SAVE"},
    )

    def first_gear(self, context: Any, teeth: int) -> dict[str, Any]:
        return structure.single_gear(self.style, teeth, self.seen_module(context), self.least_shift)


class AddGear(_AddNew):
    """Add one gear"""

    bl_idname, bl_label = "gearwright.add_gear", "Gear"
    teeth: teeth_property("Teeth", 24)

    def run(self, context: Any) -> None:
        place_design(context, read_design(self.first_gear(context, self.teeth)), chosen=True)


class AddPair(_AddNew):
    """Add two gears in mesh, rigged to turn"""

    bl_idname, bl_label = "gearwright.add_pair", "Pair"
    driver_teeth: teeth_property("Driver's Teeth", 18)
    driven_teeth: teeth_property("Driven's Teeth", 30)

    def run(self, context: Any) -> None:
        first = self.first_gear(context, self.driver_teeth)
        # Some kinds start as a whole drive.
        if "pairs" not in first and KINDS[self.style].meshes:
            first = structure.with_mate(first, next(iter(first["gears"])), PLAIN_MATE, self.driven_teeth, 0.0)[0]
        place_design(context, read_design(first), chosen=True)


class AddExample(ObjectAction):
    """Add one of the ready designs, at its true size"""

    bl_idname, bl_label = "gearwright.add_example", "Add Example"
    name: StringProperty(name="Example", default=DEFAULT_EXAMPLE)

    def run(self, context: Any) -> None:
        place_design(context, load_design(example_path(self.name)))


class AddMate(AssemblyAction):
    """Add a gear that the selected one drives, placed and phased"""

    bl_idname, bl_label = "gearwright.add_mate", "Mate"
    mate: EnumProperty(name="Mate", items=[(word, choice.label, "") for word, choice in MATES.items()])
    teeth: IntProperty(
        name="Teeth", description="Number of teeth; 0 takes one that suits", min=0, max=2000, options={"SKIP_SAVE"}
    )
    direction: FloatProperty(
        name="Direction (°)",
        description="From the selected gear, from +X. If not given, away from its other mates",
        step=500,
        options={"SKIP_SAVE"},
    )

    # The kind of mate for which it has chosen the teeth.
    chosen_for: StringProperty(options={"HIDDEN", "SKIP_SAVE"})

    def act(self, context: Any, selection: Selection) -> None:
        gear, tables, assembly = _toothed(selection), selection.tables, selection.assembly
        if not self.teeth or self.chosen_for not in ("", self.mate):
            self.teeth, self.chosen_for = structure.mate_teeth(self.mate, assembly, gear), self.mate
        if not (self.properties.is_property_set("direction") or gear in assembly.design.carrier_of):
            self.direction = free_direction(assembly, tables, gear, self.mate, self.teeth)
        tables, name = structure.with_mate(tables, gear, self.mate, self.teeth, as_typed(self.direction))
        apply_design(selection.root, tables)
        select_part(context, selection.root, name)
        keep_in_view(context, selection.root, context.view_layer.objects.active)


class AddOnShaft(AssemblyAction):
    """Add a gear that turns with the selected one, beside it on its axis"""

    bl_idname, bl_label = "gearwright.add_on_shaft", "Gear on Its Shaft"
    teeth: teeth_property("Teeth", 18)
    style: EnumProperty(name="Kind", items=[("same", "Like This One", ""), *_STYLES, *_ONLY_ON_SHAFTS])

    def act(self, context: Any, selection: Selection) -> None:
        rides = selection.focus.gear in selection.assembly.design.carrier_of and not selection.carrier
        tables = in_full(selection.tables) if rides else selection.tables
        kind = KINDS.get(self.style) or kind_of(gear_values(tables, selection.focus.gear))
        stem = "pinion" if kind.meshes else kind.stem
        tables, name = structure.with_shaft_mate(tables, selection.focus.gear, self.teeth, stem)
        if selection.carrier:
            tables["gears"][name]["on_shaft_of"] = selection.carrier
        tables = tables if self.style == "same" else structure.with_kind(tables, name, self.style)
        apply_design(selection.root, tables)
        select_part(context, selection.root, name)


class AddPlanets(AssemblyAction):
    """Make the selected gear the sun of a planetary stage"""

    bl_idname, bl_label = "gearwright.add_planets", "Planets and Ring"
    teeth: IntProperty(
        name="Planet's Teeth", description="0 takes a count that assembles", min=0, max=900, options={"SKIP_SAVE"}
    )
    count: IntProperty(name="Planets", default=3, min=1, max=24)
    chosen: IntProperty(options={"HIDDEN", "SKIP_SAVE"})

    def act(self, context: Any, selection: Selection) -> None:
        sun = selection.figures("gear")["teeth"]
        if not self.teeth or self.teeth == self.chosen:
            fitting = (teeth for teeth in range(18, 18 + self.count) if 2 * (sun + teeth) % self.count == 0)
            self.teeth = self.chosen = next(fitting)
        apply_design(
            selection.root, structure.with_stage(selection.tables, _toothed(selection), self.teeth, self.count)
        )


class Connect(AssemblyAction):
    """Put two selected gears in mesh. The active one is driven, and comes to the other with all that it drives"""

    bl_idname, bl_label = "gearwright.connect", "Mesh Selected"

    def act(self, context: Any, selection: Selection) -> None:
        selected = (
            (storage.root_of(target), storage.part_name(target)) for target in context.view_layer.objects.selected
        )
        driven, own = _toothed(selection), selection.root
        others = {(root, name) for root, name in selected if root and name} - {(own, driven)}
        if len(others) != 1:
            raise GearwrightError("Select two gears: the driver, then the driven one.")
        root, driver = others.pop()
        first = storage.stored_assembly(root)
        if driver not in first.design.gears:
            raise GearwrightError(f"{driver} has no teeth. Select two gears: the driver, then the driven one.")
        if root == own and all(gear.stated.keys().isdisjoint(STANDING_KEYS) for gear in first.design.gears.values()):
            apply_design(root, structure.with_pair(selection.tables, driver, driven))
        elif root == own:
            check_built(root)
            apply_design(root, with_mesh(first, driver, driven))
        else:
            pose = np.linalg.solve(*(site_of(context.scene, holder).pose for holder in (root, own)))
            tables, names = merged(first, selection.assembly, pose)
            absorb(context.scene, root, own, names, with_mesh(solved(tables), driver, names[driven]))


CLASSES = (AddGear, AddPair, AddExample, AddMate, AddOnShaft, AddPlanets, Connect)
