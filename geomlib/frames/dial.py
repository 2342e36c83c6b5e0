"""The dial of a clock: a ring with sixty marks, which some of the frame's screws clamp to the front plate."""

from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, tau
from typing import Any

import numpy as np

from ..arrays import Complexes
from ..curves.arcs import Arcs
from ..curves.hulls import hull_of
from ..errors import figure
from ..hardware.screws import Screw
from ..machine.hardware import made, sheet
from ..solids.booleans import region_within
from ..solids.features import Prism, disc
from .fitting import bolt_margin
from .site import FrameSite, upright

# In mm, unless a laser cuts it.
_THICKNESS = 3.0
# In mm: the wall beside the marks.
_WALL = 4.0
# As shares of the longest hand: the length and the width of an hour's mark, and of a minute's.
_HOUR_MARK, _MINUTE_MARK = (0.13, 0.03), (0.04, 0.01)
# In mm: no mark is narrower than this.
_NARROWEST = 1.0
_MARKS, _MARKS_AN_HOUR = 60, 5
# It takes so many screws at least, and any that stands within so many of its widths from it.
_LEAST_SCREWS, _NEAR = 2, 1.5
# In mm: how closely its outline follows its circles.
_SAG = 0.01


@dataclass(frozen=True, kw_only=True)
class Dial:
    centre: complex
    # To the outer ends of the marks.
    radius: float
    thickness: float

    @classmethod
    def of(cls, site: FrameSite) -> "Dial":
        """It goes round the longest hand."""
        hands = [
            (pointer.length, part) for part in site.assembly.parts.values() if (pointer := part.body.blank.pointer)
        ]
        if not hands:
            raise site.frame.refuse("dial", "has no hand to go round. Add a clock hand, or remove it.")
        length, hand = max(hands, key=lambda own: own[0])
        return cls(centre=complex(*hand.mount[:2, 3]), radius=length, thickness=site.stock or _THICKNESS)

    @property
    def edges(self) -> tuple[float, float]:
        """The radii of the ring."""
        return float(np.floor(self.radius * (1 - _HOUR_MARK[0]) - _WALL)), ceil(self.radius + _WALL)

    def takes(self, places: Complexes) -> Complexes:
        """Return those of the screws' places that are to hold it."""
        inner, outer = self.edges
        distances = abs(abs(places - self.centre) - (inner + outer) / 2)
        farthest = max(np.sort(distances)[:_LEAST_SCREWS][-1], _NEAR * (outer - inner))
        return places[distances <= farthest + 1e-6]

    def add_to(
        self,
        site: FrameSite,
        level: float,
        screws: Sequence[tuple[complex, Screw]],
        openings: Sequence[tuple[complex, float]],
    ) -> None:
        """It lies on a plate whose face is at `level`, and keeps out of the circles of `openings`."""
        inner, outer = self.edges
        body = _region(disc(outer)) - _region(disc(inner))
        for place, screw in screws:
            own = place - self.centre
            on_ring = rect((inner + outer) / 2, phase(own))
            body += _region(hull_of([(own, bolt_margin(screw) + 1), (on_ring, bolt_margin(screw) + 1)]))
        holes = [(place - self.centre, screw.clearance_hole / 2) for place, screw in screws]
        holes += [(place - self.centre, radius) for place, radius in openings]
        for place, radius in holes:
            body -= _region(disc(radius, place))
        for mark in self._marks():
            if all(abs(mark.sampled(_SAG) - place).min() > radius + _WALL for place, radius in holes):
                body -= _region(mark)
        pieces = body.simplify(_SAG / 10).decompose()
        loops = [_loop(points) for points in max(pieces, key=lambda piece: piece.area()).to_polygons()]
        outline, *cutouts = sorted(loops, key=lambda loop: -float(abs(loop.points).max()))
        features = [sheet(outline, self.thickness)]
        features += [Prism(loop.reversed(), -1.0, self.thickness + 1, outlined=True) for loop in cutouts]
        label = f"Dial, Ø{figure(2 * outer)}, {figure(self.thickness)} thick"
        site.add("dial", made(features, label), upright(self.centre, level))

    def _marks(self) -> list[Arcs]:
        marks = []
        for number in range(_MARKS):
            length, width = (self.radius * share for share in (_MINUTE_MARK if number % _MARKS_AN_HOUR else _HOUR_MARK))
            half = max(width, _NARROWEST) / 2
            box = Arcs.box(complex(self.radius - length, -half), complex(self.radius, half))
            marks.append(box.placed(rect(1, tau * number / _MARKS)))
        return marks


def _region(loop: Arcs) -> Any:
    return region_within(loop, _SAG)


def _loop(points: Any) -> Arcs:
    return Arcs.polygon(*(np.asarray(points) @ np.array([1, 1j])).tolist())
