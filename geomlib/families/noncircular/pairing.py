"""Two non-circular gears in mesh: their places, their law of motion, and how well they run."""

from cmath import phase
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import degrees, radians, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import Advice, Fault, Notice, Remedy, depth_figure, figure, notices_of, rounded_up
from ...kinematics.couplings import Coupling, RatioPlot, RatioVariation, VariableRatio
from ..common.drawn_curves import at_text
from ..common.pairing import EXTERNAL, PhaseRule, ToothContact
from ..common.parallel import ParallelPairing, place_in_plane
from .drawn import Drawn
from .gear import NoncircularGear
from .kinds import NoncircularPair, Ratio
from .running import least_backlash, tightest
from .teeth.generated import contact_ratios
from .teeth.pitch import PitchCurves

_STEEP = radians(50)
_PLOT_STEPS = 720
# The share of the centre distance from which the rounding of a drawn curve is warned of.
_NOTICED = 2e-3


@dataclass(frozen=True)
class _RollingCurves(VariableRatio):
    rolling: PitchCurves

    def variation(self, of_driven: bool) -> RatioVariation:
        curves, mean = self.rolling, self.rolling.mean

        def driven(turns: Floats) -> tuple[Floats, Floats]:
            angles, ratios, _ = curves.at(turns)
            return mean * turns - angles, mean - ratios

        def driver(turns: Floats) -> tuple[Floats, Floats]:
            angles = curves.driver_angles(-turns)
            return angles + turns / mean, 1 / mean - 1 / curves.at(angles).ratio

        return RatioVariation(curves.period, driven) if of_driven else RatioVariation(curves.period * mean, driver)

    def rolled(self, turn: float) -> float:
        return float(self.rolling.rolled(np.array(turn)))

    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        driver, driven = self.rolling.turned(lengths)
        return driver, -driven

    def plot(self) -> RatioPlot:
        curves, shares = self.rolling, np.linspace(0.0, 1.0, _PLOT_STEPS + 1)
        driven_angles, ratios, _ = curves.at(shares * tau)
        one, other = (curve.frame(shares * curve.length)[0] for curve in curves.curves)
        return RatioPlot(360 * shares, ratios, np.degrees(driven_angles), one, other + curves.distance, curves.distance)


@dataclass(frozen=True)
class NoncircularPairing(ParallelPairing):
    pair: NoncircularPair
    driver: NoncircularGear
    driven: NoncircularGear

    @property
    def _curves(self) -> PitchCurves:
        return self.driver.spec.rolling

    @property
    def distance(self) -> float:
        return self._curves.distance

    @property
    def pitch(self) -> float:
        return self.driver.spec.layout.pitch

    @property
    def coupling(self) -> Coupling:
        """The arms are those on the mean."""
        curves = self._curves
        arms = curves.curves[0].length / tau, curves.curves[1].length / tau
        return Coupling(ratio=-curves.mean, arms=arms, efficiencies=EXTERNAL, variable=_RollingCurves(curves))

    @property
    def contact(self) -> ToothContact:
        return ToothContact(self._least_contact[0] if self._least_contact else None)

    @property
    def backlash(self) -> float:
        return self.pitch - (self.driver.spec.layout.thickness + self.driven.spec.layout.thickness)

    def levers(self, turns: Floats) -> Floats:
        """The normal of each flank leans from the pitch point's way by α, and by the pitch curves' obliquity μ."""
        _, ratios, slopes = self._curves.at(turns)
        pressure_angle = self.driver.spec.layout.pressure_angle
        obliquities = np.arctan(slopes / (ratios * (1 + ratios)))
        leans = np.array([pressure_angle + obliquities, pressure_angle - obliquities])
        return self.distance / (1 + ratios) * np.cos(leans) / np.cos(pressure_angle)

    @property
    def slack(self) -> float:
        return self.tolerance

    def phase_rule(self, relative: Floats) -> PhaseRule:
        """Holds at rest, and after each whole period of the ratio."""
        gains = [count / tau for count in self.counts]
        return PhaseRule(gains[0], gains[1], sum(gains) * self.rest(relative)[0])

    def rest(self, relative: Floats) -> tuple[float, float]:
        line = phase(place_in_plane(relative))
        return line, line

    @cached_property
    def _least_contact(self) -> tuple[float, float] | None:
        """The least contact ratio and the length rolled there. Mapped teeth are not conjugate, and have none."""
        if self.driver.working is None or self.driven.working is None:
            return None
        ratios, places = contact_ratios(self.driver.working, self.driven.working, self.pitch)
        return float(ratios.min()), float(places[ratios.argmin()])

    @property
    def _steepest(self) -> tuple[float, float]:
        """The greatest angle between the tooth force and the way that the pitch point moves, and the length there."""
        leans = abs(self._curves.obliquities)
        angle = self.driver.spec.layout.pressure_angle + float(leans.max())
        return angle, float(self._curves.rolled(self._curves.angles[leans.argmax()]))

    @cached_property
    def _least_backlash(self) -> float | None:
        return least_backlash(self.driver, self.driven)

    def figures(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"center_distance": self._curves.distance}
        if self._least_contact:
            figures["contact_ratio"] = self._least_contact[0]
        figures["backlash"] = self.backlash
        if not self._least_contact and self._least_backlash is not None:
            figures["least_backlash"] = self._least_backlash
        return figures | {"greatest_pressure_angle": degrees(self._steepest[0])}

    def faults(self) -> Iterator[Fault]:
        where, drawn = self.driven.spec.where, self._curves.diagram
        stated = isinstance(self.pair.ratio, Ratio) and self.pair.ratio.rounding is not None
        if isinstance(drawn, Drawn) and not stated and drawn.moved[0] > _NOTICED * drawn.distance:
            yield (
                "rounded",
                f"the drawn curve is too sharp for teeth, and was rounded by up to {figure(drawn.moved[0], 2)} mm, at "
                f"{at_text(drawn.moved[1])}. Use more teeth to keep more of it, or state a rounding.",
            )
        if self._least_contact and self._least_contact[0] < 1:
            yield (
                "low_contact_ratio",
                f"the contact ratio falls to {figure(self._least_contact[0], 3)} with {where(self._least_contact[1])}, "
                "so the drive is interrupted between teeth. Use more teeth or a gentler ratio.",
            )
        angle, place = self._steepest
        if angle > _STEEP:
            yield (
                "extreme_pressure_angle",
                f"the pressure angle reaches {figure(degrees(angle), 1)}° with {where(place)}, where the teeth push "
                f"the axes apart more than they drive. For {degrees(_STEEP):.0f}° or less, make the ratio change "
                "more slowly.",
            )

    def running_notices(self) -> list[Notice]:
        clearance, place = tightest(self.driver, self.driven)
        if clearance >= -self.slack:
            return []
        ways = []
        if not self._least_contact and (least := self._least_backlash) is not None:
            places = [gear.spec.gear.place for gear in (self.driver, self.driven)]
            halves = [rounded_up(least / 2 * more, 4) for more in (1.0, 1.05, 1.2)]
            ways.append(
                tuple(
                    Remedy.of(f"backlash = {figure(half)} on both gears", "backlash", half, *places) for half in halves
                )
            )
        if not self._least_contact:
            ways.append((Remedy.of('tooth_method = "generated"', "tooth_method", "generated", self.pair.place),))
        message = f"the teeth overlap by {depth_figure(-clearance)} mm with {self.driven.spec.where(place)}."
        advice = Advice(tuple(ways), "Use more teeth, more clearance or a gentler ratio.")
        return notices_of(self.pair.subject, [("jam", message, advice)])
