"""Deadbeat escapements: an escape wheel, which comes with its anchor and its pendulum."""

from collections.abc import Mapping
from dataclasses import replace

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError
from ...hardware.bearings import BEARING_BORES
from ..common.family import Family
from ..common.mates import members
from ..common.pairing import Pairing
from .cutting import cut_wheel
from .kinds import ESCAPE_WHEEL, EscapeKeys


class Escapements(Family):
    kinds = (ESCAPE_WHEEL,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        """No gear takes a size from an escape wheel. This is the first step, at which a pair with one is refused."""
        wheels = members(design, EscapeKeys)[0]
        for pair in design.pairs:
            if name := next((name for name in pair.names if name in wheels), None):
                raise GearwrightError(
                    f"{pair.place}: {name} is an escape wheel, whose teeth work on its anchor alone. Pair a pinion "
                    "instead, and give the wheel on_shaft_of."
                )
        for wheel in wheels.values():
            if not wheel.is_sized:
                raise GearwrightError(f"{wheel.place} has no size. Give diameter or module.")
            if design.motion.swing:
                raise design.motion.refuse(
                    "swing", f"would run {wheel.name} backward, which its anchor stops. Remove it."
                )
        return {}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        wheels = members(design, EscapeKeys)[0]
        if design.frame:
            wheels = {name: replace(keys, thinnest_arbor=BEARING_BORES[0]) for name, keys in wheels.items()}
        return {name: cut_wheel(keys, design.making, _sheet(design, keys, earlier)) for name, keys in wheels.items()}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None


def _sheet(design: Design, wheel: EscapeKeys, earlier: Mapping[str, Blank]) -> float | None:
    """A laser cuts it from the same sheet as the gear beside it."""
    host = earlier.get(wheel.on_shaft_of or "")
    return host.dimensions.face_width if host and design.making.process == "laser" else None


FAMILY = Escapements()
