"""Keeps each dyad and each loop on the branch in which it was drawn, for as far as the drive can turn."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..roots import first_rise
from .dyads import Dyad, PinnedDyad
from .loops import LinkLoop
from .model import DeadEnd, MisfitError, Placements, Reach

# The placements of the bodies that are known before, at any θ.
Upstream = Callable[[Floats], Placements]

# A margin whose least value is so near to zero only touches it. Lengths then differ by a few millionths.
_TOUCH = 5e-6
# As a share of a step: right on a crossing, the links of a kite have no direction.
_BESIDE_CROSSING = 3e-6
# As a share of the linkage's size: joints that miss by no more than this hold.
FIT = 5e-6
# As a share of their hosts' turning: links that differ by no more than this stay parallel.
_PARALLEL = 1e-3
_MOST_ITERATIONS = 5
# As shares of a step of the drive.
_SHORTEST_STEP, _STEP_OVER_CROSSING = 1e-6, 1 / 8


@dataclass(frozen=True, eq=False)
class DyadBranch:
    """The root changes its sign at each of the `crossings`, which keeps the speeds smooth there."""

    dyad: Dyad
    # The sign before the first crossing.
    sign: float
    crossings: Floats
    # The margin at each crossing. It is taken off, or the root would jump there.
    residues: Floats

    def place(self, angles: Floats, known: Placements) -> Placements:
        margin = self.dyad.margin(known)
        if len(self.crossings):
            number = np.interp(angles, self.crossings, np.arange(len(self.crossings), dtype=np.float64))
            eased = number - np.sin(2 * np.pi * number) / (2 * np.pi)
            margin = margin - np.interp(eased, np.arange(len(self.crossings), dtype=np.float64), self.residues)
        signs = self.sign * (-1.0) ** self.crossings.searchsorted(angles)
        return self.dyad.place(known, signs * np.sqrt(np.maximum(margin, 0)))


@dataclass(frozen=True, eq=False)
class LoopBranch:
    """`path` has q at each of the `angles`. Between them it is the start for Newton's method."""

    loop: LinkLoop
    angles: Floats
    path: Floats

    def place(self, angles: Floats, known: Placements) -> Placements:
        start = np.column_stack([np.interp(angles, self.angles, column) for column in self.path.T])
        return self.loop.placements(self.loop.corrected(start, known, 4 * _MOST_ITERATIONS)[0])


def beside_crossings(angles: Floats, crossings: Floats, step: float) -> Floats:
    """Return the angles, of which those that lie right on one of the sorted crossings are moved on by a hair."""
    hair = _BESIDE_CROSSING * step
    is_on = crossings.searchsorted(angles - hair / 2) != crossings.searchsorted(angles + hair / 2)
    return angles + hair * is_on


def follow_dyad(dyad: Dyad, upstream: Upstream, reach: Reach, step: float) -> tuple[DyadBranch, Reach]:
    def margin(angles: Floats) -> Floats:
        return dyad.margin(upstream(angles))

    angles = reach.grid(step)
    margins = margin(angles)
    at_rest = margins[angles.searchsorted(0.0)]
    if not at_rest > -_TOUCH:
        raise MisfitError(dyad.joint.name, dyad.links)
    places, depths = _minima(margin, angles, margins, step)
    impossible = np.concatenate([angles[margins < -_TOUCH], places[depths < -_TOUCH]])
    for way in (1, -1):
        if len(ahead := way * impossible[way * impossible > 0]):
            end = way * float(ahead.min())
            start = way * max(way * end - 2 * step, 0.0)
            angle = first_rise(lambda angles: -margin(angles), start, end)
            reach = reach.stopped_by(DeadEnd(angle, dyad.joint.name), way)
    crosses = (abs(depths) <= _TOUCH) & (places > reach.low) & (places < reach.high)
    crossings = places[crosses]
    sign = (1.0 if dyad.drawn_side >= 0 else -1.0) * (-1.0) ** int(crossings.searchsorted(0.0))
    branch = DyadBranch(dyad, sign, crossings, depths[crosses])
    if at_rest <= _TOUCH and len(crossings):
        branch = min(branch, replace(branch, sign=-sign), key=lambda way: _preference(way, upstream, step))
    return branch, reach


