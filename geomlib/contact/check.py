"""The check: signed clearance for every frame and every pair of parts that come near, and the worst of all."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from .cast import Actor, make_cast
from .search import Moment, search
from .stage import Stage
from .timeline import Timeline, single
from .tracks import RigidTrack, Track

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

    The clearance provably stays above `floor`, at the frames alone if those are all that was checked.
    """

    names: tuple[str, str]
    tolerance: float
    clearances: Floats
    points: Floats
    measured: np.ndarray
    worst: Moment
    floor: float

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
    cast: list[Actor]
    timeline: Timeline
    floor: float
    between: bool


def check(stage: Stage, frames: Floats, settings: Settings, progress: Callable[[float], None]) -> Outcome:
    frames = single(frames)
    between = settings.between and len(frames) > 1
    keys = [time for time in settings.key_times if between and frames[0] < time < frames[-1]]
    timeline = Timeline(stage, np.append(frames, keys), between)
    progress(0.1)
    cast = make_cast(stage, timeline, between)
    progress(0.2)

    least, found, at_rest = np.full(len(frames), np.inf), list[tuple[Track, Finding]](), list[Finding]()
    pairs = _candidates(cast, timeline, settings)
    near = max(sum(gap < settings.reach for gap, _, _ in pairs), 1)
    for number, (gap, first, second) in enumerate(pairs):
        limits = np.maximum(least, settings.reach)
        if gap > 0 and gap >= limits.max():
            break
        track = (RigidTrack if first.rigid and second.rigid else Track)(timeline, first, second)
        counts = settings.static or frozenset((first.index, second.index)) in settings.meshes or track.moves
        designed = first.index in settings.designed and second.index in settings.designed
        if counts or (gap == 0 and (designed or settings.all_at_rest)):
            finding = _at_frames(
                track, frames, np.maximum(limits if counts else np.zeros(len(frames)), track.tolerance)
            )
            if finding.interferes and not track.moves:
                at_rest.append(finding)
            if counts or (designed and finding.interferes):
                least = np.minimum(least, finding.clearances)
                found.append((track, finding))
        progress(0.2 + 0.4 * min(number / near, 1))

    found.sort(key=lambda each: each[1].worst.clearance)
    ceiling = float(least.min())
    for number, (track, finding) in enumerate(found if between else ()):
        if track.moves:
            _between_frames(track, finding, frames, max(ceiling, 0.0))
            ceiling = min(ceiling, finding.worst.clearance)
        progress(0.6 + 0.4 * number / len(found))
    findings = sorted((finding for _, finding in found), key=lambda each: (not each.interferes, each.worst.clearance))
    floor = min((finding.floor for finding in findings), default=np.inf) - 2 * timeline.doubt
    listed = [
        each
        for each in findings
        if each.worst.clearance < max(settings.reach, each.tolerance) or each.worst.clearance <= ceiling < np.inf
    ]
    at_rest.sort(key=lambda each: each.worst.clearance)
    return Outcome(frames, least, listed, at_rest, cast, timeline, floor, between)


def _candidates(cast: list[Actor], timeline: Timeline, settings: Settings) -> list[tuple[float, Actor, Actor]]:
    """Return the pairs that may move against each other or overlap at rest, by the least gap of their sweeps."""
    if len(cast) < 2:
        return []
    low, high = (np.array(ends) for ends in zip(*(actor.box for actor in cast), strict=True))
    movers = np.array([np.inf if actor.mover is None else actor.mover for actor in cast])
    wanted = np.triu((movers[:, None] != movers) | settings.static | _boxes_meet(cast, timeline), 1)
    place = {actor.index: number for number, actor in enumerate(cast)}
    for mesh in settings.meshes:
        if len(ends := sorted(place[index] for index in mesh if index in place)) == 2:
            wanted[ends[0], ends[1]] = True
    one, other = np.nonzero(wanted)
    gaps = np.linalg.norm(np.maximum(np.maximum(low[one] - high[other], low[other] - high[one]), 0), axis=1)
    # Gears in mesh go first: they are quick, and what they find spares work on the rest.
    foreign = [
        frozenset((cast[a].index, cast[b].index)) not in settings.meshes if gap == 0 else True
        for gap, a, b in zip(gaps, one, other, strict=True)
    ]
    return [(float(gaps[n]), cast[one[n]], cast[other[n]]) for n in np.lexsort((foreign, gaps))]


def _boxes_meet(cast: list[Actor], timeline: Timeline) -> Bools:
    """Say for all pairs whether their boxes meet at the first knot. For parts that stay together, that decides."""
    axes = np.eye(3)[None]
    extents = [actor.shape.hull.posed_extent(timeline.knot_poses(actor.index)[:1], axes) for actor in cast]
    low, high = np.array(extents)[:, :, 0].swapaxes(0, 1)
    return ((low[:, None] <= high) & (low <= high[:, None])).all(axis=2)


def _at_frames(track: Track, frames: Floats, limits: Floats) -> Finding:
    values, points = track.clearances(frames, limits)
    measured = values < limits
    exact = np.where(measured, values, np.inf)
    index = int(exact.argmin())
    worst = Moment(float(frames[index]), float(exact[index]), points[index])
    return Finding(
        (track.first.name, track.second.name), track.tolerance, values, points, measured, worst, float(values.min())
    )


def _between_frames(track: Track, finding: Finding, frames: Floats, ceiling: float) -> None:
    worst, finding.floor = search(track, frames, finding.clearances, finding.worst, ceiling)
    # A whole frame is easier to go to, so it stays the worst unless the difference is one that can be measured.
    if worst.clearance > finding.worst.clearance - track.tolerance / 8 and (
        finding.interferes or worst.clearance >= -track.tolerance
    ):
        return
    # What is reported is what a user who goes to that time will see. The model stands in only for a moment
    # that Blender cannot be set to, and only if it has been found to follow the scene.
    time = float(single(np.array(worst.time)))
    clearance, point = track.confirmed(time)
    if track.timeline.doubt or clearance <= worst.clearance + track.tolerance:
        worst = Moment(time, clearance, point)
    if worst.clearance < finding.worst.clearance:
        finding.worst, finding.floor = worst, min(finding.floor, worst.clearance)
