"""The order in which parts go in, found by taking the machine apart.

One part leaves at a time, along a straight way, so that the rest still hangs together. Where none can, the smallest
group leaves that nothing outside it stops, and is then taken apart itself.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from functools import cached_property
from itertools import product

import numpy as np

from ..arrays import Floats
from ..graphs import breadth_first
from ..machine.housing import Housing
from ..machine.shaft_lines import Purpose, ShaftLine
from ..machine.steps import AssemblyStep
from ..transforms import apply, inverse
from .contacts import Contacts, is_parallel

# Parts that go in as one.
Unit = tuple[str, ...]
# In mm: parts whose boxes come so near are taken to rest on each other.
_RESTING = 0.3


class _Stage(IntEnum):
    """The order in which the outside of a housing comes off."""

    SHAFT_ENDS = auto()
    SEALS_AND_SCREWS = auto()
    CAPS = auto()
    BOLTS = auto()
    COVER = auto()
    DOWELS = auto()


def assembly_steps(contacts: Contacts) -> tuple[list[AssemblyStep], list[str]]:
    """Return the steps, with those of a group before the group's own, and the parts that have no way in."""
    dismantler = _Dismantler(contacts)
    machine = contacts.machine
    base = next((unit for unit in machine.units if machine.ground == list(unit)), None)
    return dismantler.steps(machine.units, base), dismantler.blocked


def _names(units: Sequence[Unit]) -> tuple[str, ...]:
    return tuple(name for unit in units for name in unit)


