"""Gives the plates and pins of a linkage their names, and their places on the parts that they ride on."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...design_files.names import free_name, role_name
from ...kinematics.joints import Fixed, Joint
from ...kinematics.laws import Law
from ...machine.assembly import Assembly
from ...machine.fastenings import Fastening
from ...machine.hardware import Hardware
from ...machine.linkages import SweptLayer
from ...machine.parts import Part
from ...machine.pins import PinStack
from ...transforms import inverse, translation

_UPSIDE_DOWN = np.diag([1.0, -1.0, -1.0, 1.0])


class LinkageParts:
    """Parts for an assembly. Their poses are given in the frame `plane`, and they go with the gear `member`."""

    def __init__(self, assembly: Assembly, plane: Floats, member: str) -> None:
        self._assembly, self._plane, self._member = assembly, plane, member
        self._added = dict[str, Part]()
        self._fastenings = dict[str, Fastening]()
        self._rest = dict[str, Floats]()
        # Equal parts share the body of the first.
        self._firsts = {
            Hardware(part.body, part.item, part.material): assembly.added[part.body_name]
            for part in assembly.added.values()
            if part.in_linkage and part.item
        }

    def assembly(self) -> Assembly:
        own = self._assembly
        return replace(own, added={**own.added, **self._added}, fastenings={**own.fastenings, **self._fastenings})

    def add(
        self,
        name: str,
        hardware: Hardware,
        pose: Floats,
        parent: str | None,
        motion: tuple[Joint, Law] | None = None,
        is_round: bool = False,
    ) -> None:
        """Without a `motion` it is fixed to its parent."""
        self._rest[name] = mount = self._plane @ pose
        if parent:
            mount = inverse(self._rest[parent] if parent in self._rest else self._assembly.rest_pose(parent)) @ mount
        joint, law = motion or (Fixed(), Law.still(len(self._assembly.inputs)))
        first = self._firsts.get(hardware)
        self._added[name] = Part(
            name=name,
            member=self._member,
            body=first.body if first else hardware.body,
            body_name=first.name if first else name,
            material=hardware.material,
            item=hardware.item,
            parent=parent,
            mount=mount.round(12) + 0.0,
            joint=joint,
            law=law,
            in_linkage=True,
            is_round=is_round,
        )
        self._firsts.setdefault(hardware, self._added[name])

    def ride_on_cam(self, follower: str, touching: str, cam: str, lifting: int) -> None:
        """`touching` is the follower or its roller, and `lifting` the sign of its coordinate as it leaves the cam."""
        added = self._added
        added[follower] = replace(added[follower], spring=-float(lifting))
        added[touching] = replace(added[touching], touches=(cam,), tied_to=None if touching == follower else cam)

    def add_pin(self, stack: PinStack) -> None:
        design = self._assembly.design
        head = translation(stack.place.real, stack.place.imag, stack.head_face)
        head = head if stack.way > 0 else head @ _UPSIDE_DOWN
        for role, hardware, distance in stack.parts():
            taken = (
                *self._assembly.parts,
                *self._assembly.added,
                *self._added,
                *design.pins,
                *design.links,
                *design.sliders,
                *design.followers,
            )
            name = free_name(role_name(stack.name, role), taken) if role else stack.name
            self.add(name, hardware, head @ translation(z=distance), stack.carried_by)
            self._added[name] = replace(self._added[name], pin=stack.name)
            if role.endswith("nut"):
                self._fastenings[name] = Fastening(threads=(stack.name,))
            elif not role and stack.seats and not stack.sizes.screw:
                self._fastenings[name] = Fastening(grips=stack.seats)
            elif role == "circlip":
                self._fastenings[name] = Fastening(shaft=stack.name, spring=stack.sizes.clip.depth)


def with_pins_made_again(assembly: Assembly, stacks: Mapping[str, PinStack]) -> Assembly:
    """Return it with these stacks in place of the pins of their names. No part may ride on those."""
    members = {name: assembly.added[name].member for name in stacks}
    assembly = _without(assembly, {name for name, part in assembly.added.items() if part.pin in stacks})
    linkages = []
    for linkage in assembly.linkages:
        own = {name: stacks[name] for name in linkage.pins if name in stacks}
        for stack in own.values():
            parts = LinkageParts(assembly, linkage.plane, members[stack.name])
            parts.add_pin(stack)
            assembly = parts.assembly()
        rooms = {name: SweptLayer(linkage.rooms[name].sweep, *stack.span) for name, stack in own.items()}
        linkages.append(replace(linkage, pins={**linkage.pins, **own}, rooms={**linkage.rooms, **rooms}))
    pins = {name: own._replace(stack=stacks.get(name, own.stack)) for name, own in assembly.companion_pins.items()}
    for name in (name for name in pins if name in stacks):
        parts = LinkageParts(assembly, pins[name].plane, members[name])
        parts.add_pin(stacks[name])
        assembly = parts.assembly()
    return replace(assembly, linkages=tuple(linkages), companion_pins=pins)


def _without(assembly: Assembly, names: set[str]) -> Assembly:
    """Of the parts that shared the body of one that goes, the first gives its name to that body."""
    added, heirs = dict[str, Part](), dict[str, str]()
    for name, part in assembly.added.items():
        if name not in names:
            is_orphan = part.body_name in names
            added[name] = replace(part, body_name=heirs.setdefault(part.body_name, name)) if is_orphan else part
    fastenings = {name: fastening for name, fastening in assembly.fastenings.items() if name not in names}
    return replace(assembly, added=added, fastenings=fastenings)
