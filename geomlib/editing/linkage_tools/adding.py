"""Adds pins, links and sliders, in sizes that suit what they are put on and in places where they work."""

from cmath import rect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, product
from math import radians, sqrt
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Complexes, bounds
from ...design.keys import NONE
from ...design.tables import Tables, copied
from ...design_files.names import free_name
from ...errors import GearwrightError, listed
from ...families import arm_keys
from ...layout.linkages.seats import seat_in
from ...layout.linkages.sketches import drive_of
from ...machine.assembly import Assembly
from ...machine.pins import PinSizes
from ...solver.overlaps import overlap_notices
from ...transforms import inverse
from ..linkages.carrying import arm_end, in_plane, plane_for
from ..linkages.elements import elements_of, linkage_tables
from ..linkages.poses import LinkagePose, as_direction, as_point, heading, linkage_with, redrawn, with_changes
from ..linkages.removing import loose_elements
from ..standing import solved
from ..structure import open_direction

# As shares of a gear's outer radius: the cranks that are tried on it, the best first.
_CRANKS = (0.6, 0.5, 0.7, 0.4, 0.8)
# In degrees: the directions in which each is tried. Those between spokes have no room.
_SEATS = (0, 180, 90, 270, 30, 45, 60)
# In mm: the shortest crank that is added, and the pin that must have room on a gear.
_SHORTEST_CRANK, _THINNEST_PIN = 5.0, 3.0
# In its own radii: how far the middle of an arm lies under the lowest gear of its shaft.
_UNDER = 0.15
# In radii of the driving pin's path: a rod, and the distances of a pivot that are tried.
_ROD, _PIVOTS = 3.5, (3.0, 4.5)
# In degrees from the most open side.
_SIDES = (0, 90, -90, 180)
_SAMPLES = 721
# In mm: a pin whose path is smaller stands still.
_STILL = 1e-3


class NewElements(NamedTuple):
    tables: dict[str, Any]
    # The one to select.
    name: str


def round_size(length: float) -> float:
    return float(f"{length:.2g}" if length < 100 else round(length))


class _Sheet:
    """Tables to which elements are added. No new name is one that an object of the assembly has or had."""

    def __init__(self, assembly: Assembly, tables: Tables) -> None:
        self._assembly, self.tables = assembly, copied(tables)

    def add(self, section: str, stem: str, **keys: Any) -> str:
        taken = (*self._assembly.parts, *self._assembly.added, *self.tables["gears"], *elements_of(self.tables))
        self.tables.setdefault(section, {})[name := free_name(stem, taken)] = keys
        return name


def with_crank_pin(assembly: Assembly, tables: Tables, gear: str) -> NewElements:
    return _best(assembly, _crank_pins(assembly, tables, gear))


def with_slider_crank(assembly: Assembly, tables: Tables, gear: str) -> NewElements:
    """Add a crank pin, a rod and a slider."""
    cranks = _built_cranks(assembly, tables, gear)
    return _best(assembly, (new for built, pin in cranks for new in _rods(built, built.design.tables, pin)))


def with_four_bar(assembly: Assembly, tables: Tables, gear: str) -> NewElements:
    """Add a crank pin, a coupler and a rocker."""
    cranks = _built_cranks(assembly, tables, gear)
    return _best(assembly, (new for built, pin in cranks for new in _rockers(built, built.design.tables, pin)))


def with_pin_on(assembly: Assembly, tables: Tables, host: str) -> NewElements:
    """Add a further point to a link or a slider, to one side of it."""
    pose, sheet = LinkagePose.at_rest(assembly), _Sheet(assembly, tables)
    length = max(pose.sides(tables.get("links", {}).get(host, {"pins": ()}))[:1] or [_size_near(assembly, host) / 2])
    along = length / 2 if host in tables.get("links", ()) else 0.0
    taken = [pin["at"] for pin in tables["pins"].values() if pin.get("on") == host]
    sides = (side * number * length / 2 for number in range(1, len(taken) + 2) for side in (1, -1))
    at = next(at for side in sides if (at := [round_size(along), round_size(side)]) not in taken)
    return NewElements(sheet.tables, sheet.add("pins", "pen", on=host, at=at))


def with_pin_on_follower(assembly: Assembly, tables: Tables, follower: str) -> NewElements:
    """Add it beyond the end that is farthest from its origin, or else beside its middle."""
    corners = assembly.added[follower].body.solid().vertices
    far, wide = float(corners[:, 0].max()), float(abs(corners[:, 1]).max())

    def choices() -> Iterator[NewElements]:
        for at in (far + 2 * _SHORTEST_CRANK, complex(far / 2, 2 * wide), complex(far / 2, -2 * wide)):
            sheet = _Sheet(assembly, tables)
            yield NewElements(sheet.tables, sheet.add("pins", "pin", on=follower, at=as_point(at, decimals=0)))

    return _best(assembly, choices())


