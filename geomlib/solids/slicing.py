"""The loops in which a closed mesh meets a plane or another surface."""

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints


def level_loops(vertices: Floats, triangles: Ints, levels: Floats) -> list[Floats]:
    """Return the loops of points on which a value, given at each vertex, is zero. Each ends where it starts.

    A vertex at zero counts as below.
    """
    above = levels[triangles] > 0
    crossed = np.flatnonzero((above[:, 0] != above[:, 1]) | (above[:, 0] != above[:, 2]))
    here, above = triangles[crossed], above[crossed]
    after, next_above = np.roll(here, -1, axis=1), np.roll(above, -1, axis=1)
    rising, falling = ~above & next_above, above & ~next_above
    low, high = here[rising], after[rising]
    shares = levels[low] / (levels[low] - levels[high])
    points = vertices[low] + shares[:, None] * (vertices[high] - vertices[low])
    keys, exits = low * len(levels) + high, after[falling] * len(levels) + here[falling]
    order = np.argsort(keys)
    following, loops = order[np.searchsorted(keys[order], exits)].tolist(), []
    for start in (start for start, onward in enumerate(following) if onward >= 0):
        chain = [here := start]
        while (onward := following[here]) >= 0:
            following[here], here = -1, onward
            chain.append(here)
        if len(chain) > 1:
            loops.append(points[np.array(chain, np.int64)])
    return loops


def chains(links: Ints) -> list[list[int]]:
    """Join pairs of numbers into runs, from their loose ends if they have any."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for one, other in links.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
    runs = []
    for start in sorted(neighbours, key=lambda number: len(neighbours[number]) % 2 == 0):
        while neighbours[start]:
            chain = [start]
            while onward := neighbours[chain[-1]]:
                chain.append(onward.pop())
                neighbours[chain[-1]].remove(chain[-2])
            runs.append(chain)
    return runs
