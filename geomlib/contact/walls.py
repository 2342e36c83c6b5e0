"""What a part offers to a simulation: the distance of any point from it, and the probes with which it feels others."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, arange

# Takes the corners (n, 2 or 3, 3) and the normals of facets, and says which can never push anything.
FacetFilter = Callable[[Floats, Floats], Bools]

# In shares of a part's size: the depths at which its thickness is tried.
_DEPTHS = 0.04 * 0.7 ** arange(10)
_TRIED_FACETS = 48
# A depth lies well within a wall if it is at least this share of itself from the surface, under as many of the facets.
_WELL_WITHIN = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Probes:
    """`points` (n, 3) lie on the corners and edges that stand out. In space, `edges` (2, m) join them."""

    points: Floats
    # The normals of the facets round each point are within its spread, in radians, of its own normal.
    normals: Floats
    spreads: Floats
    edges: Ints


@dataclass(frozen=True, eq=False)
class Touches:
    """Places (n, 3) at which a gap is small, with the wall's outward normals there."""

    points: Floats
    normals: Floats
    gaps: Floats


NO_TOUCHES = Touches(np.zeros((0, 3)), np.zeros((0, 3)), np.zeros(0))


def joined(parts: list[Touches]) -> Touches:
    return Touches(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.normals for part in parts]),
        np.concatenate([part.gaps for part in parts]),
    )


class ContactWall(ABC):
    """A surface with the material behind it, in coordinates of its own."""

    is_closed = True
    # Their corners (n, 2 or 3, 3) and their outward normals.
    facets: tuple[Floats, Floats]

    @abstractmethod
    def planes(self, points: Floats, limit: float) -> tuple[Floats, Floats]:
        """Return gaps (n, 2) and outward normals (n, 2, 3): of the nearest place, and of a second facet in a corner.

        A gap is negative in the material, and the second is infinite where there is no corner. Where the first is over
        `limit`, it may be any value from there up to the true one.
        """

    @abstractmethod
    def probes(self, spacing: float, is_idle: FacetFilter) -> Probes:
        """Return points about `spacing` apart at most, but none that only idle facets meet in."""

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.facets[0].reshape(-1, 3), axis=0)))

    @cached_property
    def stride(self) -> float:
        """How far another part may move in one step without passing through a tooth or a wall."""
        corners, normals = self.facets
        tried = np.linspace(0, len(corners) - 1, _TRIED_FACETS).astype(np.int64)
        depths = self.size * _DEPTHS
        points = corners[tried].mean(axis=1) - depths[:, None, None] * normals[tried]
        gaps = self.planes(points.reshape(-1, 3), 2 * depths[0])[0][:, 0].reshape(len(depths), -1)
        is_within = (gaps < -_WELL_WITHIN * depths[:, None]).mean(axis=1) >= _WELL_WITHIN
        return float(depths[is_within].max(initial=depths[-1]))
