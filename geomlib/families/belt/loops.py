"""Lays out one loop: where its wheels stand, in what order it runs round them, and how long it is."""

from cmath import phase, rect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import combinations, pairwise
from math import ceil, copysign, isclose, pi, radians, sqrt, tau

import numpy as np

from ...cache import cached
from ...design import Pair
from ...errors import GearwrightError, figure, listed, lower_limit, upper_limit
from ...roots import bisect
from ..common.mates import refuse_keys
from ..common.pairing import FlexibleDrive, WheelGrip
from .blanks import Idler, LoopWheel, Pulley, Sprocket
from .links import belt_pieces, chain_pieces, half_width
from .path import LoopPath, PathPiece, PitchCircle, stretches_of
from .seats import pitch_radius
from .sizes import Belt, Chain

# In pitches: what the joints of a chain, or the stretch of a belt, take up over the whole loop.
GIVE = 0.01
_MOST_PITCHES, _MOST_OUTSIDE, _MOST_BOW = 1000, 4, 2.4
_PAIR_KEYS = {
    "shaft_angle": "is not for a belt or a chain, whose wheels are on parallel axes. Remove it.",
    "extra_backlash": "is not for a belt or a chain. Remove it.",
}
# In g/cm³.
_RUBBER, _STEEL = 1.3, 7.85

Distances = Mapping[Pair, float]


@dataclass(frozen=True, eq=False)
class LoopLayout:
    """`circles` are in their order on the `path`. `needed` is the length, in pitches, of a loop without slack.

    `taut` is the distance of the pair `adjusted` at which this one has none, if there is such a distance.
    """

    wheels: Mapping[str, LoopWheel]
    pairs: Sequence[Pair]
    circles: Sequence[PitchCircle]
    path: LoopPath
    needed: float
    adjusted: Pair
    taut: float | None

    @property
    def size(self) -> Belt | Chain:
        return next(iter(self.wheels.values())).gear.size

    def number(self, name: str) -> int:
        return next(number for number, circle in enumerate(self.circles) if circle.name == name)

    def wrap(self, name: str) -> PathPiece:
        return self.path.stretches[2 * self.number(name)]

    def rule(self, name: str) -> tuple[float, float]:
        """Return the gain and the offset that give a link's place from a wheel's angle.

        A link sits between two teeth.
        """
        circle, wrap = self.circles[self.number(name)], self.wrap(name)
        gain = copysign(circle.gain, circle.radius)
        return gain, float(self.path.ends[2 * self.number(name)]) + 0.5 - gain * phase(wrap.start - circle.centre)

    def play(self, name: str) -> float:
        """Return how much wider a wheel's seat is than its roller, or its groove than the standard one."""
        wheel = self.wheels[name]
        if isinstance(wheel, Sprocket):
            return 2 * wheel.gap.seat_radius - wheel.gear.size.roller
        return wheel.gear.backlash

    @cached_property
    def width(self) -> float:
        name = min(self.wheels, key=lambda name: self.wheels[name].dimensions.face_width)
        face = self.wheels[name].dimensions.face_width
        if not (stated := _stated(self.pairs, "belt_width")):
            room, stocked = max(face - 1, 0.8 * face), self.size.widths if isinstance(self.size, Belt) else ()
            return max((width for width in stocked if width <= room + 1e-9), default=room)
        if not 0.2 <= stated[1] <= face:
            raise stated[0].refuse("belt_width", f"does not suit the face of {name}. Use 0.2 to {upper_limit(face)}.")
        return stated[1]

    @cached_property
    def drive(self) -> FlexibleDrive:
        anchor = next(iter(self.wheels))
        gain, offset = self.rule(anchor)
        size, count = self.size, self.path.count
        grips = {name: WheelGrip(self.rule(name)[0] * size.pitch, self.play(name)) for name in self.wheels}
        make = partial(
            FlexibleDrive,
            anchor=anchor,
            gain=gain,
            offset=offset,
            track=self.path,
            pitch=size.pitch,
            grips=grips,
            reach=_reach(size),
        )
        length = count * size.pitch
        if isinstance(size, Chain):
            section = 2 * size.plate * size.plate_height * 1.6 + pi / 4 * size.roller**2 * size.width / size.pitch
            sizes = f"{figure(size.pitch)} mm pitch, {count} links with the connecting link"
            return make(
                name="chain",
                description=f"Roller chain {size.label}, {sizes}",
                mass=_STEEL * section * length / 1000,
                links=chain_pieces(size),
                half_width=half_width(size),
            )
        pulleys = [
            (2 * number, circle, wheel.gear.teeth)
            for number, circle in enumerate(self.circles)
            if isinstance(wheel := self.wheels[circle.name], Pulley)
        ]
        band, tooth = belt_pieces(size, self.width, self.path, pulleys)
        sizes = f"{figure(size.pitch)} mm pitch, {count} teeth, {figure(length)} long and {figure(self.width)} wide"
        is_stocked = any(isclose(width, self.width) for width in size.widths)
        return make(
            name="belt",
            description=f"Timing belt {size.label}, {sizes}{'' if is_stocked else ', slit to that width'}",
            mass=_RUBBER * (size.thickness - size.tooth_height / 2) * self.width * length / 1000,
            links=(tooth,),
            band=band,
            half_width=self.width / 2,
        )


