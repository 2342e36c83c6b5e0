"""A screw and a nut on it. A right-hand screw that turns counter-clockwise moves its nut toward −Z."""

from dataclasses import dataclass
from math import atan2, ceil, degrees, hypot, radians, tau
from typing import Any

from ...arrays import Floats
from ...errors import Advice, Notice, Remedy, figure, notices_of
from ...kinematics.couplings import Coupling
from ...transforms import spin, translation
from ..common.pairing import Pairing, PhaseRule
from .kinds import ScrewPair
from .nut import LeadNut
from .screw import LeadScrew
from .threads import ThreadFriction, TrapezoidalThread

# N·mm in a N·m.
_NEWTON_METRE = 1000.0


@dataclass(frozen=True)
class ScrewPairing(Pairing):
    pair: ScrewPair
    driver: LeadScrew
    driven: LeadNut
    # Where the middle of its travel lies on the screw, unless the pair states a start.
    station: float

    @property
    def _thread(self) -> TrapezoidalThread:
        return self.driver.ridges.thread

    @property
    def friction(self) -> ThreadFriction:
        return ThreadFriction(self._thread.pitch_diameter, self._thread.lead_angle, self.pair.friction)

    @property
    def coupling(self) -> Coupling:
        advance, friction = self._thread.advance, self.friction
        efficiencies = friction.efficiency, friction.reverse_efficiency
        return Coupling(ratio=-advance, arms=(abs(advance), 1.0), efficiencies=efficiencies)

    @property
    def contact(self) -> None:
        return None

    @property
    def pitch(self) -> float:
        return self._thread.pitch

    @property
    def counts(self) -> tuple[int, int]:
        return self._thread.starts, 1

    @property
    def _usable(self) -> float:
        """How far from the screw's middle the whole nut is on the thread."""
        return (self.driver.ridges.length - self.driven.grooves.length) / 2

    def relative(self, travel: float) -> Floats:
        offset = self.pair.nut_offset
        if offset is None:
            offset = self.station - travel * self.coupling.ratio / 2
        return spin(radians(self.pair.direction)) @ translation(z=offset)

    def misfit(self, relative: Floats) -> str | None:
        apart = hypot(relative[0, 3], relative[1, 3])
        return f"their axes are {figure(apart)} apart" if apart > self.slack else None

    def phase_rule(self, relative: Floats) -> PhaseRule:
        """On the nut's +X, the middle of a ridge is at the height of the nut's middle."""
        advance, pitch = self._thread.advance, self.pitch
        turn = atan2(relative[1, 0], relative[0, 0])
        return PhaseRule(advance / pitch, 1 / pitch, (advance * turn - relative[2, 3]) / pitch)

    def figures(self) -> dict[str, Any]:
        friction, load = self.friction, self.pair.axial_load
        return {
            "travel_per_turn": tau * self.coupling.ratio,
            "stroke": max(2 * self._usable, 0.0),
            "backlash": self.backlash,
            "lead_angle": degrees(friction.lead_angle),
            "friction": friction.friction,
            "self_locking": not friction.reverse_efficiency,
            "locking_friction": friction.locking_friction,
            "efficiency": friction.efficiency,
            "reverse_efficiency": friction.reverse_efficiency,
            "axial_load": load,
            "raising_torque": load * friction.raising_torque / _NEWTON_METRE,
            "lowering_torque": load * friction.lowering_torque / _NEWTON_METRE,
        }

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        start, stroke = float(relative[2, 3]) + starts[1], travel * self.coupling.ratio
        beyond = max(abs(start), abs(start + stroke)) - self._usable
        if beyond <= self.tolerance:
            return []
        screw = self.driver.keys
        length = ceil(self.driver.ridges.length + 2 * beyond)
        longer = Remedy.of(f"length = {length} on {screw.name}", "length", length, screw.place)
        message = (
            f"in its travel of {figure(abs(stroke), 2)} mm the nut runs {figure(beyond, 2)} mm off the end of the "
            "thread."
        )
        advice = Advice(((longer,),), "Use a longer screw, fewer turns, or another nut_offset.")
        return notices_of(self.pair.subject, [("nut_runs_off", message, advice)])
