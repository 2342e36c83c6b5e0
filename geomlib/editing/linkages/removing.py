"""Takes elements out of a design. Those that stay keep their shapes and their places."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ...design.tables import Tables
from ...design_files.reading import read_design
from ...errors import GearwrightError, some_of
from ...graphs import connected_groups
from ...layout.linkages.sketches import sketches_of
from ...linkages.faults import LooseLinksError
from ...machine.assembly import Assembly
from .elements import elements_of, linkage_tables, ties_of, without_elements
from .poses import LinkagePose, redrawn, with_changes


def with_elements_removed(assembly: Assembly, tables: Tables, names: Collection[str]) -> dict[str, Any]:
    """Remove them from the assembly's tables, or from a draft of those. The name of a gear stands for its pins."""
    result = without_elements(tables, names)
    if elements_of(result) == elements_of(tables):
        return result
    # A link that has lost a pin may have another origin for the pins on it.
    built = without_elements(assembly.design.tables, names)
    return with_changes(result, built, redrawn(built, LinkagePose.at_rest(assembly)))


def whole_linkage(tables: Tables, element: str) -> list[str]:
    """Return all elements that hang together with this one."""
    return connected_groups([element], ties_of(tables))[0]


def loose_elements(assembly: Assembly, tables: Tables) -> list[str]:
    """Return some that the gears do not hold in their places. There are none if it is all held."""
    pins, used = tables.get("pins", {}), {name for tie in ties_of(tables) for name in tie}
    if unheld := [name for name, pin in pins.items() if not ("on" in pin or pin.get("fixed") or name in used)]:
        return unheld
    # Only the elements count, and the gears as they were built.
    built = {section: table for section, table in assembly.design.tables.items() if section != "frame"}
    own = without_elements(built, elements_of(built)) | linkage_tables(tables)
    others = {name: part for name, part in assembly.added.items() if not part.in_linkage}
    try:
        list(sketches_of(replace(assembly, design=read_design(own), added=others)))
    except LooseLinksError as error:
        return error.links
    except GearwrightError:
        pass
    return []


def without_loose(assembly: Assembly, tables: Tables) -> dict[str, Any]:
    result = dict(tables)
    while loose := loose_elements(assembly, result):
        result = with_elements_removed(assembly, result, loose)
    return result


def removal_text(before: Tables, after: Tables, asked: Collection[str]) -> str:
    """Name the elements that have gone with those that were `asked` for, if any have."""
    left = elements_of(after)
    others = [name for name in elements_of(before) if name not in left and name not in asked]
    return f"Also removed, as nothing holds or uses them now: {some_of(others, 12)}." if others else ""
