"""Puts the hands of a clock in front of all other parts, each at the time that it is to show."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats
from ..bodies.blank import Envelope
from ..bodies.body import Body
from ..design.model import Design
from ..machine.rooms import cylinder_of
from ..transforms import inverse, translation

# In mm: under a hand.
_GAP = 2.0


def hands_among(bodies: Mapping[str, Body]) -> list[str]:
    """Return them from the shortest on, which is the order in which they stand."""
    pointers = {name: pointer for name, body in bodies.items() if (pointer := body.blank.pointer)}
    return sorted(pointers, key=lambda name: pointers[name].length)


def hand_mounts(
    design: Design, bodies: Mapping[str, Body], rooms: Mapping[str, Envelope], mounts: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Return those of the hands. `mounts` are those of the parts that have `rooms`."""
    placed = dict(mounts)
    rooms = dict(rooms)
    for name in hands_among(bodies):
        axis = placed[design.gears[name].on_shaft_of or ""]
        cylinders = (cylinder_of(rooms[other], inverse(axis) @ mount[None]) for other, mount in placed.items())
        front = max(float(np.max(cylinder.boxes()[1][:, 2])) for cylinder in cylinders)
        rooms[name] = bodies[name].envelope
        placed[name] = axis @ translation(z=round(front + _GAP - rooms[name].low, 6))
    return {name: mount for name, mount in placed.items() if name not in mounts}
