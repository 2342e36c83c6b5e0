"""The backlash that printers and lasers need, and the warnings for a design that asks for more."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..bodies.blank import Blank
from ..design import Design, Gear
from ..design.keys import NONE, KeyGroup
from ..design.limits import check_vertices
from ..design.processes import PROCESSES
from ..errors import Notice, figure, listed, rounded_up
from ..families import KINDS, cut_gears, pair_gears
from ..families.common.pairing import Pairing
from ..machine.assembly import Assembly

# A pair's backlash is nearly the sum of its gears', so each round leaves a small part of what was lacking.
_MOST_ROUNDS = 4
# In mm: a backlash that lacks less than this is enough.
_CLOSE = 1e-6


def cut_for_process(design: Design) -> tuple[dict[str, Blank], list[Pairing]]:
    """Cut and pair the gears. Those that state no backlash are thinned until each pair has what the process needs."""
    if not (least := PROCESSES[design.making.process].least_backlash):
        return _cut(design, {})
    needs = {name: least / 2 for name, gear in design.gears.items() if gear.has_open_backlash and gear.play.usual}
    blanks, pairings = _cut(design, needs)
    for _ in range(_MOST_ROUNDS):
        if not (raised := _raised_needs(design, blanks, pairings, least)):
            break
        needs |= raised
        blanks, pairings = _cut(design, needs)
    return blanks, pairings


def _cut(design: Design, needs: Mapping[str, float]) -> tuple[dict[str, Blank], list[Pairing]]:
    gears = {name: replace(design.gears[name], needed_backlash=need) for name, need in needs.items()}
    blanks = cut_gears(replace(design, gears={**design.gears, **gears}))
    check_vertices({name: body.vertex_count for name, body in blanks.items()})
    return blanks, [pair_gears(design, pair, blanks) for pair in design.pairs]


def _raised_needs(
    design: Design, blanks: Mapping[str, Blank], pairings: Sequence[Pairing], least: float
) -> dict[str, float]:
    """Share what each pair lacks among its open gears. Axes so close that the teeth jam are left to be reported."""
    needs: dict[str, float] = {}
    for pairing in pairings:
        takers = [name for name in pairing.pair.names if design.gears[name].has_open_backlash]
        if not (takers and _has_backlash(design, pairing)):
            continue
        backlash = pairing.backlash
        if -_CLOSE < backlash < least - _CLOSE:
            for name in takers:
                need = blanks[name].dimensions.backlash + (least - backlash) / len(takers)
                needs[name] = max(needs.get(name, 0.0), rounded_up(need, 3))
    return needs


def _has_backlash(design: Design, pairing: Pairing) -> bool:
    return all(KeyGroup.BACKLASH in KINDS[design.gears[name].kind].groups for name in pairing.pair.names)


def process_notices(assembly: Assembly) -> Iterator[Notice]:
    if (making := assembly.design.making).process == NONE:
        return
    process = PROCESSES[making.process]
    gears = assembly.design.gears
    dimensions = {name: assembly.parts[name].body.blank.dimensions for name in gears}
    modules = {name: module for name in gears if isinstance(gears[name], Gear) and (module := dimensions[name].module)}
    if small := [name for name, module in modules.items() if module < process.least_module - 1e-9]:
        cause = f"teeth of module {figure(min(modules.values()))} are too small for {process.name} to form well"
        yield Notice(
            "small_teeth", f"{listed(small)}: {cause}. Use larger ones, from {figure(process.least_module)} on."
        )
    for pairing in assembly.pairings.values():
        if not _has_backlash(assembly.design, pairing):
            continue
        if (lacking := process.least_backlash - (backlash := pairing.backlash)) > _CLOSE:
            thinning = sum(dimensions[name].backlash for name in pairing.pair.names)
            each = rounded_up(thinning / 2 + 0.65 * lacking, 2)
            cause = f"a backlash of {figure(backlash, 3)} mm is too tight for {process.name}, and they may jam"
            message = f"{pairing.pair.subject}: {cause}. Use backlash = {figure(each)} on both."
            yield Notice("tight_backlash", message, pairing.pair.subject)
