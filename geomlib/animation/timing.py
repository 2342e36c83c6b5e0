"""The input's motion in time: what a changing speed adds up to, and the times at which keys must stand."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import inf, pi
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import GearwrightError
from ..kinematics.couplings import RatioVariation
from ..kinematics.laws import PROBES, Law
from ..kinematics.pacing import Steps, steady_laws, steps_in
from ..machine.assembly import Assembly

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / 3**0.5
# Rotations are interpolated the short way round, so a step must stay well under half a turn.
_LONGEST_STEP = pi / 2
_MOST_KEYS = 400_000
# Of the spans in one period of a train that moves in steps.
_FIRST_SPANS, _MOST_HALVINGS = 8, 16


class KeyedLaw(NamedTuple):
    """The law of a part that has this `reach` from its axis, and may stray by its `tolerance` between two keys."""

    law: Law
    slides: bool
    reach: float
    tolerance: float


def integral(rate: Callable[[Floats], Floats], knots: Floats, zero: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the knots, the integral from the knot `zero` to each, and the rate just before and just after each."""
    steps = np.diff(knots)
    sums = np.append(0.0, np.cumsum(steps * sum(rate(knots[:-1] + share * steps) for share in _GAUSS) / 2))
    hair = np.maximum(1e-3, 4 * np.spacing(abs(knots).astype(np.float32)))
    return knots, sums - sums[knots.searchsorted(zero)], rate(knots - hair), rate(knots + hair)


def key_times(
    assembly: Assembly, frames: Floats, angles: Floats, most_per_frame: float, more: Iterable[KeyedLaw] = ()
) -> Floats:
    """Return the frames, and enough times between them that even motion from key to key keeps the parts together.

    `angles` (frames, inputs) are the inputs' at the frames. `more` are the laws of the user's own parts.
    """
    steps = np.diff(angles, axis=0)
    counts = np.ones(len(steps))
    # The pins, spacers and keys that ride on these need no keys of their own.
    movers = (part for part in assembly.added.values() if part.law.terms and not part.track)
    parts = (*assembly.parts.values(), *movers)
    laws = [KeyedLaw(part.law, part.joint.slides, part.body.envelope.radius, part.body.tolerance) for part in parts]
    laws += more
    for own_law, slides, reach, tolerance in laws:
        # Steps get keys of their own.
        (law,) = steady_laws([own_law], angles[:1]) or [own_law]
        fastest, bends = abs(np.array(law.rates)), np.zeros(len(law.rates))
        for index, way in enumerate(np.eye(len(fastest))) if law.terms else ():
            samples, step = np.linspace(0, min(float(np.ptp(angles[:, index])), 40 * pi) or 1.0, 20_000, retstep=True)
            values = law.at(angles.min(axis=0) + np.outer(samples, way))
            fastest[index], bends[index] = abs(np.diff(values)).max() / step, abs(np.diff(values, 2)).max() / step**2
        lever = 1.0 if slides else reach
        # A chord lies an eighth of the second derivative, times its length squared, from its curve.
        densities = np.maximum(fastest / _LONGEST_STEP * (not slides), np.sqrt(bends * lever / 8 / tolerance))
        counts = np.maximum(counts, np.minimum(np.ceil(abs(steps) @ densities), most_per_frame))
    for part in {link.track: link for link in assembly.added.values() if link.track}.values():
        assert part.track
        places, step = np.linspace(0, part.track.count, 2 * part.track.count + 1, retstep=True)
        bend = abs(np.diff(part.track.at(places)[0], 2)).max() / step**2
        densities = abs(np.array(part.law.rates)) * np.sqrt(bend / 8 / part.body.tolerance)
        counts = np.maximum(counts, np.minimum(np.ceil(abs(steps) @ densities), most_per_frame))
    _check_count(counts.sum())
    places = np.append(0.0, np.cumsum(counts))
    times = np.interp(np.arange(places[-1] + 1, dtype=np.float64), places, frames)
    if paced := [
        _times_of_steps(own, laws, frames, angles) for own in {own for law, *_ in laws for own in steps_in(law)}
    ]:
        times = np.concatenate([times, *paced])
        if most_per_frame < inf:
            times = np.append(np.floor(times * most_per_frame), np.ceil(times * most_per_frame)) / most_per_frame
    return np.unique(times.astype(np.float32)).astype(np.float64)


def _check_count(keys: float) -> None:
    if keys > _MOST_KEYS:
        raise GearwrightError(
            f"The motion needs {keys:,.0f} keys for each part, and at most {_MOST_KEYS:,} are written. Use "
            "fewer turns, or a shorter frame range."
        )


def _times_of_steps(steps: Steps, laws: Sequence[KeyedLaw], frames: Floats, angles: Floats) -> Floats:
    """Return the times at which a train that moves in steps needs keys. They crowd where it starts or stops."""
    errors = (
        own.tolerance / abs(gain) / (1.0 if own.slides else own.reach)
        for own in laws
        for gain, term in own.law.terms
        if term is steps
    )
    shares = _polygon_shares(steps.variation, min(errors))
    periods = steps.source.at(angles) / steps.variation.period
    _check_count(abs(np.diff(periods)).sum() * len(shares))
    times = [np.empty(0)]
    for (start, end), (first, last) in zip(pairwise(frames), pairwise(periods), strict=True):
        low, high = sorted((first, last))
        passed = np.add.outer(np.arange(np.floor(low), np.ceil(high), dtype=np.float64), shares).ravel()
        passed = passed[(low < passed) & (passed < high)]
        times.append(start + (end - start) * (passed - first) / (last - first or 1.0))
    return np.concatenate(times)


def _polygon_shares(variation: RatioVariation, error: float) -> Floats:
    """Return shares of a period between which straight lines stay within an error of the variation."""
    shares = np.linspace(0.0, 1.0, _FIRST_SPANS + 1)
    for _ in range(_MOST_HALVINGS):
        values = variation.at(shares * variation.period)[0]
        probes = shares[:-1] + PROBES[:, None] * np.diff(shares)
        misses = abs(variation.at(probes * variation.period)[0] - np.interp(probes, shares, values)).max(axis=0)
        if not (wrong := misses > error).any():
            break
        shares = np.union1d(shares, (shares[:-1] + np.diff(shares) / 2)[wrong])
    return shares[:-1]
