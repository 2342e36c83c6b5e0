"""What the flat facets of hollow surfaces add to a part. There, and only there, it may be pressed in that much more."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..collision.shape import Shape
from ..transforms import apply


class Sags:
    """Each part comes with its pose in the coordinates of a wall, of which the first `dimensions` count."""

    def __init__(self, parts: Sequence[tuple[Shape, Floats]], dimensions: int) -> None:
        self._parts, self._dimensions = parts, dimensions

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats, Floats]:
        """The lows and the highs of the room round each facet that adds anything, and its sag."""
        facets = [(*shape.body.sagging_facets, pose) for shape, pose in self._parts]
        corners = np.concatenate([apply(pose, own) for own, _, pose in facets])[..., : self._dimensions]
        sags = np.concatenate([own for _, own, _ in facets])
        return corners.min(axis=1) - sags[:, None], corners.max(axis=1) + sags[:, None], sags

    def at(self, points: Floats) -> float:
        """Return the greatest sag at any of these points."""
        lows, highs, sags = self._boxes
        own = points[:, None, : self._dimensions]
        return float(sags[((lows <= own) & (own <= highs)).all(axis=2).any(axis=0)].max(initial=0.0))
