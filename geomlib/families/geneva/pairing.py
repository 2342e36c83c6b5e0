"""A crank and its wheel. They rest with the pin turned away from the wheel, in the middle of a dwell."""

from cmath import phase
from dataclasses import dataclass
from math import degrees, pi, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import GearwrightError, Notice
from ..common.parallel import ParallelPairing, place_in_plane
from ..common.protocol import PhaseRule, RatioPlot, RatioVariation
from .layout import Layout

_PLOT_STEPS = 720


@dataclass(frozen=True)
class GenevaPairing(ParallelPairing):
    layout: Layout
    backlash: float
    tolerance: float

    free_shifts = False
    # The pin or the disc holds the wheel at all times, and never both.
    contact_ratio = 1.0
    dwells = True

    @property
    def counts(self) -> tuple[int, int]:
        return 1, self.layout.slots

    @property
    def efficiencies(self) -> tuple[float, float]:
        return 0.9, 0.0

    @property
    def distance(self) -> float:
        return self.layout.distance

    @property
    def slack(self) -> float:
        return self.tolerance + self.backlash / 4

    @property
    def pitch(self) -> float:
        return tau * self.layout.wheel / self.layout.slots

    @property
    def rolling(self) -> tuple[float, float]:
        """On the mean, along the wheel's rim."""
        return self.pitch / tau, self.layout.wheel

    def rest(self, relative: Floats) -> tuple[float, float]:
        line = phase(place_in_plane(relative))
        return line, line + pi

    def phase_rule(self, relative: Floats) -> PhaseRule:
        gains, rest = (1 / tau, self.layout.slots / tau), self.rest(relative)
        return PhaseRule(*gains, gains[0] * rest[0] + gains[1] * rest[1])

    def _stepped(self, turns: Floats) -> tuple[Floats, Floats]:
        """Return how far the wheel has gone, against the crank's sense, and how fast it goes."""
        rounds, angles = np.divmod(turns, tau)
        slots, speeds = self.layout.step(angles - pi)
        return slots + (2 * rounds + 1) * pi / self.layout.slots, speeds

    def variation(self, of_driven: bool) -> RatioVariation:
        if not of_driven:
            raise GearwrightError(
                f"{self.pair.place}: {self.pair.driven} is locked by its crank, and cannot turn it. Put the input "
                f"on the side of {self.pair.driver}."
            )

        def gain(turns: Floats) -> tuple[Floats, Floats]:
            angles, speeds = self._stepped(turns)
            return turns / self.layout.slots - angles, 1 / self.layout.slots - speeds

        return RatioVariation(tau, gain)

    def rolled(self, turn: float) -> float:
        return turn * self.rolling[0]

    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        return lengths / self.rolling[0], -self._stepped(lengths / self.rolling[0])[0]

    def plot(self) -> RatioPlot:
        """It has no pitch curves, so the circles of the pin and of the wheel stand for them."""
        turns, layout = np.linspace(0.0, tau, _PLOT_STEPS + 1), self.layout
        (angles, speeds), circle = self._stepped(turns), np.asarray(np.exp(1j * turns), complex)
        curves: tuple[Any, Any] = layout.crank * circle, layout.distance + layout.wheel * circle
        return RatioPlot(np.degrees(turns), np.maximum(speeds, 0), np.degrees(angles), *curves, layout.distance)

    def figures(self) -> dict[str, Any]:
        layout = self.layout
        angles = np.linspace(-layout.entry, 0, 20_001)
        speeds = layout.step(angles)[1]
        figures = {"center_distance": layout.distance, "contact_ratio": self.contact_ratio, "backlash": self.backlash}
        figures |= {"step_angle": 360 / layout.slots, "moving_angle": degrees(2 * layout.entry)}
        return figures | {
            "greatest_ratio": float(speeds[-1]),
            "greatest_acceleration": float((np.diff(speeds) / np.diff(angles)).max()),
        }

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        return []

    def running_notices(self) -> list[Notice]:
        return []
