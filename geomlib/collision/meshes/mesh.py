"""A rigid triangle mesh, which keeps what has been worked out about it."""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from .topology import Topology, analyse
from .volume import Volume


class TriangleMesh:
    """Vertices (n, 3) and triangles (m, 3). Both are copied, and the BVH is built on first use."""

    def __init__(self, vertices: Floats, triangles: Ints) -> None:
        self.vertices: Floats = _rows_of_three(np.array(vertices, np.float64), "vertices")
        self.triangles: Ints = _rows_of_three(np.array(triangles, np.int64), "triangles")
        if ((self.triangles < 0) | (self.triangles >= len(self.vertices))).any():
            raise ValueError(f"triangles must refer to vertices 0 to {len(self.vertices) - 1}")
        if not np.isfinite(self.vertices).all(axis=1)[self.triangles].all():
            raise ValueError("the vertices of triangles must be finite")

    @property
    def closed(self) -> bool:
        """Whether the mesh has an inside. One open shell makes the whole mesh a surface."""
        return self._topology.closed

    @cached_property
    def volume(self) -> Volume | None:
        """The searchable form of the mesh, or None if no triangle has any area."""
        return Volume(self._topology) if len(self._topology.source) else None

    @cached_property
    def _topology(self) -> Topology:
        return analyse(self.vertices, self.triangles)


def _rows_of_three(array: np.ndarray, name: str) -> np.ndarray:
    if array.size and (array.ndim != 2 or array.shape[1] != 3):
        raise ValueError(f"{name} must have the shape (n, 3), not {array.shape}")
    return array.reshape(-1, 3)
