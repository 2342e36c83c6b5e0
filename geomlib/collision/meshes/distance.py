"""The least distance between two surfaces in each of many poses, and the triangles that may touch.

Branch and bound runs breadth first over arrays of (pose, node of a, node of b). The looser node of a
pair is split, and a pair is dropped once its boxes are farther apart than the best pair of points so far,
less the tolerance. The pairs of triangles that remain are measured exactly.
"""

import numpy as np

from ...arrays import Floats, Ints, arange
from .batches import Singles, columns, dot, inverted, least_of_each, length, lower, moved, pick, slices
from .bvh import BVH, ROUNDING
from .obb import squared_gaps, squared_gaps_of_leaves
from .surface import Surface
from .triangles import between_edges, nearest_points, with_piercings

_FRONTIER = 1 << 18
# Below this many pairs a test costs more than the pairs it could drop.
_TOO_FEW_TO_TEST = 48
_PROBE_EVERY = 3
_WORTH_PROBING = 512
_MOST_CONTACTS = 1 << 21


class TooManyContactsError(Exception):
    """So many triangles touch that the poses must be taken fewer at a time."""


class DistanceSearch:
    """Finds `distance` to within `tolerance` wherever it is below `limit`.

    `contacts` (3, n) lists by pose, triangle of a and triangle of b the pairs that may be within `touch`.
    """

    def __init__(self, a: Surface, b: Surface, maps: Floats, tolerance: float, touch: float, limit: Floats) -> None:
        self.a, self.b = a, b
        self.maps, self.inverses = maps, inverted(maps)
        self.tolerance, self.touch, self.limit = tolerance, touch, limit
        self.poses = maps.shape[-1]
        self.distance = np.full(self.poses, np.inf)
        self._witnesses = np.zeros((2, self.poses), np.int64)
        self._into_a = _between_trees(maps, b.bvh, a.bvh)
        self._into_b = _between_trees(self.inverses, a.bvh, b.bvh)
        self._margin = ROUNDING * (a.bvh.radius + b.bvh.radius + length(self._into_a[:, 3]))
        self._contacts = [np.zeros((3, 0), np.int32)]
        self._contact_count = 0
        self._search()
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

    def _cutoff(self) -> Singles:
        """Return for each pose the squared distance between boxes beyond which they do not matter."""
        wanted = np.maximum(np.minimum(self.distance - self.tolerance, self.limit), self.touch)
        return ((wanted + self._margin) ** 2).astype(np.float32)

    def _search(self) -> None:
        a, b = self.a.bvh, self.b.bvh
        roots = np.zeros((3, self.poses), np.int64)
        roots[0] = arange(self.poses)
        self._measure(roots[0], a.triangle[roots[1]], b.triangle[roots[2]])
        stack = [roots]
        leaves, waiting, rounds = [], 0, 0
        while stack:
            pairs = stack.pop()
            slack_a, slack_b = pick(a.slack, pairs[1]), pick(b.slack, pairs[2])
            done = np.maximum(slack_a, slack_b) < 0
            leaves.append(pairs.compress(done, axis=1))
            waiting += leaves[-1].shape[1]
            if not done.all():
                rounds += 1
                if rounds % _PROBE_EVERY == 0 and len(done) > _WORTH_PROBING:
                    self._probe(pairs)
                in_b = slack_b > slack_a
                pairs = self._split(pairs.compress(~(in_b | done), axis=1), pairs.compress(in_b, axis=1))
                if pairs.shape[1] > _FRONTIER:
                    stack += [pick(pairs, half) for half in np.array_split(np.argsort(pairs[0]), 2)]
                else:
                    stack.append(pairs)
            if waiting > _FRONTIER or (waiting and not stack):
                self._settle(np.concatenate(leaves, axis=1))
                leaves, waiting = [], 0

    def _split(self, in_a: Ints, in_b: Ints) -> Ints:
        """Split the node of a in some pairs and that of b in others; return the children that matter."""
        cutoff = self._cutoff()
        found = []
        for pairs, row, bvh, other, maps in (
            (in_a, 1, self.a.bvh, self.b.bvh, self._into_a),
            (in_b, 2, self.b.bvh, self.a.bvh, self._into_b),
        ):
            pairs[row] = pick(bvh.child, pairs[row])
            if pairs.shape[1] < _TOO_FEW_TO_TEST:
                found += [pairs, pairs + (arange(3) == row)[:, None]]
                continue
            for part in slices(pairs.shape[1]):
                pose, child, node = pairs[0, part], pairs[row, part], pairs[3 - row, part]
                bounds = squared_gaps(bvh.children(child), columns(other.boxes, node), pick(maps, pose))
                kept = np.flatnonzero((bounds <= pick(cutoff, pose)).T)
                survivors = pick(pairs, part.start + (kept >> 1))
                survivors[row] += kept & 1
                found.append(survivors)
        return np.concatenate(found, axis=1)

    def _probe(self, pairs: Ints) -> None:
        """Improve the distances from the pair of nodes in each pose whose landmarks are nearest."""
        a, b = self.a, self.b
        pairs = pairs.compress((self.distance > self.tolerance)[pairs[0]], axis=1)
        pairs = pairs[:, :: 1 + pairs.shape[1] // (256 * self.poses)]
        span = moved(pick(self._into_a, pairs[0]), pick(b.bvh.landmark, pairs[2]))
        span -= pick(a.bvh.landmark, pairs[1])
        pose, node_a, node_b = pick(pairs, least_of_each(pairs[0], dot(span, span), self.poses))
        point = moved(pick(self.maps, pose), pick(b.bvh.landmark, node_b) + b.bvh.origin[:, None])
        of_a = a.walk(point, a.bvh.triangle[node_a])[1]
        point = moved(pick(self.inverses, pose), nearest_points(a.frames(of_a), point))
        self._measure(pose, of_a, b.walk(point, b.bvh.triangle[node_b])[1])

    def _settle(self, pairs: Ints) -> None:
        """Measure pairs of leaves, the most promising first, and note those that may touch."""
        a, b = self.a.bvh, self.b.bvh
        bounds = np.empty(pairs.shape[1], np.float32)
        for part in slices(len(bounds)):
            pose, leaf_a, leaf_b = pairs[:, part]
            bounds[part] = squared_gaps_of_leaves(
                columns(a.boxes, leaf_a), columns(b.boxes, leaf_b), pick(self._into_a, pose)
            )
        kept = np.flatnonzero(bounds <= pick(self._cutoff(), pairs[0]))
        pairs = pick(pairs, kept)
        pairs[1], pairs[2] = a.triangle[pairs[1]], b.triangle[pairs[2]]
        pose = pairs[0]
        bounds = np.sqrt(bounds[kept]) - self._margin[pose]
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


def _between_trees(maps: Floats, source: BVH, target: BVH) -> Singles:
    """Return the maps as they act between the coordinates in which two trees hold their boxes."""
    shifted = maps.copy()
    shifted[:, 3] += np.einsum("ijn,j->in", maps[:, :3], source.origin) - target.origin[:, None]
    return shifted.astype(np.float32, order="C")
