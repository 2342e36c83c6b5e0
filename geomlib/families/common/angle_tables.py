"""A ratio or a lift as rows of angle and value: from a spreadsheet's file, and put in order."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import isclose
from pathlib import Path
from typing import NamedTuple

from ...design.keys import shown
from ...design.limits import MOST_ROWS
from ...design.text import decode, read_bytes
from ...errors import GearwrightError, figure

OutlineRow = tuple[int, list[str]]

# A degree sign in a legacy code page is decoded as U+FFFD.
_NUMBER = re.compile(r"'?([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?) ?(%|°|\ufffd|deg)?")
_ANGLE_HEADING = "angle|theta|θ|deg|°"
_SAME_ANGLE = 1e-6


class Quantity(NamedTuple):
    """What a table gives for each angle of a `part`. `heading` is a pattern for the title of its column."""

    noun: str
    limits: tuple[float, float]
    heading: str
    part: str


def load_points(path: Path, quantity: Quantity) -> list[list[float]]:
    """Return the rows of a table, as `tidy_points` does. Only numbers are used, so any code page will do."""
    if path.exists() and not path.is_file():
        raise GearwrightError("is not a plain file. Give the path of a CSV table.")
    data = read_bytes(path, "CSV table")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise GearwrightError("is a workbook. Save its sheet as CSV.")
    lines = unicodedata.normalize("NFKC", decode(data)).replace("−", "-").split("\n")
    if len(lines) > 4 * MOST_ROWS:
        raise GearwrightError(f"has {len(lines)} lines. Use at most {MOST_ROWS} rows.")
    rows = max((_split(lines, delimiter) for delimiter in "\t;, |"), key=lambda rows: sum(map(_is_data, rows)))
    first = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if first is None:
        raise GearwrightError(
            f"has no row with two numbers. Give an angle in degrees and a {quantity.noun} on each line."
        )
    columns = _columns(rows[:first], rows[first:], quantity)
    # A heading has no number under either title, so a slip in the first row is not taken for one.
    while (
        first and len(rows[first - 1][1]) > 1 and any(_cell(rows[first - 1], column) is not None for column in columns)
    ):
        first -= 1
    rows = [row for row in rows[first:] if not (first and row[1] == rows[first - 1][1])]
    points = tidy_points(
        [_point(row, columns, quantity) for row in rows], [f"line {line}" for line, _ in rows], quantity
    )
    _check_cover([angle for angle, _ in points], quantity)
    return points


def tidy_points(points: Sequence[Sequence[float]], labels: Sequence[str], quantity: Quantity) -> list[list[float]]:
    """Return the rows by rising angle from 0 to under 360. A row that repeats another is dropped."""
    if len(points) > MOST_ROWS:
        raise GearwrightError(f"has {len(points)} rows. Use at most {MOST_ROWS}.")
    noun, (least, most) = quantity.noun, quantity.limits
    lowest = min(angle for angle, _ in points)
    for (angle, value), label in zip(points, labels, strict=True):
        if not least <= value <= most:
            fault = "is not positive" if value <= 0 < least else "is out of range"
            raise GearwrightError(
                f"{label}: the {noun} {figure(value, 6)} {fault}. Give the angle first, then a {noun} from "
                f"{figure(least)} to {figure(most)}."
            )
        if angle > lowest + 360 + _SAME_ANGLE:
            raise GearwrightError(f"{label}: {figure(angle)}° is over a turn past {figure(lowest)}°. Give one turn.")
    kept: list[tuple[float, float, str]] = []
    folded = [(round(angle % 360, 6) % 360, value, label) for (angle, value), label in zip(points, labels, strict=True)]
    for angle, value, label in sorted(folded, key=lambda row: row[0]):
        if not kept or angle - kept[-1][0] > _SAME_ANGLE:
            kept.append((angle, value, label))
        elif not isclose(value, kept[-1][1], rel_tol=1e-6):
            raise GearwrightError(
                f"the {noun} jumps at {figure(angle)}°{'' if angle else ', which is also 360°'}: {kept[-1][2]} has "
                f"{figure(kept[-1][1], 7)} and {label} has {figure(value, 7)}. Give each angle one {noun}."
            )
    return [[angle, value] for angle, value, _ in kept]


def _split(lines: Sequence[str], delimiter: str) -> list[OutlineRow]:
    rows = []
    for number, line in enumerate(lines, 1):
        try:
            cells = next(csv.reader([line.strip(" \x00\x1a\ufeff")], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
        cells = [cell.strip() for cell in cells]
        if any(cells) and not cells[0].startswith(("#", "```")):
            rows.append((number, cells))
    return rows


def _cell(row: OutlineRow, column: int) -> float | None:
    found = _NUMBER.fullmatch(row[1][column]) if column < len(row[1]) else None
    return float(found[1].replace(",", ".") or 0) / (100 if found[2] == "%" else 1) if found else None


def _numeric(row: OutlineRow) -> tuple[int, ...]:
    return tuple(column for column in range(len(row[1])) if _cell(row, column) is not None)


def _is_data(row: OutlineRow) -> bool:
    return len(_numeric(row)) >= 2


def _columns(head: Sequence[OutlineRow], base: Sequence[OutlineRow], quantity: Quantity) -> tuple[int, int]:
    """Return the columns of angle and value: those so headed, or else the only two with numbers."""
    usual = Counter(map(_numeric, filter(_is_data, base))).most_common(1)[0][0]
    widest = max(base, key=lambda row: len(_numeric(row)))
    for _, titles in reversed(head):
        named = [
            [at for at, title in enumerate(titles) if re.search(word, title.casefold())]
            for word in (_ANGLE_HEADING, quantity.heading)
        ]
        headed = all(at < len(titles) and titles[at] for at in _numeric(widest))
        if headed and len(named[0]) == len(named[1]) == 1 and named[0] != named[1]:
            return named[0][0], named[1][0]
    if (count := len(_numeric(widest))) > 2:
        raise GearwrightError(
            f"line {widest[0]} has {count} numbers, so it is not clear which are angle and {quantity.noun}. Head those "
            f'two columns "angle" and "{quantity.noun}". With decimal commas, separate the columns by semicolons.'
        )
    return usual[0], usual[1]


def _point(row: OutlineRow, columns: tuple[int, int], quantity: Quantity) -> tuple[float, float]:
    angle, value = (_cell(row, column) for column in columns)
    if angle is None or value is None:
        lacking = "angle" if angle is None else quantity.noun
        raise GearwrightError(
            f"line {row[0]}, {shown(' '.join(row[1]))}, has no number for the {lacking}. Mend the line or remove it."
        )
    return angle, value


def _check_cover(angles: Sequence[float], quantity: Quantity) -> None:
    """Refuse a table that stops far short of a turn, as one in radians does."""
    gaps = sorted((after - before, before) for before, after in pairwise([*angles, angles[0] + 360]))
    if len(gaps) == 1 or (gaps[-1][0] > 90 and gaps[-1][0] > 4 * gaps[-2][0] and gaps[-1][1] == angles[-1]):
        raise GearwrightError(
            f"has angles only from {figure(angles[0])} to {figure(angles[-1])}. Give the {quantity.part}'s whole "
            "turn, in degrees and not in radians."
        )
