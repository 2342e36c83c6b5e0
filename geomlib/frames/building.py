"""Puts a frame round a solved train, and proves that it holds together."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ..assembling.machine import Machine
from ..assembling.proof import Proof, faults, prove
from ..errors import FrameError, GearwrightError
from ..layout.linkages.parts import with_pins_made_again
from ..layout.weights import with_weights
from ..machine.assembly import Assembly
from ..machine.companions import arbors_of, companion_fastenings
from ..machine.housing import Housing
from ..machine.rooms import swept_volumes
from ..machine.summary import drives_linkage
from ..machine.weights import cord_rooms, weights_of
from ..solids.booleans import library
from ..solids.contours import fastened_bore
from .axes import AxisPlan, is_parallel, plan_axes
from .fitting import line_diameter, sleeve_diameter
from .free_room import blocked, in_the_way
from .housing.enclosing import enclose
from .housing.scope import check_scope
from .housing.sides import HousedShaft
from .housing.split import split_planes
from .motor import MotorDrive, drive_of, motor_of, shaft_section
from .open_frames import OpenFrame
from .outside import outer_names
from .pedestals import base_frames
from .planets import add_pin_washers, add_seated_bearings, add_thrust_rings
from .plates import add_plates
from .retainers import room_for_retainer
from .rings import add_flange, rings_of
from .shafts import SLIDING, Seat, ShaftPlan, find_shafts
from .site import FrameSite, no_frame
from .spacers import THINNEST_WALL

# So many frames that were laid out are put to the proof, at most.
_MOST_PROOFS = 3


def with_frame(assembly: Assembly) -> Assembly:
    """Return the first layout that passes the proof of assembly. Otherwise the first one's fault is the refusal."""
    if not assembly.design.frame:
        return assembly
    try:
        library()
    except GearwrightError as error:
        raise GearwrightError(f"frame cannot be made: {error}") from None
    _check_linkages(assembly)
    refusals = list[FrameError]()
    for framed in islice(_layouts(assembly, refusals), _MOST_PROOFS):
        machine = Machine.as_designed(framed)
        proof = prove(machine)
        if not faults(proof.data()):
            return replace(framed, steps=tuple(proof.steps))
        refusals.append(_refusal(machine, proof))
    raise refusals[0]


def laid_out(assembly: Assembly) -> Assembly:
    """Return it in the first frame that can be laid out, without the proof."""
    _check_linkages(assembly)
    refusals = list[FrameError]()
    if framed := next(_layouts(assembly, refusals), None):
        return framed
    raise refusals[0]


def _check_linkages(assembly: Assembly) -> None:
    """A linkage whose parts cross each other's way cannot turn in any frame."""
    names = {name for linkage in assembly.linkages for name in linkage.rooms}
    for notice in assembly.layout_notices:
        if notice.code == "parts_overlap" and names.intersection(notice.subject.split(" and ")):
            raise no_frame(f"{notice.subject} cross each other's way", "Move a pin")


def _refusal(machine: Machine, proof: Proof) -> FrameError:
    """Name the first fault, and the likeliest way out."""
    fault = faults(proof.data())[0]
    if proof.blocked:
        is_locked = any(own.are_locked and names <= set(proof.blocked) for names, own in machine.teeth.items())
        return no_frame(fault, "Use teeth that are no herringbone" if is_locked else "Change a direction")
    if (close := _passing_close(machine.assembly, {loose.part for loose in proof.loose})) and not proof.loose[
        0
    ].comes_out:
        return no_frame(close, "Change a direction or a number of teeth")
    if short := next((notice for notice in machine.assembly.layout_notices if notice.code == "short_shaft"), None):
        return no_frame(f"the motor's shaft is too short to hold {short.subject}", "Use a longer motor_shaft")
    on_motor = {own.part for line in machine.assembly.supported_lines if not line.rod for own in line.stations}
    if any(loose.comes_out and loose.part in on_motor for loose in proof.loose[:1]):
        return no_frame(fault, "Use a longer motor_shaft")
    design = machine.assembly.design
    cranks = [name for name, gear in design.gears.items() if gear.on_shaft_of and drives_linkage(design, [name])]
    if cranks and is_parallel(machine.assembly):
        return no_frame(fault, f"Give {cranks[0]} a greater shaft_offset, to leave room for retainers beside it")
    return no_frame(fault, "Give the gears on shafts a bore, a hub and a set screw")


def _passing_close(assembly: Assembly, loose: Collection[str]) -> str | None:
    """Say which gear leaves no room for spacers on a shaft whose parts slide."""
    rooms = [volume for volume in swept_volumes(assembly) if volume.owner in assembly.parts]
    for line in (*assembly.supported_lines, *assembly.arbors):
        if line.rod and line.lead in loose:
            others = (volume for volume in rooms if volume.owner not in line.members)
            radius = max(stretch.section.radius for stretch in line.rod.stretches) + SLIDING + THINNEST_WALL
            stretches = blocked(others, assembly.part(line.lead).mount, radius)
            if name := None if line.rod.bore else in_the_way(stretches, *line.rod.ends):
                is_coaxial = np.hypot(*assembly.seen_from(line.lead, name)[:2, 3]) < radius
                return None if is_coaxial else f"{name} passes too close to the shaft of {line.lead} for a spacer"
    return None


