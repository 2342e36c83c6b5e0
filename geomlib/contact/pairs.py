"""Two walls on two bodies that may push each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Bools, Floats
from ..transforms import apply, inverse
from .feelers import Feelers, Sensed
from .freedom import RelativeFreedom
from .sags import Sags
from .walls import ContactWall, Touches, joined

# In strides: how far apart the probes on an edge may be.
_SPACING = 2.0
# The share of the tolerance by which any parts may be pressed into each other.
_PRESSED = 0.4


@dataclass(frozen=True, eq=False, kw_only=True)
class PlacedWall:
    """`frame` takes the wall's coordinates to the world's at the first frame."""

    wall: ContactWall
    body: int
    frame: Floats
    # The parts that it is made of, each with a wall of its own in the same coordinates.
    parts: Sequence[tuple[str, ContactWall]]
    sags: Sags

    def names_at(self, points: Floats) -> list[str]:
        """Return the part that is nearest to each point, which is given where it was at the first frame."""
        if len(self.parts) == 1:
            return [self.parts[0][0]] * len(points)
        own = apply(inverse(self.frame), points)
        gaps = np.array([abs(wall.planes(own, wall.size)[0][:, 0]) for _, wall in self.parts])
        return [self.parts[number][0] for number in gaps.argmin(axis=0)]


class WallPair:
    """The probes of each side feel the other. `poses` are those of all bodies.

    Up to its `tolerance` the check takes an overlap for a touch. The parts may be pressed in by the `allowance`.
    """

    def __init__(
        self,
        sides: tuple[PlacedWall, PlacedWall],
        freedom: RelativeFreedom,
        poses: Floats,
        tolerance: float,
        overlap: float,
    ) -> None:
        self.sides, self.tolerance = sides, tolerance
        self.allowance = self._least_allowance = _PRESSED * tolerance + overlap
        self.has_one_joint = freedom.twist is not None
        self.stride = min(side.wall.stride for side in sides)
        self._unframes = [inverse(side.frame) for side in sides]
        probes = [side.wall.probes(_SPACING * self.stride, partial(_bearing, freedom, side.frame)) for side in sides]
        # Where two edges cross, one of them is enough to find that.
        larger = int(len(probes[1].points) > len(probes[0].points))
        probes[larger] = replace(probes[larger], edges=probes[larger].edges[:, :0])
        self._feelers = {
            number: Feelers(
                own, sides[1 - number].wall, self._seen(number, poses, inverse(poses)), self.stride, tolerance
            )
            for number, own in enumerate(probes)
            if len(own.points)
        }

    @property
    def can_touch(self) -> bool:
        return bool(self._feelers)

    def _seen(self, number: int, poses: Floats, inverses: Floats) -> Floats:
        """Return the pose of one side in the coordinates of the other."""
        own, other = self.sides[number], self.sides[1 - number]
        return self._unframes[1 - number] @ inverses[..., other.body, :, :] @ poses[..., own.body, :, :] @ own.frame

    def sense(self, poses: Floats, inverses: Floats) -> dict[int, Sensed]:
        return {number: own.sense(self._seen(number, poses, inverses)) for number, own in self._feelers.items()}

    def touches(self, sensed: dict[int, Sensed], poses: Floats) -> Touches:
        """Return them in the world, with normals along which the first side would move clear."""
        found = []
        for number, own in sensed.items():
            other = self.sides[1 - number]
            frame = poses[other.body] @ other.frame
            normals = own.touches.normals @ frame[:3, :3].T
            found.append(Touches(apply(frame, own.touches.points), -normals if number else normals, own.touches.gaps))
        return joined(found)

    def passage(
        self, sensed: dict[int, Sensed], poses: Floats, inverses: Floats, pressed: float
    ) -> tuple[float, float]:
        """Return what `Feelers.passage` does, for the poses at the start, the middle and the end of a step."""
        found = [
            own.passage(sensed[side], self._seen(side, poses, inverses), pressed) for side, own in self._feelers.items()
        ]
        return max(dip for dip, _ in found), max(move for _, move in found)

    def allow_for_facets(self, points: Floats, poses: Floats) -> bool:
        """Add the sag of the facets at these points of the world, and say whether that allows more than before."""
        sags = (side.sags.at(apply(inverse(poses[side.body] @ side.frame), points)) for side in self.sides)
        before, self.allowance = self.allowance, max(self.allowance, self._least_allowance + sum(sags))
        return self.allowance > before

    def keep(self, sensed: dict[int, Sensed], pressed: float) -> None:
        if not pressed:
            self.allowance = self._least_allowance
        for number, feelers in self._feelers.items():
            feelers.keep(sensed[number])

    def names_at(self, places: Floats) -> list[tuple[str, str]]:
        """Return the two parts that touch at each two places (n, 2, 3), on the sides as they stood at first."""
        first, second = (side.names_at(places[:, number]) for number, side in enumerate(self.sides))
        return list(zip(first, second, strict=True))


def _bearing(freedom: RelativeFreedom, frame: Floats, corners: Floats, normals: Floats) -> Bools:
    return freedom.bearing_facets(apply(frame, corners), normals @ frame[:3, :3].T)
