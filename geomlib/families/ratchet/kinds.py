"""A ratchet with its pawl and its lever, as the file reader, the panel and the drawing know it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...design.keys import AUTO, LENGTH, KeyGroup, Table, key
from ...design.part_keys import NO_PLAY, Click, Play, Posture
from ...design.tooth_keys import SIZE_KEYS, Gear
from ...errors import figure
from ..common.kinds import Kind

CLOCKWISE, COUNTER_CLOCKWISE = "clockwise", "counter-clockwise"

_ONLY = {"only_for": "ratchets", "before": "face_width"}
_DIRECTION = {"unit": "°", "limits": (-3600, 3600)}


@dataclass(frozen=True, kw_only=True)
class PawlKeys(Table):
    direction: float | None = key(
        float,
        "Direction from the wheel's axis to the pivot, measured from +X. Beside a lever or on a gear it is moved by "
        "up to half a tooth, to suit the teeth",
        fallback="about 90, or opposite the lever",
        **_DIRECTION,
    )
    length: float | None = key(
        float, "From the pivot to the tip", fallback="10 modules, or what suits the wheel and the pin", **LENGTH
    )
    pin: float | None = key(
        float,
        "Diameter of the pin on which it turns",
        unit="mm",
        limits=(2, 20),
        fallback="about a twentieth of the wheel's diameter, and 3 on a small one",
    )
    spring: bool = key(bool, "A torsion spring returns it. Without one, its own weight must", True)
    friction: float | None = key(
        float,
        "Coefficient of friction between its tip and the teeth",
        limits=(0, 1),
        fallback="0.2, or 0.3 if they are printed or cut by a laser",
    )


@dataclass(frozen=True, kw_only=True)
class LeverKeys(Table):
    swing: float | None = key(
        float,
        "The whole angle through which it swings",
        unit="°",
        limits=(0.1, 150),
        fallback="what feeds one tooth, with as much to spare as can be",
    )
    length: float | None = key(
        float, "From the wheel's axis to the hole in its end", fallback="twice as far as its pawl's pivot", **LENGTH
    )
    direction: float = key(
        float,
        "Direction of the middle of its swing, from +X. It is moved by up to half a tooth, to suit the teeth",
        90.0,
        **_DIRECTION,
    )


@dataclass(frozen=True, kw_only=True)
class RatchetKeys(Gear):
    # It is set once the layout has shown it.
    posture: Posture | None = None

    diameter: float | None = key(
        float, "On a ratchet it is the diameter over the tips", fallback="the module times the teeth", **LENGTH, **_ONLY
    )
    tooth_depth: float | None = key(
        float,
        "On a ratchet it is that from the tips to the roots",
        fallback="on a ratchet 1.2 modules, and at most 0.15 of the radius",
        **LENGTH,
        **_ONLY,
    )
    rake_angle: float | None = key(
        float,
        "How far the face of a tooth is undercut, so that the load draws the pawl in",
        unit="°",
        limits=(0, 45),
        fallback="15, or 3 more than the angle of friction",
        other_names=("hook_angle", "undercut_angle"),
        **_ONLY,
    )
    locks: str = key(
        str,
        "The way in which the pawl keeps it from turning, as seen from its +Z; auto suits the design's motion",
        AUTO,
        words=(AUTO, CLOCKWISE, COUNTER_CLOCKWISE),
        **_ONLY,
    )
    click: bool = key(
        bool,
        "The pawl rides on the gear that on_shaft_of names, so the two turn together one way and can slip the other",
        False,
        other_names=("freewheel",),
        **_ONLY,
    )
    pawl: PawlKeys = key(PawlKeys, "What holds the wheel", PawlKeys(), fallback="a sprung pawl above it", **_ONLY)
    lever: LeverKeys | None = key(
        LeverKeys,
        "A lever that swings about the wheel's axis, and steps the wheel with a second pawl. A number is its swing",
        short_for="swing",
        **_ONLY,
    )

    @property
    def play(self) -> Play:
        return NO_PLAY

    @property
    def size_key(self) -> str:
        return "diameter" if self.diameter else super().size_key

    @property
    def is_sized(self) -> bool:
        return bool(self.diameter) or super().is_sized

    @property
    def scale(self) -> float:
        return self.diameter / self.teeth if self.diameter else super().scale

    @property
    def is_involute(self) -> bool:
        return False

    @property
    def second_size(self) -> str | None:
        """A key of its own that gives a size beside its diameter."""
        return next((name for name in SIZE_KEYS if self.states(name) and self.states("diameter")), None)

    @property
    def needs_posture(self) -> bool:
        return True

    def in_posture(self, posture: Posture) -> "RatchetKeys":
        return replace(self, posture=posture)

    @property
    def suitable_sense(self) -> int:
        """The locked sense with which it runs free under its pawl, or with which a click carries the load."""
        if not (posture := self.posture):
            return -1
        pushes_pawl = posture.click is Click.DRIVES or (posture.click is Click.DRIVEN and posture.is_held_back)
        return posture.sense if pushes_pawl else -posture.sense

    @property
    def locked_sense(self) -> int:
        """+1 if its pawl keeps it from turning counter-clockwise about its own Z, and otherwise −1."""
        return {COUNTER_CLOCKWISE: 1, CLOCKWISE: -1}.get(self.locks, self.suitable_sense)

    @property
    def is_click(self) -> bool:
        return self.click

    @property
    def is_wound(self) -> bool:
        return bool(self.posture and self.posture.click is Click.DRIVES and self.locked_sense != self.suitable_sense)

    @property
    def is_engaged(self) -> bool:
        """Whether it is a click that turns with its gear."""
        return bool(self.posture and self.posture.click in (Click.DRIVES, Click.DRIVEN) and not self.is_wound)


class _Ratchet(Kind):
    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        return ("shift_rule", "lever") if values.get("click") else ("shift_rule",)

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        """Its table of the pawl is there, so that the panel shows those fields."""
        for name in changed:
            tables["gears"][name].setdefault("pawl", {})

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"{figures['teeth']} teeth, Ø{figure(figures['tip_diameter'])}"

    def describe(self, figures: Mapping[str, Any]) -> str:
        return "ratchet wheel"


RATCHET = _Ratchet(
    "ratchet",
    RatchetKeys,
    groups=KeyGroup.WHEEL & ~KeyGroup.TIMING_MARK,
    label="Ratchet and pawl",
    starts_train=True,
    stem="ratchet",
    shaft_entry="Ratchet and pawl",
    meshes=False,
    shares_face=False,
    headlines=("pawl_lift", "run_back", "feed"),
    sheet_note="The tips and the roots of the teeth are sharp.",
    rows={
        "teeth": [("locks", "Locks, as it is shown", "")],
        "root_diameter": [
            ("tooth_depth", "Depth of the teeth", ""),
            ("rake_angle", "Undercut of the faces", "°"),
            ("tip_angle", "Angle of the tips", "°"),
            ("pawl_length", "Pawl, from pivot to tip", ""),
            ("pivot_distance", "Axis to the pawl's pivot", ""),
        ],
    },
)
