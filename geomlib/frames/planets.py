"""What keeps planets on their pins, and bearings in the gears that they were put into."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

from ..bodies.hubs import bore_span
from ..errors import figure
from ..families import KINDS
from ..hardware.bearings import BALL_BEARINGS, Bearing
from ..kinematics.swept_volumes import SweptVolume
from ..machine.hardware import bearing_part, made, slab, tube
from ..machine.parts import Part
from ..solids.cores import Core
from ..solids.features import Prism, disc, hole
from ..transforms import inverse, translation
from .free_room import PLAY, Blocked, in_the_way
from .shafts import SLIDING, ShaftPlan, Stop, bearing_land
from .site import FrameSite
from .spacers import BEARS, END_FLOAT, Gap, add_spacer

# In mm, of a thrust ring.
_THICKEST, _THINNEST = 1.5, 0.4


def _gears_of(site: FrameSite, component: Part) -> list[tuple[Part, float]]:
    """Return the gears of a solid, each with its height in that."""
    assembly = site.assembly
    names = [name for name in assembly.parts if assembly.component_of(name) == component.name]
    return [(assembly.parts[name], float(assembly.seen_from(component.name, name)[2, 3])) for name in names]


def _bore_ends(site: FrameSite, component: Part) -> tuple[float, float]:
    ends = [rise + end for part, rise in _gears_of(site, component) for end in bore_span(part.body)]
    return min(ends), max(ends)


def _gear_solids(site: FrameSite) -> list[Part]:
    assembly = site.assembly
    gears = [part for name, part in assembly.parts.items() if part.member in assembly.design.gears]
    return [part for part in gears if part.name not in assembly.joined_to and isinstance(part.body.blank.core, Core)]


def _seated_bearing(part: Part, bearing: Bearing) -> float:
    """Return the lower face of the bearing in a gear: on its shoulder, or else in the middle."""
    low, high = bore_span(part.body)
    return lip.high if (lip := part.body.shoulder) else (low + high - bearing.width) / 2


def add_seated_bearings(site: FrameSite) -> None:
    """Spacers inside the gear reach from its bearings to its faces, where whatever holds the gear holds them too."""
    gears = site.assembly.design.gears
    for solid in _gear_solids(site):
        stops = []
        room = inf
        for part, rise in _gears_of(site, solid):
            core, lip = part.body.blank.core, part.body.shoulder
            room = min(room, lip.radius if lip else core.bore.inner_radius if core.bore else 0.0)
            if bearing := BALL_BEARINGS.get(gears[part.member].fits):
                low = rise + _seated_bearing(part, bearing)
                site.add("bearing", bearing_part(bearing), translation(z=low), part.member, solid)
                stops.append((low, low + bearing.width, bearing))
        if not stops:
            continue
        bearing = stops[0][2]
        radius = min(bearing.bore / 2 + SLIDING + BEARS, bearing_land(bearing), room - SLIDING)
        low, high = _bore_ends(site, solid)
        spans = [(low - END_FLOAT / 2,) * 2, *sorted(stop[:2] for stop in stops), (high + END_FLOAT / 2,) * 2]
        if radius > bearing.bore / 2 + 2 * SLIDING + PLAY:
            for (_, start), (end, _) in pairwise(spans):
                add_spacer(site, Gap(start, end, bearing.bore, radius, (radius, radius)), solid)


def add_pin_washers(site: FrameSite) -> None:
    """Fill each pin from its planet up to the carrier."""
    assembly = site.assembly
    for planet in _gear_solids(site):
        bore = planet.body.blank.core.bore
        if not (planet.parent and bore and planet.mount[2, 2] > 1 - 1e-9):
            continue
        plate = assembly.parts[planet.parent].body.blank.core
        gear = assembly.design.gears[planet.member]
        if isinstance(plate, Core):
            top = plate.steps[0].low - float(planet.mount[2, 3])
            gap = Gap(_bore_ends(site, planet)[1], top, gear.shaft_diameter, bore.radius + BEARS)
            add_spacer(site, gap._replace(lands=(gap.radius, gap.radius)), planet)


def add_thrust_rings(site: FrameSite, shafts: Sequence[ShaftPlan]) -> None:
    """Put a disc under each level of planets, on the shaft that passes there. A stepped disc has one above too."""
    assembly = site.assembly
    for carrier in assembly.design.carriers:
        own = assembly.parts[carrier]
        planets = [planet for planet in _gear_solids(site) if planet.parent == carrier and planet.body.blank.core.bore]
        coaxial = [shaft for shaft in shafts if _is_coaxial(shaft, own)]
        if own.parent or not coaxial or any(planet.mount[2, 2] < 1 - 1e-9 for planet in planets):
            continue
        levels = {round(_faces(site, planet)[0], 6): planet for planet in reversed(planets)}
        if any(KINDS[assembly.design.gears[planet.member].kind].rides_on_eccentric for planet in planets):
            # Discs lie on each other. Output pins have a plate over them, but a stepped disc has none.
            lowest = levels[min(levels)]
            levels = {min(levels): lowest}
            if len(_gears_of(site, lowest)) > 1:
                _add_thrust_ring(site, coaxial, own, lowest, _faces(site, lowest)[1], 1)
        for height, planet in sorted(levels.items()):
            _add_thrust_ring(site, coaxial, own, planet, height, -1)


def _faces(site: FrameSite, planet: Part) -> tuple[float, float]:
    """Return the lowest and the highest face of a planet's solid, in its carrier."""
    room, rise = site.assembly.components[planet.name].body.envelope, float(planet.mount[2, 3])
    return rise + room.low, rise + room.high


