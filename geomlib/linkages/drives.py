"""What turns a linkage: one angle, θ, on which all its driven bodies depend."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import tau

import numpy as np

from ..arrays import Floats
from ..design.limits import MOST_CYCLE_TURNS
from ..errors import GearwrightError, figure
from ..kinematics.laws import Law
from ..kinematics.periods import period_of_laws

_STEPS_A_TURN = 120


@dataclass(frozen=True)
class Drive:
    # θ, for any angles of the inputs. With one input it is that input's angle.
    source: Law
    # After so much of θ, all driven bodies stand as they did. It is None if one of them runs on, as a rack does.
    period: float | None
    # So much of θ moves them only a little.
    step: float
    # The least and the greatest θ of the design's own motion.
    travel: tuple[float, float]
    # That motion goes to and fro, and so never farther.
    swings: bool = False

    @classmethod
    def of(cls, turning: Sequence[Law], sliding: Sequence[Law], turns: Sequence[float], subject: str) -> "Drive":
        """The laws are those of the driven bodies and of all that they ride on. `turns` are those of each input.

        A refusal starts with the `subject`.
        """
        sources = [term.source for law in (*turning, *sliding) for term in law.ordered_terms()]
        moving = [law for law in (*turning, *sliding, *sources) if any(law.rates)]
        if not moving:
            return cls(Law.still(len(turns)), tau, tau / 4, (0.0, 0.0))
        if np.linalg.matrix_rank(np.array([law.rates for law in moving]), tol=1e-9) > 1:
            raise GearwrightError(f"{subject} is moved by inputs that turn on their own. Let one input move it.")
        lead = moving[0]
        source = lead.times(1 / max(lead.rates, key=abs))
        source = Law(0.0, source.rate, source.rates)
        number = max(range(len(turns)), key=lambda index: abs(source.rates[index]))
        fastest = max((abs(law.rates[number]) for law in (*turning, *sources)), default=0.0) or 1.0
        end = tau * float(np.dot(source.rates, turns))
        period = None
        if not any(any(law.rates) for law in sliding):
            pace = tuple(Fraction(int(index == number)) for index in range(len(turns)))
            period = float(period_of_laws([*turning, *sliding], pace))
        cycle = fastest * (period or abs(end) / tau)
        if round(cycle, 6) > MOST_CYCLE_TURNS:
            raise GearwrightError(
                f"{subject} needs {figure(cycle, 0)} turns of its fastest gear for one cycle, and the most is "
                f"{MOST_CYCLE_TURNS}. Use {'numbers of teeth with a common factor' if period else 'fewer turns'}."
            )
        return cls(source, period and tau * period, tau / _STEPS_A_TURN / fastest, (min(end, 0.0), max(end, 0.0)))

    def inputs(self, angles: Floats) -> Floats:
        """Return angles (n, inputs) of the inputs at which θ has these values."""
        rates = np.array(self.source.rates)
        return np.outer(angles, rates / (rates @ rates or 1.0))
