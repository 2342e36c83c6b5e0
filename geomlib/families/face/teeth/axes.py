"""The two crossing axes of a face gear and its shaper.

In the gear's frame they cross at the origin, the teeth look toward +Z and the shaper lies over +X. The shaper's
frame has x toward the gear, the same y, and u along its axis. A circle round the gear's axis is named by the
place u and the depth h = x at which it passes under the shaper, so the ends of the teeth have a constant u, and
their tops and roots a constant h.

At a shaft angle of 90° the shaper may lie `aside` by an offset along y. A place is then the circle's own radius.
"""

from dataclasses import dataclass
from math import atan2, cos, sin
from typing import Any

import numpy as np

from ....arrays import Floats


@dataclass(frozen=True)
class Axes:
    """The methods take numbers or arrays."""

    shaft_angle: float
    aside: float = 0.0

    @property
    def frame(self) -> Floats:
        """The shaper's frame in the gear's, as a 4×4 matrix."""
        sine, cosine = sin(self.shaft_angle), cos(self.shaft_angle)
        return np.array([[-cosine, 0, sine, 0], [0, 1, 0, self.aside], [-sine, 0, -cosine, 0], [0, 0, 0, 1]])

    def cone_angle(self, ratio: float) -> float:
        """Return γs, the cone that rolls without slip on a pinion with `ratio` times the gear's teeth."""
        return atan2(sin(self.shaft_angle), 1 / ratio + cos(self.shaft_angle))

    def radius(self, place: Any, depth: Any) -> Any:
        return place * sin(self.shaft_angle) - depth * cos(self.shaft_angle)

    def height(self, place: Any, depth: Any) -> Any:
        return -place * cos(self.shaft_angle) - depth * sin(self.shaft_angle)

    def meridian(self, place: Any, depth: Any) -> Any:
        return self.radius(place, depth) + 1j * self.height(place, depth)

    def point(self, place: Any, depth: Any, azimuth: Any) -> tuple[Any, Any, Any]:
        """Return x, y and u of the point at `azimuth` on a circle."""
        radius = self.radius(place, depth)
        retreat = 2 * radius * np.sin(azimuth / 2) ** 2
        x, u = depth + retreat * cos(self.shaft_angle), place - retreat * sin(self.shaft_angle)
        return x, radius * np.sin(azimuth) - self.aside, u

    def circle(self, x: Any, y: Any, u: Any) -> tuple[Any, Any, Any]:
        """Return the place, depth and azimuth of a point."""
        across, y = self.radius(u, x), y + self.aside
        advance = np.hypot(across, y) - across
        return u + advance * sin(self.shaft_angle), x - advance * cos(self.shaft_angle), np.arctan2(y, across)

    def place_under(self, u: Any) -> Any:
        """Return the place of the circle that passes under a point of the shaper's axis."""
        return np.hypot(u, self.aside) if self.aside else u

    def over(self, place: Any) -> Any:
        """Return the u of the shaper's axis over a circle."""
        return np.sqrt(np.maximum(place**2 - self.aside**2, 0)) if self.aside else place

    def swung(self, place: Any, azimuth: Any) -> Any:
        """Return the azimuth at which a circle has the y that, without an offset, it would have at this one."""
        return np.arcsin(np.clip(np.sin(azimuth) + self.aside / place, -1, 1)) if self.aside else azimuth

    def window(self, place: Any, depth: Any, offset: float, radius: float) -> Any:
        """Return the azimuth at which a circle leaves a cylinder round x = `offset`: π if it never does.

        The squared distance from that axis is a quadratic in 1 − cos θ. With an offset, the result has to be `swung`.
        """
        own, x = self.radius(place, depth), depth - offset
        room, slope = np.maximum(radius**2 - x**2, 0), own * (own + x * cos(self.shaft_angle))
        square = slope**2 - (own * sin(self.shaft_angle)) ** 2 * room
        versine = room / np.maximum(slope + np.sqrt(np.maximum(square, 0)), 1e-100)
        return np.where(square < 0, np.pi, 2 * np.arcsin(np.sqrt(np.minimum(versine / 2, 1))))
