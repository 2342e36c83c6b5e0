"""A closed curve that is drawn round an axis, as the pitch curve of a gear or the path round a cam."""

from collections.abc import Sequence
from math import radians, tau

import numpy as np

from ...arrays import Complexes, Floats, arange
from ...errors import PlacedError, figure

# A polygon that turns by more has a corner there. Otherwise its points lie on a smooth curve.
CORNER = radians(16)
_DENSE = 4096


def at_text(point: complex) -> str:
    return f"({figure(point.real, 1)}, {figure(point.imag, 1)})"


def smooth_curve(rows: Sequence[Sequence[float]]) -> Complexes:
    """Return close points, counter-clockwise, on cubics through the rows."""
    points = np.array([complex(*row) for row in rows])
    points = points[points != np.roll(points, 1)]
    if len(points) < 3 or not (area := (points.conj() * np.roll(points, -1)).imag.sum()):
        raise PlacedError("encloses nothing. Give a closed curve round the axis.", 0j)
    points = points if area > 0 else points[::-1]
    edges = np.roll(points, -1) - points
    lengths, turns = abs(edges), np.angle(edges / np.roll(edges, 1))
    turns = np.where(abs(turns) > CORNER, 0.0, turns)
    # Of a turn, each edge takes the share that the circle through three points gives it. A long edge is a straight.
    before = np.roll(lengths, 1)
    share = np.where(lengths > 6 * before, 0.0, np.where(before > 6 * lengths, 1.0, lengths / (lengths + before)))
    leaving, arriving = np.exp(-1j * turns * share), np.roll(np.exp(1j * turns * (1 - share)), -1)
    counts = np.ceil(lengths / lengths.sum() * _DENSE).astype(np.int64)
    own = np.repeat(arange(len(points)), counts)
    x = (arange(len(own)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[own]
    return points[own] + edges[own] * (x + x * (1 - x) * ((1 - x) * (leaving[own] - 1) - x * (arriving[own] - 1)))


def radii_of(curve: Complexes, count: int) -> Floats:
    """Return the radii that come to +X as the curve turns by even steps, counter-clockwise."""
    order = np.argsort(np.angle(curve))
    curve, rays = curve[order], np.exp(-1j * tau / count * arange(count))
    after = np.angle(curve).searchsorted(np.angle(rays))
    tails, heads = curve[after - 1], curve[after % len(curve)]
    return (tails.conj() * heads).imag / (rays.conj() * (heads - tails)).imag
