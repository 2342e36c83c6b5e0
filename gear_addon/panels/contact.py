"""Motion from contact: the active part's spring, and how the scene's simulation came out."""

from typing import Any

from ...geomlib.errors import GearwrightError, figure
from ..contact import records
from ..contact.followers import holder_of
from ..contact.jams import jam_title
from ..contact.staleness import why_stale_for_panel
from ..scene_check.showing import SHOWING
from .parts import GearsPanel, draw_progress, paragraph

_SPRINGS = ((0.0, "No Spring"), (-1.0, "Spring −"), (1.0, "Spring +"))
_TOUCHES_SHOWN = 6


class ContactPanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_contact", "Contact"

    @classmethod
    def poll(cls, context: Any) -> bool:
        active = context.active_object
        is_busy = context.window_manager.gearwright.activity.startswith("Simulating")
        return is_busy or records.has_record(context.scene) or bool(active and holder_of(active))

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, "Simulating"):
            return
        try:
            if context.active_object and (holder := holder_of(context.active_object)):
                _draw_follower(layout, context, holder)
            _draw_simulation(layout, context)
        except GearwrightError as error:
            paragraph(layout.box(), context, str(error), "ERROR")
            _draw_buttons(layout)


def _draw_follower(layout: Any, context: Any, holder: Any) -> None:
    spring = records.spring_of(holder)
    if spring is None:
        layout.operator("gearwright.follow_contact", icon="MOD_PHYSICS")
        return
    column = layout.column(align=True)
    row = column.row(align=True)
    strength = f", spring {figure(spring)}" if abs(spring) not in (0, 1) else ""
    row.label(text=f"Follows contact{strength}", icon="MOD_PHYSICS")
    row.operator("gearwright.follow_contact", text="", icon="X").remove = True
    row = column.row(align=True)
    for sense, text in _SPRINGS:
        is_chosen = sense == (spring > 0) - (spring < 0)
        row.operator("gearwright.follow_contact", text=text, depress=is_chosen).spring = sense * (abs(spring) or 1.0)


def _draw_simulation(layout: Any, context: Any) -> None:
    record, reason = records.record_of(context.scene), why_stale_for_panel(context.scene, context.view_layer)
    if reason:
        paragraph(layout.box(), context, reason, "TIME")
    elif record and record.stoppage:
        _draw_stoppage(layout, context, record.stoppage)
    elif record:
        text = f"Runs from frame {record.first} to {record.last}" if record.touched else "Nothing touches a follower"
        layout.label(text=text, icon="CHECKMARK" if record.touched else "INFO")
    if record and not reason:
        options = [f"Friction {figure(record.friction)}."] if record.friction else []
        options += [f"Allowed overlap {figure(record.overlap)} mm."] if record.overlap else []
        paragraph(layout, context, " ".join([*options, record.pressing]))
    if record or reason:
        _draw_buttons(layout)


def _draw_stoppage(layout: Any, context: Any, stoppage: records.StoredStoppage) -> None:
    row = layout.row()
    title = row.row()
    title.alert = True
    title.label(text=f"{jam_title(stoppage)} at frame {figure(stoppage.frame, 2)}", icon="CANCEL")
    if SHOWING.on and SHOWING.is_jam:
        back = row.row()
        back.alignment = "RIGHT"
        back.operator("gearwright.leave_finding", icon="BACK")
    column = layout.column(align=True)
    firsts = {
        frozenset(touch.parts): index for index, touch in reversed(list(enumerate(stoppage.touches))) if touch.point
    }
    for index in sorted(firsts.values())[:_TOUCHES_SHOWN]:
        names = stoppage.touches[index].parts
        is_shown = SHOWING.on and SHOWING.is_jam and list(SHOWING.names) == list(names)
        column.operator("gearwright.show_jam", text=" × ".join(names), depress=is_shown, translate=False).index = index
    paragraph(layout, context, stoppage.message)


def _draw_buttons(layout: Any) -> None:
    row = layout.row(align=True)
    row.operator("gearwright.simulate_contact", icon="FILE_REFRESH")
    row.operator("gearwright.remove_contact", text="", icon="TRASH")


CLASSES = (ContactPanel,)
