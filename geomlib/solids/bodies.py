"""What carries the teeth: a wheel with its rim, hub and bore, a ring, or a rack's bar."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import tau

import numpy as np

from ..arrays import arange
from .contours import Bore, circle
from .flats import add_flat, sound, stitch
from .solid import Builder, Loop, Solid
from .toothing import Toothing
from .triangulate import triangulate


@dataclass(frozen=True)
class Step:
    """Inside `radius` a wheel reaches from z = `low` to `high`."""

    radius: float
    low: float
    high: float


@dataclass(frozen=True)
class Wheel:
    """The body of an external gear, as steps from the teeth inward. `marks` are holes, as centre and radius."""

    steps: tuple[Step, ...] = ()
    bore: Bore | None = None
    marks: tuple[tuple[complex, float], ...] = ()

    @property
    def inner_radius(self) -> float:
        """Inside this radius the body is more than a plain disc."""
        marks = (abs(centre) + radius for centre, radius in self.marks)
        return max([*(step.radius for step in self.steps), *marks, self.bore.outer_radius if self.bore else 0.0])

    def marked(self, root: float, module: float, angle: float, dots: int) -> "Wheel | None":
        """Return it with a hole at `angle`, to which any keyway turns too, and smaller ones after that, if all fit."""
        radius = min(0.4 * module, (root - self.inner_radius) / 4)
        circle_radius = root - 2 * radius
        if radius < 0.1 * module or 2 * radius * (dots + 2) > tau * circle_radius:
            return None
        places = circle_radius * np.exp(1j * (angle + 2 * radius / circle_radius * arange(dots + 1)))
        marks = tuple((place, radius / (1 + (number > 0))) for number, place in enumerate(places.tolist()))
        return replace(self, bore=self.bore and replace(self.bore, key_angle=angle), marks=marks)

    def top(self, half_face: float) -> float:
        """Return the height of the whole, as a hub may stand out."""
        return max([half_face] + [step.high for step in self.steps])

    def solid(self, toothing: Toothing) -> Solid:
        builder = Builder()
        ends = toothing.add_wall(builder, toothing.outline, np.tile(toothing.profile.corners, toothing.count))
        floor = self.inner_radius + toothing.tolerance - 1 / toothing.curvature
        edges = (
            toothing.add_ends(builder, end, upward, floor) for end, upward in zip(ends, (False, True), strict=True)
        )
        self.fill(builder, edges, toothing.tolerance)
        return builder.solid()

    def fill(self, builder: Builder, edges: Iterable[Loop], tolerance: float) -> None:
        """Add all that lies inside the lower and the upper edge of the teeth."""
        sag, thinnest = tolerance / 2, tolerance / 16
        bore = self.bore.contour(sag) if self.bore else None
        mouths: list[Loop] = []
        marks, sides = [circle(radius, sag, centre) for centre, radius in self.marks], list[list[Loop]]()
        for edge, upward in zip(edges, (False, True), strict=True):
            sides.append(pierced := [builder.loop(each.points, edge.height) for each in marks])
            for step in self.steps:
                height = step.high if upward else step.low
                if abs(height - edge.height) > thinnest:
                    contour = circle(step.radius, sag)
                    foot, top = (builder.loop(contour.points, z) for z in (edge.height, height))
                    add_flat(builder, edge, [foot, *pierced], upward, thinnest)
                    builder.wall([foot, top], contour.corners, not upward)
                    edge, pierced = top, []
            holes = [builder.loop(bore.points, edge.height)] if bore else []
            add_flat(builder, edge, [*holes, *pierced], upward, thinnest)
            mouths += holes
        if bore:
            builder.wall(mouths, bore.corners, reverse=True)
        for mark, *ends in zip(marks, *sides, strict=True):
            builder.wall(ends, mark.corners, reverse=True)


@dataclass(frozen=True)
class Ring:
    """The body of an internal gear."""

    radius: float

    def solid(self, toothing: Toothing) -> Solid:
        builder, outside = Builder(), circle(self.radius, toothing.tolerance / 2)
        ends = toothing.add_wall(builder, toothing.outline, np.tile(toothing.profile.corners, toothing.count))
        rims = [builder.loop(outside.points, end.height) for end in ends]
        builder.wall(rims, outside.corners)
        for end, rim, upward in zip(ends, rims, (False, True), strict=True):
            add_flat(builder, rim, [toothing.add_ends(builder, end, upward)], upward, toothing.thinnest)
        return builder.solid()


@dataclass(frozen=True)
class Bar:
    """The body of a rack: along X, with its reference line on y = 0 and its back at y = −`depth`.

    Both ends lie in the middle of a gap and follow the teeth, so that racks can be joined end to end.
    """

    depth: float

    def solid(self, toothing: Toothing) -> Solid:
        builder, profile, count = Builder(), toothing.profile, toothing.count
        stations = (arange(count + 1) - count / 2) * profile.pitch
        root = 1j * profile.points[0].real
        # Where the root has a land, the first tooth does not start at the bar's end.
        start = [stations[-1] + root] if len(profile.points) >= profile.crown else []
        closing = np.concatenate([[stations[0] + root], stations - 1j * self.depth, start])
        corners = np.concatenate([np.tile(profile.corners, count), np.ones(len(closing), bool)])
        corners[len(toothing.outline) + 2 : len(toothing.outline) + count + 1] = False
        corners[0] |= not start
        ends = toothing.add_wall(builder, np.append(toothing.outline, closing), corners)
        for end, upward in zip(ends, (False, True), strict=True):
            edge = toothing.add_ends(builder, end, upward)
            order = np.roll(arange(len(edge.points)), len(start))
            front, back = order[: -count - 1], order[: -count - 2 : -1]
            front_keys, back_keys = (
                -edge.points[chain[1:]].real - edge.points[chain[:-1]].real for chain in (front, back)
            )
            triangles = stitch(front, front_keys, back, back_keys)
            if not sound(edge.points, triangles, toothing.thinnest):
                triangles = triangulate(edge.points)
            builder.faces(edge.indices[triangles], builder.FLAT, not upward)
        return builder.solid()
