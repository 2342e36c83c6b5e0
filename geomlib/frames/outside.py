"""What sits on the ends of shafts outside the plates: hands, a pendulum, and the key that winds a drum.

Each goes as near to the plates as it can, while it passes the screws, the other shafts, the weights and the parts that
are there before it. So the smaller come first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes
from ..curves.hulls import hull_of
from ..curves.unions import union_of
from ..errors import figure
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import Assembly
from ..machine.companions import arbors_of, carried_by
from ..machine.hardware import made, sheet
from ..machine.shaft_lines import Purpose
from ..machine.summary import wound_drums
from ..machine.weights import weights_of
from ..solids.features import Prism, disc
from ..transforms import apply, translation
from .free_room import PLAY
from .retainers import length_of, radius_of, reserve, retainers_for
from .rods import driving_end
from .shafts import ShaftPlan, Stop
from .site import FrameSite, no_frame
from .spacers import END_FLOAT

FRONT = 1
# In mm: under a part that turns outside, round a weight that may sway, and the end of a shaft beyond its last part.
_GAP, _SWAY, _END = 2.0, 5.0, 1.0
# In mm: from the axis of a winding key to its ends, the radius there, and the wall round its bore.
_KEY_REACH, _KEY_END, _KEY_WALL = 35.0, 9.0, 6.0
# In mm: the thickness of a key that no laser cuts.
_KEY_THICKNESS = 8.0


@dataclass(frozen=True, eq=False, kw_only=True)
class OuterPart:
    """Its `volumes` hold it and all that it carries, and its bore is from `low` to `high`, before it is moved out."""

    name: str
    # The gear or the anchor on whose shaft it sits.
    host: str
    side: int
    low: float
    high: float
    volumes: tuple[SweptVolume, ...]
    reach: float
    # It holds by friction. Any other part stands between two retainers.
    grips: bool

    def covers(self, places: Complexes, radius: float) -> bool:
        return any((volume.in_plan(places) < radius + PLAY).any() for volume in self.volumes)

    def end(self, side: int) -> float:
        return side * max(side * volume.heights[side > 0] for volume in self.volumes)


class Bump(NamedTuple):
    """Discs outside the plates, which reach out to a `height` on one side."""

    places: Complexes
    radius: float
    side: int
    height: float
    # A weight hangs under the plates.
    is_weight: bool = False


def outer_names(assembly: Assembly) -> set[str]:
    """Return the parts that plates leave outside."""
    riders = (name for arbor in arbors_of(assembly) for name in arbor.riders)
    hands = (name for name, part in assembly.parts.items() if part.body.blank.pointer)
    return {*hands, *(name for rider in riders for name in carried_by(assembly, rider))}


def _outer_parts(assembly: Assembly, volumes: Sequence[SweptVolume]) -> Iterator[OuterPart]:
    """Yield the hands and the pendulums, with those of the assembly's `volumes` that are theirs."""
    for name, part in assembly.parts.items():
        if pointer := part.body.blank.pointer:
            (room,) = (volume for volume in volumes if volume.owner == name)
            host = assembly.design.gears[name].on_shaft_of or ""
            yield OuterPart(
                name=name,
                host=host,
                side=FRONT,
                low=room.heights[0],
                high=room.heights[1],
                volumes=(replace(room, inner=0.0),),
                reach=pointer.length,
                grips=True,
            )
    for arbor in arbors_of(assembly):
        for name in arbor.riders:
            room = assembly.added[name].body.envelope
            rise = float(assembly.rest_pose(name)[2, 3])
            carried = carried_by(assembly, name)
            yield OuterPart(
                name=name,
                host=arbor.lead,
                side=1 if assembly.seen_from(arbor.lead, name)[2, 3] > 0 else -1,
                low=rise + room.low,
                high=rise + room.high,
                volumes=tuple(volume for volume in volumes if volume.owner in carried),
                reach=room.radius,
                grips=False,
            )


