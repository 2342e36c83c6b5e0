"""Keyframes in place of drivers, for game engines. The drivers are only muted, so the rig can come back."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import tau
from typing import Any

import bpy
import numpy as np

from ..own_parts.marks import pivots_of
from ..own_parts.presenting import OwnScene
from . import storage
from .keyframes import remove_keys, set_keys
from .sampling import enabled, sample

_BAKED = "gearwright_baked"
# Blender takes keys within a hundredth of a frame for one.
_MOST_PER_FRAME = 64


def is_baked(root: Any) -> bool:
    return bool(root.get(_BAKED))


def _moved(root: Any) -> list[Any]:
    return [*storage.objects_of(root, bpy.data.objects), *pivots_of(root)]


def _channels(root: Any) -> list[tuple[Any, Any]]:
    """Return each object of an assembly with each driver that moves it."""
    objects = _moved(root)
    drivers = [
        (target, curve) for target in objects if target.animation_data for curve in target.animation_data.drivers
    ]
    return [(owner, curve) for owner, curve in drivers if curve.data_path in ("rotation_euler", "delta_location")]


def bake(scene: Any, root: Any) -> None:
    """Key every frame, and between the frames where a gear turns fast or unevenly."""
    assembly, own_laws = storage.stored_assembly(root), OwnScene(root).laws()
    with mutes_kept(root), enabled(scene, [root, *_moved(root)]):
        channels = _channels(root)
        # A driver overrides the keys of an earlier bake.
        for owner, curve in channels if is_baked(root) else ():
            curve.mute = False
            owner.update_tag()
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
        curve.mute = True
    root[_BAKED] = True


@contextmanager
def mutes_kept(root: Any) -> Iterator[None]:
    """After a failure, mute the drivers of a baked assembly again: those that were made anew are not."""
    try:
        yield
    except BaseException:
        for _, curve in _channels(root) if is_baked(root) else ():
            curve.mute = True
        raise


def unbake(root: Any) -> None:
    if root.pop(_BAKED, None):
        for owner, curve in _channels(root):
            remove_keys(owner, curve.data_path, curve.array_index)
            curve.mute = False
            owner.update_tag()
