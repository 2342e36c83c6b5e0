"""A linkage whose lengths Gearwright chose is scaled with the module of its gear, until the user gives others."""

from typing import Any

from ...design.tables import Tables
from ...errors import GearwrightError
from ...graphs import connected_groups
from ...machine.assembly import Assembly
from ...transforms import inverse
from ..chosen import Chosen, stated_module
from ..linkages.carrying import carried_along, in_plane, plane_for
from ..linkages.elements import elements_of, gears_alone, lengths_of, ties_of
from ..linkages.poses import as_point
from ..standing import solved

_KEY = "lengths"


def link_lengths(tables: Tables) -> Chosen:
    return {(_KEY, length) for link in tables.get("links", {}).values() for length in lengths_of(link)}


def with_linkages_scaled(before: Assembly, tables: Tables, chosen: Chosen) -> tuple[Tables, Chosen]:
    """Return the edited design, and the values that are now chosen."""
    pins, links = tables.get("pins", {}), tables.get("links", {})
    for names in connected_groups(elements_of(tables), ties_of(tables)):
        own = [lengths_of(links[name]) for name in names if name in links]
        hosts = {pins[name].get("on") for name in names if name in pins} - {None, *names}
        if len(hosts) != 1 or not own or not all(sides and {(_KEY, side) for side in sides} <= chosen for sides in own):
            continue
        (gear,) = hosts
        if gear not in before.design.gears or gear not in tables["gears"]:
            continue
        # An arm has no module, so that of the first gear on its shaft counts.
        old, new = (
            stated_module(state, before.shaft_lines[gear].members[:1]) for state in (before.design.tables, tables)
        )
        if not (old and new) or abs(new / old - 1) < 1e-6:
            continue
        try:
            after = solved({key: table for key, table in gears_alone(tables).items() if key != "frame"})
        except GearwrightError:
            break
        axis = in_plane(inverse(plane_for(after, gear)) @ after.rest_pose(gear), 0j)
        tables = _scaled(carried_along(before, tables), names, axis, new / old)
        chosen = chosen | link_lengths({"links": {name: tables["links"][name] for name in names if name in links}})
    return tables, chosen


def _scaled(tables: dict[str, Any], names: list[str], axis: complex, factor: float) -> dict[str, Any]:
    sections = elements_of(tables)
    for name in names:
        own = tables[sections[name]][name]
        centre = 0j if sections[name] == "pins" and "on" in own else axis
        for key in own.keys() & {"at", "through"}:
            own[key] = as_point(centre + factor * (complex(*own[key]) - centre))
        if _KEY in own:
            own[_KEY] = [round(factor * length, 7) for length in lengths_of(own)]
    return tables
