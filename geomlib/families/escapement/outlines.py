"""The outlines of the wheel and of the anchor, as they stand in the layout."""

from cmath import phase, rect
from dataclasses import dataclass
from math import acos, asin, pi, radians, sin

import numpy as np

from ...curves.arcs import Arcs
from .layout import EscapementLayout

# A tip's land falls away behind its front corner by this angle, so that only that corner touches.
_RELIEF = radians(5)
# The steps in which an arm is raised until the teeth pass under it.
_ARM_STEP = radians(0.25)
# Above the level of the pivot.
_HIGHEST_ARM = radians(15)


@dataclass(frozen=True, kw_only=True)
class ToothForm:
    depth: float
    tip_width: float
    # Forward from the radius through the tip.
    front_lean: float
    back_lean: float


@dataclass(frozen=True, kw_only=True)
class AnchorForm:
    """Two arms lead from a round boss of this radius to the pallets, and keep a `clearance` from the tips."""

    boss: float
    arm_width: float
    clearance: float


def tooth_corners(layout: EscapementLayout, form: ToothForm) -> list[complex]:
    """Return those of a tooth with its tip on +X, counter-clockwise from the foot of its front."""
    root = layout.radius - form.depth
    tip = complex(layout.radius)
    heel = tip + 1j * rect(form.tip_width, _RELIEF)
    top = [tip, heel] if form.tip_width else [tip]
    return [_foot(tip, form.front_lean, root), *top, _foot(heel, form.back_lean, root)]


def _foot(top: complex, lean: float, root: float) -> complex:
    """Return where a flank from this point reaches the rim, by the law of sines."""
    return rect(root, phase(top) + asin(min(abs(top) * sin(lean) / root, 1)) - lean)


def wheel_outline(layout: EscapementLayout, form: ToothForm) -> Arcs:
    """A tooth rests on the entry pallet."""
    corners = tooth_corners(layout, form)
    next_foot = corners[0] * rect(1, layout.pitch)
    sweeps = [0.0] * (len(corners) - 1) + [phase(next_foot / corners[-1])]
    tooth = Arcs(np.array([*corners, next_foot]), np.array(sweeps))
    return tooth.around(layout.teeth).placed(layout.tip(layout.first_rest) / layout.radius)


def anchor_outline(layout: EscapementLayout, form: AnchorForm) -> Arcs:
    """Return it about its pivot, when α is 0."""
    boss, direction = form.boss, arm_direction(layout, form)
    assert direction is not None
    entry, exit = layout.entry, layout.exit
    inner, outer = abs(entry.let_off), abs(entry.locking)
    crotch = -1j * boss
    # Of the arm on the right. Each of a pallet's sides is an arc about the pivot.
    armpit = rect(inner, direction)
    elbow = rect(outer, phase(armpit) + form.arm_width / outer)
    shoulder = rect(boss, phase(elbow) + acos(boss / outer))

    def right_half(inner_corner: complex, outer_corner: complex) -> Arcs:
        points = [crotch, armpit, inner_corner, outer_corner, elbow, shoulder, 1j * boss]
        sweeps = [0, phase(inner_corner / armpit), 0, phase(elbow / outer_corner), 0, pi / 2 - phase(shoulder)]
        return Arcs(np.array(points), np.array(sweeps))

    right = right_half(exit.locking, exit.let_off)
    left = right_half(-entry.let_off.conjugate(), -entry.locking.conjugate())
    return Arcs.joined([right, left.mirrored().placed(-1).reversed()], closed=True)


def arm_direction(layout: EscapementLayout, form: AnchorForm) -> float | None:
    """Return that of the right arm's lower end, as low as keeps its lower edge clear of the tips at full swing."""
    corner, crotch = layout.exit.locking, -1j * form.boss
    if abs(corner) < 2 * form.boss:
        return None
    directions = np.arange(phase(corner) + _ARM_STEP, _HIGHEST_ARM, _ARM_STEP, dtype=np.float64)
    edges = abs(corner) * np.exp(1j * directions) - crotch
    centre = -layout.pivot * rect(1, layout.amplitude) - crotch
    nearest = (centre / edges).real.clip(0, 1) * edges
    clear = directions[abs(nearest - centre) >= layout.radius + form.clearance]
    return float(clear[0]) if len(clear) else None
