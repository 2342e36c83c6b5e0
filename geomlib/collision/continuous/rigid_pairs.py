"""Two rigid parts through time. Any number of their moments or movements is measured at once."""

from collections.abc import Hashable, Sequence
from functools import cached_property, partial
from hashlib import blake2b

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...cache import cached_attribute
from ...progress import Progress
from ...transforms import apply, inverse
from ..bounding_volumes import meeting_corners
from ..meshes.batches import ODD_OFFSET
from ..narrow_phase import is_quick, measure, shared_structure, tolerance_of
from ..objects import CollisionObject
from ..structure import Aligned, aligned
from ..timeline import NOISE, Timeline
from .measuring import Measuring
from .pairs import ObjectPair
from .spinning import Mount, Spinning, gap_while_turning, mount_of, spinning_apart, spinning_together

_TIMES_AT_ONCE = 4096
# A movement is followed in this many straight steps, and turns by no more than so many radians.
_STEPS, _MOST_TURN = np.linspace(0, 1, 5), 0.3


class RigidPair(ObjectPair):
    """Two parts that keep their shapes, so that any number of moments can be measured at once."""

    @cached_property
    def _chains(self) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
        """The nodes that move only the first, only the second, and both."""
        one, other = (self.timeline.chain(item.index) for item in (self.first, self.second))
        return ([n for n in one if n not in other], [n for n in other if n not in one], [n for n in one if n in other])

    @cached_property
    def knot_poses(self) -> Floats:
        return inverse(self.timeline.knot_poses(self.first.index)) @ self.timeline.knot_poses(self.second.index)

    @cached_property
    def slack(self) -> float:
        """What two poses may differ by and count as one."""
        tolerance = self.own_tolerance
        return max(tolerance / 8, min(2 * NOISE * max(self.first.farthest, self.second.farthest), tolerance))

    @cached_attribute
    def moves(self) -> bool:
        change = abs(self.knot_poses - self.knot_poses[0])[:, :3]
        return change[..., 3].max() + change[..., :3].max() * self.second.shape.volume.reach > self.slack

    @cached_attribute
    def twin_key(self) -> Hashable:
        poses = self.knot_poses[: None if self.moves else 1, :3] * [*[self.second.shape.volume.reach] * 3, 1]
        steps = np.floor(poses / self.slack + ODD_OFFSET).astype(np.int64)
        span = tuple(self.timeline.times[[0, -1]].tolist()) if self.moves else ()
        return self.first.shape, self.second.shape, span, blake2b(steps.tobytes(), digest_size=16).digest()

    def release(self) -> None:
        for name in ("_plain", "_measuring", "_rates"):
            vars(self).pop(name, None)

    @cached_property
    def _sides(self) -> tuple[Aligned, Aligned]:
        """The shapes as they are measured. Structure is worth finding in parts that move and are not coaxial."""
        shapes = self.first.shape, self.second.shape
        if self.relieved or not self.moves or self._plain.swept:
            one, other = (Aligned(shape.relieved if self.relieved else shape) for shape in shapes)
            return one, other
        return aligned(*shapes, self.knot_poses, self.exact)

    @cached_property
    def _plain(self) -> Measuring:
        return Measuring(self.first.shape, self.second.shape, self.knot_poses, self.slack, self.progress)

    @cached_property
    def _measuring(self) -> Measuring:
        one, other = self._sides
        if one.shape is self.first.shape and other.shape is self.second.shape:
            return self._plain
        poses = inverse(one.frame) @ self.knot_poses @ other.frame
        slack = max(self.slack, tolerance_of(one.shape, other.shape) / 8)
        return Measuring(one.shape, other.shape, poses, slack, self.progress)

    @cached_attribute
    def tolerance(self) -> float:
        return tolerance_of(*(side.shape for side in self._sides))

    def _relative(self, times: Floats) -> tuple[Floats, Floats]:
        """Return the first's poses under the nodes that both hang from, and the second's in the first's frame."""
        own, other = (
            self.timeline.poses(chain, times) @ side.frame
            for chain, side in zip(self._chains, self._sides, strict=False)
        )
        return own, inverse(own) @ other

    def is_quick(self, clearance: float) -> bool:
        measuring = self._measuring
        return not measuring.used_triangles and is_quick(measuring.first, measuring.second, measuring.poses, clearance)

    @property
    def sections(self) -> int:
        section = self._sides[0].shape.section
        return 6 if section and section.lean else 1

    @property
    def is_running(self) -> bool:
        return bool(self._measuring.running)

    def budget(self, least: float) -> int:
        """Depth between plain meshes is costly, and once parts are known to collide it only sharpens a figure."""
        if least < -self.tolerance and not self.is_quick(least):
            return super().budget(least)
        return 100 * len(self.timeline.times) + 20_000

    def _in_step(self, times: Floats) -> Bools:
        if not (running := self._measuring.running):
            return np.zeros(len(times), bool)
        knots = self.timeline.times[running.start :][: len(running.phases)]
        return (times >= knots[0]) & (times <= knots[-1])

    def clearances(self, times: Floats, limit: float | Floats) -> tuple[Floats, Floats]:
        limits = np.broadcast_to(limit, len(times))
        if not self.moves:
            value, place = measure(self._sides[0].shape, self._sides[1].shape, self.knot_poses[:1], limits.max())
            return self.throughout(times, value[0], place[0])
        values, places = np.empty(len(times)), np.empty((len(times), 3))
        for start in range(0, len(times), _TIMES_AT_ONCE):
            part = slice(start, start + _TIMES_AT_ONCE)
            own, relative = self._relative(times[part])
            with self.progress.part(len(relative) / (len(times) - start)):
                in_step = partial(self._in_step, times[part])
                values[part], place = self._measuring.clearances(relative, limits[part], in_step)
            places[part] = apply(self.timeline.poses(self._chains[2], times[part]) @ own, place)
        return values, places

    def throughout(self, times: Floats, value: float, place: Floats) -> tuple[Floats, Floats]:
        """Return `clearances` at knots, for parts at rest with this clearance and place in the first's frame."""
        poses = self.timeline.knot_poses(self.first.index)[self.timeline.locate(times)[0]]
        return np.full(len(times), value), apply(poses, place)

    def confirmed(self, time: float) -> tuple[float, Floats]:
        times, (one, two) = np.array([time]), self._sides
        own, other = self.timeline.true_poses(times)[0, [self.first.index, self.second.index]] @ [one.frame, two.frame]
        poses, limits = (inverse(own) @ other)[None], np.array([np.inf])
        modelled = abs(poses - self._relative(times)[1])[0, :3] @ [*[two.shape.volume.reach] * 3, 1]
        in_step = self._in_step(times) & (modelled.max() < self.tolerance)
        values, places = self._measuring.clearances(poses, limits, lambda: in_step)
        return float(values[0]), apply(own, places[0])

    @cached_property
    def _rates(self) -> tuple[Floats, Floats, float]:
        """From each knot to the next, all turning and all sliding between the two parts; and their longest lever."""
        steps = [self.timeline.steps(node) for chain in self._chains[:2] for node in chain]
        turns, slides = (np.sum([np.linalg.norm(step[which], axis=1) for step in steps], axis=0) for which in (1, 2))
        arms = sum(
            np.linalg.norm(self.timeline.steps(node)[0][:, :3, 3], axis=1).max()
            for chain in self._chains[:2]
            for node in chain[:-1]
        )
        tops = [
            self.timeline.steps(chain[-1])[0][:, :3, 3] if chain else np.zeros((1, 3)) for chain in self._chains[:2]
        ]
        nearest = min(item.shape.volume.reach for item in (self.first, self.second))
        return turns, slides, float(arms + np.linalg.norm(tops[0] - tops[1], axis=1).max() + nearest)

    def _shares(self, starts: Floats, ends: Floats) -> tuple[Ints, Floats]:
        knots, lengths = self.timeline.locate(starts)
        return knots, (ends - starts) / lengths

    def _paths(self, starts: Floats, ends: Floats, steps: Floats, margin: float | Floats) -> tuple[Floats, Floats]:
        """Return the poses (n, steps, 4, 4), and the paths (n, steps, 8, 3) of a box round all that meets at first."""
        times = starts[:, None] + (ends - starts)[:, None] * steps
        poses = self._relative(times.ravel())[1].reshape(*times.shape, 4, 4)
        corners = meeting_corners(self._sides[0].shape.volume, self._sides[1].shape.volume, poses[:, 0], margin)
        moves = poses @ inverse(poses[:, :1])
        return poses, corners[:, None] @ moves[..., :3, :3].swapaxes(2, 3) + moves[..., None, :3, 3]

    def travel(self, starts: Floats, ends: Floats, margin: float) -> tuple[Floats, Floats]:
        paths = self._paths(starts, ends, _STEPS[[0, -1]], margin)[1]
        (knots, share), (turns, slides, lever) = self._shares(starts, ends), self._rates
        # The turning bends each path, and carries other points into the place where the parts meet.
        second_order = turns[knots] * share * (turns[knots] * (lever + margin) + 2 * slides[knots]) * share
        return _longest(paths[:, 1] - paths[:, 0]) + second_order, second_order / 8

    def _bends(self, starts: Floats, ends: Floats, margin: float | Floats) -> tuple[Floats, Floats]:
        """Return the poses of each movement's steps, and how far a path can stray from its chord."""
        poses, paths = self._paths(starts, ends, _STEPS, margin)
        return poses, 1.25 * (len(_STEPS) - 1) ** 2 / 8 * _longest(np.diff(paths, 2, axis=1)).max(axis=1)

    def movements(self, starts: Floats, ends: Floats, travel: Floats, level: float) -> Floats:
        (knots, share), measuring = self._shares(starts, ends), self._measuring
        counts = np.sqrt(self._bends(starts, ends, max(level, 0.0))[1] / (1.5 * self.tolerance))
        counts = np.maximum(counts, self._rates[0][knots] * share / _MOST_TURN)
        if running := measuring.running:
            passed = np.append(abs(np.diff(running.phases)), 0)
            counts = np.maximum(counts, 2 * share * passed.take(knots - running.start, mode="clip"))
        if stride := self.stride(level):
            counts = np.maximum(counts, travel / stride)
        return np.maximum(np.ceil(counts), 1)

    def stride(self, clearance: float) -> float:
        one, other = (side.shape for side in self._sides)
        structure = shared_structure(one, other)
        return structure.stride(one, other) if structure and self.is_quick(clearance) else 0.0

    def times_of_impact(self, starts: Floats, ends: Floats, level: float) -> Floats:
        margin = max(level, 0.0) + self.tolerance
        travel = self.travel(starts, ends, margin)[0]
        poses, bends = self._bends(starts, ends, margin + travel)
        shares = self._measuring.times_of_impact(
            poses, bends, level, travel, self._in_step(starts) & self._in_step(ends)
        )
        return starts + shares * (ends - starts)

    def spans(self, clearance: float) -> Floats:
        running = self._measuring.running
        if not running or abs(clearance) >= running.room:
            return super().spans(clearance)
        phases = running.phases
        times = self.timeline.times[running.start :][: len(phases)]
        covered = np.maximum.accumulate(phases) - np.minimum.accumulate(phases)
        if (knot := int(covered.searchsorted(1.0))) == len(times):
            return super().spans(clearance)
        unneeded = (covered[knot] - 1) / abs(phases[knot] - phases[knot - 1])
        # Within a jump the model does not say where the parts are.
        if times[knot - 1] in self.timeline.jumps:
            unneeded = 0.0
        end = times[knot] - 0.9 * unneeded * (times[knot] - times[knot - 1])
        return np.array([self.timeline.times[[0, running.since]], [times[0], end]])

    def passes_a_pitch(self, clearance: float) -> bool:
        running = self._measuring.running
        if not (running and all(side.pitch for side in running.sides)):
            return False
        return abs(clearance) + self.tolerance < running.room and float(np.ptp(running.phases)) >= 1

    def lower_bound(self, wanted: float) -> float:
        measuring, bound = self._measuring, -np.inf
        if measuring.swept:
            bound = measuring.swept.lower_bound(wanted)
        elif not (self.is_quick(wanted) or self.is_running):
            if measuring.layered:
                bound = min(measuring.layered.least_gap, wanted)
            elif self._mounts:
                bound = gap_while_turning(*self._mounts, wanted)
        # Boxes that overlap by more than a touch say nothing about depth.
        return bound if bound >= -self.tolerance else -np.inf

    def sweeps_quickly(self, clearance: float) -> bool:
        return bool(self.stride(clearance) if self.is_quick(clearance) else self._measuring.layered)

    def spinning(self) -> Spinning | None:
        if self.relieved or not self.moves or all(side.shape.section for side in self._sides):
            return None
        if not (swept := self._plain.swept):
            return spinning_apart(self._mounts, self._chains[2]) if self._mounts else None
        # What they sweep is quicker, unless it overlaps.
        if swept.turning and swept.lower_bound(0.0) < -self.own_tolerance:
            return spinning_together(swept, [self.timeline.chain(item.index) for item in (self.first, self.second)])
        return None

    @cached_property
    def _mounts(self) -> tuple[Mount, Mount] | None:
        """The two parts under the nodes that both hang from, if neither does more there than turn about one axis."""
        own, other = (
            mount_of(item.shape, self.timeline.poses(chain, self.timeline.times), self.slack)
            for item, chain in zip((self.first, self.second), self._chains, strict=False)
        )
        return own and other and (own, other)


def pair_of(timeline: Timeline, first: CollisionObject, second: CollisionObject, progress: Progress) -> ObjectPair:
    kind = RigidPair if first.rigid and second.rigid else ObjectPair
    return kind(timeline, first.during(timeline), second.during(timeline), progress)


def _longest(vectors: Floats) -> Floats:
    return np.sqrt((vectors**2).sum(axis=-1).max(axis=-1))
