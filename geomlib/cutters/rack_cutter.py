"""Teeth as a rack cutter with a rounded tip leaves them: external gears, and racks themselves."""

from dataclasses import dataclass, replace
from math import atan, cos, pi, sin, tan
from typing import Any

import numpy as np

from ..arrays import Floats
from ..cache import cached
from ..curves.datum import Datum
from ..curves.tooth import Curve, Role, ToothError, check_neck
from ..roots import first_rise
from .involute import Involute, InvoluteTooth


@dataclass(frozen=True)
class RackCutter:
    """One tooth of the cutter in its normal section, set against the blank.

    `half_width` is taken on the line that rolls on the blank's reference curve, and `wanted_depth` is
    measured from that line.
    """

    pressure_angle: float
    helix_angle: float
    half_width: float
    wanted_depth: float
    wanted_radius: float

    @property
    def transverse_pressure_angle(self) -> float:
        return atan(tan(self.pressure_angle) / cos(self.helix_angle))

    @property
    def depth(self) -> float:
        """How deep the cutter goes: less than wanted if its flanks meet before."""
        return min(self.wanted_depth, self.half_width / tan(self.pressure_angle))

    @property
    def _half_tip(self) -> float:
        return max(self.half_width - self.depth * tan(self.pressure_angle), 0.0)

    @property
    def _corner_ratio(self) -> float:
        """How much of the tip land a unit radius uses."""
        return (1 - sin(self.pressure_angle)) / cos(self.pressure_angle)

    @property
    def radius(self) -> float:
        return min(self.wanted_radius, self._half_tip / self._corner_ratio)

    @property
    def straight_depth(self) -> float:
        return self.depth - self.radius * (1 - sin(self.pressure_angle))

    @property
    def flank_end(self) -> float:
        """The reach that the end of the straight flank cuts."""
        return -self.straight_depth / sin(self.transverse_pressure_angle)

    def half_width_at(self, depths: Floats) -> Floats:
        radius = self.radius
        beyond = np.maximum(depths - (self.depth - radius), 0)
        rounded = self._half_tip - radius * self._corner_ratio + np.sqrt(np.maximum(radius**2 - beyond**2, 0))
        return np.where(depths < self.straight_depth, self.half_width - depths * tan(self.pressure_angle), rounded)

    def radius_for(self, reach: float) -> float:
        """Return the tip radius with which the straight flank ends at `reach`; negative if none does."""
        return (self.depth + reach * sin(self.transverse_pressure_angle)) / (1 - sin(self.pressure_angle))

    def flank(self, datum: Datum, pitch: float) -> Involute:
        thickness = pitch - 2 * self.half_width / cos(self.helix_angle)
        return Involute(datum, self.transverse_pressure_angle, thickness)

    def undercuts(self, flank: Involute) -> bool:
        return self.flank_end < flank.base_reach * (1 + 1e-6)

    @cached(1024)
    def fillet(self, datum: Datum, pitch: float) -> Curve:
        """Return the envelope of the rounded tip up to the involute, by the direction γ of the tip's normal.

        A point of the tip cuts when its normal passes through the pitch point. Across the axis the tip is
        stretched by 1 / cos β, to an ellipse.
        """
        radius, squeeze = self.radius, cos(self.helix_angle)
        centre_side, centre_depth = self._half_tip - radius * self._corner_ratio, self.depth - radius

        def points(direction: Any) -> Any:
            cosine, sine = np.cos(direction), np.sin(direction)
            depth = centre_depth + radius * sine
            lag = depth * cosine * squeeze / sine
            return datum.point(pitch / 2 - (centre_side + radius * cosine) / squeeze + lag, -depth - 1j * lag)

        whole, flank = Curve(Role.FILLET, points, pi / 2, self.pressure_angle), self.flank(datum, pitch)
        return replace(whole, end=_crossing(whole, flank)) if self.undercuts(flank) else whole


@cached(1024)
def cut_with_rack(cutter: RackCutter, datum: Datum, pitch: float, tip: float) -> InvoluteTooth:
    """Return the tooth left on a blank of height `tip`. `pitch` is the transverse one."""
    if datum.stretch(-cutter.depth) < 0.05:
        raise ToothError("would have its teeth severed: the cutter reaches its axis")
    flank, fillet, form = cutter.flank(datum, pitch), cutter.fillet(datum, pitch), cutter.flank_end
    if cutter.undercuts(flank):
        form = flank.reach(float(datum.height(fillet.points(np.array(fillet.end)))))
        check_neck(fillet, pitch / 100)
    return InvoluteTooth.of(flank, pitch, fillet, cutter.flank_end, form, tip, cutter.radius)


def _crossing(fillet: Curve, flank: Involute) -> float:
    """Return where an undercut comes out through the involute, which it does above the base circle."""
    k = flank.datum.curvature
    base, base_along = cos(flank.pressure_angle), flank.along(flank.base_reach)

    def above_base(direction: Any) -> Any:
        return abs(1 + k * fillet.points(direction)) - base

    def outside_flank(direction: Any) -> Any:
        from_axis = 1 + k * fillet.points(direction)
        roll = np.sqrt(np.maximum((abs(from_axis) / base) ** 2 - 1, 0))
        return np.angle(from_axis) - (k * base_along - roll + np.arctan(roll))

    return first_rise(outside_flank, first_rise(above_base, fillet.start, fillet.end), fillet.end)
