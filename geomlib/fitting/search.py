"""The four-bar whose coupler draws a given curve.

With its pivots at 0 and 1, a four-bar is three lengths. Let A be its crank pin and U the direction of its coupler.
Every place, size and pen is then z0 + z1 A + z2 U, so linear least squares gives the z. Only the lengths and the
crank's angles are searched for: among seeded samples, of which Levenberg–Marquardt refines the best.
"""

from dataclasses import dataclass, replace
from math import pi, radians, tau
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, Ints, arange, bounds

_SEED = 33
_SAMPLES = 3000
# So many samples are refined for so many steps, and then the best of those for more.
_ROUNDS = ((48, 8), (16, 22), (6, 50))
_DIFFERENCE = 1e-6
# What a breach of a limit costs, against a miss of every point by the curve's size.
_LIMIT_WEIGHT = 3.0
# What uneven steps of the crank cost likewise. It keeps the pen from straying between two points.
_EVEN_WEIGHT = 2e-3
# The crank turns by no less than this along an open curve, and by no more.
_SPANS = radians(100), radians(330)


class FitLimits(NamedTuple):
    """What keeps a four-bar fit to be built."""

    # The transmission angle keeps so far from 0° and 180°, in radians.
    transmission: float
    # The longest distance between two joints, over the shortest.
    ratio: float
    # That longest distance, over the diagonal of the curve.
    size: float


@dataclass(frozen=True, kw_only=True)
class FourBar:
    """Its crank stands at `start` when the pen is at the curve's first point, and turns by `span` to the last."""

    crank_pivot: complex
    rocker_pivot: complex
    crank: float
    coupler: float
    rocker: float
    # +1 if the joint lies to the left, seen from the crank pin toward the rocker's pivot.
    side: float
    # From the crank pin, with X along the coupler.
    pen: complex
    start: float
    span: float

    def joints(self, turns: Floats) -> tuple[Complexes, Complexes, Complexes]:
        """Return the crank pin, the joint of coupler and rocker, and the pen, after so much turning from `start`."""
        pins = self.crank_pivot + self.crank * np.exp(1j * (self.start + turns))
        ways = _coupler_ways(self.rocker_pivot - pins, self.coupler, self.rocker, self.side)
        return pins, pins + self.coupler * ways, pins + self.pen * ways

    @property
    def frame(self) -> float:
        return abs(self.rocker_pivot - self.crank_pivot)

    @property
    def transmission_angles(self) -> Floats:
        """The least and the greatest."""
        lengths = np.array([self.crank, self.coupler, self.rocker]) / self.frame
        return _transmission_angles(lengths)

    @property
    def distances(self) -> list[float]:
        """Between each two joints of one link."""
        return [self.frame, self.crank, self.coupler, self.rocker, abs(self.pen), abs(self.pen - self.coupler)]


@dataclass(frozen=True, eq=False, kw_only=True)
class FitTarget:
    points: Complexes
    is_closed: bool
    # Whether the crank turns equally from each point to the next. Otherwise the search chooses its steps.
    is_timed: bool
    # The turn of the crank along an open curve, if that is given.
    span: float | None = None


def four_bars_for(target: FitTarget, limits: FitLimits) -> list[FourBar]:
    """Return the best crank-rockers that keep to the limits, the nearest first."""
    low, high = bounds(target.points)
    middle, size = (low + high) / 2, abs(high - low)
    search = _Search(replace(target, points=(target.points - middle) / size), limits)
    trials = search.samples()
    for count, steps in _ROUNDS:
        trials = search.refined(search.best(trials, count), steps)
    return search.four_bars(search.best(trials, len(trials.values)), middle, size)


def _coupler_ways(
    to_pivot: Complexes, coupler: Floats | float, rocker: Floats | float, side: Floats | float
) -> Complexes:
    """Return U, for the way from the crank pin to the rocker's pivot."""
    distance = abs(to_pivot)
    along = (coupler**2 - rocker**2 + distance**2) / (2 * distance)
    return to_pivot / distance * (along + 1j * side * np.sqrt(np.maximum(coupler**2 - along**2, 0))) / coupler


def _transmission_angles(lengths: Floats) -> Floats:
    """Return μ (..., 2) where the crank points to the rocker's pivot, and away from that."""
    crank, coupler, rocker = (lengths[..., [number]] for number in range(3))
    distances = 1 + crank * np.array([-1, 1])
    return np.arccos(((coupler**2 + rocker**2 - distances**2) / (2 * coupler * rocker)).clip(-1, 1))


def _lengths(values: Floats) -> Floats:
    """Return crank, coupler and rocker (..., 3). Any three numbers give a crank that goes round, by Grashof's rule."""
    bounded = values[..., :3].clip(-12, 12)
    crank = 1 / (1 + np.exp(-bounded[..., 0]))
    total = (1 + crank) * (1 + np.exp(bounded[..., 1]))
    difference = (1 - crank) * np.tanh(bounded[..., 2] / 2)
    return np.stack([crank, (total + difference) / 2, (total - difference) / 2], axis=-1)


