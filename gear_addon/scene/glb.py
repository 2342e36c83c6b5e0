"""An assembly as glTF. Blender's exporter writes the meshes; the motion is written here.

That exporter keys whole frames only, which turns a fast gear the wrong way, and it rounds the frame rate.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...geomlib.arrays import Floats
from ...geomlib.documents.gltf import Glb
from ...geomlib.errors import GearwrightError
from ..contact.shelf import simulated_times
from . import storage
from .blend_files import cause_of
from .keyframes import animation_pace
from .materials import is_untouched
from .sampling import enabled, sample
from .studio import LOOKS

_Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


def write_glb(root: Any, members: Sequence[Any], path: Path) -> None:
    scene: Any = bpy.context.scene
    slots = [slot.material for member in members for slot in member.material_slots if slot.material]
    plain = set(filter(is_untouched, slots))
    with enabled(scene, members) as collection:
        times, _, worlds = sample(
            scene,
            root,
            lambda: [np.array(member.matrix_world, np.float64) for member in members],
            further=(simulated_times(scene.objects) / animation_pace(scene)).tolist(),
        )
        _export(scene, collection, path, bool(set(slots) - plain))
    glb, names = Glb(path.read_bytes()), [member.name for member in members]
    poses = dict(zip(names, (_Y_UP @ worlds @ _Y_UP.T).swapaxes(0, 1), strict=True))
    tracks = {
        node: _track(np.linalg.pinv(poses[parent]) @ poses[name] if parent else poses[name])
        for node, name, parent in glb.tree(names)
    }
    glb.stretch_time(scene.render.fps_base)
    glb.animate(scene.name, (times - times[0]) * scene.render.fps_base / scene.render.fps, tracks)
    glb.scale("Metres", storage.millimetres_per_unit(scene) / 1000)
    # Metal is black in a viewer that has nothing for it to reflect.
    metallic, roughness, colours = LOOKS["plastic"]
    glb.dress(colours, metallic, roughness, [material.name for material in plain])
    path.write_bytes(glb.content())


def _track(matrices: Floats) -> Floats:
    rows = (Matrix(matrix).decompose() for matrix in matrices.tolist())
    return np.array([(*place, turn.x, turn.y, turn.z, turn.w, *size) for place, turn, size in rows])


def _export(scene: Any, collection: Any, path: Path, materials: bool) -> None:
    """The exporter's own animation is needed only for what deforms. Without materials, a gear stays one surface."""
    operators: Any = bpy.ops.export_scene
    if "gltf" not in dir(operators):
        raise GearwrightError("glb needs Blender's glTF 2.0 add-on. Enable it in the preferences.")
    deforms = any(
        target.type == "ARMATURE" or getattr(target.data, "shape_keys", None) for target in collection.objects
    )
    base, end = scene.render.fps_base, scene.frame_end
    try:
        scene.render.fps_base, scene.frame_end = 1.0, end + 1
        operators.gltf(
            filepath=str(path),
            export_format="GLB",
            collection=collection.name,
            use_active_scene=True,
            export_apply=True,
            export_materials="EXPORT" if materials else "NONE",
            export_animations=deforms,
            export_animation_mode="SCENE",
            export_anim_scene_split_object=False,
            export_bake_animation=True,
            export_anim_slide_to_zero=True,
        )
    except RuntimeError as error:
        raise OSError(cause_of(error)) from None
    finally:
        scene.render.fps_base, scene.frame_end = base, end
