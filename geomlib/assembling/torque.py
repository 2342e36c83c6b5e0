"""Whether torque has a path from outside to the input, through the train, and from the output to the outside."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf
from typing import Literal, NamedTuple

from ..graphs import breadth_first
from ..machine.shaft_lines import Purpose
from ..machine.summary import open_inputs, open_output, output_of
from .contacts import AxialView, Contacts

# In mm: so much of a shaft must stand out.
_GRIP = 3.0

Cause = Literal["no_torque", "not_held", "shut_in"]


class Undriven(NamedTuple):
    part: str
    cause: Cause


def undriven_parts(contacts: Contacts) -> list[Undriven]:
    machine = contacts.machine
    assembly, design = machine.assembly, machine.assembly.design
    tied = {name: _tied_to(contacts, line, name) for line in design.shafts for name in line}
    held = [
        name for name in design.members if any(name in line and set(line) & {*design.held} for line in design.shafts)
    ]
    output = output_of(assembly)
    causes = dict[str, Cause]()
    for name in held:
        if not any(_is_frame(contacts, other) for other in tied[name]):
            causes[name] = "not_held"
    inputs = open_inputs(assembly)
    sources = [name for name in inputs if _is_reached(contacts, tied[name])]
    driven = _driven(contacts, sources, tied, held)
    # A gear that the design joins to no input, as while a train is put together, has a warning of its own.
    joined = _driven(contacts, assembly.inputs, None, held)
    for name in joined:
        if name not in driven:
            causes[name] = "shut_in" if name in inputs else "no_torque"
    if "not_held" in causes.values():
        causes.setdefault(output, "no_torque")
    if open_output(assembly) in joined and not _is_reached(contacts, tied[output]):
        causes.setdefault(output, "shut_in")
    causes |= dict.fromkeys(_unswung(contacts, driven), "no_torque")
    return [Undriven(name, cause) for name, cause in causes.items()]


def _unswung(contacts: Contacts, driven: Sequence[str]) -> Iterator[str]:
    """Yield the anchors and pawls that no turning wheel touches, and the pendulums that their anchors leave behind."""
    machine = contacts.machine
    assembly = machine.assembly
    idle = set[str]()
    for name in (name for name, own in assembly.companions.items() if own.engages and name in machine.solids):
        wheel = assembly.added[name].member
        if name not in _engaged_with(contacts, wheel) or (assembly.companions[name].keeps_time and wheel not in driven):
            idle.add(name)
    for line in (line for line in assembly.arbors if line.shaft):
        riders = [own.part for own in line.stations if own.purpose is Purpose.DRIVES and own.part != line.lead]
        is_swung = line.lead not in idle and _binds(contacts, line.lead, line.shaft or "")
        idle.update(name for name in riders if not (is_swung and _binds(contacts, line.shaft or "", name)))
    return (name for name in machine.solids if name in idle)


def _engaged_with(contacts: Contacts, wheel: str) -> list[str]:
    """Return the anchors and pawls that lie on a wheel's teeth."""
    machine = contacts.machine
    if (solid := machine.assembly.component_of(wheel)) not in machine.solids:
        return []
    own = (name for name, part in machine.assembly.components.items() if wheel in part.touches)
    return [name for name in own if name in machine.solids and contacts.view_of(solid).is_fastened(name, solid)]


def _binds(contacts: Contacts, name: str, other: str) -> bool:
    solids = contacts.machine.solids
    if not {name, other} <= solids.keys():
        return False
    return contacts.view_of(name).stops_turning(name, other, solids[name].pose[:3, 3])


def _is_frame(contacts: Contacts, name: str) -> bool:
    machine = contacts.machine
    if machine.is_in_linkage(name):
        return False
    moves = any(part.joint.turns or part.joint.slides for part in machine.assembly.lineage(name))
    return name in machine.ground or not (moves or machine.is_flexible(name) or name in machine.cords)


def _tied_to(contacts: Contacts, line: Sequence[str], member: str) -> list[str]:
    """Return the parts that turn when a gear or a carrier does, by their shapes or their fasteners."""
    machine = contacts.machine
    assembly = machine.assembly
    if (start := assembly.component_of(member)) not in machine.solids:
        return []
    is_held = not set(line).isdisjoint(assembly.design.held)
    bonds = {frozenset(bond) for bond in contacts.bonds}
    view, on_axis = contacts.view_of(start), machine.solids[start].pose[:3, 3]
    tied = [start]
    for name in tied:
        if _is_frame(contacts, name):
            break
        for other in view.near(name, 1.0, 0.0, 0.0):
            is_own = is_held if _is_frame(contacts, other) else assembly.components[other].member in line
            if not is_own or other in tied or machine.is_flexible(other) or machine.is_in_linkage(other):
                continue
            if frozenset((name, other)) in bonds or view.stops_turning(name, other, on_axis):
                tied.append(other)
    return tied


def _is_reached(contacts: Contacts, tied: Sequence[str]) -> bool:
    """Say whether a motor turns these parts, or one of them has an end that stands out or is not covered."""
    machine = contacts.machine
    for name in tied:
        part, solid = machine.assembly.components[name], machine.solids[name]
        if machine.is_built_in(name):
            return True
        view = contacts.along(solid.pose[:3, 0])[0] if part.joint.slides else contacts.view_of(name)
        is_fastener = name in machine.assembly.fastenings and part.item
        if not is_fastener and any(
            view.is_open(name, side) or _stands_out(contacts, view, name, side) for side in (1, -1)
        ):
            return True
    return False


def _stands_out(contacts: Contacts, view: AxialView, name: str, side: int) -> bool:
    """The end of a hollow shaft does, though the collar of the shaft in it covers it."""
    walls = [other for other in view.near(name, 0.0, inf, inf) if _is_frame(contacts, other)]
    end = side * view.heights(name)[side > 0]
    return bool(walls) and all(side * view.heights(wall)[side > 0] < end - _GRIP for wall in walls)


def _driven(contacts: Contacts, sources: list[str], tied: dict[str, list[str]] | None, held: list[str]) -> list[str]:
    """Return the gears and carriers that torque reaches: as they are `tied`, or with None as the design means it to.

    A part that is held passes nothing on. A carrier turns with the first planet on each of its pins.
    """
    assembly = contacts.machine.assembly
    design = assembly.design
    edges = [pair.names for pair in design.pairs]
    for name, gear in design.gears.items():
        if gear.is_click and (not tied or _engaged_with(contacts, name)):
            edges.append((name, gear.on_shaft_of or name))
    for line in design.shafts:
        together = ((name, other) for name in line for other in line)
        edges += [(name, other) for name, other in together if not tied or assembly.component_of(other) in tied[name]]
        if carrier := design.carrier_of.get(line[0]):
            edges.append((line[0], carrier))
    neighbours = defaultdict[str, list[str]](list, {"": sources})
    for ends in edges:
        if all(name not in held and (not tied or tied[name]) for name in ends):
            neighbours[ends[0]].append(ends[1])
            neighbours[ends[1]].append(ends[0])
    reached = breadth_first("", neighbours)
    return [name for name in design.members if name in reached]
