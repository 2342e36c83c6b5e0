"""The ratings of the selected pair."""

from typing import Any

from ...geomlib.errors import figure
from ..properties.labels import label
from ..properties.selection import Selection
from .parts import AssemblyPanel, draw_fields, draw_figures, fields_of, paragraph

MATERIAL_KEYS = ("material", "finish", "bending_stress", "contact_stress", "youngs_modulus", "poissons_ratio")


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


CLASSES = (StrengthPanel,)