class Outside:
    """`bumps` are what stands out of the plates so far."""

    def __init__(self, site: FrameSite, shafts: Sequence[ShaftPlan]) -> None:
        self._site = site
        self._all = list(_outer_parts(site.assembly, site.outer_volumes))
        self._parts = {shaft: [part for part in self._all if part.host in shaft.members] for shaft in shafts}
        for part in self._all:
            if not any(part in own for own in self._parts.values()):
                raise no_frame(f"{part.name} would sit on the motor's shaft", "Let the motor turn another gear")
        self._drums = {shaft: drum for shaft in shafts for drum in wound_drums(site.assembly) if drum in shaft.members}
        self._placed = list[OuterPart]()
        self.bumps = list(self._weights())

    def sides(self, shaft: ShaftPlan) -> set[int]:
        return {part.side for part in self._parts[shaft]}

    def is_wound(self, shaft: ShaftPlan) -> bool:
        return shaft in self._drums

    def turn_of(self, shaft: ShaftPlan) -> tuple[bool, float, bool]:
        """Return the order in which shafts get their parts: those behind first, and a sleeve just before its shaft."""
        together = [own for own in (shaft, shaft.sleeve, shaft.inner) if own in self._parts and own]
        parts = [part for own in together for part in self._parts[own]]
        is_wound = any(map(self.is_wound, together))
        reach = max((part.reach for part in parts), default=_KEY_REACH * is_wound)
        return is_wound or any(part.side == FRONT for part in parts), reach, bool(shaft.sleeve)

    def volumes(self, side: int) -> list[SweptVolume]:
        parts = (part for own in self._parts.values() for part in own if part.side == side)
        return [volume for part in parts for volume in part.volumes]

    def _weights(self) -> Iterator[Bump]:
        """A weight passes the pendulum on its way down."""
        for weight in weights_of(self._site.assembly):
            room, half = weight.weight_room(0.0), weight.winding.weight_diameter / 2
            depths = np.arange(0.0, weight.winding.drop + 2 * self._longest_reach, half / 2, dtype=np.float64)
            x, y, _ = apply(weight.mount, np.array([(weight.x, -depth, 0.0) for depth in depths])).T
            for side in (-1, 1):
                yield Bump(x + 1j * y, half + _SWAY, side, room.heights[side > 0] + side * _SWAY, is_weight=True)

    @property
    def _longest_reach(self) -> float:
        return max((part.reach for part in self._all), default=0.0)

    def add_key(self, shaft: ShaftPlan, side: int) -> None:
        """Give the shaft of a drum a wing to wind it by. That keeps clear of the shafts of hands."""
        site = self._site
        others = (
            other
            for other in self._parts
            if side in self.sides(other) and other not in (shaft, shaft.sleeve, shaft.inner)
        )
        room = min((abs(other.centre - shaft.centre) - other.journal / 2 - _GAP for other in others), default=inf)
        boss = shaft.journal / 2 + _KEY_WALL
        reach = float(np.floor(min(max(_KEY_REACH, 2 * boss), room)))
        if reach < 1.5 * boss:
            raise no_frame(f"the hands leave no room for a key to wind {self._drums[shaft]}", "Use larger gears")
        end = min(_KEY_END, 0.9 * boss, reach / 3)
        outline = union_of(hull_of([(complex(end - reach), end), (complex(reach - end), end)]), disc(boss))
        thickness = site.stock or _KEY_THICKNESS
        bore = Prism(driving_end(shaft).arcs(), -1.0, thickness + 1, fitted=True, outlined=True)
        key = made([sheet(outline, thickness), bore], f"Winding key, {figure(2 * reach)} across, pushed onto its shaft")
        name = site.add("winding_key", key, np.eye(4), self._drums[shaft], shaft.lead)
        self._parts[shaft].append(
            OuterPart(
                name=name,
                host=shaft.lead.name,
                side=side,
                low=shaft.rise,
                high=shaft.rise + thickness,
                volumes=(SweptVolume(name, shaft.lead.mount, 0.0, thickness, reach),),
                reach=reach,
                grips=True,
            )
        )

    def place(self, shaft: ShaftPlan, side: int, face: float) -> None:
        """Put a shaft's parts on one side, beyond a height of the assembly, and let it reach through them."""
        for earlier in self._placed:
            is_own = abs(earlier.volumes[0].centre - shaft.centre) < shaft.radius
            if earlier.side == side and not is_own and earlier.covers(np.array([shaft.centre]), shaft.journal / 2):
                raise no_frame(f"{earlier.name} sweeps over {shaft.label}", "Make it shorter, or use larger gears")
        for part in sorted((part for part in self._parts[shaft] if part.side == side), key=lambda part: part.reach):
            face = self._place(shaft, part, face)
        self.note_end(shaft, side)

    def note_end(self, shaft: ShaftPlan, side: int, radius: float = 0.0) -> None:
        """Keep later parts clear of a shaft that stands out."""
        height = shaft.ends[side > 0] + shaft.rise
        self.bumps.append(Bump(np.array([shaft.centre]), max(radius, shaft.journal / 2), side, height))

    def _place(self, shaft: ShaftPlan, part: OuterPart, face: float) -> float:
        """Return the height to which the shaft now reaches."""
        site, side = self._site, part.side
        retainer = None if part.grips else retainers_for(site, shaft, side)[0]
        beside = length_of(retainer) + END_FLOAT if retainer else 0.0
        near, far = (part.low, part.high)[::side]
        moves = [side * (face - near) + beside + _GAP, side * (face - part.end(-side)) + _GAP]
        moves += self._moves_past_others(part)
        move = side * ceil(2 * max(moves) - 1e-6) / 2
        site.move_out(part.name, move)
        moved = [replace(volume, pose=translation(z=move) @ volume.pose) for volume in part.volumes]
        self._placed.append(replace(part, volumes=tuple(moved)))

        near, far = near + move - shaft.rise, far + move - shaft.rise
        shaft.stops.append(Stop(min(near, far), max(near, far), part.name, Purpose.DRIVES))
        shaft.outer_ends[side] = shaft.outer_ends.get(side, near - side * beside)
        if retainer:
            reserve(site, shaft, retainer, side, near - side * (beside - END_FLOAT / 2))
            reserve(site, shaft, retainer, side, far + side * END_FLOAT / 2)
            self.note_end(shaft, side, radius_of(retainer))
        else:
            shaft.gripping.append(part.name)
            shaft.extend(side, far + side * _END)
        return shaft.ends[side > 0] + shaft.rise

    def _moves_past_others(self, part: OuterPart) -> Iterator[float]:
        """Yield how far out it must go for each thing that one of its volumes would meet."""
        side = part.side
        for volume in part.volumes:
            near = volume.heights[side < 0]
            for bump in self.bumps:
                if bump.side == side and (volume.in_plan(bump.places) < bump.radius + PLAY).any():
                    yield side * (bump.height - near) + _GAP
            for other in (other for earlier in self._placed if earlier.side == side for other in earlier.volumes):
                if _may_meet(volume, other):
                    yield side * (other.heights[side > 0] - near) + _GAP

    def farthest(self, side: int) -> float:
        """Return the height beyond which a wall would be clear of all that is there so far."""
        heights = [bump.height for bump in self.bumps if bump.side == side]
        heights += [part.end(side) for part in self._placed if part.side == side]
        return side * max((side * height for height in heights), default=-inf)


def _may_meet(one: SweptVolume, other: SweptVolume) -> bool:
    """Two pendulums are taken to meet."""
    round_, any_shape = (other, one) if one.box else (one, other)
    return bool(round_.box) or bool(any_shape.in_plan(np.array([round_.centre]))[0] < round_.outer + PLAY)
