"""Circlips and collars, which keep a shaft between its bearings and a gear on the end of a shaft."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from ..design.keys import NONE
from ..errors import FrameError
from ..hardware.bearings import BEARING_BORES
from ..hardware.retainers import Circlip, Collar, retainer_choices
from ..kinematics.swept_volumes import SweptVolume
from ..layout.carriers.eccentric import EccentricShaft
from ..machine.fastenings import Fastening
from ..machine.hardware import circlip_part, collar_part
from ..solids.cores import Step
from ..transforms import inverse, translation
from .free_room import PLAY, in_the_way, stretch_in
from .rods import stretches_of
from .shafts import ShaftPlan, Stop
from .site import FrameSite, no_frame
from .spacers import BEARS, END_FLOAT

Retainer = Circlip | Collar
# In mm: the least step of a shaft that stops a spacer, and the washer between a circlip and a wider bore.
_SHOULDER, _WASHER = 0.4, 1.0
_HEAD, _THINNEST_HEAD = 2.0, 0.5
# In mm: the room for a thrust ring and for the circlip of a hollow shaft, beside the retainer of the shaft in that.
_BESIDE_RETAINER = 5.5
# The share of a collar that must be on a motor's shaft, for its set screw to bear.
_COVERED = 0.75


def _retainers(site: FrameSite, diameter: float) -> list[Retainer]:
    """Those who print or cut a frame seldom have a lathe for a groove."""
    return retainer_choices(diameter, has_lathe=site.assembly.design.making.process == NONE)


def retainers_for(site: FrameSite, shaft: ShaftPlan, side: int = 0) -> list[Retainer]:
    """Return them in the order of choice, for its journal or for one `side`. A motor's shaft has no groove."""
    retainers = _retainers(site, shaft.diameter_on(side))
    return [retainer for retainer in retainers if not (shaft.given and isinstance(retainer, Circlip))]


def room_for_retainer(site: FrameSite, diameter: float) -> float:
    journal = max((bore for bore in BEARING_BORES if bore <= diameter), default=BEARING_BORES[0])
    return length_of(_retainers(site, journal)[0]) + _BESIDE_RETAINER


def length_of(retainer: Retainer) -> float:
    return retainer.groove_width if isinstance(retainer, Circlip) else retainer.width


def radius_of(retainer: Retainer) -> float:
    return retainer.groove / 2 + retainer.lug if isinstance(retainer, Circlip) else retainer.outside / 2


def _beyond(retainer: Retainer) -> float:
    """Return how much shaft must follow it."""
    return max(3 * retainer.depth, PLAY) if isinstance(retainer, Circlip) else 0.0


def reserve(site: FrameSite, shaft: ShaftPlan, retainer: Retainer, side: int, start: float) -> float:
    """Keep the room for a retainer that reaches from `start` to one side, and return where the shaft may end."""
    low, high = sorted((start, start + side * length_of(retainer)))
    shaft.stops.append(Stop(low, high, hole=retainer.shaft / 2, retainer=retainer))
    shaft.claim(site, low, high, radius_of(retainer))
    end = start + side * (length_of(retainer) + _beyond(retainer))
    if not shaft.given:
        shaft.extend(side, end)
        shaft.claim(site, shaft.span[side < 0], shaft.ends[side > 0], retainer.shaft / 2)
    return end


