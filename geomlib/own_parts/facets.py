"""A mesh as flat facets and the edges between them. An STL, whose triangles share no vertices, gives the same."""

from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from ..arrays import Floats, Ints, arange

# As a share of the mesh's size: vertices that are so close are one, and a file may have rounded them by so much.
_WELD, _NOISE = 1e-6, 4e-6
# In radians: triangles that bend by less are one facet.
_FLAT = 0.003


@dataclass(frozen=True, eq=False, kw_only=True)
class Facets:
    vertices: Floats
    triangles: Ints
    # The facet of each triangle. It is the number of the first triangle in it.
    labels: Ints
    # Of each facet, under that number.
    normals: Floats
    # The vertices (n, 2) of the edges that bound facets, the facets (n, 2) beside each, and the angle between those.
    # An open edge has its one facet twice, and an angle of π.
    edges: Ints
    sides: Ints
    bends: Floats

    @classmethod
    def of(cls, vertices: Floats, triangles: Ints) -> "Facets":
        size = float(norm(np.ptp(vertices, axis=0))) or 1.0
        triangles = _welded(vertices, _WELD * size)[triangles]
        triangles = triangles[(triangles != triangles[:, [1, 2, 0]]).all(axis=1)]
        corners = vertices[triangles]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        edges, beside, is_open = _edges(triangles, len(vertices))
        noise = _NOISE * max(size, float(abs(vertices).max()))
        leaders = _leaders(corners, areas, beside[~is_open], noise)
        bends = np.where(is_open, np.pi, _angles(_units(areas[leaders])[beside]))
        labels = components(len(triangles), beside[bends < _FLAT])
        # Large triangles tell a facet's normal best.
        sums = np.zeros_like(areas)
        np.add.at(sums, labels, areas * np.sign((areas * areas[leaders[labels]]).sum(axis=1, keepdims=True)))
        is_bound = bends >= _FLAT
        return cls(
            vertices=vertices,
            triangles=triangles,
            labels=labels,
            normals=_units(sums),
            edges=edges[is_bound],
            sides=labels[beside[is_bound]],
            bends=bends[is_bound],
        )

    def hit(self, origin: Floats, way: Floats) -> tuple[float, int]:
        """Return how far a ray goes until it meets the mesh, and the facet there. It is infinite for a miss."""
        first, second, third = self.vertices[self.triangles.T]
        one, other, start = second - first, third - first, origin - first
        across, up = np.cross(way, other), np.cross(start, one)
        with np.errstate(divide="ignore", invalid="ignore"):
            u, v, distances = np.array([(start * across).sum(1), up @ way, (other * up).sum(1)]) / (one * across).sum(1)
            distances = np.where((u >= 0) & (v >= 0) & (u + v <= 1) & (distances > 0), distances, np.inf)
        return (float(distances.min()), int(self.labels[distances.argmin()])) if len(distances) else (np.inf, 0)


def _units(vectors: Floats) -> Floats:
    return vectors / np.maximum(norm(vectors, axis=1, keepdims=True), 1e-300)


def _angles(normals: Floats) -> Floats:
    """Return the angle between each two (n, 2, 3), whichever way they point. Some exporters turn triangles inward."""
    return np.arccos(abs((normals[:, 0] * normals[:, 1]).sum(axis=1)).clip(0, 1))


def _leaders(corners: Floats, areas: Floats, neighbours: Ints, noise: float) -> Ints:
    """Return for each triangle the one whose normal it takes.

    Rounding tilts a sliver, which would cut its facet in two. So it follows a wider neighbour whose plane it lies in.
    """
    widths = norm(areas, axis=1) / norm(corners - corners[:, [1, 2, 0]], axis=2).max(axis=1, initial=1e-300)
    own, other = np.concatenate([neighbours, neighbours[:, ::-1]]).T
    misses = abs(np.einsum("nij,nj->ni", corners[own] - corners[other, :1], _units(areas)[other])).max(axis=1)
    can_follow = (widths[own] * _FLAT < noise) & (widths[own] < widths[other]) & (misses < noise)
    # Of several, the last that is written counts.
    order = np.flatnonzero(can_follow)[np.argsort(-misses[can_follow])]
    leaders = arange(len(corners))
    leaders[own[order]] = other[order]
    while (leaders[leaders] != leaders).any():
        leaders = leaders[leaders]
    return leaders


def components(count: int, pairs: Ints) -> Ints:
    """Return for each of so many items the lowest that the pairs connect it to."""
    labels = arange(count)
    while len(pairs := pairs[labels[pairs[:, 0]] != labels[pairs[:, 1]]]):
        ends = labels[pairs]
        np.minimum.at(labels, ends.max(axis=1), ends.min(axis=1))
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels


def _welded(vertices: Floats, gap: float) -> Ints:
    """Return the first vertex in the place of each. A second grid joins those that a line of the first one parts."""
    pairs = []
    for shift in (0.0, 0.5):
        cells = np.floor(vertices / gap + shift).astype(np.int64)
        order = np.lexsort(cells.T)
        is_same = (np.diff(cells[order], axis=0) == 0).all(axis=1)
        pairs.append(np.column_stack([order[:-1], order[1:]])[is_same])
    return components(len(vertices), np.concatenate(pairs))


def _edges(triangles: Ints, count: int) -> tuple[Ints, Ints, np.ndarray]:
    """Return each edge once, the first and the last triangle at it, and whether those are not exactly two."""
    ends = np.sort(np.stack([triangles, triangles[:, [1, 2, 0]]], axis=2).reshape(-1, 2), axis=1)
    codes = ends[:, 0] * count + ends[:, 1]
    order = np.argsort(codes, kind="stable")
    _, firsts, uses = np.unique(codes[order], return_index=True, return_counts=True)
    return ends[order[firsts]], order[np.column_stack([firsts, firsts + uses - 1])] // 3, uses != 2
