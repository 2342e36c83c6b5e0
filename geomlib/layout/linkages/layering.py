"""Finds what meets what as a linkage moves, and from that the height of each of its plates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, combinations, product

import numpy as np

from ...arrays import Complexes, Floats, bounds
from ...kinematics.swept_volumes import SweptVolume
from ...linkages.layers import CEILING, FLOOR, Column, Conflict, Layering, Span, find_layers
from ...linkages.model import GROUND
from ...linkages.sweeps import Sweep, least_between
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage, SweptLayer
from ...machine.pins import CLEARANCE, FLOAT, PinSizes
from ...transforms import apply, inverse
from .plates import PlannedPin, PlatePlan, core_of
from .sizes import LinkSizes
from .sketches import Sketch

# The numbers of layers that are tried, on each side of a gear. The last few rounds offer one for each plate.
_FEW_LAYERS = 6


@dataclass(frozen=True, eq=False)
class _Item:
    column: Column
    # Together they hold it. The `whole` does so alone, and is coarser.
    sweeps: tuple[Sweep, ...]
    whole: Sweep
    # The parts that it is meant to touch.
    fellows: frozenset[str]
    rides_on: str | None = None

    def meets(self, others: Sequence[Sweep], in_step: bool) -> bool:
        return any(own.meets(other, CLEARANCE, in_step) for own, other in product(self.sweeps, others))


class Stacker:
    """`obstacles` are the volumes of all else in the assembly but its linkages, `upright` in the plane."""

    def __init__(
        self, assembly: Assembly, sketch: Sketch, plan: PlatePlan, sizes: LinkSizes, obstacles: Sequence[SweptVolume]
    ) -> None:
        self._assembly, self._sketch, self._plan, self._sizes = assembly, sketch, plan, sizes
        self._obstacles = obstacles
        self._placements = sketch.motion.placements(sketch.motion.moments)
        self._items = {name: self._plate(name) for name in plan.plates}
        self._items |= {name: self._pin(pin) for name, pin in plan.pins.items()}

    @property
    def extent(self) -> Span:
        """The lowest and the highest face of the parts that drive the linkage."""
        faces = [face for name in self._sizes.seats for face in self.anchor_of(name)]
        for follower in self._sketch.followers.values():
            on_shaft = set(map(self._assembly.component_of, self._assembly.shaft_lines[follower.cam].members))
            faces += [face for own in self._obstacles if own.owner in on_shaft for face in (own.low, own.high)]
        return min(faces, default=0.0), max(faces, default=0.0)

    def anchor_of(self, pin: str) -> Span:
        """Return the faces of the gear that a pin stands in."""
        seat = self._sizes.seats[pin]
        gear = self._assembly.component_of(self._plan.pins[pin].body)
        pose = inverse(self._sketch.plane) @ self._assembly.rest_pose(gear)
        low, high = sorted(round(float(pose[2, 3] + pose[2, 2] * face), 9) for face in (seat.low, seat.high))
        return low, high

    def sweep_of(self, name: str) -> Sweep:
        return self._items[name].whole

    def span_of(self, plate: str) -> Span:
        """Return what a plate takes up, from the height of its layer. An anchor takes in its spring."""
        return self._items[plate].column.members[self._plan.plates[plate].layer]

    def layering(self) -> Layering:
        conflicts = [*self._own_conflicts(), *self._conflicts_with_gears(), *self._conflicts_with_linkages()]
        pins = [self._items[name].column for name in self._plan.pins]
        return find_layers(pins, conflicts, list(self._rounds()))

    def _plate(self, name: str) -> _Item:
        plate, plates = self._plan.plates[name], self._plan.plates
        placement, margin = self._placements[plate.body], 0.0
        sweeps = tuple(Sweep.of(placement, *core_of(hull)) for hull in plate.hulls)
        whole = Sweep.of(placement, *core_of([*chain(*plate.hulls)])) if plate.branches else sweeps[0]
        if plate.spring_to:
            body, hook, width = plate.spring_to
            ends = np.column_stack([placement.of(plate.origin), self._placements[body].of(hook)])
            whole, margin = Sweep(ends, max(whole.radius, width / 2)), (width - plate.thickness) / 2
            sweeps = (whole,)
        column = Column(name=name, members={plate.layer: (-margin, plate.thickness + margin)})
        fellows = frozenset(other for other, own in plates.items() if own.layer == plate.layer)
        return _Item(column, sweeps, whole, fellows, plate.rides_on)

    def _pin(self, pin: PlannedPin) -> _Item:
        plates = self._plan.plates
        members = dict[str, Span]()
        for name in pin.plates:
            keeper = (pin.sizes.keeper_thickness + FLOAT) * (name in pin.blocks)
            members[plates[name].layer] = (-keeper, plates[name].thickness + keeper)
        if pin.body == GROUND:
            members[pin.name] = (0.0, 0.0)
        seat = self._sizes.seats.get(pin.name)
        anchor = self.anchor_of(pin.name) if seat else None
        ends = partial(_ends, pin.sizes, seat.sunk if seat else 0.0)
        sweep = Sweep.of(self._placements[pin.body], np.array([pin.point]), pin.radius)
        fellows = frozenset((*pin.plates, *(plates[name].layer for name in pin.blocks)))
        # A pin keeps clear of the cam that its roller touches.
        cams = (plates[name].rides_on for name in pin.plates if pin.body != GROUND and plates[name].rolling)
        column = Column(name=pin.name, members=members, anchor=anchor, ends=ends)
        return _Item(column, (sweep,), sweep, fellows, next(cams, None))

    def _gap(self, one: Column, other: Column) -> float:
        """Two links leave room between them for the end of a pin. The parts of a follower lie where its cam is."""
        plates = [plate for column in (one, other) if (plate := self._plan.plates.get(column.name))]
        is_at_cam = any(self._plan.plates[plate.layer].heights for plate in plates)
        return CLEARANCE if one.ends or other.ends or is_at_cam else self._sizes.gap

    def _own_conflicts(self) -> Iterator[Conflict]:
        for one, other in combinations(self._items.values(), 2):
            are_fellows = one.column.name in other.fellows or other.column.name in one.fellows
            if not are_fellows and one.meets(other.sweeps, in_step=True):
                yield Conflict(one.column, other.column, self._gap(one.column, other.column))

    def _conflicts_with_gears(self) -> Iterator[Conflict]:
        assembly = self._assembly
        for volume in self._obstacles:
            obstacle = Column(name=volume.owner, anchor=(volume.low, volume.high))
            owner = assembly.components.get(volume.owner)
            low, high = bounds(_in_plan(volume.corners()))
            for name, item in self._items.items():
                # The copies of a planet share their orbit.
                gear = assembly.component_of(self._plan.pins[name].body) if name in self._sizes.seats else None
                if gear and owner and owner.member == assembly.components[gear].member:
                    continue
                if item.rides_on and self._is_outline_of(item.rides_on, volume):
                    continue
                if any(sweep.is_near(low, high, CLEARANCE) and _meets(sweep, volume) for sweep in item.sweeps):
                    yield Conflict(item.column, obstacle, self._gap(item.column, obstacle))

    def _is_outline_of(self, cam: str, volume: SweptVolume) -> bool:
        """Say whether a volume is that of a cam, and not that of a hub beside it."""
        low, high = next(follower.faces for follower in self._sketch.followers.values() if follower.cam == cam)
        return volume.owner == self._assembly.component_of(cam) and volume.low < (low + high) / 2 < volume.high

    def _conflicts_with_linkages(self) -> Iterator[Conflict]:
        for linkage in self._assembly.linkages:
            for owner, room in _rooms_in(linkage, self._sketch.plane).items():
                obstacle = Column(name=owner, anchor=(room.low, room.high))
                for item in self._items.values():
                    if item.meets([room.sweep], in_step=False):
                        gap = CLEARANCE if owner in linkage.pins else self._gap(item.column, obstacle)
                        yield Conflict(item.column, obstacle, gap)

    def _rounds(self) -> Iterator[Mapping[str, Sequence[float]]]:
        """Links lie above their gears, and fixed pins stand on the floor, as long as that works."""
        thickness, gap = self._sizes.thickness, self._sizes.gap
        at_cams = {name: plate.heights for name, plate in self._plan.plates.items() if plate.heights}
        anchors = [self.anchor_of(name) for name in self._sizes.seats]
        for name, follower in self._sketch.followers.items():
            low, high = follower.faces
            anchors.append((low, max(high, at_cams[name][0] + thickness)))
        anchors = anchors or [(0.0, 0.0)]
        layers = list(dict.fromkeys(plate.layer for plate in self._plan.plates.values()))
        fixed = [name for name, pin in self._plan.pins.items() if pin.body == GROUND]
        tops = [volume.high for volume in self._obstacles]
        tops += [room.high for linkage in self._assembly.linkages for room in linkage.rooms.values()]
        over_others = int((max(tops, default=0.0) - self.extent[1]) / (thickness + gap)) + 1
        most = 2 * len(layers) + min(over_others, 4 * _FEW_LAYERS)
        counts = [*range(1, min(most, _FEW_LAYERS) + 1), *range(2 * _FEW_LAYERS, most, 2 * _FEW_LAYERS), most]
        for footings, may_hang in (((FLOOR,), False), ((FLOOR, CEILING), False), ((FLOOR, CEILING), True)):
            for count in dict.fromkeys(counts):
                rises = [gap + number * (thickness + gap) for number in range(count)]
                heights = [high + rise for rise in rises for _, high in anchors]
                heights += [low - rise - thickness for rise in rises for low, _ in anchors] if may_hang else []
                yield dict.fromkeys(layers, tuple(dict.fromkeys(heights))) | dict.fromkeys(fixed, footings) | at_cams


def _ends(sizes: PinSizes, sunk: float, length: float) -> Span:
    return max(sizes.head_height + FLOAT - sunk, 0.0), sizes.tail(length - sunk + FLOAT)


def _in_plan(points: Floats) -> Complexes:
    return points[:, 0] + 1j * points[:, 1]


def upright(volume: SweptVolume, plane: Floats) -> SweptVolume:
    """Return a volume in the plane's frame, with its heights counted in that. A tilted one becomes the box round it."""
    pose = inverse(plane) @ volume.pose
    corners = apply(inverse(plane), volume.corners())
    low, high = corners.min(axis=0), corners.max(axis=0)
    if abs(pose[2, 2]) < 1 - 1e-9:
        return SweptVolume(volume.owner, np.eye(4), low[2], high[2], box=(complex(*low[:2]), complex(*high[:2])))
    pose[2, 3] = 0.0
    return replace(volume, pose=pose, low=round(float(low[2]), 9), high=round(float(high[2]), 9))


def _meets(sweep: Sweep, volume: SweptVolume) -> bool:
    if sweep.covers(volume.centre) and not (volume.inner or volume.box):
        return True
    distances = volume.in_plan(sweep.rim.ravel()).reshape(sweep.rim.shape).min(axis=1)
    between_points = sweep.radius / 30 if sweep.rim.shape[1] > 1 else 0.0
    return least_between(distances) < sweep.radius + CLEARANCE + between_points


def _rooms_in(linkage: PlacedLinkage, plane: Floats) -> dict[str, SweptLayer]:
    """Return the rooms of another linkage in a plane's frame. Those of a tilted one are the boxes round them."""
    pose = inverse(plane) @ linkage.plane
    if np.allclose(pose, np.eye(4)):
        return dict(linkage.rooms)
    rooms = {}
    for name, room in linkage.rooms.items():
        box = upright(SweptVolume(name, linkage.plane, room.low, room.high, box=room.sweep.box), plane)
        corners = _in_plan(box.corners()[[0, 4, 6, 2]])
        rooms[name] = SweptLayer(Sweep(corners[None], 0.0), box.low, box.high)
    return rooms
