"""The scale of colours for painted pressure."""

from typing import Any

import bpy
import numpy as np

from ...geomlib.documents.raster import heat
from ..scene import storage
from ..scene.pressure import painted_peak
from .drawing import WHITE, caption, fill

_CORNER, _CELL, _CELLS = np.array([76, 70]), np.array([16, 5]), 32
_SQUARE = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])


def draw_legend() -> None:
    """It is that of the active gears, or else of the first that are painted."""
    context: Any = bpy.context
    if context.space_data.shading.color_type != "VERTEX":
        return
    roots = filter(None, (storage.root_of(context.active_object), *context.scene.objects))
    if peak := next(filter(None, map(painted_peak, roots)), None):
        scale = context.preferences.system.ui_scale
        for number, colour in enumerate(heat((np.arange(_CELLS, dtype=np.float64) + 0.5) / _CELLS).tolist()):
            fill(scale * (_CORNER + _CELL * (_SQUARE + np.array([0, number]))), (*colour, 1.0), "TRI_STRIP")
        for share in (0.0, 0.25, 0.5, 0.75, 1.0):
            place = scale * (_CORNER + _CELL * (1.6, share * _CELLS - 0.8))
            caption(f"{share * peak:.0f} MPa", place.tolist(), WHITE, 11)
