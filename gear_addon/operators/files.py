"""Import and export."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ...geomlib.design_files.files import load_design, save_design
from ...geomlib.design_files.reading import read_design
from ...geomlib.documents.exports import MESH_FORMATS, batch_of, check_available
from ...geomlib.documents.step import step_obstacle
from ...geomlib.errors import GearwrightError, Notice, plural
from ...geomlib.families.noncircular.ratio_edits import with_drawing, with_ratio
from ...geomlib.machine.assembly import Assembly
from ...geomlib.output import all_or_none, protected
from ...geomlib.solver.jams import jams
from ..formats import FORMATS
from ..properties.selection import Selection
from ..scene import storage
from ..scene.as_edited import own_part_solids, scene_parts
from ..scene.editing import try_design
from ..scene.exporting import file_names, write_files, write_page
from ..scene.linking import check_assembly_local
from ..scene.units import unit_notices
from ..scene_check.checking import Request, check_scene
from .adding import place_design
from .base import Action, AssemblyAction, MachineAction

_NAMES_SHOWN = 8


class Browsing:
    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def chosen_path(text: str) -> Path:
    if not text:
        raise GearwrightError("No file or folder was given.")
    return Path(bpy.path.abspath(text))


def _check_built(selection: Selection) -> None:
    if problem := storage.problem_of(selection.root):
        raise GearwrightError(f"The last edit was not built. Mend or revert it first: {problem}")


class ImportDesign(Browsing, Action):
    """Build the gears of a design file"""

    bl_idname, bl_label = "gearwright.import_design", "Import Design"
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def run(self, context: Any) -> None:
        place_design(context, load_design(chosen_path(self.filepath)))


class _Export(MachineAction):
    """From the file browser it asks before a file is lost. From a script it refuses, unless told to overwrite."""

    bl_options = {"REGISTER"}
    overwrite: BoolProperty(
        name="Overwrite",
        description="Also replace files that Gearwright did not write, or that were changed since",
        options={"SKIP_SAVE"},
    )
    asks: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.asks = not self.properties.is_property_set("overwrite")
        return Browsing.invoke(self, context, event)

    def draw(self, context: Any) -> None:
        pass

    def confirms(self: Any, context: Any, taken: Sequence[str]) -> bool:
        """Ask whether to overwrite these files, if there is a user to ask. The answer runs the operator again."""
        if not (self.asks and taken):
            return False
        operator, values = self.bl_idname, self.as_keywords(ignore=("asks", "filter_glob")) | {"overwrite": True}

        def ask(menu: Any, context: Any) -> None:
            for name in taken[:_NAMES_SHOWN]:
                menu.layout.label(text=name, translate=False)
            if len(taken) > _NAMES_SHOWN:
                menu.layout.label(text=f"and {len(taken) - _NAMES_SHOWN} more")
            menu.layout.separator()
            menu.layout.operator_context = "EXEC_DEFAULT"
            button = menu.layout.operator(operator, text="Overwrite", icon="FILE_TICK")
            for name, value in values.items():
                setattr(button, name, value)

        context.window_manager.popup_menu(ask, title="These files are already there", icon="QUESTION")
        return True

    def report_jams(self: Any, assembly: Assembly) -> None:
        for notice in jams(assembly):
            self.report({"WARNING"}, f"These gears jam. {notice.message}")


class ExportDesign(_Export):
    """Save the selected assembly as a design file"""

    bl_idname, bl_label = "gearwright.export_design", "Export Design"
    filepath: StringProperty(subtype="FILE_PATH", default="gears.toml")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def act(self, context: Any, selection: Selection) -> None:
        _check_built(selection)
        path = chosen_path(self.filepath)
        name = bpy.path.ensure_ext(path.name, ".toml")
        # A design that was saved earlier is the user's work, even if nobody has changed it.
        if not self.confirms(context, [name] if os.path.lexists(path.parent / name) else []):
            changes = scene_parts(context, selection.root, selection.assembly).changes
            save_design(selection.assembly.design, path.parent / name, overwrite=self.overwrite)
            if changes:
                self.report({"WARNING"}, f"{_changes_text(changes)} The design file does not hold that.")
            self.report_jams(selection.assembly)


class ExportFiles(_Export):
    """Write the selected assembly's files into a folder, at their true size"""

    bl_idname, bl_label = "gearwright.export_files", "Export Gears"
    directory: StringProperty(subtype="DIR_PATH")
    formats: EnumProperty(
        name="Formats",
        items=[(word, word.upper(), "") for word in FORMATS],
        default={"stl"},
        options={"ENUM_FLAG", "SKIP_SAVE"},
    )
    source: EnumProperty(
        name="Meshes",
        items=[
            ("design", "As Designed", "STL, OBJ and PLY hold the parts as the design gives them"),
            ("scene", "As in the Scene", "STL, OBJ and PLY hold the parts with your edits, and your own parts too"),
        ],
    )

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.label(text="Formats (Shift adds more)")
        layout.column(align=True).prop(self, "formats", expand=True)
        if "step" in self.formats and step_obstacle():
            layout.label(text="This Blender cannot write STEP", icon="ERROR")
        column = layout.column()
        column.active = not self.formats.isdisjoint(MESH_FORMATS)
        column.label(text="STL, OBJ and PLY")
        column.prop(self, "source", expand=True)

    def act(self, context: Any, selection: Selection) -> None:
        _check_built(selection)
        if not self.formats:
            raise GearwrightError("No format is chosen. Choose one or more.")
        check_available(self.formats)
        root, assembly, place = selection.root, selection.assembly, chosen_path(self.directory)
        parts = scene_parts(context, root, assembly)
        as_seen = sorted(self.formats & MESH_FORMATS.keys()) if self.source == "scene" else []
        solids = parts.solids | (own_part_solids(context, root, assembly.components) if as_seen else {})
        others = sorted(self.formats.difference(as_seen))
        names = [*(f"{name}.{kind}" for name in solids for kind in as_seen), *file_names(assembly, others)]
        if self.confirms(context, protected(place, names)):
            return
        batch = replace(batch_of(assembly), in_use=Path(bpy.data.filepath).resolve())
        with all_or_none(place, self.overwrite, batch) as folder:
            notices = write_files(root, assembly, others, folder)
            if "html" in others:
                write_page(assembly, check_scene(context, Request(meshing=True)), folder)
            for kind in as_seen:
                for name, solid in solids.items():
                    (folder / f"{name}.{kind}").write_bytes(MESH_FORMATS[kind](solid))
            count = len(list(folder.iterdir()))
        wrote = f"Wrote {count} {plural('file', count)} to {self.directory}"
        self.report({"INFO"}, ". ".join(filter(None, (wrote, batch.removed_text()))))
        notices += [
            *batch.notices(),
            *unit_notices(context.scene, root),
            *_difference(parts.changes, self.formats, as_seen),
        ]
        for notice in notices:
            self.report({"WARNING"}, notice.message)
        # The status bar shows the last report.
        self.report_jams(assembly)


