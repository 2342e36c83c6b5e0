"""Keyframes in place of drivers, for game engines. The drivers are only muted, so the rig can come back."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import tau
from typing import Any

import bpy
import numpy as np

from . import storage
from .keyframes import frame_kept, remove_keys, set_keys

_BAKED = "gearwright_baked"


def is_baked(root: Any) -> bool:
    return bool(root.get(_BAKED))


def _channels(root: Any) -> list[tuple[Any, Any]]:
    """Return each object of an assembly with each driver that moves it."""
    objects = storage.objects_of(root, bpy.data.objects)
    drivers = [(each, curve) for each in objects if each.animation_data for curve in each.animation_data.drivers]
    return [(each, curve) for each, curve in drivers if curve.data_path in ("rotation_euler", "delta_location")]


def bake(scene: Any, root: Any) -> None:
    """Key every frame of the scene's range, and the one after it, so that a loop closes."""
    assembly = storage.stored_assembly(root)
    unbake(root)
    channels = _channels(root)
    frames = np.arange(scene.frame_start, scene.frame_end + 2, dtype=float)
    values, angles = np.empty((len(frames), len(channels))), np.empty(len(frames))
    with frame_kept(scene):
        for row, frame in enumerate(frames):
            scene.frame_set(int(frame))
            angles[row] = tau * (root["whole_turns"] + root["part_turn"])
            values[row] = [getattr(each, curve.data_path)[curve.array_index] for each, curve in channels]
    for (each, curve), column in zip(channels, values.T, strict=True):
        if curve.data_path == "rotation_euler" and (part := assembly.parts.get(storage.part_name(each))):
            # Drivers keep within one turn. The law says how many there were, however fast the gear goes.
            turned = part.law.at(angles)
            column = column + tau * np.rint((turned - turned[0] + column[0] - column) / tau)
        set_keys(each, curve.data_path, curve.array_index, frames, column, "LINEAR")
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
        for each, curve in _channels(root):
            remove_keys(each, curve.data_path, curve.array_index)
            curve.mute = False
            each.update_tag()