def with_lone_pin(assembly: Assembly, tables: Tables, beside: str, fixed: bool) -> NewElements:
    """Add a pivot or a free pin near a gear or an element, as far as may be from the other pins and the gears."""
    pose, size = LinkagePose.at_rest(assembly), _size_near(assembly, beside)
    plane = placed.plane if (placed := linkage_with(assembly, beside)) else np.eye(4)
    parts = [beside] if beside in (*assembly.parts, *assembly.added) else [assembly.input]
    centre, *axes = (in_plane(inverse(plane) @ assembly.rest_pose(name), 0j) for name in (*parts, *assembly.parts))
    drawn = [complex(*pin["at"]) for pin in tables.get("pins", {}).values() if "on" not in pin]
    taken = np.array([*axes, *drawn, *pose.pins.values()])
    places = [centre + rect(size, radians(angle)) for angle in range(0, 360, 30)]
    at = as_point(max(places, key=lambda place: round(float(abs(taken - place).min()), 6)), decimals=0)
    sheet = _Sheet(assembly, tables)
    name = sheet.add("pins", "pivot", at=at, fixed=True) if fixed else sheet.add("pins", "joint", at=at)
    return NewElements(sheet.tables, name)


def with_link(assembly: Assembly, tables: Tables, pins: Sequence[str]) -> NewElements:
    """Join pins by a link, as they stand at rest."""
    if len(pins) < 2:
        raise GearwrightError("Select two or more pins for the link to go through.")
    sheet = _Sheet(assembly, _as_it_stands(assembly, tables))
    drawn = {name: complex(*pin["at"]) for name, pin in sheet.tables["pins"].items() if "on" not in pin}
    sides = LinkagePose({**LinkagePose.at_rest(assembly).pins, **drawn}, {}).sides({"pins": pins})
    lengths = {"lengths": sides} if sides and all(sides) else {}
    return NewElements(sheet.tables, sheet.add("links", "link", pins=list(pins), **lengths))


def with_dyad(assembly: Assembly, tables: Tables, pins: Sequence[str]) -> NewElements:
    """Add two links and their joint: between two pins, or from one pin to a new pivot."""
    if len(pins) not in (1, 2):
        raise GearwrightError("Select the two pins that the links start from, or one pin that moves.")
    if len(pins) == 1:
        return _best(assembly, _rockers(assembly, tables, pins[0]))
    first, second = _paths(assembly, pins)
    sheets = ((_Sheet(assembly, tables), side) for side in (1, -1))
    return _best(assembly, (_add_dyad(sheet, pins, first, second, side) for sheet, side in sheets))


def with_slider(assembly: Assembly, tables: Tables, pin: str) -> NewElements:
    """Put a pin that is still loose on a slider. Any other pin drives the slider through a rod."""
    loose, own = loose_elements(assembly, tables), tables["pins"][pin]
    links = [name for name, link in tables.get("links", {}).items() if pin in link["pins"]]
    if own.get("fixed") or own.get("on") not in (None, *loose) or not (loose and {*links} <= {*loose}):
        return _best(assembly, _rods(assembly, tables, pin))
    sheet, pose = _Sheet(assembly, _as_it_stands(assembly, tables)), LinkagePose.at_rest(assembly)
    place = pose.pins.get(pin, complex(*own["at"]))
    # It runs toward the middle of the path of the link's other end, where the link pushes best.
    ends = [end for link in links for end in tables["links"][link]["pins"] if end != pin and end in pose.pins]
    start = _middle(_paths(assembly, ends[:1])[0]) if ends else place - 1
    keys = {"pin": pin, "through": as_point(place), "direction": as_direction(heading(start, place))}
    return NewElements(sheet.tables, sheet.add("sliders", "slider", **keys))


def _as_it_stands(assembly: Assembly, tables: Tables) -> dict[str, Any]:
    built = linkage_tables(assembly.design.tables)
    return with_changes(tables, built, redrawn(built, LinkagePose.at_rest(assembly)))


def _size_near(assembly: Assembly, name: str) -> float:
    """Return a length that suits a new link beside a gear or an element."""
    placed = linkage_with(assembly, name)
    radius = assembly.parts[name if name in assembly.parts else assembly.input].body.envelope.radius
    return max(2 * radius, placed.motion.linkage.size / 2 if placed else 0.0, 4 * _SHORTEST_CRANK)


