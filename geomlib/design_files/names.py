"""Names of parts, which become names of objects and files, and the keys that refer to them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any

from ..cache import cached
from ..design.hints import nearest
from ..design.keys import Table, shown
from ..design.limits import MOST_INPUTS, MOST_PARTS
from ..design.model import Design, copy_name
from ..errors import GearwrightError
from .schema import LINKAGE_TABLES

# The keys whose value is the name of a part.
REFERENCES = ("driver", "driven", "on_shaft_of", "input", "output", "sun", "planet", "ring", "on", "pin")
# Those that hold several, as a list or as the keys of a table.
REFERENCE_LISTS = ("planets", "held", "more_inputs", "pins")

# Blender 4 cuts a name at 63 bytes; the rest is room for the number of a copy.
_LONGEST_NAME = 56
# With the longest ending, such as _bearing_plate, a name still has that room.
_LONGEST_STEM = 40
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


def usable_name(text: str) -> str:
    """Return a part's name that is as like that of an object or a file as it can be."""
    letters = "".join("_" if letter in _FORBIDDEN or not is_printable(letter) else letter for letter in text)
    name = unicodedata.normalize("NFC", letters).encode()[:_LONGEST_NAME].decode(errors="ignore").strip(" .")
    try:
        check_name(name, "gears")
    except GearwrightError:
        return "gear"
    return name


def role_name(owner: str, role: str) -> str:
    """Return the name of a small part that goes with another, such as pinion_bearing."""
    return f"{owner.encode()[:_LONGEST_STEM].decode(errors='ignore')}_{role}" if owner else role


def free_name(stem: str, taken: Iterable[str]) -> str:
    """Return the stem, with a number if that is needed to tell it from the other names."""
    used = set(map(folded, taken))
    return next(name for number in count() if folded(name := copy_name(stem, number)) not in used)


def part_names(written: Iterable[object], section: str) -> list[str]:
    """Return the names as they are kept: with composed accents, as only some systems type them."""
    names = [unicodedata.normalize("NFC", str(name)) for name in written]
    for name in names:
        check_name(name, section)
    check_distinct([(name, f"{section}.{name}") for name in names])
    return names


def referring_tables(tables: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the tables of a design that may hold one of the `REFERENCES`."""
    rows = [
        *tables["gears"].values(),
        *tables.get("pairs", ()),
        *tables.get("planetary", ()),
        *(table for section in ("carriers", *LINKAGE_TABLES) for table in tables.get(section, {}).values()),
    ]
    return [*rows, tables.get("defaults", {}), tables.get("motion", {})]


def change_references(tables: Mapping[str, Any], change: Callable[[str], str | None]) -> None:
    """Give each reference the name that `change` returns for it, or remove it for None."""
    for table in referring_tables(tables):
        for key in table.keys() & {*REFERENCES, *REFERENCE_LISTS}:
            if isinstance(value := table[key], dict):
                table[key] = {new: entry for name, entry in value.items() if (new := change(name)) is not None}
            elif isinstance(value, list):
                table[key] = [new for name in value if (new := change(name)) is not None]
            elif (new := change(value)) is None:
                del table[key]
            else:
                table[key] = new


def respell_references(tables: Mapping[str, Any]) -> None:
    """Give a part that is referred to in another letter case its own spelling."""
    names = {name for section in ("gears", "carriers", *LINKAGE_TABLES) for name in tables.get(section, ())}
    spellings = {folded(name): name for name in sorted(names)}
    change_references(tables, lambda name: name if name in names else spellings.get(folded(name.strip()), name))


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
    gears = list(design.gears)
    parts = list(design.members)
    motion = design.motion
    for carrier in design.carriers.values():
        _check_all_known(carrier, "planets", carrier.planets, parts)
    check_distinct(_named_parts(design))

    stated = len(design.tables.get("pairs", ()))
    seen = {frozenset(pair.names): pair.place for pair in design.pairs[stated:]}
    for pair in design.pairs[:stated]:
        check_known(pair, "driver", gears)
        check_known(pair, "driven", gears)
        if pair.driver == pair.driven:
            raise pair.refuse("driven", "is the driver too. A gear cannot mesh with itself. Name another.")
        if (first := seen.setdefault(frozenset(pair.names), pair.place)) != pair.place:
            raise pair.refuse("driven", f"repeats {first}. Remove one of the two.")
    for name, part in design.members.items():
        if part.on_shaft_of is not None:
            check_known(part, "on_shaft_of", parts)
            if part.on_shaft_of == name:
                raise part.refuse("on_shaft_of", "is the gear itself. Name another.")
    for key in ("input", "output"):
        if key in motion.stated:
            check_known(motion, key, parts)
    _check_all_known(motion, "held", motion.held, parts)
    _check_all_known(motion, "more_inputs", [name for name, _ in motion.more_inputs], parts)
    if len(motion.all_turns) > MOST_INPUTS:
        raise GearwrightError(
            f"motion.more_inputs has {len(motion.more_inputs)} entries. Use at most {MOST_INPUTS - 1}."
        )


def check_known(table: Table, key: str, known: list[str]) -> None:
    if table.value_of(key) not in known:
        raise table.refuse(key, f"names no gear. {nearest(table.value_of(key), known)}")


def _check_all_known(table: Table, key: str, names: Iterable[str], known: list[str]) -> None:
    seen = set[str]()
    for name in names:
        if name not in known:
            raise GearwrightError(f"{table.path(key)}: {shown(name)} names no gear or carrier. {nearest(name, known)}")
        if name in seen:
            raise GearwrightError(f"{table.path(key)} has {shown(name)} twice. Remove one.")
        seen.add(name)


def _named_parts(design: Design) -> list[tuple[str, str]]:
    named = [(gear.name, gear.place) for gear in design.gears.values()]
    named += [
        (name, f"the carrier of {carrier.place}" if not carrier.stated else carrier.place)
        for name, carrier in design.carriers.items()
    ]
    named += [
        (table.name, table.place) for table in (*design.pins.values(), *design.links.values(), *design.sliders.values())
    ]
    for gear in design.gears.values():
        if gear.follower_name is not None:
            check_name(gear.follower_name, f"the follower of {gear.place}")
            named.append((gear.follower_name, f"the follower of {gear.place}"))
    if (total := sum(map(design.copies, design.members))) > MOST_PARTS:
        raise GearwrightError(f"carriers: with all planets there are {total:,} parts. Use at most {MOST_PARTS:,}.")
    for name, carrier in design.carrier_of.items():
        owner = f"a planet of {design.carriers[carrier].place}"
        named += [(copy_name(name, number), owner) for number in range(1, design.copies(name))]
    return named


def check_distinct(named: Iterable[tuple[str, str]]) -> None:
    seen: dict[str, str] = {}
    for name, owner in named:
        if (key := folded(name)) in seen:
            raise GearwrightError(
                f"{seen[key]} and {owner} are both called {shown(name)}, at least on a disk that ignores "
                "letter case. Rename one."
            )
        seen[key] = owner
