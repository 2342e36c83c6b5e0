"""Two wheels on one belt or chain."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import cos, degrees, pi
from typing import Any

from ...arrays import Floats
from ...errors import Advice, Fault, Notice, Remedy, figure, notices_of
from ...kinematics.couplings import Coupling
from ...rating.belts import BeltMesh
from ...rating.chains import ChainMesh
from ...rating.meshes import WrappedWheel
from ..common.pairing import FlexibleDrive, PhaseRule, ToothContact
from ..common.parallel import ParallelPairing
from .blanks import Idler
from .loops import GIVE, LoopLayout
from .sizes import Chain
from .strengths import BELT_STRENGTHS, CHAIN_STRENGTHS

# Teeth in mesh, of a belt and of a chain, under which they may jump.
_FEW_OF_BELT, _FEW_OF_CHAIN = 6, 3
# The slack that is warned of: in pitches of a belt, and as a share of a chain's length.
_SLACK_BELT, _SLACK_CHAIN = 0.05, 0.01


@dataclass(frozen=True)
class LoopPairing(ParallelPairing):
    loop: LoopLayout

    @property
    def flexible_drive(self) -> FlexibleDrive:
        return self.loop.drive

    @property
    def coupling(self) -> Coupling:
        driver, driven = (self.loop.rule(name)[0] for name in self.pair.names)
        arms = abs(driver) * self.pitch, abs(driven) * self.pitch
        return Coupling(ratio=driver / driven, arms=arms, efficiencies=(0.97, 0.97))

    @property
    def pitch(self) -> float:
        return self.loop.size.pitch

    @property
    def contact(self) -> ToothContact:
        return ToothContact(self.contact_ratio)

    @property
    def rated_mesh(self) -> BeltMesh | ChainMesh:
        """A wheel that only guides passes no power. Between two such, the loop is rated on all its other wheels."""
        loop, size = self.loop, self.loop.size
        loaded = [name for name, wheel in loop.wheels.items() if not wheel.gear.only_guides]
        wheels = tuple(
            WrappedWheel(name=name, teeth=loop.wheels[name].gear.repeats, teeth_in_mesh=loop.wrap(name).pitches)
            for name in [name for name in self.pair.names if name in loaded] or loaded
        )
        if isinstance(size, Chain):
            strength = CHAIN_STRENGTHS.get(size.label)
            return ChainMesh(label=size.label, pitch=size.pitch, wheels=wheels, strength=strength)
        strength = BELT_STRENGTHS[size.label]
        return BeltMesh(label=size.label, pitch=size.pitch, wheels=wheels, width=loop.width, strength=strength)

    @property
    def backlash(self) -> float:
        return sum(self.loop.play(name) for name in self.pair.names)

    @property
    def distance(self) -> float:
        one, other = (self.loop.circles[self.loop.number(name)].centre for name in self.pair.names)
        return abs(other - one)

    @property
    def slack(self) -> float:
        return self.tolerance

    def _distance_misfit(self, distance: float) -> str | None:
        if self.pair.center_distance and abs(distance - self.pair.center_distance) > self.slack:
            return f"they stand {figure(distance)} apart and not {figure(self.pair.center_distance)}"
        return super()._distance_misfit(distance)

    def phase_rule(self, relative: Floats) -> PhaseRule:
        (one, start), (other, end) = map(self.loop.rule, self.pair.names)
        return PhaseRule(one, -other, end - start)

    def _in_mesh(self, names: tuple[str, ...]) -> dict[str, float]:
        return {name: self.loop.wrap(name).pitches for name in names if not isinstance(self.loop.wheels[name], Idler)}

    @property
    def contact_ratio(self) -> float | None:
        return min(self._in_mesh(self.pair.names).values(), default=None)

    def figures(self) -> dict[str, Any]:
        loop, count = self.loop, self.loop.path.count
        figures: dict[str, Any] = {"center_distance": self.distance}
        if isinstance(loop.size, Chain):
            figures |= {"links": count, "chordal_action": 1 - cos(pi / min(self.counts))}
        else:
            figures |= {"belt_teeth": count, "belt_width": loop.width}
        figures |= {"loop_length": count * self.pitch, "taut_pitches": loop.needed, "slack": self._spare * self.pitch}
        figures |= {"taut_distance": loop.taut} if loop.taut and loop.adjusted == self.pair else {}
        figures["wrap_angles"] = [abs(degrees(loop.wrap(name).sweep)) for name in self.pair.names]
        figures |= {} if self.contact_ratio is None else {"teeth_in_mesh": self.contact_ratio}
        return figures | {"backlash": self.backlash}

    @property
    def _spare(self) -> float:
        spare = self.loop.path.count - self.loop.needed
        return spare if spare > GIVE else 0.0

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        return notices_of(self.pair.subject, self._faults()) if self.loop.adjusted == self.pair else []

    def _faults(self) -> Iterator[Fault]:
        """Those of the whole loop."""
        loop, linked = self.loop, self.loop.path.linked
        word, few = ("chain", _FEW_OF_CHAIN) if linked else ("belt", _FEW_OF_BELT)
        # A wheel that only guides a chain needs no wrap.
        for name, teeth in self._in_mesh(
            tuple(name for name, wheel in loop.wheels.items() if not wheel.gear.is_outside)
        ).items():
            if teeth < few:
                message = f"only {figure(teeth, 1)} teeth of {name} are in mesh, so the {word} may jump under load."
                yield "little_wrap", f"{message} For {few} or more, use more teeth, a longer {word} or an idler."
        if self._spare > (_SLACK_CHAIN * loop.path.count if linked else _SLACK_BELT):
            message = f"the {word} of {loop.path.count} pitches is {figure(self._spare * self.pitch, 2)} mm too long."
            taut = [round(loop.taut, 4)] if loop.taut else []
            ways = tuple(
                (Remedy.of(f"center_distance = {figure(each)}", "center_distance", each, self.pair.place),)
                for each in taut
            )
            yield "slack", message, Advice(ways, "Use another center_distance, or add an idler.")
