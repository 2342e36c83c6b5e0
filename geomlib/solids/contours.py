"""Circles and bores."""

from cmath import rect
from dataclasses import dataclass
from math import acos, asin, ceil, hypot, pi, sqrt, tan
from typing import Any

import numpy as np

from ..arrays import Bools, Complexes, arange, numbered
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


def polygon_of(loop: Arcs, sag: float) -> Contour:
    """Return a loop's points. Each arc has an even number of chords, and so a point at its middle."""
    radii = abs(loop.chords) / np.maximum(2 * abs(np.sin(loop.sweeps / 2)), 1e-12)
    halves = np.ceil(abs(loop.sweeps) / 2 * np.maximum(np.sqrt(radii / (8 * sag)), 2))
    counts = np.where(abs(loop.sweeps) > 1e-9, 2 * halves, 1).astype(np.int64)
    arcs, steps = numbered(counts)
    return Contour(loop.at(arcs + steps / counts[arcs]), (steps == 0) & (abs(loop.corners) > 1e-6)[arcs])


_FLATS = {"d": 1, "double_d": 2, "square": 4, "hex": 6}


@dataclass(frozen=True)
class Bore:
    """A hole on the axis, `radius` over any corners. Its keyways, or else its `shape`, start at `key_angle`.

    Keyways, if they have a width, are spaced evenly and `key_depth` deep.
    """

    radius: float
    key_width: float = 0.0
    key_depth: float = 0.0
    key_count: int = 1
    key_angle: float = 0.0
    shape: str = "round"
    across_flats: float = 0.0
    spline_teeth: int = 0

    @property
    def is_round(self) -> bool:
        return self.shape == "round" and not self.key_width

    @property
    def inner_radius(self) -> float:
        """Of the largest round shaft that passes."""
        if self.shape == "round":
            return self.radius
        return (
            self.across_flats - self.radius
            if self.shape == "d"
            else self.across_flats / sqrt(4 - 2 * (self.shape == "cross"))
        )

    @property
    def outer_radius(self) -> float:
        return hypot(self.radius + self.key_depth, self.key_width / 2)

    @property
    def sweep(self) -> float:
        """The angle of the round wall from one keyway to the next."""
        return 2 * (pi / self.key_count - asin(self.key_width / 2 / self.radius))

    def figures(self) -> dict[str, Any]:
        keys = {"keyway": [self.key_width, self.key_depth], "key_count": self.key_count}
        shape = {"bore_shape": self.shape, "across_flats": self.across_flats} if self.shape != "round" else {}
        shape |= {"spline_teeth": self.spline_teeth} if self.spline_teeth else {}
        return {"bore": 2 * self.radius} | (keys if self.key_width else shape)

    def keyed_points(self, steps: int) -> Complexes:
        """Return a row for each keyway: the wall that follows it, in `steps`, and the two corners of the next."""
        pitch, corner = 2 * pi / self.key_count, complex(self.radius + self.key_depth, self.key_width / 2)
        wall = self.radius * np.exp(1j * ((pitch - self.sweep) / 2 + arange(steps + 1) * (self.sweep / steps)))
        row = np.append(wall, np.array([corner.conjugate(), corner]) * np.exp(1j * (pitch % (2 * pi))))
        return np.outer(np.exp(1j * (self.key_angle + pitch * arange(self.key_count))), row)

    def _shaped(self) -> tuple[list[complex], list[float], int]:
        """Return the points and the sweeps of one stretch of a shape, and how many of those go round."""
        radius, inner = self.radius, self.inner_radius
        if self.shape == "spline":
            return [radius + 0j, rect(inner, pi / self.spline_teeth)], [0.0, 0.0], self.spline_teeth
        if self.shape == "cross":
            half = asin(self.across_flats / 2 / radius)
            return [rect(radius, -half), rect(radius, half), rect(inner, pi / 4)], [2 * half, 0.0, 0.0], 4
        count, half = _FLATS[self.shape], acos(inner / radius)
        if (rest := pi / count - half) < 1e-3:
            return [complex(inner, -inner * tan(pi / count))], [0.0], count
        steps = ceil(4 * rest / pi)
        wall = [rect(radius, half + 2 * rest * step / steps) for step in range(steps)]
        return [rect(radius, -half), *wall], [0.0] + [2 * rest / steps] * steps, count

    def arcs(self) -> Arcs:
        if self.shape != "round":
            points, sweeps, count = self._shaped()
            stretch = Arcs(np.array([*points, points[0] * rect(1, 2 * pi / count)]), np.array(sweeps))
            return stretch.around(count).placed(rect(1, self.key_angle))
        if not self.key_width:
            return Arcs.circle(self.radius)
        points, sweeps = self.keyed_points(4).ravel(), np.append(np.full(4, self.sweep / 4), np.zeros(3))
        return Arcs(np.append(points, points[0]), np.tile(sweeps, self.key_count))

    def contour(self, sag: float) -> Contour:
        if not self.key_width:
            return circle(self.radius, sag) if self.is_round else polygon_of(self.arcs(), sag)
        steps = 2 * max(5, ceil(arc_steps(self.radius, self.sweep, sag) / 2))
        corners = np.zeros(steps + 3, bool)
        corners[[0, -3, -2, -1]] = True
        return Contour(self.keyed_points(steps).ravel(), np.tile(corners, self.key_count))


def fastened_bore(diameter: float) -> Bore:
    """Return the D bore of a part that must not slip on its shaft. Its flat is as deep as those of motors."""
    return Bore(
        diameter / 2,
        shape="d",
        across_flats=round(diameter - (min(0.5, diameter / 4) if diameter < 7 else round(diameter / 8)), 4),
    )
