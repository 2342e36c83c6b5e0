"""How a part lies on the printer's bed, and whether it needs support there."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..cache import cached
from ..design.processes import OverhangLimits, overhang_limits
from ..errors import figure
from ..solids.solid import Solid
from ..transforms import apply
from .overhangs import Overhang, unsupported_overhangs

# For each of the six directions, the turn that makes it point at the bed.
_LOWER_END = np.eye(4)
_UPPER_END = np.diag([1.0, -1.0, -1.0, 1.0])
_SIDES = (
    np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]),
    np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]]),
    np.array([[0.0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]]),
    np.array([[0.0, 0, 1, 0], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]]),
)
# A part is turned over only if its upper end has so many times the flat area of its lower end.
_CLEARLY_MORE = 1.02
# To be laid otherwise, a part must touch the bed with this share of the area that faces the bed.
_LEAST_FOOTING = 0.1
# In mm: how near the lowest point a face must be, to count as flat on the bed.
_FLAT = 1e-6


@dataclass(frozen=True, eq=False)
class Lie:
    """The `turn` that lays a part on the bed, and the overhangs that then need support."""

    turn: Floats
    overhangs: tuple[Overhang, ...]


def lie_of(solid: Solid, process: str) -> Lie:
    """A part lies on its flatter end, unless it needs support there and none on another of its six sides."""
    return _lie(solid, overhang_limits(process))


def support_note(solid: Solid, process: str) -> str:
    """Return a phrase that says where a part needs support as it lies in the 3MF, or nothing if it needs none."""
    if not (overhangs := lie_of(solid, process).overhangs):
        return ""
    area = sum(overhang.area for overhang in overhangs)
    low = figure(min(overhang.low for overhang in overhangs), 1)
    high = figure(max(overhang.high for overhang in overhangs), 1)
    what = f"{figure(area, 0)} mm²" if area >= 1 else "tips that start in the air"
    where = f"at {low}" if low == high else f"from {low} to {high}"
    return f"needs support under {what} {where} mm above the bed"


@cached(64)
def _lie(solid: Solid, limits: OverhangLimits) -> Lie:
    triangles = solid.triangulated()
    corners = solid.vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    def footing(turn: Floats) -> float:
        heights = solid.vertices @ turn[2, :3]
        is_on_bed = (heights < heights.min() + _FLAT)[triangles].all(axis=1)
        return float(-(normals[is_on_bed] @ turn[2, :3]).sum())

    def stands_firmly(turn: Floats) -> bool:
        return footing(turn) >= _LEAST_FOOTING * abs(normals @ turn[2, :3]).sum() / 2

    is_turned_over = footing(_UPPER_END) > _CLEARLY_MORE * footing(_LOWER_END)
    usual, other_end = (_UPPER_END, _LOWER_END) if is_turned_over else (_LOWER_END, _UPPER_END)
    overhangs = tuple(unsupported_overhangs(apply(usual, solid.vertices), triangles, limits))
    if overhangs:
        # On its other end a part keeps its bores upright and round, so that comes before its sides.
        for turn in filter(stands_firmly, (other_end, *sorted(_SIDES, key=footing, reverse=True))):
            if not any(unsupported_overhangs(apply(turn, solid.vertices), triangles, limits)):
                return Lie(turn, ())
    return Lie(usual, overhangs)
