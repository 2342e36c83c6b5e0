"""A wheel of any outline that is made of arcs and lines, swept along Z."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Complexes
from ...bodies.blank import FINE_ROWS, Dimensions, Envelope, ExactBlank
from ...brep.boundary import Face
from ...brep.outlines import edges_of
from ...brep.swept import upright_wall, wheel_faces
from ...cache import cached_attribute
from ...collision.section import REACH
from ...collision.transverse.outlines import PlaneOutline
from ...curves.arcs import Arcs
from ...curves.template import Template
from ...design.part_keys import PartKeys
from ...design.tooth_keys import ToothedKeys
from ...solids.contours import Bore, Contour, polygon_of
from ...solids.cores import Core
from ...solids.gear_bases import Wheel
from ...solids.solid import Builder, Repeat, Solid


@dataclass(frozen=True, eq=False, kw_only=True)
class OutlinedWheel(ExactBlank):
    # Counter-clockwise. It keeps outside the radius `root`, and is the same `repeats` times round.
    outline: Arcs
    root: float
    repeats: int = 1
    face_width: float
    base: Wheel
    # As in `Envelope`, and the tolerance of its mesh.
    scale: float
    mesh_tolerance: float

    @property
    def tolerance(self) -> float:
        return self.mesh_tolerance

    @cached_property
    def contour(self) -> Contour:
        return polygon_of(self.outline, self.tolerance / 2)

    @property
    def envelope(self) -> Envelope:
        radius = self.base.flanges.radius if self.base.flanges else float(abs(self.contour.points).max())
        return Envelope(radius, *self.base.span(self.face_width / 2), self.scale)

    @cached_attribute
    def structure(self) -> PlaneOutline:
        return plane_outline(self.contour.points, self.base, self.face_width, self.scale, self.tolerance)

    @property
    def repeat(self) -> Repeat | None:
        return Repeat.around(self.repeats, self.base.bore) if self.repeats > 1 else None

    @property
    def core(self) -> Core:
        return self.base.core(self.root, self.face_width / 2)

    def with_bore(self, bore: Bore | None) -> Self:
        return replace(self, base=replace(self.base, bore=bore))

    @property
    def vertex_count(self) -> int:
        return 2 * len(self.contour.points)

    def solid(self, fine: bool = False) -> Solid:
        builder = Builder()
        heights = self.face_width * np.linspace(-0.5, 0.5, FINE_ROWS + 1 if fine else 2)
        loops = builder.loops(np.tile(self.contour.points, (len(heights), 1)), heights)
        builder.wall(loops, self.contour.corners)
        builder.end_teeth()
        self.base.fill(builder, (loops[0], loops[-1]), self.tolerance)
        return builder.solid()

    def faces(self) -> list[Face]:
        half = self.face_width / 2
        return wheel_faces(upright_wall(edges_of(self.outline), -half, half), self.base, self.tolerance)

    def template(self) -> Template | None:
        has_corners = bool((self.outline.corners < -0.1).any())
        return Template(self.outline, self.base.bore.arcs() if self.base.bore else None, square_roots=has_corners)


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignedWheel(OutlinedWheel):
    """One that the design names among its gears."""

    keys: PartKeys
    # Its family's entries in the report.
    own_figures: Mapping[str, Any]

    @classmethod
    def of(cls, keys: PartKeys, **fields: Any) -> Self:
        return cls(keys=keys, scale=keys.scale, mesh_tolerance=keys.mesh_tolerance(keys.scale), **fields)

    @property
    def dimensions(self) -> Dimensions:
        teeth = self.keys.teeth if isinstance(self.keys, ToothedKeys) else None
        return Dimensions(face_width=self.face_width, backlash=self.keys.backlash, teeth=teeth)

    def figures(self) -> dict[str, Any]:
        """Every row of the report has `teeth` and `module`. Here they are its repeats and its scale."""
        return {
            "kind": self.keys.kind,
            "teeth": self.keys.repeats,
            "module": self.scale,
            "face_width": self.face_width,
            **self.own_figures,
            "tolerance": self.tolerance,
            **(self.base.bore.figures() if self.base.bore else {}),
        }


def plane_outline(points: Complexes, base: Wheel, face_width: float, scale: float, tolerance: float) -> PlaneOutline:
    sides = (0j, base.flanges.radius) if base.flanges else None
    return PlaneOutline(points, face_width, base.inner_radius, REACH * scale, tolerance, sides=sides)
