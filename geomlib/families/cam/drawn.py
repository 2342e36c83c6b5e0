"""A lift from points, from a table or from a drawn curve, made smooth enough to cut."""

from collections.abc import Mapping
from math import radians, tau
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from ...design.keys import shown
from ...errors import GearwrightError, listed
from ..common.angle_tables import Quantity, load_points, tidy_points
from ..common.shape_files import load_curve

LIFT = Quantity(noun="lift", limits=(0, 1e4), heading="lift|^s\\b", part="cam")
# The even steps of a turn in which a lift is held.
STEPS = 1440
# The ways to give a lift.
_FORMS = ("table", "points", "shape", "curve")
# The widths of the bell curves with which a lift may be blurred.
_BLURS = np.geomspace(radians(0.5), radians(20), 41)
# As a share of the stroke: the most that smoothing changes a lift, unless the design says.
_USUAL_CHANGE = 0.01
# A lift is smooth enough if its acceleration wavers no more than so many times as much as at the most smoothing.
_WAVERING = 1.5


class Smoothed(NamedTuple):
    """Lifts at even steps, the least of which is 0, and the most that they differ from what was given."""

    lifts: Floats
    change: float


def resolve_lift(lift: Mapping[str, Any], place: str, folder: Path) -> dict[str, Any]:
    """Return a clean lift that stands alone: a file is replaced by its rows."""
    given = [name for name in _FORMS if name in lift]
    if len(given) != 1:
        raise GearwrightError(f"{place} = {shown(lift)} needs exactly one of {listed(_FORMS)}. Keep one.")
    if "axis" in lift and "shape" not in lift:
        raise GearwrightError(f"{place}.axis = {shown(lift['axis'])} is only for shape. Remove it.")
    kept = {name: lift[name] for name in ("curve", "smoothing") if name in lift}
    try:
        if "shape" in lift:
            return kept | {"curve": load_curve(folder / lift["shape"].replace("\\", "/"), lift.get("axis"))}
        if "table" in lift:
            return kept | {"points": load_points(folder / lift["table"].replace("\\", "/"), LIFT)}
        if "points" in lift:
            labels = [f"row {number + 1}" for number in range(len(lift["points"]))]
            return kept | {"points": tidy_points(lift["points"], labels, LIFT)}
    except GearwrightError as error:
        raise GearwrightError(f"{place}.{given[0]} = {shown(lift[given[0]])}: {error}") from None
    return kept


def through_points(angles: Floats, lifts: Floats) -> Floats:
    """Return even steps on the cubics of Fritsch and Butland, which never overshoot. Equal lifts are so a dwell."""
    lengths = np.diff(angles, append=angles[0] + tau)
    chords = (np.roll(lifts, -1) - lifts) / lengths
    before, earlier = np.roll(chords, 1), np.roll(lengths, 1)
    own_weight, earlier_weight = lengths + 2 * earlier, 2 * lengths + earlier
    goes_on = chords * before > 0
    divisors = np.where(goes_on, own_weight * before + earlier_weight * chords, 1.0)
    slopes = goes_on * (own_weight + earlier_weight) * chords * before / divisors

    steps = np.linspace(0, tau, STEPS, endpoint=False)
    piece = angles.searchsorted(steps, "right") - 1
    x = np.mod(steps - angles[piece], tau) / lengths[piece]
    first, last = slopes[piece] - chords[piece], np.roll(slopes, -1)[piece] - chords[piece]
    return lifts[piece] + lengths[piece] * x * (chords[piece] + (1 - x) * ((1 - x) * first - x * last))


def smoothed(lifts: Floats, most_change: float | None) -> Smoothed:
    """Blur a lift as far as `most_change` lets, or without that just enough to take out its ripples and corners."""
    lifts = lifts - lifts.min()
    orders = np.arange(STEPS // 2 + 1, dtype=np.float64)
    trials = np.fft.irfft(np.fft.rfft(lifts) * np.exp(-((_BLURS[:, None] * orders) ** 2) / 2), STEPS)
    trials -= trials.min(axis=1, keepdims=True)
    changes = abs(trials - lifts).max(axis=1)
    allowed = _USUAL_CHANGE * lifts.max() if most_change is None else most_change
    chosen = int(np.flatnonzero(changes <= allowed).max(initial=0))
    if most_change is None:
        wavering = abs(np.diff(np.hstack([trials, trials[:, :3]]), 3)).sum(axis=1)
        chosen = int((wavering <= _WAVERING * wavering[chosen]).argmax())
    return Smoothed(trials[chosen], float(changes[chosen]))
