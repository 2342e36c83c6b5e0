"""Dyads: two links that are joined to each other, and each to a body whose place is known. R is a pin, and P a slide.

Each has a closed form with one square root. What stands under the root is the dyad's margin. It is negative where the
links cannot be joined, and the sign that is given to the root picks one of the two ways to join them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Complexes, Floats
from .model import Hinge, Placement, Placements, PlanarJoint, Slide

# Two slides that cross at a smaller sine than this would send their links far away.
_LEAST_SINE = 0.02


@dataclass(frozen=True)
class Pivoted:
    """A link that is hinged to a known body, its `host`."""

    link: str
    hinge: Hinge
    host: str

    @property
    def own_pivot(self) -> complex:
        return self.hinge.points[self.link]

    def pivot(self, known: Placements) -> Complexes:
        return known[self.host].of(self.hinge.points[self.host])

    def turned(self, known: Placements, turn: Complexes) -> Placements:
        return {self.link: Placement.holding(self.own_pivot, self.pivot(known), turn / abs(turn))}

    def reaching(self, known: Placements, point: complex, target: Complexes) -> Placements:
        """Turn it so that one of its own points lies toward the target."""
        return self.turned(known, (target - self.pivot(known)) / (point - self.own_pivot))


@dataclass(frozen=True)
class Guided:
    """A link that slides on a known body."""

    link: str
    slide: Slide

    def turn(self, known: Placements) -> Complexes:
        return known[self.slide.other(self.link)].turn

    def line(self, known: Placements, point: complex) -> tuple[Complexes, Complexes]:
        """Return a point and the direction of the line on which one of the link's own points runs."""
        host = self.slide.other(self.link)
        start = self.slide.point_on(host) + point - self.slide.point_on(self.link)
        return known[host].of(start), known[host].turn * self.slide.direction

    def holding(self, known: Placements, point: complex, target: Complexes) -> Placements:
        return {self.link: Placement.holding(point, target, self.turn(known))}


def _cross(one: Complexes | complex, other: Complexes | complex) -> Floats:
    return np.imag(np.conj(one) * other)


def _crossing(line: tuple[Complexes, Complexes], other: tuple[Complexes, Complexes]) -> Complexes:
    (start, way), (other_start, other_way) = line, other
    return start + way * _cross(other_way, other_start - start) / _cross(other_way, way)


@dataclass(frozen=True)
class Dyad(ABC):
    first: Pivoted | Guided
    second: Pivoted | Guided
    # The joint between the two.
    joint: PlanarJoint
    # Whether its margin is the square of the sine of a transmission angle.
    transmits: ClassVar[bool] = False

    @property
    def links(self) -> tuple[str, ...]:
        return self.first.link, self.second.link

    @abstractmethod
    def margin(self, known: Placements) -> Floats: ...

    @abstractmethod
    def place(self, known: Placements, root: Floats) -> Placements:
        """`root` is that of the margin, with its sign."""

    @property
    def drawn_side(self) -> float:
        """A number with the sign that the root has in the drawing."""
        return 1.0

    def transmission(self, known: Placements) -> Floats:
        """Return μ, in radians."""
        return np.arcsin(np.sqrt(self.margin(known).clip(0, 1)))


@dataclass(frozen=True)
class PinnedDyad(Dyad):
    """RRR: the coupler and the rocker of a four-bar."""

    first: Pivoted
    second: Pivoted
    joint: Hinge

    transmits = True

    @property
    def _lengths(self) -> tuple[float, float]:
        first, second = (abs(self.joint.points[side.link] - side.own_pivot) for side in (self.first, self.second))
        return first, second

    def _span(self, known: Placements) -> Complexes:
        return self.second.pivot(known) - self.first.pivot(known)

    def _cosine(self, known: Placements) -> Floats:
        a, b = self._lengths
        return (a * a + b * b - abs(self._span(known)) ** 2) / (2 * a * b)

    def margin(self, known: Placements) -> Floats:
        a, b = self._lengths
        squared = abs(self._span(known)) ** 2
        return (squared - (a - b) ** 2) * ((a + b) ** 2 - squared) / (2 * a * b) ** 2

    def place(self, known: Placements, root: Floats) -> Placements:
        """This form holds for a kite too, whose two pivots pass each other."""
        a, b = self._lengths
        way = self._span(known) * (a - b * (self._cosine(known) - 1j * root))
        target = self.first.pivot(known) + a * np.exp(1j * np.angle(way))
        first, second = (
            side.reaching(known, self.joint.points[side.link], target) for side in (self.first, self.second)
        )
        return first | second

    @property
    def drawn_side(self) -> float:
        start = self.first.hinge.drawn
        return float(_cross(self.second.hinge.drawn - start, self.joint.drawn - start))

    def transmission(self, known: Placements) -> Floats:
        return np.arccos(self._cosine(known).clip(-1, 1))


