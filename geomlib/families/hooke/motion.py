"""The motion of a Hooke's joint whose shafts meet at the angle β.

θ is the driver's angle from where its pins lie in the plane of the shafts, and ψ is the driven fork's from where it
then stands. Both count about the way from the driver through the joint.
"""

from dataclasses import dataclass
from math import atan, cos, sin, sqrt, tan, tau

import numpy as np

from ...arrays import Floats
from ...kinematics.couplings import RatioPlot, RatioVariation, VariableRatio

_PLOT_STEPS = 360


def lead(bend: float, angles: Floats) -> tuple[Floats, Floats]:
    """Return ψ − θ, and its slope."""
    sines, cosines = np.sin(angles), np.cos(angles)
    gained = np.arctan2((1 - cos(bend)) * sines * cosines, cos(bend) * cosines**2 + sines**2)
    return gained, cos(bend) / (1 - (sin(bend) * cosines) ** 2) - 1


def greatest_lead(bend: float) -> float:
    return atan((1 - cos(bend)) / (2 * sqrt(cos(bend))))


def rocking(bend: float, angles: Floats) -> tuple[Floats, Floats]:
    """Return the angle of the cross about the driver's pins, and its slope."""
    slopes = tan(bend) * np.sin(angles)
    return np.arctan(slopes), tan(bend) * np.cos(angles) / (1 + slopes**2)


@dataclass(frozen=True, kw_only=True)
class JointRatio(VariableRatio):
    """Lengths are along the circle of the driver's eyes, whose radius is the `arm`."""

    bend: float
    # θ at rest.
    start: float
    # For each fork: −1 if its own Z points against the way through the joint.
    senses: tuple[int, int]
    arm: float

    def variation(self, of_driven: bool) -> RatioVariation:
        """Seen from the driven fork it is the same joint, but that those pins lie a quarter turn on."""
        start = self.start if of_driven else self.start + float(lead(self.bend, np.array(self.start))[0]) + tau / 4
        turned, moved = self.senses if of_driven else self.senses[::-1]
        at_rest = lead(self.bend, np.array(start))[0]

        def gain(turns: Floats) -> tuple[Floats, Floats]:
            gained, slopes = lead(self.bend, start + turned * turns)
            return moved * (gained - at_rest), moved * turned * slopes

        return RatioVariation(tau / 2, gain)

    @property
    def cross_variation(self) -> RatioVariation:
        """How far the cross rocks from rest as the driver turns."""
        sense, at_rest = self.senses[0], rocking(self.bend, np.array(self.start))[0]

        def gain(turns: Floats) -> tuple[Floats, Floats]:
            angles, slopes = rocking(self.bend, self.start + sense * turns)
            return angles - at_rest, sense * slopes

        return RatioVariation(tau, gain)

    def rolled(self, turn: float) -> float:
        return turn * self.arm

    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        turns = lengths / self.arm
        return turns, self.senses[0] * self.senses[1] * turns + self.variation(True).at(turns)[0]

    def plot(self) -> RatioPlot:
        """It has no pitch curves. The paths of the eyes stand for them, as they are seen along the driver's axis."""
        turns = np.linspace(0.0, tau, _PLOT_STEPS + 1)
        gained, slopes = lead(self.bend, self.start + self.senses[0] * turns)
        return RatioPlot(
            driver_angles=np.degrees(turns),
            ratios=1 + slopes,
            driven_angles=np.degrees(turns + self.senses[0] * (gained - gained[0])),
            driver_curve=self.arm * (np.cos(turns) + 1j * np.sin(turns)),
            driven_curve=self.arm * (cos(self.bend) * np.cos(turns) + 1j * np.sin(turns)),
            distance=0.0,
        )
