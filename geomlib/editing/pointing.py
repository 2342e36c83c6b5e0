"""Where the mouse points, as seen from a gear."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats

# The cosine under which a plane is seen edge on, and over which an axis is seen end on.
_GRAZING, _END_ON = 0.03, 0.97


@dataclass(frozen=True, eq=False)
class Ray:
    """The line under the mouse, and the way that is `up` on the screen."""

    origin: Floats
    way: Floats
    up: Floats

    def seen_from(self, pose: Floats) -> "Ray":
        back = np.linalg.inv(pose)
        way, up = back[:3, :3] @ self.way, back[:3, :3] @ self.up
        return Ray(back[:3, :3] @ self.origin + back[:3, 3], way / np.linalg.norm(way), up / np.linalg.norm(up))

    def on_planes(self, mounts: Floats) -> Complexes:
        """Return where it meets the XY plane of each mount (n, 4, 4), or NaN for one that is seen edge on."""
        origins = np.einsum("nji,nj->ni", mounts[:, :3, :3], self.origin - mounts[:, :3, 3])
        ways = self.way @ mounts[:, :3, :3]
        points = origins - ways * (origins[:, 2] / np.where(abs(ways[:, 2]) > _GRAZING, ways[:, 2], np.nan))[:, None]
        return points[:, 0] + 1j * points[:, 1]

    def round_axis(self, mount: Floats) -> complex:
        """Return the point in a mount's plane or, if that is seen edge on, the ray's nearest to the axis."""
        if np.isfinite(point := self.on_planes(mount[None])[0]):
            return complex(point)
        own = self.seen_from(mount)
        return complex(*(own.origin - own.way * (own.origin @ own.way))[:2])

    def along_axis(self, mount: Floats) -> float:
        """Return the height on a mount's Z to which it comes nearest. Seen end on, up on the screen counts."""
        own = self.seen_from(mount)
        nearest = own.origin - own.way * (own.origin @ own.way)
        return float(nearest @ own.up if abs(own.way[2]) > _END_ON else nearest[2] / (1 - own.way[2] ** 2))
