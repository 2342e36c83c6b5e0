"""Rigid maps as 4×4 matrices. Every function takes one value or a batch."""

import math
from collections.abc import Sequence

import numpy as np

from .arrays import Floats, arange

_IDENTITY = np.eye(4)


def translation(x: float | Floats = 0.0, y: float | Floats = 0.0, z: float | Floats = 0.0) -> Floats:
    matrices = np.zeros((*np.shape(x + y + z), 4, 4)) + _IDENTITY
    matrices[..., 0, 3], matrices[..., 1, 3], matrices[..., 2, 3] = x, y, z
    return matrices


def spin(angle: float | Floats) -> Floats:
    """Return the turn about +Z, counter-clockwise."""
    matrices = np.zeros((*np.shape(angle), 4, 4)) + _IDENTITY
    matrices[..., 0, 0] = matrices[..., 1, 1] = np.cos(angle)
    matrices[..., 1, 0] = np.sin(angle)
    matrices[..., 0, 1] = -matrices[..., 1, 0]
    return matrices


def along_z(way: Floats) -> Floats:
    """Return a turn that takes one direction to +Z. It leaves +Z itself as it is."""
    up = way / np.linalg.norm(way)
    across = np.eye(3)[int(abs(up[0]) > 0.8)]
    across = across - (across @ up) * up
    across /= np.linalg.norm(across)
    matrix = np.eye(4)
    matrix[:3, :3] = across, up[[1, 2, 0]] * across[[2, 0, 1]] - up[[2, 0, 1]] * across[[1, 2, 0]], up
    return matrix


def unscaled(matrix: Floats) -> Floats:
    return matrix / np.array([*np.linalg.norm(matrix[:3, :3], axis=0), 1.0], np.float64)


def inverse(matrices: Floats) -> Floats:
    result = np.zeros(matrices.shape)
    back = matrices[..., :3, :3].swapaxes(-1, -2)
    result[..., :3, :3] = back
    result[..., :3, 3:] = -back @ matrices[..., :3, 3:]
    result[..., 3, 3] = 1.0
    return result


def apply(matrices: Floats, points: Floats) -> Floats:
    """Return `points` (…, 3) mapped by `matrices` (…, 4, 4), which broadcast against each other."""
    if matrices.ndim == 2:
        return points @ matrices[:3, :3].T + matrices[:3, 3]
    return (matrices[..., :3, :3] @ points[..., None])[..., 0] + matrices[..., :3, 3]


def rotation(vectors: Floats) -> Floats:
    """Return the 3×3 turn about each vector (…, 3), by as many radians as it is long."""
    angle = np.linalg.norm(vectors, axis=-1)[..., None, None]
    cross = np.zeros((*vectors.shape, 3))
    cross[..., [2, 0, 1], [1, 2, 0]] = vectors
    cross[..., [1, 2, 0], [2, 0, 1]] = -vectors
    return np.eye(3) + np.sinc(angle / np.pi) * cross + np.sinc(angle / (2 * np.pi)) ** 2 / 2 * (cross @ cross)


def rotation_vector(turns: Floats) -> Floats:
    """Return the shortest vector whose `rotation` is each 3×3 turn."""
    sines = (turns[..., [2, 0, 1], [1, 2, 0]] - turns[..., [1, 2, 0], [2, 0, 1]]) / 2
    cosine = (np.trace(turns, axis1=-2, axis2=-1) - 1) / 2
    angle = np.arctan2(np.linalg.norm(sines, axis=-1), cosine)
    vectors = sines / np.maximum(np.sinc(angle / np.pi), 1e-3)[..., None]
    if (wide := cosine < -0.9).any():
        # Near a half turn the sine no longer tells the axis, but the symmetric part does.
        outer = (turns[wide] + turns[wide].swapaxes(-1, -2)) / 2 - cosine[wide][:, None, None] * np.eye(3)
        axes = outer[arange(len(outer)), np.diagonal(outer, axis1=1, axis2=2).argmax(axis=1)]
        sense = np.where((axes * sines[wide]).sum(axis=1) < 0, -1.0, 1.0)
        vectors[wide] = axes * (sense * angle[wide] / np.linalg.norm(axes, axis=1))[:, None]
    return vectors


def euler_pose(place: Sequence[float], angles: Sequence[float]) -> Floats:
    """Return the matrix that has these `euler_angles`, and its origin at `place`."""
    matrix = translation(*place)
    about_x, about_y, about_z = rotation(np.diag(np.array(angles, float)))
    matrix[:3, :3] = about_x @ about_y @ about_z
    return matrix


def euler_angles(matrix: Floats) -> tuple[float, float, float]:
    """Return x, y and z such that the matrix turns as Rx(x) Ry(y) Rz(z): first about its own Z."""
    (xx, xy, xz), (yx, _, yz), (zx, _, zz) = matrix[:3, :3].tolist()
    if math.hypot(yz, zz) < 1e-9:
        return 0.0, math.copysign(math.pi / 2, xz), math.atan2(yx, -xz * zx)
    return math.atan2(-yz, zz) + 0.0, math.atan2(xz, math.hypot(yz, zz)), math.atan2(-xy, xx) + 0.0


def upward_in(pose: Floats) -> complex:
    """Return the way against gravity in a pose's own plane: the assembly's +Z if its axis is tilted, or else +Y."""
    upward = complex(*pose[2 if abs(pose[2, 2]) < 1 - 1e-9 else 1, :2].round(12))
    return upward / abs(upward)
