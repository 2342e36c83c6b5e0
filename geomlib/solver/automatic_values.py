"""Gives numbers to the values that a design leaves to be found. Each is found on the gears that the earlier ones give.

They are `thicken = "balance"`, and "auto" for `shift`, `tip_relief`, `bore` and a hub's `length`.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..bodies.blank import Blank
from ..design import Gear
from ..design.keys import AUTO
from ..design.load_keys import Load
from ..design.model import Design
from ..design.part_keys import TORSION, PartKeys
from ..design.tooth_keys import BALANCE, Rated
from ..errors import Change, GearwrightError, Notice, figure
from ..families.common.spec import THIN_TIP
from ..loads.loaded_contacts import automatic_reliefs
from ..loads.pair_loads import pair_loads
from ..loads.ratings import Rating, finish_of, rate, tooth_strength
from ..machine.assembly import Assembly
from ..rating.strength import standard_shaft
from ..roots import bisect
from .processes import cut_for_process
from .running_shifts import running_shifts
from .shaft_sizes import bores_and_hubs
from .trials import Solver, changed

_HALVINGS = 22
# In modules: no balance lies beyond this thickening.
_MOST_THICKENING = 1.5


def with_automatic_values(design: Design, solve: Solver) -> tuple[Design, list[Notice]]:
    """Return the design with numbers in their places, and the warnings about those."""
    rated = [gear for gear in design.gears.values() if isinstance(gear, Rated)]
    balanced = [gear for gear in rated if gear.thicken == BALANCE]
    relieved = [gear for gear in rated if gear.tip_relief == AUTO]
    bored = [gear for gear in design.gears.values() if gear.bore in (AUTO, TORSION)]
    lengthened = [gear for gear in design.gears.values() if gear.hub and gear.hub.length == AUTO]

    # Until its turn comes, a gear goes without.
    unthickened = [Change(gear.place, "thicken", 0.0) for gear in balanced]
    unbored = [Change(gear.place, key, value) for gear in bored for key, value in (("bore", 0.0), ("keyway", False))]
    found: list[Change] = []

    def trial() -> Design:
        return changed(design, [*unthickened, *unbored, *found])

    notices = []
    for gear in balanced:
        balance = _Balance(gear, solve(trial()))
        thickening = balance.thickening()
        found.append(Change(gear.place, "thicken", thickening))
        notices += balance.notices(thickening)
    found += running_shifts(solve(trial()), solve)
    if relieved:
        reliefs = automatic_reliefs(solve(trial()), relieved)
        found += [Change(design.gears[name].place, "tip_relief", sizes) for name, sizes in reliefs.items()]
        _check(trial(), solve, 'A tip_relief that is "auto" is as much as the teeth yield under their load.')
    if bored or lengthened:
        bare = solve(trial())
        ratings = rate(bare)
        least = {gear.name: _bore(design, gear, ratings) for gear in bored}
        found += bores_and_hubs(design, bare, ratings, least)
        _check(changed(design, found), solve, 'A bore or a hub that is "auto" is what the load needs.')
    return changed(design, found), notices


def _check(design: Design, solve: Solver, explanation: str) -> None:
    """A refusal would otherwise speak of a number that the user never gave."""
    try:
        solve(design)
    except GearwrightError as error:
        raise GearwrightError(f"{error} {explanation}") from None


def _bore(design: Design, gear: PartKeys, ratings: Sequence[Rating]) -> float:
    """A part without a rated mesh, such as a crank, takes what the gears on its shaft need."""
    line = next(line for line in design.shafts if gear.name in line)
    needs = {name: max((rating.shafts.get(name, 0.0) for rating in ratings), default=0.0) for name in line}
    needed = needs[gear.name] or max(needs.values())
    if not needed and any(rating.shafts for rating in ratings):
        raise gear.refuse("bore", f"needs a torque, and no gear on the shaft of {gear.name} is rated. Give a diameter.")
    if not needed:
        raise gear.refuse("bore", "needs a torque. Give its train a load with rpm, and a power or materials to rate.")
    if (standard := standard_shaft(needed)) is None:
        raise gear.refuse("bore", f"needs a shaft of Ø{figure(needed, 1)}, beyond the standard ones. Give a diameter.")
    return standard


class _Balance:
    """The thickening at which a gear and its first mate bear the same force in bending. A trial only cuts the teeth."""

    def __init__(self, gear: Gear, start: Assembly) -> None:
        self._design = start.design
        pair = next((pair for pair in start.design.pairs if gear.name in pair.names), None)
        if pair is None:
            raise gear.refuse("thicken", "needs a mate to balance against. Add a pair.")
        mate = start.design.gears[pair.driver if pair.driven == gear.name else pair.driven]
        if "thicken" in mate.stated:
            raise gear.refuse("thicken", f"must thin {mate.name}, which has a thicken too. Give it to one of the two.")
        self._gear, self._mate = gear, mate
        self._speed = next((load.speed for load in pair_loads(start) if load.pairing.pair.names == pair.names), 0.0)

    def thickening(self) -> float:
        """Return the one that balances them, or else the most that the tips allow."""
        plain = self._cut(0.0)
        sense = 1.0 if self._advantage(plain) < 1 else -1.0
        thinnest = min(THIN_TIP, _thinner_tip(plain))

        def is_too_much(thickening: float) -> bool:
            try:
                blanks = self._cut(thickening)
                return _thinner_tip(blanks) < thinnest or (self._advantage(blanks) - 1) * sense >= 0
            except GearwrightError:
                return True

        return bisect(is_too_much, 0.0, sense * _MOST_THICKENING * plain[0].envelope.scale, _HALVINGS)[0]

    def notices(self, thickening: float) -> list[Notice]:
        if abs((advantage := self._advantage(self._cut(thickening))) - 1) <= 0.01:
            return []
        message = (
            f"{self._gear.name}: at thicken = {figure(thickening)} the thinner teeth can give up no more, and it bears "
            f"{figure(advantage, 2)} times what {self._mate.name} does. Use more teeth or other materials."
        )
        return [Notice("unbalanced", message)]

    def _cut(self, thickening: float) -> tuple[Blank, Blank]:
        name = self._gear.name
        thickened = replace(self._design.gears[name], thicken=thickening)
        blanks = cut_for_process(replace(self._design, gears={**self._design.gears, name: thickened}))[0]
        return blanks[name], blanks[self._mate.name]

    def _advantage(self, blanks: tuple[Blank, Blank]) -> float:
        """Return how many times as much the gear bears as its mate."""
        gears = self._gear, self._mate
        finish = finish_of(gears, self._speed)
        own, other = (
            blank.beam and tooth_strength(gear, blank.beam, Load(), self._speed, finish)
            for gear, blank in zip(gears, blanks, strict=True)
        )
        if not (own and other):
            cause = f"needs it and {self._mate.name} to be involute cylindrical gears with a material each."
            raise self._gear.refuse("thicken", cause)
        return own / other


def _thinner_tip(blanks: Sequence[Blank]) -> float:
    """Return its thickness in modules."""
    return min((blank.dimensions.tip_thickness or 0.0) / (blank.dimensions.module or 1.0) for blank in blanks)
