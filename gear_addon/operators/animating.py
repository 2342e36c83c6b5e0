"""Operators for motion and presentation."""

from functools import partial
from typing import Any

from bpy.props import BoolProperty, EnumProperty

from ...geomlib.animation.exploded_view import InsertionPlan, plan_design
from ...geomlib.animation.looping import seamless_motion
from ...geomlib.errors import GearwrightError
from ..background import Background, StoppedError
from ..contact.staleness import kept_up_to_date
from ..formats import MATERIALS
from ..own_parts.marks import own_objects
from ..own_parts.presenting import OwnScene, with_faces
from ..properties.selection import Selection
from ..scene import storage
from ..scene.baking import bake, unbake
from ..scene.editing import apply_design
from ..scene.fly_in import add_fly_in, own_solids, remove_fly_in
from ..scene.keyed_speed import is_keyed
from ..scene.linking import check_assembly_local, is_local, own_meshes
from ..scene.rounding import set_rounded
from ..scene.studio import dress, set_stage
from .background import BackgroundAction, is_idle
from .base import AssemblyAction, MachineAction


class SeamlessLoop(MachineAction):
    """Set the frame range so that the motion repeats without a jump. The speed changes by less than a frame's worth"""

    bl_idname, bl_label = "gearwright.loop", "Seamless Loop"

    def act(self, context: Any, selection: Selection) -> None:
        root, tables = selection.root, selection.assembly.design.tables
        if is_keyed(root):
            raise GearwrightError(
                "The speed factor is keyed, so the motion does not repeat. Clear its keyframes first."
            )
        turns, frames = seamless_motion(selection.assembly, root["speed"], OwnScene(root).lineages())
        motion = {**tables.get("motion", {}), "turns": turns[0], "frames": frames}
        motion.pop("real_time", None)
        if more := selection.assembly.inputs[1:]:
            motion["more_inputs"] = dict(zip(more, turns[1:], strict=True))
        apply_design(root, {**tables, "motion": motion})
        root["speed"] = 1.0
        root.update_tag()
        start = 1 + int(root.get("delay", 0))
        context.scene.frame_start, context.scene.frame_end = start, start + frames - 1


class Bake(MachineAction):
    bl_idname, bl_label = "gearwright.bake", "Bake to Keyframes"
    remove: BoolProperty(name="Remove", description="Go back to the drivers", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return (
            "Remove the keyframes and use the drivers"
            if properties.remove
            else "Key the motion and mute the drivers, for game engines"
        )

    def act(self, context: Any, selection: Selection) -> None:
        check_assembly_local(selection.root)
        with kept_up_to_date(context.scene, context.view_layer):
            if self.remove:
                unbake(selection.root)
            else:
                bake(context.scene, selection.root)


class FlyIn(MachineAction, BackgroundAction):
    """Let the parts fly in from an exploded view before the gears run. Esc stops the planning"""

    bl_idname, bl_label = "gearwright.fly_in", "Fly In"
    activity = "Planning"
    remove: BoolProperty(name="Remove", description="Take the fly-in away", options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return super().poll(context) and is_idle(context)

    def act(self, context: Any, selection: Selection) -> None:
        self._apply(context, selection.root, None)

    def begin(self, context: Any) -> Background | None:
        if self.remove or not (selection := self.selection(context)):
            return None
        check_assembly_local(selection.root)
        # An undo step would leave a reference to the root dangling.
        self._planned = selection.root.name, storage.design_of(selection.root)
        return Background(
            partial(plan_design, selection.assembly.design.tables, own=own_solids(context.scene, selection.root))
        )

    def keep(self, context: Any, result: InsertionPlan) -> None:
        name, design = self._planned
        root = context.scene.objects.get(name)
        if not root or storage.design_of(root) != design:
            raise StoppedError("The gears were changed while their fly-in was planned. Click Fly In again.")
        self._apply(context, root, result)

    def _apply(self, context: Any, root: Any, plan: InsertionPlan | None) -> None:
        check_assembly_local(root)
        if self.remove:
            remove_fly_in(context.scene, root)
        elif stuck := add_fly_in(context.scene, root, plan):
            self.report({"WARNING"}, f"{', '.join(stuck)} cannot be brought in one by one, so they start in place")
        unbake(root)


class Studio(MachineAction):
    """Add a camera, lights and a floor framed to the assembly, and materials for gears that have none"""

    bl_idname, bl_label = "gearwright.studio", "Studio"
    material: EnumProperty(name="Material", items=[(word, word.capitalize(), "") for word in MATERIALS])

    def act(self, context: Any, selection: Selection) -> None:
        objects = [
            target
            for target in context.scene.objects
            if target.type == "MESH" and storage.root_of(target) == selection.root
        ]
        if objects:
            own = [target for target in with_faces(own_objects(selection.root)) if target.name in context.scene.objects]
            set_stage(context.scene, objects + own, (context.scene.frame_start, context.scene.frame_end))
            own_meshes(local := list(filter(is_local, objects)))
            dress(local, self.material, replace=True)
        if linked := [target.name for target in objects if not is_local(target)]:
            self.report({"WARNING"}, f"No material was given to {', '.join(linked)}, linked from another file")


class RoundEdges(AssemblyAction):
    """Round the edges of all parts in renders, so that they catch the light"""

    bl_idname, bl_label = "gearwright.round_edges", "Rounded Edges"
    remove: BoolProperty(name="Remove", description="Make them sharp again", options={"SKIP_SAVE"})

    def act(self, context: Any, selection: Selection) -> None:
        check_assembly_local(selection.root)
        set_rounded(selection.root, selection.objects(context.scene).values(), not self.remove)


CLASSES = (SeamlessLoop, Bake, FlyIn, Studio, RoundEdges)
