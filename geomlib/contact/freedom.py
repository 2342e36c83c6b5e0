"""How two bodies can move against each other: in a plane, by a single joint, or in any way."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..collision.meshes.batches import TINY
from ..transforms import apply

# The sine of the angle between the facets of a round surface and its true tangent, if it has ten sides or more.
_ROUND = np.sin(np.radians(18.5))
_SQUARE = 1e-4


@dataclass(frozen=True, eq=False)
class RelativeFreedom:
    """Places and directions are those of the world at the first frame."""

    # The normals of planes to which all the motion is parallel.
    normals: list[Floats]
    # If a single hinge or slide gives all the motion, the matrix that gives the velocity of each point.
    twist: Floats | None

    def bearing_facets(self, corners: Floats, normals: Floats) -> Bools:
        """Say which facets (n, corners, 3) only slide along themselves, as those of a pin in its hole do."""
        if self.twist is None:
            return np.zeros(len(corners), bool)
        velocities = apply(self.twist, corners)
        speeds = np.linalg.norm(velocities, axis=2)
        sines = (velocities * normals[:, None]).sum(axis=2) / np.maximum(speeds, _SQUARE * speeds.max() + TINY)
        return (sines.min(axis=1) < _SQUARE) & (sines.max(axis=1) > -_SQUARE) & (abs(sines).max(axis=1) < _ROUND)


def freedom_of(moves: Floats, corners: Floats, axes: Floats, precision: float) -> RelativeFreedom:
    """`moves` (n, 4, 4) are samples of one body's displacement on the other, and `corners` lie round the first.

    A body that only slides has many planes. They are then looked for square to its own `axes`.
    """
    shifts = apply(moves[:, None], corners) - corners
    rows = shifts.reshape(-1, 3)
    ways = np.linalg.svd(rows.T @ rows)[2]
    is_straight = abs(rows @ ways[1:].T).max() < precision
    normals = [normal for normal in (axes if is_straight else ways[2:]) if abs(rows @ normal).max() < precision]
    if is_straight:
        return RelativeFreedom(normals, twist_of(ways[0], None))
    if not normals:
        return RelativeFreedom([], None)
    turns, slides = (moves[:, :3, :3] - np.eye(3)).reshape(-1, 3), moves[:, :3, 3].ravel()
    centre = np.linalg.lstsq(turns, -slides, rcond=_SQUARE)[0]
    # An axis that was picked on a mesh misses the true one by more than rounding.
    if abs(turns @ centre + slides).max() > 8 * precision:
        return RelativeFreedom(normals, None)
    return RelativeFreedom(normals, twist_of(normals[0], centre))


def twist_of(axis: Floats, point: Floats | None) -> Floats:
    """Return the matrix that gives each point's velocity in a turn about an axis through a point, or else along it."""
    direction = axis / np.linalg.norm(axis)
    twist = np.zeros((4, 4))
    if point is None:
        twist[:3, 3] = direction
    else:
        twist[:3, :3] = np.cross(np.eye(3), direction)
        twist[:3, 3] = np.cross(point, direction)
    return twist
