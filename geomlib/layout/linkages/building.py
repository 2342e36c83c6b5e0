"""Adds the parts of a design's linkages to its assembly."""

from cmath import phase
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...errors import GearwrightError
from ...kinematics.joints import Prismatic, Revolute
from ...kinematics.swept_volumes import SweptVolume
from ...linkages.layers import CEILING, Layering
from ...linkages.model import GROUND, Hinge
from ...linkages.tree import TreeJoint, tree_of
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedFollower, PlacedLinkage, SweptLayer
from ...machine.pins import PinLayer, PinStack
from ...machine.rooms import swept_volumes
from ...solids.booleans import library
from ...transforms import spin, translation
from .clashes import clash_notices
from .follower_plates import FollowerPlates
from .layering import Stacker, upright
from .parts import LinkageParts
from .plates import MOUNTINGS, PlannedPin, PlatePlan
from .retainers import retainer_rooms
from .seats import drilled
from .sizes import sizes_for
from .sketches import Sketch, sketches_of

# In mm: a shaft whose gears have no bore is taken to be so thick.
_UNKNOWN_SHAFT = 3.0


def with_linkages(assembly: Assembly) -> Assembly:
    design = assembly.design
    if not (design.pins or design.sliders or design.followers):
        return assembly
    try:
        library()
    except GearwrightError as error:
        place = "pins" if design.pins else "sliders" if design.sliders else "cams"
        raise GearwrightError(f"{place}: a linkage cannot be made: {error}") from None
    obstacles = [*swept_volumes(assembly), *_shafts(assembly), *retainer_rooms(assembly)]
    for sketch in sketches_of(assembly):
        assembly = _LinkageBuilder(assembly, sketch, obstacles).build()
    return assembly


def _shafts(assembly: Assembly) -> Iterator[SweptVolume]:
    """Yield the stretches of shaft between gears that turn as one. No link can pass there."""
    for line in {line.lead: line for line in assembly.shaft_lines.values()}.values():
        lead = assembly.parts[line.lead]
        diameter = max(assembly.design.members[name].bore_diameter for name in line.members) or _UNKNOWN_SHAFT
        for lower, upper in pairwise(line.stations):
            if lower.high < upper.low and not lead.parent:
                yield SweptVolume(f"the shaft of {lead.name}", lead.mount, lower.high, upper.low, diameter / 2)


def _follower_joints(sketch: Sketch) -> Iterator[TreeJoint]:
    for name, follower in sketch.followers.items():
        yield TreeJoint(name, GROUND, sketch.motion.linkage.joints_of(name)[0], follower.law)


class _LinkageLayout(NamedTuple):
    plan: PlatePlan
    stacker: Stacker
    layering: Layering
    followers: Mapping[str, PlacedFollower]

    @property
    def faults(self) -> tuple[int, int]:
        """The parts that are in each other's way, and the pins that must hang from above."""
        return len(self.layering.unsettled), [*self.layering.heights.values()].count(CEILING)


