"""Tooth coordinates, in which an external gear, a rack and a ring are one case.

A point is a complex number. The origin is where the tooth's centre line crosses the reference curve;
the real axis points to the tip and the imaginary axis runs along the reference curve. Its curvature k is
1/r on an external gear, 0 on a rack and −1/r on a ring.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Datum:
    """The reference circle or line. Its methods take numbers or arrays."""

    curvature: float

    def point(self, along: Any, offset: Any = 0.0) -> Any:
        """Return the point at `offset`, in the frame that has rolled the arc `along` from the origin."""
        k = self.curvature
        if k == 0:
            return 1j * along + offset
        turn = np.exp(1j * k * along)
        return (turn - 1) / k + turn * offset

    def height(self, point: Any) -> Any:
        """Return how far `point` lies from the reference curve, toward the tip."""
        k = self.curvature
        return (2 * point.real + k * abs(point) ** 2) / (1 + abs(1 + k * point))

    def along(self, point: Any) -> Any:
        """Return the arc of the reference curve from the centre line to the foot of `point`."""
        k = self.curvature
        return np.angle(1 + k * point) / k if k else point.imag

    def stretch(self, height: float) -> float:
        """Return the length at `height` of a unit arc of the reference curve."""
        return 1 + self.curvature * height
