"""The check and its findings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...geomlib.documents import raster
from ...geomlib.documents.findings import left_out_text, meshing_text, state_text, uncounted
from ...geomlib.errors import figure
from ..collisions.results import is_outdated, last_result
from .parts import GearsPanel, paragraph
from .pictures import PICTURES

_FINDINGS_SHOWN = 8


class CollisionsPanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_collisions", "Collisions"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        state = context.window_manager.gearwright
        if state.progress >= 0:
            layout.progress(factor=state.progress, text=f"{state.progress:.0%}  (Esc stops)")
            return
        row = layout.row(align=True)
        row.scale_y = 1.3
        button = row.operator("gearwright.check", icon="VIEWZOOM")
        button.collection, button.static, button.meshing = state.collection, state.static, state.meshing
        row.prop(state, "live", toggle=True, icon="HIDE_OFF")
        if result := last_result(context.scene):
            _draw_result(layout, context, result)
        header, body = layout.panel("gearwright_check_options", default_closed=True)
        header.label(text="Options")
        if body:
            body.prop_search(state, "collection", context.blend_data, "collections")
            body.prop(state, "static")
            body.prop(state, "meshing")
            body.operator("gearwright.paint_contact", icon="BRUSH_DATA")


def _draw_result(layout: Any, context: Any, result: dict[str, Any]) -> None:
    row, pairs = layout.row(), result["pairs"]
    title = row.row()
    title.alert = result["interference"]
    if is_outdated(context.scene, result):
        title.label(text="Changed since this check", icon="TIME")
    elif result["interference"]:
        title.label(text="Parts collide", icon="CANCEL")
    elif not pairs:
        title.label(text="Nothing moves against anything", icon="INFO")
    elif result["at_rest"] or result["left_out"] or result["warnings"]:
        title.label(text="No collision, but see below", icon="ERROR")
    else:
        title.label(text="Nothing collides", icon="CHECKMARK")
    row.operator("gearwright.clear_check", text="", icon="X", emboss=False)
    for warning in result["warnings"]:
        paragraph(layout.box(), context, warning["message"], "ERROR")
    if text := left_out_text(result.get("left_out", ())):
        paragraph(layout.box(), context, text, "HIDE_ON")
    for index, pair in enumerate(pairs[:_FINDINGS_SHOWN]):
        _draw_finding(layout, "pairs", index, pair)
    if len(pairs) > _FINDINGS_SHOWN:
        layout.label(text="Pairs with more room are not listed")
    resting = uncounted(result) if "at_rest" in result else []
    for pair in resting[:_FINDINGS_SHOWN]:
        _draw_finding(layout, "at_rest", result["at_rest"].index(pair), pair)
    if len(resting) > _FINDINGS_SHOWN:
        layout.label(text="More pairs overlap at rest")
    _draw_graph(layout, result)
    for mesh in result["meshes"][:_FINDINGS_SHOWN]:
        paragraph(layout, context, meshing_text(mesh))


def _draw_finding(layout: Any, among: str, index: int, pair: Mapping[str, Any]) -> None:
    column = layout.column(align=True)
    column.alert = pair["interference"] and among == "pairs"
    text = f"{' × '.join(pair['parts'])}, " + (f"frame {figure(pair['frame'], 2)}" if among == "pairs" else "at rest")
    button = column.operator("gearwright.show_finding", text=text, icon="ZOOM_SELECTED", translate=False)
    button.among, button.index = among, index
    column.label(text=state_text(pair["clearance"], pair["tolerance"]).capitalize())


def _draw_graph(layout: Any, result: dict[str, Any]) -> None:
    known = [(each["frame"], each["clearance"]) for each in result["frames"] if each["clearance"] is not None]
    if len(known) < 2:
        return
    frames, values = np.array(known, float).T
    colour = raster.RED if result["interference"] else raster.BLUE
    layout.template_icon(
        icon_value=PICTURES.diagram(":clearance", result, lambda: raster.graph(frames, values, 0.0, colour)), scale=7
    )
    column = layout.column(align=True)
    column.scale_y = 0.8
    column.label(text=f"Frames {figure(frames[0])} to {figure(frames[-1])}; grey is 0 mm")
    column.label(text=f"Clearance {figure(values.min(), 3)} to {figure(values.max(), 3)} mm")


CLASSES = (CollisionsPanel,)
