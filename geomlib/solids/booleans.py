"""Meshes with features, by manifold3d. It is loaded only when a part has any."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from ..arrays import Complexes, Floats, Ints
from ..curves.arcs import Arcs
from ..curves.inset import inset
from ..errors import GearwrightError
from .contours import Contour, circle, polygon_of
from .features import Feature, Revolution, matrix_of
from .slivers import thinnest, welded
from .solid import Builder, Solid

# The share of the tolerance within which slivers along a cut are closed up.
_SLIVER = 1 / 32
# As a share of a part's size, the height under which single precision could flatten a triangle or turn it over.
_GRAIN = 2.5e-7


def library() -> Any:
    try:
        return import_module("manifold3d")
    except ImportError as error:
        raise GearwrightError(
            f"it needs the Python package manifold3d, which cannot be loaded here ({error}). Remove Gearwright "
            "and install it again, in a Blender from blender.org."
        ) from None


def flat_points(points: Complexes) -> Floats:
    return np.column_stack([points.real, points.imag])


def region_within(loop: Arcs, sag: float) -> Any:
    """Return what a counter-clockwise loop goes round, as a CrossSection."""
    return library().CrossSection([flat_points(loop.sampled(sag))])


def feature_solid(feature: Feature, tolerance: float, growth: float = 0.0) -> Solid:
    """Return a feature's own mesh. A fitted prism's sides all lie `growth` outside its true ones, if there is any."""
    builder = Builder()
    if isinstance(feature, Revolution):
        ring = circle(max(point.real for point in feature.meridian), tolerance / 2)
        turns = ring.points / abs(ring.points)
        loops = [builder.loop(turns * point.real, point.imag) for point in feature.meridian]
        for one, other in zip(loops, [*loops[1:], loops[0]], strict=True):
            builder.wall([one, other], ring.corners)
    else:
        contour = polygon_of(feature.outline, tolerance / 2)
        if growth and feature.fitted:
            contour = Contour(inset(contour.points, -growth - tolerance / 2, contour.corners), contour.corners)
        loops = builder.loops(np.stack([contour.points] * 2), np.array([feature.low, feature.high]))
        builder.wall(loops, contour.corners)
        triangles = np.asarray(library().triangulate([flat_points(contour.points)]))
        patch = builder.FLAT if feature.is_upright else builder.patches(np.zeros(1, np.int64), 1)
        for loop, downward in zip(loops, (True, False), strict=True):
            builder.faces(loop.indices[triangles], patch, downward)
    return builder.solid().placed(matrix_of(feature.place))


def as_manifold(solid: Solid, patches: Ints | None = None) -> Any:
    manifold3d, triangles = library(), solid.triangulated().astype(np.uint64)
    faces = None if patches is None else patches.astype(np.uint64)
    return manifold3d.Manifold(manifold3d.Mesh64(np.ascontiguousarray(solid.vertices), triangles, face_id=faces))


def combined(added: Sequence[Solid], removed: Sequence[Solid], tolerance: float) -> Solid:
    """Return the union of some solids less the others. Each face keeps its patch."""
    manifold3d, solids = library(), [*added, *removed]
    starts = np.cumsum([0, *(int(solid.patches.max()) for solid in solids)])
    bodies = [
        as_manifold(solid, np.where(solid.triangle_patches, solid.triangle_patches + start, Builder.FLAT))
        for solid, start in zip(solids, starts, strict=False)
    ]
    whole = manifold3d.Manifold.batch_boolean(bodies[: len(added)], manifold3d.OpType.Add)
    whole = manifold3d.Manifold.batch_boolean([whole, *bodies[len(added) :]], manifold3d.OpType.Subtract)
    of_teeth = np.concatenate([solid.of_teeth + start for solid, start in zip(solids, starts, strict=False)])
    grain = _GRAIN * max(map(abs, whole.bounding_box()))
    if thinnest(solid := _as_solid(whole, of_teeth)) < grain:
        solid = welded(_as_solid(whole.simplify(max(_SLIVER * tolerance, grain)), of_teeth), grain)
    return solid


def _as_solid(body: Any, of_teeth: Ints) -> Solid:
    mesh = body.to_mesh64()
    faces, patches = np.array(mesh.tri_verts, np.int32), np.array(mesh.face_id, np.int32)
    return Solid(np.array(mesh.vert_properties[:, :3]), faces, np.empty((0, 4), np.int32), patches, of_teeth)


def with_features(blanks: Iterable[Solid], features: Sequence[Feature], tolerance: float, growth: float = 0.0) -> Solid:
    """All that is added comes before all that is removed."""
    added, removed = (
        [feature_solid(feature, tolerance, growth) for feature in features if feature.adds == adds]
        for adds in (True, False)
    )
    added = [*blanks, *added]
    return combined(added, removed, tolerance) if removed or len(added) > 1 else added[0]


def with_stepped_end(solid: Solid, side: int, step: float, height: float, tolerance: float) -> Solid:
    """Return a solid whose last `height` on one side, −1 for −Z or +1, keeps `step` inside its outline there."""
    manifold3d, heights = library(), solid.vertices[:, 2]
    end, height = heights.max() if side > 0 else heights.min(), min(height, float(np.ptp(heights)) / 4)
    section = as_manifold(solid).slice(end - side * height / 2)
    kept = section.offset(-step, manifold3d.JoinType.Miter).simplify(tolerance / 4)
    if kept.is_empty():
        raise GearwrightError("nothing would be left of its first layer. Use less.")
    left, front, right, back = section.bounds()
    margin = 2 * height + 1
    sheet = manifold3d.CrossSection.square((right - left + 2 * margin, back - front + 2 * margin)).translate(
        (left - margin, front - margin)
    )
    tool = _as_solid((sheet - kept).extrude(2 * height).translate((0, 0, end - height)), np.empty(0, np.int64))
    return combined([solid], [replace(tool, patches=np.ones(len(tool.triangles), np.int32))], tolerance)
