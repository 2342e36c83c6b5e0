"""The volume that two solids share, without a Boolean.

Seen along an axis, a point is in a solid if the triangles above it, counted +1 where they face up and −1 where they
face down, add up to 1. Multiplying the two counts and integrating gives V = −½ Σ ± ∬ |z₁ − z₂|, over all pairs of
triangles whose shadows overlap. That is continuous in every coordinate, so faces that coincide need no care.
"""

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints, arange
from .batches import cross, dot, length, pick, slices
from .connectivity import NEXT
from .pieces import Pieces

_PAIRS_AT_ONCE = 1 << 16
_DEEPEST = 24
# Triangles whose normal rises by less than this cast no shadow.
_UPRIGHT = 1e-6


def enclosed(corners: Floats) -> float:
    """Return the volume within triangles (3, 3, n) that are wound outward."""
    rays = corners - corners[:, :1, :1]
    return float(dot(rays[:, 0], cross(rays[:, 1], rays[:, 2])).sum()) / 6


def shared_volume(first: Floats, second: Floats) -> float:
    """Return the volume within both of two sets of triangles (3, 3, n), each closed and wound outward."""
    boxes = [(each.min(axis=1), each.max(axis=1)) for each in (first, second)]
    low = np.maximum(*(lows.min(axis=1) for lows, _ in boxes))
    high = np.minimum(*(highs.max(axis=1) for _, highs in boxes))
    if (low >= high).any():
        return 0.0
    shadows = []
    for corners, (lows, highs) in zip((first, second), boxes, strict=True):
        within = (highs > low[:, None]) & (lows < high[:, None])
        near = np.flatnonzero(within.sum(axis=0) >= 2)
        own, within = pick(corners, near), pick(within, near)
        normals = cross(own[:, 1] - own[:, 0], own[:, 2] - own[:, 0])
        shadows.append((own, within[NEXT] & within[[2, 0, 1]] & (abs(normals) > _UPRIGHT * length(normals))))
    up = int((shadows[0][1].sum(axis=1) * shadows[1][1].sum(axis=1, dtype=np.float64)).argmin())
    axes = np.roll(arange(3), 2 - up)
    one, other = ((own.compress(cast[up], axis=2) - low[:, None, None])[axes] for own, cast in shadows)
    spans, other_spans = (np.stack([each[:2].min(axis=1), each[:2].max(axis=1)]) for each in (one, other))
    cell = np.array([[-np.inf] * 2, [np.inf] * 2])
    pairs = np.hstack(list(_meeting_boxes(spans, other_spans, arange(one.shape[2]), arange(other.shape[2]), cell, 0)))
    parts = (pairs[:, part] for part in slices(pairs.shape[1], _PAIRS_AT_ONCE // 8))
    return max(-sum(_between(pick(one, own), pick(other, others)) for own, others in parts) / 2, 0.0)


def _meeting_boxes(first: Floats, second: Floats, one: Ints, other: Ints, cell: Floats, depth: int) -> Iterator[Ints]:
    """Yield the pairs (2, n) of boxes (2, 2, n) whose common box starts in `cell`. A crowded cell is halved."""
    own, others = pick(first, one), pick(second, other)
    if len(one) * len(other) > _PAIRS_AT_ONCE and depth < _DEEPEST:
        halves = []
        for axis in (0, 1):
            middle = np.median(np.clip(np.append(own[:, axis], others[:, axis]), *cell[:, axis]))
            sides = [
                [each[0, axis] < middle for each in (own, others)],
                [each[1, axis] > middle for each in (own, others)],
            ]
            halves.append((sum(int(a.sum()) * int(b.sum()) for a, b in sides), axis, middle, sides))
        work, axis, middle, sides = min(halves, key=lambda each: each[0])
        if work < len(one) * len(other):
            for end, (a, b) in zip((1, 0), sides, strict=True):
                half = cell.copy()
                half[end, axis] = middle
                yield from _meeting_boxes(first, second, one[a], other[b], half, depth + 1)
            return
    yield np.zeros((2, 0), np.int64)
    for part in slices(len(one), max(_PAIRS_AT_ONCE // max(len(other), 1), 1)):
        block = own[..., part, None]
        a, b = np.nonzero(((block[0] < others[1, :, None]) & (others[0, :, None] < block[1])).all(axis=0))
        start = np.maximum(pick(own[0], part.start + a), pick(others[0], b))
        here = ((start >= cell[0, :, None]) & (start < cell[1, :, None])).all(axis=0)
        yield np.stack([one[part.start + a[here]], other[b[here]]])


def _between(one: Floats, other: Floats) -> float:
    """Return Σ ± ∬ |z₁ − z₂| for pairs of triangles."""
    sides = other[:, NEXT] - other
    normals = cross(sides[:, 0], sides[:, 1])
    senses = np.sign(normals[2])
    outward = np.stack([sides[1], -sides[0], np.zeros_like(sides[0])]) * senses
    levels = dot(outward, other)
    kept = np.flatnonzero(((np.einsum("ikn,ijn->kjn", outward, one) < levels[:, None]).any(axis=1)).all(axis=0))
    corners = pick(one, kept)
    corners[2] = dot(corners - pick(other[:, :1], kept), pick(normals, kept)[:, None]) / normals[2, kept]
    pieces = Pieces.of_triangles(corners, kept, kept)
    for side in range(3):
        if len(pieces):
            pair, count = pieces.pose, len(pieces)
            pieces = pieces.cut(pick(outward[:, side], pair), levels[side, pair], pair, pair)
            pieces = pieces.subset(np.flatnonzero(pieces.counts[:count]))
    if not len(pieces):
        return 0.0
    pair = pieces.pose
    pieces = pieces.cut(np.repeat(np.eye(3)[:, 2:], len(pair), axis=1), np.zeros(len(pair)), pair, pair)
    pieces = pieces.subset(np.flatnonzero(pieces.counts))
    fans, signs = pieces.triangles(), np.repeat(senses[pieces.pose], pieces.counts - 2)
    (ux, uy, _), (vx, vy, _) = fans[:, 1] - fans[:, 0], fans[:, 2] - fans[:, 0]
    return float((signs * (ux * vy - uy * vx) * abs(fans[2].sum(axis=0))).sum()) / 6
