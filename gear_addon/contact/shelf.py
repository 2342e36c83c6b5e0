"""A simulation's keys on the channels of a joint. What moved those channels before waits on a shelf.

The shelf is `rotation_quaternion`, which an object that turns by Euler angles does not use. With a muted driver and
keys on one channel, Blender now and then gives an object the pose of another frame. One swap takes the drivers or the
baked keys to the shelf, and the same swap brings them back and shelves the simulation's keys.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...geomlib.arrays import Floats
from ..scene.keyframes import curves_of, played_curves
from ..scene.linking import is_local, local_copy

Channel = tuple[str, int]

# By their places on the shelf.
TRAVELS: tuple[Channel, ...] = (("delta_location", 0), ("delta_location", 1), ("delta_location", 2))
ROTATION: Channel = ("rotation_euler", 2)
_CHANNELS = (*TRAVELS, ROTATION)
_SHELF = "rotation_quaternion"
# On a keyed object: the `places` of its channels, their values at `rest`, and whether the keys are `playing`.
_KEYED = "gearwright_keyed"


def is_keyed(target: Any) -> bool:
    return _KEYED in target


def _is_playing(target: Any) -> bool:
    return is_keyed(target) and bool(target[_KEYED]["playing"])


def channel_of(target: Any, curve: Any) -> Channel:
    """Return the channel that one of an object's drivers moves when no simulation stands in for it."""
    is_shelved = curve.data_path == _SHELF and is_keyed(target)
    return _CHANNELS[curve.array_index] if is_shelved else (curve.data_path, curve.array_index)


def value_of(target: Any, channel: Channel) -> float:
    return getattr(target, channel[0])[channel[1]]


def _own_curves(target: Any) -> Any:
    """Return the curves of its action, which no other object shares afterwards."""
    animation = target.animation_data
    action = animation and animation.action
    if action and (action.users - action.use_fake_user > 1 or not is_local(action)):
        animation.action = local_copy(action)
    return played_curves(animation)


def _swap(target: Any) -> None:
    mark = target[_KEYED]
    channels = [_CHANNELS[place] for place in mark["places"]]
    shelved = [(_SHELF, place) for place in mark["places"]]
    others = dict(zip([*channels, *shelved], [*shelved, *channels], strict=True))
    drivers = target.animation_data.drivers if target.animation_data else ()
    for curve in [*drivers, *(_own_curves(target) or ())]:
        if other := others.get((curve.data_path, curve.array_index)):
            curve.data_path, curve.array_index = other
            curve.mute = other in shelved
    if mark["playing"]:
        for (path, index), value in zip(channels, mark["rest"], strict=True):
            getattr(target, path)[index] = value
    else:
        mark["rest"] = [value_of(target, channel) for channel in channels]
    mark["playing"] = not mark["playing"]
    target.update_tag(refresh={"OBJECT", "TIME"})


def suspend(objects: Iterable[Any]) -> list[Any]:
    """Let objects move as they would without the simulation. Return those that `resume` must be given."""
    playing = [target for target in objects if _is_playing(target) and is_local(target)]
    for target in playing:
        _swap(target)
    return playing


def resume(objects: Iterable[Any]) -> None:
    for target in objects:
        # It may have been deleted, or rigged anew, in the meantime.
        if target in bpy.data.objects.values() and is_keyed(target) and not _is_playing(target):
            _swap(target)


@contextmanager
def suspended(objects: Iterable[Any]) -> Iterator[None]:
    playing = suspend(objects)
    try:
        yield
    finally:
        resume(playing)


def put_keys(target: Any, keys: Mapping[Channel, Floats]) -> None:
    """Give an object that has no such keys these (n, 2), with even motion between them."""
    target[_KEYED] = {"places": [_CHANNELS.index(channel) for channel in keys], "rest": [], "playing": False}
    _swap(target)
    for (path, index), own in keys.items():
        target.keyframe_insert(path, index=index, frame=0.0, group="Contact")
        points = played_curves(target.animation_data).find(path, index=index).keyframe_points
        points.add(len(own) - 1)
        # Any other way to set them, and an update of the curve, takes keys within a hundredth of a frame for one.
        for name in ("co", "handle_left", "handle_right"):
            points.foreach_set(name, own.astype(np.float32).ravel())
        linear = points[0].bl_rna.properties["interpolation"].enum_items["LINEAR"].value
        points.foreach_set("interpolation", np.full(len(own), linear, np.int32))
    target.animation_data.action.update_tag()


def remove_simulated_keys(objects: Iterable[Any]) -> None:
    """Give objects back the drivers or the keys that they had."""
    keyed = [target for target in objects if is_keyed(target) and is_local(target)]
    suspend(keyed)
    for target in keyed:
        del target[_KEYED]
        curves = _own_curves(target)
        for curve in [curve for curve in curves or () if curve.data_path == _SHELF]:
            curves.remove(curve)
        drop_empty_animation(target)


def drop_empty_animation(target: Any) -> None:
    if not (animation := target.animation_data):
        return
    if (action := animation.action) and not curves_of(action):
        animation.action = None
        if not action.users:
            bpy.data.actions.remove(action)
    if not (animation.action or animation.drivers or animation.nla_tracks):
        target.animation_data_clear()


def simulated_times(objects: Iterable[Any]) -> Floats:
    """Return the times of the keys that play on these objects."""
    times = [np.empty(0)]
    for target in filter(_is_playing, objects):
        channels = [_CHANNELS[place] for place in target[_KEYED]["places"]]
        for curve in played_curves(target.animation_data) or ():
            if (curve.data_path, curve.array_index) in channels:
                points = np.empty(2 * len(curve.keyframe_points), np.float32)
                curve.keyframe_points.foreach_get("co", points)
                times.append(points[::2].astype(np.float64))
    return np.unique(np.concatenate(times))
