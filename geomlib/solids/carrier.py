"""A planet carrier: a plate with an arm for each planet, and pins that hang from it."""

from cmath import phase
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import asin, hypot, pi, sin, tau

import numpy as np

from ..arrays import arange
from ..curves.sampling import arc_steps
from .contours import Bore, Contour, circle
from .flats import add_flat
from .solid import Builder, Solid

# In radians. An arm's side that turns by less, as it does past planets in one line, is made straight.
_LEAST_TURN = 1e-3


@dataclass(frozen=True)
class Pin:
    """It hangs down to z = `end`."""

    centre: complex
    radius: float
    end: float


@dataclass(frozen=True)
class Arm:
    """The arcs of its `tip`, and the hub's after it, of radius `foot` from `start` to `end`. All turn by `turn`."""

    turn: complex
    tip: Sequence[tuple[complex, float, float]]
    foot: float
    start: float
    end: float


@dataclass(frozen=True)
class Plate:
    """A hub with an arm for each set of planets, from z = `low` to `high`. Arms that would hardly show make it a disc.

    The first arm takes in circles of `arm_radius` round the `axes`. `steps` place all arms, in shares of an even
    spacing, and so are 0, 1, 2 and so on for that.
    """

    hub_radius: float
    arm_radius: float
    bore: Bore | None
    low: float
    high: float
    axes: tuple[complex, ...]
    steps: tuple[float, ...]
    pins: tuple[Pin, ...]

    @property
    def bottom(self) -> float:
        return min((pin.end for pin in self.pins), default=self.low)

    @property
    def radius(self) -> float:
        return max(max(map(abs, self.axes)) + self.arm_radius, self.hub_radius)

    def _tip(self) -> list[tuple[complex, float, float]]:
        """Return the arcs round the first arm's end, counter-clockwise: each centre, with its start and its end."""
        hull: list[complex] = [0j]
        for axis in (*sorted(self.axes, key=lambda each: (phase(each / sum(self.axes)), abs(each))), 0j):
            while (
                len(hull) > 1 and axis != hull[-2] and ((hull[-1] - hull[-2]).conjugate() * (axis - hull[-1])).imag <= 0
            ):
                hull.pop()
            hull.append(axis)
        corners = zip(hull, hull[1:], hull[2:], strict=False)
        hull = [0j, *(b for a, b, c in corners if abs(phase((c - b) / (b - a))) > _LEAST_TURN), 0j]
        arcs, angle = [], phase(hull[1]) - pi / 2
        for before, here, after in zip(hull, hull[1:], hull[2:], strict=False):
            arcs.append((here, angle, angle := angle + abs(phase((after - here) / (here - before)))))
        return arcs

    def arms(self, shortest: float) -> Iterator[Arm]:
        """An arm's side starts on the hub, or on its nearest neighbour's side if that lies farther out."""
        tip, half = self._tip() if sum(self.axes) else [], pi / len(self.steps)
        first, last = (tip[0][1] + pi / 2, tip[-1][2] - pi / 2) if tip else (0.0, tau)
        gaps = [2 * half * (after - step) for step, after in pairwise((*self.steps, len(self.steps)))]
        if (narrowest := min(gaps) - (last - first)) <= 0 or last - first > 0.9 * pi:
            return
        foot = max(self.hub_radius, self.arm_radius / sin(min(narrowest / 2, pi / 2)))
        if foot < hypot(min(abs(tip[0][0]), abs(tip[-1][0])), self.arm_radius) - shortest:
            start = asin(self.arm_radius / foot)
            for step, gap in zip(self.steps, gaps, strict=True):
                ends = last + start, first + gap - start
                middle = (first + last + gap) / 2
                yield Arm(
                    complex(np.exp(2j * half * step)),
                    tip,
                    foot,
                    *(ends if (middle - ends[0]) * foot > shortest else (middle, middle)),
                )

    def _outline(self, sag: float) -> Contour:
        points, corners, width = [], [], self.arm_radius
        for arm in self.arms(sag):
            end = np.concatenate(
                [
                    centre
                    + width * np.exp(1j * np.linspace(one, other, 2 * arc_steps(width, (other - one) / 2, sag) + 1))
                    for centre, one, other in arm.tip
                ]
            )
            steps = arc_steps(arm.foot, arm.end - arm.start, sag) if arm.end > arm.start else 0
            points.append(arm.turn * np.append(end, arm.foot * np.exp(1j * np.linspace(arm.start, arm.end, steps + 1))))
            corners.append(np.isin(arange(len(points[-1])), (len(end), len(end) + steps)))
        return Contour(np.concatenate(points), np.concatenate(corners)) if points else circle(self.radius, sag)

    def solid(self, tolerance: float) -> Solid:
        builder, sag, thinnest = Builder(), tolerance / 2, tolerance / 16
        edge = self._outline(sag)
        under, over = (builder.loop(edge.points, z) for z in (self.low, self.high))
        builder.wall([under, over], edge.corners)
        lower_holes, upper_holes = [], []
        if self.bore:
            hole = self.bore.contour(sag)
            lower_holes, upper_holes = ([builder.loop(hole.points, z)] for z in (self.low, self.high))
            builder.wall(lower_holes + upper_holes, hole.corners, reverse=True)
        for pin in self.pins:
            contour = circle(pin.radius, sag, pin.centre)
            end, foot = (builder.loop(contour.points, z) for z in (pin.end, self.low))
            builder.wall([end, foot], contour.corners)
            add_flat(builder, end, [], False, thinnest)
            lower_holes.append(foot)
        add_flat(builder, under, lower_holes, False, thinnest)
        add_flat(builder, over, upper_holes, True, thinnest)
        return builder.solid()
