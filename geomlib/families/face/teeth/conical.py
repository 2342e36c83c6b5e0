"""A straight bevel tooth laid out on its back cone, and relieved for a face gear.

The back cone is unrolled into a spur gear of z / cos γ1 teeth, and every point of that outline is joined to the
apex. The face gear runs with the involute of z teeth, so at the heel it would cut off whatever stands outside
that involute. Toward the apex the tooth shrinks away from the gear.
"""

from dataclasses import dataclass
from functools import cached_property
from math import cos, sin, tan

import numpy as np

from ....arrays import Floats
from ....cutters.involute import InvoluteTooth
from .pinion import PinionTooth
from .shaper import InvoluteSide

_CLIMBS = np.linspace(0.0, 2.0, 513)


@dataclass(frozen=True, eq=False)
class ConicalTooth:
    """`layout` is the tooth on the unrolled back cone. Heights z are measured from the apex."""

    layout: InvoluteTooth
    radius: float
    cone_angle: float
    conjugate: InvoluteSide

    @property
    def cone_distance(self) -> float:
        return self.radius / sin(self.cone_angle)

    def on_back_cone(self, height: float | Floats) -> tuple[Floats, Floats]:
        """Return radius and z at `height` above the pitch circle."""
        rise, angle = np.asarray(height), self.cone_angle
        return self.radius + rise * cos(angle), self.radius / tan(angle) - rise * sin(angle)

    def _laid_out(self, climbs: Floats) -> tuple[Floats, Floats, Floats]:
        """Return radius, half angle and z along the heel before it is relieved."""
        tooth, points = self.layout.tooth, self.layout.points(climbs)
        radii, heights = self.on_back_cone(tooth.datum.height(points))
        return radii, tooth.datum.along(points) / self.radius, heights

    def _excess(self, climbs: Floats) -> Floats:
        """Return the angle to take off. The fillet follows the foot of the flank, which leaves no step."""
        radii, angles, _ = self._laid_out(np.maximum(climbs, 1))
        return np.maximum(angles - self.conjugate.half_angle(radii), 0)

    @cached_property
    def relief(self) -> float:
        """The most that is taken off a flank, along its normal."""
        radii = self._laid_out(np.maximum(_CLIMBS, 1))[0]
        return float((self._excess(_CLIMBS) * np.minimum(radii, self.conjugate.base)).max())

    def heel(self, climbs: Floats) -> Floats:
        """Return radius, half angle and z (n, 3), for climbs from 0 at the root, by 1 at the flank, to 2."""
        radii, angles, heights = self._laid_out(climbs)
        return np.stack([radii, np.maximum(angles - self._excess(climbs), 0), heights], axis=-1)

    def sides(self, scales: Floats, climbs: Floats) -> Floats:
        """Return (2, scales, climbs, 3) on the sides of the tooth on +X, where the heel has the scale 1."""
        side = self.heel(climbs) * np.stack([scales, np.ones(len(scales)), scales], axis=-1)[:, None]
        return np.stack([side * [1, -1, 1], side])

    def as_tool(self, apex: float) -> PinionTooth:
        radii, angles, heights = self.heel(_CLIMBS).T
        return PinionTooth(radii, angles, float(radii[len(radii) // 2]), heights + apex, apex)
