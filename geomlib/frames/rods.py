"""The steel of a shaft, with its steps, flats, keyseats and grooves, and what fastens the gears to it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from math import cos, sin

import numpy as np

from ..arrays import Floats
from ..bodies.stock import body_from_stock
from ..errors import figure
from ..hardware.retainers import Circlip
from ..machine.assembly import AT_REST
from ..machine.fastenings import Fastening
from ..machine.hardware import Hardware, moved_hardware, slab
from ..machine.parts import STEEL, Item, Supply
from ..machine.rods import Groove, Rod, Stretch, keyed_bore, keyseat_for
from ..solids.contours import Bore, fastened_bore
from ..solids.features import Feature, Prism, Revolution, disc, moved
from ..transforms import inverse, translation
from .hub_fittings import Fitting, keys_between, keys_of_hub, set_screws_of_hub
from .shafts import SLIDING, Seat, ShaftPlan, is_pressed
from .site import FrameSite

_SHAPE_NAMES = {"d": "with a flat", "double_d": "with two flats", "round": ""}


def driving_end(shaft: ShaftPlan) -> Bore:
    """Return the section where a shaft stands out or is held, which is round only if it has a key."""
    section = shaft.end_section(shaft.overhung_from)
    return fastened_bore(shaft.journal) if section.is_round and not shaft.end_key else section


def stretches_of(shaft: ShaftPlan) -> list[Stretch]:
    """Return those of equal section, from the lower end up."""
    sections = shaft.sections
    lower, upper = (driving_end(shaft) if shaft.held else shaft.end_section(side) for side in (-1, 1))
    # Each section starts at a height, and runs to the next.
    starts = [(shaft.ends[0], lower)]
    for seat, section, after in zip(shaft.seats, sections.seats, [*sections.gaps, upper], strict=True):
        starts += [(seat.low, section), (seat.high, after)]
    if shaft.exit and shaft.exit[0] > 0:
        starts.append((shaft.exit[1], driving_end(shaft)))
    elif shaft.exit:
        starts[:1] = [(shaft.ends[0], driving_end(shaft)), (shaft.exit[1], lower)]
    heights = np.maximum.accumulate([*(low for low, _ in starts), shaft.ends[1]]).tolist()
    pieces = [
        Stretch(low, high, section) for low, high, (_, section) in zip(heights, heights[1:], starts, strict=False)
    ]
    pieces = [piece for piece in pieces if piece.high - piece.low > 1e-6]
    runs = (list(run) for _, run in groupby(pieces, key=lambda piece: piece.section))
    return [run[0]._replace(high=run[-1].high) for run in runs]


def add_rod(site: FrameSite, shaft: ShaftPlan) -> None:
    """A shaft with teeth cut on it is that gear's part."""
    shaft.shape = rod = _shape(site, shaft)
    features = list(_features(site, shaft, rod))
    if rod.cut_gear:
        gear = site.assembly.parts[rod.cut_gear]
        into_gear = inverse(gear.local_poses(AT_REST)[0]) @ shaft.lead.local_poses(AT_REST)[0]
        body = gear.body.having([moved(feature, into_gear) for feature in features], reach=shaft.radius)
        site.gears[gear.name] = replace(gear, body=body)
        shaft.rod = gear.name
    else:
        supply = Supply.BOUGHT if len(features) == 1 or _is_plain_tube(rod, shaft) else Supply.MACHINED
        steel = Hardware(body_from_stock(features), Item(_description(shaft, rod), supply), STEEL)
        shaft.rod = site.add("shaft", steel, np.eye(4), shaft.lead.name, shaft.lead)
    shaft.claim(site, *rod.ends, shaft.tail / 2)


def _is_plain_tube(rod: Rod, shaft: ShaftPlan) -> bool:
    """Say whether it needs no more than a drill and a file."""
    return bool(rod.bore) and len(rod.stretches) == 1 and not (rod.keyseats or rod.grooves or shaft.head)


def _shape(site: FrameSite, shaft: ShaftPlan) -> Rod:
    keyseats = {}
    for seat, key in _keys(site, shaft):
        if key.keyseat and seat.gear:
            room = key.hardware.body.envelope
            keyseats[seat.gear] = keyseat_for(seat.bore, room.low + seat.rise, room.high + seat.rise, seat.gear)
    clips = [(stop, stop.retainer) for stop in shaft.stops if isinstance(stop.retainer, Circlip)]
    extension = sorted((shaft.exit[1], shaft.ends[shaft.exit[0] > 0])) if shaft.exit else None
    return Rod(
        stretches=tuple(stretches_of(shaft)),
        keyseats=(*keyseats.values(), *filter(None, [shaft.end_key])),
        grooves=tuple(Groove(stop.low, stop.high, clip.groove) for stop, clip in clips),
        bore=shaft.inner.journal + 2 * SLIDING if shaft.inner else 0.0,
        extension=(extension[0], extension[1]) if extension else None,
        cut_gear=next((seat.name for seat in shaft.seats if seat.is_cut), ""),
    )


def _features(site: FrameSite, shaft: ShaftPlan, rod: Rod) -> Iterator[Feature]:
    for low, high, section in rod.stretches:
        if not any(seat.is_cut and seat.low < (low + high) / 2 < seat.high for seat in shaft.seats):
            yield slab(section.arcs(), low, high)
    yield from (moved(key.keyseat, translation(z=seat.rise)) for seat, key in _keys(site, shaft) if key.keyseat)
    yield from (key.keyseat for key in _end_keys(shaft) if key.keyseat)
    for low, high, diameter in rod.grooves:
        outside = 2 * rod.section_at(low).radius
        corners = (diameter / 2, low), (outside, low), (outside, high), (diameter / 2, high)
        yield Revolution(tuple(complex(*corner) for corner in corners))
    if head := shaft.head:
        yield slab(disc(head.radius), head.low, head.high)
    if rod.bore:
        yield Prism(disc(rod.bore / 2), rod.ends[0] - 1, rod.ends[1] + 1)


