"""The Lewis form factor of a generated tooth."""

from dataclasses import dataclass

import numpy as np

from ..curves.tooth import Tooth

_STEPS = np.linspace(0.0, 1.0, 513)


@dataclass(frozen=True)
class Beam:
    """A tooth as the classical ratings see it, in its normal section.

    `virtual_teeth` is z / cos³β: negative on a ring, and infinite on a rack.
    """

    module: float
    pressure_angle: float
    face_width: float
    virtual_teeth: float
    form_factor: float


def form_factor(tooth: Tooth, module: float, squeeze: float = 1.0) -> float:
    """Return y, such that a force F on the tip stresses the root by F / (b m y).

    The force, normal to the flank, crosses the centre line at the apex of a parabola of uniform strength. Where
    that touches the tooth, t thick and h below, y = t² / (6 h m). `squeeze` takes the tooth to its normal section.
    """
    side = np.concatenate([curve.at(_STEPS) for curve in tooth.side])
    side = side.real + 1j * squeeze * side.imag
    tip, along = side[-1], side[-1] - side[-2]
    apex = tip.real + tip.imag * along.imag / along.real
    below = side[side.real < apex]
    return float(((2 * below.imag) ** 2 / (6 * (apex - below.real) * module)).min())
