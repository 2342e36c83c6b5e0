"""How a curve is to be fitted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..design.keys import AUTO, Table, key, keys_of
from ..design.values import clean_table, make_table

FREE, EVEN, POINTS = "free", "even", "points"
CLOSED, OPEN = "closed", "open"


@dataclass(frozen=True, kw_only=True)
class FitKeys(Table):
    timing: str = key(
        str,
        "The pen goes at any pace; at an even speed; or from each point to the next in equal times",
        FREE,
        words=(FREE, EVEN, POINTS),
    )
    ends: str = key(
        str, "Whether the curve is the pen's whole cycle, or a stroke within it", AUTO, words=(AUTO, CLOSED, OPEN)
    )
    span: float | None = key(
        float, "How far the crank turns along an open curve", unit="°", limits=(10, 350), fallback="100 to 330"
    )
    transmission: float | None = key(
        float,
        "The transmission angle keeps so far from 0° and 180°",
        unit="°",
        limits=(5, 60),
        fallback="40 where that fits nearly as well, and else 20",
    )
    size: float | None = key(
        float, "Scale the curve until its width or height is this", unit="mm", limits=(1, 1e4), fallback="as drawn"
    )


def read_fit_keys(values: Mapping[str, Any]) -> FitKeys:
    """Values that are None are not given."""
    given = {name: value for name, value in values.items() if value is not None and name in keys_of(FitKeys)}
    return make_table(FitKeys, clean_table(keys_of(FitKeys), given, "fit"), "fit")
