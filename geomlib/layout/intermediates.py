"""The parts between two mates that do not touch, such as the cross of a joint."""

from dataclasses import replace

from ..design_files.names import free_name, role_name
from ..errors import GearwrightError
from ..families.common.pairing import Intermediate
from ..kinematics.joints import Fixed, Revolute
from ..kinematics.laws import Law, PeriodicTerm
from ..machine.assembly import Assembly
from ..machine.parts import Item, Part, Supply


def with_intermediates(assembly: Assembly) -> Assembly:
    _check_shaft_ends(assembly)
    for mesh in assembly.meshes:
        if intermediate := mesh.pairing.intermediate:
            parts = _parts(assembly, assembly.parts[mesh.driver], intermediate)
            assembly = replace(assembly, added={**assembly.added, **parts})
    return assembly


def _check_shaft_ends(assembly: Assembly) -> None:
    for name, gear in assembly.design.gears.items():
        if not (side := assembly.parts[name].body.blank.shaft_end):
            continue
        for other in assembly.shaft_lines[name].members:
            if other != name and side * assembly.seen_from(name, other)[2, 3] > 0:
                raise GearwrightError(
                    f"{gear.place} is the end of its shaft, and {other} stands beyond it. Use on_shaft_of or "
                    f"shaft_offset to put {other} {'below' if side > 0 else 'above'} it."
                )


def _parts(assembly: Assembly, driver: Part, intermediate: Intermediate) -> dict[str, Part]:
    design = assembly.design
    taken = [*assembly.parts, *assembly.added, *design.pins, *design.links, *design.sliders]
    still = Law.still(len(assembly.inputs))
    rocking = PeriodicTerm(replace(driver.law, start=0.0), intermediate.variation)
    parent = assembly.component_of(driver.name)
    name = free_name(intermediate.name, taken)
    # Equal parts share the name of the first.
    firsts = {part.body: part.body_name for part in assembly.added.values()}
    parts = {
        name: Part(
            name=name,
            member=driver.member,
            body=intermediate.body,
            body_name=firsts.get(intermediate.body, name),
            item=Item(intermediate.description),
            parent=parent,
            mount=(assembly.seen_from(parent, driver.name) @ intermediate.mount).round(12) + 0.0,
            joint=Revolute(),
            law=replace(still, start=intermediate.start, terms=((1.0, rocking),)),
            tied_to=driver.name,
        )
    }
    for place in intermediate.pin_places:
        pin = free_name(role_name(name, "pin"), [*taken, *parts])
        parts[pin] = Part(
            name=pin,
            member=driver.member,
            body=intermediate.pin,
            body_name=firsts.setdefault(intermediate.pin, pin),
            item=Item(intermediate.pin_description, Supply.BOUGHT),
            parent=name,
            mount=place,
            joint=Fixed(),
            law=still,
        )
    return parts
