"""A curve object as the pitch curve of a non-circular pair, or as the path of a four-bar's pen."""

import textwrap
from typing import Any

import bpy
import numpy as np
from bpy.props import FloatProperty, StringProperty
from mathutils import Vector

from ...geomlib.arrays import Complexes, Floats
from ...geomlib.design import Gear
from ...geomlib.design.keys import keys_of
from ...geomlib.design_files.reading import read_design
from ...geomlib.editing.structure import single_gear, with_kind, with_mate
from ...geomlib.errors import GearwrightError, PlacedError, blaming
from ...geomlib.families import PLAIN_KIND, PLAIN_MATE
from ...geomlib.families.common.shape_files import curve_rows
from ...geomlib.families.noncircular.kinds import NONCIRCULAR
from ...geomlib.families.noncircular.ratio_edits import with_drawing
from ...geomlib.fitting import FitKeys, fit_four_bar, read_fit_keys
from ...geomlib.fitting.curves import main_curve
from ...geomlib.fitting.keys import POINTS
from ...geomlib.outline_files.outlines import joined_outlines
from ...geomlib.solver import solve
from ...geomlib.transforms import unscaled
from ..properties.keys import as_typed, key_property
from ..properties.selection import selection_of
from ..scene import storage
from ..scene.assemblies import add_assembly
from ..scene.editing import apply_design
from ..scene.linking import check_assembly_local
from ..scene.viewing import keep_in_view
from .base import ObjectAction, select_part

_RESOLUTION = 64
# Without a module, a new pair gets the one that gives its driver so many teeth.
_TEETH = 48
# Letters in a line of the panel of the last operation.
_LINE = 48


def _edges(source: Any, unit: float, resolution: int = _RESOLUTION) -> tuple[list[Complexes], Floats]:
    """Return the ends of a curve's edges in its own XY plane, in millimetres, and the place of that in the world."""
    data = source.data.copy()
    holder = bpy.data.objects.new("Gearwright curve", data)
    try:
        data.dimensions, data.bevel_depth, data.bevel_object, data.extrude, data.offset = "3D", 0.0, None, 0.0, 0.0
        for spline in data.splines:
            spline.resolution_u = resolution
        mesh: Any = holder.to_mesh()
        points = np.array([vertex.co[:] for vertex in mesh.vertices]).reshape(-1, 3) if mesh else np.empty((0, 3))
        edges = np.array([edge.vertices[:] for edge in mesh.edges] if mesh else [], np.int64).reshape(-1, 2)
    finally:
        bpy.data.batch_remove([holder, data])
    world = np.array(source.matrix_world, np.float64)
    if not len(edges) or abs(np.linalg.det(world)) < 1e-30:
        return [], world
    plane = unscaled(world)
    x, y, z = (points @ (np.linalg.inv(plane) @ world)[:3, :3].T * unit).T
    if np.ptp(z) > 1e-3 * max(np.ptp(x), np.ptp(y)):
        raise GearwrightError(f"{source.name} is not flat. Draw it in its own XY plane.")
    return list((x + 1j * y)[edges]), plane


def _the_curve(context: Any, name: str, request: str) -> Any:
    chosen = [bpy.data.objects.get(name)] if name else context.view_layer.objects.selected
    if len(curves := [target for target in chosen if target and target.type == "CURVE"]) != 1:
        raise GearwrightError(request)
    return curves[0]


