"""A planet carrier: a plate with an arm for each planet, and pins that hang from it."""

from dataclasses import dataclass
from math import asin, hypot, pi, sin

import numpy as np

from ..arrays import arange
from ..curves.sampling import arc_steps
from .contours import Contour, circle
from .flats import add_flat
from .solid import Builder, Solid


@dataclass(frozen=True)
class Plate:
    """A hub with `count` round-ended arms out to `orbit`, from z = `low` to `high`.

    Each arm has a pin down to `pin_end`, if pins have a radius. Arms are narrower than the hub, and do not meet
    beyond the orbit.
    """

    hub_radius: float
    arm_radius: float
    hole_radius: float
    low: float
    high: float
    orbit: float
    count: int
    pin_radius: float
    pin_end: float

    @property
    def radius(self) -> float:
        return max(self.orbit + self.arm_radius, self.hub_radius)

    def arm_foot(self, shortest: float) -> tuple[float, float] | None:
        """Return the radius and the angle at which an arm's side starts, or None if arms are too short to show."""
        # It starts on the hub, or on its neighbour's side if that lies farther out.
        foot = max(self.hub_radius, self.arm_radius / sin(min(pi / self.count, pi / 2)))
        return (foot, asin(self.arm_radius / foot)) if foot < hypot(self.orbit, self.arm_radius) - shortest else None

    def _outline(self, sag: float) -> Contour:
        half, width = pi / self.count, self.arm_radius
        if not (found := self.arm_foot(sag)):
            return circle(self.radius, sag)
        foot, start = found
        steps = 2 * arc_steps(width, pi / 2, sag)
        end = self.orbit + width * np.exp(1j * np.linspace(-pi / 2, pi / 2, steps + 1))
        between = np.linspace(start, 2 * half - start, arc_steps(foot, 2 * (half - start), sag) + 1)
        hub = foot * np.exp(1j * (between if (half - start) * foot > sag else np.array([half])))
        corners = np.zeros(len(end) + len(hub), bool)
        corners[[len(end), -1]] = True
        turns = np.exp(2j * half * arange(self.count))
        return Contour(np.outer(turns, np.append(end, hub)).ravel(), np.tile(corners, self.count))

    def solid(self, tolerance: float) -> Solid:
        builder, sag, thinnest = Builder(), tolerance / 2, tolerance / 16
        edge = self._outline(sag)
        under, over = (builder.loop(edge.points, z) for z in (self.low, self.high))
        builder.wall([under, over], edge.corners)
        lower_holes, upper_holes = [], []
        if self.hole_radius:
            hole = circle(self.hole_radius, sag)
            lower_holes, upper_holes = ([builder.loop(hole.points, z)] for z in (self.low, self.high))
            builder.wall(lower_holes + upper_holes, hole.corners, reverse=True)
        for number in range(self.count if self.pin_radius else 0):
            pin = circle(self.pin_radius, sag, self.orbit * np.exp(2j * np.pi * number / self.count))
            end, foot = (builder.loop(pin.points, z) for z in (self.pin_end, self.low))
            builder.wall([end, foot], pin.corners)
            add_flat(builder, end, [], False, thinnest)
            lower_holes.append(foot)
        add_flat(builder, under, lower_holes, False, thinnest)
        add_flat(builder, over, upper_holes, True, thinnest)
        return builder.solid()
