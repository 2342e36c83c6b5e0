"""The outer surface of a solid whose shells overlap, as when parts were joined into one mesh without a Boolean."""

import numpy as np

from ...arrays import Bools, Floats, arange
from .batches import pick
from .clipping import Clipping
from .distance import DistanceSearch
from .repair import same_vertices
from .surface import Surface
from .topology import Topology
from .volume import FLUSH, Volume, searchable


def hidden(solid: Volume, points: Floats, outward: Floats) -> Bools:
    """Tell which points of the triangles have more of the solid beyond them, in the unit directions `outward`."""
    return solid.contains(points + 2 * FLUSH * solid.bvh.radius * outward)


def outer_surface(solid: Volume) -> Surface:
    """Return the parts of the triangles that no other shell covers, wound outward. The solid keeps the result."""
    if solid.outer is None:
        step, in_place = 2 * FLUSH * solid.bvh.radius, np.eye(4)[:3, :, None]
        contacts = DistanceSearch(solid, solid, in_place, step, 2 * step, np.array([step])).contacts.astype(np.int64)
        contacts = contacts.compress(solid.shell[contacts[1]] != solid.shell[contacts[2]], axis=1)
        # Drawn outward, a face that lies against another shell is within it.
        clipping, corners = Clipping(solid, solid, in_place, contacts, -step), []
        for pieces, _ in clipping.pieces(behind=False):
            fans = pieces.triangles()
            inward = solid.facing[solid.nearest(fans.mean(axis=1))[1]] < 0
            corners.append(np.where(inward, fans[:, ::-1], fans))
        whole = np.setdiff1d(arange(solid.count), clipping.keys)
        own, facing = solid.corners_of(whole), solid.facing[whole]
        shown = ~hidden(solid, own.mean(axis=1), np.multiply(pick(solid.normals, whole), facing))
        points = np.concatenate([np.where(facing < 0, own[:, ::-1], own)[..., shown], *corners], axis=2).reshape(3, -1)
        joined = same_vertices(points).reshape(3, -1)
        shell = np.zeros(joined.shape[1], np.int64)
        soup = searchable(Topology(points, joined, shell, shell, False, False, False))
        solid.outer = Surface(soup.vertices, soup.corners)
    return solid.outer
