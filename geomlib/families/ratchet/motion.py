"""How pawls and a lever move as the wheel runs free. Angles are those of a wheel that locks counter-clockwise."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import acos, pi, tau

import numpy as np

from ...arrays import Floats
from ...kinematics.couplings import RatioVariation
from .teeth import PawlPath

# For travels of the wheel since rest: an angle, and its slope.
Curve = Callable[[Floats], tuple[Floats, Floats]]

# In pitches: the travel in which a pawl is shown to drop, and that by which one at rest is past its click.
_DROP, _PAST_CLICK = 0.01, 0.03
# In radians of the lever's phase: how long its pawl takes to drop.
_LEVER_DROP = 0.03


def just_dropped(path: PawlPath) -> float:
    """Return the travel of a pawl that has clicked, with a little to spare."""
    return path.overrun + _PAST_CLICK * path.teeth.pitch


def as_variation(curve: Curve, period: float, locked_sense: int, way: int = 1) -> RatioVariation:
    """Return how far a part has turned since rest, for angles of a wheel that may be the mirror image.

    The curve counts counter-clockwise, or with a `way` of −1 as the wheel travels.
    """
    at_rest = curve(np.zeros(1))[0]

    def at(angles: Floats) -> tuple[Floats, Floats]:
        values, slopes = curve(np.mod(-locked_sense * angles, period))
        return way * locked_sense * (values - at_rest), -way * slopes

    return RatioVariation(period, at)


@dataclass(frozen=True)
class Riding:
    """A pawl under which the wheel runs free. At rest that has the travel `start`, within a pitch past a click."""

    path: PawlPath
    start: float

    def lift(self, travels: Floats) -> tuple[Floats, Floats]:
        path, pitch = self.path, self.path.teeth.pitch
        # It has landed by the time that it is at rest.
        drop = min(_DROP * pitch, self.start - path.overrun)
        since_click = np.mod(self.start - path.overrun + travels, pitch)
        lifts, slopes, falling = path.dropping(path.overrun + since_click, since_click / drop, 1 / drop)
        return lifts, slopes + falling


@dataclass(frozen=True)
class Feed:
    """A lever that swings as a crank would move it. At rest it is about to drive. Curves take the mean travel."""

    path: PawlPath
    swing: float

    @property
    def teeth(self) -> int:
        """Those of one stroke."""
        return self.path.feed(self.swing)

    @property
    def step(self) -> float:
        return self.teeth * self.path.teeth.pitch

    @property
    def lost(self) -> float:
        """How far the lever goes before its pawl meets a tooth."""
        return self.swing - self.step

    @property
    def loaded_teeth(self) -> int:
        """Those of one stroke, if a load turns the wheel back against its holding pawl."""
        return self.path.feed(self.swing - just_dropped(self.path))

    def _phases(self, means: Floats) -> Floats:
        return tau * np.mod(means / self.step, 1)

    def lever(self, means: Floats) -> tuple[Floats, Floats]:
        phases = self._phases(means)
        return self.swing * (1 - np.cos(phases)) / 2, self.swing * np.sin(phases) * pi / self.step

    def wheel(self, means: Floats) -> tuple[Floats, Floats]:
        """Return its travel within one step."""
        lever, speeds = self.lever(means)
        is_driving = self._phases(means) < pi
        travels = np.where(is_driving, np.maximum(lever - self.lost, 0), self.step)
        return travels, speeds * (is_driving & (lever > self.lost))

    def gain(self, means: Floats) -> tuple[Floats, Floats]:
        """Return how far the wheel is ahead of its mean travel."""
        travels, speeds = self.wheel(means)
        return travels - self._phases(means) * self.step / tau, speeds - 1

    def holding_lift(self, means: Floats) -> tuple[Floats, Floats]:
        travels, speeds = self.wheel(means)
        lifts, slopes = Riding(self.path, just_dropped(self.path)).lift(travels)
        return lifts, slopes * speeds

    @cached_property
    def _clicks(self) -> Floats:
        """The phases at which the driving pawl passes a tip, on the way back."""
        travels = (self.path.overrun + number * self.path.teeth.pitch for number in range(1, self.teeth + 1))
        return np.array([pi + acos(1 - 2 * travel / self.swing) for travel in travels])

    def driving_lift(self, means: Floats) -> tuple[Floats, Floats]:
        phases = self._phases(means)
        lever, speeds = self.lever(means)
        passed = self._clicks.searchsorted(phases, "right")
        forward = np.maximum(self.lost - lever, 0)
        travels = np.where(phases < pi, forward, self.swing - lever - passed * self.path.teeth.pitch)

        # Each drop ends before the next click, and before the lever comes forward again.
        drops = np.minimum(_LEVER_DROP, np.diff(self._clicks, append=tau) / 2)[passed - 1]
        shares = np.where(passed > 0, (phases - self._clicks[passed - 1]) / drops, 1.0)
        lifts, slopes, falling = self.path.dropping(travels, shares, tau / self.step / drops)
        return lifts, falling - slopes * speeds * (travels > 0)