def _reach(size: Belt | Chain) -> float:
    return size.plate_height / 2 if isinstance(size, Chain) else max(size.back, size.cords + size.tooth_height)


def _stated(pairs: Sequence[Pair], key: str) -> tuple[Pair, float] | None:
    """Return the pair that gives a value for the whole loop, and that value."""
    first, *others = [(pair, value) for pair in pairs if key in pair.stated and (value := pair.value_of(key))] or [None]
    if first and (odd := next((other for other in others if other and other[1] != first[1]), None)):
        raise odd[0].refuse(key, f"differs from {first[0].quote(key)} on the same loop. Give it once.")
    return first


class _LoopPlanner:
    def __init__(self, pairs: Sequence[Pair], wheels: Mapping[str, LoopWheel]) -> None:
        self.pairs, self.wheels, self.size = pairs, wheels, next(iter(wheels.values())).gear.size
        self.linked, self.tree, reached = isinstance(self.size, Chain), list[Pair](), {next(iter(wheels))}
        self.count_key, self.word = ("links", "chain") if self.linked else ("belt_teeth", "belt")
        while pair := next((pair for pair in pairs if len(reached.intersection(pair.names)) == 1), None):
            self.tree.append(pair)
            reached.update(pair.names)

    def least(self, one: str, other: str) -> float:
        """Between two axes. A wheel outside the loop has that between itself and the other."""
        first, second = self.wheels[one], self.wheels[other]
        if self.linked or first.gear.is_outside != second.gear.is_outside:
            wraps = sum(abs(self.circle(name, 0j).radius) + _reach(self.size) for name in (one, other))
            return max(wraps, first.envelope.radius + second.envelope.radius)
        return first.envelope.radius + second.envelope.radius + self.size.pitch / 10

    def usual(self, pair: Pair) -> float:
        smaller = min(self.wheels[name].envelope.radius for name in pair.names)
        return self.least(*pair.names) + max(4 * smaller, 6 * self.size.pitch)

    def circle(self, name: str, centre: complex) -> PitchCircle:
        wheel, size = self.wheels[name], self.size
        gain = wheel.gear.repeats / tau
        if isinstance(size, Chain):
            radius = pitch_radius(size, wheel.gear.repeats)
        elif isinstance(wheel, Idler):
            radius = wheel.root + (size.back if wheel.gear.is_outside else size.cords + size.tooth_height)
            gain = radius / size.pitch
        else:
            radius = gain * size.pitch
        return PitchCircle(name, centre, -radius if wheel.gear.is_outside else radius, gain)

    def circles(self, distances: Distances) -> list[PitchCircle]:
        places = {next(iter(self.wheels)): 0j}
        for pair in self.tree:
            way = rect(distances[pair], radians(pair.direction))
            if pair.driver in places:
                places[pair.driven] = places[pair.driver] + way
            else:
                places[pair.driver] = places[pair.driven] - way
        return [self.circle(*entry) for entry in places.items()]

    def crowded(self, circles: Sequence[PitchCircle]) -> tuple[str, str] | None:
        near = (
            two_circles
            for two_circles in combinations(circles, 2)
            if abs(two_circles[0].centre - two_circles[1].centre)
            < self.least(two_circles[0].name, two_circles[1].name) * (1 - 1e-9)
        )
        return next(((one.name, other.name) for one, other in near), None)

    def orders(self, circles: Sequence[PitchCircle]) -> Iterator[list[PitchCircle]]:
        """The wheels inside go by their bearing from their middle. Each of the others may lie on any span."""
        inside = [circle for circle in circles if circle.radius > 0]
        middle = sum(circle.centre for circle in inside) / len(inside)
        orders = [sorted(inside, key=lambda each: phase(each.centre - middle))]
        for circle in (circle for circle in circles if circle.radius < 0):
            orders = [[*order[: at + 1], circle, *order[at + 1 :]] for order in orders for at in range(len(order))]
        yield from orders

    def length(self, order: Sequence[PitchCircle], bow: tuple[int, float] = (0, 0.0)) -> float:
        stretches = stretches_of(order, self.size.pitch, self.linked, bow)
        return sum(stretch.pitches for stretch in stretches) if stretches else np.inf

    def shortest(self, distances: Distances) -> tuple[float, list[PitchCircle]]:
        circles = self.circles(distances)
        if self.crowded(circles):
            return np.inf, circles
        return min(((self.length(order), order) for order in self.orders(circles)), key=lambda each: each[0])

    def trials(self, pair: Pair) -> list[float]:
        least = self.least(*pair.names) * (1 + 1e-9)
        return np.geomspace(
            least, least + _MOST_PITCHES * self.size.pitch / 2, 2 if len(self.wheels) == 2 else 400
        ).tolist()

    def distance_for(self, count: int, pair: Pair, distances: Distances) -> float | None:
        """Return the distance of a pair at which the loop is taut; of several, the nearest to the one that it has."""

        @cache
        def excess(distance: float) -> float:
            return self.shortest({**distances, pair: distance})[0] - count

        steps = sorted(pairwise(self.trials(pair)), key=lambda each: abs(each[0] - distances[pair]))
        for start, end in (step for step in steps if (excess(step[0]) > 0) != (excess(step[1]) > 0)):
            found = bisect(_changes(excess, excess(start)), start, end, 50)
            if abs(excess(found[0])) < 1e-6:
                standard = self._standard_distance(count)
                return standard if standard and abs(excess(standard)) < GIVE else found[0]
        return None

    def _standard_distance(self, count: int) -> float | None:
        """That of the usual formula for two sprockets, which tables follow."""
        if not self.linked or len(self.wheels) > 2:
            return None
        one, other = (wheel.gear.repeats for wheel in self.wheels.values())
        free = count - (one + other) / 2
        return self.size.pitch / 4 * (free + sqrt(max(free**2 - 2 * ((other - one) / pi) ** 2, 0.0)))

    def refusal(self, distances: Distances) -> GearwrightError:
        circles, place = self.circles(distances), self.pairs[0].place
        if names := self.crowded(circles):
            least = lower_limit(self.least(*names))
            if pair := next(
                (pair for pair in self.tree if set(pair.names) == set(names) and pair.center_distance), None
            ):
                return pair.refuse("center_distance", f"puts {pair.subject} too close. Use at least {least}.")
            return GearwrightError(
                f"{place}: {listed(names)} stand too close. Change a direction or a center_distance."
            )
        idle = [circle.name for circle in circles if circle.radius < 0] or [circle.name for circle in circles]
        return GearwrightError(
            f"{place}: no {self.word} can touch all of {listed(list(self.wheels))} without crossing itself. Change a "
            f"direction or a center_distance, so that {listed(idle)} {'presses' if len(idle) == 1 else 'press'} on it."
        )

    def whole(self, length: float) -> int:
        step = 2 if self.linked else 1
        return step * ceil((length - GIVE) / step)

    def reachable(self, count: int, pair: Pair, distances: Distances) -> int | None:
        """Return the count, nearest to this, at which some distance of a pair makes the loop taut."""
        lengths = [
            each for trial in self.trials(pair) if (each := self.shortest({**distances, pair: trial})[0]) < np.inf
        ]
        counts = (
            range(self.whole(min(lengths) + GIVE), int(max(lengths)) + 1, 2 if self.linked else 1) if lengths else ()
        )
        return min(counts, key=lambda each: abs(each - count), default=None)

    def bowed(self, order: Sequence[PitchCircle], count: int) -> list[PathPiece] | None:
        """Let the slack hang out of one span, first that which leaves the driver."""
        first = next(number for number, circle in enumerate(order) if circle.name == self.pairs[0].driver)
        for number in ((first + step) % len(order) for step in range(len(order))):
            sweep = bisect(lambda sweep, at=number: self.length(order, (at, sweep)) > count, 0.0, _MOST_BOW, 50)[0]
            stretches = stretches_of(order, self.size.pitch, self.linked, (number, sweep))
            if (
                stretches
                and abs(self.length(order, (number, sweep)) - count) < GIVE
                and not self.rubbed(order, stretches)
            ):
                return stretches
        return None

    def rubbed(self, order: Sequence[PitchCircle], stretches: Sequence[PathPiece]) -> str | None:
        """Return a wheel that a span passes too near, on its way between two others."""
        path = LoopPath(tuple(stretches), round(sum(stretch.pitches for stretch in stretches)), False)
        for number in range(len(order)):
            points = path.tangents(np.linspace(path.ends[2 * number + 1], path.ends[2 * number + 2], 400))[0]
            for step in range(2, len(order)):
                circle = order[(number + step) % len(order)]
                if abs(points - circle.centre).min() < self.wheels[circle.name].envelope.radius + 2 * _reach(self.size):
                    return circle.name
        return None


