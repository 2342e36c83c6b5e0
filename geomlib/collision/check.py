"""The check: signed clearance for every frame and every pair of parts that come near, and the worst of all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..arrays import Floats
from ..progress import Progress
from .broad_phase import BroadPhase
from .examination import Finding
from .examiner import Examiner, Known
from .objects import CollisionObject, collision_objects, follow
from .repetition import PeriodicMotion, Repetition, repetition_of
from .scene import Scene
from .settings import DEFAULT_REACH, Settings
from .timeline import Timeline, first_knots, single

# First estimates, in seconds: for reading one part at one knot, and for measuring one part, and it at one frame.
_READING, _PART, _FRAME = 2e-5, 0.03, 3e-4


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

    def object_of(self, part: int) -> CollisionObject | None:
        """Return None for a part without faces."""
        return self._by_index.get(part)

    @cached_property
    def _by_index(self) -> dict[int, CollisionObject]:
        return {item.index: item for item in self.objects}


def check(
    scene: Scene,
    frames: Floats,
    settings: Settings,
    progress: Progress,
    motions: Sequence[PeriodicMotion] = (),
    known: Known | None = None,
) -> Outcome:
    """`known` keeps the measurements of parts at rest from one check to the next."""
    frames, count = single(frames), len(scene.names)
    between = settings.between and len(frames) > 1
    groups = range(count) if settings.static else settings.groups or [0] * count
    settings = replace(settings, between=between, groups=groups)
    reading = _READING * count * len(frames)
    progress.expect(2 * reading + (count - len(settings.wholes)) * (_PART + _FRAME * len(frames)))
    progress.step(reading)
    timeline = Timeline(scene, first_knots(frames, settings.key_times, between), between)
    objects = collision_objects(scene, timeline, progress)
    reach = max(settings.reach, DEFAULT_REACH)
    repetitions = list(filter(None, (repetition_of(motion, objects, timeline, reach) for motion in motions if between)))
    if between:
        progress.step(reading)
        until = {piece: repetition.until for repetition in repetitions for piece in repetition.pieces}
        follow(objects, timeline, until, progress)
    pairing = partial(BroadPhase, timeline=timeline, groups=groups, meshes=settings.meshes, wholes=settings.wholes)
    circulating = [repetition.pieces for repetition in repetitions if not repetition.rest_is_searched]
    broad_phase = pairing(objects, circulate=circulating)
    # A motion that jumps has not shown all of its period.
    whole = [repetition for repetition in repetitions if not (timeline.jumps < repetition.until).any()]
    if len(whole) < len(repetitions) or _meets_other_motion(whole, objects, broad_phase, reach):
        objects = collision_objects(scene, timeline, progress)
        follow(objects, timeline, {}, progress)
        broad_phase = pairing(objects)
    run = Examiner(timeline, frames, settings, whole, progress, {} if known is None else known)
    run.examine(objects, broad_phase)

    findings = sorted(run.counted.values(), key=lambda each: (not each.interferes, each.worst.clearance))
    nearest = min((finding.worst.clearance for finding in findings), default=np.inf)
    listed = [
        finding
        for finding in findings
        if finding.worst.clearance < max(settings.reach, finding.tolerance)
        or finding.worst.clearance <= nearest < np.inf
    ]
    return Outcome(
        frames=frames,
        least=run.least,
        findings=listed,
        at_rest=sorted(run.at_rest.values(), key=lambda each: each.worst.clearance),
        unproven=[finding for finding in findings if finding.unproven],
        objects=objects,
        timeline=timeline,
        lower_bound=min((finding.proven_clearance for finding in findings), default=np.inf),
        between=between,
    )


def _meets_other_motion(
    repetitions: Sequence[Repetition], objects: Sequence[CollisionObject], broad_phase: BroadPhase, reach: float
) -> bool:
    """Say whether pieces that repeat may meet a part with a motion of its own, and so must be followed to the end."""
    if not repetitions:
        return False
    ends = np.array([item.index for item in objects], np.int64)[broad_phase.candidates(0.0, reach).pairs]
    for repetition in repetitions:
        mates = ends[:, ::-1][np.isin(ends, list(repetition.pieces))]
        if not np.isin(mates, [*repetition.in_step, *repetition.gaps]).all():
            return True
    return False
