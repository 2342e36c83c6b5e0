"""Motion, presentation and export."""

from typing import Any

from ...geomlib.design.keys import NONE, keys_of
from ...geomlib.design.making_keys import Frame
from ...geomlib.design.model import Cutting, Motion
from ..formats import MATERIALS
from ..properties.selection import Selection
from ..scene import storage
from ..scene.baking import is_baked
from ..scene.fly_in import has_fly_in
from ..scene.rig import of_input
from ..scene.rounding import is_rounded
from .own_parts import draw_total_angle
from .parts import AssemblyPanel, draw_fields, draw_progress, fields_of, labelled, paragraph


class MotionPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_motion", "Motion"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        root, row = selection.root, layout.row(align=True)
        row.operator("gearwright.loop", icon="FILE_REFRESH")
        row.operator("gearwright.select_input", icon="KEYFRAME")
        draw_fields(layout, context, selection, fields_of("motion", keys_of(Motion)))
        more = [
            (f"Angle of {name}", of_input("angle", number)) for number, name in enumerate(selection.assembly.inputs)
        ]
        for text, name in (("Input angle", "angle"), *more[1:], ("Speed factor", "speed")):
            if name in root:
                labelled(layout, text).prop(root, f'["{name}"]', text="")
        if root.animation_data and root.animation_data.drivers.find('["speed"]'):
            text = "A driver that changes the speed factor makes the gears jump. Keyframe it, or drive the input angle."
            paragraph(layout, context, text, "ERROR")
        if storage.part_name(context.active_object):
            draw_total_angle(layout, context)
        baked = is_baked(root)
        layout.operator(
            "gearwright.bake", text="Back to Drivers" if baked else "Bake to Keyframes", icon="KEYINGSET"
        ).remove = baked


class FramePanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_frame", "Frame"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_header(self, context: Any) -> None:
        layout: Any = self.layout
        layout.prop(context.active_object.gearwright, "has_frame", text="")

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if "frame" not in selection.tables:
            paragraph(layout, context, "Tick it for shafts, bearings, spacers, two plates and a motor.")
            return
        has_motor = selection.tables["frame"].get("motor", NONE) != NONE
        keys = [name for name in keys_of(Frame) if name != "motor_shaft" or has_motor]
        draw_fields(layout, context, selection, fields_of("frame", keys))
        if (problem := storage.problem_of(selection.root)).startswith("frame") and not storage.blamed_field(
            selection.root
        ):
            paragraph(layout.box(), context, problem, "CANCEL")


class PresentPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_present", "Present"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        row, present = layout.row(align=True), has_fly_in(selection.root)
        row.operator("gearwright.fly_in", text="Plan Fly-in Again" if present else "Fly In", icon="MOD_EXPLODE")
        if present:
            row.operator("gearwright.fly_in", text="", icon="X").remove = True
        draw_progress(layout, context, "Planning")
        row = labelled(layout, "Studio")
        for material in MATERIALS:
            row.operator("gearwright.studio", text=material.capitalize()).material = material
        row, rounded = layout.row(align=True), is_rounded(selection.objects(context.scene).values())
        row.operator("gearwright.round_edges", depress=rounded).remove = rounded
        row.prop(context.active_object.gearwright, "is_coarse", toggle=True)


class ExportPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_export", "Export"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        row = layout.row(align=True)
        row.operator("gearwright.export_files", text="Gears", icon="EXPORT")
        row.operator("gearwright.export_design", text="Design", icon="FILE_TEXT")
        process = selection.tables.get("making", {}).get("process")
        keys = ("kerf",) if process == "laser" else ("hole_allowance", "foot")
        draw_fields(layout, context, selection, fields_of("making", ("process", *keys, "bed", "density")))
        layout.label(text="Drawings")
        keys = "paper", "drawing_number", "revision", "general_tolerances"
        draw_fields(layout, context, selection, fields_of("making", keys))
        layout.label(text="G-code")
        draw_fields(layout, context, selection, fields_of("cutting", keys_of(Cutting)))


CLASSES = (FramePanel, MotionPanel, PresentPanel, ExportPanel)
