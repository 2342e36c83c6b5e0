"""Warns of what no layers could keep apart, if the parts themselves then overlap."""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from ...errors import Notice, notices_of
from ...linkages.layers import Conflict
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage
from ...solids.booleans import as_manifold
from ...transforms import inverse

_MOST_MOMENTS, _MOST_WARNINGS = 240, 20
# In mm³: parts that share less only touch with their facets.
_TOUCH = 0.01
_MESSAGE = (
    "they cross each other's way, and no layers were found that part them. Move a pin, use thinner pins and narrower "
    "links, or make a gear so thick that the head of its pin lies in it."
)


def clash_notices(assembly: Assembly, linkage: PlacedLinkage, conflicts: Iterable[Conflict]) -> Iterator[Notice]:
    """The layers keep room round the widest part on a pin. Parts that merely lack that room get no warning."""
    for one, other, _ in islice(conflicts, _MOST_WARNINGS):
        own, far = (_parts_of(assembly, column.name) for column in (one, other))
        if not far or any(_overlap(assembly, linkage, *names) for names in product(own, far)):
            yield from notices_of(f"{one.name} and {other.name}", [("parts_overlap", _MESSAGE)])


def _parts_of(assembly: Assembly, name: str) -> list[str]:
    """Return a pin with all that sits on it, or else the part of that name. A belt or a bare shaft has none."""
    parts = assembly.components
    if any(part.pin == name for part in parts.values()):
        return [own for own, part in parts.items() if part.pin == name]
    return [name] if name in parts else []


def _overlap(assembly: Assembly, linkage: PlacedLinkage, one: str, other: str) -> bool:
    moments = linkage.motion.moments
    angles = linkage.motion.drive.inputs(moments[:: len(moments) // _MOST_MOMENTS + 1])
    own, far = (as_manifold(assembly.components[name].body.solid()) for name in (one, other))
    poses = inverse(assembly.poses(one, angles)) @ assembly.poses(other, angles)
    return any((own ^ far.transform(pose[:3])).volume() > _TOUCH for pose in poses)
