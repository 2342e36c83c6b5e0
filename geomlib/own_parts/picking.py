"""The axis that a click means: that of the hole or the pin under the mouse, or for a slide also a straight edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import radians, tau

import numpy as np
from numpy.linalg import norm

from ..arrays import Floats, Ints
from ..transforms import apply
from .axes import Axis
from .facets import Facets
from .rounds import Round, rounds_in

# A crease that bends by less is one of a curved surface, and no edge to slide along.
_LEAST_BEND = radians(25)
# An edge that is shorter than this share of its facet's longest is taken for the piece of a curve.
_LEAST_SHARE = 0.2
# Radii within this factor may be those of one round.
_ALIKE = 1.1
_CIRCLE_POINTS = 48


@dataclass(frozen=True, eq=False)
class PickedAxis:
    """A round of the mesh `number`, or with a radius of 0 one of its edges."""

    number: int
    feature: Round

    def outline(self) -> Floats:
        """Return lines (n, 2, 3) that show it: its two ends, and its axis."""
        feature = self.feature
        reach = feature.length / 2 + 1.5 * feature.radius
        angles = np.linspace(0, tau, _CIRCLE_POINTS + 1)
        circle = feature.radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
        lines = [np.array([[[0.0, 0.0, -reach], [0.0, 0.0, reach]]])]
        for height in (-feature.length / 2, feature.length / 2) if feature.radius else ():
            lines.append(np.stack([circle[:-1], circle[1:]], axis=1) + np.array([0.0, 0.0, height]))
        return apply(feature.axis.frame(), np.concatenate(lines))


class PickedMesh:
    """A mesh in the world, with its rounds as arrays."""

    def __init__(self, vertices: Floats, triangles: Ints) -> None:
        self.facets = Facets.of(vertices, triangles)
        self.rounds = rounds_in(self.facets)
        rows = [(*own.axis.point, *own.axis.direction, own.radius, own.length) for own in self.rounds]
        self._table = np.array(rows, np.float64).reshape(-1, 8)

    def entries(self, origin: Floats, way: Floats, margin: float) -> Floats:
        """Return how far a ray goes until it enters each round, as a solid that is larger by `margin`."""
        middles, axes, radii, lengths = np.split(self._table, [3, 6, 7], axis=1)
        start = origin - middles
        height, climb = (start * axes).sum(axis=1), axes @ way
        aside, drift = start - height[:, None] * axes, way - climb[:, None] * axes
        speed = np.maximum((drift**2).sum(axis=1), 1e-24)
        nearest = -(aside * drift).sum(axis=1) / speed
        room = (radii[:, 0] + margin) ** 2 - ((aside + nearest[:, None] * drift) ** 2).sum(axis=1)
        half = np.sqrt(room.clip(0) / speed)
        climb = np.where(abs(climb) < 1e-12, 1e-12, climb)
        caps = (np.outer([-1, 1], lengths[:, 0] / 2 + margin) - height) / climb
        enters, leaves = np.maximum(nearest - half, caps.min(axis=0)), np.minimum(nearest + half, caps.max(axis=0))
        return np.where((room > 0) & (enters <= leaves) & (leaves > 0), enters, np.inf)

    def edge_near(self, facet: int, point: Floats) -> Round | None:
        """Return the long, sharp edge of a facet that is nearest to a point."""
        facets = self.facets
        ends = facets.vertices[facets.edges[(facets.sides == facet).any(axis=1) & (facets.bends > _LEAST_BEND)]]
        if not len(ends):
            return None
        spans = ends[:, 1] - ends[:, 0]
        lengths = norm(spans, axis=1)
        shares = (((point - ends[:, 0]) * spans).sum(axis=1) / lengths**2).clip(0, 1)
        gaps = norm(ends[:, 0] + shares[:, None] * spans - point, axis=1)
        best = np.where(lengths >= _LEAST_SHARE * lengths.max(), gaps, np.inf).argmin()
        return Round(Axis(ends[best].mean(axis=0), spans[best] / lengths[best]), 0.0, float(lengths[best]))


def pick(meshes: Sequence[PickedMesh], origin: Floats, way: Floats, margin: float, slides: bool) -> PickedAxis | None:
    """Return the smallest round that the ray meets before or on the first surface. `margin` is a few pixels.

    A slide takes the nearest edge of the face that is hit, if no round is there.
    """
    hits = [mesh.facets.hit(origin, way) for mesh in meshes]
    surface = min((distance for distance, _ in hits), default=np.inf)
    found = [
        PickedAxis(number, mesh.rounds[index])
        for number, mesh in enumerate(meshes)
        for index in np.flatnonzero(mesh.entries(origin, way, margin) < surface + margin).tolist()
    ]
    if found:
        # A wall goes before its rim, which on a slanted face is an ellipse that may pass for a tilted circle.
        least = min(own.feature.radius for own in found)
        return max((own for own in found if own.feature.radius < _ALIKE * least), key=lambda own: own.feature.length)
    if not slides or surface == np.inf:
        return None
    number = [distance for distance, _ in hits].index(surface)
    edge = meshes[number].edge_near(hits[number][1], origin + surface * way)
    return PickedAxis(number, edge) if edge else None
