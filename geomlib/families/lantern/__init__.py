"""Lantern pinions, whose teeth are round pins between two discs, and the spur wheels that are cut for them."""

from collections.abc import Mapping

from ...design.model import Design, Pair
from ..common.kinds import MateChoice
from ..common.protocol import Family, Form, Pairing
from .cutting import cut_lanterns
from .kinds import LANTERN
from .pairing import LanternPairing
from .pinion import LanternPinion
from .wheel import LanternWheel


class LanternFamily(Family):
    kinds = (LANTERN,)
    mates: Mapping[str, MateChoice] = {
        "lantern": MateChoice("Lantern pinion", "lantern", {"kind": "lantern"}, lambda teeth: LANTERN.few_teeth)
    }

    def cut(self, design: Design, earlier: Mapping[str, Form]) -> dict[str, Form]:
        return cut_lanterns(design)

    def pairing(self, design: Design, pair: Pair, forms: Mapping[str, Form]) -> Pairing | None:
        for one, other in (pair.names, pair.names[::-1]):
            if isinstance(pinion := forms[one], LanternPinion) and isinstance(wheel := forms[other], LanternWheel):
                return LanternPairing(pair, pinion, wheel)
        return None


FAMILY = LanternFamily()
