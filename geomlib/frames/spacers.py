"""Spacers and thrust washers, which fill a shaft from each part on it to the next."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import floor, inf
from typing import NamedTuple

from ..design.keys import NONE
from ..errors import figure
from ..hardware.retainers import SHIM_STEP, SHIMS
from ..kinematics.swept_volumes import Cylinders
from ..machine.hardware import Hardware, made, shims, slab, tube
from ..machine.parts import STEEL, Part, Supply
from ..machine.shaft_lines import Purpose
from ..solids.features import disc, hole
from ..transforms import translation
from .free_room import PLAY, blocked, in_the_way
from .shafts import SLIDING, ShaftPlan, Stop
from .site import FrameSite

# In mm. A spacer is so much shorter than its room. It is so much wider than a hole that it bears round.
END_FLOAT, BEARS = 0.1, 1.2
_SHORTEST, THINNEST_WALL = 0.4, 0.6
# On a thick shaft its wall is this share of the diameter, to bear beyond the rounded edge of a bearing's ring.
_WALL_SHARE = 0.07
# The wide end of a spacer whose other end must be narrow, for a bearing.
_FLANGE = 0.8


class Gap(NamedTuple):
    """The room for a spacer on a shaft of `diameter`. At each end it may be no wider than that `land`."""

    low: float
    high: float
    diameter: float
    radius: float
    lands: tuple[float, float] = (inf, inf)


def add_spacer(site: FrameSite, gap: Gap, lead: Part) -> list[Stop]:
    """Fill a gap on the axis of a part with what turns with that."""
    stops = []
    low = gap.low + END_FLOAT / 2
    for role, hardware, length in _stack(site, gap):
        name = site.add(role, of_steel_if_cast(site, hardware), translation(z=low), lead.member, lead)
        stops.append(Stop(low, low + length, name))
        low += length
    return stops


def of_steel_if_cast(site: FrameSite, hardware: Hardware) -> Hardware:
    """In an iron housing, what is made to go between the bearings' rings is steel."""
    is_cast = site.frame.housing and site.assembly.design.making.process == NONE
    if not (is_cast and hardware.item.supply is Supply.MADE):
        return hardware
    return Hardware(hardware.body, replace(hardware.item, supply=Supply.MACHINED), STEEL)


def _stack(site: FrameSite, gap: Gap) -> Iterator[tuple[str, Hardware, float]]:
    """A laser's spacers are rings of its sheet, with shims for the rest. Shims also fill what is too thin to make."""
    length = round(gap.high - gap.low - END_FLOAT, 6)
    inner = gap.diameter / 2 + SLIDING
    shim = SHIMS.get(gap.diameter, 0) / 2
    takes_shims = gap.radius - BEARS / 2 <= shim <= min(gap.lands)
    if takes_shims and (site.stock or length < _SHORTEST):
        while site.stock and length >= site.stock:
            yield "spacer", tube("Spacer", shim, inner, site.stock), site.stock
            length -= site.stock
        if (rest := round(floor(length / SHIM_STEP + 1e-6) * SHIM_STEP, 6)) > 0:
            yield "washer", shims(gap.diameter, rest), rest
    elif length >= _SHORTEST:
        yield "washer" if length < 2 * BEARS else "spacer", _spacer(site, gap, inner, length), length


def _spacer(site: FrameSite, gap: Gap, inner: float, length: float) -> Hardware:
    necks = [land if land < gap.radius else None for land in gap.lands]
    name = "Thrust washer" if length < 2 * BEARS else "Spacer"
    if None not in necks or not any(necks) or length < 1.5 * _SHORTEST:
        radius = max(min(gap.radius, *gap.lands), inner + THINNEST_WALL)
        return tube(name, radius, inner, length, is_flat=not site.stock)
    flange = min(_FLANGE, 2 * length / 3)
    wide = (length - flange, length) if necks[0] else (0.0, flange)
    narrow = max(min(*gap.lands, inner + _wall_for(gap.diameter)), inner + THINNEST_WALL / 2)
    features = slab(disc(narrow), 0.0, length), slab(disc(gap.radius), *wide), hole(inner, 0j, -1.0, length + 1)
    sizes = " × ".join(figure(size, 2) for size in (2 * inner, 2 * gap.radius, length))
    return made(features, f"{name}, {sizes}, with its narrow end to the bearing")


def _wall_for(diameter: float) -> float:
    return max(BEARS, round(_WALL_SHARE * diameter, 1))


def _has_room(site: FrameSite, shaft: ShaftPlan, radius: float, low: float, high: float) -> bool:
    """A stretch across a tilted part has round ends. A spacer's are flat, so it may lie behind a bevel pinion."""
    mount = shaft.lead.mount
    spacer = Cylinders.at(mount, radius + PLAY, low - PLAY / 2, high + PLAY / 2)
    return not any(
        volume.box or spacer.overlap(Cylinders.at(volume.pose, volume.outer, volume.low, volume.high))
        for volume in filter(shaft.is_foreign, site.obstacles)
        if in_the_way(blocked([volume], mount, radius), low + END_FLOAT, high - END_FLOAT)
    )


def add_spacers(site: FrameSite, shaft: ShaftPlan) -> None:
    """Fill the room between each two parts on a shaft, as wide as they need and other parts allow."""
    seats = [Stop(seat.low, seat.high, seat.name, Purpose.DRIVES, seat.hole) for seat in shaft.seats]
    seat_at = dict(zip(seats, shaft.seats, strict=True))
    for lower, upper in pairwise(sorted([*seats, *shaft.stops], key=lambda stop: (stop.low, stop.high))):
        section = shaft.section_at(lower.high)
        if (lower.name and lower.name == upper.name) or Purpose.SEALS in (lower.purpose, upper.purpose):
            continue
        if any(side * (lower, upper)[side > 0].end(side) > side * start for side, start in shaft.outer_ends.items()):
            continue
        hole_radius = max(section.radius + SLIDING, lower.hole, upper.hole)
        for wall in dict.fromkeys((_wall_for(2 * section.radius), BEARS, THINNEST_WALL)):
            radius = hole_radius + wall
            low = seat_at[lower].faces(radius)[1] if lower in seat_at else lower.high
            high = seat_at[upper].faces(radius)[0] if upper in seat_at else upper.low
            gap = Gap(low, high, 2 * section.radius, radius, (lower.land, upper.land))
            if _has_room(site, shaft, radius, low, high):
                # Shims may be wider than a spacer need be.
                widest = max(radius, SHIMS.get(gap.diameter, 0) / 2)
                if not _has_room(site, shaft, widest, low, high):
                    gap = gap._replace(lands=(min(lower.land, radius), min(upper.land, radius)))
                shaft.stops += add_spacer(site, gap, shaft.lead)
                shaft.claim(site, low + END_FLOAT / 2, high - END_FLOAT / 2, radius)
                break
