"""A solved design: every part with its body, its joint and its law of motion."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from statistics import mode

import numpy as np

from ..arrays import Floats
from ..bodies.body import Body
from ..bodies.companions import Companion, CompanionSet
from ..design.model import Design
from ..errors import Notice
from ..families.common.pairing import FlexibleDrive, Pairing
from ..kinematics.constraints import Mechanism
from ..kinematics.speeds import Speeds
from ..transforms import inverse
from .fastenings import Fastening
from .housing import Housing
from .linkages import PlacedLinkage
from .parts import Part
from .pins import PlacedPin
from .shaft_lines import Purpose, ShaftLine, Station
from .steps import AssemblyStep

# The input's angle at frame 1, as an array for `poses`.
AT_REST = np.zeros(1)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two parts that engage. The copies of a planet each have their own, with one pairing."""

    driver: str
    driven: str
    pairing: Pairing


@dataclass(frozen=True, eq=False, kw_only=True)
class Assembly:
    design: Design
    # The same with numbers for all that it leaves open, such as automatic bores and hubs.
    resolved: Design
    input: str
    # The gears and the carriers, with the copies of planets.
    parts: Mapping[str, Part]
    meshes: tuple[Mesh, ...]
    mechanism: Mechanism
    speeds: Speeds
    # Where the sets of planets stand round each carrier, in turns.
    planet_places: Mapping[str, tuple[Fraction, ...]]
    layout_notices: tuple[Notice, ...]

    # For each gear that is one solid with others, the gear that names this solid.
    joined_to: Mapping[str, str] = field(default_factory=dict)
    # Those solids, the belts and chains, the parts of linkages, and the frame.
    added: Mapping[str, Part] = field(default_factory=dict)
    linkages: tuple[PlacedLinkage, ...] = ()
    # Those of the added parts that wheels have brought. The `member` of each part is its wheel.
    companions: Mapping[str, Companion] = field(default_factory=dict)
    # The pins of pawls, by their names.
    companion_pins: Mapping[str, PlacedPin] = field(default_factory=dict)
    # All that each of those wheels has brought.
    companion_sets: Mapping[str, CompanionSet] = field(default_factory=dict)
    # The shaft lines to which the frame has given shafts, bearings and spacers.
    supported_lines: tuple[ShaftLine, ...] = ()
    # Likewise those of anchors, which have no gear and so no `members`.
    arbors: tuple[ShaftLine, ...] = ()
    # The names of the cord and of the weight of each drum.
    hanging: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    # What the fasteners and press fits hold, by their names.
    fastenings: Mapping[str, Fastening] = field(default_factory=dict)
    # The parts that count as fixed: the frame's base, or what the user's own housing is to hold.
    ground: tuple[str, ...] = ()
    # The order in which a framed machine is put together, as its proof has found it.
    steps: tuple[AssemblyStep, ...] = ()
    # Why a stored design, which an earlier version gave a frame, has none now.
    frame_refusal: str = ""
    # The frame's keys `shaft` and `thickness` as they came out, and the `housing_area` of a housing.
    frame_sizes: Mapping[str, float] = field(default_factory=dict)
    # What a closed housing is, beside its parts.
    housing: Housing | None = None

    @cached_property
    def components(self) -> dict[str, Part]:
        """The solids that are made or bought. Each is one object of the scene."""
        return {name: part for name, part in self.parts.items() if name not in self.joined_to} | dict(self.added)

    @property
    def pins(self) -> dict[str, PlacedPin]:
        """Those of the linkages and of the companions."""
        stacks = ((linkage.plane, stack) for linkage in self.linkages for stack in linkage.pins.values())
        return {stack.name: PlacedPin(plane, stack) for plane, stack in stacks} | dict(self.companion_pins)

    def component_of(self, name: str) -> str:
        return self.joined_to.get(name, name)

    def part(self, name: str) -> Part:
        """Return a gear or a carrier as it is on its own, or else the added part of that name."""
        return self.parts.get(name) or self.added[name]

    def lineage(self, name: str) -> list[Part]:
        """Return a part, the part that it rides on, and so on out to one that stands in the assembly."""
        part = self.part(name)
        return [part, *(self.lineage(part.parent) if part.parent else ())]

    @property
    def bodies(self) -> dict[str, Body]:
        return {part.body_name: part.body for part in self.parts.values()}

    @property
    def component_bodies(self) -> dict[str, Body]:
        return {part.body_name: part.body for part in self.components.values()}

    @property
    def sheet_thickness(self) -> float | None:
        """If a laser cuts its parts, the usual face width of its gears."""
        if self.design.making.process != "laser":
            return None
        return mode(self.parts[name].body.blank.dimensions.face_width for name in self.design.gears)

    @property
    def inputs(self) -> list[str]:
        return [self.input, *(name for name, _ in self.design.motion.more_inputs)]

    @cached_property
    def pairings(self) -> dict[tuple[str, str], Pairing]:
        """That of each pair of the design, by the names of driver and driven."""
        return {mesh.pairing.pair.names: mesh.pairing for mesh in self.meshes}

    @cached_property
    def flexible_drives(self) -> list[FlexibleDrive]:
        return list(dict.fromkeys(drive for pairing in self.pairings.values() if (drive := pairing.flexible_drive)))

    def whole_of(self, drive: FlexibleDrive) -> list[str]:
        """Return the parts of a belt or a chain."""
        return [name for name, part in self.added.items() if part.whole and part.member == drive.anchor]

    def between(self, mesh: Mesh) -> list[str]:
        """Return the intermediate part of a pair, with its pins."""
        bodies = [companion.body for companion in mesh.pairing.intermediate]
        return [name for name, part in self.added.items() if part.member == mesh.driver and part.body in bodies]

    @cached_property
    def shaft_lines(self) -> dict[str, ShaftLine]:
        """The line of each gear and carrier of the design."""
        lines = {name: line for line in self.supported_lines for name in line.members}
        for members in self.design.shafts:
            if members[0] not in lines:
                lines |= dict.fromkeys(members, self._bare_line(members))
        return lines

    def _bare_line(self, members: Sequence[str]) -> ShaftLine:
        lead = self.component_of(members[0])
        stations = []
        for name in members:
            room = self.parts[name].body.envelope
            rise = float((inverse(self.parts[lead].mount) @ self.parts[name].mount)[2, 3])
            stations.append(Station(rise + room.low, rise + room.high, self.component_of(name), Purpose.DRIVES))
        stations.sort(key=lambda station: station.low)
        return ShaftLine(members=tuple(members), lead=lead, stations=tuple(stations))

    def with_notices(self, notices: Iterable[Notice]) -> "Assembly":
        return replace(self, layout_notices=(*self.layout_notices, *notices))

    def notices(self, running: bool = True) -> list[Notice]:
        """Return the warnings about parts and pairs; if `running`, also those from a run through a variable ratio."""
        notices = [notice for body in self.bodies.values() for notice in body.blank.notices()]
        notices += self.layout_notices
        if running:
            notices += [notice for mesh in self.meshes for notice in mesh.pairing.running_notices()]
        return notices

    def poses(self, name: str, angles: Floats) -> Floats:
        """Return a part's matrices in the assembly at each input angle."""
        part = self.part(name)
        local = part.local_poses(angles)
        return local if part.parent is None else self.poses(part.parent, angles) @ local

    def rest_pose(self, name: str) -> Floats:
        return self.poses(name, AT_REST)[0]

    def seen_from(self, name: str, other: str) -> Floats:
        """Return the pose of the other part in the frame of the first, at rest."""
        return inverse(self.rest_pose(name)) @ self.rest_pose(other)

    def speed(self, name: str) -> float:
        """Return a part's mean rate: against the assembly, or against its carrier if it is tilted on that."""
        part = self.parts[name]
        if not part.parent:
            return part.law.rate * self.mechanism.sense(name)
        if part.mount[2, 2] < 1 - 1e-9:
            return part.law.rate
        outermost = self.design.carriers_of(part.member)[-1]
        return self.speed(part.parent) + part.law.rate * self.mechanism.sense(outermost)