class _LinkageBuilder:
    def __init__(self, assembly: Assembly, sketch: Sketch, obstacles: list[SweptVolume]) -> None:
        self._assembly, self._sketch = assembly, sketch
        self._sizes = sizes_for(assembly, sketch)
        self._tree = [*_follower_joints(sketch), *tree_of(sketch.motion)]
        self._rest = sketch.motion.placements(np.zeros(1))
        self._obstacles = [upright(volume, sketch.plane) for volume in obstacles]
        self._plan, self._stacker, self._layering, self._followers = self._best_layout(self._obstacles)

    def _best_layout(self, obstacles: list[SweptVolume]) -> _LinkageLayout:
        """Hold the guides in the first way that leaves nothing in each other's way."""
        layouts = list[_LinkageLayout]()
        has_guides = any(joint.name in self._assembly.design.sliders for joint in self._sketch.motion.linkage.joints)
        for mounting in MOUNTINGS if has_guides else MOUNTINGS[:1]:
            plan = PlatePlan(self._assembly, self._sketch, self._tree, self._sizes, mounting)
            followers = FollowerPlates(plan, [*self._sketch.followers.values()], self._sizes, obstacles).placed
            stacker = Stacker(self._assembly, self._sketch, plan, self._sizes, obstacles)
            layouts.append(_LinkageLayout(plan, stacker, layering := stacker.layering(), followers))
            if not layering.unsettled and CEILING not in layering.heights.values():
                break
        return min(layouts, key=lambda layout: layout.faults)

    def build(self) -> Assembly:
        assembly, sketch = self._assembly, self._sketch
        pins = {name: self._stack(pin) for name, pin in self._plan.pins.items()}
        for name, seat in self._sizes.seats.items():
            gear = assembly.component_of(self._plan.pins[name].body)
            is_upright = assembly.rest_pose(gear)[:3, 2] @ sketch.plane[:3, 2] > 0
            assembly = drilled(
                assembly, gear, seat, pins[name].sizes, -pins[name].way if is_upright else pins[name].way
            )
        movers = (assembly.design.followers.get(name, name) for name in sketch.motion.linkage.driven)
        member = next((assembly.part(name).member for name in movers), "")
        parts = LinkageParts(assembly, sketch.plane, member)
        self._add_plates(parts)
        for name, follower in self._followers.items():
            parts.ride_on_cam(name, follower.touching, follower.cam, sketch.followers[name].lifting)
        for stack in pins.values():
            parts.add_pin(stack)
        rooms = {name: self._room(name) for name in self._plan.plates}
        rooms |= {name: SweptLayer(self._stacker.sweep_of(name), *stack.span) for name, stack in pins.items()}
        placed = PlacedLinkage(
            plane=sketch.plane,
            motion=sketch.motion,
            input=sketch.input,
            pins=pins,
            rooms=rooms,
            followers=self._followers,
        )
        assembly = parts.assembly()
        assembly = assembly.with_notices(clash_notices(assembly, placed, self._layering.unsettled, self._obstacles))
        return replace(assembly, linkages=(*assembly.linkages, placed))

    def _height(self, plate: str) -> float:
        return self._layering.heights[self._plan.plates[plate].layer]

    def _room(self, plate: str) -> SweptLayer:
        low, high = (self._height(plate) + end for end in self._stacker.span_of(plate))
        return SweptLayer(self._stacker.sweep_of(plate), low, high)

    def _part_of(self, body: str) -> str | None:
        return None if body == GROUND else self._assembly.component_of(body)

    def _add_plates(self, parts: LinkageParts) -> None:
        joints = {joint.link: joint for joint in self._tree}
        for name, plate in self._plan.plates.items():
            rest = self._rest[plate.body]
            origin = complex(rest.of(plate.origin)[0])
            pose = translation(origin.real, origin.imag, self._height(name)) @ spin(phase(rest.turn[0] * plate.heading))
            hardware = plate.hardware()
            if joint := joints.get(name):
                kind = Revolute() if isinstance(joint.joint, Hinge) else Prismatic()
                parts.add(name, hardware, pose, self._part_of(joint.parent), (kind, joint.law))
            elif plate.rolling:
                parts.add(name, hardware, pose, plate.body, (Revolute(), plate.rolling), is_round=True)
            else:
                parts.add(name, hardware, pose, None)

    def _stack(self, pin: PlannedPin) -> PinStack:
        """Its head lies at its gear, or at the frame."""
        layers = [
            PinLayer(low, low + self._plan.plates[name].thickness, name, name in pin.blocks)
            for name, low in zip(pin.plates, map(self._height, pin.plates), strict=True)
        ]
        way, sunk = 1, 0.0
        if seat := self._sizes.seats.get(pin.name):
            low, high = self._stacker.anchor_of(pin.name)
            way = -1 if any(layer.low < low for layer in layers) else 1
            layers.append(PinLayer(low, high, self._assembly.component_of(pin.body), is_seat=True))
            sunk = seat.sunk
        elif pin.body == GROUND:
            way = -1 if self._layering.heights[pin.name] == CEILING else 1
            footing = self._footing(way)
            layers.append(PinLayer(footing, footing, GROUND))
        return PinStack(
            name=pin.name,
            sizes=pin.sizes,
            place=complex(self._rest[pin.body].of(pin.point)[0]),
            carried_by=self._part_of(pin.body),
            layers=tuple(sorted(layers)),
            way=way,
            sunk=sunk,
        )

    def _footing(self, way: int) -> float:
        """Return the height from which fixed pins start, while no frame holds them: behind the gears and all links."""
        faces = [way * face for face in self._stacker.extent]
        faces += [min(way * room.low, way * room.high) - self._sizes.gap for room in map(self._room, self._plan.plates)]
        return way * min(faces)
