"""Puts the parts that wheels bring with them into the assembly: anchors, pendulums, pawls and levers."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..bodies.companions import Accompanied, BoughtPart, Companion, Neighbour, Site
from ..design.processes import density_of
from ..design_files.names import free_name, role_name
from ..errors import GearwrightError
from ..hardware.screws import Screw
from ..kinematics.joints import Fixed, Revolute
from ..kinematics.laws import Law, PeriodicTerm
from ..kinematics.pacing import mean_law, trains_of
from ..machine.assembly import AT_REST, Assembly
from ..machine.hardware import BEYOND_NUT, cap_screw, nut
from ..machine.parts import Item, Part, Supply
from ..machine.rooms import cylinder_of
from ..rating.materials import material_of
from ..transforms import inverse
from .companion_pins import pin_fits, with_companion_pins
from .linkages.sketches import taken_names
from .postures import travel_of


def with_companions(assembly: Assembly) -> Assembly:
    """A pendulum passes all the rest, and so comes last."""
    gears = assembly.design.gears
    for name in sorted(gears, key=lambda name: gears[name].keeps_time):
        if isinstance(assembly.parts[name].body.blank, Accompanied):
            assembly = with_companions_of(assembly, site_of(assembly, name), name)
    return assembly


def site_of(assembly: Assembly, wheel: str) -> Site:
    design = assembly.design
    gear = design.gears[wheel]
    if carrier := design.carrier_of.get(wheel):
        raise GearwrightError(f"{gear.place} rides on {carrier}, away from its own parts. Put it on a fixed axis.")
    train = next((train for train in trains_of(assembly.speeds.laws, assembly.mechanism) if wheel in train), [])
    own_speed = assembly.speed(wheel)
    neighbours = {}
    for name in design.members:
        part = assembly.parts[name]
        rate = assembly.speed(name) / own_speed if own_speed and name in train and part.joint.turns else 0.0
        neighbours[name] = Neighbour(part.body, assembly.seen_from(wheel, name), rate)
    low, high = _heights(assembly, wheel, assembly.components.values())
    material = material_of(gear) if gear.material else None
    density = (material and material.density) or density_of(design.making)
    return Site(
        neighbours=neighbours,
        low=low,
        high=high,
        density=density,
        bolt=_bolt,
        pin_fit=pin_fits(design, assembly.sheet_thickness),
        travel=travel_of(assembly, wheel, against_gear=gear.is_click),
        swings=design.motion.swing,
    )


def _heights(assembly: Assembly, wheel: str, parts: Iterable[Part]) -> tuple[float, float]:
    """Return those between which the parts lie, along the wheel's axis."""
    into_wheel = inverse(assembly.rest_pose(wheel))
    rooms = (cylinder_of(part.body.envelope, into_wheel @ assembly.poses(part.name, AT_REST)) for part in parts)
    corners = np.array([room.boxes() for room in rooms])
    return float(corners[..., 2].min()), float(corners[..., 2].max())


def _bolt(screw: Screw, grip: float) -> tuple[BoughtPart, BoughtPart]:
    least = grip + screw.hex_nut + BEYOND_NUT
    length = next(length for length in screw.cap_lengths if length >= least)
    bolt, its_nut = cap_screw(screw, length), nut(screw)
    return BoughtPart(bolt.body, bolt.item.description), BoughtPart(its_nut.body, its_nut.item.description)


def with_companions_of(assembly: Assembly, site: Site, wheel: str) -> Assembly:
    blank = assembly.parts[wheel].body.blank
    assert isinstance(blank, Accompanied)
    brought = blank.companions(site)
    names: dict[str, str] = {}
    for companion in brought.parts:
        name = names[companion.role] = free_name(role_name(wheel, companion.role), taken_names(assembly))
        part = companion_part(assembly, wheel, companion, names)
        assembly = replace(
            assembly, added={**assembly.added, name: part}, companions={**assembly.companions, name: companion}
        )
    assembly = with_companion_pins(assembly, wheel, brought.pins, names)
    return replace(assembly, companion_sets={**assembly.companion_sets, wheel: brought}).with_notices(brought.notices)


def companion_part(assembly: Assembly, wheel: str, companion: Companion, names: Mapping[str, str]) -> Part:
    """`names` are its own and those of the earlier companions, by their roles."""
    name = names[companion.role]
    host = names[companion.on_companion] if companion.on_companion else companion.on_gear
    parent = host and assembly.component_of(host)
    wheel_pose = assembly.seen_from(parent, wheel) if parent else assembly.rest_pose(wheel)
    law = Law.still(len(assembly.inputs))
    source = _turning(assembly, wheel, companion.on_gear)
    if companion.swing and any(source.rates):
        law = replace(law, terms=((1.0, PeriodicTerm(source, companion.swing)),))
    # Equal parts share the name of the first.
    equals = (part.body_name for part in assembly.added.values() if part.body == companion.body)
    return Part(
        name=name,
        member=wheel,
        body=companion.body,
        body_name=next(equals, name),
        material=None if companion.is_bought else assembly.parts[wheel].material,
        item=Item(companion.description, Supply.BOUGHT if companion.is_bought else Supply.MADE),
        parent=parent,
        mount=(wheel_pose @ companion.pose).round(12) + 0.0,
        joint=Revolute() if companion.swing else Fixed(),
        law=law,
        spring=companion.spring,
        touches=(wheel,) if companion.engages else (),
        keeps_time=companion.keeps_time,
        is_one_way=companion.is_one_way,
        is_feed_lever=companion.is_feed_lever,
    )


def _turning(assembly: Assembly, wheel: str, against: str | None) -> Law:
    """Return the angle by which a wheel has turned since rest, as its companions count it."""
    part = assembly.parts[wheel]
    law = mean_law(part.law) if part.body.blank.pacing else replace(part.law, start=0.0)
    if against is None or against == wheel:
        return law
    facing = round(float(assembly.seen_from(wheel, against)[2, 2]))
    return law.plus(replace(assembly.parts[against].law, start=0.0).times(-facing))
