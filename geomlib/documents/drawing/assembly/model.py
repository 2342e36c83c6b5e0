"""The machine as it is drawn: each component's stand-in and pose in the plan, and the cuts through them."""

from cmath import phase
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....arrays import Floats
from ....kinematics.joints import Fixed
from ....machine.assembly import Assembly
from ....machine.parts import Part, Supply
from ....machine.shaft_lines import ShaftLine
from ....machine.summary import drives_linkage
from ....solids.features import matrix_of
from ....transforms import apply, inverse, spin
from .planes import CLOSE, CuttingPath, PlanAxis, cutting_paths, plan_axis, plan_matrix
from .stand_ins import StandIn, stand_in

# As a share of its height, how far a machine may reach beyond its sole; and how many faces are tried as that.
_BEYOND_SOLE, _TRIED_FACES = 0.25, 60
# As a share of the largest flat face.
_LEAST_SOLE = 0.3


@dataclass(frozen=True, eq=False)
class DrawnPart:
    part: Part
    solids: StandIn
    pose: Floats
    # The shaft line that it sits on, turns with or rides on.
    line: ShaftLine | None
    # Whether a cut along it leaves it whole, as it does a shaft, a key or a screw.
    stays_whole: bool

    @cached_property
    def whole(self) -> Any:
        solids = self.solids
        return solids.hatched if solids.plain is None else solids.hatched + solids.plain

    @cached_property
    def box(self) -> Floats:
        """The corners of the box round it, in its own frame."""
        limits = np.reshape(self.whole.bounding_box(), (2, 3)).T
        return np.stack(np.meshgrid(*limits), axis=-1).reshape(-1, 3)

    @property
    def centre(self) -> Floats:
        return apply(self.pose, self.box.mean(axis=0))

    @property
    def way(self) -> Floats:
        """The direction of its own axis. That of a set screw is not its Z."""
        features = self.part.body.construction.features if self.part.item else ()
        return self.pose[:3, :3] @ (matrix_of(features[0].place)[:3, 2] if features else np.array([0, 0, 1.0]))


@dataclass(frozen=True, eq=False)
class DrawnMachine:
    assembly: Assembly
    parts: dict[str, DrawnPart]
    paths: list[CuttingPath]

    def lead_of(self, line: ShaftLine) -> DrawnPart:
        return self.parts[self.assembly.component_of(line.lead)]

    def axis_of(self, line: ShaftLine) -> PlanAxis:
        middle = (line.stations[0].low + line.stations[-1].high) / 2 if line.stations else 0.0
        return plan_axis(self.lead_of(line).pose, middle)

    def ground_offset(self, path: CuttingPath) -> float:
        """Return how far the ground lies behind a cut, on average."""
        names = [name for name in self.assembly.ground if name in self.parts] or list(self.parts)
        return -float(np.mean([apply(path.strips[0].matrix, self.parts[name].centre)[2] for name in names]))

    @cached_property
    def down(self) -> complex | None:
        """The direction in the plan of what it stands on, if that is seen edge-on.

        That is the largest flat face of the ground on which it could lie, with little else of it beyond.
        """
        solids = [self.parts[name].part.body.solid().placed(self.parts[name].pose) for name in self.assembly.ground]
        if not solids:
            return None
        corners = np.concatenate([solid.vertices[solid.triangulated()] for solid in solids])
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        sizes = np.linalg.norm(areas, axis=1)
        normals = areas / np.maximum(sizes, 1e-300)[:, None]
        everything = np.concatenate([apply(own.pose, own.box) for own in self.parts.values()])

        soles = []
        for normal in normals[np.argsort(-sizes)[:_TRIED_FACES]]:
            levels, reaches = (corners @ normal).min(axis=1), everything @ normal
            is_free = reaches.max() - levels.max() < _BEYOND_SOLE * np.ptp(reaches)
            soles.append((float(sizes[levels > levels.max() - CLOSE].sum()), is_free, normal))
        # The edge of a plate is no sole, even if a motor keeps it from lying on its face.
        least = _LEAST_SOLE * max(area for area, _, _ in soles)
        free = [(area, normal) for area, is_free, normal in soles if is_free and area > least]
        _, normal = max(free, key=lambda sole: sole[0], default=(0.0, np.array([0, 0, 1.0])))
        return complex(*normal[:2]) if abs(normal[2]) < 1e-6 else None


