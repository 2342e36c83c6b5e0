"""Where the edges of one part come nearest to the wall of another, between their ends.

Along an edge the gap to a convex wall is convex. If it falls at one end and rises at the other, the planes of the two
ends meet under its least value. The edge is cut there, and so on until that bound is close.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from .walls import Touches, joined

# In tolerances: the gap under which a crossing is located, and how well.
_LOCATED_UNDER, _LOCATED_TO = 4.0, 0.1
_MOST_ROUNDS = 6


def crossings(
    ends: Touches, planes: Callable[[Floats], tuple[Floats, Floats]], within: float, tolerance: float
) -> Touches:
    """The arrays of `ends` have a first axis for the two ends of each edge. Gaps from `within` on are left out."""
    points, normals, gaps = ends.points, ends.normals, ends.gaps
    close, grain, found = _LOCATED_UNDER * tolerance, _LOCATED_TO * tolerance, []
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        chords = points[1] - points[0]
        # What the plane of each end gains on the way to the other.
        gains = np.einsum("eij,ij->ei", normals, chords) * [[1], [-1]]
        misses = gaps[::-1] - gaps - gains
        is_dip = (gains < 0).all(axis=0)
        # Where the wall is not convex, the far end may see another face of it than the one that the edge dives at.
        is_hidden = ((gains < 0) & (gaps + gains < close) & (misses > grain) & (misses[::-1] < -grain)).any(axis=0)
        bends = np.where(is_dip, -gains.sum(axis=0), 1.0)
        shares = np.where(is_hidden, 0.5, np.clip(misses[1] / bends, 0, 1))
        least = np.maximum(gaps[0] + gains[0] * shares, gaps[1] + gains[1] * (1 - shares))
        middles = points[0] + chords * shares[:, None]
        is_open = (is_hidden | (is_dip & (least < close) & (gaps.min(axis=0) - least > grain))) & (rounds_left > 0)

        done = np.flatnonzero(is_dip & ~is_hidden & ~is_open & (least < within))
        square = -(normals[:, done] * gains[::-1, done, None]).sum(axis=0) / bends[done, None]
        found.append(Touches(middles[done], square, least[done]))
        if not is_open.any():
            break
        own_gaps, own_normals = (values[:, 0] for values in planes(middles[is_open]))
        is_near = own_gaps < within
        found.append(Touches(middles[is_open][is_near], own_normals[is_near], own_gaps[is_near]))
        points = _halved(points[:, is_open], middles[is_open])
        normals = _halved(normals[:, is_open], own_normals)
        gaps = _halved(gaps[:, is_open], own_gaps)
    return joined(found)


def _halved(ends: Floats, middles: Floats) -> Floats:
    return np.stack([np.concatenate([ends[0], middles]), np.concatenate([middles, ends[1]])])
