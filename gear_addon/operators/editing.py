"""Operators behind the small buttons of the panel."""

from typing import Any

from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ...geomlib.editing.fields import FIELDS, applies, is_shared, with_field, with_sharing
from ...geomlib.editing.linkages.removing import removal_text
from ...geomlib.editing.standing import with_gears_removed, with_row_removed
from ...geomlib.errors import GearwrightError
from ...geomlib.families.cam.edits import with_lift_row
from ...geomlib.families.noncircular.ratio_edits import with_ratio, with_ratio_row
from ..properties import ratio_curve
from ..properties.selection import Selection
from ..scene import storage
from ..scene.assemblies import is_outdated
from ..scene.editing import apply_design, try_design
from ..scene.linking import check_assembly_local, check_local
from ..scene.places import put_back
from ..scene.units import restore_size, use_millimetres
from ..scene.viewing import frame_views, viewports, world_box
from .base import AssemblyAction, ObjectAction, select_part

_LISTS = [(word, word, "") for word in ("gear", "pair", "stage", "row")]


def _with_row(selection: Selection, row: int, add: bool) -> dict[str, Any]:
    """The rows are those of the selected cam's lift, or else those of the pair's ratio."""
    tables, focus = selection.tables, selection.focus
    if applies(tables, focus, FIELDS["gear_segments"]):
        return with_lift_row(tables, focus.gear, row, add)
    return with_ratio_row(tables, focus.pair, row, add)


class _Button(AssemblyAction):
    bl_options = {"UNDO", "INTERNAL"}


class Pick(_Button):
    """Show this one"""

    bl_idname, bl_label = "gearwright.pick", "Pick"
    among: EnumProperty(items=_LISTS)
    index: IntProperty()

    def act(self, context: Any, selection: Selection) -> None:
        if self.among == "gear":
            select_part(context, selection.root, list(selection.tables["gears"])[self.index])
            return
        setattr(selection.root.gearwright, f"chosen_{self.among}", self.index)
        pair = selection.tables["pairs"][self.index] if self.among == "pair" else None
        if pair and selection.focus.gear not in (pair["driver"], pair["driven"]):
            select_part(context, selection.root, pair["driver"])


class Remove(_Button):
    """Remove this from the design"""

    bl_idname, bl_label = "gearwright.remove", "Remove"
    among: EnumProperty(items=_LISTS)
    index: IntProperty()

    def act(self, context: Any, selection: Selection) -> None:
        tables, root = selection.tables, selection.root
        if self.among == "row":
            try_design(root, _with_row(selection, self.index, add=False))
        elif self.among == "gear":
            tables = with_gears_removed(selection.assembly, [list(tables["gears"])[self.index]], tables)
            apply_design(root, tables)
            if text := removal_text(selection.tables, tables, ()):
                self.report({"WARNING"}, text)
            select_part(
                context,
                root,
                selection.focus.gear if selection.focus.gear in tables["gears"] else next(iter(tables["gears"])),
            )
        else:
            section = "pairs" if self.among == "pair" else "planetary"
            apply_design(root, with_row_removed(selection.assembly, tables, section, self.index))
            select_part(context, root, selection.focus.gear)


class Unset(_Button):
    """Leave this value out, so that it takes its default"""

    bl_idname, bl_label = "gearwright.unset", "Use the Default"
    field: StringProperty()

    def act(self, context: Any, selection: Selection) -> None:
        try_design(selection.root, with_field(selection.tables, selection.focus, FIELDS[self.field], None))


class Share(_Button):
    bl_idname, bl_label = "gearwright.share", "Share"
    key: StringProperty()
    shared: BoolProperty()

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        if properties.shared:
            return "This gear's own value. Click to give it to all gears"
        return "Shared by all gears that have none of their own. Click to give this gear its own"

    def act(self, context: Any, selection: Selection) -> None:
        if self.shared != is_shared(selection.tables, selection.focus.gear, self.key):
            try_design(selection.root, with_sharing(selection.tables, selection.focus.gear, self.key, self.shared))


class Revert(_Button):
    bl_idname, bl_label = "gearwright.revert", "Revert"

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        root = storage.root_of(context.active_object)
        return f"{storage.problem_of(root) if root else ''} Go back to the values that were last built".strip()

    def act(self, context: Any, selection: Selection) -> None:
        storage.drop_draft(selection.root)


class Restore(_Button):
    """Build the deleted parts again"""

    bl_idname, bl_label = "gearwright.restore", "Restore Deleted Gears"

    def act(self, context: Any, selection: Selection) -> None:
        apply_design(selection.root, selection.assembly.design.tables, restore=True)


class PutBack(_Button):
    """Bring the gears that were moved by hand back into mesh and phase with the others"""

    bl_idname, bl_label = "gearwright.put_back", "Put Back in Mesh"

    def act(self, context: Any, selection: Selection) -> None:
        root, assembly = selection.root, selection.assembly
        check_assembly_local(root)
        if is_outdated(selection.objects(context.scene), assembly):
            apply_design(root, assembly.design.tables)
        put_back(root, assembly, selection.objects(context.scene))


class TrueSize(_Button):
    """Scale the assembly to the size that its design gives, in the scene's units"""

    bl_idname, bl_label = "gearwright.true_size", "Restore True Size"

    def act(self, context: Any, selection: Selection) -> None:
        check_local([selection.root])
        restore_size(context.scene, selection.root)


class RealSizes(ObjectAction):
    """Make the scene's unit a millimetre, with a grid and a view to suit. New gears then have module 2"""

    bl_idname, bl_label = "gearwright.real_sizes", "Set Up for Real Sizes"

    def run(self, context: Any) -> None:
        use_millimetres(context.scene, viewports(context.blend_data.screens))
        context.view_layer.update()
        if gears := [target for target in context.scene.objects if storage.part_name(target)]:
            frame_views(context.blend_data.screens, *world_box(gears))


class SelectInput(_Button):
    """Select the assembly's root, to move or edit the keys of its input"""

    bl_idname, bl_label = "gearwright.select_input", "Edit Keys"

    def act(self, context: Any, selection: Selection) -> None:
        select_part(context, selection.root, "")


class SplitRow(_Button):
    """Add a row before this one, halfway from the last"""

    bl_idname, bl_label = "gearwright.split_row", "Split"

    def act(self, context: Any, selection: Selection) -> None:
        try_design(selection.root, _with_row(selection, selection.focus.row, add=True))


class DrawRatio(_Button):
    bl_idname, bl_label = "gearwright.draw_ratio", "Draw the Ratio"
    step: EnumProperty(items=[("open", "Draw", ""), ("apply", "Apply", ""), ("close", "Close", "")])

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return {
            "open": "Draw the ratio as a curve",
            "apply": "Make the gears from this curve, scaled so that they close",
            "close": "Put the curve away",
        }[properties.step]

    def act(self, context: Any, selection: Selection) -> None:
        if self.step == "close":
            ratio_curve.close_curve()
        elif selection.plot is None:
            raise GearwrightError("Select a non-circular gear.")
        elif self.step == "apply" and ratio_curve.curve_node():
            points = {"points": ratio_curve.drawn_points()}
            try_design(selection.root, with_ratio(selection.tables, selection.focus.pair, points))
        else:
            ratio_curve.open_curve(selection.plot.driver_angles, selection.plot.ratios)


CLASSES = (Pick, Remove, Unset, Share, Revert, Restore, PutBack, TrueSize, RealSizes, SelectInput, SplitRow, DrawRatio)
