"""Operators that design a pair for a duty."""

from typing import Any

from bpy.props import IntProperty

from ...geomlib.errors import GearwrightError
from ..properties.demand import demand_of, demand_properties, proposals_for
from .adding import place_design
from .base import Action, ObjectAction


class Propose(Action):
    """Find the most compact spur pairs that carry this duty"""

    bl_idname, bl_label = "gearwright.propose", "Propose"
    bl_options = {"INTERNAL"}

    def run(self, context: Any) -> None:
        state = context.window_manager.gearwright.demand
        demand = demand_of(state)
        proposals_for(demand)
        state.proposed = repr(demand)


class Size(ObjectAction):
    """Add a compact spur pair that carries a duty, with its shafts and keys"""

    bl_idname, bl_label = "gearwright.size", "Pair for a Duty"
    __annotations__ = demand_properties() | {"pick": IntProperty(name="Proposal", default=1, min=1)}

    def run(self: Any, context: Any) -> None:
        proposals = proposals_for(demand_of(self))
        if self.pick > len(proposals):
            raise GearwrightError(f"There is no proposal {self.pick}. Pick one from 1 to {len(proposals)}.")
        place_design(context, proposals[self.pick - 1].design, chosen=True)


CLASSES = (Propose, Size)
