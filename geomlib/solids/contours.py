"""Circles and bores."""

from dataclasses import dataclass
from math import asin, ceil, hypot, pi
from typing import Any

import numpy as np

from ..arrays import Bools, Complexes, arange
from ..curves.arcs import Arcs
from ..curves.sampling import arc_steps


@dataclass(frozen=True, eq=False)
class Contour:
    """A closed plane curve, counter-clockwise, with a flag at each of its true corners."""

    points: Complexes
    corners: Bools


def circle(radius: float, sag: float, centre: complex = 0j) -> Contour:
    """Return a circle with a point on each axis, so that it measures its full diameter along both."""
    count = 4 * max(3, ceil(arc_steps(radius, 2 * pi, sag) / 4))
    return Contour(centre + radius * np.exp(arange(count) * (2j * pi / count)), np.zeros(count, bool))


@dataclass(frozen=True)
class Bore:
    """A hole on the axis. Keyways, if they have a width, are spaced evenly from `key_angle`, `key_depth` deep."""

    radius: float
    key_width: float = 0.0
    key_depth: float = 0.0
    key_count: int = 1
    key_angle: float = 0.0

    @property
    def outer_radius(self) -> float:
        return hypot(self.radius + self.key_depth, self.key_width / 2)

    @property
    def sweep(self) -> float:
        """The angle of the round wall from one keyway to the next."""
        return 2 * (pi / self.key_count - asin(self.key_width / 2 / self.radius))

    def figures(self) -> dict[str, Any]:
        keys = {"keyway": [self.key_width, self.key_depth], "key_count": self.key_count}
        return {"bore": 2 * self.radius} | (keys if self.key_width else {})

    def keyed_points(self, steps: int) -> Complexes:
        """Return a row for each keyway: the wall that follows it, in `steps`, and the two corners of the next."""
        pitch, corner = 2 * pi / self.key_count, complex(self.radius + self.key_depth, self.key_width / 2)
        wall = self.radius * np.exp(1j * ((pitch - self.sweep) / 2 + arange(steps + 1) * (self.sweep / steps)))
        row = np.append(wall, np.array([corner.conjugate(), corner]) * np.exp(1j * (pitch % (2 * pi))))
        return np.outer(np.exp(1j * (self.key_angle + pitch * arange(self.key_count))), row)

    def arcs(self) -> Arcs:
        if not self.key_width:
            return Arcs.circle(self.radius)
        points, sweeps = self.keyed_points(4).ravel(), np.append(np.full(4, self.sweep / 4), np.zeros(3))
        return Arcs(np.append(points, points[0]), np.tile(sweeps, self.key_count))

    def contour(self, sag: float) -> Contour:
        if not self.key_width:
            return circle(self.radius, sag)
        steps = 2 * max(5, ceil(arc_steps(self.radius, self.sweep, sag) / 2))
        corners = np.zeros(steps + 3, bool)
        corners[[0, -3, -2, -1]] = True
        return Contour(self.keyed_points(steps).ravel(), np.tile(corners, self.key_count))
