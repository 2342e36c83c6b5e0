"""Where each kind of follower touches its cam. The cam turns counter-clockwise about 0, by θ, and ′ is d/dθ."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import acos, inf, sqrt
from typing import NamedTuple

import numpy as np

from ...arrays import Complexes, Floats
from ...curves.motion_laws import DiagramValues


class CamContact(NamedTuple):
    """A follower on its cam, at each of some lifts. Points are in the frame."""

    points: Complexes
    # In radians. It is positive on the rise of a follower that has no offset.
    pressure_angles: Floats
    # Of the cam. It is negative where that is hollow, and infinite where it is undercut.
    curvatures: Floats


@dataclass(frozen=True, kw_only=True)
class Geometry(ABC):
    """A follower, for a cam of any base radius, Rb."""

    @abstractmethod
    def contact(self, base: float, lift: DiagramValues) -> CamContact: ...

    @abstractmethod
    def stance(self, base: float, lift: float) -> tuple[complex, complex]:
        """Return a `Follower`'s point, and the way in which it leaves the cam."""

    @abstractmethod
    def base_range(self, greatest_lift: float) -> tuple[float, float]:
        """Return the base radii between which it can make its whole stroke."""

    @property
    def turning(self) -> int:
        """+1 if a lift turns it counter-clockwise, −1 if clockwise, and 0 if it slides."""
        return 0


@dataclass(frozen=True, kw_only=True)
class Roller(Geometry):
    radius: float

    @abstractmethod
    def centres(self, base: float, lifts: Floats) -> tuple[Complexes, Complexes, Complexes]:
        """Return P, with its first two derivatives by the lift."""

    def pitch_tangents(self, base: float, lift: DiagramValues) -> Complexes:
        """Return T = P′ − jP, the speed of the roller's centre over the cam."""
        centres, ways, _ = self.centres(base, lift.value)
        return ways * lift.slope - 1j * centres

    def contact(self, base: float, lift: DiagramValues) -> CamContact:
        centres, ways, turns = self.centres(base, lift.value)
        speeds = ways * lift.slope
        tangents = speeds - 1j * centres
        bends = turns * lift.slope**2 + ways * lift.bend - 2j * speeds - centres
        normals = 1j * tangents / abs(tangents)
        pitch_curvatures = -(tangents.conj() * bends).imag / abs(tangents) ** 3
        left = 1 - self.radius * pitch_curvatures
        return CamContact(
            points=centres - self.radius * normals,
            pressure_angles=np.angle(normals / ways),
            curvatures=np.where(left > 0, pitch_curvatures / np.maximum(left, 1e-300), inf),
        )

    def stance(self, base: float, lift: float) -> tuple[complex, complex]:
        centre, way, _ = (complex(values[0]) for values in self.centres(base, np.array([lift])))
        return centre, way / abs(way)


@dataclass(frozen=True, kw_only=True)
class SlidingRoller(Roller):
    direction: complex
    offset: float

    def centres(self, base: float, lifts: Floats) -> tuple[Complexes, Complexes, Complexes]:
        lowest = sqrt((base + self.radius) ** 2 - self.offset**2)
        centres = self.direction * (lowest + lifts - 1j * self.offset)
        return centres, np.full_like(centres, self.direction), np.zeros_like(centres)

    def base_range(self, greatest_lift: float) -> tuple[float, float]:
        return max(abs(self.offset) - self.radius, 0.0), inf


