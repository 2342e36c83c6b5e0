"""Turns the tables of pins, links and sliders into linkages that can be followed."""

from cmath import rect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import radians

import numpy as np

from ...arrays import Floats
from ...design.keys import Table
from ...design.linkage_keys import LinkKeys, LinkPinKeys, SliderKeys
from ...design_files.names import free_name, role_name
from ...errors import GearwrightError, listed
from ...graphs import connected_groups
from ...linkages.drives import Drive
from ...linkages.faults import followed
from ...linkages.model import GROUND, Hinge, Linkage, Placement, Slide
from ...linkages.motion import LinkageMotion
from ...machine.assembly import Assembly
from ...transforms import apply, inverse
from ..postures import PARALLEL, plane_of
from .followers import RidingFollower

# In mm: pins that are drawn so close are in one place.
_SAME_PLACE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Sketch:
    """One linkage of a design, before it has parts. `plane` and `input` are as in a `PlacedLinkage`."""

    plane: Floats
    motion: LinkageMotion
    input: str
    followers: Mapping[str, RidingFollower]


def sketches_of(assembly: Assembly) -> Iterator[Sketch]:
    """Pins, links and sliders are one linkage if they hang together, also by a gear or a fixed pin that they share.

    So are the followers of one shaft.
    """
    design = assembly.design
    edges = [(name, pin) for name, link in design.links.items() for pin in link.pins]
    edges += [(name, slider.pin) for name, slider in design.sliders.items() if slider.pin]
    edges += [(own.name, own.on) for own in (*design.pins.values(), *design.sliders.values()) if own.on]
    edges += design.followers.items()
    for shaft in design.shafts if design.followers else ():
        edges += pairwise(name for name in shaft if name in design.followers.values())
    for names in connected_groups((*design.pins, *design.links, *design.sliders, *design.followers), edges):
        yield _Sketcher(assembly, set(names)).sketch()


def taken_names(assembly: Assembly) -> list[str]:
    """Return the names that no further part may get."""
    design = assembly.design
    return [*assembly.parts, *assembly.added, *design.pins, *design.links, *design.sliders, *design.followers]


def drive_of(assembly: Assembly, names: Sequence[str], subject: str) -> Drive:
    """Return what moves these parts of an assembly. A refusal starts with the `subject`."""
    movers = [part for name in names for part in assembly.lineage(name)]
    turning, sliding = ([part.law for part in movers if part.joint.slides == slides] for slides in (False, True))
    motion = assembly.design.motion
    return replace(Drive.of(turning, sliding, motion.all_turns, subject), swings=motion.swing)


def input_of(assembly: Assembly, drive: Drive) -> str:
    """Return the input that moves a drive most."""
    return assembly.inputs[int(np.argmax(np.abs(drive.source.rates)))]


def _moved_since_rest(assembly: Assembly, name: str, plane: Floats, drive: Drive, angles: Floats) -> Placement:
    moves = assembly.poses(name, drive.inputs(angles)) @ inverse(assembly.rest_pose(name))
    return Placement.of_matrices(inverse(plane) @ moves @ plane)


