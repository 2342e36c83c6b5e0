"""The room of a part that moves in a plane along any way, as a link does."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import cos, pi, tau

import numpy as np

from ..arrays import Bools, Complexes, Floats
from ..curves.polygons import distances_to_segments
from ..solids.booleans import library
from ..transforms import apply, inverse
from .swept_volumes import SweptVolume

# In mm: how far the outline may be from the true one, where it is made simpler.
_COARSENESS = 0.05
# In mm: a point that is so far from its box gets only the distance to that, which is never too great.
_NEAR = 25.0
_SIDES = 16
_POINTS_AT_ONCE = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class SweptRegion(SweptVolume):
    """A convex polygon, grown by `radius`, at each moment of a motion. Its `box` holds all of that."""

    # (moments, corners), in the frame of its pose.
    polygons: Complexes
    radius: float

    @cached_property
    def _edges(self) -> tuple[Complexes, Complexes]:
        """The tails and heads round all that the polygon covers, once that has grown by half the radius."""
        sections = library().CrossSection
        ring = self.radius / 2 / cos(pi / _SIDES) * np.exp(1j * np.linspace(0, tau, _SIDES, endpoint=False))
        grown = (self.polygons[..., None] + ring).reshape(len(self.polygons), -1)
        points = np.stack([grown.real, grown.imag], axis=-1)
        steps = [sections.hull_points(np.concatenate(ends)) for ends in pairwise([points[0], *points])]
        region = sections.batch_boolean(steps, library().OpType.Add).simplify(_COARSENESS)
        loops = [np.asarray(loop[:, 0] + 1j * loop[:, 1], np.complex128) for loop in region.to_polygons()]
        return np.concatenate(loops), np.concatenate([np.roll(loop, -1) for loop in loops])

    @cached_property
    def _margin(self) -> float:
        """The other half of the radius, and how far a corner's way bulges between two moments."""
        ways = np.diff(self.polygons, axis=0)
        chords = ways[:-1] + ways[1:]
        sags = abs((ways[:-1] * chords.conj()).imag) / np.maximum(abs(chords), _COARSENESS)
        return self.radius / 2 + _COARSENESS + float(sags.max(initial=0.0)) / 2

    def beside(self, points: Floats) -> Floats:
        to_box = super().beside(points)
        return self._measured(points, to_box, to_box < _NEAR)

    def distances(self, points: Floats) -> Floats:
        along = apply(inverse(self.pose), points)[:, 2]
        beyond = abs(along - along.clip(self.low, self.high))
        to_box = super().beside(points)
        return np.hypot(self._measured(points, to_box, np.hypot(to_box, beyond) < _NEAR / 5), beyond)

    def _measured(self, points: Floats, to_box: Floats, is_near: Bools) -> Floats:
        x, y, _ = apply(inverse(self.pose), points).T
        found, near = to_box.copy(), np.flatnonzero(is_near)
        for start in range(0, len(near), _POINTS_AT_ONCE):
            rows = near[start : start + _POINTS_AT_ONCE]
            found[rows] = np.maximum(self._to_edges(x[rows] + 1j * y[rows]) - self._margin, to_box[rows])
        return found

    def _to_edges(self, places: Complexes) -> Floats:
        """It is 0 within them, where a ray toward +X crosses an odd number."""
        tails, heads = self._edges
        points = places[:, None]
        is_level = (tails.imag > points.imag) != (heads.imag > points.imag)
        is_ahead = (((points - tails) * (heads - tails).conj()).imag > 0) == (heads.imag > tails.imag)
        is_outside = np.count_nonzero(is_level & is_ahead, axis=1) % 2 == 0
        distances = np.zeros(len(places))
        distances[is_outside] = distances_to_segments(points[is_outside], tails, heads).min(axis=1)
        return distances
