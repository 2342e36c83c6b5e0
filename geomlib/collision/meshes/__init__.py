"""Signed clearance between any two rigid triangle meshes, for a batch of poses at once.

Inside this package coordinates come first and the batch last: points have the shape (3, n) and the
corners of triangles (3, 3, n), so that each numpy operation runs along contiguous memory.
"""

from .clearance import breaches, clearances, signed_distances
from .mesh import TriangleMesh
from .overlap import common, overlap_picture

__all__ = ["TriangleMesh", "breaches", "clearances", "common", "overlap_picture", "signed_distances"]
