"""G-code for wire EDM and lasers: absolute millimetres, with any offset already in the path."""

import re

import numpy as np

from ..curves.arcs import Arcs
from ..curves.offsetting import TooNarrowError, offset_loop
from ..curves.template import Template
from ..design.model import Cutting
from ..errors import figure

_DECIMALS = 5
# In millimetres. An arc that stands less off its chord is a line; so none is short enough to be read as a circle.
_FLATTEST = 2e-5
_SHORTEST_ARC = 0.0005


def gcode_text(name: str, template: Template, cutting: Cutting) -> str:
    """Return the program. The hole comes first, while the sheet still holds the part."""
    offset = f"offset {figure(cutting.offset)} mm, in the path" if cutting.offset else "no offset"
    lines = ["%", _comment(f"Gear {name}"), _comment(f"Gearwright, {offset}")]
    if mark := template.mark:
        lines.append(_comment(f"Mark at {_words('XY', mark.place)}: {mark.meaning}"))
    lines.append("G21 G90 G17 G40 G94")
    if template.hole:
        title = "teeth" if template.teeth_inside else "bore"
        lines += _contour(title, _path(name, template.hole.reversed(), cutting, template.teeth_inside), cutting, True)
        lines.append(f"M0 {_comment('Take out the slug and cut the wire')}")
    title = "outside" if template.teeth_inside else "teeth"
    lines += _contour(title, _path(name, template.outside, cutting, True), cutting, False)
    return "\n".join([*lines, "M30", "%", ""])


def _path(name: str, loop: Arcs, cutting: Cutting, exact: bool) -> Arcs:
    """The part lies to the left of `loop`."""
    try:
        return offset_loop(loop, cutting.offset, exact) if cutting.offset else loop
    except TooNarrowError as error:
        remedy = f"less than {figure(error.room, 3)}" if error.room else "a smaller offset"
        rounder = ", or a larger cutter_tip_radius" if exact else ""
        raise cutting.refuse(
            "offset",
            f"is too large: the wire does not fit the {'gaps' if exact else 'bore'} of {name} at "
            f"({figure(error.place.real, 2)}, {figure(error.place.imag, 2)}). Use {remedy}{rounder}.",
        ) from None


def _contour(title: str, path: Arcs, cutting: Cutting, inside: bool) -> list[str]:
    """The way in is radial, to the joint nearest to the axis of a hole or farthest from that of the outside."""
    radii = np.round(abs(path.points[:-1]), 6)
    first = int(radii.argmin() if inside else radii.argmax())
    points, sweeps = np.roll(path.points[:-1], -first).tolist(), np.roll(path.sweeps, -first).tolist()
    start = points[0]
    lead = start * max(1 + (-1 if inside else 1) * cutting.lead_in / abs(start), 0)
    lines = [
        _comment(title.capitalize()),
        f"G0 {_words('XY', lead)}",
        f"M0 {_comment('Thread the wire')}",
        f"G1 {_words('XY', start)} F{_number(cutting.feed)}",
    ]
    position = _printed(start)
    for tail, head, sweep in zip(points, [*points[1:], start], sweeps, strict=True):
        chord = head - tail
        if _printed(head) == position:
            continue
        if abs(chord) < _SHORTEST_ARC or abs(chord * sweep) / 8 < _FLATTEST:
            lines.append(f"G1 {_words('XY', head)}")
        else:
            centre = tail + chord / 2 * (1 + 1j / np.tan(sweep / 2))
            lines.append(f"G{3 if sweep > 0 else 2} {_words('XY', head)} {_words('IJ', centre - position)}")
        position = _printed(head)
    return [*lines, f"G1 {_words('XY', lead)}"]


def _printed(point: complex) -> complex:
    return complex(round(point.real, _DECIMALS), round(point.imag, _DECIMALS))


def _number(value: float) -> str:
    """Always with a point, as some controls read a whole number as micrometres."""
    text = f"{round(value, _DECIMALS) + 0.0:.{_DECIMALS}f}".rstrip("0")
    return text + "0" * text.endswith(".")


def _words(letters: str, point: complex) -> str:
    return f"{letters[0]}{_number(point.real)} {letters[1]}{_number(point.imag)}"


def _comment(text: str) -> str:
    """Only plain ASCII stays, and nothing that could end the comment or the program."""
    return "(" + re.sub(r"[^A-Za-z0-9 .,:'_+=-]", "_", text) + ")"
