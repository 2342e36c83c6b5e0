"""The panel that adds gears, and the entries in Blender's menus."""

from typing import Any

import bpy

from ...geomlib.errors import GearwrightError
from ...geomlib.families import KINDS, MATES
from ..properties.selection import selection_of
from ..scene import storage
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
        layout.operator("gearwright.add_differential")
        header, body = layout.panel(
            "gearwright_examples_with_gear" if selection else "gearwright_examples", default_closed=bool(selection)
        )
        header.label(text="Examples")
        if body:
            state = context.window_manager.gearwright
            body.template_icon_view(state, "example", show_labels=True, scale=7, scale_popup=7)
            title = next(item[1] for item in PICTURES.gallery if item[0] == state.example)
            body.operator("gearwright.add_example", text=f"Add {title}", icon="ADD").name = state.example
        if root and not selection:
            try:
                storage.shown_tables(root)
            except GearwrightError as error:
                paragraph(layout.box(), context, str(error), "ERROR")


class MatesMenu(bpy.types.Menu):
    bl_idname, bl_label = "GEARWRIGHT_MT_mates", "Mate for Selected"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for word, choice in MATES.items():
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
        layout.operator("gearwright.add_pair")
        layout.operator("gearwright.add_gear")
        for name in ("add_differential", "train", "size"):
            layout.operator(f"gearwright.{name}")
        layout.menu(MatesMenu.bl_idname)
        layout.menu(ExamplesMenu.bl_idname)


def _in_add_menu(menu: Any, context: Any) -> None:
    menu.layout.menu(AddMenu.bl_idname, icon="PREFERENCES")


def _in_import_menu(menu: Any, context: Any) -> None:
    menu.layout.operator("gearwright.import_design", text="Gearwright Design (.toml)")


def _in_export_menu(menu: Any, context: Any) -> None:
    menu.layout.operator("gearwright.export_design", text="Gearwright Design (.toml)")
    menu.layout.operator("gearwright.export_files", text="Gearwright Gears (.stl, .dxf, .glb, …)")


CLASSES = (MatesMenu, ExamplesMenu, AddMenu, AddPanel)
MENU_ENTRIES = {
    "VIEW3D_MT_mesh_add": _in_add_menu,
    "TOPBAR_MT_file_import": _in_import_menu,
    "TOPBAR_MT_file_export": _in_export_menu,
}