def _minima(margin: Callable[[Floats], Floats], angles: Floats, margins: Floats, step: float) -> tuple[Floats, Floats]:
    """Return the places and the values of those minima that might reach zero between two samples."""
    before, here, after = margins[:-2], margins[1:-1], margins[2:]
    is_low = here < 2 * (before + after - 2 * here) + _TOUCH
    places = angles[1:-1][(here < before) & (here <= after) & is_low]
    if not len(places):
        return places, places
    for width in step / 8.0 ** np.arange(4, dtype=np.float64):
        before, here, after = margin(np.concatenate([places - width, places, places + width])).reshape(3, -1)
        shares = (before - after) / np.maximum(2 * (before + after - 2 * here), 1e-300)
        places = places + width * shares.clip(-2, 2)
    return places, margin(places)


def _preference(branch: DyadBranch, upstream: Upstream, step: float) -> tuple[bool, float]:
    """A linkage that is drawn flat takes the branch of a parallelogram, or else that on which its links turn least."""
    angles, dyad = np.array([-step, step]), branch.dyad
    known = upstream(angles)
    placements = known | branch.place(angles, known)
    turns = {body: float(np.angle(turn[1] / turn[0])) for body, (_, turn) in placements.items()}
    is_parallelogram = False
    if isinstance(dyad, PinnedDyad):
        first, second = dyad.first, dyad.second
        # Each of its links turns as the opposite side does.
        difference = abs(turns[first.link] - turns[second.host]) + abs(turns[second.link] - turns[first.host])
        is_parallelogram = difference < _PARALLEL * abs(turns[first.host] - turns[second.host])
    return not is_parallelogram, sum(turns[link] ** 2 for link in dyad.links)


def follow_loop(loop: LinkLoop, upstream: Upstream, reach: Reach, step: float) -> tuple[LoopBranch, Reach]:
    q, errors, jacobian = loop.corrected(loop.as_drawn, upstream(np.zeros(1)), 50)
    if not abs(errors).max() <= FIT * loop.size:
        raise MisfitError(_worst_joint(loop, errors), loop.links)
    path = {0.0: q[0]}
    for way, end in ((1, reach.high), (-1, reach.low)):
        if dead_end := _continue(loop, upstream, path, end, step, _handedness(jacobian)):
            reach = reach.stopped_by(dead_end, way)
    angles = sorted(path)
    return LoopBranch(loop, np.array(angles), np.array([path[angle] for angle in angles])), reach


def _continue(
    loop: LinkLoop, upstream: Upstream, path: dict[float, Floats], end: float, longest: float, handedness: float
) -> DeadEnd | None:
    """Add to the path from rest to `end`. A step is halved until Newton's method stays on the branch."""
    angle, q = 0.0, path[0.0]
    slope = np.zeros_like(q)
    step = longest * _STEP_OVER_CROSSING
    while angle != end:
        following = angle + float(np.clip(end - angle, -step, step))
        following = end if abs(end - following) < 1e-12 else following
        predicted = q + slope * (following - angle)
        found, errors, jacobian = loop.corrected(predicted[None], upstream(np.array([following])), _MOST_ITERATIONS)
        is_square = jacobian.shape[1] == jacobian.shape[2]
        holds = abs(errors).max() <= (1e-10 if is_square else FIT) * loop.size
        is_near = abs(found - predicted).max() < 0.01 * loop.size
        # Where two branches cross, the determinant changes its sign on the right one too.
        keeps_hand = _handedness(jacobian) == handedness or step <= longest * _STEP_OVER_CROSSING
        if holds and is_near and keeps_hand:
            slope = (found[0] - q) / (following - angle)
            angle, q, handedness = following, found[0], _handedness(jacobian)
            path[angle] = q
            step = min(2 * step, longest)
        elif (step := step / 2) < _SHORTEST_STEP * longest:
            return DeadEnd(angle, _worst_joint(loop, errors), binds=not is_square)
    return None


def _handedness(jacobian: Floats) -> float:
    """Return the sign of det J, or 0 if joints are redundant."""
    return float(np.sign(np.linalg.det(jacobian[0]))) if jacobian.shape[1] == jacobian.shape[2] else 0.0


def _worst_joint(loop: LinkLoop, errors: Floats) -> str:
    return loop.conditions[int(abs(errors[0]).argmax()) % len(loop.conditions)].joint.name
