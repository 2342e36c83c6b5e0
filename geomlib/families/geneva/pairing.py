"""A crank and its wheel. They rest with the pin turned away from the wheel, in the middle of a dwell."""

from cmath import phase
from dataclasses import dataclass, replace
from math import degrees, pi, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...design import Pair
from ...errors import GearwrightError
from ...kinematics.couplings import Coupling, RatioPlot, RatioVariation, VariableRatio
from ..common.pairing import PhaseRule
from ..common.parallel import ParallelPairing, place_in_plane
from .blanks import Crank
from .layout import GenevaLayout

_PLOT_STEPS = 720
# From the crank. The wheel cannot turn it.
_EFFICIENCIES = 0.9, 0.0


@dataclass(frozen=True)
class _Stepping(VariableRatio):
    """Lengths are those along the wheel's rim, on the mean."""

    pair: Pair
    layout: GenevaLayout

    dwells = True

    @property
    def crank_arm(self) -> float:
        return self.layout.wheel / self.layout.slots

    def _stepped(self, turns: Floats) -> tuple[Floats, Floats]:
        """Return how far the wheel has gone, against the crank's sense, and how fast it goes."""
        rounds, angles = np.divmod(turns, tau)
        slot_angles, speeds = self.layout.step(angles - pi)
        return slot_angles + (2 * rounds + 1) * pi / self.layout.slots, speeds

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
        return turn * self.crank_arm

    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        turns = lengths / self.crank_arm
        return turns, -self._stepped(turns)[0]

    def plot(self) -> RatioPlot:
        """It has no pitch curves, so the circles of the pin and of the wheel stand for them."""
        turns = np.linspace(0.0, tau, _PLOT_STEPS + 1)
        angles, speeds = self._stepped(turns)
        circle: Any = np.exp(1j * turns)
        return RatioPlot(
            driver_angles=np.degrees(turns),
            ratios=np.maximum(speeds, 0),
            driven_angles=np.degrees(angles),
            driver_curve=self.layout.crank * circle,
            driven_curve=self.layout.distance + self.layout.wheel * circle,
            distance=self.layout.distance,
        )


@dataclass(frozen=True)
class GenevaPairing(ParallelPairing):
    driver: Crank

    @property
    def coupling(self) -> Coupling:
        mean = Coupling.of_teeth(self.counts, self.pitch, _EFFICIENCIES)
        return replace(mean, variable=_Stepping(self.pair, self.driver.layout))

    @property
    def contact(self) -> None:
        return None

    @property
    def distance(self) -> float:
        return self.driver.layout.distance

    @property
    def pitch(self) -> float:
        return tau * self.driver.layout.wheel / self.driver.layout.slots

    def levers(self, turns: Floats) -> Floats:
        """That is the pin's distance from the wheel's axis. In a dwell the wheel stays as the pin has left it."""
        layout = self.driver.layout
        angles = np.clip(turns % tau - pi, -layout.entry, layout.entry)
        return np.tile(abs(layout.distance - layout.crank * np.exp(1j * angles)), (2, 1))

    def rest(self, relative: Floats) -> tuple[float, float]:
        line = phase(place_in_plane(relative))
        return line, line + pi

    def phase_rule(self, relative: Floats) -> PhaseRule:
        crank, wheel = (count / tau for count in self.counts)
        rest = self.rest(relative)
        return PhaseRule(crank, wheel, crank * rest[0] + wheel * rest[1])

    def figures(self) -> dict[str, Any]:
        layout = self.driver.layout
        angles = np.linspace(-layout.entry, 0, 20_001)
        speeds = layout.step(angles)[1]
        return {
            "center_distance": layout.distance,
            # Either the pin or the disc holds the wheel at all times, and never both.
            "contact_ratio": 1.0,
            "backlash": self.backlash,
            "step_angle": 360 / layout.slots,
            "moving_angle": degrees(2 * layout.entry),
            "greatest_ratio": float(speeds[-1]),
            "greatest_acceleration": float((np.diff(speeds) / np.diff(angles)).max()),
        }
