"""Cycloid teeth: each flank is drawn by a point of a circle that rolls on the pitch curve."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from ...curves.datum import Datum
from ...curves.tooth import Curve, Role, Tooth, ToothError, check_neck
from ...roots import first_rise


@dataclass(frozen=True, eq=False)
class CycloidTooth:
    """`action` is the arc of the pitch curve over which the flank above it is in contact."""

    tooth: Tooth
    action: float
    fillet_radius: float
    pointed: bool


@dataclass(frozen=True)
class Cycloid:
    """`lower` and `upper` are the radii of the circles that draw the flank below and above the pitch curve."""

    datum: Datum
    pitch: float
    thickness: float
    lower: float
    upper: float

    def _drawn(self, radius: float) -> Callable[[Any], Any]:
        """Return the path of a point by the angle that its circle has rolled; `radius` < 0 rolls below."""
        return lambda rolled: self.datum.point(
            self.thickness / 2 - radius * rolled, radius * (1 - np.exp(-1j * rolled))
        )

    def cut(self, tip: float, working_depth: float, depth: float, fillet_radius: float) -> CycloidTooth:
        """Return the tooth. Its round fillet stays below `working_depth`, where no mate's tip comes."""
        datum, below, above = self.datum, self._drawn(-self.lower), self._drawn(self.upper)
        if datum.height(below(pi)) > -depth or datum.height(above(pi)) < tip:
            raise ToothError("has a rolling circle, its own or its mate's, too small to draw a whole flank")
        top = first_rise(lambda rolled: datum.height(above(rolled)) - tip, 0.0, pi)
        pointed = datum.along(above(top)) <= 0
        if pointed:
            top = first_rise(lambda rolled: -datum.along(above(rolled)), 0.0, top)
        bottom = first_rise(lambda rolled: -depth - datum.height(below(rolled)), 0.0, pi)
        worked = first_rise(lambda rolled: -working_depth - datum.height(below(rolled)), 0.0, bottom)
        if datum.along(below(worked)) >= self.pitch / 2:
            raise ToothError("has a rolling circle so small that its gaps close above the root")
        foot = first_rise(lambda rolled: self._room(rolled, depth, fillet_radius), worked, bottom)
        fillet, radius = self._fillet(foot, depth)
        if datum.along(fillet.points(np.array(fillet.start))) > self.pitch / 2 * (1 + 1e-6):
            raise ToothError("has a rolling circle so small that its gaps close above the root")
        dedendum = Curve(Role.FLANK, below, foot, 0.0)
        check_neck(dedendum, self.pitch / 100)
        tooth = Tooth.of(datum, self.pitch, fillet, dedendum, Curve(Role.FLANK, above, 0.0, top))
        return CycloidTooth(tooth, top * self.upper, radius, bool(pointed))

    def _tangent_circle(self, rolled: Any, depth: float) -> tuple[Any, Any]:
        """Return centre and radius of the circle that touches the flank at `rolled` and the root."""
        k, point = self.datum.curvature, self._drawn(-self.lower)(rolled)
        normal = self.datum.point(self.thickness / 2 + self.lower * rolled) - point
        normal = normal / abs(normal)
        rise = 2 * (point.real + depth) + k * (abs(point) ** 2 - depth**2)
        radius = rise / (2 * (1 - k * depth - normal.real - k * (point * np.conj(normal)).real))
        return point + radius * normal, radius

    def _room(self, rolled: Any, depth: float, largest: float) -> Any:
        """Not negative where the tangent circle is small enough and stays in its half of the gap."""
        centre, radius = self._tangent_circle(rolled, depth)
        return np.minimum(largest - radius, self.pitch / 2 - self.datum.along(centre))

    def _fillet(self, rolled: float, depth: float) -> tuple[Curve, float]:
        centre, radius = self._tangent_circle(rolled, depth)
        radius = max(float(radius), 0.0)
        down = -np.exp(1j * self.datum.curvature * self.datum.along(centre))
        sweep = float(np.angle((self._drawn(-self.lower)(rolled) - centre) / down))
        return Curve(Role.FILLET, lambda angle: centre + radius * down * np.exp(1j * angle), 0.0, sweep), radius
