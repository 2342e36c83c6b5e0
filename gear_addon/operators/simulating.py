"""Simulate, for a design: its input turns, and all else follows by contact."""

from collections.abc import Callable
from typing import Any

from bpy.props import FloatProperty, StringProperty

from ...geomlib.documents.simulation_text import lost_motion_lines, timekeeping_lines
from ...geomlib.errors import GearwrightError
from ..contact.measures import stored_figures
from ..contact.running import Simulated
from ..contact.whole_designs import let_design_follow
from .base import MachineAction
from .contact import SimulatingAction


class Simulate(SimulatingAction):
    """Turn the input, let all other parts follow by contact, and measure the lost motion. Esc stops it"""

    bl_idname, bl_label = "gearwright.simulate", "Simulate"
    output: StringProperty(
        name="Output",
        description="The gear, carrier or cam follower whose error is measured. By default it is the design's output",
        options={"SKIP_SAVE"},
    )
    turns: FloatProperty(
        name="Turns",
        description="Those of the input, forward and back, over which it is measured. With 0, each mesh passes 3 teeth",
        min=0.0,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Select a gear")
        return MachineAction.selection(context) is not None

    def change(self, context: Any) -> Callable[[], None]:
        if not (selection := MachineAction.selection(context)):
            raise GearwrightError("Select a gear of the design that is to be simulated.")
        self._root_name = selection.root.name
        return let_design_follow(selection.root, self.output or None, self.turns or None)

    def keep(self, context: Any, result: Simulated) -> None:
        super().keep(context, result)
        root = context.blend_data.objects.get(self._root_name)
        if (figures := root and stored_figures(root)) and not result.found.motion.stoppage:
            if figures["stoppage"]:
                self.report({"WARNING"}, figures["stoppage"]["message"])
            elif lines := [*lost_motion_lines(figures), *timekeeping_lines(figures)]:
                self.report({"INFO"}, lines[-1])


CLASSES = (Simulate,)
