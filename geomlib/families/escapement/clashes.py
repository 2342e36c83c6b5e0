"""Whether the pallets meet anything through a swing but the tips that they should."""

from cmath import phase
from math import acos, pi, tau
from typing import Literal

import numpy as np

from ...arrays import Complexes, Floats
from .layout import EscapementLayout, Pallet
from .motion import anchor_angles, let_off_phase, wheel_angles
from .outlines import ToothForm, tooth_corners

# What of the wheel a pallet strikes.
Clash = Literal["rim", "front", "back"]

_PHASES = 96
# The points that stand for each side of a pallet.
_POINTS = 12


def clash_of(layout: EscapementLayout, form: ToothForm, tolerance: float) -> Clash | None:
    """Return what a pallet gets deepest into, if that is by more than the tolerance."""
    # The moments at which a corner passes the tip circle are among them.
    passings = np.array([acos(layout.unlocking / layout.amplitude), let_off_phase(layout)])
    half = np.concatenate([np.linspace(0, pi, _PHASES, endpoint=False), passings, pi - passings])
    phases = np.append(half, half + pi)
    anchor_turns = np.exp(1j * anchor_angles(layout, phases)[0])[:, None]
    first_tips = (layout.tip(layout.first_rest) / layout.radius * np.exp(-1j * wheel_angles(layout, phases)[0]))[
        :, None
    ]

    # Each point of the pallets, as the nearest tooth sees it with its tip on +X.
    sides = np.concatenate([_sides(layout, layout.entry, way=-1), _sides(layout, layout.exit, way=1)])
    points = (layout.pivot + sides * anchor_turns) / first_tips
    corners = np.array(tooth_corners(layout, form))
    middle = (phase(corners[0]) + phase(corners[-1])) / 2
    teeth = np.rint((np.angle(points) - middle) / layout.pitch)
    points = np.concatenate([points * np.exp(-1j * layout.pitch * (teeth + step)) for step in (-1, 0, 1)])
    depths = _inside_edges(corners, points)
    inside = depths.min(axis=-1)
    is_front = depths[..., 0] < depths[..., -2]

    # The heel of each tip, as the anchor sees it.
    heels = corners[-2] * first_tips * np.exp(1j * np.linspace(0, tau, layout.teeth, endpoint=False))
    heels = (heels - layout.pivot) / anchor_turns
    in_pallets = max(float(_inside_pallet(pallet, heels).max()) for pallet in (layout.entry, layout.exit))

    found: dict[Clash, float] = {
        "rim": layout.radius - form.depth - float(abs(points).min()),
        "front": float(inside[is_front].max(initial=0.0)),
        "back": max(float(inside[~is_front].max(initial=0.0)), in_pallets),
    }
    deepest = max(found, key=lambda clash: found[clash])
    return deepest if found[deepest] > tolerance else None


def _sides(layout: EscapementLayout, pallet: Pallet, way: int) -> Complexes:
    """Return points of a pallet's two arcs, from its corners out as far as they enter the wheel."""
    turns = np.exp(1j * way * np.linspace(0, layout.amplitude + layout.escaping, _POINTS))
    return np.outer(np.array(pallet), turns).ravel()


def _inside_edges(corners: Complexes, points: Complexes) -> Floats:
    """Return how far points lie inside each edge of a convex, counter-clockwise polygon."""
    edges = np.roll(corners, -1) - corners
    return ((points[..., None] - corners) / (edges / abs(edges))).imag


def _inside_pallet(pallet: Pallet, points: Complexes) -> Floats:
    """Return how deep points lie between a pallet's arcs and behind its impulse face, on its own side of the wheel."""
    inner, outer = sorted(map(abs, pallet))
    face = pallet.let_off - pallet.locking
    behind = ((points - pallet.locking) / (face / abs(face))).imag
    depths = np.minimum(np.minimum(abs(points) - inner, outer - abs(points)), behind)
    return np.where(points.real * pallet.locking.real > 0, depths, 0.0)
