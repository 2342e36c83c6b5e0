"""The check: signed clearance for every frame and every pair of parts that come near, and the worst of all."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .broad_phase import candidate_pairs
from .continuous.pairs import ObjectPair, RigidPair
from .continuous.search import Moment, search
from .objects import CollisionObject, collision_objects
from .scene import Scene
from .timeline import Timeline, single

DEFAULT_REACH = 1.0


@dataclass(frozen=True)
class Settings:
    """`meshes` are pairs of parts that are checked even at rest. `key_times` are where the motion may turn.

    An overlap at rest between two of the `designed` parts is an interference. Any other is only reported, and is not
    looked for without `all_at_rest`.
    """

    static: bool = False
    between: bool = True
    reach: float = DEFAULT_REACH
    meshes: Collection[frozenset[int]] = ()
    key_times: Collection[float] = ()
    designed: Collection[int] = ()
    all_at_rest: bool = True


@dataclass(eq=False)
class Finding:
    """One pair. `clearances` is exact where `measured`, and a lower bound elsewhere.

    The clearance provably stays above `lower_bound`, at the frames alone if those are all that was checked.
    """

    names: tuple[str, str]
    tolerance: float
    clearances: Floats
    points: Floats
    measured: np.ndarray
    worst: Moment
    lower_bound: float

    @property
    def interferes(self) -> bool:
        return self.worst.clearance < -self.tolerance


@dataclass(frozen=True, eq=False)
class Outcome:
    """`findings` come worst first. `least` is each frame's clearance, ∞ if there is no pair.

    `at_rest` are the overlaps of parts that never move against each other, whether or not they are among `findings`.
    """

    frames: Floats
    least: Floats
    findings: list[Finding]
    at_rest: list[Finding]
    objects: list[CollisionObject]
    timeline: Timeline
    lower_bound: float
    between: bool


def check(scene: Scene, frames: Floats, settings: Settings, progress: Callable[[float], None]) -> Outcome:
    frames = single(frames)
    between = settings.between and len(frames) > 1
    keys = [time for time in settings.key_times if between and frames[0] < time < frames[-1]]
    timeline = Timeline(scene, np.append(frames, keys), between)
    progress(0.1)
    objects = collision_objects(scene, timeline, between)
    progress(0.2)

    least, found, at_rest = np.full(len(frames), np.inf), list[tuple[ObjectPair, Finding]](), list[Finding]()
    pairs = candidate_pairs(objects, timeline, settings.static, settings.meshes)
    near = max(sum(gap < settings.reach for gap, _, _ in pairs), 1)
    for number, (gap, first, second) in enumerate(pairs):
        limits = np.maximum(least, settings.reach)
        if gap > 0 and gap >= limits.max():
            break
        pair = (RigidPair if first.rigid and second.rigid else ObjectPair)(timeline, first, second)
        counts = settings.static or frozenset((first.index, second.index)) in settings.meshes or pair.moves
        designed = first.index in settings.designed and second.index in settings.designed
        if counts or (gap == 0 and (designed or settings.all_at_rest)):
            finding = _at_frames(pair, frames, np.maximum(limits if counts else np.zeros(len(frames)), pair.tolerance))
            if finding.interferes and not pair.moves:
                at_rest.append(finding)
            if counts or (designed and finding.interferes):
                least = np.minimum(least, finding.clearances)
                found.append((pair, finding))
        progress(0.2 + 0.4 * min(number / near, 1))

    found.sort(key=lambda each: each[1].worst.clearance)
    upper_bound = float(least.min())
    for number, (pair, finding) in enumerate(found if between else ()):
        if pair.moves:
            _between_frames(pair, finding, frames, max(upper_bound, 0.0))
            upper_bound = min(upper_bound, finding.worst.clearance)
        progress(0.6 + 0.4 * number / len(found))
    findings = sorted((finding for _, finding in found), key=lambda each: (not each.interferes, each.worst.clearance))
    lower_bound = min((finding.lower_bound for finding in findings), default=np.inf) - 2 * timeline.model_error
    listed = [
        each
        for each in findings
        if each.worst.clearance < max(settings.reach, each.tolerance) or each.worst.clearance <= upper_bound < np.inf
    ]
    at_rest.sort(key=lambda each: each.worst.clearance)
    return Outcome(frames, least, listed, at_rest, objects, timeline, lower_bound, between)


def _at_frames(pair: ObjectPair, frames: Floats, limits: Floats) -> Finding:
    values, points = pair.clearances(frames, limits)
    measured = values < limits
    exact = np.where(measured, values, np.inf)
    index = int(exact.argmin())
    worst = Moment(float(frames[index]), float(exact[index]), points[index])
    return Finding(
        (pair.first.name, pair.second.name), pair.tolerance, values, points, measured, worst, float(values.min())
    )


def _between_frames(pair: ObjectPair, finding: Finding, frames: Floats, upper_bound: float) -> None:
    worst, finding.lower_bound = search(pair, frames, finding.clearances, finding.worst, upper_bound)
    # A whole frame is easier to go to, so it stays the worst unless the difference is one that can be measured.
    if worst.clearance > finding.worst.clearance - pair.tolerance / 8 and (
        finding.interferes or worst.clearance >= -pair.tolerance
    ):
        return
    # What is reported is what a user who goes to that time will see. The model stands in only for a moment
    # that Blender cannot be set to, and only if it has been found to follow the scene.
    time = float(single(np.array(worst.time)))
    clearance, point = pair.confirmed(time)
    if pair.timeline.model_error or clearance <= worst.clearance + pair.tolerance:
        worst = Moment(time, clearance, point)
    if worst.clearance < finding.worst.clearance:
        finding.worst, finding.lower_bound = worst, min(finding.lower_bound, worst.clearance)
