"""The check: signed clearance for every frame and every pair of parts that come near, and the worst of all."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from .broad_phase import candidate_pairs
from .continuous.pairs import ObjectPair, RigidPair
from .examination import Finding, at_frames, between_frames, finding_of, judged, may_be_facets
from .narrow_phase import measure
from .objects import CollisionObject, collision_objects
from .scene import Scene
from .shape import Shape
from .timeline import Timeline, single
from .workload import Progress, Trees

DEFAULT_REACH = 1.0
# The shares of the progress at which the scene has been read, and the pairs have been examined.
READ, EXAMINED = 0.15, 0.9


@dataclass(frozen=True)
class Settings:
    """`meshes` are pairs of parts that are checked even at rest, as are parts of two `groups`, which number them all.

    An overlap at rest between two of the `designed` parts is an interference. Any other is only reported, and is not
    looked for without `all_at_rest`. `key_times` are where the motion may turn. `wholes` give each part of a belt or a
    chain the index of its first: such parts count as one, and are not checked against each other.
    """

    static: bool = False
    between: bool = True
    reach: float = DEFAULT_REACH
    meshes: Collection[frozenset[int]] = ()
    key_times: Collection[float] = ()
    designed: Collection[int] = ()
    all_at_rest: bool = True
    groups: Sequence[int] = ()
    wholes: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Outcome:
    """`findings` come worst first. `least` is each frame's clearance, ∞ if there is no pair.

    `at_rest` are the overlaps of parts that never move against each other, whether or not they are among `findings`.
    `unproven` are the pairs, listed or not, for which the search ended before it had ruled out an interference.
    """

    frames: Floats
    least: Floats
    findings: list[Finding]
    at_rest: list[Finding]
    unproven: list[Finding]
    objects: list[CollisionObject]
    timeline: Timeline
    lower_bound: float
    between: bool


def check(scene: Scene, frames: Floats, settings: Settings, report: Callable[[float], None]) -> Outcome:
    frames, progress = single(frames), Progress(report)
    between = settings.between and len(frames) > 1
    keys = [time for time in settings.key_times if between and frames[0] < time < frames[-1]]
    timeline = Timeline(scene, np.append(frames, keys), between)
    progress.step(READ)
    objects = collision_objects(scene, timeline, between)
    groups = range(len(scene.names)) if settings.static else settings.groups or [0] * len(scene.names)
    run = _Run(timeline, frames, settings, groups, between, progress)
    run.examine(objects)

    findings = sorted(run.counted.values(), key=lambda each: (not each.interferes, each.worst.clearance))
    error, nearest = 2 * timeline.model_error, min((each.worst.clearance for each in findings), default=np.inf)
    lower_bound = min((each.lower_bound for each in findings), default=np.inf) - error
    listed = [
        each
        for each in findings
        if each.worst.clearance < max(settings.reach, each.tolerance) or each.worst.clearance <= nearest < np.inf
    ]
    unproven = [each for each in findings if not each.interferes and each.lower_bound - error < -1.01 * each.tolerance]
    at_rest = sorted(run.at_rest, key=lambda each: each.worst.clearance)
    return Outcome(frames, run.least, listed, at_rest, unproven, objects, timeline, lower_bound, between)


class _Run:
    def __init__(
        self,
        timeline: Timeline,
        frames: Floats,
        settings: Settings,
        groups: Sequence[int],
        between: bool,
        progress: Progress,
    ) -> None:
        self._timeline, self._frames, self._settings, self._groups = timeline, frames, settings, groups
        self._between, self._progress, self._trees = between, progress, Trees()
        self.least = np.full(len(frames), np.inf)
        self.counted: dict[frozenset[int], Finding] = {}
        self.at_rest: list[Finding] = []
        self._worst, self._wheels = np.inf, {each for pair in settings.meshes for each in pair}
        self._examined: dict[Hashable, Finding] = {}

    def examine(self, objects: list[CollisionObject]) -> None:
        """Examine all pairs within reach, and then as many of the others as may be the nearest at some frame."""
        candidates = candidate_pairs(
            objects, self._timeline, self._groups, self._settings.meshes, self._settings.wholes
        )
        near = int(((candidates.gaps < self._settings.reach) | (candidates.gaps == 0)).sum())
        pairs = [self._pair(objects[one], objects[other]) for one, other in candidates.pairs[:near].tolist()]
        pairs = [each for each, gap in zip(pairs, candidates.gaps, strict=False) if self._is_wanted(each, gap)]
        moving, resting = (
            [each for each in pairs if each.moves],
            defaultdict[tuple[Shape, Shape], list[RigidPair]](list),
        )
        for pair in pairs:
            if isinstance(pair, RigidPair) and not pair.moves:
                resting[pair.first.shape, pair.second.shape].append(pair)
        # What is measured once takes about as long as the trees do, and each frame a small part of that.
        firsts = set({each.twin_key: each for each in reversed(moving)}.values())
        work = [_size(each) * (1 + len(self._frames) / 40) if each in firsts else 500 for each in moving]
        work += [_size(each[0]) * (1 + len(each) / 40) for each in resting.values()]
        ends = iter(READ + (EXAMINED - READ) * np.cumsum(work) / max(sum(work), 1))
        for pair in moving:
            self._in_motion(pair, next(ends))
        undecided: list[ObjectPair] = []
        for alike in resting.values():
            self._progress.step(next(ends))
            undecided += self._resting(alike)
        self._progress.step(EXAMINED)
        for pair in undecided:
            if self.least.max() > self._settings.reach:
                self._in_motion(pair, EXAMINED)
        for gap, (one, other) in zip(candidates.gaps[near:], candidates.pairs[near:], strict=True):
            if gap >= max(self.least.max(), self._settings.reach):
                break
            if self._counts(pair := self._pair(objects[one], objects[other])):
                self._in_motion(pair, EXAMINED)

    def _pair(self, first: CollisionObject, second: CollisionObject) -> ObjectPair:
        return (RigidPair if first.rigid and second.rigid else ObjectPair)(
            self._timeline, first, second, self._progress
        )

    def _counts(self, pair: ObjectPair) -> bool:
        one, other = pair.first.index, pair.second.index
        return (
            self._groups[one] != self._groups[other] or frozenset((one, other)) in self._settings.meshes or pair.moves
        )

    def _is_designed(self, pair: ObjectPair) -> bool:
        return pair.first.index in self._settings.designed and pair.second.index in self._settings.designed

    def _is_on_loop(self, pair: ObjectPair) -> bool:
        """Say whether it is a wheel and a piece of a loop. Some piece is always near, so far ones need no figure."""
        pieces, wheels = self._settings.wholes, self._wheels
        ends = pair.first.index, pair.second.index
        return any(one in pieces and other in wheels for one, other in (ends, ends[::-1]))

    def _is_wanted(self, pair: ObjectPair, gap: float) -> bool:
        return self._counts(pair) or (gap == 0 and (self._is_designed(pair) or self._settings.all_at_rest))

    def _in_motion(self, pair: ObjectPair, end: float) -> None:
        """Measure any pair as far as it could be the nearest. The step of the progress goes up to `end`."""
        frames, key = self._frames, pair.twin_key
        searched = self._between and pair.moves
        self._progress.step(end, 0.5 if searched else 1.0)
        if twin := self._examined.get(key):
            self._keep(twin.of_twin(pair, frames))
            return
        self._trees.use(pair.first.shape, pair.second.shape)
        limits = np.maximum(self.least, self._settings.reach)
        if self._is_on_loop(pair):
            limits = np.minimum(limits, max(self._settings.reach, DEFAULT_REACH))
        if earlier := self.counted.get(self._wholes(pair)):
            limits = np.minimum(limits, np.where(earlier.measured, earlier.clearances, np.inf))
        finding = at_frames(pair, frames, limits)
        self._progress.step(end)
        if searched:
            finding = between_frames(finding, frames, min(self._worst, finding.worst.clearance))
        finding = judged(finding, frames, searched)
        finding.pair.release()
        self._examined[key] = finding
        self._keep(finding)

    def _resting(self, pairs: list[RigidPair]) -> list[ObjectPair]:
        """Measure pairs at rest of the same two shapes together, each pose once. Return those that are out of reach."""
        frames, (first, second), tolerance = (
            self._frames,
            (pairs[0].first.shape, pairs[0].second.shape),
            pairs[0].tolerance,
        )
        self._trees.use(first, second)
        numbers: dict[Hashable, int] = {}
        twins = np.array([numbers.setdefault(each.twin_key, len(numbers)) for each in pairs], np.int64)
        poses = np.array([pairs[each].knot_poses[0] for each in np.unique(twins, return_index=True)[1]])
        limits = np.full(len(poses), tolerance)
        np.maximum.at(limits, twins, [self._settings.reach * self._counts(each) for each in pairs])
        values, places = measure(first, second, poses, limits)
        findings = [
            finding_of(pair, frames, limits[twin], *pair.throughout(frames, float(values[twin]), places[twin]))
            for pair, twin in zip(pairs, twins, strict=True)
        ]
        by_facets = np.zeros(len(poses), bool)
        by_facets[twins] = [may_be_facets(each) for each in findings]
        if by_facets.any():
            by_facets[by_facets] = (
                measure(first.relieved, second.relieved, poses[by_facets], -tolerance)[0] >= -tolerance
            )
        far = []
        for finding, twin in zip(findings, twins, strict=True):
            finding.by_facets = bool(by_facets[twin])
            if finding.measured[0]:
                self._keep(finding)
            elif self._counts(finding.pair):
                far.append(finding.pair)
        return far

    def _keep(self, finding: Finding) -> None:
        pair = finding.pair
        if finding.interferes and not pair.moves:
            self.at_rest.append(finding)
        if self._counts(pair) or (self._is_designed(pair) and finding.interferes):
            self.least = np.minimum(self.least, finding.clearances)
            self._worst = min(self._worst, finding.worst.clearance)
            earlier = self.counted.get(key := self._wholes(pair))
            self.counted[key] = earlier.merged(finding) if earlier else finding

    def _wholes(self, pair: ObjectPair) -> frozenset[int]:
        return frozenset(self._settings.wholes.get(each.index, each.index) for each in (pair.first, pair.second))


def _size(pair: ObjectPair) -> float:
    """Return a measure of the work on a pair, in triangles. Sections take about the same for any number."""
    shapes = pair.first.shape, pair.second.shape
    return 4000 + sum(len(each.triangles) for each in shapes) * (0.03 if all(each.structure for each in shapes) else 1)
