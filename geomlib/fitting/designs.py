"""Chooses among the four-bars that fit a curve, and makes a design of the one that is best to build."""

from cmath import phase
from contextlib import suppress
from dataclasses import dataclass
from math import degrees, pi, radians
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, bounds
from ..curves.polygons import distances_to_segments
from ..design.model import Design
from ..design_files.reading import read_design
from ..errors import GearwrightError, Notice, figure
from ..families import arm_keys
from ..solver import solve
from ..solver.advice import warnings
from .curves import at_equal_arcs, closed, closer_in_bends, diagonal, is_closed
from .keys import CLOSED, FREE, OPEN, POINTS, FitKeys
from .search import FitLimits, FitTarget, FourBar, four_bars_for

# In degrees. The first is what a design has no warning with, and the search may fall short of a limit by the last.
_GOOD_TRANSMISSION, _POOR_TRANSMISSION, _SPARE = 40.0, 20.0, 0.2
# The ratio of lengths and the size of each search: for a compact four-bar, a usual one, and one that is still sane.
_PROPORTIONS = ((6.0, 1.5), (6.0, 3.0), (8.0, 4.0))
# A curve is searched at so many points, and measured at so many.
_SEARCHED, _MEASURED = 48, 360
_FEWEST_TIMED, _MOST_TIMED = 4, 360
# A fit is nearly as good as the best if it misses by no more than so many times that, or by this share of the curve's
# diagonal. Timed points are meant exactly, so only the second holds for them.
_NEARLY, _UNSEEN = 1.15, 0.002
# A fit that misses by more than this share of the diagonal is another shape.
_POOR_FIT = 0.05
_MOST_BUILT = 8
_DECIMALS = 5


class Deviation(NamedTuple):
    """In mm. With timing these are between pen and point at each moment, and otherwise between the two curves."""

    greatest: float
    rms: float


class _Candidate(NamedTuple):
    four_bar: FourBar
    deviation: Deviation

    @property
    def transmission(self) -> float:
        """In degrees: how far the transmission angle keeps from 0° and 180°."""
        least, greatest = self.four_bar.transmission_angles.tolist()
        return degrees(min(least, pi - greatest))


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedLinkage:
    design: Design
    four_bar: FourBar
    target: FitTarget
    deviation: Deviation
    # The curve's diagonal.
    size: float
    timing: str
    notices: list[Notice]

    def data(self) -> dict[str, Any]:
        """Return what `gearwright fit --json` prints."""
        bar = self.four_bar
        data = {
            "closed": self.target.is_closed,
            "timing": self.timing,
            "greatest_distance": self.deviation.greatest,
            "rms_distance": self.deviation.rms,
            "curve_size": self.size,
            "lengths": [bar.crank, bar.coupler, bar.rocker, bar.frame],
            "span": degrees(bar.span),
            "transmission_angle": np.degrees(bar.transmission_angles).tolist(),
            "warnings": [notice.data() for notice in self.notices],
        }
        if self.timing == POINTS:
            data["squared_error"] = len(self.target.points) * self.deviation.rms**2
        return data

    def summary(self) -> str:
        greatest, rms = self.deviation
        subject = "the curve" if self.timing == FREE else "where it should be at each moment"
        share = figure(100 * greatest / self.size, 2)
        details = f"{share} % of the curve's size; rms {figure(rms, 3)} mm"
        return f"The pen is within {figure(greatest, 3)} mm of {subject} ({details})."

    def text(self) -> str:
        bar = self.four_bar
        crank, coupler, rocker, frame = (figure(size, 2) for size in (bar.crank, bar.coupler, bar.rocker, bar.frame))
        least, greatest = (figure(degrees(angle), 1) for angle in bar.transmission_angles)
        sense = "counter-clockwise" if bar.span > 0 else "clockwise"
        part = (
            "" if self.target.is_closed else f", and draws the curve in its first {figure(degrees(abs(bar.span)), 1)}°"
        )
        lines = [
            self.summary(),
            f"Crank {crank}, coupler {coupler}, rocker {rocker} and frame {frame} mm.",
            f"The transmission angle is {least}° to {greatest}°. The crank turns {sense}{part}.",
        ]
        return "\n".join(lines)


def fit_four_bar(curve: Complexes, keys: FitKeys) -> FittedLinkage:
    """The design has the curve's coordinates, and its pen is at the curve's first point at rest."""
    curve = _as_asked(curve, keys)
    target, size = _target(curve, keys), diagonal(curve)
    distinct = dict[tuple[float, ...], FourBar]()
    for four_bar in (found for limits in _limits(keys) for found in four_bars_for(target, limits)):
        distinct.setdefault(tuple(round(length / size, 2) for length in four_bar.distances), four_bar)
    candidates = [_Candidate(four_bar, _deviation(four_bar, curve, target)) for four_bar in distinct.values()]
    least = keys.transmission or _POOR_TRANSMISSION
    ranked = _ranked([own for own in candidates if own.transmission >= least] or candidates, keys, size)
    (four_bar, deviation), design, notices = _first_that_builds(ranked, size)
    if deviation.greatest > _POOR_FIT * size:
        way_out = "Draw a simpler curve" + ("" if keys.timing == FREE else ", or leave the timing free")
        message = (
            f"no four-bar was found that comes nearer to the curve than {figure(deviation.greatest, 3)} mm. {way_out}."
        )
        notices.insert(0, Notice("poor_fit", f"pen: {message}"))
    return FittedLinkage(
        design=design,
        four_bar=four_bar,
        target=target,
        deviation=deviation,
        size=size,
        timing=keys.timing,
        notices=notices,
    )