@dataclass(frozen=True, kw_only=True)
class SwingingRoller(Roller):
    pivot: complex
    # +1 if the roller lies counter-clockwise from the pivot, and otherwise −1.
    side: int
    # With None it is as long as makes it a tangent at the lift `middle`.
    arm: float | None
    middle: float

    @property
    def turning(self) -> int:
        return -self.side

    def arm_length(self, base: float) -> float:
        if self.arm:
            return self.arm
        # With l = c cos δ at the middle, the law of cosines at no lift gives δ.
        distance = abs(self.pivot)
        angles = np.linspace(self.middle, np.pi / 2, 513)
        radii = abs(1 - np.cos(angles) * np.exp(1j * (angles - self.middle))) * distance
        beyond = int(radii.argmin())
        return round(distance * float(np.cos(np.interp(base + self.radius, radii[beyond:], angles[beyond:]))), 2)

    def centres(self, base: float, lifts: Floats) -> tuple[Complexes, Complexes, Complexes]:
        distance, length = abs(self.pivot), self.arm_length(base)
        cosine = (distance**2 + length**2 - (base + self.radius) ** 2) / (2 * distance * length)
        lowest = acos(min(max(cosine, -1.0), 1.0))
        arms = -length * self.pivot / distance * np.exp(-1j * self.side * (lowest + lifts))
        return self.pivot + arms, -1j * self.side * arms, -arms

    def base_range(self, greatest_lift: float) -> tuple[float, float]:
        distance = abs(self.pivot)
        if not self.arm:
            return max(distance * (1 - np.cos(self.middle)) - self.radius, 0.0), 0.99 * distance - self.radius
        # The arm must not swing through the line from the axis to the pivot.
        farthest = abs(distance + self.arm * np.exp(1j * greatest_lift))
        return max(abs(distance - self.arm) - self.radius, 0.0), float(farthest) - self.radius


@dataclass(frozen=True, kw_only=True)
class SlidingFace(Geometry):
    direction: complex
    offset: float

    def contact(self, base: float, lift: DiagramValues) -> CamContact:
        return CamContact(
            points=self.direction * (base + lift.value - 1j * lift.slope),
            pressure_angles=np.zeros_like(lift.value),
            curvatures=_curvatures(base + lift.value + lift.bend),
        )

    def stance(self, base: float, lift: float) -> tuple[complex, complex]:
        return self.direction * complex(base + lift, -self.offset), self.direction

    def base_range(self, greatest_lift: float) -> tuple[float, float]:
        return 0.0, inf


@dataclass(frozen=True, kw_only=True)
class SwingingFace(Geometry):
    """Its normal is exp(jν), and it lies h from the axis. It stands `offset` before its pivot."""

    pivot: complex
    side: int
    offset: float

    @property
    def turning(self) -> int:
        return -self.side

    def _leans(self, base: float, lifts: Floats) -> Floats:
        """Return the angles from the pivot's direction to the normal."""
        return acos((base + self.offset) / abs(self.pivot)) - lifts

    def _normals(self, leans: Floats) -> Complexes:
        return self.pivot / abs(self.pivot) * np.exp(1j * self.side * leans)

    def contact(self, base: float, lift: DiagramValues) -> CamContact:
        distance, leans = abs(self.pivot), self._leans(base, lift.value)
        normals = self._normals(leans)
        heights = distance * np.cos(leans) - self.offset
        rises = distance * np.sin(leans) * lift.slope
        bends = distance * (np.sin(leans) * lift.bend - np.cos(leans) * lift.slope**2)
        # ν′ − 1 is the rate at which the normal turns over the cam. A face that overtakes the cam has no envelope.
        rates = np.minimum(self.turning * lift.slope - 1, -1e-6)
        radii = heights + (bends * rates - rises * self.turning * lift.bend) / rates**3
        points = (heights + 1j * rises / rates) * normals
        return CamContact(
            points=points,
            pressure_angles=np.angle(normals / (1j * self.turning * (points - self.pivot))),
            curvatures=_curvatures(np.where(rates < -1e-6, radii, 0.0)),
        )

    def stance(self, base: float, lift: float) -> tuple[complex, complex]:
        normal = complex(self._normals(self._leans(base, np.array([lift])))[0])
        return self.pivot - self.offset * normal, normal

    def base_range(self, greatest_lift: float) -> tuple[float, float]:
        distance = abs(self.pivot)
        return max(-distance - self.offset, 0.0), distance * float(np.cos(greatest_lift)) - self.offset


def _curvatures(radii: Floats) -> Floats:
    """No flat face reaches into a hollow."""
    return np.where(radii > 0, 1 / np.maximum(radii, 1e-300), inf)
