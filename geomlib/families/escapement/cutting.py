"""From the keys of an escape wheel to its blank: the usual sizes, and the refusal of what cannot work."""

from cmath import rect
from dataclasses import replace
from math import ceil, degrees, pi, radians, tan, tau

from ...cache import cached
from ...design.making_keys import Making
from ...design.processes import PROCESSES, kerf
from ...solids.contours import fastened_bore
from ..common.wheels import check_sizes, make_wheel
from .kinds import EscapeKeys
from .layout import EscapementLayout
from .outlines import ToothForm, anchor_outline, wheel_outline
from .pendulum import length_for, period_for
from .wheel import EscapeWheel, Stance

# In modules.
_FACE, _DEPTH, _TIP, _CLEARANCE = 1.5, 2.25, 0.04, 0.25
# The thinnest tip that a process makes, in its least backlashes and in its kerfs. These are the project's estimates.
_TIP_IN_BACKLASHES, _TIP_IN_KERFS = 4.0, 3.0
# The least lock, and the least room behind a tooth, in those backlashes.
_LOCK_IN_BACKLASHES, _ROOM_IN_BACKLASHES = 4.0, 3.0
_ARBORS = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0)
# In arbor diameters.
_BOSS = 1.5


@cached(64)
def cut_wheel(keys: EscapeKeys, making: Making, sheet: float | None) -> EscapeWheel:
    """`sheet` is the thickness of a laser's stock."""
    module = keys.scale
    face_width = keys.face_width or sheet or float(f"{_FACE * module:.1g}")
    tolerance = keys.mesh_tolerance(module)
    check_sizes(keys, tolerance, module, face_width, module * keys.teeth / 2)
    tip_width = _tip_width(keys, making)
    layout = _layout(keys, making, tip_width)
    reach = abs(layout.entry.locking) * (layout.amplitude + layout.escaping)
    front, back = map(radians, keys.tooth_lean)
    depth = keys.tooth_depth or max(_DEPTH * module, reach + _CLEARANCE * module)
    form = ToothForm(depth=depth, tip_width=tip_width, front_lean=front, back_lean=back)
    arbor = keys.arbor or _usual_arbor(layout)
    boss = _BOSS * arbor
    period = _period(keys, layout)
    stance = _stance(keys)
    root = layout.radius - depth
    return EscapeWheel.of(
        keys,
        outline=stance.placed(wheel_outline(layout, form)),
        root=root,
        repeats=keys.teeth,
        face_width=face_width,
        base=make_wheel(keys, root, face_width, 2 * tolerance),
        escape=keys,
        layout=layout,
        stance=stance,
        period=period,
        anchor_outline=anchor_outline(layout, boss, boss, _CLEARANCE * module),
        boss=boss,
        arbor=replace(fastened_bore(arbor), key_angle=pi / 2),
        own_notices=(),
        own_figures={
            "tip_diameter": 2 * layout.radius,
            "root_diameter": 2 * root,
            "tip_width": tip_width,
            "front_lean": keys.tooth_lean[0],
            "back_lean": keys.tooth_lean[1],
            "turning": "counter-clockwise" if stance.sense > 0 else "clockwise",
            "drop_angle": degrees(layout.drop),
            "lift_angle": degrees(layout.lift),
            "lock_angle": degrees(layout.lock),
            "amplitude": degrees(layout.amplitude),
            "escaping_angle": degrees(layout.escaping),
            "anchor_span": layout.span,
            "anchor_distance": abs(layout.pivot),
            "pallet_radii": [abs(layout.entry.let_off), abs(layout.entry.locking)],
            "arbor": arbor,
            "period": period,
            "beats_per_hour": 2 * 3600 / period,
            "pendulum_length": length_for(period),
        },
    )


def _tip_width(keys: EscapeKeys, making: Making) -> float:
    if keys.tip_width is not None:
        return keys.tip_width
    least = max(_TIP_IN_BACKLASHES * PROCESSES[making.process].least_backlash, _TIP_IN_KERFS * kerf(making))
    return round(max(_TIP * keys.scale, least), 4)


def _layout(keys: EscapeKeys, making: Making, tip_width: float) -> EscapementLayout:
    radius = keys.scale * keys.teeth / 2
    span = keys.anchor_span or keys.teeth // 4 + 0.5
    arm = radius * tan(pi * span / keys.teeth)
    error = PROCESSES[making.process].least_backlash
    lift = radians(keys.lift_angle or min(90 / keys.teeth, 6))
    lock = radians(keys.lock_angle) if keys.lock_angle else max(lift / 3, _LOCK_IN_BACKLASHES * error / arm)
    usual_drop = max(tau / keys.teeth / 6, (tip_width + _ROOM_IN_BACKLASHES * error) / radius)
    return EscapementLayout(
        teeth=keys.teeth,
        radius=radius,
        span=span,
        drop=radians(keys.drop_angle) if keys.drop_angle else usual_drop,
        lift=lift,
        lock=lock,
        amplitude=radians(keys.amplitude) if keys.amplitude else 0.75 * (lift + lock),
    )


def _usual_arbor(layout: EscapementLayout) -> float:
    room = min((abs(layout.pivot) - layout.radius) / 4, layout.radius / 8)
    return max((size for size in _ARBORS if size <= room), default=_ARBORS[0])


def _period(keys: EscapeKeys, layout: EscapementLayout) -> float:
    if keys.pendulum_length:
        return period_for(keys.pendulum_length)
    return keys.period or float(ceil(period_for(4 * layout.radius)))


def _stance(keys: EscapeKeys) -> Stance:
    sense, up = (keys.posture.sense, keys.posture.up) if keys.posture else (-1, 1j)
    return Stance(sense=sense, up=up, to_anchor=up * rect(1, radians(keys.anchor_angle)))
