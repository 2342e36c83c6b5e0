"""What a weight does: how long it runs, what friction leaves of its torque, and how far the arbors bend.

The losses are estimates. They hold for teeth that are smooth and dry, and for ball bearings without grease or seals.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import log, pi, tau
from typing import Any

import numpy as np

from ..arrays import Floats
from ..bodies.clockwork import GRAVITY
from ..design.keys import NONE
from ..design.processes import density_of
from ..errors import Notice, figure, rounded_up
from ..machine.assembly import Assembly
from ..machine.companions import carried_by, swing_angles
from ..machine.parts import Supply
from ..machine.rods import Rod
from ..machine.shaft_lines import Purpose, ShaftLine
from ..machine.timekeeping import SECONDS_A_DAY, Stage, seconds_a_turn, stages_from, timekeeper_of
from ..machine.weights import HangingWeight, weights_of
from ..rating.materials import material_of
from ..rating.shafts.beams import ShaftBeam
from ..rating.shafts.rolling_bearings import friction_torque
from ..rating.shafts.steels import YOUNGS_MODULUS
from ..transforms import apply, inverse
from .forces import PointForce, forces_of
from .pair_loads import weight_forces
from .shafts.bending import solid_diameter
from .shafts.model import bearings_of

# Coefficients of friction: of dry teeth that are printed or cut, and of metal on metal with a trace of oil.
_DRY, _OILED = 0.3, 0.15
# The share of the escape wheel's work that reaches the pendulum. The drops and the pallets' friction take the rest.
_ESCAPEMENT_EFFICIENCY = 0.4
# The quality Q that a pendulum on clean ball bearings can be relied on to have.
_USUAL_QUALITY = 300.0
# In MPa: what plain bright steel bears with a margin of two. An arbor may also bend by this share of a module.
_GREATEST_STRESS, _GREATEST_SAG = 120.0, 0.05
# In g/cm³.
_STEEL = 7.85
_HEIGHTS = 25


@dataclass(frozen=True, kw_only=True)
class LoadedArbor:
    """Forces are in N, and torques in N·mm."""

    # Its first gear, or its anchor.
    name: str
    members: tuple[str, ...]
    pivot_loads: tuple[float, float]
    friction: float
    # The greatest under any part that it carries, in mm.
    deflection: float
    stress: float
    # The module of its finest teeth, if it has any.
    module: float | None

    @property
    def is_overloaded(self) -> bool:
        return self.stress > _GREATEST_STRESS or bool(self.module and self.deflection > _GREATEST_SAG * self.module)


def _mass(assembly: Assembly, name: str) -> float:
    """In kg. What is of no known material is taken to be steel."""
    part = assembly.components[name]
    is_made = not part.item or part.item.supply is Supply.MADE
    gear = assembly.design.gears.get(part.member)
    stated = material_of(gear).density if gear and part.material else None
    density = (stated or density_of(assembly.design.making)) if is_made else None
    return 1e-6 * (density or _STEEL) * part.body.solid().volume


class WeightDrive:
    def __init__(self, assembly: Assembly, weight: HangingWeight) -> None:
        self._assembly, self._weight = assembly, weight
        self._stages = stages_from(assembly, weight.drum)
        self._wheel = timekeeper_of(assembly, weight.drum)

    @cached_property
    def _forces(self) -> list[PointForce]:
        """All but the parts' own weights. Those of the teeth are without losses."""
        assembly, weight = self._assembly, self._weight
        on_teeth = forces_of(assembly, weight_forces(assembly)).by_sense[1]
        on_drum = PointForce(
            weight.drum, apply(weight.mount, np.array([weight.x, 0, 0])), weight.winding.force * weight.down
        )
        return [on_drum, *(self._as_weight_drives(force) for force in on_teeth)]

    def _as_weight_drives(self, force: PointForce) -> PointForce:
        """Teeth bear on the flanks by which the weight pushes them. They press apart either way."""
        stage = next((stage for stage in self._stages or () if stage.link.names == force.names), None)
        if not stage:
            return force
        part, drum = self._assembly.parts[force.part], self._assembly.parts[self._weight.drum]
        pose = self._assembly.rest_pose(force.part)
        onward = np.cross(pose[:3, 2], force.point - pose[:3, 3]) * part.law.rate * drum.law.rate * self._weight.sense
        onward *= (1 if force.part == stage.far else -1) / (np.linalg.norm(onward) or 1.0)
        along = float(force.force @ onward)
        return force._replace(force=force.force + (abs(along) - along) * onward)

    @cached_property
    def arbors(self) -> list[LoadedArbor]:
        """Those of its train that a frame holds, from the drum on."""
        assembly = self._assembly
        train = next((train for train in assembly.speeds.trains.values() if self._weight.drum in train), [])
        order = [self._weight.drum, *(stage.far for stage in self._stages or ()), *train]
        lines = [line for name in order for line in assembly.supported_lines if name in line.members]
        lines += [line for line in assembly.arbors if assembly.added[line.lead].member in train]
        unique = {line.lead: line for line in lines}
        return [arbor for line in unique.values() if line.rod and (arbor := self._arbor(line, line.rod))]

    def _loads_on(self, line: ShaftLine) -> Iterator[tuple[Floats, Floats]]:
        """Yield points and forces, in the assembly."""
        assembly = self._assembly
        yield from ((force.point, force.force) for force in self._forces if force.part in line.members)
        seated = {station.part for station in line.stations if station.purpose is Purpose.DRIVES}
        for name in {*seated, *(rider for part in seated for rider in carried_by(assembly, part))}:
            room = assembly.components[name].body.envelope
            middle = apply(assembly.rest_pose(name), np.array([0, 0, (room.low + room.high) / 2]))
            yield middle, GRAVITY * _mass(assembly, name) * self._weight.down

    def _supports(self, line: ShaftLine) -> list[float]:
        """A shaft with one bearing runs in a hollow shaft too, and bears on the near end of that."""
        supports = [(station.low + station.high) / 2 for station in bearings_of(line)]
        into_line = inverse(self._assembly.part(line.lead).mount)
        for sleeve in self._assembly.supported_lines if len(supports) == 1 else ():
            offset = (into_line @ self._assembly.part(sleeve.lead).mount)[:3, 3]
            if sleeve.rod and sleeve.rod.bore and sleeve is not line and np.hypot(*offset[:2]) < 1e-3:
                ends = (end + float(offset[2]) for end in sleeve.rod.ends)
                supports.append(min(ends, key=lambda end: abs(end - supports[0])))
        return supports

    def _arbor(self, line: ShaftLine, rod: Rod) -> LoadedArbor | None:
        assembly = self._assembly
        if len(supports := self._supports(line)) != 2:
            return None
        into_line = inverse(assembly.part(line.lead).mount)
        loads = [
            (float(apply(into_line, point)[2]), complex(*(into_line[:2, :3] @ force)))
            for point, force in self._loads_on(line)
        ]
        marked = [*supports, *(height for height, _ in loads), *np.linspace(*rod.ends, _HEIGHTS)]
        heights = np.unique(np.array(marked, np.float64).round(6))
        diameters = np.array([solid_diameter(rod.section_at(z)) for z in ((heights[:-1] + heights[1:]) / 2).tolist()])
        area_moments = pi * (diameters**4 - rod.bore**4) / 64
        beam = ShaftBeam(heights, YOUNGS_MODULUS * area_moments, (min(supports), max(supports)))
        forces = np.zeros((1, len(heights)), np.complex128)
        for height, force in loads:
            forces[0, beam.node(height)] += force
        bending = beam.bend(forces, np.zeros_like(forces))

        reactions = dict(zip(sorted(supports), abs(bending.reactions[0]).tolist(), strict=True))
        bearings = [station.bearing for station in bearings_of(line) if station.bearing]
        friction = sum(map(friction_torque, bearings, map(reactions.__getitem__, supports)))
        friction += sum(_OILED * reactions[end] * rod.section_at(end).radius for end in supports[len(bearings) :])
        moments = np.maximum(abs(bending.moments_above[0, :-1]), abs(bending.moments_below[0, 1:]))
        meshing = {name for pair in assembly.design.pairs for name in pair.names}.intersection(line.members)
        toothed = [
            beam.node(height) for height, _ in loads[: sum(force.part in line.members for force in self._forces)]
        ]
        return LoadedArbor(
            name=next(iter(line.members), line.lead),
            members=line.members,
            pivot_loads=(reactions[min(supports)], reactions[max(supports)]),
            friction=friction,
            deflection=float(abs(bending.deflections[0, toothed or slice(None)]).max()),
            stress=float((moments * diameters / 2 / area_moments).max()),
            module=min((assembly.parts[name].body.envelope.scale for name in meshing), default=None),
        )

    def _efficiency(self, stage: Stage) -> float:
        """Teeth slide over about one pitch, and lose μ π (1/z₁ + 1/z₂) of the power."""
        pairing = stage.link.pairing
        counts = [self._assembly.parts[name].body.blank.dimensions.teeth for name in stage.link.names]
        usual = pairing.coupling.efficiencies[stage.near != pairing.pair.driver]
        if pairing.pair.efficiency or not (pairing.in_plane and pairing.touches):
            return pairing.pair.efficiency or usual
        friction = _OILED if self._assembly.design.making.process == NONE else _DRY
        return min(1 - friction * pi * sum(1 / count for count in counts if count), usual)

    def _speed(self, name: str) -> float:
        """For one turn of the drum."""
        return abs(self._assembly.parts[name].law.rate / self._assembly.parts[self._weight.drum].law.rate)

    @cached_property
    def _torques(self) -> Mapping[str, float]:
        """What is left to turn the drum, and each gear that is driven on the way from it.

        The friction of arbors off that way, as of the motion work, is taken from the last.
        """
        arbors = [arbor for arbor in self.arbors if arbor.members]
        torques = dict[str, float]()
        work = self._weight.winding.torque
        for name, stage in [(self._weight.drum, None), *((stage.far, stage) for stage in self._stages or ())]:
            work *= self._efficiency(stage) if stage else 1.0
            work -= sum(arbor.friction * self._speed(name) for arbor in arbors if name in arbor.members)
            arbors = [arbor for arbor in arbors if name not in arbor.members]
            torques[name] = work / self._speed(name)
        last = list(torques)[-1]
        torques[last] -= sum(arbor.friction * self._speed(arbor.name) for arbor in arbors) / self._speed(last)
        return torques

    @cached_property
    def _escapement(self) -> dict[str, Any]:
        """The pendulum loses 2π / Q of its energy in each period, and the escape wheel must make that up."""
        assembly, wheel = self._assembly, self._wheel
        if not wheel or self._stages is None:
            return {}
        torque = list(self._torques.values())[-1]
        figures = {
            "escapement": wheel.name,
            "escape_torque": torque / 1000,
            "efficiency": max(torque * self._speed(wheel.name) / self._weight.winding.torque, 0.0),
        }
        anchor = next(
            name
            for name, own in assembly.companions.items()
            if own.engages and assembly.added[name].member == wheel.name
        )
        swing = assembly.companions[anchor].swing
        assert swing
        amplitude = float(np.ptp(swing_angles(assembly, anchor))) / 2
        pivot = assembly.rest_pose(anchor)
        moment = sum(_mass(assembly, name) * _centre(assembly, name, pivot) for name in carried_by(assembly, anchor))
        energy = GRAVITY * abs(moment) * (1 - np.cos(amplitude))
        figures["pendulum_energy"] = float(energy) / 1000
        if torque > 0:
            quality = float(tau * energy / (_ESCAPEMENT_EFFICIENCY * torque * swing.period))
            period = (wheel.body.blank.seconds_a_turn or 0.0) * swing.period / tau
            figures |= {"least_quality": quality, "least_halving_time": quality * period * log(2) / pi}
        return figures

    def data(self) -> dict[str, Any]:
        winding = self._weight.winding
        figures: dict[str, Any] = {
            "gear": self._weight.drum,
            "mass": winding.mass,
            "torque": winding.torque / 1000,
            "drop": winding.drop,
            "turns": winding.turns,
        }
        if seconds := abs(seconds_a_turn(self._assembly, self._weight.drum) or 0.0):
            figures |= {
                "drop_a_day": tau * winding.radius * SECONDS_A_DAY / seconds,
                "running_hours": winding.turns * seconds / 3600,
                "power": winding.torque / 1000 * tau / seconds,
            }
        arbors = [
            {
                "arbor": arbor.name,
                "pivot_loads": list(arbor.pivot_loads),
                "friction": arbor.friction / 1000,
                "deflection": arbor.deflection,
                "stress": arbor.stress,
            }
            for arbor in self.arbors
        ]
        return figures | self._escapement | {"arbors": arbors}

    def notices(self) -> Iterator[Notice]:
        drum = self._weight.drum
        for arbor in (arbor for arbor in self.arbors if arbor.is_overloaded):
            cause = f"it bends by {figure(arbor.deflection, 3)} mm, at a stress of {arbor.stress:.0f} MPa"
            yield Notice(
                "overloaded", f"shaft of {arbor.name}: {cause}. Use a larger bore, or a lighter weight.", arbor.name
            )
        if not (figures := self._escapement):
            return
        if "least_quality" not in figures:
            cause = f"friction takes all of its torque on the way to {figures['escapement']}"
            yield Notice("weak_drive", f"{drum}: {cause}. Use a heavier weight, or a larger diameter.", drum)
        elif (shortfall := figures["least_quality"] / _USUAL_QUALITY) > 1:
            cause = f"only {figure(1000 * figures['escape_torque'], 3)} N·mm reach {figures['escapement']}"
            mass = figure(rounded_up(shortfall * self._weight.winding.mass, 1))
            way_out = f"Use a weight of about {mass} kg, or a larger diameter."
            yield Notice("weak_drive", f"{drum}: {cause}, which may not keep the pendulum going. {way_out}", drum)


def _centre(assembly: Assembly, name: str, pivot: Floats) -> complex:
    """Return a part's centre of gravity, in the plane of a pivot."""
    solid = assembly.components[name].body.solid()
    corners = apply(inverse(pivot) @ assembly.rest_pose(name), solid.vertices)[solid.triangulated()]
    volumes = np.linalg.det(corners)
    return complex(*(volumes @ corners.sum(axis=1) / 4 / volumes.sum())[:2])


def weight_drives(assembly: Assembly) -> list[WeightDrive]:
    return [WeightDrive(assembly, weight) for weight in weights_of(assembly)]