def _first_place(site: FrameSite, shaft: ShaftPlan, retainer: Retainer, side: int) -> float | None:
    """Return where it may start, as near to the gears as other parts allow, or None if the shaft cannot get there."""
    radius, length = radius_of(retainer), length_of(retainer)
    bears = retainer.groove / 2 + retainer.width if isinstance(retainer, Circlip) else radius
    last = shaft.last_seat(side)
    start = shaft.face(side, radius) + side * (END_FLOAT / 2 if bears > last.hole + BEARS / 2 else _WASHER)
    stretches = sorted(shaft.stretches(site, radius), key=lambda stretch: side * stretch.end(-side))
    # It may bear on the hollow shaft that its own runs in.
    play = END_FLOAT / 4 if shaft.sleeve else PLAY
    for low, high, name in stretches:
        if in_the_way([(low - play, high + play, name)], start, start + side * length):
            if shaft.sleeve and name in (*shaft.sleeve.members, shaft.sleeve.label, shaft.sleeve.seats[0].name):
                return None
            start = (high if side > 0 else low) + side * PLAY
    end = start + side * (length + _beyond(retainer))
    if shaft.given:
        return start if side * (shaft.ends[side > 0] - start) >= _COVERED * length else None
    return start if side * (shaft.limit(site, side) - end) >= PLAY / 2 else None


def is_anchored(shaft: ShaftPlan) -> bool:
    """Say whether a shaft cannot slide through its gears: one grips it, or it has a shoulder between two spacers."""
    radii = [section.radius for _, _, section in stretches_of(replace(shaft, ends=[-inf, inf], exit=None))]
    peak = radii.index(max(radii))
    has_shoulder = 0 < peak < len(radii) - 1 and max(radii[peak - 1], radii[peak + 1]) <= radii[peak] - _SHOULDER
    return has_shoulder or any(seat.grips for seat in shaft.seats)


def reserve_anchor(site: FrameSite, shaft: ShaftPlan, sides: Sequence[int]) -> None:
    """Put one retainer beside its gears, which the spacers then hold both ways. It goes where it adds least height."""
    if not _reserve_first(site, shaft, sides):
        raise _no_room(shaft)


def _no_room(shaft: ShaftPlan) -> FrameError:
    return no_frame(f"other parts leave no room for a circlip or a collar on {shaft.label}", "Give a gear a set screw")


def _heights_on(shaft: ShaftPlan, volume: SweptVolume) -> tuple[float, float]:
    pose = inverse(shaft.lead.mount) @ volume.pose
    return float(pose[2, 3] + pose[2, 2] * volume.low), float(pose[2, 3] + pose[2, 2] * volume.high)


def reserve_end(site: FrameSite, shaft: ShaftPlan, side: int) -> bool:
    """Stop the gears from sliding off a free end, and say whether that was done.

    Where a retainer has no room, a thrust washer bears on the next part on the same axis, or else the shaft has a head.
    """
    last = shaft.last_seat(side)
    if last.grips and shaft.face(side, last.hole) == last.end(side):
        return True
    neighbour = _neighbour(site, shaft, side, last.hole + BEARS)
    if _reserve_first(site, shaft, [side], before=neighbour):
        return True
    if not neighbour:
        return _give_head(site, shaft, side)
    face = shaft.face(side, last.hole + BEARS)
    if shaft.given and side * (shaft.ends[side > 0] - face) < PLAY:
        return False
    shaft.stops.append(neighbour)
    if not shaft.given:
        shaft.extend(side, side * min(side * neighbour.low, side * shaft.limit(site, side)) - side * END_FLOAT)
    shaft.claim(site, face, neighbour.low - side * END_FLOAT / 2, max(last.hole, neighbour.hole) + BEARS)
    return True


def _give_head(site: FrameSite, shaft: ShaftPlan, side: int) -> bool:
    """Turn a head on the free end of a shaft, if there is room for one."""
    radius = shaft.last_seat(side).hole + BEARS
    face = shaft.face(side, radius)
    starts = [side * (stretch.end(-side) - face) for stretch in shaft.stretches(site, radius)]
    room = min([_HEAD + PLAY / 2, *(start for start in starts if start > -1e-6)]) - PLAY / 2
    if shaft.given or room < _THINNEST_HEAD:
        return False
    shaft.extend(side, face + side * room)
    low, high = sorted((face + side * END_FLOAT / 2, face + side * room))
    shaft.head = Step(radius, low, high)
    shaft.stops.append(Stop(shaft.head.low, shaft.head.high))
    shaft.claim(site, shaft.head.low, shaft.head.high, radius)
    return True


