"""What holds ring gears: a flange on one that turns, and screws through one that is held."""

from cmath import rect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import radians, tau

import numpy as np

from ..arrays import Complexes
from ..bodies.fixings import drilled
from ..errors import GearwrightError, listed
from ..hardware.screws import SCREWS, Screw
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import AT_REST
from ..machine.fastenings import Fastening
from ..machine.hardware import BEYOND_NUT, cap_screw, made, moved_hardware, nut, slab
from ..machine.parts import Part
from ..solids.contours import Bore
from ..solids.cores import Backing
from ..solids.features import Prism, disc, hole
from .fitting import bolt_margin, flange_thickness, screw_of
from .free_room import PLAY, blocked, in_the_way
from .shafts import Seat
from .site import FrameSite, no_frame, upright

# The least of a flange that a screw's head bears on, in mm.
_UNDER_HEAD = 1.5


@dataclass(frozen=True, eq=False)
class Bolts:
    """Screws through both plates. They hold the `rings`, or else only posts."""

    screw: Screw
    places: Complexes
    rings: Sequence[Part] = ()


def rings_of(site: FrameSite, held: bool) -> list[Part]:
    design = site.assembly.design
    names = (name for name, gear in design.gears.items() if gear.side < 0 and name not in design.carrier_of)
    return [site.assembly.parts[name] for name in names if (name in design.held) == held]


def backing(ring: Part) -> Backing:
    back = ring.body.blank.core
    assert isinstance(back, Backing)
    return back


def _turn(ring: Part) -> complex:
    pose = ring.local_poses(AT_REST)[0]
    return complex(pose[0, 0], pose[1, 0])


def _own_holes(ring: Part) -> tuple[Screw, Complexes] | None:
    """Return the screw that the holes of a ring's own design take, and their places on it."""
    if not (pattern := ring.body.holes):
        return None
    fitting = [screw for screw in SCREWS.values() if screw.diameter < pattern.diameter]
    if not fitting:
        raise GearwrightError(f"gears.{ring.name}.holes.diameter is too small for any screw. Use at least 2.4.")
    holes = (feature for feature in ring.body.features if isinstance(feature, Prism) and feature.fitted)
    return fitting[-1], np.array([bolt_hole.outline.points[:-1].mean() for bolt_hole in holes])


