"""The forks of a Hooke's joint, as the file reader, the panel and the drawing know them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...design.keys import LENGTH, KeyGroup, key
from ...design.part_keys import BORE_KEYS, PartKeys, Play
from ...design.tables import free_name
from ...errors import figure
from ..common.kinds import Kind

# In degrees, where a pair states none.
USUAL_ANGLE = 30.0

_ONLY = {"only_for": "forks", "before": "face_width"}


@dataclass(frozen=True, kw_only=True)
class ForkKeys(PartKeys):
    """Its scale is a tenth of the joint's diameter."""

    diameter: float | None = key(
        float,
        "On a fork it is the outside diameter of the joint",
        fallback="20 for a fork, or what its bore needs",
        **LENGTH,
        **_ONLY,
    )
    fork_angle: float = key(
        float,
        "Direction of its pins from its own +X, on which a keyway or a flat lies",
        0.0,
        unit="°",
        limits=(-360, 360),
        **_ONLY,
    )

    @property
    def play(self) -> Play:
        """That round its pins, and between its jaws and the cross."""
        return Play(usual=0.05, most=0.2)


class _Fork(Kind):
    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        return ("shaft_bearings",)

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        """A fork alone gets the other one, for a shaft like its own."""
        if not mates:
            other = free_name(tables, self.stem)
            bore = {name: value for name, value in tables["gears"][changed[0]].items() if name in BORE_KEYS}
            tables["gears"][other] = {"kind": self.name, **bore}
            tables.setdefault("pairs", []).append({"driver": changed[0], "driven": other, "shaft_angle": USUAL_ANGLE})

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"Ø{figure(figures['outside_diameter'])}, for pins of Ø{figure(figures['pin_diameter'])}"

    def describe(self, figures: Mapping[str, Any]) -> str:
        return "fork of a Hooke's joint"


FORK = _Fork(
    "fork",
    ForkKeys,
    groups=KeyGroup.AXIS | KeyGroup.BORE | KeyGroup.FASTENING | KeyGroup.BACKLASH,
    notes={"face_width": "On a fork it is the length of the body"},
    frame_fault="the shafts of a Hooke's joint end in its forks, and no frame holds such shafts",
    label="Hooke's joint",
    starts_train=True,
    stem="fork",
    shaft_entry="Hooke's joint",
    meshes=False,
    partners=("fork",),
    places_pair=True,
    shares_face=False,
    headlines=("outside_diameter", "pin_diameter"),
    sheet_note="The pins must turn freely in the eyes.",
    rows={
        "face_width": [
            ("centre_height", "Inner face to the eyes' axis", ""),
            ("jaw_gap", "Between the jaws", ""),
            ("jaw_span", "Over the jaws", ""),
            ("jaw_width", "Width of the jaws", ""),
            ("eye_diameter", "Diameter of the eyes", ""),
            ("fork_angle", "Angle of the eyes' axis", "°"),
        ]
    },
    words={"face_label": "Length of the body", "thinned": "Play of the pins and the cross"},
)
