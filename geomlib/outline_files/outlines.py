"""Joins the loose curves of a drawing into outlines."""

import numpy as np

from ..arrays import Complexes, arange
from ..collision.meshes.repair import near_vertices
from ..curves.polygons import area_and_centroid
from ..solids.slicing import chains

# Ends meet if they are nearer than this share of the drawing's size.
_JOINT = 2e-5


def joined_outlines(curves: list[Complexes], closed: bool) -> list[Complexes]:
    """Return the runs of curves that meet end to end, counter-clockwise and without a repeated first point.

    If only `closed` ones are wanted, the others are left out.
    """
    outlines = []
    for run in joined_runs(curves):
        is_closed = run[0] == run[-1]
        outline = run[:-1] if is_closed else run
        if len(outline) > 2 and (is_closed or not closed):
            outlines.append(outline if area_and_centroid(outline)[0] > 0 else outline[::-1])
    return outlines


def joined_runs(curves: list[Complexes]) -> list[Complexes]:
    """Return the runs as they come. A closed one ends on its first point. A curve that is drawn twice counts once."""
    curves = list({np.sort(curve[[0, len(curve) // 2, -1]]).tobytes(): curve for curve in curves}.values())
    points = np.concatenate(curves)
    lengths = np.array([len(curve) for curve in curves], np.int64)
    lasts = np.cumsum(lengths) - 1
    ends = np.sort(np.append(lasts, lasts - lengths + 1))
    size = float(np.ptp(points.real) + np.ptp(points.imag)) / 2
    same = near_vertices(np.stack([points.real, points.imag, 0 * points.real]), ends, _JOINT * size or 1.0)
    tails = np.delete(arange(len(points)), lasts)
    links = np.unique(np.sort(np.stack([same[tails], same[tails + 1]], axis=1)), axis=0)
    return [points[np.array(chain, np.int64)] for chain in chains(links[links[:, 0] != links[:, 1]])]
