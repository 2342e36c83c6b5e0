"""Which parts of a design follow by contact, which are tied to those, and which stay driven."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..design.model import Design, copy_name
from ..graphs import connected_groups
from ..kinematics.pacing import trains_of
from ..machine.assembly import Assembly
from ..machine.parts import Part


@dataclass(frozen=True, eq=False)
class Roles:
    """All names are those of components."""

    assembly: Assembly
    # The spring of each follower, or 0.
    followers: Mapping[str, float]
    # The follower that moves each part of its shaft, and whatever else is tied to that.
    leads: Mapping[str, str]

    def is_simulated(self, name: str) -> bool:
        """Say whether a part's own joint leaves its law."""
        return name in self.followers or name in self.leads or name in self.links

    @cached_property
    def links(self) -> dict[str, int]:
        """The links that a follower moves, each with the number of its linkage."""
        assembly, moved = self.assembly, {*self.followers, *self.leads}
        links = dict[str, int]()
        for number, placed in enumerate(assembly.linkages):
            linkage = placed.motion.linkage
            movers = {assembly.component_of(part.name) for body in linkage.driven for part in assembly.lineage(body)}
            if movers & {*moved, *links}:
                links |= dict.fromkeys(linkage.links, number)
        return links


def roles_of(assembly: Assembly, present: Collection[str], following: Mapping[str, float] | None = None) -> Roles:
    """Only the `present` components take part. `following` names those that follow, with their springs.

    Without it, all follow that can.
    """
    components = assembly.components
    wanted = _all_that_can_follow(assembly) if following is None else following
    driven = _driven(assembly) if following is None else set[str]()
    followers = dict[str, float]()
    leads = dict[str, str]()
    for group in _tied_groups(assembly):
        members = [name for name in group if name in present]
        if driven.intersection(group) or not any(name in wanted for name in members):
            continue
        # The law of each of the others can be written in that of the one nearest to the input.
        lead = min(members, key=lambda name: _rank(components[name], is_wanted=name in wanted))
        senses = {name: np.sign(gain_on(assembly, name, lead)) for name in group if name in wanted}
        followers[lead] = float(sum(wanted[name] * sense for name, sense in senses.items()))
        leads |= {name: lead for name in members if name != lead}
    return Roles(assembly, followers, leads)


def _rank(part: Part, is_wanted: bool) -> tuple[bool, int, bool]:
    return part.tied_to is not None, len(part.law.ordered_terms()), not is_wanted


def gain_on(assembly: Assembly, name: str, lead: str) -> float:
    """Return how far a part goes, on the mean, for a unit of the coordinate of the part that it is tied to."""
    gain = assembly.part(name).law.gain_on(assembly.part(lead).law)
    if gain is None:
        # Neither moves in the design, and they share an axis.
        return float(np.sign(assembly.seen_from(lead, name)[2, 2]))
    return gain


def timekeepers(assembly: Assembly) -> list[str]:
    return [name for name, part in assembly.components.items() if part.keeps_time]


def working_pairs(assembly: Assembly) -> list[tuple[str, str]]:
    """Return the components that are meant to push each other."""
    pairs = [(mesh.driver, mesh.driven) for mesh in assembly.meshes if mesh.pairing.touches]
    pairs += [(part.name, other) for part in assembly.components.values() for other in part.touches]
    return list(dict.fromkeys((assembly.component_of(one), assembly.component_of(other)) for one, other in pairs))


def working_parts(assembly: Assembly) -> list[str]:
    """Return the components on which the motion of the gears depends, each after those that it rides on."""
    names = [*assembly.parts, *(name for pair in working_pairs(assembly) for name in pair)]
    names += [name for name, part in assembly.components.items() if part.spring or part.keeps_time]
    lineages = (part.name for name in names for part in reversed(assembly.lineage(name)))
    return list(dict.fromkeys(map(assembly.component_of, lineages)))


def shaft_pairs(design: Design) -> list[tuple[str, str]]:
    """Return the gears and carriers that turn as one, with their copies."""
    return [
        (copy_name(member.on_shaft_of, number), copy_name(name, number))
        for name, member in design.members.items()
        if member.on_shaft_of and not (name in design.gears and design.gears[name].is_click)
        for number in range(design.copies(name))
    ]


def _all_that_can_follow(assembly: Assembly) -> dict[str, float]:
    springs = {name: part.spring for name, part in assembly.components.items() if part.spring or name in assembly.parts}
    is_weighted = any(part.spring and not part.touches and not part.in_linkage for part in assembly.components.values())
    if timekeepers(assembly) and not is_weighted:
        # What the design turns is pulled that way, as by a weight.
        way = assembly.parts[assembly.input].law.rate * assembly.design.motion.turns
        springs[assembly.component_of(assembly.input)] = float(np.sign(way))
    return springs


def _driven(assembly: Assembly) -> set[str]:
    """Return what keeps its law although it could follow. A train that nothing joins to the input has its own."""
    design, keepers = assembly.design, timekeepers(assembly)
    turned = [name for name in (*assembly.inputs, *assembly.speeds.trains) if name not in _fed(assembly)]
    members = [*design.held, *(name for name in turned if not (keepers and name == assembly.input))]
    copies = (copy_name(name, number) for name in members for number in range(design.copies(name)))
    return {*keepers, *map(assembly.component_of, copies)}


def _fed(assembly: Assembly) -> set[str]:
    """Return the gears and carriers that a lever steps."""
    wheels = {part.member for part in assembly.added.values() if part.is_feed_lever}
    trains = trains_of(assembly.speeds.laws, assembly.mechanism) if wheels else []
    return {name for train in trains if wheels.intersection(train) for name in train}


def _tied_groups(assembly: Assembly) -> list[list[str]]:
    """Return the components that move as one, or through joints that have no play."""
    edges = shaft_pairs(assembly.design)
    edges += [(mesh.driver, mesh.driven) for mesh in assembly.meshes if mesh.pairing.intermediate]
    edges += [(part.tied_to, name) for name, part in assembly.components.items() if part.tied_to]
    return connected_groups(
        assembly.components, ((assembly.component_of(one), assembly.component_of(other)) for one, other in edges)
    )
