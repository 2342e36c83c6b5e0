"""What keeps a nut from turning with its screw: a carriage on its flange, which slides on a rod between the walls."""

from cmath import phase
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil, pi

import numpy as np

from ..curves.hulls import hull_of
from ..errors import figure
from ..hardware import TOLERANCE
from ..hardware.screws import SCREWS, Screw
from ..kinematics.swept_volumes import SweptVolume
from ..machine.fastenings import Fastening
from ..machine.hardware import bought, cap_screw, made, screw_length, sheet, slab
from ..machine.parts import Part
from ..solids.features import disc, hole
from ..transforms import spin, translation
from .free_room import PLAY
from .guides import Guide
from .shafts import SLIDING
from .site import FrameSite, no_frame, upright
from .spacers import END_FLOAT
from .walls import FrameWall

# In mm: the sizes of ground rod, the wall round one, and how deep it stands in a plate that is not cut from sheet.
_RODS = (3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 25.0)
_WALL, _DEPTH = 3.0, 3.0
# In diameters of its screws: the thickness of a carriage, and how far they go into it at least.
_THICKNESS, _THREAD = 2.0, 1.5
# The directions that are tried for the rod, and the step in mm by which it moves outward.
_DIRECTIONS, _STEP = 24, 1.0


def add_carriage(site: FrameSite, name: str, walls: Mapping[int, FrameWall], taken: Sequence[SweptVolume]) -> Guide:
    """The rod keeps clear of what is `taken` in the walls."""
    return _Carriage(site, site.assembly.parts[name]).add(walls, taken)


