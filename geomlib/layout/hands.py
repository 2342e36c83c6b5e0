"""Puts the hands of a clock in front of all other parts, each at the time that it is to show."""

from cmath import phase
from collections.abc import Iterator, Mapping
from math import isclose

import numpy as np

from ..arrays import Floats
from ..bodies.blank import Envelope
from ..bodies.body import Body
from ..design.model import Design
from ..errors import Notice, figure
from ..machine.assembly import Assembly
from ..machine.rooms import cylinder_of
from ..machine.timekeeping import SECONDS_A_DAY, seconds_a_turn, turns_in_motion
from ..transforms import inverse, translation, upward_in

# In mm: under a hand.
_GAP = 2.0
# In seconds a day: a hand that is so far off is right, as the pendulum must be regulated anyway.
_CLOSE_ENOUGH = 10.0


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


def hand_phases(bodies: Mapping[str, Body], mounts: Mapping[str, Floats]) -> dict[str, float]:
    """Return the angle of each hand at rest, with 12 at the top."""
    pointers = {name: pointer for name, body in bodies.items() if (pointer := body.blank.pointer)}
    return {name: phase(upward_in(mounts[name])) - pointer.angle for name, pointer in pointers.items()}


def hand_notices(assembly: Assembly) -> Iterator[Notice]:
    """Without a pendulum, the hands must still keep pace with each other."""
    pointers = {name: part.body.blank.pointer for name, part in assembly.parts.items()}
    periods = {name: pointer.period for name, pointer in pointers.items() if pointer and pointer.period}
    turns = {name: turns_in_motion(assembly, name) for name in periods}
    fastest = min(periods, key=periods.__getitem__, default="")
    for name, period in periods.items():
        if turns[name] > 0:
            way_out = "Add an idler, or turn the whole train the other way by the sign of motion.turns."
            yield Notice("wrong_time", f"{name}: it turns counter-clockwise, seen from the front. {way_out}", name)
        if seconds := seconds_a_turn(assembly, name):
            gain = SECONDS_A_DAY * (period / abs(seconds) - 1)
            if abs(gain) > _CLOSE_ENOUGH:
                cause = f"it goes round in {_duration(abs(seconds))}, and not in {_duration(period)}"
                effect = f"so it {'gains' if gain > 0 else 'loses'} {_duration(abs(gain))} a day"
                yield Notice("wrong_time", f"{name}: {cause}, {effect}. Change a number of teeth, or the period.", name)
        elif turns[fastest] and not isclose(abs(turns[name]) * period, abs(turns[fastest]) * periods[fastest]):
            found = f"{figure(abs(turns[name] / turns[fastest]) * period / periods[fastest], 4)} times"
            cause = f"it goes {found} as fast as it should beside {fastest}"
            yield Notice("wrong_time", f"{name}: {cause}. Change a number of teeth.", name)


def _duration(seconds: float) -> str:
    for unit, length in (("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{figure(seconds / length, 3)} {unit}"
    return f"{figure(seconds, 3)} s"
