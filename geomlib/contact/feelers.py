"""The probes of one part as they feel the wall of another.

Each probe keeps the planes of the wall from where it was last measured. It is measured again only when it may have used
up that gap, so a step costs little beyond the few probes that are near.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..transforms import apply, inverse
from .crossings import crossings
from .walls import NO_TOUCHES, ContactWall, Probes, Touches, joined

# In strides: the gap under which a probe counts as near, and that beyond which a wall need not measure.
NEAR, _FAR = 0.25, 3.0
# The shares of a step at which the probes' paths are tried, and those of edges.
_SHARES, _FINE_SHARES = np.linspace(0.0, 1.0, 9), np.linspace(0.0, 1.0, 33)[1:-1]
# In tolerances: how deep a step may cut into a wall.
DIP = 0.45
# In tolerances: a probe that has moved less is taken to be on its old planes.
_STILL = 0.25
# A plane from which all facets round a probe are turned away by more than this, in radians, is none that it can touch.
# It is the far side of a sharp tip, or the end face of a part that is flush with the probe.
_AVERTED = 0.5


@dataclass(frozen=True, eq=False)
class Sensed:
    """The `probes` that had to be measured for a pose, with the `planes` of the wall as seen from their `origins`."""

    probes: Ints
    origins: Floats
    gaps: Floats
    normals: Floats
    touches: Touches
    # Those of the touches that lie between the ends of an edge.
    crossings: Touches


_NOTHING = Sensed(
    np.zeros(0, np.int64), np.zeros((0, 3)), np.zeros((0, 2)), np.zeros((0, 2, 3)), NO_TOUCHES, NO_TOUCHES
)


class Feelers:
    """A `pose` takes the probes' coordinates to the wall's, in which all results are given."""

    def __init__(self, probes: Probes, wall: ContactWall, pose: Floats, stride: float, tolerance: float) -> None:
        self._points, self._edges, self._wall = probes.points, probes.edges, wall
        self._outward, self._facing = probes.normals, -np.cos(np.minimum(probes.spreads + _AVERTED, np.pi))
        self._stride, self._tolerance = stride, tolerance
        self._lengths = np.linalg.norm(self._points[self._edges[1]] - self._points[self._edges[0]], axis=1)
        self._limit = max(_FAR * stride, 2 * self._lengths.max(initial=0.0))
        self._crossed, self._is_new = NO_TOUCHES, True
        self._origins = apply(pose, self._points)
        self._gaps, self._normals = self._planes(self._origins)

    def _planes(self, places: Floats) -> tuple[Floats, Floats]:
        """A surface without an inside is given some thickness, so that to pass through it shows as an overlap."""
        gaps, normals = self._wall.planes(places, self._limit)
        return gaps if self._wall.is_closed else gaps - self._tolerance, normals

    def sense(self, pose: Floats) -> Sensed:
        places = apply(pose, self._points)
        drifts = places - self._origins
        drifts = np.sqrt(np.einsum("ij,ij->i", drifts, drifts))
        rooms = self._gaps[:, 0] - drifts
        is_due, edges = rooms < NEAR * self._stride, self._edges
        if edges.size:
            edges = edges[:, rooms[edges[0]] + rooms[edges[1]] - self._lengths < 2 * NEAR * self._stride]
            is_due[edges] = True
        if not len(due := np.flatnonzero(is_due)):
            return _NOTHING
        places, origins, gaps, normals = places[due], self._origins[due], self._gaps[due], self._normals[due]
        if len(moved := np.flatnonzero(drifts[due] > _STILL * self._tolerance)):
            origins[moved] = places[moved]
            gaps[moved], normals[moved] = self._planes(places[moved])
        present = gaps + np.einsum("ijk,ik->ij", normals, places - origins)
        is_facing = np.einsum("ijk,ik->ij", normals, self._outward[due] @ pose[:3, :3].T) <= self._facing[due, None]
        if self._is_new:
            # At the start, nothing has shown yet that a probe is not deep in the wall.
            is_facing[:, 0] |= present[:, 0] < -self._tolerance
        probe, plane = np.nonzero((present < NEAR * self._stride) & is_facing)
        touches = Touches(places[probe], normals[probe, plane], present[probe, plane])
        crossed = NO_TOUCHES
        if edges.size:
            rows = due.searchsorted(edges)
            ends = Touches(places[rows], normals[rows, 0], present[rows, 0])
            crossed = crossings(ends, self._planes, NEAR * self._stride, self._tolerance)
            touches = joined([touches, crossed])
        return Sensed(due, origins, gaps, normals, touches, crossed)

    def passage(self, sensed: Sensed, poses: Floats, pressed: float) -> tuple[float, float]:
        """Return how much deeper than `pressed` a step through three poses cuts, and the longest move near the wall.

        The first pose is the one last kept. Before a convex wall, no gap is under the larger of those to its planes.
        """
        due = sensed.probes
        if not len(due):
            return 0.0, 0.0
        path = self._points[due] @ poses[:, :3, :3].swapaxes(1, 2) + poses[:, None, :3, 3]
        from_old = path - self._origins[due]
        olds = self._gaps[due] + np.einsum("sij,ikj->sik", from_old, self._normals[due])
        news = sensed.gaps + np.einsum("sij,ikj->sik", path - sensed.origins, sensed.normals)
        old, new = olds[..., 0], news[..., 0]
        lead = old - new
        swap = np.clip(lead[0] / np.where(lead[0] == lead[2], 1.0, lead[0] - lead[2]), 0, 1)
        at_swap = np.maximum(*((_weights(swap) * own).sum(axis=0) for own in (old, new)))
        least = np.minimum(np.maximum(_WEIGHTS @ old, _WEIGHTS @ new).min(axis=0), at_swap)
        dip = float((np.minimum(old[0], -pressed) - least).max())
        # Before a hollow wall each plane counts by itself, if the probe is in front of it at both ends.
        planes = np.concatenate([olds, news], axis=1).reshape(3, -1)
        at_ends = np.minimum(planes[0], planes[2])
        if len(before := np.flatnonzero((at_ends > -pressed - self._tolerance) & (at_ends < np.inf))):
            dips = np.minimum(at_ends[before], 0.0) - (_WEIGHTS @ planes[:, before]).min(axis=0)
            dip = max(dip, float(dips.max()))
        if len(self._crossed.gaps) + len(sensed.crossings.gaps) and dip < self._tolerance:
            dip = max(dip, self._dip_of_edges(sensed.crossings, poses, pressed))
        moves = np.linalg.norm(path[2] - path[0], axis=1)
        rooms = self._gaps[due, 0] - np.linalg.norm(from_old[0], axis=1) + sensed.gaps[:, 0]
        return dip, float(moves[moves > rooms].max(initial=0.0))

    def _dip_of_edges(self, crossed: Touches, poses: Floats, pressed: float) -> float:
        """Other edges cross at the end of a step than at its start. So the step is measured where it seems deepest."""
        bounds = np.full(len(_FINE_SHARES), -np.inf)
        for known, pose in ((self._crossed, poses[0]), (crossed, poses[2])):
            if len(known.gaps):
                path = apply(poses[:, None] @ inverse(pose), known.points)
                gaps = known.gaps + np.einsum("sij,ij->si", path - known.points, known.normals)
                bounds = np.maximum(bounds, (_weights(_FINE_SHARES).T @ gaps).min(axis=1))
        level = min(float(self._crossed.gaps.min(initial=0.0)), -pressed)
        share = _FINE_SHARES[bounds.argmin()] if level - bounds.min() > DIP * self._tolerance else np.array(0.5)
        deepest = np.tensordot(_weights(share), poses, 1)
        return level - float(self.sense(deepest).crossings.gaps.min(initial=np.inf))

    def keep(self, sensed: Sensed) -> None:
        self._crossed, self._is_new = sensed.crossings, False
        self._origins[sensed.probes] = sensed.origins
        self._gaps[sensed.probes] = sensed.gaps
        self._normals[sensed.probes] = sensed.normals


def _weights(shares: Floats) -> Floats:
    """Return those (3, n) of the start, the middle and the end of a step, in the parabola through the three."""
    return np.array([(1 - shares) * (1 - 2 * shares), 4 * shares * (1 - shares), shares * (2 * shares - 1)])


_WEIGHTS = _weights(_SHARES).T
