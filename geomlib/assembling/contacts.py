"""What two solids do to each other: how far one slides before it meets the other, and whether they hold each other."""

from cmath import rect
from collections.abc import Iterator
from functools import cached_property
from math import inf, radians

import numpy as np

from ..arrays import Floats
from ..transforms import along_z, apply
from .machine import Machine
from .slabs import Slab

# In mm: beside the tolerances of two meshes, so much of an overlap is rounding.
_ROUNDING = 0.005
# A fastener holds a part that comes so near, in mm. A screw has less play in its clearance hole.
_FASTENED = 0.6
# The share of a tooth's depth by which teeth may overlap and still slide: the check reports a jam.
_TIGHT_TEETH = 0.1
# A shape that passes on torque binds at one of these angles. No spline repeats at all three.
_TURNS = tuple(map(radians, (4, 11, 25)))


class AxialView:
    """The machine seen along one direction, which is its Z."""

    def __init__(self, machine: Machine, direction: Floats) -> None:
        self.direction, self._machine = direction, machine
        self._frame = np.eye(4)
        self._frame[:3, :3] = along_z(direction)[:3, :3]
        self._names = list(machine.solids)
        self._numbers = {name: number for number, name in enumerate(self._names)}
        corners = apply(self._frame, np.array([solid.corners for solid in machine.solids.values()]))
        self._lows, self._highs = corners.min(axis=1), corners.max(axis=1)
        self._slabs: dict[str, list[Slab]] = {}
        self._travels: dict[tuple[str, str, float, bool], float] = {}

    def slabs(self, name: str) -> list[Slab]:
        if name not in self._slabs:
            solid = self._machine.solids[name]
            self._slabs[name] = solid.cutter.slabs(self._frame @ solid.pose)
        return self._slabs[name]

    def heights(self, name: str) -> tuple[float, float]:
        number = self._numbers[name]
        return float(self._lows[number, 2]), float(self._highs[number, 2])

    def width(self, name: str) -> float:
        number = self._numbers[name]
        return float((self._highs[number] - self._lows[number])[:2].max())

    @cached_property
    def length(self) -> float:
        return float(self._highs[:, 2].max() - self._lows[:, 2].min())

    def near(self, name: str, sideways: float, below: float, above: float) -> list[str]:
        """Return the parts whose boxes meet its own, once that has grown by so much. The nearest come first."""
        number = self._numbers[name]
        low = self._lows[number] - [sideways, sideways, below]
        high = self._highs[number] + [sideways, sideways, above]
        found = np.flatnonzero(((self._lows < high) & (self._highs > low)).all(axis=1))
        gaps = np.maximum(self._lows[found, 2] - self._highs[number, 2], self._lows[number, 2] - self._highs[found, 2])
        return [self._names[other] for other in found[gaps.argsort(kind="stable")] if other != number]

    def ahead(self, name: str, sense: int, horizon: float = inf) -> list[str]:
        return self.near(name, 0.0, horizon if sense < 0 else 0.0, horizon if sense > 0 else 0.0)

    def travel(self, mover: str, other: str, sense: int, spring: float = 0.0, rolling: bool = False) -> float:
        """Return how far a part slides up or down before it meets another, or infinity.

        It passes a ledge as high as `spring`. With `rolling`, mates turn so that their teeth pass each other.
        """
        lower, upper = (mover, other) if sense > 0 else (other, mover)
        key = lower, upper, spring, rolling and frozenset((lower, upper)) in self._machine.teeth
        if key not in self._travels:
            self._travels[key] = self._rise(*key)
        return self._travels[key]

    def _rise(self, lower: str, upper: str, spring: float, rolling: bool) -> float:
        allowed = self._allowed(lower, upper) + spring
        teeth = self._machine.teeth[frozenset((lower, upper))] if rolling else None
        is_axial = all(is_parallel(self._machine.solids[name].axis, self.direction) for name in (lower, upper))
        pairs = [
            (max(over.low - under.high, 0.0), under, over)
            for under in self.slabs(lower)
            for over in self.slabs(upper)
            if over.high > under.low + allowed and under.distance_bound(over) < -allowed
            if not _is_behind(over, under)
        ]
        for gap, under, over in sorted(pairs, key=lambda pair: pair[0]):
            depth = allowed
            if teeth and not (is_axial and teeth.are_locked):
                if under.is_curved and over.is_curved and is_axial:
                    continue
                depth += teeth.depth * (1.0 if under.is_curved or over.is_curved else _TIGHT_TEETH)
            if under.overlaps(over, depth):
                return gap
        return inf

    def _allowed(self, one: str, other: str) -> float:
        return _ROUNDING + sum(self._machine.solids[name].cutter.tolerance for name in (one, other))

    def _side_by_side(self, one: str, other: str) -> Iterator[tuple[Slab, Slab]]:
        """Yield the slabs of two parts that share a height."""
        least = 2 * self._allowed(one, other)
        for own in self.slabs(one):
            for far in self.slabs(other):
                if min(own.high, far.high) - max(own.low, far.low) > least:
                    yield own, far

    def is_fastened(self, fastener: str, other: str) -> bool:
        return any(own.comes_within(far, _FASTENED) for own, far in self._side_by_side(fastener, other))

    def may_touch(self, one: str, other: str, distance: float) -> bool:
        """Say whether the circles round their slabs come so near."""
        return any(
            max(own.low - far.high, far.low - own.high, own.distance_bound(far)) < distance
            for own in self.slabs(one)
            for far in self.slabs(other)
        )

    def stops_sideways(self, mover: str, other: str, shift: complex) -> bool:
        allowed = self._allowed(mover, other)
        return any(
            own.moved(1, shift).overlaps(far, allowed)
            for own, far in self._side_by_side(mover, other)
            if own.distance_bound(far) < abs(shift)
        )

    def meets_sideways(self, mover: str, other: str, way: Floats, rolling: bool) -> bool:
        """Say whether a part meets another as it leaves the machine across this view."""
        span = float(np.linalg.norm(self._highs.max(axis=0) - self._lows.min(axis=0)))
        shift = span * complex(*(self._frame[:2, :3] @ way))
        teeth = self._machine.teeth.get(frozenset((mover, other))) if rolling else None
        allowed = self._allowed(mover, other) + (teeth.depth if teeth else 0.0)
        return any(own.swept(shift).overlaps(far, allowed) for own, far in self._side_by_side(mover, other))

    def stops_turning(self, mover: str, other: str, on_axis: Floats) -> bool:
        """Say whether a part takes another with it as it turns about a point, both ways."""
        centre = complex(*apply(self._frame, on_axis)[:2])
        allowed = self._allowed(mover, other)
        pairs = [(own, far) for own, far in self._side_by_side(mover, other) if own.distance_bound(far) < _FASTENED]

        def binds(angle: float) -> bool:
            turn = rect(1, angle)
            return any(own.moved(turn, centre - centre * turn).overlaps(far, allowed) for own, far in pairs)

        return all(any(binds(sense * angle) for angle in _TURNS) for sense in (1, -1))

    def is_open(self, name: str, sense: int) -> bool:
        """Say whether nothing lies beyond a part's upper or lower end."""
        end = self.slabs(name)[-1 if sense > 0 else 0]
        face = end.high if sense > 0 else end.low
        return not any(
            sense * ((slab.low + slab.high) / 2 - face) > 0 and slab.overlaps(end, self._allowed(name, other))
            for other in self.ahead(name, sense)
            for slab in self.slabs(other)
        )


