"""Lines in space, and frames that stand on them."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..transforms import along_z, apply, inverse

_Z_TO_X = np.array([[0.0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 1]])


class Axis(NamedTuple):
    """`direction` is a unit vector."""

    point: Floats
    direction: Floats

    @classmethod
    def of_frame(cls, frame: Floats, column: int = 2) -> "Axis":
        return cls(np.zeros(3), np.eye(3)[column]).mapped(frame)

    def mapped(self, matrix: Floats) -> "Axis":
        """The matrix may scale and mirror."""
        direction = matrix[:3, :3] @ self.direction
        return Axis(apply(matrix, self.point), direction / np.linalg.norm(direction))

    def frame(self, slides: bool = False) -> Floats:
        """Return a rigid frame that has the line as its Z, or as its X if it `slides`."""
        frame = inverse(along_z(self.direction))
        frame[:3, 3] = self.point
        return frame @ _Z_TO_X if slides else frame