class _Carriage:
    """Places are in the nut's own frame, unless they are said to be in the assembly."""

    def __init__(self, site: FrameSite, nut: Part) -> None:
        assembly = site.assembly
        self._site, self._nut = site, nut
        self._lead = next(assembly.parts[mesh.driver] for mesh in assembly.meshes if mesh.driven == nut.name)
        self._flange, self._barrel = nut.body.blank.stack
        holes = nut.body.blank.fixing_holes
        # Two screws hold it, as far apart as the holes let them be.
        self._spots = list(dict.fromkeys(centre for centre, _ in (holes[0], holes[len(holes) // 2])))
        self._screw = self._fitting_screw(*holes[0])
        self._thickness = site.stock or _THICKNESS * self._screw.diameter
        self._rod = max((size for size in _RODS if size <= 1.5 * self._lead.body.envelope.radius), default=_RODS[0])
        # The heights in the assembly between which the lower face of the flange goes.
        swept = next(obstacle for obstacle in site.obstacles if obstacle.owner == nut.name)
        self._lowest = swept.heights[0]
        self._highest = swept.heights[1] - (self._flange.high - self._flange.low)

    def _fitting_screw(self, centre: complex, radius: float) -> Screw:
        room = abs(centre) - self._lead.body.envelope.radius - SLIDING
        fitting = [screw for screw in SCREWS.values() if screw.clearance_hole <= 2 * radius and screw.head <= 2 * room]
        if not fitting:
            cause = f"no screw for a carriage fits the flange of {self._nut.name}"
            raise no_frame(cause, "Give it larger holes on a larger circle")
        return max(fitting)

    def add(self, walls: Mapping[int, FrameWall], taken: Sequence[SweptVolume]) -> Guide:
        site, nut, screw = self._site, self._nut, self._screw
        grip = self._flange.high - self._flange.low
        length = screw_length(screw, grip + min(_THREAD * screw.diameter, self._thickness))
        if not length:
            raise no_frame(f"no screw is long enough for the flange of {nut.name}", "Use a thinner flange")
        low, high = self._lowest - screw.diameter, self._highest + max(grip + self._thickness, length)
        bottom, top = (float(self._lead.mount[2, 3]) + end for end in self._lead_ends)
        if low < bottom or max(high, self._highest + self._barrel.high - self._barrel.low) > top:
            cause = f"{nut.name} with its carriage does not stay within the length of {self._lead.name}"
            raise no_frame(cause, "Use a longer screw or fewer turns")
        place = self._rod_place(low, high, taken)
        carriage = self._add_plate(place)
        for spot in self._spots:
            pose = translation(spot.real, spot.imag, self._flange.low)
            added = site.add("screw", cap_screw(screw, length, screw.tapping_hole), pose, nut.name, nut)
            site.fastenings[added] = Fastening(threads=(carriage,))
        site.fastenings[nut.name] = Fastening(threads=(site.assembly.component_of(self._lead.name),))
        site.obstacles.append(replace(self._room(place, low, high), owner=carriage))
        return self._add_rod(self._in_assembly(place), walls)

    @property
    def _lead_ends(self) -> tuple[float, float]:
        core = self._lead.body.blank.core
        return core.low, core.high

    @property
    def _boss(self) -> float:
        return self._rod / 2 + _WALL

    def _in_assembly(self, place: complex) -> complex:
        mount = self._nut.mount
        return complex(*mount[:2, 3]) + complex(*mount[:2, 0]) * place

    def _room(self, place: complex, low: float, high: float) -> SweptVolume:
        """Return the box that the arm of the carriage sweeps, out to a rod at that place."""
        centre = self._in_assembly(0j)
        pose = upright(centre, 0.0) @ spin(phase(self._in_assembly(place) - centre))
        half = max(self._flange.radius, self._boss)
        return SweptVolume("", pose, low, high, box=(complex(0, -half), complex(abs(place) + self._boss, half)))

    def _places(self, obstacles: Sequence[SweptVolume]) -> Iterator[complex]:
        """Yield places for the rod that are free from wall to wall, the nearest first."""
        centre = self._in_assembly(0j)
        farthest = max(abs(complex(*corner[:2]) - centre) for volume in obstacles for corner in volume.corners())
        nearest = ceil(self._flange.radius + self._boss)
        ways = np.exp(2j * pi * np.arange(_DIRECTIONS, dtype=np.float64) / _DIRECTIONS)
        for distance in np.arange(nearest, farthest + 2 * self._boss + nearest, _STEP, dtype=np.float64):
            points = np.array([self._in_assembly(distance * way) for way in ways])
            rooms = np.min([volume.in_plan(points) for volume in obstacles], axis=0)
            yield from (distance * ways[rooms >= self._rod / 2 + 2 * PLAY]).tolist()

    def _rod_place(self, low: float, high: float, taken: Sequence[SweptVolume]) -> complex:
        site, nut = self._site, self._nut
        own = {nut.name, *site.assembly.shaft_lines[self._lead.name].members}
        beside = [
            volume
            for volume in site.obstacles
            if volume.heights[0] < high and volume.heights[1] > low
            if volume.owner not in own and (volume.box or abs(volume.centre - self._in_assembly(0j)) > TOLERANCE)
        ]
        for place in self._places([*site.obstacles, *taken]):
            # Discs along the arm cover it.
            points = np.array([self._in_assembly(place * share) for share in np.linspace(0, 1, 17)])
            radii = np.linspace(self._flange.radius, self._boss, len(points))
            if all((volume.in_plan(points) >= radii + PLAY).all() for volume in beside):
                return place
        raise no_frame(f"{beside[0].owner} is in the way of the carriage of {nut.name}", "Change a direction")

    def _add_plate(self, place: complex) -> str:
        screw, through = self._screw, (-1.0, self._thickness + 1)
        features = (
            sheet(hull_of([(0j, self._flange.radius), (place, self._boss)]), self._thickness),
            hole(self._barrel.radius + SLIDING, 0j, *through),
            hole(self._rod / 2 + SLIDING, place, *through),
            *(hole(screw.tapping_hole / 2, spot, *through) for spot in self._spots),
        )
        description = f"Carriage of {self._nut.name}, {figure(self._thickness)} thick, with holes to tap {screw.name}"
        pose = translation(z=self._flange.high)
        return self._site.add("carriage", made(features, description), pose, self._nut.name, self._nut)

    def _add_rod(self, centre: complex, walls: Mapping[int, FrameWall]) -> Guide:
        """It stands in a blind hole in each wall."""
        site, radius, floors = self._site, self._rod / 2, []
        for wall in (walls[-1], walls[1]):
            floor = wall.floor(min(_DEPTH, wall.plate * 2 / 3))
            wall.cuts.append(hole(radius + TOLERANCE, centre, floor, wall.thickness + 1))
            floors.append(wall.at(floor))
        length = round(floors[1] - floors[0] - 2 * END_FLOAT, 6)
        rod = bought((slab(disc(radius), 0.0, length),), f"Ground steel rod Ø{figure(self._rod)} × {figure(length, 1)}")
        pose = upright(centre, floors[0] + END_FLOAT)
        name = site.add("guide_rod", rod, pose, self._nut.name)
        site.obstacles.append(SweptVolume(name, pose, 0.0, length, radius))
        return Guide(0, [(centre, self._boss + PLAY)], None, [])
