"""A wheel that moves in steps, such as an escape wheel, makes its whole train move so.

The input's angle is then the mean one. What the wheel gains on its mean motion, each part of its train gains too, in
proportion to its rate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ..arrays import Floats
from ..errors import GearwrightError
from ..graphs import connected_groups
from .constraints import Mechanism
from .couplings import RatioVariation
from .laws import Law, PeriodicTerm


@dataclass(frozen=True, eq=False)
class Steps(PeriodicTerm):
    """What a wheel that paces its train gains on its mean angle, which is the `source`."""


def trains_of(laws: Mapping[str, Law], mechanism: Mechanism) -> list[list[str]]:
    """Return the groups of parts that move each other."""
    moving = [name for name, law in laws.items() if any(law.rates)]
    edges = []
    for constraint in mechanism.constraints:
        names = [str(name) for spin in constraint.spins for name in spin if name in moving]
        edges += [(names[0], other) for other in names[1:]]
    return connected_groups(moving, edges)


def paced_laws(laws: Mapping[str, Law], mechanism: Mechanism, pacings: Mapping[str, RatioVariation]) -> dict[str, Law]:
    """`pacings` are what wheels gain on their mean angles. The laws start at 0."""
    paced = dict(laws)
    for train in trains_of(laws, mechanism) if pacings else ():
        wheels = [name for name in train if name in pacings]
        if len(wheels) > 1:
            raise GearwrightError(
                f"gears.{wheels[0]} and gears.{wheels[1]} each move their train in steps, and they are in one train. "
                "Remove one, or give each a train of its own."
            )
        for wheel in wheels:
            pacer = _Pacer(wheel, laws[wheel], pacings[wheel])
            paced |= {name: pacer.paced(laws[name]) for name in train}
    return paced


def mean_law(paced_wheel: Law) -> Law:
    """Return the mean angle since rest of a wheel that paces its train."""
    return replace(paced_wheel, start=0.0, terms=())


def steps_in(law: Law) -> list[Steps]:
    return [term for term in law.ordered_terms() if isinstance(term, Steps)]


def steady_laws(laws: Sequence[Law], start: Floats) -> list[Law] | None:
    """Return laws that go from the inputs' angles `start` (1, inputs) through the same poses, but not in steps.

    There are none unless all that move are paced by one wheel.
    """
    pacers = {tuple(steps_in(law)) for law in laws if any(law.rates) or law.terms}
    if [len(steps) for steps in pacers] != [1]:
        return None
    ((steps,),) = pacers
    gained = float(steps.variation.at(steps.source.at(start))[0][0])

    @cache
    def steady_term(term: PeriodicTerm) -> PeriodicTerm:
        return PeriodicTerm(steady(term.source), term.variation)

    def steady(law: Law) -> Law:
        share = sum(gain for gain, term in law.terms if term is steps)
        others = tuple((gain, steady_term(term)) for gain, term in law.terms if term is not steps)
        return replace(law, start=law.start + share * gained, terms=others)

    return list(map(steady, laws))


class _Pacer:
    def __init__(self, wheel: str, law: Law, pacing: RatioVariation) -> None:
        inputs = [number for number, rate in enumerate(law.rates) if rate]
        if law.terms or len(inputs) > 1:
            between = "a varying ratio lies between it and the input" if law.terms else "several inputs turn it"
            raise GearwrightError(
                f'gears.{wheel} moves its train in steps, but {between}. Use motion.input = "{wheel}".'
            )
        self._input = inputs[0]
        self._rate = law.rates[self._input]
        self._steps = Steps(law, pacing)
        self._terms: dict[PeriodicTerm, PeriodicTerm] = {}

    def paced(self, law: Law) -> Law:
        terms = [(gain, self._paced_term(term)) for gain, term in law.terms]
        if share := law.rates[self._input] / self._rate:
            terms.append((share, self._steps))
        return replace(law, terms=tuple(terms))

    def _paced_term(self, term: PeriodicTerm) -> PeriodicTerm:
        if term not in self._terms:
            self._terms[term] = PeriodicTerm(self.paced(term.source), term.variation)
        return self._terms[term]
