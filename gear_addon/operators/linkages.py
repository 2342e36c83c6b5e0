"""Operators that add and remove pins, links and sliders, and that leave a pin's path in the scene."""

from collections.abc import Collection
from typing import Any

from bpy.props import EnumProperty, StringProperty

from ...geomlib.design.tables import Tables
from ...geomlib.editing.linkage_tools import adding
from ...geomlib.editing.linkage_tools.adding import NewElements
from ...geomlib.editing.linkage_tools.scaling import link_lengths
from ...geomlib.editing.linkages.elements import elements_of, owner_of
from ...geomlib.editing.linkages.removing import removal_text, whole_linkage, with_elements_removed, without_loose
from ...geomlib.errors import GearwrightError
from ..properties.selection import Selection, selection_of
from ..scene import storage
from ..scene.editing import LINKAGE, apply_design, check_built, check_editable, try_design
from ..scene.pin_paths import add_path
from ..scene.viewing import keep_in_view
from .base import AssemblyAction, select_part

LINKAGE_KINDS = [
    ("slider_crank", "Slider-Crank", "Add a crank pin, a rod and a slider, sized to the selected gear"),
    ("four_bar", "Four-Bar", "Add a crank pin, a coupler and a rocker, sized to the selected gear"),
]
PIN_KINDS = [
    ("on", "On the Selected Part", "A point of the selected gear, link, slider or follower"),
    ("fixed", "Fixed Pivot", "A pin on the frame"),
    ("free", "Free Pin", "A joint that only its links will hold"),
]


def _gear_of(selection: Selection) -> str:
    return selection.carrier or selection.focus.gear


def _note_chosen(before: Selection, new: NewElements) -> None:
    fresh = link_lengths(new.tables) - link_lengths(before.tables)
    storage.store_chosen(before.root, storage.chosen_values(before.root) | fresh)


class _Edit(AssemblyAction):
    def change(self, context: Any, selection: Selection, tables: Tables, name: str) -> None:
        """Build it, or keep it as a draft. Then select the part of that name."""
        root = selection.root
        check_editable(root)
        try_design(root, tables)
        storage.blame(root, LINKAGE)
        if problem := storage.problem_of(root):
            self.report({"WARNING"}, f"It is kept as a draft: {problem}")
        select_part(context, root, name)


class _Add(_Edit):
    def add(self, context: Any, selection: Selection, new: NewElements) -> None:
        self.change(context, selection, new.tables, new.name)
        _note_chosen(selection, new)
        if not storage.problem_of(selection.root):
            self.show(context, selection)

    def show(self, context: Any, before: Selection) -> None:
        """Bring what is new into view, and give the first warning that it has caused."""
        active = context.view_layer.objects.active
        keep_in_view(context, before.root, active)
        after = selection_of(active) or before
        if fresh := [notice for notice in after.notices if notice not in before.notices]:
            self.report({"WARNING"}, fresh[0].message)


class AddLinkage(_Add):
    bl_idname, bl_label = "gearwright.add_linkage", "Add Linkage"
    kind: EnumProperty(name="Kind", items=LINKAGE_KINDS)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(text for word, _, text in LINKAGE_KINDS if word == properties.kind)

    def act(self, context: Any, selection: Selection) -> None:
        check_built(selection.root)
        with_linkage = adding.with_slider_crank if self.kind == "slider_crank" else adding.with_four_bar
        new = with_linkage(selection.assembly, selection.tables, _gear_of(selection))
        # Unlike a single step, a whole linkage that cannot be built is not worth a draft.
        apply_design(selection.root, new.tables)
        _note_chosen(selection, new)
        select_part(context, selection.root, new.name)
        self.show(context, selection)


class AddPin(_Add):
    """Add a pin. Drag its handle to put it in its place"""

    bl_idname, bl_label = "gearwright.add_pin", "Add Pin"
    kind: EnumProperty(name="Kind", items=PIN_KINDS)

    def act(self, context: Any, selection: Selection) -> None:
        design, part = (selection.assembly, selection.tables), selection.focus.element or _gear_of(selection)
        if self.kind != "on":
            new = adding.with_lone_pin(*design, beside=part, fixed=self.kind == "fixed")
        elif selection.noun == "pin":
            raise GearwrightError(
                f"{part} is a pin itself. Select the gear, link or slider that is to carry the new one."
            )
        elif (active := storage.part_name(context.view_layer.objects.active)) in selection.assembly.design.followers:
            new = adding.with_pin_on_follower(*design, active)
        else:
            new = adding.with_pin_on(*design, part) if selection.noun else adding.with_crank_pin(*design, part)
        self.add(context, selection, new)


