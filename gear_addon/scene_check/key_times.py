"""The times of the scene at which anything has a keyframe. A motion may turn there, however briefly."""

from collections.abc import Iterator
from math import ceil, floor
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.design.limits import MOST_POSES
from ...geomlib.errors import GearwrightError
from ..scene.keyframes import animation_pace, played_curves

# A strip whose time is animated is taken to run evenly for this share of a frame.
_EVEN = 1 / 8


def key_times(context: Any) -> set[float]:
    scene = context.scene
    pace = animation_pace(scene)
    span = pace * np.array([scene.frame_start, max(scene.frame_end, scene.frame_start)], np.float64)
    found = [np.empty(0)]
    for data_block in context.evaluated_depsgraph_get().ids:
        if animation := getattr(data_block.original, "animation_data", None):
            found.append(_keys(animation, span))
            tracks = [track for track in animation.nla_tracks if animation.use_nla and not track.mute]
            found += [times for track in tracks for strip in track.strips for times in _strip_keys(strip)]
    return set((np.concatenate(found) / pace).tolist())


def _keys(player: Any, span: Floats) -> Floats:
    """Return the times of the keys that animation data or a strip plays, with their repeats over the `span`."""
    found = [np.empty(0)]
    for curve in played_curves(player) or ():
        points = np.empty(2 * len(curve.keyframe_points), np.float32)
        curve.keyframe_points.foreach_get("co", points)
        times = points[::2].astype(np.float64)
        repeats = any(modifier.type == "CYCLES" and not modifier.mute for modifier in curve.modifiers)
        if repeats and len(times) > 1 and (period := times[-1] - times[0]) > 0:
            first, last = floor((span[0] - times[0]) / period), ceil((span[1] - times[0]) / period)
            cycles = np.arange(first, last, dtype=np.float64)
            _check_count(player, len(cycles) * len(times))
            if any(
                "MIRROR" in (modifier.mode_before, modifier.mode_after)
                for modifier in curve.modifiers
                if modifier.type == "CYCLES"
            ):
                times = np.append(times, times[0] + times[-1] - times)
            times = np.add.outer(cycles * period, times).ravel()
        found.append(times)
    return np.unique(np.concatenate(found))


def _strip_keys(strip: Any) -> Iterator[Floats]:
    if strip.mute:
        return
    yield np.array([strip.frame_start, strip.frame_end])
    for inner in strip.strips:
        yield from _strip_keys(inner)
    if not strip.action:
        return
    runs = list(_runs(strip))
    action_times = np.array([own for _, own in runs]).ravel()
    keys = _keys(strip, np.array([action_times.min(), action_times.max()]))
    _check_count(strip, len(keys) * ceil(strip.repeat))
    for (start, end), (own_start, own_end) in runs:
        if own_start != own_end:
            shares = (keys - own_start) / (own_end - own_start)
            yield start + (end - start) * shares[(shares >= 0) & (shares <= 1)]


def _runs(strip: Any) -> Iterator[tuple[tuple[float, float], tuple[float, float]]]:
    """Yield the stretches in which a strip runs evenly: their ends in the scene's time, and in its action's."""
    if strip.use_animated_time and (curve := strip.fcurves.find("strip_time")):
        for start in np.arange(strip.frame_start, strip.frame_end, _EVEN, dtype=np.float64).tolist():
            yield (start, start + _EVEN), (curve.evaluate(start), curve.evaluate(start + _EVEN))
    own = strip.action_frame_start, strip.action_frame_end
    length = (own[1] - own[0]) * strip.scale
    for repeat in range(ceil(strip.repeat)):
        start = strip.frame_start + repeat * length
        yield (start, start + length), own[::-1] if strip.use_reverse else own


def _check_count(player: Any, count: int) -> None:
    if count > MOST_POSES:
        raise GearwrightError(
            f"The action {player.action.name} repeats to {count:,} keys, and one check takes at most {MOST_POSES:,}. "
            "Check a shorter frame range."
        )
