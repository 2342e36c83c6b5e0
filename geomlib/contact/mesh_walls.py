"""The wall of any part, as its triangles."""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, arange, numbered
from ..collision.meshes.batches import NEXT, TINY, corner_angles, cross, dot, length, pick, unit
from ..collision.meshes.connectivity import Edges
from ..collision.meshes.surface import Surface
from ..collision.meshes.topology import Topology
from ..collision.meshes.triangles import distances_and_exits, nearest_points
from ..collision.meshes.volume import searchable
from ..collision.shape import Shape
from .walls import ContactWall, FacetFilter, Probes

# Sines of the angle between two triangles. Under the first they are one plane, and over the second a corner.
_FLAT, _CORNER = 1e-4, 0.05
# A point is on the surface if it is nearer than this share of the part's size.
_ON = 1e-10
_MOST_PROBES = 100_000


class MeshWall(ContactWall):
    """Overlapping shells count as their union. A surface that is not closed has the same wall on both its sides."""

    def __init__(self, shape: Shape) -> None:
        shells = shape.body.shells
        self.is_closed = shape.body.closed
        if shells.solid and self.is_closed and shells.solid.shell_count == 1:
            mesh = shells.solid
        elif self.is_closed and shape.body.manifold is not None:
            union = shape.body.manifold.to_mesh64()
            mesh = _plain(np.array(union.vert_properties[:, :3]), np.array(union.tri_verts, np.int64))
        else:
            mesh, self.is_closed = _plain(shape.vertices, shape.triangles), False
        mesh = searchable(mesh)
        self._surface = Surface(mesh.vertices, mesh.corners)
        self._low, self._high = shape.volume.low, shape.volume.high
        self._radius = shape.volume.radius
        self.facets = mesh.vertices.T[mesh.corners.T], self._surface.normals.T

    @cached_property
    def _bends(self) -> Floats:
        """The sine (3, m) of the angle at each side of each triangle. It is positive where the edge stands out."""
        surface = self._surface
        corners = pick(surface.vertices, surface.corners)
        own, others = surface.normals[:, None], pick(surface.normals, surface.neighbours)
        sines = dot(cross(np.broadcast_to(own, others.shape), others), unit(corners[:, NEXT] - corners))
        sines = np.where(dot(own, others) < 0, np.where(sines < 0, -1.0, 1.0), sines)
        is_rim = surface.neighbours == arange(surface.count)
        return np.where(is_rim, 1.0, sines if self.is_closed else abs(sines))

    @cached_property
    def _vertex_normals(self) -> Floats:
        """Weighted by angle, they tell inside from outside wherever a vertex is nearest (Bærentzen and Aanæs, 2005)."""
        surface = self._surface
        angles, count = corner_angles(pick(surface.vertices, surface.corners)), surface.vertices.shape[1]
        return np.array(
            [np.bincount(surface.corners.ravel(), (angles * row).ravel(), count) for row in surface.normals], np.float64
        )

    def planes(self, points: Floats, limit: float) -> tuple[Floats, Floats]:
        gaps, normals = np.full((len(points), 2), np.inf), np.zeros((len(points), 2, 3))
        from_box = np.linalg.norm(points - np.clip(points, self._low, self._high), axis=1)
        gaps[:, 0] = np.maximum(np.maximum(from_box, np.hypot(points[:, 0], points[:, 1]) - self._radius), limit)
        if len(near := np.flatnonzero(gaps[:, 0] <= limit)):
            own = np.ascontiguousarray(points[near].T)
            distances, triangles = self._surface.nearest(own, limit=limit)
            found = np.flatnonzero(distances < limit)
            gaps[near[found]], normals[near[found]] = self._planes_at(pick(own, found), triangles[found])
        return gaps, normals

    def _planes_at(self, points: Floats, triangles: Ints) -> tuple[Floats, Floats]:
        surface = self._surface
        frames, facing = surface.frames(triangles), pick(surface.normals, triangles)
        feet, side = nearest_points(frames, points), distances_and_exits(frames, points)[1]
        offsets = points - feet
        distances = length(offsets)
        outward = facing + (side >= 0) * pick(surface.normals, surface.neighbours[side, triangles])
        corner, point = np.nonzero(length(surface.corners_of(triangles) - feet[:, None]) < _ON * self.size)
        outward[:, point] = pick(self._vertex_normals, surface.corners[corner, triangles[point]])
        signs = np.where(self.is_closed & (dot(offsets, outward) < 0), -1.0, 1.0)
        # Behind a hollow edge, the planes of its two triangles say more than the edge itself.
        is_behind = (signs < 0) & (side >= 0) & (self._bends[side, triangles] < -_CORNER)
        is_off = (distances > _ON * self.size) & ~is_behind
        nearest = np.where(is_off, offsets * signs / (distances + TINY), facing)

        # The second plane is that of the nearest triangle beyond a hollow edge.
        neighbours = surface.neighbours[:, triangles]
        heights = dot(points[:, None] - surface.corners_of(triangles), pick(surface.normals, neighbours))
        heights[self._bends[:, triangles] > -_CORNER] = np.inf
        side, point = heights.argmin(axis=0), arange(len(triangles))
        beyond, heights = neighbours[side, point], heights[side, point]
        # Far to the side of a triangle, its plane says nothing.
        heights[surface.distances(beyond, points) > 2 * abs(heights) + _ON * self.size] = np.inf
        heights[heights < np.minimum(signs * distances, 0) - _ON * self.size] = np.inf
        gaps = np.column_stack([dot(offsets, nearest), heights])
        return gaps, np.stack([nearest.T, pick(surface.normals, beyond).T], axis=1)

    def probes(self, spacing: float, is_idle: FacetFilter) -> Probes:
        surface = self._surface
        is_used = ~is_idle(*self.facets)
        edges = Edges(surface.corners)
        sides = np.flatnonzero((self._bends > _FLAT) & (is_used | is_used[surface.neighbours]))
        sides = sides[np.unique(edges.edge[sides], return_index=True)[1]]
        vertices, ends = np.unique(edges.ends(sides), return_inverse=True)
        corners, (tails, heads) = surface.vertices.T[vertices], ends.reshape(2, -1)
        chords = corners[heads] - corners[tails]
        lengths = np.linalg.norm(chords, axis=1)
        pieces = np.ceil(lengths / max(spacing, lengths.sum() / _MOST_PROBES)).astype(np.int64)

        edge, number = numbered(pieces)
        is_inner = number > 0
        between = corners[tails[edge[is_inner]]] + chords[edge[is_inner]] * (number / pieces[edge])[is_inner, None]
        starts = np.where(is_inner, len(corners) + np.cumsum(is_inner, dtype=np.int64) - 1, tails[edge])
        stops = np.where(number == pieces[edge] - 1, heads[edge], np.roll(starts, -1))

        of_vertices, spreads = unit(self._vertex_normals), np.zeros(surface.vertices.shape[1])
        cosines = dot(pick(of_vertices, surface.corners), surface.normals[:, None])
        np.maximum.at(spreads, surface.corners.ravel(), np.arccos(np.clip(cosines, -1, 1)).ravel())
        inner = sides[edge[is_inner]]
        halfway = pick(surface.normals, inner % surface.count) + pick(
            surface.normals, surface.neighbours.ravel()[inner]
        )
        spreads = np.append(spreads[vertices], np.arccos(np.minimum(length(halfway) / 2, 1)))
        return Probes(
            points=np.vstack([corners, between]),
            normals=np.hstack([pick(of_vertices, vertices), unit(halfway.astype(np.float64))]).T,
            spreads=spreads if self.is_closed else np.full(len(spreads), np.pi),
            edges=np.stack([starts, stops]),
        )


def _plain(vertices: Floats, triangles: Ints) -> Topology:
    numbers = arange(len(triangles))
    return Topology(vertices.T, triangles.T, numbers, 0 * numbers, closed=False, oriented=False, manifold=False)
