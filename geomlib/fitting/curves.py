"""The curve that is to be fitted: its points in order, in millimetres. A closed one may end on its first point."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Complexes, bounds
from ..design.keys import shown
from ..design.text import decode, read_bytes
from ..errors import GearwrightError
from ..outline_files.dxf import dxf_curves
from ..outline_files.outlines import joined_runs

_FARTHEST = 1e5
_SAG = 2e-5
# A second curve that is so long, as a share of the longest, might be the one that is meant.
_RIVAL = 0.5
# As a share of the curve's size: points that are nearer are one.
_SAME = 1e-4
# A list of so many points or more is closed if its ends are no farther apart than so many of its longest steps.
_FEWEST_CLOSED, _CLOSING_STEP = 5, 1.01
# Bends are looked for at so many places for each point that is wanted.
_FINE = 8


def read_curve(path: Path) -> Complexes:
    if path.exists() and not path.is_file():
        raise GearwrightError("is not a plain file. Give the path of an SVG, a DXF or a CSV file.")
    match path.suffix.casefold():
        case ".svg":
            # svgelements takes long to load.
            from ..outline_files.svg import svg_curves

            return main_curve(svg_curves(path))
        case ".dxf":
            return main_curve(dxf_curves(path, _SAG))
        case ".csv":
            return as_curve(_rows(decode(read_bytes(path, "list of points"))))
    raise GearwrightError("is no .svg, .dxf or .csv. Save the curve as one of those.")


def _rows(text: str) -> list[list[float]]:
    """The first line may be a heading. Where semicolons or tabs part the numbers, a comma is a decimal point."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
    rows = []
    for number, line in lines:
        cells = (
            re.split(r"[;\t]", line.replace(",", ".")) if re.search(r"[;\t]", line) else re.split(r"\s*,\s*|\s+", line)
        )
        try:
            x, y = (float(cell.strip('" ')) for cell in cells)
        except ValueError:
            if number == lines[0][0] and re.match(r"\W*[^\W\d]", line):
                continue
            raise GearwrightError(f"line {number} is {shown(line)}. Give two numbers on each line: x and y.") from None
        rows.append([x, y])
    return rows


def as_curve(points: Any) -> Complexes:
    """Take rows of x and y. The curve is closed if the last is no farther from the first than any from the next."""
    try:
        rows = np.array(points, np.float64)
    except (TypeError, ValueError, OverflowError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 2 or len(rows) < 2:
        raise GearwrightError("holds no curve. Give two or more points, each as x and y.")
    curve = _checked(np.ascontiguousarray(rows).view(np.complex128)[:, 0])
    closes = len(curve) >= _FEWEST_CLOSED and abs(curve[-1] - curve[0]) <= _CLOSING_STEP * abs(np.diff(curve)).max()
    return closed(curve) if closes else curve


def main_curve(pieces: Sequence[Complexes]) -> Complexes:
    """Return the longest run of a drawing's pieces. A single piece keeps its start and its direction."""
    runs = sorted(joined_runs(list(pieces)) if len(pieces) > 1 else pieces, key=length_of, reverse=True)
    if not runs:
        raise GearwrightError("holds no curve. Draw one, and turn text or clones into paths.")
    if len(runs) > 1 and length_of(runs[1]) > _RIVAL * length_of(runs[0]):
        raise GearwrightError("holds several long curves. Keep one, or join their ends.")
    return _checked(runs[0])


def _checked(curve: Complexes) -> Complexes:
    if not (abs(curve) < _FARTHEST).all():
        raise GearwrightError(f"has a point that is no number, or over {_FARTHEST:,.0f} mm away. Draw it smaller.")
    if diagonal(curve) < 1e-9:
        raise GearwrightError("has all its points in one place. Draw a curve.")
    return curve


def length_of(curve: Complexes) -> float:
    return float(abs(np.diff(curve)).sum())


def diagonal(curve: Complexes) -> float:
    low, high = bounds(curve)
    return abs(high - low)


def is_closed(curve: Complexes) -> bool:
    return bool(abs(curve[-1] - curve[0]) < _SAME * diagonal(curve))


def closed(curve: Complexes) -> Complexes:
    return np.append(curve[:-1] if is_closed(curve) else curve, curve[0])


def closer_in_bends(curve: Complexes, count: int) -> Complexes:
    """Return so many points from its first to its last, of which more lie where it turns sharply."""
    fine = at_equal_arcs(curve, _FINE * count)
    steps = np.diff(fine)
    turns = np.pad(abs(np.angle(steps[1:] * steps[:-1].conj())), 1)
    bends = np.convolve(np.sqrt(turns[:-1] + turns[1:]), np.ones(_FINE) / _FINE, "same")
    weights = np.append(0.0, np.cumsum(bends + bends.mean() + 1e-3))
    return np.interp(np.linspace(0, weights[-1], count), weights, fine)


def at_equal_arcs(curve: Complexes, count: int) -> Complexes:
    """Return so many points from its first to its last."""
    arcs = np.append(0.0, np.cumsum(abs(np.diff(curve))))
    return np.interp(np.linspace(0, arcs[-1], count), arcs, curve)
