"""The fixed pins of linkages, which are pivots and the posts of guides, and how they get into what holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

from ..arrays import Floats
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import Assembly
from ..machine.pins import CLEARANCE, FLOAT, PinLayer, PinStack
from ..transforms import translation
from .free_room import PLAY, blocked, in_the_way
from .site import FrameSite

# In mm: a linkage's layers let parts pass a pin more closely than a frame lets them pass a shaft.
_CLOSER = PLAY - CLEARANCE
# In mm: round the head and the nuts of a pin.
_WALL = 2.0


@dataclass(eq=False)
class FixedPin:
    """Heights are those of its linkage's `plane`. Its `stack` is as it was made without a frame."""

    plane: Floats
    stack: PinStack
    # In a frame it points as the pins of its cranks do, wherever it is fastened. All can then be stacked from one side.
    way: int
    # The links and guides on it. One that has none yet keeps the place for them.
    links: list[PinLayer] = field(init=False)

    def __post_init__(self) -> None:
        self.links = [layer for layer in self.stack.layers if layer.part] or list(self.stack.layers)

    @property
    def name(self) -> str:
        return self.stack.name

    @property
    def axis(self) -> Floats:
        return self.plane @ translation(self.stack.place.real, self.stack.place.imag)

    @property
    def foot(self) -> int:
        """The side, −1 or +1, from which its linkage's layers let it come."""
        return -self.stack.way

    @property
    def boss(self) -> float:
        """The radius of the material round it."""
        return self.stack.sizes.radius + _WALL

    def face(self, side: int) -> float:
        """Return the height of its outermost link on one side."""
        return self.links[-1].high if side > 0 else self.links[0].low

    def is_free(self, site: FrameSite, side: int, end: float | None = None) -> bool:
        """Say whether nothing is in its way from its links to one side, up to a height or for ever."""
        own = {self.name, *(link.part for link in self.links)}
        others = (volume for volume in site.obstacles if volume.owner not in own)
        stretches = blocked(others, self.axis, self.stack.radius - _CLOSER)
        return not in_the_way(stretches, self.face(side), side * inf if end is None else end)

    def held(self, seats: Sequence[PinLayer], far: Sequence[PinLayer] = ()) -> PinStack:
        """Return its stack as it is fastened in `seats`, and passes through `far` plates."""
        layers = (*(seat._replace(is_seat=True) for seat in seats), *self.links, *far)
        return replace(self.stack, layers=tuple(sorted(layers)), way=self.way)

    def nearest_seat(self, side: int) -> float:
        """Return the height of what holds it on one side, if that is as near to its links as can be."""
        return self.face(side) + side * self.stack.sizes.layer_gap

    def beyond_links(self, side: int) -> float:
        """Return the height to which its free end may reach on one side, however long it is."""
        sizes = self.stack.sizes
        keeper = sizes.keeper_thickness if any(link.is_block for link in self.links) else 0.0
        return self.face(side) + side * (
            (sizes.tail(inf) if side == self.way else sizes.head_height) + keeper + 2 * FLOAT
        )

    def claim(self, site: FrameSite, one: float, other: float) -> None:
        """Keep other parts out of the stretch between two heights, in place of the room that it had."""
        low, high = sorted((one, other))
        site.obstacles = [volume for volume in site.obstacles if volume.owner != self.name]
        site.obstacles.append(SweptVolume(self.name, self.axis, low, high, self.stack.radius))


def pivots_of(assembly: Assembly) -> list[FixedPin]:
    pivots = []
    for linkage in assembly.linkages:
        way = next((stack.way for stack in linkage.pins.values() if stack.seats), 1)
        pivots += [FixedPin(linkage.plane, stack, way) for stack in linkage.pins.values() if stack.is_fixed]
    ways = (stack.way for _, stack in assembly.companion_pins.values() if stack.seats)
    way = next(ways, 1)
    return pivots + [FixedPin(plane, stack, way) for plane, stack in assembly.companion_pins.values() if stack.is_fixed]
