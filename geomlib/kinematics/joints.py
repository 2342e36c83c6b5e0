"""How a part can move in its mount. Each joint has one coordinate, q, which the part's law of motion gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np

from ..arrays import Floats, bounds
from ..transforms import spin, translation
from .swept_volumes import SweptVolume
from .tracks import Keys, Track, track_keys

# The most that a path bends within one of the boxes that cover it, in radians.
_MOST_BEND = 0.5
# A chain's plates are chords of its path, and so reach farther from it than their height.
_CHORD_MARGIN = 1.3
# The share of a part's tolerance by which keys may miss its path.
_KEY_ERROR = 1 / 40


@dataclass(frozen=True)
class Rotation:
    """A channel: the part turns about its own Z by q."""


@dataclass(frozen=True)
class Travel:
    """A channel: the part moves by `share` · q along an `axis` of its parent, which is 0 for X."""

    axis: int
    share: float


@dataclass(frozen=True, eq=False)
class Keyed:
    """A channel that follows `keys` once in each `period` of q: a travel along an `axis`, or with None a rotation."""

    axis: int | None
    period: float
    keys: Keys


# One value of a part's pose, which one driver gives.
Channel = Rotation | Travel | Keyed


class Joint(ABC):
    turns: ClassVar[bool] = False
    slides: ClassVar[bool] = False
    # The part's own axis along which it slides, if it does. It is 0 for X.
    slide_axis: ClassVar[int] = 0

    @property
    def clocking(self) -> float:
        """The angle from the mount's X to the part's own, apart from any that q gives."""
        return 0.0

    @abstractmethod
    def poses(self, coordinates: Floats) -> Floats:
        """Return the part's matrices in its mount."""

    @abstractmethod
    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        """Return what must be driven, for a part with this mount in its parent, to move it within the tolerance."""

    def sweep(self, volume: SweptVolume, moves: Floats) -> list[SweptVolume]:
        """Return the room that a volume on the part takes, as q moves so far from rest.

        The volume of a part that turns is a tube about its axis, and so is that room already.
        """
        return [volume]


@dataclass(frozen=True)
class Fixed(Joint):
    def poses(self, coordinates: Floats) -> Floats:
        return spin(np.zeros_like(coordinates))

    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        """Its angle is held by a driver, as that of a gear is, so that a turn by hand treats both alike."""
        return [Rotation()]


@dataclass(frozen=True)
class Revolute(Joint):
    """q is the angle about the mount's Z."""

    turns = True

    def poses(self, coordinates: Floats) -> Floats:
        return spin(coordinates)

    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        return [Rotation()]


@dataclass(frozen=True)
class Prismatic(Joint):
    """q is the travel in millimetres along the part's own X, which lies at the angle `direction` in its mount."""

    direction: float = 0.0

    slides = True

    @property
    def clocking(self) -> float:
        return self.direction

    def poses(self, coordinates: Floats) -> Floats:
        return spin(self.direction) @ translation(coordinates)

    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        way = (mount @ spin(self.direction))[:3, 0].tolist()
        return [Travel(axis, round(share, 15)) for axis, share in enumerate(way)]

    def sweep(self, volume: SweptVolume, moves: Floats) -> list[SweptVolume]:
        assert volume.box
        low, high = volume.box
        return [replace(volume, box=(low + moves.min(), high + moves.max()))]


@dataclass(frozen=True)
class Axial(Joint):
    """q is the travel in millimetres along the mount's Z."""

    slides = True
    slide_axis = 2

    def poses(self, coordinates: Floats) -> Floats:
        return translation(np.zeros_like(coordinates), 0.0, coordinates)

    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        return [Travel(axis, round(share, 15)) for axis, share in enumerate(mount[:3, 2].tolist())]

    def sweep(self, volume: SweptVolume, moves: Floats) -> list[SweptVolume]:
        return [replace(volume, low=volume.low + moves.min(), high=volume.high + moves.max())]


@dataclass(frozen=True)
class OnPath(Joint):
    """q is the place on a closed track, in pitches. The part's X points along it."""

    track: Track

    def poses(self, coordinates: Floats) -> Floats:
        points, directions = self.track.at(coordinates)
        return translation(points.real, points.imag) @ spin(directions)

    def channels(self, mount: Floats, tolerance: float) -> list[Channel]:
        keys = track_keys(self.track, _KEY_ERROR * tolerance)
        travels = [
            Keyed(axis, self.track.count, keys.mixed(np.append(mount[axis, :2], 0.0)))
            for axis in range(3)
            if abs(mount[axis, :2]).max() > 1e-12
        ]
        return [*travels, Keyed(None, self.track.count, keys.mixed(np.array([0.0, 0.0, 1.0])))]

    def sweep(self, volume: SweptVolume, moves: Floats) -> list[SweptVolume]:
        """The volume is a disc at the mount. Boxes cover its way round the whole track."""
        places = np.linspace(0, self.track.count, 8 * self.track.count + 1)
        points, directions = self.track.at(places)
        bends = np.floor(np.append(0, np.cumsum(abs(np.diff(directions)))) / _MOST_BEND)
        # The last knot may lie beyond the last place by rounding.
        ends = np.unique([*places[:-1].searchsorted(self.track.knots), *np.flatnonzero(np.diff(bends)) + 1])
        margin = _CHORD_MARGIN * volume.outer * (1 + 1j)
        boxes = []
        for start, end in pairwise(ends.tolist()):
            origin = points[start]
            direction = float(np.angle(points[end] - origin))
            low, high = bounds((points[start : end + 1] - origin) * np.exp(-1j * direction))
            pose = volume.pose @ translation(origin.real, origin.imag) @ spin(direction)
            boxes.append(replace(volume, pose=pose, outer=0.0, box=(low - margin, high + margin)))
        return boxes
