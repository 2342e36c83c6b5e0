"""Where the cord of a drum hangs, and the room that its weight takes on the way down."""

from cmath import phase
from collections.abc import Sequence
from dataclasses import dataclass

from ..arrays import Floats
from ..bodies.clockwork import Winding
from ..kinematics.swept_volumes import SweptVolume
from ..transforms import apply, inverse, spin, upward_in
from .assembly import Assembly
from .timekeeping import turns_in_motion

# In mm: no post and no pedestal stands farther under the gears.
_BEYOND_GEARS = 60.0


@dataclass(frozen=True, eq=False, kw_only=True)
class HangingWeight:
    """All is in `mount`, which is that of its drum, turned so that −Y is down."""

    drum: str
    winding: Winding
    mount: Floats
    # +1 if the weight turns the drum counter-clockwise, and otherwise −1.
    sense: int

    @property
    def x(self) -> float:
        """Where the cord hangs."""
        return -self.sense * self.winding.radius

    @property
    def down(self) -> Floats:
        """In the assembly."""
        return -self.mount[:3, 1]

    def cord_room(self, length: float) -> SweptVolume:
        """The cord wanders across the barrel as it unwinds."""
        half, across = self.winding.cord_diameter / 2, self.winding.width / 2
        box = complex(self.x - half, -length), complex(self.x + half, 0.0)
        return SweptVolume(f"the cord of {self.drum}", self.mount, -across, across, box=box)

    def weight_room(self, start: float) -> SweptVolume:
        """The weight falls from where its top is `start` under the drum's axis, and wanders with the cord."""
        winding = self.winding
        half = winding.weight_diameter / 2
        across = half + (winding.width - winding.cord_diameter) / 2
        box = complex(self.x - half, -start - winding.drop - winding.weight_length), complex(self.x + half, -start)
        return SweptVolume(f"the weight of {self.drum}", self.mount, -across, across, box=box)


def weights_of(assembly: Assembly) -> list[HangingWeight]:
    """Each cord leaves its drum on the side that the design's motion turns down."""
    weights = []
    for name, part in assembly.parts.items():
        if winding := part.body.blank.winding:
            way = turns_in_motion(assembly, name) or part.law.rate
            mount = part.mount @ spin(phase(upward_in(part.mount) / 1j))
            weights.append(HangingWeight(drum=name, winding=winding, mount=mount, sense=-1 if way < 0 else 1))
    return weights


def cord_rooms(assembly: Assembly, machine: Sequence[SweptVolume]) -> list[SweptVolume]:
    """Return those of the cords, down past the volumes of the `machine`."""
    rooms = []
    for weight in weights_of(assembly):
        lowest = min(float(apply(inverse(weight.mount), volume.corners())[:, 1].min()) for volume in machine)
        rooms.append(weight.cord_room(_BEYOND_GEARS - lowest))
    return rooms
