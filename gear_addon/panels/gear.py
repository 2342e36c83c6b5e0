"""The list of gears, and the selected one: its keys in groups, its dimensions and the warnings."""

from typing import Any

from ...geomlib.design import Gear
from ...geomlib.design.keys import keys_of
from ...geomlib.design.model import SIZE_KEYS
from ...geomlib.editing.fields import applies
from ..properties.design import size_key
from ..properties.selection import Selection
from ..scene import storage
from .parts import AssemblyPanel, draw_fields, draw_figures, draw_list, fields_of, labelled, paragraph
from .strength import MATERIAL_KEYS

_WARNINGS_SHOWN = 6
_FIRST = ("kind", "teeth")
_MAIN = ("helix_angle", "hand", "pitch_diameter", "internal", "face_width", "inner", "outer")
_GROUPS = {
    "Tooth Form": (
        "profile",
        "pressure_angle",
        "rolling_diameter",
        "shift",
        "addendum_factor",
        "tip_diameter",
        "backlash",
        "clearance",
        "thicken",
        "rack_deviation",
    ),
    "Body": ("bore", "keyway", "key_type", "key_count", "hub", "rim", "on_shaft_of"),
}
# Whatever else is declared for gears shows here.
_GROUPS["Cutter and Inspection"] = tuple(
    name
    for name in keys_of(Gear)
    if name
    not in {*_FIRST, *_MAIN, *SIZE_KEYS, *MATERIAL_KEYS, *(each for group in _GROUPS.values() for each in group)}
)
_HEADLINES = (
    "pitch_diameter",
    "tip_diameter",
    "root_diameter",
    "cone_angle",
    "mounting_distance",
    "lead_angle",
    "length",
    "pitch_length",
    "undercut_limit",
    "pointing_limit",
)


class PartsPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_assembly", "Assembly"

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        labelled(layout, "Name").prop(context.active_object.gearwright, "design_name", text="")
        present, gears = storage.parts_of(selection.root, context.scene.objects), list(selection.tables["gears"])
        rows = [(name, "MESH_CIRCLE") if name in present else (f"{name} (deleted)", "GHOST_DISABLED") for name in gears]
        draw_list(layout, "gear", rows, gears.index(selection.focus.gear))
        if present.keys() < selection.assembly.parts.keys():
            layout.operator("gearwright.restore", icon="RECOVER_LAST")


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


class GearPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_gear", "Gear"

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        if (root := storage.root_of(context.active_object)) and storage.problem_of(root):
            layout.alert = True
            layout.label(text="Not built: see below", icon="CANCEL")

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        properties = context.active_object.gearwright
        labelled(layout, "Name").prop(properties, "gear_name", text="")
        draw_fields(layout, context, selection, fields_of("gear", _FIRST))
        labelled(layout, "Size by").prop(properties, "size_key", text="")
        draw_fields(layout, context, selection, fields_of("gear", (size_key(selection), *_MAIN)))
        for title, tops in _GROUPS.items():
            fields = [field for field in fields_of("gear", tops) if applies(selection.tables, selection.focus, field)]
            if fields:
                header, body = layout.panel(f"gearwright_{title}", default_closed=True)
                header.label(text=title)
                if body:
                    draw_fields(body, context, selection, fields)
        figures = selection.figures("gear")
        header, body = layout.panel("gearwright_dimensions", default_closed=True)
        header.label(text="All Dimensions")
        draw_figures(body or layout, figures, figures if body else _HEADLINES)
        # Messages come last, so that they do not move a value from under the mouse.
        _draw_messages(layout, context, selection)


CLASSES = (PartsPanel, GearPanel)
