"""The parts of followers: a stem or an arm, a roller or a flat shoe, the guide posts, and the hooks for a spring.

Followers that slide side by side share their posts, and those on one pivot the post for their springs.
"""

from cmath import rect
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import ceil, radians

import numpy as np

from ...arrays import Complexes, arange
from ...curves.hulls import hull_of
from ...curves.polygons import distances_to_segments
from ...errors import GearwrightError, figure, lower_limit, rounded_up
from ...kinematics.swept_volumes import SweptVolume
from ...linkages.model import GROUND
from ...linkages.sweeps import Sweep
from ...machine.linkages import PlacedFollower, ReturnSpring
from ...machine.pins import CLEARANCE
from .follower_room import BESIDE_CAM
from .followers import RidingFollower
from .plates import OVERRUN, LinkPlate, PlannedPin, PlatePlan, Round, core_of, rounded_box
from .sizes import LinkSizes

# In mm: between a post and what it is placed clear of, round the hole in a roller, and the radius of a hook's hole.
_ASIDE, _ROLLER_WALL, _HOOK_HOLE = 3 * CLEARANCE, 0.8, 0.9
# In mm: the material round a hook's hole, and how much wider than the plates are thick a spring may be.
_HOOK_WALL, _WIDER_SPRING = 1.6, 3.0
# A spring is at its shortest so many times as long as it is stretched, and as it is wide.
_SPRING_LENGTH, _SPRING_SLENDERNESS = 1.5, 3.0
# The guide posts are at least this share of the stem's overhang apart, so that it does not bind.
_GUIDED = 0.6
# The tail of an arm as a share of its length, and the directions that are tried for it, from straight back.
_TAIL, _TAIL_ANGLES = 0.35, (0, 30, -30, 60, -60, 90, -90, 120, -120)
# The posts are looked for up to so many times as far from the cam's axis as the nearest place.
_FARTHEST = 4
# In mm.
_SAME_PLACE, _ENDLESS = 1e-6, 1e6


