"""The carrier of a differential: a hoop round the planets, with a pin that points inward for each.

The pins do not meet, so that each planet can be put in at the middle and slid out onto its pin.
"""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, cos, hypot, sin, tan, tau

import numpy as np

from ..arrays import Complexes, Floats, arange
from ..curves.sampling import arc_steps
from ..transforms import apply, spin
from .contours import circle
from .flats import add_flat
from .solid import Builder, Indices, Loop, Solid
from .triangulate import triangulate


@dataclass(frozen=True)
class CrossPin:
    """Its axis leaves Z at the height `apex`, toward `bearing` and rising by `tilt`. It ends `start` from there.

    Without a radius there is only its flat.
    """

    bearing: float
    tilt: float
    apex: float
    start: float
    radius: float

    def ends(self, section: Complexes, flat: float) -> Floats:
        """Return the points (2, n, 3) of a section, across + i · up: at the free end, and on the flat x = `flat`."""
        way, up = np.array([cos(self.tilt), 0, sin(self.tilt)]), np.array([-sin(self.tilt), 0, cos(self.tilt)])
        points = np.outer(section.real, (0, 1, 0)) + np.outer(section.imag, up) + (0, 0, self.apex)
        lengths = np.stack([np.full(len(section), self.start), (flat - points[:, 0]) / way[0]])
        return apply(spin(self.bearing), points + lengths[..., None] * way)


@dataclass(frozen=True)
class Cage:
    """Each pin stands on a flat that lies `inside` from the axis. `pins` follow each other counter-clockwise."""

    inside: float
    wall: float
    pins: tuple[CrossPin, ...]

    @cached_property
    def half_flat(self) -> float:
        return max(pin.radius for pin in self.pins) + self.wall / 2

    @property
    def bore_radius(self) -> float:
        return hypot(self.inside, self.half_flat)

    @property
    def radius(self) -> float:
        return self.bore_radius + self.wall

    def _edge(self, sense: int) -> float:
        feet = ((pin.apex + self.inside * tan(pin.tilt), pin.radius / cos(pin.tilt)) for pin in self.pins)
        return sense * max(sense * middle + half + self.wall for middle, half in feet)

    @property
    def bottom(self) -> float:
        return self._edge(-1)

    @property
    def high(self) -> float:
        return self._edge(1)

    def arcs(self) -> list[tuple[float, float]]:
        """Return the start and the sweep of the round wall after each flat."""
        half, bearings = atan2(self.half_flat, self.inside), [pin.bearing for pin in self.pins]
        gaps = [(after - own) % tau or tau for own, after in zip(bearings, bearings[1:] + bearings[:1], strict=True)]
        return [(bearing + half, gap - 2 * half) for bearing, gap in zip(bearings, gaps, strict=True)]

    def solid(self, tolerance: float) -> Solid:
        builder, sag, heights = Builder(), tolerance / 2, np.array([self.bottom, self.high])
        outside = circle(self.radius, sag)
        rims = builder.loops(np.stack([outside.points] * 2), heights)
        builder.wall(rims, outside.corners)
        walls = [
            self.bore_radius
            * np.exp(1j * np.linspace(start, start + sweep, arc_steps(self.bore_radius, sweep, sag) + 1))
            for start, sweep in self.arcs()
        ]
        lower, upper = builder.loops(np.stack([np.concatenate(walls)] * 2, dtype=np.complex128), heights)
        first = 0
        for pin, wall in zip(self.pins, walls, strict=True):
            run = first + arange(len(wall))
            _add_strip(builder, upper.indices[run], lower.indices[run])
            self._add_flat(
                builder, pin, lower.take(np.array([first - 1, first])), upper.take(np.array([first, first - 1])), sag
            )
            first += len(wall)
        for rim, mouth, upward in zip(rims, (lower, upper), (False, True), strict=True):
            add_flat(builder, rim, [mouth], upward, tolerance / 16)
        return builder.solid()

    def _add_flat(self, builder: Builder, pin: CrossPin, lower: Loop, upper: Loop, sag: float) -> None:
        """Points on it are across + i · height, which runs counter-clockwise as seen from outside the cage."""
        across = self.half_flat * np.array([-1, 1, 1, -1])
        outline = across + 1j * np.repeat([lower.height, upper.height], 2)
        indices, holes = [lower.indices, upper.indices], list[Complexes]()
        if pin.radius:
            section = circle(pin.radius, sag * cos(pin.tilt)).points
            points = pin.ends(section, self.inside)
            end, foot = map(builder.vertices, points)
            _add_strip(builder, np.append(end, end[0]), np.append(foot, foot[0]))
            fan = np.column_stack(
                [np.repeat(builder.vertices(points[:1].mean(axis=1)), len(end)), np.roll(end, -1), end]
            )
            builder.faces(fan, builder.patches(np.zeros(1, np.int64), 1))
            indices.append(foot)
            holes.append(section.real + 1j * points[1, :, 2])
        builder.faces(
            np.concatenate(indices)[triangulate(outline, holes)], builder.patches(np.zeros(1, np.int64), 1), True
        )


def _add_strip(builder: Builder, one: Indices, other: Indices) -> None:
    builder.faces(
        np.column_stack([one[:-1], one[1:], other[1:], other[:-1]]), builder.patches(np.zeros(1, np.int64), 1)
    )
