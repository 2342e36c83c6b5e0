"""The ground that links and pins cover as they move, seen along their axes, and which of them come to meet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Complexes, Floats, bounds
from ..curves.polygons import distances_to_segments, winds_round
from .model import Placement

# Of linkages that move on their own, so many moments of each are compared with all of the other.
_MOMENTS_APART = 60


@dataclass(frozen=True, eq=False)
class Sweep:
    """A convex polygon, grown by `radius`, at each moment of a motion. `corners` is (moments, corners)."""

    corners: Complexes
    radius: float

    @classmethod
    def of(cls, placement: Placement, corners: Complexes, radius: float) -> "Sweep":
        return cls(placement.shift[:, None] + placement.turn[:, None] * corners, radius)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        low, high = bounds(self.corners)
        margin = (self.radius + self.stride / 2) * (1 + 1j)
        return low - margin, high + margin

    @cached_property
    def stride(self) -> float:
        """The most that any point moves from one moment to the next."""
        return float(abs(np.diff(self.corners, axis=0)).max(initial=0.0))

    @cached_property
    def edges(self) -> tuple[Complexes, Complexes]:
        """The tails and the heads. A point has one edge, and so has a bar."""
        heads = np.roll(self.corners, -1, axis=1)
        count = heads.shape[1] if heads.shape[1] > 2 else 1
        return self.corners[:, :count], heads[:, :count]

    @cached_property
    def rim(self) -> Complexes:
        """Points (moments, points) along its edges, no more than half its radius apart."""
        tails, heads = self.edges
        longest = float(abs(heads[0] - tails[0]).max())
        shares = np.linspace(0, 1, min(int(2 * longest / self.radius), 100) + 2 if longest else 1)
        return (tails[..., None] + (heads - tails)[..., None] * shares).reshape(len(tails), -1)

    def covers(self, point: complex) -> bool:
        """Say whether a point lies within its corners at the first moment."""
        return self.corners.shape[1] > 2 and winds_round(self.corners[0], point)

    def is_near(self, low: complex, high: complex, clearance: float) -> bool:
        """Say whether its box comes so near to another."""
        own_low, own_high = self.box
        gaps = (low - own_high, own_low - high)
        return all(max(gap.real, gap.imag) < clearance for gap in gaps)

    def meets(self, other: "Sweep", clearance: float, in_step: bool) -> bool:
        """Sweeps that are not `in_step` have other moments. Any place of one then counts with any of the other."""
        if not self.is_near(*other.box, clearance):
            return False
        if self.covers(other.corners[0, 0]) or other.covers(self.corners[0, 0]):
            return True
        room = self.radius + other.radius + clearance
        if in_step:
            return least_between(_gaps(self.edges, other.edges)) < room
        own, far = self._thinned(), other._thinned()
        tails, heads = own.edges
        return float(_gaps((tails[:, None], heads[:, None]), far.edges).min()) < room + (own.stride + far.stride) / 4

    def _thinned(self) -> "Sweep":
        count = _MOMENTS_APART * (1 + len(self.corners) // 500)
        return Sweep(self.corners[:: max(len(self.corners) // min(count, 4 * _MOMENTS_APART), 1)], self.radius)


def least_between(distances: Floats) -> float:
    """Return a value that a distance does not fall below, between the moments at which it was measured."""
    dips = np.maximum(np.diff(distances, 2), 0) / 2
    return float(min(distances.min(), (distances[1:-1] - dips).min(initial=np.inf)))


def _gaps(one: tuple[Complexes, Complexes], other: tuple[Complexes, Complexes]) -> Floats:
    """Return the least distance between two sets of segments, which lie along the last axes."""
    tails, heads = (ends[..., None] for ends in one)
    far_tails, far_heads = (ends[..., None, :] for ends in other)
    gaps = np.minimum(
        np.minimum(*(distances_to_segments(ends, far_tails, far_heads) for ends in (tails, heads))),
        np.minimum(*(distances_to_segments(ends, tails, heads) for ends in (far_tails, far_heads))),
    )
    crosses = _straddles(tails, heads, far_tails, far_heads) & _straddles(far_tails, far_heads, tails, heads)
    return np.where(crosses, 0.0, gaps).min(axis=(-2, -1))


def _straddles(tails: Complexes, heads: Complexes, one: Complexes, other: Complexes) -> Bools:
    across = (heads - tails).conj()
    return ((one - tails) * across).imag * ((other - tails) * across).imag < -1e-6
