"""What is drawn in the viewport: by live mode, and of the finding that is shown."""

from typing import Any

import blf
import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from gpu_extras.batch import batch_for_shader

from ...geomlib.arrays import Floats
from ...geomlib.checking.views import View
from ...geomlib.documents.findings import state_text
from ..collisions.live import LIVE, Reading
from ..collisions.showing import SHOWING
from ..scene.storage import millimetres_per_unit

_CLEAR, _COLLIDING = (0.35, 0.95, 0.45, 1.0), (1.0, 0.25, 0.2, 1.0)
_PARTS, _OVERLAP, _CURVE = (
    ((0.2, 0.45, 0.9, 0.2), (0.75, 0.75, 0.7, 0.14)),
    (1.0, 0.04, 0.02, 0.6),
    (1.0, 0.8, 0.1, 1.0),
)
_LIGHT = np.array([0.3, -0.5, 0.81])
_TURN = np.linspace(0, 2 * np.pi, 33)
_RING = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def _fill(points: Any, colour: tuple[float, ...], kind: str) -> None:
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", colour)
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, kind, {"pos": np.asarray(points).tolist()}).draw(shader)
    gpu.state.blend_set("NONE")


def _stroke(lines: Floats, colour: tuple[float, ...]) -> None:
    context: Any = bpy.context
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.uniform_float("color", colour)
    shader.uniform_float("viewportSize", (context.region.width, context.region.height))
    shader.uniform_float("lineWidth", 2.5 * context.preferences.system.ui_scale)
    batch_for_shader(shader, "LINES", {"pos": _singles(lines)}).draw(shader)


def _singles(points: Floats) -> Any:
    return np.ascontiguousarray(points.reshape(-1, points.shape[-1]), np.float32)


def _shaded(corners: Floats, colour: tuple[float, ...]) -> Any:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = 0.35 + 0.65 * abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    colours = np.repeat(np.column_stack([light, light, light, np.ones(len(light))]) * colour, 3, axis=0)
    return batch_for_shader(
        gpu.shader.from_builtin("SMOOTH_COLOR"), "TRIS", {"pos": _singles(corners), "color": _singles(colours)}
    )


def _draw_labels() -> None:
    context: Any = bpy.context
    reading = LIVE.reading(context)
    if view := SHOWING.reading(context):
        text = f"{' and '.join(SHOWING.names)} {state_text(view.clearance, view.tolerance)}"
        reading = Reading(text, view.interferes, view.point[None] / millimetres_per_unit(context.scene))
    if not reading:
        return
    colour, scale = _COLLIDING if reading.interferes else _CLEAR, context.preferences.system.ui_scale
    for point in reading.points.tolist():
        if place := location_3d_to_region_2d(context.region, context.region_data, point):
            _fill(np.stack([9 * _RING, 12 * _RING], axis=1).reshape(-1, 2) * scale + place[:], colour, "TRI_STRIP")
    blf.size(0, 16 * scale)
    corner, size = np.array([70.0, 24.0]) * scale, np.array(blf.dimensions(0, reading.text)) + 16 * scale
    _fill(
        corner - (8 * scale, 10 * scale) + size * np.array([(0, 0), (1, 0), (0, 1), (1, 1)]),
        (0, 0, 0, 0.75),
        "TRI_STRIP",
    )
    blf.color(0, *colour)
    blf.position(0, corner[0], corner[1], 0)
    blf.draw(0, reading.text)


class Overlay:
    def __init__(self) -> None:
        self._handles: list[Any] = []
        self._batches: tuple[View | None, list[Any]] = None, []

    def _draw_shapes(self) -> None:
        """Nothing hides them, as the depth is not tested."""
        context: Any = bpy.context
        gpu.state.blend_set("ALPHA")
        if view := SHOWING.reading(context):
            unit = millimetres_per_unit(context.scene)
            if self._batches[0] is not view:
                layers = zip((*view.parts, view.faces), (*_PARTS, _OVERLAP), strict=True)
                self._batches = view, [_shaded(corners / unit, colour) for corners, colour in layers if len(corners)]
            for batch in self._batches[1]:
                batch.draw(gpu.shader.from_builtin("SMOOTH_COLOR"))
            if len(view.lines):
                _stroke(view.lines / unit, _CURVE if view.interferes else _CLEAR)
        elif (reading := LIVE.reading(context)) and len(reading.lines):
            _stroke(reading.lines, _COLLIDING)
        gpu.state.blend_set("NONE")

    def switch(self, on: bool) -> None:
        space: Any = bpy.types.SpaceView3D
        self._batches = None, []
        while self._handles:
            space.draw_handler_remove(self._handles.pop(), "WINDOW")
        if on:
            for draw, stage in ((self._draw_shapes, "POST_VIEW"), (_draw_labels, "POST_PIXEL")):
                self._handles.append(space.draw_handler_add(draw, (), "WINDOW", stage))


OVERLAY = Overlay()
