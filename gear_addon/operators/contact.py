"""Operators that let parts push each other."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty

from ...geomlib.errors import GearwrightError, plural
from ..background import Background
from ..contact import records
from ..contact.followers import followers_among, holder_of, set_spring, whole_designs_among
from ..contact.running import SceneSimulation, Simulated, keep_simulation, remove_simulation
from ..contact.staleness import forget
from ..own_parts.following import follow_objects
from ..scene_check.background import run_here
from ..scene_check.showing import SHOWING
from ..viewport.findings import OVERLAY
from .background import SceneWorkAction, is_idle
from .base import Action


class SimulatingAction(SceneWorkAction):
    """Changes who follows by contact, and simulates the scene. A refusal or Esc takes the change back."""

    activity = "Simulating"
    _has_removed_all = False
    friction: FloatProperty(
        name="Friction",
        description="The coefficient of friction at all contacts. If it is not given, it stays as it was",
        min=0.0,
        soft_max=1.0,
        options={"SKIP_SAVE"},
    )
    overlap: FloatProperty(
        name="Overlap (mm)",
        description="How deep parts may be pressed into each other. If it is not given, it stays as it was",
        min=0.0,
        soft_max=0.5,
        step=1,
        precision=3,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Go to Object Mode, and let any check or simulation end")
        return context.mode == "OBJECT" and is_idle(context)

    def change(self, context: Any) -> Callable[[], None]:
        """Mark what is to follow, and return what takes that back. It may be called after an undo step."""
        return lambda: None

    def _begun(self, context: Any) -> SceneSimulation | None:
        """Return None if the change has left nothing to simulate."""
        context.view_layer.update()
        records.check_formats(context.scene)
        # In a script, nothing else takes in the parts that were moved or deleted.
        follow_objects()
        had_any = _has_followers(context.scene)
        self._take_back = self.change(context)
        if had_any and not _has_followers(context.scene):
            remove_simulation(context)
            self._has_removed_all = True
            return None
        is_set = self.properties.is_property_set
        try:
            return SceneSimulation(
                context,
                friction=_typed(self.friction) if is_set("friction") else None,
                overlap=_typed(self.overlap) if is_set("overlap") else None,
            )
        except BaseException:
            self._take_back()
            raise

    def run(self, context: Any) -> None:
        if not self._has_removed_all and (simulation := self._begun(context)):
            try:
                result = run_here(simulation)
            except BaseException:
                self._take_back()
                raise
            self.keep(context, result)

    def begin(self, context: Any) -> Background | None:
        if not (simulation := self._begun(context)):
            return None
        try:
            return self.start(context, simulation)
        except OSError:
            self._take_back()
            raise

    def ended(self, context: Any) -> None:
        super().ended(context)
        if self._work.result.exception():
            with suppress(GearwrightError):
                self._take_back()
        forget()

    def keep(self, context: Any, result: Simulated) -> None:
        try:
            record = keep_simulation(context, result)
        except GearwrightError:
            self._take_back()
            raise
        forget()
        # The box at the bottom left shows them.
        self.friction, self.overlap = record.friction, record.overlap
        if record.stoppage:
            self.report({"WARNING"}, record.stoppage.message)
        elif record.pressing:
            self.report({"WARNING"}, f"{record.pressing} They have no play there, and Check shows where.")
        elif count := len(record.touched):
            pairs = f"{count} {plural('pair', count)} of parts"
            self.report(
                {"INFO"}, f"Simulated frames {record.first} to {record.last}, in which {pairs} pushed each other"
            )
        else:
            self.report({"WARNING"}, f"Nothing touched a follower from frame {record.first} to {record.last}")


def _typed(value: float) -> float:
    """Blender hands over a typed number in single precision."""
    return float(f"{value:.6g}")


def _has_followers(scene: Any) -> bool:
    return bool(followers_among(scene.objects) or whole_designs_among(scene.objects))


class FollowContact(SimulatingAction):
    bl_idname, bl_label = "gearwright.follow_contact", "Follow Contact"
    spring: FloatProperty(
        name="Spring",
        description="Above 0 it pushes along or about the joint's axis, and below 0 against it. The stronger one wins",
        step=100,
        options={"SKIP_SAVE"},
    )
    remove: BoolProperty(name="Remove", description="Let it follow no longer", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.remove:
            return "Let this part no longer follow contact, and simulate the others again"
        way = "along or about" if properties.spring > 0 else "against"
        spring = f", and by a spring {way} its axis" if properties.spring else ""
        return f"Let the active part be moved on its one joint by what touches it{spring}. Esc stops the simulation"

    def change(self, context: Any) -> Callable[[], None]:
        if not (active := context.view_layer.objects.active):
            raise GearwrightError("Select the part that is to follow.")
        if not (holder := holder_of(active)):
            raise GearwrightError(f"{active.name} has no joint to move on. Give it one hinge or one slide.")
        name, before = holder.name, records.spring_of(holder)
        set_spring(holder, None if self.remove else _typed(self.spring))

        def take_back() -> None:
            if own := bpy.data.objects.get(name):
                set_spring(own, before)

        return take_back


class SimulateContact(SimulatingAction):
    """Simulate all that follows by contact again, as the scene now stands. Esc stops it"""

    bl_idname, bl_label = "gearwright.simulate_contact", "Simulate Again"


class RemoveContact(Action):
    """Take the simulation off. Every part moves again as it did before it followed by contact"""

    bl_idname, bl_label = "gearwright.remove_contact", "Remove Simulation"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT" and is_idle(context)

    def run(self, context: Any) -> None:
        SHOWING.back(context)
        remove_simulation(context)
        forget()


class ShowJam(Action):
    """Go to the jam, select the two parts, see through the rest, and mark where they touch"""

    bl_idname, bl_label = "gearwright.show_jam", "Show Jam"
    bl_options = {"INTERNAL"}
    index: IntProperty(min=0, options={"SKIP_SAVE"})

    def run(self, context: Any) -> None:
        record = records.record_of(context.scene)
        stoppage = record and record.stoppage
        if not stoppage or self.index >= len(stoppage.touches):
            raise GearwrightError("The simulation has no such jam.")
        if context.screen and context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        touch = stoppage.touches[self.index]
        finding = {"parts": list(touch.parts), "frame": stoppage.frame, "point": touch.point}
        SHOWING.show(context, {"frames": [finding], "between": False}, finding, is_jam=True)
        OVERLAY.switch(True)


CLASSES = (FollowContact, SimulateContact, RemoveContact, ShowJam)
