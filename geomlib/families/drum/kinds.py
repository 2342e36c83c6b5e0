"""A drum with its cord and its weight, as the file reader, the panel and the drawing know it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...design.keys import LENGTH, KeyGroup, key
from ...design.part_keys import NO_PLAY, PartKeys, Play
from ...errors import figure
from ..common.kinds import Kind

_ONLY = {"only_for": "drums", "before": "face_width"}


@dataclass(frozen=True, kw_only=True)
class DrumKeys(PartKeys):
    diameter: float | None = key(
        float, "On a drum it is that of the barrel, under the cord", fallback="30 for a drum", **LENGTH, **_ONLY
    )
    weight: float = key(
        float, "Mass of the weight", 1.0, unit="kg", limits=(0.01, 100), required=True, other_names=("mass",), **_ONLY
    )
    drop: float = key(float, "How far the weight can fall", 1000.0, unit="mm", limits=(10, 20_000), **_ONLY)
    cord: float = key(float, "Diameter of the cord", 1.5, unit="mm", limits=(0.2, 10), **_ONLY)
    weight_diameter: float | None = key(
        float,
        "Diameter of the weight, which is drawn as solid steel",
        unit="mm",
        limits=(5, 500),
        fallback="about a quarter of its length",
        **_ONLY,
    )

    @property
    def play(self) -> Play:
        return NO_PLAY


class _Drum(Kind):
    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for name in changed:
            tables["gears"][name].setdefault("weight", 1.0)

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"barrel Ø{figure(figures['barrel_diameter'])} × {figure(figures['barrel_width'])}"


DRUM = _Drum(
    "drum",
    DrumKeys,
    groups=KeyGroup.AXIS | KeyGroup.BORE | KeyGroup.FASTENING | KeyGroup.START_ANGLE,
    notes={"face_width": "On a drum it is the thickness of each cheek"},
    label="Drum and weight",
    stem="drum",
    shaft_entry="Drum and weight",
    meshes=False,
    headlines=("barrel_diameter", "barrel_width", "weight_torque"),
    sheet_note="",
    words={"face_label": "Thickness of a cheek"},
    rows={
        "teeth": [
            ("barrel_diameter", "Barrel diameter", ""),
            ("barrel_width", "Between the cheeks", ""),
            ("cheek_diameter", "Cheek diameter", ""),
        ]
    },
)
