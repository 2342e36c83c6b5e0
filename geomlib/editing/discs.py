"""The parts of an assembly as the cylinders that they sweep, for quick answers while the mouse moves."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from ..arrays import Bools, Floats
from ..bodies.body import Body
from ..cache import cached
from ..kinematics.swept_volumes import Cylinders, SweptVolume
from ..machine.assembly import Assembly
from ..machine.linkages import SweptLayer
from ..machine.rooms import ring_hollow, volumes_of
from ..transforms import translation

_MOST_ALONG_A_RACK, _CELLS_ACROSS_A_LINK = 200, 20


@dataclass(frozen=True, eq=False)
class Discs:
    # The part that each cylinder belongs to.
    names: tuple[str, ...]
    cylinders: Cylinders

    @classmethod
    def of(cls, volumes: Iterable[SweptVolume]) -> "Discs":
        tubes = [tube for volume in volumes for tube in _as_tubes(volume)]
        sizes = np.array([(tube.outer, tube.low, tube.high, tube.inner) for tube in tubes])
        return cls(tuple(tube.owner for tube in tubes), Cylinders.at(np.array([tube.pose for tube in tubes]), *sizes.T))

    @classmethod
    def of_body(cls, body: Body, mount: Floats) -> "Discs":
        """Return those of a gear that is not there yet."""
        room = body.envelope
        return cls.of([SweptVolume("", mount, room.low, room.high, room.radius, ring_hollow(body))])

    def moved(self, matrix: Floats) -> "Discs":
        return replace(self, cylinders=self.cylinders.moved(matrix))

    def among(self, names: Collection[str], wanted: bool = True) -> "Discs":
        rows = [row for row, name in enumerate(self.names) if (name in names) == wanted]
        return Discs(tuple(self.names[row] for row in rows), self.cylinders[rows])


def _as_tubes(volume: SweptVolume) -> list[SweptVolume]:
    """The box that a rack sweeps becomes a row of discs."""
    if not volume.box:
        return [volume]
    low, high = volume.box
    radius = (high - low).imag / 2
    count = min(ceil((high - low).real / radius), _MOST_ALONG_A_RACK)
    return [
        replace(volume, pose=volume.pose @ translation(x, low.imag + radius), outer=radius, box=None)
        for x in np.linspace(low.real + radius, high.real - radius, count).tolist()
    ]


@cached(64)
def discs_of(assembly: Assembly) -> Discs:
    """A frame is left out, as it follows the gears."""
    return Discs.of(volume for name in assembly.design.members for volume in volumes_of(assembly, assembly.parts[name]))


@cached(64)
def discs_with_linkages(assembly: Assembly, moving: frozenset[str] = frozenset()) -> Discs:
    """Return those of the gears and of the linkages. One that a `moving` gear drives is left out, as it will change."""
    volumes = [volume for name in assembly.design.members for volume in volumes_of(assembly, assembly.parts[name])]
    for linkage in assembly.linkages:
        movers = (assembly.design.followers.get(name, name) for name in linkage.motion.linkage.driven)
        if moving.isdisjoint(assembly.part(name).member for name in movers):
            volumes += [tube for name, room in linkage.rooms.items() for tube in _tubes_in(name, room, linkage.plane)]
    return Discs.of(volumes)


def _tubes_in(owner: str, room: SweptLayer, plane: Floats) -> list[SweptVolume]:
    """Return a disc for each square of a grid that a link or a pin passes through."""
    sweep = room.sweep
    low, high = sweep.box
    is_pin = sweep.corners.shape[1] == 1
    cell = sweep.radius if is_pin else max(sweep.radius, abs(high - low) / _CELLS_ACROSS_A_LINK)
    points = sweep.rim.ravel()
    _, firsts = np.unique(np.round(points / cell), return_index=True)
    return [
        SweptVolume(
            owner, plane @ translation(point.real, point.imag), room.low, room.high, max(sweep.radius, cell / 2)
        )
        for point in points[firsts].tolist()
    ]


def overlapping(first: Discs, second: Discs) -> Bools:
    """Say for each pair (n, m) whether they overlap. Only those whose spheres meet are looked at closely."""
    own, others = first.cylinders, second.cylinders
    offsets = others.centres - own.centres[:, None]
    reaches = np.hypot(own.radii, own.half_lengths)[:, None] + np.hypot(others.radii, others.half_lengths)
    found = np.einsum("ijk,ijk->ij", offsets, offsets) < reaches**2
    rows, columns = np.nonzero(found)
    found[rows, columns] = own[rows].overlap(others[columns])
    return found
