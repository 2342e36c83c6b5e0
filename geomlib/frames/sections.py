"""The sections of a shaft. They shrink from one shoulder toward each end, so that every part can slide to its seat."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import tau
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, arange
from ..cache import cached
from ..hardware.bearings import BEARING_BORES
from ..solids.contours import Bore

_ANGLES = np.linspace(0, tau, 360, endpoint=False)
_FLATTED = ("d", "double_d")
# In mm: a section may stand out of another by rounding. A flat that would be no deeper is left out.
_ROUNDING = 0.005


class Sections(NamedTuple):
    """Those of the `seats`, of the `gaps` between them, and of both `ends`, which run in the bearings."""

    seats: list[Bore]
    gaps: list[Bore]
    ends: Bore


def journal_for(bores: Sequence[Bore]) -> float:
    """Return the diameter of the largest bearing whose shaft passes all these bores, or 0 if none is so small."""
    flatted = _common_flat(bores)
    most = 2 * min(bore.radius if flatted else bore.inner_radius for bore in bores)
    return max((bore for bore in BEARING_BORES if bore <= most + 1e-9), default=0.0)


def sections_for(bores: Sequence[Bore], journal: float) -> Sections | None:
    """Return None if a seat lies in a groove between two larger ones."""
    flatted = _common_flat(bores)
    seats = [_with_flat(_plain(bore), flatted) for bore in bores]
    steps = list(pairwise(seats))
    grows = [_holds(upper, lower) for lower, upper in steps]
    shrinks = [_holds(lower, upper) for lower, upper in steps]
    if steps and not any(all(grows[:peak]) and all(shrinks[peak + 1 :]) for peak in range(len(steps))):
        return None
    gaps = [
        lower if is_larger else upper if is_smaller else Bore(max(lower.radius, upper.radius))
        for (lower, upper), is_larger, is_smaller in zip(steps, grows, shrinks, strict=True)
    ]
    return Sections(seats, gaps, _with_flat(Bore(journal / 2), flatted))


def _plain(bore: Bore) -> Bore:
    return Bore(bore.radius) if bore.shape == "round" else bore


def _common_flat(bores: Sequence[Bore]) -> Bore | None:
    """Return the one bore with flats, if all others are round. Its flats then run to both ends of the shaft."""
    shaped = {bore for bore in bores if bore.shape != "round"}
    return next((bore for bore in shaped if len(shaped) == 1 and bore.shape in _FLATTED), None)


def _with_flat(section: Bore, flatted: Bore | None) -> Bore:
    if not flatted or not flatted.inner_radius + _ROUNDING < section.radius <= flatted.radius:
        return section
    far_side = section.radius if flatted.shape == "d" else flatted.inner_radius
    return replace(flatted, radius=section.radius, across_flats=round(flatted.inner_radius + far_side, 9))


def _holds(outer: Bore, inner: Bore) -> bool:
    return bool((radii_of(outer) >= radii_of(inner) - _ROUNDING).all())


@cached(64)
def radii_of(section: Bore) -> Floats:
    """Return how far its outline lies from the axis, at each degree."""
    points = outline_points(section)
    return np.interp(_ANGLES, np.angle(points), abs(points), period=tau)


def outline_points(section: Bore) -> Complexes:
    outline = section.arcs()
    return outline.at(arange(64 * len(outline.sweeps)) / 64)
