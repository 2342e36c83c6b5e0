"""Which gears turn freely on their shaft, as a click lies between them and the gears that are fixed to it."""

from collections.abc import Sequence

from ..graphs import connected_groups
from .model import Design


def loose_groups(design: Design, shaft: Sequence[str]) -> list[list[str]]:
    """Return the groups that each turn as one, but for the one that is fixed to the shaft.

    That is the one with the most solids, which only the shaft can join. Otherwise it is the ratchet's, unless that is
    the ratchet alone and the other is the input.
    """
    clicks = {name for name in shaft if name in design.gears and design.gears[name].is_click}
    if not clicks:
        return []
    hosts = ((design.members[name].on_shaft_of, name) for name in shaft if name not in clicks)
    groups = connected_groups(shaft, [(host, name) for host, name in hosts if host])

    def claim(group: list[str]) -> tuple[int, bool, bool, bool]:
        has_click = not clicks.isdisjoint(group)
        return len(solids_of(design, group)), has_click and len(group) > 1, design.motion.input in group, has_click

    fixed = max(groups, key=claim)
    return [group for group in groups if group is not fixed]


def loose_gears(design: Design, shaft: Sequence[str]) -> set[str]:
    return {name for group in loose_groups(design, shaft) for name in group}


def solids_of(design: Design, group: Sequence[str]) -> list[str]:
    """Return those of the gears and carriers that are joined to no other."""
    return [name for name in group if not (name in design.gears and design.gears[name].joined)]
