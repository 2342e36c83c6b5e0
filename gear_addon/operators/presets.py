"""Operators for the user's own presets."""

from typing import Any

from bpy.props import StringProperty

from ...geomlib.design_files.files import load_design, save_design
from ...geomlib.errors import GearwrightError
from ..properties.selection import Selection
from ..scene.presets import preset_names, preset_path
from .adding import place_design
from .base import Action, AssemblyAction, ObjectAction


class SavePreset(AssemblyAction):
    """Keep the selected assembly's design, to add it to any file"""

    bl_idname, bl_label, bl_options = "gearwright.save_preset", "Save as Preset", {"INTERNAL"}
    name: StringProperty(name="Name")

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.name = context.active_object.gearwright.design_name
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.activate_init = True
        layout.prop(self, "name")

    def act(self, context: Any, selection: Selection) -> None:
        if self.name.casefold() in map(str.casefold, preset_names()):
            raise GearwrightError(f'There is a preset "{self.name}" already. Remove it, or choose another name.')
        save_design(selection.assembly.design, preset_path(self.name))


class AddPreset(ObjectAction):
    """Add a design that you have saved"""

    bl_idname, bl_label, bl_options = "gearwright.add_preset", "Add Preset", {"UNDO", "INTERNAL"}
    name: StringProperty()

    def run(self, context: Any) -> None:
        place_design(context, load_design(preset_path(self.name)))


class RemovePreset(Action):
    """Delete this preset's file"""

    bl_idname, bl_label, bl_options = "gearwright.remove_preset", "Delete Preset", {"INTERNAL"}
    name: StringProperty()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return context.window_manager.invoke_confirm(self, event)

    def run(self, context: Any) -> None:
        try:
            preset_path(self.name).unlink(missing_ok=True)
        except OSError as error:
            raise GearwrightError(f'The preset "{self.name}" cannot be deleted ({error.strerror}).') from None


CLASSES = (SavePreset, AddPreset, RemovePreset)
