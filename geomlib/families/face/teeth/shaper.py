"""The shaper's tooth in its transverse section: an involute, radial below its base circle, with a rounded tip."""

from dataclasses import dataclass, replace
from math import cos
from typing import Any

import numpy as np

from ....arrays import Floats
from ....cutters.involute import Involute, inverse_involute, involute
from ....roots import first_rise


@dataclass(frozen=True)
class InvoluteSide:
    """An involute in polar form. The tooth takes `base_angle` on each side of its middle at the base circle."""

    base: float
    base_angle: float

    @classmethod
    def of(cls, flank: Involute) -> "InvoluteSide":
        k = flank.datum.curvature
        return cls(cos(flank.pressure_angle) / k, k * flank.thickness / 2 + involute(flank.pressure_angle))

    def roll(self, radius: Any) -> Any:
        """Return the length of the tangent from `radius` to the base circle: the radius of curvature."""
        return np.sqrt(np.maximum(radius**2 - self.base**2, 0))

    def half_angle(self, radius: Any) -> Any:
        slope = self.roll(radius) / self.base
        return self.base_angle - slope + np.arctan(slope)


@dataclass(frozen=True)
class Shaper:
    """`tip` is the radius of its tips, and `rounding` that of their corners."""

    side: InvoluteSide
    tip: float
    rounding: float = 0.0

    @classmethod
    def sharp(cls, side: InvoluteSide, tip: float) -> "Shaper":
        """Return the shaper that reaches `tip`, unless its teeth come to a point before."""
        return cls(side, min(tip, side.base / cos(inverse_involute(max(side.base_angle, 0.0)))))

    def rounded(self, wanted: float, form: float = 0.0) -> "Shaper":
        """Return it with corners as round as wanted, or as its tips can hold with the involute reaching `form`."""

        def excess(rounding: Any) -> Any:
            return np.maximum(-self._centre_angle(rounding), form - self._form_with(rounding))

        return replace(self, rounding=first_rise(excess, 0.0, min(wanted, self.tip - self.side.base)))

    def _centre_angle(self, rounding: Any) -> Any:
        return self.side.half_angle(self.tip - rounding) - rounding / self.side.base

    def _form_with(self, rounding: Any) -> Any:
        return np.hypot(self.side.base, self.side.roll(self.tip - rounding) + rounding)

    @property
    def form(self) -> float:
        return float(self._form_with(self.rounding))

    def half_angle(self, radius: Floats, place: Floats) -> Floats:
        angles = self.side.half_angle(radius)
        if not self.rounding:
            return angles
        centre, on_tip = self.tip - self.rounding, radius > self.form
        beyond = radius[on_tip]
        # The law of cosines, in the form that keeps its digits for a small angle.
        chord = np.sqrt(np.maximum(self.rounding**2 - (beyond - centre) ** 2, 0) / (beyond * centre))
        angles[on_tip] = self._centre_angle(self.rounding) + 2 * np.arcsin(chord / 2)
        return angles
