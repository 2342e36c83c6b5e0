"""Values that Gearwright chose for a design's module, and that follow it until the user gives others.

They are known by their key and their value, so that they stay known when gears are renamed or copy them.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from ..design.tables import Tables, copied, gear_values
from ..design.tooth_keys import SIZE_KEYS, as_module
from ..errors import GearwrightError
from .standing import solved
from .structure import starting_table

Chosen = set[tuple[str, float]]

FOLLOWING = ("backlash", "face_width", "hub", "rim")
_TABLES = ("hub", "rim")


def _holders(tables: Tables) -> dict[str | None, Any]:
    """Each gear's own table, and the defaults under None."""
    return {None: tables.get("defaults", {}), **tables["gears"]}


def _entries(holder: Mapping[str, Any]) -> Iterator[tuple[str, float]]:
    for key in (key for key in FOLLOWING if key in holder):
        inner = holder[key] if key in _TABLES else {"": holder[key]}
        yield from ((f"{key}.{name}".rstrip("."), value) for name, value in inner.items())


def values_in(tables: Tables, keys: Collection[str] = FOLLOWING) -> Chosen:
    entries = (entry for holder in _holders(tables).values() for entry in _entries(holder))
    return {(name, value) for name, value in entries if name.partition(".")[0] in keys}


def stated_module(tables: Tables, gears: Collection[str]) -> float | None:
    """Return the least module that any of the gears states."""
    values = [gear_values(tables, gear) for gear in gears if gear in tables["gears"]]
    return min((as_module(key, value[key]) for value in values for key in SIZE_KEYS if value.get(key)), default=None)


def followed(before: Tables, after: Tables, chosen: Chosen) -> tuple[Tables, Chosen]:
    """Return the edited design with its chosen values fitted to a new module, and the values that are now chosen."""
    result, fresh = copied(after), set(chosen)
    earlier, bodies = _holders(before), list[tuple[Any, str, str, str]]()
    for owner, holder in _holders(result).items():
        for name, value in chosen.intersection(_entries(holder), _entries(earlier.get(owner, {}))):
            key, _, inner = name.partition(".")
            gears = [owner] if owner else [gear for gear, own in result["gears"].items() if key not in own]
            old, new = stated_module(before, gears), stated_module(result, gears)
            if not (old and new) or abs(new / old - 1) < 1e-6:
                continue
            if inner:
                holder[key][inner] = float(f"{value * new / old:.6g}")
                bodies.append((holder, key, inner, gears[0]))
            else:
                holder[key] = float(f"{value * new / old:.6g}")
                fresh.add((name, holder[key]))
    # A hub or a rim must also suit the bore, which stays.
    with suppress(GearwrightError):
        parts = solved(_bare(result)).parts if bodies else {}
        for holder, key, inner, gear in bodies:
            holder[key][inner] = starting_table(key, parts[gear].body).get(inner, holder[key][inner])
    return result, fresh | {(f"{key}.{inner}", holder[key][inner]) for holder, key, inner, _ in bodies}


def _bare(tables: Tables) -> Tables:
    result = copied(tables)
    for holder in _holders(result).values():
        for key in _TABLES:
            holder.pop(key, None)
    return result
