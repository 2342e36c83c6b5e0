"""The panel's changes to a cam: the form and the rows of its lift, and the kind of its follower."""

from cmath import rect
from collections.abc import Mapping
from math import degrees, radians
from typing import Any

import numpy as np

from ...bodies.followers import Follower, LiftPlot
from ...design.tables import Tables, copied, gear_values

LIFT_FORMS = ("segments", "points")
# In degrees: between the points that segments become.
_POINT_STEP = 10
# A new pivot stands so many times as far from the axis as the follower does, and so many degrees beside it.
_PIVOT_DISTANCE, _PIVOT_ANGLE = 2.4, 65.0


def lift_form(values: Mapping[str, Any]) -> str:
    return "points" if "lift" in values else "segments"


def lift_rows(values: Mapping[str, Any]) -> list[Any]:
    """Return a cam's segments or its points. A drawn curve has none."""
    return values["lift"].get("points", []) if "lift" in values else values.get("segments", [])


def _with_own_lift(tables: Tables, cam: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a copy, with the cam's table in it. That states its lift and its follower, even if they were defaults."""
    result, values = copied(tables), copied(gear_values(tables, cam))
    own = result["gears"][cam]
    own |= {key: values[key] for key in ("segments", "lift", "follower") if key in values}
    return result, own


def with_lift(tables: Tables, cam: str, lift: Any) -> dict[str, Any]:
    """Give a cam a list of segments, or else the table of a drawn lift."""
    result, own = _with_own_lift(tables, cam)
    for holder in (own, result.get("defaults", {})):
        holder.pop("lift" if isinstance(lift, list) else "segments", None)
    own["segments" if isinstance(lift, list) else "lift"] = copied(lift)
    return result


def with_lift_form(tables: Tables, cam: str, form: str, plot: LiftPlot) -> dict[str, Any]:
    """Points follow the lift that is there. Segments keep only its highest and its lowest place."""
    if form == "points":
        angles = np.arange(0, 360, _POINT_STEP, dtype=np.float64)
        points = np.column_stack([angles, np.interp(angles, plot.angles, plot.lifts).round(4) + 0.0])
        return with_lift(tables, cam, {"points": points.tolist()})
    segments = []
    for extreme in (plot.lifts.max(), 0.0):
        there = np.exp(1j * np.radians(plot.angles[abs(plot.lifts - extreme) <= 1e-3 * plot.lifts.max()]))
        until = round(degrees(float(np.angle(there.mean())))) % 360
        segments.append({"until": float(until or 360), "lift": round(float(extreme), 3)})
    return with_lift(tables, cam, sorted(segments, key=lambda segment: segment["until"]))


def with_lift_row(tables: Tables, cam: str, row: int, add: bool) -> dict[str, Any]:
    """Halve a segment or the way to a point, or remove one. The first half of a segment becomes a dwell."""
    result, own = _with_own_lift(tables, cam)
    rows = lift_rows(own)
    if not 0 <= row < len(rows):
        return result
    if not add:
        rows[:] = [other for number, other in enumerate(rows) if number != row] or rows
    elif "lift" in own:
        (start, before), (end, lift) = rows[row - 1], rows[row]
        rows.append([(start + (end - start) % 360 / 2) % 360, (before + lift) / 2])
        rows.sort()
    else:
        start = rows[row - 1]["until"] if row else 0.0
        rows.insert(row, {"until": (start + rows[row]["until"]) / 2})
    return result


def with_roller(tables: Tables, cam: str, follower: Follower, has_roller: bool) -> dict[str, Any]:
    """A new roller is half as large as the base circle's radius."""
    result, own = _with_own_lift(tables, cam)
    keys = own.setdefault("follower", {})
    if has_roller == ("roller" in keys):
        return result
    for key in ("roller", "arm", "offset") if "pivot" in keys else ("roller",):
        keys.pop(key, None)
    if has_roller:
        keys["roller"] = float(max(round(min(map(abs, follower.touched)) / 2), 6))
    return result


def with_swing(tables: Tables, cam: str, follower: Follower, swings: bool) -> dict[str, Any]:
    """The lifts are turned from millimetres to degrees or back, so that the stroke stays about the same."""
    result, own = _with_own_lift(tables, cam)
    keys = own.setdefault("follower", {})
    if swings == ("pivot" in keys):
        return result
    for key in ("pivot", "arm", "offset"):
        keys.pop(key, None)
    if swings:
        keys.setdefault("direction", 90.0)
        pivot = rect(_PIVOT_DISTANCE * abs(follower.point), radians(keys["direction"] - _PIVOT_ANGLE))
        keys["pivot"] = [float(round(pivot.real)), float(round(pivot.imag))]
        factor = degrees(1) / (abs(pivot) * np.sin(radians(_PIVOT_ANGLE)))
    else:
        factor = radians(1) * follower.arm
    for row in lift_rows(own):
        if isinstance(row, list):
            row[1] = float(f"{row[1] * factor:.4g}")
        elif "lift" in row:
            row["lift"] = float(f"{row['lift'] * factor:.3g}")
    return result
