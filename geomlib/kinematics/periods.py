"""After how many turns of the inputs laws of motion repeat."""

from collections.abc import Sequence
from fractions import Fraction
from math import tau

from .constraints import common_period
from .laws import Law, PeriodicTerm

# The turns of each input, for one turn of the input that leads.
Pace = tuple[Fraction, ...]


def period_of_laws(laws: Sequence[Law], pace: Pace) -> Fraction:
    """Return the turns of the leading input after which parts that turn by these laws all stand as they did."""
    periods = [1 / abs(rate) for law in laws if (rate := rate_of(law, pace))]
    periods += [period for law in laws for _, term in law.terms for period in term_periods(term, pace)]
    return common_period(periods)


def term_periods(term: PeriodicTerm, pace: Pace) -> list[Fraction]:
    """Return the periods of a varying ratio and of those that drive it, as far as they move."""
    return [
        simplest_fraction(needed.variation.period / tau) / abs(rate)
        for needed in (*term.source.ordered_terms(), term)
        if (rate := rate_of(needed.source, pace))
    ]


def rate_of(law: Law, pace: Pace) -> Fraction:
    return sum((simplest_fraction(rate) * share for rate, share in zip(law.rates, pace, strict=True)), Fraction(0))


def simplest_fraction(value: float) -> Fraction:
    """Return the simplest ratio of tooth counts that a number stands for, however small it is."""
    for digits in range(1, 40):
        near = Fraction(value).limit_denominator(10**digits)
        if abs(near - value) <= 1e-13 * abs(value):
            return near
    return Fraction(value)