def _best(assembly: Assembly, choices: Iterable[NewElements]) -> NewElements:
    """Return the first in nothing's way, or else that with the fewest warnings. The first says why none builds."""

    def faults(built: Assembly) -> int:
        return len({*built.layout_notices, *overlap_notices(built)})

    known, tried = faults(assembly), list[tuple[float, NewElements]]()
    for choice in choices:
        tried.append((np.inf, choice))
        with suppress(GearwrightError):
            tried[-1] = faults(solved(choice.tables)), choice
        if tried[-1][0] <= known:
            break
    return min(tried, key=lambda trial: trial[0])[1]


def _crank_pins(assembly: Assembly, tables: Tables, gear: str) -> Iterator[NewElements]:
    """Yield a pin on the gear itself if that has room, and then one on an arm at either end of its shaft."""
    part = assembly.parts.get(gear)
    if not (part and part.joint.turns):
        raise GearwrightError(f"{gear} has no shaft that turns. Select a wheel that is built.")
    point = _seat_on(assembly, tables, gear)
    if point is not None:
        sheet = _Sheet(assembly, tables)
        yield NewElements(sheet.tables, sheet.add("pins", "crank_pin", on=gear, at=as_point(point)))
    elif part.parent and not any(pin.get("on") == gear for pin in tables.get("pins", {}).values()):
        raise GearwrightError(f"{gear} has no flat face with room for a pin. Give it more teeth, or a smaller bore.")
    if part.parent:
        return
    members = sorted(assembly.shaft_lines[gear].members, key=lambda name: assembly.seen_from(gear, name)[2, 3])
    bore = max(assembly.resolved.members[name].bore_diameter for name in members)
    radius = round_size(max(_CRANKS[0] * part.body.envelope.radius, 2 * _SHORTEST_CRANK + bore))
    under = round_size(assembly.parts[members[0]].body.envelope.low - max(_UNDER * radius, _SHORTEST_CRANK))
    for place in ({"on_shaft_of": members[-1]}, {"on_shaft_of": members[0], "shaft_offset": under}):
        sheet = _Sheet(assembly, tables)
        arm = sheet.add("gears", "arm", **arm_keys(radius), **place)
        yield NewElements(sheet.tables, sheet.add("pins", "crank_pin", on=arm, at=as_point(radius)))


def _seat_on(assembly: Assembly, tables: Tables, gear: str) -> complex | None:
    design, component = assembly.design, assembly.component_of(gear)
    diameter = design.linkage.pin_diameter or _THINNEST_PIN
    sizes = PinSizes(diameter, design.making.process != NONE, assembly.sheet_thickness)
    radii = [round_size(share * assembly.parts[gear].body.envelope.radius) for share in _CRANKS]
    points = [rect(radius, radians(angle)) for radius, angle in product(radii, _SEATS) if radius >= _SHORTEST_CRANK]
    if gear in tables["gears"] and (end := arm_end(tables, gear)) is not None:
        points = [end]
    body, pose = assembly.components[component].body, assembly.seen_from(component, gear)
    return next((point for point in points if seat_in(body, in_plane(pose, point), sizes)), None)


def _built_cranks(assembly: Assembly, tables: Tables, gear: str) -> Iterator[tuple[Assembly, str]]:
    """A pin that the gear has already comes first, as the links on a second one would cross its way."""
    part = assembly.parts.get(gear)
    if part and not (part.parent or any(part.law.rates)):
        raise GearwrightError(f"{gear} stands still, so it can drive nothing. Select a gear that turns.")
    own = [NewElements(copied(tables), name) for name, pin in tables.get("pins", {}).items() if pin.get("on") == gear]
    refusals, is_built = list[GearwrightError](), False
    for new in chain(own[-1:], _crank_pins(assembly, tables, gear)):
        try:
            built = solved(new.tables)
        except GearwrightError as error:
            refusals.append(error)
        else:
            is_built = True
            yield built, new.name
    if not is_built:
        raise refusals[0]


