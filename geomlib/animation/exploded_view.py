"""How parts fly in from an exploded view: in what order, and along which way.

The assembly is taken apart in thought, from the top and from the end of the train. Each part leaves by the first
way on which the check finds it clear of all the others, parked or in place. Played backwards, that assembles it.
A design with a frame has its order and its ways from the proof of assembly instead.
The user's own parts then come last, and wait clear of all the room that the others pass through.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..assembling.machine import Machine
from ..collision.narrow_phase import measure
from ..collision.shape import Shape, Structure
from ..collision.transverse.distance import TransverseSections
from ..design_files.reading import read_design
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.steps import AssemblyStep
from ..solids.toothing import Toothing
from ..solver.steps import solve_stored
from ..transforms import apply, inverse, spin, translation
from .parking import boxes_meet, parking_shifts

_STEPS = 60
_FARTHER = (1.0, 2.0, 3.2, 4.6)
# A circlip is spread by this much more than it must be.
_SPREAD_MARGIN = 1.05


@dataclass(frozen=True, eq=False)
class Insertion:
    """A part starts `shift` away, in its own frame, and turned by `turn` about its own Z. Both shrink in step.

    The parts `along` come with it.
    """

    name: str
    shift: Floats
    turn: float
    along: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.along

    def offsets(self, shares: Floats) -> Floats:
        return translation(*np.outer(self.shift, shares)) @ spin(self.turn * shares)


class Move(NamedTuple):
    """What a part does in one step: it starts `shift` away in its own frame, and turned by `turn` about its own Z.

    A circlip is `spread` by that factor until it is in its place.
    """

    shift: Floats
    turn: float = 0.0
    spread: float = 1.0


# The moves of the parts in each step, and the parts that no straight or screwing way brings in.
InsertionPlan = tuple[list[dict[str, Move]], list[str]]


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnSolid:
    """A part of the user's. Its `shape` is in the frame whose `pose` in the assembly is given, at rest."""

    name: str
    parent: str | None
    pose: Floats
    shape: Shape | None
    # Otherwise it can only ride in on its parent.
    is_loose: bool = True


def plan_design(
    tables: Mapping[str, Any], progress: Callable[[float], None], own: Sequence[OwnSolid] = ()
) -> InsertionPlan:
    """This is the task for another process."""
    return plan_insertions(solve_stored(read_design(tables)), progress, own)


def plan_insertions(
    assembly: Assembly, progress: Callable[[float], None] = lambda _: None, own: Sequence[OwnSolid] = ()
) -> InsertionPlan:
    """Take the assembly apart.

    Planets that have no way of their own come with their carrier. A belt or a chain comes with its wheels in it.
    """
    loose = [solid.name for solid in own if solid.is_loose and solid.shape]
    if assembly.steps:
        return _proven_plan(assembly, own, loose, progress)
    planner = _InsertionPlanner(assembly, own)
    # The pieces of a belt come with the belt.
    names = (name for name, part in assembly.components.items() if not part.item or part.item.description)
    following = {name for along in planner.loops.values() for name in along}
    return planner.plan([*(name for name in names if name not in following), *loose], progress)


def _proven_plan(
    assembly: Assembly, own: Sequence[OwnSolid], loose: list[str], progress: Callable[[float], None]
) -> InsertionPlan:
    """A part that rides on another is moved back by as much as that, where it does not go with it."""
    machine, steps = Machine.as_designed(assembly), assembly.steps
    least = max(body.envelope.radius for body in assembly.bodies.values()) / 3
    shifts = parking_shifts(steps, machine.solids, least)
    last, stuck = list[dict[str, Move]](), list[str]()
    if loose:
        last, stuck = _InsertionPlanner(assembly, own, _passed_boxes(machine, steps, shifts)).plan(loose, progress)
    waiting = {name for moves in last for name in moves}
    plan = []
    for step, shift in zip(steps, shifts, strict=True):
        if step.way is None:
            continue
        moves = {}
        for name, part in assembly.components.items():
            if share := (name in step.parts) - (part.parent in step.parts):
                offset = share * shift @ machine.solids[name].pose[:3, :3]
                is_alone = step.parts == (name,)
                turn = offset[2] * _twist(assembly, name) if is_alone and step.rolls else 0.0
                is_spread = is_alone and machine.fastening(name).shaft in step.onto
                moves[name] = Move(offset, turn, _spread(machine, name) if is_spread else 1.0)
        for name, turn in _screwing_turns(assembly, step, shift).items():
            move = moves.get(name, Move(np.zeros(3)))
            moves[name] = move._replace(turn=move.turn + turn)
        carried = set(step.parts)
        for solid in (solid for solid in own if solid.parent in carried):
            if solid.name in waiting:
                moves[solid.name] = Move(-shift @ solid.pose[:3, :3])
            else:
                carried.add(solid.name)
        plan += [moves] if moves else []
    return plan + last, stuck


