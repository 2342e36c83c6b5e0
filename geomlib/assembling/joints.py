"""Whether each joint of a linkage holds by itself.

The other proofs slide parts but never tilt them, so to them a link would be held by its other end.
"""

from collections.abc import Iterator
from functools import cached_property
from math import inf

from ..graphs import breadth_first
from ..linkages.model import Hinge, Slide
from ..machine.linkages import PlacedFollower, PlacedLinkage
from ..machine.pins import PlacedPin
from .contacts import AxialView, Contacts
from .retention import MOST_FLOAT, Loose, plays_along

# In mm: a pin has less play than this in a hole or a slot.
_SIDE_PLAY = 1.0


class LinkageJoints:
    def __init__(self, contacts: Contacts) -> None:
        self._contacts, self._machine = contacts, contacts.machine
        assembly = self._machine.assembly
        linkages = {name: linkage for linkage in assembly.linkages for name in linkage.pins}
        self._joints = [_PinJoint(contacts, pin, linkages.get(name)) for name, pin in assembly.pins.items()]

    def loose(self) -> list[Loose]:
        return [entry for joint in self._joints for entry in joint.loose]

    def undriven(self, unmoved: set[str]) -> list[str]:
        """Return the links, sliders and followers that nothing joins to a gear which turns. `unmoved` gears do not."""
        machine = self._machine
        links, drivers = list[str](), list[str]()
        for linkage in machine.assembly.linkages:
            model = linkage.motion.linkage
            links += [name for name in (*linkage.followers, *model.links) if name in machine.solids]
            gears = [name for name in model.driven if name not in linkage.followers]
            drivers += [
                machine.assembly.component_of(name)
                for name in gears
                if machine.assembly.part(name).member not in unmoved
            ]
            drivers += [
                name
                for name, follower in linkage.followers.items()
                if follower.cam not in unmoved and self._rides(name, follower)
            ]
        neighbours = {"": drivers}
        for joint in self._joints:
            joined = [name for name in joint.joined if name in links or name in drivers]
            for name in joined if not joint.is_fixed else ():
                neighbours.setdefault(name, []).extend(joined)
        reached = breadth_first("", neighbours)
        return [name for name in links if name not in reached]

    def _rides(self, name: str, follower: PlacedFollower) -> bool:
        """Say whether a follower lies on its cam, by itself or by a roller that it carries."""
        cam, touching = self._machine.assembly.component_of(follower.cam), follower.touching
        if not {cam, touching} <= self._machine.solids.keys():
            return False
        is_carried = touching == name or any({name, touching} <= {*joint.joined} for joint in self._joints)
        return is_carried and self._contacts.view_of(cam).is_fastened(touching, cam)


class _PinJoint:
    """A pin with what it goes through, and with the guides of its blocks. That of a pawl has no linkage."""

    def __init__(self, contacts: Contacts, pin: PlacedPin, linkage: PlacedLinkage | None) -> None:
        plane, stack = pin
        self._contacts, self._linkage, self._stack = contacts, linkage, stack
        machine = contacts.machine
        self._view: AxialView = contacts.along(plane[:3, 2])[0]
        self._layers = [layer.part for layer in stack.layers if layer.part in machine.solids and not layer.is_beside]
        self._blocks = [layer.part for layer in stack.layers if layer.is_block and layer.part in machine.solids]
        on_it = (name for name in machine.solids if machine.assembly.components[name].pin == stack.name)
        self._small = [name for name in on_it if name != stack.name]
        self._has_pin = stack.name in machine.solids

    @property
    def is_fixed(self) -> bool:
        """It passes no motion from one link to another."""
        return self._stack.is_fixed and not self._blocks

    def _stops(self, name: str, other: str, slides: bool) -> bool:
        """A hole stops a pin on all four sides, and a slot on two that face each other."""
        both_ways = (
            all(self._view.stops_sideways(name, other, sense * way * _SIDE_PLAY) for sense in (1, -1))
            for way in (1, 1j)
        )
        return any(both_ways) if slides else all(both_ways)

    @cached_property
    def _on_pin(self) -> list[str]:
        """The parts that it really goes through. The slot of a slider runs on a pin that is no hinge."""
        if not self._has_pin:
            return []
        pin, joints = self._stack.name, self._linkage.motion.linkage.joints if self._linkage else ()
        is_hinge = any(isinstance(joint, Hinge) and joint.name == pin for joint in joints)
        sliders = {joint.slider for joint in joints if isinstance(joint, Slide) and not is_hinge}
        bonded = {name for bond in self._contacts.bonds if pin in bond for name in bond}
        return [
            name for name in (*self._layers, *self._small) if name in bonded or self._stops(name, pin, name in sliders)
        ]

    @cached_property
    def _guides(self) -> dict[str, str]:
        """For each block, the part in whose slot it lies."""
        if not self._linkage:
            return {}
        rooms, guides = self._linkage.rooms, {}
        for block in self._blocks:
            beside = (name for name in self._view.near(block, _SIDE_PLAY, 0.0, 0.0) if name in rooms)
            for name in (name for name in beside if name not in self._linkage.pins):
                if self._stops(block, name, slides=True):
                    guides[block] = name
        return guides

    @property
    def joined(self) -> list[str]:
        return [*self._on_pin, *(guide for block, guide in self._guides.items() if block in self._on_pin)]

    @property
    def loose(self) -> Iterator[Loose]:
        """Its parts slide against the gear or the plate that it is fastened in, or else against the pin itself."""
        view, pin, components = self._view, self._stack.name, self._contacts.machine.assembly.components
        free = [name for name in (*self._layers, *self._small) if name not in self._on_pin]
        free += [block for block in self._blocks if block not in self._guides]
        if self._has_pin and self._stack.seats and not set(self._stack.seats).intersection(self._on_pin):
            free.append(pin)
        yield from (Loose(name, view.length, True, True) for name in free if components[name].in_linkage)
        if not self._has_pin:
            return
        names = {pin, *self.joined}
        fixed = {name for name in names if not components[name].in_linkage} or {pin}
        for name, play in plays_along(self._contacts, view, names - fixed, fixed).items():
            if play > MOST_FLOAT + 1e-3:
                yield Loose(name, min(play, view.length), play == inf)
