"""A `shaft_offset` that takes one of two overlapping parts out of the other's way."""

from collections.abc import Iterator
from math import ceil

from ..errors import Change, Notice
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.rooms import swept_volumes
from .overlaps import overlap_notices
from .trials import Solver, tried

# So many places are tried for each gear, each one face width farther along its shaft.
_PLACES = 4


def offset_for(assembly: Assembly, overlaps: list[Notice], solve: Solver) -> Change | None:
    """Return one that ends the first of the overlaps and brings no other, if any is found. Axes must be parallel."""
    subjects = {notice.subject for notice in overlaps}
    names = [name for name in overlaps[0].subject.split(" and ") if name in assembly.parts or name in assembly.added]
    for mover, other in (names[::-1], names) if len(names) == 2 else ():
        for change in _moves(assembly, mover, other):
            trial = tried(assembly.resolved, [change], solve)
            if trial and {notice.subject for notice in overlap_notices(trial, hubs=False)} <= subjects - {overlaps[0].subject}:
                return change
    return None


def _moves(assembly: Assembly, mover: str, other: str) -> Iterator[Change]:
    """A gear takes all that mesh with it along. It goes up past the other part, and past that one's pawls and pins."""
    design = assembly.design
    if mover not in design.gears:
        return
    level = connected_groups([mover], (pair.names for pair in design.pairs))[0]
    owner = assembly.part(other).member
    volumes = (volume for volume in swept_volumes(assembly) if volume.owner in assembly.components)
    tops = [volume.heights[1] for volume in volumes if assembly.part(volume.owner).member == owner]
    room = assembly.parts[mover].body.envelope
    rise = max(tops, default=0.0) + room.scale - room.low - float(assembly.rest_pose(mover)[2, 3])
    for gear in (design.gears[name] for name in level if design.gears[name].on_shaft_of and tops):
        offset = float(assembly.seen_from(gear.on_shaft_of or "", gear.name)[2, 3]) + rise
        for step in range(_PLACES):
            yield Change(gear.place, "shaft_offset", ceil(offset + step * (room.high - room.low + room.scale)))
        return
