"""The carrier that the selected part belongs to, and what is turned and held."""

from typing import Any

from ...geomlib.design import Carrier, Planetary
from ...geomlib.design.keys import keys_of
from ...geomlib.design.planet_sets import central_gears
from ...geomlib.editing.planets import role_of
from ..properties.selection import Selection
from ..scene.rig import of_input
from .parts import AssemblyPanel, draw_fields, draw_list, fields_of, labelled

_ROLES = {"input": "In", "held": "Held", "output": "Out"}


class PlanetsPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_stage", "Planets"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return bool(selection.tables.get("planetary") or selection.tables.get("carriers"))

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        tables, design, carrier = selection.tables, selection.assembly.design, selection.focus.carrier
        for name in [*central_gears(design, carrier), carrier] if carrier else ():
            _draw_roles(layout, selection, name)
        for number, name in enumerate(tables.get("motion", {}).get("more_inputs", ()), 1):
            labelled(layout, f"Turns of {name}").prop(
                context.active_object.gearwright, of_input("turns", number), text=""
            )
        draw_fields(layout, context, selection, fields_of("carrier", keys_of(Carrier)))
        if stages := tables.get("planetary"):
            rows = [(f"{stage['sun']}, {stage['planet']}, {stage['ring']}", "NONE") for stage in stages]
            draw_list(layout, "stage", rows, selection.focus.stage)
            draw_fields(
                layout, context, selection, fields_of("stage", [key for key in keys_of(Planetary) if key != "load"])
            )
        if carrier and any(design.gears[name].side < 0 for name in central_gears(design, carrier)):
            row = layout.row(align=True)
            row.operator("gearwright.add_step")
            row.operator("gearwright.add_ring")


def _draw_roles(layout: Any, selection: Selection, name: str) -> None:
    """A second click on a role lets the part go."""
    split, role = layout.split(factor=0.35, align=True), role_of(selection.tables, selection.assembly, name)
    role = "output" if role == "free" and name == selection.summary["output"] else role
    split.label(text=name, translate=False)
    row = split.row(align=True)
    for word, text in _ROLES.items():
        button = row.operator("gearwright.set_role", text=text, depress=word == role)
        button.part, button.role = name, "free" if word == role else word


CLASSES = (PlanetsPanel,)
