"""A rigid part as the check sees it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..solids.cores import Step
from ..solids.features import Place
from ..solids.solid import Repeat
from .bounding_volumes import BoundingVolume
from .meshes import TriangleMesh
from .section import Section

_KEPT_SCALES = 8


class Structure(ABC):
    """What is known of a mesh beyond its triangles, and the quick measurement that this allows.

    Its methods are given two shapes whose structures are of one class, and the poses of the second in the first.
    """

    @abstractmethod
    def clearances(self, first: "Shape", second: "Shape", poses: Floats, limits: Floats) -> tuple[Floats, Floats]:
        """Return clearance and place as `narrow_phase.measure` does, with NaN for each pose that it cannot do."""

    def covers(self, first: "Shape", second: "Shape", poses: Floats, clearance: float) -> bool:
        """Say whether it does all these poses, at such a clearance or depth."""
        return False

    def stride(self, first: "Shape", second: "Shape") -> float:
        """Return the longest movement that `times_of_impact` can follow, or 0 if it follows none."""
        return 0.0

    def times_of_impact(
        self, first: "Shape", second: "Shape", poses: Floats, bends: Floats, level: float
    ) -> Floats | None:
        """Return what `meshes.times_of_impact` does, or None if it cannot follow these movements."""
        return None

    @property
    def advance(self) -> float:
        """For a thread, how far it screws along its axis in a radian. Any other surface has 0."""
        return 0.0

    def section(self, scale: float) -> Section | None:
        """Return the transverse section, if the teeth are all alike and keep it along the axis."""
        return None

    def gaps(self, shape: "Shape", points: Floats) -> Floats | None:
        """Return how far points are from the teeth, or any larger figure for those that are not close."""
        return None

    def within(self, limit: float) -> "Structure | None":
        """Return the same for a gear that is plain only from its teeth to a radius, or to a depth in a rack."""
        return None

    def beside(self, collars: Sequence[Step]) -> "Structure | None":
        """Return the same for a gear with collars."""
        return None


@dataclass(frozen=True, eq=False)
class GearWithin:
    """A gear at its `place` in a larger solid. It lies in the cylinders `own`, and all else in the `rest`."""

    place: Place
    module: float
    structure: Structure | None
    repeat: Repeat | None
    own: tuple[Step, ...]
    rest: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """A mesh in millimetres. A gear as it was `generated` knows its `structure` and `repeat`.

    In any other mesh they may have been found, to within `error`. A gear is `scale` times as large as its design says.

    `stated_tolerance` is None for a mesh that does not say how near it is to its true surface.
    """

    vertices: Floats
    triangles: Ints
    stated_tolerance: float | None = None
    structure: Structure | None = None
    scale: float = 1.0
    repeat: Repeat | None = None
    generated: bool = False
    error: float = 0.0
    gears_within: tuple[GearWithin, ...] = ()

    def __reduce__(self) -> tuple[type["Shape"], tuple[object, ...]]:
        """Another process is sent the mesh, and builds its own tables and trees."""
        return Shape, tuple(getattr(self, field.name) for field in fields(self))

    def stretched(self, linear: Floats) -> "Shape":
        """Return the shape under a linear map, which keeps its structure only if it is a plain scale."""
        factor = float(np.linalg.norm(linear, 2))
        uniform = factor > 0 and np.allclose(linear, factor * np.eye(3), rtol=0, atol=1e-6 * factor)
        if uniform and abs(factor - 1) < 1e-6:
            return self
        # Copies of one mesh at one scale share their tables and trees.
        known, key = self._stretched, (np.round(linear / (factor or 1.0), 6) + 0.0).tobytes() + f"{factor:.6g}".encode()
        if key not in known:
            if len(known) == _KEPT_SCALES:
                del known[next(iter(known))]
            tolerance = self.stated_tolerance and self.stated_tolerance * (factor or 1.0)
            structure, repeat = (self.structure, self.repeat) if uniform else (None, None)
            vertices, scale = self.vertices @ linear.T, self.scale * factor
            known[key] = Shape(
                vertices,
                self.triangles,
                tolerance,
                structure,
                scale,
                repeat,
                self.generated and uniform,
                0.0,
                self.gears_within * uniform,
            )
        return known[key]

    @cached_property
    def _stretched(self) -> dict[bytes, "Shape"]:
        return {}

    def has_scale_of(self, other: "Shape") -> bool:
        return abs(self.scale / other.scale - 1) < 1e-6

    @cached_property
    def tolerance(self) -> float:
        """Unless stated, a micrometre: less on a tiny part, and what single precision needs on a huge one."""
        size = float(np.linalg.norm(self.volume.high - self.volume.low)) / 2
        return self.stated_tolerance or max(min(1e-3, 1e-4 * size), 1e-6 * self.volume.reach, 1e-9)

    @cached_property
    def volume(self) -> BoundingVolume:
        section = self.section
        hollow = section.radius - section.tip - section.tolerance if section and section.side < 0 else 0.0
        return BoundingVolume.of(self.vertices, hollow)

    @cached_property
    def body(self) -> TriangleMesh:
        return TriangleMesh(self.vertices, self.triangles, self.generated)

    @cached_property
    def relieved(self) -> "Shape":
        """The shape without the material that its facets add to curved surfaces."""
        body = self.body.relieved
        if body is self.body:
            return self
        return Shape(body.vertices, body.triangles, self.tolerance, None, self.scale, self.repeat).having(body)

    def having(self, body: TriangleMesh) -> "Shape":
        """Take over what has already been worked out about the triangles."""
        vars(self)["body"] = body
        return self

    def forget_trees(self) -> None:
        vars(self).pop("relieved", None)
        if "body" in vars(self):
            self.body.forget_trees()

    @cached_property
    def section(self) -> Section | None:
        return self.structure and self.structure.section(self.scale)
