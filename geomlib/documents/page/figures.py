"""Inline SVG: sections to scale, and line charts."""

from collections.abc import Collection, Mapping, Sequence
from html import escape
from itertools import cycle, repeat
from math import isfinite

import numpy as np

from ...arrays import Complexes, Floats, bounds
from ...errors import figure
from ..charts import DRIVEN, DRIVER, INK, ChartArea, dot, label_at, polyline, round_step, round_ticks
from ..raster import heat
from .cuts import Cut

_VIEW, _SCALE_ROOM = 480 + 340j, 26
_PITCHES_ENLARGED = 4.5
_CHART, _ORIGIN, _AXES = 480 + 250j, 66 + 204j, 396 + 192j
_COLOURS = DRIVER, DRIVEN, "#2a7d3c", "#7b3fa0", "#b3261e", "#666666"
# In one chart, if each has a name.
MOST_CURVES = 4
_LINK = "#c9cdd3"

Series = tuple[Floats, Floats]


def _figure(size: complex, elements: Sequence[str], caption: str) -> str:
    return (
        f'<figure><svg viewBox="0 0 {size.real:g} {size.imag:g}" role="img" aria-label="{escape(caption)}" '
        f'font-size="13" fill="{INK}">{"".join(elements)}</svg><figcaption>{escape(caption)}</figcaption></figure>'
    )


def section_figures(cut: Cut, drivers: Collection[str], pitch: float) -> list[str]:
    """Return the whole section, and its engaged teeth enlarged."""
    loops = [loop for outline in cut.outlines.values() for loop in outline]
    if not loops:
        return []
    points = np.concatenate(loops)
    low, high = bounds(points)
    scale = 0.96 * min(_VIEW.real / (high - low).real, _VIEW.imag / (high - low).imag)
    figures = [_view(cut, drivers, (low + high) / 2, scale, cut.caption)]
    if cut.focus is not None:
        figures.append(_view(cut, drivers, cut.focus, _VIEW.real / (_PITCHES_ENLARGED * pitch), "The teeth in mesh"))
    return figures


def _view(cut: Cut, drivers: Collection[str], centre: complex, scale: float, caption: str) -> str:
    elements = [f'<svg width="{_VIEW.real:g}" height="{_VIEW.imag:g}">']
    for name, loops in cut.outlines.items():
        path = "".join(_path(_VIEW / 2 + scale * (loop - centre).conj()) for loop in loops)
        colour = DRIVER if name in drivers else DRIVEN
        elements.append(
            f'<path d="{path}" fill="{colour}" fill-opacity="0.22" fill-rule="evenodd" stroke="{colour}" '
            f'stroke-width="0.8" stroke-linejoin="round"><title>{escape(name)}</title></path>'
        )
    return _to_scale([*elements, "</svg>"], scale, caption)


def _to_scale(elements: Sequence[str], scale: float, caption: str) -> str:
    length = round_step(50 / scale)
    bar = 10 + 1j * (_VIEW.imag + 14) + np.array([0, length * scale], complex)
    ruler = [polyline(bar, INK, 2), label_at(bar[1] + 8 + 4j, f"{figure(length, 6)} mm", "start")]
    return _figure(_VIEW + 1j * _SCALE_ROOM, [*elements, *ruler], caption)


def paths_figure(
    caption: str, links: Sequence[Sequence[complex]], pins: Mapping[str, complex], paths: Mapping[str, Complexes]
) -> str:
    """Draw a linkage as lines between its pins, over the paths that those take."""
    low, high = bounds(np.concatenate([np.array(list(pins.values())), *paths.values()]))
    scale = 0.86 * min(_VIEW.real / max((high - low).real, 1.0), _VIEW.imag / max((high - low).imag, 1.0))

    def place(points: Complexes) -> Complexes:
        return _VIEW / 2 + scale * (points - (low + high) / 2).conj()

    elements = [polyline(place(np.array([*link, link[0]])), _LINK, 5) for link in links if link]
    colours = dict(zip(paths, cycle(_COLOURS), strict=False))
    elements += [polyline(place(path), colours[name], 2) for name, path in paths.items()]
    for name, point in zip(pins, place(np.array(list(pins.values()))).tolist(), strict=True):
        colour = colours.get(name, INK)
        elements += [dot(point, colour), label_at(point - 9j, name, style=f'fill="{colour}"')]
    return _to_scale(elements, scale, caption)


