"""Lead screws with trapezoidal threads, and the flange nuts that travel along them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError
from ..common.family import Family
from ..common.kinds import MateChoice
from ..common.mates import mates_of, members, refuse_keys
from ..common.pairing import Pairing
from .kinds import NUT, SCREW, NutKeys, ScrewKeys, ScrewPair, ThreadedKeys
from .nut import LeadNut, cut_nut
from .pairing import ScrewPairing
from .screw import LeadScrew, cut_screw

_ONE_AXIS = "is not for a nut, which is on the axis of its screw. Remove it."
_PAIR_KEYS = {
    "shaft_angle": _ONE_AXIS,
    "center_distance": _ONE_AXIS,
    "extra_backlash": "is not for a nut. Give the nut a backlash.",
}


def _drives(design: Design) -> Iterator[tuple[ScrewKeys, NutKeys]]:
    parts = members(design, ThreadedKeys)[0]
    for pair in (pair for pair in design.pairs if not parts.keys().isdisjoint(pair.names)):
        screw, nut = (design.gears[name] for name in pair.names)
        if not (isinstance(screw, ScrewKeys) and isinstance(nut, NutKeys)):
            raise GearwrightError(
                f'{pair.place}: {pair.subject} are no screw and nut. Use a "{SCREW.name}" as the driver of a '
                f'"{NUT.name}".'
            )
        refuse_keys(pair, _PAIR_KEYS)
        yield screw, nut
    for name, mates in mates_of(design.gears, design.pairs).items() if parts else ():
        if name in parts and name in design.carrier_of:
            raise parts[name].refuse("kind", "cannot ride on a carrier. Put it on a fixed axis.")
        if isinstance(parts.get(name), NutKeys) and len(mates) != 1:
            raise parts[name].refuse("kind", "takes its thread from its screw. Put it in just one pair, with that.")


def _is_joined(design: Design, name: str) -> bool:
    return any(gear.joined and name in (gear.name, gear.on_shaft_of) for gear in design.gears.values())


def _station(design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> float:
    """The nuts of a screw stand in a row about its middle. Two pitches between them leave room for their phases."""
    nuts = {other.driven: blanks[other.driven].envelope for other in design.pairs if other.driver == pair.driver}
    lengths = [room.high - room.low + 2 * room.scale for room in nuts.values()]
    number = list(nuts).index(pair.driven)
    return (sum(lengths[:number]) - sum(lengths[number + 1 :])) / 2


class LeadScrews(Family):
    kinds = SCREW, NUT
    mates: Mapping[str, MateChoice] = {"nut": MateChoice("Nut", "nut", {"kind": NUT.name}, only_for=(SCREW.name,))}

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        return {nut.name: replace(nut, drive_scale=screw.scale) for screw, nut in _drives(design)}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        screws = {
            name: cut_screw(keys, _is_joined(design, name)) for name, keys in members(design, ScrewKeys)[0].items()
        }
        nuts = {nut.name: cut_nut(nut, screw.nominal, screws[screw.name].bought) for screw, nut in _drives(design)}
        return {**screws, **nuts}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        screw, nut = (blanks[name] for name in pair.names)
        if not (isinstance(screw, LeadScrew) and isinstance(nut, LeadNut) and isinstance(pair, ScrewPair)):
            return None
        pairing = ScrewPairing(pair, screw, nut, _station(design, pair, blanks))
        if not pairing.friction.can_raise:
            raise pair.refuse("friction", "jams so steep a thread under any load. Use less, or fewer starts.")
        return pairing


FAMILY = LeadScrews()
