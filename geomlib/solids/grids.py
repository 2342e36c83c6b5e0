"""From the two sides of a tooth, as exact surfaces, to a grid whose triangles follow them within a given sag."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from ..arrays import Bools, Floats
from .toothing import SPREAD

# Gives radius, azimuth and height (2, rows, columns, 3) for row and column parameters.
Sides = Callable[[Floats, Floats], Floats]

_FIRST_STEPS = 5
SPREADINGS = 2
_MOST_SPLITS = 12
# Spreading aims a little low, so that few cells are left to be split.
_AIM = 0.9


@dataclass(frozen=True, eq=False)
class ToothGrid:
    """Rows run from one end of the tooth to the other, and columns from its root to its crest.

    `points` (2, rows, columns, 3) are radius, azimuth and height, with the side of lesser azimuth first.
    `rising` (2, rows − 1, columns − 1) picks the diagonal on which row and column both grow.
    """

    rows: Floats
    columns: Floats
    points: Floats
    rising: Bools


def cartesian(points: Floats) -> Floats:
    radius, azimuth, height = np.moveaxis(points, -1, 0)
    return np.stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height], axis=-1)


def fit_grid(
    sides: Sides, row_knots: Sequence[float], column_knots: Sequence[float], sag: float, least: int = 1
) -> ToothGrid:
    """Return a grid with a line on every knot, and at least `least` cells along and across the tooth."""
    rows, columns = _first_lines(row_knots), _first_lines(column_knots)
    for _ in range(SPREADINGS):
        row_needs, column_needs = _Survey.of(sides, rows, columns).needs(_AIM * sag)
        rows, columns = _spread(rows, row_needs, row_knots, least), _spread(columns, column_needs, column_knots, least)
    sides = _Remembering(sides)
    survey = _Survey.of(sides, rows, columns)
    for _ in range(_MOST_SPLITS):
        if not (bad := survey.errors > sag).any():
            break
        by_row = survey.blames_row(rows, columns)
        rows, columns = _split(rows, (bad & by_row).any(axis=(0, 2))), _split(columns, (bad & ~by_row).any(axis=(0, 1)))
        survey = _Survey.of(sides, rows, columns)
    return ToothGrid(rows, columns, survey.points, survey.rising)


def grid_size(sides: Sides, row_knots: Sequence[float], column_knots: Sequence[float], sag: float) -> tuple[int, int]:
    """Return about how many rows and columns `fit_grid` would take, from one coarse look."""
    rows, columns = _Survey.of(sides, _first_lines(row_knots), _first_lines(column_knots)).needs(_AIM * sag)
    return ceil(rows.sum()) + 1, ceil(columns.sum()) + 1


def _first_lines(knots: Sequence[float]) -> Floats:
    return np.append(np.linspace(knots[:-1], knots[1:], _FIRST_STEPS, endpoint=False).T, knots[-1])


class _Remembering:
    """Sides that are asked for ever more lines, and work out only the new ones."""

    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        self._last: tuple[Floats, Floats, Floats] | None = None

    def __call__(self, rows: Floats, columns: Floats) -> Floats:
        if self._last is None:
            points = self._sides(rows, columns)
        else:
            old_rows, old_columns, known = self._last
            points = known[:, np.searchsorted(old_rows, rows)][:, :, np.searchsorted(old_columns, columns)]
            if (new := ~np.isin(rows, old_rows)).any():
                points[:, new] = self._sides(rows[new], columns)
            if (new := ~np.isin(columns, old_columns)).any():
                points[:, :, new] = self._sides(rows, columns[new])
        self._last = rows, columns, points
        return points


def _split(lines: Floats, chosen: Bools | bool = True) -> Floats:
    return np.sort(np.append(lines, ((lines[:-1] + lines[1:]) / 2)[chosen]))


def _spread(lines: Floats, needs: Floats, knots: Sequence[float], least: int) -> Floats:
    """Return new lines, given how many steps each of the present ones needs."""
    steps = np.diff(lines)
    effort = np.append(0, np.cumsum(np.maximum(needs, least * steps / steps.sum() * (1 - 1e-9))))
    pieces = []
    for start, end in pairwise(knots):
        low, high = np.interp([start, end], lines, effort)
        pieces += [[start], np.interp(np.linspace(low, high, ceil(high - low) + 1)[1:-1], effort, lines)]
    return np.concatenate([*pieces, knots[-1:]])


@dataclass(frozen=True, eq=False)
class _Survey:
    """For each cell, how far its triangles stray, and the parts of that which each direction and the twist make."""

    points: Floats
    rising: Bools
    errors: Floats
    along: Floats
    across: Floats
    twist: Floats

    @classmethod
    def of(cls, sides: Sides, rows: Floats, columns: Floats) -> "_Survey":
        points = sides(_split(rows), _split(columns))
        spatial = cartesian(points)
        steps = (slice(0, -2, 2), slice(1, -1, 2), slice(2, None, 2))
        at = [[spatial[:, row, column] for column in steps] for row in steps]
        normal = np.cross(at[2][2] - at[0][0], at[0][2] - at[2][0])
        normal /= np.maximum(np.linalg.norm(normal, axis=-1, keepdims=True), 1e-100)

        lengthwise = [_bulge(at[0][column], at[1][column], at[2][column]) for column in (0, 2)]
        low, high = (_dot(bulge, normal) for bulge in lengthwise)
        near, far = (_dot(_bulge(*at[row]), normal) for row in (0, 2))
        up, down = (_dot(at[1][1] - (at[0][one] + at[2][2 - one]) / 2, normal) for one in (0, 2))
        rising = np.maximum(_inside(low, far, up), _inside(high, near, up))
        falling = np.maximum(_inside(low, near, down), _inside(high, far, down))

        # The root and the crest also bound the lands, so they must hold in every direction.
        edges = np.zeros(low.shape)
        for bulge, column in zip(lengthwise, (0, -1), strict=True):
            edges[..., column] = np.maximum(edges[..., column], 1.5 * np.linalg.norm(bulge[:, :, column], axis=-1))
        along, across = np.max([abs(low), abs(high), edges], axis=0), np.maximum(abs(near), abs(far))
        errors = np.maximum(np.minimum(rising, falling), edges)
        return cls(points[:, ::2, ::2], rising <= falling, errors, along, across, abs(up - down) / 2)

    def needs(self, sag: float) -> tuple[Floats, Floats]:
        """Return into how many steps each row and each column would best be cut: an error falls with their square."""
        along, across = self.along + self.twist / 2, self.across + self.twist / 2
        rows, columns = np.sqrt(along.max(axis=(0, 2)) / sag), np.sqrt(across.max(axis=(0, 1)) / sag)
        rows, columns = np.maximum(rows, 1e-3)[:, None], np.maximum(columns, 1e-3)
        share = self.errors / np.maximum(along + across, 1e-100)
        left = share * (self.along / rows**2 + self.across / columns**2 + self.twist / (rows * columns)) / sag
        rows = np.maximum(rows[:, 0] * np.sqrt(left.max(axis=(0, 2))), np.sqrt(self.along.max(axis=(0, 2)) / sag))
        return rows, columns * np.sqrt(left.max(axis=(0, 1)))

    def blames_row(self, rows: Floats, columns: Floats) -> Bools:
        """Say for each cell whether halving its row serves better than halving its column."""
        longer = np.diff(rows)[:, None] / (rows[-1] - rows[0]) > np.diff(columns) / (columns[-1] - columns[0])
        return np.where(self.twist > 2 * np.maximum(self.along, self.across), longer, self.along > self.across)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def _bulge(start: Floats, between: Floats, end: Floats) -> Floats:
    """Return how far an arc stands off the middle of its chord, given any point near its own middle."""
    chord, offset = end - start, between - start
    share = (_dot(offset, chord) / np.maximum(_dot(chord, chord), 1e-100))[..., None]
    return (offset - share * chord) / np.maximum(4 * share * (1 - share), 0.7)


def _inside(*middles: Floats) -> Floats:
    """Return the greatest error in a triangle from those at the middles of its edges."""
    return abs(np.stack(middles, axis=-1) @ SPREAD.T).max(axis=-1)
