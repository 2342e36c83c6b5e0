"""Gives the plates and pins of a linkage their names, and their places on the parts that they ride on."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...design_files.names import free_name, role_name
from ...kinematics.joints import Fixed, Joint
from ...kinematics.laws import Law
from ...machine.assembly import Assembly
from ...machine.fastenings import Fastening
from ...machine.hardware import Hardware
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
        self, name: str, hardware: Hardware, pose: Floats, parent: str | None, motion: tuple[Joint, Law] | None = None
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
        )
        self._firsts.setdefault(hardware, self._added[name])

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
            if role == "nut":
                self._fastenings[name] = Fastening(threads=(stack.name,))
            elif role == "circlip":
                self._fastenings[name] = Fastening(shaft=stack.name, spring=stack.sizes.clip.depth)
