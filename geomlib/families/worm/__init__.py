"""Cylindrical worms, and the throated wheels that they generate."""

from collections.abc import Mapping

from ...design import Design, Pair
from ..protocol import Form, Pairing
from .cutting import cut_worm_drives
from .pairing import WormPairing
from .wheel import WormWheel
from .worm import Worm


class WormFamily:
    def cut(self, design: Design, earlier: Mapping[str, Form]) -> dict[str, Form]:
        return cut_worm_drives(design)

    def pairing(self, design: Design, pair: Pair, forms: Mapping[str, Form]) -> Pairing | None:
        for one, other in (pair.names, pair.names[::-1]):
            if isinstance(worm := forms[one], Worm) and isinstance(wheel := forms[other], WormWheel):
                return WormPairing(pair, worm, wheel)
        return None


FAMILY = WormFamily()
