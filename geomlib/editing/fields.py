"""Every value that a design can hold, as a flat list of fields with a way to read and write each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..design.keys import Key, Table, keys_of
from ..design.linkage_keys import LinkKeys, LinkPinKeys, SliderKeys
from ..design.model import Carrier, Pair, Planetary
from ..design.tables import Tables, copied, gear_values
from ..design.tooth_keys import SIZE_KEYS, as_size
from ..design_files.schema import GEAR_KEYS, PAIR_KEYS, SINGLE_TABLES, applicable
from ..families import kind_of
from .linkages.elements import NOUNS, lengths_of

# Stands in a field's path for the chosen row of a list.
ROW = "row"

_SECTIONS = {
    "gear": GEAR_KEYS,
    "pair": PAIR_KEYS,
    "stage": keys_of(Planetary),
    "carrier": keys_of(Carrier),
    "pin": keys_of(LinkPinKeys),
    "link": keys_of(LinkKeys) | {"lengths": replace(keys_of(LinkKeys)["lengths"], shape=(3,))},
    "slider": keys_of(SliderKeys),
    **{name: keys_of(table) for name, table in SINGLE_TABLES.items()},
}
# The table of a design in which the fields of a pin, a link or a slider lie.
ELEMENT_SECTIONS = {noun: section for section, noun in NOUNS.items()}


@dataclass(frozen=True)
class Focus:
    """Which gear, pair, planetary stage, row of a list, carrier and pin, link or slider the fields refer to."""

    gear: str
    pair: int = 0
    stage: int = 0
    row: int = 0
    carrier: str = ""
    element: str = ""


@dataclass(frozen=True)
class Field:
    section: str
    path: tuple[str | int, ...]
    key: Key

    @property
    def name(self) -> str:
        return "_".join(map(str, (self.section, *self.path)))

    @property
    def top(self) -> str:
        """The key of the section's table under which the field lies."""
        return str(self.path[0])

    @property
    def is_table(self) -> bool:
        return issubclass(self.key.type, Table)

    @property
    def is_component(self) -> bool:
        """Whether the field is one number of a list."""
        return any(isinstance(step, int) for step in self.path)

    def steps(self, focus: Focus) -> list[Any]:
        return [focus.row if step == ROW else step for step in self.path]


def _fields(section: str, keys: Mapping[str, Key], above: tuple[str | int, ...] = ()) -> Iterator[Field]:
    for name, key in keys.items():
        path = (*above, name)
        if key.names or key.is_drawing:
            # Each part has its own controls for names, and a drawing is read by an operator.
            continue
        if key.shape:
            rows = (ROW,) * (len(key.shape) - 1)
            for index in range(key.shape[-1]):
                default = key.default and key.default[index]
                yield Field(section, (*path, *rows, index), replace(key, shape=(), or_one=False, default=default))
            continue
        yield Field(section, path, key)
        if issubclass(key.type, Table) and not key.only_rows:
            yield from _fields(section, keys_of(key.type), path)
        if key.or_table:
            yield from _fields(section, keys_of(key.or_table), path)
        if key.rows:
            yield from _fields(section, keys_of(key.rows), (*path, ROW))


FIELDS = {field.name: field for section, keys in _SECTIONS.items() for field in _fields(section, keys)}


def is_shared(tables: Tables, gear: str, key: str) -> bool:
    return key not in tables["gears"][gear] and key in gear_values(tables, gear)


def pair_has(tables: Tables, pair: Mapping[str, Any], name: str) -> bool:
    """Say whether a key of pairs means anything for this one."""
    gears = [gear_values(tables, pair[end]) for end in ("driver", "driven") if pair.get(end) in tables["gears"]]
    return name in keys_of(Pair) or any(name in keys_of(kind_of(values).pair_keys) for values in gears)


def _table(tables: Tables, focus: Focus, section: str) -> Any:
    if section == "gear":
        return gear_values(tables, focus.gear)
    if section in ELEMENT_SECTIONS:
        own = tables.get(ELEMENT_SECTIONS[section], {}).get(focus.element)
        return own | {"lengths": lengths_of(own)} if own and "lengths" in own else own
    if section in ("pair", "stage"):
        rows, index = (
            (tables.get("pairs", ()), focus.pair) if section == "pair" else (tables.get("planetary", ()), focus.stage)
        )
        return rows[index] if index < len(rows) else None
    return tables.get("carriers", {}).get(focus.carrier) if section == "carrier" else tables.get(section, {})


