"""A design's simulation: its button, its figures and its plot."""

from collections.abc import Mapping
from typing import Any

from ...geomlib.documents.simulation_plot import simulation_pixels
from ...geomlib.documents.simulation_text import timekeeping_lines, with_unit
from ...geomlib.errors import GearwrightError
from ..contact.measures import stored_figures
from ..contact.staleness import why_stale_for_panel
from ..properties.selection import Selection
from .parts import AssemblyPanel, draw_progress, paragraph
from .pictures import PICTURES

_MESHES_SHOWN = 8


class SimulationPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_simulation", "Lost Motion"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if draw_progress(layout, context, "Simulating"):
            return
        figures = stored_figures(selection.root)
        row = layout.row(align=True)
        row.operator("gearwright.simulate", icon="MOD_PHYSICS")
        if not figures:
            paragraph(layout, context, "The input turns, and all else follows by contact.")
            return
        row.operator("gearwright.remove_contact", text="", icon="TRASH")
        if _is_stale(context):
            layout.label(text="Changed since this simulation", icon="TIME")
            layout = layout.column()
            layout.active = False
        if figures["stoppage"]:
            paragraph(layout.box(), context, figures["stoppage"]["message"], "CANCEL")
        _draw_lost_motion(layout, figures)
        for line in timekeeping_lines(figures):
            paragraph(layout, context, line)
        _draw_plot(layout, context, figures)
        for note in figures["notes"]:
            paragraph(layout, context, note, "INFO")


def _is_stale(context: Any) -> bool:
    try:
        return bool(why_stale_for_panel(context.scene, context.view_layer))
    except GearwrightError:
        return True


def _draw_lost_motion(layout: Any, figures: Mapping[str, Any]) -> None:
    if not (lost := figures["lost_motion"]):
        return
    rows = [("", "Lost", "Allowed")]
    for end in ("input", "output"):
        values = (with_unit(lost[key], figures[f"{end}_unit"]) for key in (f"at_{end}", f"predicted_at_{end}"))
        rows.append((f"At {figures[end]}", next(values), next(values)))
    for mesh in lost["meshes"][:_MESHES_SHOWN] if len(lost["meshes"]) > 1 else ():
        values = (with_unit(mesh[key], figures["output_unit"]) for key in ("share", "predicted_share"))
        rows.append((f"  {' × '.join(mesh['parts'])}", next(values), next(values)))
    column = layout.column(align=True)
    column.scale_y = 0.85
    for name, measured, predicted in rows:
        split = column.split(factor=0.5, align=True)
        split.label(text=name, translate=False)
        split.label(text=measured)
        split.label(text=predicted)


def _draw_plot(layout: Any, context: Any, figures: Mapping[str, Any]) -> None:
    if not (plot := figures["plot"]):
        return
    layout.template_icon(
        icon_value=PICTURES.diagram(":simulation", figures, lambda: simulation_pixels(figures)), scale=7
    )
    errors = [*plot["forward"], *plot.get("back", ())]
    least, greatest = (with_unit(error, figures["output_unit"]) for error in (min(errors), max(errors)))
    key = " Blue is forward, orange is back, and grey is what the backlashes allow." if "back" in plot else ""
    paragraph(layout, context, f"The error of {figures['output']}, from {least} to {greatest}.{key}")


CLASSES = (SimulationPanel,)
