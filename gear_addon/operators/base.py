"""What all operators share."""

from typing import Any

import bpy

from ...geomlib.errors import GearwrightError
from ..own_parts.marks import root_above
from ..properties.selection import Selection, selection_of
from ..scene import storage


class Action(bpy.types.Operator):
    """An operator whose refusals reach the user as reports."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            self.run(context)
        except GearwrightError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        redraw(context)
        return {"FINISHED"}


class ObjectAction(Action):
    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT"


class AssemblyAction(Action):
    """An operator on the assembly that the active object belongs to."""

    @classmethod
    def selection(cls, context: Any) -> Selection | None:
        return selection_of(context.view_layer.objects.active)

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a gear, in Object Mode")
        return context.mode == "OBJECT" and cls.selection(context) is not None

    def run(self, context: Any) -> None:
        if selection := self.selection(context):
            self.act(context, selection)

    def act(self, context: Any, selection: Selection) -> None:
        raise NotImplementedError


class MachineAction(AssemblyAction):
    """An operator on a whole assembly, for which a part that the user has joined to it may be active too."""

    @classmethod
    def selection(cls, context: Any) -> Selection | None:
        return super().selection(context) or selection_of(root_above(context.view_layer.objects.active))


def redraw(context: Any) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            area.tag_redraw()


def select_part(context: Any, root: Any, name: str) -> None:
    """Make a part the one selected object, or the root if it has none. A joined gear is then the one in focus."""
    layer = context.view_layer
    layer.update()
    root.gearwright.chosen_gear = name
    target: Any = storage.parts_of(root, layer.objects).get(storage.stored_assembly(root).component_of(name), root)
    for selected in list(layer.objects.selected):
        selected.select_set(False)
    if target.name in layer.objects:
        target.select_set(True)
        layer.objects.active = target
