"""The outcome of a check, as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import figure, listed
from .groups import Group, groups_of, short
from .report import warnings_text

_GROUPS_SHOWN = 20
_NAMES_SHOWN = 5


def has_clash(data: Mapping[str, Any]) -> bool:
    return any(pair["verdict"] == "clash" and not pair["accepted"] for pair in data["pairs"])


def verdict(data: Mapping[str, Any]) -> str:
    """Return the outcome, and beside it all that it does not cover."""
    count, groups = len(data["frames"]), [each for each in groups_of(data) if each.state != "accepted"]
    counted = [each for each in groups if each.among == "pairs"]
    frames = f"{count} frame{'s' * (count != 1)}"
    if not data["pairs"]:
        outcome = "Nothing was checked in motion: no two parts move against each other."
    elif not counted:
        outcome = f"No interference in {frames}."
    elif data["interference"]:
        outcome = f"INTERFERENCE{' by facets alone' * (not has_clash(data))}: {_pair_text(counted[0].worst)}."
    else:
        outcome = f"No interference in {frames}: {_pair_text(counted[0].worst)}."
    skipped = data["pairs"] and count > 1 and not data["between"]
    codes = list(dict.fromkeys(each["code"] for each in data["warnings"]))
    sentences = [
        outcome,
        "The time between the frames was not searched." if skipped else "",
        _at_rest_text([pair for each in groups if each.among == "at_rest" for pair in each.pairs]),
        accepted_text(data["accepted"]),
        left_out_text(data["left_out"]),
        loops_text(data["loops"]),
        f"See the warning{'s' * (len(data['warnings']) > 1)}: {', '.join(codes)}." if codes else "",
    ]
    return " ".join(filter(None, sentences))


def accepted_text(entries: Sequence[Mapping[str, Any]]) -> str:
    shown = [f"{' and '.join(each['parts'])} up to {short(each['depth'])} mm" for each in entries[:_NAMES_SHOWN]]
    more = f", and {len(entries) - _NAMES_SHOWN} more" * (len(entries) > _NAMES_SHOWN)
    return f"Accepted: {'; '.join(shown)}{more}." if entries else ""


def _at_rest_text(pairs: Sequence[Mapping[str, Any]]) -> str:
    if not pairs:
        return ""
    first, more = pairs[0], len(pairs) - 1
    facets = " through their facets" * (first["verdict"] == "facets")
    others = f", and {more} more {'pair overlaps' if more == 1 else 'pairs overlap'}" if more else ""
    return (
        f"At rest, {' and '.join(first['parts'])} {state_text(first['clearance'], first['tolerance'])}{facets}{others}."
    )


def left_out_text(entries: Sequence[Mapping[str, str]]) -> str:
    groups = []
    for reason in dict.fromkeys(each["reason"] for each in entries):
        names = [each["part"] for each in entries if each["reason"] == reason]
        more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
        groups.append(f"{', '.join(names[:_NAMES_SHOWN])}{more} ({reason.replace('_', ' the ')})")
    return f"Left out: {'; '.join(groups)}." if groups else ""


def loops_text(names: Sequence[str]) -> str:
    return f"The pieces of {listed(names)} were not checked against each other." if names else ""


def check_text(data: Mapping[str, Any]) -> str:
    lines, groups = [verdict(data)], groups_of(data)
    if len(groups) > 1 or any(each.worst["interference"] or len(each.pairs) > 1 for each in groups):
        lines += [f"  {group_text(each)}" for each in groups[:_GROUPS_SHOWN]]
    if rest := sum(len(each.pairs) for each in groups[_GROUPS_SHOWN:]):
        lines.append(f"  and {rest} more pairs, which the JSON lists")
    lines += [meshing_text(mesh) for mesh in data.get("meshes", ())]
    return "\n".join([*lines, warnings_text(data)]).rstrip()


def group_text(group: Group) -> str:
    moment = "worst " * (len(group.pairs) > 1) + "at " * (group.among == "pairs") + group.moment
    return f"{group.title}, {group.measures}; {moment}, at ({_place(group.worst)})"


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
    return f"{' and '.join(pair['parts'])} {state} at frame {figure(pair['frame'], 3)}, at ({_place(pair)})"


def _place(pair: Mapping[str, Any]) -> str:
    return ", ".join(figure(coordinate, 2) for coordinate in pair["point"])
