"""From the tables of a file, or a dictionary of the same shape, to a Design."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import GearwrightError
from ..memory import remembered
from .keys import Key, Table, keys_of, shown
from .limits import MOST_GEARS, MOST_PAIRS, check_teeth
from .model import FORMAT, SIZE_KEYS, Cutting, Design, Gear, Motion, Pair, Planetary
from .names import check_references, gear_names, is_printable, respell_references
from .ratios import settle_ratio
from .scopes import NONCIRCULAR
from .values import as_table, clean_table, clean_value, known_keys, make_table

_SECTIONS = ("format", "name", "defaults", "gears", "pairs", "planetary", "motion", "cutting")


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """Put the name of a file in front of each refusal."""
    try:
        yield
    except GearwrightError as error:
        if source:
            error.args = (f"{source}: {error}",)
        raise


def read_design(tables: Mapping[str, Any], source: str = "", folder: str | Path = ".") -> Design:
    """Return the design that a dictionary with a design file's keys describes.

    Refusals start with `source`. The path of a ratio's table starts at `folder`.
    """
    with blaming(source):
        clean = _clean(tables)
        for index, pair in enumerate(clean.get("pairs", ())):
            if "ratio" in pair:
                pair["ratio"] = settle_ratio(pair["ratio"], f"pairs[{index}].ratio", Path(folder))
        defaults = json.dumps(clean.get("defaults", {}))
        design = Design(
            name=clean.get("name", "Gears"),
            gears={name: _gear(name, json.dumps(own), defaults) for name, own in clean["gears"].items()},
            pairs=tuple(
                make_table(Pair, values, f"pairs[{index}]") for index, values in enumerate(clean.get("pairs", ()))
            ),
            planetary=tuple(
                make_table(Planetary, values, f"planetary[{index}]", carrier=_carrier_name(index))
                for index, values in enumerate(clean.get("planetary", ()))
            ),
            motion=make_table(Motion, clean.get("motion", {}), "motion"),
            tables=clean,
            source=source,
            cutting=make_table(Cutting, clean.get("cutting", {}), "cutting"),
        )
        if not any(gear.tip_diameter and not gear.is_sized for gear in design.gears.values()):
            check_sized(design.gears.values())
        check_references(design)
        check_teeth({name: gear.teeth for name, gear in design.gears.items()})
        for pair in design.pairs:
            _check_scopes(pair, design)
    return design


def check_sized(gears: Iterable[Gear]) -> None:
    for gear in gears:
        if not (gear.is_sized or NONCIRCULAR.holds(vars(gear))):
            raise GearwrightError(
                f"{gear.place} has no size. Give module, transverse_module, diametral_pitch or circular_pitch."
            )


def _check_scopes(pair: Pair, design: Design) -> None:
    for name in pair.stated:
        key = keys_of(Pair)[name]
        stated = getattr(pair, name) != key.default
        if stated and key.scope and not any(key.scope.holds(vars(design.gears[gear])) for gear in pair.names):
            raise pair.refuse(name, f"is only for {key.scope.description}. Remove it, or change the gears' kind.")


def applicable(values: Mapping[str, Any]) -> list[str]:
    """Return the keys that a gear with these values has."""
    keys = keys_of(Gear)
    whole = {name: values.get(name, key.default) for name, key in keys.items()}
    return [name for name, key in keys.items() if key.scope is None or key.scope.holds(whole)]


def with_defaults(own: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return a gear's values over the defaults. A size of its own replaces the default one, of whatever key."""
    sized = any(size in own for size in SIZE_KEYS)
    return {**{key: value for key, value in defaults.items() if not (sized and key in SIZE_KEYS)}, **own}


def _carrier_name(index: int) -> str:
    return f"carrier_{index + 1}" if index else "carrier"


def _clean(tables: Mapping[str, Any]) -> dict[str, Any]:
    _check_format(as_table(tables, "the design"))
    given = known_keys(tables, _SECTIONS, "")
    clean: dict[str, Any] = {"format": FORMAT}
    if "name" in given:
        clean["name"] = clean_value(Key(str, ""), given["name"], "name")
        if not is_printable(clean["name"]):
            raise GearwrightError(f"name = {shown(clean['name'])} holds a control character. Use one plain line.")
    if defaults := clean_table(Gear, given.get("defaults", {}), "defaults"):
        clean["defaults"] = defaults
    clean["gears"] = _clean_gears(as_table(given.get("gears", {}), "gears"))
    for section, kind in (("pairs", Pair), ("planetary", Planetary)):
        if rows := _clean_rows(kind, given.get(section, []), section):
            clean[section] = rows
    for section, table in (("motion", Motion), ("cutting", Cutting)):
        if values := clean_table(table, given.get(section, {}), section):
            clean[section] = values
    respell_references(clean)
    return clean


def _check_format(tables: Mapping[str, Any]) -> None:
    """Comes first, since a newer format may have keys that this one would call unknown."""
    for name, value in tables.items():
        if str(name).casefold() == "format":
            version = clean_value(Key(int, "", limits=(1, 1e6)), value, "format")
            if version > FORMAT:
                raise GearwrightError(
                    f"format = {version} is newer than this Gearwright, which reads format {FORMAT}. Update it."
                )


def _clean_gears(gears: Mapping[Any, Any]) -> dict[str, Any]:
    if not gears:
        raise GearwrightError("there is no gear. Add a table such as [gears.pinion] with teeth and module.")
    if len(gears) > MOST_GEARS:
        raise GearwrightError(f"gears has {len(gears)} entries. Use at most {MOST_GEARS}.")
    names = gear_names(gears)
    return {name: clean_table(Gear, table, f"gears.{name}") for name, table in zip(names, gears.values(), strict=True)}


def _clean_rows(kind: type[Table], rows: object, section: str) -> list[dict[str, Any]]:
    if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
        raise GearwrightError(f"{section} is not a list of tables. Start each with [[{section}]].")
    if len(rows) > MOST_PAIRS:
        raise GearwrightError(f"{section} has {len(rows)} entries. Use at most {MOST_PAIRS}.")
    return [clean_table(kind, row, f"{section}[{index}]") for index, row in enumerate(rows)]


@remembered(MOST_GEARS)
def _gear(name: str, own_json: str, defaults_json: str) -> Gear:
    place, own = f"gears.{name}", json.loads(own_json)
    merged = with_defaults(own, json.loads(defaults_json))
    has = applicable(merged)
    for key, value in own.items():
        declared = keys_of(Gear)[key]
        if declared.scope and key not in has and value != declared.default:
            raise GearwrightError(
                f"{place}.{key} = {shown(value)} is only for {declared.scope.description}. "
                "Remove it, or change what the gear is."
            )
    values = {key: value for key, value in merged.items() if key in has}
    # A count of 0 is one that the pair settles.
    unsettled = {"teeth": 0} if NONCIRCULAR.holds({"kind": values.get("kind")}) else {}
    gear = make_table(Gear, values, place, inherited=values.keys() - own.keys(), name=name, **unsettled)
    sizes = [size for size in SIZE_KEYS if size in values]
    if len(sizes) > 1:
        raise gear.refuse(sizes[1], f"is a second size beside {gear.quote(sizes[0])}. Keep one.")
    return gear
