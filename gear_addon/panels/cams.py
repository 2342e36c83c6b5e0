"""The lift and the follower of the selected cam."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...geomlib.bodies.followers import Follower
from ...geomlib.design.tables import gear_values
from ...geomlib.documents import raster
from ...geomlib.editing.fields import FIELDS, applies
from ...geomlib.errors import figure
from ...geomlib.families.cam.edits import lift_rows
from ..properties.labels import label
from ..properties.ratio_curve import curve_node
from ..properties.selection import Selection
from .parts import AssemblyPanel, draw_fields, draw_figures, draw_list, draw_problem, fields_of, paragraph
from .pictures import PICTURES

# The keys that these panels show, and the others so leave out.
CAM_KEYS = ("segments", "lift", "delay", "follower", "pressure_limit", "curvature_limit")
_LOADS = ("force", "resistance")


class LiftPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_lift", "Lift"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return not selection.noun and applies(selection.tables, selection.focus, FIELDS["gear_segments"])

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if selection.follower:
            _draw_diagrams(layout, selection.follower)
        if node := curve_node():
            layout.label(text="Across: one turn of the cam")
            layout.template_curve_mapping(node, "mapping")
            row = layout.row(align=True)
            for step, text in (("apply", "Apply"), ("close", "Close")):
                row.operator("gearwright.draw_lift", text=text).step = step
            return
        layout.prop(context.active_object.gearwright, "gear_segments", expand=True)
        draw_problem(layout, context, selection, "gear_segments")
        values = gear_values(selection.tables, selection.focus.gear)
        unit = "°" if "pivot" in values.get("follower", ()) else " mm"
        if rows := lift_rows(values):
            draw_list(layout, "row", [(_row_text(row, unit), "NONE") for row in rows], selection.focus.row)
            layout.operator("gearwright.split_row", icon="ADD")
        elif "lift" in values:
            paragraph(layout, context, "The lift is that of a drawn curve.", "CURVE_DATA")
        fields = fields_of("gear", ("segments", "lift"))
        draw_fields(layout, context, selection, [field for field in fields if len(field.path) > 1])
        draw_fields(layout, context, selection, fields_of("gear", ["delay"]))
        row = layout.row(align=True)
        row.operator("gearwright.draw_lift", text="Draw", icon="FCURVE").step = "open"
        row.operator("gearwright.import_lift", icon="IMPORT")


def _row_text(row: Any, unit: str) -> str:
    if not isinstance(row, Mapping):
        return f"at {figure(row[0])}°: {figure(row[1])}{unit}"
    motion = f"to {figure(row['lift'])}{unit}" if "lift" in row else "dwell"
    law = f", {label(row['law']).lower()}" if {"lift", "law"} <= row.keys() else ""
    return f"until {figure(row.get('until', 0))}°: {motion}{law}"


def _draw_diagrams(layout: Any, follower: Follower) -> None:
    plot = follower.plot()
    diagrams = (
        ("Lift", plot.lifts, raster.BLUE),
        (f"Pressure {figure(abs(plot.pressure_angles).max(), 1)}°", plot.pressure_angles, raster.ORANGE),
    )
    row = layout.row(align=True)
    for number, (text, values, colour) in enumerate(diagrams[: 2 if abs(plot.pressure_angles).max() > 1e-6 else 1]):
        icon = PICTURES.diagram(f":cam{number}", plot, partial(raster.graph, plot.angles, values, 0.0, colour))
        column = row.column(align=True)
        column.template_icon(icon_value=icon, scale=5.5)
        column.label(text=text)


class FollowerPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_follower", "Follower"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return LiftPanel.shows(selection)

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        keys = gear_values(selection.tables, selection.focus.gear).get("follower", {})
        has_roller, swings = "roller" in keys, "pivot" in keys
        for choices in ({"roller": has_roller, "flat": not has_roller}, {"sliding": not swings, "swinging": swings}):
            row = layout.row(align=True)
            for kind, is_on in choices.items():
                row.operator("gearwright.set_follower", text=label(kind), depress=is_on).kind = kind
        matters = {"roller": has_roller, "pivot": swings, "arm": swings, "offset": not (swings and has_roller)}
        fields = [field for field in fields_of("gear", ["follower"]) if len(field.path) > 1]
        fields = [field for field in fields if field.path[1] in keys or matters.get(str(field.path[1]), True)]
        draw_fields(layout, context, selection, [field for field in fields if field.path[1] not in _LOADS])
        header, body = layout.panel("gearwright_follower_limits", default_closed=True)
        header.label(text="Loads and Limits")
        if body:
            loads = [field for field in fields if field.path[1] in _LOADS]
            draw_fields(body, context, selection, [*loads, *fields_of("gear", ("pressure_limit", "curvature_limit"))])
        draw_figures(layout, selection.figures("gear"), ("least_base_radius", "least_curvature_radius", "face_length"))


CLASSES = (LiftPanel, FollowerPanel)
