"""The path of a mate's tip corner through a gap, and how far it cuts into the root fillet.

Contact on the involute is not enough: after its last contact the corner swings on through the gap, and a
fillet that rises above the clearance can stand in its way.
"""

from dataclasses import dataclass

import numpy as np

from ...cache import cached
from ...curves.datum import Datum
from ...curves.tooth import Curve

_ROLL = np.linspace(-1.0, 1.0, 641)
_STEPS = np.linspace(0.0, 1.0, 385)


@dataclass(frozen=True)
class TipPath:
    """A mate whose reference curve lies `spread` from this gear's, and which leans on the flank by `play`.

    `corner` is in the mate's own tooth coordinates.
    """

    datum: Datum
    mate: Datum
    pitch: float
    spread: float
    play: float
    corner: complex

    @cached(1024)
    def intrusion(self, fillet: Curve) -> float:
        """Return the depth to which the corner enters `fillet`, or 0."""
        datum, mate = self.datum, self.mate
        bend = max(abs(datum.curvature), abs(mate.curvature))
        roll = _ROLL * min(4 * self.pitch, 1.6 / bend)
        seen = (self.corner - mate.point(-roll)) * np.exp(1j * mate.curvature * roll)
        path = datum.point(self.pitch / 2 - self.play + roll, self.spread - seen)
        points = fillet.at(_STEPS)
        heights, alongs, reached = datum.height(points), datum.along(points), datum.height(path)
        beside = (heights[0] < reached) & (reached < heights[-1])
        if not beside.any():
            return 0.0
        rises, runs = np.gradient(heights), np.gradient(alongs) * datum.stretch(heights[0])
        steepness = np.interp(reached[beside], heights, rises / np.hypot(rises, runs))
        inside = np.interp(reached[beside], heights, alongs) - datum.along(path[beside])
        return max(float((inside * steepness).max()) * datum.stretch(heights[0]), 0.0)