def _screwing_turns(assembly: Assembly, step: AssemblyStep, shift: Floats) -> dict[str, float]:
    """Return the turns of the train that draw a nut onto its screw in this step. A guided nut cannot turn."""
    present = {*step.parts, *step.onto}
    for mesh in assembly.meshes:
        screw, nut = assembly.component_of(mesh.driver), assembly.component_of(mesh.driven)
        sense = (nut in step.parts) - (screw in step.parts)
        is_thread = (structure := _structure(assembly, mesh.driven)) and structure.advance
        if is_thread and sense and {screw, nut} <= present and (rate := assembly.components[nut].law.rate):
            input_angle = sense * float(shift @ assembly.rest_pose(nut)[:3, 2]) / rate
            train = {name: part for name, part in assembly.components.items() if name in present}
            # A belt or a linkage would be left behind, so there the screw turns alone.
            if assembly.flexible_drives or any(part.law.terms for part in train.values()):
                train = {screw: train[screw]}
            return {
                name: part.law.rate * input_angle for name, part in train.items() if part.joint.turns and part.law.rate
            }
    return {}


def _passed_boxes(machine: Machine, steps: Sequence[AssemblyStep], shifts: Sequence[Floats]) -> Floats:
    """Return for each part the box (2, 3) round all its way in."""
    boxes = []
    for name, solid in machine.solids.items():
        own = [shift for step, shift in zip(steps, shifts, strict=True) if name in step.parts]
        offsets = np.cumsum([np.zeros(3), *reversed(own)], axis=0)
        boxes.append(_box(solid.corners) + _box(offsets))
    return np.array(boxes)


