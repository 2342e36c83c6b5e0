"""A design's simulation in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import figure, plural

_UNITS = {"deg": "°", "mm": " mm"}


def with_unit(value: float, unit: str) -> str:
    """Return an angle or a length to three digits, or to a ten-thousandth."""
    return f"{figure(value, 4 if abs(value) < 0.1 else 3 if abs(value) < 1 else 2)}{_UNITS[unit]}"


def headline(data: Mapping[str, Any]) -> str:
    if stoppage := data["stoppage"]:
        return stoppage["message"]
    first, last = map(figure, data["frames"])
    count = len(data["followers"])
    return f"No jam in frames {first} to {last}, with {count} {plural('part', count)} moved by contact."


def lost_motion_lines(data: Mapping[str, Any]) -> Iterator[str]:
    if not (lost := data["lost_motion"]):
        return
    for end in ("input", "output"):
        measured, predicted = (
            with_unit(lost[key], data[f"{end}_unit"]) for key in (f"at_{end}", f"predicted_at_{end}")
        )
        yield f"Lost motion at {data[end]}: {measured}. The backlashes allow {predicted}."


def mesh_lines(data: Mapping[str, Any]) -> Iterator[str]:
    unit = data["output_unit"]
    for mesh in data["lost_motion"]["meshes"] if data["lost_motion"] else ():
        yield (
            f"{' and '.join(mesh['parts'])}: {with_unit(mesh['share'], unit)} of that, from "
            f"{with_unit(mesh['play'], 'mm')} of play. Its backlash is {with_unit(mesh['backlash'], 'mm')}."
        )


def error_lines(data: Mapping[str, Any]) -> Iterator[str]:
    for way, error in (data["error"] or {}).items():
        if error:
            mean, least, greatest = (
                with_unit(error[key], data["output_unit"]) for key in ("mean", "least", "greatest")
            )
            yield f"Error of {data['output']} on the way {way}: {mean} on the mean, from {least} to {greatest}."


def timekeeping_lines(data: Mapping[str, Any]) -> Iterator[str]:
    for kept in data["timekeeping"]:
        beats, steps = kept["beats"], kept["steps"]
        yield (
            f"In {beats} {plural('beat', beats)}, {kept['wheel']} made {steps} {plural('step', steps)}. It shows "
            f"{figure(kept['time_shown'], 2)} s after {figure(kept['time_passed'], 2)} s."
        )


def place_lines(data: Mapping[str, Any]) -> Iterator[str]:
    for contact in data["stoppage"]["contacts"] if data["stoppage"] else ():
        if contact["point"]:
            place = ", ".join(figure(coordinate, 2) for coordinate in contact["point"])
            yield f"{' and '.join(contact['parts'])} touch at ({place}) mm."


def simulation_text(data: Mapping[str, Any]) -> str:
    lines = [
        headline(data),
        *(f"  {line}" for line in place_lines(data)),
        *lost_motion_lines(data),
        *(f"  {line}" for line in mesh_lines(data)),
        *error_lines(data),
        *timekeeping_lines(data),
        *data["notes"],
    ]
    return "\n".join(lines)
