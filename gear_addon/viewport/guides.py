"""Shows the selected assembly's pitch circles, senses and speeds, and its input's keys in the timeline."""

from typing import Any

import bpy
import gpu
import numpy as np

from ...geomlib.editing.outlines import motion_lines
from ...geomlib.errors import figure
from ...geomlib.transforms import apply
from ..properties.selection import selection_of
from ..scene import storage
from ..scene.keyframes import played_curves
from ..scene.places import displaced_parts
from ..scene.sites import site_of
from .drawing import RED, WHITE, caption, fill, stroke
from .jams import draw_jam
from .legend import draw_legend
from .mouse import pixels
from .pins import draw_path

_CIRCLES, _ARROWS, _KEYS = (0.2, 0.75, 1.0, 0.9), (1.0, 0.75, 0.15, 1.0), (1.0, 0.75, 0.15, 1.0)
_MOST_CAPTIONS = 60
_DIAMOND = np.array([(-1, 0), (0, 1), (0, -1), (1, 0), (0, 1), (0, -1)])
_handles: list[tuple[Any, Any]] = []


def _draw_motion() -> None:
    context: Any = bpy.context
    active = context.active_object
    shown = context.space_data.overlay.show_overlays and context.mode == "OBJECT" and active and active.select_get()
    if not (shown and (selection := selection_of(active))):
        return
    root, assembly, parts = selection.root, selection.assembly, selection.objects(context.scene)
    gpu.state.blend_set("ALPHA")
    if context.window_manager.gearwright.guides and parts:
        site, rpm = site_of(context.scene, root, parts.values()), active.gearwright.rpm * root.get("speed", 1.0)
        circles, arrows, rows = motion_lines(
            assembly, site.angle * bool(assembly.design.carriers), -1.0 if rpm < 0 else 1.0
        )
        for lines, colour, width in ((circles, _CIRCLES, 1.2), (arrows, _ARROWS, 2.0)):
            stroke(pixels(context, apply(site.pose, lines.reshape(-1, 3))), colour, width)
        draw_path(context, selection, site.pose)
        taken = np.empty((0, 2))
        for place, speed in zip(pixels(context, apply(site.pose, rows[:_MOST_CAPTIONS, :3])), rows[:, 3], strict=False):
            place = place - (22, 26)
            # Gears on one shaft have one speed.
            if np.isfinite(place).all() and not (abs(taken - place) < (60, 18)).all(axis=1).any():
                caption(f"{figure(abs(speed * rpm), 1)} rpm", place.tolist(), WHITE, 10)
                taken = np.vstack([taken, place])
    unit = storage.millimetres_per_unit(context.scene)
    for name in displaced_parts(root, assembly, parts)[:_MOST_CAPTIONS] if parts else ():
        place = pixels(context, unit * np.array([parts[name].matrix_world.translation]))[0]
        caption(f"{name} has left its place", np.add(place, (24, -4)).tolist(), RED)
    gpu.state.blend_set("NONE")


def input_keys(active: Any) -> list[float]:
    """Return the frames of the keys that move a selected gear from its root, unless that shows them itself."""
    if not (root := storage.root_of(active)) or root.select_get() or not active.select_get():
        return []
    curves = [curve for curve in played_curves(root.animation_data) or () if curve.data_path.startswith('["')]
    return sorted({point.co.x for curve in curves for point in curve.keyframe_points})


def _draw_keys() -> None:
    context: Any = bpy.context
    if context.space_data.dopesheet.show_only_selected or context.space_data.mode == "TIMELINE":
        region, scale = context.region, context.preferences.system.ui_scale
        places = [
            (region.view2d.view_to_region(each, 0, clip=False)[0], region.height - 34 * scale)
            for each in input_keys(context.active_object)
        ]
        if places:
            fill((np.array(places)[:, None] + 6 * scale * _DIAMOND).reshape(-1, 2), _KEYS, "TRIS")


def show_guides(on: bool) -> None:
    while _handles:
        space, handle = _handles.pop()
        space.draw_handler_remove(handle, "WINDOW")
    view, timeline = bpy.types.SpaceView3D, bpy.types.SpaceDopeSheetEditor
    drawers: Any = (view, _draw_motion), (view, draw_legend), (view, draw_jam), (timeline, _draw_keys)
    for space, draw in drawers if on and not bpy.app.background else ():
        _handles.append((space, space.draw_handler_add(draw, (), "WINDOW", "POST_PIXEL")))