def _path(points: Complexes) -> str:
    """Return a closed path, less the points that repeat at this scale or lie well out of view."""
    points = np.round(points, 1)
    offset = points - _VIEW / 2
    beyond = np.stack([offset.real, -offset.real, offset.imag, -offset.imag]) > _VIEW.real
    side = np.where(beyond.any(axis=0), beyond.argmax(axis=0), -1)
    points = points[(side < 0) | (side != np.roll(side, 1)) | (side != np.roll(side, -1))]
    points = points[points != np.roll(points, 1)]
    return f"M{' '.join(f'{point.real:g},{point.imag:g}' for point in points.tolist())}Z" if len(points) else ""


def chart(
    caption: str,
    labels: tuple[str, str],
    series: Sequence[Series],
    least_span: float,
    names: Sequence[str] = (),
    x_ticks: Floats | None = None,
) -> str:
    """Plot curves, with gaps at NaN. The y axis holds 0 and spans `least_span` or more, so that noise stays flat.

    Curves with `names` each have their own colour, and a key. The x axis reaches to any `x_ticks`.
    """
    xs = [x for curve, _ in series for x in curve.tolist() if isfinite(x)]
    ys = [y for _, curve in series for y in curve.tolist() if isfinite(y)]
    if not xs or not ys:
        return f'<p class="note">{escape(caption)}: there are no values to plot.</p>'
    xs += [] if x_ticks is None else x_ticks.tolist()
    left = min(xs)
    right = max(xs) if max(xs) > left else left + 1
    low = min(0.0, *ys)
    high = max(0.0, low + least_span, *ys)
    area = ChartArea(_ORIGIN, _AXES, x_range=(left, right), y_ticks=round_ticks(low, high))

    elements = _axis_labels(labels, _AXES)
    x_ticks = round_ticks(left, right) if x_ticks is None else x_ticks
    elements += area.grid(tick for tick in x_ticks.tolist() if left <= tick <= right)
    for number, name in enumerate(names):
        place = _ORIGIN.real + _AXES.real * (number + 0.5) / len(names) + 1j * (_CHART.imag + 10)
        elements.append(label_at(place, f"— {name}", style=f'fill="{_COLOURS[number]}"'))
    for (x, y), colour in zip(series, _COLOURS if names else repeat(DRIVEN), strict=False):
        elements += area.curve(x, y, colour)
    return _figure(_CHART + 18j if names else _CHART, elements, caption)


def _axis_labels(labels: tuple[str, str], axes: complex) -> list[str]:
    return [
        label_at(_ORIGIN + axes.real / 2 + 38j, labels[0]),
        label_at(complex(axes.imag / 2 - _ORIGIN.imag, 13), labels[1], style='transform="rotate(-90)"'),
    ]


def heat_map(caption: str, labels: tuple[str, str], sizes: complex, values: Floats, unit: str) -> str:
    """Show `values` (rows upward, columns across) over an area of these `sizes`, with a scale of colours."""
    axes, top = _AXES - 80, float(values.max())

    def cells(shares: Floats, origin: complex, size: complex) -> list[str]:
        width, height = size.real / shares.shape[1], size.imag / shares.shape[0]
        return [
            f'<rect x="{origin.real + column * width:.1f}" y="{origin.imag - (row + 1) * height:.1f}" '
            f'width="{width + 0.5:.1f}" height="{height + 0.5:.1f}" fill="#{bytes(colour).hex()}"/>'
            for row, line in enumerate((255 * heat(shares)).round().astype(np.uint8))
            for column, colour in enumerate(line)
        ]

    scale = _ORIGIN + axes.real + 12
    elements = [*cells(values / top, _ORIGIN, axes), *cells(np.linspace(0, 1, 32)[:, None], scale, 12 + 1j * axes.imag)]
    elements += _axis_labels(labels, axes)
    for share in (0.0, 0.5, 1.0):
        level = 4j - 1j * share * axes.imag
        elements += [
            label_at(_ORIGIN + share * axes.real + 18j, figure((share - 0.5) * sizes.real, 2)),
            label_at(_ORIGIN - 6 + level, figure(share * sizes.imag, 2), "end"),
            label_at(scale + 16 + level, f"{share * top:.0f} {unit}", "start"),
        ]
    return _figure(_CHART, elements, caption)
