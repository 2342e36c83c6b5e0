"""Keyframes, in the actions of Blender 4 and the layered ones of 5."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from .linking import is_local, local_copy


@contextmanager
def frame_kept(scene: Any) -> Iterator[None]:
    """Put the scene back on its frame afterwards, whatever happens."""
    frame, subframe = scene.frame_current, scene.frame_subframe
    try:
        yield
    finally:
        scene.frame_set(frame, subframe=subframe)


def animation_pace(scene: Any) -> float:
    """Return how far the keys' time goes in a frame. Time Stretching plays them at another pace than the frames."""
    return scene.render.frame_map_old / scene.render.frame_map_new


def _holders(action: Any) -> list[Any]:
    bags = [bag for layer in getattr(action, "layers", ()) for strip in layer.strips for bag in strip.channelbags]
    return [holder.fcurves for holder in bags or [action] if hasattr(holder, "fcurves")]


def curves_of(action: Any) -> list[Any]:
    return [curve for curves in _holders(action) for curve in curves]


def played_curves(player: Any) -> Any:
    """Return the curves that animation data or an NLA strip plays: those of its slot, where actions have slots."""
    if not (player and player.action):
        return None
    if slot := getattr(player, "action_slot", None):
        bags = (strip.channelbag(slot) for layer in player.action.layers for strip in layer.strips)
        return next((bag.fcurves for bag in bags if bag), None)
    return getattr(player.action, "fcurves", None)


def is_animated(target: Any, path: str, index: int) -> bool:
    """Say whether keys or a driver set a channel; with an index of -1, any of the property's."""
    if not (animation := target.animation_data):
        return False
    players = [animation, *(strip for track in animation.nla_tracks for strip in track.strips)]
    curves = [*animation.drivers, *(curve for player in players for curve in played_curves(player) or ())]
    return any(curve.data_path == path and index in (-1, curve.array_index) for curve in curves)


def remove_keys(target: Any, path: str, index: int) -> None:
    animation = target.animation_data
    if animation and animation.action and not is_local(animation.action):
        animation.action = local_copy(animation.action)
    curves = played_curves(animation)
    if curves is not None and (curve := curves.find(path, index=index)):
        curves.remove(curve)


def set_keys(target: Any, path: str, index: int, frames: Floats, values: Floats, interpolation: str) -> None:
    """Replace the keys of one channel."""
    remove_keys(target, path, index)
    target.keyframe_insert(path, index=index, frame=float(frames[0]))
    curve = played_curves(target.animation_data).find(path, index=index)
    points = curve.keyframe_points
    points.add(len(frames) - 1)
    points.foreach_set("co", np.column_stack([frames, values]).astype(np.float32).ravel())
    for point in points:
        point.interpolation, point.easing = interpolation, "EASE_IN_OUT"
        point.handle_left_type = point.handle_right_type = "AUTO_CLAMPED"
    curve.update()
