"""Signed distance to any simple polygon, within a band along its outline.

The band is cut into square cells. Each knows the distance at its centre, and the few edges that can be the
nearest to a point in it.
"""

from math import ceil, sqrt

import numpy as np

from ..arrays import Complexes, Floats, Ints, arange, numbered

_CELLS_IN_REACH = 2.5
_MOST_CELLS_ACROSS = 2000
_EDGE_BITS, _DISTANCE_BITS = 23, 16


class Band:
    """`points` is the counter-clockwise outline, with its long edges divided. Inside is negative."""

    def __init__(self, outline: Complexes, reach: float) -> None:
        size = max(np.ptp(outline.real), np.ptp(outline.imag))
        self.reach, self._cell = reach, max(reach / _CELLS_IN_REACH, float(size) / _MOST_CELLS_ACROSS)
        self.error = self._cell / sqrt(2)
        sides = np.roll(outline, -1) - outline
        pieces = np.ceil(abs(sides) / self._cell).astype(np.int64)
        owners, numbers = numbered(pieces)
        self.edges = sides[owners] / pieces[owners]
        self.points = outline[owners] + numbers * self.edges
        self._inverses = 1 / self.edges
        normals = -1j * self.edges / abs(self.edges)
        self._outward = np.stack([np.roll(normals, 1) + normals, normals, normals + np.roll(normals, -1)], axis=1)
        self._index()

    def _index(self) -> None:
        cell, width = self._cell, self.reach + self.error
        radius = (width + self.error) / cell + 0.5
        span = arange(-ceil(radius), ceil(radius) + 1)
        stencil = (span[:, None] + 1j * span).ravel()
        stencil = stencil[abs(stencil) <= radius]
        border = (ceil(radius) + 2) * cell * (1 + 1j)
        self._origin = complex(self.points.real.min(), self.points.imag.min()) - border
        far = (complex(self.points.real.max(), self.points.imag.max()) + border - self._origin) / cell
        self._shape = int(far.real) + 1, int(far.imag) + 1

        homes = self._cells(self.points + self.edges / 2)
        lengths, grain = abs(self.edges), width / (1 << _DISTANCE_BITS)
        back = lengths * self._inverses / grain
        middles = (self._centres(homes) - self.points - self.edges / 2) * back
        steps = np.array([stencil.real * cell, stencil.imag * cell, np.ones(len(stencil))], np.float32)
        along = np.stack([back.real, -back.imag, middles.real], axis=1).astype(np.float32) @ steps
        across = np.stack([back.imag, back.real, middles.imag], axis=1).astype(np.float32) @ steps
        along = np.maximum(abs(along) - (lengths / (2 * grain)).astype(np.float32)[:, None], 0)
        grains = np.sqrt(along * along + across * across)
        # One sort puts each cell's edges together, nearest first.
        shift = _DISTANCE_BITS + _EDGE_BITS
        keys = grains.astype(np.int64) << _EDGE_BITS
        keys += ((homes << shift) + arange(len(homes)))[:, None]
        keys += (stencil.real * self._shape[1] + stencil.imag).astype(np.int64) * (1 << shift)
        keys = np.sort(keys[grains < (1 << _DISTANCE_BITS)])
        edge, ranks = keys & ((1 << _EDGE_BITS) - 1), keys >> _EDGE_BITS
        cells = ranks >> _DISTANCE_BITS
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        cells, nearest = cells[starts], ranks[starts]
        slack = int(2 * self.error / width * (1 << _DISTANCE_BITS)) + 2
        ends = ranks.searchsorted(np.minimum(nearest + slack, (cells + 1) << _DISTANCE_BITS))

        # Slot 0 stands for every cell outside the band.
        self._slots = np.zeros(self._shape[0] * self._shape[1], np.int32)
        self._slots[cells] = arange(1, len(cells) + 1)
        self._members, self._starts, self._counts = edge, np.append(0, starts), np.append(1, ends - starts)
        self._estimates = np.append(np.inf, self._to_edges(self._centres(cells), edge[starts])[0])

    def _cells(self, points: Complexes) -> Ints:
        places = (points - self._origin) * (1 / self._cell)
        rows, columns = self._shape
        across = np.minimum(np.maximum(places.real, 0), rows - 1).astype(np.int64)
        return across * columns + np.minimum(np.maximum(places.imag, 0), columns - 1).astype(np.int64)

    def _centres(self, cells: Ints) -> Complexes:
        across, up = np.divmod(cells, self._shape[1])
        return self._origin + (across + 0.5 + 1j * (up + 0.5)) * self._cell

    def _to_edges(self, points: Complexes, edges: Ints) -> tuple[Floats, Complexes]:
        offsets = points - self.points[edges]
        shares = (offsets * self._inverses[edges]).real
        offsets -= np.clip(shares, 0, 1) * self.edges[edges]
        outward = self._outward[edges, (shares > 0).astype(np.int64) + (shares >= 1)]
        return np.copysign(abs(offsets), (offsets * outward.conj()).real), offsets

    def estimate(self, points: Complexes) -> Floats:
        """Return distances to within `error`. A point beyond the reach, on either side, may give ∞."""
        return self._estimates[self._slots[self._cells(points)]]

    def measure(self, points: Complexes) -> tuple[Floats, Complexes, Ints]:
        """Return, for a row of points, the distance, the way from the outline to each, and the nearest edge.

        Beyond the reach the distance is too large, or ∞.
        """
        if not len(points):
            return np.empty(0), points, np.empty(0, np.int64)
        slots = self._slots[self._cells(points)]
        counts = self._counts[slots]
        firsts = np.cumsum(counts) - counts
        edges = self._members[np.repeat(self._starts[slots] - firsts, counts) + arange(firsts[-1] + counts[-1])]
        offsets = np.repeat(points, counts) - self.points[edges]
        offsets -= np.clip((offsets * self._inverses[edges]).real, 0, 1) * self.edges[edges]
        # Positive floats sort as their bits do, so the edge's number can ride in the lowest.
        squares = (offsets.real**2 + offsets.imag**2).view(np.int64) & -(1 << _EDGE_BITS)
        nearest = np.minimum.reduceat(squares + edges, firsts) & ((1 << _EDGE_BITS) - 1)
        distances, offsets = self._to_edges(points, nearest)
        return np.where(slots > 0, distances, np.inf), offsets, nearest
