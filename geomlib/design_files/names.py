"""Names of parts, which become names of objects and files, and the keys that refer to them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from ..cache import cached
from ..design.hints import nearest
from ..design.keys import Table, shown
from ..design.model import Design
from ..errors import GearwrightError

# The keys whose value is the name of a part.
REFERENCES = ("driver", "driven", "on_shaft_of", "input", "output", "sun", "planet", "ring")

# Blender 4 cuts a name at 63 bytes; the rest is room for the number of a copy.
_LONGEST_NAME = 56
_FORBIDDEN = '/\\:*?"<>|'
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def is_printable(text: str) -> bool:
    """No XML can hold the last two."""
    return not any(
        unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") or letter in "\ufffe\uffff" for letter in text
    )


@cached(1024)
def folded(name: str) -> str:
    """Return what is left of a name on a disk that ignores letter case, and how accents are composed."""
    return unicodedata.normalize("NFD", name.upper().casefold())


def gear_names(written: Iterable[object]) -> list[str]:
    """Return the names as they are kept: with composed accents, as only some systems type them."""
    names = [unicodedata.normalize("NFC", str(name)) for name in written]
    for name in names:
        check_name(name, "gears")
    _check_distinct([(name, f"gears.{name}") for name in names])
    return names


def referring_tables(tables: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the tables of a design that may hold one of the `REFERENCES`."""
    rows = [*tables["gears"].values(), *tables.get("pairs", ()), *tables.get("planetary", ())]
    return [*rows, tables.get("defaults", {}), tables.get("motion", {})]


def respell_references(tables: Mapping[str, Any]) -> None:
    """Give a gear that is referred to in another letter case its own spelling."""
    spellings = {folded(name): name for name in tables["gears"]}
    for table in referring_tables(tables):
        for key in table.keys() & REFERENCES:
            if table[key] not in tables["gears"]:
                table[key] = spellings.get(folded(table[key].strip()), table[key])


@cached(1024)
def check_name(name: str, place: str) -> None:
    """Refuse a name that an object or a file could not carry unchanged."""
    if not name or name != name.strip(" ."):
        fault = "is empty, or starts or ends with a space or a dot"
    elif not is_printable(name) or any(letter in _FORBIDDEN for letter in name):
        fault = f"holds a control character or one of {' '.join(_FORBIDDEN)}"
    elif len(name.encode()) > _LONGEST_NAME:
        fault = f"is longer than {_LONGEST_NAME} bytes"
    elif _WINDOWS_DEVICES.fullmatch(name):
        fault = "is reserved on Windows"
    else:
        return
    raise GearwrightError(f"{place}: the name {shown(name)} {fault}, so no file can have it. Choose another.")


def check_references(design: Design) -> None:
    """Refuse names that clash, and keys that name no part or a part that cannot serve."""
    _check_distinct(_named_parts(design))
    gears = list(design.gears)
    parts = gears + [stage.carrier for stage in design.planetary]
    _check_stages(design)
    orbiting = {stage.planet for stage in design.planetary}

    def check(table: Table, key: str, known: list[str]) -> None:
        _check_known(table, key, known)
        if getattr(table, key) in orbiting:
            raise table.refuse(key, "is a planet, which meets only its sun and ring. Name another member.")

    seen: dict[frozenset[str], str] = {}
    for pair in design.pairs:
        check(pair, "driver", gears)
        check(pair, "driven", gears)
        if pair.driver == pair.driven:
            raise pair.refuse("driven", "is the driver too. A gear cannot mesh with itself: name another.")
        if (first := seen.setdefault(frozenset(pair.names), pair.place)) != pair.place:
            raise pair.refuse("driven", f"repeats {first}. Remove one of the two.")
    for gear in design.gears.values():
        if gear.on_shaft_of is not None:
            check(gear, "on_shaft_of", parts)
            if gear.on_shaft_of == gear.name:
                raise gear.refuse("on_shaft_of", "is the gear itself. Name another.")
            if gear.name in orbiting:
                raise gear.refuse("on_shaft_of", "cannot hold a planet, which rides its carrier. Remove it.")
    if design.motion.input is not None:
        check(design.motion, "input", parts)
    if design.motion.output is not None:
        _check_known(design.motion, "output", parts)


def _check_known(table: Table, key: str, known: list[str]) -> None:
    if getattr(table, key) not in known:
        raise table.refuse(key, f"names no gear. {nearest(getattr(table, key), known)}")


def _check_stages(design: Design) -> None:
    members: dict[str, str] = {}
    for stage in design.planetary:
        for role in ("sun", "planet", "ring"):
            _check_known(stage, role, list(design.gears))
            name = getattr(stage, role)
            if name in members:
                raise stage.refuse(role, f"is already {members[name]}. Give each member a gear of its own.")
            members[name] = stage.path(role)


def _named_parts(design: Design) -> list[tuple[str, str]]:
    named = [(gear.name, gear.place) for gear in design.gears.values()]
    for stage in design.planetary:
        check_name(stage.carrier, stage.path("carrier"))
        named.append((stage.carrier, f"the carrier of {stage.place}"))
        named += [(name, f"a planet of {stage.place}") for name in stage.planets[1:]]
    return named


def _check_distinct(named: Iterable[tuple[str, str]]) -> None:
    seen: dict[str, str] = {}
    for name, owner in named:
        if (key := folded(name)) in seen:
            raise GearwrightError(
                f"{seen[key]} and {owner} are both called {shown(name)}, at least on a disk that ignores "
                "letter case. Rename one."
            )
        seen[key] = owner
