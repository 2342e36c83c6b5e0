"""The tops of the teeth, turned down where they would dig into the root fillet of a pinion.

The shaper has no such fillet, so it leaves material there. It is taken off by a chamfer at either end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Bools, Floats, arange
from ...roots import onset
from .pinions import Mounting
from .teeth.surface import FaceTeeth

_STATIONS = 81
# Of the tooth's whole height. What cuts deeper than this is not a matter of the tops.
_DEEPEST = 0.5
# A chamfer that would end nearer the root gives way to lower tops all along.
_DEEPEST_CHAMFER = 0.9
# The share of the tolerance that rounding and tabulation can feign.
_GRAZE = 0.05


@dataclass(frozen=True, eq=False)
class TipSurface:
    """The outline of the tops of the teeth: straight between `places`, at which it has `depths`."""

    places: Floats
    depths: Floats

    @property
    def inner(self) -> float:
        return float(self.places[0])

    @property
    def outer(self) -> float:
        return float(self.places[-1])

    def top(self, place: Any) -> Floats:
        return np.interp(place, self.places, self.depths)


def intrusion(mounting: Mounting, place: Floats, depth: Floats) -> Floats:
    """Return how far, along its circle, a pinion would cut into the side of a tooth."""
    teeth = mounting.teeth
    cuts = [
        action.tool.half_gap(place, depth) - hand.half_gap(place, depth)
        for action, hand in zip(mounting.actions, teeth.tool.hands, strict=True)
    ]
    return np.where(
        depth - mounting.offset < mounting.tooth.tip, np.max(cuts, axis=0) * teeth.axes.radius(place, depth), 0.0
    )


def trim(teeth: FaceTeeth, mountings: Sequence[Mounting], inner: float, outer: float, tolerance: float) -> TipSurface:
    places = np.linspace(inner, outer, _STATIONS)
    needs = np.zeros(_STATIONS)
    depths = teeth.top + (teeth.root - teeth.top) * np.linspace(0.0, _DEEPEST, 8, endpoint=False)
    for mounting in mountings:
        digs = (intrusion(mounting, places[:, None], depths) > _GRAZE * tolerance).any(axis=1)
        if digs.any():
            needs[digs] = np.maximum(needs[digs], _clear_depths(mounting, places[digs], tolerance) - teeth.top)
    # What a station needs may be needed right up to its neighbours.
    padded = np.pad(needs, 1)
    needs = np.max([padded[:-2], needs, padded[2:]], axis=0)
    level = needs.min()
    # The chamfers meet, if they do, in the middle of the stations that need the least.
    clear = np.flatnonzero(needs == level)
    parting = clear[len(clear) // 2]
    deepest = _DEEPEST_CHAMFER * (teeth.root - teeth.top) - level
    chamfers = [_chamfer(side - level, deepest) for side in (needs[: parting + 1], needs[parting:][::-1])]
    (first, start), (last, end) = chamfers
    if max(start, end) > deepest:
        return TipSurface(places[[0, -1]], np.full(2, teeth.top + needs.max()))
    knots = np.unique([0, first, _STATIONS - 1 - last, _STATIONS - 1])
    drops = start * np.maximum(1 - knots / max(first, 1), 0)
    drops = np.maximum(drops, end * np.maximum(1 - (_STATIONS - 1 - knots) / max(last, 1), 0))
    return TipSurface(places[knots], teeth.top + level + drops)


def _clear_depths(mounting: Mounting, places: Floats, tolerance: float) -> Floats:
    """Return the depth under which the pinion clears the teeth at each place."""
    teeth = mounting.teeth

    def digs(depths: Floats) -> Bools:
        return intrusion(mounting, places[:, None], depths) > _GRAZE * tolerance

    tops = np.full(len(places), teeth.top)
    return onset(digs, tops + _DEEPEST * (teeth.root - teeth.top), tops, rounds=2)


def _chamfer(needs: Floats, deepest: float) -> tuple[int, float]:
    """Return the length in stations and the depth of the least chamfer that covers `needs`, which end in 0.

    It is deeper than `deepest` only if all are.
    """
    short = np.flatnonzero(needs > 0)
    if not len(short):
        return 0, 0.0
    lengths = arange(short[-1] + 1, len(needs))
    depths = (needs[short] / (1 - short / lengths[:, None])).max(axis=1)
    best = int(np.where(depths > deepest, np.inf, lengths * depths).argmin())
    return int(lengths[best]), float(depths[best])
