"""What is added to a blank or taken from it. The mesh, the STEP solid, the drawing and the outline all read these."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..arrays import Floats
from ..curves.arcs import Arcs
from ..transforms import apply, spin

# A 4×4 matrix that can be hashed and compared.
Place = tuple[float, ...]


def place_of(matrix: Floats) -> Place:
    return tuple((np.round(matrix, 12) + 0.0).ravel().tolist())


def matrix_of(place: Place) -> Floats:
    return np.reshape(place, (4, 4))


HERE = place_of(np.eye(4))


def radial(angle: float, height: float) -> Place:
    """Return the place whose Z points outward from the axis and whose Y points up."""
    return place_of(spin(angle) @ np.array([[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, height], [0, 0, 0, 1.0]]))


@dataclass(frozen=True)
class Prism:
    """A counter-clockwise `outline` from z = `low` to `high` at its place.

    One that is `fitted` takes a bought part, and so gets the allowance for holes. One that is `outlined` is cut
    through when the part is made from sheet.
    """

    outline: Arcs
    low: float
    high: float
    adds: bool = False
    place: Place = HERE
    fitted: bool = False
    outlined: bool = False

    @property
    def is_upright(self) -> bool:
        """Whether it runs along the part's Z."""
        return abs(matrix_of(self.place)[2, 2]) == 1


@dataclass(frozen=True)
class Revolution:
    """What a counter-clockwise polygon of radius + i · height sweeps about Z. It keeps off the axis."""

    meridian: tuple[complex, ...]
    adds: bool = False
    place: Place = HERE


Feature = Prism | Revolution
AnyFeature = TypeVar("AnyFeature", Prism, Revolution, Feature)


def disc(radius: float, centre: complex = 0j) -> Arcs:
    return Arcs.circle(radius).placed(1, centre)


def hole(radius: float, centre: complex, low: float, high: float, outlined: bool = True) -> Prism:
    return Prism(disc(radius, centre), low, high, fitted=True, outlined=outlined)


def moved(feature: AnyFeature, pose: Floats) -> AnyFeature:
    return replace(feature, place=place_of(pose @ matrix_of(feature.place)))


def hollow_of(feature: Feature) -> float:
    """Return the radius that an upright pin or a radial prism leaves free round the axis, and 0 for any other."""
    if isinstance(feature, Revolution):
        return 0.0
    if feature.place != HERE:
        place = matrix_of(feature.place)
        is_radial = not (place[2, 2] or place[:2, 3].any())
        return max(feature.low, 0.0) if is_radial else 0.0
    plan = feature.outline.sampled(0.001)
    goes_round = abs(np.angle(np.roll(plan, -1) * plan.conj()).sum()) > np.pi
    return 0.0 if goes_round else float(abs(plan).min())


def extent(feature: Feature) -> tuple[float, float, float]:
    """Return the radius, the bottom and the top of the cylinder about Z that holds a feature."""
    if isinstance(feature, Revolution):
        points = np.array(feature.meridian)
        rise = float(matrix_of(feature.place)[2, 3])
        return float(points.real.max()), float(points.imag.min()) + rise, float(points.imag.max()) + rise
    plan = feature.outline.at(np.linspace(0, len(feature.outline.sweeps), 32 * len(feature.outline.sweeps) + 1))
    ends = [np.column_stack([plan.real, plan.imag, np.full(len(plan), z)]) for z in (feature.low, feature.high)]
    x, y, z = apply(matrix_of(feature.place), np.concatenate(ends)).T
    return float(np.hypot(x, y).max()), float(z.min()), float(z.max())