def _is_coaxial(shaft: ShaftPlan, part: Part) -> bool:
    pose = inverse(shaft.lead.mount) @ part.mount
    return pose[2, 2] > 1 - 1e-9 and abs(complex(*pose[:2, 3])) < 1e-6


def _orbit(planet: Part) -> float:
    return abs(complex(*planet.mount[:2, 3]))


def _add_thrust_ring(
    site: FrameSite, shafts: Sequence[ShaftPlan], carrier: Part, planet: Part, height: float, side: int
) -> None:
    """`height` is the planet's face in the carrier. The ring reaches under its pin, or else under its teeth."""

    def level_on(shaft: ShaftPlan) -> float:
        return height + float((inverse(shaft.lead.mount) @ carrier.mount)[2, 3])

    def distance(shaft: ShaftPlan) -> tuple[float, float]:
        level = level_on(shaft) + side * _THINNEST
        return max(shaft.span[0] - level, level - shaft.span[1], 0.0), -shaft.journal

    shaft = min(shafts, key=distance)
    face = level_on(shaft) + side * END_FLOAT / 2
    core = planet.body.blank.core
    assert isinstance(core, Core) and core.bore
    # A hub may stand out into its place. The ring then goes round that, and has a floor beyond it.
    hubs = [
        volume
        for volume in site.obstacles
        if not shaft.is_foreign(volume) and volume.owner != shaft.label
        if in_the_way([_stretch(shaft, volume)], face, face + side * _THINNEST)
    ]
    hollow = max((volume.outer + 2 * SLIDING for volume in hubs), default=0.0)
    floor = side * max([side * face, *(side * _stretch(shaft, volume).end(side) + END_FLOAT / 2 for volume in hubs)])
    inner = shaft.section_at(floor).radius + SLIDING
    for radius in (_orbit(planet) + core.bore.radius + BEARS, _orbit(planet) - core.radius + 2 * BEARS):
        starts = [
            stretch.end(-side) for stretch in shaft.stretches(site, radius) if side * (stretch.end(side) - face) > 1e-6
        ]
        starts += [end for seat in shaft.seats if side * ((end := seat.faces(radius)[side < 0]) - floor) > 0]
        thickness = round(min([_THICKEST, *(side * (start - floor) - END_FLOAT / 2 for start in starts)]), 6)
        if thickness >= _THINNEST and radius > max(hollow, inner) + BEARS:
            low, high = sorted((face, floor + side * thickness))
            ring = tube("Thrust ring", radius, inner, thickness, is_flat=not site.stock)
            if hubs:
                recess = (thickness, high - low + 1) if side < 0 else (-1.0, high - low - thickness)
                features = slab(disc(radius), 0.0, high - low), hole(inner, 0j, -1.0, high - low + 1)
                ring = made((*features, Prism(disc(hollow), *recess)), f"Thrust ring, Ø{figure(2 * radius, 2)}")
            name = site.add("thrust_ring", ring, translation(z=low), "", shaft.lead)
            bottom = min(floor, floor + side * thickness)
            shaft.stops.append(Stop(bottom, bottom + thickness, name, hole=inner))
            for end, sense in ((low, -1), (high, 1)):
                shaft.extend(sense, end)
            shaft.claim(site, low, high, radius)
            return


def _stretch(shaft: ShaftPlan, volume: SweptVolume) -> Blocked:
    rise = float((inverse(shaft.lead.mount) @ volume.pose)[2, 3])
    return Blocked(volume.low + rise, volume.high + rise, volume.owner)
