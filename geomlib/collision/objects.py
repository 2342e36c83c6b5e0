"""The parts of a scene, each with its shape and the room that it sweeps."""

from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..transforms import apply
from .scene import Scene
from .shape import Shape
from .timeline import NOISE, Timeline


class CollisionObject:
    """`shape` is the part's mesh at the first knot, with its scale applied."""

    def __init__(self, scene: Scene, timeline: Timeline, index: int, shape: Shape) -> None:
        self._scene, self._timeline, self.index, self.shape = scene, timeline, index, shape
        self.name = scene.names[index]

    @property
    def rigid(self) -> bool:
        return bool(self._timeline.rigid[self.index]) and not self._scene.deforms(self.index)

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
        for node in self._timeline.chain(self.index):
            local = self._timeline.steps(node)[0]
            change, far = abs(local - local[0]), abs(self._timeline.knot_poses(node)[:, :3, 3]).max()
            if change[:, :3, :3].max() > 2 * NOISE or change[:, :3, 3].max() > 2 * NOISE * far:
                return node
        return None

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
        return self._rigid_sweep() if self.rigid else self._deforming_sweep()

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


def collision_objects(scene: Scene, timeline: Timeline, between: bool) -> list[CollisionObject]:
    """Return a collision object for each part that has faces, and follow their motion between the frames."""
    shapes = [scene.shape(index, timeline.times[0]) for index in range(len(scene.names))]
    objects = []
    for index, shape in enumerate(shapes):
        if not len(shape.triangles):
            shape = next(
                (
                    later
                    for time in timeline.times
                    if scene.deforms(index) and len((later := scene.shape(index, time)).triangles)
                ),
                shape,
            )
        if len(shape.triangles):
            objects.append(CollisionObject(scene, timeline, index, shape.stretched(timeline.stretches[index])))
    if between and objects:
        reaches, tolerances = np.zeros(len(shapes)), np.full(len(shapes), np.inf)
        for item in objects:
            reaches[item.index], tolerances[item.index] = item.shape.volume.reach, item.shape.tolerance / 2
        timeline.refine(reaches, tolerances)
    return objects
