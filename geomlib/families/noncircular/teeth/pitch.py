"""Two pitch curves that roll on each other with a given speed ratio.

At rest the driven axis lies on the driver's +X. A place on a curve is its arc from the point that touches
the mate then, counter-clockwise. When the length s has rolled off, the driver's −s meets the driven's s.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi, tau
from typing import NamedTuple

import numpy as np

from ....arrays import Complexes, Floats, Ints, arange
from ....curves.diagrams import Diagram

_STEPS = 2048
_GAUSS = np.polynomial.legendre.leggauss(2)


class RatioValues(NamedTuple):
    """φ, k and dk/dθ."""

    driven: Floats
    ratio: Floats
    slope: Floats


def survey(diagram: Diagram) -> Floats:
    """Return close angles from 0 to 2π, with every knot among them and more where the ratio changes fast."""
    knots = diagram.knots
    ratios = np.log(np.maximum(diagram.at(knots).value, 1e-3))
    counts = np.ceil(np.diff(knots) * (_STEPS / tau) + 256 * abs(np.diff(ratios)) - 1e-6).clip(2)
    return np.interp(arange(int(counts.sum()) + 1), np.append(0, np.cumsum(counts)), knots)


class PitchCurve:
    """A closed curve through `points` at `arcs`, where its outward normal has the angles `headings`."""

    def __init__(self, arcs: Floats, points: Complexes, headings: Floats) -> None:
        self.arcs, self.points, self.length = arcs, points, float(arcs[-1])
        steps, tangents = np.diff(arcs), 1j * np.exp(1j * headings)
        chords = np.diff(points) / steps
        self.curvatures = np.diff(headings) / steps
        square = (3 * chords - 2 * tangents[:-1] - tangents[1:]) / steps
        self._cubics = points[:-1], tangents[:-1], square, (tangents[:-1] + tangents[1:] - 2 * chords) / steps**2

    def frame(self, arcs: Floats) -> tuple[Complexes, Complexes]:
        """Return the point at each arc and the outward normal there."""
        index, x = self._steps(arcs)
        (a, b, c, d), half = (term.take(index) for term in self._cubics), x * self.curvatures.take(index) / 2
        # Within a step the normal turns so little that the half angle may stand for its tangent.
        scale = 2 / (1 + half * half)
        return a + x * (b + x * (c + x * d)), b * (scale * half + 1j * (1 - scale))

    def _steps(self, arcs: Floats) -> tuple[Ints, Floats]:
        """Return the step of the table that holds each arc, and the way from its start."""
        arcs = arcs - np.floor(arcs / self.length) * self.length
        index = self.arcs[1:-1].searchsorted(arcs)
        return index, arcs - self.arcs.take(index)

    def place(self, arcs: Floats, offsets: Complexes | Floats | complex) -> Complexes:
        """Return the points that lie at outward + i · forward from the curve."""
        points, normals = self.frame(arcs)
        return points + normals * offsets

    def locate(self, points: Complexes, arcs: Floats) -> tuple[Floats, Floats]:
        """Return the foot of each point on the curve, sought from `arcs`, and its height above it."""
        heights = np.zeros(np.shape(arcs))
        for _ in range(12):
            feet, normals = self.frame(arcs)
            offsets = (points - feet) / normals
            steps = offsets.imag / np.maximum(1 + self.curvature(arcs) * offsets.real, 0.4)
            arcs, heights = arcs + steps, offsets.real
            if abs(steps).max() < 1e-8 * self.length:
                break
        return arcs, heights

    def curvature(self, arcs: Floats) -> Floats:
        """Concave is negative."""
        return self.curvatures[self._steps(arcs)[0]]

    def curvature_range(self, middles: Floats, half: float) -> tuple[Floats, Floats]:
        """Return the least and the greatest curvature within `half` of each arc."""
        count, half = len(self.curvatures), min(half, 0.49 * self.length)
        first, last = (self.arcs[1:-1].searchsorted((middles + way) % self.length) for way in (-half, half))
        bounds = np.stack([first, last + 1 + count * (last < first)], axis=1).ravel()
        twice = np.tile(self.curvatures, 2)
        return np.minimum.reduceat(twice, bounds)[::2], np.maximum.reduceat(twice, bounds)[::2]


@dataclass(frozen=True, eq=False)
class PitchCurves:
    """A diagram, scaled so that its pattern goes `repeats` times round the driver and round the driven gear."""

    diagram: Diagram
    repeats: tuple[int, int]
    distance: float

    @property
    def mean(self) -> float:
        return self.repeats[0] / self.repeats[1]

    @property
    def period(self) -> float:
        """Of the ratio, in the driver's angle."""
        return tau / self.repeats[0]

    @cached_property
    def _scale(self) -> float:
        return self.mean * self.period / float(self.diagram.at(np.array([self.period])).area[0])

    def at(self, angles: Floats) -> RatioValues:
        """Read the ratio at any angles of the driver."""
        periods = np.floor(angles / self.period)
        driven, ratio, slope, _ = (self._scale * values for values in self.diagram.at(angles - periods * self.period))
        return RatioValues(driven + periods * self.period * self.mean, ratio, slope)

    def driver_angles(self, driven: Floats) -> Floats:
        """Return θ(φ)."""
        angles = _continued(driven, self._readings.driven, self.angles)
        for _ in range(2):
            reading = self.at(angles)
            angles = angles + (driven - reading.driven) / reading.ratio
        return angles

    @cached_property
    def angles(self) -> Floats:
        """The driver's angles at which one period is tabled."""
        angles = survey(self.diagram)
        return np.append(angles[angles < self.period - 1e-6], self.period)

    @cached_property
    def _readings(self) -> RatioValues:
        return self.at(self.angles)

    @cached_property
    def _lengths(self) -> Floats:
        """S = ∫ √(r1² + r1'²) dθ."""
        half = np.diff(self.angles) / 2
        _, ratio, slope = self.at((self.angles[:-1] + half)[:, None] + half[:, None] * _GAUSS[0])
        speeds = self.distance * np.hypot(ratio, slope / (1 + ratio)) / (1 + ratio)
        return np.append(0.0, np.cumsum(half * (speeds @ _GAUSS[1])))

    @property
    def period_length(self) -> float:
        return float(self._lengths[-1])

    def rolled(self, angles: Floats) -> Floats:
        """Return the length that has rolled off both curves at each of the driver's angles."""
        return _continued(angles, self.angles, self._lengths)

    def turned(self, lengths: Floats) -> tuple[Floats, Floats]:
        """Return θ and φ when each length has rolled off."""
        angles = _continued(lengths, self._lengths, self.angles)
        return angles, self.at(angles).driven

    def driven_poses(self, lengths: Floats) -> tuple[Complexes, Complexes]:
        """Return the turn and the shift that put the driven gear in the driver's frame."""
        driver, driven = self.turned(lengths)
        return np.exp(-1j * (driver + driven)), np.multiply(self.distance, np.exp(-1j * driver))

    @cached_property
    def obliquities(self) -> Floats:
        """At each of `angles`, the angle from the line of centres to the curves' normal: tan μ = r1' / r1."""
        _, ratio, slope = self._readings
        return np.arctan(slope / (ratio * (1 + ratio)))

    @cached_property
    def curves(self) -> tuple[PitchCurve, PitchCurve]:
        driven, ratio, _ = self._readings
        radii, lean, lengths = self.distance / (1 + ratio), self.obliquities, self._lengths
        backward = (self.period_length - lengths, self.distance - radii, self.period - self.angles, lean)
        return (
            _closed(self.repeats[0], *(values[::-1] for values in backward)),
            _closed(self.repeats[1], lengths, radii, pi + driven, lean),
        )


def _continued(places: Floats, inputs: Floats, outputs: Floats) -> Floats:
    """Interpolate in a table that starts at (0, 0) and goes on for ever as it began."""
    periods = np.floor(places / inputs[-1])
    return np.interp(places - periods * inputs[-1], inputs, outputs) + periods * outputs[-1]


def _closed(count: int, arcs: Floats, radii: Floats, angles: Floats, lean: Floats) -> PitchCurve:
    """Return the curve that has `count` such periods."""
    periods, index = np.divmod(arange(count * (len(arcs) - 1) + 1), len(arcs) - 1)
    angles = angles[index] + periods * (tau / count)
    return PitchCurve(
        arcs[index] + periods * arcs[-1], np.multiply(radii[index], np.exp(1j * angles)), angles + lean[index]
    )
