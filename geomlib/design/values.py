"""Checks one table of a file against its declared keys."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sized
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any, TypeVar

from ..errors import AmbiguityError, GearwrightError
from .hints import UnknownKeyError
from .keys import Key, Table, as_key, keys_of, shown
from .lengths import WITH_UNIT, millimetres
from .limits import MOST_GEARS, MOST_ROWS

AnyTable = TypeVar("AnyTable", bound=Table)

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_JOINTS = re.compile("[ _-]")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9.]*,[0-9.,]+ *[^0-9]{0,6}")


def as_table(value: object, place: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise GearwrightError(f"{place} = {shown(value)} is not a table. Write it as [{place}] with its keys.")
    return value


def known_keys(table: object, known: Collection[str], place: str) -> dict[str, Any]:
    """Return `table` with its keys spelled as they are declared."""
    result: dict[str, Any] = {}
    for written, value in as_table(table, place).items():
        name = str(written).strip().casefold()
        path = f"{place}.{as_key(written)}" if place else as_key(written)
        if name not in known:
            raise UnknownKeyError(f"{path} = {shown(value)} is not a known key.", name, known)
        earlier = result.get(name)
        if isinstance(earlier, Mapping) and isinstance(value, Mapping) and earlier.keys().isdisjoint(value):
            value = {**earlier, **value}
        elif name in result:
            raise AmbiguityError(f"{path} is given twice, in different letter case. Keep one.", str(written))
        result[name] = value
    return result


def clean_table(keys: Mapping[str, Key], table: object, place: str) -> dict[str, Any]:
    """Return the keys that `table` states, each as a plain value of its declared type and in range."""
    stated = known_keys(table, keys, place)
    return {name: clean_value(keys[name], value, f"{place}.{name}") for name, value in stated.items()}


def clean_value(key: Key, value: object, path: str) -> Any:
    if key.names:
        return _clean_names(key, value, path)
    if key.or_one and not isinstance(value, list | tuple):
        return [clean_value(replace(key, shape=(), or_one=False), value, path)] * (key.shape[0] or 1)
    if key.type is str and (word := _word(key, value)):
        return word
    if key.or_table and isinstance(value, Mapping):
        return clean_table(keys_of(key.or_table), value, path)
    if key.shape or key.only_rows or (key.rows and isinstance(value, list | tuple)):
        return _clean_list(key, value, path)
    if key.short_for and not isinstance(value, Mapping):
        if word := _word(key, value):
            return word
        with suppress(GearwrightError):
            return {key.short_for: clean_value(keys_of(key.type)[key.short_for], value, path)}
    elif key.pattern:
        if isinstance(value, str) and re.fullmatch(key.pattern[0], word := _JOINTS.sub("", value.casefold())):
            return word
    elif isinstance(value, str):
        word = value.strip().casefold().replace("−", "-")
        if word in key.words:
            return word
        if key.type is str and not key.words:
            return unicodedata.normalize("NFC", value)
        if word in ("true", "false") and (key.type is bool or key.switch):
            return word == "true"
        if key.type in (int, float) and _DECIMAL_COMMA.fullmatch(word):
            raise AmbiguityError(
                f"{path} = {shown(value)} has a comma. Use a decimal point and no grouping.", value.strip()
            )
        if key.type in (int, float) and _NUMBER.fullmatch(word):
            value = float(word)
        elif key.unit == "mm":
            return _clean_length(key, value, millimetres(word), path)
    if isinstance(value, bool):
        if key.type is bool or key.switch:
            return value
    elif isinstance(value, Mapping) and issubclass(key.type, Table):
        return clean_table(keys_of(key.type), value, path)
    elif isinstance(value, Real) and key.type in (int, float):
        number: Any = value
        if not key.limits[0] <= number <= key.limits[1]:
            raise GearwrightError(f"{path} = {shown(value)} is out of range. Use {key.accepted()}.")
        if key.type is float or number == int(number):
            return key.type(number)
    raise GearwrightError(f"{path} = {shown(value)} is not accepted. Use {key.accepted()}.")


def _word(key: Key, value: object) -> str | None:
    """Return the word that a value spells in any usual way, such as "NEMA 17", 608 or "608-2RS"."""
    if not (key.words and isinstance(value, str | int) and len(text := shown(value)) < 40):
        return None
    bare = _JOINTS.sub("", text.strip('"').casefold())
    return next((word for word in key.words for end in ("", *key.endings) if _JOINTS.sub("", word) + end == bare), None)


def _clean_length(key: Key, text: str, length: float | None, path: str) -> float:
    if length is None:
        raise GearwrightError(f"{path} = {shown(text)} is not accepted. Use {key.accepted()}, or {WITH_UNIT}.")
    if not key.limits[0] <= length <= key.limits[1]:
        raise GearwrightError(f"{path} = {shown(text)} is {shown(length)} mm, out of range. Use {key.accepted()}.")
    return length


def _clean_names(key: Key, value: object, path: str) -> list[str] | dict[str, Any]:
    value = [value] if isinstance(value, str) else value
    entry = replace(key, names=False)
    if isinstance(value, Sized) and len(value) > MOST_GEARS:
        raise GearwrightError(f"{path} has {len(value)} entries. Use at most {MOST_GEARS}.")
    if key.type is str and isinstance(value, list | tuple):
        return [clean_value(entry, item, f"{path}[{index}]") for index, item in enumerate(value)]
    if key.type is not str and isinstance(value, Mapping):
        return {str(name): clean_value(entry, item, f"{path}.{as_key(name)}") for name, item in value.items()}
    raise GearwrightError(f"{path} = {shown(value)} is not accepted. Use {key.accepted()}.")


def _clean_list(key: Key, value: object, path: str) -> list[Any]:
    length = key.shape[0] if key.shape else 0
    if not isinstance(value, list | tuple) or not value or length not in (0, len(value)):
        raise GearwrightError(f"{path} = {shown(value)} is not accepted. Use {key.accepted()}.")
    if len(value) > MOST_ROWS:
        raise GearwrightError(f"{path} has {len(value)} entries. Use at most {MOST_ROWS}.")
    entry = Key(key.rows, "") if key.rows else replace(key, shape=key.shape[1:], or_one=False)
    return [clean_value(entry, item, f"{path}[{index}]") for index, item in enumerate(value)]


def _built(key: Key, value: Any, path: str) -> Any:
    if key.names:
        return tuple(value.items() if isinstance(value, dict) else value)
    if isinstance(value, list):
        entry = Key(key.rows, "") if key.rows else key
        return tuple(_built(entry, item, f"{path}[{index}]") for index, item in enumerate(value))
    return make_table(key.or_table or key.type, value, path) if isinstance(value, dict) else value


def make_table(
    table: type[AnyTable], values: Mapping[str, Any], place: str, inherited: Collection[str] = (), /, **extra: Any
) -> AnyTable:
    """Build a table from clean values, of which `inherited` come from [defaults]."""
    keys = keys_of(table)
    for name, key in keys.items():
        if key.required and name not in values and name not in extra:
            raise GearwrightError(f"{place}.{name} is missing. Use {key.accepted()}.")
    stated = {name: "defaults" if name in inherited else place for name in values}
    built = {name: _built(keys[name], value, f"{stated[name]}.{name}") for name, value in values.items()}
    return table(place=place, stated=stated, **{**extra, **built})
