"""The last check, kept with its scene: the findings, and their markers on the timeline."""

import json
from typing import Any
from zlib import crc32

from ...geomlib.cache import cached
from ...geomlib.documents.groups import Group, groups_of, least_clearances
from ...geomlib.verdicts.acceptance import with_accepted
from ...geomlib.version import VERSION
from ..contact.records import record_text
from ..scene import storage
from .accepted import accepted_in

_RESULT = "gearwright_check"
# The number counts the forms of a stored result.
_VERSION = f"{VERSION}/2"
_MARK = "⚙ "
_MOST_FINDINGS = 2000
_MOST_MARKED = 12


def keep_result(scene: Any, data: dict[str, Any]) -> None:
    """Store what the panel shows, and mark where each collision starts and where it is worst."""
    clear_result(scene)
    frames = [entry["frame"] for entry in data["frames"]]
    pairs = [group.worst for group in groups_of(data) if group.among == "pairs" and group.state != "accepted"]
    for pair in ([pair for pair in pairs if pair["interference"]] or pairs[:1])[:_MOST_MARKED]:
        names = " × ".join(pair["parts"])
        scene.timeline_markers.new(
            f"{_MARK}{'worst' if pair['interference'] else 'nearest'}: {names}", frame=round(pair["frame"])
        )
        hits = [value is not None and value < -pair["tolerance"] for value in pair["clearances"]]
        starts = [frame for frame, before, now in zip(frames, [False, *hits], hits, strict=False) if now and not before]
        for frame in [frame for frame in starts[:5] if round(frame) != round(pair["frame"])]:
            scene.timeline_markers.new(f"{_MARK}{names}", frame=round(frame))
    brief = {name: [_brief(pair) for pair in _kept(data[name])] for name in ("pairs", "at_rest")}
    meshes = [{key: value for key, value in mesh.items() if key != "curve"} for mesh in data.get("meshes", ())]
    own = {"meshes": meshes, "plot": least_clearances(data), "designs": _designs(scene), "version": _VERSION}
    scene[_RESULT] = json.dumps(data | brief | own)


def _kept(pairs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [pair for number, pair in enumerate(pairs) if number < _MOST_FINDINGS or pair["interference"]]


def follow_accepted(scene: Any) -> None:
    """Bring the stored result up to date with what is accepted."""
    if result := last_result(scene):
        scene[_RESULT] = json.dumps(with_accepted(result, accepted_in(scene)))


def _brief(pair: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in pair.items() if key not in ("clearances", "points")}


def clear_result(scene: Any) -> None:
    scene.pop(_RESULT, None)
    for marker in [marker for marker in scene.timeline_markers if marker.name.startswith(_MARK)]:
        scene.timeline_markers.remove(marker)


def last_result(scene: Any) -> dict[str, Any] | None:
    return _parsed(str(scene.get(_RESULT)))


def last_groups(scene: Any) -> list[Group]:
    return _grouped(str(scene.get(_RESULT)))


@cached(2)
def _grouped(text: str) -> list[Group]:
    return groups_of(result) if (result := _parsed(text)) else []


def is_outdated(scene: Any, result: dict[str, Any]) -> bool:
    """Say whether a design or the simulation has changed since the check."""
    return result["designs"] != _designs(scene)


def _designs(scene: Any) -> list[int]:
    texts = [*map(storage.design_of, scene.objects), record_text(scene)]
    return sorted(crc32(text.encode()) for text in texts if text)


@cached(2)
def _parsed(text: str) -> dict[str, Any] | None:
    """A result is only a cache, so one of another version counts as none."""
    try:
        result = json.loads(text)
    except ValueError:
        return None
    return result if isinstance(result, dict) and result.get("version") == _VERSION else None
