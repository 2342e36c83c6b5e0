"""The path of the selected pin, the handle on it, and the drag that this starts."""

from typing import Any

import bpy
import gpu
import numpy as np
from bpy.props import FloatVectorProperty
from mathutils import Matrix

from ...geomlib.arrays import Floats
from ...geomlib.editing.linkage_tools.dragging import PinDrag
from ...geomlib.editing.linkage_tools.paths import as_lines, traced_path
from ...geomlib.errors import GearwrightError
from ...geomlib.transforms import apply
from ..operators.base import AssemblyAction, select_part
from ..properties.keys import as_typed
from ..properties.selection import Selection, selection_of
from ..scene.editing import apply_design, check_built
from ..scene.linking import is_local
from ..scene.sites import site_of
from .drawing import RED, WHITE, caption, stroke
from .gear_tool import is_in_use
from .gizmos import DRAG_KEYS, handle_button
from .mouse import pixels, ray_at

_PATH, _NEW_PATH, _FITS = (1.0, 0.45, 0.1, 1.0), (0.4, 1.0, 0.5, 1.0), (0.3, 0.7, 1.0, 1.0)
# In pixels: the cross on a dead point.
_CROSS = 9 * np.array([(-1, -1), (1, 1), (-1, 1), (1, -1)])


def _stroke_in(context: Any, pose: Floats, lines: Floats, colour: tuple[float, ...], width: float) -> None:
    stroke(pixels(context, apply(pose, lines.reshape(-1, 3))), colour, width)


def draw_path(context: Any, selection: Selection, pose: Floats) -> None:
    """Trace the selected pin or slider of an assembly that stands at `pose`."""
    if selection.noun in ("pin", "slider") and (path := traced_path(selection.assembly, selection.focus.element)):
        _stroke_in(context, pose, as_lines(path.points), _PATH, 2.0)


def _drag_of(context: Any, selection: Selection) -> tuple[PinDrag, Floats]:
    """Return that of the pin as it stands in this frame, and the assembly's pose."""
    site = site_of(context.scene, selection.root)
    return PinDrag(selection.assembly, selection.focus.element, site.angle), site.pose


class MovePin(AssemblyAction):
    """Drag the pin. The lengths of its links follow, and all other pins stay where they are"""

    bl_idname, bl_label = "gearwright.move_pin", "Move Pin"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}
    move: FloatVectorProperty(
        name="Move (mm)", description="Along X and Y of its linkage, from where it stands now", size=2, step=100
    )

    def act(self, context: Any, selection: Selection) -> None:
        check_built(selection.root)
        drag = _drag_of(context, selection)[0]
        apply_design(selection.root, drag.tables(complex(*map(as_typed, self.move))))
        select_part(context, selection.root, drag.pin)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if not (context.region_data and (selection := selection_of(context.active_object))):
            return self.execute(context)
        try:
            check_built(selection.root)
            self._drag, self._pose = _drag_of(context, selection)
        except GearwrightError:
            return self.execute(context)
        self._mouse, self._move = (event.mouse_region_x, event.mouse_region_y), 0j
        self._first, self._region = ray_at(context, self._mouse).seen_from(self._pose), context.region
        self._ghost = self._drag.ghost(self._move)
        self._drawer = bpy.types.SpaceView3D.draw_handler_add(self._draw, (), "WINDOW", "POST_PIXEL")
        context.workspace.status_text_set(DRAG_KEYS)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        context.area.tag_redraw()
        if event.type == "MOUSEMOVE":
            self._mouse = event.mouse_region_x, event.mouse_region_y
            move = self._drag.value(self._first, ray_at(context, self._mouse).seen_from(self._pose), event.shift)
            if move != self._move:
                self._move, self._ghost = move, self._drag.ghost(move)
        elif event.type in ("ESC", "RIGHTMOUSE") or (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            self.cancel(context)
            self.move, problem = (self._move.real, self._move.imag), self._ghost.problem
            if event.type == "LEFTMOUSE" and problem:
                self.report({"WARNING"}, problem)
            return {"CANCELLED"} if event.type != "LEFTMOUSE" or problem or not self._move else self.execute(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        bpy.types.SpaceView3D.draw_handler_remove(self._drawer, "WINDOW")
        context.workspace.status_text_set(None)

    def _draw(self) -> None:
        context: Any = bpy.context
        if context.region != self._region:
            return
        ghost, scale = self._ghost, context.preferences.system.ui_scale
        gpu.state.blend_set("ALPHA")
        _stroke_in(context, self._pose, ghost.paths, RED if ghost.problem else _NEW_PATH, 2.0)
        _stroke_in(context, self._pose, ghost.links, _FITS, 3.5)
        _stroke_in(context, self._pose, ghost.stuck, RED, 3.5)
        if ghost.dead_point is not None:
            place = pixels(context, apply(self._pose, ghost.dead_point[None]))[0]
            stroke(place + scale * _CROSS, WHITE, 3.0)
        x, y = self._mouse
        for line, (text, colour) in enumerate(((ghost.text, WHITE), (ghost.problem, RED)), 1):
            if text:
                caption(text, (x + 22 * scale, y - 22 * scale * line), colour)
        gpu.state.blend_set("NONE")


def pin_handle_place(context: Any, selection: Selection) -> complex | None:
    """Return the pixel of the selected pin's upper end, if that is in front of the eye."""
    drag, pose = _drag_of(context, selection)
    place = pixels(context, apply(pose, drag.place[None]))[0]
    return complex(*place) if np.isfinite(place).all() else None


class PinHandle(bpy.types.GizmoGroup):
    bl_idname, bl_label = "GEARWRIGHT_GGT_pin", "Pin Handle"
    bl_space_type, bl_region_type, bl_options = "VIEW_3D", "WINDOW", {"PERSISTENT", "SCALE"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        target, is_on = context.active_object, context.window_manager.gearwright.handles
        if not (context.mode == "OBJECT" and target and target.select_get() and is_on):
            return False
        selection = None if is_in_use(context) or not is_local(target) else selection_of(target)
        return bool(selection and selection.focus.element in selection.assembly.design.pins)

    def setup(self, context: Any) -> None:
        self._button = handle_button(self, "VIEW_PAN")
        self._button.target_set_operator(MovePin.bl_idname)

    def draw_prepare(self, context: Any) -> None:
        selection = selection_of(context.active_object)
        place = pin_handle_place(context, selection) if selection else None
        self._button.hide = place is None
        if place is not None:
            self._button.matrix_basis = Matrix.Translation((place.real, place.imag, 0))


CLASSES = (MovePin, PinHandle)
