"""The figures of a linkage's motion: strokes, swings, time ratios, paths and transmission angles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import tau
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats
from .loops import LinkLoop
from .model import GROUND, Hinge, Placements, Slide
from .motion import LinkageMotion

# A run is measured in so many steps between two of its moments, and in so many at most.
_FINE_STEPS, _MOST_FINE_STEPS = 12, 20_000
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
class LinkageRun:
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

    @cached_property
    def _fine_angles(self) -> Floats:
        """Even ones, between which a parabola finds an extreme. A cycle has one more beyond each end."""
        low, high = self.angles[[0, -1]].tolist()
        count = max(min(_FINE_STEPS * len(self.angles), _MOST_FINE_STEPS), 2 * len(self.angles))
        beyond = 0 if self.is_partial else 1
        return low + (high - low) / count * np.arange(-beyond, count + beyond + 1, dtype=np.float64)

    @cached_property
    def _fine_placements(self) -> Placements:
        return self.motion.placements(self._fine_angles)

    def _placements(self, angles: Floats) -> Placements:
        return self._fine_placements if angles is self._fine_angles else self.motion.placements(angles)

    def extremes(self, value_at: Callable[[Floats], Floats]) -> Extremes:
        values = value_at(self._fine_angles)
        return Extremes(self._peak(values, -1), self._peak(values, 1))

    def _peak(self, values: Floats, sign: int) -> Extreme:
        angles, beyond = self._fine_angles, 0 if self.is_partial else 1
        index = beyond + int((sign * values[beyond : len(values) - beyond]).argmax())
        value, angle = float(values[index]), float(angles[index])
        if 0 < index < len(values) - 1:
            before, after = float(values[index - 1]) - value, float(values[index + 1]) - value
            if sign * before <= 0 and sign * after <= 0 and before + after:
                share = (before - after) / (2 * (before + after))
                value += share * (after - before) / 4
                angle += share * float(angles[1] - angles[0])
        return Extreme(value, angle if self.is_partial else round(angle, 7) % float(self.angles[-1]))

    def time_ratio(self, value_at: Callable[[Floats], Floats]) -> float | None:
        """Return the time of the slow stroke over that of the quick one, if a cycle is just those two."""
        values = value_at(self._fine_angles)[1:-1]
        senses = np.sign(steps := np.diff(values)) * (abs(steps) > _DWELL * np.ptp(values))
        moving = senses[senses != 0]
        if self.is_partial or len(moving) < len(senses) - 2 or (moving != np.roll(moving, 1)).sum() != 2:
            return None
        least, greatest = self.extremes(value_at)
        period = float(self.angles[-1])
        forward = (greatest.angle - least.angle) % period
        return max(forward, period - forward) / min(forward, period - forward)

    def path(self, hinge: Hinge, angles: Floats) -> Complexes:
        body, point = next(iter(hinge.points.items()))
        return self._placements(angles)[body].of(point)

    def travel(self, slide: Slide, angles: Floats) -> Floats:
        """Return how far a slider stands from the point that its line goes through."""
        return slide.offset(self._placements(angles)).real

    def turned(self, body: str, angles: Floats) -> Floats:
        """Return how far a body has turned since it was drawn, without a jump at 360°."""
        known = np.unwrap(np.angle(self._fine_placements[body].turn))
        known -= tau * np.rint(np.interp(0.0, self._fine_angles, known) / tau)
        found = np.angle(self._placements(angles)[body].turn)
        return found + tau * np.rint((np.interp(angles, self._fine_angles, known) - found) / tau)

    def turns(self, body: str) -> float:
        """Return how many times a body goes round from the first angle to the last."""
        turned = self.turned(body, self._fine_angles)
        return float(np.diff(np.interp(self.angles[[0, -1]], self._fine_angles, turned))[0]) / tau

    @cached_property
    def _transmission_angles(self) -> dict[str, Floats]:
        return self.motion.transmission_angles(self._fine_angles)

    def transmission(self, hinge: str) -> Extremes:
        return self.extremes(lambda _: self._transmission_angles[hinge])

    @property
    def transmitting(self) -> list[str]:
        """The hinges that have a transmission angle."""
        return list(self._transmission_angles)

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
