"""A sheet as SVG, in millimetres, with a group for each layer."""

from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

import numpy as np

from ...arrays import Complexes
from .plane import crossings
from .sheet import (
    ARROW,
    CAPITAL,
    GAP,
    HATCH_SPACING,
    LAYERS,
    OVERSHOOT,
    PAPER,
    Dimension,
    Sheet,
    Text,
    text_width,
)


def svg_text(sheet: Sheet) -> str:
    layers: dict[str, list[str]] = {name: [] for name in LAYERS}
    for points, layer in sheet.lines:
        layers[layer].append(_line(points.tolist()))
    for centre, radius, layer in sheet.circles:
        layers[layer].append(f'<circle cx="{centre.real:.3f}" cy="{PAPER.imag - centre.imag:.3f}" r="{radius:.3f}"/>')
    layers["HATCH"] += [line for loops in sheet.hatches for line in _hatch(loops)]
    layers["DIMENSIONS"] += map(_dimension, sheet.dimensions)
    layers["TEXT"] += map(_text, sheet.texts)
    size = f"{PAPER.real:g}", f"{PAPER.imag:g}"
    title = "".join(letter for letter in sheet.title if letter.isprintable())
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}mm" height="{size[1]}mm" '
        f'viewBox="0 0 {size[0]} {size[1]}" font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round">',
        f"<title>{escape(title)}</title>",
        f'<rect width="{size[0]}" height="{size[1]}" fill="white"/>',
    ]
    for name, (width, dashes) in LAYERS.items():
        pattern = f' stroke-dasharray="{" ".join(map(str, dashes))}"' if dashes else ""
        elements += [
            f'<g id="{name}" fill="none" stroke="black" stroke-width="{width}"{pattern}>',
            *layers[name],
            "</g>",
        ]
    return "\n".join([*elements, "</svg>\n"])


def _line(points: Iterable[complex], style: str = "") -> str:
    path = " ".join(f"{point.real:.2f},{PAPER.imag - point.imag:.2f}" for point in points)
    return f'<polyline points="{path}"{style}/>'


def _text(text: Text) -> str:
    x, y = f"{text.place.real:.2f}", f"{PAPER.imag - text.place.imag:.2f}"
    turn = f' transform="rotate(-90 {x} {y})"' if text.upright else ""
    return (
        f'<text x="{x}" y="{y}" font-size="{text.height / CAPITAL:.2f}" text-anchor="{text.anchor}" '
        f'fill="black" stroke="none"{turn}>{escape(text.words)}</text>'
    )


def _hatch(loops: list[Complexes]) -> Iterator[str]:
    slant = np.exp(0.25j * np.pi)
    turned = [loop * slant for loop in loops]
    across = np.concatenate(turned).real
    for x in np.arange(across.min() + HATCH_SPACING / 2, across.max(), HATCH_SPACING, dtype=np.float64).tolist():
        for span in crossings(turned, x).reshape(-1, 2):
            yield _line(((x + 1j * span) / slant).tolist())


def _dimension(dimension: Dimension) -> str:
    direction, base, parts = dimension.direction, dimension.base, []
    for point in (dimension.first, dimension.second):
        foot = dimension.foot(point)
        outward = (foot - point) / abs(foot - point)
        parts.append(_line([point + GAP * outward, foot + OVERSHOOT * outward]))
    low, high = dimension.stations
    # Arrows that have no room between the extension lines point in from outside.
    inward = 1 if dimension.length > 2.5 * ARROW else -1
    tail, half = ARROW * (1 - inward) * 0.75, text_width(dimension.words) / 2
    parts.append(_line([base + direction * min(low - tail, -half), base + direction * max(high + tail, half)]))
    for station, sense in ((low, inward), (high, -inward)):
        barbs = (0, ARROW * (1 + 0.13j), ARROW * (1 - 0.13j), 0)
        parts.append(_line([base + direction * (station + sense * barb) for barb in barbs], ' fill="black"'))
    label = Text(base + 1j * direction * GAP, dimension.words, anchor="middle", upright=direction == 1j)
    return f"<g>{''.join(parts)}{_text(label)}</g>"
