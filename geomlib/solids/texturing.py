"""Texture coordinates and materials for a mesh."""

import numpy as np
from numpy.typing import NDArray

from .solid import Indices, Solid

# So many millimetres make one unit of UV, whatever the size of the part.
UV_UNIT = 100.0


def per_corner(solid: Solid, values: np.ndarray) -> np.ndarray:
    count = len(solid.triangles)
    return np.concatenate([np.repeat(values[:count], 3), np.repeat(values[count:], 4)])


def box_uvs(solid: Solid, corners: Indices, normals: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return u and v for each corner, as its face is seen along the axis that it faces most.

    They depend on nothing but a point's place, so a texture stays where it is when the part is edited.
    """
    x, y, z = abs(normals).T
    views = np.where(z >= np.maximum(x, y), 0, 1 + (x > y)).astype(np.int32) * np.int32(len(solid.vertices))
    points, table = solid.vertices.astype(np.float32), np.empty((3, len(solid.vertices), 2), np.float32)
    points /= np.float32(UV_UNIT)
    points += np.float32(0.5)
    table[0], table[1], table[2] = points[:, :2], points[:, ::2], points[:, 1:]
    return table.view(np.complex64).ravel().take(corners + per_corner(solid, views)).view(np.float32)


def tooth_faces(solid: Solid) -> Indices:
    """Return 1 for each face of a flank, a tip or a root, and 0 for the others."""
    toothed = np.zeros(max(solid.patches.max(), solid.of_teeth.max(initial=0)) + 1, np.int32)
    toothed[solid.of_teeth] = 1
    return toothed.take(solid.patches)
