"""How a part stands and which way it turns. The outline of a cam or of an escape wheel depends on both."""

from dataclasses import replace
from math import tau

import numpy as np

from ..arrays import Floats
from ..design.model import Design
from ..design.part_keys import Click, Posture
from ..machine.assembly import Assembly
from ..transforms import inverse, upward_in

PARALLEL = 1 - 1e-9


def plane_of(mount: Floats) -> Floats:
    """Return the frame in which the links on a part are drawn: the assembly's own, unless its mount is tilted."""
    return mount if abs(mount[2, 2]) < PARALLEL else np.eye(4)


def with_postures(design: Design, laid_out: Assembly) -> Design:
    """Return the design in which each part that needs to knows how it stands in a layout."""
    asking = {name: gear for name, gear in design.gears.items() if gear.needs_posture}
    placed = {name: gear.in_posture(_posture(laid_out, name)) for name, gear in asking.items()}
    return replace(design, gears={**design.gears, **placed})


def _posture(assembly: Assembly, name: str) -> Posture:
    part = assembly.parts[name]
    plane = inverse(assembly.rest_pose(name)) @ plane_of(part.mount)
    click = assembly.mechanism.clicks.get(name)
    travel = travel_of(assembly, name, against_gear=click is Click.SLIPS)
    has_weight = any(other.body.blank.winding for other in assembly.parts.values())
    return Posture(
        heading=complex(*plane[:2, 0].round(12)),
        facing=1 if plane[2, 2] > 0 else -1,
        sense=-1 if (travel or part.law.rate) < 0 else 1,
        up=upward_in(assembly.rest_pose(name)),
        click=click,
        is_held_back=has_weight or any(gear.keeps_time for gear in assembly.design.gears.values()),
    )


def travel_of(assembly: Assembly, name: str, against_gear: bool) -> float:
    """Return how far a gear turns in the design's motion, or how far it gains on the one that it is `on_shaft_of`."""
    rates = np.array(assembly.parts[name].law.rates)
    if against_gear and (gear := assembly.design.gears[name].on_shaft_of):
        rates -= assembly.parts[gear].law.rates
    return tau * float(rates @ assembly.design.motion.all_turns)
