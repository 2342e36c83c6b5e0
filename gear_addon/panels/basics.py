"""What people do most, within the first screen: the gear's main sizes, and play, check and export."""

from typing import Any

from ...geomlib.design_files.schema import with_family_keys
from ...geomlib.errors import plural
from ...geomlib.machine.summary import ratio_text
from ..properties.design import size_key
from ..properties.selection import Selection, selection_of
from ..scene import storage
from ..scene.linking import is_local
from ..scene.places import displaced_parts
from ..scene.units import size_factor, size_text, unit_notices
from .collisions import check_button
from .parts import AssemblyPanel, draw_fields, draw_problem, fields_of, labelled, paragraph

# A family's own size, such as a belt, stands where the module does.
FIRST_KEYS = ("kind", "teeth", *with_family_keys(["module"])[:-1])
MAIN_KEYS = with_family_keys(["face_width"])


class GearPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_gear", "Gear"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return not selection.noun

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        if not (selection := selection_of(context.active_object)):
            return
        if storage.problem_of(selection.root):
            layout.alert = True
            layout.operator("gearwright.revert", text="Not built: revert", icon="CANCEL")
        elif count := len(selection.notices):
            layout.label(text=f"{count} {plural('warning', count)} below", icon="ERROR")

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if selection.carrier:
            text = f"{selection.carrier} has no teeth. These are those of {selection.focus.gear}."
            paragraph(layout, context, text, "INFO")
        labelled(layout, "Name").prop(context.active_object.gearwright, "gear_name", text="")
        draw_problem(layout, context, selection, "gear_name")
        draw_fields(layout, context, selection, fields_of("gear", (*FIRST_KEYS, size_key(selection), *MAIN_KEYS)))
        draw_problem(layout, context, selection, "")
        draw_scene_notes(layout, context, selection)


def draw_scene_notes(layout: Any, context: Any, selection: Selection) -> None:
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


class RunPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_run", "Run"

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        state, playing = context.window_manager.gearwright, context.screen.is_animation_playing
        if selection.summary["input"] != selection.summary["output"]:
            labelled(layout, "Ratio").label(text=ratio_text(selection.summary), translate=False)
        if failures := selection.overall.get("failures"):
            row = layout.row()
            row.alert = True
            row.label(text=f"Overloaded in {failures} {plural('way', failures)}: see Strength", icon="ERROR")
        labelled(layout, "Speed (rpm)").prop(context.active_object.gearwright, "rpm", text="")
        row = layout.row(align=True)
        row.scale_y = 1.3
        row.operator("screen.animation_play", text="Pause" if playing else "Play", icon="PAUSE" if playing else "PLAY")
        check_button(row, state)
        row.operator("gearwright.export_files", text="Export", icon="EXPORT")
        row = layout.row(align=True)
        for name in ("handles", "guides", "live"):
            row.prop(state, name, toggle=True)


CLASSES = (GearPanel, RunPanel)
