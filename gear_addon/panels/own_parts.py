"""The user's own objects: their joints and attachments, and angles for the user's drivers."""

from typing import Any

from ...geomlib.errors import GearwrightError
from ..own_parts import marks
from ..own_parts.angles import angle_stem
from ..own_parts.hand_moves import has_own_motion
from ..own_parts.listing import joint_rows
from ..scene.keyframes import is_animated
from ..scene.rig import TOTAL_ENDINGS
from .parts import GearsPanel, labelled, paragraph

_ICONS = {"hinge": "CON_ROTLIKE", "slide": "CON_LOCLIKE", "attachment": "LINKED"}


class OwnPartsPanel(GearsPanel):
    bl_idname, bl_label = "GEARWRIGHT_PT_own_parts", "Your Parts"

    @classmethod
    def poll(cls, context: Any) -> bool:
        """For a gear alone it stays out of the way, until the user's objects have to do with it."""
        if not (active := context.active_object):
            return False
        is_own = any(marks.gear_of(target) != target for target in (active, *context.selected_objects))
        is_own &= marks.root_above(active) != active or len(context.selected_objects) > 1
        return is_own or any(map(marks.is_pivot, active.children))

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        active, column = context.active_object, layout.column(align=True)
        row = column.row(align=True)
        for kind in ("hinge", "slide"):
            row.operator("gearwright.add_joint", text=kind.capitalize(), icon=_ICONS[kind]).kind = kind
        row = column.row(align=True)
        row.operator("gearwright.attach", icon=_ICONS["attachment"])
        row.operator("gearwright.fix", icon="PINNED")
        try:
            rows = list(joint_rows(active))
        except GearwrightError as error:
            paragraph(layout.box(), context, str(error), "ERROR")
            return
        column = layout.column(align=True)
        for joint in rows:
            row = column.row(align=True)
            row.label(text=joint.text, icon=_ICONS[joint.kind], translate=False)
            button = row.operator("gearwright.take_off", text="", icon="X")
            button.pivot, button.joint = joint.pivot, joint.joint
        pivot = marks.pivot_of(active)
        holders = [pivot] if pivot else [context.scene.objects.get(joint.pivot) for joint in rows]
        for state, text in marks.notes_of(holders):
            paragraph(layout.box(), context, text, "INFO" if state == "free" else "ERROR")
        if pivot:
            layout.operator("gearwright.detach", icon="UNLINKED")
            if marks.root_above(pivot) and not marks.notes_of([pivot]) and not _slides(pivot):
                draw_total_angle(layout, context)


def _slides(pivot: Any) -> bool:
    """Say whether a part slides, or rides on one that does."""
    driven = next((above for above in marks.lineage(pivot) if has_own_motion(above)), pivot)
    return is_animated(driven, "delta_location", -1)


def draw_total_angle(layout: Any, context: Any) -> None:
    """Draw the button that gives the active part an angle which does not wrap, or else that angle."""
    active = context.active_object
    root, stem = marks.root_above(active), angle_stem(active)
    if not (stem and (name := stem + TOTAL_ENDINGS[0]) in root):
        layout.operator("gearwright.total_angle", icon="DRIVER")
        return
    row = labelled(layout, "Angle in all")
    row.prop(root, f'["{name}"]', text="")
    row.operator("gearwright.total_angle", text="", icon="X").remove = True
    paragraph(layout, context, "Right-click it, choose Copy as New Driver, and paste that on your own property.")


CLASSES = (OwnPartsPanel,)
