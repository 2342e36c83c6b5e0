"""The list of gears, and the details of the selected one: its keys in groups, its dimensions and the warnings."""

from collections.abc import Sequence
from typing import Any

from ...geomlib.design.keys import AUTO
from ...geomlib.design.part_keys import BORE_KEYS, STANDING_KEYS
from ...geomlib.design.tables import gear_values
from ...geomlib.design.tooth_keys import SIZE_KEYS
from ...geomlib.design_files.schema import GEAR_KEYS, applicable, with_family_keys
from ...geomlib.editing.fields import Field, applies
from ...geomlib.families import kind_of
from ...geomlib.hardware.bearings import BALL_BEARINGS
from ...geomlib.machine.summary import percent
from ..properties.selection import Selection
from .basics import FIRST_KEYS, MAIN_KEYS
from .cams import CAM_KEYS
from .parts import AssemblyPanel, draw_fields, draw_figures, draw_list, fields_of, labelled, paragraph
from .strength import MATERIAL_KEYS, MODIFICATIONS, RELIEF_FIGURES

_WARNINGS_SHOWN = 6
_GROUPS: dict[str, Sequence[str]] = {
    "Tooth Form": with_family_keys(
        ["pressure_angle", "shift", "shift_rule", "addendum_factor", "backlash", "clearance"]
    ),
    "Modifications": MODIFICATIONS,
    "Tolerances": ("accuracy", "thickness_fit"),
    "Bore and Hub": (*BORE_KEYS, "shaft_bearings", "shoulder", "hub", "set_screw"),
    "Body": ("rim", "spokes", "holes", "chamfer", "timing_mark"),
    "Shaft and Place": ("on_shaft_of", "shaft_offset", "joined", *STANDING_KEYS),
}
# Whatever else is declared for gears shows here.
_GROUPS["Cutter and Inspection"] = tuple(
    name
    for name in GEAR_KEYS
    if name
    not in {
        *FIRST_KEYS,
        *MAIN_KEYS,
        *CAM_KEYS,
        *SIZE_KEYS,
        *MATERIAL_KEYS,
        *(name for group in _GROUPS.values() for name in group),
    }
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
        if "efficiency" in (power := selection.power):
            for text, key in (("Efficiency", "efficiency"), ("Driven backward", "reverse_efficiency")):
                labelled(layout, text).label(text=percent(power[key]))


def _draw_warnings(layout: Any, context: Any, selection: Selection) -> None:
    """Those about the selected gear come first."""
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
        "bore_fit": figures.get("bore"),
        "keyway_fit": values.get("keyway"),
        "key_type": values.get("keyway"),
        "key_count": values.get("keyway"),
        "shoulder": values.get("fits") in BALL_BEARINGS,
        "shaft_bearings": "frame" in selection.tables,
        "shaft_offset": values.get("on_shaft_of"),
        "shift_rule": values.get("shift") == AUTO,
        "joined": values.get("on_shaft_of"),
    }
    return field.top in values or bool(needs.get(field.top, True))


class DetailsPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_details", "Teeth and Body"

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        properties, values = context.active_object.gearwright, gear_values(selection.tables, selection.focus.gear)
        for title, tops in _GROUPS.items():
            fields = [field for field in fields_of("gear", tops) if applies(selection.tables, selection.focus, field)]
            fields = [field for field in fields if _matters(selection, field)]
            if fields:
                header, body = layout.panel(f"gearwright_{title}", default_closed=True)
                header.label(text=title)
                if body and "shift" in tops and "module" in applicable(values):
                    labelled(body, "Size by").prop(properties, "size_key", text="")
                if body:
                    draw_fields(body, context, selection, fields)
                if body and "tip_relief" in tops and values.get("tip_relief") == AUTO:
                    draw_figures(body, selection.figures("gear"), RELIEF_FIGURES)
                if body and "on_shaft_of" in tops:
                    labelled(body, "Rides on").prop(properties, "rides_on", text="")
        figures = selection.figures("gear")
        header, body = layout.panel("gearwright_dimensions", default_closed=True)
        header.label(text="All Dimensions")
        draw_figures(
            body or layout, figures, figures if body else dict.fromkeys((*_HEADLINES, *kind_of(figures).headlines))
        )
        # Messages come last, so that they do not move a value from under the mouse.
        _draw_warnings(layout, context, selection)


CLASSES = (DetailsPanel, PartsPanel)
