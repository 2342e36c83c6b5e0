"""The pins on which pawls turn, and the room that a wheel's companions need along its shaft."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..bodies.blank import Envelope
from ..bodies.body import Body
from ..bodies.companions import CompanionPin, Flanked, PinFit
from ..design.keys import NONE
from ..design.model import Design
from ..design_files.names import free_name, role_name
from ..errors import GearwrightError, figure
from ..machine.assembly import Assembly
from ..machine.pins import CLEARANCE, FLOAT, PinLayer, PinSizes, PinStack, PlacedPin
from ..transforms import apply, inverse
from .linkages.parts import LinkageParts
from .linkages.seats import drilled, seat_in
from .linkages.sketches import taken_names
from .postures import plane_of

# In mm: the spacer under the first part on a pin that no nut clamps.
_SPACER = 1.0


def _sizes(design: Design, diameter: float, sheet: float | None = None) -> PinSizes:
    return PinSizes(diameter, design.making.process != NONE, sheet)


def pin_fits(design: Design, sheet: float | None = None) -> Callable[[float], PinFit]:
    def fit(diameter: float) -> PinFit:
        sizes = _sizes(design, diameter, sheet)
        return PinFit(
            hole_radius=sizes.hole_radius,
            seat_radius=sizes.seat_radius,
            spacer_radius=sizes.spacer_radius,
            gap=sizes.clamp_height + 2 * FLOAT if sizes.screw else _SPACER,
            head=sizes.head_height + CLEARANCE,
            tail=sizes.tail(inf) + CLEARANCE,
        )

    return fit


def with_companion_rooms(
    design: Design, bodies: Mapping[str, Body], rooms: Mapping[str, Envelope]
) -> dict[str, Envelope]:
    """Return the rooms with those of the companions, where these could meet a neighbour that the design leaves open."""
    widened = dict(rooms)
    paired = {name for pair in design.pairs for name in pair.names}
    for name, room in rooms.items():
        if not isinstance(blank := bodies[name].blank, Flanked):
            continue
        needed = blank.companion_room(room, pin_fits(design))
        keys = design.gears[name]
        shaft = next(shaft for shaft in design.shafts if name in shaft)
        beside = [other for other in shaft if other in rooms and other != name]
        if keys.is_click:
            beside.remove(keys.on_shaft_of or "")
        is_met = any(other in paired or rooms[other].radius + CLEARANCE > needed.inner for other in beside)
        gears = (gear for gear in design.gears.values() if name in (gear.name, gear.on_shaft_of))
        if is_met and all(gear.shaft_offset is None for gear in gears):
            widened[name] = replace(room, low=min(room.low, needed.low), high=max(room.high, needed.high))
    return widened


def with_companion_pins(
    assembly: Assembly, wheel: str, pins: Sequence[CompanionPin], names: Mapping[str, str]
) -> Assembly:
    """`names` are those of the wheel's companions, by their roles. What turns on a pin counts as a link."""
    for pin in pins:
        assembly = _with_pin(assembly, wheel, pin, names)
    links = {names[role]: replace(assembly.added[names[role]], in_linkage=True) for pin in pins for role in pin.holds}
    return replace(assembly, added={**assembly.added, **links})


def _with_pin(assembly: Assembly, wheel: str, pin: CompanionPin, names: Mapping[str, str]) -> Assembly:
    plane = plane_of(assembly.parts[wheel].mount)
    wheel_pose = inverse(plane) @ assembly.rest_pose(wheel)
    sizes = _sizes(assembly.design, pin.diameter, assembly.sheet_thickness)
    way = pin.way * round(float(wheel_pose[2, 2]))
    layers = [_layer(wheel_pose, heights, names[role]) for role, heights in pin.holds.items()]
    layers += [_layer(wheel_pose, ends, names[role])._replace(is_beside=True) for role, ends in pin.stops.items()]
    host = names[pin.in_companion] if pin.in_companion else pin.in_gear and assembly.component_of(pin.in_gear)
    sunk = 0.0
    if not host:
        # While no frame holds it, it starts as near to the wheel as it could be fastened.
        half = assembly.parts[wheel].body.blank.dimensions.face_width / 2
        nearest = max(half, *(-pin.way * end for ends in (*pin.holds.values(), *pin.stops.values()) for end in ends))
        foot = -pin.way * (nearest + pin_fits(assembly.design)(pin.diameter).gap)
        layers.append(_layer(wheel_pose, (foot, foot), ""))
    else:
        room = assembly.components[host].body.envelope
        faces = room.low, room.high
        if pin.in_gear:
            x, y, _ = apply(assembly.seen_from(host, wheel), np.array([pin.place.real, pin.place.imag, 0.0])).round(9)
            if not (seat := seat_in(assembly.components[host].body, complex(x, y), sizes)):
                raise _no_seat(assembly, wheel, pin, sizes)
            assembly = drilled(assembly, host, seat, sizes, head_side=-pin.way)
            faces, sunk = (seat.low, seat.high), seat.sunk
        layers.append(_layer(inverse(plane) @ assembly.rest_pose(host), faces, host)._replace(is_seat=True))
    stack = PinStack(
        name=free_name(role_name(wheel, pin.role), taken_names(assembly)),
        sizes=sizes,
        place=complex(*apply(wheel_pose, np.array([pin.place.real, pin.place.imag, 0.0]))[:2]),
        carried_by=host or None,
        layers=tuple(sorted(layers)),
        way=way,
        sunk=sunk,
    )
    parts = LinkageParts(assembly, plane, wheel)
    parts.add_pin(stack)
    return replace(parts.assembly(), companion_pins={**assembly.companion_pins, stack.name: PlacedPin(plane, stack)})


def _layer(pose: Floats, heights: tuple[float, float], part: str) -> PinLayer:
    low, high = sorted(round(float(pose[2, 3] + pose[2, 2] * height), 9) for height in heights)
    return PinLayer(low, high, part)


def _no_seat(assembly: Assembly, wheel: str, pin: CompanionPin, sizes: PinSizes) -> GearwrightError:
    inner, outer = (figure(2 * (abs(pin.place) + side * (sizes.head_radius + 1)), 0) for side in (-1, 1))
    return GearwrightError(
        f"{assembly.design.gears[wheel].place}: its pawl has no room on {pin.in_gear}, which needs a flat face from "
        f"Ø{inner} to Ø{outer}, clear of its teeth, its hub and its holes. Use a smaller ratchet, a shorter pawl or a "
        "larger gear."
    )
