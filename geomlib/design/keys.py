"""How a parameter is declared. Validation, the side panel and the reference page all read this."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Flag, auto
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import GearwrightError, figure

AUTO, NONE = "auto", "none"
LENGTH = {"unit": "mm", "limits": (0.001, 1e5)}
STRESS = {"unit": "MPa", "limits": (0.01, 1e5)}


class KeyGroup(Flag):
    """The keys of a part that come and go together. Each kind of part names the groups that it has."""

    # It turns about an axis of its own, and can stand on the shaft of another.
    AXIS = auto()
    START_ANGLE = auto()
    BORE = auto()
    # What fixes it to its shaft: flats, keys, a hub and set screws.
    FASTENING = auto()
    SHOULDER = auto()
    SPOKES = auto()
    RIM = auto()
    HOLES = auto()
    TIMING_MARK = auto()
    BACKLASH = auto()
    CHAMFER = auto()
    # The pressure angle and the heights of generated teeth.
    CUTTER = auto()
    SHIFT = auto()
    HELIX = auto()

    ON_SHAFT = AXIS | BORE | FASTENING | SHOULDER
    WHEEL = ON_SHAFT | START_ANGLE | SPOKES | RIM | HOLES | TIMING_MARK
    CUT_TEETH = BACKLASH | CHAMFER | CUTTER
    GEAR = WHEEL | CUT_TEETH | SHIFT


@dataclass(frozen=True)
class Key:
    """One parameter. `type` is int, float, bool, str or a Table.

    A number may also be one of `words`; a str must be, if there are any. A Table may also be true or
    false if it is a `switch`. `fallback` says in words what a default of None stands for.

    With a `shape` the value is a list of numbers, or a list of such lists; a length of 0 is any. With `rows`
    it may also be a list of those tables. With `names` it is a list of parts' names or, if its type is a number, a
    table that gives each such name one.
    """

    type: type
    help: str
    default: Any = None
    unit: str = ""
    limits: tuple[float, float] = (-1e6, 1e6)
    words: tuple[str, ...] = ()
    switch: bool = False
    required: bool = False
    fallback: str = ""
    # None if every kind has it whose table declares it.
    group: KeyGroup | None = None
    # The gears that have the key, in words, if not all do.
    only_for: str = ""
    shape: tuple[int, ...] = ()
    # Whether one number may stand for a whole list.
    or_one: bool = False
    # The key of its table that a plain number stands for.
    short_for: str = ""
    # For text with too many forms to list: a regular expression, and what it takes in words.
    pattern: tuple[str, str] | None = None
    # What may follow one of the `words`, and is passed over.
    endings: tuple[str, ...] = ()
    rows: "type[Table] | None" = None
    # Whether it must be such a list.
    only_rows: bool = False
    # A table that may stand in the place of one of the `words`.
    or_table: "type[Table] | None" = None
    names: bool = False
    # The shared key before which a family's own stands, in the panel and the reference.
    before: str = ""
    # What catalogues and other programs call it.
    other_names: tuple[str, ...] = ()
    # Whether mates must agree on it.
    common: bool = False
    # Whether a value that the panel gives it goes to all gears that state none, as that of a common key does.
    starts_shared: bool = False
    # Whether its default gives way to a mate's value or a material's.
    yields: bool = False
    # Whether the refusal of a tooth lists it.
    shapes_teeth: bool = False
    # Whether it belongs to a drawing, which is read as a whole and has no field in the panel.
    is_drawing: bool = False
    # Applies further rules to a checked value, given its path and the design's folder.
    resolve: Callable[[Any, str, Path], Any] | None = None

    def accepted(self) -> str:
        """Return what the key takes, to follow the word "use"."""
        span = f"from {figure(self.limits[0], 9)} to {figure(self.limits[1])}"
        forms = ["true", "false"] if self.type is bool or self.switch else []
        if self.names:
            forms.append("a list of names" if self.type is str else f"{{ NAME = a number {span} }}")
        elif self.shape:
            if self.or_one:
                forms.append(f"a number {span}")
            numbers = f"{self.shape[-1] or ''} {'whole ' if self.type is int else ''}numbers {span}".lstrip()
            forms.append(f"a list of {'lists of ' * (len(self.shape) - 1)}{numbers}")
        elif self.type is int:
            forms.append(f"a whole number {span}")
        elif self.type is float:
            forms.append(f"a number {span}")
        elif issubclass(self.type, Table) and not self.only_rows:
            if self.short_for:
                forms.append(keys_of(self.type)[self.short_for].accepted())
            forms.append("{ " + ", ".join(keys_of(self.type)) + " }")
        elif self.type is str and not self.words:
            forms.append(self.pattern[1] if self.pattern else "text in quotes")
        if self.rows:
            forms.append("a list of { " + ", ".join(keys_of(self.rows)) + " }")
        forms += [shown(word) for word in self.words]
        if self.or_table:
            forms.append("{ " + ", ".join(keys_of(self.or_table)) + " }")
        return forms[0] if len(forms) == 1 else f"{', '.join(forms[:-1])} or {forms[-1]}"


def key(type: type, help: str, default: Any = None, **details: Any) -> Any:
    """Declare a field of a Table as a parameter."""
    return field(default=default, metadata={"key": Key(type, help, default, **details)})


@dataclass(frozen=True, kw_only=True)
class Table:
    """One table of a design file. `stated` maps each key that the file gives to the table it stands in."""

    place: str = field(default="", repr=False)
    stated: Mapping[str, str] = field(default_factory=dict, hash=False, repr=False)

    def path(self, name: str) -> str:
        return f"{self.stated.get(name, self.place)}.{name}"

    def value_of(self, name: str) -> Any:
        """Return the value of one of its keys, by the name that a file has for it."""
        if name not in keys_of(type(self)):
            raise KeyError(name)
        return vars(self)[name]

    def quote(self, name: str) -> str:
        """Return a key and its value as the file has them, such as `gears.pinion.bore = 44`."""
        return f"{self.path(name)} = {shown(self.value_of(name))}"

    def refuse(self, name: str, reason: str) -> GearwrightError:
        return GearwrightError(f"{self.quote(name)} {reason}")


@cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    return {member.name: member.metadata["key"] for member in fields(table) if "key" in member.metadata}


def as_key(name: object) -> str:
    """Return a key as a message shows it: in quotes, if it would otherwise break or flood the line."""
    return name if isinstance(name, str) and name.isprintable() and 0 < len(name) <= 80 else shown(name)


def shown(value: object, depth: int = 0) -> str:
    """Return a value as it is written in TOML, on one line and cut to a readable length."""
    if isinstance(value, Table):
        value = {name: value.value_of(name) for name in value.stated}
    if depth > 2 and isinstance(value, Mapping | list | tuple):
        text = "…"
    elif isinstance(value, Mapping):
        rows = (f"{as_key(name)} = {shown(item, depth + 1)}" for name, item in islice(value.items(), 20))
        text = "{ " + ", ".join(rows) + " }"
    elif isinstance(value, list | tuple):
        text = "[" + ", ".join(shown(item, depth + 1) for item in value[:40]) + "]"
    elif isinstance(value, float):
        text = f"{value:.12g}"
    elif isinstance(value, int) and abs(value) > 10**60:
        text = "a huge number"
    else:
        text = json.dumps(value, ensure_ascii=False, default=str)
    text = "".join(letter if letter.isprintable() else f"\\u{ord(letter):04x}" for letter in text[:81])
    return text if len(text) <= 80 else text[:79] + "…"
