"""The parts of a scene, each with its shape and the room that it sweeps."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..progress import Progress
from ..transforms import apply
from .scene import Scene
from .shape import Shape
from .timeline import NOISE, Followed, Timeline

# A vertex of a deforming part counts as going straight while it strays by no more than this share of the longest step.
_STRAIGHT = 0.05
_MOST_FOLLOWED = 512


class CollisionObject:
    """`shape` is the part's mesh at the first knot, with its scale applied."""

    def __init__(self, scene: Scene, timeline: Timeline, index: int, shape: Shape) -> None:
        self._scene, self._timeline, self.index, self.shape = scene, timeline, index, shape
        self.name = scene.names[index]

    @property
    def rigid(self) -> bool:
        return bool(self._timeline.rigid[self.index]) and not self._scene.deforms(self.index)

    @property
    def first_time(self) -> float:
        return float(self._timeline.times[self._timeline.present[:, self.index].argmax()])

    def during(self, spell: Timeline) -> "CollisionObject":
        return self if spell is self._timeline else CollisionObject(self._scene, spell, self.index, self.shape)

    def at(self, time: float) -> tuple[Shape, Floats]:
        """Return the shape at a time and its pose. A part that is not rigid comes in world coordinates."""
        if self.rigid:
            return self.shape, self._timeline.poses(self._timeline.chain(self.index), np.array([time]))[0]
        shape, matrix = (self._scene.shape(self.index, time), self._scene.matrices(np.array([time]))[0, self.index])
        return Shape(apply(matrix, shape.vertices), shape.triangles, self.shape.tolerance), np.eye(4)

    def posed(self, time: float) -> tuple[Shape, Floats]:
        """Return the shape at a time in its own frame, with its scale applied, and its pose."""
        if self.rigid:
            return self.at(time)
        moment = Timeline(self._scene, np.array([time]), between=False)
        return self._scene.shape(self.index, time).stretched(moment.stretches[self.index]), moment.knot_poses(
            self.index
        )[0]

    @cached_property
    def moving_node(self) -> int | None:
        """The nearest node, itself or above, that moves against its parent. Parts that share one stay together."""
        if not self.rigid:
            return -1 - self.index
        return next(filter(self._timeline.moves, self._timeline.chain(self.index)), None)

    @cached_property
    def farthest(self) -> float:
        """About the largest world coordinate that the part ever has."""
        return float(abs(self._timeline.knot_poses(self.index)[:, :3, 3]).max()) + self.shape.volume.reach

    @property
    def step_lengths(self) -> Floats:
        """The farthest that any point goes from each knot to the next."""
        return self._sweep[2]

    @property
    def box(self) -> tuple[Floats, Floats]:
        """The lows and highs of all the room that the part ever takes."""
        return self._sweep[:2]

    @cached_property
    def _sweep(self) -> tuple[Floats, Floats, Floats]:
        low, high, step_lengths = self._rigid_sweep() if self.rigid else self._deforming_sweep()
        return low - self._timeline.model_error, high + self._timeline.model_error, step_lengths

    def _rigid_sweep(self) -> tuple[Floats, Floats, Floats]:
        timeline, volume = self._timeline, self.shape.volume
        poses = timeline.knot_poses(self.index)
        low, high = volume.posed_extent(poses, np.broadcast_to(np.eye(3), (len(poses), 3, 3)))
        step_lengths, turning, lever = np.zeros(len(poses)), np.zeros(len(poses)), volume.reach
        for node in timeline.chain(self.index):
            local, turns, slides = timeline.steps(node)
            turns = np.linalg.norm(turns, axis=1)
            step_lengths, turning = step_lengths + turns * lever + np.linalg.norm(slides, axis=1), turning + turns
            lever += np.linalg.norm(local[:, :3, 3], axis=1).max()
        bulge = (step_lengths * np.minimum(turning / 4, 0.5)).max()
        return low.min(axis=0) - bulge, high.max(axis=0) + bulge, step_lengths

    def _deforming_sweep(self) -> tuple[Floats, Floats, Floats]:
        low, high, step_lengths, before = np.full(3, np.inf), np.full(3, -np.inf), [], None
        for time in self._timeline.times:
            vertices = self.at(time)[0].vertices
            low, high = (
                np.minimum(low, vertices.min(axis=0, initial=np.inf)),
                np.maximum(high, vertices.max(axis=0, initial=-np.inf)),
            )
            if before is not None and before.shape == vertices.shape:
                step_lengths.append(1.5 * np.linalg.norm(vertices - before, axis=1).max(initial=0.0))
            elif before is not None:
                step_lengths.append(np.linalg.norm(high - low))
            before = vertices
        bulge = max(step_lengths, default=0.0) / 4
        return low - bulge, high + bulge, np.array([*step_lengths, 0.0])


class _Detours:
    """How far the vertices of deforming parts stray from the straight ways that the search takes them to go."""

    def __init__(self, objects: Sequence[CollisionObject]) -> None:
        self._objects = objects
        self._followed: dict[tuple[int, float], Floats] = {}

    def __call__(self, times: Floats) -> Floats:
        deforming = [part for part in self._objects if not part.rigid]
        excess = np.zeros(times.shape[1])
        if not deforming:
            return excess
        for number, interval in enumerate(times.T.tolist()):
            places = [[self._vertices(part, time) for part in deforming] for time in interval]
            share = (interval[1] - interval[0]) / (interval[2] - interval[0])
            for part, start, probe, end in zip(deforming, *places, strict=True):
                if len(start) and start.shape == probe.shape == end.shape:
                    stray = np.linalg.norm(start + share * (end - start) - probe, axis=1).max()
                    allowed = _STRAIGHT * np.linalg.norm(end - start, axis=1).max() + part.shape.tolerance
                    excess[number] = max(excess[number], stray - allowed - 4 * NOISE * abs(probe).max())
        return excess

    def _vertices(self, part: CollisionObject, time: float) -> Floats:
        if (part.index, time) not in self._followed:
            vertices = part.at(time)[0].vertices
            self._followed[part.index, time] = vertices[:: 1 + len(vertices) // _MOST_FOLLOWED].copy()
        return self._followed[part.index, time]


def collision_objects(scene: Scene, timeline: Timeline, progress: Progress) -> list[CollisionObject]:
    """Return a collision object for each part that has faces."""
    objects = []
    for index in range(len(scene.names)):
        times = timeline.times[timeline.present[:, index]][: None if scene.deforms(index) else 1]
        shapes = (scene.shape(index, time) for time in times)
        if shape := next((shape for shape in shapes if len(shape.triangles)), None):
            objects.append(CollisionObject(scene, timeline, index, shape.stretched(timeline.stretches[index])))
        progress(index / len(scene.names))
    return objects


def follow(
    objects: Sequence[CollisionObject],
    timeline: Timeline,
    until: Mapping[int, float],
    progress: Progress,
) -> None:
    """Refine the timeline between the frames. Some parts are followed only `until` a time."""
    if not objects:
        return
    count = timeline.present.shape[1]
    parts = Followed(np.zeros(count), np.full(count, np.inf), np.full(count, np.inf))
    for item in objects:
        parts.reaches[item.index] = item.shape.volume.reach
        parts.tolerances[item.index] = item.shape.tolerance / 2
        parts.until[item.index] = until.get(item.index, np.inf)
    timeline.refine(parts, _Detours(objects), progress)