@dataclass(frozen=True)
class RodDyad(Dyad):
    """RRP: a rod and its piston."""

    first: Pivoted
    second: Guided
    joint: Hinge

    transmits = True

    @property
    def _length(self) -> float:
        return abs(self.joint.points[self.first.link] - self.first.own_pivot)

    def margin(self, known: Placements) -> Floats:
        start, way = self.second.line(known, self.joint.points[self.second.link])
        return 1 - (_cross(way, self.first.pivot(known) - start) / self._length) ** 2

    def place(self, known: Placements, root: Floats) -> Placements:
        on_rod, on_piston = (self.joint.points[link] for link in self.links)
        start, way = self.second.line(known, on_piston)
        target = start + way * (((self.first.pivot(known) - start) / way).real + self._length * root)
        return self.first.reaching(known, on_rod, target) | self.second.holding(known, on_piston, target)

    @property
    def drawn_side(self) -> float:
        return ((self.joint.drawn - self.first.hinge.drawn) / self.second.slide.direction).real


@dataclass(frozen=True)
class SlottedLeverDyad(Dyad):
    """RPR: a lever, and a block in its slot. `size` is a length that makes the margin a plain number."""

    first: Pivoted
    second: Pivoted
    joint: Slide
    size: float

    @property
    def _offset(self) -> float:
        """How far the second pivot lies to the left of the first, seen along the slot."""
        first, second = (self.joint.point_on(side.link) - side.own_pivot for side in (self.first, self.second))
        return float(_cross(self.joint.direction, first - second))

    def margin(self, known: Placements) -> Floats:
        return (abs(self.second.pivot(known) - self.first.pivot(known)) ** 2 - self._offset**2) / self.size**2

    def place(self, known: Placements, root: Floats) -> Placements:
        slot = (self.second.pivot(known) - self.first.pivot(known)) * (self.size * root - 1j * self._offset)
        turn = np.exp(1j * np.angle(slot)) / self.joint.direction
        return self.first.turned(known, turn) | self.second.turned(known, turn)

    @property
    def drawn_side(self) -> float:
        return ((self.second.hinge.drawn - self.first.hinge.drawn) / self.joint.direction).real


@dataclass(frozen=True)
class YokeDyad(Dyad):
    """RPP: a block on a pin, in the slot of a yoke that slides."""

    first: Pivoted
    second: Guided
    joint: Slide

    def margin(self, known: Placements) -> Floats:
        sine = abs(_cross(self.joint.direction, self.second.slide.direction))
        return np.full(len(self.second.turn(known)), sine - _LEAST_SINE)

    def place(self, known: Placements, root: Floats) -> Placements:
        block = self.first.turned(known, self.second.turn(known))
        on_yoke = self.joint.point_on(self.second.link)
        slot = Guided(self.second.link, self.joint).line(block, on_yoke)
        return block | self.second.holding(known, on_yoke, _crossing(self.second.line(known, on_yoke), slot))


@dataclass(frozen=True)
class TwoBlockDyad(Dyad):
    """PRP: a pin where two slots cross."""

    first: Guided
    second: Guided
    joint: Hinge

    def _lines(self, known: Placements) -> list[tuple[Complexes, Complexes]]:
        return [side.line(known, self.joint.points[side.link]) for side in (self.first, self.second)]

    def margin(self, known: Placements) -> Floats:
        (_, way), (_, other_way) = self._lines(known)
        drawn = np.sign(_cross(self.first.slide.direction, self.second.slide.direction))
        return drawn * _cross(way, other_way) - _LEAST_SINE

    def place(self, known: Placements, root: Floats) -> Placements:
        target = _crossing(*self._lines(known))
        first, second = (
            side.holding(known, self.joint.points[side.link], target) for side in (self.first, self.second)
        )
        return first | second


def dyad_of(one: Pivoted | Guided, other: Pivoted | Guided, joint: PlanarJoint, size: float) -> Dyad | None:
    """Return None for links that can still move: on three slides, or with two pins in one place."""
    pivoted = [side for side in (one, other) if isinstance(side, Pivoted)]
    guided = [side for side in (one, other) if isinstance(side, Guided)]
    if isinstance(joint, Slide):
        if not guided:
            return SlottedLeverDyad(pivoted[0], pivoted[1], joint, size)
        return YokeDyad(pivoted[0], guided[0], joint) if pivoted else None
    if any(abs(joint.points[side.link] - side.own_pivot) < 1e-9 * size for side in pivoted):
        return None
    if not guided:
        return PinnedDyad(pivoted[0], pivoted[1], joint)
    return RodDyad(pivoted[0], guided[0], joint) if pivoted else TwoBlockDyad(guided[0], guided[1], joint)
