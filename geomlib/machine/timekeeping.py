"""How fast the parts of a clock turn in real time, and the way by which a weight's torque reaches its escape wheel."""

from math import copysign
from typing import NamedTuple

import numpy as np

from ..graphs import walk
from .assembly import Assembly
from .links import MeshLink, shaft_links
from .parts import Part
from .summary import output_of

SECONDS_A_DAY = 86_400.0


def turns_in_motion(assembly: Assembly, name: str) -> float:
    """Return how far a part turns in the design's motion, counter-clockwise about its own Z."""
    return float(np.dot(assembly.parts[name].law.rates, assembly.design.motion.all_turns))


def timekeeper_of(assembly: Assembly, name: str) -> Part | None:
    """Return the wheel whose pendulum paces a part, if one does."""
    train = next((train for train in assembly.speeds.trains.values() if name in train), [])
    wheels = (assembly.parts[member] for member in train)
    return next((wheel for wheel in wheels if wheel.body.blank.seconds_a_turn and wheel.law.rate), None)


def seconds_a_turn(assembly: Assembly, name: str) -> float | None:
    """Return the time of a part's turn, if a pendulum sets it. It is negative for one that goes clockwise."""
    wheel, rate = timekeeper_of(assembly, name), assembly.parts[name].law.rate
    if not (wheel and rate):
        return None
    seconds = (wheel.body.blank.seconds_a_turn or 0.0) * wheel.law.rate / rate
    return copysign(seconds, turns_in_motion(assembly, name) or rate)


class DrivenPair(NamedTuple):
    """A pair on the way from a drum. The weight turns the gear `near`, and that the gear `far`."""

    link: MeshLink
    near: str
    far: str


def stages_from(assembly: Assembly, drum: str) -> list[DrivenPair] | None:
    """Return the pairs from a drum to what holds it back: an escape wheel, or else the input or the output.

    There is no one such way through planets, a varying ratio or a loop of gears, and this is then None.
    """
    design = assembly.design
    links = [*shaft_links(design), *(MeshLink(pairing) for pairing in assembly.pairings.values())]
    steps = list(walk([drum], links))
    came_by = {new: (link, known) for link, known, new in steps if new}
    meshes = [link for link, _, _ in steps if isinstance(link, MeshLink)]
    is_simple = design.carrier_of.keys().isdisjoint(came_by) and design.carriers.keys().isdisjoint(came_by)
    if not is_simple or len(came_by) < len(steps) or any(link.pairing.coupling.variable for link in meshes):
        return None
    wheel = timekeeper_of(assembly, drum)
    for end in [wheel.name] if wheel else [assembly.input, output_of(assembly)]:
        stages = []
        while end in came_by:
            link, known = came_by[end]
            if isinstance(link, MeshLink):
                stages.append(DrivenPair(link, known, end))
            end = known
        if stages:
            return stages[::-1]
    return []
