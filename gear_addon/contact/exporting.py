"""What an export of a design takes along of the scene's simulation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...geomlib.errors import GearwrightError
from ...geomlib.graphs import connected_groups
from ..own_parts import marks
from . import records
from .jams import mark_jam
from .lifting import is_simulated
from .staleness import checksums_of, why_stale


def pushed_objects(scene: Any, members: Sequence[Any]) -> list[Any]:
    """Return the followers that these objects push, but that are joined only to the ground, with their pivots."""
    with suppress(GearwrightError):
        if record := records.record_of(scene):
            loose = [pivot for pivot in marks.pivots_of(None) if pivot.name in scene.objects]
            sets = {pivot: [pivot, *pivot.children_recursive] for pivot in loose if not marks.pivot_of(pivot.parent)}
            following = {
                target.name: top
                for top, objects in sets.items()
                if any(records.spring_of(own) is not None for own in objects)
                for target in objects
            }
            ends = following | {member.name: None for member in members}
            edges = [(ends[one], ends[other]) for one, other in record.touched if one in ends and other in ends]
            return [target for top in connected_groups([None], edges)[0] if top for target in sets[top]]
    return []


def copy_simulation(source: Any, view_layer: Any, scene: Any) -> None:
    """Give a scene that holds some of another's objects its record. It is stale if it lacks a part that pushed."""
    with suppress(GearwrightError):
        record = records.record_of(source)
        if record and any(map(is_simulated, scene.objects)):
            has_all = all(name in scene.objects for pair in record.touched for name in pair)
            has_all &= not record.stoppage or all(
                name in scene.objects for touch in record.stoppage.touches for name in touch.parts
            )
            if has_all and not why_stale(source, view_layer):
                record = replace(record, checksums=checksums_of(scene))
            records.store_record(scene, record)
            mark_jam(scene, record.stoppage)
