"""What joins the halves: bolts beside the bearings, bolts round the flange, and two dowels."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import ceil
from typing import NamedTuple

from ...errors import figure
from ...hardware.plugs import DOWEL_LENGTHS
from ...hardware.screws import Screw
from ...machine.fastenings import Fastening
from ...machine.hardware import bought, cap_screw, screw_length, slab
from ...solids.features import disc, hole
from ..site import FrameSite, upright
from .blocks import FAR, Block
from .bosses import WEB, Boss
from .proportions import HousingSizes, to_edge, to_wall
from .scope import no_housing
from .shell import HousingShell

# In mm: the steps in which a place is sought along the flange, and the play round a bolt's head.
_STEP, _ROUND_HEAD = 1.0, 0.5
_FEWEST_BOLTS = 4


class JointBolt(NamedTuple):
    """Its head lies on the cover at the height `seat`, and its thread is in the base."""

    role: str
    place: complex
    screw: Screw
    seat: float
    length: float

    @property
    def block(self) -> Block:
        return Block.column(self.place, _spot_face(self.screw), self.seat - self.length - WEB, FAR)


class Bolting(NamedTuple):
    bolts: list[JointBolt]
    dowels: list[complex]


def _spot_face(screw: Screw) -> float:
    """Return its radius."""
    return screw.head / 2 + _ROUND_HEAD


def _beside(boss: Boss, sizes: HousingSizes) -> float:
    """Return how far from its axis the bolts beside a boss stand."""
    return boss.machined_width + _spot_face(sizes.bearing_bolt)


def pad_half_width(boss: Boss, sizes: HousingSizes) -> float:
    return max(_beside(boss, sizes) + to_edge(sizes.bearing_bolt), boss.radius + WEB)


def pad_of(shell: HousingShell, boss: Boss) -> Block:
    """Return the block round a split boss that its bolts go through. It ends short of the machined face."""
    half_width, height = pad_half_width(boss, shell.sizes), shell.pad_height
    return Block(boss.point, boss.way, boss.start + shell.sizes.wall / 2, boss.face - WEB, half_width, -height, height)


def bolt_together(shell: HousingShell) -> Bolting:
    """Find the places, and drill both halves."""
    sizes = shell.sizes
    obstacles = [shell.outside.block(-FAR, FAR), *shell.taken]
    obstacles += [boss.block(boss.start, half_width=boss.machined_width) for boss in shell.bosses]
    obstacles += [boss.block(boss.face) for boss in shell.bosses]
    bolts = list[JointBolt]()
    for place in _beside_bearings(shell):
        bolt = _bolt("bearing_bolt", place, sizes.bearing_bolt, shell.pad_height, sizes)
        if bolt.block.is_clear_of([*obstacles, *(other.block for other in bolts)]):
            bolts.append(bolt)
    flange = _FlangeLine(shell, obstacles, bolts)
    dowels = flange.place_dowels()
    flange.bolt_corners()
    if len(bolts) < _FEWEST_BOLTS:
        raise no_housing("its flange has no room for enough bolts", "Use a larger gap or a smaller screw")
    flange.fill_gaps()
    for bolt in bolts:
        _drill(shell, bolt)
    for place in dowels:
        shell.taken.append(Block.column(place, sizes.dowel, -sizes.base_flange, FAR))
        shell.base_features.append(hole(sizes.dowel / 2, place, -shell.pad_height - 1, 1.0, outlined=False))
        shell.cover_features.append(hole(sizes.dowel / 2, place, -1.0, shell.pad_height + 1, outlined=False))
    return Bolting(bolts, dowels)


def _bolt(role: str, place: complex, screw: Screw, seat: float, sizes: HousingSizes) -> JointBolt:
    if not (length := screw_length(screw, seat + sizes.thread(screw))):
        raise no_housing(f"no {screw.name} screw is long enough to join its halves", "Use a larger screw")
    return JointBolt(role, place, screw, seat, length)


def _beside_bearings(shell: HousingShell) -> Iterator[complex]:
    """Yield places, of which the earlier are preferred. Bosses that stand close share a bolt."""
    sizes, screw = shell.sizes, shell.sizes.bearing_bolt
    split = [boss for boss in shell.bosses if boss.is_split]
    asides = list[tuple[Boss, float]]()
    for one, other in combinations(split, 2):
        offset = one.offset_of(other).real
        if one.is_beside(other) and abs(offset) < _beside(one, sizes) + _beside(other, sizes) + 2 * to_edge(screw):
            middle = (abs(offset) + one.machined_width - other.machined_width) / 2
            asides.append((one, middle if offset > 0 else -middle))
    asides += [(boss, sense * _beside(boss, sizes)) for boss in split for sense in (-1, 1)]
    for boss, aside in asides:
        line = boss.point + 1j * boss.way * aside
        nearest = shell.outside.grown(to_wall(screw), to_wall(screw)).exits(line, boss.way, 0.0)[1]
        nearest = max(nearest, boss.start + sizes.wall + to_wall(screw))
        farthest = boss.face - WEB - to_edge(screw)
        if nearest <= farthest + 1e-6:
            yield line + boss.way * nearest
        # A neck with two bearings has bolts beside each.
        if farthest - nearest >= 2 * _spot_face(screw) + WEB:
            yield line + boss.way * farthest


class _FlangeLine:
    """The line of bolts round the flange. A place on it is its distance from the first corner."""

    def __init__(self, shell: HousingShell, obstacles: Sequence[Block], bolts: list[JointBolt]) -> None:
        self._shell, self._obstacles, self._bolts = shell, list(obstacles), bolts
        self._corners = [*shell.bolt_line.corners, shell.bolt_line.low]
        self._starts = [0.0]
        for one, other in pairwise(self._corners):
            self._starts.append(self._starts[-1] + abs(other - one))
        self._length = self._starts[-1]
        self._corner_reach = 2 * to_wall(shell.sizes.bearing_bolt)

    def _point(self, place: float) -> complex:
        place %= self._length
        edge = max(number for number in range(4) if self._starts[number] <= place)
        way = self._corners[edge + 1] - self._corners[edge]
        return self._corners[edge] + way / abs(way) * (place - self._starts[edge])

    def _place(self, point: complex) -> float:
        """Return the place that is nearest to a point."""
        places = []
        for start, (one, other) in zip(self._starts, pairwise(self._corners), strict=False):
            along = ((point - one) / (other - one)).real
            places.append(start + min(max(along, 0.0), 1.0) * abs(other - one))
        return min(places, key=lambda place: abs(self._point(place) - point))

    def _near(self, place: float, reach: float) -> Iterator[complex]:
        for step in sorted(range(-int(reach / _STEP), int(reach / _STEP) + 1), key=abs):
            yield self._point(place + step * _STEP)

    def _is_free(self, block: Block) -> bool:
        return block.is_clear_of(self._obstacles) and block.is_clear_of(bolt.block for bolt in self._bolts)

    def _add_bolt(self, place: float, reach: float) -> None:
        """One that falls on a pad sits as high as the bolts beside the bearings."""
        shell, sizes = self._shell, self._shell.sizes
        pads = [pad_of(shell, boss) for boss in shell.bosses if boss.is_split]
        for point in self._near(place, reach):
            head = Block.column(point, sizes.flange_bolt.head / 2, 0.0, 1.0)
            is_on_pad = any(not any(map(pad.distance_to, head.corners)) for pad in pads)
            seat = shell.pad_height if is_on_pad else sizes.cover_flange
            bolt = _bolt("flange_bolt", point, sizes.flange_bolt, seat, sizes)
            if self._is_free(bolt.block):
                self._bolts.append(bolt)
                return

    def _open_corners(self) -> list[float]:
        """A corner needs no bolt of its own if one beside a bearing is near."""
        return [
            start
            for start in self._starts[:4]
            if all(abs(bolt.place - self._point(start)) > self._corner_reach for bolt in self._bolts)
        ]

    def bolt_corners(self) -> None:
        for start in self._open_corners():
            self._add_bolt(start, self._corner_reach)

    def place_dowels(self) -> list[complex]:
        """They stand near opposite corners, at unlike distances, so that the cover fits only one way round."""
        spacing = to_wall(self._shell.sizes.flange_bolt)
        return [self._place_dowel(self._starts[1] + 2 * spacing), self._place_dowel(self._starts[3] + 2.5 * spacing)]

    def _place_dowel(self, place: float) -> complex:
        """It leaves the corners to their bolts, unless it has no other room."""
        shell, sizes = self._shell, self._shell.sizes
        bosses = [boss.block(boss.start) for boss in shell.bosses]
        radius = _spot_face(sizes.flange_bolt)
        corners = [Block.column(self._point(start), radius, 0.0, FAR) for start in self._open_corners()]
        for kept_free in ([*bosses, *corners], bosses):
            for point in self._near(place, self._length / 4):
                column = Block.column(point, sizes.dowel / 2 + WEB, -shell.pad_height - 1, FAR)
                if self._is_free(column) and column.is_clear_of(kept_free):
                    self._obstacles.append(column)
                    return point
        raise no_housing("its flange has no room for two dowels", "Use a larger gap")

    def fill_gaps(self) -> None:
        places = sorted(self._place(bolt.place) for bolt in self._bolts)
        for one, other in pairwise([*places, places[0] + self._length]):
            count = ceil((other - one) / self._shell.sizes.bolt_spacing)
            for number in range(1, count):
                self._add_bolt(one + (other - one) * number / count, (other - one) / count / 3)


def _drill(shell: HousingShell, bolt: JointBolt) -> None:
    screw, place = bolt.screw, bolt.place
    highest = max(boss.height + boss.radius for boss in shell.bosses)
    depth = max(bolt.length - bolt.seat, shell.sizes.base_flange) + WEB / 2
    shell.taken.append(bolt.block)
    shell.base_features.append(hole(screw.tapping_hole / 2, place, -depth, 1.0, outlined=False))
    shell.cover_features += [
        hole(screw.clearance_hole / 2, place, -1.0, bolt.seat + 1, outlined=False),
        hole(_spot_face(screw), place, bolt.seat, max(highest, shell.pad_height) + 1, outlined=False),
    ]


def add_bolts(site: FrameSite, shell: HousingShell, bolting: Bolting, base: str) -> None:
    sizes = shell.sizes
    for bolt in bolting.bolts:
        part = cap_screw(bolt.screw, bolt.length, bolt.screw.tapping_hole)
        name = site.add(bolt.role, part, shell.pose @ upright(bolt.place, bolt.seat, -1))
        site.fastenings[name] = Fastening(threads=(base,))
    most = min(2 * sizes.cover_flange, 5 * sizes.dowel)
    length = max((length for length in DOWEL_LENGTHS if length <= most), default=DOWEL_LENGTHS[0])
    description = f"Dowel pin {figure(sizes.dowel)} × {figure(length)}, ISO 8734"
    pin = bought([slab(disc(sizes.dowel / 2), 0.0, length)], description)
    for place in bolting.dowels:
        name = site.add("dowel", pin, shell.pose @ upright(place, -length / 2))
        site.fastenings[name] = Fastening(grips=(base,))
