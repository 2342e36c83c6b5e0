"""The families of gears. This list is where a family plugs in."""

from dataclasses import replace

from ..design import Design, Gear, Pair
from ..errors import GearwrightError
from . import bevel, cylindrical, face, noncircular, worm
from .mates import mates_of
from .protocol import Family, Form, Pairing

# Cylindrical gears are cut first, as face gears take them for pinions.
FAMILIES: tuple[Family, ...] = (cylindrical.FAMILY, noncircular.FAMILY, face.FAMILY, bevel.FAMILY, worm.FAMILY)


def cut_gears(design: Design) -> dict[str, Form]:
    for settle in (_mate_addenda, *(family.settle for family in FAMILIES)):
        design = replace(design, gears={**design.gears, **settle(design)})
    forms: dict[str, Form] = {}
    for family in FAMILIES:
        forms |= family.cut(design, forms)
    return {name: forms[name] for name in design.gears}


def _mate_addenda(design: Design) -> dict[str, Gear]:
    gears = design.gears
    highest = {
        name: max(gears[mate].addendum_factor for mate in mates)
        for name, mates in mates_of(gears, design.all_pairs).items()
        if mates
    }
    return {
        name: replace(gears[name], mate_addendum_factor=factor)
        for name, factor in highest.items()
        if factor != gears[name].addendum_factor
    }


def pair_gears(design: Design, pair: Pair, forms: dict[str, Form]) -> Pairing:
    for family in FAMILIES:
        if pairing := family.pairing(design, pair, forms):
            return pairing
    kinds = " and ".join(design.gears[name].quote("kind") for name in pair.names)
    raise GearwrightError(f"{pair.place}: {kinds} cannot mesh. Change one kind.")
