"""The wall of a prism, as its plane outline. Heights play no part."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, sqrt

import numpy as np

from ..arrays import Complexes, Floats, Ints, arange, numbered
from ..collision.meshes.batches import TINY, slices
from .walls import ContactWall, FacetFilter, Probes

# In radians: a hollow corner that bends less is taken one edge at a time.
_CORNER = 0.05
# A point is on the outline if it is nearer than this share of the part's size.
_ON = 1e-10
_POINTS_AT_ONCE = 512


class OutlineWall(ContactWall):
    """Each loop has the material on its left. Edge i runs from corner i to corner `_next[i]`."""

    def __init__(self, loops: Sequence[Complexes]) -> None:
        self._tails = np.concatenate(loops)
        starts = np.cumsum([0, *map(len, loops)])
        self._next = np.concatenate([np.roll(arange(*starts[loop : loop + 2]), -1) for loop in range(len(loops))])
        self._previous = np.argsort(self._next)
        chords = self._tails[self._next] - self._tails
        self._lengths = abs(chords)
        ways = chords / (self._lengths + TINY)
        self._backs, self._normals = ways.conj(), -1j * ways
        # Positive at a corner that stands out.
        self._bends = np.angle(ways * self._backs[self._previous])
        self._corner_normals = self._normals * np.exp(-0.5j * self._bends)

        # Runs of edges, each within a circle round one of its corners.
        run = max(ceil(sqrt(len(chords) / 4)), 2)
        firsts = [np.arange(start, end, run, dtype=np.int64) for start, end in pairwise(starts)]
        lasts = np.repeat(starts[1:] - 1, list(map(len, firsts)))
        self._runs = np.minimum(np.concatenate(firsts)[:, None] + arange(run), lasts[:, None])
        self._centres = self._tails[self._runs[:, run // 2]]
        ends = np.hstack([self._tails[self._runs], self._tails[self._next[self._runs]]])
        self._radii = abs(ends - self._centres[:, None]).max(axis=1)
        self._run_tails, self._run_backs = self._tails[self._runs], self._backs[self._runs]
        self._run_lengths = self._lengths[self._runs]
        self.facets = _in_space(np.column_stack([self._tails, self._tails[self._next]])), _in_space(self._normals)

    def _nearest_edges(self, points: Complexes) -> Ints:
        offsets = points[:, None] - self._centres
        distances = np.sqrt(offsets.real**2 + offsets.imag**2)
        point, run = np.nonzero(distances - self._radii <= distances.min(axis=1, keepdims=True))
        offsets = (points[point, None] - self._run_tails[run]) * self._run_backs[run]
        beyond = offsets.real - np.minimum(np.maximum(offsets.real, 0), self._run_lengths[run])
        squares = beyond**2 + offsets.imag**2
        best = np.lexsort((squares.min(axis=1), point))[point.searchsorted(arange(len(points)))]
        return self._runs[run[best], squares[best].argmin(axis=1)]

    def planes(self, points: Floats, limit: float) -> tuple[Floats, Floats]:
        places = points[:, 0] + 1j * points[:, 1]
        edge = np.concatenate([self._nearest_edges(places[part]) for part in slices(len(places), _POINTS_AT_ONCE)])
        offsets = (places - self._tails[edge]) * self._backs[edge]
        along, lengths = offsets.real, self._lengths[edge]
        is_late = along > lengths / 2
        corner = np.where(is_late, self._next[edge], edge)
        from_corner, bends = places - self._tails[corner], self._bends[corner]
        distances, is_hollow = abs(from_corner), bends < -_CORNER

        gaps, normals = np.empty((len(places), 2)), np.empty((len(places), 2), complex)
        gaps[:, 0], normals[:, 0] = -offsets.imag, self._normals[edge]
        # Behind a hollow corner, the planes of its two edges say more than the corner itself.
        is_past_end = ((along < 0) | (along > lengths)) & (distances > _ON * self.size) & ~is_hollow
        if len(past := np.flatnonzero(is_past_end)):
            is_outside = (from_corner[past] * self._corner_normals[corner[past]].conj()).real > 0
            gaps[past, 0] = np.where(is_outside, distances[past], -distances[past])
            normals[past, 0] = from_corner[past] / gaps[past, 0]
        normals[:, 1] = self._normals[np.where(is_late, corner, self._previous[corner])]
        gaps[:, 1] = np.where(is_hollow & (distances < limit), (from_corner * normals[:, 1].conj()).real, np.inf)
        return gaps, _in_space(normals)

    def probes(self, spacing: float, is_idle: FacetFilter) -> Probes:
        is_used = ~is_idle(*self.facets)
        corners = np.flatnonzero((self._bends > 0) & (is_used | is_used[self._previous]))
        # Points along the edges find what crosses them at the start, and a face that meets another of the same width.
        pieces = np.ceil(self._lengths / spacing).astype(np.int64)
        edge, number = numbered(np.where(is_used, np.maximum(pieces - 1, 0), 0))
        between = self._tails[edge] + (self._tails[self._next[edge]] - self._tails[edge]) * (number + 1) / pieces[edge]
        return Probes(
            points=_in_space(np.append(self._tails[corners], between)),
            normals=_in_space(np.append(self._corner_normals[corners], self._normals[edge])),
            spreads=np.append(self._bends[corners] / 2, np.zeros(len(edge))),
            edges=np.empty((2, 0), np.int64),
        )


def _in_space(points: Complexes) -> Floats:
    result = np.zeros((*points.shape, 3))
    result[..., 0], result[..., 1] = points.real, points.imag
    return result
