"""The least distance between two surfaces in each of many poses, and the triangles that may touch.

A pair of boxes is dropped once it is farther apart than the best pair of points so far, less the tolerance. The pairs
of triangles that remain are measured exactly.
"""

import numpy as np

from ...arrays import Floats, Ints, arange
from .batches import dot, inverted, least_of_each, lower, moved, pick, slices
from .surface import Surface
from .traversal import Traversal
from .triangles import between_edges, nearest_points, with_piercings

_PROBE_EVERY = 3
_WORTH_PROBING = 512
_MOST_CONTACTS = 1 << 21


class TooManyContactsError(Exception):
    """So many triangles touch that the poses must be taken fewer at a time."""


class DistanceSearch(Traversal):
    """Finds `distance` to within `tolerance` wherever it is below `limit`.

    `contacts` (3, n) lists by pose, triangle of a and triangle of b the pairs that may be within `touch`.
    """

    def __init__(self, a: Surface, b: Surface, maps: Floats, tolerance: float, touch: float, limit: Floats) -> None:
        super().__init__(a, b, [maps])
        self.maps, self.inverses = maps, inverted(maps)
        self.tolerance, self.touch, self.limit = tolerance, touch, limit
        self.distance = np.full(self.poses, np.inf)
        self._witnesses = np.zeros((2, self.poses), np.int64)
        self._contacts = [np.zeros((3, 0), np.int32)]
        self._contact_count = self._rounds = 0
        self._traverse()
        self.contacts = np.concatenate(self._contacts, axis=1)
        self._contacts.clear()

    def places(self) -> Floats:
        """Return (3, poses): the points midway between the nearest points."""
        pose = arange(self.poses)
        frames_a, frames_b = self.a.frames(self._witnesses[0]), self.b.frames(self._witnesses[1])
        squares, (near_a, near_b, on_edges) = self.candidate_pairs(pose, *self._witnesses)
        from_b = np.einsum("ijn,ikn->jkn", frames_a[:3], near_a) + frames_a[3][:, None]
        from_a = np.einsum("ijn,ikn->jkn", frames_b[:3], near_b) + frames_b[3][:, None]
        points = np.concatenate([from_b, moved(self.maps, from_a), on_edges], axis=1)
        on_a = nearest_points(frames_a, points[:, squares.argmin(axis=0), pose])
        return (on_a + moved(self.maps, nearest_points(frames_b, moved(self.inverses, on_a)))) / 2

    def _reach(self) -> Floats:
        return np.maximum(np.minimum(self.distance - self.tolerance, self.limit), self.touch)

    def _glance(self, pairs: Ints) -> None:
        self._rounds += 1
        if self._rounds % _PROBE_EVERY == 0 and pairs.shape[1] > _WORTH_PROBING:
            self._probe(pairs)

    def _probe(self, pairs: Ints) -> None:
        """Improve the distances from the pair of nodes in each pose whose landmarks are nearest."""
        a, b = self.a, self.b
        pairs = pairs.compress((self.distance > self.tolerance)[pairs[0]], axis=1)
        pairs = pairs[:, :: 1 + pairs.shape[1] // (256 * self.poses)]
        span = moved(pick(self._into_a[0], pairs[0]), pick(b.bvh.landmark, pairs[2]))
        span -= pick(a.bvh.landmark, pairs[1])
        pose, node_a, node_b = pick(pairs, least_of_each(pairs[0], dot(span, span), self.poses))
        point = moved(pick(self.maps, pose), pick(b.bvh.landmark, node_b) + b.bvh.origin[:, None])
        of_a = a.walk(point, a.bvh.triangle[node_a])[1]
        point = moved(pick(self.inverses, pose), nearest_points(a.frames(of_a), point))
        self._measure(pose, of_a, b.walk(point, b.bvh.triangle[node_b])[1])

    def _settle(self, pairs: Ints, bounds: Floats) -> None:
        """Measure the most promising first, and note those that may touch."""
        pose = pairs[0]
        self._contacts.append(pairs.compress(bounds <= self.touch, axis=1).astype(np.int32))
        self._contact_count += self._contacts[-1].shape[1]
        if self._contact_count > _MOST_CONTACTS and self.poses > 1:
            raise TooManyContactsError
        queue, bounds = np.argsort(bounds), np.maximum(bounds, 0)
        for stride in (64, 16, 4, 1):
            wanted = np.minimum(self.distance - self.tolerance, self.limit)
            queue = queue[bounds[queue] <= wanted[pose[queue]]]
            if stride > 1 and len(queue) < 64 * stride:
                continue
            self._measure(*pick(pairs, queue[::stride]))
            queue = np.delete(queue, slice(None, None, stride))

    def _measure(self, pose: Ints, of_a: Ints, of_b: Ints) -> None:
        for part in slices(len(pose), 1024):
            squares = self.candidate_pairs(pose[part], of_a[part], of_b[part])[0]
            records = part.start + lower(self.distance, pose[part], np.sqrt(squares.min(axis=0)))
            self._witnesses[:, pose[records]] = of_a[records], of_b[records]

    def candidate_pairs(self, pose: Ints, of_a: Ints, of_b: Ints) -> tuple[Floats, tuple[Floats, ...]]:
        """Return squared distances (21, n) whose least is that between the triangles, and their points."""
        corners_a = self.a.corners_of(of_a)
        corners_b = moved(pick(self.maps, pose), self.b.corners_of(of_b))
        squares, points = zip(
            with_piercings(self.a.frames(of_a), corners_b),
            with_piercings(self.b.frames(of_b), moved(pick(self.inverses, pose), corners_a)),
            between_edges(corners_a, corners_b),
            strict=True,
        )
        return np.concatenate(squares), points
