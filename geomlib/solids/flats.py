"""The flat faces of a solid.

Most lie between two loops around the axis and are stitched in one pass. Triangles that all have a
positive area cannot overlap, so that is checked, and the general triangulation takes what fails.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Complexes, Floats, Ints, arange
from .solid import Builder, Loop
from .triangulate import triangulate


def add_flat(builder: Builder, outline: Loop, holes: Sequence[Loop], upward: bool, thinnest: float) -> None:
    """Fill `outline` but for its holes, avoiding triangles whose height is under `thinnest`."""
    loops = [outline, *holes]
    inner = holes[0].points if holes else np.zeros(1, complex)
    triangles = _stitch_rings(outline.points, inner)
    if len(holes) > 1 or not sound(np.concatenate([outline.points, inner]), triangles, thinnest):
        triangles = triangulate(outline.points, [hole.points for hole in holes])
    elif not holes:
        loops.append(builder.loop(inner, outline.height))
    builder.faces(np.concatenate([loop.indices for loop in loops])[triangles], builder.FLAT, not upward)


def sound(points: Complexes, triangles: Ints, thinnest: float) -> bool:
    a, b, c = points[triangles.T]
    longest = np.maximum(np.maximum(abs(b - a), abs(c - b)), abs(a - c))
    return bool(np.all(((b - a).conj() * (c - a)).imag > thinnest * longest))


def stitch(outer: Ints, outer_keys: Floats, inner: Ints, inner_keys: Floats) -> Ints:
    """Join two chains, `inner` on the left of `outer`. Each edge has a key, and edges are taken in that order."""
    outer_keys, inner_keys = np.maximum.accumulate(outer_keys), np.maximum.accumulate(inner_keys)
    on_outer = [outer[:-1], outer[1:], inner[inner_keys.searchsorted(outer_keys, "left")]]
    on_inner = [inner[1:], inner[:-1], outer[outer_keys.searchsorted(inner_keys, "right")]]
    return np.concatenate([on_outer, on_inner], axis=1).T


def _stitch_rings(outer: Complexes, inner: Complexes) -> Ints:
    outer_chain, outer_keys = _by_angle(outer)
    if len(inner) == 1:
        return stitch(outer_chain, outer_keys, np.array([len(outer)]), np.empty(0))
    inner_chain, inner_keys = _by_angle(inner)
    return stitch(outer_chain, outer_keys, inner_chain + len(outer), inner_keys)


def _by_angle(loop: Complexes) -> tuple[Ints, Floats]:
    """Return a loop as a chain that starts at −π, and the angle of the middle of each edge."""
    angles = np.angle(loop + np.concatenate([loop[1:], loop[:1]]))
    chain = (arange(len(loop) + 1) + angles.argmin()) % len(loop)
    return chain, angles[chain[:-1]]