class FollowerPlates:
    """Completes a plan in which each follower is a plate with its holes. `obstacles` stand upright in the plane."""

    def __init__(
        self, plan: PlatePlan, followers: Sequence[RidingFollower], sizes: LinkSizes, obstacles: Sequence[SweptVolume]
    ) -> None:
        self._plan, self._sizes, self._pin, self._obstacles = plan, sizes, sizes.usual, obstacles
        self._boss = sizes.boss("", sizes.usual)
        self._half_width = self._boss + self._pin.diameter / 4
        self._spring_width = sizes.thickness + _WIDER_SPRING
        self._rollers, self._springs = dict[str, str](), dict[str, ReturnSpring]()
        self._followers = followers
        for follower in followers:
            self._add_body(follower)
        for group in _groups(followers, near=4 * self._spring_offset):
            if group[0].pivot is None:
                self._add_guide(group)
            else:
                self._add_tails([follower for follower in group if follower.own.keys.spring])
        for follower in followers:
            self._check_clear_of_cam(follower)
        self.placed = {follower.name: self._placed(follower) for follower in followers}

    def _placed(self, follower: RidingFollower) -> PlacedFollower:
        name = follower.name
        return PlacedFollower(
            cam=follower.cam,
            touching=self._rollers.get(name, name),
            loads=follower.loads,
            spring=self._springs.get(name),
        )

    def _add_body(self, follower: RidingFollower) -> None:
        """Its main hull runs along its own X. Each pin beside that line stands on a branch."""
        plate = self._plan.plates[follower.name]
        plate.noun, plate.heading = "Follower", follower.heading
        bosses, plate.circles = plate.circles, []
        low, high = follower.faces
        if follower.own.roller_radius:
            plate.heights = (high + BESIDE_CAM, low - BESIDE_CAM - self._sizes.thickness)
            self._add_roller(follower, plate)
        else:
            plate.heights, plate.rides_on = ((low + high - self._sizes.thickness) / 2,), follower.cam
            self._add_shoe(follower, plate)
        root = plate.circles[0][0]
        for centre, radius in bosses:
            foot = root
            if follower.pivot is None or follower.own.roller_radius:
                along = ((centre - root) / plate.heading).real
                foot += plate.heading * (max(along, 0.0) if follower.pivot is None else along)
                plate.circles.append((foot, radius))
            if abs(centre - foot) > _SAME_PLACE:
                plate.branches.append([(centre, radius), (foot, 0.8 * min(radius, self._boss))])

    def _add_roller(self, follower: RidingFollower, plate: LinkPlate) -> None:
        radius, (low, high) = follower.own.roller_radius, follower.faces
        if radius < (least := self._pin.hole_radius + _ROLLER_WALL):
            way_out = f"Use {lower_limit(2 * least)} or more, or a thinner pin"
            raise follower.own.keys.refuse(
                "roller", f"leaves no wall round a pin of {figure(self._pin.diameter)}. {way_out}."
            )
        name, pin = (self._plan.new_name(follower.name, role) for role in ("roller", "pin"))
        self._plan.plates[name] = LinkPlate(
            name=name,
            body=follower.name,
            noun=f"Roller Ø{figure(2 * radius)}",
            origin=follower.point,
            heading=follower.heading,
            layer=name,
            thickness=round(high - low, 9),
            circles=[(follower.point, radius)],
            holes=[(follower.point, self._pin.hole_radius)],
            heights=(low,),
            rides_on=follower.cam,
            rolling=follower.rolling,
        )
        self._plan.drill(plate, follower.point, self._pin)
        self._plan.pins[pin] = PlannedPin(
            name=pin, body=follower.name, point=follower.point, sizes=self._pin, plates=[plate.name, name]
        )
        self._rollers[follower.name] = name

    def _add_shoe(self, follower: RidingFollower, plate: LinkPlate) -> None:
        """It lies behind the face, and goes on beyond the last places that the cam touches."""
        diameter, point, away = self._pin.diameter, follower.point, follower.away
        ends = [((follower.in_plane(end) - point) / away).imag for end in follower.own.touched]
        if follower.pivot is None:
            depth = 1.2 * self._half_width
            ends += [-self._half_width, self._half_width]
            plate.circles.append((point + away * (self._half_width + diameter / 4), self._half_width))
        else:
            depth = 2 * self._boss
            ends += [along * (follower.heading / away).imag for along in (-self._boss / 2, follower.own.arm)]
            plate.circles.append((point + away * self._boss, 0.9 * self._boss))
        spare = 0.75 * diameter
        corners = complex(0, min(ends) - spare), complex(depth, max(ends) + spare)
        plate.branches.append(rounded_box(point, away, *corners, diameter / 4))

    def _first_clear(self, group: Sequence[RidingFollower], choices: Complexes) -> Complexes:
        """Return the first row of points at which a group's posts can stand, right through the machine, if any is."""
        points = choices.ravel()
        gaps = [volume.in_plan(points) for volume in self._obstacles]
        for sweep in self._sweeps_beside(group):
            tails, heads = (ends.ravel() for ends in sweep.edges)
            gaps.append(distances_to_segments(points[:, None], tails, heads).min(axis=1) - sweep.radius)
        are_clear = np.min(gaps, axis=0).reshape(choices.shape) >= max(self._pin.radius, self._boss) + _ASIDE
        return choices[are_clear.all(axis=1).argmax()]

    def _sweeps_beside(self, group: Sequence[RidingFollower]) -> Iterator[Sweep]:
        """Yield what the fixed pins, all rollers and the other followers cover. A stem may go on for ever."""
        for pin in self._plan.pins.values():
            if pin.body == GROUND:
                yield Sweep(np.array([[pin.point]]), max(pin.radius, self._boss))
        for follower in self._followers:
            names = filter(None, (self._rollers.get(follower.name), None if follower in group else follower.name))
            moves = follower.placed_at(np.linspace(*follower.stroke, 9))
            yield from (Sweep.of(moves, *core_of(hull)) for name in names for hull in self._plan.plates[name].hulls)
            if follower.pivot is None and follower not in group:
                line = follower.point + follower.away * np.array([[0.0, _ENDLESS]])
                yield Sweep(line, self._spring_offset + self._spring_width / 2)

    def _pins_on(self, follower: RidingFollower) -> list[PlannedPin]:
        return [pin for pin in self._plan.pins.values() if follower.name in pin.plates]

    def _add_guide(self, group: Sequence[RidingFollower]) -> None:
        """Each stem has a slot that runs on two posts. They stand as near to the cams as they can."""
        way = group[0].away
        tops = [_on_line_of(group[0], follower.point) + way * follower.stroke[1] for follower in group]
        nearest = max(tops, key=lambda top: (top / way).real) + way * (2.5 * self._half_width + OVERRUN)
        sides = [1j * side * way * self._spring_offset for side in self._spring_sides(group)]
        tried = (nearest + way * float(step) for step in arange(ceil(_FARTHEST * abs(nearest - group[0].axis))))
        places = [self._posts(group, first) for first in tried]
        places = [posts for posts in places if all(self._has_room(follower, posts) for follower in group)] or places
        choices = np.array([[*posts, posts[0] + side] for posts, side in product(places, sides or [0j])])
        first, second, spring_post = self._first_clear(group, choices).tolist()
        for follower in group:
            plate, ends = self._plan.plates[follower.name], self._slot(follower, np.array([first, second])).tolist()
            if abs(_on_line_of(group[0], follower.point) - follower.point) > _SAME_PLACE:
                # Its stem is cranked over to the line of the posts.
                crank = [(ends[0], 0.95 * self._boss), (plate.circles[0][0], 0.9 * self._boss)]
                plate.branches = [crank, plate.circles, *plate.branches]
                plate.circles = []
            plate.circles += [(end, self._half_width) for end in ends]
            plate.slots.append(hull_of([(end, self._pin.hole_radius) for end in ends]))
        for post in (first, second):
            self._add_post(group[0].name, "post", post, [follower.name for follower in group])
        sprung = [follower for follower in group if follower.own.keys.spring]
        self._add_springs(
            spring_post, [(follower, self._add_ear(follower, spring_post, group[0])) for follower in sprung]
        )

    def _posts(self, group: Sequence[RidingFollower], first: complex) -> Complexes:
        way = group[0].away
        overhang = max(abs(first - follower.point) - follower.stroke[0] for follower in group)
        return np.array([first, first + way * round(max(_GUIDED * overhang, 4 * self._pin.diameter))])

    def _slot(self, follower: RidingFollower, posts: Complexes) -> Complexes:
        low, high = follower.stroke
        return posts - follower.away * np.array([high + OVERRUN, low - OVERRUN])

    def _has_room(self, follower: RidingFollower, posts: Complexes) -> bool:
        ends = self._slot(follower, posts)
        return all(
            distances_to_segments(pin.point, ends[:1], ends[1:])[0] >= pin.radius + self._pin.radius + _ASIDE
            for pin in self._pins_on(follower)
        )

    @property
    def _spring_offset(self) -> float:
        return self._half_width + max(self._pin.radius, self._boss, self._spring_width / 2) + _ASIDE

    def _spring_sides(self, group: Sequence[RidingFollower]) -> list[int]:
        """Return the sides of the stems, left and right, on which no pin stands. If none is free, both are offered."""
        if not any(follower.own.keys.spring for follower in group):
            return []
        asides = [((pin.point - group[0].point) / own.away).imag for own in group for pin in self._pins_on(own)]
        return [side for side in (1, -1) if max((side * aside for aside in asides), default=0.0) < 1e-6] or [1, -1]

    @property
    def _anchor_length(self) -> float:
        """From a spring's post to the hole for its hook."""
        return max(self._pin.radius, self._boss) + _HOOK_WALL + _HOOK_HOLE

    def _shortest_spring(self, stretch: float) -> float:
        return float(ceil(max(_SPRING_LENGTH * stretch, _SPRING_SLENDERNESS * self._spring_width)))

    def _add_ear(self, follower: RidingFollower, post: complex, lead: RidingFollower) -> complex:
        """Return the place of the hook on a stem, which lies on the line of the `lead`."""
        plate, (low, high) = self._plan.plates[follower.name], follower.stroke
        hook = post + follower.away * (self._anchor_length + self._shortest_spring(high - low) - low)
        foot = _on_line_of(lead, hook)
        plate.circles.append((foot, self._half_width))
        self._add_hook(plate, hook, foot)
        return hook

    def _add_hook(self, plate: LinkPlate, hook: complex, foot: complex) -> None:
        plate.branches.append([(hook, _HOOK_HOLE + _HOOK_WALL), (foot, 0.75 * self._boss)])
        plate.hooks.append((hook, _HOOK_HOLE))

    def _add_tails(self, group: Sequence[RidingFollower]) -> None:
        """Each arm gets a tail, on which a spring pulls at right angles in the middle of the swing."""
        if not group:
            return
        lead, pivot = group[0], group[0].origin
        length = max(_TAIL * lead.own.arm, 2 * self._spring_offset)
        stretch = length * max(follower.stroke[1] - follower.stroke[0] for follower in group)
        reach = self._anchor_length + self._shortest_spring(stretch) + stretch / 2
        backward = -lead.heading * rect(1, sum(lead.stroke) / 2)
        tails = [backward * rect(1, radians(angle)) for angle in _TAIL_ANGLES]
        choices = [(pivot + length * tail, pivot + tail * complex(length, -lead.lifting * reach)) for tail in tails]
        free = [choice for choice in choices if self._is_free_for_spring(group, *choice)] or choices
        middle, post = self._first_clear(group, np.array(free)).tolist()
        hooks = [pivot + (middle - pivot) * rect(1, -sum(follower.stroke) / 2) for follower in group]
        for follower, hook in zip(group, hooks, strict=True):
            self._add_hook(self._plan.plates[follower.name], hook, pivot)
        self._add_springs(post, list(zip(group, hooks, strict=True)))

    def _is_free_for_spring(self, group: Sequence[RidingFollower], hook: complex, post: complex) -> bool:
        """Say whether the arms, with all that stands on them, keep away from the line between two points."""
        for follower in group:
            ends = np.array([follower.point, *(pin.point for pin in self._pins_on(follower))])
            ends = np.append(ends, follower.origin + follower.heading * follower.own.arm)
            points = follower.origin + np.outer(ends - follower.origin, np.linspace(0, 1, 17)).ravel()
            shift, turn = follower.placed_at(np.linspace(*follower.stroke, 9))
            swept = (shift + turn * points[:, None]).ravel()
            if distances_to_segments(swept, np.array([hook]), np.array([post])).min() < self._spring_offset:
                return False
        return True

    def _add_springs(self, post: complex, hooks: Sequence[tuple[RidingFollower, complex]]) -> None:
        anchors = [self._add_anchor(follower, post, hook) for follower, hook in hooks]
        if anchors:
            self._add_post(hooks[0][0].name, "spring_post", post, anchors)

    def _add_anchor(self, follower: RidingFollower, post: complex, hook: complex) -> str:
        """It is a tab on the post, in the follower's layer, which takes the other hook of the spring."""
        places = follower.placed_at(np.linspace(*follower.stroke, 33)).of(hook)
        heading = complex(places.mean() - post) / abs(places.mean() - post)
        eye, name = post + heading * self._anchor_length, self._plan.new_name(follower.name, "anchor")
        self._plan.plates[name] = anchor = LinkPlate(
            name=name,
            body=GROUND,
            noun="Spring anchor",
            origin=post,
            heading=heading,
            layer=follower.name,
            thickness=self._sizes.thickness,
            circles=[(eye, _HOOK_HOLE + _HOOK_WALL)],
            hooks=[(eye, _HOOK_HOLE)],
            spring_to=(follower.name, hook, self._spring_width),
        )
        self._plan.drill(anchor, post, self._pin)
        lengths = abs(places - eye)
        self._springs[follower.name] = ReturnSpring(
            anchor=name, width=self._spring_width, shortest=float(lengths.min()), longest=float(lengths.max())
        )
        return name

    def _add_post(self, owner: str, role: str, point: complex, plates: list[str]) -> None:
        name = self._plan.new_name(owner, role)
        self._plan.pins[name] = PlannedPin(name=name, body=GROUND, point=point, sizes=self._pin, plates=plates)

    def _check_clear_of_cam(self, follower: RidingFollower) -> None:
        """A pivot stands beside its cam. A flat follower lies in the cam's layer, so its branches must keep away."""
        keys, plate = follower.own.keys, self._plan.plates[follower.name]
        least = follower.cam_radius + max(self._boss * bool(plate.rides_on), self._pin.radius) + CLEARANCE
        if follower.pivot is not None and abs(follower.pivot - follower.axis) < least:
            way_out = f"Put it {figure(rounded_up(least, 1))} or more from the axis"
            raise keys.refuse("pivot", f"is in the way of {follower.cam}. {way_out}.")
        for circles in plate.branches if plate.rides_on else ():
            if not _reaches_cam(follower, circles):
                continue
            if pin := next((pin for pin in self._pins_on(follower) if pin.point == circles[0][0]), None):
                raise GearwrightError(
                    f"pins.{pin.name} stands before the face of {follower.name}, in the way of {follower.cam}. Move "
                    "it behind the face, or farther from the cam."
                )
            raise GearwrightError(
                f"the hook for the spring of {follower.name} is in the way of {follower.cam}. Move its pivot farther "
                "from the cam, or use spring = false."
            )