class _Dismantler:
    def __init__(self, contacts: Contacts) -> None:
        self._contacts, self._machine = contacts, contacts.machine
        self._unit_of = {name: unit for unit in self._machine.units for name in unit}
        self.blocked = list[str]()

    @cached_property
    def _up(self) -> Floats:
        machine = self._machine
        return machine.solids[next(iter((*machine.ground, *machine.solids)))].axis

    def steps(self, units: Sequence[Unit], base: Unit | None) -> list[AssemblyStep]:
        """The `base` stays where it is, if there is one."""
        waiting = sorted(units, key=self._rank, reverse=True)
        later = list[AssemblyStep]()
        while len(waiting) > 1 and (leaving := self._next_to_leave(waiting, base)):
            group, way, rolls = leaving
            waiting = [unit for unit in waiting if unit not in group]
            own = self.steps(group, None) if len(group) > 1 else []
            later[:0] = [*own, AssemblyStep(_names(group), way, _names(waiting), rolls)]
        if len(waiting) > 1:
            self.blocked += _names([unit for unit in waiting if unit != base])
        return [AssemblyStep(_names(waiting), None), *later]

    def _rank(self, unit: Unit) -> tuple[float, float, str]:
        """Parts pass through each other, and there it is the lowest end that says which goes on first.

        A shaft follows the lowest part on it, which is its bearing.
        """
        assembly = self._machine.assembly
        low, high = self._heights(unit)
        for line in (*assembly.supported_lines, *assembly.arbors):
            if (line.shaft,) == unit and (on_it := [own.part for own in line.stations if own.part in self._unit_of]):
                low = self._heights(on_it)[0] + _RESTING
        return round(low, 2), round(high, 2), assembly.components[unit[0]].body_name

    def _heights(self, names: Sequence[str]) -> tuple[float, float]:
        heights = np.concatenate([self._machine.solids[name].corners for name in names]) @ self._up
        return float(heights.min()), float(heights.max())

    def _next_to_leave(self, waiting: list[Unit], base: Unit | None) -> tuple[list[Unit], Floats, bool] | None:
        present = set(_names(waiting))
        movable = [unit for unit in waiting if unit != base]
        if base and (opening := next(self._opening_housing(movable, present), None)):
            return opening
        for rolls in (False, True):
            fallback = None
            for group, way in self._free_groups(movable, present, base, rolls):
                if self._hangs_together([unit for unit in waiting if unit not in group]):
                    return group, way, rolls
                fallback = fallback or (group, way, rolls)
            if fallback:
                return fallback
        return None

    def _opening_housing(self, movable: list[Unit], present: set[str]) -> Iterator[tuple[list[Unit], Floats, bool]]:
        """Yield what a fitter takes off first: all that is outside, then the cover, and then each shaft as a whole."""
        housing = self._machine.assembly.housing
        if not housing:
            return
        lines = [[unit for unit in movable if unit[0] in names] for names in self._lines_in_housing]
        inside = {unit for line in lines for unit in line}
        outside = [unit for unit in movable if unit not in inside]
        for unit in sorted(outside, key=lambda unit: self._stage(unit[0], housing)):
            for way in self._own_ways(unit[0]):
                if not any(self._blockers(unit, way, present, rolls=False, alone=True)):
                    yield [unit], way, False
        for rolls, line in product((False, True), filter(None, lines)):
            others = present.difference(_names(line))
            if not any(any(self._blockers(unit, self._up, others, rolls, alone=False)) for unit in line):
                yield line, self._up, rolls

    def _stage(self, name: str, housing: Housing) -> _Stage:
        machine = self._machine
        fastening = machine.fastening(name)
        if housing.base in fastening.grips:
            return _Stage.DOWELS
        if name == housing.cover:
            return _Stage.COVER
        if housing.base in fastening.threads and is_parallel(machine.solids[name].axis, self._up):
            return _Stage.BOLTS
        if machine.assembly.components[name].joint.turns:
            return _Stage.SHAFT_ENDS
        return _Stage.SEALS_AND_SCREWS if fastening.threads or fastening.grips else _Stage.CAPS

    @cached_property
    def _lines_in_housing(self) -> list[set[str]]:
        """The parts on each shaft, without its seal and what lies beyond that."""
        assembly, lines = self._machine.assembly, []
        for line in assembly.supported_lines:
            beyond = {station.part for station in line.stations if station.purpose is Purpose.SEALS}
            names = {station.part for station in line.stations} - beyond
            names |= {
                name for name, part in assembly.components.items() if part.joint.turns and part.member in line.members
            }
            lines.append({name for name in names if name == line.shaft or not self._stands_out(name, line)})
        return lines

    def _stands_out(self, name: str, line: ShaftLine) -> bool:
        if name not in self._machine.solids or not (line.rod and line.rod.extension):
            return False
        mount = self._machine.assembly.part(line.lead).mount
        middle = apply(inverse(mount), self._machine.solids[name].corners.mean(axis=0))[2]
        return bool(line.rod.extension[0] < middle < line.rod.extension[1])

    def _free_groups(
        self, movable: list[Unit], present: set[str], base: Unit | None, rolls: bool
    ) -> Iterator[tuple[list[Unit], Floats]]:
        """Yield single parts that leave by their own ways, then the groups, and last gears that leave sideways."""
        for unit in movable:
            for way in self._own_ways(unit[0]):
                if not any(self._blockers(unit, way, present, rolls, alone=True)):
                    yield [unit], way
        yield from self._closed_groups(movable, self._axes(present), present, base, rolls)
        yield from self._closed_groups(movable, self._ways_off_mates(present), present, base, rolls)

    def _closed_groups(
        self, movable: list[Unit], ways: list[Floats], present: set[str], base: Unit | None, rolls: bool
    ) -> Iterator[tuple[list[Unit], Floats]]:
        for way in ways:
            blockers = {unit: list(self._blockers(unit, way, present, rolls, alone=False)) for unit in movable}
            for group in sorted((breadth_first(unit, blockers) for unit in movable), key=len):
                if base not in group and len(_names(group)) < len(present):
                    yield group, way

    def _own_ways(self, name: str) -> list[Floats]:
        solid = self._machine.solids[name]
        if (way := self._machine.way_out(name)) is not None:
            return [way]
        axis = solid.axis if solid.axis @ self._up > -1e-6 else -solid.axis
        along_rack = solid.pose[:3, 0]
        return [
            axis,
            -axis,
            *([along_rack, -along_rack] if self._machine.assembly.components[name].joint.slides else []),
        ]

    def _axes(self, present: set[str]) -> list[Floats]:
        views = dict.fromkeys(self._contacts.view_of(name) for name in self._machine.solids if name in present)
        ways = [sense * view.direction for view in views for sense in (1, -1)]
        return sorted(ways, key=lambda way: -round(float(way @ self._up), 3))

    def _ways_off_mates(self, present: set[str]) -> list[Floats]:
        """Return the ways straight away from a mate, across a gear's axis."""
        ways = []
        for names in (sorted(pair) for pair in self._machine.teeth if pair <= present):
            one, other = sorted(names, key=lambda name: self._machine.assembly.components[name].joint.slides)
            own, far = self._machine.solids[one], self._machine.solids[other]
            slides = self._machine.assembly.components[other].joint.slides
            away = far.pose[:3, 1] if slides else own.pose[:3, 3] - far.pose[:3, 3]
            away = away - own.axis * (away @ own.axis)
            if (length := float(np.linalg.norm(away))) > 1e-3:
                ways += [away / length, -away / length]
        return ways

    def _blockers(self, unit: Unit, way: Floats, present: set[str], rolls: bool, alone: bool) -> Iterator[Unit]:
        """Yield what stops a unit. Only a fastener that leaves `alone` is unscrewed, or spread over its shaft."""
        view, sense = self._contacts.along(way)
        for name in unit:
            fastening = self._machine.fastening(name)
            threaded = self._threaded[name] & present
            # A nut travels off its screw with all that it carries.
            travels = bool(self._machine.assembly.components[name].body.blank.fixing_holes)
            unscrewed = set(self._contacts.threads[name]) if alone or travels else set()
            yield from (self._unit_of[other] for other in sorted(threaded - unscrewed))
            for other in view.ahead(name, sense):
                if other in present and other not in unit and other not in threaded:
                    spring = fastening.spring if alone and other == fastening.shaft else 0.0
                    if self._contacts.meets(name, other, way, spring, rolls):
                        yield self._unit_of[other]

    @cached_property
    def _threaded(self) -> dict[str, set[str]]:
        """The parts that share a thread with each."""
        threaded = {name: set(others) for name, others in self._contacts.threads.items()}
        for name, others in self._contacts.threads.items():
            for other in others:
                threaded[other].add(name)
        return threaded

    def _hangs_together(self, units: list[Unit]) -> bool:
        present = set(units)
        touching = {unit: [other for other in self._touching[unit] if other in present] for unit in units}
        return len(breadth_first(units[0], touching)) == len(units)

    @cached_property
    def _touching(self) -> dict[Unit, set[Unit]]:
        touching = {unit: set[Unit]() for unit in self._machine.units}
        for name, unit in self._unit_of.items():
            view = self._contacts.view_of(name)
            for other in view.near(name, _RESTING, _RESTING, _RESTING):
                if self._unit_of[other] not in touching[unit] and view.may_touch(name, other, _RESTING):
                    touching[unit].add(self._unit_of[other])
                    touching[self._unit_of[other]].add(unit)
        return touching
