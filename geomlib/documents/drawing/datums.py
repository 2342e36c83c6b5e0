"""A gear's datums: A is the axis of its bore, or of a ring's outside, and B the face from which its lengths run."""

from collections.abc import Callable, Iterator
from math import floor
from typing import Any

import numpy as np

from ...families import kind_of
from .placing import place_marks
from .section import AxialSection
from .shape import Projection
from .sheet import GAP, OVERSHOOT, Artwork, Sheet
from .symbols import BOX, datum, leader, runout_frame, runout_width

# In micrometres.
_LEAST_RUNOUT = 5


def add_datums(sheet: Sheet, shape: Projection, section: AxialSection, view: Callable[[complex], complex]) -> str:
    """Mark them on the section, and return the note that explains them."""
    room = sheet.paper.frame[0], complex(sheet.paper.tables_left, sheet.paper.frame[1].imag)
    outline = np.concatenate(section.loops)
    left, close = float(outline.real.min()), 3 * shape.tolerance
    face = outline[outline.real < left + close]
    if shape.slides:
        back = outline[outline.imag < outline.imag.min() + close]
        on_back = (datum("A", view(complex(x, back[0].imag)), -1j) for x in _spread(back.real.min(), back.real.max()))
        on_side = (datum("B", view(complex(left, y)), -1) for y in _spread(face.imag.min(), face.imag.max()))
        place_marks(sheet, room, [on_back, on_side])
        return "Datum A is the back, and B the side face."

    figures = shape.figures
    seat, key = ("bore", "bore") if "bore" in figures else ("outside", "outside_diameter")
    if key not in figures:
        seat, key = "tip circle", "tip_diameter"
    radius = figures[key] / 2 if key in figures else float(abs(outline.imag).max())
    on_axis = _axis_datums(view(complex(left, -radius)), view(complex(left, radius)))
    rim = float(-face.imag.min())
    corner = view(complex(left, -rim))
    _, marks = place_marks(sheet, room, [on_axis, _face_datums(corner, _face_runout(figures, 2 * rim))])
    lowest = min(line.points.imag.min() for line in marks.lines)
    sheet.line([corner - 1j * GAP, complex(corner.real, lowest)], "DIMENSIONS")
    use = " The teeth are cut and measured from them." if kind_of(figures).sheet_note is None else ""
    return f"Datum A is the axis of the {seat}, and B the left face.{use}"


def _spread(low: float, high: float) -> list[float]:
    return [low + share * (high - low) for share in (0.5, 0.3, 0.7, 0.15, 0.85)]


def _axis_datums(low: complex, high: complex) -> Iterator[Artwork]:
    """A triangle in line with the arrows of a diameter stands for its axis. The size itself is given elsewhere."""
    for distance in (6.0, 9.0, 12.0):
        art = datum("A", high - distance, 1j)
        for end in (low, high):
            art.line([end - GAP, end - distance - OVERSHOOT], "DIMENSIONS")
            leader(art, (low + high) / 2 - distance, end - distance)
        yield art


def _face_datums(corner: complex, runout: float | None) -> Iterator[Artwork]:
    """They stand on the face's extension line, under the section."""
    for drop in range(5, 60, 3):
        art = datum("B", corner - 1j * drop, -1)
        last = corner - 1j * (drop + (BOX + 2 if runout else 0))
        if runout:
            leader(art, last - 4, last)
            runout_frame(art, last - 4 - runout_width(runout, "A") - 0.5j * BOX, runout, "A")
        yield art


def _face_runout(figures: dict[str, Any], diameter: float) -> float | None:
    """Return in mm what ISO/TR 10064-3 allows: 0.2 Fβ D / b. Without a helix tolerance it is 0.3 Fp, as for a seat."""
    if not (tolerances := figures.get("flank_tolerances")):
        return None
    allowed = 0.3 * tolerances["F_pT"]
    if "F_betaT" in tolerances:
        allowed = 0.2 * tolerances["F_betaT"] * diameter / figures["face_width"]
    return max(floor(allowed), _LEAST_RUNOUT) / 1000
