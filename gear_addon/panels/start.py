"""The panel that adds gears, and the entries in Blender's menus."""

from typing import Any

import bpy

from ...geomlib.design.tables import gear_values
from ...geomlib.editing.structure import mate_choices
from ...geomlib.errors import GearwrightError
from ...geomlib.families import KINDS, kind_of
from ..properties.selection import selection_of
from ..scene import storage
from ..scene.presets import preset_names
from ..viewport.gear_tool import TOOL, is_in_use
from .linkages import draw_adding
from .parts import GearsPanel, paragraph
from .pictures import PICTURES


class AddPanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_add", "Add"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        row = layout.row(align=True)
        row.scale_y = 1.3
        row.operator("gearwright.add_pair", icon="PREFERENCES")
        row.operator("gearwright.add_gear")
        selection, root = selection_of(context.active_object), storage.root_of(context.active_object)
        if selection:
            row.menu("GEARWRIGHT_MT_mates", text="Mate")
            draw_adding(layout, context, selection)
        row, in_use = layout.row(align=True), is_in_use(context)
        button = row.operator("wm.tool_set_by_id", text="Gear Tool", icon="RESTRICT_SELECT_OFF", depress=in_use)
        button.name = "builtin.select_box" if in_use else TOOL
        row.menu(PresetsMenu.bl_idname)
        if context.active_object and context.active_object.type == "CURVE":
            layout.operator("gearwright.use_curve", icon="CURVE_DATA")
            layout.operator("gearwright.fit_four_bar", icon="BONE_DATA")
        if storage.millimetres_per_unit(context.scene) >= 100:
            layout.operator("gearwright.real_sizes", icon="DRIVER_DISTANCE")
        if root and not selection:
            try:
                storage.shown_tables(root)
            except GearwrightError as error:
                paragraph(layout.box(), context, str(error), "ERROR")


class MorePanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_more", "Examples and Trains"
    bl_parent_id, bl_options = AddPanel.bl_idname, {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        state = context.window_manager.gearwright
        layout.template_icon_view(state, "example", show_labels=True, scale=7, scale_popup=7)
        title = next(item[1] for item in PICTURES.gallery if item[0] == state.example)
        layout.operator("gearwright.add_example", text=f"Add {title}", icon="ADD").name = state.example
        layout.operator("gearwright.add_differential")


class PresetsMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_presets", "Presets"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        for name in (names := preset_names()):
            layout.operator("gearwright.add_preset", text=name, translate=False).name = name
        if names:
            layout.separator()
            layout.menu(RemovePresetMenu.bl_idname, icon="TRASH")
        layout.operator("gearwright.save_preset", text="Save Selected as Preset…", icon="ADD")


class RemovePresetMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_remove_preset", "Delete"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        for name in preset_names():
            layout.operator("gearwright.remove_preset", text=name, translate=False).name = name


class MatesMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_mates", "Mate for Selected"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        selection = selection_of(context.active_object)
        kind = kind_of(gear_values(selection.tables, selection.focus.gear) if selection else {})
        for word, choice in mate_choices(kind).items():
            layout.operator("gearwright.add_mate", text=choice.label).mate = word
        layout.separator()
        entries = {name: kind.shaft_entry for name, kind in KINDS.items() if kind.shaft_entry}
        for style, text in {"same": "Gear", **entries}.items():
            layout.operator("gearwright.add_on_shaft", text=f"{text} on Its Shaft").style = style
        for name in ("add_planets", "add_step", "add_ring", "connect"):
            layout.operator(f"gearwright.{name}")


class ExamplesMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_examples", "Examples"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for name, title, _, icon, _ in PICTURES.gallery:
            layout.operator("gearwright.add_example", text=title, icon_value=icon).name = name


class AddMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_add", "Gearwright"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("gearwright.add_pair")
        layout.operator("gearwright.add_gear")
        for name in ("add_differential", "train", "size"):
            layout.operator(f"gearwright.{name}")
        layout.menu(MatesMenu.bl_idname)
        layout.menu(ExamplesMenu.bl_idname)
        layout.menu(PresetsMenu.bl_idname)


def _in_add_menu(menu: Any, context: Any) -> None:
    menu.layout.menu(AddMenu.bl_idname, icon="PREFERENCES")


def _in_import_menu(menu: Any, context: Any) -> None:
    menu.layout.operator("gearwright.import_design", text="Gearwright Design (.toml)")


def _in_export_menu(menu: Any, context: Any) -> None:
    menu.layout.operator("gearwright.export_design", text="Gearwright Design (.toml)")
    menu.layout.operator("gearwright.export_files", text="Gearwright Gears (.stl, .dxf, .glb, …)")


CLASSES = (MatesMenu, ExamplesMenu, PresetsMenu, RemovePresetMenu, AddMenu, AddPanel, MorePanel)
MENU_ENTRIES = {
    "VIEW3D_MT_mesh_add": _in_add_menu,
    "TOPBAR_MT_file_import": _in_import_menu,
    "TOPBAR_MT_file_export": _in_export_menu,
}
