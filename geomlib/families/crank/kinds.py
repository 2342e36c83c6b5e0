"""A crank arm, as the file reader, the panel and the drawing know it."""

from cmath import phase, rect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import degrees, radians
from typing import Any

from ...design.keys import LENGTH, KeyGroup, key
from ...design.part_keys import NO_PLAY, PartKeys, Play
from ...design.tables import gear_values
from ...errors import figure
from ..common.kinds import Kind

# In mm: the usual arm is at least so wide round its pin, which leaves room for the head of an M4 screw.
_NARROWEST = 11.0
# The usual width as a share of the radius, and the scale as a share of the width.
_USUAL_WIDTH, _SCALE = 0.35, 1 / 7
# In modules: the radius of a crank that the panel adds.
_STARTING_RADIUS = 15.0

_ONLY = {"only_for": "crank arms", "before": "face_width"}


@dataclass(frozen=True, kw_only=True)
class ArmKeys(PartKeys):
    radius: float = key(
        float,
        "From the axis to the place for a pin",
        0.0,
        unit="mm",
        limits=(0.5, 1e4),
        required=True,
        other_names=("throw",),
        **_ONLY,
    )
    arm_width: float | None = key(
        float, "Width of the arm round its pin", fallback="0.35 of the radius, and at least 11", **LENGTH, **_ONLY
    )
    arm_angle: float = key(
        float,
        "Direction of the arm from its own +X, on which a keyway or a flat lies",
        0.0,
        unit="°",
        limits=(-360, 360),
        **_ONLY,
    )

    @property
    def end_radius(self) -> float:
        """Of the round end of the arm."""
        return (self.arm_width or max(_USUAL_WIDTH * self.radius, _NARROWEST)) / 2

    @property
    def scale(self) -> float:
        return _SCALE * 2 * self.end_radius

    @property
    def play(self) -> Play:
        return NO_PLAY


class _Arm(Kind):
    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for name in changed:
            module = gear_values(tables, name).get("module", 2.0)
            tables["gears"][name].setdefault("radius", round(_STARTING_RADIUS * module, 4))

    def pin_place(self, values: Mapping[str, Any]) -> complex | None:
        return rect(values["radius"], radians(values.get("arm_angle", 0.0))) if "radius" in values else None

    def reaching(self, point: complex) -> dict[str, Any]:
        return {"radius": round(abs(point), 7), "arm_angle": round(degrees(phase(point)), 7) + 0.0}

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"radius {figure(figures['crank_radius'])}"


ARM = _Arm(
    "crank_arm",
    ArmKeys,
    groups=KeyGroup.ON_SHAFT | KeyGroup.START_ANGLE,
    label="Crank arm",
    starts_train=True,
    stem="arm",
    shaft_entry="Crank arm",
    meshes=False,
    headlines=("crank_radius", "arm_width"),
    sheet_note="",
    words={"face_label": "Thickness"},
    rows={
        "teeth": [
            ("crank_radius", "Axis to pin", ""),
            ("arm_angle", "Angle of the arm", "°"),
            ("arm_width", "Width round the pin", ""),
            ("boss_diameter", "Width round the axis", ""),
        ]
    },
)
