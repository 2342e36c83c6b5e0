"""The outlines in a DXF drawing, as points."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Complexes, Floats, numbered
from ..curves.arcs import arc_points
from ..errors import GearwrightError
from .outlines import joined_outlines

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
# Millimetres to the unit, by $INSUNITS.
_UNITS = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0}
_DEEPEST_BLOCKS, _MOST_CURVES = 8, 200_000
# How far a chord may leave its curve, as a share of the curve's size.
_SAG = 4e-4


def dxf_outlines(path: Path, unit: float | None = None, sag: float = _SAG, closed: bool = False) -> list[Complexes]:
    """Return them in millimetres. `unit` overrides the file's own."""
    curves, own_unit = _read(path, sag)
    return joined_outlines([curve * (unit or own_unit) for curve in curves], closed)


def dxf_curves(path: Path, sag: float) -> list[Complexes]:
    """Return each entity as it is drawn, in millimetres."""
    curves, unit = _read(path, sag)
    return [curve * unit for curve in curves]


def _read(path: Path, sag: float) -> tuple[list[Complexes], float]:
    try:
        from ezdxf import recover
        from ezdxf.filemanagement import readfile
        from ezdxf.lldxf.const import DXFError
    except ImportError:
        raise GearwrightError("reading a DXF needs the Python package ezdxf. Install Gearwright again.") from None
    if not path.is_file():
        raise GearwrightError("there is no such file.")
    try:
        try:
            drawing: Any = readfile(path)
        except (DXFError, OSError, UnicodeError):
            drawing = recover.readfile(path)[0]
        curves = list(islice(_curves(drawing.modelspace(), 0, sag), _MOST_CURVES + 1))
    except OSError as error:
        raise GearwrightError(f"it cannot be read ({error.strerror or error}).") from None
    except (DXFError, ValueError, ArithmeticError, LookupError, StopIteration, TypeError):
        raise GearwrightError("it is no DXF file, or is cut short. Export it again.") from None
    if len(curves) > _MOST_CURVES:
        raise GearwrightError(f"it holds more than {_MOST_CURVES} curves. Export the gear's outline alone.")
    if not (curves := [curve for curve in curves if len(curve) > 1 and (abs(curve) < 1e12).all()]):
        raise GearwrightError("it holds no lines, arcs or splines. Export the gear's outline.")
    return curves, _UNITS.get(drawing.units, 1.0)


def _curves(entities: Any, depth: int, sag: float) -> Iterator[Complexes]:
    from ezdxf.path import make_path

    for entity in entities:
        kind = entity.dxftype()
        if kind == "INSERT" and depth < _DEEPEST_BLOCKS:
            yield np.empty(0, complex)
            yield from _curves(entity.virtual_entities(), depth + 1, sag)
        elif kind == "LINE":
            yield np.array([complex(point.x, point.y) for point in (entity.dxf.start, entity.dxf.end)])
        elif kind == "LWPOLYLINE":
            rows = np.array(entity.get_points("xyb"), np.float64).reshape(-1, 3)
            points = _bulged(rows[:, 0] + 1j * rows[:, 1], np.arctan(rows[:, 2]) * 4.0, entity.closed)
            yield -points.conj() if entity.dxf.extrusion.z < 0 else points
        elif kind in _CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
            path = make_path(entity, segments=8)
            corners = np.array([complex(point.x, point.y) for point in path.control_vertices()] or [0j])
            allowed = sag * float(abs(corners - corners[0]).max()) or 1.0
            yield np.array([complex(point.x, point.y) for point in path.flattening(allowed, 4)])


def _bulged(corners: Complexes, sweeps: Floats, closed: bool) -> Complexes:
    """Return points along a polyline of arcs, no more than 3° apart."""
    corners = np.append(corners, corners[:1]) if closed else corners
    sweeps = sweeps[: max(len(corners) - 1, 0)]
    counts = np.where(sweeps == 0, 1, np.maximum(np.ceil(abs(sweeps) / 0.05), 3)).astype(np.int64)
    owner, number = numbered(counts)
    points = arc_points(corners[owner], corners[owner + 1], sweeps[owner], number / counts[owner])
    return np.append(points, corners[-1:])
