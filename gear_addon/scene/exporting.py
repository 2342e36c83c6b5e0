"""An assembly's files, in every format: those of each part, and those of the scene."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import bpy

from ...geomlib.documents.exports import part_file_names, write_parts
from ...geomlib.documents.page import html_page
from ...geomlib.documents.report import report
from ...geomlib.errors import GearwrightError, Notice
from ...geomlib.machine.assembly import Assembly
from ..contact.exporting import copy_simulation, pushed_objects
from ..formats import PAGE
from . import storage
from .blend_files import cause_of
from .endings import check_whole
from .glb import write_glb
from .keyed_speed import follow_speed

_WHOLE = {"html": PAGE, "glb": "assembly.glb", "blend": "assembly.blend"}


def write_page(assembly: Assembly, findings: dict[str, Any], folder: Path) -> None:
    (folder / PAGE).write_bytes(html_page(assembly, report(assembly), findings).encode())


def write_files(root: Any, assembly: Assembly, formats: Sequence[str], folder: Path) -> list[Notice]:
    """Write all but the page, and return the warnings about parts that a format passed over."""
    if assembly.frame_refusal:
        raise GearwrightError(assembly.frame_refusal)
    notices = write_parts(assembly, formats, folder)
    if "glb" in formats:
        write_glb(root, _members(root), folder.resolve() / _WHOLE["glb"])
    if "blend" in formats:
        _write_blend(root, folder.resolve() / _WHOLE["blend"])
    return notices


def _members(root: Any) -> list[Any]:
    scene: Any = bpy.context.scene
    parts = storage.objects_of(root, scene.objects)
    members = list(dict.fromkeys([root, *root.children_recursive, *parts]))
    return members + pushed_objects(scene, members)


def _write_blend(root: Any, path: Path) -> None:
    """Write a scene that holds only the assembly."""
    follow_speed(root)
    source: Any = bpy.context.scene
    scene: Any = bpy.data.scenes.new(root.name)
    try:
        for name in ("system", "scale_length", "length_unit"):
            setattr(scene.unit_settings, name, getattr(source.unit_settings, name))
        scene.frame_start, scene.frame_end, scene.render.fps = source.frame_start, source.frame_end, source.render.fps
        scene.render.fps_base = source.render.fps_base
        for member in _members(root):
            scene.collection.objects.link(member)
        scene.view_layers[0].update()
        copy_simulation(source, bpy.context.view_layer, scene)
        bpy.data.libraries.write(str(path), {scene}, compress=True)
    except (RuntimeError, SystemError) as error:
        raise OSError(cause_of(error)) from None
    finally:
        bpy.data.scenes.remove(scene)
    check_whole(path)


def file_names(assembly: Assembly, formats: Collection[str]) -> list[str]:
    """Return the files that an export may write."""
    return [*part_file_names(assembly, formats), *(name for kind, name in _WHOLE.items() if kind in formats)]
