"""Parallel keys, with the hub's keyway depth t2: metric after ISO/R 773 and DIN 6885-1, inch after ANSI B17.1."""

from math import sqrt
from typing import NamedTuple


class ParallelKey(NamedTuple):
    largest_shaft: float
    width: float
    height: float
    hub_depth: float


SMALLEST_SHAFT = 6.0

# fmt: off
_SERIES = tuple(ParallelKey(*row) for row in (
    (8, 2, 2, 1.0), (10, 3, 3, 1.4), (12, 4, 4, 1.8), (17, 5, 5, 2.3), (22, 6, 6, 2.8), (30, 8, 7, 3.3),
    (38, 10, 8, 3.3), (44, 12, 8, 3.3), (50, 14, 9, 3.8), (58, 16, 10, 4.3), (65, 18, 11, 4.4),
    (75, 20, 12, 4.9), (85, 22, 14, 5.4), (95, 25, 14, 5.4), (110, 28, 16, 6.4), (130, 32, 18, 7.4),
    (150, 36, 20, 8.4), (170, 40, 22, 9.4), (200, 45, 25, 10.4), (230, 50, 28, 11.4), (260, 56, 32, 12.4),
    (290, 63, 32, 12.4), (330, 70, 36, 14.4), (380, 80, 40, 15.4), (440, 90, 45, 17.4), (500, 100, 50, 19.5),
))
# fmt: on

LARGEST_SHAFT = _SERIES[-1].largest_shaft


def standard_key(shaft_diameter: float) -> ParallelKey | None:
    """Return the key for a shaft, or None outside the series."""
    if shaft_diameter < SMALLEST_SHAFT:
        return None
    return next((key for key in _SERIES if shaft_diameter <= key.largest_shaft), None)


_INCH = 25.4
# The largest shaft for each side of a square key, both in thirty-seconds of an inch.
_INCH_SERIES = ((14, 3), (18, 4), (28, 6), (40, 8), (44, 10), (56, 12), (72, 16), (88, 20), (104, 24))
INCH_SHAFTS = 10.001 / 32 * _INCH, _INCH_SERIES[-1][0] / 32 * _INCH


def inch_key(shaft_diameter: float) -> ParallelKey | None:
    """The key stands half in the hub at its sides, where the bore is lower than on the centre line."""
    for largest, side in ((each / 32 * _INCH for each in row) for row in _INCH_SERIES):
        if INCH_SHAFTS[0] <= shaft_diameter <= largest + 1e-6:
            drop = (shaft_diameter - sqrt(shaft_diameter**2 - side**2)) / 2
            return ParallelKey(largest, side, side, side / 2 - drop + 0.005 * _INCH)
    return None


def key_height(shaft_diameter: float, width: float) -> float:
    """Return the height of the standard key of that width, or else of a square one."""
    key = standard_key(shaft_diameter)
    return key.height if key and key.width == width else width
