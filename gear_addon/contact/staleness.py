"""Tells whether a scene is still the one that was simulated, without playing it.

Each object has a checksum for each aspect. Names are in none of them, and nor is anything that the frame changes.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import bpy

from ...geomlib.errors import GearwrightError, some_of
from ..scene import storage
from ..scene.handlers import set_handlers
from ..scene.keyframes import animation_pace, is_animated
from ..scene.viewing import GEOMETRY_TYPES
from . import records
from .checksums import ASPECTS, checksum, object_checksums, sources_of
from .followers import followers_among, shown_name, whole_designs_among

_FRAMES = "frames"
# What the panel was last told about each scene.
_known: dict[int, str] = {}


def _solids(scene: Any) -> list[Any]:
    return [
        target
        for target in scene.objects
        if (target.type in GEOMETRY_TYPES or target.instance_collection) and not target.get(storage.IGNORE)
    ]


def hidden_objects(scene: Any, view_layer: Any) -> list[str]:
    """To hide a part afterwards, so as to look behind it, changes nothing. To show one that was hidden does."""
    steady = (target for target in _solids(scene) if not is_animated(target, "hide_viewport", -1))
    return [target.name for target in steady if not target.visible_get(view_layer=view_layer)]


def checksums_of(scene: Any) -> dict[str, dict[str, str]]:
    """Return them by their aspects, and then by the names of the objects."""
    found = {aspect: dict[str, str]() for aspect in ASPECTS}
    blocks = _solids(scene)
    seen = set(blocks)
    for block in blocks:
        sources = [source for source in dict.fromkeys(sources_of(block)) if source not in seen]
        seen.update(sources)
        blocks += sources
        for aspect, value in object_checksums(block).items():
            found[aspect][block.name] = value
    pace = animation_pace(scene)
    return found | {
        _FRAMES: {"": checksum(scene.frame_start, scene.frame_end, pace, storage.millimetres_per_unit(scene))}
    }


def why_stale(scene: Any, view_layer: Any) -> str:
    """Return a sentence, or nothing if there is no simulation or it is up to date."""
    record = records.record_of(scene)
    if not record:
        holders = [*followers_among(scene.objects), *whole_designs_among(scene.objects)]
        return f"The contact of {some_of(list(map(shown_name, holders)))} has not been simulated." if holders else ""
    now = checksums_of(scene)
    if now[_FRAMES] != record.checksums.get(_FRAMES):
        return "The frame range or the scene's scale has changed since the simulation."
    changes = {aspect: _changed(record.checksums.get(aspect, {}), now[aspect]) for aspect in ASPECTS}
    shapes = record.checksums.get("shape", {})
    if not changes["design"] and len(shapes) != len(now["shape"]):
        is_added = len(shapes) < len(now["shape"])
        names = sorted(now["shape"].keys() - shapes.keys() if is_added else shapes.keys() - now["shape"].keys())
        return f"{some_of(names)} {'came' if is_added else 'went'} after the simulation."
    for aspect, names in changes.items():
        if names:
            shown = [shown_name(target) if (target := scene.objects.get(name)) else name for name in names]
            return f"The {aspect} of {some_of(list(dict.fromkeys(shown)))} has changed since the simulation."
    shown = [
        name for name in record.hidden if (own := scene.objects.get(name)) and own.visible_get(view_layer=view_layer)
    ]
    return f"The simulation did not see {some_of(shown)}, which was hidden." if shown else ""


def _changed(before: Any, now: dict[str, str]) -> list[str]:
    """Return the names of those whose checksums are new, or else of those whose checksums have gone."""
    if Counter(before.values()) == Counter(now.values()):
        return []
    return [name for name in now if before.get(name) != now[name]] or [name for name in before if name not in now]


@contextmanager
def kept_up_to_date(scene: Any, view_layer: Any) -> Iterator[None]:
    """For a change that leaves the motion as it is, as a bake does."""
    record = None
    with suppress(GearwrightError):
        record = None if why_stale(scene, view_layer) else records.record_of(scene)
    yield
    if record:
        records.store_record(scene, replace(record, checksums=checksums_of(scene)))


def why_stale_for_panel(scene: Any, view_layer: Any) -> str:
    """It is worked out again only after an edit."""
    if scene.session_uid not in _known:
        _known[scene.session_uid] = why_stale(scene, view_layer)
    return _known[scene.session_uid]


@bpy.app.handlers.persistent
def forget(*_: object) -> None:
    _known.clear()


def watch_staleness(on: bool) -> None:
    handlers = bpy.app.handlers
    lists = handlers.depsgraph_update_post, handlers.undo_post, handlers.redo_post, handlers.load_post
    set_handlers([(listeners, forget) for listeners in lists], on)
    forget()
