"""A disc cam, as the file reader, the panel and the drawing know it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...curves.motion_laws import LAWS
from ...design.follower_keys import FollowerKeys
from ...design.keys import AUTO, KeyGroup, Table, key
from ...design.part_keys import NO_PLAY, PartKeys, Play, Posture
from ...design.tables import gear_values
from ...errors import figure
from ..common.kinds import Kind
from .drawn import LIFT, resolve_lift

# In modules: the sizes of a cam that the panel adds.
_STARTING_RADIUS, _STARTING_LIFT, _STARTING_ROLLER = 12.0, 5.0, 6.0

_ONLY = {"only_for": "cams"}


@dataclass(frozen=True, kw_only=True)
class LiftSegment(Table):
    until: float = key(float, "The cam's angle at which it ends", unit="°", limits=(0, 360), required=True)
    lift: float | None = key(
        float,
        "The lift that it reaches there: in mm, or in degrees if the follower swings",
        limits=LIFT.limits,
        fallback="that before it, so it is a dwell",
    )
    law: str = key(str, "How it gets there. Polynomial is 3-4-5", "cycloidal", words=tuple(LAWS))


@dataclass(frozen=True, kw_only=True)
class DrawnLift(Table):
    table: str | None = key(
        str, "A CSV file of the cam's angle and the lift, from the design's folder; read into points", is_drawing=True
    )
    points: tuple[tuple[float, float], ...] | None = key(
        float, "Rows of the cam's angle and the lift, joined by a smooth curve", limits=(-720, 1e4), shape=(0, 2)
    )
    shape: str | None = key(
        str,
        "An SVG or DXF drawing of a closed curve, from the design's folder; read into curve",
        is_drawing=True,
    )
    axis: tuple[float, float] | None = key(
        float,
        "Position of the cam's axis in the drawing. In an SVG, y counts upward",
        unit="mm",
        shape=(2,),
        fallback="the middle of a small circle inside; the origin, if that is inside; the centroid",
        is_drawing=True,
    )
    curve: tuple[tuple[float, float], ...] | None = key(
        float,
        "Rows of x and y round the axis. The lift is how much farther from that the curve is than at its nearest",
        unit="mm",
        limits=(-1e5, 1e5),
        shape=(0, 2),
        is_drawing=True,
    )
    smoothing: float | None = key(
        float,
        "How far the lift may be changed to make it smooth",
        limits=(0, 1e4),
        fallback="what takes out ripples and corners, up to 1% of the stroke",
    )


@dataclass(frozen=True, kw_only=True)
class CamKeys(PartKeys):
    # It is set once the layout has shown it.
    posture: Posture | None = None

    base_radius: float | str = key(
        float,
        "Radius of the cam where the lift is 0; auto is the least that keeps to its two limits",
        AUTO,
        unit="mm",
        limits=(0.5, 1e4),
        words=(AUTO,),
        other_names=("base_circle",),
        before="face_width",
        **_ONLY,
    )
    segments: tuple[LiftSegment, ...] | None = key(
        LiftSegment,
        "The rises, dwells and falls, along the cam's own turning from rest. The rest of the turn is a dwell",
        rows=LiftSegment,
        only_rows=True,
        **_ONLY,
    )
    lift: DrawnLift | None = key(
        DrawnLift, "A lift that is measured or drawn, in place of segments", resolve=resolve_lift, **_ONLY
    )
    delay: float = key(
        float,
        "How much later its whole lift comes, in the cam's own turning. It sets cams on one shaft apart",
        0.0,
        unit="°",
        limits=(-360, 360),
        other_names=("phase",),
        **_ONLY,
    )
    follower: FollowerKeys = key(
        FollowerKeys, "What the cam moves", FollowerKeys(), fallback="a flat face that slides along +Y", **_ONLY
    )
    pressure_limit: float | None = key(
        float,
        "The greatest pressure angle that is wanted",
        unit="°",
        limits=(1, 80),
        fallback="30, or 35 if the follower swings",
        **_ONLY,
    )
    curvature_limit: float | None = key(
        float,
        "The least convex radius of curvature that is wanted of the cam",
        unit="mm",
        limits=(0.01, 1e4),
        fallback="the roller's radius; under a flat face, a quarter of the stroke",
        **_ONLY,
    )

    @property
    def play(self) -> Play:
        return NO_PLAY

    @property
    def follower_name(self) -> str:
        return self.follower.name or _usual_follower(self.name)

    @property
    def needs_posture(self) -> bool:
        return True

    def in_posture(self, posture: Posture) -> "CamKeys":
        return replace(self, posture=posture)


def _usual_follower(cam: str) -> str:
    return f"{cam}_follower"


class _Cam(Kind):
    def alike(self, values: Mapping[str, Any]) -> str:
        return self.name

    def follower_name(self, name: str, values: Mapping[str, Any]) -> str:
        return values.get("follower", {}).get("name") or _usual_follower(name)

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for name in changed:
            own = tables["gears"][name]
            module = gear_values(tables, name).get("module", 2.0)
            rise = {"until": 120.0, "lift": round(_STARTING_LIFT * module, 4)}
            own.setdefault("base_radius", round(_STARTING_RADIUS * module, 4))
            if "lift" not in own:
                own.setdefault("segments", [rise, {"until": 180.0}, {"until": 300.0, "lift": 0.0}])
            own.setdefault("follower", {"roller": max(round(_STARTING_ROLLER * module, 4), 6.0)})

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"base radius {figure(figures['base_radius'])}"

    def describe(self, figures: Mapping[str, Any]) -> str:
        return "disc cam"


CAM = _Cam(
    "cam",
    CamKeys,
    section="cams",
    groups=KeyGroup.ON_SHAFT | KeyGroup.START_ANGLE | KeyGroup.HOLES,
    label="Cam",
    starts_train=True,
    stem="cam",
    shaft_entry="Cam",
    meshes=False,
    along_shaft=("base_radius", "segments", "lift", "follower"),
    headlines=("base_radius", "stroke", "greatest_pressure_angle", "least_curvature_radius"),
    rows={
        "teeth": [
            ("turning", "Turns, as it is shown", ""),
            ("base_radius", "Base radius", ""),
            ("greatest_radius", "Greatest radius", ""),
            ("stroke", "Stroke", ""),
            ("swing", "Swing", "°"),
            ("roller_diameter", "Roller diameter", ""),
            ("greatest_pressure_angle", "Greatest pressure angle", "°"),
            ("least_curvature_radius", "Least convex radius", ""),
            ("least_concave_radius", "Least concave radius", ""),
        ]
    },
)
