"""A hand: a tapered blade, a boss with a slit that lets it grip its shaft, and a round tail that balances it."""

from dataclasses import dataclass, replace
from math import ceil, tau
from typing import Any

import numpy as np

from ...bodies.clockwork import Pointer
from ...cache import cached
from ...curves.arcs import Arcs
from ...curves.hulls import hull_of
from ...curves.template import Template
from ...curves.unions import union_of
from ...design.keys import NONE
from ...errors import figure
from ...solids.booleans import region_within
from ...solids.features import Feature, Prism, disc
from ..common.plates import DesignedWheel
from ..common.wheels import check_sizes, make_wheel
from .kinds import PERIODS, HandKeys

# In mm: the wall round the bore, the width of the slit, and how far that reaches beyond the boss.
_WALL, _SLIT, _SLIT_BEYOND = 3.0, 1.0, 2.0
# In mm: the least half width of the blade at its root, and the radius of its tip.
_NARROWEST, _TIP = 2.5, 0.8
# As shares of the length: the half width of the blade at its root, and the distance to the middle of the tail.
_BLADE, _HOUR_BLADE, _TAIL = 0.03, 0.06, 0.36
# The shortest hand, as a multiple of the radius of its boss.
_SHORTEST = 4.0
_HALVINGS = 12
_SAG = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class Hand(DesignedWheel):
    keys: HandKeys

    @property
    def pointer(self) -> Pointer:
        """One that shows no time starts at 12."""
        period = PERIODS.get(self.keys.shows, 0.0)
        share = self.keys.seconds % period / period if period else 0.0
        shows = "" if self.keys.shows == NONE else self.keys.shows
        return Pointer(shows=shows, period=period, angle=tau * share, length=self.keys.length or 0.0)

    @property
    def own_reach(self) -> float:
        return self.root + _SLIT_BEYOND if self.keys.bore_diameter else 0.0

    @property
    def own_features(self) -> tuple[Feature, ...]:
        corner = complex(self.own_reach, _SLIT / 2)
        slit = Prism(Arcs.box(-corner, corner), -self.face_width, self.face_width, outlined=True)
        return (slit,) if self.own_reach else ()

    def template(self) -> Template | None:
        template = super().template()
        if not (template and self.base.bore):
            return template
        return replace(template, hole=Arcs.circle(self.base.bore.radius - self.keys.grip / 2))


@cached(64)
def cut_hand(keys: HandKeys, face_width: float) -> Hand:
    length = keys.length or 0.0
    boss = keys.bore_diameter / 2 + _WALL
    if length < _SHORTEST * boss:
        raise keys.refuse("length", f"leaves no room for a blade. Use at least {figure(ceil(_SHORTEST * boss))}.")
    if keys.bore_diameter and keys.bore_diameter - keys.grip <= _SLIT:
        raise keys.refuse("bore", f"is lost in the hand's slit. Use more than {figure(_SLIT + keys.grip)}.")
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, face_width, length)
    half_width = max(length * (_HOUR_BLADE if keys.shows == "hours" else _BLADE), _NARROWEST)
    boss = max(boss, half_width + _WALL / 2)
    outline = _balanced(length, half_width, boss)
    return Hand.of(
        keys,
        outline=outline,
        root=boss,
        face_width=face_width,
        base=make_wheel(keys, boss, face_width, 2 * tolerance),
        own_figures={
            "hand_length": length,
            "tail_length": -float(outline.sampled(_SAG).real.min()),
            **({} if keys.shows == NONE else {"shows": keys.shows}),
        },
    )


def _balanced(length: float, half_width: float, boss: float) -> Arcs:
    """Return the outline whose tail is just so large that the centre of gravity lies on the axis."""
    tail = -max(_TAIL * length, boss + _SLIT_BEYOND)
    blade = hull_of([(complex(tail), half_width), (0j, half_width), (complex(length - _TIP), _TIP)])
    stem = union_of(blade, disc(boss))
    region = region_within(stem, _SAG)
    small, large = 1.05 * half_width, -tail
    for _ in range(_HALVINGS):
        middle = (small + large) / 2
        if _moment(region + region_within(disc(middle, tail), _SAG)) > 0:
            small = middle
        else:
            large = middle
    return union_of(stem, disc(large, tail))


def _moment(region: Any) -> float:
    """Return the first moment of its area about the Y axis."""
    moment = 0.0
    for loop in region.to_polygons():
        points = np.asarray(loop) @ np.array([1, 1j])
        following = np.roll(points, -1)
        moment += float(((points.conj() * following).imag * (points + following).real).sum() / 6)
    return moment
