"""The motion of a scene between its frames.

Between two knots each node is taken to slide and turn evenly against its parent, as a rigged gear does. That
is tested at a time in between, at an irrational share of the way so that no whole number of turns or teeth
can hide. Where the scene is elsewhere the interval is split, and its halves are tested in turn. So is one in which a
part comes or goes.
"""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..progress import Progress
from ..transforms import inverse, rotation, rotation_vector
from .scene import Scene

_PROBE = (3 - 5**0.5) / 2
_SHORTEST = 2.0**-14  # frames; what still differs over so short a time is a jump
_KNOTS_PER_FRAME = 64
_MOST_MATRICES = 1 << 21
_INTERVALS_AT_ONCE = 256
# What single precision makes of a world matrix, as a share of the coordinates.
NOISE = 5e-7


def single(times: Floats) -> Floats:
    """Return the nearest times that Blender can be set to."""
    return times.astype(np.float32).astype(np.float64)


def first_knots(frames: Floats, key_times: Collection[float], between: bool) -> Floats:
    """Return the frames and, for a search `between` them, the keys that lie there."""
    keys = [time for time in key_times if between and frames[0] < time < frames[-1]]
    return np.unique(single(np.append(frames, keys)))


def with_probes(knots: Floats) -> Floats:
    """Return the knots, and the time in each interval at which its motion is tested."""
    return np.union1d(knots, single(knots[:-1] + _PROBE * np.diff(knots)))


@dataclass(frozen=True, eq=False)
class Followed:
    """For each part: how far it reaches from its origin, how near its model must be, and until what time."""

    reaches: Floats
    tolerances: Floats
    until: Floats


