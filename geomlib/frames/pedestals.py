"""The bracket of a train that turns corners: a base, and on it a pedestal for each bearing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import ceil

import numpy as np

from ..arrays import Floats
from ..curves.arcs import Arcs
from ..curves.hulls import hull_of
from ..errors import figure
from ..hardware.screws import Screw
from ..kinematics.swept_volumes import SweptVolume
from ..machine.fastenings import Fastening
from ..machine.hardware import cap_screw, made, screw_length, sheet, slab
from ..solids.features import Prism, disc, hole, moved
from ..transforms import along_z, apply, inverse, translation
from .fitting import bolt_margin
from .site import FrameSite, upright

# A pedestal's surface is tried at points so many mm apart, and each keeps this share of the gap from other parts.
_GRAIN, _CLEARANCE = 1.4, 0.95
# A screw goes so many diameters into a pedestal.
_THREAD = 2.5
_UNDER_HEAD = 3.0


def base_frames(mounts: Sequence[Floats]) -> list[Floats]:
    """Return the frames whose Z may stand on the base. Those come first along which most shafts lie."""
    axes = [mount[:3, 2] for mount in mounts]
    normals = [np.cross(one, other) for one, other in combinations(axes, 2)]
    found = list[Floats]()
    for normal in (*normals, *(mount[:3, column] for mount in mounts[:1] for column in (0, 1))):
        if (length := float(np.linalg.norm(normal))) > 1e-3:
            way = (normal / length).round(12)
            way = way if way[abs(way).argmax()] > 0 else -way
            found += [] if any(abs(way @ known) > 1 - 1e-9 for known in found) else [way, -way]
    found.sort(key=lambda normal: sum(abs(float(normal @ axis)) > 1e-6 for axis in axes))
    return [inverse(along_z(normal)) for normal in found]


@dataclass(frozen=True, eq=False)
class Pedestal:
    """A disc on the Z of `mount`, from z = 0 to `thickness`, and a leg from there down the Z of `base`.

    The leg stands under the disc if the shaft lies along the base. Otherwise, or to pass another part, it stands
    `aside` of it, on an arm.
    """

    # The part with which its shaft turns, or the fixed pin that it holds.
    lead: str
    mount: Floats
    base: Floats
    radius: float
    thickness: float
    screw: Screw
    aside: Floats
    # In the disc's frame.
    cuts: tuple[Prism, ...] = ()

    @property
    def owner(self) -> str:
        return f"the pedestal of {self.lead}"

    @property
    def half_width(self) -> float:
        return max(self.radius + 0.5, 2 * bolt_margin(self.screw))

    @cached_property
    def leg(self) -> Floats:
        """The frame at the top of the leg. Its Z points away from the base, and its screws stand along its X."""
        up, axis = self.base[:3, 2], self.mount[:3, 2]
        across = np.cross(up, self.aside if abs(up @ axis) > 1e-6 else axis)
        across /= np.linalg.norm(across)
        pose = np.eye(4)
        pose[:3, :3] = np.column_stack([across, np.cross(up, across), up])
        pose[:3, 3] = self.mount[:3, 3] + axis * self.thickness / 2 + self.aside
        return pose

    @cached_property
    def _arm(self) -> Floats:
        """The frame of the disc, with its X toward the leg."""
        way = self.aside / np.linalg.norm(self.aside)
        pose = self.mount.copy()
        pose[:3, :2] = np.column_stack([way, np.cross(pose[:3, 2], way)])
        return pose

    @property
    def _head(self) -> float:
        """How far the leg reaches above the middle of the disc, to take in the end of an arm."""
        if not self.aside.any():
            return 0.0
        lean = abs(float(self.base[:3, 2] @ self.mount[:3, 2]))
        return lean * self.thickness / 2 + (1 - min(lean**2, 1.0)) ** 0.5 * self._arm_width

    @property
    def _arm_width(self) -> float:
        return 0.8 * self.radius

    def volumes(self, depth: float) -> list[SweptVolume]:
        """Return the disc, the leg down to a depth, and any arm."""
        corner = complex(self.half_width, self.thickness / 2)
        volumes = [
            SweptVolume(self.owner, self.mount, 0.0, self.thickness, self.radius),
            SweptVolume(self.owner, self.leg, -depth, self._head, box=(-corner, corner)),
        ]
        if reach := float(np.linalg.norm(self.aside)):
            box = complex(0, -self._arm_width), complex(reach, self._arm_width)
            volumes.append(SweptVolume(self.owner, self._arm, 0.0, self.thickness, box=box))
        return volumes


def has_room(volume: SweptVolume, obstacles: Sequence[SweptVolume], gap: float) -> bool:
    """Say whether a volume keeps a gap from all others."""
    corners = volume.corners()
    low, high = corners.min(axis=0) - gap, corners.max(axis=0) + gap
    near = [
        obstacle
        for obstacle in obstacles
        if ((own := obstacle.corners()).min(axis=0) < high).all() and (own.max(axis=0) > low).all()
    ]
    points = _surface_points(volume)
    return all(obstacle.distances(points).min() >= _CLEARANCE * gap for obstacle in near)


def leg_offsets(mount: Floats, base: Floats, radius: float, thickness: float, reach: float) -> Iterator[Floats]:
    """Yield where a leg may stand, seen from the disc. `reach` is the radius of the largest part on the shaft."""
    up, axis = base[:3, 2], mount[:3, 2]
    lean = abs(float(up @ axis))
    if lean < 1e-6:
        yield np.zeros(3)
        return
    level = np.cross(up, axis)
    ways = [base[:3, 0], base[:3, 1]] if lean > 1 - 1e-9 else [level / np.linalg.norm(level)]
    for distance in sorted({radius, max(reach + 2.0, radius)}):
        for way in ways:
            yield from (sense * way * (distance + thickness / 2) for sense in (1, -1))


def _surface_points(volume: SweptVolume) -> Floats:
    def steps(start: float, end: float) -> Floats:
        return np.linspace(start, end, min(ceil((end - start) / _GRAIN), 150) + 1)

    low, high = volume.box or (-volume.outer * (1 + 1j), volume.outer * (1 + 1j))
    plan = (steps(low.real, high.real)[:, None] + 1j * steps(low.imag, high.imag)).ravel()
    if volume.box:
        rim = plan[np.isin(plan.real, (low.real, high.real)) | np.isin(plan.imag, (low.imag, high.imag))]
    else:
        plan = plan[abs(plan) < volume.outer]
        rim = volume.outer * np.exp(1j * steps(0.0, 2 * np.pi * volume.outer) / volume.outer)
    rows = [(plan, volume.low), (plan, volume.high), *((rim, z) for z in steps(volume.low, volume.high))]
    flat = np.concatenate([row for row, _ in rows])
    heights = np.concatenate([np.full(len(row), z) for row, z in rows])
    return apply(volume.pose, np.column_stack([flat.real, flat.imag, heights]))


def base_thickness(site: FrameSite, screw: Screw) -> float:
    return site.stock or site.frame.thickness or screw.diameter + _UNDER_HEAD


def add_base(
    site: FrameSite, pedestals: Sequence[Pedestal], level: float, holes: Sequence[tuple[Floats, float]]
) -> list[str]:
    """Stand the pedestals on a base whose top is at a `level` of its frame, and return their names.

    Shafts pass the `holes`, by their radii.
    """
    base, screw = pedestals[0].base @ translation(z=level), pedestals[0].screw
    thickness = site.thickness = base_thickness(site, screw)
    is_sunk = not site.stock and thickness >= screw.diameter + _UNDER_HEAD / 2
    under_head = thickness - screw.diameter * is_sunk
    length = screw_length(screw, under_head + (_THREAD - 0.5) * screw.diameter) or screw.cap_lengths[-1]
    into_base = inverse(base)
    circles = [(complex(*apply(into_base, point)[:2]), radius) for point, radius in holes]
    cuts = [hole(radius, centre, -1.0, thickness + 1) for centre, radius in circles]
    circles = [(centre, radius + 4.0) for centre, radius in circles]
    names = []
    for pedestal in pedestals:
        height = float((into_base @ pedestal.leg)[2, 3])
        foot = pedestal.leg @ translation(z=-height)
        spots = [sense * (pedestal.half_width - bolt_margin(screw)) + 0j for sense in (-1, 1)]
        name = _add_pedestal(site, pedestal, foot, height, spots, length - under_head + 1)
        names.append(name)
        for spot in spots:
            place = _in_plan(into_base @ foot, spot)
            cuts.append(hole(screw.clearance_hole / 2, place, -1.0, thickness + 1))
            cuts += [hole(screw.head / 2 + 0.25, place, -1.0, screw.diameter, outlined=False)] * is_sunk
            added = site.add("screw", cap_screw(screw, length, screw.tapping_hole), base @ upright(place, -under_head))
            site.fastenings[added] = Fastening(threads=(name,))
        corners = Arcs.box(-(corner := complex(pedestal.half_width, pedestal.thickness / 2)), corner).points[:4]
        circles += [(_in_plan(into_base @ foot, corner), 2.0) for corner in corners.tolist()]
    plate = made([sheet(hull_of(circles), thickness), *cuts], f"Base plate, {figure(thickness)} thick")
    site.ground.append(site.add("base_plate", plate, base @ translation(z=-thickness)))
    return names


def _in_plan(pose: Floats, point: complex) -> complex:
    return complex(*apply(pose, np.array([point.real, point.imag, 0.0]))[:2].round(9))


def _add_pedestal(
    site: FrameSite, pedestal: Pedestal, foot: Floats, height: float, spots: Sequence[complex], depth: float
) -> str:
    """Its own frame is that of its foot."""
    into_foot = inverse(foot)
    _, leg, *arms = pedestal.volumes(height)
    assert leg.box
    features = [slab(Arcs.box(*leg.box), 0.0, height + leg.high)]
    features.append(moved(slab(disc(pedestal.radius), 0.0, pedestal.thickness), into_foot @ pedestal.mount))
    features += [moved(slab(Arcs.box(*arm.box), arm.low, arm.high), into_foot @ arm.pose) for arm in arms if arm.box]
    features += [moved(replace(cut, outlined=False), into_foot @ pedestal.mount) for cut in pedestal.cuts]
    features += [hole(pedestal.screw.tapping_hole / 2, spot, -1.0, depth, outlined=False) for spot in spots]
    description = f"Pedestal, {figure(height, 1)} to its axis, with two holes to tap {pedestal.screw.name}"
    return site.add("pedestal", made(features, description), foot, pedestal.lead)


def foot_room(screw: Screw) -> float:
    """Return how far the base must lie under a pedestal's disc, for the screws."""
    return (_THREAD + 1) * screw.diameter
