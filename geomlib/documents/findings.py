"""The outcome of a check, as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import figure
from .report import warnings_text

_PAIRS_SHOWN = 12
_NAMES_SHOWN = 5


def verdict(data: Mapping[str, Any]) -> str:
    """Return the outcome, and beside it all that it does not cover."""
    count = len(data["frames"])
    if not data["pairs"]:
        outcome = "Nothing was checked in motion: no two parts move against each other."
    elif data["interference"]:
        outcome = f"INTERFERENCE: {_pair_text(data['pairs'][0])}."
    else:
        outcome = f"No interference in {count} frame{'s' * (count != 1)}: {_pair_text(data['pairs'][0])}."
    skipped = data["pairs"] and count > 1 and not data["between"]
    codes = list(dict.fromkeys(each["code"] for each in data["warnings"]))
    sentences = [
        outcome,
        "The time between the frames was not searched." if skipped else "",
        _at_rest_text(uncounted(data)),
        left_out_text(data["left_out"]),
        f"See the warning{'s' * (len(data['warnings']) > 1)}: {', '.join(codes)}." if codes else "",
    ]
    return " ".join(filter(None, sentences))


def uncounted(data: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Return the overlaps at rest that do not count as interference."""
    counted = {tuple(pair["parts"]) for pair in data["pairs"]}
    return [pair for pair in data["at_rest"] if tuple(pair["parts"]) not in counted]


def _at_rest_text(pairs: Sequence[Mapping[str, Any]]) -> str:
    if not pairs:
        return ""
    first, more = pairs[0], len(pairs) - 1
    others = f", and {more} more {'pair overlaps' if more == 1 else 'pairs overlap'}" if more else ""
    return f"At rest, {' and '.join(first['parts'])} {state_text(first['clearance'], first['tolerance'])}{others}."


def left_out_text(entries: Sequence[Mapping[str, str]]) -> str:
    groups = []
    for reason in dict.fromkeys(each["reason"] for each in entries):
        names = [each["part"] for each in entries if each["reason"] == reason]
        more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
        groups.append(f"{', '.join(names[:_NAMES_SHOWN])}{more} ({reason.replace('_', ' the ')})")
    return f"Left out: {'; '.join(groups)}." if groups else ""


def check_text(data: Mapping[str, Any]) -> str:
    lines = [verdict(data)]
    for pairs, lead in ((data["pairs"], ""), (uncounted(data), "at rest, ")):
        lines += [f"  {lead}{_pair_text(pair)}" for pair in pairs[1:_PAIRS_SHOWN]]
        if len(pairs) > _PAIRS_SHOWN:
            lines.append(f"  and {len(pairs) - _PAIRS_SHOWN} more pairs, which the JSON lists")
    lines += [meshing_text(mesh) for mesh in data.get("meshes", ())]
    return "\n".join([*lines, warnings_text(data)]).rstrip()


def meshing_text(mesh: Mapping[str, Any]) -> str:
    names = f"{mesh['driver']} drives {mesh['driven']}"
    if mesh["backlash"] is None:
        return f"{names}: the teeth do not stay engaged."
    return (
        f"{names}: backlash {figure(mesh['backlash'])} mm, transmission error {figure(mesh['transmission_error'])} mm."
    )


def state_text(clearance: float, tolerance: float) -> str:
    """Return what two parts do, to follow their names."""
    if clearance < -tolerance:
        return f"overlap by {figure(-clearance)} mm"
    return "touch" if clearance <= tolerance else f"clear each other by {figure(clearance)} mm"


def _pair_text(pair: Mapping[str, Any]) -> str:
    state = state_text(pair["clearance"], pair["tolerance"])
    place = ", ".join(figure(coordinate, 2) for coordinate in pair["point"])
    return f"{' and '.join(pair['parts'])} {state} at frame {figure(pair['frame'], 3)}, at ({place})"
