"""The holes, pins and bosses of a mesh, with their axes.

A round shows in two ways. Its rim is a circle in the outline of a flat facet, whatever the wall behind it is like. And
its wall is a row of facets between parallel creases, whatever its ends are like. Either need only be half a circle, as
in a slot, a D-bore or a split bearing.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi, radians, tau

import numpy as np
from numpy.linalg import norm

from ..arrays import Bools, Complexes, Floats, Ints, arange
from ..transforms import along_z
from .axes import Axis
from .facets import Facets, components

# A hexagon is the coarsest polygon that counts as round, and a round has at least so many corners and so much arc.
_SHARPEST, _FEWEST, _LEAST_ARC = radians(61), 6, radians(170)
# In radians: creases that differ by less are parallel.
_PARALLEL = 0.002
# As a share of the radius: how far a corner may lie from its circle.
_ROUNDNESS = 2e-3
_MOST_LEAN = 0.75
# So many places of an outline are tried for the start of a circle.
_SEEDS = 64
# No direction that a designer would choose is square to this.
_ODD_WAY = np.array([0.5376, 0.2813, 0.7949])


@dataclass(frozen=True, eq=False)
class Round:
    """A cylinder. The point of its axis is its middle, and a rim alone has no `length`."""

    axis: Axis
    radius: float
    length: float


def rounds_in(facets: Facets) -> list[Round]:
    return [*_walls(facets), *_rims(facets)]


def _grouped(labels: Ints, fewest: int) -> Iterator[Ints]:
    """Yield the items of each label that has so many."""
    order = np.argsort(labels, kind="stable")
    _, starts, counts = np.unique(labels[order], return_index=True, return_counts=True)
    for start, count in zip(starts[counts >= fewest], counts[counts >= fewest], strict=True):
        yield order[start : start + count]


def _rims(facets: Facets) -> Iterator[Round]:
    count = len(facets.vertices)
    # A corner is a vertex as one facet has it.
    codes = facets.sides[:, :, None] * count + facets.edges[:, None, :]
    corners, numbers = np.unique(codes.ravel(), return_inverse=True)
    for outline in _grouped(components(len(corners), numbers.reshape(-1, 2)), _FEWEST):
        points = facets.vertices[corners[outline] % count]
        yield from _rounds_through(points[:, None], facets.normals[corners[outline[0]] // count])


def _walls(facets: Facets) -> Iterator[Round]:
    is_crease = facets.bends < _SHARPEST
    ends, sides = facets.vertices[facets.edges[is_crease]], facets.sides[is_crease]
    spans = ends[:, 1] - ends[:, 0]
    ways = spans / norm(spans, axis=1, keepdims=True)
    # Sorted by their heading within each facet, parallel creases follow each other.
    creases, beside = np.repeat(arange(len(ways)), 2), sides.ravel()
    across = np.cross(facets.normals[beside], _ODD_WAY)
    along = np.cross(across, facets.normals[beside])
    headings = np.arctan2((ways[creases] * across).sum(axis=1), (ways[creases] * along).sum(axis=1)) % pi
    order = np.lexsort((headings, beside))
    are_parallel = (np.diff(beside[order]) == 0) & (np.diff(headings[order]) < _PARALLEL)
    pairs = np.column_stack([creases[order[:-1]], creases[order[1:]]])[are_parallel]
    for wall in _grouped(components(len(ways), pairs), _FEWEST):
        way = np.sign(ways[wall] @ ways[wall[0]]) @ spans[wall]
        yield from _rounds_through(ends[wall], way / norm(way))


def _rounds_through(ends: Floats, way: Floats) -> Iterator[Round]:
    """`ends` (n, 1 or 2, 3) are corners, or creases that run along the way."""
    frame = along_z(way)[:3, :3]
    seen = ends @ frame.T
    points = (seen[..., 0] + 1j * seen[..., 1]).mean(axis=1)
    for centre, radius, is_on in circles_in(points):
        low, high = float(seen[is_on, :, 2].min()), float(seen[is_on, :, 2].max())
        middle = np.array([centre.real, centre.imag, (low + high) / 2]) @ frame
        yield Round(Axis(middle, way), radius, high - low)


def circles_in(points: Complexes) -> Iterator[tuple[complex, float, Bools]]:
    """Yield the centre and the radius of each circle that enough of the points lie on, and which those are."""
    left, tried = np.ones(len(points), bool), set[bytes]()
    for centre, radius in _guesses(points):
        is_on = _near(points, centre, radius)
        if (left & is_on).sum() < _FEWEST or is_on.tobytes() in tried:
            continue
        tried.add(is_on.tobytes())
        for _ in range(2):
            centre, radius = _fitted(points[_near(points, centre, radius)])
        is_on = _near(points, centre, radius)
        if (left & is_on).sum() >= _FEWEST and _arc(points[is_on] - centre) >= _LEAST_ARC:
            # A Boolean leaves vertices on the chords, a hair inside the circle.
            misses = abs(abs(points - centre) - radius)
            closest = is_on & (misses <= 2 * np.median(misses[is_on]) + 1e-7 * radius)
            yield *_fitted(points[closest]), is_on
            left &= ~is_on
        if left.sum() < _FEWEST:
            return


def _guesses(points: Complexes) -> Iterator[tuple[complex, float]]:
    """Yield the circle through all the points, and then those through neighbours, the best filled first."""
    yield _fitted(points)
    size = np.ptp(points.real) + np.ptp(points.imag) or 1.0
    distinct = points[np.unique(np.round(points / (1e-5 * size)), return_index=True)[1]]
    if len(distinct) < _FEWEST:
        return
    seeds = distinct[np.unique(np.linspace(0, len(distinct) - 1, _SEEDS).astype(np.int64))]
    nearest = distinct[np.argsort(abs(distinct - seeds[:, None]), axis=1)[:, 1:5]] - seeds[:, None]
    one, other = nearest[:, [0, 2]].ravel(), nearest[:, [1, 3]].ravel()
    twice_area = (one.conjugate() * other).imag
    is_bent = abs(twice_area) > 1e-3 * abs(one) * abs(other)
    to_centres = 1j * (one * abs(other) ** 2 - other * abs(one) ** 2)[is_bent] / (2 * twice_area[is_bent])
    centres, radii = np.repeat(seeds, 2)[is_bent] + to_centres, abs(to_centres)
    are_on = abs(abs(distinct - centres[:, None]) / radii[:, None] - 1) < _ROUNDNESS
    counts = are_on.sum(axis=1)
    # The mean of half a circle lies 0.64 radii from its centre, and that of a shorter arc farther out.
    leans = abs((are_on * distinct).sum(axis=1) / np.maximum(counts, 1) - centres) / radii
    hopeful = np.flatnonzero((counts >= _FEWEST) & (leans < _MOST_LEAN))
    for number in hopeful[np.argsort(-counts[hopeful], kind="stable")].tolist():
        yield complex(centres[number]), float(radii[number])


def _near(points: Complexes, centre: complex, radius: float) -> Bools:
    return abs(abs(points - centre) - radius) < _ROUNDNESS * radius


def _fitted(points: Complexes) -> tuple[complex, float]:
    """Return the circle of least squares in x² + y² = 2ax + 2by + c."""
    if len(points) < 3:
        return 0j, 0.0
    middle = complex(points.mean())
    own = points - middle
    columns = np.column_stack([2 * own.real, 2 * own.imag, np.ones(len(own))])
    a, b, c = np.linalg.lstsq(columns, abs(own) ** 2, rcond=None)[0].tolist()
    return middle + complex(a, b), max(c + a * a + b * b, 0.0) ** 0.5


def _arc(spokes: Complexes) -> float:
    """Return how much of the circle lies between corners that are close enough to be neighbours."""
    angles = np.sort(np.angle(spokes))
    gaps = np.diff(angles, append=angles[0] + tau)
    return float(gaps[gaps < _SHARPEST].sum())
