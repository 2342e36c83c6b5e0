"""A planar linkage: rigid bodies, the hinges and slides between them, and the bodies that are driven.

Points are complex numbers, in millimetres. A body's own points are those of the linkage as it was drawn, so a body that
has not moved from there has no shift and no turn. θ is the angle of the drive, which is 0 at rest.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, bounds

GROUND = ""
# In mm.
_LEAST_SIZE = 10.0


class Placement(NamedTuple):
    """Where a body is at each of some moments. Each `turn` is a unit complex number."""

    shift: Complexes
    turn: Complexes

    @classmethod
    def still(cls, count: int) -> "Placement":
        return cls(np.zeros(count, np.complex128), np.ones(count, np.complex128))

    @classmethod
    def holding(cls, point: complex, at: Complexes, turn: Complexes) -> "Placement":
        """Return the placement that takes one of the body's own points to `at`."""
        return cls(at - turn * point, turn)

    @classmethod
    def of_matrices(cls, matrices: Floats) -> "Placement":
        return cls(matrices[:, 0, 3] + 1j * matrices[:, 1, 3], matrices[:, 0, 0] + 1j * matrices[:, 1, 0])

    def of(self, point: complex) -> Complexes:
        """Return where one of the body's own points is."""
        return self.shift + self.turn * point


# By the names of the bodies.
Placements = dict[str, Placement]


@dataclass(frozen=True, eq=False)
class Hinge:
    """A pin through any number of bodies. `points` has its place on each of them."""

    name: str
    points: Mapping[str, complex]
    # About where it stands at rest. This tells the two ways apart in which a loop can be closed.
    drawn: complex

    @property
    def bodies(self) -> tuple[str, ...]:
        return tuple(self.points)


@dataclass(frozen=True, eq=False, kw_only=True)
class Slide:
    """The slider's point `on_slider` stays on a line of the guide, and the two bodies turn together."""

    name: str
    guide: str
    slider: str
    on_guide: complex
    on_slider: complex
    # Of the line. It is a unit complex number.
    direction: complex

    @property
    def bodies(self) -> tuple[str, ...]:
        return self.guide, self.slider

    def point_on(self, body: str) -> complex:
        return self.on_guide if body == self.guide else self.on_slider

    def other(self, body: str) -> str:
        return self.slider if body == self.guide else self.guide

    def offset(self, placements: Placements) -> Complexes:
        """Return the slider's travel along the line, plus i times its distance from it."""
        guide, slider = placements[self.guide], placements[self.slider]
        return (slider.of(self.on_slider) - guide.of(self.on_guide)) / (guide.turn * self.direction)


PlanarJoint = Hinge | Slide


@dataclass(frozen=True, eq=False)
class Linkage:
    joints: tuple[PlanarJoint, ...]
    # The bodies that something else moves, each with its placements at any θ.
    driven: Mapping[str, Callable[[Floats], Placement]]

    @cached_property
    def links(self) -> list[str]:
        """The bodies that the joints move."""
        bodies = dict.fromkeys(body for joint in self.joints for body in joint.bodies)
        return [body for body in bodies if body != GROUND and body not in self.driven]

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round its joints. Those of a yoke may all lie in one place."""
        points = [joint.drawn if isinstance(joint, Hinge) else joint.on_slider for joint in self.joints]
        low, high = bounds(np.array(points))
        return max(abs(high - low), _LEAST_SIZE)

    def joints_of(self, body: str) -> list[PlanarJoint]:
        return [joint for joint in self.joints if body in joint.bodies]

    def given(self, angles: Floats) -> Placements:
        """Return the placements of the ground and of the driven bodies."""
        return {GROUND: Placement.still(len(angles))} | {name: move(angles) for name, move in self.driven.items()}

    def misfit(self, joint: PlanarJoint, placements: Placements) -> Floats:
        """Return how far the bodies of a joint are from fitting it."""
        if isinstance(joint, Hinge):
            places = np.array([placements[body].of(point) for body, point in joint.points.items()])
            return abs(places - places[0]).max(axis=0)
        twist = abs(placements[joint.slider].turn - placements[joint.guide].turn)
        return np.maximum(abs(joint.offset(placements).imag), self.size * twist)


class DeadEnd(NamedTuple):
    """An angle of the drive that a linkage cannot pass, and the joint at which it fails there."""

    angle: float
    joint: str
    # It is no dead point: this joint is one too many, and would have to stretch.
    binds: bool = False


class Reach(NamedTuple):
    """The angles of the drive between which a linkage is followed, and what stops it there, if anything does."""

    low: float
    high: float
    below: DeadEnd | None = None
    above: DeadEnd | None = None

    @property
    def stops(self) -> list[DeadEnd]:
        return [stop for stop in (self.below, self.above) if stop]

    def stopped_by(self, stop: DeadEnd, way: int) -> "Reach":
        """`way` is +1 for a stop at greater angles, and −1 for one at smaller."""
        return self._replace(high=stop.angle, above=stop) if way > 0 else self._replace(low=stop.angle, below=stop)

    def grid(self, step: float) -> Floats:
        """Return angles from end to end, no more than `step` apart. 0 is among them."""
        sides = (np.linspace(0.0, end, int(abs(end) / step) + 2) for end in (self.low, self.high))
        return np.unique(np.concatenate(list(sides)))


class MisfitError(Exception):
    """The links do not reach each other at rest."""

    def __init__(self, joint: str, links: tuple[str, ...]) -> None:
        super().__init__(joint)
        self.joint, self.links = joint, links


class MobilityError(Exception):
    """The `links` can move in so many ways while the drive stands still. The `hinges` move with them, most first."""

    def __init__(self, freedoms: int, links: list[str], hinges: list[str]) -> None:
        super().__init__(freedoms)
        self.freedoms, self.links, self.hinges = freedoms, links, hinges
