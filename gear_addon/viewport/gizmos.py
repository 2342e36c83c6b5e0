"""The handles on the selected gear, and the drag that each starts."""

from cmath import rect
from dataclasses import replace
from math import radians
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty
from mathutils import Matrix

from ...geomlib.cache import cached
from ...geomlib.editing.discs import discs_of
from ...geomlib.editing.dragging import DRAGS, Cranking, Drag
from ...geomlib.editing.outlines import disc_lines
from ...geomlib.errors import GearwrightError
from ...geomlib.machine.assembly import Assembly
from ...geomlib.transforms import apply
from ..operators.base import AssemblyAction
from ..properties.keys import as_typed
from ..properties.selection import Selection, selection_of
from ..scene import storage
from ..scene.baking import unbake
from ..scene.editing import apply_design, check_built
from ..scene.linking import is_local
from ..scene.places import displaced_parts
from ..scene.rig import of_input
from ..scene.sites import site_of
from .gear_tool import is_in_use
from .ghosts import draw_ghost
from .mouse import pixels, ray_at

# Each handle's name, what it does, its icon, and its direction on the screen from the gear's centre.
_HANDLES = {
    "roll": ("Roll", "Drag it round its mate, with all that it drives", "ORIENTATION_GIMBAL", None),
    "crank": ("Crank", "Drag round the gear to turn the whole train", "FILE_REFRESH", 135),
    "teeth": ("Teeth", "Drag outward for more teeth", "PREFERENCES", 45),
    "face_width": ("Face Width", "Drag along the axis for a wider face", "FULLSCREEN_ENTER", -45),
    "slide": ("Slide", "Drag it along its shaft", "EMPTY_SINGLE_ARROW", -135),
}
DRAG_KEYS = "Release: confirm    Shift: finer steps    Esc or right click: cancel"


@cached(8)
def _offered(assembly: Assembly, gear: str) -> set[str]:
    return {handle for handle, drag in DRAGS.items() if drag(assembly, gear).is_offered}