def selected_pins(context: Any, selection: Selection) -> list[str]:
    """Return the assembly's pins that are selected, the active one last."""
    objects = context.view_layer.objects
    names = [
        owner_of(selection.assembly, storage.part_name(target)) if target != selection.root else other.focus.element
        for target in (*sorted(objects.selected, key=lambda target: target.name), objects.active)
        if storage.root_of(target) == selection.root and (other := selection_of(target))
    ]
    return [name for name in reversed(dict.fromkeys(reversed(names))) if name in selection.tables.get("pins", ())]


class _OnPins(_Add):
    pins: StringProperty(
        name="Pins", description="Their names, with commas between. By default the selected ones", options={"SKIP_SAVE"}
    )

    def chosen(self, context: Any, selection: Selection) -> list[str]:
        names = list(dict.fromkeys(name.strip() for name in self.pins.split(",") if name.strip()))
        if unknown := [name for name in names if name not in selection.tables.get("pins", ())]:
            raise GearwrightError(f'There is no pin called "{unknown[0]}". Select the pins instead.')
        return names or selected_pins(context, selection)


class AddLink(_OnPins):
    """Join the selected pins by a link, as they stand at rest"""

    bl_idname, bl_label = "gearwright.add_link", "Link"

    def act(self, context: Any, selection: Selection) -> None:
        new = adding.with_link(selection.assembly, selection.tables, self.chosen(context, selection))
        self.add(context, selection, new)


class AddDyad(_OnPins):
    """Add two links with a joint between them: from one selected pin to another, or from one to a new pivot"""

    bl_idname, bl_label = "gearwright.add_dyad", "Dyad"

    def act(self, context: Any, selection: Selection) -> None:
        new = adding.with_dyad(selection.assembly, selection.tables, self.chosen(context, selection))
        self.add(context, selection, new)


class AddSlider(_OnPins):
    """Add a rod and a slider that the selected pin drives. A pin that is still loose goes on the slider itself"""

    bl_idname, bl_label = "gearwright.add_slider", "Slider"

    def act(self, context: Any, selection: Selection) -> None:
        if len(pins := self.chosen(context, selection)) != 1:
            raise GearwrightError("Select the one pin that is to drive the slider.")
        self.add(context, selection, adding.with_slider(selection.assembly, selection.tables, pins[0]))


class PickElement(AssemblyAction):
    """Show this one. With Shift, add it to the selection"""

    bl_idname, bl_label = "gearwright.pick_element", "Pick"
    bl_options = {"UNDO", "INTERNAL"}
    name: StringProperty()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        kept = list(context.view_layer.objects.selected) if event.shift else []
        result = self.execute(context)
        for target in kept:
            target.select_set(True)
        return result

    def act(self, context: Any, selection: Selection) -> None:
        chosen = selection.root.gearwright.chosen_gear
        select_part(context, selection.root, self.name)
        # A drafted pin stays the one that the root stands for.
        if context.view_layer.objects.active != selection.root:
            selection.root.gearwright.chosen_gear = chosen


class RemoveElement(_Edit):
    bl_idname, bl_label = "gearwright.remove_element", "Remove"
    name: StringProperty(
        name="Name", description="The pin, link or slider. By default the selected one", options={"SKIP_SAVE"}
    )
    extent: EnumProperty(
        name="Remove",
        items=[
            ("one", "This One", "Remove this pin, link or slider from the design"),
            ("linkage", "Its Whole Linkage", "Remove all the pins, links and sliders that hang together with this one"),
            ("loose", "What Is Loose", "Remove all links and sliders that the gears do not hold in their places"),
        ],
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return properties.bl_rna.properties["extent"].enum_items[properties.extent].description

    def act(self, context: Any, selection: Selection) -> None:
        assembly, before, name = selection.assembly, selection.tables, self.name or selection.focus.element
        asked: Collection[str] = ()
        if self.extent == "loose":
            tables = without_loose(assembly, before)
        elif name not in elements_of(before):
            raise GearwrightError("Select a pin, a link or a slider.")
        else:
            asked = whole_linkage(before, name) if self.extent == "linkage" else [name]
            tables = with_elements_removed(assembly, before, asked)
        focus = selection.focus.element
        self.change(context, selection, tables, focus if focus in elements_of(tables) else _gear_of(selection))
        if text := removal_text(before, tables, asked):
            self.report({"INFO"}, text)


class KeepPath(AssemblyAction):
    """Leave the path of the selected pin in the scene, as a curve that renders"""

    bl_idname, bl_label = "gearwright.keep_path", "Path as Curve"

    def act(self, context: Any, selection: Selection) -> None:
        if selection.noun not in ("pin", "slider"):
            raise GearwrightError("Select a pin or a slider.")
        curve = add_path(context, selection.root, selection.focus.element)
        self.report({"INFO"}, f"Added the curve {curve.name}.")


CLASSES = (AddLinkage, AddPin, AddLink, AddDyad, AddSlider, PickElement, RemoveElement, KeepPath)
