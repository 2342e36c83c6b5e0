"""A gear that rolls round its mate, with all that is on its side of the mesh."""

from dataclasses import dataclass
from typing import Any

from ..design.tables import copied
from ..graphs import connected_groups, groups
from ..machine.assembly import Assembly
from ..machine.links import shaft_links
from .linkages.carrying import carried_along
from .standing import direction_between, held_in_place, pairs_in_plane, standing, tidy, ties


@dataclass(frozen=True)
class Roll:
    """In the design's pair number `pair`, `gear` goes round the axis of `pivot` and takes the `moving` parts along."""

    pair: int
    gear: str
    pivot: str
    moving: frozenset[str]
    in_plane: bool


def rolls(assembly: Assembly, name: str) -> list[Roll]:
    """Return the ways in which a gear can roll: first those that leave the input where it is. A loop has none."""
    design, links, found = assembly.design, ties(assembly), []
    shaft = groups([name], shaft_links(design))[0]
    flat = pairs_in_plane(assembly)
    for index, pair in enumerate(design.pairs):
        gear, pivot = pair.names if pair.driver in shaft else pair.names[::-1]
        if gear not in shaft or design.mesh_carrier(pair) or assembly.parts[pivot].joint.slides:
            continue
        moving = connected_groups([gear], [tie for tie in links if tie != pair.names])[0]
        if pivot not in moving and (pair.names in flat or gear == pair.driven):
            found.append(Roll(index, gear, pivot, frozenset(moving), pair.names in flat))
    return sorted(found, key=lambda roll: assembly.input in roll.moving)


def with_roll(assembly: Assembly, roll: Roll, angle: float) -> dict[str, Any]:
    """Roll by `angle` degrees about the pivot's axis."""
    tables = copied(assembly.design.tables)
    if roll.in_plane:
        turn_directions(tables, assembly, roll.gear, angle, but=roll.pair)
    _turn(tables["pairs"][roll.pair], angle)
    return carried_along(assembly, held_in_place(tables, standing(assembly), roll.moving))


def turn_directions(tables: dict[str, Any], assembly: Assembly, gear: str, angle: float, but: int = -1) -> None:
    """Turn what hangs on a gear about its axis. Beyond a corner, directions count from that, and so stay."""
    design, parts = assembly.design, assembly.parts
    skipped = design.pairs[but].names if but >= 0 else None
    flat = pairs_in_plane(assembly)
    corners = assembly.pairings.keys() - flat
    parallel = [tie for tie in ties(assembly) if tie != skipped and tie not in corners]
    group = set(connected_groups([gear], parallel)[0])
    for pair, row in zip(design.pairs, tables.get("pairs", ()), strict=False):
        if pair.driver in group and pair.names != skipped and not design.mesh_carrier(pair):
            turning = pair.names in flat and all(parts[name].joint.turns for name in pair.names)
            closes_loop = turning and "direction" not in row and direction_between(*map(parts.__getitem__, pair.names))
            if not closes_loop:
                _turn(row, angle)


def _turn(pair: dict[str, Any], angle: float) -> None:
    pair["direction"] = tidy(180 - (180 - pair.get("direction", 0.0) - angle) % 360)
