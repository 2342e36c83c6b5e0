"""Operators for the check."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ...geomlib.documents.findings import assembly_faults, meshing_text, verdict
from ...geomlib.errors import GearwrightError
from ..background import Background
from ..scene import storage
from ..scene.linking import check_local
from ..scene.viewing import viewports
from ..scene_check import results
from ..scene_check.accepted import accept
from ..scene_check.checking import CHECK_OPTIONS, Request, SceneCheck, check_scene
from ..scene_check.live import LIVE
from ..scene_check.objects import objects_of_part
from ..scene_check.pattern import paint_scene
from ..scene_check.showing import SHOWING
from ..viewport.findings import OVERLAY
from .background import SceneWorkAction, is_idle
from .base import Action, ObjectAction


class Check(SceneWorkAction):
    """Check every frame of the scene, and the time between, for parts that collide. Esc stops it"""

    bl_idname, bl_label = "gearwright.check", "Check"
    bl_options = {"UNDO"}
    activity = "Checking"
    collection: StringProperty(name="Only", description="Check only the objects in this collection")
    static: BoolProperty(
        name="Gaps at Rest", description="Also measure the gaps between parts that never move against each other"
    )
    moving_only: BoolProperty(
        name="Moving Parts Only", description="Leave out clashes of parts that never move against each other"
    )
    meshing: BoolProperty(name="Measure Meshing", description="Also measure backlash and transmission error")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_idle(context)

    def _request(self) -> Request:
        return Request(
            collection=self.collection or None, static=self.static, moving_only=self.moving_only, meshing=self.meshing
        )

    def keep(self, context: Any, result: dict[str, Any]) -> None:
        results.keep_result(context.scene, result)
        is_plain = not (result["interference"] or result["at_rest"] or result["warnings"] or assembly_faults(result))
        self.report({"INFO" if is_plain else "WARNING"}, verdict(result))

    def run(self, context: Any) -> None:
        self.keep(context, check_scene(context, self._request()))

    def begin(self, context: Any) -> Background:
        return self.start(context, SceneCheck(context, self._request()))


class ShowFinding(Action):
    """Select the two parts, see through the rest, and draw the overlap or the least distance at its frame"""

    bl_idname, bl_label = "gearwright.show_finding", "Show"
    bl_options = {"INTERNAL"}
    among: EnumProperty(items=[("pairs", "Pairs", ""), ("at_rest", "At rest", "")], options={"SKIP_SAVE"})
    index: IntProperty(min=0)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        """The button may be too narrow for the names."""
        pairs = (results.last_result(context.scene) or {}).get(properties.among, ())
        names = [" and ".join(pair["parts"]) for pair in pairs[properties.index : properties.index + 1]]
        return ".\n".join([*names, cls.__doc__ or ""])

    def run(self, context: Any) -> None:
        result = results.last_result(context.scene) or {}
        pairs = result.get(self.among, ())
        if self.index >= len(pairs):
            raise GearwrightError("There is no such finding. Run the check first.")
        if context.screen and context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        SHOWING.show(context, result, pairs[self.index])
        OVERLAY.switch(True)


class LeaveFinding(Action):
    """Return to the view, the frame and the selection from before"""

    bl_idname, bl_label = "gearwright.leave_finding", "Back"
    bl_options = {"INTERNAL"}

    def run(self, context: Any) -> None:
        SHOWING.back(context)
        OVERLAY.switch(LIVE.on)


class Accept(Action):
    """Accept this overlap, as of a press fit, up to its present depth. If it grows deeper it counts again"""

    bl_idname, bl_label = "gearwright.accept", "Accept"
    bl_options = {"UNDO"}
    first: StringProperty(name="First Part", options={"SKIP_SAVE"})
    second: StringProperty(name="Second Part", options={"SKIP_SAVE"})
    repeats: BoolProperty(
        name="Repeats Too", description="Also the pairs that are listed with it", options={"SKIP_SAVE"}
    )
    remove: BoolProperty(name="Remove", description="Accept it no longer", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Accept this overlap no longer" if properties.remove else cls.__doc__ or ""

    def run(self, context: Any) -> None:
        scene, names = context.scene, {self.first, self.second}
        groups = (group.pairs for group in results.last_groups(scene) if group.worst["interference"])
        group = next((members for members in groups if any(set(pair["parts"]) == names for pair in members)), [])
        pairs = [pair for pair in group if self.repeats or set(pair["parts"]) == names]
        if self.remove:
            accept(scene, [(parts, None) for parts in ([self.first, self.second], *(pair["parts"] for pair in pairs))])
        elif pairs:
            accept(scene, [(pair["parts"], -pair["clearance"]) for pair in pairs])
        else:
            raise GearwrightError(
                f"The last check found no overlap of {self.first} and {self.second}. Run the check first."
            )
        results.follow_accepted(scene)


class Ignore(Action):
    bl_idname, bl_label = "gearwright.ignore", "Ignore"
    bl_options = {"UNDO"}
    first: StringProperty(name="Part", description="Without a name, the selected objects", options={"SKIP_SAVE"})
    second: StringProperty(name="Other Part", description="With this, a menu asks which", options={"SKIP_SAVE"})
    remove: BoolProperty(name="Remove", description="Check it again", options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_idle(context)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.remove:
            return "Check this object again"
        return f"Leave {'one of these parts' if properties.first else 'the selected objects'} out of every check"

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.second:
            context.window_manager.popup_menu(partial(_draw_choice, (self.first, self.second)), title="Ignore")
            return {"INTERFACE"}
        had_result = results.last_result(context.scene) is not None
        outcome = self.execute(context)
        if had_result and outcome == {"FINISHED"}:
            options = {name: getattr(context.window_manager.gearwright, name) for name in CHECK_OPTIONS}
            bpy.ops.gearwright.check("INVOKE_DEFAULT", **options)  # pyright: ignore[reportAttributeAccessIssue]
        return outcome

    def run(self, context: Any) -> None:
        """The last result goes, as the search did not pursue what was clearer than the worst pair."""
        targets = (
            objects_of_part(context.scene, self.first) if self.first else list(context.view_layer.objects.selected)
        )
        if not targets:
            raise GearwrightError(f"There is no part called {self.first}." if self.first else "Select an object first.")
        check_local(targets)
        for target in targets:
            if self.remove:
                target.pop(storage.IGNORE, None)
            else:
                target[storage.IGNORE] = True
        SHOWING.back(context)
        results.clear_result(context.scene)


def _draw_choice(parts: Sequence[str], menu: Any, context: Any) -> None:
    menu.layout.operator_context = "INVOKE_DEFAULT"
    for name in dict.fromkeys(targets[0].name for part in parts if (targets := objects_of_part(context.scene, part))):
        menu.layout.operator(Ignore.bl_idname, text=name, translate=False).first = name


class ClearCheck(Action):
    """Forget the findings and remove their markers"""

    bl_idname, bl_label = "gearwright.clear_check", "Clear"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: Any) -> None:
        SHOWING.back(context)
        results.clear_result(context.scene)


class PaintContact(ObjectAction):
    """Roll every pair through a turn, and paint where the flanks touch as the colour attribute contact_pattern"""

    bl_idname, bl_label = "gearwright.paint_contact", "Paint Contact Pattern"

    def run(self, context: Any) -> None:
        if not (meshes := paint_scene(context)):
            raise GearwrightError("There is no pair of gears in view to paint.")
        for space in viewports(filter(None, [context.screen])):
            space.shading.color_type = "VERTEX"
        self.report({"INFO"}, meshing_text(meshes[0]))


CLASSES = (Check, ShowFinding, LeaveFinding, Accept, Ignore, ClearCheck, PaintContact)
