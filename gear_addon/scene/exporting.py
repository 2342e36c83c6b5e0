"""An assembly's files, in every format: those of each part, and those of the scene."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

from ...geomlib.assembly import Assembly
from ...geomlib.documents.exports import write_parts
from ...geomlib.documents.page import html_page
from ...geomlib.documents.report import report
from ...geomlib.errors import GearwrightError, Notice
from . import storage
from .blend_files import cause_of
from .endings import check_whole
from .keyframes import frame_kept


def write_files(
    root: Any, assembly: Assembly, formats: Sequence[str], folder: Path, findings: Callable[[], dict[str, Any]]
) -> list[Notice]:
    """Write the files, and return the warnings about parts that a format passed over. `findings` gives the check."""
    notices = write_parts(assembly, formats, folder)
    if "html" in formats:
        (folder / "report.html").write_bytes(html_page(assembly, report(assembly), findings()).encode())
    if "glb" in formats:
        _write_glb(root, folder.resolve() / "assembly.glb")
    if "blend" in formats:
        _write_blend(root, folder.resolve() / "assembly.blend")
    return notices


def _members(root: Any) -> list[Any]:
    scene: Any = bpy.context.scene
    parts = storage.objects_of(root, scene.objects)
    return list(dict.fromkeys([root, *root.children_recursive, *parts]))


def _write_blend(root: Any, path: Path) -> None:
    """Write a scene that holds only the assembly."""
    source: Any = bpy.context.scene
    scene: Any = bpy.data.scenes.new(root.name)
    try:
        for name in ("system", "scale_length", "length_unit"):
            setattr(scene.unit_settings, name, getattr(source.unit_settings, name))
        scene.frame_start, scene.frame_end, scene.render.fps = source.frame_start, source.frame_end, source.render.fps
        for each in _members(root):
            scene.collection.objects.link(each)
        scene.view_layers[0].update()
        bpy.data.libraries.write(str(path), {scene}, compress=True)
    except (RuntimeError, SystemError) as error:
        raise OSError(cause_of(error)) from None
    finally:
        bpy.data.scenes.remove(scene)
    check_whole(path)


def _write_glb(root: Any, path: Path) -> None:
    operators: Any = bpy.ops.export_scene
    if "gltf" not in dir(operators):
        raise GearwrightError("glb needs Blender's glTF 2.0 add-on. Enable it in the preferences.")
    with frame_kept(bpy.context.scene), _in_metres(root) as collection:
        try:
            operators.gltf(
                filepath=str(path),
                export_format="GLB",
                collection=collection.name,
                use_active_scene=True,
                export_apply=True,
                export_animation_mode="SCENE",
                export_anim_scene_split_object=False,
                export_bake_animation=True,
                export_anim_slide_to_zero=True,
            )
        except RuntimeError as error:
            raise OSError(cause_of(error)) from None


@contextmanager
def _in_metres(root: Any) -> Iterator[Any]:
    """Yield a collection of the assembly under a parent that scales it, as glTF takes a unit for a metre."""
    scene: Any = bpy.context.scene
    members = _members(root)
    tops = {each: (each.parent, each.matrix_parent_inverse.copy()) for each in members if each.parent not in members}
    collection, holder = bpy.data.collections.new("Gearwright export"), bpy.data.objects.new("Metres", None)
    # In Blender 4.2 and 4.3 the exporter bakes no driver in a file that has no action.
    action = bpy.data.actions.new("Gearwright export")
    try:
        scene.collection.children.link(collection)
        for each in (holder, *members):
            collection.objects.link(each)
        holder.scale = [storage.millimetres_per_unit(scene) / 1000] * 3
        for each, (parent, inverse) in tops.items():
            each.parent = holder
            each.matrix_parent_inverse = parent.matrix_world @ inverse if parent else Matrix()
        # A loop closes on the frame after its last.
        scene.frame_end += 1
        try:
            yield collection
        finally:
            scene.frame_end -= 1
    finally:
        for each, (parent, inverse) in tops.items():
            each.parent, each.matrix_parent_inverse = parent, inverse
        bpy.data.batch_remove([collection, holder, action])
