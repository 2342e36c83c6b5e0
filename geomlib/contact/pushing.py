"""The least move of all followers that keeps every gap open, with the gaps taken as linear in the move.

Moves are in millimetres at each follower's reach. A spring makes its follower go as far as it can.
"""

from dataclasses import dataclass, replace
from math import atan, cos, radians, sin

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..collision.meshes.batches import TINY
from .projection import NearestPoint, project

# How far a spring would take its follower, in steps of a fall. It drives a train that is geared up by about as much.
_PULL = 1e6
# A spring does not move another follower by a contact that is farther than this from that one's way. So the friction
# of its bearings holds a ratchet while a pawl slides back over it, and a worm against its wheel.
_GLANCING = cos(radians(55))
# Parts are pressed in by so much more than the least that would do.
_SPARE = 1.02
_MOST_PRESSINGS = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearGaps:
    """After a move the gaps are `gaps` + `slopes` @ move."""

    gaps: Floats
    slopes: Floats
    # How fast each follower moves the one part past the other at each contact.
    speeds: Floats
    # The number of each contact's pair, and for each pair how deep its parts may be pressed into each other.
    pairs: Ints
    allowances: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Push:
    """Without a `move`, the contacts that are `bearing` jam."""

    move: Floats | None
    # At each contact, in proportion.
    forces: Floats
    # How deep each pair is pressed in, or would have to be.
    overlaps: Floats
    # Whether the limit of the move is part of the jam, or holds back a follower that falls.
    is_limited: bool
    by_friction: bool = False

    @property
    def bearing(self) -> Bools:
        return self.forces > 0


class Pusher:
    def __init__(self, springs: Floats, drags: Floats, friction: float, precision: float) -> None:
        self._springs, self._precision = springs, precision
        # In these units of the moves, the drag of every follower is the same.
        self._units = np.sqrt(drags.min() / drags)
        self._locking = sin(atan(friction))
        self._limit_rows = np.vstack([np.eye(len(springs)), -np.eye(len(springs))])

    def push(self, gaps: LinearGaps, lows: Floats, highs: Floats, is_sprung: bool) -> Push:
        target = _PULL * self._springs * float((highs - lows).max()) * is_sprung
        push = self._pressed(gaps, target, lows, highs)
        # Up to these cosines between a push and its way, a follower is held if that can be done.
        limits = np.maximum(self._locking, _GLANCING * (self._springs == 0) * target.any())
        is_held, is_tried = np.zeros(len(lows), bool), limits == 0
        while push.move is not None and not is_tried.all():
            is_pushed = (abs(push.move) > self._precision) & (push.move * self._springs <= 0)
            ways = np.where(is_pushed, np.sign(push.move), 0.0)
            cosines = _directness(gaps, push, ways)
            candidates = np.flatnonzero((cosines > 0) & (cosines < limits) & ~is_tried)
            if not len(candidates):
                break
            follower = candidates[0]
            is_tried[follower] = is_held[follower] = True
            held = self._pressed(gaps, target, lows, highs, is_held)
            # What bears on it while it stands may be more direct than what it would meet farther on.
            directness = max(cosines[follower], _directness(gaps, held, ways)[follower])
            is_free = held.move is not None and (held.overlaps <= push.overlaps + self._precision).all()
            is_held[follower] = directness < (limits[follower] if is_free else self._locking)
            if is_held[follower]:
                push = replace(held, by_friction=directness < self._locking)
        return push

    def _pressed(
        self, gaps: LinearGaps, target: Floats, lows: Floats, highs: Floats, is_held: Bools | None = None
    ) -> Push:
        """Where no move keeps all gaps open, the pairs that contradict each other are pressed in as far as allowed."""
        contacts = len(gaps.gaps)
        is_free = np.ones(len(lows), bool) if is_held is None else ~is_held
        rows = np.vstack([gaps.slopes, self._limit_rows]) * self._units
        limits = np.append(np.where(is_free, lows, 0.0), np.where(is_free, -highs, 0.0))
        overlaps = np.zeros(len(gaps.allowances))
        pressings = 0
        while True:
            bounds = np.append(-gaps.gaps - overlaps[gaps.pairs], limits)
            found = _nearest(target * self._units, rows, bounds, self._precision)
            forces = found.forces[:contacts]
            is_limited = bool((found.forces[contacts:].reshape(2, -1) * is_free > 0).any())
            move = None if found.point is None else found.point * self._units
            push = Push(move=move, forces=forces, overlaps=overlaps, is_limited=is_limited)
            if found.point is not None or not forces.any() or pressings == _MOST_PRESSINGS:
                return push
            weights = np.bincount(gaps.pairs, forces, len(overlaps))
            left = np.where(weights > 0, gaps.allowances - overlaps, 0.0)
            needed, available = float(found.forces @ bounds) + self._precision, float(weights @ left)
            if needed > available:
                overlaps += (weights > 0) * needed / weights.sum()
                return push
            overlaps += left * min(_SPARE * needed / available, 1.0)
            pressings += 1


def _directness(gaps: LinearGaps, push: Push, ways: Floats) -> Floats:
    """Return for each follower the cosine between its way and the most direct push along it, or 0 if there is none."""
    bearing = np.flatnonzero(push.bearing)
    slopes, pairs = gaps.slopes[bearing] * ways, gaps.pairs[bearing]
    # A mate without play bears on both flanks, and pushes only if that is what the two add up to.
    of_pairs = (pairs[:, None] == pairs) @ (slopes * push.forces[bearing, None])
    return (slopes * (of_pairs > 0) / np.maximum(gaps.speeds[bearing], TINY)).max(axis=0, initial=0.0)


def _nearest(target: Floats, rows: Floats, bounds: Floats, precision: float) -> NearestPoint:
    """A single follower has only a lowest and a highest move, which is quicker to find."""
    if len(target) == 1:
        slopes = rows[:, 0]
        ends = bounds / np.where(slopes == 0, 1.0, slopes)
        low, high = np.where(slopes > 0, ends, -np.inf).argmax(), np.where(slopes < 0, ends, np.inf).argmin()
        point = np.array([min(max(target[0], ends[low]), ends[high])])
        if (rows @ point >= bounds - precision).all():
            forces = np.zeros(len(bounds))
            forces[low], forces[high] = target[0] < ends[low], target[0] > ends[high]
            return NearestPoint(point, forces)
    return project(target, rows, bounds, precision)