class _Trials(NamedTuple):
    """A row of `values` has three numbers for the lengths, the crank's first angle, and one for its span.

    Without timing, the logarithms of the crank's steps follow.
    """

    values: Floats
    # Columns of +1 and −1: the side of the joint, and the sense in which the crank turns.
    sides: Floats
    senses: Floats

    def among(self, rows: Ints) -> "_Trials":
        return _Trials(self.values[rows], self.sides[rows], self.senses[rows])


_START, _SPAN, _STEPS = 3, 4, 5


class _Search:
    """The target has its middle at 0 and a diagonal of 1."""

    def __init__(self, target: FitTarget, limits: FitLimits) -> None:
        self._target, self._limits = target, limits
        self._count = len(target.points)
        self._gaps = self._count - (not target.is_closed)

    def samples(self) -> _Trials:
        random = np.random.default_rng(_SEED)
        lows, highs = (-2.0, -3.0, -3.0, 0.0, -3.0), (1.0, 0.7, 3.0, tau, 3.0)
        sides, senses = random.choice([-1.0, 1.0], (2, _SAMPLES, 1))
        trials = _Trials(random.uniform(lows, highs, (_SAMPLES, _STEPS)), sides, senses)
        if self._target.is_timed:
            return trials
        even = trials._replace(values=np.pad(trials.values, ((0, 0), (0, self._gaps))))
        # Half of them also get the steps with which some pen of theirs would cover equal arcs.
        pins, ways = self._joints(even, self._angles(even, closing=True))
        pens = _lengths(even.values)[:, [1]] * (
            random.normal(0.5, 1, (_SAMPLES, 1)) + 1j * random.normal(0, 1, (_SAMPLES, 1))
        )
        steps = _steps_for_equal_arcs(pins + pens * ways)
        paced = np.column_stack([trials.values, np.log(steps * self._gaps)])
        return _Trials(np.vstack([even.values, paced]), np.vstack([sides, sides]), np.vstack([senses, senses]))

    def best(self, trials: _Trials, count: int) -> _Trials:
        return trials.among(np.argsort(self._costs(trials), kind="stable")[:count])

    def refined(self, trials: _Trials, steps: int) -> _Trials:
        costs, damping = self._costs(trials), np.full(len(trials.values), 1e-2)
        for _ in range(steps):
            residuals, jacobian = self._linearised(trials)
            transposed = jacobian.swapaxes(1, 2)
            normal = transposed @ jacobian + damping[:, None, None] * np.eye(jacobian.shape[2])
            moved = trials.values - np.linalg.solve(normal, transposed @ residuals[..., None])[..., 0]
            new_costs = self._costs(trials._replace(values=moved))
            is_better = new_costs < costs
            trials = trials._replace(values=np.where(is_better[:, None], moved, trials.values))
            costs = np.where(is_better, new_costs, costs)
            damping = (damping * np.where(is_better, 1 / 4, 5)).clip(1e-10, 1e6)
        return trials

    def four_bars(self, trials: _Trials, middle: complex, size: float) -> list[FourBar]:
        factors = size * self._fitted(trials)[1]
        found = []
        for row, (shift, frame, arm) in enumerate(factors.tolist()):
            crank, coupler, rocker = (abs(frame) * _lengths(trials.values[row])).tolist()
            heading = frame / abs(frame)
            found.append(
                FourBar(
                    crank_pivot=middle + shift,
                    rocker_pivot=middle + shift + frame,
                    crank=crank,
                    coupler=coupler,
                    rocker=rocker,
                    side=float(trials.sides[row, 0]),
                    pen=arm / heading,
                    start=float(trials.values[row, _START] + np.angle(heading)),
                    span=float(self._spans(trials)[row, 0]),
                )
            )
        return found

    def _spans(self, trials: _Trials) -> Floats:
        given = tau if self._target.is_closed else self._target.span
        least, most = _SPANS
        return trials.senses * (given or least + (most - least) * (1 + np.tanh(trials.values[:, [_SPAN]] / 2)) / 2)

    def _shares(self, trials: _Trials) -> Floats:
        """Return each step of the crank as a share of its span."""
        if self._target.is_timed:
            return np.full((len(trials.values), self._gaps), 1 / self._gaps)
        steps = np.exp(trials.values[:, _STEPS:].clip(-20, 20))
        return steps / steps.sum(axis=1, keepdims=True)

    def _angles(self, trials: _Trials, closing: bool = False) -> Floats:
        """Return the crank's angle at each point. With `closing`, a closed curve has its first point again."""
        done = np.pad(np.cumsum(self._shares(trials), axis=1), ((0, 0), (1, 0)))
        return trials.values[:, [_START]] + self._spans(trials) * (done if closing else done[:, : self._count])

    def _joints(self, trials: _Trials, angles: Floats) -> tuple[Complexes, Complexes]:
        """Return A and U."""
        crank, coupler, rocker = _lengths(trials.values).T[..., None]
        pins = crank * np.exp(1j * angles)
        return pins, _coupler_ways(1 - pins, coupler, rocker, trials.sides)

    def _basis(self, trials: _Trials, angles: Floats) -> Complexes:
        pins, ways = self._joints(trials, angles)
        return np.stack([np.ones_like(pins), pins, ways], axis=2)

    def _fitted(self, trials: _Trials) -> tuple[Complexes, Complexes, Complexes]:
        """Return the basis (trials, points, 3), the z (trials, 3), and the basis' pseudo-inverse."""
        basis = self._basis(trials, self._angles(trials))
        adjoint = basis.conj().swapaxes(1, 2)
        solver = np.linalg.inv(adjoint @ basis + 1e-12 * np.eye(3)) @ adjoint
        return basis, solver @ self._target.points, solver

    def _breaches(self, lengths: Floats, factors: Complexes) -> Floats:
        """Return how far (..., 4) each is beyond each limit, weighted."""
        limits, angles = self._limits, _transmission_angles(lengths)
        pen = factors[..., 2] / (factors[..., 1] + 1e-300)
        more = np.stack([np.ones(pen.shape), abs(pen), abs(pen - lengths[..., 1])], axis=-1)
        distances = np.log(np.concatenate([lengths, more], axis=-1) + 1e-9)
        longest, shortest = distances.max(axis=-1), distances.min(axis=-1)
        breaches = [
            limits.transmission - angles[..., 0],
            limits.transmission - (pi - angles[..., 1]),
            longest - shortest - np.log(limits.ratio),
            longest + np.log(abs(factors[..., 1]) + 1e-9) - np.log(limits.size),
        ]
        return _LIMIT_WEIGHT * self._count**0.5 * np.maximum(np.stack(breaches, axis=-1), 0)

    def _residuals(self, trials: _Trials, basis: Complexes, factors: Complexes) -> Floats:
        misses = (basis @ factors[..., None])[..., 0] - self._target.points
        breaches = self._breaches(_lengths(trials.values), factors)
        return np.column_stack([misses.real, misses.imag, breaches, _EVEN_WEIGHT * trials.values[:, _STEPS:]])

    def _costs(self, trials: _Trials) -> Floats:
        basis, factors, _ = self._fitted(trials)
        return np.nan_to_num((self._residuals(trials, basis, factors) ** 2).sum(axis=1), nan=np.inf)

    def _linearised(self, trials: _Trials) -> tuple[Floats, Floats]:
        """Return the residuals and their Jacobian. The z follow each change, as in Kaufman's variable projection."""
        basis, factors, solver = self._fitted(trials)
        angles, width = self._angles(trials), trials.values.shape[1]

        def moved(changed: _Trials, angles: Floats) -> Complexes:
            return (self._basis(changed, angles) - basis) @ factors[..., None] / _DIFFERENCE

        nudged = trials.values[:, None] + _DIFFERENCE * np.eye(width)
        others = [trials._replace(values=nudged[:, number]) for number in range(_STEPS)]
        columns = [moved(other, self._angles(other)) for other in others]
        if not self._target.is_timed:
            # A longer step puts off all later points, and all steps shrink to keep the span.
            is_later = arange(self._count)[:, None] > arange(self._gaps)
            done = (angles - angles[:, :1])[..., None]
            delays = self._shares(trials)[:, None] * (self._spans(trials)[..., None] * is_later - done)
            columns.append(moved(trials, angles + _DIFFERENCE) * delays)
        changes = np.concatenate(columns, axis=2)
        factor_changes = -solver @ changes
        changes += basis @ factor_changes
        breaches = self._breaches(_lengths(nudged), factors[:, None] + _DIFFERENCE * factor_changes.swapaxes(1, 2))
        breaches = (breaches - self._breaches(_lengths(trials.values), factors)[:, None]) / _DIFFERENCE
        evenness = np.broadcast_to(_EVEN_WEIGHT * np.eye(width)[_STEPS:], (len(basis), width - _STEPS, width))
        jacobian = np.concatenate([changes.real, changes.imag, breaches.swapaxes(1, 2), evenness], axis=1)
        return self._residuals(trials, basis, factors), jacobian


def _steps_for_equal_arcs(paths: Complexes) -> Floats:
    """Each row is a path at equal steps. Return the shares of its time in which it covers as many equal arcs."""
    rows, points = paths.shape
    arcs = np.pad(np.cumsum(abs(np.diff(paths)) + 1e-9, axis=1), ((0, 0), (1, 0)))
    # All rows are looked up at once, each in a range of its own.
    offsets = 2.0 * arange(rows)[:, None]
    even = np.linspace(0, 1, points) + offsets
    times = np.interp(even.ravel(), (arcs / arcs[:, -1:] + offsets).ravel(), even.ravel())
    return np.diff(times.reshape(rows, points))
