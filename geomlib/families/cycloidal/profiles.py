"""The lobes of a disc and the pins of its ring."""

from dataclasses import dataclass
from math import acos, pi, sqrt, tau
from typing import Any

import numpy as np

from ...curves.datum import Datum
from ...curves.tooth import Curve, Role, Tooth, tooth_beside_gap


@dataclass(frozen=True)
class Trochoid:
    """The way of a pin's centre as the disc sees it, for so many `pins` on a circle of this `radius`."""

    pins: int
    radius: float
    eccentricity: float

    @property
    def least_radius(self) -> float:
        """Of its convex stretches. A pin of this radius would undercut the disc."""
        count, shortening = self.pins, self.eccentricity * self.pins / self.radius
        if shortening > (count - 2) / (2 * count - 1):
            return self.radius * sqrt(27 * (1 - shortening**2) * (count - 1) / (count + 1) ** 3)
        return self.radius * (1 + shortening) ** 2 / (1 + count * shortening)

    def lobe(self, pin_radius: float) -> Tooth:
        def points(angles: Any) -> Any:
            circle, throw = self.radius * np.exp(1j * angles), self.eccentricity * np.exp(1j * self.pins * angles)
            outward = circle - self.pins * throw
            return circle - throw - pin_radius * outward / abs(outward)

        lobes = self.pins - 1
        return tooth_beside_gap(self.radius * lobes / self.pins, lobes, [Curve(Role.FLANK, points, 0.0, -pi / lobes)])

    def pin(self, pin_radius: float, wall: float) -> Tooth:
        """Return a pin as the tooth of a ring, whose wall has that radius."""
        start = acos((self.radius**2 + pin_radius**2 - wall**2) / (2 * self.radius * pin_radius))
        side = Curve(Role.FLANK, lambda angles: np.asarray(pin_radius * np.exp(1j * angles), complex), start, 0.0)
        return Tooth.of(Datum(-1 / self.radius), tau * self.radius / self.pins, side)