def _count(circle: float) -> int:
    return 4 + 2 * int(circle // 60)


def _circle(radius: float, count: int) -> Complexes:
    return np.array([rect(radius, tau * number / count) for number in range(count)])


def _drill(site: FrameSite, ring: Part, places: Complexes, diameter: float) -> None:
    body = drilled(ring.body, np.round(places, 9).tolist(), diameter / 2, circle=2 * float(abs(places[0])))
    site.gears[ring.name] = replace(ring, body=body)


def add_flange(site: FrameSite, ring: Part, side: int | None, bore: Bore, inside: float) -> Seat:
    """Screw a cup onto a ring that turns, and return its seat. It goes round all that stands on its side.

    `inside` is how much more room it leaves there, for the retainer of a shaft that passes through it.
    """
    frame = site.frame
    back = backing(ring)
    own = _own_holes(ring)
    assert frame.shaft
    screw = own[0] if own else screw_of(frame)
    margin = bolt_margin(screw)
    thickness = flange_thickness(frame.shaft)
    circle = float(abs(own[1][0])) if own else back.far - margin
    places = own[1] if own else _circle(circle, _count(circle))
    inner = max(circle - margin, back.near)
    others = [obstacle for obstacle in site.obstacles if obstacle.owner != ring.name]
    across = blocked(others, ring.mount, back.far)
    found = []
    walls = _round(others, ring, inner, back.far)
    beside_screws = _round(others, ring, circle - margin, circle + margin)
    for sense in (side,) if side else (1, -1):
        face = back.high if sense > 0 else back.low
        floor = face + sense * frame.gap
        for start, end, _ in sorted(across, key=lambda each: sense * each[sense < 0]):
            if in_the_way([(start - frame.gap, end + frame.gap, "it")], floor, floor + sense * thickness):
                floor = (end if sense > 0 else start) + sense * frame.gap
        floor += sense * inside
        bolt = _flange_screw(screw, back.high - back.low, abs(floor - face) + thickness, bool(own))
        if not bolt or in_the_way(walls, face, floor):
            continue
        # A screw may stand out of the ring's other face.
        behind = back.low if sense > 0 else back.high
        end = face - sense * (bolt[0] - bolt[1])
        if sense * (behind - end) <= 0 or not in_the_way(beside_screws, behind, end - sense * PLAY):
            found.append((round(abs(floor - face), 6), -sense, face, bolt))
    if not found or abs(places[0]) + screw.head / 2 > back.far:
        raise no_frame(f"other parts leave no room for a flange on {ring.name}", "Make that ring the held part")
    depth, away, face, (length, seat) = min(found)
    sense = -away
    top = depth + thickness
    mirrored = places if sense > 0 else places.conj()
    features = [
        slab(disc(back.far), 0.0, top),
        Prism(disc(inner), -1.0, depth),
        Prism(bore.arcs(), -1.0, top + 1, fitted=True),
        *(hole(screw.clearance_hole / 2, centre, -1.0, top + 1, False) for centre in mirrored.tolist()),
        *(hole(screw.head / 2 + 0.25, centre, seat, top + 1, False) for centre in mirrored.tolist() if seat < top),
    ]
    name = site.add("flange", made(features, f"Flange of {ring.name}"), upright(0j, face, sense), ring.name, ring)
    shank = None if own else screw.tapping_hole
    for place in places.tolist():
        # Each turns about the ring's axis, so it is drawn in its place.
        screw_at = moved_hardware(cap_screw(screw, length, shank), upright(place, face + sense * seat, -sense))
        added = site.add("screw", screw_at, np.eye(4), ring.name, ring)
        if own:
            nut_at = moved_hardware(nut(screw), upright(place, back.low if sense > 0 else back.high, -sense))
            site.fastenings[site.add("nut", nut_at, np.eye(4), ring.name, ring)] = Fastening(threads=(added,))
        else:
            site.fastenings[added] = Fastening(threads=(ring.name,))
    if not own:
        _drill(site, ring, places, screw.tapping_hole)
    if length - seat > back.high - back.low:
        low, high = sorted((face, face - sense * (length - seat)))
        site.obstacles.append(SweptVolume(name, ring.mount, low, high, circle + margin, circle - margin))
    for radius, ends in ((inner, (0.0, depth)), (bore.inner_radius, (depth, max(top, seat + screw.diameter)))):
        low, high = sorted(face + sense * end for end in ends)
        site.obstacles.append(SweptVolume(name, ring.mount, low, high, back.far, radius))
    return Seat(name, bore, *sorted(face + sense * height for height in (depth, top)))


def _flange_screw(screw: Screw, width: float, height: float, has_nut: bool) -> tuple[float, float] | None:
    """Return the length of a flange's screws, and how far from the ring their heads lie, or None if none fits.

    They cut their own thread in a ring of this `width`, or pass through the holes that it has into nuts. Their heads
    lie sunk in a flange of this `height`, as far as there is a screw for that.
    """
    grip = width + screw.hex_nut + BEYOND_NUT if has_nut else min(2 * screw.diameter, width - 0.5)
    lengths = [length for length in screw.cap_lengths if length >= grip + _UNDER_HEAD]
    if not lengths:
        return None
    length = max((sunk for sunk in lengths if sunk <= grip + height - screw.diameter), default=lengths[0])
    return length, min(length - grip, height)


def _round(obstacles: Sequence[SweptVolume], ring: Part, inner: float, outer: float) -> list[tuple[float, float, str]]:
    """Return the stretches along a ring's axis at which a tube between two radii would meet an obstacle."""
    width = (outer - inner) / 2
    places = _circle(inner + width, 180) + complex(*ring.mount[:2, 3])
    rise = float(ring.mount[2, 3])
    hit = (obstacle for obstacle in obstacles if obstacle.in_plan(places).min() < width + PLAY / 2)
    return [(volume.heights[0] - rise, volume.heights[1] - rise, volume.owner) for volume in hit]


def ring_bolts(site: FrameSite, also: Sequence[SweptVolume]) -> list[Bolts]:
    """Return the screws through the held rings on each axis. They keep clear of all else, and of `also`."""
    by_axis: dict[complex, list[Part]] = {}
    for ring in rings_of(site, held=True):
        by_axis.setdefault(complex(*np.round(ring.mount[:2, 3], 6)), []).append(ring)
    found = []
    for rings in by_axis.values():
        centre = complex(*rings[0].mount[:2, 3])
        names = [ring.name for ring in rings]
        others = [volume for volume in (*site.obstacles, *also) if volume.owner not in names]
        stated = [(ring, own) for ring in rings if (own := _own_holes(ring))]
        screw = stated[0][1][0] if stated else screw_of(site.frame)
        circle = min(backing(ring).far for ring in rings) - bolt_margin(screw)
        turned = [_circle(circle, _count(circle)) * rect(1, radians(angle)) for angle in range(0, 90, 5)]
        tries = [stated[0][1][1] * _turn(stated[0][0])] if stated else turned
        room = screw.head / 2 + PLAY / 2
        rooms = [min((other.in_plan(centre + places).min() for other in others), default=np.inf) for places in tries]
        places = tries[next((number for number, free in enumerate(rooms) if free >= room), 0)]
        inside = all(
            back.near + screw.clearance_hole / 2 + 0.5 < abs(places[0]) < back.far - screw.clearance_hole / 2 - 0.5
            for back in map(backing, rings)
            if not stated or len(rings) > 1
        )
        if max(rooms) < room:
            _check_links(site, names, centre + places, room)
        if max(rooms) < room or len(stated) > 1 or not inside:
            key = f"gears.{stated[-1][0].name}.holes" if stated else f"gears.{names[0]}.rim"
            way_out = "Remove them, and the frame drills its own" if stated else "Give it a greater thickness"
            raise GearwrightError(f"{key}: screws through {listed(names)} would meet other parts. {way_out}.")
        for ring in rings:
            if not (stated and stated[0][0] is ring):
                _drill(site, ring, places / _turn(ring), screw.clearance_hole)
        found.append(Bolts(screw, centre + places, rings))
    return found


def _check_links(site: FrameSite, rings: list[str], places: Complexes, room: float) -> None:
    """A thicker rim would not take screws out of the way of a linkage."""
    for volume in (volume for linkage in site.assembly.linkages for volume in linkage.volumes):
        if volume.in_plan(places).min() < room:
            cause = f"{volume.owner} is in the way of the screws through {listed(rings)}"
            raise no_frame(cause, "Move the linkage away from that ring, use plates = false")


def is_free_round(site: FrameSite, ring: Part, inner: float, outer: float, low: float, high: float) -> bool:
    """Say whether a tube between two heights of the assembly meets nothing."""
    rise = float(ring.mount[2, 3])
    return not in_the_way(_round(site.obstacles, ring, inner, outer), low - rise, high - rise)
