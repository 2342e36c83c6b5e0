"""The arm: a plate round two circles, one about the axis and one about the place for the pin."""

from cmath import rect
from math import acos, pi, radians

import numpy as np

from ...cache import cached
from ...curves.arcs import Arcs
from ..common.plates import DesignedWheel
from ..common.wheels import check_sizes, make_wheel
from .kinds import ArmKeys

# The boss round the axis is at least so many times as wide as the arm's end, and as the bore.
_OVER_END, _OVER_BORE = 1.4, 2.0
# The usual thickness, in the arm's scale.
_THICKNESS = 3.0


@cached(64)
def cut_arm(keys: ArmKeys, shaft: float, sheet: float | None) -> DesignedWheel:
    """The boss has room for a `shaft` of that diameter. `sheet` is the thickness of a laser's stock."""
    face_width = keys.face_width or sheet or float(f"{_THICKNESS * keys.scale:.1g}")
    boss = max(_OVER_END * keys.end_radius, _OVER_BORE * max(shaft, keys.bore_diameter) / 2)
    if keys.hub:
        boss = max(boss, keys.hub.diameter / 2 + keys.scale / 2)
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, face_width, keys.radius + keys.end_radius)
    # On so short an arm the boss would take in the end, or nearly.
    is_disc = keys.radius + keys.end_radius < boss + keys.scale / 2
    if is_disc:
        boss = max(boss, keys.radius + keys.end_radius)
    outline = Arcs.circle(boss) if is_disc else _round_both(boss, keys.end_radius, keys.radius)
    return DesignedWheel.of(
        keys,
        outline=outline.placed(rect(1, radians(keys.arm_angle))),
        root=boss,
        face_width=face_width,
        base=make_wheel(keys, boss, face_width, 2 * tolerance),
        own_figures={
            "crank_radius": keys.radius,
            **({"arm_angle": keys.arm_angle} if keys.arm_angle else {}),
            "arm_width": 2 * keys.end_radius,
            "boss_diameter": 2 * boss,
        },
    )


def _round_both(boss: float, end: float, distance: float) -> Arcs:
    """Return the hull of a circle about 0 and a smaller one on +X."""
    touch = acos((boss - end) / distance)
    normal = rect(1, touch)
    upper = Arcs(
        np.array([distance + end, distance + end * normal, boss * normal, -boss]), np.array([touch, 0.0, pi - touch])
    )
    return Arcs.joined([upper, upper.mirrored().reversed()], closed=True)
