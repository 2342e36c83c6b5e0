"""Drums, from which a weight on a cord drives a train."""

from collections.abc import Mapping

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError
from ..common.family import Family
from ..common.mates import members, refuse_pairs, thickness_beside
from ..common.pairing import Pairing
from .blank import cut_drum
from .kinds import DRUM, DrumKeys

# In mm: the thickness of a cheek, unless a laser cuts it.
_USUAL_CHEEK = 3.0


class Drums(Family):
    kinds = (DRUM,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        drums = members(design, DrumKeys)[0]
        refuse_pairs(design, drums, "a drum")
        for name, drum in drums.items():
            if carrier := design.carrier_of.get(name):
                raise GearwrightError(f"{drum.place} rides on {carrier}, which would wind up its cord. Take it off.")
        return {}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        drums = members(design, DrumKeys)[0]
        return {
            name: cut_drum(drum, thickness_beside(design, drum, earlier, _USUAL_CHEEK)) for name, drum in drums.items()
        }

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None


FAMILY = Drums()
