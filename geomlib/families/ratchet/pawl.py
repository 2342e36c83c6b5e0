"""The outline of a pawl: a nose that fits the gap between two teeth, and an arm that arches over the tips."""

from cmath import phase, rect
from dataclasses import dataclass
from functools import cached_property
from math import acos, radians, sqrt, tau

import numpy as np

from ...arrays import Floats
from ...curves.arcs import Arcs
from .teeth import PawlPath

# The nose leans away from the face and from the back by so much, so that only its tip touches.
_FACE_RELIEF, _BACK_RELIEF = radians(1), radians(2)
# In radii of the boss: the width of the arm at the nose, and the distance from the pivot to the `arm_point`.
_NOSE_WIDTH, _ALONG_ARM = 1.1, 1.3
_STEPS = 64


def shortest_pawl(tip_radius: float, room: float) -> float:
    """Return the length at which its pivot stands so far outside the tip circle."""
    return sqrt((tip_radius + room) ** 2 - tip_radius**2)


@dataclass(frozen=True, kw_only=True)
class PawlShape:
    """Points are those of the `path`, with the pawl seated."""

    path: PawlPath
    # The radius round the pivot.
    boss: float
    # Between the arm and the tips of the teeth.
    clearance: float

    @cached_property
    def _ride(self) -> tuple[Floats, Floats]:
        """Travels over one back, and the lifts there."""
        travels = np.linspace(0, self.path.overrun + self.path.teeth.pitch, _STEPS + 1)
        return travels, self.path.on_back(travels)[0]

    @property
    def least_lift(self) -> float:
        """It is below 0 on a back that dips."""
        return min(float(self._ride[1].min()), 0.0)

    @cached_property
    def _flanks(self) -> tuple[float, float]:
        """The directions from the tip of the nose's front and of its underside."""
        teeth = self.path.teeth
        travels, lifts = self._ride
        wheel_against_pawl = self.path.overrun - travels - lifts
        front = teeth.face_angle + float(wheel_against_pawl.max()) + _FACE_RELIEF
        underside = teeth.back_direction + float(wheel_against_pawl.min()) - _BACK_RELIEF
        return front, underside

    @property
    def nose_angle(self) -> float:
        return self._flanks[1] - self._flanks[0]

    def fits(self, thinnest_nose: float) -> bool:
        """Say whether a nose of that angle has room in the gap, and can climb out of it."""
        return self.path.teeth.tip_angle > thinnest_nose + self.path.greatest_lift and self.nose_angle >= thinnest_nose

    @property
    def _axis(self) -> complex:
        """That of the wheel, as the pawl sees it when it lies deepest."""
        pivot = self.path.pivot
        return pivot - pivot * rect(1, -self.least_lift)

    @property
    def _inner_radius(self) -> float:
        return self.path.teeth.tip_radius + self.clearance

    @cached_property
    def _throat(self) -> complex:
        """Where the underside of the nose meets that of the arm."""
        return _leaving(self.path.seat, self._flanks[1], self._axis, self._inner_radius)

    @cached_property
    def _inner_centre(self) -> complex:
        return _corner(self._throat, self.path.pivot, self._inner_radius, self._inner_radius + self.boss)

    @property
    def arm_point(self) -> complex:
        """A point in the middle of the arm, beside the boss. It counts from the pivot."""
        pivot, inner = self.path.pivot, self._inner_centre
        return inner + (pivot - inner) * rect(1, -_ALONG_ARM * self.boss / abs(pivot - inner)) - pivot

    @cached_property
    def outline(self) -> Arcs:
        """It runs counter-clockwise from the tip, and has the pivot at 0."""
        tip, pivot, inner = self.path.seat, self.path.pivot, self._inner_centre
        brow = _leaving(tip, self._flanks[0], self._axis, self._inner_radius + _NOSE_WIDTH * self.boss)
        outer_radius = self._inner_radius + 2 * self.boss
        outer = _corner(brow, pivot, outer_radius, outer_radius - self.boss)

        first, last = phase(pivot - outer), phase(inner - pivot)
        sweep = (last - first) % tau
        round_boss = [pivot + rect(self.boss, first + sweep * share) for share in (0, 0.5, 1)]
        over = phase((round_boss[0] - outer) / (brow - outer))
        under = phase((self._throat - inner) / (round_boss[-1] - inner))
        points = np.array([tip, brow, *round_boss, self._throat, tip])
        return Arcs(points - pivot, np.array([0.0, over, sweep / 2, sweep / 2, under, 0.0]))


def _leaving(start: complex, direction: float, centre: complex, radius: float) -> complex:
    """Return where a ray from inside a circle leaves it."""
    way = rect(1, direction)
    seen = (centre - start) / way
    return start + way * (seen.real + sqrt(radius**2 - seen.imag**2))


def _corner(first: complex, second: complex, from_first: float, from_second: float) -> complex:
    """Return the point at these distances that lies to the left of the way from the first to the second."""
    base = abs(second - first)
    angle = acos((base**2 + from_first**2 - from_second**2) / (2 * base * from_first))
    return first + rect(from_first, phase(second - first) + angle)
