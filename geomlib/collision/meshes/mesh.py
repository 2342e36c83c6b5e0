"""A rigid triangle mesh, which keeps what has been worked out about it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...transforms import apply
from .cropping import cropped
from .facets import relieved, sags
from .manifolds import manifold_of
from .topology import Shells, Topology, analyse, sound_shell
from .volume import Volume, volume_of

_WORTH_CROPPING = 0.8


class TriangleMesh:
    """Vertices (n, 3) and triangles (m, 3), which nobody may change afterwards. The BVH is built on first use.

    A `sound` mesh is known to be one closed shell that is wound outward, and is not examined.
    """

    def __init__(self, vertices: Floats, triangles: Ints, sound: bool = False) -> None:
        self.vertices: Floats = _rows_of_three(np.asarray(vertices, np.float64), "vertices")
        self.triangles: Ints = _rows_of_three(np.asarray(triangles, np.int64), "triangles")
        self._sound = sound
        self._like: TriangleMesh | None = None
        if len(self.triangles) and not 0 <= self.triangles.min() <= self.triangles.max() < len(self.vertices):
            raise ValueError(f"triangles must refer to vertices 0 to {len(self.vertices) - 1}")
        if not np.isfinite(self.vertices).all() and not np.isfinite(self.vertices[self.triangles]).all():
            raise ValueError("the vertices of triangles must be finite")

    @property
    def closed(self) -> bool:
        """Whether all of the mesh bounds an inside."""
        return self.shells.solid is not None and self.shells.surface is None

    @cached_property
    def shells(self) -> Shells:
        return (sound_shell if self._sound else analyse)(self.vertices, self.triangles)

    @cached_property
    def _parts(self) -> list[Topology]:
        return self.shells.parts

    @cached_property
    def volumes(self) -> list[Volume]:
        """The searchable form of the solid shells and that of the open ones, as far as the mesh has them."""
        like = self._like.volumes[0] if self._like else None
        return [volume for part in self._parts if (volume := volume_of(part, like if part.closed else None))]

    @cached_property
    def manifold(self) -> Any:
        """The solid as a `manifold3d.Manifold`, or None if the mesh has no inside."""
        if not (solid := self.shells.solid):
            return None
        return manifold_of(solid, self.volumes[0].hosts if solid.shell_count > 1 else {})

    @cached_property
    def _sags(self) -> Floats:
        solid = self.shells.solid
        return sags(solid) if solid and not self._sound else np.zeros(0)

    @property
    def greatest_sag(self) -> float:
        """The most that a facet adds to the part. That of a sound mesh is within its tolerance, and counts as none."""
        return float(self._sags.max(initial=0.0))

    @property
    def sagging_facets(self) -> tuple[Floats, Floats]:
        """The corners (n, 3, 3) of the facets that add anything, and how much each adds."""
        solid, chosen = self.shells.solid, np.flatnonzero(self._sags)
        return solid.vertices.T[solid.corners.T[chosen]] if solid else np.zeros((0, 3, 3)), self._sags[chosen]

    @cached_property
    def relieved(self) -> "TriangleMesh":
        """The mesh without what its facets add."""
        solid = self.shells.solid
        if not (solid and self.greatest_sag):
            return self
        moved, faces = relieved(solid, self._sags)
        mesh = _of_parts([part for part in (moved, faces, self.shells.surface) if part])
        mesh.shells, mesh._like = Shells(moved, faces or self.shells.surface, None), self
        return mesh

    def moved(self, pose: Floats) -> "TriangleMesh":
        """Return the mesh in another frame, with what is known of its shells."""
        mesh = TriangleMesh(apply(pose, self.vertices), self.triangles)
        solid, surface = (
            part and replace(part, vertices=np.ascontiguousarray(apply(pose, part.vertices.T).T))
            for part in (self.shells.solid, self.shells.surface)
        )
        mesh.shells = Shells(solid, surface, None)
        return mesh

    @property
    def croppable(self) -> bool:
        solid = self.shells.solid
        return bool(solid and len(self._parts) == 1 and solid.manifold and solid.oriented and solid.shell_count == 1)

    def crop(self, low: Floats, high: Floats, margin: float) -> "TriangleMesh | None":
        """Return a mesh that gives the same gaps and depths, up to `margin`, to all that meets this one in a box."""
        assert self.shells.solid
        if not (part := cropped(self.shells.solid, low, high, margin)):
            return None
        mesh = _of_parts([part])
        mesh.shells = Shells(part, None, None)
        return mesh

    def near(self, low: Floats, high: Floats, margin: float) -> "TriangleMesh":
        """Return the `crop` if that saves much, and otherwise the mesh itself."""
        part = self.crop(low, high, margin) if self.croppable else None
        return part if part and len(part.triangles) < _WORTH_CROPPING * len(self.triangles) else self

    def contains(self, point: Floats) -> bool:
        """One point is not worth the trees of the whole mesh."""
        room = 1e-6 * (1 + abs(point))
        part = self.crop(point - room, point + room, 0.0) if self.croppable else self
        return bool(part and any(volume.contains(point[:, None])[0] for volume in part.volumes))

    def forget_trees(self) -> None:
        """Free their memory. They are built again when they are needed."""
        for name in ("volumes", "relieved", "manifold"):
            vars(self).pop(name, None)


def _of_parts(parts: list[Topology]) -> TriangleMesh:
    starts = np.cumsum([0, *(part.vertices.shape[1] for part in parts)])
    corners = [part.corners + start for part, start in zip(parts, starts, strict=False)]
    mesh = TriangleMesh(np.hstack([part.vertices for part in parts]).T, np.hstack(corners).T)
    mesh._parts = parts
    return mesh


def _rows_of_three(array: np.ndarray, name: str) -> np.ndarray:
    if array.size and (array.ndim != 2 or array.shape[1] != 3):
        raise ValueError(f"{name} must have the shape (n, 3), not {array.shape}")
    return array.reshape(-1, 3)
