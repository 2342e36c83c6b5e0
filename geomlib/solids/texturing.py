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
    x, y, z = np.abs(normals.T, order="C")
    views = (z < np.maximum(x, y)) * (1 + (x > y).astype(np.int64)) * np.int64(len(solid.vertices))
    x, y, z = np.array(solid.vertices.T, np.float32, order="C") * np.float32(1 / UV_UNIT) + np.float32(0.5)
    table = np.empty(3 * len(x), np.complex64)
    table.real, table.imag = np.concatenate([x, x, y]), np.concatenate([y, z, z])
    return table.take(per_corner(solid, views) + corners, mode="clip").view(np.float32)


def tooth_faces(solid: Solid) -> Indices:
    """Return 1 for each face of a flank, a tip or a root, and 0 for the others."""
    toothed = np.zeros(max(solid.patches.max(), solid.of_teeth.max(initial=0)) + 1, np.int32)
    toothed[solid.of_teeth] = 1
    return toothed.take(solid.patches)
