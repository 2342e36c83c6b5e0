"""What is drawn in the viewport: by live mode, and of the finding that is shown."""

from typing import Any

import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ...geomlib.arrays import Floats
from ...geomlib.collision.views import View
from ...geomlib.documents.findings import state_text
from ..scene.storage import millimetres_per_unit
from ..scene_check.live import LIVE, Reading
from ..scene_check.showing import SHOWING
from .drawing import GREEN, RED, caption, draw_shaded, fill, shaded, stroke

_PARTS, _OVERLAP, _CURVE = (
    ((0.2, 0.45, 0.9, 0.2), (0.75, 0.75, 0.7, 0.14)),
    (1.0, 0.04, 0.02, 0.6),
    (1.0, 0.8, 0.1, 1.0),
)
_TURN = np.linspace(0, 2 * np.pi, 33)
_RING = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def draw_rings(points: Floats, colour: tuple[float, ...]) -> None:
    context: Any = bpy.context
    ring = np.stack([9 * _RING, 12 * _RING], axis=1).reshape(-1, 2) * context.preferences.system.ui_scale
    for point in points.tolist():
        if place := location_3d_to_region_2d(context.region, context.region_data, point):
            fill(ring + place[:], colour, "TRI_STRIP")


def _draw_labels() -> None:
    context: Any = bpy.context
    reading = LIVE.reading(context)
    if view := SHOWING.reading(context):
        is_caught = SHOWING.is_jam and view.clearance <= view.tolerance
        state = "are caught in a jam" if is_caught else state_text(view.clearance, view.tolerance)
        text = f"{' and '.join(SHOWING.names)} {state}"
        reading = Reading(text, view.interferes or is_caught, view.point[None] / millimetres_per_unit(context.scene))
    if not reading:
        return
    colour, scale = RED if reading.interferes else GREEN, context.preferences.system.ui_scale
    draw_rings(reading.points, colour)
    # The box of the operator that has found a jam takes the corner.
    caption(reading.text, (70 * scale, (56 if SHOWING.on and SHOWING.is_jam else 24) * scale), colour, 16)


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
                self._batches = view, [shaded(corners / unit, colour) for corners, colour in layers]
            for batch in self._batches[1]:
                draw_shaded(batch)
            stroke(view.lines / unit, _CURVE if view.interferes or SHOWING.is_jam else GREEN)
        elif reading := LIVE.reading(context):
            stroke(reading.lines, RED)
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
