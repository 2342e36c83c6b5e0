"""Small line diagrams as pixels, for the panel."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Complexes, Floats, bounds

Colour = tuple[float, float, float]

SIZE = 256
BLUE, ORANGE, RED, GREY = (0.35, 0.65, 1.0), (1.0, 0.65, 0.2), (1.0, 0.25, 0.2), (0.7, 0.7, 0.7)

_MARGIN = 10
_BACKGROUND = (0.1, 0.1, 0.1, 1.0)
_BRUSH = np.array([complex(x, y) for x in range(-2, 3) for y in range(-2, 3)])


def diagram(lines: Sequence[tuple[Complexes, Colour]], keep_shape: bool = False) -> Floats:
    """Return RGBA rows, the lowest first, of lines scaled to fill the picture together."""
    low, high = bounds(np.concatenate([points for points, _ in lines]))
    spans = np.maximum([(high - low).real, (high - low).imag], 1e-12)
    scale_x, scale_y = (SIZE - 2 * _MARGIN) / (np.full(2, spans.max()) if keep_shape else spans)
    pixels = np.zeros((SIZE, SIZE, 4)) + _BACKGROUND
    for points, colour in lines:
        centred = points - (low + high) / 2
        cover = _cover(centred.real * scale_x + 1j * centred.imag * scale_y + SIZE / 2 * (1 + 1j))
        pixels[..., :3] += cover[..., None] * (np.array(colour) - pixels[..., :3])
    return pixels


def _cover(points: Complexes) -> Floats:
    """Return how much of each pixel a line two pixels wide covers."""
    lengths = np.concatenate([[0.0], np.cumsum(abs(np.diff(points)))])
    dabs = np.interp(np.arange(0, lengths[-1] + 0.5, 0.5, dtype=np.float64), lengths, points)[:, None]
    cells = np.round(dabs) + _BRUSH
    cover = np.zeros((SIZE, SIZE))
    np.maximum.at(
        cover, (cells.imag.astype(np.int64), cells.real.astype(np.int64)), np.clip(1.5 - abs(cells - dabs), 0, 1)
    )
    return cover


def graph(xs: Floats, ys: Floats, level: float, colour: Colour) -> Floats:
    """Return a curve over a grey line at `level`. A long curve keeps the least and the most of each stretch."""
    if len(xs) > 4 * SIZE:
        starts = np.linspace(0, len(xs), SIZE, endpoint=False).astype(np.int64)
        ys = np.column_stack([np.minimum.reduceat(ys, starts), np.maximum.reduceat(ys, starts)]).ravel()
        xs = np.repeat(xs[starts], 2)
    return diagram([(np.array([xs[0], xs[-1]]) + 1j * level, GREY), (np.asarray(xs + 1j * ys, complex), colour)])
