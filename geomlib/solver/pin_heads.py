"""Room along a shaft for the head of a crank pin, which stands out of a thin gear toward the next."""

from collections.abc import Iterator

from ..design.model import Design
from ..errors import Change, rounded_up
from ..machine.assembly import Assembly
from ..machine.linkages import PlacedLinkage
from ..machine.pins import CLEARANCE, PinStack
from ..transforms import inverse
from .trials import Solver, changed, tried


def with_room_for_pin_heads(design: Design, lay_out: Solver) -> Design:
    """Return the design with a `shaft_offset` for each gear that leaves it open, and that a pin's head would strike."""
    hosts = {pin.on for pin in design.pins.values()}
    if not any(len(members) > 1 and hosts.intersection(members) for members in design.shafts):
        return design
    assembly = lay_out(design)
    # To move one gear may settle another clash, or move the gears beyond it.
    for _ in hosts:
        change = next(_wider_gaps(design, assembly), None)
        if not (change and (trial := tried(design, [change], lay_out))):
            break
        design, assembly = changed(design, [change]), trial
    return design


def _wider_gaps(design: Design, assembly: Assembly) -> Iterator[Change]:
    clashes = {notice.subject for notice in assembly.layout_notices if notice.code == "parts_overlap"}
    for linkage in assembly.linkages:
        for pin in (pin for pin in linkage.pins.values() if pin.carried_by in design.gears):
            assert pin.carried_by
            for other in assembly.shaft_lines[pin.carried_by].members:
                if f"{pin.name} and {other}" in clashes and (lack := _lack(assembly, linkage, pin, other)) > 0:
                    yield from _parted(design, assembly, (pin.carried_by, other), lack)


def _lack(assembly: Assembly, linkage: PlacedLinkage, pin: PinStack, gear: str) -> float:
    """Return by how much a gear is too near to the head of a pin, or 0 if it stands on the side of the links."""
    pose, room = inverse(linkage.plane) @ assembly.rest_pose(gear), assembly.parts[gear].body.envelope
    face = max(pin.way * float(pose[2, 3] + pose[2, 2] * end) for end in (room.low, room.high))
    head = pin.way * pin.head_face
    return face + CLEARANCE - (head - pin.sizes.head_height) if face <= head else 0.0


def _parted(design: Design, assembly: Assembly, names: tuple[str, str], lack: float) -> Iterator[Change]:
    """Yield the changes that move one of two gears on a shaft away from the other."""
    for name, other in (names, names[::-1]):
        gear = design.gears.get(name)
        if gear and gear.on_shaft_of and gear.shaft_offset is None:
            offset, other_offset = (float(assembly.seen_from(gear.on_shaft_of, own)[2, 3]) for own in (name, other))
            if abs(offset) > abs(other_offset):
                yield Change(gear.place, "shaft_offset", rounded_up(abs(offset) + lack, 1) * (1 if offset > 0 else -1))
