"""Broad phase: the pairs of objects that can come near each other, by the boxes that they sweep."""

from collections.abc import Collection

import numpy as np

from ..arrays import Bools
from .objects import CollisionObject
from .timeline import Timeline


def candidate_pairs(
    objects: list[CollisionObject], timeline: Timeline, static: bool, meshes: Collection[frozenset[int]]
) -> list[tuple[float, CollisionObject, CollisionObject]]:
    """Return the pairs that may move against each other or overlap at rest, by the least gap of their sweeps."""
    if len(objects) < 2:
        return []
    low, high = (np.array(ends) for ends in zip(*(item.box for item in objects), strict=True))
    moving_nodes = np.array([np.inf if item.moving_node is None else item.moving_node for item in objects])
    wanted = np.triu((moving_nodes[:, None] != moving_nodes) | static | _boxes_meet(objects, timeline), 1)
    place = {item.index: number for number, item in enumerate(objects)}
    for mesh in meshes:
        if len(ends := sorted(place[index] for index in mesh if index in place)) == 2:
            wanted[ends[0], ends[1]] = True
    one, other = np.nonzero(wanted)
    gaps = np.linalg.norm(np.maximum(np.maximum(low[one] - high[other], low[other] - high[one]), 0), axis=1)
    # Gears in mesh go first: they are quick, and what they find spares work on the rest.
    foreign = [
        frozenset((objects[a].index, objects[b].index)) not in meshes if gap == 0 else True
        for gap, a, b in zip(gaps, one, other, strict=True)
    ]
    return [(float(gaps[n]), objects[one[n]], objects[other[n]]) for n in np.lexsort((foreign, gaps))]


def _boxes_meet(objects: list[CollisionObject], timeline: Timeline) -> Bools:
    """Say for all pairs whether their boxes meet at the first knot. For parts that stay together, that decides."""
    axes = np.eye(3)[None]
    extents = [item.shape.volume.posed_extent(timeline.knot_poses(item.index)[:1], axes) for item in objects]
    low, high = np.array(extents)[:, :, 0].swapaxes(0, 1)
    return ((low[:, None] <= high) & (low <= high[:, None])).all(axis=2)
