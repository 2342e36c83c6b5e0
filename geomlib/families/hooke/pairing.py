"""Two forks and their cross. At the direction 0 the driven shaft leans toward +X, as it leaves the joint."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import cos, degrees, pi, radians, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...bodies.companions import Companion
from ...design import Pair
from ...errors import figure
from ...kinematics.couplings import Coupling
from ...solids.features import matrix_of, radial
from ...transforms import euler_pose, spin, translation
from ..common.pairing import Pairing, PhaseRule
from .blanks import PIN_WAYS, Fork, cross_body, pin_body
from .kinds import USUAL_ANGLE
from .motion import JointRatio, greatest_lead, lead, rocking
from .sizes import GREATEST_ANGLE

# The project's own estimate for plain pins.
_EFFICIENCIES = 0.98, 0.98


def bend_of(pair: Pair) -> float:
    """Return β, in degrees."""
    return pair.shaft_angle if "shaft_angle" in pair.stated else USUAL_ANGLE


def _turned_over(sense: int) -> Floats:
    return np.diag([1.0, sense, sense, 1.0])


@dataclass(frozen=True)
class JointPairing(Pairing):
    driver: Fork
    driven: Fork
    # θ at rest.
    start: float = 0.0

    @property
    def _bend(self) -> float:
        return radians(bend_of(self.pair))

    @property
    def _senses(self) -> tuple[int, int]:
        return self.driver.jaws, -self.driven.jaws

    @property
    def _direction(self) -> float:
        """That of the pair, about the way through the joint."""
        return self._senses[0] * radians(self.pair.direction)

    @cached_property
    def _ratio(self) -> JointRatio:
        sizes = self.driver.sizes
        return JointRatio(
            bend=self._bend, start=self.start, senses=self._senses, arm=(sizes.cross + sizes.jaw_span) / 4
        )

    @property
    def coupling(self) -> Coupling:
        ratio = self._ratio
        mean = ratio.senses[0] * ratio.senses[1]
        return Coupling(ratio=mean, arms=(ratio.arm, ratio.arm), efficiencies=_EFFICIENCIES, variable=ratio)

    @property
    def contact(self) -> None:
        return None

    @property
    def pitch(self) -> float:
        return pi * self._ratio.arm

    def relative(self, travel: float) -> Floats:
        bend = spin(self._direction) @ euler_pose((0.0, 0.0, 0.0), (0.0, self._bend, 0.0)) @ spin(-self._direction)
        first, second = map(_turned_over, self._senses)
        return translation(z=self.driver.centre) @ first @ bend @ second @ translation(z=-self.driven.centre)

    def misfit(self, relative: Floats) -> str | None:
        """The forks rest where the joint alone puts them, so a loop must give them the very same mounts."""
        miss = abs(relative - self.relative(0.0))[:3] @ [*[self._ratio.arm] * 3, 1]
        return "the forks do not meet at their shaft angle and direction" if miss.max() > self.slack else None

    @property
    def at_rest(self) -> tuple[float, float]:
        """q1 and q2."""
        driver = self._direction + self.start
        driven = driver + float(lead(self._bend, np.array(self.start))[0]) + tau / 4
        return self._senses[0] * driver - self.driver.pin_angle, self._senses[1] * driven - self.driven.pin_angle

    def resting_with(self, name: str, angle: float) -> "JointPairing":
        """Return the joint that rests with one of its forks at that angle."""
        if name == self.pair.driver:
            return replace(self, start=self._senses[0] * (angle + self.driver.pin_angle) - self._direction)
        pins = self._senses[1] * (angle + self.driven.pin_angle) - self._direction
        return replace(self, start=pins + float(lead(self._bend, np.array(pins))[0]) - tau / 4)

    def rest(self, relative: Floats) -> tuple[float, float]:
        return self.at_rest

    def phase_rule(self, relative: Floats) -> PhaseRule:
        driver, driven = self._senses[0] / pi, -self._senses[1] / pi
        return PhaseRule(driver, driven, driver * self.at_rest[0] + driven * self.at_rest[1])

    @property
    def intermediate(self) -> tuple[Companion, ...]:
        sizes, sense = self.driver.sizes, self._senses[0]
        on_pins = matrix_of(radial(sense * self.driver.pin_angle, 0.0))
        side, pin = figure(sizes.cross, 2), figure(sizes.pin_diameter)
        depth = figure(sizes.cross / 2 - sizes.pin_floor, 2)
        start = float(rocking(self._bend, np.array(self.start))[0])
        cross = Companion(
            role="cross",
            body=cross_body(sizes),
            description=f"Cross: a cube of {side}, with four holes Ø{pin} × {depth} that are tight on the pins",
            pose=translation(z=self.driver.centre) @ _turned_over(sense) @ on_pins @ spin(start),
            on_gear=self.pair.driver,
            swing=self._ratio.cross_variation,
        )
        pins = (
            Companion(
                role="pin",
                body=pin_body(sizes),
                description=f"Dowel pin {pin} × {sizes.pin_length}, ISO 2338",
                is_bought=True,
                pose=cross.pose @ way @ translation(z=sizes.pin_floor),
                on_companion="cross",
            )
            for way in PIN_WAYS
        )
        return cross, *pins

    def figures(self) -> dict[str, Any]:
        return {
            "shaft_angle": degrees(self._bend),
            "greatest_shaft_angle": GREATEST_ANGLE,
            "backlash": self.backlash,
            "least_ratio": cos(self._bend),
            "greatest_ratio": 1 / cos(self._bend),
            "greatest_lead": degrees(greatest_lead(self._bend)),
        }