def _changes(excess: Callable[[float], float], first: float) -> Callable[[float], bool]:
    return lambda distance: (excess(distance) > 0) != (first > 0)


def _check_wheels(pairs: Sequence[Pair], wheels: Sequence[LoopWheel]) -> None:
    for pair in pairs:
        refuse_keys(pair, _PAIR_KEYS)
    outside = [wheel.gear.name for wheel in wheels if wheel.gear.is_outside]
    if len(wheels) - len(outside) < 2:
        raise GearwrightError(
            f"{pairs[0].place}: a loop needs two wheels inside it, and {listed(outside)} would stand outside. Add a "
            "wheel, or give outside = false."
        )
    if len(outside) > _MOST_OUTSIDE:
        raise GearwrightError(
            f"{pairs[0].place}: {listed(outside)} stand outside one loop. Use at most {_MOST_OUTSIDE}."
        )


@cached(32)
def loop_of(pairs: tuple[Pair, ...], blanks: tuple[LoopWheel, ...]) -> LoopLayout:
    """The last pair without a centre distance gets the one at which the loop is taut.

    Without such a pair it hangs slack.
    """
    _check_wheels(pairs, blanks)
    plan = _LoopPlanner(pairs, {blank.gear.name: blank for blank in blanks})
    distances = {pair: pair.center_distance or plan.usual(pair) for pair in plan.tree}
    free, stated = [pair for pair in plan.tree if not pair.center_distance], _stated(pairs, plan.count_key)
    adjusted = (free or plan.tree)[-1]
    if stated and plan.linked and stated[1] % 2:
        raise stated[0].refuse("links", f"is odd, which takes a cranked link. Use {stated[1] - 1} or {stated[1] + 1}.")
    if free and plan.shortest(distances)[0] == np.inf:
        trials = sorted(plan.trials(adjusted), key=lambda each: abs(each - distances[adjusted]))
        fitting = (trial for trial in trials if plan.shortest(distances | {adjusted: trial})[0] < np.inf)
        distances[adjusted] = next(fitting, distances[adjusted])
    if (needed := plan.shortest(distances)[0]) == np.inf:
        raise plan.refusal(distances)
    count = int(stated[1]) if stated else plan.whole(needed)
    if count > _MOST_PITCHES:
        raise GearwrightError(
            f"{adjusted.place}: the {plan.word} would have {count} pitches. Use a center_distance or wheels that "
            "need at "
            f"most {_MOST_PITCHES}."
        )
    taut = plan.distance_for(count, adjusted, distances)
    if free and not taut and (nearest := plan.reachable(count, adjusted, distances)):
        if stated:
            fault = "short" if count < nearest else "long"
            raise stated[0].refuse(plan.count_key, f"is too {fault} for these wheels. Use {nearest}.")
        taut = plan.distance_for(count := nearest, adjusted, distances)
    distances |= {adjusted: taut} if free and taut else {}
    needed, order = plan.shortest(distances)
    stretches = stretches_of(order, plan.size.pitch, plan.linked)
    if stretches and (rubbed := plan.rubbed(order, stretches)):
        raise GearwrightError(
            f"{pairs[0].place}: the {plan.word} would rub on {rubbed} in passing. Change a direction or a "
            "center_distance."
        )
    if count - needed > GIVE:
        stretches = plan.bowed(order, count)
    if not stretches or needed - count > GIVE:
        if not stated or count == plan.whole(needed):
            way_out = f"center_distance = {figure(taut, 6)}" if taut else "another center_distance or direction"
            raise GearwrightError(f"{adjusted.place}: the {plan.word} has no room to hang. Use {way_out}.")
        fault = "short" if count < needed else "long"
        raise stated[0].refuse(plan.count_key, f"is too {fault} for these wheels. Use {plan.whole(needed)}.")
    return LoopLayout(plan.wheels, pairs, order, LoopPath(tuple(stretches), count, plan.linked), needed, adjusted, taut)
