"""Finds what the user has moved, turned or scaled by hand since its joints were last placed."""

from typing import Any

import numpy as np
from numpy.linalg import det, inv

from ...geomlib.arrays import Floats
from ..scene.keyframes import is_animated
from . import marks
from .gears import matrix_of

_CHANNELS = (
    *("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle"),
    *("delta_location", "delta_rotation_euler", "delta_rotation_quaternion"),
)
_LANDMARKS = 5


def has_own_motion(target: Any) -> bool:
    return any(is_animated(target, path, -1) for path in _CHANNELS)


def stance(part: Any) -> dict[str, list[float]]:
    """Return what is kept with a part, so that a later move can be told."""
    return {"basis": matrix_of(part.matrix_basis).ravel().tolist(), "landmarks": _landmarks(part)}


def joined_pose(part: Any) -> Floats:
    """Return a part's matrix in its body's coordinates, without the motion of its own keys or drivers."""
    space, basis = (np.array(part[marks.BEFORE][name], np.float64).reshape(4, 4) for name in ("space", "basis"))
    return space @ basis


def own_motion_undone(part: Any) -> Floats:
    """Return the move in the world that takes a part back from where its own keys or drivers have put it."""
    basis = matrix_of(part.matrix_basis)
    if not (marks.BEFORE in part and has_own_motion(part) and det(basis)):
        return np.eye(4)
    world = matrix_of(part.matrix_world)
    return world @ inv(basis) @ np.reshape(part[marks.BEFORE]["basis"], (4, 4)) @ np.linalg.pinv(world)


def has_changed(part: Any) -> bool:
    before = part.get(marks.BEFORE)
    if not before or has_own_motion(part) or is_animated(part, "scale", -1) or not det(matrix_of(part.matrix_basis)):
        return False
    return any(list(before.get(name, ())) != values for name, values in stance(part).items())


def hand_move(part: Any) -> Floats | None:
    """Return the matrix by which a part has been moved, in its body's coordinates.

    Set Origin and Apply change its transform too, but they move the mesh back by as much.
    """
    before = part.get(marks.BEFORE)
    if not has_changed(part) or list(before.get("landmarks", ())) != _landmarks(part):
        return None
    space, basis = (np.reshape(before[name], (4, 4)) for name in ("space", "basis"))
    return space @ matrix_of(part.matrix_basis) @ inv(space @ basis)


def _landmarks(part: Any) -> list[float]:
    """Return the coordinates of a few of its own points."""
    if part.type == "MESH" and (vertices := part.data.vertices):
        numbers = np.linspace(0, len(vertices) - 1, _LANDMARKS).astype(np.int64).tolist()
        return [value for number in numbers for value in vertices[number].co]
    return [value for corner in part.bound_box for value in corner]
