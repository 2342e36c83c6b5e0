"""Cycloidal drives: a lobed disc on an eccentric, in a ring of pins, and the pins that take its turning out."""

from collections.abc import Mapping

from ...design import Design, Gear, Pair
from ..common.protocol import Family, Form, Pairing
from .cutting import cut_drives, drives_of
from .forms import Disc, OutputPins, PinRing
from .kinds import KINDS
from .pairing import Coupling, DiscPairing


class Cycloidal(Family):
    kinds = KINDS

    def sizes(self, design: Design) -> Mapping[str, Gear]:
        return {gear.name: gear for drive in drives_of(design) for gear in drive.sized()}

    def cut(self, design: Design, earlier: Mapping[str, Form]) -> dict[str, Form]:
        return cut_drives(design)

    def pairing(self, design: Design, pair: Pair, forms: Mapping[str, Form]) -> Pairing | None:
        for one, other in (pair.names, pair.names[::-1]):
            if isinstance(disc := forms[one], Disc) and isinstance(mate := forms[other], PinRing | OutputPins):
                return DiscPairing(pair, disc, mate) if isinstance(mate, PinRing) else Coupling(pair, disc, mate)
        return None


FAMILY = Cycloidal()
