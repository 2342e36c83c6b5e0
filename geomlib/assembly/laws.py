"""Laws of motion: a steady rate, and the periodic terms that non-circular pairs add."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..families.common.protocol import RatioVariation

_KEY_ERROR = 2e-7  # radians
_SHORTEST_SPAN = 2.0**-20
_PROBES = np.linspace(0.0, 1.0, 9)[1:-1]


@dataclass(frozen=True, eq=False)
class PeriodicTerm:
    """The variation of a pair that is turned by the law `source`."""

    source: "Law"
    variation: RatioVariation


@dataclass(frozen=True)
class Law:
    """A part's coordinate is `start` + `rate` · θ for an input angle θ, plus each term times its gain."""

    start: float
    rate: float
    terms: tuple[tuple[float, PeriodicTerm], ...] = ()

    def at(self, angle: Floats) -> Floats:
        values: dict[PeriodicTerm, Floats] = {}

        def coordinate(law: Law) -> Floats:
            return sum((gain * values[term] for gain, term in law.terms), law.start + law.rate * angle)

        for term in self.ordered_terms():
            values[term] = term.variation.at(coordinate(term.source))[0]
        return coordinate(self)

    def ordered_terms(self) -> list[PeriodicTerm]:
        """Return the terms so that each comes after those that its source has, which are all among them."""
        return sorted((term for _, term in self.terms), key=lambda term: len(term.source.terms))

    def times(self, factor: float) -> "Law":
        return Law(self.start * factor, self.rate * factor, tuple((gain * factor, each) for gain, each in self.terms))

    def plus(self, other: "Law") -> "Law":
        gains: dict[PeriodicTerm, float] = {}
        for gain, term in self.terms + other.terms:
            gains[term] = gains.get(term, 0.0) + gain
        return Law(
            self.start + other.start, self.rate + other.rate, tuple((gain, each) for each, gain in gains.items())
        )


def variation_keys(variation: RatioVariation) -> tuple[Floats, Floats, Floats]:
    """Return shares of a period, with the values and slopes by which cubics between them follow the variation.

    Spans are halved until they do, so each share is a short binary fraction.
    """
    shares, x = np.linspace(0.0, 1.0, 33), _PROBES[:, None]
    while True:
        values, slopes = variation.at(shares * variation.period)
        slopes, spans, rises = slopes * variation.period, np.diff(shares), np.diff(values)
        bend = (1 - x) * (spans * slopes[:-1] - rises) - x * (spans * slopes[1:] - rises)
        cubics = values[:-1] + x * rises + x * (1 - x) * bend
        errors = abs(cubics - variation.at((shares[:-1] + x * spans) * variation.period)[0]).max(axis=0)
        wrong = (errors > _KEY_ERROR) & (spans > _SHORTEST_SPAN)
        if not wrong.any():
            return shares, values, slopes
        shares = np.union1d(shares, (shares[:-1] + spans / 2)[wrong])
