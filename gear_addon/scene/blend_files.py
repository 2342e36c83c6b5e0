"""Whole .blend files, for the command line: a fresh one for an assembly, opening and saving."""

import re
from pathlib import Path
from typing import Any

import bpy

from ...geomlib.errors import GearwrightError
from ...geomlib.machine.assembly import Assembly
from .assemblies import add_assembly
from .endings import check_whole
from .viewing import frame_views, world_box


def start_file(assembly: Assembly) -> bpy.types.Object:
    """Replace the open file by one that holds only the assembly, a millimetre to the unit. Return its root."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.unit_settings.system, scene.unit_settings.scale_length = "METRIC", 0.001
    scene.unit_settings.length_unit = "MILLIMETERS"
    scene.frame_start, scene.frame_end = 1, assembly.design.motion.frames
    rate = assembly.design.motion.frame_rate
    scene.render.fps, scene.render.fps_base = round(rate), round(rate) / rate
    root = add_assembly(bpy.context, assembly)
    scene.frame_set(1)
    frame_views(bpy.data.screens, *world_box(root.children_recursive))
    return root


def open_file(path: Path) -> None:
    """Open a .blend without running any script in it."""
    if not path.is_file():
        raise GearwrightError(f"{path}: there is no such file. Give the path of a .blend or a TOML design.")
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path.resolve()), load_ui=False, use_scripts=False)
    except RuntimeError as error:
        raise GearwrightError(f"{path}: Blender {bpy.app.version_string} cannot open it ({cause_of(error)}).") from None


def save_file(path: Path) -> None:
    try:
        bpy.ops.wm.save_as_mainfile(filepath=str(path.resolve()), copy=True, compress=True)
    except RuntimeError as error:
        raise OSError(cause_of(error)) from None
    check_whole(path)


def cause_of(error: Exception) -> str:
    """Return Blender's message on one line. From an operator written in Python it is a whole traceback."""
    raised = re.findall(r"^\w+Error: (?:\[Errno \d+\] )?(.+)", str(error), re.MULTILINE)
    return " ".join((raised[-1] if raised else str(error).removeprefix("Error:")).split()).rstrip(".")
