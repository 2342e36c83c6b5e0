"""Keyframes in place of drivers, for game engines. The drivers are kept, so the rig can come back.

They are muted, and parked on a property that moves nothing. With a muted driver and keys on one channel, Blender now
and then gives an object the pose of another frame.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from math import tau
from typing import Any

import bpy
import numpy as np

from ..contact.lifting import without_simulation
from ..own_parts.marks import pivots_of
from ..own_parts.presenting import OwnScene
from . import storage
from .keyframes import remove_keys, set_keys
from .rig import PARKED
from .sampling import enabled, sample

_BAKED = "gearwright_baked"
# Blender takes keys within a hundredth of a frame for one.
_MOST_PER_FRAME = 64
# The channels that drivers move, by the index at which each is parked.
_CHANNELS = (("delta_location", 0), ("delta_location", 1), ("delta_location", 2), ("rotation_euler", 2))


def is_baked(root: Any) -> bool:
    return bool(root.get(_BAKED))


def _moved(root: Any) -> list[Any]:
    return [*storage.objects_of(root, bpy.data.objects), *pivots_of(root)]


def _drivers(root: Any) -> list[tuple[Any, Any]]:
    return [(own, curve) for own in _moved(root) if own.animation_data for curve in own.animation_data.drivers]


def _channels(root: Any) -> list[tuple[Any, Any]]:
    """Return each object of an assembly with each driver that is on a channel that moves it."""
    return [(owner, curve) for owner, curve in _drivers(root) if (curve.data_path, curve.array_index) in _CHANNELS]


def _park(root: Any) -> None:
    for _, curve in _channels(root):
        curve.mute = True
        curve.array_index, curve.data_path = _CHANNELS.index((curve.data_path, curve.array_index)), PARKED


def _resume(root: Any) -> None:
    """An earlier release left the muted drivers on their channels."""
    for _, curve in _drivers(root):
        if curve.data_path == PARKED:
            curve.data_path, curve.array_index = _CHANNELS[curve.array_index]
    for owner, curve in _channels(root):
        curve.mute = False
        owner.update_tag()


def bake(scene: Any, root: Any) -> None:
    """Key every frame, and between the frames where a gear turns fast or unevenly. A simulation plays on."""
    with without_simulation(_moved(root)):
        _bake(scene, root)


def _bake(scene: Any, root: Any) -> None:
    assembly, own_laws = storage.stored_assembly(root), OwnScene(root).laws()
    with bake_kept(root), enabled(scene, [root, *_moved(root)]):
        if is_baked(root):
            # A driver overrides the keys of an earlier bake.
            _resume(root)
        channels = _channels(root)
        frames, angles, values = sample(
            scene,
            root,
            lambda: [getattr(owner, curve.data_path)[curve.array_index] for owner, curve in channels],
            _MOST_PER_FRAME,
        )
    for (owner, curve), column in zip(channels, values.T, strict=True):
        part = assembly.components.get(storage.part_name(owner))
        if curve.data_path == "rotation_euler" and (law := part.law if part else own_laws.get(owner)):
            # Drivers keep within one turn. The law says how many there were, however fast the gear goes.
            turned = part.track.at(law.at(angles))[1] if part and part.track else law.at(angles)
            column = column + tau * np.rint((turned - turned[0] + column[0] - column) / tau)
        set_keys(owner, curve.data_path, curve.array_index, frames, column, "LINEAR")
    _park(root)
    root[_BAKED] = True


@contextmanager
def bake_kept(root: Any) -> Iterator[None]:
    """After a failure, park the drivers of a baked assembly again: those that were made anew are not."""
    try:
        yield
    except BaseException:
        if is_baked(root):
            _park(root)
        raise


def unbake(root: Any) -> None:
    if root.pop(_BAKED, None):
        with without_simulation(_moved(root)):
            _resume(root)
            for owner, curve in _channels(root):
                remove_keys(owner, curve.data_path, curve.array_index)
