"""Whether every part stays in its place: along its axis, and sideways."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from ..graphs import connected_groups
from .contacts import AxialView, Contacts, is_parallel

# No part may slide farther than this, in mm, from one stop to the other.
MOST_FLOAT = 1.5
# In mm: axes that are so near are one.
_COAXIAL = 0.05
_SIDEWAYS = tuple(MOST_FLOAT * way for way in (1, 1j, -1, -1j))
# In mm: a ledge no higher than this stops nothing. The shallowest groove of a circlip is three times as deep.
_SLIVER = 0.03


class Loose(NamedTuple):
    part: str
    # In mm. For a part that comes out, it is the length of the whole machine.
    play: float
    comes_out: bool
    is_sideways: bool = False


def loose_parts(contacts: Contacts, in_joints: Iterable[Loose]) -> list[Loose]:
    """The pieces of a belt or a chain are left out, as their wheels hold them.

    `in_joints` are the parts that are loose on the pins of linkages. Only those joints hold a link sideways.
    """
    machine = contacts.machine
    names = [name for name in machine.solids if not machine.is_flexible(name)]
    by_view = defaultdict[AxialView, list[str]](list)
    for name in (*machine.ground, *names):
        by_view[contacts.view_of(name)].append(name)
    loose = dict[str, Loose]()
    fixed = set(machine.ground)
    for number, (view, own) in enumerate(by_view.items()):
        for name, play in plays_along(contacts, view, set(own) - fixed, fixed).items():
            if play > MOST_FLOAT + 1e-3:
                loose[name] = Loose(name, min(play, view.length), play == inf)
        # The frame stands along the first axis. Its pedestals hold the shafts that lie across that.
        if not number:
            fixed.update(own)
    for entry in in_joints:
        loose[entry.part] = max(loose.get(entry.part, entry), entry, key=lambda own: (own.comes_out, own.play))
    for name in _free_sideways(contacts, [name for name in names if not machine.is_in_linkage(name)]):
        loose.setdefault(name, Loose(name, contacts.view_of(name).length, True, True))
    return sorted(loose.values(), key=lambda entry: (-entry.play, names.index(entry.part)))


def plays_along(contacts: Contacts, view: AxialView, movers: set[str], fixed: set[str]) -> dict[str, float]:
    """Only if something is loose are the stops sought that lie farther than any float."""
    plays = {}
    for horizon in (MOST_FLOAT, inf):
        up, down = (_travels(contacts, view, movers, fixed, sense, horizon) for sense in (1, -1))
        plays = {name: up.get(name, inf) + down.get(name, inf) for name in movers}
        if all(play <= MOST_FLOAT for play in plays.values()):
            break
    return plays


def _travels(
    contacts: Contacts, view: AxialView, movers: set[str], fixed: set[str], sense: int, horizon: float
) -> dict[str, float]:
    """Return how far each part slides, as it pushes the others along: the shortest way through gaps to the ground.

    Twisted teeth hold no mate, since they would turn. A linkage holds no gear and no plate, since it would tilt.
    """
    bonded = defaultdict[str, set[str]](set)
    for one, other in contacts.bonds:
        bonded[one].add(other)
        bonded[other].add(one)
    travels = dict[str, float]()
    queue = sorted((0.0, name) for name in fixed)
    while queue:
        travel, stop = heappop(queue)
        if stop in travels:
            continue
        travels[stop] = travel
        for name in movers.intersection([*view.ahead(stop, -sense, horizon), *bonded[stop]]) - travels.keys():
            if contacts.machine.is_in_linkage(stop) and not contacts.machine.is_in_linkage(name):
                continue
            if name in bonded[stop]:
                heappush(queue, (travel, name))
            elif _may_bear(contacts, name, stop) and (gap := view.travel(name, stop, sense, _SLIVER, True)) < inf:
                heappush(queue, (travel + gap, name))
    return travels


def _may_bear(contacts: Contacts, name: str, stop: str) -> bool:
    """A gear is not held by what its teeth would rub on: a gear on another shaft, or a pedestal."""
    machine = contacts.machine
    part, other = (machine.assembly.components[own] for own in (name, stop))
    if part.item or part.parent or other.parent:
        return True
    own, far = machine.solids[name], machine.solids[stop]
    is_beside = float(np.linalg.norm(np.cross(far.pose[:3, 3] - own.pose[:3, 3], own.axis))) > _COAXIAL
    return is_parallel(own.axis, far.axis) and not (other.joint.turns and is_beside)


def _free_sideways(contacts: Contacts, names: Collection[str]) -> list[str]:
    """Two groups of parts become one if each stops the other on all four sides. All must end up with the ground."""
    ground = [name for name in contacts.machine.ground if name in names]
    edges = [(one, other) for one, other in contacts.bonds if one in names and other in names]
    edges += [(ground[0], name) for name in ground]
    leaders = _leaders(names, edges)
    beside = [
        (view, name, other)
        for name in names
        for view in [contacts.view_of(name)]
        for other in view.near(name, MOST_FLOAT, 0.0, 0.0)
        if other in leaders and not _only_meshes(contacts, name, other)
    ]
    # Most parts sit in a bore or on a shaft, and those pairs are quick to try.
    for view, name, other in sorted(beside, key=lambda pair: pair[0].width(pair[1]) + pair[0].width(pair[2])):
        if leaders[other] != leaders[name] and all(view.stops_sideways(name, other, shift) for shift in _SIDEWAYS):
            edges.append((name, other))
            leaders = _leaders(names, edges)
    stops = [
        (view, name, other, shift)
        for view, name, other in beside
        for shift in _SIDEWAYS
        if leaders[other] != leaders[name] and view.stops_sideways(name, other, shift)
    ]
    while enclosed := _enclosed(stops, leaders):
        edges += enclosed
        leaders = _leaders(names, edges)
    return [name for name in names if not ground or leaders[name] != leaders[ground[0]]]


def _only_meshes(contacts: Contacts, name: str, other: str) -> bool:
    """Teeth centre a sun between its planets and keep a rack in its guide, but they hold no wheel on its own axis."""
    parts = [contacts.machine.assembly.components[own] for own in (name, other)]
    is_guided = any(part.parent or part.joint.slides for part in parts)
    return frozenset((name, other)) in contacts.machine.teeth and not is_guided


def _leaders(names: Collection[str], edges: list[tuple[str, str]]) -> dict[str, str]:
    return {name: group[0] for group in connected_groups(names, edges) for name in group}


def _enclosed(stops: list[tuple[AxialView, str, str, complex]], leaders: Mapping[str, str]) -> list[tuple[str, str]]:
    sides = defaultdict[tuple[AxialView, str, str], set[complex]](set)
    for view, name, other, shift in stops:
        if leaders[name] != leaders[other]:
            sides[view, leaders[name], leaders[other]].add(shift)
    return [(one, other) for (_, one, other), shifts in sides.items() if len(shifts) == len(_SIDEWAYS)]
