"""Signed clearance between two shapes, by the quickest method that is right for each pose."""

from typing import TypeVar

import numpy as np

from ..arrays import Floats
from ..solids.fan import Fan
from ..solids.slab import Slab
from .fans import fan_clearances
from .hull import separation
from .meshes import clearances
from .parallel import parallel, section_clearances, trusted_gap
from .shape import Shape
from .slabs import side_by_side, slab_clearances, trusted_range

Structure = TypeVar("Structure", Slab, Fan)


def _both(kind: type[Structure], first: Shape, second: Shape) -> tuple[Structure, Structure] | None:
    one, other = first.prism, second.prism
    alike = abs(first.scale / second.scale - 1) < 1e-6
    return (one, other) if isinstance(one, kind) and isinstance(other, kind) and alike else None


def in_sections(first: Shape, second: Shape, poses: Floats, clearance: float) -> bool:
    """Say whether the quick method for gears on parallel axes suits all these poses, at such a clearance."""
    if slabs := _both(Slab, first, second):
        deepest, widest = trusted_range(*slabs)
        return deepest < clearance / first.scale < widest and bool(side_by_side(*slabs, poses, first.scale).all())
    if not (first.section and second.section) or abs(clearance) >= trusted_gap(first.section, second.section):
        return False
    return bool(parallel(first.section, second.section, poses).all())


def measure(first: Shape, second: Shape, poses: Floats, limit: float | Floats = np.inf) -> tuple[Floats, Floats]:
    """Return the clearance (F,) and its place (F, 3) in the first's frame. `poses` place the second there.

    Where the clearance is `limit` or more, the result may be any value from `limit` up to it.
    """
    limits = np.broadcast_to(np.asarray(limit, float), len(poses))
    values, places = separation(first.hull, second.hull, poses), np.zeros((len(poses), 3))
    pending = np.flatnonzero(values < limits)
    if len(pending) and first.section and second.section:
        values[pending], places[pending] = section_clearances(
            first.section, second.section, poses[pending], limits[pending]
        )
        pending = pending[np.isnan(values[pending])]
    if len(pending) and (slabs := _both(Slab, first, second)):
        values[pending], places[pending] = slab_clearances(*slabs, poses[pending], limits[pending], first.scale)
        pending = pending[np.isnan(values[pending])]
    tolerance = first.tolerance + second.tolerance
    if len(pending) and (fans := _both(Fan, first, second)):
        values[pending], places[pending] = fan_clearances(*fans, poses[pending], first.scale, tolerance)
        pending = pending[np.isnan(values[pending])]
    if len(pending):
        values[pending], places[pending] = clearances(
            first.body, second.body, poses[pending], tolerance / 8, limits[pending]
        )
    return values, places
