"""Two parts that move in parallel planes, reduced to the plane outlines with which they can touch.

Between two heights at which one of them is a prism, it meets the other exactly where it meets that one's shadow.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Floats
from ..collision.layers.slicing import ends_of_union
from ..collision.meshes.batches import TINY, pick
from ..collision.shape import Shape
from ..transforms import apply

# As a share of the tolerance: what a face may differ from being level or upright.
_GRAIN = 1 / 8
_MOST_LEVELS = 64

# A `manifold3d.CrossSection`.
Outline = Any


class SlicedPart:
    """A closed mesh, at a `pose` in which Z is square to the planes of motion."""

    def __init__(self, shape: Shape, pose: Floats) -> None:
        self._shape, self._pose, self.grain = shape, pose, _GRAIN * shape.tolerance
        x, y, heights = pick(apply(pose, shape.vertices).T, shape.triangles.T)
        lows, highs = heights.min(axis=0), heights.max(axis=0)
        self.low, self.high = float(lows.min()), float(highs.max())
        plan = x + 1j * y
        one, other = plan[1] - plan[0], plan[2] - plan[0]
        widths = abs((one.conj() * other).imag) / np.maximum(np.maximum(abs(one), abs(other)), TINY)
        is_level = highs - lows < self.grain
        is_sloping = ~is_level & (widths > self.grain)
        self._slopes = lows[is_sloping], highs[is_sloping]
        self.levels = distinct(np.append(lows[is_level], ends_of_union(*self._slopes)), 4 * self.grain)
        self._solid: Any = None
        self._outlines: dict[object, Outline] = {}

    def is_prism(self, low: float, high: float) -> bool:
        return not ((self._slopes[0] < high) & (self._slopes[1] > low)).any()

    def shadow(self, low: float, high: float) -> Outline:
        """Return that of the material between two heights, between which it has no level."""
        is_prism = self.is_prism(low, high)
        key = int(self.levels.searchsorted((low + high) / 2)) if is_prism else (low, high)
        if key not in self._outlines:
            if self._solid is None:
                self._solid = self._shape.body.manifold.transform(self._pose[:3])
            if is_prism:
                outline = self._solid.slice((low + high) / 2)
            else:
                outline = self._solid.trim_by_plane((0, 0, 1), low).trim_by_plane((0, 0, -1), -high).project()
            self._outlines[key] = outline.simplify(self.grain / 4)
        return self._outlines[key]


def distinct(values: Floats, grain: float) -> Floats:
    values = np.sort(values)
    return values[np.diff(values, prepend=-np.inf) > grain]


def facing_outlines(first: SlicedPart, second: SlicedPart, thinnest: float) -> list[tuple[Outline, Outline]] | None:
    """Return None if both parts slope at a height that matters. Layers under `thinnest` only graze each other."""
    low, high = max(first.low, second.low), min(first.high, second.high)
    if high - low <= thinnest:
        return []
    grain = max(first.grain, second.grain)
    levels = distinct(np.clip([low, high, *first.levels, *second.levels], low, high), 4 * grain)
    layers = [(bottom + 4 * grain, top - 4 * grain) for bottom, top in pairwise(levels) if top - bottom > thinnest]
    is_exact = [first.is_prism(*layer) or second.is_prism(*layer) for layer in layers]
    if len(layers) > _MOST_LEVELS or not any(is_exact):
        return None
    shadows = [(first.shadow(*layer), second.shadow(*layer)) for layer in layers]
    kept: list[tuple[Outline, Outline]] = []
    for number in sorted(range(len(layers)), key=lambda own: (not is_exact[own], -sum(map(_area, shadows[own])))):
        one, other = shadows[number]
        if one.is_empty() or other.is_empty():
            continue
        if not any(_lies_in(one, wider, grain) and _lies_in(other, mate, grain) for wider, mate in kept):
            if not is_exact[number]:
                return None
            kept.append((one, other))
    return kept


def _area(outline: Outline) -> float:
    return outline.area()


def _lies_in(outline: Outline, other: Outline, grain: float) -> bool:
    return outline is other or (outline - other).offset(-grain).is_empty()
