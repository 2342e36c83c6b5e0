"""The custom properties by which pivots, their parts and their roots are known."""

import os
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

import bpy

from ...geomlib.cache import cached
from ...geomlib.errors import blaming
from ...geomlib.own_parts.records import OwnBody, read_body
from ...geomlib.own_parts.solving import Note
from ..scene import storage

# On a pivot: its body as JSON, its root, why it does not follow the gears, and checksums of what it was rigged for.
JOINTS, ROOT, NOTE, CHECKSUM = (
    "gearwright_joints",
    "gearwright_joints_root",
    "gearwright_note",
    "gearwright_joints_print",
)
# On a part: its parent and its parent's space before it was joined.
BEFORE = "gearwright_unjoined"
# On an imported gear: the key by which joints refer to it, which outlasts its name and its rig.
KEY = "gearwright_key"

_read_body = cached(256)(read_body)


def random_key() -> str:
    """It stays unique when parts of several files come together."""
    return os.urandom(16).hex()


def is_pivot(target: Any) -> bool:
    return bool(target) and JOINTS in target


def stored_body(pivot: Any) -> OwnBody:
    with blaming(pivot.name):
        return _read_body(str(pivot[JOINTS]))


def lineage(target: Any) -> Iterator[Any]:
    """Yield an object, its parent, and so on."""
    while target:
        yield target
        target = target.parent


def pivot_of(target: Any) -> Any:
    """Return the pivot that an object is, or hangs on. Gears that stand on a part of the user's are no part of that."""
    below_roots = takewhile(lambda above: not (storage.root_of(above) or storage.is_rig(above)), lineage(target))
    return next(filter(is_pivot, below_roots), None)


def is_rig_gear(target: Any) -> bool:
    return bool(target.parent and target.parent.get(storage.RIG_PIVOT)) and not is_pivot(target)


def gear_of(target: Any) -> Any:
    """Return the part of a design or the gear of a rig that an object is, or that it was parented to by hand."""
    if target.get(storage.RIG_PIVOT):
        return next((child for child in target.children if not child.get(storage.RIG_PIVOT)), None)
    for above in lineage(target):
        if is_pivot(above):
            break
        root = storage.root_of(above) if storage.part_name(above) else None
        if is_rig_gear(above) or (root and not is_rig_gear(root)):
            return above
    return None


def root_above(target: Any) -> Any:
    """Return the root of the design or the rig that moves an object. A lone gear in a rig counts to the rig."""
    for above in lineage(target):
        if storage.is_rig(above):
            return above
        if (root := storage.root_of(above)) and not is_rig_gear(root):
            return root
        # Its gear has been deleted.
        if is_pivot(above) and not above.parent and isinstance(root := above.get(ROOT), bpy.types.Object):
            return root if storage.is_rig(root) or storage.root_of(root) else None
    return None


def pivots_by_root() -> dict[Any, list[Any]]:
    """Those of parts that are joined to no gear yet are under None. Originals come before their duplicates."""
    found = dict[Any, list[Any]]()
    for pivot in sorted(filter(is_pivot, bpy.data.objects), key=lambda pivot: pivot.name):
        if pivot.users_collection:
            found.setdefault(root_above(pivot), []).append(pivot)
    return found


def pivots_of(root: Any) -> list[Any]:
    return pivots_by_root().get(root, [])


def notes_of(pivots: Iterable[Any]) -> list[Note]:
    """Return why these pivots do not follow the gears all the way, each reason once."""
    stored = (tuple(map(str, pivot.get(NOTE, ()))) for pivot in pivots if pivot)
    return [Note._make(note) for note in dict.fromkeys(stored) if len(note) == len(Note._fields)]


def parts_on(pivot: Any) -> list[Any]:
    """A deleted object stays in the file for as long as a property points to it."""
    return [child for child in pivot.children if not is_pivot(child) and child.users_collection]


def own_objects(root: Any) -> list[Any]:
    """Return the user's objects that go with a design: those on pivots, and those parented to its parts by hand."""
    return [
        target
        for target in root.children_recursive
        if not (is_pivot(target) or storage.root_of(target))
        and any(is_pivot(above) or storage.part_name(above) for above in lineage(target))
        and root_above(target) == root
        and target.users_collection
    ]