def _is_behind(over: Slab, under: Slab) -> bool:
    """A curved slab's section is true only at half its height, so that is where it counts."""
    top = (over.low + over.high) / 2 if over.is_curved else over.high
    bottom = (under.low + under.high) / 2 if under.is_curved else under.low
    return top < bottom - 1e-6


def is_parallel(one: Floats, other: Floats) -> bool:
    return abs(float(one @ other)) > 1 - 1e-8


class Contacts:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._views: list[AxialView] = []

    def along(self, way: Floats) -> tuple[AxialView, int]:
        """Return the view along a way, and whether that way is up or down in it."""
        view = next((view for view in self._views if is_parallel(view.direction, way)), None)
        if not view:
            self._views.append(view := AxialView(self.machine, way if way[abs(way).argmax()] > 0 else -way))
        return view, 1 if view.direction @ way > 0 else -1

    def view_of(self, name: str) -> AxialView:
        return self.along(self.machine.solids[name].axis)[0]

    def meets(self, mover: str, other: str, way: Floats, spring: float, rolling: bool) -> bool:
        """Say whether a part meets another as it leaves along a way. See `AxialView.travel` for the rest.

        Slabs across a gear are coarser than its teeth, so parts on parallel axes are always cut along those.
        Slanting slabs of a base are coarser than a set screw, so that is cut along the screw's shaft too.
        """
        view = self.view_of(mover)
        if view is self.view_of(other) and abs(view.direction @ way) < 1e-6:
            return view.meets_sideways(mover, other, way, rolling)
        is_across = abs(view.direction @ way) < 1e-6 and self.machine.way_out(mover) is not None
        if is_across and other in self.machine.ground and view.meets_sideways(mover, other, way, rolling):
            return True
        view, sense = self.along(way)
        return view.travel(mover, other, sense, spring, rolling) < inf

    @cached_property
    def threads(self) -> dict[str, list[str]]:
        """The parts that each fastener is really screwed into."""
        return {name: self._held(name, self.machine.fastening(name).threads) for name in self.machine.solids}

    @cached_property
    def bonds(self) -> list[tuple[str, str]]:
        """The pairs that cannot move against each other once all is tightened."""
        machine, bonds = self.machine, []
        for name in machine.solids:
            parent = machine.assembly.components[name].parent
            held = [*self.threads[name], *self._held(name, machine.fastening(name).grips)]
            if parent and parent in machine.solids and machine.is_built_in(name):
                held.append(parent)
            bonds += [(name, other) for other in held]
        return bonds

    def _held(self, name: str, others: tuple[str, ...]) -> list[str]:
        return [
            other for other in others if other in self.machine.solids and self.view_of(name).is_fastened(name, other)
        ]