class _Sketcher:
    def __init__(self, assembly: Assembly, names: set[str]) -> None:
        design = assembly.design
        self._assembly = assembly
        self._pins = {name: pin for name, pin in design.pins.items() if name in names}
        self._links = {name: link for name, link in design.links.items() if name in names}
        self._sliders = {name: slider for name, slider in design.sliders.items() if name in names}
        # A pin on each part that moves the linkage.
        self._driving = {
            pin.on: pin for pin in self._pins.values() if pin.on and pin.on in {*assembly.parts, *assembly.added}
        }
        cams = {name: cam for name, cam in design.followers.items() if name in names}
        # The key that names each part which moves it.
        self._movers: Mapping[str, Table] = {cam: design.gears[cam] for cam in cams.values()} | self._driving
        self._plane = self._find_plane()
        self._followers = {name: RidingFollower.of(assembly, cam, self._plane) for name, cam in cams.items()}
        self._asked = list[str]()

    def sketch(self) -> Sketch:
        assembly = self._assembly
        subject = f"the linkage on {listed(list(self._movers))}"
        drive = drive_of(assembly, list(self._movers), subject)
        driven = {name: partial(_moved_since_rest, assembly, name, self._plane, drive) for name in self._driving}
        driven |= {name: partial(follower.placement, drive) for name, follower in self._followers.items()}
        joints = (
            *self._follower_joints(),
            *map(self._hinge, self._pins.values()),
            *map(self._slide, self._sliders.values()),
        )
        turned = input_of(assembly, drive)
        motion = followed(Linkage(joints, driven), drive, turned)
        return Sketch(plane=self._plane, motion=motion, input=turned, followers=self._followers)

    def _follower_joints(self) -> Iterator[Hinge | Slide]:
        """Followers that swing about one point share a pin."""
        pivots = dict[complex, list[str]]()
        for name, follower in self._followers.items():
            if follower.pivot is None:
                yield follower.slide
            else:
                same = (point for point in pivots if abs(point - follower.origin) < _SAME_PLACE)
                pivots.setdefault(next(same, follower.origin), []).append(name)
        taken = taken_names(self._assembly)
        for point, names in pivots.items():
            taken.append(free_name(role_name(names[0], "pivot"), taken))
            yield Hinge(taken[-1], dict.fromkeys((GROUND, *names), point), point)

    def _find_plane(self) -> Floats:
        """It is the assembly's own, unless the first gear is tilted. It is then that of the gear's mount."""
        assembly, plane = self._assembly, np.eye(4)
        for number, (name, table) in enumerate(self._movers.items()):
            chain = assembly.lineage(name)
            if chain[0].joint.slide_axis == 2:
                cause = "travels along the axis of its pins, and so in no plane of a linkage"
                raise table.refuse("on", f"{cause}. Put the pin on a rack, or on a crank.")
            if not number:
                plane = plane_of(chain[-1].mount)
            if any(abs(assembly.rest_pose(part.name)[:3, 2] @ plane[:3, 2]) < PARALLEL for part in chain):
                fault = "does not move in the plane of its linkage. Use a gear whose axis is parallel."
                raise table.refuse("on" if isinstance(table, LinkPinKeys) else "follower", fault)
        return plane

    def _drawn(self, name: str) -> complex:
        pin = self._pins[name]
        if not pin.on:
            return pin.point
        if pin.on in self._driving:
            pose = inverse(self._plane) @ self._assembly.rest_pose(pin.on)
            return complex(*apply(pose, np.array([*pin.at, 0.0]))[:2])
        if follower := self._followers.get(pin.on):
            return follower.origin + follower.heading * pin.point
        if name in self._asked:
            raise pin.refuse("on", "has its own place from this pin. Draw the pin where it stands, without on.")
        self._asked.append(name)
        if link := self._links.get(pin.on):
            origin, *others = map(self._drawn, link.pins[:2])
            heading = _heading(origin, others[0]) if others else 1
        else:
            origin, heading = self._own_point(self._sliders[pin.on]), self._line(self._sliders[pin.on])[1]
        self._asked.pop()
        return origin + heading * pin.point

    def _hinge(self, pin: LinkPinKeys) -> Hinge:
        drawn = self._drawn(pin.name)
        host = GROUND if pin.fixed else pin.on
        points = {} if host is None else {host: drawn}
        points |= {name: self._corners(link)[pin.name] for name, link in self._links.items() if pin.name in link.pins}
        points |= {name: drawn for name, slider in self._sliders.items() if slider.pin == pin.name}
        return Hinge(pin.name, points, drawn)

    def _corners(self, link: LinkKeys) -> dict[str, complex]:
        """Return the link's own points: its first pin as drawn, and the others as near to theirs as its lengths let."""
        points = [self._drawn(name) for name in link.pins]
        if link.lengths:
            points[1] = points[0] + link.lengths[0] * _heading(points[0], points[1])
        if link.lengths and len(points) == 3:
            base, opposite, side = link.lengths
            along = (base**2 + side**2 - opposite**2) / (2 * base)
            heading = (points[1] - points[0]) / base
            across = max(side**2 - along**2, 0.0) ** 0.5 * (1 if ((points[2] - points[0]) / heading).imag >= 0 else -1)
            points[2] = points[0] + complex(along, across) * heading
        for number, point in enumerate(points):
            for name, other in zip(link.pins, points[:number], strict=False):
                if abs(point - other) < _SAME_PLACE:
                    raise GearwrightError(
                        f"{link.place}: {name} and {link.pins[number]} are drawn in one place. Move one of them."
                    )
        return dict(zip(link.pins, points, strict=True))

    def _own_point(self, slider: SliderKeys) -> complex:
        return self._drawn(slider.pin) if slider.pin else complex(*slider.through or ())

    def _line(self, slider: SliderKeys) -> tuple[complex, complex]:
        """Return a point of its line, and the direction."""
        guide = self._links.get(slider.on or "")
        own = self._own_point(slider)
        start = complex(*slider.through) if slider.through else self._drawn(guide.pins[0]) if guide else own
        if slider.direction is not None:
            return start, rect(1, radians(slider.direction))
        return start, _heading(start, own) if guide else 1 + 0j

    def _slide(self, slider: SliderKeys) -> Slide:
        start, direction = self._line(slider)
        return Slide(
            name=slider.name,
            guide=slider.on or GROUND,
            slider=slider.name,
            on_guide=start,
            on_slider=self._own_point(slider),
            direction=direction,
        )


def _heading(start: complex, end: complex) -> complex:
    return (end - start) / abs(end - start) if abs(end - start) > _SAME_PLACE else 1 + 0j
