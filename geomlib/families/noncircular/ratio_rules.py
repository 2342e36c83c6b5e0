"""The rules of a pair's `ratio` that go beyond the type and range of each key."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...design.keys import shown
from ...errors import GearwrightError, figure
from .ratio_tables import load_points, tidy_points


def resolve_ratio(ratio: Any, place: str, folder: Path) -> Any:
    """Return a clean ratio that stands alone: a table's file is replaced by its rows."""
    if isinstance(ratio, list):
        _check_segments(ratio, place)
        return ratio
    given = [name for name in ("ellipse", "table", "points") if name in ratio]
    if len(given) != 1:
        raise GearwrightError(f"{place} = {shown(ratio)} needs exactly one of ellipse, table and points. Keep one.")
    if given == ["ellipse"]:
        return ratio
    if "lobes" in ratio:
        raise GearwrightError(f"{place}.lobes = {shown(ratio['lobes'])} is only for an ellipse. Remove it.")
    try:
        if "table" in ratio:
            return {"points": load_points(folder / ratio["table"].replace("\\", "/"))}
        return {"points": tidy_points(ratio["points"], [f"row {n + 1}" for n in range(len(ratio["points"]))])}
    except GearwrightError as error:
        raise GearwrightError(f"{place}.{given[0]} = {shown(ratio[given[0]])}: {error}") from None


def _check_segments(segments: Sequence[Mapping[str, Any]], place: str) -> None:
    before = 0.0
    for index, segment in enumerate(segments):
        if "until" not in segment:
            return
        if segment["until"] <= before + 1e-6:
            fault = "has no length, so the ratio would jump" if segment["until"] >= before else "runs backward"
            raise GearwrightError(
                f"{place}[{index}].until = {shown(segment['until'])}: the segment {fault}. "
                f"Use more than {figure(before)}."
            )
        before = segment["until"]
    if before != 360:
        raise GearwrightError(
            f"{place}[{len(segments) - 1}].until = {shown(before)} leaves the turn unfinished. End the last at 360."
        )
