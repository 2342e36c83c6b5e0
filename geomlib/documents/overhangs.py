"""The overhangs of a solid that a printer cannot make on their own. The solid stands on its lowest point, with +Z up.

Faces that lean out by more than the printer's angle and share an edge are one overhang. It rests on those edges of
its rim from which the surface goes on downward. Each of its points must be on a ledge, which is near such an edge, or
on a bridge, which is a short straight line from one such edge to another.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi, radians, sin

import numpy as np

from ..arrays import Bools, Complexes, Floats, Ints, arange, numbered
from ..collision.meshes.connectivity import components
from ..design.processes import OverhangLimits

# In mm: what lies lower than this is in the first layer.
_ON_THE_BED = 0.05
# In mm: two heights that differ by less are one.
_LEVEL = 1e-4
# By so much a face that is drawn at a limit may pass it through its facets, in degrees and in mm.
_ANGLE_SLACK = 1.0
_LENGTH_SLACK = 0.05
# In mm: between the points at which an overhang is tried.
_SPACING = 0.5
# A point on the rim itself would have no room for a bridge, so points keep this share of their triangle from its sides.
_INSET = 0.01
# The directions in which bridges are tried, counted from the way to the nearest support.
_BRIDGE_TURNS = np.exp(1j * pi * np.array([6, 0, 3, 9, 1, 2, 4, 5, 7, 8, 10, 11], np.float64) / 12)
# So many pairs of a point and an edge are measured at once.
_BATCH = 50_000


@dataclass(frozen=True)
class Overhang:
    """Its `area` seen from below, in mm², and its heights above the bed. A tip that starts in the air has no area."""

    area: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class _Rim:
    """The edges round an overhang, seen from below. It rests on those that are `supported`."""

    starts: Complexes
    ends: Complexes
    supported: Bools


def unsupported_overhangs(vertices: Floats, triangles: Ints, limits: OverhangLimits) -> Iterator[Overhang]:
    """Yield each overhang of a closed mesh that needs support. Asking only for the first is quicker."""
    heights = vertices[:, 2] - vertices[:, 2].min()
    plan = vertices[:, 0] + 1j * vertices[:, 1]
    first, second, third = vertices[triangles.T]
    normals = np.cross(second - first, third - first) / 2
    shadows = -normals[:, 2]
    is_steep = shadows > sin(radians(limits.angle + _ANGLE_SLACK)) * np.linalg.norm(normals, axis=1)
    is_steep &= heights[triangles].max(axis=1) > _ON_THE_BED

    is_island = _islands(heights, triangles, shadows)
    for faces, rim in _steep_patches(plan, heights, triangles, is_steep):
        corners = triangles[faces]
        if is_island[corners].any() or not _holds_itself(plan[corners], rim, limits):
            own = heights[corners]
            yield Overhang(area=float(shadows[faces].sum()), low=float(own.min()), high=float(own.max()))
    is_island[triangles[is_steep]] = False
    if len(tips := heights[is_island]):
        yield Overhang(area=0.0, low=float(tips.min()), high=float(tips.max()))


def _islands(heights: Floats, triangles: Ints, shadows: Floats) -> Bools:
    """Say at which vertices material starts in the air: lower than all round it, and yet above the bed."""
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    drops = heights[starts] - heights[ends]
    is_level = abs(drops) <= _LEVEL
    plateau = components(len(heights), starts[is_level], ends[is_level])
    has_way_down = np.zeros(len(heights), bool)
    has_way_down[plateau[starts[drops > _LEVEL]]] = True
    # The floor of a pocket has no way down either, but the faces round it look upward.
    lowest_corners = triangles[arange(len(triangles)), heights[triangles].argmin(axis=1)]
    looks_down = np.bincount(plateau[lowest_corners], shadows, len(heights)) > _LEVEL
    return (looks_down & ~has_way_down)[plateau] & (heights > _ON_THE_BED)


def _steep_patches(plan: Complexes, heights: Floats, triangles: Ints, is_steep: Bools) -> Iterator[tuple[Ints, _Rim]]:
    """Yield the faces of each overhang, and its rim."""
    if not is_steep.any():
        return
    is_touched = np.zeros(len(plan), bool)
    is_touched[triangles[is_steep]] = True
    near = np.flatnonzero(is_touched[triangles].any(axis=1))

    # Each side of a face near an overhang, with the corner that lies opposite it.
    faces = np.repeat(near, 3)
    starts, ends, opposites = (np.roll(triangles[near], -step, axis=1).ravel() for step in range(3))
    keys = starts * len(plan) + ends
    order = np.argsort(keys)
    sides = np.flatnonzero(is_steep[faces])
    twins = order[np.searchsorted(keys[order], ends[sides] * len(plan) + starts[sides]).clip(max=len(keys) - 1)]

    is_inner = is_steep[faces[twins]]
    patch = components(len(triangles), faces[sides[is_inner]], faces[twins[is_inner]])
    rim, beyond = sides[~is_inner], opposites[twins[~is_inner]]
    points = np.column_stack([plan.real, plan.imag, heights])
    supported = _goes_down(points[starts[rim]], points[ends[rim]], points[beyond])
    rim_patch = patch[faces[rim]]
    steep = np.flatnonzero(is_steep)
    steep_patch = patch[steep]
    for label in np.unique(steep_patch):
        own = rim_patch == label
        yield steep[steep_patch == label], _Rim(plan[starts[rim[own]]], plan[ends[rim[own]]], supported[own])


def _goes_down(starts: Floats, ends: Floats, beyond: Floats) -> Bools:
    """Say whether the face that has the corner `beyond` lies under each edge, or the edge lies on the bed."""
    along, away = ends - starts, beyond - starts
    shares = (along * away).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)
    falls = away[:, 2] - shares * along[:, 2] < 0
    return falls | (np.maximum(starts[:, 2], ends[:, 2]) <= _ON_THE_BED)


def _holds_itself(corners: Complexes, rim: _Rim, limits: OverhangLimits) -> bool:
    """Say whether all of an overhang, given by the corners of its triangles, is ledge or bridge."""
    if not rim.supported.any():
        return False
    batches = min(1 + len(corners) * len(rim.starts) // _BATCH, len(corners))
    for batch in np.array_split(corners, batches):
        middles = batch.mean(axis=1)
        supports = middles + _ways_to_support(middles, rim)
        # A triangle whose corners are all near one point of support is a ledge all over.
        is_wide = abs(batch - supports[:, None]).max(axis=1) > limits.ledge + _LENGTH_SLACK
        # The middles come first, as a wide overhang fails there before it is covered with points.
        if not (_are_held(middles[is_wide], rim, limits) and _are_held(_spread_over(batch[is_wide]), rim, limits)):
            return False
    return True


def _spread_over(corners: Complexes) -> Complexes:
    """Return points all over the triangles, in rows along the longest side of each."""
    longest = abs(np.roll(corners, -1, axis=1) - corners).argmax(axis=1)
    corners = corners + _INSET * (corners.mean(axis=1, keepdims=True) - corners)
    start, end, apex = (corners[arange(len(corners)), (longest + step) % 3] for step in range(3))
    length = abs(end - start)
    width = abs(((apex - start) * (end - start).conj()).imag) / length
    columns, rows = (np.ceil(size / _SPACING).astype(np.int64).clip(1) + 1 for size in (length, width))
    owner, number = numbered(columns * rows)
    row, column = np.divmod(number, columns[owner])
    foot = start[owner] + (end - start)[owner] * column / (columns[owner] - 1)
    points = foot + (apex[owner] - foot) * row / (rows[owner] - 1)
    # Neighbouring triangles, and narrow ones, give nearly the same points many times over.
    return points[np.unique((points / _LENGTH_SLACK).round(), return_index=True)[1]]


def _are_held(points: Complexes, rim: _Rim, limits: OverhangLimits) -> bool:
    batches = 1 + len(points) * len(rim.starts) // _BATCH
    for number in range(min(batches, len(points))):
        batch = points[number::batches]
        ways = _ways_to_support(batch, rim)
        is_far = abs(ways) > limits.ledge + _LENGTH_SLACK
        batch, ways = batch[is_far], ways[is_far] / abs(ways[is_far])
        for turn in _BRIDGE_TURNS if len(batch) else ():
            is_loose = _bridge_lengths(batch, ways * turn, rim) > limits.bridge + _LENGTH_SLACK
            batch, ways = batch[is_loose], ways[is_loose]
        if len(batch):
            return False
    return True


def _ways_to_support(points: Complexes, rim: _Rim) -> Complexes:
    """Return the shortest way from each point to an edge on which the overhang rests."""
    starts = rim.starts[rim.supported]
    along = rim.ends[rim.supported] - starts
    offsets = points[:, None] - starts
    shares = ((offsets * along.conj()).real / np.maximum(abs(along) ** 2, 1e-300)).clip(0, 1)
    ways = shares * along - offsets
    return ways[arange(len(points)), (ways.real**2 + ways.imag**2).argmin(axis=1)]


def _bridge_lengths(points: Complexes, headings: Complexes, rim: _Rim) -> Floats:
    """Return the length of the line through each point from rim to rim. It is infinite unless both ends rest."""
    starts, ends = ((corners - points[:, None]) * headings.conj()[:, None] for corners in (rim.starts, rim.ends))
    crosses = (starts.imag > 0) != (ends.imag > 0)
    places = starts.real + (ends - starts).real * starts.imag / np.where(crosses, (starts - ends).imag, 1.0)
    lengths = np.zeros(len(points))
    for side in (1, -1):
        distances = np.where(crosses & (side * places >= 0), side * places, np.inf)
        lengths += np.where(rim.supported[distances.argmin(axis=1)], distances.min(axis=1), np.inf)
    return lengths
