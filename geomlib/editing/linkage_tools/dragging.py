"""A drag on a pin. All other pins stay where they are at that moment, so the lengths of its links follow.

A step only follows the changed linkage through its cycle. Its parts and their layers are made at the end.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import degrees, floor, log10
from typing import Any

import numpy as np

from ...arrays import Complexes, Floats
from ...design.tables import copied
from ...errors import GearwrightError, figure
from ...layout.linkages.seats import seat_in
from ...linkages.faults import misfit_text, mobility_text
from ...linkages.model import GROUND, Hinge, Linkage, MisfitError, MobilityError, Placement, Slide
from ...linkages.motion import LinkageMotion, follow
from ...machine.assembly import Assembly
from ...machine.pins import pin_diameters
from ...transforms import inverse, translation
from ..linkages.carrying import arm_end, carried_along, in_plane, is_same_point
from ..linkages.elements import gears_alone
from ..linkages.poses import LinkagePose, as_point, heading, joints_by_kind, linkage_with, redrawn
from ..pointing import Ray
from ..standing import solved
from .paths import FINER, as_lines, hinge_path, lifted, skeleton, top_of

# A step of a drag is the power of ten next under this share of the linkage's size.
_STEP = 1 / 40
# In mm: a slot whose line passes so near to a pin of its link is aimed at that pin.
_ON_LINE = 1e-3
_NO_LINES = np.empty((0, 2, 3))


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkageGhost:
    """Lines (n, 2, 3) in the assembly. With a `problem` the pin cannot be put there."""

    links: Floats
    # Those of the dragged pin, and of all pins that are only points of a link.
    paths: Floats
    text: str
    problem: str = ""
    # The links as they stand at a dead point, and the joint that can go no farther.
    stuck: Floats
    dead_point: Floats | None = None


class PinDrag:
    """Its value is the pin's move in the plane of its linkage. Rays and ghosts are in the assembly's frame."""

    def __init__(self, assembly: Assembly, pin: str, angle: float = 0.0) -> None:
        """`angle` is that of the first input."""
        if pin not in assembly.design.pins or not (placed := linkage_with(assembly, pin)):
            raise GearwrightError("Select a pin that is built.")
        self.assembly, self.pin, self._placed = assembly, pin, placed
        motion = placed.motion
        self._now = float(motion.drive.source.at(np.array([angle]))[0])
        low, high = motion.drive.travel
        if not low <= self._now <= high:
            self._now = self._now % motion.reach.high if motion.repeats else float(np.clip(self._now, low, high))
        if not motion.is_partial:
            # It goes round now, and a scene may play on beyond the design's turns.
            low, high = min(low, 0.0), max(high, motion.reach.high)
        self._pose = LinkagePose.of(motion, self._now)
        self._height = top_of(placed, pin)
        # The changed linkage is drawn as it stands now, and its θ counts from here.
        self._drive = replace(motion.drive, travel=(low - self._now, high - self._now))
        self._driven = {name: partial(_since, move, self._now) for name, move in motion.linkage.driven.items()}
        host = assembly.design.pins[pin].on
        self._gear = host if host in self._driven else None

    @property
    def place(self) -> Floats:
        """Where the pin's upper end stands in the assembly."""
        return lifted(self._placed, np.array([self._pose.pins[self.pin]]), self._height)[0]

    def value(self, first: Ray, now: Ray, fine: bool) -> complex:
        """Return the move for the mouse's way from `first`."""
        plane = self._placed.plane @ translation(z=self._height)
        size = max(self._placed.motion.linkage.size, self.assembly.parts[self.assembly.input].body.envelope.radius)
        decimals = fine - floor(log10(_STEP * size))
        return complex(*as_point(now.round_axis(plane) - first.round_axis(plane), decimals))

    def ghost(self, move: complex) -> LinkageGhost:
        linkage = self._linkage(move)
        look = partial(LinkageGhost, text=self._text(linkage, move), paths=_NO_LINES, stuck=_NO_LINES)
        try:
            motion = self._followed(linkage)
        except GearwrightError as error:
            return look(links=self._lifted(skeleton(linkage)), problem=str(error))
        placements = motion.placements_as_followed(self._angles(motion))
        paths = [hinge_path(hinge, placements) for hinge in joints_by_kind(linkage)[0] if self._is_traced(hinge)]
        ghost = look(
            links=self._lifted(skeleton(linkage)),
            paths=self._lifted(np.concatenate([as_lines(path) for path in paths])),
            problem=self._problem(motion, move),
        )
        if not (end := motion.dead_end_in_travel):
            return ghost
        stuck = motion.placements_as_followed(np.array([end.angle]))
        joint = next(joint for joint in linkage.joints if joint.name == end.joint)
        place = hinge_path(joint, stuck) if isinstance(joint, Hinge) else stuck[joint.slider].of(joint.on_slider)
        return replace(ghost, stuck=self._lifted(skeleton(linkage, stuck)), dead_point=self._lifted(place)[0])

    def tables(self, move: complex) -> dict[str, Any]:
        motion = self._followed(self._linkage(move))
        if problem := self._problem(motion, move):
            raise GearwrightError(problem)
        tables = copied(self.assembly.design.tables)
        if self._gear:
            tables["pins"][self.pin]["at"] = as_point(self._on_gear(self._gear, move))
        return carried_along(self.assembly, redrawn(tables, LinkagePose.of(motion, -self._now)))

    def _lifted(self, points: Complexes) -> Floats:
        return lifted(self._placed, points, self._height)

    def _is_traced(self, hinge: Hinge) -> bool:
        return hinge.name == self.pin or len(hinge.points) == 1

    def _angles(self, motion: LinkageMotion) -> Floats:
        """Return those of the design's own motion, as far as the linkage gets."""
        reach, (low, high) = motion.reach, self._drive.travel
        if not self._placed.motion.is_partial:
            low, high = reach.low, min(reach.high, reach.low + 2 * self._placed.motion.reach.high)
        elif not motion.repeats:
            low, high = max(low, reach.low), min(high, reach.high)
        angles = np.linspace(low, high, int(FINER * (high - low) / self._drive.step) + 2)
        return np.mod(angles, reach.high) if motion.repeats else angles

    def _linkage(self, move: complex) -> Linkage:
        places = {**self._pose.pins, self.pin: self._pose.pins[self.pin] + move}
        hinges, slides = joints_by_kind(self._placed.motion.linkage)
        moved = [
            Hinge(hinge.name, dict.fromkeys(hinge.points, places[hinge.name]), places[hinge.name]) for hinge in hinges
        ]
        return Linkage((*moved, *(self._slide(slide, hinges, places) for slide in slides)), self._driven)

    def _slide(self, slide: Slide, hinges: list[Hinge], places: dict[str, complex]) -> Slide:
        """A slider's line goes along with its pin. A slot that is aimed at a pin of its link stays aimed at that."""
        if slide.slider in self._driven:
            return slide
        line, pin = self._pose.lines[slide.name], self.assembly.design.sliders[slide.name].pin
        own, direction = places[pin] if pin else line.slider, line.direction
        start = line.start + direction * 1j * ((own - line.slider) / direction).imag
        for hinge in hinges if slide.guide in self.assembly.design.links else ():
            offset = (self._pose.pins[hinge.name] - line.slider) / line.direction
            if slide.guide in hinge.points and abs(offset.imag) < _ON_LINE < abs(offset.real):
                start = places[hinge.name]
                direction = heading(start, own) * (1 if offset.real < 0 else -1)
                break
        return replace(slide, on_guide=start, on_slider=own, direction=direction)

    def _followed(self, linkage: Linkage) -> LinkageMotion:
        hinges = joints_by_kind(linkage)[0]
        own = next(hinge for hinge in hinges if hinge.name == self.pin)
        for other in hinges:
            room = sum(self._placed.pins[hinge.name].sizes.diameter for hinge in (own, other)) / 2
            if (
                other is not own
                and (own.points.keys() & other.points) - {GROUND}
                and abs(own.drawn - other.drawn) < room
            ):
                raise GearwrightError(f"{self.pin} would run into {other.name}.")
        try:
            return follow(linkage, self._drive)
        except MobilityError as error:
            raise GearwrightError(mobility_text(error)) from None
        except MisfitError as error:
            raise GearwrightError(misfit_text(error)) from None

    def _problem(self, motion: LinkageMotion, move: complex) -> str:
        if end := motion.dead_end_in_travel:
            angle = f"{figure(degrees(end.angle + self._now), 1)}° of {self._placed.input}"
            if end.binds:
                return f"It would lock at {angle}, as {end.joint} would have to give."
            return f"It cannot go round: {end.joint} comes to a dead point at {angle}."
        if self._gear and self._gear not in self._placed.followers and not self._has_room(self._gear, move):
            return f"{self._gear} has no room for a pin there."
        return ""

    def _on_gear(self, gear: str, move: complex) -> complex:
        """Return the pin's place in the gear's own frame."""
        pose = self.assembly.poses(gear, self._placed.motion.drive.inputs(np.array([self._now])))[0]
        return in_plane(inverse(pose) @ self._placed.plane, self._pose.pins[self.pin] + move)

    @cached_property
    def _undrilled(self) -> Assembly:
        return solved(gears_alone(self.assembly.design.tables))

    def _has_room(self, gear: str, move: complex) -> bool:
        """A crank arm follows the pin at its end."""
        design = self.assembly.design
        keys = design.pins[self.pin]
        end = arm_end(design.tables, gear) if gear in design.tables["gears"] else None
        if end is not None and is_same_point(end, keys.point):
            return True
        sizes = self._placed.pins[self.pin].sizes
        thinnest = keys.diameter or design.linkage.pin_diameter or pin_diameters(sizes.wants_screw)[0]
        component = self.assembly.component_of(gear)
        point = in_plane(self.assembly.seen_from(component, gear), self._on_gear(gear, move))
        return bool(seat_in(self._undrilled.components[component].body, point, replace(sizes, diameter=thinnest)))

    def _text(self, linkage: Linkage, move: complex) -> str:
        hinges = joints_by_kind(linkage)[0]
        own = next(hinge for hinge in hinges if hinge.name == self.pin)
        sizes = (
            [f"crank {figure(abs(self._on_gear(self._gear, move)), 2)}"]
            if self._gear and self._gear in self.assembly.parts
            else []
        )
        for link in (body for body in own.points if body in self.assembly.design.links):
            lengths = [abs(other.drawn - own.drawn) for other in hinges if other is not own and link in other.points]
            sizes += [f"{link} {' / '.join(figure(length, 2) for length in lengths[:2])}"] if lengths else []
        return ", ".join(sizes) or f"{self.pin} at {', '.join(figure(part, 2) for part in as_point(own.drawn))}"


def _since(move: Callable[[Floats], Placement], start: float, angles: Floats) -> Placement:
    """Return how a driven body has moved since θ was `start`."""
    placement = move(np.append(angles, 0.0) + start)
    turn = placement.turn[:-1] / placement.turn[-1]
    return Placement(placement.shift[:-1] - turn * placement.shift[-1], turn)