def _reaches_cam(follower: RidingFollower, circles: Sequence[Round]) -> bool:
    """The cam lies wholly before a flat face."""
    outline = hull_of(circles)
    points = outline.at(np.linspace(0, len(outline.sweeps), 200))
    before = points[((points - follower.point) / follower.away).real < -1e-6]
    shift, turn = follower.placed_at(np.linspace(*follower.stroke, 17))
    return bool((abs(shift + turn * before[:, None] - follower.axis) < follower.cam_radius + CLEARANCE).any())


def _on_line_of(follower: RidingFollower, point: complex) -> complex:
    """Return the nearest point of the line on which a follower slides."""
    return follower.point + follower.away * ((point - follower.point) / follower.away).real


def _groups(followers: Iterable[RidingFollower], near: float) -> list[list[RidingFollower]]:
    """Return those that slide the same way on lines so `near`, and those that swing the same way on one pivot."""
    groups = list[list[RidingFollower]]()
    for follower in followers:
        if group := next((group for group in groups if _are_alike(group[0], follower, near)), None):
            group.append(follower)
        else:
            groups.append([follower])
    return groups


def _are_alike(one: RidingFollower, other: RidingFollower, near: float) -> bool:
    if one.pivot is None or other.pivot is None:
        aside = abs(_on_line_of(one, other.point) - other.point)
        return one.pivot is other.pivot and abs(one.away - other.away) < _SAME_PLACE and aside < near
    return abs(one.pivot - other.pivot) < _SAME_PLACE and one.lifting == other.lifting
