"""The tables of pins, links and sliders: which there are, which parts they make, and what hangs on what."""

from collections.abc import Collection
from typing import Any

from ...design.tables import Tables, copied
from ...design_files.names import role_name
from ...machine.assembly import Assembly

# What one entry of each section is called.
NOUNS = {"pins": "pin", "links": "link", "sliders": "slider"}


def elements_of(tables: Tables) -> dict[str, str]:
    """Return the section of each."""
    return {name: section for section in NOUNS for name in tables.get(section, ())}


def gears_alone(tables: Tables) -> dict[str, Any]:
    return {section: table for section, table in tables.items() if section not in NOUNS}


def linkage_tables(tables: Tables) -> dict[str, Any]:
    return {section: copied(tables[section]) for section in NOUNS if section in tables}


def owner_of(assembly: Assembly, part: str) -> str:
    """Return the element that a part is, or that it goes with as a spacer goes with its pin. Otherwise nothing."""
    if part not in assembly.added or not assembly.added[part].in_linkage:
        return ""
    elements = elements_of(assembly.design.tables)
    part = assembly.added[part].pin or part
    owners = (
        name for name in (*elements, *assembly.design.followers) if part == name or part.startswith(role_name(name, ""))
    )
    return owner if (owner := max(owners, key=len, default="")) in elements else ""


def ties_of(tables: Tables) -> list[tuple[str, str]]:
    """Return each two elements that are joined. Gears and the frame join nothing."""
    elements = elements_of(tables)
    ties = [(name, pin) for name, link in tables.get("links", {}).items() for pin in link["pins"]]
    for name, section in elements.items():
        ties += [(name, tables[section][name].get(key)) for key in ("on", "pin")]
    return [(one, other) for one, other in ties if other in elements]


def lengths_of(link: Tables) -> list[float]:
    """Return those that a link states."""
    lengths = link.get("lengths", [])
    return list(lengths) if isinstance(lengths, list | tuple) else [lengths]


def without_elements(tables: Tables, names: Collection[str]) -> dict[str, Any]:
    """Remove elements, or the pins on gears, and with them all that is then a part of nothing."""
    result, gone = copied(tables), set(names)
    in_use = _used_pins(tables)
    while True:
        for section in NOUNS.keys() & result.keys():
            result[section] = {name: own for name, own in result[section].items() if name not in gone}
        for link in result.get("links", {}).values():
            _drop_pins(link, gone)
        if not (left_over := _left_over(result, gone, in_use)):
            return {section: table for section, table in result.items() if table or section not in NOUNS}
        gone |= left_over


def _used_pins(tables: Tables) -> set[str]:
    in_links = {pin for link in tables.get("links", {}).values() for pin in link["pins"]}
    return in_links | {slider["pin"] for slider in tables.get("sliders", {}).values() if "pin" in slider}


def _drop_pins(link: dict[str, Any], gone: Collection[str]) -> None:
    """Of a triangle, the side between the two other pins stays."""
    lost = [number for number, pin in enumerate(link["pins"]) if pin in gone]
    if not lost:
        return
    lengths = lengths_of(link)
    link["pins"] = [pin for pin in link["pins"] if pin not in gone]
    link.pop("lengths", None)
    if len(lengths) == 3 and len(link["pins"]) == 2:
        link["lengths"] = [lengths[(lost[0] + 1) % 3]]


def _left_over(tables: Tables, gone: Collection[str], were_in_use: Collection[str]) -> set[str]:
    pins, links, sliders = (tables.get(section, {}) for section in NOUNS)
    hosts = {own.get("on") for own in (*pins.values(), *sliders.values())}
    unused = set(were_in_use) - _used_pins(tables)
    return {
        *(name for name, pin in pins.items() if pin.get("on") in gone or (name in unused and "on" not in pin)),
        *(name for name, link in links.items() if len(link["pins"]) < (1 if name in hosts else 2)),
        *(name for name, slider in sliders.items() if slider.get("on") in gone or slider.get("pin") in gone),
    }
