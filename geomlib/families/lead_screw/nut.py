"""The nut: a threaded barrel, with a flange at its −Z end. Its grooves are the screw's ridges and the play."""

from cmath import rect
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, pi, sin, tau
from typing import Any

from ...bodies.blank import Dimensions, Envelope, ExactBlank
from ...brep.boundary import Arc, Face, belt, flat
from ...cache import cached, cached_attribute
from ...errors import lower_limit, upper_limit
from ...solids.contours import circle
from ...solids.cores import Core, Step
from ...solids.features import Prism, hole
from ...solids.flats import add_flat
from ...solids.solid import Builder, Loop, Repeat, Solid
from .collision import ThreadSurface
from .kinds import FlangeKeys, NutKeys
from .ridges import Ridges, thread_figures
from .screw import checked_tolerance
from .threads import TrapezoidalThread

# These proportions give the usual brass nut for a T8 screw: 15 long, with a barrel of 10.2 and a flange of 22 × 3.5
# that has holes of 3.5 on a circle of 16. All are in diameters of the thread.
_LENGTH, _BARREL, _THICKNESS, _HOLE = 1.875, 1.275, 0.4375, 0.4375
# In diameters of the holes: from the barrel to their circle, and from that to the edge. Then the whole is rounded up.
_BESIDE_BARREL, _TO_EDGE = 0.8, 0.8
# In mm: the holes that pass screws from M2 to M16.
_HOLES = (2.4, 2.9, 3.5, 4.5, 5.5, 6.6, 9.0, 11.0, 13.5, 17.5)
# In mm: the least wall anywhere, and the usual one round the thread of a nut that is not bought.
_LEAST_WALL, _MADE_WALL = 0.4, 2.0