def _paths(assembly: Assembly, pins: Sequence[str]) -> list[Complexes]:
    """Return where pins are at the same moments, from rest on and through all their motion."""
    if unbuilt := [name for name in pins if name not in assembly.design.pins]:
        raise GearwrightError(f"{listed(unbuilt)} is not built yet, so its path is not known. Give it a link first.")
    moving = [name for name in pins if not assembly.design.pins[name].fixed]
    drive = drive_of(assembly, moving, f"a link between {listed(pins)}")
    is_cyclic = drive.period and not assembly.design.motion.swing
    angles = np.linspace(0.0, drive.period if drive.period and is_cyclic else sum(drive.travel), _SAMPLES)
    placed = linkage_with(assembly, moving[0]) if moving else None
    into_plane = inverse(placed.plane) if placed else np.eye(4)
    paths = {name: np.full(_SAMPLES, assembly.design.pins[name].point) for name in pins}
    for name in moving:
        poses = into_plane @ assembly.poses(name, drive.inputs(angles))
        paths[name] = poses[:, 0, 3] + 1j * poses[:, 1, 3]
    return list(paths.values())


def _middle(path: Complexes) -> complex:
    return complex(*as_point(sum(bounds(path)) / 2, decimals=2))


def _surroundings(assembly: Assembly, pin: str) -> tuple[Complexes, float, list[complex]]:
    """Return a moving pin's path, the radius of that, and the ways in which to build on from it, the best first."""
    (path,) = _paths(assembly, [pin])
    centre = _middle(path)
    radius = float(abs(path - centre).max())
    if radius < _STILL or np.ptp(path.real) + np.ptp(path.imag) < _STILL:
        raise GearwrightError(f"{pin} stands still, so it can drive nothing. Select a pin that moves.")
    host = assembly.design.pins[pin].on or ""
    if host in assembly.design.members:
        tables, line = assembly.design.tables, assembly.shaft_lines[host]
        paired = [name for name in line.members if any(name in pair.names for pair in assembly.design.pairs)]
        is_level = np.allclose(plane_for(assembly, host), np.eye(4))
        first = open_direction(tables, paired[0]) if paired and is_level else 0.0
    else:
        # It is driven along the way that it travels farthest, and away from the other pins.
        farthest = complex(path[abs(path - centre).argmax()]) - centre
        others = np.mean(list(LinkagePose.at_rest(assembly).pins.values()))
        outward = farthest if ((centre - others) / farthest).real >= 0 else -farthest
        first = 15.0 * round(as_direction(outward) / 15)
    return path, radius, [rect(1, radians(first + side)) for side in _SIDES]


def _rods(assembly: Assembly, tables: Tables, pin: str) -> Iterator[NewElements]:
    path, radius, ways = _surroundings(assembly, pin)
    centre, length = _middle(path), round_size(_ROD * max(radius, _SHORTEST_CRANK))
    for way in ways:
        start = (complex(path[0]) - centre) / way
        place = centre + way * (start.real + sqrt(length**2 - start.imag**2))
        sheet = _Sheet(assembly, tables)
        wrist = sheet.add("pins", "wrist_pin", at=as_point(place, decimals=3))
        sheet.add("links", "rod", pins=[pin, wrist], lengths=[length])
        slider = sheet.add("sliders", "slider", pin=wrist, through=as_point(centre), direction=as_direction(way))
        yield NewElements(sheet.tables, slider)


def _rockers(assembly: Assembly, tables: Tables, pin: str) -> Iterator[NewElements]:
    path, radius, ways = _surroundings(assembly, pin)
    for distance, way in product(_PIVOTS, ways):
        sheet = _Sheet(assembly, tables)
        at = as_point(_middle(path) + way * round_size(distance * max(radius, _SHORTEST_CRANK)), decimals=2)
        pivot = sheet.add("pins", "pivot", at=at, fixed=True)
        yield _add_dyad(sheet, (pin, pivot), path, np.full(len(path), complex(*at)), side=1)


def _add_dyad(sheet: _Sheet, pins: Sequence[str], first: Complexes, second: Complexes, side: int) -> NewElements:
    """The two links are equally long, and such that the transmission angle goes as far above 90° as below."""
    distances = abs(second - first)
    least, most = float(distances.min()), float(distances.max())
    if least < _STILL:
        raise GearwrightError(f"{listed(pins)} pass through one place, where links would fold up. Move one of them.")
    length = sqrt(least**2 + most**2) / 2
    length = round_size(length) if 2 * round_size(length) > 1.02 * most else round(1.02 * length, 2)
    start, end = complex(first[0]), complex(second[0])
    place = (start + end) / 2 + 1j * side * heading(start, end) * sqrt(length**2 - abs(end - start) ** 2 / 4)
    joint = sheet.add("pins", "joint", at=as_point(place, decimals=3))
    for pin in pins:
        stem = "rocker" if sheet.tables["pins"][pin].get("fixed") else "coupler"
        sheet.add("links", stem, pins=[pin, joint], lengths=[length])
    return NewElements(sheet.tables, joint)
