"""Import and export."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty

from ...geomlib.design import load_design, read_design, save_design
from ...geomlib.editing.ratios import with_ratio
from ...geomlib.errors import GearwrightError
from ...geomlib.output import staged
from ..collisions.checking import Request, check_scene
from ..formats import FORMATS
from ..properties.selection import Selection
from ..scene import storage
from ..scene.editing import try_design
from ..scene.exporting import write_files
from .adding import place_design
from .base import Action, AssemblyAction


class _Browsing:
    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def _path(text: str) -> Path:
    if not text:
        raise GearwrightError("No file or folder was given.")
    return Path(bpy.path.abspath(text))


def _check_built(selection: Selection) -> None:
    if problem := storage.problem_of(selection.root):
        raise GearwrightError(f"The last edit was not built. Mend or revert it first: {problem}")


class ImportDesign(_Browsing, Action):
    """Build the gears of a design file"""

    bl_idname, bl_label = "gearwright.import_design", "Import Design"
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def run(self, context: Any) -> None:
        place_design(context, load_design(_path(self.filepath)))


class ExportDesign(_Browsing, AssemblyAction):
    """Save the selected assembly as a design file"""

    bl_idname, bl_label = "gearwright.export_design", "Export Design"
    bl_options = {"REGISTER"}
    filepath: StringProperty(subtype="FILE_PATH", default="gears.toml")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def act(self, context: Any, selection: Selection) -> None:
        _check_built(selection)
        path = _path(self.filepath)
        save_design(selection.assembly.design, path.parent / bpy.path.ensure_ext(path.name, ".toml"))


class ExportFiles(_Browsing, AssemblyAction):
    """Write the selected assembly's files into a folder, at their true size"""

    bl_idname, bl_label = "gearwright.export_files", "Export Gears"
    bl_options = {"REGISTER"}
    directory: StringProperty(subtype="DIR_PATH")
    formats: EnumProperty(
        name="Formats", items=[(word, word.upper(), "") for word in FORMATS], default={"stl"}, options={"ENUM_FLAG"}
    )

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.label(text="Formats (Shift adds more)")
        layout.column().prop(self, "formats", expand=True)

    def act(self, context: Any, selection: Selection) -> None:
        _check_built(selection)
        with staged(_path(self.directory)) as folder:
            notices = write_files(
                selection.root,
                selection.assembly,
                sorted(self.formats),
                folder,
                lambda: check_scene(context, Request(meshing=True)),
            )
            count = len(list(folder.iterdir()))
        self.report({"INFO"}, f"Wrote {count} files to {self.directory}")
        for notice in notices:
            self.report({"WARNING"}, notice.message)


class ImportRatio(_Browsing, AssemblyAction):
    """Read this pair's ratio from a table of driver angle and ratio, as a spreadsheet saves it"""

    bl_idname, bl_label = "gearwright.import_ratio", "Load Table"
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt", options={"HIDDEN"})

    def act(self, context: Any, selection: Selection) -> None:
        if selection.plot is None:
            raise GearwrightError("Select a non-circular gear.")
        path = _path(self.filepath)
        tables = with_ratio(selection.tables, selection.focus.pair, {"table": path.name})
        tables["pairs"][selection.focus.pair]["close"] = True
        try_design(selection.root, read_design(tables, folder=path.parent).tables)


CLASSES = (ImportDesign, ExportDesign, ExportFiles, ImportRatio)
