"""Gears from elsewhere: what they are, and their rig."""

import json
from collections.abc import Mapping
from typing import Any

from ...geomlib.documents.identities import candidate_text, figure_texts, odds_text, title_text, verdict_text
from ...geomlib.documents.rigs import rig_lines
from ...geomlib.errors import GearwrightError
from ..imported_gears.rigging import rig_of
from ..own_parts.marks import is_rig_gear, pivot_of
from ..scene import storage
from ..scene.viewing import GEOMETRY_TYPES
from .own_parts import draw_total_angle
from .parts import GearsPanel, labelled, paragraph

_CANDIDATES, _LINES = 3, 24


class ForeignPanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_imported_gears", "Gears from Elsewhere"

    @classmethod
    def poll(cls, context: Any) -> bool:
        active = context.active_object
        is_part = active and (active.type in GEOMETRY_TYPES or active.children)
        return bool(is_part and not storage.root_of(active) and not pivot_of(active))

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        active, row = context.active_object, layout.row(align=True)
        row.operator("gearwright.identify", icon="VIEWZOOM")
        row.operator("gearwright.rig_selected", icon="DRIVER")
        found = json.loads(context.window_manager.gearwright.identities or "[]")
        for number, data in enumerate((identity for identity in found if identity["part"] == active.name), 1):
            _draw_identity(layout.box(), context, data, number)
        if root := rig_of(active):
            try:
                _draw_rig(layout.box(), context, root, storage.stored_rig(root))
            except GearwrightError as error:
                paragraph(layout.box(), context, str(error), "ERROR")


def _draw_identity(layout: Any, context: Any, data: Mapping[str, Any], number: int) -> None:
    paragraph(layout, context, title_text(data))
    column = layout.column(align=True)
    column.scale_y = 0.85
    for name, text in figure_texts(data):
        labelled(column, name).label(text=text)
    for warning in data["warnings"]:
        paragraph(layout, context, warning["message"], "ERROR")
    paragraph(layout, context, verdict_text(data), "CHECKMARK" if data["confident"] else "INFO")
    for pick, candidate in enumerate(data["candidates"][: 1 if data["confident"] else _CANDIDATES], 1):
        if pick == 1 or candidate["likelihood"] > 0.002:
            paragraph(layout, context, f"{pick}. {candidate_text(candidate)}; {odds_text(candidate)}")
            row = layout.row(align=True)
            for name, text in (("replace", "Replace"), ("fit_mate", "Add Mate")):
                button = row.operator(f"gearwright.{name}", text=text)
                button.row, button.pick = number, pick


def _draw_rig(layout: Any, context: Any, root: Any, data: Mapping[str, Any]) -> None:
    for text, name in (("Input angle", "angle"), ("Speed factor", "speed")):
        if name in root:
            labelled(layout, text).prop(root, f'["{name}"]', text="")
    if is_rig_gear(context.active_object):
        draw_total_angle(layout, context)

    def again(row: Any, text: str, **changes: Any) -> None:
        button = row.operator("gearwright.rig_selected", text=text, translate=False, depress=changes.pop("on", False))
        for name, value in (
            {"input": data["input"], "held": [*data["held"], ""][0], "turns": data["turns"]} | changes
        ).items():
            setattr(button, name, value)

    for name, carrier in list(data["carriers"].items())[:1]:
        row = labelled(layout, "Held")
        for member in (member for member in (*carrier["rings"], *carrier["suns"], name) if member != data["input"]):
            again(row, member, held=member, on=member in data["held"])
    for warning in data["warnings"][:_LINES]:
        paragraph(layout, context, warning["message"], "ERROR")
    row = layout.row(align=True)
    if any(pair["state"] in ("jam", "loose") for pair in data["pairs"]):
        again(row, "Move to Fit", move=True)
    row.operator("gearwright.remove_rig", icon="X")
    column = layout.column(align=True)
    for line in rig_lines(data)[:_LINES]:
        paragraph(column, context, line)


CLASSES = (ForeignPanel,)