def drawn_machine(assembly: Assembly) -> DrawnMachine:
    plan = plan_matrix(assembly)
    poses = {name: plan @ assembly.rest_pose(name) for name in assembly.components}
    parts = {}
    for name, part in assembly.components.items():
        line = _line_of(assembly, part)
        solids = stand_in(part, None if part.item else assembly.design.gears.get(part.member))
        parts[name] = DrawnPart(part, solids, poses[name], line, _stays_whole(assembly, part, line))
    machine = DrawnMachine(assembly, parts, cutting_paths(assembly, poses))
    paths = [path.reversed() if machine.ground_offset(path) < -CLOSE else path for path in machine.paths]
    machine = replace(machine, paths=paths)
    for line in assembly.supported_lines:
        machine = replace(machine, parts=machine.parts | _turned_into_cut(machine, line))
    return machine


def _line_of(assembly: Assembly, part: Part) -> ShaftLine | None:
    if part.in_linkage:
        return None
    for line in assembly.supported_lines:
        if part.name == line.shaft:
            return line
    if part.parent:
        return _line_of(assembly, assembly.part(part.parent))
    for line in assembly.supported_lines:
        # A key or a set screw is a member of the hub that it is in.
        seated = {station.part for station in line.stations}
        turns_with = part.member in {*line.members, *seated} and not isinstance(part.joint, Fixed) and not part.whole
        if turns_with or part.name in seated:
            return line
    return None


def _stays_whole(assembly: Assembly, part: Part, line: ShaftLine | None) -> bool:
    """A hollow shaft is cut, and so is a ring round a shaft, whether that is bought or not."""
    if line and part.name == line.shaft:
        return not (line.rod and line.rod.bore)
    if not part.item or part.item.supply is Supply.MADE or part.whole:
        return False
    if part.in_linkage:
        return part.name == part.pin or part.name in assembly.fastenings
    if part.name in assembly.fastenings or not (line or part.parent):
        is_station = line is not None and any(station.part == part.name for station in line.stations)
        return not is_station and (part.name in assembly.fastenings or part.item.supply is Supply.BOUGHT)
    return False


def _turned_into_cut(machine: DrawnMachine, line: ShaftLine) -> dict[str, DrawnPart]:
    """Return the parts of a shaft line, turned so that the cut shows a planet, a key, a set screw or a flat."""
    assembly, axis = machine.assembly, machine.axis_of(line)
    path = next((path for path in machine.paths if path.holds(axis)), None)
    turning = {name: own for name, own in machine.parts.items() if own.line is line}
    lead = machine.lead_of(line)
    if not path or lead.part.parent or not assembly.speed(line.lead):
        return {}
    if any(drives_linkage(assembly.design, [own.part.member]) for own in turning.values()):
        return {}
    if any(own.solids.has_true_teeth for own in turning.values()):
        return {}
    to_lead = inverse(lead.pose)
    centres = {name: complex(*apply(to_lead, own.centre)[:2]) for name, own in turning.items()}
    planets = [centres[name] for name, own in turning.items() if own.part.parent and not own.part.item]
    fittings = [centres[name] for name, own in turning.items() if own.stays_whole and name != line.shaft]
    flats = [np.exp(1j * stretch.section.key_angle) for stretch in line.rod.stretches] if line.rod else []
    aim = next((place for place in (*planets, *fittings, *flats) if abs(place) > CLOSE), None)
    if aim is None:
        return {}
    normal = to_lead[:3, :3] @ path.strip_at(axis.place).matrix[2, :3]
    angle = phase(1j * complex(normal[0], normal[1]) / aim)
    # Of the two turns that bring it into the plane, the lesser.
    turn = lead.pose @ spin((angle + np.pi / 2) % np.pi - np.pi / 2) @ to_lead
    moving = {name: own for name, own in turning.items() if own.part.parent or not isinstance(own.part.joint, Fixed)}
    return {name: replace(own, pose=turn @ own.pose) for name, own in moving.items()}
