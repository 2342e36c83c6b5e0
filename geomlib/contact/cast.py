"""The parts of a scene, each with its shape and the room that it sweeps."""

from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..transforms import apply
from .shape import Shape
from .stage import Stage
from .timeline import NOISE, Timeline


class Actor:
    """`shape` is the part's mesh at the first knot, with its scale applied."""

    def __init__(self, stage: Stage, timeline: Timeline, index: int, shape: Shape) -> None:
        self._stage, self._timeline, self.index, self.shape = stage, timeline, index, shape
        self.name = stage.names[index]

    @property
    def rigid(self) -> bool:
        return bool(self._timeline.rigid[self.index]) and not self._stage.deforms(self.index)

    def at(self, time: float) -> tuple[Shape, Floats]:
        """Return the shape at a time and its pose. A part that is not rigid comes in world coordinates."""
        if self.rigid:
            return self.shape, self._timeline.poses(self._timeline.chain(self.index), np.array([time]))[0]
        shape, matrix = (self._stage.shape(self.index, time), self._stage.matrices(np.array([time]))[0, self.index])
        return Shape(apply(matrix, shape.vertices), shape.triangles, self.shape.tolerance), np.eye(4)

    def posed(self, time: float) -> tuple[Shape, Floats]:
        """Return the shape at a time in its own frame, with its scale applied, and its pose."""
        if self.rigid:
            return self.at(time)
        moment = Timeline(self._stage, np.array([time]), between=False)
        return self._stage.shape(self.index, time).stretched(moment.stretches[self.index]), moment.knot_poses(
            self.index
        )[0]

    @cached_property
    def mover(self) -> int | None:
        """The nearest node, itself or above, that moves against its parent. Parts that share one stay together."""
        if not self.rigid:
            return -1 - self.index
        for node in self._timeline.chain(self.index):
            local = self._timeline.steps(node)[0]
            change, far = abs(local - local[0]), abs(self._timeline.knot_poses(node)[:, :3, 3]).max()
            if change[:, :3, :3].max() > 2 * NOISE or change[:, :3, 3].max() > 2 * NOISE * far:
                return node
        return None

    @property
    def strides(self) -> Floats:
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
        timeline, hull = self._timeline, self.shape.hull
        poses = timeline.knot_poses(self.index)
        low, high = hull.posed_extent(poses, np.broadcast_to(np.eye(3), (len(poses), 3, 3)))
        strides, turning, lever = np.zeros(len(poses)), np.zeros(len(poses)), hull.reach
        for node in timeline.chain(self.index):
            local, turns, slides = timeline.steps(node)
            turns = np.linalg.norm(turns, axis=1)
            strides, turning = strides + turns * lever + np.linalg.norm(slides, axis=1), turning + turns
            lever += np.linalg.norm(local[:, :3, 3], axis=1).max()
        bulge = (strides * np.minimum(turning / 4, 0.5)).max()
        return low.min(axis=0) - bulge, high.max(axis=0) + bulge, strides

    def _deforming_sweep(self) -> tuple[Floats, Floats, Floats]:
        low, high, strides, before = np.full(3, np.inf), np.full(3, -np.inf), [], None
        for time in self._timeline.times:
            vertices = self.at(time)[0].vertices
            low, high = (
                np.minimum(low, vertices.min(axis=0, initial=np.inf)),
                np.maximum(high, vertices.max(axis=0, initial=-np.inf)),
            )
            if before is not None and before.shape == vertices.shape:
                strides.append(1.5 * np.linalg.norm(vertices - before, axis=1).max(initial=0.0))
            elif before is not None:
                strides.append(np.linalg.norm(high - low))
            before = vertices
        bulge = max(strides, default=0.0) / 4
        return low - bulge, high + bulge, np.array([*strides, 0.0])


def make_cast(stage: Stage, timeline: Timeline, between: bool) -> list[Actor]:
    """Return an actor for each part that has faces, and follow their motion between the frames."""
    stretched: dict[tuple[int, bytes], Shape] = {}
    shapes = [stage.shape(index, timeline.times[0]) for index in range(len(stage.names))]
    cast = []
    for index, shape in enumerate(shapes):
        if not len(shape.triangles):
            shape = next(
                (
                    later
                    for time in timeline.times
                    if stage.deforms(index) and len((later := stage.shape(index, time)).triangles)
                ),
                shape,
            )
        if len(shape.triangles):
            # Copies of one mesh at one scale share their tables and trees.
            stretch = timeline.stretches[index]
            key = (
                id(shape),
                (np.round(stretch / max(abs(stretch).max(), 1e-300), 6) + 0.0).tobytes()
                + f"{abs(stretch).max():.6g}".encode(),
            )
            if key not in stretched:
                stretched[key] = shape.stretched(stretch)
            cast.append(Actor(stage, timeline, index, stretched[key]))
    if between and cast:
        reaches, tolerances = np.zeros(len(shapes)), np.full(len(shapes), np.inf)
        for actor in cast:
            reaches[actor.index], tolerances[actor.index] = actor.shape.hull.reach, actor.shape.tolerance / 2
        timeline.refine(reaches, tolerances)
    return cast
