"""The buttons of the panel of cams."""

from typing import Any

import numpy as np
from bpy.props import EnumProperty, StringProperty

from ...geomlib.bodies.followers import Follower
from ...geomlib.design_files.reading import read_design
from ...geomlib.errors import GearwrightError
from ...geomlib.families.cam.edits import with_lift, with_roller, with_swing
from ..properties import ratio_curve
from ..properties.selection import Selection
from ..scene.editing import try_design
from ..scene.linking import check_assembly_local
from .base import AssemblyAction
from .files import Browsing, chosen_path

_FOLLOWERS = [
    ("roller", "Roller", "The follower runs on a roller"),
    ("flat", "Flat", "The follower lies on the cam with a flat face"),
    ("sliding", "Slides", "The follower slides on two posts. Its lift is in millimetres"),
    ("swinging", "Swings", "The follower swings about a pivot. Its lift is in degrees"),
]


def _follower(selection: Selection) -> Follower:
    if not selection.follower:
        raise GearwrightError("Select a cam.")
    return selection.follower


class SetFollower(AssemblyAction):
    bl_idname, bl_label = "gearwright.set_follower", "Change the Follower"
    bl_options = {"UNDO", "INTERNAL"}
    kind: EnumProperty(items=_FOLLOWERS)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(text for word, _, text in _FOLLOWERS if word == properties.kind)

    def act(self, context: Any, selection: Selection) -> None:
        change = with_roller if self.kind in ("roller", "flat") else with_swing
        is_on = self.kind in ("roller", "swinging")
        try_design(selection.root, change(selection.tables, selection.focus.gear, _follower(selection), is_on))


class DrawLift(AssemblyAction):
    """Draw the lift as a curve over one turn, and make the cam from that"""

    bl_idname, bl_label = "gearwright.draw_lift", "Draw the Lift"
    bl_options = {"UNDO", "INTERNAL"}
    step: EnumProperty(items=[("open", "Draw", ""), ("apply", "Apply", ""), ("close", "Close", "")])

    def act(self, context: Any, selection: Selection) -> None:
        if self.step == "close":
            ratio_curve.close_curve()
            return
        plot = _follower(selection).plot()
        if self.step == "apply" and ratio_curve.curve_node():
            points = np.array(ratio_curve.drawn_points())
            points[:, 1] = (points[:, 1] - points[:, 1].min()).round(5)
            try_design(selection.root, with_lift(selection.tables, selection.focus.gear, {"points": points.tolist()}))
        else:
            ratio_curve.open_curve(plot.angles, plot.lifts)


class ImportLift(Browsing, AssemblyAction):
    """Read this cam's lift from a spreadsheet's table of angle and lift, or from a closed curve in SVG or DXF"""

    bl_idname, bl_label = "gearwright.import_lift", "Load File"
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt;*.svg;*.dxf", options={"HIDDEN"})

    def act(self, context: Any, selection: Selection) -> None:
        _follower(selection)
        path = chosen_path(self.filepath)
        lift = {"shape" if path.suffix.casefold() in (".svg", ".dxf") else "table": path.name}
        check_assembly_local(selection.root)
        tables = with_lift(selection.tables, selection.focus.gear, lift)
        try_design(selection.root, read_design(tables, folder=path.parent).tables)


CLASSES = (SetFollower, DrawLift, ImportLift)
