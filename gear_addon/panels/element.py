"""The keys and the figures of the selected pin, link or slider."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...geomlib.editing.fields import FIELDS, Field
from ...geomlib.errors import figure
from ..properties.lengths import length_text
from ..properties.selection import Selection, selection_of
from ..scene import storage
from ..scene.editing import LINKAGE
from .basics import draw_scene_notes
from .linkages import draw_draft
from .parts import AssemblyPanel, draw_fields, draw_problem, labelled, paragraph

_LOADS = ("force", "torque", "resistance")


def _rows(figures: Mapping[str, Any], scene: Any) -> Iterator[tuple[str, str]]:
    if "stroke" in figures:
        yield "Stroke", length_text(figures["stroke"], scene)
    if any(size > 1e-6 for size in figures.get("path", ())):
        for text, size in zip(("Path along X", "Path along Y"), figures["path"], strict=True):
            yield text, length_text(size, scene)
    if "transmission_angle" in figures:
        yield "Transmission angle", " to ".join(f"{figure(angle, 1)}°" for angle in figures["transmission_angle"])
    if "swing" in figures or "turns" in figures:
        yield "Swing", f"{figure(figures['swing'], 1)}°" if "swing" in figures else "goes round"
    if "time_ratio" in figures:
        yield "Time ratio", figure(figures["time_ratio"], 3)
    if "force" in figures:
        yield "Greatest force", f"{figure(figures['force'], 1)} N"


class ElementPanel(AssemblyPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_element", ""

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return bool(selection.noun)

    def draw_header(self, context: Any) -> None:
        layout: Any = self.layout
        if selection := selection_of(context.active_object):
            layout.label(text=selection.noun.capitalize())

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        if (root := storage.root_of(context.active_object)) and storage.problem_of(root):
            layout.alert = True
            layout.operator("gearwright.revert", text="Not built: revert", icon="CANCEL")

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        properties, name = context.active_object.gearwright, selection.focus.element
        for text, field in (("Name", "element_name"), ("Pins", "link_pins"))[: 1 + (selection.noun == "link")]:
            labelled(layout, text).prop(properties, field, text="")
            draw_problem(layout, context, selection, field)
        fields: list[Field] = [field for field in FIELDS.values() if field.section == selection.noun]
        draw_fields(layout, context, selection, (field for field in fields if field.top not in _LOADS))
        header, body = layout.panel("gearwright_element_loads", default_closed=True)
        header.label(text="Loads")
        if body:
            draw_fields(body, context, selection, (field for field in fields if field.top in _LOADS))
        column = layout.column(align=True)
        column.scale_y = 0.85
        for text, value in _rows(selection.element_figures, context.scene):
            labelled(column, text).label(text=value, translate=False)
        row = layout.row(align=True)
        if selection.noun != "link":
            row.operator("gearwright.keep_path", icon="CURVE_DATA")
        row.operator("gearwright.remove_element", icon="TRASH")
        # Messages come last, so that they do not move a value from under the mouse.
        if storage.blamed_field(selection.root) in ("", LINKAGE):
            draw_draft(layout, context, selection)
        for notice in (notice for notice in selection.notices if notice.message.startswith((f"{name}:", f"{name} "))):
            paragraph(layout.box(), context, notice.message, "ERROR")
        draw_scene_notes(layout, context, selection)


CLASSES = (ElementPanel,)
