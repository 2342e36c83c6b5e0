"""The figures of a linkage's motion: strokes, swings, time ratios, paths and transmission angles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import tau
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats
from .loops import LinkLoop
from .model import GROUND, Hinge, Slide
from .motion import LinkageMotion

# Each narrows the place of an extreme 16-fold.
_ZOOMS = 4
# As a share of a stroke: a smaller step between two moments is a dwell.
_DWELL = 1e-9
# As a share of the greatest: a singular value of J that is smaller holds nothing.
_SLACK = 1e-4


class Extreme(NamedTuple):
    value: float
    # The angle of the drive.
    angle: float


class Extremes(NamedTuple):
    least: Extreme
    greatest: Extreme

    @property
    def range(self) -> float:
        return self.greatest.value - self.least.value


@dataclass(frozen=True, eq=False)
class Run:
    """The motion that a design makes with a linkage: its cycle, or a part of that."""

    motion: LinkageMotion

    @property
    def is_partial(self) -> bool:
        return self.motion.is_partial

    @property
    def sense(self) -> int:
        """The way in which the design turns its drive."""
        return -1 if self.motion.drive.travel[0] < 0 else 1

    @property
    def angles(self) -> Floats:
        return self.motion.moments

    def extremes(self, value_at: Callable[[Floats], Floats]) -> Extremes:
        values = value_at(self.angles)
        least, greatest = (self._refined(value_at, int((sign * values).argmax()), sign) for sign in (-1, 1))
        return Extremes(least, greatest)

    def _refined(self, value_at: Callable[[Floats], Floats], index: int, sign: int) -> Extreme:
        angles = self.angles
        angle, width = float(angles[index]), float(np.diff(angles[max(index - 1, 0) : index + 2]).max(initial=0.0))
        for _ in range(_ZOOMS):
            trials = angle + width * np.linspace(-1, 1, 33)
            trials = trials.clip(angles[0], angles[-1]) if self.is_partial else trials
            angle, width = float(trials[(sign * value_at(trials)).argmax()]), width / 16
        value = float(value_at(np.array([angle]))[0])
        return Extreme(value, angle if self.is_partial else angle % float(angles[-1]))

    def time_ratio(self, value_at: Callable[[Floats], Floats]) -> float | None:
        """Return the time of the slow stroke over that of the quick one, if a cycle is just those two."""
        steps = np.diff(values := value_at(self.angles))
        senses = np.sign(steps) * (abs(steps) > _DWELL * np.ptp(values))
        moving = senses[senses != 0]
        if self.is_partial or len(moving) < len(senses) - 2 or (moving != np.roll(moving, 1)).sum() != 2:
            return None
        least, greatest = self.extremes(value_at)
        period = float(self.angles[-1])
        forward = (greatest.angle - least.angle) % period
        return max(forward, period - forward) / min(forward, period - forward)

    def path(self, hinge: Hinge, angles: Floats) -> Complexes:
        body, point = next(iter(hinge.points.items()))
        return self.motion.placements(angles)[body].of(point)

    def travel(self, slide: Slide, angles: Floats) -> Floats:
        """Return how far a slider stands from the point that its line goes through."""
        return slide.offset(self.motion.placements(angles)).real

    def turned(self, body: str, angles: Floats) -> Floats:
        """Return how far a body has turned since it was drawn, without a jump at 360°."""
        known = np.unwrap(np.angle(self.motion.placements(self.angles)[body].turn))
        known -= tau * np.rint(np.interp(0.0, self.angles, known) / tau)
        found = np.angle(self.motion.placements(angles)[body].turn)
        return found + tau * np.rint((np.interp(angles, self.angles, known) - found) / tau)

    def transmission(self, hinge: str) -> Extremes:
        return self.extremes(lambda angles: self.motion.transmission_angles(angles)[hinge])

    @property
    def transmitting(self) -> list[str]:
        """The hinges that have a transmission angle."""
        return list(self.motion.transmission_angles(self.angles[:1]))

    @cached_property
    def crossings(self) -> Floats:
        """The angles within it at which a dyad's two branches cross."""
        crossings, period = self.motion.crossings, self.motion.reach.high
        if self.motion.repeats:
            crossings = np.unique(np.round(crossings, 6) % round(period, 6))
            crossings = np.append(crossings - period, crossings) if self.is_partial else crossings
        return crossings[(crossings >= self.angles[0]) & (crossings <= self.angles[-1])]

    @cached_property
    def change_points(self) -> Floats:
        """The crossings at which no further joint keeps it on its branch."""
        linkage = self.motion.linkage
        if not len(self.crossings):
            return self.crossings
        loop = LinkLoop.of(linkage, linkage.links, (GROUND, *linkage.driven))
        stiffnesses = np.linalg.svd(loop.linearised(self.motion.placements(self.crossings))[1], compute_uv=False)
        return self.crossings[stiffnesses[:, -1] < _SLACK * stiffnesses[:, 0]]
