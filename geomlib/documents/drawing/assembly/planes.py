"""Where a machine is cut. It is seen along the direction of most of its axes, and every cut is a line in that plan."""

from cmath import phase
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import radians
from typing import NamedTuple

import numpy as np

from ....arrays import Floats
from ....machine.assembly import Assembly
from ....transforms import along_z

# In mm, and as a sine.
CLOSE, _PARALLEL = 1e-3, 1e-6
# A cut through a linkage turns by less than this at a pin. It is made if it shows so many pins for the first time.
_SHARPEST_BEND, _LEAST_PINS = radians(100), 2


class PlanAxis(NamedTuple):
    """A point of an axis in the plan, and its direction there. That is 0 for one that is seen from its end."""

    place: complex
    way: complex


class Strip(NamedTuple):
    """One plane of a cut. The `origin` in the plan is drawn at X = `offset`, and the strip spans `low` to `high`."""

    origin: complex
    way: complex
    offset: float
    low: float
    high: float

    @property
    def matrix(self) -> Floats:
        """From the plan to the section, whose X runs along the cut and whose Z points to its right, at the viewer."""
        along, start = self.way, self.origin / self.way
        return np.array(
            [
                [along.real, along.imag, 0, self.offset - start.real],
                [0, 0, 1, 0],
                [along.imag, -along.real, 0, start.imag],
                [0, 0, 0, 1.0],
            ]
        )

    def distance(self, place: complex) -> float:
        local = (place - self.origin) / self.way + self.offset
        return abs(local - min(max(local.real, self.low), self.high))


@dataclass(frozen=True)
class CuttingPath:
    """Its first and last pieces go on without end. The distances between the corners that are `axes` get dimensions."""

    corners: tuple[complex, ...]
    axes: tuple[complex, ...] = ()

    @property
    def strips(self) -> list[Strip]:
        strips, offset = list[Strip](), 0.0
        for start, end in pairwise(self.corners):
            way = (end - start) / abs(end - start)
            if not strips or abs(way - strips[-1].way) > _PARALLEL:
                strips[-1:] = [strip._replace(high=offset) for strip in strips[-1:]]
                strips.append(Strip(start, way, offset, offset if strips else -np.inf, np.inf))
            offset += abs(end - start)
        return strips

    def strip_at(self, place: complex) -> Strip:
        return min(self.strips, key=lambda strip: round(strip.distance(place) / CLOSE))

    def holds(self, axis: PlanAxis) -> bool:
        strip = self.strip_at(axis.place)
        return strip.distance(axis.place) < CLOSE and abs((axis.way / strip.way).imag) < 1e3 * _PARALLEL

    def reversed(self) -> "CuttingPath":
        return CuttingPath(self.corners[::-1], self.axes[::-1])


def plan_matrix(assembly: Assembly) -> Floats:
    """Return the turn from the assembly to the plan. The output, if it is seen from its end, points at the viewer."""
    lines = assembly.supported_lines
    ways = [assembly.rest_pose(line.lead)[:3, 2] for line in lines] or [np.array([0, 0, 1.0])]
    outputs = [not set(line.members).intersection(assembly.inputs) for line in lines] or [False]

    def merit(number: int) -> tuple[int, bool]:
        return sum(1 for other in ways if abs(ways[number] @ other) > 1 - _PARALLEL), outputs[number]

    way = ways[max(range(len(ways)), key=merit)]
    way = way * np.sign(way[abs(way).argmax()])
    for line, own, is_output in zip(lines, ways, outputs, strict=False):
        if is_output and line.rod and line.rod.extension and abs(own @ way) > 1 - _PARALLEL:
            way = own * np.sign(sum(line.rod.extension) - sum(line.rod.ends))
    matrix = np.eye(4)
    matrix[:3, :3] = along_z(way)[:3, :3]
    return matrix


def plan_axis(pose: Floats, height: float = 0.0) -> PlanAxis:
    x, y, _ = (pose[:3, 3] + height * pose[:3, 2]).tolist()
    way = complex(pose[0, 2], pose[1, 2])
    return PlanAxis(complex(x, y), way / abs(way) if abs(way) > 1e3 * _PARALLEL else 0j)


