"""The run that measures a train: its input goes forward until every mesh has worked, and comes back."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf, tau

import numpy as np

from ..arrays import Floats
from ..kinematics.laws import Law
from .postures import MachinePosture
from .prediction import predict
from .roles import Roles
from .transmissions import Transmission

# Each mesh is measured over so many teeth.
_TEETH = 3.0
# The fastest mesh makes no more than this, unless a longer stroke is asked for.
_MOST_TEETH = 250.0
# All play is thought to be taken up after this many times the lost motion that the backlashes predict.
_SETTLING = 1.5
# It is no whole number, so that the frames meet each tooth at other places.
_FRAMES_A_TOOTH = 6.38
_FRAMES_A_CYCLE = 120
_LEAST_FRAMES, _MOST_FRAMES = 24, 240
# The moments of a cycle at which the play is predicted.
_SURVEY = 48


@dataclass(frozen=True, eq=False, kw_only=True)
class Rocking:
    """Angles are radians that the leading input has gone, in the sense of the design's motion."""

    # The angles of the inputs, for one such radian.
    way: Floats
    stroke: float
    # So far after the start, or after the reversal, the flanks may still be apart.
    settling: float
    # Those of the way forward, and as many for the way back.
    frames: int
    # Whether every mesh makes its teeth and every varying ratio its cycle, with the play taken up.
    is_whole: bool

    @property
    def last(self) -> int:
        return 1 + 2 * self.frames

    def gone(self, times: Floats) -> Floats:
        return self.stroke * (1 - abs((times - 1) / self.frames - 1))

    def angles(self, times: Floats) -> Floats:
        return np.outer(self.gone(times), self.way)


def plan_rocking(roles: Roles, transmissions: Sequence[Transmission], output: str, turns: float | None) -> Rocking:
    """With `turns`, the leading input makes so many."""
    all_turns = np.array(roles.assembly.design.motion.all_turns, np.float64)
    own_turns = next((abs(turn) for turn in all_turns.tolist() if turn), 0.0)
    way = all_turns / own_turns if own_turns else np.eye(len(all_turns))[0]

    rates = [abs(_rate(roles, own, way)) for own in transmissions]
    teeth_rates = [rate * own.engagements for own, rate in zip(transmissions, rates, strict=True)]
    teeth_rates = [rate for rate in teeth_rates if rate > 1e-12]
    cycles = _cycles(roles, way)
    measured = max([*(_TEETH / rate for rate in teeth_rates), *cycles], default=tau)
    settling = _SETTLING * _lost_motion(roles, transmissions, output, way, max(cycles, default=0.0))
    needed = measured + 2 * settling

    fastest = max(teeth_rates, default=0.0)
    longest = _MOST_TEETH / fastest if fastest else inf
    if _has_ends(roles):
        longest = min(longest, tau * own_turns)
    stroke = min(needed, longest) if turns is None else tau * turns
    frames = stroke * max(_FRAMES_A_TOOTH * fastest, _FRAMES_A_CYCLE / min(cycles, default=inf))
    return Rocking(
        way=way,
        stroke=stroke,
        settling=settling,
        frames=min(max(ceil(frames), _LEAST_FRAMES), _MOST_FRAMES),
        is_whole=stroke >= needed,
    )


def _steady(law: Law, way: Floats) -> float:
    return float(np.dot(law.rates, way))


def _rate(roles: Roles, transmission: Transmission, way: Floats) -> float:
    spin = transmission.spins[0]
    return sum(factor * _steady(roles.assembly.part(name).law, way) for name, factor in spin.items())


def _cycles(roles: Roles, way: Floats) -> list[float]:
    """Return the periods of the varying ratios and of the cams."""
    assembly = roles.assembly
    terms = [term for name in (*assembly.parts, *roles.followers) for term in assembly.part(name).law.ordered_terms()]
    return [term.variation.period / abs(rate) for term in terms if (rate := _steady(term.source, way))]


def _lost_motion(roles: Roles, transmissions: Sequence[Transmission], output: str, way: Floats, cycle: float) -> float:
    """Return about how far the input goes, after a reversal, until all parts move again."""
    assembly = roles.assembly
    posture = MachinePosture.ideal(roles, np.outer(np.linspace(0.0, cycle, _SURVEY if cycle else 1), way))
    members = (name for name in assembly.design.members if roles.is_simulated(assembly.component_of(name)))
    waits = [0.0]
    for name in (name for name in (output, *members) if abs(_steady(assembly.part(name).law, way)) > 1e-12):
        play = predict(transmissions, posture, name).plays.sum(axis=0).mean()
        waits.append(float(play) / abs(_steady(assembly.part(name).law, way)))
    return max(waits)


def _has_ends(roles: Roles) -> bool:
    """Say whether the design may be unable to go farther than its own motion."""
    assembly = roles.assembly
    return (
        any(part.joint.slides for part in assembly.parts.values())
        or any(gear.sector_teeth for gear in assembly.design.gears.values())
        or any(not linkage.motion.repeats for linkage in assembly.linkages)
    )
