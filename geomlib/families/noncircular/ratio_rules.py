"""The rules of a pair's `ratio` that go beyond the type and range of each key."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...design.keys import shown
from ...errors import GearwrightError, figure, listed
from ..common.angle_tables import Quantity, load_points, tidy_points
from ..common.shape_files import load_curve

RATIO = Quantity(noun="ratio", limits=(0.01, 100), heading="ratio|^k\\b", part="driver")
# The ways to give a ratio, and the keys that may go with each.
_FORMS = {
    "ellipse": ("lobes",),
    "table": (),
    "points": (),
    "shape": ("lobes", "rounding", "axis"),
    "curve": ("lobes", "rounding"),
}


def resolve_ratio(ratio: Any, place: str, folder: Path) -> Any:
    """Return a clean ratio that stands alone: a file is replaced by its rows."""
    if isinstance(ratio, list):
        _check_segments(ratio, place)
        return ratio
    given = [name for name in _FORMS if name in ratio]
    if len(given) != 1:
        raise GearwrightError(f"{place} = {shown(ratio)} needs exactly one of {listed(list(_FORMS))}. Keep one.")
    for name in (name for name in ratio if name not in (given[0], *_FORMS[given[0]])):
        forms = " or ".join(form for form, keys in _FORMS.items() if name in keys)
        raise GearwrightError(f"{place}.{name} = {shown(ratio[name])} is only for {forms}. Remove it.")
    if given[0] in ("ellipse", "curve"):
        return ratio
    try:
        if "shape" in ratio:
            kept = {name: ratio[name] for name in _FORMS["curve"] if name in ratio}
            return {**kept, "curve": load_curve(folder / ratio["shape"].replace("\\", "/"), ratio.get("axis"))}
        if "table" in ratio:
            return {"points": load_points(folder / ratio["table"].replace("\\", "/"), RATIO)}
        return {"points": tidy_points(ratio["points"], [f"row {n + 1}" for n in range(len(ratio["points"]))], RATIO)}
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
