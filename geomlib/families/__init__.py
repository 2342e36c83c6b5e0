"""The families of gears. This list is where a family plugs in."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..bodies.blank import Blank
from ..design import Design, Gear, Pair
from ..design.measured import MeasuredGear
from ..design.part_keys import PartKeys
from ..design.tables import Tables, gear_values
from ..design.tooth_keys import SIZE_KEYS
from ..errors import GearwrightError
from ..kinematics.joints import Joint, Revolute
from . import (
    belt,
    bevel,
    cam,
    clock,
    crank,
    cycloidal,
    cylindrical,
    drum,
    escapement,
    face,
    geneva,
    hand,
    hooke,
    lantern,
    lead_screw,
    noncircular,
    ratchet,
    worm,
)
from .bevel.stage import bevel_stage as bevel_stage
from .common.family import Family, Likeness
from .common.kinds import Kind
from .common.mates import mates_of, members
from .common.pairing import Pairing
from .worm.stage import worm_stage as worm_stage

# Cylindrical gears come first, as the families that are cut after them take them for mates.
FAMILIES: tuple[Family, ...] = tuple(
    package.FAMILY
    for package in (
        cylindrical,
        clock,
        noncircular,
        face,
        bevel,
        worm,
        lantern,
        belt,
        cycloidal,
        crank,
        geneva,
        lead_screw,
        hooke,
        cam,
        ratchet,
        drum,
        hand,
        escapement,
    )
)

KINDS = {kind.name: kind for family in FAMILIES for kind in family.kinds}
MATES = {word: choice for family in FAMILIES for word, choice in family.mates.items()}
# A gear that states no kind is of the first, and the first mate is the plain one.
PLAIN_KIND, PLAIN_MATE = next(iter(KINDS)), next(iter(MATES))
# What a plain gear becomes when it is given a helix angle.
SLANTED_KIND = "helical"
# What the layout of a reducer calls the stages that `bevel_stage` and `worm_stage` give.
BEVEL_STAGE, WORM_STAGE = "bevel", "worm"


def kind_of(values: Mapping[str, Any]) -> Kind:
    return KINDS[values.get("kind", PLAIN_KIND)]


def followers_in(tables: Tables) -> dict[str, str]:
    """Return the follower of each gear that has one. The tables may be a draft."""
    gears = {name: gear_values(tables, name) for name in tables["gears"]}
    return {name: follower for name, own in gears.items() if (follower := kind_of(own).follower_name(name, own))}


def arm_keys(end: complex) -> dict[str, Any]:
    """Return the table of a crank arm that carries a pin at this point."""
    kind = next(kind for kind in KINDS.values() if kind.reaching(end))
    return {"kind": kind.name} | {key: value for key, value in kind.reaching(end).items() if value}


def room_for_pin(host: PartKeys, point: complex) -> str:
    """Say how a linkage's pin can stand at a point of a part that has no room for it there."""
    return next(filter(None, (family.room_for_pin(host, point) for family in FAMILIES)))


def _prepared(design: Design) -> Design:
    """Return the design with all that its gears take from each other before any is cut."""
    for family in FAMILIES:
        design = _with_gears(design, family.sizes(design))
    check_sized(design.gears.values())
    for prepare in (_default_backlashes, _mate_addenda, *(family.prepare for family in FAMILIES)):
        design = _with_gears(design, prepare(design))
    return design


def format_1_keys(design: Design) -> dict[str, Mapping[str, Any]]:
    design = _prepared(design)
    return {name: keys for family in FAMILIES for name, keys in family.format_1_keys(design).items()}


def cut_gears(design: Design) -> dict[str, Blank]:
    design = _prepared(design)
    blanks: dict[str, Blank] = {}
    for family in sorted(FAMILIES, key=lambda family: not family.cuts_its_mates):
        blanks |= family.cut(design, blanks)
    return {name: blanks[name] for name in design.gears}


def _with_gears(design: Design, gears: Mapping[str, PartKeys]) -> Design:
    return replace(design, gears={**design.gears, **gears}) if gears else design


def check_sized(gears: Iterable[PartKeys]) -> None:
    for gear in gears:
        if not (gear.is_sized or KINDS[gear.kind].sized_by_pair):
            raise GearwrightError(f"{gear.place} has no size. Give {', '.join(SIZE_KEYS[:-1])} or {SIZE_KEYS[-1]}.")


def _default_backlashes(design: Design) -> dict[str, PartKeys]:
    """A gear that takes its size from its pair gets its backlash when that size is known."""
    sized = (gear for gear in design.gears.values() if gear.is_sized)
    return {gear.name: gear.with_default_backlash(gear.scale) for gear in sized}


def _mate_addenda(design: Design) -> dict[str, Gear]:
    gears, pairs = members(design, Gear)
    highest = {
        name: max(gears[mate].addendum_factor for mate in mates)
        for name, mates in mates_of(gears, pairs).items()
        if mates
    }
    return {
        name: replace(gears[name], mate_addendum_factor=factor)
        for name, factor in highest.items()
        if factor != gears[name].addendum_factor
    }


def joints_of(design: Design) -> dict[str, Joint]:
    """Return how each gear and carrier moves."""
    joints = {name: KINDS[gear.kind].joint(name, design.pairs) for name, gear in design.gears.items()}
    return joints | dict.fromkeys(design.carriers, Revolute())


def pair_gears(design: Design, pair: Pair, blanks: dict[str, Blank]) -> Pairing:
    for family in FAMILIES:
        if pairing := family.pairing(design, pair, blanks):
            return pairing
    kinds = " and ".join(design.gears[name].quote("kind") for name in pair.names)
    raise GearwrightError(f"{pair.place}: {kinds} cannot mesh. Change one kind.")


def likeness_of(measured: MeasuredGear) -> Likeness:
    return next(filter(None, (family.likeness(measured) for family in FAMILIES)))