class Timeline:
    """Rigid poses of all nodes at any time. `stretches` holds the rest of each matrix, scale and shear.

    `present` (knots, parts) says which parts are there at each of the `times`.
    `model_error` is how far, at most, a part was found from its modelled place where the knots ran out.
    """

    def __init__(self, scene: Scene, times: Floats, between: bool) -> None:
        self._scene = scene
        self._first_times = np.unique(single(times))
        self.times = with_probes(self._first_times) if between else self._first_times
        matrices = scene.matrices(self.times)
        self.present = scene.present(self.times)
        self.stretches, self._unstretch = _stretches(matrices[0])
        linear = matrices[..., :3, :3] @ self._unstretch
        strain = abs(linear.swapaxes(-1, -2) @ linear - np.eye(3)).max(axis=(0, 2, 3))
        self.rigid: Bools = (strain < 1e-5) & (np.linalg.det(linear).min(axis=0) > 0)
        self.parents = [parent if parent is not None and self.rigid[parent] else None for parent in scene.parents]
        self._world = self._poses(matrices)
        self.jumps: Floats = np.empty(0)
        self.model_error = 0.0
        self._steps: dict[int, tuple[Floats, Floats, Floats]] = {}

    def _poses(self, matrices: Floats) -> Floats:
        linear = matrices[..., :3, :3] @ self._unstretch
        matrices[..., :3, :3] = linear @ (1.5 * np.eye(3) - 0.5 * linear.swapaxes(-1, -2) @ linear)
        matrices[:, ~self.rigid] = np.eye(4)
        return matrices

    def refine(self, parts: Followed, detours: Callable[[Floats], Floats], progress: Progress) -> None:
        """Add knots until each part is within its tolerance of its modelled place.

        `detours` takes the start, probe and end (3, n) of intervals, and gives that excess for the parts that deform.
        """
        starts, ends = self._first_times[:-1], self._first_times[1:]
        most = max(min(_KNOTS_PER_FRAME * len(starts) + 4096, _MOST_MATRICES // len(self.parents)), len(self.times))
        self._steps, self.model_error = {}, 0.0
        while len(starts):
            probes = single(starts + _PROBE * (ends - starts))
            # Any round may be followed by one of twice its size.
            with progress.part(0.25):
                self._add_knots(np.setdiff1d(probes, self.times), progress)
            knots = self.times.searchsorted([starts, probes, ends])
            blocks = np.array_split(knots, -(-len(starts) // _INTERVALS_AT_ONCE), axis=1)
            excess = np.concatenate([self._excess(block, parts) for block in blocks])
            excess = np.maximum(excess, detours(self.times[knots]))
            wrong, short = (excess > 0, ends - starts < np.maximum(_SHORTEST, 4 * np.spacing(np.float32(abs(ends)))))
            self.jumps = np.concatenate([self.jumps, starts[wrong & short], probes[wrong & short]])
            wrong &= ~short
            if len(self.times) + 2 * wrong.sum() > most:
                self.model_error = float(excess[wrong].max(initial=0.0))
                break
            starts, ends = np.append(starts[wrong], probes[wrong]), np.append(probes[wrong], ends[wrong])

    def _add_knots(self, times: Floats, progress: Progress) -> None:
        if not len(times):
            return
        poses, present = [self._world], [self.present]
        for start in range(0, len(times), _INTERVALS_AT_ONCE):
            some = times[start : start + _INTERVALS_AT_ONCE]
            poses.append(self._poses(self._scene.matrices(some)))
            present.append(self._scene.present(some))
            progress(start / len(times))
        order = np.argsort(times := np.append(self.times, times))
        self.times, self._world, self.present = (
            times[order],
            np.concatenate(poses)[order],
            np.concatenate(present)[order],
        )

    def _excess(self, knots: Ints, parts: Followed) -> Floats:
        """Return how far beyond its tolerance any part is, at each middle knot, from the model of the outer two."""
        start, middle, end = self.times[knots]
        reaches = parts.reaches
        share = ((middle - start) / (end - start))[:, None]
        before, actual, after = self._world[knots]
        before, after = self._locals(before), self._locals(after)
        model = _advanced(before, *_step(before, after), share)
        for node in sorted(range(len(self.parents)), key=lambda node: len(self.chain(node))):
            if (parent := self.parents[node]) is not None:
                model[:, node] = model[:, parent] @ model[:, node]
        miss = (model - actual)[:, : len(reaches), :3]
        error = np.linalg.norm(miss[..., 3], axis=-1) + np.sqrt((miss[..., :3] ** 2).sum(axis=(-1, -2)) / 2) * reaches
        noise = 4 * NOISE * (reaches + abs(actual[:, : len(reaches), :3, 3]).max(axis=-1))
        excess = np.where(start[:, None] < parts.until, error - np.maximum(parts.tolerances, noise), 0.0)
        present = self.present[knots]
        return np.where(present.all(axis=0), excess, reaches * present.any(axis=0)).max(axis=1)

    def spells(self, parts: Sequence[int]) -> list["Timeline"]:
        """Return each unbroken stretch of the timeline in which all these parts are there."""
        together = self.present[:, list(parts)].all(axis=1)
        if together.all():
            return [self]
        changes = np.flatnonzero(np.diff(together, prepend=False, append=False))
        return [self._during(slice(start, stop)) for start, stop in changes.reshape(-1, 2).tolist()]

    def _during(self, knots: slice) -> "Timeline":
        spell = copy(self)
        spell.times = self.times[knots]
        spell.present = self.present[knots]
        spell._world = self._world[knots]
        spell._steps = {}
        return spell

    def _locals(self, world: Floats) -> Floats:
        children = {node: parent for node, parent in enumerate(self.parents) if parent is not None}
        local = world.copy()
        local[:, list(children)] = inverse(world[:, list(children.values())]) @ world[:, list(children)]
        return local

    def chain(self, node: int | None) -> list[int]:
        """Return a node and its ancestors."""
        return [] if node is None else [node, *self.chain(self.parents[node])]

    def steps(self, node: int) -> tuple[Floats, Floats, Floats]:
        """Return a node's pose in its parent at each knot, and its turn and slide to the next."""
        if node not in self._steps:
            parent, local = self.parents[node], self._world[:, node]
            local = local if parent is None else inverse(self._world[:, parent]) @ local
            self._steps[node] = local, *_step(local, np.concatenate([local[1:], local[-1:]]))
        return self._steps[node]

    def moves(self, node: int) -> bool:
        """Say whether a node moves against its parent by more than rounding."""
        local = self.steps(node)[0]
        change, farthest = abs(local - local[0]), abs(self.knot_poses(node)[:, :3, 3]).max()
        return bool(change[:, :3, :3].max() > 2 * NOISE or change[:, :3, 3].max() > 2 * NOISE * farthest)

    def knot_poses(self, node: int) -> Floats:
        return self._world[:, node]

    def true_poses(self, times: Floats) -> Floats:
        """Ask the scene itself for all poses (T, nodes, 4, 4)."""
        return self._poses(self._scene.matrices(times))

    def locate(self, times: Floats) -> tuple[Ints, Floats]:
        """Return the knot at or before each time, and the length of time from it to the next."""
        knots = np.maximum(self.times.searchsorted(times, "right") - 1, 0)
        return knots, np.append(np.diff(self.times), 1.0)[knots]

    def poses(self, chain: Sequence[int], times: Floats) -> Floats:
        """Return the modelled poses of a chain's first node, in the frame that its last one hangs from."""
        knots, lengths = self.locate(times)
        shares, result = (times - self.times[knots]) / lengths, None
        for node in chain:
            local, turn, slide = (array[knots] for array in self.steps(node))
            local = _advanced(local, turn, slide, shares) if shares.any() and (turn.any() or slide.any()) else local
            result = local if result is None else local @ result
        return np.broadcast_to(np.eye(4), (len(times), 4, 4)) if result is None else result


def _stretches(matrices: Floats) -> tuple[Floats, Floats]:
    """Return S and its inverse, where each matrix is a rotation times S. A mirror goes into S."""
    left, values, right = np.linalg.svd(matrices[:, :3, :3])
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[:, None]
    stretches = (left @ right).swapaxes(-1, -2) @ matrices[:, :3, :3]
    flat = values[:, 2] <= 1e-9 * values[:, 0]
    return stretches, np.linalg.inv(np.where(flat[:, None, None], np.eye(3), stretches))


def _step(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    return rotation_vector(start[..., :3, :3].swapaxes(-1, -2) @ end[..., :3, :3]), end[..., :3, 3] - start[..., :3, 3]


def _advanced(start: Floats, turn: Floats, slide: Floats, share: Floats) -> Floats:
    result = start.copy()
    result[..., :3, :3] = start[..., :3, :3] @ rotation(turn * share[..., None])
    result[..., :3, 3] += slide * share[..., None]
    return result
