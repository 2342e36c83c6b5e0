"""Marks the places of a jam, on the frames on which it has stopped the motion."""

from typing import Any

import bpy
import numpy as np

from ...geomlib.errors import GearwrightError, figure
from ..contact.jams import jam_title
from ..contact.records import has_record, record_of
from ..contact.staleness import why_stale_for_panel
from ..scene.storage import millimetres_per_unit
from ..scene_check.showing import SHOWING
from .drawing import RED, caption
from .findings import draw_rings


def draw_jam() -> None:
    context: Any = bpy.context
    scene = context.scene
    if not (has_record(scene) and context.space_data.overlay.show_overlays) or SHOWING.on:
        return
    try:
        stoppage = (record := record_of(scene)) and record.stoppage
        if not stoppage or scene.frame_current_final < stoppage.frame or why_stale_for_panel(scene, context.view_layer):
            return
    except GearwrightError:
        return
    points = np.array([touch.point for touch in stoppage.touches if touch.point], np.float64)
    draw_rings(points / millimetres_per_unit(scene), RED)
    scale = context.preferences.system.ui_scale
    caption(f"{jam_title(stoppage)} at frame {figure(stoppage.frame, 2)}", (70 * scale, 56 * scale), RED, 16)
