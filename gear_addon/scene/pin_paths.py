"""The path of a pin as a curve object. It is the user's from then on, and follows no later edit."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...geomlib.design_files.names import role_name
from ...geomlib.editing.linkage_tools.paths import traced_path
from ...geomlib.errors import GearwrightError
from . import storage
from .linking import home_collections
from .materials import find_material, new_material
from .sites import site_of

# The radius of its wire, as a share of its size.
_WIRE = 0.006
_COLOUR = (1.0, 0.25, 0.02)
_MATERIAL = "Pin path"


def add_path(context: Any, root: Any, name: str) -> Any:
    """Add it as a child of the root. The check passes over it."""
    if not (path := traced_path(storage.stored_assembly(root), name)):
        raise GearwrightError(f"{name} does not move, so it has no path. Select a pin that moves.")
    points = (path.points[:-1] if path.is_closed else path.points) * storage.stored_scale(root)
    curve: Any = bpy.data.curves.new(role_name(name, "path"), "CURVE")
    curve.dimensions, curve.use_fill_caps = "3D", True
    curve.bevel_depth = _WIRE * float(np.linalg.norm(np.ptp(points, axis=0)))
    curve.materials.append(find_material(_MATERIAL) or new_material(_MATERIAL, _COLOUR, metallic=0.0, roughness=0.5))
    spline = curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.column_stack([points, np.ones(len(points))]).astype(np.float32).ravel())
    spline.use_cyclic_u = path.is_closed

    target: Any = bpy.data.objects.new(curve.name, curve)
    target[storage.IGNORE], target.color, target.parent = True, (*_COLOUR, 1.0), root
    for collection in home_collections(root.users_collection or [context.collection], context.scene):
        collection.objects.link(target)
    # The parts may have been moved together, away from their root.
    unit, scale = storage.millimetres_per_unit(context.scene), storage.stored_scale(root)
    world = np.diag([*[1 / unit] * 3, 1]) @ site_of(context.scene, root).pose @ np.diag([*[1 / scale] * 3, 1])
    target.matrix_world = Matrix(world.tolist())
    return target
