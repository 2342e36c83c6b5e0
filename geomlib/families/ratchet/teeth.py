"""The teeth of a ratchet, and the path of a pawl's tip over them.

All is worked out for a wheel that locks counter-clockwise, and so runs free clockwise. The pawl's pivot lies on the
tangent at a tooth's tip, and that tip is on +X. The wheel's `travel` is how far it has run free from where the pawl's
tip is seated in the corner at the foot of a tooth.
"""

from cmath import phase, rect
from dataclasses import dataclass
from functools import cached_property
from math import acos, cos, sin, sqrt, tau

import numpy as np

from ...arrays import Complexes, Floats
from ...curves.arcs import Arcs
from ...curves.polygons import distances_to_segments

# In radians: a pawl must go so far past a tip to drop.
_TO_DROP = 1e-5


@dataclass(frozen=True, kw_only=True)
class RatchetTeeth:
    """Saw teeth. The face is undercut by `face_angle`, γ, and the back runs straight from its foot to the next tip."""

    count: int
    tip_radius: float
    root_radius: float
    face_angle: float

    @property
    def pitch(self) -> float:
        return tau / self.count

    @property
    def depth(self) -> float:
        return self.tip_radius - self.root_radius

    @cached_property
    def corner(self) -> complex:
        """The foot of the face whose tip is on +X."""
        past_axis = self.tip_radius * sin(self.face_angle)
        length = self.tip_radius * cos(self.face_angle) - sqrt(self.root_radius**2 - past_axis**2)
        return self.tip_radius - rect(length, self.face_angle)

    @property
    def next_tip(self) -> complex:
        return rect(self.tip_radius, self.pitch)

    @property
    def back_direction(self) -> float:
        return phase(self.next_tip - self.corner)

    @property
    def tip_angle(self) -> float:
        """Between the face and the back of one tooth."""
        return self.back_direction - self.pitch - self.face_angle

    @property
    def least_radius(self) -> float:
        """The backs of few and shallow teeth dip inside the root circle."""
        return float(distances_to_segments(0j, np.array([self.corner]), np.array([self.next_tip])).min())

    def outline(self) -> Arcs:
        return Arcs.lines(self.tip_radius, self.corner, self.next_tip).around(self.count)


@dataclass(frozen=True)
class PawlPath:
    """A pawl of this `length`, from its pivot to its tip. Its lift is its angle from the seat, counter-clockwise."""

    teeth: RatchetTeeth
    length: float

    @property
    def pivot(self) -> complex:
        return complex(self.teeth.tip_radius, self.length)

    @cached_property
    def seat(self) -> complex:
        """Where its tip meets the root circle."""
        root, distance = self.teeth.root_radius, abs(self.pivot)
        return rect(root, phase(self.pivot) - acos((root**2 + distance**2 - self.length**2) / (2 * root * distance)))

    @property
    def overrun(self) -> float:
        """The travel b at which a tooth's tip passes the pawl's. So far the wheel can run back after a click."""
        return phase(self.seat / self.teeth.corner)

    @property
    def greatest_lift(self) -> float:
        return phase((self.teeth.tip_radius - self.pivot) / (self.seat - self.pivot))

    def wheel_turn(self, travels: Floats) -> Complexes:
        """Return the unit numbers by which the wheel's own points are turned."""
        return np.exp(1j * (self.overrun - travels))

    def on_back(self, travels: Floats) -> tuple[Floats, Floats]:
        """Return the lift, and its slope, while the tip slides on the back that starts at its seat."""
        turn = self.wheel_turn(travels)
        along = turn * rect(1, self.teeth.back_direction)
        pivot = (self.pivot - turn * self.teeth.corner) / along
        # From the pivot to the tip, in a frame whose X runs along the back.
        pawl = -np.sqrt(self.length**2 - pivot.imag**2) - 1j * pivot.imag
        tip = pawl + self.pivot / along
        return np.angle(pawl * along / (self.seat - self.pivot)), -tip.real / pawl.real

    def dropping(self, travels: Floats, shares: Floats, rates: Floats | float) -> tuple[Floats, Floats, Floats]:
        """Return the lift so far through the drop from the tooth before, and its slopes by the travel and in time.

        A share of 1 or more is a pawl that has landed. `rates` are the slopes of the shares.
        """
        lift, slope = self.on_back(travels)
        shares = np.clip(shares, 0, 1)
        before, slope_before = self.on_back(np.where(shares < 1, travels + self.teeth.pitch, travels))
        left = 1 - shares**2 * (3 - 2 * shares)
        falling = -6 * shares * (1 - shares) * rates * (before - lift)
        return lift + left * (before - lift), slope + left * (slope_before - slope), falling

    def least_swing(self, teeth: int) -> float:
        """Return how far a pawl must go back from its seat to drop behind so many teeth."""
        return teeth * self.teeth.pitch + self.overrun + _TO_DROP

    def feed(self, swing: float) -> int:
        """Return the teeth that it passes in that swing."""
        return max(int((swing - self.least_swing(0)) // self.teeth.pitch), 0)
