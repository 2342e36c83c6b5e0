"""All keys of a design file: the shared ones, with those of every family in their places."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..design import Gear
from ..design.hints import Vocabulary
from ..design.keys import Key, Table, keys_of
from ..design.linkage_keys import LinkageSizes, LinkKeys, LinkPinKeys, SliderKeys
from ..design.load_keys import Load
from ..design.making_keys import Frame, Making
from ..design.model import Carrier, Cutting, Motion, Pair, Planetary
from ..design.tooth_keys import SIZE_KEYS
from ..families import FAMILIES, KINDS, PLAIN_KIND, kind_of


def _merged(shared: Mapping[str, Key], tables: Iterable[type[Table]]) -> dict[str, Key]:
    """A key that several families declare gets the words of each. They must agree on its type and range."""
    keys = dict(shared)
    own = dict[str, Key]()
    for table in dict.fromkeys(tables):
        for name, key in keys_of(table).items():
            if name not in keys:
                own[name] = _joined(own[name], key) if name in own else key
    for kind in KINDS.values():
        for name in keys.keys() & kind.notes.keys():
            keys[name] = replace(keys[name], help=f"{keys[name].help}. {kind.notes[name]}")
    order = [
        ordered for name in (*keys, "") for ordered in (*(n for n, key in own.items() if key.before == name), name)
    ]
    return {name: (keys | own)[name] for name in order[:-1]}


def _joined(first: Key, second: Key) -> Key:
    assert len({(key.type, key.limits, key.unit, key.words) for key in (first, second)}) == 1

    def both(separator: str, *texts: str) -> str:
        return separator.join(dict.fromkeys(part for text in texts if text for part in text.split(separator)))

    return replace(
        first,
        help=both(". ", first.help, second.help),
        fallback=both("; ", first.fallback, second.fallback),
        only_for=both(", and ", first.only_for, second.only_for),
    )


# The order of the reference: the teeth first, and then the groups as they are declared.
_FIRST = (
    "kind", "teeth", *SIZE_KEYS, "pressure_angle", "face_width", "shift", "shift_rule", "addendum_factor", "backlash",
    "clearance", "cutter_tip_radius", "tolerance",
)  # fmt: skip
GEAR_KEYS = _merged(
    {name: keys_of(Gear)[name] for name in (*_FIRST, *keys_of(Gear))}, (kind.keys for kind in KINDS.values())
)
GEAR_KEYS["kind"] = replace(GEAR_KEYS["kind"], default=PLAIN_KIND, words=tuple(KINDS))
PAIR_KEYS = _merged(keys_of(Pair), (kind.pair_keys for kind in KINDS.values()))

# The sections whose tables are gears of one kind.
KIND_SECTIONS = {kind.section: kind for kind in KINDS.values() if kind.section}
# The sections of a linkage. Each has a table for each name.
LINKAGE_TABLES: dict[str, type[Table]] = {"pins": LinkPinKeys, "links": LinkKeys, "sliders": SliderKeys}
SINGLE_TABLES: dict[str, type[Table]] = {
    "linkage": LinkageSizes,
    "motion": Motion,
    "cutting": Cutting,
    "frame": Frame,
    "making": Making,
}
_TABLES = {
    "[gears.NAME] or [defaults]": GEAR_KEYS,
    "[[pairs]]": PAIR_KEYS,
    "[[planetary]]": keys_of(Planetary),
    "[carriers.NAME]": keys_of(Carrier),
    **{f"[{name}]": keys_of(table) for name, table in SINGLE_TABLES.items()},
    "a pair's load = { }": keys_of(Load),
    **{f"[{name}.NAME]": keys_of(table) for name, table in LINKAGE_TABLES.items()},
}
VOCABULARY = Vocabulary(
    other_names={
        other: name for keys in reversed(_TABLES.values()) for name, key in keys.items() for other in key.other_names
    },
    results={
        "addendum": "addendum_factor, which is in modules",
        "dedendum": "clearance and the mate's addendum_factor",
        "root_diameter": "clearance and the mate's addendum_factor",
        "whole_depth": "addendum_factor and clearance",
        "base_diameter": "teeth, module and pressure_angle",
        "reference_diameter": "teeth and module",
        "tooth_thickness": "shift, thicken and backlash",
        "pitch": "module, diametral_pitch or circular_pitch",
        **{name: keys for family in FAMILIES for name, keys in family.results.items()},
    },
    homes={name: home for home, keys in reversed(_TABLES.items()) for name in keys},
)


def applicable(values: Mapping[str, Any]) -> set[str]:
    """Return the keys that a gear with these values has."""
    kind = kind_of(values)
    return set(kind.key_names).difference(kind.unused_keys(values))


def with_family_keys(shared: Collection[str]) -> list[str]:
    """Return these keys of a gear, each after the families' keys that stand before it."""
    return [name for shared_name in shared for name, key in GEAR_KEYS.items() if shared_name in (name, key.before)]
