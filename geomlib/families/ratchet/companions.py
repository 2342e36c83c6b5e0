"""The pawls, springs, pins and the lever of a ratchet, in their places round the wheel."""

from cmath import phase, rect
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import degrees, hypot, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...bodies.blank import Envelope
from ...bodies.body import Body
from ...bodies.companions import Companion, CompanionPin, CompanionRoom, CompanionSet, Neighbour, PinFit, Site
from ...bodies.stock import body_from_stock
from ...curves.hulls import hull_of
from ...errors import GearwrightError, figure, lower_limit, upper_limit
from ...solids.features import Prism, hole
from ...transforms import translation
from .kinds import LeverKeys
from .mechanism import RatchetMechanism
from .motion import Curve, Feed, Riding, as_variation, just_dropped
from .spring import PLAY

_PAWL, _LEVER, _LEVER_PAWL = "pawl", "lever", "lever_pawl"
# In degrees: the directions that are tried for a pawl, from the usual one on.
_DIRECTIONS = tuple(90 + side * step for step in range(0, 181, 15) for side in (1, -1))
# In mm: between a lever's bore and its shaft, and between parts that pass each other.
_ON_SHAFT, _CLEAR = 0.1, 0.5
# In radii of the pawl's boss: that of the lever round a pin, and the least distance from its pivot pin to its end.
_LEVER_BOSS, _BEYOND_PIVOT = 1.2, 2.5
_TURNED_OVER = np.diag([1.0, -1.0, -1.0, 1.0])


def lever_side(mechanism: RatchetMechanism) -> int:
    """Return the side of the wheel's Z, −1 or +1, on which a lever lies. The springs are on the other."""
    keys = mechanism.keys
    is_above_its_gear = (keys.shaft_offset or 1) > 0
    if keys.click:
        return -1 if is_above_its_gear else 1
    return 1 if keys.lever and keys.joined and is_above_its_gear else -1


def room_beside(mechanism: RatchetMechanism, room: Envelope, fit: PinFit) -> CompanionRoom:
    """Return what the parts need along the shaft. A frame may turn a fixed pin end for end."""
    side, half = lever_side(mechanism), mechanism.thickness / 2
    spring = mechanism.spring
    far = half + (spring.height + PLAY if spring else 0.0) + fit.tail
    if mechanism.feed:
        near = _lever_face(room, side, fit) + mechanism.thickness + max(fit.head, fit.tail)
    else:
        near = half + fit.gap + (0.0 if mechanism.keys.click else fit.tail)
    low, high = sorted((side * near, -side * far))
    inner = 0.0 if mechanism.feed else mechanism.pivot_distance - mechanism.pawl.boss
    return CompanionRoom(low=low, high=high, inner=inner)


def _lever_face(wheel: Envelope, side: int, fit: PinFit) -> float:
    """Return how far the lever lies from the middle of the teeth."""
    return max(side * wheel.low, side * wheel.high) + fit.gap


