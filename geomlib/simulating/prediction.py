"""What the backlashes of a design allow its output to do, from the linear system of its speeds alone.

Each transmission is a row: its second spin, less its ratio times the first, is its slip. The output's error is a sum of
the slips, each times a factor. Where several paths lead to the output, the one with the least play holds it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .postures import MachinePosture
from .roles import shaft_pairs
from .transmissions import Spin, Transmission

# Of least squares that are weighted anew each time, and so come to the least sum of plays.
_ROUNDS = 40
# As a share of the greatest: what a row without play or without effect still weighs.
_LEAST_WEIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class Prediction:
    """All are (transmissions, moments). Each transmission can move the output from `least` to `greatest`."""

    factors: Floats
    least: Floats
    greatest: Floats

    @property
    def plays(self) -> Floats:
        return self.greatest - self.least


def predict(transmissions: Sequence[Transmission], posture: MachinePosture, output: str) -> Prediction:
    """Only the angles of the `posture` count."""
    moments = len(posture.angles)
    if not transmissions:
        return Prediction(*np.zeros((3, 0, moments)))
    turns = [transmission.turns(posture) for transmission in transmissions]
    ratios = np.array([own.ratios(turned) for own, turned in zip(transmissions, turns, strict=True)])
    levers = np.array([own.levers(turned) for own, turned in zip(transmissions, turns, strict=True)])
    reaches = np.array([max(own.backlash, 0.0) / 2 for own in transmissions])[:, None, None] / levers
    system = _System(transmissions, posture, output)
    # Most trains have the same ratios all the time.
    cases, case_of = np.unique(np.vstack([ratios, reaches.sum(axis=1)]).round(8), axis=1, return_inverse=True)
    solved = np.array([system.factors(*np.split(case, 2)) for case in cases.T])
    factors = solved[case_of.ravel()].T
    ends = np.array([-factors * reaches[:, 0], factors * reaches[:, 1]])
    return Prediction(factors, ends.min(axis=0), ends.max(axis=0))


class _System:
    """Its unknowns are the errors of the parts that do not keep their laws."""

    def __init__(self, transmissions: Sequence[Transmission], posture: MachinePosture, output: str) -> None:
        roles = posture.roles
        assembly = roles.assembly
        names = (*assembly.parts, *roles.followers)
        self._free = list(dict.fromkeys(name for name in names if roles.is_simulated(assembly.component_of(name))))
        self._firsts = np.array([self._row(own.spins[0]) for own in transmissions])
        self._seconds = np.array([self._row(own.spins[1]) for own in transmissions])
        self._shafts = [self._row({one: 1.0, other: -1.0}) for one, other in shaft_pairs(assembly.design)]
        self._output = self._row({output: 1.0})

    def _row(self, spin: Spin) -> Floats:
        return np.array([spin.get(name, 0.0) for name in self._free], np.float64)

    def factors(self, ratios: Floats, plays: Floats) -> Floats:
        if not self._output.any():
            return np.zeros(len(ratios))
        rows = np.array([*(self._seconds - ratios[:, None] * self._firsts), *self._shafts])
        plays = np.append(plays, np.zeros(len(self._shafts)))
        plays = np.maximum(plays / (plays.max() or 1.0), _LEAST_WEIGHT)
        factors = np.linalg.lstsq(rows.T, self._output, rcond=None)[0]
        is_redundant = len(rows) > len(self._free)
        for _ in range(_ROUNDS if is_redundant else 0):
            scales = np.sqrt(np.maximum(abs(factors), _LEAST_WEIGHT * abs(factors).max()) / plays)
            factors = scales * np.linalg.lstsq(rows.T * scales, self._output, rcond=None)[0]
        return factors[: len(ratios)]