class UseCurve(ObjectAction):
    """Take a closed curve for the driver's pitch curve, with its origin as the axis.

    Without a selected pair, add one
    """

    bl_idname, bl_label = "gearwright.use_curve", "Gears from Curve"
    curve: StringProperty(name="Curve", description="The curve object; by default the selected one")
    module: FloatProperty(
        name="Module",
        description="Of the teeth, in mm. At 0 it is that of the selected pair, or one that suits the curve",
        min=0.0,
        max=keys_of(Gear)["module"].limits[1],
    )

    def run(self, context: Any) -> None:
        request = "Select one closed curve object. To change a non-circular pair, select a gear of it too."
        source, unit = _the_curve(context, self.curve, request), storage.millimetres_per_unit(context.scene)
        edges, plane = _edges(source, unit)
        try:
            rows, axis = curve_rows(joined_outlines(edges, closed=True) if edges else [])
        except GearwrightError as error:
            raise GearwrightError(f"{source.name} {error}") from None
        selections = map(selection_of, (context.view_layer.objects.active, *context.view_layer.objects.selected))
        selection = next((selection for selection in selections if selection and selection.plot), None)
        try:
            if selection:
                check_assembly_local(selection.root)
                module = self.module or selection.figures("gear")["module"]
                tables = with_drawing(selection.tables, selection.focus.pair, {"curve": rows}, module)
                solve(read_design(tables))
                apply_design(selection.root, tables)
            else:
                self._add(context, rows, plane, axis / unit)
        except PlacedError as error:
            if not error.place:
                raise
            place = (axis + error.place) / unit
            context.scene.cursor.location = Vector((plane @ [place.real, place.imag, 0, 1])[:3].tolist())
            raise GearwrightError(f"{error} The 3D cursor is at that place.") from None

    def _add(self, context: Any, rows: list[list[float]], plane: Floats, axis: complex) -> None:
        points = np.array(rows) @ [1, 1j]
        module = self.module or float(f"{abs(points - np.roll(points, 1)).sum() / np.pi / _TEETH:.2g}")
        tables = single_gear(PLAIN_KIND, _TEETH, module)
        driver = next(iter(tables["gears"]))
        tables = with_kind(with_mate(tables, driver, PLAIN_MATE, _TEETH, 0.0)[0], driver, NONCIRCULAR.name)
        root = add_assembly(context, solve(read_design(with_drawing(tables, 0, {"curve": rows}, module))))
        plane[:, 3] = plane @ [axis.real, axis.imag, 0, 1]
        root.matrix_world = plane.T.tolist()
        select_part(context, root, driver)


def _fit_property(name: str, title: str) -> Any:
    key = keys_of(FitKeys)[name]
    return key_property(name, key, title, may_be_blank=key.default is None)


class FitFourBar(ObjectAction):
    """Add a four-bar whose pen draws the selected curve, as nearly as one can"""

    bl_idname, bl_label = "gearwright.fit_four_bar", "Four-Bar from Curve"
    curve: StringProperty(name="Curve", description="The curve object; by default the selected one")
    timing: _fit_property("timing", "Timing")
    ends: _fit_property("ends", "Ends")
    span: _fit_property("span", "Span (°)")
    transmission: _fit_property("transmission", "Transmission (°)")
    # What the last fit came to, for the panel of the last operation.
    outcome: StringProperty(options={"HIDDEN", "SKIP_SAVE"})

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        for name in ("timing", "ends", "span", "transmission"):
            layout.prop(self, name)
        for line in textwrap.wrap(self.outcome, _LINE):
            layout.label(text=line, translate=False)

    def run(self, context: Any) -> None:
        source = _the_curve(context, self.curve, "Select one curve object.")
        numbers = {"span": as_typed(self.span) or None, "transmission": as_typed(self.transmission) or None}
        keys = read_fit_keys({"timing": self.timing, "ends": self.ends, **numbers})
        resolution = 1 if keys.timing == POINTS else _RESOLUTION
        edges, plane = _edges(source, storage.millimetres_per_unit(context.scene), resolution)
        with blaming(source.name):
            fitted = fit_four_bar(main_curve(_splines(edges)), keys)
        root = add_assembly(context, solve(fitted.design))
        root.matrix_world = plane.T.tolist()
        select_part(context, root, "pen")
        for part in root.children:
            keep_in_view(context, root, part)
        self.outcome = " ".join([fitted.summary(), *(notice.message for notice in fitted.notices)])
        self.report({"WARNING" if fitted.notices else "INFO"}, self.outcome)


def _splines(edges: list[Complexes]) -> list[Complexes]:
    """Join each edge to the one before it, if it starts where that ends."""
    splines = list[list[complex]]()
    for start, end in edges:
        if not splines or splines[-1][-1] != start:
            splines.append([start])
        splines[-1].append(end)
    return [np.array(spline) for spline in splines]


CLASSES = (UseCurve, FitFourBar)
