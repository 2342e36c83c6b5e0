"""The output's error in a simulation, against the input: as SVG, and as pixels for the panel."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from ..arrays import Floats
from . import raster
from .charts import DRIVEN, DRIVER, INK, ChartArea, label_at, polyline, round_ticks
from .simulation_text import lost_motion_lines, timekeeping_lines

_WIDTH, _HEIGHT = 760, 470
_ORIGIN, _AXES = 84 + 340j, 650 + 290j
_LIMIT = "#8a8a8a"
_UNITS = {"deg": "°", "mm": "mm"}
# The least height of the plot, in the output's unit, so that rounding stays flat.
_LEAST_SPAN = 1e-3
# As a share of the curves' range: the room above and below them in the panel.
_HEADROOM = 0.2


class _Curve(NamedTuple):
    key: str
    label: str
    ink: str
    colour: raster.Colour


_CURVES = (
    _Curve("least", "", _LIMIT, raster.GREY),
    _Curve("greatest", "What the backlashes allow", _LIMIT, raster.GREY),
    _Curve("back", "Back", DRIVEN, raster.ORANGE),
    _Curve("forward", "Forward", DRIVER, raster.BLUE),
)


def _curves(plot: Mapping[str, Any]) -> tuple[Floats, dict[_Curve, Floats]]:
    across = np.array(plot.get("input") or plot["frame"], np.float64)
    return across, {curve: np.array(plot[curve.key], np.float64) for curve in _CURVES if curve.key in plot}


def _error_range(curves: Mapping[_Curve, Floats]) -> tuple[float, float]:
    errors = np.concatenate(list(curves.values()))
    return min(float(errors.min()), -_LEAST_SPAN / 2), max(float(errors.max()), _LEAST_SPAN / 2)


def simulation_svg(data: Mapping[str, Any]) -> str:
    across, curves = _curves(data["plot"])
    left, right = float(across[0]), max(float(across[-1]), float(across[0]) + 1e-6)
    low, high = _error_range(curves)
    area = ChartArea(_ORIGIN, _AXES, x_range=(left, right), y_ticks=round_ticks(1.02 * low, 1.02 * high))
    title = f"{data['name']}: error of {data['output']} against its ideal motion"
    x_label = f"{data['input']}, {_UNITS[data['input_unit']]}" if "input" in data["plot"] else "Frame"
    y_label = f"Ahead of its ideal place, {_UNITS[data['output_unit']]}"
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="sans-serif" font-size="13" fill="{INK}">',
        f"<title>{escape(title)}</title>",
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>',
        label_at(_ORIGIN.real + 30j, title, "start", 'font-weight="bold"'),
        *area.grid(tick for tick in round_ticks(left, right).tolist() if left <= tick <= right),
        label_at(_ORIGIN + _AXES.real / 2 + 38j, x_label),
        label_at(complex(_AXES.imag / 2 - _ORIGIN.imag, 20), y_label, style='transform="rotate(-90)"'),
    ]
    for curve, errors in curves.items():
        elements += area.curve(across, errors, curve.ink)
    for number, curve in enumerate(curve for curve in reversed(curves) if curve.label):
        start = _ORIGIN + 110 * number + 60j
        elements.append(polyline(start + np.array([0, 20], np.complex128), curve.ink, width=2))
        elements.append(label_at(start + 26 + 4j, curve.label, "start"))
    for number, line in enumerate([*lost_motion_lines(data), *timekeeping_lines(data)][:2]):
        elements.append(label_at(_ORIGIN + (90 + 20 * number) * 1j, line, "start"))
    return "\n".join([*elements, "</svg>\n"])


def simulation_pixels(data: Mapping[str, Any]) -> Floats:
    across, curves = _curves(data["plot"])
    # An axis at the left gives the picture its height.
    low, high = _error_range(curves)
    axis = across[0] + 1j * np.array([low - _HEADROOM * (high - low), high + _HEADROOM * (high - low)])
    lines = [(np.asarray(across + 1j * errors, np.complex128), curve.colour) for curve, errors in curves.items()]
    return raster.diagram([(axis, raster.GREY), *lines])