def keep_in_sleeve(site: FrameSite, shaft: ShaftPlan, side: int) -> None:
    """Keep a shaft whose only bearing is a hollow shaft from sliding out of that, to the `side`."""
    if is_anchored(shaft) or _reserve_first(site, shaft, [side]):
        reserve_end(site, shaft, -side)
        return
    neighbour = _neighbour(site, shaft, -side, shaft.radius + BEARS)
    if not (_reserve_first(site, shaft, [-side], before=neighbour) or _give_head(site, shaft, -side)):
        raise _no_room(shaft)


def _reserve_first(site: FrameSite, shaft: ShaftPlan, sides: Sequence[int], before: Stop | None = None) -> bool:
    """Keep the room for the first retainer that has any, on the side where it adds the least height."""
    heights = [height for volume in site.obstacles for height in _heights_on(shaft, volume)]
    for retainer in retainers_for(site, shaft, sides[0]):
        added = {}
        for side in sides:
            if (start := _first_place(site, shaft, retainer, side)) is None:
                continue
            end = side * start + length_of(retainer)
            if not before or end <= side * before.low:
                added[side, start] = round(max(end - max(side * height for height in heights), 0.0), 6)
        if added:
            reserve(site, shaft, retainer, *min(added, key=added.__getitem__))
            return True
    return False


def _neighbour(site: FrameSite, shaft: ShaftPlan, side: int, radius: float) -> Stop | None:
    """Return the face of the next part beyond one end, if that part turns about the same axis."""
    face = shaft.face(side, radius)
    nearest, found = inf, None
    for volume in filter(shaft.is_foreign, site.obstacles):
        pose = inverse(shaft.lead.mount) @ volume.pose
        is_coaxial = abs(pose[2, 2]) > 1 - 1e-9 and abs(complex(*pose[:2, 3])) < 1e-6 and not volume.box
        # A washer may be made wider, for a part with a wider bore.
        reach = max(radius, min(volume.inner + BEARS, 2 * radius)) if is_coaxial else radius
        if volume.owner in site.assembly.design.carrier_of and volume.inner > radius:
            continue
        if stretch := stretch_in(volume, shaft.lead.mount, reach):
            start = stretch[side < 0]
            if -1e-6 < side * (start - face) < nearest:
                nearest, found = side * (start - face), _face_of(site, shaft, volume, start) if is_coaxial else None
    return found


def _face_of(site: FrameSite, shaft: ShaftPlan, volume: SweptVolume, height: float) -> Stop:
    """A washer on an eccentric reaches over the cam to the disc, as far as the shaft's own pins allow."""
    parts = site.assembly.parts
    owner = parts.get(volume.owner)
    cams = parts.get(owner.parent or owner.name) if owner else None
    if not (cams and isinstance(cams.body.blank, EccentricShaft)):
        return Stop(height, height, hole=volume.inner)
    pins = [hollow for name in shaft.members if name in parts for hollow in parts[name].body.pins.values()]
    return Stop(height, height, hole=min([cams.body.envelope.radius, *(hollow - BEARS - PLAY / 2 for hollow in pins)]))


def add_retainers(site: FrameSite, shaft: ShaftPlan) -> None:
    assert shaft.rod
    for number, stop in enumerate(shaft.stops):
        if isinstance(stop.retainer, Circlip):
            role, hardware = "circlip", circlip_part(stop.retainer)
            fastening = Fastening(shaft=shaft.rod, spring=stop.retainer.depth)
        elif stop.retainer:
            role, hardware = "collar", collar_part(stop.retainer)
            fastening = Fastening(grips=(shaft.rod,))
        else:
            continue
        name = site.add(role, hardware, translation(z=stop.low), shaft.lead.name, shaft.lead)
        site.fastenings[name] = fastening
        shaft.stops[number] = replace(stop, name=name)