def _box(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _structure(assembly: Assembly, name: str) -> Structure | None:
    return assembly.parts[name].body.blank.structure if name in assembly.parts else None


def _toothing(assembly: Assembly, name: str) -> Toothing | None:
    structure = _structure(assembly, name)
    return structure.toothing if isinstance(structure, TransverseSections) else None


def _twist(assembly: Assembly, name: str) -> float:
    """Return by how much helical teeth turn in a millimetre along their axis."""
    toothing = _toothing(assembly, name)
    return toothing.lean * abs(toothing.curvature) if toothing else 0.0


def _spread(machine: Machine, circlip: str) -> float:
    groove = machine.solids[circlip].cutter.slabs(np.eye(4))[0].section.inner
    return 1 + _SPREAD_MARGIN * machine.fastening(circlip).spring / groove


def _loops(assembly: Assembly) -> dict[str, tuple[str, ...]]:
    """Return, by the first wheel of each loop, its other wheels and its pieces. Loops round one solid count as one."""
    edges = []
    for drive in assembly.flexible_drives:
        meshes = [mesh for mesh in assembly.meshes if mesh.pairing.flexible_drive is drive]
        names = [assembly.component_of(name) for mesh in meshes for name in (mesh.driver, mesh.driven)]
        names += [name for name in assembly.whole_of(drive) if not assembly.added[name].parent]
        edges += [(names[0], name) for name in names]
    return {first: tuple(others) for first, *others in connected_groups([first for first, _ in edges], edges)}


class _InsertionPlanner:
    """No part waits within the boxes (n, 2, 3) to `keep_out` of."""

    def __init__(self, assembly: Assembly, own: Sequence[OwnSolid], keep_out: Floats | None = None) -> None:
        self.assembly, self.loops, self._keep_out = assembly, _loops(assembly), keep_out
        self.parked: dict[str, Insertion] = {}
        self._blocked: dict[tuple[str, bytes, float], set[str]] = {}
        parts = assembly.components
        self.parents = {name: part.parent for name, part in parts.items()} | {solid.name: solid.parent for solid in own}
        self.rest = {name: assembly.rest_pose(name) for name in parts} | {solid.name: solid.pose for solid in own}
        shapes = {name: body.shape() for name, body in assembly.component_bodies.items()}
        own_shapes = {solid.name: solid.shape for solid in own if solid.shape}
        self.shapes = {name: shapes[part.body_name] for name, part in parts.items()} | own_shapes
        envelopes = [body.envelope for body in assembly.component_bodies.values()]
        self.stride = max(
            1.3 * max(envelope.high - envelope.low for envelope in envelopes),
            0.4 * max(envelope.radius for envelope in envelopes),
            *(1.3 * float(np.ptp(shape.vertices[:, 2])) for shape in own_shapes.values()),
        )

    def plan(self, names: Sequence[str], progress: Callable[[float], None]) -> InsertionPlan:
        """Take these parts out, and return how they go in."""
        place = {name: number for number, name in enumerate(self.rest)}
        waiting = sorted(
            names, key=lambda name: (self._top(name), name != self.assembly.input, place[name]), reverse=True
        )

        def way_out(number: int, name: str) -> Insertion | None:
            progress((len(names) - len(waiting) + number / (number + 1)) / len(names))
            return self.way_out(name)

        while leaving := next(filter(None, starmap(way_out, enumerate(waiting))), None):
            self.parked |= dict.fromkeys(leaving.names, leaving)
            waiting.remove(leaving.name)
        stuck = [name for name in waiting if self.parked.keys().isdisjoint(self._lineage(name))]
        insertions = list(dict.fromkeys(self.parked.values()))[::-1]
        return [dict.fromkeys(own.names, self._move(own)) for own in insertions], stuck

    def _top(self, name: str) -> float:
        if part := self.assembly.components.get(name):
            return round(self.rest[name][2, 3] + part.body.envelope.high, 6)
        return round(float(self._box_at_rest(name)[1, 2]), 6)

    def _box_at_rest(self, name: str) -> Floats:
        return _box(apply(self.rest[name], self.shapes[name].vertices))

    def _move(self, insertion: Insertion) -> Move:
        """A circlip is spread to pass over its pin."""
        fastening = self.assembly.fastenings.get(insertion.name)
        if not (fastening and fastening.shaft):
            return Move(insertion.shift, insertion.turn)
        groove = float(np.linalg.norm(self.shapes[insertion.name].vertices[:, :2], axis=1).min())
        return Move(insertion.shift, insertion.turn, 1 + _SPREAD_MARGIN * fastening.spring / groove)

    def _lineage(self, name: str) -> list[str]:
        """Return a part, what it rides on, what that rides on, and so on."""
        parent = self.parents[name]
        return [name, *(self._lineage(parent) if parent else ())]

    def poses(self, moving: Insertion, shares: Floats) -> dict[str, Floats]:
        """Return those of all parts while one leaves."""

        @cache
        def pose_of(name: str) -> Floats:
            pose = np.repeat(self.rest[name][None], len(shares), axis=0)
            if parent := self.parents[name]:
                pose = pose_of(parent) @ np.linalg.inv(self.rest[parent]) @ pose
            if name in moving.names:
                return pose @ moving.offsets(shares)
            return pose @ self.parked[name].offsets(np.ones(1)) if name in self.parked else pose

        return {name: pose_of(name) for name in self.shapes}

    def _beyond_others(self, name: str, shift: Floats, distance: float) -> float:
        """Return the least distance from this one on at which a part is clear of the boxes to keep out of."""
        if self._keep_out is not None:
            riders = [self._box_at_rest(own) for own in self.shapes if name in self._lineage(own)]
            while boxes_meet(np.array(riders) + distance * self.rest[name][:3, :3] @ shift, self._keep_out):
                distance += self.stride / 4
        return distance

    def way_out(self, name: str) -> Insertion | None:
        # Parts that leave early go far, so that those after them find room nearer in.
        distance = self.stride * (1 + 1.5 * (1 - len(self.parked) / max(len(self.rest) - 1, 1)))
        along = self.loops.get(name, ())
        ways = list(self._ways(name))[: 2 if along else None]

        @cache
        def starts(number: int) -> bool:
            shift, turn = ways[number]
            return self._clear(Insertion(name, shift * self.stride / 8, turn * self.stride / 8, along), 6)

        trials = (
            Insertion(name, shift * (length := self._beyond_others(name, shift, distance) * far), turn * length, along)
            for far in _FARTHER
            for number, (shift, turn) in enumerate(ways)
            if starts(number)
        )
        return next((trial for trial in trials if self._clear(trial, _STEPS)), None)

    def _ways(self, name: str) -> Iterator[tuple[Floats, float]]:
        """Yield shifts and turns for each millimetre: along teeth or a thread, up and down, then away from mates."""
        if name not in self.assembly.components:
            yield from ((sense * way, 0.0) for way in np.eye(3)[[2, 0, 1]] for sense in (1.0, -1.0))
            return
        if (structure := _structure(self.assembly, name)) and structure.advance:
            yield from ((sense * np.eye(3)[2], sense / structure.advance) for sense in (1.0, -1.0))
            return
        toothing = _toothing(self.assembly, name)
        if not (toothing and toothing.herringbone and toothing.lean):
            lean, curvature = (toothing.lean, abs(toothing.curvature)) if toothing else (0.0, 0.0)
            for sense in (1.0, -1.0):
                yield sense * np.array([0.0 if curvature else -lean, 0.0, 1.0]), sense * _twist(self.assembly, name)
        if (fastening := self.assembly.fastenings.get(name)) and fastening.shaft:
            return
        if self.assembly.components[name].joint.slides:
            yield np.array([0.0, -1.0, 0.0]), 0.0
        pairs = (
            [self.assembly.component_of(end) for end in (mesh.driver, mesh.driven)] for mesh in self.assembly.meshes
        )
        mates = [ends[ends[0] == name] for ends in pairs if name in ends]
        for mate in mates:
            toward = (inverse(self.rest[name]) @ self.rest[mate])[:3, 3] * [1, 1, 0]
            if length := float(np.linalg.norm(toward)):
                yield from ((sense * toward / length, 0.0) for sense in (-1.0, 1.0))
        if not mates:
            yield np.array([1.0, 0.0, 0.0]), 0.0

    def _clear(self, trial: Insertion, steps: int) -> bool:
        """Say whether nothing overlaps along the way by more than it does at rest."""
        riders = [name for name in self.shapes if not set(trial.names).isdisjoint(self._lineage(name))]
        way = trial.name, trial.shift.tobytes(), trial.turn
        # What was in the way before still is, unless one of the two has left since.
        if (blocking := self._blocked.get(way)) and self.parked.keys().isdisjoint(blocking):
            return False
        poses = self.poses(trial, np.linspace(0, 1, steps + 1))
        fastening = self.assembly.fastenings.get(trial.name)
        others = [name for name in self.shapes if name not in riders and not (fastening and fastening.shaft == name)]
        for name in riders:
            back = inverse(poses[name])
            for other in others:
                if _collides(self.shapes[name], self.shapes[other], back @ poses[other]):
                    self._blocked[way] = {*self._lineage(name), *self._lineage(other)}
                    return False
        return True


def _collides(shape: Shape, other: Shape, poses: Floats) -> bool:
    """A few of the poses go first, as most ways that are blocked are so for long."""
    tolerance, rest = shape.tolerance + other.tolerance, None
    for some in (poses[-1:], poses[1::12], poses[1:]):
        if (least := measure(shape, other, some, -tolerance)[0].min()) < -tolerance:
            rest = min(measure(shape, other, poses[:1], tolerance)[0][0], 0.0) if rest is None else rest
            if least < 1.2 * rest - tolerance:
                return True
    return False
