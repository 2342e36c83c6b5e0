"""The families of gears. This list is where a family plugs in."""

from ..design import Design, Pair
from ..errors import GearwrightError
from . import bevel, cylindrical, face, noncircular, worm
from .protocol import Family, Form, Pairing

# Cylindrical gears are cut first, as face gears take them for pinions.
FAMILIES: tuple[Family, ...] = (cylindrical.FAMILY, noncircular.FAMILY, face.FAMILY, bevel.FAMILY, worm.FAMILY)


def cut_gears(design: Design) -> dict[str, Form]:
    forms: dict[str, Form] = {}
    for family in FAMILIES:
        forms |= family.cut(design, forms)
    return {name: forms[name] for name in design.gears}


def pair_gears(design: Design, pair: Pair, forms: dict[str, Form]) -> Pairing:
    for family in FAMILIES:
        if pairing := family.pairing(design, pair, forms):
            return pairing
    kinds = " and ".join(design.gears[name].quote("kind") for name in pair.names)
    raise GearwrightError(f"{pair.place}: {kinds} cannot mesh. Change one kind.")
