"""From the tables of a file, or a dictionary of the same shape, to a Design."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ..cache import cached
from ..design import Gear
from ..design.hints import UnknownKeyError
from ..design.keys import Key, keys_of, shown
from ..design.limits import MOST_GEARS, MOST_PAIRS, check_teeth
from ..design.linkage_keys import LinkageSizes, LinkKeys, LinkPinKeys, SliderKeys
from ..design.making_keys import Frame, Making
from ..design.model import FORMAT, Carrier, Cutting, Design, Motion, Pair, Planetary
from ..design.part_keys import PartKeys
from ..design.tables import with_defaults
from ..design.tooth_keys import SIZE_KEYS
from ..design.values import AnyTable, as_table, clean_table, clean_value, known_keys, make_table
from ..errors import GearwrightError, blaming
from ..families import KINDS, check_sized, kind_of
from ..families.common.kinds import Kind
from .bores import with_fitted_bore, with_shared_bores
from .carriers import check_planets, with_steps_joined
from .linkages import check_linkages
from .migration import migrated
from .names import check_distinct, check_references, is_printable, part_names, respell_references
from .schema import GEAR_KEYS, KIND_SECTIONS, LINKAGE_TABLES, PAIR_KEYS, SINGLE_TABLES, VOCABULARY, applicable
from .stages import check_stage_gears, check_stage_names, read_stages, with_stages

_SECTIONS = (
    "format",
    "name",
    "defaults",
    "gears",
    "carriers",
    "pairs",
    "planetary",
    *KIND_SECTIONS,
    *LINKAGE_TABLES,
    *SINGLE_TABLES,
)


def read_design(tables: Mapping[str, Any], source: str = "", folder: str | Path = ".") -> Design:
    """Return the design that a dictionary with a design file's keys describes.

    Refusals start with `source`. The paths of tables and drawings start at `folder`.
    """
    with blaming(source):
        try:
            clean = migrated(_clean(tables), partial(read_design, folder=folder))
        except UnknownKeyError as error:
            raise error.explained(VOCABULARY) from None
        sections = _sections_of(tables)
        for index, pair in enumerate(clean.get("pairs", ())):
            _resolve(pair, PAIR_KEYS, f"pairs[{index}]", Path(folder))
        for name, own in clean["gears"].items():
            _resolve(own, GEAR_KEYS, f"{sections.get(name, 'gears')}.{name}", Path(folder))
        _resolve(clean.get("defaults", {}), GEAR_KEYS, "defaults", Path(folder))
        design = with_stages(_design(clean, source, sections))
        _check(design)
    return design


def _resolve(table: dict[str, Any], keys: Mapping[str, Key], place: str, folder: Path) -> None:
    for name, value in table.items():
        if resolve := keys[name].resolve:
            table[name] = resolve(value, f"{place}.{name}", folder)


def _sections_of(tables: Mapping[str, Any]) -> dict[str, str]:
    """Return the section of each gear that is written in one of its own kind."""
    given = known_keys(tables, _SECTIONS, "")
    return {name: section for section in KIND_SECTIONS for name in part_names(given.get(section, ()), section)}


def _design(clean: Mapping[str, Any], source: str, sections: Mapping[str, str]) -> Design:
    defaults = json.dumps(clean.get("defaults", {}))
    gears = {
        name: _gear(name, sections.get(name, "gears"), json.dumps(own), defaults)
        for name, own in clean["gears"].items()
    }
    carriers = {name: _carrier(name, own) for name, own in clean.get("carriers", {}).items()}
    gears = with_shared_bores(with_steps_joined(gears, carriers))
    motion = make_table(Motion, clean.get("motion", {}), "motion")
    stages = read_stages(clean.get("planetary", ()))
    pairs = [_pair(values, f"pairs[{index}]", gears) for index, values in enumerate(clean.get("pairs", ()))]
    return Design(
        name=clean.get("name", "Gears"),
        source=source,
        tables=clean,
        gears=gears,
        carriers=carriers,
        pairs=tuple(pairs),
        held=dict.fromkeys(motion.held, motion.quote("held")),
        drivers=tuple(pair.driver for pair in pairs),
        pins=_named(LinkPinKeys, clean, "pins"),
        links=_named(LinkKeys, clean, "links"),
        sliders=_named(SliderKeys, clean, "sliders"),
        linkage=make_table(LinkageSizes, clean.get("linkage", {}), "linkage"),
        motion=motion,
        frame=make_table(Frame, clean["frame"], "frame") if "frame" in clean else None,
        making=make_table(Making, clean.get("making", {}), "making"),
        cutting=make_table(Cutting, clean.get("cutting", {}), "cutting"),
        stages=stages,
    )


def _named(table: type[AnyTable], clean: Mapping[str, Any], section: str) -> dict[str, AnyTable]:
    return {
        name: make_table(table, own, f"{section}.{name}", name=name) for name, own in clean.get(section, {}).items()
    }


def _check(design: Design) -> None:
    # A size that follows from a family's own key may pass to other gears, which shows only when they are cut.
    if all(gear.size_key in (None, *SIZE_KEYS) for gear in design.gears.values()):
        check_sized(design.gears.values())
    check_stage_names(design)
    check_references(design)
    check_stage_gears(design)
    check_planets(design)
    check_linkages(design)
    check_teeth({name: gear.repeats for name, gear in design.gears.items()})
    for pair, values in zip(design.pairs, design.tables.get("pairs", ()), strict=False):
        _check_own_keys(pair, values)


def _carrier(name: str, values: Mapping[str, Any]) -> Carrier:
    return with_fitted_bore(make_table(Carrier, values, f"carriers.{name}", name=name))


def _pair(values: Mapping[str, Any], place: str, gears: Mapping[str, PartKeys]) -> Pair:
    tables = (KINDS[gears[values[end]].kind].pair_keys for end in ("driver", "driven") if values.get(end) in gears)
    table = next((keys for keys in tables if keys is not Pair), Pair)
    return make_table(table, {name: value for name, value in values.items() if name in keys_of(table)}, place)


def _check_own_keys(pair: Pair, values: Mapping[str, Any]) -> None:
    """A key of another family is let pass if it changes nothing."""
    for name, value in values.items():
        key = PAIR_KEYS[name]
        if name not in pair.stated and value != (0 if key.default is None else key.default):
            raise GearwrightError(
                f"{pair.path(name)} = {shown(value)} is only for {key.only_for}. Remove it, or change the gears' kind."
            )


def _clean(tables: Mapping[str, Any]) -> dict[str, Any]:
    clean: dict[str, Any] = {"format": _format(as_table(tables, "the design"))}
    given = known_keys(tables, _SECTIONS, "")
    if "name" in given:
        clean["name"] = clean_value(Key(str, ""), given["name"], "name")
        if not is_printable(clean["name"]):
            raise GearwrightError(f"name = {shown(clean['name'])} holds a control character. Use one plain line.")
    if defaults := clean_table(GEAR_KEYS, given.get("defaults", {}), "defaults"):
        clean["defaults"] = defaults
    clean["gears"] = _clean_named(GEAR_KEYS, given.get("gears", {}), "gears")
    for section, kind in KIND_SECTIONS.items():
        clean["gears"] |= _clean_kind(kind, given.get(section, {}), clean["gears"])
    if not clean["gears"]:
        raise GearwrightError("there is no gear. Add a table such as [gears.pinion] with teeth and module.")
    if carriers := _clean_named(keys_of(Carrier), given.get("carriers", {}), "carriers"):
        clean["carriers"] = carriers
    for section, keys in (("pairs", PAIR_KEYS), ("planetary", keys_of(Planetary))):
        if rows := _clean_rows(keys, given.get(section, []), section):
            clean[section] = rows
    for section, table in LINKAGE_TABLES.items():
        if named := _clean_named(keys_of(table), given.get(section, {}), section):
            clean[section] = named
    for section, table in SINGLE_TABLES.items():
        # An empty [frame] asks for one.
        values = clean_table(keys_of(table), given.get(section, {}), section)
        if values or (table is Frame and section in given):
            clean[section] = values
    respell_references(clean)
    return clean


def _format(tables: Mapping[str, Any]) -> int:
    """A file that states none is of the newest. This comes first, as a newer format may have keys unknown here."""
    for name, value in tables.items():
        if str(name).casefold() == "format":
            version = clean_value(Key(int, "", limits=(1, 1e6)), value, "format")
            if version > FORMAT:
                raise GearwrightError(
                    f"format = {version} is newer than this Gearwright, which reads format {FORMAT}. Update it."
                )
            return version
    return FORMAT


def _clean_named(keys: Mapping[str, Key], tables: object, section: str) -> dict[str, Any]:
    if len(parts := as_table(tables, section)) > MOST_GEARS:
        raise GearwrightError(f"{section} has {len(parts)} entries. Use at most {MOST_GEARS}.")
    names = part_names(parts, section)
    return {
        name: clean_table(keys, table, f"{section}.{name}") for name, table in zip(names, parts.values(), strict=True)
    }


def _clean_kind(kind: Kind, tables: object, gears: Mapping[str, Any]) -> dict[str, Any]:
    """Return the tables of a kind's own section as those of gears."""
    keys = {name: key for name, key in GEAR_KEYS.items() if name in kind.key_names - {"kind"}}
    named = _clean_named(keys, tables, kind.section)
    check_distinct([(name, f"gears.{name}") for name in gears] + [(name, f"{kind.section}.{name}") for name in named])
    return {name: {"kind": kind.name, **own} for name, own in named.items()}


