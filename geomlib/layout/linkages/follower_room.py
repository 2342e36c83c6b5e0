"""The pins that suit a follower, and the room that it needs along the shaft beside its cam."""

from dataclasses import replace
from math import inf

from ...bodies.blank import Envelope
from ...bodies.body import Body
from ...bodies.followers import Follower
from ...design.keys import NONE
from ...design.model import Design
from ...machine.pins import CLEARANCE, FLOAT, PinSizes, pin_diameters

# In mm: between a cam and the stem or the arm that holds its roller. A spacer just fits.
BESIDE_CAM = 1.0
# In pin diameters: the least roller, and the usual distance from the cam's axis to its follower.
_ROLLER, _DISTANCE = 3.3, 9.0
# In mm.
_THINNEST_USUAL, _THICKEST_USUAL = 3.0, 12.0


def thickest_pin(follower: Follower) -> float:
    """Return the diameter that suits it. A thinner one is used if the links on it ask for that."""
    usual = min(max(min(map(abs, (follower.point, *follower.touched))) / _DISTANCE, _THINNEST_USUAL), _THICKEST_USUAL)
    return max(min(usual, (follower.keys.roller or inf) / _ROLLER), 2.0)


def usual_thickness(design: Design, sizes: PinSizes) -> float:
    return design.linkage.thickness or sizes.sheet or max(round(0.75 * sizes.diameter), min(sizes.diameter, 3.0))


def room_on_shaft(design: Design, name: str, body: Body) -> Envelope:
    """Return a part's envelope. That of a cam takes in the layers of its follower, unless the design places it."""
    room, follower = body.envelope, body.blank.follower
    if not follower or design.gears[name].joined or design.gears[name].shaft_offset is not None:
        return room
    face, are_screws = body.blank.dimensions.face_width, design.making.process != NONE
    sheet = face if design.making.process == "laser" else None
    # The other followers on its shaft may ask for thinner pins. The thinnest are screws, whose ends are longer.
    stated = design.linkage.pin_diameter
    diameters = (
        [stated]
        if stated in pin_diameters(are_screws)
        else [size for size in pin_diameters(are_screws) if size <= thickest_pin(follower)]
    )
    ends = [end for size in diameters for end in _ends(design, follower, face, PinSizes(size, are_screws, sheet))]
    return replace(room, low=min(room.low, *ends), high=max(room.high, *ends))


def _ends(design: Design, follower: Follower, face: float, sizes: PinSizes) -> tuple[float, float]:
    """Return the heights between which its parts lie, in the cam's own frame."""
    thickness = usual_thickness(design, sizes)
    low, high = (
        (-face / 2, face / 2 + BESIDE_CAM + thickness) if follower.keys.roller else (-thickness / 2, thickness / 2)
    )
    has_links = any(pin.on == follower.keys.name for pin in design.pins.values())
    # A push rod, and a rocker beside that.
    high = max(high, face / 2) + 2 * (sizes.layer_gap + thickness) if has_links else high
    swings = follower.pivot is not None
    if follower.keys.roller or has_links or swings:
        # A pivot that stands before a gear hangs from above, with its tail down.
        low -= (sizes.tail(inf) if swings else sizes.head_height + FLOAT) + CLEARANCE
        high += sizes.tail(inf) + CLEARANCE
    return follower.facing * low, follower.facing * high
