"""Geneva drives: a crank whose pin steps a slotted wheel, and whose disc locks it in between."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError
from ..common.family import Family
from ..common.mates import mates_of, members
from ..common.pairing import Pairing
from .blanks import Crank, cut_drive
from .kinds import KINDS, CrankKeys, WheelKeys
from .layout import GenevaLayout, layout_of
from .pairing import GenevaPairing


def _drives(design: Design) -> Iterator[tuple[GenevaLayout, CrankKeys, WheelKeys]]:
    gears = members(design, CrankKeys, WheelKeys)[0]
    for pair in (pair for pair in design.pairs if not gears.keys().isdisjoint(pair.names)):
        crank, wheel = (design.gears[name] for name in pair.names)
        if not (isinstance(crank, CrankKeys) and isinstance(wheel, WheelKeys)):
            raise GearwrightError(
                f'{pair.place}: {pair.subject} are no Geneva drive. Use a "crank" to drive a "geneva".'
            )
        if design.mesh_carrier(pair):
            raise GearwrightError(f"{pair.place}: a Geneva drive cannot ride on a carrier. Put it on fixed axes.")
        yield layout_of(pair, crank, wheel), crank, wheel
    for name, mates in mates_of(design.gears, design.pairs).items() if gears else ():
        if name in gears and len(mates) != 1:
            plain = ', or use "crank_arm" for a linkage' if isinstance(gears[name], CrankKeys) and not mates else ""
            raise gears[name].refuse(
                "kind", f"takes its shape from one pair, of a crank and its wheel. Give it just one mate{plain}."
            )


class Geneva(Family):
    kinds = KINDS

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        return {
            gear.name: replace(gear, drive_scale=layout.scale) for layout, *gears in _drives(design) for gear in gears
        }

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        return {name: blank for drive in _drives(design) for name, blank in cut_drive(*drive).items()}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        if not isinstance(crank := blanks[pair.driver], Crank):
            return None
        return GenevaPairing(pair, crank, blanks[pair.driven])


FAMILY = Geneva()
