"""From exact curves to few circular arcs that join without a kink.

Each step takes the longest stretch of curve that two arcs can follow, given the tangents at both its ends.
"""

from collections.abc import Sequence
from math import radians

import numpy as np

from ..arrays import Complexes, Floats
from .arcs import Arcs, beside
from .tooth import Curve

# Of the 0.001 mm that is promised, the rest is for the gaps between probes and for printing.
ARC_TOLERANCE = 0.00085
SHORTEST = 0.0001

_SMOOTH = radians(0.25)
_NUDGES = np.array([0.0, 1e-4, 2e-4])
_PROBES = np.linspace(0.0, 1.0, 33)
_TRIALS = np.geomspace(1e-3, 1.0, 25)
_FINER = np.linspace(0.0, 1.0, 9)


def fit_arcs(curves: Sequence[Curve], pitch: float, turn: complex | None = None) -> Arcs:
    """Follow curves that run end to end. If they repeat, `turn` is the rotation from one round to the next.

    Teeth of a small `pitch` are followed more closely than is promised, so that they keep their shape.
    """
    tolerance = min(ARC_TOLERANCE, pitch / 1000)
    curves = [curve for curve in curves if abs(np.diff(curve.at(_FINER))).sum() > SHORTEST]
    starts = np.array([_tangents(curve, np.zeros(1), 1)[0] for curve in curves])
    ends = np.array([_tangents(curve, np.ones(1), -1)[0] for curve in curves])
    following = np.append(starts[1:], starts[0] * (turn or 1))
    smooth = abs(np.angle(following / ends)) < _SMOOTH
    smooth[-1] &= turn is not None
    # At a smooth joint the straighter piece sets the direction, so that lines and lands stay single.
    bends = abs(np.angle(ends / starts))
    shared = np.where(bends <= np.roll(bends, -1), ends, following)
    ends = np.where(smooth, shared, ends)
    shared[-1] /= turn or 1
    starts = np.where(np.roll(smooth, 1), np.roll(shared, 1), starts)
    chains, position = [], complex(curves[0].at(np.zeros(1))[0])
    for curve, first, last in zip(curves, starts, ends, strict=True):
        chains.append(_fit_curve(curve, position, first, last, tolerance))
        position = complex(chains[-1].points[-1])
    return Arcs.joined(chains)


def _tangents(curve: Curve, shares: Floats, way: int) -> Complexes:
    """Return the directions of the circles through each point and two close by, which hold at a cusp too."""
    here, near, far = curve.at(shares + way * _NUDGES[:, None])
    directions = way * (near - here) * (far - here) / (far - near)
    return directions / abs(directions)


def _fit_curve(curve: Curve, position: complex, heading: complex, last: complex, tolerance: float) -> Arcs:
    probes = curve.at(_PROBES)
    finish = complex(probes[-1])
    chord = finish - position
    single = Arcs(np.array([position, finish]), np.array([2 * np.angle(chord / heading)]))
    strays = beside(single.points[:1], single.headings[0], single.curvatures, probes)
    if abs(single.headings[1][0] - last) < 1e-6 and abs(strays).max() < tolerance:
        return single

    def longest(done: float, ends: Floats) -> tuple[int, Arcs, complex]:
        headings = np.where(ends < 1, _tangents(curve, ends, -1), last)
        probes = curve.at(done + (ends - done)[:, None] * _PROBES)
        joints, sweeps, errors = _biarcs(position, heading, probes, headings)
        printable = (abs(probes[:, -1] - position) > SHORTEST) & (abs(probes[:, -1] - finish) > SHORTEST) | (ends == 1)
        if not (printable & (errors <= tolerance)).any():
            # The curve has a kink here, which a short line bridges.
            best = int(printable.argmax())
            return best, Arcs.lines(position, probes[best, -1]), headings[best]
        best = int(np.flatnonzero(printable & (errors <= tolerance))[-1])
        return best, Arcs(np.array([position, joints[best], probes[best, -1]]), sweeps[:, best]), headings[best]

    done, chains = 0.0, []
    while done < 1:
        ends = 1 - (1 - done) * (1 - _TRIALS)
        best, chain, following = longest(done, ends)
        if ends[best] < 1:
            # This stops short of the next trial, which leaves no scrap too small to print at the curve's end.
            ends = ends[best] + (ends[best + 1] - ends[best]) * _FINER[:-2]
            best, chain, following = longest(done, ends)
        chains.append(chain)
        done, position, heading = float(ends[best]), complex(chain.points[-1]), following
    return Arcs.joined(chains)


def _biarcs(
    start: complex, heading: complex, probes: Complexes, headings: Complexes
) -> tuple[Complexes, Floats, Floats]:
    """Return joint, sweeps (2, n) and error of the two arcs with equal chords that span each row of probes."""
    chords = probes[:, -1] - start
    leaving, arriving = np.angle(heading / chords), np.angle(headings / chords)
    lean = (leaving - arriving) / 4
    joints = start + chords / 2 * (1 + 1j * np.tan(lean))
    sweeps = 2 * np.array([lean - leaving, arriving + lean])
    curvatures = 2 * np.sin(sweeps / 2) / abs(joints - start)
    middle = (heading * np.exp(1j * sweeps[0]))[:, None]
    second = ((probes - joints[:, None]) / middle).real > 0
    errors = beside(joints[:, None], middle, np.where(second, curvatures[1, :, None], curvatures[0, :, None]), probes)
    return joints, sweeps, np.where(abs(sweeps).max(axis=0) < 2, abs(errors).max(axis=1), np.inf)
