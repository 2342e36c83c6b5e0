"""Takes the candidates of the broad phase in turn, and keeps the findings that count."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..progress import Progress
from .broad_phase import BroadPhase, Candidates
from .continuous.pairs import ObjectPair
from .continuous.rigid_pairs import RigidPair, pair_of
from .examination import Finding, at_rest, examined, finding_of
from .objects import CollisionObject
from .repetition import Repetition, processions
from .settings import DEFAULT_REACH, Settings
from .shape import Shape
from .timeline import Timeline
from .workload import Trees, seconds_at_rest, seconds_in_motion

# The clearance, its place, and whether an overlap is by facets, for each `twin_key` of a pair at rest and limit.
Known = dict[Hashable, tuple[float, Floats, bool]]

# The volumes of overlaps and the rest of the cycles are expected to add this share to the time of the pairs.
_AFTERWARDS = 0.2


@dataclass(frozen=True, eq=False)
class _Task:
    """Two parts whose sweeps are `gap` apart.

    If the second goes past the first in a procession, `pieces` holds it and any others of its loop and shape.
    """

    gap: float
    pair: ObjectPair
    pieces: list[CollisionObject]


class Examiner:
    def __init__(
        self,
        timeline: Timeline,
        frames: Floats,
        settings: Settings,
        repetitions: Sequence[Repetition],
        progress: Progress,
        known: Known,
    ) -> None:
        self._timeline, self._frames, self._settings = timeline, frames, settings
        self._progress, self._known, self._trees = progress, known, Trees()
        self._repetition_of = {piece: repetition for repetition in repetitions for piece in repetition.pieces}
        self._wheels = {index for pair in settings.meshes for index in pair}
        self._worst = np.inf
        self._examined: dict[Hashable, Finding] = {}
        self.least = np.full(len(frames), np.inf)
        self.counted: dict[frozenset[int], Finding] = {}
        self.at_rest: dict[frozenset[int], Finding] = {}

    def examine(self, objects: Sequence[CollisionObject], broad_phase: BroadPhase) -> None:
        """Examine all pairs within reach, and then as many of the others as may be the nearest at some frame."""
        candidates = broad_phase.candidates(0.0, self._settings.reach)
        tasks = [task for task in self._tasks(objects, candidates) if task.gap == 0 or self._counts(task.pair)]
        for pair in self._within_reach(tasks):
            if self.least.max() > self._settings.reach:
                self._in_motion(pair)
        while candidates.beyond < self.least.max():
            candidates = broad_phase.candidates(candidates.beyond, min(4 * candidates.beyond, self.least.max()))
            for task in self._tasks(objects, candidates):
                if task.gap < self._least_at(self._frames_of(task.pair)).max() and self._counts(task.pair):
                    self._do(task)

    def _within_reach(self, tasks: Sequence[_Task]) -> list[ObjectPair]:
        """Return the pairs at rest that turn out to be out of reach."""
        moving = [task for task in tasks if task.pieces or task.pair.moves]
        resting = defaultdict[tuple[Shape, Shape], list[RigidPair]](list)
        for pair in (task.pair for task in tasks if not task.pieces):
            if isinstance(pair, RigidPair) and not pair.moves:
                resting[pair.first.shape, pair.second.shape].append(pair)
        distinct = {task.pair.twin_key: task for task in moving}.values()
        seconds = sum(self._seconds(task.pair, max(len(task.pieces), 1)) for task in distinct)
        seconds += sum(seconds_at_rest(*shapes, len(alike)) for shapes, alike in resting.items())
        self._progress.expect(seconds * (1 + _AFTERWARDS))
        for task in moving:
            self._do(task)
        return [pair for alike in resting.values() for pair in self._resting(alike)]

    def _tasks(self, objects: Sequence[CollisionObject], candidates: Candidates) -> list[_Task]:
        """Return two parts once for each stretch of time in which both are there, and like pieces of a loop as one."""
        tasks: list[_Task] = []
        gathered: dict[Hashable, _Task] = {}
        for gap, (one, other) in zip(candidates.gaps.tolist(), candidates.pairs.tolist(), strict=True):
            first, second = objects[one], objects[other]
            is_first = self._is_piece(first) and first.index not in self._timeline.chain(second.index)
            mate, piece = (second, first) if is_first else (first, second)
            if self._known_gap(piece, mate) >= max(self._settings.reach, DEFAULT_REACH) - piece.shape.tolerance:
                continue
            if not self._passes(piece, mate):
                spells = self._timeline.spells([first.index, second.index])
                tasks += [_Task(gap, pair_of(spell, first, second, self._progress), []) for spell in spells]
                continue
            whole = self._settings.wholes.get(piece.index, piece.index)
            key = mate, piece.shape, whole, self._timeline.parents[piece.index]
            if key not in gathered:
                gathered[key] = _Task(gap, RigidPair(self._timeline, mate, piece, self._progress), [])
                tasks.append(gathered[key])
            gathered[key].pieces.append(piece)
        return tasks

    def _known_gap(self, piece: CollisionObject, mate: CollisionObject) -> float:
        repetition = self._repetition_of.get(piece.index)
        return repetition.gaps.get(mate.index, -np.inf) if repetition else -np.inf

    def _is_piece(self, item: CollisionObject) -> bool:
        """Say whether its motion repeats, or it is a part of a loop that moves by itself, as a belt's band does not."""
        is_link = item.index in self._settings.wholes and item.moving_node == item.index
        return is_link or item.index in self._repetition_of

    def _passes(self, piece: CollisionObject, mate: CollisionObject) -> bool:
        """Say whether a part can go past another in a procession."""
        if not (self._is_piece(piece) and mate.rigid and self._timeline.present[:, [piece.index, mate.index]].all()):
            return False
        if piece.index in self._timeline.chain(mate.index):
            return False
        return piece.index in self._settings.wholes or RigidPair(self._timeline, mate, piece, self._progress).moves

    def _frames_of(self, pair: ObjectPair) -> Floats:
        """Return the frames at which both parts are there or, if they meet only between two, their first moment."""
        times = pair.timeline.times
        frames = self._frames[(self._frames >= times[0]) & (self._frames <= times[-1])]
        return frames if len(frames) else times[:1]

    def _least_at(self, frames: Floats) -> Floats:
        return self.least[self._frames.searchsorted(frames)]

    def _counts(self, pair: ObjectPair) -> bool:
        one, other, groups = pair.first.index, pair.second.index, self._settings.groups
        return groups[one] != groups[other] or frozenset((one, other)) in self._settings.meshes or pair.moves

    def _is_designed(self, pair: ObjectPair) -> bool:
        return pair.first.index in self._settings.designed and pair.second.index in self._settings.designed

    def _is_on_loop(self, pair: ObjectPair) -> bool:
        """Say whether it is a wheel and a piece of a loop. Some piece is always near, so far ones need no figure."""
        pieces, wheels = self._settings.wholes, self._wheels
        ends = pair.first.index, pair.second.index
        return any(one in pieces and other in wheels for one, other in (ends, ends[::-1]))

    def _limits(self, pair: ObjectPair, frames: Floats) -> Floats:
        """Return for each frame the clearance up to which a pair is listed, or could be the nearest."""
        limits = np.maximum(self._least_at(frames), self._settings.reach)
        if self._is_on_loop(pair):
            limits = np.minimum(limits, max(self._settings.reach, DEFAULT_REACH))
        if earlier := self.counted.get(self._wholes(pair)):
            earlier = earlier.among(self._frames, frames)
            limits = np.minimum(limits, np.where(earlier.measured, earlier.clearances, np.inf))
        return limits

    def _seconds(self, pair: ObjectPair, pieces: int = 1) -> float:
        shapes = pair.first.shape, pair.second.shape
        return seconds_in_motion(
            *shapes, len(self._frames), pieces, isinstance(pair, RigidPair), self._settings.between
        )

    def _do(self, task: _Task) -> None:
        if not task.pieces:
            self._in_motion(task.pair)
            return
        pair, frames = task.pair, self._frames
        repetition = self._repetition_of.get(pair.second.index)
        is_in_step = bool(repetition and pair.first.index in repetition.in_step)
        gap = self._known_gap(pair.second, pair.first)
        until = repetition.until if repetition and (is_in_step or gap > 0) else np.inf
        for procession in processions(self._timeline, pair.first, task.pieces, frames, until):
            count = len(procession.frames) // len(frames)
            limits, seconds = np.tile(self._limits(pair, frames), count), self._seconds(pair, count)
            finding = self._measured(procession.pair(self._progress), procession.frames, limits, seconds)
            if gap > 0 and not is_in_step:
                finding = replace(finding, lower_bound=min(finding.lower_bound, gap))
            if repetition and repetition.rest_is_searched:
                # That search rules out an interference, and no more.
                finding = replace(finding, lower_bound=min(finding.lower_bound, -finding.tolerance))
            self._keep(procession.in_scene(finding))

    def _in_motion(self, pair: ObjectPair) -> None:
        """Measure any pair as far as it could be the nearest."""
        frames = self._frames_of(pair)
        key = pair.twin_key, frames[0], frames[-1]
        if key in self._examined:
            self._keep(self._examined[key].of_twin(pair, frames))
            return
        self._examined[key] = self._measured(pair, frames, self._limits(pair, frames), self._seconds(pair))
        self._keep(self._examined[key])

    def _measured(self, pair: ObjectPair, frames: Floats, limits: Floats, seconds: float) -> Finding:
        searched = self._settings.between and pair.moves and len(pair.timeline.times) > 1
        self._progress.step(seconds)
        self._trees.use(pair.first.shape, pair.second.shape)
        return examined(pair, frames, limits, self._worst, self._settings.reach if searched else None)

    def _resting(self, pairs: list[RigidPair]) -> list[ObjectPair]:
        """Measure pairs at rest of the same two shapes together. Return those that are out of reach."""
        shapes = pairs[0].first.shape, pairs[0].second.shape
        self._progress.step(seconds_at_rest(*shapes, len(pairs)))
        limits: dict[Hashable, float] = {}
        for pair in pairs:
            own = max(pair.tolerance, self._settings.reach * self._counts(pair))
            limits[pair.twin_key] = max(own, limits.get(pair.twin_key, 0.0))
        keys = [(pair.twin_key, limits[pair.twin_key]) for pair in pairs]
        if fresh := {key: pair for key, pair in zip(keys, pairs, strict=True) if key not in self._known}:
            self._trees.use(*shapes)
            measured = at_rest(list(fresh.values()), np.array([limit for _, limit in fresh]))
            self._known.update(zip(fresh, measured, strict=True))
        far = []
        for key, pair in zip(keys, pairs, strict=True):
            clearance, place, by_facets = self._known[key]
            frames = self._frames_of(pair)
            finding = finding_of(pair, frames, limits[pair.twin_key], *pair.throughout(frames, clearance, place))
            if finding.measured[0]:
                self._keep(replace(finding, by_facets=by_facets))
            elif self._counts(pair):
                far.append(pair)
        return far

    def _keep(self, finding: Finding) -> None:
        pair = finding.pair
        finding = finding.among(self._frames_of(pair), self._frames)
        if finding.interferes and not pair.moves:
            _enter(self.at_rest, frozenset((pair.first.index, pair.second.index)), finding)
        clashes = finding.verdict == "clash" and not self._settings.moving_only
        if self._counts(pair) or clashes or (self._is_designed(pair) and finding.interferes):
            self.least = np.minimum(self.least, finding.clearances)
            self._worst = min(self._worst, finding.worst.clearance)
            _enter(self.counted, self._wholes(pair), finding)

    def _wholes(self, pair: ObjectPair) -> frozenset[int]:
        return frozenset(self._settings.wholes.get(item.index, item.index) for item in (pair.first, pair.second))


def _enter(findings: dict[frozenset[int], Finding], parts: frozenset[int], finding: Finding) -> None:
    findings[parts] = findings[parts].merged(finding) if parts in findings else finding
