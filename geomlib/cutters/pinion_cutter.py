"""Teeth of a ring gear as a pinion-shaped cutter leaves them, in the transverse section."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import acos, asin, cos, pi, sin
from typing import Any

import numpy as np

from ..curves.tooth import Curve, Role, ToothError
from ..roots import first_rise
from .involute import Involute, InvoluteTooth, inverse_involute, involute


@dataclass(frozen=True)
class PinionCutter:
    """A cutter of `teeth` that finishes `flank`, down to the height `root`, on a ring of `ring_teeth`.

    `thickness` is the cutter's along its reference circle. It fills the gap without backlash, and that
    sets how far its axis stands from the ring's.
    """

    flank: Involute
    ring_teeth: int
    teeth: int
    thickness: float
    root: float

    @property
    def _ring_radius(self) -> float:
        return -1 / self.flank.datum.curvature

    @property
    def _radius(self) -> float:
        return self._ring_radius * self.teeth / self.ring_teeth

    @property
    def _base(self) -> float:
        return self._radius * cos(self.flank.pressure_angle)

    @property
    def _base_angle(self) -> float:
        """Half the angle that a cutter tooth takes up on its base circle."""
        return self.thickness / (2 * self._radius) + involute(self.flank.pressure_angle)

    @property
    def pitch(self) -> float:
        return 2 * pi * self._ring_radius / self.ring_teeth

    @cached_property
    def working_angle(self) -> float:
        slack = self.pitch - self.thickness - self.flank.thickness
        value = involute(self.flank.pressure_angle) + slack / (2 * (self._ring_radius - self._radius))
        if value <= 0:
            raise ToothError(f"has gaps too narrow for a pinion cutter of {self.teeth} teeth")
        return inverse_involute(value)

    @property
    def distance(self) -> float:
        return (self._ring_radius - self._radius) * cos(self.flank.pressure_angle) / cos(self.working_angle)

    @cached_property
    def tip_radius(self) -> float:
        """From the cutter's axis to its tip: less than the root needs if its flanks meet before."""
        point = self._base / cos(inverse_involute(max(self._base_angle, 0.0)))
        radius = min(self._ring_radius - self.root - self.distance, point)
        if radius <= self._base:
            raise ToothError(f"cannot be cut by a pinion cutter of {self.teeth} teeth")
        return radius

    @property
    def tip_angle(self) -> float:
        """Half the angle of the cutter's tip land, were it not rounded."""
        return max(float(self._centre_angle(0.0)), 0.0)

    @property
    def highest_reach(self) -> float:
        """The reach on the ring that the cutter's base circle cuts: it has no involute for more."""
        return self.flank.base_reach - self.distance * sin(self.working_angle)

    def _roll(self, rounding: Any) -> Any:
        return np.sqrt(np.maximum((self.tip_radius - rounding) ** 2 - self._base**2, 0.0))

    def _centre_angle(self, rounding: Any) -> Any:
        """Return the angle of a rounding's centre, which lies on an involute parallel to the flank."""
        roll = self._roll(rounding) / self._base
        return self._base_angle - rounding / self._base - roll + np.arctan(roll)

    def flank_end(self, rounding: Any) -> Any:
        """Return the reach on the ring that the end of the cutter's involute cuts."""
        return self.highest_reach - self._roll(rounding) - rounding

    def rounding(self, wanted: float, deepest_contact: float) -> float:
        """Return the largest rounding up to `wanted` that fits and leaves the involute to `deepest_contact`."""

        def too_large(rounding: Any) -> Any:
            return np.maximum(-self._centre_angle(rounding), self.flank_end(rounding) - deepest_contact)

        return first_rise(too_large, 0.0, min(wanted, 0.9 * (self.tip_radius - self._base)))

    def fillet(self, rounding: float) -> Curve:
        """Return the envelope of the rounded tip, by the angle of the tip's normal from the radial.

        A point of the tip cuts when its normal passes through the pitch point.
        """
        centre, angle = self.tip_radius - rounding, max(float(self._centre_angle(rounding)), 0.0)
        rolling, distance = self._base / cos(self.working_angle), self.distance
        ratio, ring_radius = self.teeth / self.ring_teeth, self._ring_radius

        def points(lean: Any) -> Any:
            normal = np.exp(1j * lean)
            run = np.sqrt(rolling**2 - (centre * normal.imag) ** 2) - centre * normal.real
            turn = np.angle(centre + run * normal)
            cut = distance + (centre + rounding * normal) * np.exp(-1j * turn)
            from_gap = cut * np.exp(1j * (turn + angle) * ratio)
            return ring_radius - from_gap * np.exp(-1j * pi / self.ring_teeth)

        return Curve(Role.FILLET, points, 0.0, asin(self._base / centre))


def cut_with_pinion(cutter: PinionCutter, rounding: float, tip: float) -> InvoluteTooth:
    """Return the tooth left on a ring blank of height `tip`."""
    form = float(cutter.flank_end(rounding))
    cut = InvoluteTooth.of(cutter.flank, cutter.pitch, cutter.fillet(rounding), form, form, tip, rounding)
    return replace(cut, shaper_teeth=cutter.teeth)


@dataclass(frozen=True)
class TipCircles:
    """The tip corners of a pinion and its ring, with a pinion tooth centred in a gap at the start.

    `pinion_angle` is half the angle of the pinion's tip land, `gap_angle` half that of the ring's gap
    between its tips, and `ratio` the ring's turn for one of the pinion.
    """

    pinion_radius: float
    pinion_angle: float
    ring_radius: float
    gap_angle: float
    distance: float
    ratio: float

    def _crossing(self) -> tuple[float, float] | None:
        """Return the angles, about each axis, at which the two tip circles cross."""
        r1, r2, a = self.pinion_radius, self.ring_radius, self.distance
        cosine = (r2 * r2 - r1 * r1 - a * a) / (2 * a * r1)
        if abs(cosine) >= 1:
            return None
        return acos(cosine), acos(min(max((a + r1 * cosine) / r2, -1.0), 1.0))

    @property
    def trochoid_interference(self) -> bool:
        """Whether the pinion's tip, on its way out of a gap, runs into the ring's tip."""
        crossing = self._crossing()
        if crossing is None:
            return self.pinion_radius + self.distance > self.ring_radius
        return (crossing[0] - self.pinion_angle) * self.ratio + self.gap_angle < crossing[1]

    @property
    def trimming_interference(self) -> bool:
        """Whether the tips catch when the pinion is moved straight toward the ring's axis."""
        crossing = self._crossing()
        if crossing is None:
            return self.trochoid_interference
        corner = np.linspace(self.pinion_angle, min(crossing[0], pi / 2), 256)
        gap = (corner - self.pinion_angle) * self.ratio + self.gap_angle
        return bool(np.any(self.pinion_radius * np.sin(corner) > self.ring_radius * np.sin(gap)))
