"""How far each part goes from rest as the input turns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isclose

import numpy as np

from ..design import Design, Planetary
from ..errors import GearwrightError, Notice, figure
from ..families.common.protocol import Form, Varying, varies
from .graph import walk
from .laws import Law, PeriodicTerm
from .links import Link, MeshLink, ShaftLink

_MOST_IN_SERIES = 8
_TRIAL_ANGLES = np.linspace(0.1, 20.0, 97)


@dataclass(frozen=True)
class _Ratio:
    """The second part goes `value` times as fast as the first: on the mean, if the pairing is `varying`."""

    names: tuple[str, str]
    value: float
    place: str
    varying: Varying | None = None

    def passed(self, law: Law, forward: bool) -> Law:
        """Return the second part's law from the first's or, if not `forward`, the first's from the second's."""
        mean = law.times(self.value if forward else 1 / self.value)
        if self.varying is None:
            return mean
        if len(law.terms) >= _MOST_IN_SERIES:
            raise GearwrightError(
                f"{self.place} is more than {_MOST_IN_SERIES} non-circular pairs from the input, and no driver "
                "could hold its law. Use fewer in series."
            )
        return mean.plus(Law(0.0, 0.0, ((1.0, PeriodicTerm(law, self.varying.variation(forward))),)))


def _link_ratio(link: MeshLink | ShaftLink) -> _Ratio:
    if isinstance(link, ShaftLink):
        return _Ratio(link.names, 1.0, link.place)
    pairing = link.pairing
    return _Ratio(link.names, pairing.ratio, link.place, pairing if varies(pairing) else None)


def solve_laws(
    design: Design, forms: Mapping[str, Form], links: Sequence[Link], order: Sequence[str]
) -> tuple[dict[str, Law], list[Notice]]:
    """Return each part's law from a start of 0, a planet's relative to its carrier. `order` starts with the input."""
    stages = {stage.place for stage in design.planetary}
    ratios = [
        _link_ratio(link) for link in links if isinstance(link, MeshLink | ShaftLink) and link.place not in stages
    ]
    ratios += [_stage_ratio(design, stage) for stage in design.planetary]

    laws = {getattr(stage, stage.fixed): Law(0.0, 0.0) for stage in design.planetary}
    _propagate(laws, list(laws), ratios)
    if order[0] in laws:
        raise GearwrightError(
            f'motion.input = "{order[0]}" cannot turn: it is, or is tied to, the fixed member of a planetary '
            "stage. Choose another input, or fix another member."
        )
    notices = []
    planets = {stage.planet for stage in design.planetary}
    for name in order:
        if name in laws or name in planets:
            continue
        laws[name] = Law(0.0, _input_rate(name, forms[name], ratios))
        _propagate(laws, [name], ratios)
        if name != order[0]:
            message = f"{name}: nothing joins it to {order[0]}, so it turns as an input too. Add a pair or a shaft."
            notices.append(Notice("unconnected", message))
    for stage in design.planetary:
        sun, planet = design.gears[stage.sun].teeth, design.gears[stage.planet].teeth
        laws[stage.planet] = laws[stage.carrier].plus(laws[stage.sun].times(-1)).times(sun / planet)
    return laws, notices


def _stage_ratio(design: Design, stage: Planetary) -> _Ratio:
    """Willis: zs ωs + zr ωr − (zs + zr) ωc = 0, with one of the three at rest."""
    sun, ring = design.gears[stage.sun].teeth, design.gears[stage.ring].teeth
    weights = {stage.sun: sun, stage.ring: ring, stage.carrier: -sun - ring}
    del weights[getattr(stage, stage.fixed)]
    (first, one), (second, other) = weights.items()
    return _Ratio((first, second), -one / other, stage.place)


def _input_rate(name: str, form: Form, ratios: Sequence[_Ratio]) -> float:
    """A rack goes as far as turns its gear by the input angle."""
    if form.heading is None:
        return 1.0
    return next((1 / each.value if each.names[0] == name else each.value for each in ratios if name in each.names), 0.0)


def _propagate(laws: dict[str, Law], starts: list[str], ratios: Sequence[_Ratio]) -> None:
    for ratio, known, new in walk(starts, ratios):
        first, second = ratio.names
        if new is not None:
            laws[new] = ratio.passed(laws[known], new == second)
        elif not isclose(laws[second].rate, laws[first].rate * ratio.value, rel_tol=1e-9):
            raise GearwrightError(
                f"{ratio.place} closes a loop whose ratios disagree, so the train is locked: {second} would go "
                f"{figure(ratio.value, 6)} times as fast as {first} here, and "
                f"{figure(laws[second].rate / laws[first].rate, 6)} times by the other way round. Change a tooth "
                "count, add an idler or open the loop."
            )
        elif not np.allclose(
            laws[second].at(_TRIAL_ANGLES), ratio.passed(laws[first], True).at(_TRIAL_ANGLES), 0, 1e-6
        ):
            raise GearwrightError(
                f"{ratio.place} closes a loop in which the ratio varies otherwise one way round than the other, so "
                "the train is locked. Open the loop, or give both ways the same ratio."
            )
