"""The rows of a train's linear system: one for each mesh, against its carrier, and one for each shaft (Willis).

A part's coordinate counts against the carrier that it rides on, or else against the frame. A rack's is the angle of a
gear of one tooth, so that its ratios are fractions too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd, lcm

from ..cache import cached
from ..design.part_keys import Click
from .couplings import Coupling, VariableRatio
from .linear import Sum


@dataclass(frozen=True, eq=False)
class Constraint:
    """One row: the second of `spins` is `ratio` times the first, or is so on the mean if the ratio is variable."""

    names: tuple[str, str]
    # Where the design states it, for messages.
    place: str
    ratio: Fraction
    # The two parts' coordinates against the carrier of their mesh.
    spins: tuple[Sum, Sum]
    # None for two parts on one shaft.
    coupling: Coupling | None = None

    @property
    def variable(self) -> VariableRatio | None:
        return self.coupling and self.coupling.variable


@dataclass(frozen=True, eq=False)
class Mechanism:
    constraints: Sequence[Constraint]
    # The millimetres in a unit of each rack's coordinate.
    units: Mapping[str, float]
    # The parts that point against the axis of a carrier. Their turns count about that axis.
    reversed: frozenset[str]
    # By the names of the ratchets whose pawls ride on gears.
    clicks: Mapping[str, Click] = field(default_factory=dict)

    def sense(self, name: str) -> int:
        return -1 if name in self.reversed else 1


@cached(1024)
def as_fraction(value: float) -> Fraction:
    """Return the ratio of tooth counts, or the number as it was written, that a float stands for."""
    near = Fraction(value).limit_denominator(10**7)
    return near if abs(near - value) <= 1e-14 * abs(value) else Fraction(value)


def common_period(periods: Sequence[Fraction]) -> Fraction:
    """Return the least common multiple of fractions, which is 1 if there are none."""
    numerator = lcm(*(period.numerator for period in periods))
    return Fraction(numerator, gcd(*(period.denominator for period in periods)) or 1)
