"""Narrow phase: the signed distance between two shapes, by the quickest method that is right for each pose."""

import numpy as np

from ..arrays import Floats
from .bounding_volumes import separation
from .meshes import clearances
from .shape import Shape, Structure


def _shared_structure(first: Shape, second: Shape) -> Structure | None:
    return first.structure if type(first.structure) is type(second.structure) else None


def is_quick(first: Shape, second: Shape, poses: Floats, clearance: float) -> bool:
    """Say whether all these poses can be measured without the triangles, at such a clearance."""
    structure = _shared_structure(first, second)
    return bool(structure and structure.covers(first, second, poses, clearance))


def measure(first: Shape, second: Shape, poses: Floats, limit: float | Floats = np.inf) -> tuple[Floats, Floats]:
    """Return the clearance (F,) and its place (F, 3) in the first's frame. `poses` place the second there.

    Where the clearance is `limit` or more, the result may be any value from `limit` up to it.
    """
    limits = np.broadcast_to(np.asarray(limit, float), len(poses))
    values, places = separation(first.volume, second.volume, poses), np.zeros((len(poses), 3))
    pending = np.flatnonzero(values < limits)
    if len(pending) and (structure := _shared_structure(first, second)):
        values[pending], places[pending] = structure.clearances(first, second, poses[pending], limits[pending])
        pending = pending[np.isnan(values[pending])]
    if len(pending):
        precision = (first.tolerance + second.tolerance) / 8
        values[pending], places[pending] = clearances(
            first.body, second.body, poses[pending], precision, limits[pending]
        )
    return values, places
