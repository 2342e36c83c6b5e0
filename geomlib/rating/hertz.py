"""Hertz's contact of two elastic bodies that touch at a point."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..roots import onset

_SLIMMEST = 1e-6


@dataclass(frozen=True, eq=False)
class PointContact:
    """The semi-axes a ≥ b of the ellipse, the peak `pressure` and the `approach` of the bodies, in mm and MPa."""

    long: Floats
    short: Floats
    pressure: Floats
    approach: Floats


def contact_modulus(*materials: tuple[float, float]) -> float:
    """Return E* for each body's Young's modulus and Poisson's ratio."""
    return 1 / sum((1 - poisson**2) / young for young, poisson in materials)


def point_contact(flatter: Floats, sharper: Floats, modulus: float, force: Floats | float) -> PointContact:
    """Return the contact for the two principal relative curvatures, 2A ≤ 2B, and a normal force in newtons."""

    def is_round_enough(logarithms: Floats) -> Bools:
        first, difference = _elliptic(np.exp(logarithms))
        return (first - difference) / (np.exp(2 * logarithms) * difference) <= np.asarray(sharper / flatter)[..., None]

    ends = np.full(np.shape(flatter), np.log(_SLIMMEST)), np.zeros(np.shape(flatter))
    slimness: Floats = np.exp(onset(is_round_enough, *ends, rounds=15))
    first, difference = _elliptic(slimness)
    long: Floats = np.cbrt(3 * force * difference / (np.pi * modulus * flatter))
    pressure = 3 * force / (2 * np.pi * long**2 * slimness)
    return PointContact(long, long * slimness, pressure, pressure * long * slimness * first / modulus)


def _elliptic(slimness: Floats) -> tuple[Floats, Floats]:
    """Return K and (K − E) / e² of an ellipse with b / a = `slimness`, by the arithmetic-geometric mean."""
    upper, lower = np.ones(slimness.shape), slimness
    term, total = np.ones(slimness.shape), np.full(slimness.shape, 0.5)
    for step in range(9):
        upper, lower = (upper + lower) / 2, np.sqrt(upper * lower)
        term = term**2 * (1 - slimness**2) / (16 * upper**2)
        total = total + 2**step * term
    first = np.pi / (2 * upper)
    return first, first * total