def cutting_paths(assembly: Assembly, poses: Mapping[str, Floats]) -> list[CuttingPath]:
    """Return cuts that together pass through the axis of every shaft.

    The first follows the longest train, and goes on from a crank through the pins of its linkage.
    Further cuts follow the other links.
    """
    axes = {
        name: plan_axis(poses[assembly.component_of(name)])
        for name in assembly.design.members
        if not assembly.parts[name].parent and not assembly.parts[name].joint.slides
    }
    places = _distinct([axis.place for axis in axes.values() if not axis.way])
    shafts = len(places)
    arms = list(_arms(assembly, poses))
    places = _distinct([*places, *(end for arm in arms for end in arm)])
    lying = [axis for axis in axes.values() if axis.way]
    links = set[tuple[int, int]]()
    for mesh in assembly.meshes:
        ends = [axes.get(_outermost(assembly, name)) for name in (mesh.driver, mesh.driven)]
        numbers = [_number(places, axis.place) for axis in ends if axis and not axis.way]
        if len(set(numbers)) == 2:
            links |= {(numbers[0], numbers[1]), (numbers[1], numbers[0])}

    for arm in arms:
        one, other = (_number(places, end) for end in arm)
        links |= {(one, other), (other, one)} if one != other else set()

    paths = list[CuttingPath]()

    def is_cut(axis: PlanAxis) -> bool:
        return any(path.holds(axis) for path in paths)

    def uncut(numbers: range) -> set[int]:
        return {number for number in numbers if not is_cut(PlanAxis(places[number], 0j))}

    def runs_on(train: list[int]) -> bool:
        """A cut that doubled back to a pin would show the same parts twice."""
        bends = (train[start : start + 3] for start in range(len(train) - 2))
        corners = ([places[number] for number in bend] for bend in bends if max(bend) >= shafts)
        return all(abs(phase((last - middle) / (middle - first))) < _SHARPEST_BEND for first, middle, last in corners)

    trains = [train for start in range(len(places)) for train in _trains([start], links) if runs_on(train)]
    while True:
        open_shafts, open_pins = uncut(range(shafts)), uncut(range(shafts, len(places)))
        merits = [(len(open_shafts & {*train}), len(open_pins & {*train}), -len(train)) for train in trains]
        if not open_shafts and max((pins for _, pins, _ in merits), default=0) < _LEAST_PINS:
            break
        train = trains[merits.index(max(merits))]
        corners = tuple(places[number] for number in train)
        paths.append(
            _extended(corners, [axis for axis in lying if not is_cut(axis)], _sideways(assembly, poses, corners[0]))
        )
    for axis in lying:
        if not is_cut(axis):
            paths.append(CuttingPath((axis.place, axis.place + axis.way)))
    return paths or [CuttingPath((0j, 1 + 0j))]


def _arms(assembly: Assembly, poses: Mapping[str, Floats]) -> Iterator[tuple[complex, complex]]:
    """Yield the places of each crank and its pin, and of each two pins in a link, if they are seen end-on."""
    for linkage in assembly.linkages:
        axes = {name: plan_axis(poses[name]) for name in linkage.pins}
        if any(axis.way for axis in axes.values()):
            continue
        parts = {name: {layer.part for layer in stack.layers} for name, stack in linkage.pins.items()}
        for name, stack in linkage.pins.items():
            if stack.carried_by in stack.seats:
                yield plan_axis(poses[stack.seats[0]]).place, axes[name].place
        for one, other in combinations(linkage.pins, 2):
            if parts[one].intersection(parts[other], linkage.rooms):
                yield axes[one].place, axes[other].place


def _outermost(assembly: Assembly, name: str) -> str:
    part = assembly.parts[name]
    return _outermost(assembly, part.parent) if part.parent else part.member


def _distinct(places: Sequence[complex]) -> list[complex]:
    return [place for number, place in enumerate(places) if _number(places, place) == number]


def _number(places: Sequence[complex], place: complex) -> int:
    return next(number for number, other in enumerate(places) if abs(other - place) < CLOSE)


def _trains(start: list[int], links: set[tuple[int, int]]) -> Iterator[list[int]]:
    """Yield the shortest way from one axis to each that it reaches through meshes."""
    pending, reached = [start], set(start)
    while pending:
        train = pending.pop(0)
        yield train
        onward = sorted(other for one, other in links if one == train[-1] and other not in reached)
        reached.update(onward)
        pending += [[*train, other] for other in onward]


def _sideways(assembly: Assembly, poses: Mapping[str, Floats], centre: complex) -> complex:
    """Return the direction in which to cut a lone axis: through a planet, or across a rack."""
    for name, part in assembly.parts.items():
        pose = poses[assembly.component_of(name)]
        axis = plan_axis(pose)
        way = complex(pose[0, 1], pose[1, 1]) if part.joint.slides else 0j
        if part.parent and abs(plan_axis(poses[assembly.component_of(part.parent)]).place - centre) < CLOSE:
            way = axis.way or axis.place - centre
        if abs(way) > CLOSE:
            return way / abs(way)
    return 1 + 0j


def _extended(corners: tuple[complex, ...], lying: Sequence[PlanAxis], sideways: complex) -> CuttingPath:
    """From its ends a cut goes on along an axis that points at them, as a bevel pinion's does, or across a worm."""
    path = CuttingPath(corners, corners)
    for _ in range(2):
        path = _continued(path.reversed(), lying)
    return path if len(path.corners) > 1 else CuttingPath((corners[0], corners[0] + sideways), corners)


def _continued(path: CuttingPath, lying: Sequence[PlanAxis]) -> CuttingPath:
    *before, end = path.corners
    for axis in (axis for axis in lying if not (before and path.holds(axis))):
        foot = axis.place + ((end - axis.place) / axis.way).real * axis.way
        crosses = abs(foot - end) > CLOSE
        onward = foot if crosses else axis.place if abs(axis.place - end) > CLOSE else end + axis.way
        # A cut that doubled back would show the same parts twice.
        if not before or ((onward - end) / (end - before[-1])).real > -CLOSE:
            return CuttingPath((*path.corners, onward), (*path.axes, foot) if crosses else path.axes)
    return path
