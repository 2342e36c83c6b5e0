"""The usual laws of a cam. Each rises from 0 to 1 as x does, starts and ends at rest, and has a mean of ½."""

from collections.abc import Callable
from functools import partial
from math import pi, tau
from typing import NamedTuple

import numpy as np

from ..arrays import Floats


class DiagramValues(NamedTuple):
    """A function's integral, its value, and its first two derivatives."""

    area: Floats
    value: Floats
    slope: Floats
    bend: Floats


def _harmonic(x: Floats) -> DiagramValues:
    sine, cosine = np.sin(pi * x), np.cos(pi * x)
    return DiagramValues((x - sine / pi) / 2, (1 - cosine) / 2, pi / 2 * sine, pi**2 / 2 * cosine)


def _cycloidal(x: Floats) -> DiagramValues:
    sine, cosine = np.sin(tau * x), np.cos(tau * x)
    return DiagramValues(x**2 / 2 + (cosine - 1) / tau**2, x - sine / tau, np.subtract(1, cosine), tau * sine)


def _polynomial(rise: np.poly1d, x: Floats) -> DiagramValues:
    return DiagramValues(rise.integ()(x), rise(x), rise.deriv()(x), rise.deriv(2)(x))


def _modified(onset: float, reversal: float, x: Floats) -> DiagramValues:
    """The acceleration rises along a sine in `onset`, stays level, and changes its sign along a sine in `reversal`."""
    half = _first_half(onset, reversal, np.minimum(x, 1 - x))
    peak = 0.5 / _first_half(onset, reversal, np.array(0.5)).value
    area, value, slope, bend = peak * np.array(half)
    is_late = x > 0.5
    return DiagramValues(
        area + is_late * (x - 0.5), np.where(is_late, 1 - value, value), slope, bend * (1 - 2 * is_late)
    )


def _first_half(onset: float, reversal: float, x: Floats) -> DiagramValues:
    """Return it for a greatest acceleration of 1."""
    level_ends = (1 - reversal) / 2
    pace = pi / (2 * onset)
    angle = pace * np.minimum(x, onset)
    slope = (1 - np.cos(angle)) / pace
    value = (angle - np.sin(angle)) / pace**2
    area = (angle**2 / 2 + np.cos(angle) - 1) / pace**3
    bend: Floats = np.sin(angle)

    run = np.clip(x, onset, level_ends) - onset
    area = area + value * run + slope * run**2 / 2 + run**3 / 6
    value = value + slope * run + run**2 / 2
    slope = slope + run

    run = np.maximum(x - level_ends, 0)
    pace = pi / reversal
    angle = pace * run
    area = area + value * run + slope * run**2 / 2 + (angle - np.sin(angle)) / pace**3
    value = value + slope * run + (1 - np.cos(angle)) / pace**2
    return DiagramValues(area, value, slope + np.sin(angle) / pace, bend * np.cos(angle))


_THREE_FOUR_FIVE = partial(_polynomial, np.poly1d([6, -15, 10, 0, 0, 0]))

LAWS: dict[str, Callable[[Floats], DiagramValues]] = {
    "harmonic": _harmonic,
    "cycloidal": _cycloidal,
    "polynomial": _THREE_FOUR_FIVE,
    "3-4-5": _THREE_FOUR_FIVE,
    "4-5-6-7": partial(_polynomial, np.poly1d([-20, 70, -84, 35, 0, 0, 0, 0])),
    "modified_trapezoid": partial(_modified, 1 / 8, 1 / 4),
    "modified_sine": partial(_modified, 1 / 8, 3 / 4),
}
