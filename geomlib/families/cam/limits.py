"""A cam's pressure angle and its sharpest bend, and the least base circle that keeps both within their limits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf, pi, radians
from typing import NamedTuple

import numpy as np

from ...errors import rounded_up
from ...roots import bisect
from .geometry import Geometry
from .lifts import Lift

# No follower is lifted at a steeper angle, whatever the friction.
STEEPEST = radians(80)
# In mm.
SMALLEST_BASE, LARGEST_BASE = 0.5, 1e4
_SCAN_STEPS, _HALVINGS = 48, 26


class CamExtremes(NamedTuple):
    """The worst of a cam. Angles are in radians."""

    pressure_angles: tuple[float, float]
    # The cam's angle at the steeper of those.
    steepest_at: float
    # Of its convex parts. It is 0 if it is undercut.
    least_radius: float
    sharpest_at: float
    # Of its hollows. It is infinite if it has none.
    least_hollow: float

    @property
    def steepest(self) -> float:
        return max(map(abs, self.pressure_angles))

    @property
    def can_run(self) -> bool:
        return self.least_radius > 0 and self.steepest < STEEPEST


@dataclass(frozen=True, eq=False, kw_only=True)
class Sizer:
    """A follower and its lift, on a cam of any base radius."""

    geometry: Geometry
    lift: Lift
    pressure_limit: float
    curvature_limit: float

    @cached_property
    def base_range(self) -> tuple[float, float]:
        """It keeps a little off the radii at which the follower's line or arm only just reaches the cam."""
        low, high = self.geometry.base_range(min(self.lift.greatest, pi))
        return max(1.001 * low, SMALLEST_BASE), min(0.999 * high, LARGEST_BASE)

    def extremes(self, base: float) -> CamExtremes:
        _, pressure_angles, curvatures = self.geometry.contact(base, self.lift.survey)
        hollowest = float(curvatures.min())
        return CamExtremes(
            pressure_angles=(float(pressure_angles.min()), float(pressure_angles.max())),
            steepest_at=float(self.lift.angles[abs(pressure_angles).argmax()]),
            least_radius=1 / max(float(curvatures.max()), 1e-300),
            sharpest_at=float(self.lift.angles[curvatures.argmax()]),
            least_hollow=-1 / hollowest if hollowest < 0 else inf,
        )

    def is_gentle(self, extremes: CamExtremes) -> bool:
        return extremes.steepest <= self.pressure_limit + 1e-9

    def is_round(self, extremes: CamExtremes) -> bool:
        return extremes.least_radius >= self.curvature_limit - 1e-9

    def is_good(self, extremes: CamExtremes) -> bool:
        return self.is_gentle(extremes) and self.is_round(extremes)

    @property
    def gentler(self) -> str:
        """The way out that names no value."""
        slower = "longer segments" if self.lift.smoothed_by is None else "more smoothing"
        return f"Use less lift or {slower}{', or another pivot or arm' if self.geometry.turning else ''}"

    def better_base(self, base: float) -> float | None:
        """Return a round base radius that keeps to both limits: the next above a given one, or else the least."""
        least = self.least_base_for(self.is_good, base) or self.least_base
        trials = [rounded_up(least, decimals) for decimals in (1, 3)] if least else []
        return next((own for own in trials if own <= self.base_range[1] and self.is_good(self.extremes(own))), None)

    @cached_property
    def least_base(self) -> float | None:
        """The least base radius that keeps to both limits, if any does."""
        return self.least_base_for(self.is_good)

    def least_base_for(self, is_good: Callable[[CamExtremes], bool], start: float = 0.0) -> float | None:
        """An arm may be good only within a range of radii, so they are scanned from below."""
        low, high = max(self.base_range[0], start), self.base_range[1]
        if low > high:
            return None
        trials = np.linspace(low, high, 2 * _SCAN_STEPS) if self.geometry.turning else np.geomspace(low, high, 16)
        before = low
        for base in trials.tolist():
            if is_good(self.extremes(base)):
                return bisect(lambda trial: is_good(self.extremes(trial)), before, base, _HALVINGS)[1]
            before = base
        return None
