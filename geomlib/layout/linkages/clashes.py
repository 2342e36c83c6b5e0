"""Warns of what no layers could keep apart, if the parts themselves then overlap."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from ...arrays import Floats
from ...errors import Notice, notices_of
from ...kinematics.swept_volumes import SweptVolume
from ...linkages.layers import Conflict
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage
from ...solids.booleans import as_manifold, library
from ...transforms import inverse

_MOST_MOMENTS, _MOST_WARNINGS = 240, 20
# In mm³: parts that share less only touch with their facets.
_TOUCH = 0.01
_MESSAGE = (
    "they cross each other's way, and no layers were found that part them. Move a pin, use thinner pins and narrower "
    "links, or give the gear with the pin more room along its shaft."
)


class _MovingSolid(NamedTuple):
    manifold: Any
    poses: Floats

    def overlaps(self, other: "_MovingSolid") -> bool:
        poses = inverse(self.poses) @ other.poses
        return any((self.manifold ^ other.manifold.transform(pose[:3])).volume() > _TOUCH for pose in poses)


def clash_notices(
    assembly: Assembly, linkage: PlacedLinkage, conflicts: Iterable[Conflict], obstacles: Sequence[SweptVolume]
) -> Iterator[Notice]:
    """The layers keep room round the widest part on a pin. Parts that merely lack that room get no warning.

    The `obstacles` stand upright in the linkage's plane.
    """
    moments = linkage.motion.moments
    angles = linkage.motion.drive.inputs(moments[:: len(moments) // _MOST_MOMENTS + 1])

    def solids_of(name: str) -> list[_MovingSolid]:
        """Return a pin with all that sits on it, or a part. A belt or a bare shaft is taken to fill its room."""
        parts = [part for own, part in assembly.components.items() if name in (own, part.pin)]
        return [_MovingSolid(as_manifold(part.body.solid()), assembly.poses(part.name, angles)) for part in parts] or [
            _filled(volume, linkage.plane) for volume in obstacles if volume.owner == name
        ]

    for names in islice(dict.fromkeys((one.name, other.name) for one, other, _ in conflicts), _MOST_WARNINGS):
        if any(own.overlaps(far) for own, far in product(*map(solids_of, names))):
            yield from notices_of(" and ".join(names), [("parts_overlap", _MESSAGE)])


def _filled(volume: SweptVolume, plane: Floats) -> _MovingSolid:
    manifold, height = library().Manifold, volume.high - volume.low
    low, high = volume.box or (0j, 0j)
    size = (high - low).real, (high - low).imag, height
    solid = manifold.cube(size) if volume.box else manifold.cylinder(height, volume.outer, volume.outer, 48)
    return _MovingSolid(solid.translate((low.real, low.imag, volume.low)), (plane @ volume.pose)[None])