def _layouts(assembly: Assembly, refusals: list[FrameError]) -> Iterator[Assembly]:
    frame = assembly.design.frame
    assert frame
    _check_fittings(assembly)
    if frame.housing:
        check_scope(assembly)
        for plane in split_planes(assembly):
            site, bare, _, _ = _start(assembly)
            shafts = [HousedShaft.of(shaft) for shaft in bare]
            try:
                housing = enclose(site, shafts, plane)
            except FrameError as error:
                refusals.append(error)
            else:
                yield _finished(site, shafts, housing)
        return
    if frame.plates and is_parallel(assembly):
        site, shafts, drive, axes = _start(assembly, outside=outer_names(assembly))
        add_plates(site, shafts, drive, axes)
        yield _finished(site, shafts)
        return
    mounts = [part.mount for part in assembly.parts.values() if not part.parent]
    for base in base_frames(mounts) if frame.plates else [None]:
        if base is not None and any(abs(weight.down @ base[:3, 2]) > 1e-6 for weight in weights_of(assembly)):
            refusals.append(no_frame("a weight would fall on the base", "Use plates = false"))
            continue
        for may_straddle in (True, False):
            site, shafts, drive, _ = _start(assembly)
            try:
                OpenFrame(site, base, may_straddle).build(shafts, drive)
            except FrameError as error:
                refusals.append(error)
            else:
                yield _finished(site, shafts)


def _check_fittings(assembly: Assembly) -> None:
    """A housing has no way out for a cord or a pendulum, and only plates take a dial or hang on a wall."""
    frame = assembly.design.frame
    assert frame
    hands = (name for name, part in assembly.parts.items() if part.body.blank.pointer)
    if frame.housing and (unhoused := [*assembly.hanging, *assembly.companions, *hands]):
        raise no_frame(f"a closed housing has no place for {unhoused[0]}", "Use housing = false")
    for key in ("dial", "wall"):
        if frame.value_of(key) and (frame.housing or not (frame.plates and is_parallel(assembly))):
            raise frame.refuse(key, "needs plates, on a train whose axes all lie along Z. Remove it.")


def _start(
    assembly: Assembly, outside: Collection[str] = ()
) -> tuple[FrameSite, list[ShaftPlan], MotorDrive | None, AxisPlan]:
    """Return a site with all that does not depend on what holds the bearings."""
    frame = assembly.design.frame
    assert frame
    volumes = swept_volumes(assembly)
    site = FrameSite(
        assembly,
        frame,
        obstacles=[volume for volume in volumes if volume.owner not in outside],
        outer_volumes=[volume for volume in volumes if volume.owner in outside],
    )
    site.fastenings |= companion_fastenings(assembly)
    site.obstacles += cord_rooms(assembly, site.obstacles)
    standing = [part.name for part in rings_of(site, held=True)]
    standing += [name for name, part in assembly.parts.items() if part.joint.slides]
    turning = rings_of(site, held=False)
    if not is_parallel(assembly) and (
        unheld := [*(ring.name for ring in turning), *(standing if frame.plates else ())]
    ):
        way_out = "Use plates = false, and hold it in your own housing" if not turning else ""
        raise no_frame(f"no pedestal holds {unheld[0]} in a train that turns a corner", way_out)
    site.ground += [] if frame.plates else standing
    axes = plan_axes(assembly)
    add_seated_bearings(site)
    add_pin_washers(site)
    shafts = find_shafts(site, {ring.name: _flange(site, ring.name, axes) for ring in turning}, axes.sleeves)
    drive = drive_of(site, shafts, axes.sides)
    add_thrust_rings(site, shafts)
    return site, shafts, drive, axes


def _flange(site: FrameSite, ring: str, axes: AxisPlan) -> Seat:
    design, diameter = site.assembly.design, site.frame.shaft
    line = next(line for line in design.shafts if ring in line)
    assert diameter
    bore, inside = fastened_bore(diameter), 0.0
    if (motor := motor_of(site.frame)) and site.assembly.input in line:
        bore = shaft_section(motor)
    elif inner := axes.sleeves.get(line[0]):
        bore = fastened_bore(sleeve_diameter(design, inner, diameter))
        inside = room_for_retainer(site, line_diameter(design, inner, diameter))
    return add_flange(site, site.assembly.parts[ring], axes.sides.get(line[0]), bore, inside)


def _finished(site: FrameSite, shafts: Sequence[ShaftPlan], housing: Housing | None = None) -> Assembly:
    assembly = site.assembly
    sizes = {"shaft": site.frame.shaft or 0.0, "thickness": site.thickness}
    if housing:
        sizes["housing_area"] = housing.area
    arbors = {arbor.rod for arbor in arbors_of(assembly)}
    framed = replace(
        assembly,
        parts={**assembly.parts, **site.gears},
        added={name: part for name, part in {**assembly.added, **site.added}.items() if name not in arbors},
        companions={name: companion for name, companion in assembly.companions.items() if name not in arbors},
        arbors=tuple(shaft.line(assembly.design) for shaft in shafts if shaft.lead.name in assembly.companions),
        supported_lines=tuple(shaft.line(assembly.design) for shaft in shafts if shaft.lead.name in assembly.parts),
        fastenings={**assembly.fastenings, **site.fastenings},
        ground=tuple(site.ground),
        frame_sizes=sizes,
        housing=housing,
        layout_notices=(*assembly.layout_notices, *site.notices),
    )
    return with_weights(with_pins_made_again(framed, site.pins) if site.pins else framed)
