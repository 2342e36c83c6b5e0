"""A motion that repeats is searched only once, and the pieces of a belt or a chain are measured together.

A design says how its parts move and when that repeats. This counts only where the scene agrees at every tested time.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, arange
from ..progress import Progress
from ..transforms import inverse
from .continuous.rigid_pairs import RigidPair
from .continuous.search import Moment
from .continuous.spinning import mount_of
from .examination import Finding
from .loop_rooms import LoopRoom
from .meshes.batches import slices
from .objects import CollisionObject
from .shape import Shape
from .timeline import Timeline, single

# The knots of all the pieces in one procession, which bound its memory.
_MOST_KNOTS = 60_000


@dataclass(frozen=True, eq=False)
class PeriodicMotion:
    """Parts as their design moves them. Poses are in one frame of the design, and at its size.

    By the time `until`, each of the `pieces` has got to where it began, or another of its shape did.
    """

    pieces: Collection[int]
    # Parts that move with them, and those of these that look the same again at that time. The first is large enough to
    # show where the frame is.
    wheels: Sequence[int]
    repeating_wheels: Collection[int]
    # The poses of a piece or a wheel at the first knots of the timeline.
    poses: Callable[[int], Floats]
    until: float
    # For a belt or a chain, the poses of a piece in small steps all round it.
    path: Floats | None = None
    # It need not repeat by that time, as the whole cycle of each pair of the `wheels` is searched afterwards.
    rest_is_searched: bool = False


@dataclass(frozen=True, eq=False)
class Repetition:
    """The `pieces` show the parts `in_step` nothing new after the time `until`.

    From some parts they keep `gaps`, however those and they go on.
    """

    pieces: Collection[int]
    until: float
    in_step: Collection[int]
    gaps: Mapping[int, float]
    rest_is_searched: bool = False


def repetition_of(
    motion: PeriodicMotion, objects: Sequence[CollisionObject], timeline: Timeline, reach: float
) -> Repetition | None:
    """Return None unless the scene moves the parts as their design does. The timeline has only its first knots."""
    rigid = {item.index: item for item in objects if item.rigid and timeline.present[:, item.index].all()}
    if not rigid.keys() >= {*motion.pieces, *motion.wheels}:
        return None
    if motion.rest_is_searched and any(item.index not in motion.wheels for item in objects):
        return None
    # A piece that was edited or scaled is like no other.
    anchor = rigid[motion.wheels[0]]
    shapes = {rigid[index].shape for index in motion.pieces}
    if not all(shape.generated and shape.has_scale_of(anchor.shape) for shape in shapes):
        return None
    scale = np.ones((4, 4))
    scale[:3, 3] = anchor.shape.scale
    into_design = motion.poses(anchor.index) * scale @ inverse(timeline.knot_poses(anchor.index))
    for index in (*motion.pieces, *motion.wheels):
        shape, misses = rigid[index].shape, into_design @ timeline.knot_poses(index) - motion.poses(index) * scale
        if (abs(misses[:, :3]) @ [*[shape.volume.reach] * 3, 1]).max() > shape.tolerance / 2:
            return None
    # Only the many pieces of a loop show all the room that they take, if the whole moves through the scene.
    frame = mount_of(anchor.shape, into_design, anchor.shape.tolerance)
    if motion.path is None and (not frame or frame.axis):
        return None

    if motion.rest_is_searched:
        return Repetition(motion.pieces, motion.until, set(motion.wheels), {}, rest_is_searched=True)

    room = None if motion.path is None else LoopRoom(shapes, motion.path * scale)
    in_step = {index for index in motion.repeating_wheels if rigid[index].shape.generated}
    gaps = dict[int, float]()
    for item in (item for index, item in rigid.items() if index not in motion.pieces and index not in in_step):
        poses = into_design @ timeline.knot_poses(item.index)
        if (mount := mount_of(item.shape, poses, item.shape.tolerance)) and not mount.axis:
            in_step.add(item.index)
        if room and (gap := room.gap_to(item.shape, poses, 2 * reach)) > item.shape.tolerance:
            gaps[item.index] = gap
    return Repetition(motion.pieces, motion.until, in_step, gaps)


class Procession:
    """A scene in which some pieces of one shape pass a mate one after another. Its times count their knots.

    The mate and one piece are its parts, and the nodes that these hang from follow. After the time `until`, only the
    frames are knots, and what lies between them counts as a jump.
    """

    def __init__(
        self, timeline: Timeline, mate: CollisionObject, pieces: Sequence[CollisionObject], frames: Floats, until: float
    ) -> None:
        self._timeline, self._mate, self._pieces = timeline, mate, pieces
        self._knots = _knots_of(timeline, frames, until)
        self._times = timeline.times[self._knots]
        ancestors = [*timeline.chain(mate.index)[1:], *timeline.chain(pieces[0].index)[1:]]
        self._nodes = list(dict.fromkeys([mate.index, pieces[0].index, *ancestors]))
        self.names = [mate.name, pieces[0].name]
        self.parents = [
            None if (parent := timeline.parents[node]) is None else self._nodes.index(parent) for node in self._nodes
        ]
        starts = len(self._knots) * arange(len(pieces))[:, None]
        self.frames: Floats = (starts + self._times.searchsorted(frames)).ravel().astype(np.float64)
        ends = (self._times >= until) | np.isin(self._times, timeline.jumps)
        self._jumps = (starts + np.flatnonzero(np.append(ends[:-1], True))).ravel().astype(np.float64)

    def pair(self, progress: Progress) -> RigidPair:
        timeline = Timeline(self, arange(len(self._knots) * len(self._pieces)).astype(np.float64), between=False)
        timeline.jumps, timeline.model_error = self._jumps, self._timeline.model_error
        mate, piece = (CollisionObject(self, timeline, part, self.shape(part, 0.0)) for part in (0, 1))
        return RigidPair(timeline, mate, piece, progress)

    def in_scene(self, finding: Finding) -> Finding:
        """Return a finding of its own as one at the scene's frames, which names the worst piece."""
        count = len(self._pieces)
        exact = np.where(finding.measured, finding.clearances, np.inf).reshape(count, -1)
        nearest = exact.argmin(axis=0) * exact.shape[1] + arange(exact.shape[1])
        measured = finding.measured[nearest]
        number, time = self._moment(finding.worst.time)
        first, second = sorted((self._mate, self._pieces[number]), key=lambda item: item.index)
        return replace(
            finding,
            pair=RigidPair(self._timeline, first, second, finding.pair.progress),
            clearances=np.where(measured, exact.min(axis=0), finding.clearances.reshape(count, -1).min(axis=0)),
            points=finding.points[nearest],
            measured=measured,
            worst=Moment(time, finding.worst.clearance, finding.worst.point),
            all_phases=False,
        )

    def _moment(self, time: float) -> tuple[int, float]:
        """Return the number of the piece, and the scene's time."""
        number, knot = divmod(time, len(self._knots))
        return int(number), float(single(np.interp([knot], arange(len(self._times)), self._times))[0])

    def matrices(self, times: Floats) -> Floats:
        numbers, knots = np.divmod(times.astype(np.int64), len(self._knots))
        poses = np.stack([self._timeline.knot_poses(node)[self._knots[knots]] for node in self._nodes], axis=1)
        of_pieces = np.array([self._timeline.knot_poses(piece.index)[self._knots] for piece in self._pieces])
        poses[:, 1] = of_pieces[numbers, knots]
        for row in np.flatnonzero(times % 1).tolist():
            number, time = self._moment(float(times[row]))
            nodes = [self._mate.index, self._pieces[number].index, *self._nodes[2:]]
            poses[row] = self._timeline.true_poses(np.array([time]))[0, nodes]
        return poses

    def present(self, times: Floats) -> Bools:
        return np.ones((len(times), 2), bool)

    def shape(self, part: int, time: float) -> Shape:
        return (self._mate, self._pieces[0])[part].shape

    def deforms(self, part: int) -> bool:
        return False


def processions(
    timeline: Timeline, mate: CollisionObject, pieces: Sequence[CollisionObject], frames: Floats, until: float
) -> Iterator[Procession]:
    for some in slices(len(pieces), max(_MOST_KNOTS // len(_knots_of(timeline, frames, until)), 1)):
        yield Procession(timeline, mate, pieces[some], frames, until)


def _knots_of(timeline: Timeline, frames: Floats, until: float) -> Ints:
    """The first probe shows that a part moves, though it may stand the same at every frame, as a fast pawl does."""
    first_probe = timeline.times[:2].max()
    return np.flatnonzero((timeline.times <= max(until, first_probe)) | np.isin(timeline.times, frames))
