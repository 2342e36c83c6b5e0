"""From a drawing to the points of a pitch curve about its axis."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...arrays import Complexes, arange
from ...curves.polygons import area_and_centroid, distance_to_outline, winds_round
from ...errors import GearwrightError
from ...outline_files.dxf import dxf_outlines
from .drawn_curves import CORNER

_MOST_POINTS = 720
_SAG = 2e-6
# Shares of the curve's size: the largest mark of an axis, and how far inside an origin must lie to be one.
_LARGEST_MARK, _INSIDE = 0.6, 0.02


def load_curve(path: Path, axis: Sequence[float] | None) -> list[list[float]]:
    if path.exists() and not path.is_file():
        raise GearwrightError("is not a plain file. Give the path of an SVG or a DXF drawing.")
    if (ending := path.suffix.casefold()) not in (".svg", ".dxf"):
        raise GearwrightError("is neither .svg nor .dxf. Save the drawing as one of those.")
    if ending == ".svg":
        # svgelements takes long to load, and few designs need it.
        from ...outline_files.svg import svg_outlines

        outlines = svg_outlines(path)
    else:
        outlines = dxf_outlines(path, sag=_SAG, closed=True)
    return curve_rows(outlines, complex(*axis) if axis else None)[0]


def curve_rows(outlines: Sequence[Complexes], axis: complex | None = None) -> tuple[list[list[float]], complex]:
    """Return the largest outline, seen from its axis, and that axis.

    Unless it is given, that is the middle of a small outline inside, or else the origin, or else the centroid.
    """
    sized = sorted(((area_and_centroid(outline), outline) for outline in outlines), key=lambda each: -abs(each[0][0]))
    if not sized or abs(sized[0][0][0]) < 1e-6:
        raise GearwrightError(
            "holds no closed curve. Join the ends of the pitch curve, and turn text or clones into paths."
        )
    ((area, centroid), curve), *others = sized
    marks = [
        centre
        for (own, centre), _ in others
        if 0 < abs(own) < _LARGEST_MARK**2 * abs(area) and winds_round(curve, centre)
    ]
    if others and abs(others[0][0][0]) >= _LARGEST_MARK**2 * abs(area):
        raise GearwrightError(
            "holds several large closed curves. Keep the pitch curve alone, with a small circle on its axis."
        )
    if axis is None:
        holds_origin = winds_round(curve, 0j) and distance_to_outline(curve, 0j) > _INSIDE * abs(curve).max()
        axis = marks[-1] if marks else 0j if holds_origin else centroid
    points = _fewer(curve if area > 0 else curve[::-1]) - axis
    decimals = int(6 - np.floor(np.log10(abs(points).max())))
    return (np.column_stack([points.real, points.imag]).round(decimals) + 0.0).tolist(), complex(axis)


def _fewer(points: Complexes) -> Complexes:
    """Keep the corners, and of the rest points that are about evenly spaced."""
    points = points[abs(points - np.roll(points, 1)) > 1e-6 * abs(points - points[0]).max()]
    edges = np.roll(points, -1) - points
    if len(points) <= _MOST_POINTS:
        return points
    cells = np.floor((np.cumsum(abs(edges)) - abs(edges)) / abs(edges).sum() * _MOST_POINTS)
    sharp = np.argsort(-(turns := abs(np.angle(edges / np.roll(edges, 1)))))[:_MOST_POINTS]
    return points[np.union1d(arange(len(points))[np.diff(cells, prepend=-1) > 0], sharp[turns[sharp] > CORNER])]
