"""Two parts through time: their clearance at any moment, and how far they can move against each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...cache import cached_attribute
from ...transforms import apply, inverse, rotation_vector
from ..bounding_volumes import meeting_corners
from ..narrow_phase import is_quick, measure
from ..objects import CollisionObject
from ..timeline import NOISE, Timeline
from .symmetry import first_in_place, swept_lower_bound, tooth_phases, unscrewed

_TIMES_AT_ONCE = 4096


@dataclass(eq=False)
class ObjectPair:
    """Any two parts. Their meshes are fetched anew for each moment, so they may deform."""

    timeline: Timeline
    first: CollisionObject
    second: CollisionObject

    @property
    def tolerance(self) -> float:
        return self.first.shape.tolerance + self.second.shape.tolerance

    @property
    def moves(self) -> bool:
        return True

    def budget(self, least: float) -> int:
        """Return how many moments the search between frames may look at, once it has found `least`."""
        return (1 if least < -self.tolerance else 4) * len(self.timeline.times) + 200

    def clearances(self, times: Floats, limit: float | Floats) -> tuple[Floats, Floats]:
        """Return the clearance at each time, as `narrow_phase.measure` does, and its place in the world."""
        limits = np.broadcast_to(limit, len(times))
        values, places = np.empty(len(times)), np.empty((len(times), 3))
        for index, time in enumerate(times):
            (one, pose), (other, other_pose) = self.first.at(time), self.second.at(time)
            if not (len(one.triangles) and len(other.triangles)):
                values[index], places[index] = np.inf, 0.0
                continue
            value, place = measure(one, other, (inverse(pose) @ other_pose)[None], limits[index])
            values[index], places[index] = value[0], apply(pose, place[0])
        return values, places

    def confirmed(self, time: float) -> tuple[float, Floats]:
        """Return clearance and place with the poses that the scene itself gives for `time`."""
        values, places = self.clearances(np.array([time]), np.inf)
        return float(values[0]), places[0]

    def travel(self, starts: Floats, ends: Floats, margin: float) -> tuple[Floats, Floats]:
        """Bound, between two times with no knot between, the relative path of points within `margin` of each other.

        Return its length, and how far it can be from straight.
        """
        knots, lengths = self.timeline.locate(starts)
        length = (self.first.step_lengths + self.second.step_lengths)[knots] * (ends - starts) / lengths
        return length, length / 2

    @property
    def one_sided(self) -> bool:
        """Whether the travel may hold from only one of the two times, and nobody knows which."""
        return False

    def span(self) -> float:
        """Return the time by which the two parts have shown all their poses."""
        return float(self.timeline.times[-1])

    def lower_bound(self, wanted: float) -> float:
        """Return a clearance, of `wanted` at most, that is known to hold at all times."""
        return -np.inf


class RigidPair(ObjectPair):
    """Two parts that keep their shapes, so that any number of moments can be measured at once."""

    @cached_property
    def _chains(self) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
        """The nodes that move only the first, only the second, and both."""
        one, other = (self.timeline.chain(item.index) for item in (self.first, self.second))
        return ([n for n in one if n not in other], [n for n in other if n not in one], [n for n in one if n in other])

    @cached_property
    def _knot_poses(self) -> Floats:
        return inverse(self.timeline.knot_poses(self.first.index)) @ self.timeline.knot_poses(self.second.index)

    @cached_property
    def _slack(self) -> float:
        """What two poses may differ by and count as one."""
        far = max(
            abs(self.timeline.knot_poses(item.index)[:, :3, 3]).max() + item.shape.volume.reach
            for item in (self.first, self.second)
        )
        return max(self.tolerance / 8, min(2 * NOISE * far, self.tolerance))

    def _relative(self, times: Floats) -> tuple[Floats, Floats]:
        """Return the first's poses under the nodes that both hang from, and the second's in the first's frame."""
        own, other = (self.timeline.poses(chain, times) for chain in self._chains[:2])
        return own, inverse(own) @ other

    @cached_attribute
    def moves(self) -> bool:
        change = abs(self._knot_poses - self._knot_poses[0])[:, :3]
        return change[..., 3].max() + change[..., :3].max() * self.second.shape.volume.reach > self._slack

    def budget(self, least: float) -> int:
        """Depth between plain meshes is costly, and once parts are known to collide it only sharpens a figure."""
        if least < -self.tolerance and not is_quick(self.first.shape, self.second.shape, self._knot_poses, least):
            return len(self.timeline.times) + 64
        return 100 * len(self.timeline.times) + 20_000

    def clearances(self, times: Floats, limit: float | Floats) -> tuple[Floats, Floats]:
        limits = np.broadcast_to(limit, len(times))
        if not self.moves:
            value, place = measure(self.first.shape, self.second.shape, self._knot_poses[:1], limits.max())
            poses = self.timeline.poses(self.timeline.chain(self.first.index), times)
            return np.repeat(value, len(times)), apply(poses, np.repeat(place, len(times), axis=0))
        values, places = np.empty(len(times)), np.empty((len(times), 3))
        for start in range(0, len(times), _TIMES_AT_ONCE):
            part = slice(start, start + _TIMES_AT_ONCE)
            own, relative = self._relative(times[part])
            values[part], place = measure(self.first.shape, self.second.shape, relative, limits[part])
            places[part] = apply(self.timeline.poses(self._chains[2], times[part]) @ own, place)
        return values, places

    def confirmed(self, time: float) -> tuple[float, Floats]:
        own, other = self.timeline.true_poses(np.array([time]))[0, [self.first.index, self.second.index]]
        values, places = measure(self.first.shape, self.second.shape, (inverse(own) @ other)[None])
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

    @cached_property
    def _running(self) -> tuple[int, Floats] | None:
        """The knot from which two gears run in step to the end, and their phases from there on."""
        for start in dict.fromkeys([0, first_in_place(self._knot_poses, self.second.shape.volume.reach, self._slack)]):
            phases = tooth_phases(self.first.shape, self.second.shape, self._knot_poses[start:], self._slack)
            if phases is not None and len(phases) > 1:
                return start, phases
        return None

    @cached_property
    def _screw(self) -> CollisionObject | None:
        """A worm that runs in step with its mate. Its thread slides past as a rack does, far slower than it turns."""
        screws = (item for item in (self.first, self.second) if item.shape.repeat and item.shape.repeat.advance)
        return next((item for item in screws if self._running), None)

    @property
    def one_sided(self) -> bool:
        """Near an end of a worm, its thread is there to slide along only before a moment, or only after."""
        return self._screw is not None

    def travel(self, starts: Floats, ends: Floats, margin: float) -> tuple[Floats, Floats]:
        before, after = np.split(self._relative(np.concatenate([starts, ends]))[1], 2)
        corners = meeting_corners(self.first.shape.volume, self.second.shape.volume, before, margin)
        slid = starts >= (self.timeline.times[self._running[0]] if self._running else np.inf)
        if self._screw is self.first:
            after[slid] = unscrewed(self.first.shape, before[slid], after[slid])
        elif self._screw is self.second:
            after[slid] = inverse(unscrewed(self.second.shape, inverse(before[slid]), inverse(after[slid])))
        move = after @ inverse(before)
        chords = corners @ move[:, :3, :3].swapaxes(1, 2) + move[:, None, :3, 3] - corners
        knots, lengths = self.timeline.locate(starts)
        turns, slides, lever = self._rates
        share = (ends - starts) / lengths
        # The turning bends each path, and carries other points into the place where the parts meet.
        second_order = turns[knots] * share * (turns[knots] * (lever + margin) + 2 * slides[knots]) * share
        if self._screw:
            # Only the mate's turning is left, and a slide that is no longer than the arc of that at the lever.
            left = np.linalg.norm(rotation_vector(move[:, :3, :3]), axis=1)
            second_order = np.where(slid & (turns[knots] * share < 1), 3 * left**2 * (lever + margin), second_order)
        return np.sqrt((chords**2).sum(axis=2).max(axis=1)) + second_order, second_order / 8

    def span(self) -> float:
        if not self._running:
            return super().span()
        start, phases = self._running
        times = self.timeline.times[start:]
        covered = np.maximum.accumulate(phases) - np.minimum.accumulate(phases)
        knot = int(covered.searchsorted(1.0))
        if knot == len(times):
            return float(times[-1])
        unneeded = (covered[knot] - 1) / abs(phases[knot] - phases[knot - 1])
        return float(times[knot] - 0.9 * unneeded * (times[knot] - times[knot - 1]))

    def lower_bound(self, wanted: float) -> float:
        lower_bound = swept_lower_bound(self.first.shape, self.second.shape, self._knot_poses, self._slack, wanted)
        # Boxes that overlap by more than a touch say nothing about depth.
        return lower_bound if lower_bound >= -self.tolerance else -np.inf
