"""The pieces that panels are drawn from."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import bpy

from ...geomlib.design.tooth_keys import SIZE_KEYS
from ...geomlib.editing.fields import FIELDS, Field, applies, is_shared, read_field
from ...geomlib.errors import figure
from ..properties.labels import field_label, label
from ..properties.lengths import drawn_name, length_text
from ..properties.selection import Selection, selection_of
from ..scene import storage

_ROWS_SHOWN = 8
# The tables whose fields fill a panel, and so are not indented.
_OWN_PANELS = ("ratio", "segments", "lift", "follower")
_PLAIN = (
    "ratio teeth shift speed deviation modules safety rpm factor count efficiency friction cutter_tip_radius accuracy "
    "links action pitches mesh acceleration"
)
_UNITS = dict.fromkeys(_PLAIN.split(), "") | {
    "angle": "°",
    "sector": "°",
    "swing": "°",
    "pressure": " MPa",
    "kw": " kW",
    "pitch_line_speed": " m/s",
}


class GearsPanel(bpy.types.Panel):
    bl_space_type, bl_region_type, bl_category = "VIEW_3D", "UI", "Gears"


class AssemblyPanel(GearsPanel):
    """A panel about the assembly of the active object."""

    @classmethod
    def shows(cls, selection: Selection) -> bool:
        return True

    @classmethod
    def poll(cls, context: Any) -> bool:
        selection = selection_of(context.active_object)
        return selection is not None and cls.shows(selection)

    def draw(self, context: Any) -> None:
        if selection := selection_of(context.active_object):
            self.fill(self.layout, context, selection)

    def fill(self, layout: Any, context: Any, selection: Selection) -> None:
        raise NotImplementedError


def paragraph(layout: Any, context: Any, text: str, icon: str = "NONE") -> None:
    """Draw text in lines that fit the sidebar."""
    letters = int((context.region.width / context.preferences.system.ui_scale - 85) / 5.9)
    column = layout.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(textwrap.wrap(text, max(letters, 12))):
        column.label(text=line, icon=icon if number == 0 or icon == "NONE" else "BLANK1", translate=False)


def draw_progress(layout: Any, context: Any, activity: str) -> bool:
    """Draw the progress if that is what goes on in the background, and say whether it is."""
    state = context.window_manager.gearwright
    if is_running := state.activity.startswith(activity):
        layout.progress(factor=state.progress, text=f"{state.activity} (Esc stops)")
    return is_running


def labelled(layout: Any, text: str) -> Any:
    """Return the right half of a row that has `text` on its left."""
    split = layout.split(factor=0.5, align=True)
    split.label(text=text)
    return split.row(align=True)


def fields_of(section: str, tops: Iterable[str]) -> list[Field]:
    return [field for top in tops for field in FIELDS.values() if (field.section, field.top) == (section, top)]


def draw_fields(layout: Any, context: Any, selection: Selection, fields: Iterable[Field]) -> None:
    column = layout.column(align=False)
    for field in fields:
        if applies(selection.tables, selection.focus, field):
            _draw_field(column, context, selection, field)


def _draw_field(layout: Any, context: Any, selection: Selection, field: Field) -> None:
    """A value that the design leaves out is greyed. One that it states has buttons to share it and to drop it."""
    key, stated = field.key, read_field(selection.tables, selection.focus, field)
    properties = context.active_object.gearwright
    name = drawn_name(properties, field.name, context.scene)
    shows_unit = name != field.name or (field.top.endswith("module") and context.scene.unit_settings.system != "NONE")
    row = labelled(
        layout,
        ("   " if len(field.path) > 1 and field.top not in _OWN_PANELS and not field.is_component else "")
        + field_label(field, not shows_unit),
    )
    value = row.row(align=True)
    value.active = (stated is not None and not (isinstance(stated, str) and key.type is not str)) or key.type not in (
        int,
        float,
    )
    value.alert = storage.blamed_field(selection.root) == field.name
    value.prop(properties, name, text="")
    for word in key.words if key.type is not str and (stated is not None or not field.is_table) else ():
        labelled(layout, "").prop(properties, f"{field.name}_{word}")
    draw_problem(layout, context, selection, field.name)
    if stated is None:
        return
    if field.section == "gear" and len(field.path) == 1 and len(selection.tables["gears"]) > 1 and field.top != "teeth":
        shared = is_shared(selection.tables, selection.focus.gear, field.top)
        button = row.operator("gearwright.share", text="", icon="LINKED" if shared else "UNLINKED", depress=shared)
        button.key, button.shared = field.top, not shared
    droppable = selection.plot is not None if field.top in ("teeth", *SIZE_KEYS) else not key.required
    if droppable and key.type in (int, float) and not field.is_component:
        row.operator("gearwright.unset", text="", icon="X").field = field.name


def draw_problem(layout: Any, context: Any, selection: Selection, field: str) -> None:
    """Draw why the last edit was not built, if it was made in this field."""
    if (problem := storage.problem_of(selection.root)) and storage.blamed_field(selection.root) == field:
        box = layout.box()
        text = box.column()
        text.alert = True
        paragraph(text, context, problem, "CANCEL")
        box.operator("gearwright.revert", icon="LOOP_BACK")


def draw_list(layout: Any, among: str, rows: Sequence[tuple[str, str]], chosen: int) -> None:
    """Draw (text, icon) rows to pick from and remove. A long list shows the stretch around the chosen row."""
    column = layout.column(align=True)
    first = max(min(chosen - _ROWS_SHOWN // 2, len(rows) - _ROWS_SHOWN), 0)
    for index, (text, icon) in list(enumerate(rows))[first : first + _ROWS_SHOWN]:
        row = column.row(align=True)
        pick = row.operator("gearwright.pick", text=text, icon=icon, depress=index == chosen, translate=False)
        for button in (pick, row.operator("gearwright.remove", text="", icon="TRASH")):
            button.among, button.index = among, index
    if len(rows) > _ROWS_SHOWN:
        column.label(text=f"{first + 1} to {first + _ROWS_SHOWN} of {len(rows)}")


def _unit(name: str) -> str:
    """Return the unit of a figure in the report, which its last word tells."""
    return _UNITS.get(name, _UNITS.get(name.rsplit("_", 1)[-1], " mm"))


def _figure_text(name: str, value: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    is_length = _unit(name) == " mm" and not name.endswith("module")
    return length_text(value, bpy.context.scene) if is_length else figure(value) + _unit(name)


def draw_figures(layout: Any, figures: Mapping[str, Any], names: Iterable[str]) -> None:
    column = layout.column(align=True)
    column.scale_y = 0.85
    for name in names:
        if isinstance(value := figures.get(name), int | float):
            split = column.split(factor=0.62)
            split.label(text=label(name))
            split.label(text=_figure_text(name, value))
