"""The parts as they are in the scene, with edits by hand, modifiers and scale, beside what their design gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from mathutils import Matrix

from ...geomlib.bodies.body import Body
from ...geomlib.design_files.names import free_name, usable_name
from ...geomlib.machine.assembly import Assembly
from ...geomlib.solids.solid import Solid
from ..own_parts.marks import own_objects
from ..own_parts.presenting import joined_mesh, with_faces
from . import storage
from .meshes import corner_vertices, read_corners, read_triangles, read_vertices
from .sampling import enabled


@dataclass(frozen=True, eq=False)
class SceneParts:
    """`solids` are in millimetres, each in its own frame, by the name of its file. `changes` say how parts differ."""

    solids: dict[str, Solid]
    changes: dict[str, str]


def scene_parts(context: Any, root: Any, assembly: Assembly) -> SceneParts:
    """The copies of a planet have one file, unless they differ from each other."""
    objects, unit = storage.parts_of(root, context.scene.objects), storage.millimetres_per_unit(context.scene)
    solids, changes = dict[str, Solid](), dict[str, str]()
    with enabled(context.scene, list(objects.values())):
        depsgraph = context.evaluated_depsgraph_get()
        for name, part in assembly.components.items():
            if name not in objects:
                changes[name] = "deleted"
                continue
            solid, change = _read(objects[name].evaluated_get(depsgraph), part.body, storage.stored_scale(root), unit)
            changes |= {name: change} if change else {}
            first = solids.setdefault(part.body_name, solid)
            if not (_is_near(first.vertices, solid.vertices, part.body) and _has_faces(first, corner_vertices(solid))):
                solids[name] = solid
    return SceneParts(solids, changes)


def own_part_solids(context: Any, root: Any, taken: Iterable[str]) -> dict[str, Solid]:
    """Return the user's objects on an assembly by the names of their files, each about its own origin, in mm."""
    objects, unit = with_faces(own_objects(root)), storage.millimetres_per_unit(context.scene)
    solids = dict[str, Solid]()
    with enabled(context.scene, objects):
        for target in objects:
            place, turn, _ = target.matrix_world.decompose()
            frame = np.array(Matrix.LocRotScale(place, turn, None), np.float64)
            from_world = np.diag([unit, unit, unit, 1.0]) @ np.linalg.inv(frame)
            vertices, triangles = joined_mesh(context.evaluated_depsgraph_get(), [target], from_world)
            if len(triangles):
                solids[free_name(usable_name(target.name), [*taken, *solids])] = _flat_solid(vertices, triangles)
    return solids


def _flat_solid(vertices: np.ndarray, triangles: np.ndarray) -> Solid:
    # In an OBJ, patch -1 is shaded flat.
    patches = np.full(len(triangles), -1, np.int32)
    return Solid(vertices, triangles.astype(np.int32), np.empty((0, 4), np.int32), patches)


def _is_near(one: np.ndarray, other: np.ndarray, body: Body) -> bool:
    return one.shape == other.shape and abs(one - other).max(initial=0.0) <= body.tolerance / 8


def _has_faces(solid: Solid, corners: np.ndarray) -> bool:
    return np.array_equal(corner_vertices(solid), corners)


def _read(evaluated: Any, body: Body, scale: float, unit: float) -> tuple[Solid, str]:
    mesh = evaluated.to_mesh()
    try:
        vertices, corners, triangles = read_vertices(mesh) / np.float64(scale), read_corners(mesh), read_triangles(mesh)
    finally:
        evaluated.to_mesh_clear()
    sizes = np.array(evaluated.matrix_world.to_scale(), np.float64) * scale * unit
    # A painted gear has more rows of faces on the same surface.
    generated = (body.solid(fine) for fine in (False, True))
    edited = not any(_is_near(solid.vertices, vertices, body) and _has_faces(solid, corners) for solid in generated)
    scaled = not np.allclose(sizes, 1, rtol=0, atol=1e-5)
    if not (edited or scaled):
        return body.solid(), ""
    solid = _flat_solid(vertices * sizes, triangles[:, ::-1] if sizes.prod() < 0 else triangles)
    how = "modifiers" if evaluated.original.modifiers else "edited"
    return solid, " and ".join(([how] if edited else []) + (["scaled"] if scaled else []))
