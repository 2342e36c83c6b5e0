"""Polylines in the plane. A closed one ends on its first point."""

from collections.abc import Iterable

import numpy as np

from ...arrays import Complexes, Floats


def nearest_on(start: Complexes | complex, end: Complexes | complex, points: Complexes) -> Complexes:
    """Return the point of a segment that is nearest to each point."""
    along = np.asarray(end - start, complex)
    shares = ((points - start) * along.conj()).real / np.maximum(abs(along) ** 2, 1e-300)
    return np.asarray(start + shares.clip(0, 1) * along, complex)


def thinned(points: Complexes, tolerance: float) -> Complexes:
    """Return as few of the points as keep the line within the tolerance, by splitting at the farthest."""
    kept = np.zeros(len(points), bool)
    kept[[0, -1]] = True
    while not kept.all():
        marks, spans = np.flatnonzero(kept), np.cumsum(kept[:-1], dtype=np.int64) - 1
        errors = abs(points[:-1] - nearest_on(points[marks[spans]], points[marks[spans + 1]], points[:-1]))
        worst = np.maximum.reduceat(errors, marks[:-1])[spans]
        # Among points almost as far as the farthest, the middle one keeps the splitting of a long row balanced.
        far = np.flatnonzero((errors > tolerance) & (errors >= (1 - 1e-9) * worst))
        if not len(far):
            break
        _, firsts, counts = np.unique(spans[far], return_index=True, return_counts=True)
        kept[far[firsts + counts // 2]] = True
    return points[kept]


def crossings(loops: Iterable[Complexes], x: float) -> Floats:
    """Return the heights, in order, at which closed loops cross the vertical at `x`."""
    heights = []
    for loop in loops:
        at = np.flatnonzero((loop.real[:-1] > x) != (loop.real[1:] > x))
        start, along = loop[at], loop[at + 1] - loop[at]
        heights.append(start.imag + (x - start.real) / along.real * along.imag)
    return np.sort(np.concatenate(heights))


def inside(loops: Iterable[Complexes], point: complex) -> bool:
    return bool((crossings(loops, point.real) > point.imag).sum() % 2)


def corners(loop: Complexes, least_turn: float) -> Complexes:
    sides = np.diff(loop)
    return loop[:-1][abs(np.angle(sides * np.roll(sides, 1).conj())) > least_turn]


def clipped(line: Complexes, low: complex, high: complex) -> list[Complexes]:
    """Return the runs of a line that lie in a box."""
    start, along = line[:-1], np.diff(line)
    enter, leave = np.zeros(len(start)), np.ones(len(start))
    for part in (np.real, np.imag):
        step = np.where(abs(part(along)) < 1e-30, 1e-30, part(along))
        one, other = part(low - start) / step, part(high - start) / step
        enter, leave = np.maximum(enter, np.minimum(one, other)), np.minimum(leave, np.maximum(one, other))
    within = np.flatnonzero(enter < leave)
    breaks = np.flatnonzero((np.diff(within) > 1) | (leave[within[:-1]] < 1)) + 1
    return [
        np.append(start[run[0]] + enter[run[0]] * along[run[0]], start[run] + leave[run] * along[run])
        for run in np.split(within, breaks)
        if len(run)
    ]
