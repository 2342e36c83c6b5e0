"""The duty that gears are sized for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...design.keys import Table, key, keys_of
from ...design.load_keys import CLASSICAL, METHODS
from ...design.model import FINISHES
from ...design.values import clean_table, make_table

LAYOUTS = PAIR, TWO_STAGE, PLANETARY = "pair", "two_stage", "planetary"


@dataclass(frozen=True, kw_only=True)
class Demand(Table):
    power: float = key(float, "What the gears carry", 1.5, unit="kW", limits=(1e-4, 1e4), required=True)
    rpm: float = key(float, "Speed of the input", 1450.0, limits=(0.01, 1e5), required=True)
    ratio: float = key(float, "Turns of the input for one of the output", 3.2, limits=(0.1, 100), required=True)
    layout: str = key(str, "One pair, two pairs in a row, or one or two planetary stages", PAIR, words=LAYOUTS)
    helix_angle: float | None = key(float, "Of all gears", unit="°", limits=(1, 30), fallback="straight teeth")
    method: str = key(str, "Of the rating", CLASSICAL, words=METHODS)
    material: str = key(str, "Of the driver, or of suns and planets", "SM45C")
    driven_material: str | None = key(str, "Of the driven gear, or of rings", fallback="the driver's")
    center_distance: float | None = key(float, "Of one pair", unit="mm", limits=(1, 1e4), fallback="the least")
    shock: float = key(float, "Raises the load: for bending, or as KA", 1.0, limits=(1, 10))
    safety: float = key(float, "Asked of bending and contact", 1.0, limits=(0.1, 100))
    oil: str | None = key(str, "For the scoring rating", fallback="scoring is not rated")
    finish: str | None = key(
        str, "Of the flanks: commercial, fine or ground", words=FINISHES, fallback="what the speed calls for"
    )
    heavy: bool = key(bool, "A face of 16 modules or more", False)
    life_hours: float | None = key(float, "For ISO 6336 and VDI 2736", unit="h", limits=(1, 1e7), fallback="20000")
    accuracy: int | None = key(int, "The class of ISO 1328-1", limits=(1, 11), fallback="8 in a rating")
    lubrication: str | None = key(
        str, "For VDI 2736: dry, grease or oil", words=("dry", "grease", "oil"), fallback="dry"
    )


def read_demand(values: Mapping[str, Any]) -> Demand:
    """Return the demand that these values make; those that are None are not given."""
    given = {name: value for name, value in values.items() if value is not None and name in keys_of(Demand)}
    return make_table(Demand, clean_table(keys_of(Demand), given, "size"), "size")
