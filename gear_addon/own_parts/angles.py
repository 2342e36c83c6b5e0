"""Angles that do not wrap, for the user's own drivers. Each is a driven property of the root.

A part's `rotation_euler` keeps within one turn, and a part may have no driven property of its own: see `scene.rig`.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import bpy

from ...geomlib.design_files.names import free_name
from ...geomlib.errors import GearwrightError
from ...geomlib.kinematics.laws import Law
from ...geomlib.linkages.model import GROUND
from ...geomlib.transforms import euler_angles
from ..scene import storage
from ..scene.linking import check_local
from ..scene.rig import TOTAL_ENDINGS, remove_total, remove_unread_swings, rig_total
from . import marks
from .gears import key_of
from .listing import known_key
from .pivots import OwnParts

# On the root, as JSON: the key of the part for the stem of each set of properties. A stem outlasts its part's name.
_ANGLES = "gearwright_angles"
# With its ending, a stem must fit into the 63 bytes of a property's name.
_LONGEST_STEM = 44


def _stems(root: Any) -> dict[str, str]:
    """A record that cannot be read holds none."""
    try:
        return {str(stem): str(key) for stem, key in json.loads(root.get(_ANGLES, "{}")).items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}


def _store(root: Any, stems: Mapping[str, str]) -> None:
    root.pop(_ANGLES, None)
    if stems:
        root[_ANGLES] = json.dumps(stems, ensure_ascii=False)


def angle_stem(target: Any) -> str | None:
    """Return how the names of the root's properties for a part start, if it has any."""
    root, key = marks.root_above(target), known_key(target)
    return next((stem for stem, own in _stems(root).items() if own == key), None) if root else None


def add_angle(target: Any) -> str:
    """Give a part's root the properties for its angle, and return their stem."""
    root = marks.root_above(target)
    key = key_of(gear) if (gear := marks.gear_of(target)) else known_key(target)
    if not (root and key):
        raise GearwrightError("Select a gear, or a part that is joined to one.")
    check_local([root])
    if not (law := _laws(root, [key]).get(key)):
        raise GearwrightError(f"{target.name} does not turn about an axis of its own, so it has no angle that wraps.")
    taken = [name.removesuffix(ending) for name in root.keys() for ending in TOTAL_ENDINGS]  # noqa: SIM118
    word = re.sub(r"\W+", "_", target.name).encode()[:_LONGEST_STEM].decode(errors="ignore")
    stem = angle_stem(target) or free_name(word, taken)
    rig_total(root, stem, law)
    _store(root, _stems(root) | {stem: key})
    return stem


def remove_angle(target: Any) -> None:
    if stem := angle_stem(target):
        root = marks.root_above(target)
        check_local([root])
        remove_total(root, stem)
        _store(root, {own: key for own, key in _stems(root).items() if own != stem})
        remove_unread_swings(root)


def follow_angles(root: Any, renamed: Mapping[str, str]) -> None:
    """The angle of a part that has gone stays, at 0, so that no driver of the user's breaks."""
    if stems := {stem: renamed.get(key, key) for stem, key in _stems(root).items()}:
        laws, still = _laws(root, list(stems.values())), Law.still(len(storage.motion_of(root).all_turns))
        for stem, key in stems.items():
            rig_total(root, stem, laws.get(key, still))
        _store(root, stems)
        remove_unread_swings(root)


def hand_over_angles(old: Any, new: Any, renamed: Mapping[str, str]) -> None:
    """The user's drivers then read them from the new root."""
    stems, paths = _stems(new), dict[str, str]()
    for stem, key in _stems(old).items():
        stems[own := free_name(stem, stems)] = renamed.get(key, key)
        paths |= {f'["{stem}{ending}"]': f'["{own}{ending}"]' for ending in TOTAL_ENDINGS}
    if not paths:
        return
    _store(new, stems)
    follow_angles(new, {})
    for user in bpy.data.user_map(subset=[old])[old]:
        for owner in (user, getattr(user, "node_tree", None)):
            animation: Any = getattr(owner, "animation_data", None)
            variables = (
                [variable for curve in animation.drivers for variable in curve.driver.variables] if animation else []
            )
            for read in (variable.targets[0] for variable in variables):
                if read.id == old and read.data_path in paths:
                    read.id, read.data_path = new, paths[read.data_path]


def _laws(root: Any, keys: list[str]) -> dict[str, Law]:
    """Return the laws of those that turn. That of a design's part is its `rotation_euler` Z, plus whole turns."""
    parts = OwnParts(root)
    tree = parts.solve().tree
    components = {} if storage.is_rig(root) else storage.stored_assembly(root).components
    laws = {}
    for key in (key for key in keys if key in tree):
        if (jointed := tree.jointed(key)) != GROUND and (mover := tree.movers[jointed]).joint.turns:
            part = components.get(mover.name) if jointed not in parts.bodies else None
            laws[key] = replace(mover.law, start=mover.law.start + (euler_angles(part.mount)[2] if part else 0.0))
    return laws
