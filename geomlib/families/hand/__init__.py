"""The hands of a clock, and any other pointer on a shaft."""

from collections.abc import Mapping
from dataclasses import replace

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError
from ..common.family import Family
from ..common.mates import members, refuse_pairs, thickness_beside
from ..common.pairing import Pairing
from .blank import cut_hand
from .kinds import HAND, HandKeys

# In mm, unless a laser cuts it.
_USUAL_THICKNESS = 2.0


class Hands(Family):
    kinds = (HAND,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        """A hand that states no bore gets that of its gear."""
        hands = members(design, HandKeys)[0]
        refuse_pairs(design, hands, "a clock hand")
        for part in design.members.values():
            if part.on_shaft_of in hands:
                raise part.refuse("on_shaft_of", "names a clock hand. Name the gear on whose shaft that is.")
        bored = {}
        for name, hand in hands.items():
            if not hand.on_shaft_of:
                raise GearwrightError(f"{hand.place}.on_shaft_of is missing. Name the gear that turns this hand.")
            if carrier := design.carrier_of.get(name) or design.carrier_of.get(hand.on_shaft_of):
                raise hand.refuse("on_shaft_of", f"puts the hand on {carrier}. Name a gear on a fixed axis.")
            if (host := design.gears.get(hand.on_shaft_of)) and not (hand.bore or hand.states("bore")):
                bored[name] = replace(hand, bore=host.shaft_diameter)
        return bored

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        hands = members(design, HandKeys)[0]
        return {
            name: cut_hand(hand, thickness_beside(design, hand, earlier, _USUAL_THICKNESS))
            for name, hand in hands.items()
        }

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None


FAMILY = Hands()
