"""The list of gears, and the selected one: its keys in groups, its dimensions and the warnings."""

from collections.abc import Sequence
from typing import Any

from ...geomlib.assembly.summary import percent, ratio_text
from ...geomlib.design.model import BORE_KEYS, SIZE_KEYS
from ...geomlib.design.tables import gear_values
from ...geomlib.design_files.schema import GEAR_KEYS, with_family_keys
from ...geomlib.editing.fields import Field, applies
from ...geomlib.families import kind_of
from ...geomlib.hardware.bearings import BEARINGS
from ..properties.design import size_key
from ..properties.selection import Selection
from ..scene import storage
from ..scene.linking import is_local
from ..scene.places import displaced_parts
from ..scene.units import size_factor, size_text, unit_notices
from .parts import AssemblyPanel, draw_fields, draw_figures, draw_list, fields_of, labelled, paragraph
from .strength import MATERIAL_KEYS

_WARNINGS_SHOWN = 6
_FIRST = ("kind", "teeth")
_MAIN = with_family_keys(["face_width"])
_GROUPS: dict[str, Sequence[str]] = {
    "Tooth Form": with_family_keys(["pressure_angle", "shift", "addendum_factor", "backlash", "clearance"]),
    "Bore and Hub": (*BORE_KEYS, "shoulder", "hub", "set_screw"),
    "Body": ("rim", "spokes", "holes", "chamfer", "timing_mark", "on_shaft_of", "joined"),
}
# Whatever else is declared for gears shows here.
_GROUPS["Cutter and Inspection"] = tuple(
    name
    for name in GEAR_KEYS
    if name
    not in {*_FIRST, *_MAIN, *SIZE_KEYS, *MATERIAL_KEYS, *(each for group in _GROUPS.values() for each in group)}
)
_HEADLINES = ("pitch_diameter", "tip_diameter", "root_diameter")


class PartsPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_assembly", "Assembly"

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        labelled(layout, "Name").prop(context.active_object.gearwright, "design_name", text="")
        present, gears = selection.objects(context.scene), list(selection.tables["gears"])
        rows = [
            (name, "MESH_CIRCLE")
            if selection.assembly.component_of(name) in present
            else (f"{name} (deleted)", "GHOST_DISABLED")
            for name in gears
        ]
        draw_list(layout, "gear", rows, gears.index(selection.focus.gear))
        if present.keys() < selection.assembly.components.keys():
            layout.operator("gearwright.restore", icon="RECOVER_LAST")
        if selection.summary["input"] != selection.summary["output"]:
            labelled(layout, "Ratio").label(text=ratio_text(selection.summary), translate=False)
        if "efficiency" in (power := selection.power):
            for text, key in (("Efficiency", "efficiency"), ("Driven backward", "reverse_efficiency")):
                labelled(layout, text).label(text=percent(power[key]))
        _draw_scene_notes(layout, context, selection)


def _draw_scene_notes(layout: Any, context: Any, selection: Selection) -> None:
    """Draw where the objects are not what the design's figures say, with the way back."""
    root, scene = selection.root, context.scene
    if not is_local(root):
        paragraph(layout.box(), context, "It is linked from another file, and can be changed only there.", "LINKED")
    if size_factor(scene, root) != 1:
        box, notices = layout.box(), unit_notices(scene, root)
        paragraph(box, context, notices[0].message if notices else f"{size_text(scene, root)}.", "ERROR")
        box.operator("gearwright.true_size", icon="FULLSCREEN_ENTER")
    if moved := displaced_parts(root, selection.assembly, selection.objects(scene)):
        box = layout.box()
        paragraph(box, context, f"Moved from the designed place: {', '.join(moved)}.", "ERROR")
        box.operator("gearwright.put_back", icon="SNAP_ON")


def _draw_messages(layout: Any, context: Any, selection: Selection) -> None:
    """Draw why the last edit was not built, or else the warnings, those about the selected gear first."""
    if problem := storage.problem_of(selection.root):
        box = layout.box()
        text = box.column()
        text.alert = True
        paragraph(text, context, problem, "CANCEL")
        box.operator("gearwright.revert", icon="LOOP_BACK")
        return
    notices = sorted(selection.notices, key=lambda notice: not notice.message.startswith(selection.focus.gear))
    for notice in notices[:_WARNINGS_SHOWN]:
        paragraph(layout.box(), context, notice.message, "ERROR")
    if len(notices) > _WARNINGS_SHOWN:
        layout.label(text=f"and {len(notices) - _WARNINGS_SHOWN} more warnings")


def _matters(selection: Selection, field: Field) -> bool:
    """Say whether a key does anything beside the gear's others. One that is stated always shows."""
    values, figures = gear_values(selection.tables, selection.focus.gear), selection.figures("gear")
    shape = values.get("bore_shape", figures.get("bore_shape", "round"))
    needs = {
        "across_flats": shape != "round",
        "spline_teeth": shape == "spline",
        "keyway": shape == "round",
        "key_type": values.get("keyway"),
        "key_count": values.get("keyway"),
        "shoulder": values.get("fits") in BEARINGS,
        "joined": values.get("on_shaft_of"),
    }
    return field.top in values or bool(needs.get(field.top, True))


class GearPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_gear", "Gear"

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        if (root := storage.root_of(context.active_object)) and storage.problem_of(root):
            layout.alert = True
            layout.label(text="Not built: see below", icon="CANCEL")

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        properties = context.active_object.gearwright
        if selection.carrier:
            paragraph(
                layout, context, f"{selection.carrier} has no teeth. These are those of {selection.focus.gear}.", "INFO"
            )
        labelled(layout, "Name").prop(properties, "gear_name", text="")
        draw_fields(layout, context, selection, fields_of("gear", _FIRST))
        labelled(layout, "Size by").prop(properties, "size_key", text="")
        draw_fields(layout, context, selection, fields_of("gear", (size_key(selection), *_MAIN)))
        for title, tops in _GROUPS.items():
            fields = [field for field in fields_of("gear", tops) if applies(selection.tables, selection.focus, field)]
            fields = [field for field in fields if _matters(selection, field)]
            if fields:
                header, body = layout.panel(f"gearwright_{title}", default_closed=True)
                header.label(text=title)
                if body:
                    draw_fields(body, context, selection, fields)
                if body and "on_shaft_of" in tops:
                    labelled(body, "Rides on").prop(properties, "rides_on", text="")
        figures = selection.figures("gear")
        header, body = layout.panel("gearwright_dimensions", default_closed=True)
        header.label(text="All Dimensions")
        draw_figures(body or layout, figures, figures if body else (*_HEADLINES, *kind_of(figures).headlines))
        # Messages come last, so that they do not move a value from under the mouse.
        _draw_messages(layout, context, selection)


CLASSES = (PartsPanel, GearPanel)
