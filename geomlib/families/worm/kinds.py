"""Worms and their wheels, as the file reader, the panel and the drawing know them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ...design import Gear
from ...design.keys import LENGTH, KeyGroup, key
from ...design.model import Pair
from ..common.kinds import Kind
from ..common.spec import GearSpec


@dataclass(frozen=True, kw_only=True)
class WormKeys(Gear):
    hand: str = key(
        str,
        "The way that a worm's thread winds",
        "right",
        words=("right", "left"),
        only_for="worms",
        before="face_width",
    )
    pitch_diameter: float | None = key(
        float, "Reference diameter of the worm", fallback="10 modules", only_for="worms", before="face_width", **LENGTH
    )
    enveloping: bool = key(
        bool,
        "A globoid worm, whose thread wraps round its wheel",
        False,
        only_for="worms on worm wheels",
        before="face_width",
    )


@dataclass(frozen=True, kw_only=True)
class WormPair(Pair):
    friction: float = key(
        float,
        "Coefficient of friction between worm and wheel, for the efficiency",
        0.05,
        yields=True,
        limits=(0, 1),
        only_for="worms",
    )


@dataclass(frozen=True)
class WormSpec(GearSpec):
    gear: WormKeys

    __hash__ = GearSpec.__hash__


class _Worm(Kind):
    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        return ("chamfer",) if values.get("enveloping") else ()

    def describe(self, figures: Mapping[str, Any]) -> str:
        return f"{figures['hand']}-hand {figures['flank_form']} worm"


_ROWS = {
    "module": [("normal_module", "Normal module", "")],
    "transverse_pressure_angle": [("axial_pressure_angle", "Axial pressure angle", "°")],
    "helix_angle": [("lead_angle", "Lead angle", "°")],
    "tip_diameter": [
        ("throat_diameter", "Throat diameter", ""),
        ("throat_radius", "Throat radius", ""),
        ("profile_circle", "Circle that the flanks touch", ""),
    ],
    "shaper_teeth": [("hob_diameter", "Hob diameter", ""), ("hobbing_distance", "Hobbing distance", "")],
    "pitch": [("axial_pitch", "Axial pitch", "")],
    "mate.teeth": [("lead_angle", "Lead angle", "°")],
}
KINDS = (
    _Worm(
        "worm",
        WormKeys,
        WormPair,
        groups=KeyGroup.WHEEL | KeyGroup.CUT_TEETH,
        notes={"teeth": "A worm's are its starts", "module": "It is axial on a worm and its worm wheel"},
        starts_train=True,
        stem="worm",
        shaft_entry="Worm",
        partners=("worm_wheel", "helical"),
        adds_partner=True,
        few_teeth=2,
        places_pair=True,
        shares_face=False,
        headlines=("lead_angle",),
        rows=_ROWS,
        words={"teeth": "starts", "module": "Axial module"},
    ),
    Kind(
        "worm_wheel",
        partners=("worm",),
        adds_partner=True,
        like_first_mate=("teeth", "hand", "pitch_diameter"),
        places_pair=True,
        rows=_ROWS,
        words={"module": "Transverse module"},
    ),
)
