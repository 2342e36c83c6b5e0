"""A symmetric tooth as exact curves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ..arrays import Complexes, Floats
from .datum import Datum


class ToothError(Exception):
    """No tooth has these proportions. The message completes "the gear …"."""


class Role(IntEnum):
    ROOT = 0
    FILLET = 1
    FLANK = 2
    TIP = 3


@dataclass(frozen=True)
class Curve:
    """A smooth piece of an outline: `points` of a parameter that runs from `start` to `end`."""

    role: Role
    points: Callable[[Floats], Complexes]
    start: float
    end: float

    def at(self, fractions: Floats) -> Complexes:
        return self.points(self.start + (self.end - self.start) * fractions)


@dataclass(frozen=True)
class Tooth:
    """One side of a tooth, on the positive imaginary side, in tooth coordinates.

    `side` climbs from the root land to the tip land. The lands follow the reference curve at the heights
    `root` and `tip`; the side meets them at the arcs `root_along` and `tip_along` from the centre line.
    """

    datum: Datum
    pitch: float
    side: tuple[Curve, ...]
    root: float
    tip: float
    root_along: float
    tip_along: float

    @classmethod
    def of(cls, datum: Datum, pitch: float, *side: Curve) -> "Tooth":
        foot = complex(side[0].points(np.array(side[0].start)))
        top = complex(side[-1].points(np.array(side[-1].end)))
        root_along = min(float(datum.along(foot)), pitch / 2)
        tip_along = max(float(datum.along(top)), 0.0)
        return cls(datum, pitch, side, datum.height(foot), datum.height(top), root_along, tip_along)

    @property
    def tip_land(self) -> float:
        return 2 * self.tip_along * self.datum.stretch(self.tip)

    def one_pitch(self) -> list[Curve]:
        """Return the tooth from foot to foot and, last, the root land that follows it."""

        def land(role: Role, height: float, start: float, end: float) -> Curve:
            return Curve(role, lambda along: self.datum.point(along, height), start, end)

        def mirrored(curve: Curve) -> Curve:
            return replace(curve, points=lambda places: curve.points(places).conj())

        return [
            *map(mirrored, self.side),
            land(Role.TIP, self.tip, -self.tip_along, self.tip_along),
            *(replace(curve, start=curve.end, end=curve.start) for curve in reversed(self.side)),
            land(Role.ROOT, self.root, self.root_along, self.pitch - self.root_along),
        ]


_STEPS = np.linspace(0.0, 1.0, 129)


def check_neck(curve: Curve, least: float) -> None:
    """Refuse a tooth that `curve` narrows to less than `least`."""
    if 2 * curve.at(_STEPS).imag.min() < least:
        raise ToothError("would have its teeth severed by their undercut")


def arc_curve(role: Role, start: complex, heading: complex, radius: float, sweep: float) -> Curve:
    """Return the arc that leaves a point along a unit heading, and turns left by a signed `sweep`."""
    spoke = -1j * heading * np.copysign(radius, sweep)
    return Curve(role, lambda angles: start + spoke * (np.exp(1j * angles) - 1), 0.0, sweep)


def line_curve(role: Role, start: complex, end: complex) -> Curve:
    return Curve(role, lambda shares: start + (end - start) * shares, 0.0, 1.0)


def end_of(curve: Curve) -> complex:
    return complex(curve.at(np.ones(1))[0])


def tooth_beside_gap(radius: float, count: int, wall: Sequence[Curve]) -> Tooth:
    """Return the tooth whose side is the wall of a gap on +X, from its bottom outward, on its side toward −Y."""
    turn = np.exp(1j * np.pi / count)

    def placed(curve: Curve) -> Curve:
        return replace(curve, points=lambda places: curve.points(places) * turn - radius)

    return Tooth.of(Datum(1 / radius), 2 * np.pi * radius / count, *map(placed, wall))
