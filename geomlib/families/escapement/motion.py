"""How the wheel and the anchor move through a swing of the pendulum.

The pendulum's phase is 0 where α is greatest, with a tooth at rest on the entry pallet. It gains 2π in each period.
"""

from math import acos, pi, tau

import numpy as np

from ...arrays import Floats
from ...kinematics.couplings import RatioVariation
from .layout import EscapementLayout, Pallet

# The phase that a drop takes. A real one depends on the train's inertia, and takes some hundredths of a second.
DROP_PHASE = tau / 128


def anchor_angles(layout: EscapementLayout, phases: Floats) -> tuple[Floats, Floats]:
    """Return α, and its slope against the phase."""
    return layout.amplitude * np.cos(phases), -layout.amplitude * np.sin(phases)


def wheel_angles(layout: EscapementLayout, phases: Floats) -> tuple[Floats, Floats]:
    """Return how far the wheel has gone forward since the phase 0, and the slope of that."""
    beats = np.floor(phases / pi)
    within = phases - pi * beats
    on_entry = np.array(_beat(layout, layout.entry, within, side=1))
    on_exit = np.array(_beat(layout, layout.exit, within, side=-1))
    advances, slopes = np.where(beats % 2 == 0, on_entry, on_exit)
    return beats * layout.pitch / 2 + advances, slopes


def let_off_phase(layout: EscapementLayout) -> float:
    return acos(-layout.escaping / layout.amplitude)


def _beat(layout: EscapementLayout, pallet: Pallet, phases: Floats, side: int) -> tuple[Floats, Floats]:
    """Return the same for half a period that starts with a tooth on this pallet: its rest, impulse and drop."""
    unlocks = acos(layout.unlocking / layout.amplitude)
    lets_off = let_off_phase(layout)
    angles, angle_slopes = side * np.array(anchor_angles(layout, phases.clip(unlocks, lets_off)))
    places, place_slopes = _on_impulse_face(layout, pallet, angles)
    pushed = places + side * layout.half_span + layout.pallet_angle / 2
    speeds = place_slopes * angle_slopes

    # The drop is a cubic, from the speed of the impulse to a standstill.
    duration = min(DROP_PHASE, pi - lets_off)
    shares = ((phases - lets_off) / duration).clip(0, 1)
    coasting = np.minimum(speeds * duration, layout.drop)
    dropped = layout.drop * shares**2 * (3 - 2 * shares) + coasting * shares * (1 - shares) ** 2
    drop_speeds = (1 - shares) * (6 * layout.drop * shares + coasting * (1 - 3 * shares)) / duration

    stages = [phases <= unlocks, phases <= lets_off, shares < 1]
    return pushed + dropped, np.select(stages, [np.zeros_like(speeds), speeds, drop_speeds], 0.0)


def _on_impulse_face(layout: EscapementLayout, pallet: Pallet, angles: Floats) -> tuple[Floats, Floats]:
    """Return the place γ at which an impulse face crosses the tip circle, and dγ/dα."""
    turns = np.exp(1j * angles)
    starts = layout.pivot + pallet.locking * turns
    face = pallet.let_off - pallet.locking
    along = face / abs(face) * turns
    # The face leads into the wheel, so it is the first crossing.
    ahead = -(starts * along.conj()).real
    tips = starts + along * (ahead - np.sqrt(np.maximum(ahead**2 - abs(starts) ** 2 + layout.radius**2, 0)))
    # The tip and the point of the face under it move equally fast across the face.
    slopes = -((tips - layout.pivot) * along.conj()).real / (tips * along.conj()).real
    return -np.angle(tips / 1j), slopes


def pacing(layout: EscapementLayout, sense: int) -> RatioVariation:
    """Return what a wheel gains on its mean angle. `sense` is +1 if it turns counter-clockwise."""

    def gain(mean: Floats) -> tuple[Floats, Floats]:
        advances, slopes = wheel_angles(layout, sense * layout.teeth * mean)
        return sense * advances - mean, layout.teeth * slopes - 1

    return RatioVariation(layout.pitch, gain)


def swing(layout: EscapementLayout, sense: int) -> RatioVariation:
    """Return how far the anchor has turned since rest, against that mean angle."""

    def gain(mean: Floats) -> tuple[Floats, Floats]:
        angles, slopes = anchor_angles(layout, layout.teeth * mean)
        return -sense * (angles - layout.amplitude), -sense * layout.teeth * slopes

    return RatioVariation(layout.pitch, gain)