@dataclass(frozen=True, eq=False)
class RatchetParts:
    mechanism: RatchetMechanism
    site: Site

    @cached_property
    def _fit(self) -> PinFit:
        return self.site.pin_fit(self.mechanism.pin)

    @cached_property
    def _side(self) -> int:
        return lever_side(self.mechanism)

    @property
    def _wheel(self) -> Body:
        return self.site.neighbours[self.mechanism.keys.name].body

    def arranged(self) -> CompanionSet:
        keys, feed = self.mechanism.keys, self.mechanism.feed
        if keys.lever and feed:
            return self._feed(keys.lever, feed)
        return self._click() if keys.click else self._holding()

    def _holding(self) -> CompanionSet:
        mechanism = self.mechanism
        if (stated := mechanism.keys.pawl.direction) is None:
            direction = min(self._just_dropped_directions(), key=self._hindrance)
        else:
            direction = mechanism.direction_of(stated)
        # A pawl that stood on the very tip would have no time to drop.
        start = max(mechanism.travel_at(direction), mechanism.path.overrun + 1e-4 * mechanism.path.teeth.pitch)
        return self._fixed_pawl(direction, Riding(mechanism.path, start).lift, mechanism.path.teeth.pitch)

    def _just_dropped_directions(self) -> Iterator[float]:
        mechanism = self.mechanism
        for direction in map(mechanism.direction_of, _DIRECTIONS):
            yield mechanism.nearest_direction(direction, just_dropped(mechanism.path))

    def _click(self) -> CompanionSet:
        mechanism, path = self.mechanism, self.mechanism.path
        keys = mechanism.keys
        wanted = mechanism.direction_of(_DIRECTIONS[0] if keys.pawl.direction is None else keys.pawl.direction)
        direction = mechanism.nearest_direction(wanted, 0.0 if keys.is_engaged else just_dropped(path))
        lift = _seated if keys.is_engaged else Riding(path, just_dropped(path)).lift
        parts = self._pawl(_PAWL, direction, lift, path.teeth.pitch)
        parts[0] = replace(parts[0], on_gear=keys.on_shaft_of)
        pins = [replace(pin, in_gear=keys.on_shaft_of) for pin in self._pins(_PAWL, direction)]
        return CompanionSet(parts=parts, pins=pins, figures=self._places(direction))

    def _feed(self, keys: LeverKeys, feed: Feed) -> CompanionSet:
        mechanism = self.mechanism
        # The lever drives clockwise, and rests at the start of that stroke.
        direction = mechanism.nearest_direction(mechanism.direction_of(keys.direction) + feed.swing / 2, feed.lost)
        length = self._lever_length(keys)
        face = _lever_face(self._wheel.envelope, self._side, self._fit)
        lever = Companion(
            role=_LEVER,
            body=self._lever_body(length),
            description=f"Ratchet lever, {figure(length, 2)} from its bore to its end hole",
            pose=mechanism.pose(0j, direction, self._side * (face + mechanism.thickness / 2)),
            swing=as_variation(feed.lever, feed.step, mechanism.keys.locked_sense, way=-1),
            is_feed_lever=True,
        )
        driving = self._pawl(_LEVER_PAWL, direction, feed.driving_lift, feed.step)
        driving[0] = replace(driving[0], on_companion=_LEVER)
        pins = [replace(pin, in_companion=_LEVER) for pin in self._pins(_LEVER_PAWL, direction)]
        holding = self._fixed_pawl(self._clear_of_lever(keys, feed, direction), feed.holding_lift, feed.step)
        middle = mechanism.in_plane(rect(1, direction - feed.swing / 2))
        return CompanionSet(
            parts=[*holding.parts, lever, *driving],
            pins=[*holding.pins, *pins],
            figures={**holding.figures, "lever_length": length, "lever_direction": degrees(phase(middle))},
        )

    def _clear_of_lever(self, keys: LeverKeys, feed: Feed, lever: float) -> float:
        """Return the direction of the holding pawl, for a lever that rests in the direction `lever`."""
        mechanism, pawl = self.mechanism, self.mechanism.keys.pawl
        first, last = mechanism.span
        # It may stand from `start` on, counter-clockwise, and the teeth move it by up to half a pitch.
        start = lever + last - first
        room = tau - 2 * (last - first) - feed.swing
        if (lacking := mechanism.path.teeth.pitch - room) > 0:
            if keys.swing and (most := feed.swing - lacking) >= mechanism.path.least_swing(1):
                cause = "leaves no room for the holding pawl"
                raise keys.refuse("swing", f"{cause}. Use at most {upper_limit(degrees(most))}, or a shorter pawl.")
            raise GearwrightError(
                f"{keys.place}: two pawls have no room round the wheel. Use a larger wheel, or a shorter pawl."
            )

        def settled(direction: float) -> float:
            return mechanism.nearest_direction(direction, just_dropped(mechanism.path))

        if pawl.direction is None:
            shares = sorted(np.linspace(0, 1, 13).tolist(), key=lambda share: abs(share - 0.5))
            directions = (settled(start + share * room) for share in shares)
            return min((own for own in directions if (own - start) % tau <= room), key=self._hindrance)
        direction = settled(mechanism.direction_of(pawl.direction))
        if (direction - start) % tau > room:
            free = degrees(phase(mechanism.in_plane(rect(1, start + room / 2))))
            raise pawl.refuse("direction", f"puts the pawl in the lever's way. Use {figure(free, 0)}.")
        return direction

    def _lever_length(self, keys: LeverKeys) -> float:
        least = self.mechanism.pivot_distance + _BEYOND_PIVOT * self.mechanism.pawl.boss
        if keys.length and keys.length < round(least, 9):
            raise keys.refuse("length", f"ends before the pivot of its pawl. Use at least {lower_limit(least)}.")
        return keys.length or float(np.ceil(max(2 * self.mechanism.pivot_distance, least)))

    def _lever_body(self, length: float) -> Body:
        """It points along +X."""
        mechanism, half = self.mechanism, self.mechanism.thickness / 2
        boss = _LEVER_BOSS * mechanism.pawl.boss
        bore = self._wheel.blank.core.bore
        shaft = mechanism.keys.shaft_diameter / 2 if bore else 0.0
        seats = [mechanism.handed_point(point) for point in self._pin_places(0.0)]
        hub = min(max(2 * shaft, shaft + boss), mechanism.pivot_distance - mechanism.pawl.boss - _CLEAR)
        outline = hull_of([(0j, hub), *((point, boss) for point in (*seats, complex(length)))])
        holes = [(self._fit.hole_radius, complex(length)), *((self._fit.seat_radius, point) for point in seats)]
        holes += [(shaft + _ON_SHAFT, 0j)] if shaft else []
        plate = Prism(outline, -half, half, adds=True, outlined=True)
        return body_from_stock([plate, *(hole(radius, centre, -half - 1, half + 1) for radius, centre in holes)])

    def _fixed_pawl(self, direction: float, lift: Curve, period: float) -> CompanionSet:
        """Its pins come from a side on which no gear is in their way."""
        blocked = self._blocked_sides(direction)
        foot = -self._side if self._side in blocked and -self._side not in blocked else self._side
        pins = [replace(pin, way=-foot) for pin in self._pins(_PAWL, direction)]
        return CompanionSet(
            parts=self._pawl(_PAWL, direction, lift, period), pins=pins, figures=self._places(direction)
        )

    def _places(self, direction: float) -> dict[str, Any]:
        places = [self.mechanism.in_plane(place) for place in self._pin_places(direction)]
        points = {name: [place.real, place.imag] for name, place in zip(("pivot", "post"), places, strict=False)}
        return {"pawl_direction": degrees(phase(places[0])), **points}

    def _pin_places(self, direction: float) -> list[complex]:
        """Return that of the pivot, and that of the post if there is one."""
        mechanism = self.mechanism
        angles = (0.0, mechanism.post_angle) if mechanism.spring else (0.0,)
        return [rect(mechanism.pivot_distance, direction + angle) for angle in angles]

    def _pawl(self, role: str, direction: float, lift: Curve, period: float) -> list[Companion]:
        """Return the pawl, and its spring if it has one."""
        mechanism, sense = self.mechanism, self.mechanism.keys.locked_sense
        angle = direction - phase(mechanism.path.pivot) + float(lift(np.zeros(1))[0][0])
        pawl = Companion(
            role=role,
            body=mechanism.pawl_body(self._fit.hole_radius),
            description=f"Pawl, {figure(mechanism.path.length, 2)} from pivot to tip",
            pose=mechanism.pose(self._pin_places(direction)[0], angle),
            swing=as_variation(lift, period, sense),
            engages=True,
            spring=-float(sense),
            is_one_way=True,
        )
        if not (spring := mechanism.spring):
            return [pawl]
        lying = translation(z=-self._side * (mechanism.thickness / 2 + PLAY))
        coil = Companion(
            role=f"{role}_spring",
            body=body_from_stock(spring.features(self._fit.spacer_radius, is_mirrored=sense * self._side > 0)),
            description=spring.description,
            is_bought=True,
            pose=pawl.pose @ lying @ (_TURNED_OVER if self._side > 0 else np.eye(4)),
            on_companion=role,
        )
        return [pawl, coil]

    def _pins(self, role: str, direction: float) -> list[CompanionPin]:
        mechanism, half = self.mechanism, self.mechanism.thickness / 2
        pivot, *post = map(mechanism.handed_point, self._pin_places(direction))
        pin = CompanionPin(
            role=f"{role}_pivot", place=pivot, diameter=mechanism.pin, way=-self._side, holds={role: (-half, half)}
        )
        if not (spring := mechanism.spring):
            return [pin]
        low, high = sorted(-self._side * (half + PLAY + rise) for rise in (0.0, spring.height))
        return [
            replace(pin, holds={**pin.holds, f"{role}_spring": (low, high)}),
            replace(pin, role=f"{role}_post", place=post[0], holds={}, stops={f"{role}_spring": (low, high)}),
        ]

    def _others(self) -> Iterator[tuple[complex, Neighbour]]:
        """Yield the other gears, each with the place of its middle."""
        for name, other in self.site.neighbours.items():
            if name != self.mechanism.keys.name:
                yield self.mechanism.handed_point(complex(*other.pose[:2, 3])), other

    def _blocked_sides(self, direction: float) -> set[int]:
        """Return the sides of the wheel, −1 and +1, on which a gear lies over the pins. It is 0 for one beside it."""
        sides, half = set[int](), self.mechanism.thickness / 2
        for centre, other in self._others():
            room, height, upright = other.body.envelope, other.pose[2, 3], other.pose[2, 2]
            is_parallel = abs(upright) > 0.999
            radius = room.radius if is_parallel else hypot(room.radius, max(-room.low, room.high))
            ends = (upright * room.low, upright * room.high) if is_parallel else (-radius, radius)
            low, high = sorted(height + end for end in ends)
            side = -1 if high <= -half else 1 if low >= half else 0
            points = self._pin_places(direction) if side else self._along_pawl(direction)
            if min(abs(point - centre) for point in points) < radius + self.mechanism.pawl.boss + _CLEAR:
                sides.add(side)
        return sides

    def _along_pawl(self, direction: float) -> list[complex]:
        angles = np.linspace(*self.mechanism.span, 9).tolist()
        return [rect(self.mechanism.pivot_distance, direction + angle) for angle in angles]

    def _hindrance(self, direction: float) -> tuple[bool, bool, int]:
        """Rank a place for a fixed pawl: by gears and shafts in its way, and then by gears over its pins."""
        sides, boss = self._blocked_sides(direction), self.mechanism.pawl.boss
        axes = (centre for centre, _ in self._others())
        meets_shaft = any(abs(point - axis) < 3 * boss for axis in axes for point in self._along_pawl(direction))
        return 0 in sides, meets_shaft, len(sides)


def _seated(travels: Floats) -> tuple[Floats, Floats]:
    return np.zeros_like(travels), np.zeros_like(travels)
