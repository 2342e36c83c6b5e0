"""Non-circular gears and the keys of their pairs, as the file reader, the panel and the drawing know them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...design.keys import Table, key
from ...design.model import Pair
from ...design.tables import copied
from ..common.kinds import Kind
from .ratio_edits import STARTING_RATIOS
from .ratio_rules import RATIO, resolve_ratio


@dataclass(frozen=True, kw_only=True)
class Segment(Table):
    until: float = key(float, "The driver's angle at which it ends", unit="°", limits=(0, 360), required=True)
    value: float = key(float, "The ratio that it reaches there", limits=RATIO.limits, required=True)
    law: str = key(
        str, "How it gets there from the value before", "harmonic", words=("harmonic", "cycloidal", "polynomial")
    )


@dataclass(frozen=True, kw_only=True)
class Ratio(Table):
    ellipse: float | None = key(float, "Eccentricity of a driver that turns about its focus", limits=(0, 0.9))
    lobes: tuple[int, int] = key(
        int,
        "Number of lobes of driver and driven, with an ellipse or a drawn curve",
        (1, 1),
        limits=(1, 24),
        shape=(2,),
    )
    table: str | None = key(str, "A CSV file of driver angle and ratio, from the design's folder; read into points")
    points: tuple[tuple[float, float], ...] | None = key(
        float, "Rows of driver angle and ratio, joined by a smooth curve", limits=(-720, 720), shape=(0, 2)
    )
    shape: str | None = key(
        str,
        "An SVG or DXF drawing of the driver's pitch curve, from the design's folder; read into curve",
        is_drawing=True,
    )
    axis: tuple[float, float] | None = key(
        float,
        "Position of the driver's axis in the drawing. In an SVG, y counts upward",
        unit="mm",
        limits=(-1e6, 1e6),
        shape=(2,),
        fallback="the middle of a small circle inside; the origin, if that is inside; the centroid",
        is_drawing=True,
    )
    curve: tuple[tuple[float, float], ...] | None = key(
        float,
        "Rows of x and y round the driver's pitch curve, from its axis",
        unit="mm",
        limits=(-1e5, 1e5),
        shape=(0, 2),
        is_drawing=True,
    )
    rounding: float | None = key(
        float,
        "The radius to which the corners of a drawn curve are rounded",
        unit="mm",
        limits=(0, 1e5),
        fallback="7.5 modules, if any is under 4",
    )


@dataclass(frozen=True, kw_only=True)
class NoncircularPair(Pair):
    ratio: Ratio | tuple[Segment, ...] | None = key(
        Ratio,
        "Speed of the driven gear over the driver's, through the driver's turn",
        rows=Segment,
        only_for="non-circular gears",
        resolve=resolve_ratio,
    )
    close: bool = key(
        bool, "Scales the ratio to the nearest mean at which both gears close", False, only_for="non-circular gears"
    )
    tooth_method: str = key(
        str,
        "Flanks that a rolling cutter leaves, or copies of one master tooth",
        "generated",
        words=("generated", "mapped"),
        only_for="non-circular gears",
    )


class _Noncircular(Kind):
    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for pair in tables.get("pairs", ()):
            if pair["driver"] in changed and "ratio" not in pair:
                pair["ratio"] = copied(STARTING_RATIOS["ellipse"])
                tables["gears"][pair["driven"]].pop("teeth", None)


NONCIRCULAR = _Noncircular(
    "noncircular",
    pair_keys=NoncircularPair,
    notes={"teeth": "A non-circular gear may take them from its pair"},
    sized_by_pair=True,
    label="Non-circular",
    partners=("noncircular",),
    headlines=("pitch_length",),
    rows={
        "root_diameter": [
            ("pitch_length", "Length of the pitch curve", ""),
            ("least_pitch_radius", "Least pitch radius", ""),
            ("greatest_pitch_radius", "Greatest pitch radius", ""),
        ],
        "mesh.working_pressure_angle": [("greatest_pressure_angle", "Greatest pressure angle", "°")],
    },
)
