"""Functions over one turn, such as a cam's lift or a varying ratio: from segments, or through points."""

from collections.abc import Sequence
from math import tau
from typing import Protocol

import numpy as np

from ..arrays import Floats, arange
from .motion_laws import LAWS, DiagramValues


class Diagram(Protocol):
    @property
    def knots(self) -> Floats:
        """The angles, from 0 to 2π, between which the diagram is one formula."""
        ...

    def at(self, angles: Floats) -> DiagramValues:
        """Read the diagram at angles from 0 to 2π."""
        ...


class Segments:
    """Each segment runs by a cam law from the value before it to its own, which it reaches at its end."""

    def __init__(self, ends: Floats, values: Floats, laws: Sequence[str]) -> None:
        self.knots = np.append(0.0, ends)
        self._lengths, self._starts, self._laws = np.diff(self.knots), np.roll(values, 1), np.array(laws)
        self._rises = values - self._starts
        self._before = np.append(0.0, np.cumsum(self._lengths * (self._starts + self._rises / 2)))

    def at(self, angles: Floats) -> DiagramValues:
        index = self.knots[1:-1].searchsorted(angles, "right")
        length, start, rise = self._lengths[index], self._starts[index], self._rises[index]
        share = (angles - self.knots[index]) / length
        area, value, slope, bend = sum(
            (np.array(LAWS[name](share)) * (self._laws == name)[index] for name in sorted(set(self._laws.tolist()))),
            np.zeros((4, *np.shape(share))),
        )
        return DiagramValues(
            area=self._before[index] + length * (start * share + rise * area),
            value=start + rise * value,
            slope=rise * slope / length,
            bend=rise * bend / length**2,
        )


class Spline:
    """The periodic cubic spline through values at rising angles."""

    def __init__(self, angles: Floats, values: Floats) -> None:
        lengths = np.diff(angles, append=angles[0] + tau)
        chords, earlier = (np.roll(values, -1) - values) / lengths, np.roll(lengths, 1)
        # The equations for the second derivatives are diagonally dominant: each round halves the error.
        bends, wanted = np.zeros(len(angles)), 6 * (chords - np.roll(chords, 1))
        for _ in range(60):
            bends = (wanted - earlier * np.roll(bends, 1) - lengths * np.roll(bends, -1)) / (2 * (earlier + lengths))
        change = np.roll(bends, -1) - bends
        self._terms = np.array([values, chords - lengths * (bends / 2 + change / 6), bends / 2, change / (6 * lengths)])
        areas = (self._terms * lengths ** arange(1, 5)[:, None] / arange(1, 5)[:, None]).sum(axis=0)
        # The last piece comes once more in front, for the angles before the first row.
        self._starts = np.append(angles[-1] - tau, angles)
        self._before = np.concatenate([[-areas[-1], 0.0], np.cumsum(areas[:-1])])
        self._before -= self.at(np.zeros(1)).area
        self.knots = np.union1d(angles, [0.0, tau])

    def at(self, angles: Floats) -> DiagramValues:
        index = self._starts[1:].searchsorted(angles, "right")
        (a, b, c, d), x = self._terms[:, index - 1], angles - self._starts[index]
        return DiagramValues(
            area=self._before[index] + x * (a + x * (b / 2 + x * (c / 3 + x * d / 4))),
            value=a + x * (b + x * (c + x * d)),
            slope=b + x * (2 * c + x * 3 * d),
            bend=2 * c + x * 6 * d,
        )
