"""One-dimensional searches for a root, for the place where a condition starts to hold, and for a maximum.

`peak` and `onset` run many searches at once, and give their function one more axis, the last, for its trials.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Bools, Floats, arange

_STEPS = np.linspace(0.0, 1.0, 257)
_ROUNDS = 4
_SCAN = np.linspace(0.0, 1.0, 13)
_STENCIL = np.array([-1.0, 0.0, 1.0])
_SECTIONS = 8


def first_rise(function: Callable[[Floats], Floats], start: float, end: float) -> float:
    """Return the first place on the way from `start` to `end` where `function` is not negative.

    That is `end` if it stays negative. Each round narrows the bracket 256-fold in one call.
    """
    below = above = 0.0
    for _ in range(_ROUNDS):
        places = start + (end - start) * _STEPS
        values = function(places)
        risen = values >= 0
        index = int(risen.argmax())
        if not risen[index]:
            return end
        if index == 0:
            return start
        start, end = float(places[index - 1]), float(places[index])
        below, above = float(values[index - 1]), float(values[index])
    return start + (end - start) * below / (below - above)


def bisect(beyond: Callable[[float], bool], start: float, end: float, halvings: int) -> tuple[float, float]:
    """Return the bracket in which `beyond` turns true on the way from `start` to `end`, for a test that is costly."""
    for _ in range(halvings):
        middle = (start + end) / 2
        start, end = (start, middle) if beyond(middle) else (middle, end)
    return start, end


def peak(function: Callable[[Floats], Floats]) -> Floats:
    """Return the greatest value from 0 to 1: a scan, and then parabolas through its best crest."""
    values = function(_SCAN)
    best = values.max(axis=-1)
    middle = values[..., 1:-1]
    crests = (middle >= values[..., :-2]) & (middle >= values[..., 2:])
    # A crest that the scan finds a little lower than an end may still be the higher of the two.
    index = np.where(crests.any(axis=-1), np.where(crests, middle, -np.inf).argmax(axis=-1), middle.argmax(axis=-1))
    centre, step = _SCAN[index + 1], float(_SCAN[1])
    trials = np.take_along_axis(values, index[..., None] + arange(3), axis=-1)
    for narrowing in (4, 8):
        centre = centre + step * _vertex(trials)
        step /= narrowing
        centre = np.clip(centre, step, 1 - step)
        trials = function(centre[..., None] + step * _STENCIL)
        best = np.maximum(best, trials.max(axis=-1))
    last = np.clip(centre + step * _vertex(trials, reach=4), 0, 1)
    return np.maximum(best, function(last[..., None])[..., 0])


def _vertex(trials: Floats, reach: float = 1.5) -> Floats:
    """Return how many steps from the middle of three values their parabola is highest, within `reach`."""
    before, here, after = trials[..., 0], trials[..., 1], trials[..., 2]
    bend = np.maximum(2 * here - before - after, 1e-100)
    return np.clip((after - before) / (2 * bend), -reach, reach)


def onset(holds: Callable[[Floats], Bools], start: Floats, end: Floats, rounds: int) -> Floats:
    """Return the last place before `holds` first comes true on the way from `start` to `end`.

    Each round narrows it eightfold. If it never comes true, the result is that near to `end`.
    """
    step = end - start
    for _ in range(rounds):
        step = step / _SECTIONS
        found = holds(start[..., None] + step[..., None] * arange(1, _SECTIONS))
        start = start + step * np.where(found.any(axis=-1), found.argmax(axis=-1), _SECTIONS - 1)
    return start
