"""Straight and spiral bevel gears at any shaft angle."""

from collections.abc import Mapping

from ...design import Design, Pair
from ..common.protocol import Family, Form, Pairing
from .cutting import cut_bevels
from .form import BevelGear
from .kinds import BEVEL
from .pairing import BevelPairing


class BevelFamily(Family):
    kinds = (BEVEL,)
    results: Mapping[str, str] = {"cone_angle": "the teeth and the pair's shaft_angle"}

    def cut(self, design: Design, earlier: Mapping[str, Form]) -> dict[str, Form]:
        return {**cut_bevels(design)}

    def pairing(self, design: Design, pair: Pair, forms: Mapping[str, Form]) -> Pairing | None:
        driver, driven = forms[pair.driver], forms[pair.driven]
        if isinstance(driver, BevelGear) and isinstance(driven, BevelGear):
            return BevelPairing(pair, driver, driven)
        return None


FAMILY = BevelFamily()
