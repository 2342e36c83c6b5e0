"""A gear's mesh as the front view sees it, and the lines that can be taken from it."""

from typing import Any

import numpy as np

from ...arrays import Bools, Complexes, Floats, Ints
from ...bodies.blank import Blank
from ...families import kind_of
from ...families.common.turned_gear import TurnedGear
from ...solids.cores import Backing, Core
from ...solids.slicing import chains, level_loops
from ...solids.solid import Solid

_BATCH = 48


class Projection:
    """`points` run right, up and toward the viewer. The keyway is up, and tapered teeth face the viewer."""

    def __init__(self, blank: Blank, whole: Solid | None = None, facing: float | None = None) -> None:
        """The `whole` solid may have more to it than the blank."""
        solid, self._plain = whole or blank.solid(), whole is None
        self.figures: dict[str, Any] = blank.figures()
        core = blank.core
        self.tolerance, self.repeat = blank.tolerance, blank.repeat
        self.slides = isinstance(core, Backing) and bool(core.length)
        self.turned = blank if isinstance(blank, TurnedGear) else None
        # Other teeth have the same section all along the axis.
        self.prismatic = self.turned is None
        self.caged = kind_of(self.figures).is_caged(self.figures)
        # Whether teeth that are all alike go all round it, or along it. Other parts are cut as they are.
        self.uniform = bool(self.slides or (self.repeat and (self.turned or self.caged or "addendum" in self.figures)))
        self.waist = blank.waist
        self.root = core.radius if isinstance(core, Core) else np.inf
        self.is_screw = bool(blank.repeat and blank.repeat.screw)
        self.triangles = solid.triangulated()
        self.patches = solid.triangle_patches
        self.points = solid.vertices.copy() if self.slides else solid.vertices[:, [1, 0, 2]] * [-1, 1, 1]
        corners = self.points[self.triangles]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self._normals = areas / np.maximum(np.linalg.norm(areas, axis=1), 1e-300)[:, None]
        self.facing = facing or blank.facing
        for vectors in (self.points, self._normals):
            vectors *= [self.facing, 1, self.facing]
        self.plan: Complexes = self.points[:, 0] + 1j * self.points[:, 1]
        # The vertices turned into the plane of the section, as height on the axis + i · radius.
        self.meridian: Complexes = self.points[:, 2] + 1j * (self.points[:, 1] if self.slides else abs(self.plan))
        self.decimals = 3 if self.figures["module"] >= 0.5 else 4

    @property
    def opposed_keyways(self) -> bool:
        """Whether the section passes through a keyway on its lower side too."""
        return self.figures.get("key_count", 1) % 2 == 0

    def in_section(self, points: Any) -> Complexes:
        """Take points of a turned gear's outline, upright, into the plane of the section."""
        assert self.turned
        placed = self.turned.placed(points)
        return self.facing * placed.imag + 1j * placed.real

    def cut(self, levels: Floats) -> list[Floats]:
        """Return the closed loops of points on which a value, given at each vertex, is zero."""
        return level_loops(self.points, self.triangles, levels)

    def middle_loops(self) -> list[Complexes]:
        """Return the cut across the axis in the middle of the face."""
        return [loop[:, 0] + 1j * loop[:, 1] for loop in self.cut(self.points[:, 2])]

    def visible_edges(self) -> list[Complexes]:
        """Return the sharp edges and outlines in sight. Of prismatic teeth, only the near ends are drawn."""
        starts, ends = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        sides = np.argsort(np.minimum(starts, ends) * len(self.points) + np.maximum(starts, ends)).reshape(-1, 2)
        faces = sides // 3
        # A part without teeth may have features whose ends are round.
        only_ends = self.prismatic and (self._plain or "addendum" in self.figures)
        facing = self._normals[:, 2] > (0.999 if only_ends else 1e-4)
        drawn = facing[faces[:, 0]] != facing[faces[:, 1]]
        if not self.prismatic:
            level = (self._normals[:, 2] > 1 - 1e-9)[faces].all(axis=1)
            drawn |= facing[faces[:, 0]] & (self.patches[faces[:, 0]] != self.patches[faces[:, 1]]) & ~level
        edges = np.stack([starts[sides[drawn, 0]], ends[sides[drawn, 0]]], axis=1)
        if not (self.prismatic and self._plain):
            edges = edges[~self._hidden(self.points[edges].mean(axis=1), self.triangles[facing])]
        return [self.plan[chain] for chain in chains(edges)] + (self.middle_loops() if self.caged else [])

    def _hidden(self, points: Floats, triangles: Ints) -> Bools:
        places, corners = points[:, 0] + 1j * points[:, 1], self.plan[triangles]
        # A triangle can only hide the points in its own sector round the axis.
        middles = corners.mean(axis=1)
        bearings, spreads = np.angle(middles), abs(np.angle(corners * middles.conj()[:, None])).max(axis=1)
        spreads[spreads > np.pi / 2] = np.pi
        hidden = np.zeros(len(points), bool)
        for batch in np.array_split(np.argsort(np.angle(places)), len(points) // _BATCH + 1):
            at = places[batch]
            first, last = np.angle(at[[0, -1]])
            apart = abs(bearings - (first + last) / 2)
            near = np.minimum(apart, 2 * np.pi - apart) <= spreads + (last - first) / 2
            rays = corners[near] - at[:, None, None]
            weights = (np.roll(rays, -1, axis=2).conj() * np.roll(rays, -2, axis=2)).imag
            rises = self.points[triangles[near], 2] - points[batch, 2, None, None] - 4 * self.tolerance
            hidden[batch] = ((weights >= 0).all(axis=2) & ((weights * rises).sum(axis=2) > 0)).any(axis=1)
        return hidden
