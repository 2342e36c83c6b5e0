"""What the coordinate of one part, q1, does to that of another, q2."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from math import tau
from typing import ClassVar

from ..arrays import Complexes, Floats


@dataclass(frozen=True, eq=False)
class RatioVariation:
    """What one gear of a pair gains on its mean motion, when the other has turned by an angle from rest.

    `at` returns that gain and its slope. Both repeat with `period`, and the gain is 0 at rest.
    """

    period: float
    at: Callable[[Floats], tuple[Floats, Floats]]
    # With this it does not repeat. It runs through one `period` from here, and stands still beyond both ends.
    start: float | None = None


@dataclass(frozen=True, eq=False)
class RatioPlot:
    """One turn of the driver, in degrees, and the closed pitch curves at rest, in millimetres.

    The driver's axis is at 0 and the driven gear's at `distance`, on the real axis.
    """

    driver_angles: Floats
    ratios: Floats
    driven_angles: Floats
    driver_curve: Complexes
    driven_curve: Complexes
    distance: float


class VariableRatio(ABC):
    """A ratio that changes through the turn. Angles and lengths count from rest."""

    # Whether the driven part stands still at times.
    dwells: ClassVar[bool] = False

    @abstractmethod
    def variation(self, of_driven: bool) -> RatioVariation:
        """Return what the driven part gains on its mean motion, or else what the driver does."""

    @abstractmethod
    def rolled(self, turn: float) -> float:
        """Return the length rolled off the pitch curves when the driver has turned so far."""

    @abstractmethod
    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        """Return q1 and q2 when each length has rolled off."""

    @abstractmethod
    def plot(self) -> RatioPlot: ...


@dataclass(frozen=True, kw_only=True)
class Coupling:
    # dq2 / dq1; its mean, if it is variable.
    ratio: float
    # The lever arms of the force between the two parts: the length that it moves by for a unit of q1, and of q2.
    arms: tuple[float, float]
    # The share of the power that is passed on from the driver, and from the driven part, unless the design says.
    efficiencies: tuple[float, float]
    variable: VariableRatio | None = None

    @classmethod
    def of_teeth(cls, counts: tuple[float, float], pitch: float, efficiencies: tuple[float, float]) -> "Coupling":
        """Return that of two wheels in mesh. They turn opposite ways unless one count is negative, as a ring's is."""
        driver, driven = counts
        arms = abs(driver) * pitch / tau, abs(driven) * pitch / tau
        return cls(ratio=-driver / driven, arms=arms, efficiencies=efficiencies)
