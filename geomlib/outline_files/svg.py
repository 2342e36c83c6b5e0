"""The outlines of an SVG file, as points in millimetres with Y upward.

svgelements is given one shape at a time, and of that only its geometry. So nothing is run, and no link is followed.
Its reader of whole documents would expand clones without limit, draw markers and masks, and move the origin.
"""

import re
from collections.abc import Iterator
from math import ceil, pi
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import svgelements

from ..arrays import Complexes, Floats
from ..design.text import read_bytes
from ..errors import GearwrightError
from .outlines import joined_outlines


class _Path(svgelements.Path):
    """A smooth curve mirrors the control point of its own kind alone. svgelements mirrors that of either kind."""

    def smooth_cubic(self, *points: Any, **options: Any) -> Any:
        if isinstance(self[-1], svgelements.QuadraticBezier):
            self.line(self.current_point)
        return super().smooth_cubic(*points, **options)

    def smooth_quad(self, *points: Any, **options: Any) -> Any:
        if isinstance(self[-1], svgelements.CubicBezier):
            self.line(self.current_point)
        return super().smooth_quad(*points, **options)


_SHAPES = {
    "path": _Path,
    "circle": svgelements.Circle,
    "ellipse": svgelements.Ellipse,
    "rect": svgelements.Rect,
    "line": svgelements.SimpleLine,
    "polygon": svgelements.Polygon,
    "polyline": svgelements.Polyline,
}
_GEOMETRY = {"d", "points", "cx", "cy", "r", "rx", "ry", "x", "y", "width", "height", "x1", "y1", "x2", "y2"}
_UNSEEN = ("defs", "clipPath", "mask", "marker", "pattern", "symbol", "metadata")
_PIXELS_PER_INCH = 96
_DEEPEST = 64
_MOST_POINTS = 500_000
# svgelements goes through a whole subpath each time that it is closed.
_MOST_CLOSINGS = 16
_TOO_MUCH = "holds too much. Save the pitch curve alone."
# Along a Bézier curve, and along each quarter turn of an arc.
_STEPS = 64


def svg_outlines(path: Path) -> list[Complexes]:
    return joined_outlines(curves, closed=True) if (curves := svg_curves(path)) else []


def svg_curves(path: Path) -> list[Complexes]:
    """Return each subpath as it is drawn."""
    curves: list[Complexes] = []
    count = 0
    try:
        root = ElementTree.fromstring(read_bytes(path, "drawing"))
        scale = _millimetres_per_unit(root)
        with np.errstate(all="ignore"):
            for curve in _curves(root, svgelements.Matrix(), depth=0):
                count += len(curve)
                if count > _MOST_POINTS:
                    raise GearwrightError(_TOO_MUCH)
                if len(curve) > 1 and (abs(curve) < 1e9).all():
                    curves.append(curve.conj() * scale)
    except (ElementTree.ParseError, ValueError, LookupError, ArithmeticError, TypeError, AttributeError):
        raise GearwrightError("is no SVG file, or is cut short. Save it again as plain SVG.") from None
    return curves


def _pixels(length: str) -> float:
    """Return 0 for a length that is not absolute, such as 100%."""
    pixels = svgelements.Length(length).value(ppi=_PIXELS_PER_INCH)
    return pixels if isinstance(pixels, float) else 0.0


def _millimetres_per_unit(root: ElementTree.Element) -> float:
    box = svgelements.Viewbox(root.get("viewBox", ""))
    sides = (_pixels(root.get("width", "")), box.width), (_pixels(root.get("height", "")), box.height)
    return min((pixels / units for pixels, units in sides if pixels and units), default=1.0) / _pixels("1mm")


def _curves(element: ElementTree.Element, above: Any, depth: int) -> Iterator[Complexes]:
    """Yield the points of each subpath that an element and its children draw. `above` is its parent's transform."""
    tag = element.tag.rpartition("}")[2]
    hidden = element.get("display") == "none" or re.search(r"display\s*:\s*none", element.get("style", ""))
    if tag in _UNSEEN or hidden or depth > _DEEPEST:
        return
    matrix = svgelements.Matrix(element.get("transform", "")) * above
    if tag in _SHAPES:
        for subpath in _path(tag, element.attrib).as_subpaths():
            x, y = np.concatenate([_points(segment) for segment in subpath]).T
            yield complex(matrix.a, matrix.b) * x + complex(matrix.c, matrix.d) * y + complex(matrix.e, matrix.f)
    for child in element:
        yield from _curves(child, matrix, depth + 1)


def _path(tag: str, attributes: dict[str, str]) -> Any:
    if any(subpath.count("z") > _MOST_CLOSINGS for subpath in attributes.get("d", "").lower().split("m")):
        raise GearwrightError(_TOO_MUCH)
    # A size that is not given is 0, where svgelements would take 1.
    sizes = dict.fromkeys(("width", "height") if tag == "rect" else ("rx", "ry"), "0")
    shape = _SHAPES[tag](sizes | {name: text for name, text in attributes.items() if name in _GEOMETRY})
    # A shape that is sized as a share of the page is its background.
    shape.render(ppi=_PIXELS_PER_INCH, width=0, height=0)
    return svgelements.Path(list(shape.segments(transformed=False)))


def _points(segment: Any) -> Floats:
    """Return points (n, 2) along a segment, after its start."""
    if isinstance(segment, svgelements.Move | svgelements.Linear):
        return np.array([tuple(segment.end)], np.float64)
    quarters = abs(segment.sweep or 0.0) / (pi / 2) if isinstance(segment, svgelements.Arc) else 1
    shares = np.linspace(0, 1, max(_STEPS * ceil(quarters - 1e-6), 1) + 1)
    return np.array(segment.npoint(shares[1:]), np.float64)
