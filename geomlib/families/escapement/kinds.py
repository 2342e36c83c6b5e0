"""An escape wheel, as the file reader, the panel and the drawing know it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...design import Gear
from ...design.keys import LENGTH, KeyGroup, key
from ...design.part_keys import NO_PLAY, Play, Posture
from ...errors import figure
from ..common.kinds import Kind

BEHIND, FRONT = "behind", "front"

# In the panel, the first stand with the size of the gear, and the second with the form of its teeth.
_ONLY = {"only_for": "escape wheels", "before": "face_width"}
_FORM = {"only_for": "escape wheels", "before": "backlash"}


def _angle_key(help: str, limits: tuple[float, float], fallback: str) -> Any:
    return key(float, help, unit="°", limits=limits, fallback=fallback, **_FORM)


@dataclass(frozen=True, kw_only=True)
class EscapeKeys(Gear):
    # It is set once the layout has shown it.
    posture: Posture | None = None

    diameter: float | None = key(
        float,
        "On an escape wheel it is the diameter over the tips",
        fallback="the module times the teeth",
        **LENGTH,
        **_ONLY,
    )
    period: float | None = key(
        float,
        "Time of a swing of the pendulum there and back, in which one tooth escapes",
        unit="s",
        limits=(0.1, 20),
        fallback="from pendulum_length, or else 1, and more for a wheel over 124 mm",
        **_ONLY,
    )
    pendulum_length: float | None = key(
        float,
        "In place of period: the length of a simple pendulum that swings in the same time",
        unit="mm",
        limits=(2.5, 1e5),
        fallback="from period",
        **_ONLY,
    )
    amplitude: float | None = _angle_key(
        "How far the pendulum swings to each side", (0.05, 30), "0.75 of lift and lock together"
    )
    lift_angle: float | None = _angle_key(
        "The anchor's angle while a tooth pushes a pallet", (0.05, 30), "90 over the teeth, and at most 6"
    )
    lock_angle: float | None = _angle_key(
        "The anchor's angle by which a pallet is in the way of the tooth that drops onto it",
        (0.01, 15),
        "a third of the lift, or what the process needs",
    )
    drop_angle: float | None = _angle_key(
        "The wheel's free turn from one pallet to the other",
        (0.01, 15),
        "a sixth of a tooth's pitch, or what thick tips need",
    )
    anchor_span: float | None = key(
        float,
        "Teeth from one pallet to the other: a whole number and a half",
        limits=(1.5, 1000),
        fallback="a quarter of the teeth, rounded down, and a half",
        **_FORM,
    )
    anchor_angle: float = key(
        float,
        "How far the anchor stands round the wheel from the top, counter-clockwise",
        0.0,
        unit="°",
        limits=(-360, 360),
        **_ONLY,
    )
    tooth_depth: float | None = key(
        float,
        "From the tips of the teeth to the rim",
        fallback="2.25 modules, or what the pallets need",
        **LENGTH,
        **_FORM,
    )
    tip_width: float | None = key(
        float,
        "Thickness of a tooth at its tip",
        unit="mm",
        limits=(0, 100),
        fallback="0.04 modules, or what the process needs",
        **_FORM,
    )
    front_lean: float | None = _angle_key(
        "How far the front of a tooth leans forward from the radius",
        (0, 45),
        "8, or 100 over the teeth if that is more",
    )
    back_lean: float | None = _angle_key("The same for its back", (0, 60), "14 more than the front")
    arbor: float | None = key(
        float,
        "Diameter of the shaft that joins the anchor to the pendulum",
        unit="mm",
        limits=(1, 50),
        fallback="what suits the anchor",
        **_FORM,
    )
    bob_diameter: float | None = key(
        float, "Diameter of the pendulum's two discs", fallback="what suits its length", **LENGTH, **_ONLY
    )
    bob_thickness: float | None = key(
        float, "Thickness of each of those discs", fallback="the face width", **LENGTH, **_ONLY
    )
    pendulum_side: str = key(
        str, "Whether the pendulum hangs at the wheel's −Z or at its +Z", BEHIND, words=(BEHIND, FRONT), **_ONLY
    )

    @property
    def is_sized(self) -> bool:
        return bool(self.diameter) or super().is_sized

    @property
    def scale(self) -> float:
        return self.diameter / self.teeth if self.diameter else super().scale

    @property
    def size_key(self) -> str:
        return "diameter" if self.diameter else super().size_key

    @property
    def play(self) -> Play:
        """Its drop is its play."""
        return NO_PLAY

    @property
    def keeps_time(self) -> bool:
        return True

    @property
    def needs_posture(self) -> bool:
        return True

    def in_posture(self, posture: Posture) -> "EscapeKeys":
        return replace(self, posture=posture)


class _EscapeWheel(Kind):
    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"{figures['teeth']} teeth, Ø{figure(figures['tip_diameter'])}"


ESCAPE_WHEEL = _EscapeWheel(
    "escape_wheel",
    EscapeKeys,
    groups=KeyGroup.ON_SHAFT | KeyGroup.START_ANGLE | KeyGroup.SPOKES | KeyGroup.RIM | KeyGroup.HOLES,
    label="Escapement",
    starts_train=True,
    stem="escape",
    shaft_entry="Escapement",
    meshes=False,
    shares_face=False,
    headlines=("tip_diameter", "period", "pendulum_length"),
    sheet_note="",
    words={"face_label": "Thickness"},
    rows={
        "root_diameter": [
            ("tip_width", "Width of the tips", ""),
            ("front_lean", "Lean of the fronts", "°"),
            ("back_lean", "Lean of the backs", "°"),
            ("anchor_distance", "Axis to anchor", ""),
            ("drop_angle", "Drop", "°"),
            ("lift_angle", "Lift", "°"),
            ("lock_angle", "Lock", "°"),
        ]
    },
)
