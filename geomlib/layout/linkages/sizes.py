"""The diameters of a linkage's pins, the width and the thickness of its links, and the seats of its pins in gears."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...design.keys import NONE
from ...design.linkage_keys import LinkageSizes, LinkKeys, LinkPinKeys
from ...design.part_keys import PartKeys
from ...errors import GearwrightError, figure, listed, lower_limit
from ...families import room_for_pin
from ...linkages.model import Hinge
from ...machine.assembly import Assembly
from ...machine.pins import PinSizes, pin_diameters
from ...transforms import apply, inverse
from .follower_room import thickest_pin, usual_thickness
from .seats import PinSeat, seat_in
from .sketches import Sketch

# The shortest link is about so many pin diameters long.
_SLENDERNESS = 14
# In mm: the thinnest pin that is chosen while a thicker one has room, and the thickest screw.
_THINNEST_USUAL, _THICKEST_USUAL_SCREW = 3.0, 6.0
_WIDTH = 2.5
# No pin is chosen that is thicker than so many times the face that it stands in.
_IN_FACE = 1.25
# In mm: round the hole in a link.
_LEAST_WALL = 0.5


@dataclass(frozen=True, kw_only=True)
class LinkSizes:
    # Those of the pins that state no diameter, and of the pins that hold guides.
    usual: PinSizes
    pins: Mapping[str, PinSizes]
    # Of the pins that stand in gears, in the frame of the gear's component.
    seats: Mapping[str, PinSeat]
    thickness: float
    # The widths that the design states, by the link. "" has that of all others.
    widths: Mapping[str, float | None]

    @property
    def gap(self) -> float:
        """Between two layers."""
        return max(sizes.layer_gap for sizes in (self.usual, *self.pins.values()))

    def boss(self, link: str, pin: PinSizes) -> float:
        """Return the radius of a link round a pin."""
        return (self.widths.get(link) or self.widths[""] or _WIDTH * pin.diameter) / 2


def sizes_for(assembly: Assembly, sketch: Sketch) -> LinkSizes:
    design = assembly.design
    pins = [design.pins[joint.name] for joint in sketch.motion.linkage.joints if joint.name in design.pins]
    are_screws = design.making.process != NONE
    available = pin_diameters(are_screws)
    for table, name in ((design.linkage, "pin_diameter"), *((pin, "diameter") for pin in pins)):
        if table.value_of(name) not in (None, *available):
            part = "screw" if are_screws else "circlip"
            raise table.refuse(name, f"is the size of no {part}. Use one of {listed([*map(figure, available)])}.")
    stated = design.linkage.pin_diameter
    most = _usual_diameter(sketch, are_screws)
    on_gears = [pin for pin in pins if pin.on in sketch.motion.linkage.driven.keys() - sketch.followers.keys()]
    unseated = None
    for diameter in [stated] if stated else [size for size in reversed(available) if size <= most]:
        usual = PinSizes(diameter, are_screws, assembly.sheet_thickness)
        sizes = {pin.name: PinSizes(pin.diameter or diameter, are_screws, usual.sheet) for pin in pins}
        seats = {pin.name: seat for pin in on_gears if (seat := _seat(assembly, pin, sizes[pin.name]))}
        if unseated := next((pin for pin in on_gears if pin.name not in seats), None):
            continue
        face = min((seat.high - seat.low for seat in seats.values()), default=np.inf)
        if not stated and diameter > max(_THINNEST_USUAL, _IN_FACE * face):
            continue
        thickness = usual_thickness(design, usual)
        widths = {name: link.width for name, link in design.links.items()} | {"": design.linkage.width}
        _check_widths(assembly, sizes)
        for name in sketch.followers:
            on_it = [sizes[pin.name] for pin in pins if pin.on == name]
            _check_width(design.linkage, name, [usual, *on_it])
        return LinkSizes(usual=usual, pins=sizes, seats=seats, thickness=thickness, widths=widths)
    assert unseated
    raise _no_seat(assembly, unseated)


def _usual_diameter(sketch: Sketch, are_screws: bool) -> float:
    linkage = sketch.motion.linkage
    hinges = [joint for joint in linkage.joints if isinstance(joint, Hinge)]
    lengths = [
        abs(one.points[link] - other.points[link])
        for link in linkage.links
        for one, other in combinations((hinge for hinge in hinges if link in hinge.points), 2)
    ]
    most = max(min(lengths, default=linkage.size) / _SLENDERNESS, _THINNEST_USUAL)
    if linkage.links and not lengths:
        most = max(most, 6.0)
    if sketch.followers:
        suitable = min(thickest_pin(follower.own) for follower in sketch.followers.values())
        most = min(most, suitable) if lengths else suitable
    # The pins of a very small linkage would touch each other.
    most = max(min(most, min(lengths, default=np.inf) / 3), 2.0)
    return min(most, _THICKEST_USUAL_SCREW) if are_screws else most


def _seat(assembly: Assembly, pin: LinkPinKeys, sizes: PinSizes) -> PinSeat | None:
    assert pin.on
    component = assembly.component_of(pin.on)
    pose = inverse(assembly.rest_pose(component)) @ assembly.rest_pose(pin.on)
    x, y, _ = apply(pose, np.array([*pin.at, 0.0])).round(9)
    return seat_in(assembly.components[component].body, complex(x, y), sizes)


def _no_seat(assembly: Assembly, pin: LinkPinKeys) -> GearwrightError:
    assert pin.on
    thinner = ", use a thinner pin" if pin.diameter or assembly.design.linkage.pin_diameter else ""
    host = assembly.design.gears.get(pin.on) or PartKeys(name=pin.on)
    return pin.refuse(
        "at",
        f"has no room on {pin.on}: a pin needs a flat face all round it, clear of the teeth, the bore, a hub and "
        f"openings. Move it{thinner}, or {room_for_pin(host, pin.point)}.",
    )


def _check_widths(assembly: Assembly, pins: Mapping[str, PinSizes]) -> None:
    design = assembly.design
    for link in design.links.values():
        _check_width(link if link.width else design.linkage, link.name, [pins[own] for own in link.pins if own in pins])


def _check_width(table: LinkKeys | LinkageSizes, plate: str, pins: Sequence[PinSizes]) -> None:
    least = max((2 * (pin.hole_radius + _LEAST_WALL) for pin in pins), default=0.0)
    if table.width and table.width < least:
        raise table.refuse("width", f"leaves {plate} no wall round its pins. Use {lower_limit(least)} or more.")
