"""Laws of motion: a steady rate, and the periodic terms that non-circular pairs and linkages add."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .couplings import RatioVariation

KEY_ERROR = 2e-7  # radians
# What rounding leaves of a term that cancels.
_NO_GAIN = 1e-10
_SHORTEST_SPAN = 2.0**-20
# The shares of a span between two keys at which their curve is tried.
PROBES = np.linspace(0.0, 1.0, 9)[1:-1]


@dataclass(frozen=True, eq=False)
class PeriodicTerm:
    """The variation of a pair that is turned by the law `source`."""

    source: "Law"
    variation: RatioVariation


@dataclass(frozen=True)
class Law:
    """A part's coordinate is `start`, plus each input's angle times its one of `rates`, plus each term times its gain.

    `rate` is that for an angle θ of the first input, when the others keep pace with it as the design says.
    """

    start: float
    rate: float
    rates: tuple[float, ...]
    terms: tuple[tuple[float, PeriodicTerm], ...] = ()

    @classmethod
    def still(cls, inputs: int) -> "Law":
        return cls(start=0.0, rate=0.0, rates=(0.0,) * inputs)

    def at(self, angle: Floats) -> Floats:
        """Take θ (n,), or the angles (n, inputs) of all inputs."""
        values: dict[PeriodicTerm, Floats] = {}

        def coordinate(law: Law) -> Floats:
            steady = angle @ np.array(law.rates) if np.ndim(angle) > 1 else law.rate * angle
            return sum((gain * values[term] for gain, term in law.terms), law.start + steady)

        for term in self.ordered_terms():
            values[term] = term.variation.at(coordinate(term.source))[0]
        return coordinate(self)

    def ordered_terms(self) -> list[PeriodicTerm]:
        """Return its terms and those that their sources need, each after the ones that it needs."""
        return list(dict.fromkeys(needed for _, term in self.terms for needed in (*term.source.ordered_terms(), term)))

    def plus(self, other: "Law") -> "Law":
        gains: dict[PeriodicTerm, float] = {}
        for gain, term in (*self.terms, *other.terms):
            gains[term] = gains.get(term, 0.0) + gain
        rates = tuple(own + others for own, others in zip(self.rates, other.rates, strict=True))
        terms = tuple((gain, term) for term, gain in gains.items() if gain)
        return Law(self.start + other.start, self.rate + other.rate, rates, terms)

    def gain_on(self, lead: "Law") -> float | None:
        """Return how much of another law is in this one, or None if that one stands still."""
        if any(lead.rates):
            return float(np.dot(self.rates, lead.rates) / np.dot(lead.rates, lead.rates))
        own = {term: gain for gain, term in self.terms}
        return next((own.get(term, 0.0) / gain for gain, term in lead.terms if gain), None)

    def following(self, lead: "Law", coordinates: Floats) -> Floats:
        """Return its coordinates when the law `lead`, on which alone it depends, has these."""
        gain = self.gain_on(lead) or 0.0
        rest = {term: own for own, term in self.terms}
        for own, term in lead.terms:
            rest[term] = rest.get(term, 0.0) - gain * own
        values = self.start + gain * (coordinates - lead.start)
        for term, own in rest.items():
            if abs(own) > _NO_GAIN:
                values = values + own * term.variation.at(term.source.following(lead, coordinates))[0]
        return values

    def times(self, factor: float) -> "Law":
        rates, terms = (rate * factor for rate in self.rates), ((gain * factor, term) for gain, term in self.terms)
        return Law(self.start * factor, self.rate * factor, tuple(rates), tuple(terms))


def variation_keys(variation: RatioVariation) -> tuple[Floats, Floats, Floats]:
    """Return shares of a period, with the values and slopes by which cubics between them follow the variation.

    Spans are halved until they do, so each share is a short binary fraction.
    """
    shares = np.linspace(0.0, 1.0, 33)
    start = variation.start or 0.0
    x = PROBES[:, None]
    while True:
        values, slopes = variation.at(start + shares * variation.period)
        slopes = slopes * variation.period
        spans = np.diff(shares)
        rises = np.diff(values)
        bend = (1 - x) * (spans * slopes[:-1] - rises) - x * (spans * slopes[1:] - rises)
        cubics = values[:-1] + x * rises + x * (1 - x) * bend
        errors = abs(cubics - variation.at(start + (shares[:-1] + x * spans) * variation.period)[0]).max(axis=0)
        wrong = (errors > KEY_ERROR) & (spans > _SHORTEST_SPAN)
        if not wrong.any():
            return shares, values, slopes
        shares = np.union1d(shares, (shares[:-1] + spans / 2)[wrong])
