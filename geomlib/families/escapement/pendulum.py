"""A compound pendulum: the sums that tell where its bob must be. It hangs along −Y from a pivot at 0."""

from dataclasses import dataclass
from math import sqrt, tau

import numpy as np

from ...solids.solid import Solid

# In mm/s².
GRAVITY = 9806.65
SECONDS_A_DAY = 86_400


def length_for(period: float) -> float:
    """Return that of the simple pendulum with this period, at a small swing."""
    return GRAVITY * (period / tau) ** 2


def period_for(length: float) -> float:
    return tau * sqrt(length / GRAVITY)


@dataclass(frozen=True)
class MassMoments:
    """About the Z axis, in g and mm."""

    mass: float = 0.0
    # The mass times the place of its centre.
    first: complex = 0j
    inertia: float = 0.0

    @classmethod
    def of(cls, solid: Solid, density: float) -> "MassMoments":
        """Sum the tetrahedra from the origin to each triangle. The density is in g/cm³."""
        corners = solid.vertices[solid.triangulated()]
        masses = density / 1000 * np.linalg.det(corners) / 6
        points = corners[..., 0] + 1j * corners[..., 1]
        sums = points.sum(axis=1)
        squares = (abs(points) ** 2).sum(axis=1) + abs(sums) ** 2
        return cls(float(masses.sum()), complex(masses @ sums / 4), float(masses @ squares / 20))

    def __add__(self, other: "MassMoments") -> "MassMoments":
        return MassMoments(self.mass + other.mass, self.first + other.first, self.inertia + other.inertia)

    def turned(self, turn: complex) -> "MassMoments":
        return MassMoments(self.mass, self.first * turn, self.inertia)

    def lowered(self, distance: float) -> "MassMoments":
        inertia = self.inertia - 2 * distance * self.first.imag + self.mass * distance**2
        return MassMoments(self.mass, self.first - 1j * self.mass * distance, inertia)

    @property
    def equivalent_length(self) -> float:
        """That of the simple pendulum with the same period: I / m·d."""
        return self.inertia / abs(self.first)


def bob_distance(rest: MassMoments, bob: MassMoments, length: float) -> float | None:
    """Return how far a round bob is lowered to give all this equivalent length, or None if no place does."""
    constant = (rest.inertia + bob.inertia + length * rest.first.imag) / bob.mass
    discriminant = length**2 / 4 - constant
    return length / 2 + sqrt(discriminant) if discriminant >= 0 else None
