"""Reads an assembly's motion off the scene, at times close enough to stand in for it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import floor, inf
from typing import Any

import bpy
import numpy as np

from ...geomlib.animation.timing import key_times
from ...geomlib.arrays import Floats
from ..own_parts.presenting import OwnScene
from . import storage
from .keyed_speed import follow_speed
from .keyframes import frame_kept
from .linking import check_local
from .rig import input_angles


@contextmanager
def enabled(scene: Any, objects: Sequence[Any]) -> Iterator[Any]:
    """Yield a collection of the objects in which they all move. One that is disabled in viewports stands still."""
    check_local([scene])
    disabled = [target for target in objects if target.hide_viewport]
    collection = bpy.data.collections.new("Gearwright sampling")
    try:
        scene.collection.children.link(collection)
        for each in objects:
            collection.objects.link(each)
        for each in disabled:
            each.hide_viewport = False
        with frame_kept(scene):
            scene.frame_set(scene.frame_current, subframe=scene.frame_subframe)
            yield collection
    finally:
        for each in disabled:
            each.hide_viewport = True
        bpy.data.collections.remove(collection)


def sample(
    scene: Any, root: Any, read: Callable[[], Any], most_per_frame: float = inf, further: Sequence[float] = ()
) -> tuple[Floats, Floats, Floats]:
    """Return times, the inputs' angles at each, and what `read` gives there. The objects must be `enabled`.

    The times take in the scene's range and the frame after it, so that a loop closes. They take in the
    `further` times that lie in that range too.
    """
    follow_speed(root)
    assembly, readings = storage.stored_assembly(root), dict[float, tuple[list[float], Any]]()

    def angles_at(times: Floats) -> Floats:
        for time in (time for time in times.tolist() if time not in readings):
            scene.frame_set(floor(time), subframe=time - floor(time))
            readings[time] = input_angles(root, assembly.design.motion), read()
        return np.array([readings[time][0] for time in times.tolist()])

    frames = np.arange(scene.frame_start, scene.frame_end + 2, dtype=np.float64)
    times = key_times(assembly, frames, angles_at(frames), most_per_frame, OwnScene(root).keyed_laws())
    times = np.union1d(times, [time for time in further if frames[0] < time < frames[-1]])
    return times, angles_at(times), np.array([readings[time][1] for time in times.tolist()], np.float64)
