"""How a cam stands and which way it turns. Its outline depends on both."""

from dataclasses import replace
from math import tau

import numpy as np

from ..arrays import Floats
from ..design.model import Design
from ..design.part_keys import Posture
from ..machine.assembly import Assembly
from ..transforms import inverse

PARALLEL = 1 - 1e-9


def plane_of(mount: Floats) -> Floats:
    """Return the frame in which the links on a part are drawn: the assembly's own, unless its mount is tilted."""
    return mount if abs(mount[2, 2]) < PARALLEL else np.eye(4)


def with_postures(design: Design, laid_out: Assembly) -> Design:
    """Return the design in which each part that has a follower knows how it stands in a layout."""
    cams = {name: gear for name, gear in design.gears.items() if gear.follower_name}
    placed = {name: gear.in_posture(_posture(laid_out, name)) for name, gear in cams.items()}
    return replace(design, gears={**design.gears, **placed})


def _posture(assembly: Assembly, name: str) -> Posture:
    part = assembly.parts[name]
    plane = inverse(assembly.rest_pose(name)) @ plane_of(part.mount)
    travel = tau * float(np.dot(part.law.rates, assembly.design.motion.all_turns))
    return Posture(
        heading=complex(*plane[:2, 0].round(12)),
        facing=1 if plane[2, 2] > 0 else -1,
        sense=-1 if (travel or part.law.rate) < 0 else 1,
    )
