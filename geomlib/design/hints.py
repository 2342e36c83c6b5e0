"""What to tell someone who wrote a name that is not known."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from .keys import keys_of
from .model import Cutting, Gear, Load, Motion, Pair, Planetary

_MOST_LISTED = 60
# What catalogues and other programs call the quantity of a key.
_OTHER_NAMES = {
    "tip_diameter": "outside_diameter outer_diameter addendum_diameter od da",
    "teeth": "tooth_count teeth_count number_of_teeth num_teeth n_teeth starts z",
    "module": "normal_module modulus mod m",
    "diametral_pitch": "diametric_pitch dp",
    "circular_pitch": "cp",
    "pressure_angle": "normal_pressure_angle alpha pa",
    "helix_angle": "spiral_angle helix beta",
    "face_width": "width face",
    "shift": "profile_shift shift_coefficient addendum_modification x",
    "addendum_factor": "addendum_coefficient",
    "bore": "bore_diameter hole hole_diameter shaft",
    "kind": "type",
    "center_distance": "centre_distance distance",
    "driven": "follower",
    "rpm": "speed",
    "count": "planets",
}
_KEY_FOR = {name: key for key, names in _OTHER_NAMES.items() for name in names.split()}
# Quantities that follow from keys.
_RESULTS = {
    "addendum": "addendum_factor, which is in modules",
    "dedendum": "clearance and the mate's addendum_factor",
    "root_diameter": "clearance and the mate's addendum_factor",
    "whole_depth": "addendum_factor and clearance",
    "base_diameter": "teeth, module and pressure_angle",
    "reference_diameter": "teeth and module",
    "tooth_thickness": "shift, thicken and backlash",
    "pitch": "module, diametral_pitch or circular_pitch",
    "lead": "helix_angle, or a worm's teeth and module",
    "lead_angle": "a worm's teeth, module and pitch_diameter",
    "cone_angle": "the teeth and the pair's shaft_angle",
}
_HOMES = {
    "[gears.NAME] or [defaults]": Gear,
    "[[pairs]]": Pair,
    "[[planetary]]": Planetary,
    "[motion]": Motion,
    "[cutting]": Cutting,
    "a pair's load = { }": Load,
}


def nearest(word: str, known: Iterable[str]) -> str:
    """Return the sentence that helps someone who wrote `word` in place of one of the names in `known`."""
    known = list(known)
    spelled = {each.casefold(): each for each in known}
    close = get_close_matches(word[:80].casefold(), spelled, n=1, cutoff=0.6)
    return f'Did you mean "{spelled[close[0]]}"?' if close else _listed(known)


def key_hint(written: str, known: Collection[str]) -> str:
    """Return the sentence for a key that is not among `known`.

    A key that merely looks alike may be another quantity, so only one that is misspelt or has another name is offered.
    """
    name = re.sub(r"[\s_-]+", "_", written[:80])
    meant = _KEY_FOR.get(name, name)
    if meant in known:
        return f'Did you mean "{meant}"?'
    if name in _RESULTS:
        return f"It follows from {_RESULTS[name]}. Use those keys."
    if home := next((home for home, table in _HOMES.items() if meant in keys_of(table)), None):
        return f'Put "{meant}" in {home}.'
    spellings = {each: each for each in known} | {other: key for other, key in _KEY_FOR.items() if key in known}
    close = dict.fromkeys(key for spelling, key in spellings.items() if _is_misspelt(name, spelling))
    return f"Did you mean {' or '.join(map(repr, close))}?".replace("'", '"') if close else _listed(list(known))


def _listed(known: list[str]) -> str:
    return f"Use one of: {', '.join(known[:_MOST_LISTED])}."


def _is_misspelt(written: str, name: str) -> bool:
    """Say whether the two have the same words, but for a slip in each."""
    if written.replace("_", "") == name.replace("_", ""):
        return True
    words, wanted = written.split("_"), name.split("_")
    return len(words) == len(wanted) and all(map(_is_slip, words, wanted))


def _is_slip(word: str, wanted: str) -> bool:
    """One letter is missing, extra or wrong, or two are swapped. In a short word, a wrong letter gives another word."""
    if word == wanted or len(wanted) < 3:
        return word == wanted
    at = next((index for index, pair in enumerate(zip(word, wanted, strict=False)) if pair[0] != pair[1]), None)
    if at is None:
        return abs(len(word) - len(wanted)) == 1
    rest, other = word[at:], wanted[at:]
    wrong = len(wanted) > 4 and rest[1:] == other[1:]
    return wrong or rest[1:] == other or rest == other[1:] or rest[1::-1] + rest[2:] == other
