"""The hand of a clock, as the file reader, the panel and the drawing know it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...design.keys import LENGTH, NONE, KeyGroup, key
from ...design.part_keys import NO_PLAY, PartKeys, Play
from ...design.tables import gear_values
from ...errors import figure
from ..common.kinds import Kind

# The seconds in which a hand goes round, by what it shows.
PERIODS = {"hours": 43_200.0, "minutes": 3600.0, "seconds": 60.0}
# In modules: the length of a hand that the panel adds.
_STARTING_LENGTH = 40.0

_ONLY = {"only_for": "clock hands", "before": "face_width"}


@dataclass(frozen=True, kw_only=True)
class HandKeys(PartKeys):
    length: float | None = key(
        float, "On a clock hand it is from the axis to the tip", required=True, **LENGTH, **_ONLY
    )
    shows: str = key(
        str,
        "What the hand shows. A warning tells if its speed does not suit that",
        NONE,
        words=(NONE, *PERIODS),
        **_ONLY,
    )
    time: str = key(
        str,
        "The time at frame 1. In [defaults] it sets all hands",
        "10:10",
        pattern=(r"([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?", 'a time in quotes, such as "9:41" or "21:41:30"'),
        **_ONLY,
    )
    grip: float = key(
        float,
        "How much smaller than its shaft the bore is cut from sheet, so that the hand holds by friction",
        0.1,
        unit="mm",
        limits=(0, 1),
        **_ONLY,
    )

    @property
    def seconds(self) -> int:
        """Its `time`, since midnight."""
        return sum(int(part) * unit for part, unit in zip(self.time.split(":"), (3600, 60, 1), strict=False))

    @property
    def play(self) -> Play:
        return NO_PLAY

    @property
    def grips_shaft(self) -> bool:
        return True


class _Hand(Kind):
    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        return "position", "orientation", "shaft_offset", "fits", "bore_fit", "shaft_bearings"

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for name in changed:
            module = gear_values(tables, name).get("module", 2.0)
            tables["gears"][name].setdefault("length", round(max(_STARTING_LENGTH * module, 40.0), 4))

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"{figure(figures['hand_length'])} long"


HAND = _Hand(
    "clock_hand",
    HandKeys,
    groups=KeyGroup.AXIS | KeyGroup.BORE,
    not_from_defaults=("bore",),
    label="Clock hand",
    stem="hand",
    shaft_entry="Clock hand",
    meshes=False,
    headlines=("hand_length",),
    sheet_note="",
    words={"face_label": "Thickness"},
    rows={"teeth": [("hand_length", "Axis to tip", ""), ("tail_length", "Axis to the end of the tail", "")]},
)
