"""The outline of two overlapping loops of arcs, together."""

from functools import partial
from itertools import pairwise

import numpy as np

from ..arrays import Complexes, Floats
from ..roots import first_rise
from .arcs import Arcs

# Each arc is tried at so many places for where it crosses the other loop.
_TRIALS = 256


def union_of(one: Arcs, other: Arcs) -> Arcs:
    """Both are counter-clockwise, and their outlines cross without running along each other. Holes are filled."""
    pieces = [*_outside(one, other), *_outside(other, one)]
    loops = list[Arcs]()
    while pieces:
        chain = [pieces.pop()]
        while pieces:
            end = chain[-1].points[-1]
            following = min(pieces, key=lambda piece: abs(piece.points[0] - end))
            if abs(chain[0].points[0] - end) <= abs(following.points[0] - end):
                break
            chain.append(pieces.pop(pieces.index(following)))
        loops.append(Arcs.joined(chain, closed=True))
    return max(loops, key=lambda loop: np.ptp(loop.points.real) + np.ptp(loop.points.imag))


def _outside(loop: Arcs, other: Arcs) -> list[Arcs]:
    """Return the stretches of a loop that lie outside another, each within one of its arcs."""
    count = len(loop.sweeps)
    places = np.linspace(0, count, _TRIALS * count + 1)
    is_outside = _distances(other, loop.at(places)) > 0

    def beyond(sign: int, trials: Floats) -> Floats:
        return sign * _distances(other, loop.at(trials))

    cuts = list[float](range(count + 1))
    for step in np.flatnonzero(is_outside[:-1] != is_outside[1:]).tolist():
        crossing = first_rise(partial(beyond, -1 if is_outside[step] else 1), *places[step : step + 2].tolist())
        if abs(crossing - round(crossing)) > 1e-6:
            cuts.append(crossing)
    return [
        Arcs(loop.at(np.array([start, end])), loop.sweeps[[int(start)]] * (end - start))
        for start, end in pairwise(sorted(cuts))
        if beyond(1, np.array([(start + end) / 2]))[0] > 0
    ]


def _distances(loop: Arcs, points: Complexes) -> Floats:
    """They are negative inside."""
    places, feet = loop.nearest(points)
    # At a corner, this is the way between those of its two arcs.
    ahead, behind = (loop.at(np.mod(places + step, len(loop.sweeps))) - feet for step in (1e-4, -1e-4))
    ways = ahead / abs(ahead) - behind / abs(behind)
    return np.copysign(abs(points - feet), -((points - feet) * ways.conj()).imag)