def _as_asked(curve: Complexes, keys: FitKeys) -> Complexes:
    """Return it in the size and with the ends that the keys give. It is scaled about the origin."""
    if keys.size:
        low, high = bounds(curve)
        curve = curve * keys.size / max((high - low).real, (high - low).imag)
    if keys.ends == OPEN:
        return curve[:-1] if is_closed(curve) and len(curve) > 3 else curve
    return closed(curve) if keys.ends == CLOSED or is_closed(curve) else curve


def _target(curve: Complexes, keys: FitKeys) -> FitTarget:
    goes_round = keys.ends != OPEN and is_closed(curve)
    if goes_round and keys.span:
        raise keys.refuse("span", "is only for an open curve, and this one is closed. Leave it out, or open the ends.")
    spread = closer_in_bends if keys.timing == FREE else at_equal_arcs
    points = curve if keys.timing == POINTS else spread(curve, _SEARCHED + goes_round)
    points = points[:-1] if goes_round else points
    if not _FEWEST_TIMED <= len(points) <= _MOST_TIMED:
        raise keys.refuse(
            "timing",
            f'takes {_FEWEST_TIMED} to {_MOST_TIMED} points, and the curve has {len(points)}. Use "even" or "free".',
        )
    return FitTarget(
        points=points, is_closed=goes_round, is_timed=keys.timing != FREE, span=keys.span and radians(keys.span)
    )


def _limits(keys: FitKeys) -> list[FitLimits]:
    angles = [keys.transmission] * 3 if keys.transmission else [_GOOD_TRANSMISSION] * 2 + [_POOR_TRANSMISSION]
    return [FitLimits(radians(angle + _SPARE), *sizes) for angle, sizes in zip(angles, _PROPORTIONS, strict=True)]


def _deviation(four_bar: FourBar, curve: Complexes, target: FitTarget) -> Deviation:
    if target.is_timed:
        turns = np.linspace(0, four_bar.span, len(target.points), endpoint=not target.is_closed)
        misses = abs(four_bar.joints(turns)[2] - target.points)
        return Deviation(float(misses.max()), float(np.sqrt((misses**2).mean())))
    # Both ways count, as the pen may pass through every point and still stray between two.
    drawn = at_equal_arcs(curve, _MEASURED) if len(curve) > _MEASURED else _subdivided(curve)
    path = four_bar.joints(np.linspace(0, four_bar.span, _MEASURED))[2]
    misses, strays = _distances(drawn, path), _distances(path, drawn)
    return Deviation(float(max(misses.max(), strays.max())), float(np.sqrt((misses**2).mean())))


def _subdivided(curve: Complexes) -> Complexes:
    """Return points at equal arcs, and the curve's own, which may be its corners."""
    arcs = np.append(0.0, np.cumsum(abs(np.diff(curve))))
    return np.interp(np.union1d(arcs, np.linspace(0, arcs[-1], _MEASURED // 2)), arcs, curve)


def _distances(points: Complexes, path: Complexes) -> Floats:
    return distances_to_segments(points[:, None], path[:-1], path[1:]).min(axis=1)


def _ranked(candidates: list[_Candidate], keys: FitKeys, size: float) -> list[_Candidate]:
    """Of those that fit nearly as well as the best, a good transmission angle comes first, and then a small size."""

    def miss(candidate: _Candidate) -> float:
        return candidate.deviation.rms if keys.timing == POINTS else candidate.deviation.greatest

    best = min(map(miss, candidates))
    allowed = max(best * (1 + 1e-6 if keys.timing == POINTS else _NEARLY), _UNSEEN * size)

    def rank(candidate: _Candidate) -> tuple[float, bool, float]:
        return (
            max(miss(candidate), allowed),
            candidate.transmission < _GOOD_TRANSMISSION,
            max(candidate.four_bar.distances),
        )

    return sorted(candidates, key=rank)


def _first_that_builds(ranked: list[_Candidate], size: float) -> tuple[_Candidate, Design, list[Notice]]:
    """No part of it may be in another's way."""
    for candidate in ranked[:_MOST_BUILT]:
        with suppress(GearwrightError):
            design = read_design(_tables(candidate.four_bar))
            notices = warnings(solve(design), running=False)
            if all(notice.code == "transmission_angle" for notice in notices):
                return candidate, design, notices
    raise GearwrightError(
        f"no four-bar for a curve that is {figure(size, 3)} mm across can be built with real pins. Give it a size from "
        "30 to 3000 mm."
    )


def _tables(bar: FourBar) -> dict[str, Any]:
    def short(*numbers: float) -> list[float]:
        return [round(float(number), _DECIMALS) + 0.0 for number in numbers]

    def point(place: complex) -> list[float]:
        return short(place.real, place.imag)

    crank, coupler, rocker, start = short(bar.crank, bar.coupler, bar.rocker, degrees(phase(np.exp(1j * bar.start))))
    joint = complex(bar.joints(np.zeros(1))[1][0])
    return {
        "name": "Four-bar",
        "gears": {"arm": arm_keys(crank) | {"position": [*point(bar.crank_pivot), 0.0], "start_angle": start}},
        "pins": {
            "crank_pin": {"on": "arm", "at": [crank, 0.0]},
            "pivot": {"fixed": True, "at": point(bar.rocker_pivot)},
            "joint": {"at": point(joint)},
            "pen": {"on": "coupler", "at": point(bar.pen)},
        },
        "links": {
            "coupler": {"pins": ["crank_pin", "joint"], "lengths": [coupler]},
            "rocker": {"pins": ["pivot", "joint"], "lengths": [rocker]},
        },
        "motion": {"turns": 1.0 if bar.span > 0 else -1.0},
    }
