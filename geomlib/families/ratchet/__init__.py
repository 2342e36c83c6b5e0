"""Ratchets: a wheel with saw teeth, which comes with its pawl, and with a lever if it is a feed."""

from collections.abc import Mapping

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...design.planet_sets import shaft_of
from ...errors import GearwrightError
from ..common.family import Family
from ..common.mates import members
from ..common.pairing import Pairing
from .cutting import cut_ratchet
from .kinds import RATCHET, RatchetKeys


class Ratchets(Family):
    kinds = (RATCHET,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        """No gear takes a size from a ratchet. This is the first step, at which one in a wrong place is refused."""
        wheels = members(design, RatchetKeys)[0]
        for pair in design.pairs:
            if name := next((name for name in pair.names if name in wheels), None):
                raise GearwrightError(
                    f"{pair.place}: {name} is a ratchet, whose teeth work on its pawl alone. Use a gear there, and "
                    "give the ratchet on_shaft_of."
                )
        for name, wheel in wheels.items():
            if not wheel.is_sized:
                raise GearwrightError(f"{wheel.place} has no size. Give diameter or module.")
            if carrier := design.carrier_of.get(name) or design.carrier_of.get(shaft_of(design, name)):
                raise GearwrightError(f"{wheel.place} rides on {carrier}, away from its pawl. Put it on a fixed axis.")
            if wheel.click:
                _check_click(design, wheel)
        return {}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        wheels = members(design, RatchetKeys)[0]
        process = design.making.process
        return {name: cut_ratchet(keys, process, _sheet(design, keys, earlier)) for name, keys in wheels.items()}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None


def _check_click(design: Design, wheel: RatchetKeys) -> None:
    gear = design.gears.get(wheel.on_shaft_of or "")
    if not gear or gear.side <= 0:
        raise wheel.refuse("click", "needs a gear to carry the pawl. Name an external gear in on_shaft_of.")
    if wheel.joined:
        raise wheel.refuse("joined", f"makes it one piece with {gear.name}, so the click could not slip. Remove one.")


def _sheet(design: Design, wheel: RatchetKeys, earlier: Mapping[str, Blank]) -> float | None:
    """A laser cuts it from the same sheet as the gear beside it."""
    host = earlier.get(wheel.on_shaft_of or "")
    return host.dimensions.face_width if host and design.making.process == "laser" else None


FAMILY = Ratchets()