@dataclass(frozen=True, kw_only=True)
class Flange:
    radius: float
    thickness: float
    hole_radius: float
    hole_centres: tuple[complex, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class LeadNut(ExactBlank):
    keys: NutKeys
    grooves: Ridges
    barrel_radius: float
    flange: Flange
    bought: bool

    @property
    def is_bought(self) -> bool:
        return self.bought

    @property
    def tolerance(self) -> float:
        return self.grooves.tolerance

    @property
    def envelope(self) -> Envelope:
        half = self.grooves.length / 2
        return Envelope(self.flange.radius, -half, half, self.grooves.thread.pitch)

    @property
    def stack(self) -> tuple[Step, ...]:
        half = self.grooves.length / 2
        return Step(self.flange.radius, -half, self.flange.thickness - half), Step(self.barrel_radius, -half, half)

    @property
    def core(self) -> Core:
        return Core(self.stack, self.stack[0].low, self.stack[0].high, None)

    @property
    def structure(self) -> ThreadSurface:
        return ThreadSurface(self.grooves, is_hollow=True)

    @property
    def repeat(self) -> Repeat:
        return Repeat(self.grooves.thread.starts, 0.0, screw=True)

    @property
    def own_features(self) -> tuple[Prism, ...]:
        plate, flange = self.stack[0], self.flange
        return tuple(
            hole(flange.hole_radius, centre, plate.low - 1, plate.high + 1, outlined=False)
            for centre in flange.hole_centres
        )

    @property
    def own_reach(self) -> float:
        return self.flange.radius

    @property
    def fixing_holes(self) -> tuple[tuple[complex, float], ...]:
        return tuple((centre, self.flange.hole_radius) for centre in self.flange.hole_centres)

    @cached_attribute
    def vertex_count(self) -> int:
        return self.grooves.vertex_count

    @property
    def _outside(self) -> list[tuple[float, float]]:
        """The radius and the height of each edge outside, from the bottom up."""
        flange, barrel = self.stack
        return [
            (flange.radius, flange.low),
            (flange.radius, flange.high),
            (barrel.radius, flange.high),
            (barrel.radius, barrel.high),
        ]

    def solid(self, fine: bool = False) -> Solid:
        return self.grooves.solid(self._close, fine, is_hollow=True)

    def _close(self, builder: Builder, ends: list[Loop]) -> None:
        thinnest = self.tolerance / 16
        contours = [circle(radius, self.tolerance / 2) for radius, _ in self._outside]
        loops = [builder.loop(own.points, height) for own, (_, height) in zip(contours, self._outside, strict=True)]
        add_flat(builder, loops[0], [ends[0]], False, thinnest)
        builder.wall(loops[:2], contours[0].corners)
        add_flat(builder, loops[1], [loops[2]], True, thinnest)
        builder.wall(loops[2:], contours[2].corners)
        add_flat(builder, loops[3], [ends[1]], True, thinnest)

    def faces(self) -> list[Face]:
        wall = self.grooves.wall()
        edges = [[Arc(0j, radius, height=height)] for radius, height in self._outside]
        outside = [belt(lower, upper) for lower, upper in pairwise(edges)]
        return [*wall.faces, flat(edges[0], wall.lower), *outside, flat(edges[-1], wall.upper)]

    @property
    def dimensions(self) -> Dimensions:
        return Dimensions(face_width=self.grooves.length, backlash=self.keys.backlash)

    def figures(self) -> dict[str, Any]:
        flange = self.flange
        return {
            "kind": self.keys.kind,
            **thread_figures(self.grooves),
            "internal": True,
            "tip_diameter": 2 * self.grooves.inner,
            "root_diameter": 2 * self.grooves.outer,
            "backlash": self.keys.backlash,
            "outside_diameter": 2 * self.barrel_radius,
            "flange_diameter": 2 * flange.radius,
            "flange_thickness": flange.thickness,
            "flange_holes": len(flange.hole_centres),
            "flange_hole_diameter": 2 * flange.hole_radius,
            "holes_circle": 2 * abs(flange.hole_centres[0]),
        }


@cached(64)
def cut_nut(keys: NutKeys, thread: TrapezoidalThread, screw_is_bought: bool) -> LeadNut:
    length = keys.length or _LENGTH * thread.diameter
    grooves = Ridges(
        thread=thread,
        inner=(thread.diameter - thread.pitch) / 2,
        outer=thread.diameter / 2 + thread.crest_clearance,
        width=thread.pitch / 2 + keys.backlash,
        length=length,
        tolerance=checked_tolerance(keys, thread, length),
    )
    bought = screw_is_bought if keys.bought is None else keys.bought
    least = 2 * (grooves.outer + _LEAST_WALL)
    barrel = keys.barrel or max(_BARREL * thread.diameter, least if bought else 2 * (grooves.outer + _MADE_WALL))
    if barrel < least:
        raise keys.refuse("barrel", f"leaves no wall round the thread. Use at least {lower_limit(least)}.")
    flange = _flange(keys.flange or FlangeKeys(place=f"{keys.place}.flange"), thread, barrel, length)
    return LeadNut(keys=keys, grooves=grooves, barrel_radius=barrel / 2, flange=flange, bought=bought)


def _flange(keys: FlangeKeys, thread: TrapezoidalThread, barrel: float, length: float) -> Flange:
    thickness = keys.thickness or min(_THICKNESS * thread.diameter, length / 2)
    if not _LEAST_WALL <= (keys.thickness or _LEAST_WALL) <= max(length - _LEAST_WALL, _LEAST_WALL):
        limits = f"{lower_limit(_LEAST_WALL)} to {upper_limit(length - _LEAST_WALL)}"
        raise keys.refuse("thickness", f"does not suit the length of the nut. Use {limits}.")
    usual_hole = max((size for size in _HOLES if size <= _HOLE * thread.diameter), default=_HOLES[0])
    size = keys.hole_diameter or usual_hole
    # The holes keep a wall to the barrel, and to each other.
    least_circle = max(barrel + size + _LEAST_WALL, (size + _LEAST_WALL) / sin(pi / max(keys.holes, 2)))
    hole_circle = keys.hole_circle or ceil(max(barrel + 2 * _BESIDE_BARREL * size, least_circle))
    if hole_circle < least_circle:
        raise keys.refuse("hole_circle", f"leaves the holes no room. Use at least {lower_limit(least_circle)}.")
    diameter = keys.diameter or ceil(hole_circle + 2 * _TO_EDGE * size)
    if diameter < (least := hole_circle + size + 2 * _LEAST_WALL):
        raise keys.refuse("diameter", f"leaves no wall outside the holes. Use at least {lower_limit(least)}.")
    return Flange(
        radius=diameter / 2,
        thickness=thickness,
        hole_radius=size / 2,
        hole_centres=tuple(rect(hole_circle / 2, tau * number / keys.holes) for number in range(keys.holes)),
    )
