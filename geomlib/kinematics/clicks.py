"""A click joins a ratchet to the gear on whose shaft it is, but one way only."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..design import Design
from ..design.part_keys import Click
from .constraints import Constraint, Mechanism
from .linear import LinearSystem, combined, unknowns


def with_clicks(design: Design, mechanism: Mechanism, first_input: str) -> Mechanism:
    """Take one in which each click is a rigid shaft. Return it as the design's motion lets them slip."""
    ends = {(gear.on_shaft_of, name) for name, gear in design.gears.items() if gear.is_click}
    if not ends:
        return mechanism
    shafts = [row for row in mechanism.constraints if not row.coupling and row.names in ends]
    given = [first_input, *(name for name, _ in design.motion.more_inputs), *design.held]
    clicks = _states(shafts, (row for row in mechanism.constraints if row not in shafts), given)
    constraints = list[Constraint]()
    for row in mechanism.constraints:
        gear, ratchet = row.names
        if row not in shafts:
            constraints.append(row)
        elif design.gears[ratchet].is_wound:
            constraints.append(Constraint((ratchet, gear), row.place, Fraction(0), (row.spins[1], row.spins[0])))
        elif clicks[ratchet] is not Click.SLIPS:
            constraints.append(row)
    return replace(mechanism, constraints=constraints, clicks=clicks)


def _states(shafts: list[Constraint], others: Iterable[Constraint], given: list[str]) -> dict[str, Click]:
    """The clicks are closed one by one, from the inputs on."""
    system = LinearSystem()

    def close(row: Constraint) -> None:
        system.add(system.reduced(combined((1, row.spins[1]), (-row.ratio, row.spins[0]))))

    def is_settled(name: str) -> bool:
        return not unknowns(system.of(name))

    for row in others:
        close(row)
    for name in given:
        system.add(system.of(name))
    states = dict[str, Click]()
    waiting = list(shafts)
    while waiting:
        row = next((row for row in waiting if any(map(is_settled, row.names))), waiting[0])
        gear, ratchet = row.names
        if is_settled(gear):
            states[ratchet] = Click.SLIPS if is_settled(ratchet) else Click.DRIVEN
        else:
            states[ratchet] = Click.DRIVES
        close(row)
        waiting.remove(row)
    return states
