"""The buttons that add to a linkage, the list of its pins, links and sliders, and the sizes that they share."""

import json
from typing import Any

from ...geomlib.cache import cached
from ...geomlib.editing.fields import FIELDS
from ...geomlib.editing.linkages.elements import elements_of
from ...geomlib.editing.linkages.removing import loose_elements
from ...geomlib.machine.assembly import Assembly
from ..operators.linkages import LINKAGE_KINDS, selected_pins
from ..properties.selection import Selection
from ..scene import storage
from ..scene.editing import LINKAGE
from .parts import AssemblyPanel, draw_fields, paragraph

_ICONS = {"pins": "RADIOBUT_ON", "links": "BONE_DATA", "sliders": "ARROW_LEFTRIGHT"}


@cached(4)
def _has_loose_parts(assembly: Assembly, draft: str) -> bool:
    return bool(loose_elements(assembly, json.loads(draft)))


def draw_draft(layout: Any, context: Any, selection: Selection) -> None:
    """Draw why the last edit was not built, with the ways out."""
    if not (problem := storage.problem_of(selection.root)):
        return
    box = layout.box()
    text = box.column()
    text.alert = True
    paragraph(text, context, problem, "CANCEL")
    if _has_loose_parts(selection.assembly, storage.design_json(selection.tables)):
        box.operator("gearwright.remove_element", text="Remove What Is Loose", icon="TRASH").extent = "loose"
    box.operator("gearwright.revert", icon="LOOP_BACK")


def draw_adding(layout: Any, context: Any, selection: Selection) -> None:
    """Draw the buttons that add to the selected gear, or to the selected pins."""
    row, count = layout.row(align=True), len(selected_pins(context, selection))
    if not (selection.noun or count):
        for word, text, _ in LINKAGE_KINDS:
            row.operator("gearwright.add_linkage", text=text).kind = word
    pin = row.row(align=True)
    pin.ui_units_x = 2.4
    pin.operator_menu_enum("gearwright.add_pin", "kind", text="Pin")
    if selection.noun or count:
        for name, applies in (("link", count >= 2), ("dyad", count in (1, 2)), ("slider", count == 1)):
            button = row.row(align=True)
            button.enabled = applies
            button.operator(f"gearwright.add_{name}")


class LinkagesPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_linkages", "Linkages"

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return bool(elements_of(selection.tables) or selection.assembly.linkages)

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        if not selection.noun and storage.blamed_field(selection.root) == LINKAGE:
            draw_draft(layout, context, selection)
        _draw_elements(layout, selection)
        draw_fields(layout, context, selection, (field for field in FIELDS.values() if field.section == "linkage"))
        if selection.noun:
            layout.operator("gearwright.remove_element", text="Remove Whole Linkage", icon="TRASH").extent = "linkage"


def _draw_elements(layout: Any, selection: Selection) -> None:
    """One that is only drafted is red."""
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
    for name, section in elements_of(selection.tables).items():
        cell = grid.row(align=True)
        cell.alert = name not in selection.assembly.added
        look = {"text": name, "icon": _ICONS[section], "depress": name == selection.focus.element, "translate": False}
        cell.operator("gearwright.pick_element", **look).name = name


CLASSES = (LinkagesPanel,)