class Adjust(AssemblyAction):
    """Change the selected gear as a drag on one of its handles does"""

    bl_idname, bl_label = "gearwright.adjust", "Adjust Gear"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}
    handle: EnumProperty(name="Handle", items=[(word, *look[:2]) for word, look in _HANDLES.items()])
    value: FloatProperty(name="Value", description="Degrees of rolling or cranking, teeth, or millimetres", step=100)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.prop(self, "value", text=_HANDLES[self.handle][0])

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return ". ".join(_HANDLES[properties.handle][:2])

    def _begin(self, selection: Selection, angle: float = 0.0) -> Drag:
        if selection.carrier or selection.focus.gear not in selection.assembly.parts:
            raise GearwrightError("Select a gear that is built.")
        if not (drag := DRAGS[self.handle](selection.assembly, selection.focus.gear, angle)).is_offered:
            raise GearwrightError(f"{_HANDLES[self.handle][0]} does not apply to {drag.gear}.")
        return drag

    def act(self, context: Any, selection: Selection) -> None:
        root, drag = selection.root, self._begin(selection)
        check_built(root)
        if isinstance(drag, Cranking):
            unbake(root)
            name = _crank(root, drag, self.value)
            if context.scene.tool_settings.use_keyframe_insert_auto:
                root.keyframe_insert(f'["{name}"]')
        else:
            apply_design(root, drag.tables(as_typed(self.value)))

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if not (context.region_data and (selection := selection_of(context.active_object))):
            return self.execute(context)
        self._root, self._site = selection.root, site_of(context.scene, selection.root)
        try:
            self._drag = self._begin(selection, self._site.angle)
        except GearwrightError:
            return self.execute(context)
        self._mouse, self._value = (event.mouse_region_x, event.mouse_region_y), self._drag.start
        self._first, self._region = ray_at(context, self._mouse).seen_from(self._site.pose), context.region
        self._ghost = self._drag.ghost(self._value)
        self._lines = disc_lines(discs_of(selection.assembly).among(self._drag.moving - {self._drag.gear}))
        self._drawer = bpy.types.SpaceView3D.draw_handler_add(self._draw, (), "WINDOW", "POST_PIXEL")
        context.workspace.status_text_set(DRAG_KEYS)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        context.area.tag_redraw()
        if event.type == "MOUSEMOVE":
            self._mouse = event.mouse_region_x, event.mouse_region_y
            ray = ray_at(context, self._mouse).seen_from(self._site.pose)
            self._show(self._drag.value(self._first, ray, self._value, event.shift))
        elif event.type in ("ESC", "RIGHTMOUSE") or (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            self.value, problem = self._value, self._ghost.problem
            unchanged = self._value == self._drag.start
            self.cancel(context)
            if event.type == "LEFTMOUSE" and problem:
                self.report({"WARNING"}, problem)
            return {"CANCELLED"} if event.type != "LEFTMOUSE" or problem or unchanged else self.execute(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        self._show(self._drag.start)
        bpy.types.SpaceView3D.draw_handler_remove(self._drawer, "WINDOW")
        context.workspace.status_text_set(None)

    def _show(self, value: float) -> None:
        if isinstance(self._drag, Cranking):
            _crank(self._root, self._drag, value - self._value)
        self._value, self._ghost = value, self._drag.ghost(value)

    def _draw(self) -> None:
        if bpy.context.region == self._region:
            lines = apply(self._site.pose @ self._drag.move(self._value), self._lines)
            draw_ghost(bpy.context, replace(self._ghost, pose=self._site.pose @ self._ghost.pose), self._mouse, lines)


def _crank(root: Any, drag: Cranking, turn: float) -> str:
    """Return the name of the root's property that has changed."""
    number, angle = drag.input_turn(turn)
    root[name := of_input("angle", number)] += angle
    root.update_tag()
    return name


def handle_places(context: Any, selection: Selection) -> dict[str, complex]:
    """Return the pixel of each handle that the gear has. One that was moved away has only the way back."""
    target, assembly, gear = context.active_object, selection.assembly, selection.focus.gear
    pose = np.array(target.matrix_world, np.float64) * storage.millimetres_per_unit(context.scene)
    reach = assembly.parts[gear].body.envelope.radius * storage.stored_scale(selection.root)
    points = pixels(context, pose[:3, 3] + reach * np.array([np.zeros(3), pose[:3, 0], pose[:3, 1]])) @ (1, 1j)
    if not np.isfinite(points).all():
        return {}
    if storage.part_name(target) in displaced_parts(selection.root, assembly, selection.objects(context.scene)):
        return {"back": points[0]}
    scale = context.preferences.system.ui_scale
    radius = float(np.clip(np.sqrt((abs(points[1:] - points[0]) ** 2).mean()), 44 * scale, 170 * scale))
    ways = {handle: _HANDLES[handle][3] for handle in _offered(assembly, gear)}
    return {handle: points[0] + (0 if way is None else rect(radius, radians(way))) for handle, way in ways.items()}


def handle_button(group: Any, icon: str) -> Any:
    button = group.gizmos.new("GIZMO_GT_button_2d")
    button.icon, button.draw_options, button.scale_basis = icon, {"BACKDROP", "OUTLINE"}, 13
    button.color, button.alpha = (0.05, 0.05, 0.05), 0.75
    button.color_highlight, button.alpha_highlight = (0.2, 0.45, 0.9), 0.9
    return button


class Handles(bpy.types.GizmoGroup):
    bl_idname, bl_label = "GEARWRIGHT_GGT_handles", "Gear Handles"
    bl_space_type, bl_region_type, bl_options = "VIEW_3D", "WINDOW", {"PERSISTENT", "SCALE"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        target = context.active_object
        if not (
            context.mode == "OBJECT" and target and target.select_get() and context.window_manager.gearwright.handles
        ):
            return False
        selection = None if is_in_use(context) or not is_local(target) else selection_of(target)
        return bool(
            selection
            and storage.part_name(target) == selection.assembly.component_of(selection.focus.gear)
            and selection.focus.gear in selection.assembly.parts
        )

    def setup(self, context: Any) -> None:
        self._buttons = {}
        for handle, icon in {**{word: look[2] for word, look in _HANDLES.items()}, "back": "SNAP_ON"}.items():
            button = handle_button(self, icon)
            if handle == "back":
                button.color = (0.8, 0.1, 0.05)
                button.target_set_operator("gearwright.put_back")
            else:
                button.target_set_operator(Adjust.bl_idname).handle = handle
            self._buttons[handle] = button

    def draw_prepare(self, context: Any) -> None:
        selection = selection_of(context.active_object)
        places = handle_places(context, selection) if selection else {}
        for handle, button in self._buttons.items():
            button.hide = handle not in places
            if handle in places:
                button.matrix_basis = Matrix.Translation((places[handle].real, places[handle].imag, 0))


CLASSES = (Adjust, Handles)
