"""The speed ratio k(θ) = dφ/dθ of elliptical gears, and of those with more lobes."""

from math import sqrt, tau

import numpy as np

from ....arrays import Floats
from ....curves.motion_laws import DiagramValues


class Oval:
    """A driver r = p / (1 + e cos n1 θ) gives k = 1 / (A + B cos n1 θ). Its mate closes if A² − B² = (n2 / n1)²."""

    def __init__(self, eccentricity: float, lobes: tuple[int, int]) -> None:
        square, self._lobes, self._order = eccentricity**2, lobes[0], lobes[1] / lobes[0]
        self._level = (square + sqrt(square + self._order**2 * (1 - square))) / (1 - square)
        self._swing = (self._level + 1) * eccentricity
        self.knots = np.linspace(0.0, tau, 2 * self._lobes + 1)

    def at(self, angles: Floats) -> DiagramValues:
        phase, lag = self._lobes * angles, self._swing / (self._level + self._order)
        ratio = 1 / (self._level + self._swing * np.cos(phase))
        driven = (phase - 2 * np.arctan2(lag * np.sin(phase), 1 + lag * np.cos(phase))) / (self._lobes * self._order)
        slope = self._lobes * self._swing * np.sin(phase) * ratio**2
        bend = self._lobes**2 * self._swing * np.cos(phase) * ratio**2 + 2 * slope**2 / ratio
        return DiagramValues(driven, ratio, slope, bend)