def _description(shaft: ShaftPlan, rod: Rod) -> str:
    """The list gives each place from the shaft's lower end."""
    low, high = rod.ends
    notes = [_shape_note(rod.stretches[0].section)] if len(rod.stretches) == 1 else []
    for start, end, section in rod.stretches if len(rod.stretches) > 1 else ():
        if section != Bore(shaft.journal / 2):
            words = f"Ø{figure(2 * section.radius)}", _shape_note(section), _between(start - low, end - low)
            notes.append(" ".join(filter(None, words)))
    for keyseat in rod.keyseats:
        sizes = f"{figure(keyseat.width)} wide and {figure(keyseat.depth)} deep"
        notes.append(f"keyseat {sizes} {_between(keyseat.low - low, keyseat.high - low)}")
    notes += [f"groove Ø{figure(size)} {_between(start - low, end - low)}" for start, end, size in rod.grooves]
    if head := shaft.head:
        notes.append(f"head Ø{figure(2 * head.radius)} {_between(head.low - low, head.high - low)}")
    is_tube = _is_plain_tube(rod, shaft)
    if rod.bore:
        notes.append(f"{'drilled out to' if is_tube else 'bored'} Ø{figure(rod.bore)}")
    return ", ".join(
        [
            f"Steel {'tube' if is_tube else 'shaft'} Ø{figure(shaft.journal)} × {figure(high - low, 1)}",
            *filter(None, notes),
        ]
    )


def _between(start: float, end: float) -> str:
    return f"from {figure(max(start, 0.0), 1)} to {figure(end, 1)}"


def _shape_note(bore: Bore) -> str:
    name = _SHAPE_NAMES.get(bore.shape, bore.shape)
    return name and f"{name} {figure(bore.across_flats)} across"


def _keys(site: FrameSite, shaft: ShaftPlan) -> Iterator[tuple[Seat, Fitting]]:
    """A motor's shaft has no keyseat."""
    for seat in shaft.seats:
        if seat.gear:
            gear = site.assembly.design.gears.get(seat.gear)
            is_saddle = bool(gear and gear.key_type == "saddle")
            keys = keys_of_hub(site.assembly.parts[seat.gear].body, seat.bore, is_saddle)
            yield from ((seat, key) for key in keys if is_saddle or not shaft.given)


def _end_keys(shaft: ShaftPlan) -> Iterator[Fitting]:
    if keyseat := shaft.end_key:
        yield from keys_between(keyseat.low, keyseat.high, keyed_bore(shaft.journal))


def add_hub_fittings(site: FrameSite, shaft: ShaftPlan) -> None:
    """Put the keys and the set screws into the gears of a shaft that has its rod."""
    rod = shaft.rod
    assert rod
    for key in _end_keys(shaft):
        # It is a tight fit in its keyseat, and nothing else holds it until the user's coupling is there.
        name = site.add("end_key", key.hardware, np.eye(4), shaft.lead.name, shaft.lead)
        site.fastenings[name] = Fastening(grips=(rod,), way_out=(1.0, 0.0, 0.0))
    site.fastenings |= dict.fromkeys(shaft.gripping, Fastening(grips=(rod,)))
    keyed = dict[str, list[str]]()
    for seat, key in _keys(site, shaft):
        name = site.add("key", key.hardware, translation(z=seat.rise), seat.gear or "", shaft.lead)
        grips = () if key.keyseat else (rod, seat.name)
        site.fastenings[name] = Fastening(grips=grips, way_out=(cos(key.angle), sin(key.angle), 0.0))
        keyed.setdefault(seat.name, []).append(name)
    for seat, section in zip(shaft.seats, shaft.sections.seats, strict=True):
        if not seat.gear:
            continue
        if is_pressed(site.assembly.design, seat.gear):
            site.fastenings[seat.name] = Fastening(grips=(rod,))
        part = site.assembly.parts[seat.gear]
        if part.body.set_screws:
            pose = inverse(shaft.lead.local_poses(AT_REST)[0]) @ part.local_poses(AT_REST)[0]
            pressed = seat.bore if seat.name in keyed else section
            pressed = replace(pressed, key_angle=pressed.key_angle - float(np.arctan2(pose[1, 0], pose[0, 0])))
            fittings = set_screws_of_hub(part.body.set_screws, pressed)
            add_set_screws(site, shaft, seat.name, fittings, pose, (rod, *keyed.get(seat.name, ())))


def add_set_screws(
    site: FrameSite, shaft: ShaftPlan, hub: str, fittings: Iterator[Fitting], pose: Floats, grips: tuple[str, ...]
) -> None:
    """`pose` is that of the fittings' frame in the shaft's."""
    threads = (hub,)
    for fitting in fittings:
        name = site.add(fitting.role, moved_hardware(fitting.hardware, pose), np.eye(4), hub, shaft.lead)
        x, y, z = (pose[:3, :3] @ [cos(fitting.angle), sin(fitting.angle), 0.0]).tolist()
        if fitting.role == "set_screw":
            site.fastenings[name] = Fastening(threads=threads, grips=(hub, *grips), way_out=(x, y, z))
        elif fitting.role == "insert":
            site.fastenings[name] = Fastening(threads=(hub,), way_out=(x, y, z))
        threads = (hub,) if fitting.role == "set_screw" else (name,)
