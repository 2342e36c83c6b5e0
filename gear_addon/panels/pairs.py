"""Pairs, and the ratio of a non-circular one."""

from typing import Any

import numpy as np

from ...geomlib.design import Pair
from ...geomlib.design.keys import keys_of
from ...geomlib.design_files.schema import PAIR_KEYS
from ...geomlib.documents import raster
from ...geomlib.editing.fields import FIELDS, ROW, applies
from ...geomlib.errors import figure
from ...geomlib.families.noncircular.kinds import NoncircularPair
from ...geomlib.families.noncircular.ratio_edits import ratio_form
from ...geomlib.kinematics.couplings import RatioPlot
from ..properties.ratio_curve import curve_node
from ..properties.selection import Selection
from .parts import AssemblyPanel, draw_fields, draw_figures, draw_list, fields_of
from .pictures import PICTURES

_RATIO_KEYS = tuple(key for key in keys_of(NoncircularPair) if key not in keys_of(Pair))


class PairPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_pair", "Pair"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return selection.pair is not None

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        rows = [(f"{pair['driver']} → {pair['driven']}", "NONE") for pair in selection.tables["pairs"]]
        draw_list(layout, "pair", rows, selection.focus.pair)
        figures = selection.figures("pair")
        header, body = layout.panel("gearwright_placement", default_closed=True)
        header.label(text="Placement")
        if body:
            draw_fields(
                body,
                context,
                selection,
                fields_of("pair", [key for key in PAIR_KEYS if key not in (*_RATIO_KEYS, "load")]),
            )
        draw_figures(layout, figures, figures)


class RatioPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_ratio", "Speed Ratio"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        is_cam = applies(selection.tables, selection.focus, FIELDS["gear_segments"])
        return not is_cam and applies(selection.tables, selection.focus, FIELDS["pair_ratio"])

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if plot := selection.plot:
            _draw_diagrams(layout, plot)
        if node := curve_node():
            layout.label(text="Across: one turn of the driver")
            layout.template_curve_mapping(node, "mapping")
            row = layout.row(align=True)
            for step, text in (("apply", "Apply"), ("close", "Close")):
                row.operator("gearwright.draw_ratio", text=text).step = step
            return
        layout.prop(context.active_object.gearwright, "pair_ratio", expand=True)
        ratio = (selection.pair or {}).get("ratio")
        body, fields = ratio_form(ratio), fields_of("pair", ["ratio"])
        if body in ("ellipse", "drawn"):
            keys = ("ellipse" if body == "ellipse" else "rounding",), ("lobes",)
            draw_fields(layout, context, selection, [field for field in fields if field.path[1:2] in keys])
        elif ratio:
            rows = ratio["points"] if body == "points" else [(row["until"], row["value"]) for row in ratio]
            lead = "at" if body == "points" else "until"
            draw_list(
                layout,
                "row",
                [(f"{lead} {figure(angle)}°: {figure(value)}", "NONE") for angle, value in rows],
                selection.focus.row,
            )
            layout.operator("gearwright.split_row", icon="ADD")
            draw_fields(layout, context, selection, [field for field in fields if ROW in field.path])
        row = layout.row(align=True)
        row.operator("gearwright.draw_ratio", text="Draw", icon="FCURVE").step = "open"
        row.operator("gearwright.import_ratio", icon="IMPORT")
        layout.operator("gearwright.use_curve", icon="CURVE_DATA")
        draw_fields(layout, context, selection, fields_of("pair", _RATIO_KEYS[1:]))


def _draw_diagrams(layout: Any, plot: RatioPlot) -> None:
    curves = [
        (np.append(curve, curve[0]), colour)
        for curve, colour in ((plot.driver_curve, raster.BLUE), (plot.driven_curve, raster.ORANGE))
    ]
    axes = (np.array([0, plot.distance], complex), raster.GREY)
    ratio = PICTURES.diagram(":ratio", plot, lambda: raster.graph(plot.driver_angles, plot.ratios, 0.0, raster.ORANGE))
    pitch = PICTURES.diagram(":pitch", plot, lambda: raster.diagram([axes, *curves], keep_shape=True))
    row = layout.row(align=True)
    for icon, text in (
        (ratio, f"Ratio {figure(plot.ratios.min(), 2)} to {figure(plot.ratios.max(), 2)}"),
        (pitch, "Pitch curves"),
    ):
        column = row.column(align=True)
        column.template_icon(icon_value=icon, scale=5.5)
        column.label(text=text)


CLASSES = (PairPanel, RatioPanel)
