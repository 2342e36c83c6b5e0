"""Operators for epicyclic trains."""

from typing import Any

from bpy.props import EnumProperty, IntProperty, StringProperty

from ...geomlib.design.hints import nearest
from ...geomlib.design_files.reading import read_design
from ...geomlib.editing import planets
from ...geomlib.errors import GearwrightError
from ..properties.selection import Selection
from ..scene.editing import apply_design, try_design
from .adding import NewGears, place_design, teeth_property
from .base import AssemblyAction, select_part


class AddDifferential(NewGears):
    """Add a bevel differential in its cage, turning as in a bend"""

    bl_idname, bl_label = "gearwright.add_differential", "Differential"
    side_teeth: teeth_property("Side Gears' Teeth", 20)
    spider_teeth: teeth_property("Spiders' Teeth", 14)
    count: IntProperty(name="Spiders", default=2, min=1, max=6)

    def run(self, context: Any) -> None:
        tables = planets.differential(self.side_teeth, self.spider_teeth, self.count, self.seen_module(context))
        place_design(context, read_design(tables), chosen=True)


def _add_step(context: Any, selection: Selection, second_ring: bool) -> None:
    tables, step = planets.with_step(selection.tables, selection.focus.carrier, second_ring)
    apply_design(selection.root, tables)
    select_part(context, selection.root, step)


class AddStep(AssemblyAction):
    """Give the planets a second step, and move the ring to it"""

    bl_idname, bl_label = "gearwright.add_step", "Stepped Planet"

    def act(self, context: Any, selection: Selection) -> None:
        _add_step(context, selection, False)


class AddRing(AssemblyAction):
    """Give the planets a further step in a ring of its own, which becomes the output: a Wolfrom reducer"""

    bl_idname, bl_label = "gearwright.add_ring", "Second Ring"

    def act(self, context: Any, selection: Selection) -> None:
        _add_step(context, selection, True)


class SetRole(AssemblyAction):
    bl_idname, bl_label = "gearwright.set_role", "Set Role"
    bl_options = {"UNDO"}
    part: StringProperty(
        name="Part", description="A gear or carrier. If not given, the selected one", options={"SKIP_SAVE"}
    )
    role: EnumProperty(name="Role", items=[(word, word.capitalize(), "") for word in planets.ROLES])

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return {
            "free": "Let it turn as the others make it",
            "input": "Turn it. If it was held, it becomes a further input",
            "held": "Hold it still, and let go of another if that is needed",
            "output": "Take the ratio and the efficiency to it",
        }[properties.role]

    def act(self, context: Any, selection: Selection) -> None:
        part, known = self.part or selection.carrier or selection.focus.gear, selection.assembly.design.members
        if part not in known:
            raise GearwrightError(f"There is no part called {part}. {nearest(part, known)}")
        try_design(selection.root, planets.with_role(selection.tables, selection.assembly, part, self.role))


CLASSES = (AddDifferential, AddStep, AddRing, SetRole)
