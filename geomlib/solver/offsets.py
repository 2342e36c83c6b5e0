"""A `shaft_offset` that takes one of two overlapping parts out of the other's way."""

from collections.abc import Sequence
from math import ceil

from ..errors import Change
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.rooms import swept_volumes
from .overlaps import overlap_notices
from .trials import Solver, tried

# A gear is moved past so many parts at most.
_MOST_MOVES = 4


def clashes_of(assembly: Assembly) -> list[tuple[str, str]]:
    """Return the parts that overlap, or of which one is in the way of the other's cord."""
    blocked = (notice for notice in assembly.layout_notices if notice.code == "cord_blocked")
    subjects = (notice.subject.partition(" and ") for notice in (*overlap_notices(assembly, hubs=False), *blocked))
    known = {*assembly.parts, *assembly.added}
    return [(one, other) for one, _, other in subjects if {one, other} <= known]


def offset_for(assembly: Assembly, clashes: Sequence[tuple[str, str]], solve: Solver) -> Change | None:
    """Return one that ends the first of the clashes and brings no other, if any is found. Axes must be parallel."""
    for mover, other in (clashes[0][::-1], clashes[0]):
        trial, level = assembly, connected_groups([mover], (pair.names for pair in assembly.design.pairs))[0]
        for _ in range(_MOST_MOVES):
            change = _move_past(trial, level, other)
            if not (change and (trial := tried(assembly.resolved, [change], solve))):
                break
            new = [names for names in clashes_of(trial) if names not in clashes[1:]]
            if not new:
                return change
            other = next((name for name in new[0] if name not in level), other)
    return None


def _move_past(assembly: Assembly, level: Sequence[str], other: str) -> Change | None:
    """Take gears that mesh with each other up past a part, and past that one's pawls and pins."""
    gears = [assembly.design.gears[name] for name in level if name in assembly.design.gears]
    owner = assembly.part(other).member
    volumes = (volume for volume in swept_volumes(assembly) if volume.owner in assembly.components)
    tops = [volume.heights[1] for volume in volumes if assembly.part(volume.owner).member == owner]
    gear = next((gear for gear in gears if gear.on_shaft_of), None)
    if not (gear and gear.on_shaft_of and tops):
        return None
    room = assembly.parts[gear.name].body.envelope
    host = float(assembly.rest_pose(gear.on_shaft_of)[2, 3])
    return Change(gear.place, "shaft_offset", ceil(max(tops) + room.scale - room.low - host))
