"""The fixed pins of linkages in plates. Each is fastened in one wall, and a long one goes on through the other."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..kinematics.swept_volumes import SweptVolume
from ..machine.pins import PinLayer, PinStack
from .free_room import PLAY
from .motor import WALL, MotorDrive
from .pivots import FixedPin, pivots_of
from .site import FrameSite, no_frame
from .walls import FrameWall

# A pin is held at one end only while its links lie within so many of its diameters from that.
_LONGEST_OVERHANG = 3.0

Walls = Mapping[int, FrameWall]


class PlatePivots:
    """`seats` are the bearings in each wall. From the start, it keeps the room of the pins on the site."""

    def __init__(self, site: FrameSite, seats: Mapping[int, Sequence[SweptVolume]], drive: MotorDrive | None) -> None:
        self._site, self._seats, self._drive = site, seats, drive
        pivots = pivots_of(site.assembly)
        names = {pivot.name for pivot in pivots}
        heights = [height for volume in site.obstacles if volume.owner not in names for height in volume.heights]
        self._ends = {-1: min(heights), 1: max(heights)}
        # The walls that each goes through. It is fastened in the first.
        self._sides = dict[FixedPin, list[int]]()
        for pivot in pivots:
            sides = self._sides[pivot] = self._walls_reached(pivot)
            foot = sides[0]
            seat = foot * max(foot * self._ends[foot], foot * pivot.nearest_seat(foot) - site.frame.gap)
            pivot.claim(site, seat, self._ends[-foot] if sides[1:] else pivot.beyond_links(-foot))

    def _walls_reached(self, pivot: FixedPin) -> list[int]:
        site, foot = self._site, pivot.foot
        free = [foot, -foot] if pivot.is_free(site, -foot) else [foot]
        sides = [side for side in free if not self._in_its_place(pivot, side)]
        if sides == [-foot] and not pivot.is_free(site, foot, pivot.beyond_links(foot)):
            sides = []
        if not sides:
            cause = f"{self._in_its_place(pivot, foot)} leaves {pivot.name} no room in the plate"
            if pivot.name in site.assembly.companion_pins:
                raise no_frame(cause, "Use a longer pawl, a larger wheel or a smaller bearing")
            raise no_frame(cause, "Move that pin away from it")
        overhang = abs(pivot.face(-sides[0]) - self._ends[sides[0]]) + site.frame.gap
        if overhang > _LONGEST_OVERHANG * pivot.stack.sizes.diameter:
            return sorted(sides, key=lambda side: side * pivot.way)
        return sides[:1]

    def _in_its_place(self, pivot: FixedPin, side: int) -> str | None:
        """Return the bearing or the motor that leaves it no room in a wall."""
        place, radius = np.array([pivot.stack.place]), pivot.stack.sizes.radius
        for seat in self._seats[side]:
            if seat.in_plan(place)[0] < max(radius + PLAY, pivot.stack.sizes.hole_radius + WALL):
                return seat.owner
        if drive := self._drive:
            if side == drive.side and drive.body.in_plan(place)[0] < radius + 2 * PLAY:
                return "the motor"
            if side != drive.side and abs(place[0] - drive.shaft.centre) < radius + drive.motor.shaft.bore + WALL:
                return "the motor's shaft"
        return None

    def _stack(self, pivot: FixedPin, layers: Mapping[int, Sequence[PinLayer]]) -> PinStack:
        foot, *far = self._sides[pivot]
        return pivot.held(layers[foot], [layer for side in far for layer in layers[side]])

    def drill(self, walls: Walls) -> None:
        for pivot, sides in self._sides.items():
            sizes = pivot.stack.sizes
            for side, radius in zip(sides, (sizes.seat_radius, sizes.hole_radius), strict=False):
                walls[side].drill(radius, pivot.stack.place)

    def standing_out(self, walls: Walls, side: int) -> float:
        """Return how far heads and nuts stand out of a wall."""
        layers = {own: [PinLayer(*sorted((wall.inner, wall.outer)), part="")] for own, wall in walls.items()}
        ends = [self._stack(pivot, layers).span[side > 0] for pivot in self._sides]
        return max([0.0, *(side * (end - walls[side].outer) for end in ends)])

    def circles(self, side: int) -> list[tuple[complex, float]]:
        """Return those that a wall must cover."""
        return [(pivot.stack.place, pivot.boss + WALL) for pivot, sides in self._sides.items() if side in sides]

    def fasten(self, walls: Walls) -> None:
        """The walls must have their plates."""
        layers = {side: wall.layers for side, wall in walls.items()}
        self._site.pins |= {pivot.name: self._stack(pivot, layers) for pivot in self._sides}