def _clean_rows(keys: Mapping[str, Key], rows: object, section: str) -> list[dict[str, Any]]:
    if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
        raise GearwrightError(f"{section} is not a list of tables. Start each with [[{section}]].")
    if len(rows) > MOST_PAIRS:
        raise GearwrightError(f"{section} has {len(rows)} entries. Use at most {MOST_PAIRS}.")
    return [clean_table(keys, row, f"{section}[{index}]") for index, row in enumerate(rows)]


@cached(MOST_GEARS)
def _gear(name: str, section: str, own_json: str, defaults_json: str) -> PartKeys:
    place = f"{section}.{name}"
    own = json.loads(own_json)
    merged = with_defaults(own, json.loads(defaults_json))
    kind = kind_of(merged)
    has = applicable(merged)
    for key, value in own.items():
        if key not in has and (tuple(value) if isinstance(value, list) else value) != GEAR_KEYS[key].default:
            raise GearwrightError(
                f"{place}.{key} = {shown(value)} is {_use_of(key, kind)}. Remove it, or change what the gear is."
            )
    values = {
        key: value for key, value in merged.items() if key in has and (key in own or key not in kind.not_from_defaults)
    }
    extra: dict[str, Any] = {"name": name, "kind": kind.name}
    if kind.sized_by_pair:
        # A count of 0 is one that the pair settles.
        extra["teeth"] = 0
    gear = with_fitted_bore(make_table(kind.keys, values, place, values.keys() - own.keys(), **extra))
    sizes = [size for size in SIZE_KEYS if size in values]
    if len(sizes) > 1:
        raise gear.refuse(sizes[1], f"is a second size beside {gear.quote(sizes[0])}. Keep one.")
    return gear


def _use_of(key: str, kind: Kind) -> str:
    """Say for which parts a key is, to one that does not have it."""
    not_for_it = f"not for this {kind.name.replace('_', ' ')}"
    if not (only_for := GEAR_KEYS[key].only_for):
        return not_for_it
    could_be_meant = key not in kind.key_names and (key in keys_of(Gear) or key in keys_of(kind.keys))
    return f"only for {only_for}, and {not_for_it}" if could_be_meant else f"only for {only_for}"
