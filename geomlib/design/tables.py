"""A design as plain tables, as a file holds it and the panel changes it."""

import json
from collections.abc import Mapping
from typing import Any

from .tooth_keys import SIZE_KEYS

Tables = Mapping[str, Any]


def copied(data: Any) -> Any:
    return json.loads(json.dumps(data))


def gear_values(tables: Tables, gear: str) -> dict[str, Any]:
    """Return what a gear states, or takes from [defaults]."""
    return with_defaults(tables["gears"][gear], tables.get("defaults", {}))


def with_defaults(own: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return a gear's values over the defaults. A size of its own replaces the default one, of whatever key."""
    sized = any(size in own for size in SIZE_KEYS)
    return {**{key: value for key, value in defaults.items() if not (sized and key in SIZE_KEYS)}, **own}


def free_name(tables: Tables, stem: str) -> str:
    sections = ("gears", "carriers", "pins", "links", "sliders")
    taken = {name.casefold() for section in sections for name in tables.get(section, ())}
    return next(name for name in (stem, *(f"{stem}{n}" for n in range(2, len(taken) + 3))) if name not in taken)
