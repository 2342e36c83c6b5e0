"""The probes of one part as they feel the wall of another.

Each probe keeps the planes of the wall from where it was last measured. It is measured again only when it may have used
up that gap, so a step costs little beyond the few probes that are near.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..transforms import apply, inverse
from .walls import Probes, Wall

# In strides: the gap under which a probe counts as near, and that beyond which a wall need not measure.
NEAR, _FAR = 0.25, 3.0
# The shares of a step at which the probes' paths are tried, and those of edges.
_SHARES, _FINE_SHARES = np.linspace(0.0, 1.0, 9), np.linspace(0.0, 1.0, 33)[1:-1]
# In tolerances: how deep a step may cut into a wall.
DIP = 0.45
# In tolerances: a probe that has moved less is taken to be on its old planes.
_STILL = 0.25
# In tolerances: the gap under which the crossing of an edge is located, and how well.
_LOCATED_UNDER, _LOCATED_TO = 4.0, 0.1
_MOST_ROUNDS = 5
# A plane from which all facets round a probe are turned away by more than this, in radians, is none that it can touch.
# It is the far side of a sharp tip, or the end face of a part that is flush with the probe.
_AVERTED = 0.5


@dataclass(frozen=True, eq=False)
class Touches:
    """Places (n, 3) at which a gap is small, with the wall's outward normals there."""

    points: Floats
    normals: Floats
    gaps: Floats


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


NO_TOUCHES = Touches(np.zeros((0, 3)), np.zeros((0, 3)), np.zeros(0))
_NOTHING = Sensed(
    np.zeros(0, np.int64), np.zeros((0, 3)), np.zeros((0, 2)), np.zeros((0, 2, 3)), NO_TOUCHES, NO_TOUCHES
)


class Feelers:
    """A `pose` takes the probes' coordinates to the wall's, in which all results are given."""

    def __init__(self, probes: Probes, wall: Wall, pose: Floats, stride: float, tolerance: float) -> None:
        self._points, self._edges, self._wall = probes.points, probes.edges, wall
        self._outward, self._facing = probes.normals, -np.cos(np.minimum(probes.spreads + _AVERTED, np.pi))
        self._stride, self._tolerance = stride, tolerance
        self._lengths = np.linalg.norm(self._points[self._edges[1]] - self._points[self._edges[0]], axis=1)
        self._limit = max(_FAR * stride, 2 * self._lengths.max(initial=0.0))
        self._crossed = NO_TOUCHES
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
        probe, plane = np.nonzero((present < NEAR * self._stride) & is_facing)
        touches = Touches(places[probe], normals[probe, plane], present[probe, plane])
        crossings = NO_TOUCHES
        if edges.size:
            crossings = self._crossings(due.searchsorted(edges), Touches(places, normals[:, 0], present[:, 0]))
            touches = joined([touches, crossings])
        return Sensed(due, origins, gaps, normals, touches, crossings)

    def _crossings(self, rows: Ints, ends: Touches) -> Touches:
        """Return where edges come nearest between their ends. The wall's planes at the two ends meet there."""
        points, normals, gaps = ends.points[rows], ends.normals[rows], ends.gaps[rows]
        found = []
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            chords = points[1] - points[0]
            slopes = np.einsum("eij,ij->ei", normals, chords)
            dips = np.flatnonzero((slopes[0] < 0) & (slopes[1] > 0))
            points, normals, gaps, slopes, chords = (
                points[:, dips],
                normals[:, dips],
                gaps[:, dips],
                slopes[:, dips],
                chords[dips],
            )
            bend = slopes[1] - slopes[0]
            shares = np.clip((gaps[0] - gaps[1] + slopes[1]) / bend, 0, 1)
            least = np.maximum(gaps[0] + slopes[0] * shares, gaps[1] - slopes[1] * (1 - shares))
            middles = points[0] + chords * shares[:, None]
            square = (normals[0] * slopes[1, :, None] - normals[1] * slopes[0, :, None]) / bend[:, None]
            is_open = (least < _LOCATED_UNDER * self._tolerance) & (rounds_left > 0)
            is_open &= gaps.min(axis=0) - least > _LOCATED_TO * self._tolerance
            is_done = ~is_open & (least < NEAR * self._stride)
            found.append(Touches(middles[is_done], square[is_done], least[is_done]))
            if not is_open.any():
                break
            # Each open edge is cut in two there, and the half in which the gap still dips goes on.
            own_gaps, own_normals = (values[:, 0] for values in self._planes(middles[is_open]))
            found.append(Touches(middles[is_open], own_normals, own_gaps))
            points = _halved(points[:, is_open], middles[is_open])
            normals = _halved(normals[:, is_open], own_normals)
            gaps = _halved(gaps[:, is_open], own_gaps)
        return joined(found)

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
        # In a corner each of the two planes counts.
        seconds = np.hstack([olds[..., 1], news[..., 1]])
        if (seconds := seconds[:, seconds[0] < np.inf]).size:
            at_ends = np.minimum(np.minimum(seconds[0], seconds[2]), 0.0)
            dip = max(dip, float((at_ends - (_WEIGHTS @ seconds).min(axis=0)).max()))
        if len(self._crossed.gaps) + len(sensed.crossings.gaps) and dip < self._tolerance:
            dip = max(dip, self._dip_of_edges(sensed.crossings, poses, pressed))
        moves = np.linalg.norm(path[2] - path[0], axis=1)
        rooms = self._gaps[due, 0] - np.linalg.norm(from_old[0], axis=1) + sensed.gaps[:, 0]
        return dip, float(moves[moves > rooms].max(initial=0.0))

    def _dip_of_edges(self, crossings: Touches, poses: Floats, pressed: float) -> float:
        """Other edges cross at the end of a step than at its start. So the step is measured where it seems deepest."""
        bounds = np.full(len(_FINE_SHARES), -np.inf)
        for known, pose in ((self._crossed, poses[0]), (crossings, poses[2])):
            if len(known.gaps):
                path = apply(poses[:, None] @ inverse(pose), known.points)
                gaps = known.gaps + np.einsum("sij,ij->si", path - known.points, known.normals)
                bounds = np.maximum(bounds, (_weights(_FINE_SHARES).T @ gaps).min(axis=1))
        level = min(float(self._crossed.gaps.min(initial=0.0)), -pressed)
        if (dip := level - float(bounds.min())) < DIP * self._tolerance:
            return dip
        deepest = np.tensordot(_weights(_FINE_SHARES[bounds.argmin()]), poses, 1)
        return level - float(self.sense(deepest).crossings.gaps.min(initial=np.inf))

    def keep(self, sensed: Sensed) -> None:
        self._crossed = sensed.crossings
        self._origins[sensed.probes] = sensed.origins
        self._gaps[sensed.probes] = sensed.gaps
        self._normals[sensed.probes] = sensed.normals


def joined(parts: list[Touches]) -> Touches:
    return Touches(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.normals for part in parts]),
        np.concatenate([part.gaps for part in parts]),
    )


def _halved(ends: Floats, middles: Floats) -> Floats:
    return np.stack([np.concatenate([ends[0], middles]), np.concatenate([middles, ends[1]])])


def _weights(shares: Floats) -> Floats:
    """Return those (3, n) of the start, the middle and the end of a step, in the parabola through the three."""
    return np.array([(1 - shares) * (1 - 2 * shares), 4 * shares * (1 - shares), shares * (2 * shares - 1)])


_WEIGHTS = _weights(_SHARES).T