def _descend(value: Any, steps: list[Any]) -> Any:
    for step in steps:
        if isinstance(value, Mapping):
            value = value.get(step)
        else:
            value = value[step] if isinstance(value, list) and isinstance(step, int) and step < len(value) else None
    return value


def read_field(tables: Tables, focus: Focus, field: Field) -> Any:
    """Return a field's value, or None if the design does not state it."""
    return _descend(_table(tables, focus, field.section), field.steps(focus))


def applies(tables: Tables, focus: Focus, field: Field) -> bool:
    """Say whether the gear or pair in focus has the field's key, and the table that the field lies in."""
    table = _table(tables, focus, field.section)
    if table is None or (field.section == "gear" and field.top not in applicable(table)):
        return False
    if field.section == "pair" and not pair_has(tables, table, field.top):
        return False
    if (field.section, field.top) == ("link", "lengths"):
        return field.path[1] in {2: (0,), 3: (0, 1, 2)}.get(len(table["pins"]), ())
    if ROW in field.path:
        return _descend(table, field.steps(focus)[:-1]) is not None
    return len(field.path) == 1 or isinstance(field.path[1], int) or isinstance(table.get(field.top), Mapping)


def with_field(tables: Tables, focus: Focus, field: Field, value: Any) -> dict[str, Any]:
    """Set a field, or with None leave it out. A gear's value changes where it stands, so a default changes for all."""
    result = copied(tables)
    if field.section in ELEMENT_SECTIONS:
        own = result[ELEMENT_SECTIONS[field.section]][focus.element]
        own.pop(field.top, None)
        own |= {} if value is None else {field.top: value}
        return result
    if field.section == "gear":
        own = result["gears"][focus.gear]
        for_all = field.key.common or field.key.starts_shared
        shared = is_shared(result, focus.gear, field.top) or (for_all and field.top not in own)
        holder = result.setdefault("defaults", {}) if shared else own
    elif field.section in ("pair", "stage", "carrier"):
        holder = _table(result, focus, field.section)
    else:
        holder = result.setdefault(field.section, {})
    steps = field.steps(focus)
    if field.is_component and ROW not in field.path:
        siblings = [
            sibling
            for sibling in FIELDS.values()
            if sibling.section == field.section and sibling.path[:-1] == field.path[:-1]
        ]
        whole = _descend(holder, steps[:-1]) or [sibling.key.default for sibling in siblings]
        whole[steps.pop()] = value
        value = None if value is None else whole
    holder = _descend(holder, steps[:-1])
    if value is not None:
        holder[steps[-1]] = value
    elif isinstance(holder, dict):
        holder.pop(steps[-1], None)
    # A choice may decide which other keys a gear has.
    is_choice = field.key.type is bool or (field.key.type is str and field.key.words)
    return without_idle_keys(result) if field.section == "gear" and is_choice else result


def with_sharing(tables: Tables, gear: str, key: str, shared: bool) -> dict[str, Any]:
    """Make a gear's value the default of all gears, or give the gear its own copy of the default."""
    result, value = copied(tables), gear_values(tables, gear)[key]
    replaced = SIZE_KEYS if key in SIZE_KEYS else (key,)
    for table in (result.setdefault("defaults", {}), *result["gears"].values()) if shared else ():
        for name in replaced:
            table.pop(name, None)
    (result["defaults"] if shared else result["gears"][gear])[key] = value
    return result


def with_all(tables: Tables, key: str, value: Any) -> dict[str, Any]:
    """Give all gears one value, or with None leave the key out everywhere."""
    result = copied(tables)
    for table in (result.setdefault("defaults", {}), *result["gears"].values()):
        table.pop(key, None)
    result["defaults"] |= {} if value is None else {key: value}
    return result


def with_size_key(tables: Tables, gear: str, key: str, module: float) -> dict[str, Any]:
    """State the gear's size, `module` as that key counts it, under another of the size keys."""
    result = copied(tables)
    shared = any(is_shared(result, gear, size) for size in SIZE_KEYS)
    holder = result["defaults"] if shared else result["gears"][gear]
    for size in SIZE_KEYS:
        holder.pop(size, None)
    holder[key] = float(f"{as_size(key, module):.9g}")
    return result


def without_idle_keys(tables: dict[str, Any]) -> dict[str, Any]:
    """Drop the keys that gears and pairs do not have, now that a gear has become something else."""
    for name, own in tables["gears"].items():
        has = applicable(gear_values(tables, name))
        tables["gears"][name] = {key: value for key, value in own.items() if key in has}
    for pair in tables.get("pairs", ()):
        for key in [key for key in pair if not pair_has(tables, pair, key)]:
            del pair[key]
    return tables
