"""Broad phase: the pairs of objects that can come near each other, by the boxes that they sweep."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, arange
from .objects import CollisionObject
from .timeline import Timeline

_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Candidates:
    """Pairs (n, 2) of places in the list of objects, by the least gap of their sweeps."""

    gaps: Floats
    pairs: Ints


def candidate_pairs(
    objects: list[CollisionObject],
    timeline: Timeline,
    groups: Sequence[int],
    meshes: Collection[frozenset[int]],
    wholes: Mapping[int, int],
) -> Candidates:
    """Return the `meshes`, and the pairs that may move against each other, are of two `groups` or overlap at rest.

    Parts of one of the `wholes` make no pair.
    """
    if len(objects) < 2:
        return Candidates(np.empty(0), np.empty((0, 2), np.int64))
    low, high = (np.array(ends) for ends in zip(*(item.box for item in objects), strict=True))
    still_low, still_high = _first_boxes(objects, timeline)
    movers = np.array([np.inf if item.moving_node is None else item.moving_node for item in objects])
    group = np.array([groups[item.index] for item in objects])
    whole = np.array([wholes.get(item.index, item.index) for item in objects], np.int64)
    place = {item.index: number for number, item in enumerate(objects)}
    in_mesh: Bools = np.zeros((len(objects), len(objects)), bool)
    for mesh in meshes:
        if len(ends := sorted(place[index] for index in mesh if index in place)) == 2:
            in_mesh[ends[0], ends[1]] = True
    found = []
    for rows in np.array_split(arange(len(objects)), 1 + len(objects) // _ROWS_AT_ONCE):
        meet = ((still_low[rows, None] <= still_high) & (still_low <= still_high[rows, None])).all(axis=2)
        wanted = meet | in_mesh[rows] | (movers[rows, None] != movers) | (group[rows, None] != group)
        one, other = np.nonzero(wanted & (whole[rows, None] != whole) & (rows[:, None] < arange(len(objects))))
        one = rows[one]
        apart = np.maximum(np.maximum(low[one] - high[other], low[other] - high[one]), 0)
        found.append((np.linalg.norm(apart, axis=1), one, other))
    gaps, one, other = map(np.concatenate, zip(*found, strict=True))
    # Gears in mesh go first: they are quick, and what they find spares work on the rest.
    order = np.argsort(np.where(in_mesh[one, other] & (gaps == 0), -1, gaps), kind="stable")
    return Candidates(gaps[order], np.column_stack([one[order], other[order]]))


def _first_boxes(objects: list[CollisionObject], timeline: Timeline) -> Floats:
    """Return the lows and highs at the first knot. For parts that stay together, those decide."""
    axes = np.eye(3)[None]
    extents = [item.shape.volume.posed_extent(timeline.knot_poses(item.index)[:1], axes) for item in objects]
    return np.array(extents)[:, :, 0].swapaxes(0, 1)
