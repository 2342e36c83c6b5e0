"""`WindowManager.gearwright`: the panel's own state, which belongs to no file."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, PointerProperty, StringProperty

from ..collisions.live import LIVE
from ..collisions.showing import SHOWING
from ..panels.pictures import PICTURES
from ..panels.viewport import OVERLAY
from .demand import DemandProperties, GoalProperties


def _examples(self: Any, context: Any) -> Any:
    return PICTURES.gallery


def _set_live(self: Any, on: bool) -> None:
    LIVE.switch(on)
    OVERLAY.switch(on or SHOWING.on)


class WindowProperties(bpy.types.PropertyGroup):
    example: EnumProperty(name="Example", description="A ready design", items=_examples)
    live: BoolProperty(
        name="Live",
        description="Show the current frame's clearance in the viewport, and mark any overlap",
        get=lambda self: LIVE.on,
        set=_set_live,
    )
    collection: StringProperty(name="Only", description="Check only the objects in this collection")
    static: BoolProperty(
        name="Parts at Rest Too",
        description="Let an overlap of parts that never move against each other count as a collision",
    )
    meshing: BoolProperty(name="Measure Meshing", description="Also measure backlash and transmission error")
    demand: PointerProperty(type=DemandProperties)
    goal: PointerProperty(type=GoalProperties)
    progress: FloatProperty(default=-1.0, options={"HIDDEN"})
