"""The least clearance of two parts between the frames, by branch and bound over time.

Two points that pass at the distance c along a straight path were √(c² + s²) apart a way s before. So an
interval cannot hide a clearance c if its ends, d0 and d1 apart, give √(d0² − c²) + √(d1² − c²) more than the
parts travel in it. Depth changes no faster than the parts move, which gives d − c in place of each root.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, numbered
from .pairs import ObjectPair

_MOST_PIECES = 8
# A search that is longer than this first tries to rule out the whole motion at once.
_WORTH_A_SWEEP = 64


@dataclass(frozen=True, eq=False)
class Moment:
    time: float
    clearance: float
    point: Floats


@dataclass(frozen=True, eq=False)
class _Intervals:
    """Rows 0 and 1 of `times` and `values` are the two ends. The values may be lower bounds."""

    times: Floats
    values: Floats
    travel: Floats
    bend: Floats

    def pieces(self, level: float, one_sided: bool) -> Floats:
        """Return how many times too long each interval is to rule out a clearance under `level`."""
        straight = np.sqrt(np.maximum(np.maximum(self.values, 0) ** 2 - (level + self.bend) ** 2, 0))
        room = np.maximum(self.values - level, straight if level > 0 else 0)
        return self.travel / np.maximum(room.min(axis=0) if one_sided else room.sum(axis=0), 1e-300)

    def lower_bounds(self, one_sided: bool) -> Floats:
        return self.values.min(axis=0) - self.travel if one_sided else (self.values.sum(axis=0) - self.travel) / 2

    def take(self, chosen: np.ndarray) -> "_Intervals":
        return _Intervals(self.times[:, chosen], self.values[:, chosen], self.travel[chosen], self.bend[chosen])


def search(pair: ObjectPair, frames: Floats, values: Floats, best: Moment, upper_bound: float) -> tuple[Moment, float]:
    """Return the worst moment, and a clearance that the parts provably keep.

    `values` are known at `frames`, and `best` is the least of them. What lies above `upper_bound` is not pursued.
    """
    tolerance, timeline = pair.tolerance, pair.timeline

    def level() -> float:
        """What must be ruled out: anything clearly worse than the best, and any interference."""
        least = min(best.clearance, upper_bound)
        return max(least - 0.7 * tolerance, min(-tolerance, least - tolerance / 8))

    def look(times: Floats, limits: Floats) -> Floats:
        nonlocal best
        found, places = pair.clearances(times, limits)
        exact = np.where(found < limits, found, np.inf)
        if len(times) and exact.min() < best.clearance:
            index = int(exact.argmin())
            best = Moment(float(times[index]), float(found[index]), places[index])
        return found

    end = pair.span()
    knots = np.append(timeline.times[timeline.times < end], end)
    margin = max(level(), 0.0) + tolerance
    travel, bend = pair.travel(knots[:-1], knots[1:], margin)
    travel[np.isin(knots[:-1], timeline.jumps)] = 0.0
    if (
        travel.sum() > _WORTH_A_SWEEP * max(best.clearance, tolerance)
        and pair.lower_bound(level() + tolerance) >= level()
    ):
        return best, level()
    at_knots = values[np.minimum(frames.searchsorted(knots), len(frames) - 1)]
    fresh = ~np.isin(knots, frames)
    beside = np.maximum(np.append(travel, 0), np.append(0, travel))
    at_knots[fresh] = look(knots[fresh], margin + beside[fresh])
    intervals = _Intervals(np.array([knots[:-1], knots[1:]]), np.array([at_knots[:-1], at_knots[1:]]), travel, bend)

    budget, kept = pair.budget(best.clearance), np.inf
    while True:
        budget = min(budget, pair.budget(best.clearance))
        intervals = intervals.take(intervals.pieces(level(), pair.one_sided) > 1)
        if not len(intervals.travel):
            return best, min(level(), kept)
        counts = np.clip(np.ceil(intervals.pieces(level(), pair.one_sided) * 1.1), 2, _MOST_PIECES).astype(np.int64)
        if counts.sum() > budget // 2:
            # Work is running out. It goes to the intervals that may hold the least, and the rest is owned up to.
            lower_bounds = intervals.lower_bounds(pair.one_sided)
            order = np.argsort(lower_bounds)
            affordable = budget // 2 if budget > 16 else 0
            kept = min(kept, lower_bounds[order[affordable:]].min(initial=np.inf))
            intervals = intervals.take(order[:affordable])
            counts = np.full(len(intervals.travel), 2, np.int64)
        budget -= int((counts - 1).sum())
        owner, number = numbered(counts)
        start, length = intervals.times[0, owner], np.diff(intervals.times, axis=0)[0, owner] / counts[owner]
        times = np.array([start + number * length, start + (number + 1) * length])
        travel, bend = intervals.travel[owner] / counts[owner], intervals.bend[owner] / counts[owner]
        if (curved := bend > tolerance / 64).any():
            travel[curved], bend[curved] = pair.travel(times[0, curved], times[1, curved], margin)
        ends, inner = intervals.values[:, owner], np.flatnonzero(number)
        ends[0, inner] = ends[1, inner - 1] = look(times[0, inner], margin + travel[inner])
        intervals = _Intervals(times, ends, travel, bend)
