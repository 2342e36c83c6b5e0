"""A pinion's tooth as a tool: its half angle at each radius, root fillet and all."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ....arrays import Floats
from ....cutters.involute import InvoluteTooth

_STEPS = (1 - np.cos(np.linspace(0.0, np.pi, 257))) / 2


@dataclass(frozen=True, eq=False)
class PinionTooth:
    """The side passes through `radii` at `angles` from the middle of the tooth.

    On a conical pinion that is its heel, which lies at the places `heel`; the tooth shrinks from there toward the
    place `apex`.
    """

    radii: Floats
    angles: Floats
    form: float
    heel: Floats | None = None
    apex: float = -inf

    @classmethod
    def of(cls, cut: InvoluteTooth) -> "PinionTooth":
        points = 1 / cut.tooth.datum.curvature + np.concatenate([curve.at(_STEPS) for curve in cut.tooth.side])
        radii = np.maximum.accumulate(abs(points))
        return cls(radii, np.angle(points), float(radii[len(_STEPS)]))

    @property
    def tip(self) -> float:
        return float(self.radii[-1])

    def at_heel(self, radius: Floats, place: Floats) -> Floats:
        """Return the radius at which the line from the apex through a point meets the heel."""
        if self.heel is None:
            return radius
        slopes = radius / np.maximum(place - self.apex, 1e-9)
        return np.interp(slopes, self.radii / (self.heel - self.apex), self.radii, right=inf)

    def half_angle(self, radius: Floats, place: Floats) -> Floats:
        """Past its heel a conical tooth is taken to run straight on."""
        return np.interp(np.maximum(radius, self.at_heel(radius, place)), self.radii, self.angles)
