"""Lengths that are written with their unit, such as "6 mm", "0.25 in" and "1 1/4 in"."""

import re
import unicodedata
from fractions import Fraction

_INCH = Fraction(254, 10)
_MILLIMETRES = {
    **dict.fromkeys(("μm", "um"), Fraction(1, 1000)),
    "mm": Fraction(1),
    "cm": Fraction(10),
    "m": Fraction(1000),
    "thou": _INCH / 1000,
    **dict.fromkeys(("in", "in.", "inch", "inches", '"', "”", "′′"), _INCH),
    "ft": 12 * _INCH,
}
_LENGTH = re.compile(
    r"(?P<sign>[+-]?)(?:(?:(?P<whole>[0-9]{1,9})[ -]+)?(?P<above>[0-9]{1,9})[/⁄](?P<below>0*[1-9][0-9]{0,8})"
    r"|(?P<decimal>(?:[0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20})(?:e[+-]?[0-9]{1,2})?)) *(?P<unit>\S+)"
)

WITH_UNIT = 'text with a unit, such as "6 mm", "0.25 in" or "1/4 in"'


def millimetres(text: str) -> float | None:
    """Return the length that a text in lower case stands for, or None if it is not a number with a known unit."""
    # Normalising spells ¼ out, which would run 1¼ together.
    spelled = unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text[:80]))
    if not (found := _LENGTH.fullmatch(spelled)) or found["unit"] not in _MILLIMETRES:
        return None
    number = Fraction(found["decimal"] or f"{found['above']}/{found['below']}") + int(found["whole"] or 0)
    return float(number * _MILLIMETRES[found["unit"]]) * (-1 if found["sign"] == "-" else 1)
