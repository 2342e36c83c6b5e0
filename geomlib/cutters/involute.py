"""The involute flank.

A place on it is named by its reach g: its distance from the pitch point along the line of action,
positive toward the tip. Two flanks in mesh touch where their reaches add up to a constant.
"""

from dataclasses import dataclass, replace
from math import atan, cos, sin, sqrt, tan
from typing import Any

import numpy as np

from ..arrays import Complexes, Floats
from ..curves.datum import Datum
from ..curves.relief import ProfileRelief
from ..curves.tooth import Curve, Role, Tooth, ToothError
from ..roots import first_rise


def involute(angle: float) -> float:
    """Return inv a = tan a − a."""
    if abs(angle) < 0.05:  # the difference would lose most of its digits
        square = angle * angle
        series = 62 / 2835 + square * (1382 / 155925 + square * 21844 / 6081075)
        return angle * square * (1 / 3 + square * (2 / 15 + square * (17 / 315 + square * series)))
    return tan(angle) - angle


def inverse_involute(value: float) -> float:
    """Return the angle whose involute is `value` ≥ 0, to machine precision."""
    # Both guesses lie above the root, from where Newton's method descends on a convex function.
    angle = min((3 * value) ** (1 / 3), atan(value + 1.5708))
    while angle > 0:
        better = angle - (involute(angle) - value) / tan(angle) ** 2
        if better >= angle:
            break
        angle = better
    return angle


@dataclass(frozen=True)
class Involute:
    """A flank in the transverse section. `thickness` is the tooth's, along the reference curve."""

    datum: Datum
    pressure_angle: float
    thickness: float

    def points(self, reach: Any, relief: Any = 0.0) -> Any:
        normal = complex(sin(self.pressure_angle), cos(self.pressure_angle))
        return self.datum.point(self.thickness / 2 - (reach + relief) / normal.imag, reach * normal)

    @property
    def base_reach(self) -> float:
        """The reach at the base circle: below the pitch point, but above it on a ring."""
        k = self.datum.curvature
        return -sin(self.pressure_angle) / k if k else -float("inf")

    def reach(self, height: float) -> float:
        """Return the reach at `height`, or at the base circle if the flank ends before."""
        k, sine = self.datum.curvature, sin(self.pressure_angle)
        rise = height * (2 + k * height)
        square = sine * sine + k * rise
        return rise / (sine + sqrt(square)) if square > 0 and 1 + k * height > 0 else self.base_reach

    def height(self, reach: float) -> float:
        return float(self.datum.height(self.points(reach)))

    def along(self, reach: float) -> float:
        return float(self.datum.along(self.points(reach)))


@dataclass(frozen=True, eq=False)
class InvoluteTooth:
    """A tooth whose `flank` works from the reach `form` to the reach `top`.

    The cutter made room for a mate's tip down to the reach `cleared`, which is `form` but for undercut.
    """

    tooth: Tooth
    flank: Involute
    cleared: float
    form: float
    top: float
    cutter_tip_radius: float
    pointed: bool
    shaper_teeth: int | None = None

    @property
    def undercut(self) -> bool:
        return self.cleared < self.form

    def points(self, climbs: Floats) -> Complexes:
        """Return the side, for climbs from 0 at the root, by 1 at the flank, to 2 at the tip."""
        fillet, flank = self.tooth.side
        return np.where(climbs < 1, fillet.at(np.minimum(climbs, 1)), flank.at(np.maximum(climbs - 1, 0)))

    def relieved(self, relief: ProfileRelief) -> Tooth:
        fillet, flank = self.tooth.side
        upper = Curve(Role.FLANK, lambda reach: self.flank.points(reach, relief.at(reach)), relief.start, self.top)
        return Tooth.of(self.flank.datum, self.tooth.pitch, fillet, replace(flank, end=relief.start), upper)

    @classmethod
    def of(
        cls, flank: Involute, pitch: float, fillet: Curve, cleared: float, form: float, tip: float, radius: float
    ) -> "InvoluteTooth":
        """Join a fillet that ends at the reach `form` to a flank that ends at the height `tip` or in a point."""
        top = flank.reach(tip)
        pointed = top > form and flank.along(top) <= 0
        if pointed:
            top = first_rise(lambda reach: -flank.datum.along(flank.points(reach)), form, top)
        if top <= form or flank.height(top) - flank.height(form) < pitch / 100:
            start = "undercut" if cleared < form else "root fillet"
            raise ToothError(f"would have no involute left between its {start} and its tip")
        tooth = Tooth.of(flank.datum, pitch, fillet, Curve(Role.FLANK, flank.points, form, top))
        return cls(tooth, flank, cleared, form, top, radius, pointed)
