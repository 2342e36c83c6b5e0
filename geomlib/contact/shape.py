"""A rigid part as the check sees it."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..solids.fan import Fan
from ..solids.slab import Slab
from ..solids.solid import Repeat
from ..solids.toothing import Prism
from .hull import Hull
from .meshes import Body
from .section import Section


@dataclass(frozen=True, eq=False)
class Shape:
    """A mesh in millimetres. `prism` and `repeat` are given only while the mesh is the one that was generated.

    A gear is `scale` times as large as its design says.

    `stated_tolerance` is None for a mesh that does not say how near it is to its true surface.
    """

    vertices: Floats
    triangles: Ints
    stated_tolerance: float | None = None
    prism: Prism | Slab | Fan | None = None
    scale: float = 1.0
    repeat: Repeat | None = None

    def __reduce__(self) -> tuple[type["Shape"], tuple[object, ...]]:
        """Another process is sent the mesh, and builds its own tables and trees."""
        return Shape, tuple(getattr(self, each.name) for each in fields(self))

    def stretched(self, linear: Floats) -> "Shape":
        """Return the shape under a linear map, which keeps its structure only if it is a plain scale."""
        factor = float(np.linalg.norm(linear, 2))
        uniform = factor > 0 and np.allclose(linear, factor * np.eye(3), rtol=0, atol=1e-6 * factor)
        if uniform and abs(factor - 1) < 1e-6:
            return self
        tolerance = self.stated_tolerance and self.stated_tolerance * (factor or 1.0)
        prism, repeat = (self.prism, self.repeat) if uniform else (None, None)
        return Shape(self.vertices @ linear.T, self.triangles, tolerance, prism, self.scale * factor, repeat)

    @cached_property
    def tolerance(self) -> float:
        """Unless stated, a micrometre: less on a tiny part, and what single precision needs on a huge one."""
        size = float(np.linalg.norm(self.hull.high - self.hull.low)) / 2
        return self.stated_tolerance or max(min(1e-3, 1e-4 * size), 1e-6 * self.hull.reach, 1e-9)

    @cached_property
    def hull(self) -> Hull:
        section = self.section
        hollow = section.radius - section.tip - section.tolerance if section and section.side < 0 else 0.0
        return Hull.of(self.vertices, hollow)

    @cached_property
    def body(self) -> Body:
        return Body(self.vertices, self.triangles)

    @cached_property
    def section(self) -> Section | None:
        return Section(self.prism, self.scale) if isinstance(self.prism, Prism) else None
