"""Cutting outlines as SVG at true size, for a laser: red lines to cut, inner ones first, and blue to engrave."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from ..arrays import bounds
from ..curves.arcs import Arcs
from ..curves.template import Template
from ..errors import figure

_MARGIN = 1.0
# A hairline, which the drivers of lasers take for a cut.
_STROKE = 0.025


class SheetPlacement(NamedTuple):
    """A part on a page. Its outline is multiplied by `turn` and moved by `shift`, from the page's lower left corner."""

    name: str
    template: Template
    turn: complex
    shift: complex


def svg_text(name: str, template: Template) -> str:
    """Return a page that just holds one part."""
    low, high = bounds(template.outside.sampled(0.001))
    margin = _MARGIN * (1 + 1j)
    return sheet_svg_text(name, high - low + 2 * margin, [SheetPlacement(name, template, 1, margin - low)])


def sheet_svg_text(title: str, size: complex, placements: Sequence[SheetPlacement]) -> str:
    """One unit is a millimetre. The parts are seen from +Z, and the path round each has its name as a title."""

    def path(loop: Arcs, placement: SheetPlacement) -> str:
        return _path(loop.placed(placement.turn, placement.shift).mirrored().placed(1, 1j * size.imag))

    marks, cuts = list[str](), list[str]()
    for placement in placements:
        template = placement.template
        spots = (Arcs.circle(mark.radius).placed(1, mark.place) for mark in template.marks)
        marks += [f'<path d="{path(spot, placement)}"/>' for spot in spots]
        cuts += [f'<path d="{path(hole, placement)}"/>' for hole in (*template.cutouts, template.hole) if hole]
        cuts.append(f'<path d="{path(template.outside, placement)}"><title>{escape(placement.name)}</title></path>')

    width, height = figure(size.real), figure(size.imag)
    sizes = f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" {sizes}>',
        f"<title>{escape(title)}</title>",
    ]
    for group, colour, paths in (("mark", "#0000ff", marks), ("cut", "#ff0000", cuts)):
        if paths:
            lines += [f'<g id="{group}" fill="none" stroke="{colour}" stroke-width="{_STROKE}">', *paths, "</g>"]
    return "\n".join([*lines, "</svg>", ""])


def _path(loop: Arcs) -> str:
    def point(place: complex) -> str:
        return f"{place.real:.5f} {place.imag:.5f}"

    steps = [f"M{point(loop.points[0])}"]
    for end, chord, sweep in zip(loop.points[1:].tolist(), loop.chords.tolist(), loop.sweeps.tolist(), strict=True):
        if abs(chord * sweep) / 8 < 1e-5:
            steps.append(f"L{point(end)}")
        else:
            radius = f"{abs(chord / 2 / np.sin(sweep / 2)):.6f}"
            steps.append(f"A{radius} {radius} 0 {int(abs(sweep) > np.pi)} {int(sweep > 0)} {point(end)}")
    return " ".join([*steps, "Z"])