def _changes_text(changes: Mapping[str, str]) -> str:
    listed = [f"{name} ({change})" for name, change in changes.items()]
    more = f" and {len(listed) - _NAMES_SHOWN} more" if len(listed) > _NAMES_SHOWN else ""
    return f"The scene differs from the design in {', '.join(listed[:_NAMES_SHOWN])}{more}."


def _difference(changes: Mapping[str, str], formats: set[str], as_seen: list[str]) -> list[Notice]:
    seen = formats.intersection((*as_seen, "blend", "glb"))
    sentences = [
        f"{', '.join(sorted(kinds)).upper()}: written {how}."
        for kinds, how in ((formats - seen, "as designed"), (seen, "as in the scene"))
        if kinds
    ]
    if (formats - seen) & MESH_FORMATS.keys():
        sentences.append("To keep your changes, choose As in the Scene.")
    return [Notice("differs_from_design", " ".join([_changes_text(changes), *sentences]))] if changes else []


class ImportRatio(Browsing, AssemblyAction):
    """Read this pair's ratio from a spreadsheet's table of angle and ratio, or from a pitch curve in SVG or DXF"""

    bl_idname, bl_label = "gearwright.import_ratio", "Load File"
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt;*.svg;*.dxf", options={"HIDDEN"})

    def act(self, context: Any, selection: Selection) -> None:
        if selection.plot is None:
            raise GearwrightError("Select a non-circular gear.")
        path = chosen_path(self.filepath)
        if path.suffix.casefold() in (".svg", ".dxf"):
            module = selection.figures("gear")["module"]
            tables = with_drawing(selection.tables, selection.focus.pair, {"shape": path.name}, module)
        else:
            tables = with_ratio(selection.tables, selection.focus.pair, {"table": path.name})
            tables["pairs"][selection.focus.pair]["close"] = True
        check_assembly_local(selection.root)
        try_design(selection.root, read_design(tables, folder=path.parent).tables)


CLASSES = (ImportDesign, ExportDesign, ExportFiles, ImportRatio)
