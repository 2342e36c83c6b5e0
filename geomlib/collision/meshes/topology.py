"""How the triangles of a mesh hang together: welding, neighbours, shells and winding.

A mesh is closed when each edge has an even number of triangles. Triangles without area take part in
that count, since they seal T-junctions, unless they dangle from the surface.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, arange
from .batches import cross, dot, length, pick

# A triangle has no area when its height is below this fraction of its longest edge.
_FLAT = 1e-12


@dataclass(frozen=True)
class Topology:
    """The triangles that have area, each with its longest edge first, wound alike within a shell."""

    vertices: Floats  # (3, n), welded
    corners: Ints  # (3, m)
    source: Ints  # index of each triangle as it was given
    shell: Ints
    closed: bool
    oriented: bool  # closed, and the windings cancel along every edge
    manifold: bool  # each edge has two triangles


def analyse(vertices: Floats, triangles: Ints) -> Topology:
    points, corners = _welded(vertices, triangles)
    source = _distinct(corners)
    source = source[_not_dangling(corners[:, source], _has_area(points, corners[:, source]))]
    corners = pick(corners, source)

    edge, uses = _edges(corners)
    closed = not (uses % 2).any()
    if not _balanced(corners, edge):
        corners = np.where(_against_the_grain(corners), corners[::-1], corners)
        edge, uses = _edges(corners)
    oriented = closed and _balanced(corners, edge)

    shell = _shells(corners, edge, uses)

    real = np.flatnonzero(_has_area(points, corners))
    corners, shell = pick(corners, real), np.unique(shell[real], return_inverse=True)[1]
    closed = closed and len(real) > 0
    if closed and oriented:
        corners, closed = _wound_outward(points, corners, shell)
    corners, manifold = _longest_first(points, corners), bool((uses == 2).all())
    return Topology(points, corners, source[real], shell, closed, closed and oriented, manifold)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """Label each of `count` items with the least item that the links first-second join it to."""
    label = arange(count)
    while len(first):
        label[np.maximum(first, second)] = np.minimum(first, second)
        while not np.array_equal(jumped := label[label], label):
            label = jumped
        first, second = label[first], label[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return label


def neighbours(corners: Ints) -> Ints:
    """Return (3, m): the triangle across each edge, or the triangle itself unless exactly one is."""
    count = corners.shape[1]
    first, second = _twins(corners)
    across = np.tile(arange(count), 3)
    across[first], across[second] = second % count, first % count
    return across.reshape(3, count)


def _welded(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    used = np.flatnonzero(np.bincount(triangles.ravel(), minlength=len(vertices)))
    used = used[np.lexsort(vertices[used].T)]
    fresh = _differs_from_previous(vertices[used].T)
    number = np.zeros(len(vertices), np.int64)
    number[used] = np.cumsum(fresh, dtype=np.int64) - 1
    return np.ascontiguousarray(vertices[used[fresh]].T), np.ascontiguousarray(number[triangles].T)


def _differs_from_previous(columns: Floats | Ints) -> Bools:
    fresh = np.ones(columns.shape[1], bool)
    fresh[1:] = (columns[:, 1:] != columns[:, :-1]).any(axis=0)
    return fresh


def _distinct(corners: Ints) -> Ints:
    """Return the triangles that have three vertices and do not repeat an earlier one."""
    proper = np.flatnonzero((corners != corners[[1, 2, 0]]).all(axis=0))
    corners = pick(corners, proper)
    corners = _rolled(corners, corners.argmin(axis=0))
    order = np.lexsort((corners[2], corners[0] << 32 | corners[1]))
    return np.sort(proper[order[_differs_from_previous(pick(corners, order))]])


def _rolled(corners: Ints, first: Ints) -> Ints:
    return np.take_along_axis(corners, (first + arange(3)[:, None]) % 3, axis=0)


def _sides(points: Floats, corners: Ints) -> Floats:
    return pick(points, corners[[1, 2, 0]]) - pick(points, corners)


def _longest_first(points: Floats, corners: Ints) -> Ints:
    return _rolled(corners, length(_sides(points, corners)).argmax(axis=0))


def _has_area(points: Floats, corners: Ints) -> Bools:
    sides = _sides(points, corners)
    return length(cross(sides[:, 0], sides[:, 1])) > _FLAT * dot(sides, sides).max(axis=0)


def _not_dangling(corners: Ints, has_area: Bools) -> Bools:
    """Peel off the triangles without area that have an edge to themselves."""
    keep = np.ones(len(has_area), bool)
    flat = np.flatnonzero(~has_area)
    if len(flat):
        edge, uses = _edges(corners)
        edge = edge.reshape(3, -1)
        while (loose := (uses[edge[:, flat]] == 1).any(axis=0)).any():
            np.subtract.at(uses, edge[:, flat[loose]].ravel(), 1)
            keep[flat[loose]] = False
            flat = flat[~loose]
    return keep


def _edge_keys(corners: Ints) -> Ints:
    ends = corners[[1, 2, 0]]
    return (np.minimum(corners, ends) << 32 | np.maximum(corners, ends)).ravel()


def _edges(corners: Ints) -> tuple[Ints, Ints]:
    """Return the edge that each of the 3m sides lies on, and how many sides each edge has."""
    _, edge, uses = np.unique(_edge_keys(corners), return_inverse=True, return_counts=True)
    return edge, uses


def _twins(corners: Ints) -> tuple[Ints, Ints]:
    """Return the pairs of sides that have an edge to themselves."""
    keys = _edge_keys(corners)
    order = np.argsort(keys)
    same = np.concatenate([[False], np.diff(keys[order]) == 0, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    return order[first], order[first + 1]


def _ascending(corners: Ints) -> Bools:
    return (corners < corners[[1, 2, 0]]).ravel()


def _balanced(corners: Ints, edge: Ints) -> bool:
    return not np.bincount(edge, weights=2.0 * _ascending(corners) - 1).any()


def _shells(corners: Ints, edge: Ints, uses: Ints) -> Ints:
    """Label the connected parts. Closed ones that only meet along edges count as separate."""
    count = corners.shape[1]
    triangle = np.tile(arange(count), 3)
    one_user = np.empty(len(uses), np.int64)
    one_user[edge] = triangle
    plain = uses[edge] == 2
    patch = components(count, triangle[plain], one_user[edge[plain]])
    junctions = np.unique(edge[~plain] * count + patch[triangle[~plain]], return_counts=True)[1]
    return components(count, triangle, one_user[edge]) if (junctions % 2).any() else patch


def _against_the_grain(corners: Ints) -> Bools:
    """Return the minority of each patch, which must be turned over to agree with its neighbours.

    Each triangle enters a graph twice, as it is and turned over, and windings that agree are linked.
    """
    count = corners.shape[1]
    first, second = _twins(corners)
    ascending = _ascending(corners)
    clash = ascending[first] == ascending[second]
    first, second = 2 * (first % count), 2 * (second % count) + clash
    label = components(2 * count, np.concatenate([first, first ^ 1]), np.concatenate([second, second ^ 1]))
    kept, turned = label[::2], label[1::2]
    votes = np.bincount(kept, minlength=2 * count)
    return (votes[turned] > votes[kept]) | ((votes[turned] == votes[kept]) & (turned < kept))


def _wound_outward(points: Floats, corners: Ints, shell: Ints) -> tuple[Ints, bool]:
    """Give every shell a positive volume, and tell whether any has one: a two-sided sheet has none."""
    apex = np.empty(shell.max() + 1, np.int64)
    apex[shell] = corners[0]
    rays = pick(points, corners) - pick(points, apex[shell])[:, None]
    volume = np.bincount(shell, dot(rays[:, 0], cross(rays[:, 1], rays[:, 2])))
    noise = _FLAT * np.bincount(shell, length(rays).prod(axis=0))
    return np.where(volume[shell] < 0, corners[::-1], corners), bool((np.abs(volume) > noise).any())
