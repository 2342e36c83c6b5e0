"""A solid as a stack of layers along an axis."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ...arrays import Bools, Complexes, Floats
from ...solids.booleans import flat_points, library
from ..meshes.batches import pick
from ..shape import Shape
from ..structure.axis import Upright

# As a share of the tolerance: what a face may differ from being level or upright.
_GRAIN = 1 / 16
_MOST_LEVELS = 32
# A layer with more triangles that slope each way, such as that of helical teeth, is no near prism.
_MOST_SLOPING = 1000


@dataclass(frozen=True, eq=False)
class Layer:
    """A `manifold3d.CrossSection` between two heights. The solid fills an `exact` one, and lies within any other."""

    section: Any
    low: float
    high: float
    exact: bool

    @cached_property
    def loops(self) -> list[Complexes]:
        """The outlines, each with the material on its left."""
        return [polygon[:, 0] + 1j * polygon[:, 1] for polygon in self.section.to_polygons()]

    def holds(self, points: Complexes) -> Bools:
        left, front, right, back = self.section.bounds()
        inside = (points.real > left) & (points.real < right) & (points.imag > front) & (points.imag < back)
        if inside.any():
            inside[inside] = self.section.winding_number(flat_points(points[inside]))
        return inside


def layers_of(shape: Shape, axis: Floats) -> list[Layer] | None:
    """Return None unless the mesh is closed, and has few steps and few sloping faces.

    A layer whose faces slope is given by its shadow, and by the exact sections at its two ends.
    """
    shells = shape.body.shells
    if not shells.solid or shells.surface or not shells.solid.oriented:
        return None
    solid = Upright(shape, axis)
    grain = _GRAIN * shape.tolerance
    flat = solid.highs - solid.lows < grain
    sloping = np.flatnonzero(~flat & (solid.shadows > grain))
    lows, highs = solid.lows[sloping], solid.highs[sloping]
    heights = np.sort(np.append(solid.lows[flat], ends_of_union(lows, highs)))
    is_first = np.diff(heights, prepend=-np.inf) > 4 * grain
    levels = heights[is_first]
    # Faces that are each level may yet add up to a slope.
    if len(levels) > _MOST_LEVELS or (heights - levels[np.cumsum(is_first, dtype=np.int64) - 1] > 4 * grain).any():
        return None

    first, second, third = corners = pick(solid.plan, solid.corners[:, sloping])
    upward = ((second - first).conj() * (third - first)).imag > 0
    crossing = [(lows < high - 2 * grain) & (highs > low + 2 * grain) for low, high in pairwise(levels)]
    if any(min((own & upward).sum(), (own & ~upward).sum()) > _MOST_SLOPING for own in crossing):
        return None
    if all(own.any() for own in crossing) or shape.body.manifold is None:
        return None

    body = shape.body.manifold.transform(solid.turn[:3])
    layers = []
    for (low, high), own in zip(pairwise(levels.tolist()), crossing, strict=True):
        if not own.any():
            layers.append(Layer(body.slice((low + high) / 2).simplify(grain), low, high, exact=True))
            continue
        bottom, top = (body.slice(height).simplify(grain) for height in (low + 2 * grain, high - 2 * grain))
        # What the top does not cover lies under a face that looks up, and likewise for the bottom.
        end, faces = min(
            (top, corners[:, own & upward]), (bottom, corners[::-1, own & ~upward]), key=lambda side: side[1].size
        )
        shadow = end + library().CrossSection([flat_points(face) for face in faces.T]) if faces.size else end
        layers += [Layer(shadow, low, high, False), Layer(bottom, low, low, True), Layer(top, high, high, True)]
    return [layer for layer in layers if layer.loops]


def ends_of_union(lows: Floats, highs: Floats) -> Floats:
    """Return the heights at which the union of some intervals begins or ends."""
    order = np.argsort(lows)
    lows, reached = lows[order], np.maximum.accumulate(highs[order])
    breaks = np.flatnonzero(lows[1:] > reached[:-1])
    return np.concatenate([lows[:1], reached[breaks], lows[breaks + 1], reached[-1:]])
