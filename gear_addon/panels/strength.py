"""Sizing a pair for a duty, and the ratings of the selected pair."""

from typing import Any

from ...geomlib.assembly.sizing import Demand
from ...geomlib.design.keys import keys_of
from ...geomlib.errors import GearwrightError, figure
from ..properties.demand import demand_of, proposals_for
from ..properties.design import label
from ..properties.lengths import drawn_name
from ..properties.selection import Selection
from .parts import AssemblyPanel, GearsPanel, draw_fields, draw_figures, fields_of, labelled, paragraph

MATERIAL_KEYS = ("material", "finish", "bending_stress", "contact_stress", "youngs_modulus", "poissons_ratio")


class SizePanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_size", "Size for a Duty"
    bl_parent_id, bl_options = "GEARWRIGHT_PT_add", {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        state, column = context.window_manager.gearwright.demand, layout.column()
        for name in (drawn_name(state, each, context.scene) for each in keys_of(Demand)):
            labelled(column, state.bl_rna.properties[name].name).prop(state, name, text="")
        layout.operator("gearwright.propose", icon="VIEWZOOM")
        try:
            demand = demand_of(state)
            proposals = proposals_for(demand) if state.proposed == repr(demand) else []
        except GearwrightError as error:
            paragraph(layout.box(), context, str(error), "CANCEL")
            return
        for number, proposal in enumerate(proposals, 1):
            box = layout.box()
            paragraph(box, context, proposal.text())
            button = box.operator("gearwright.size", text="Add This Pair", icon="ADD")
            button.pick = number
            for name in keys_of(Demand):
                setattr(button, name, getattr(state, name))


class StrengthPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_strength", "Strength"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        draw_fields(layout, context, selection, fields_of("gear", MATERIAL_KEYS))
        draw_fields(layout, context, selection, fields_of("stage" if selection.in_stage else "pair", ["load"]))
        for rating in selection.ratings:
            box, figures = layout.box(), rating.figures
            box.label(text=" → ".join(rating.pair_load.pairing.pair.names), translate=False)
            draw_figures(box, figures, figures)
            words = {name: value for name, value in figures.items() if isinstance(value, str)}
            words |= {name: "×".join(map(figure, figures[name])) for name in ("key", "driven_key") if name in figures}
            paragraph(
                box, context, " ".join([*(f"{label(name)}: {value}." for name, value in words.items()), *rating.notes])
            )


CLASSES = (SizePanel, StrengthPanel)
