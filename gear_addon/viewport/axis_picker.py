"""Shows the hole, pin or edge under the mouse that a joint would take its axis from."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy_extras.view3d_utils import region_2d_to_location_3d, region_2d_to_origin_3d, region_2d_to_vector_3d

from ...geomlib.errors import GearwrightError, figure, listed
from ...geomlib.own_parts.axes import Axis
from ...geomlib.own_parts.picking import PickedAxis, PickedMesh, pick
from ...geomlib.transforms import apply
from ..scene.meshes import read_triangles, read_vertices
from ..scene.storage import millimetres_per_unit
from ..scene.viewing import GEOMETRY_TYPES
from ..scene_check.shapes import evaluated_mesh
from .drawing import GREEN, WHITE, caption, stroke
from .mouse import pixels

# In pixels: by how much the mouse may miss a round, and where the caption stands from it.
_MARGIN, _BESIDE = 4, (24, 24)


def picked_meshes(context: Any, objects: Sequence[Any]) -> dict[str, PickedMesh]:
    """Return those that have faces by their names, as they stand in the world, with their modifiers."""
    depsgraph, meshes = context.evaluated_depsgraph_get(), {}
    for target in (target for target in objects if target.type in GEOMETRY_TYPES):
        with evaluated_mesh(target.evaluated_get(depsgraph)) as mesh:
            if mesh and len(mesh.polygons):
                vertices = apply(np.array(target.matrix_world, np.float64), read_vertices(mesh).astype(np.float64))
                meshes |= (
                    {target.name: PickedMesh(vertices, read_triangles(mesh))} if np.isfinite(vertices).all() else {}
                )
    return meshes


class AxisPicker:
    """It draws from when it is made until it is closed. The parts must not move meanwhile, so playing stops."""

    def __init__(self, context: Any, objects: Sequence[Any], slides: bool) -> None:
        if context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        self._meshes, self._slides = picked_meshes(context, objects), slides
        names = listed([target.name for target in objects])
        if not any(slides or mesh.rounds for mesh in self._meshes.values()):
            raise GearwrightError(
                f"No {'edge' if slides else 'hole or pin'} was found on {names}. Model one, or call "
                "bpy.ops.gearwright.add_joint with a location and an axis."
            )
        self._wanted = f"Click {'a bore, a rod or an edge' if slides else 'a hole or a pin'} of {names}"
        self._area, self._region, self._mouse = context.area, None, (0, 0)
        self._pick: PickedAxis | None = None
        self._handler = bpy.types.SpaceView3D.draw_handler_add(self._draw, (), "WINDOW", "POST_PIXEL")
        context.workspace.status_text_set(f"{self._wanted}. Esc stops it")
        context.window.cursor_modal_set("CROSSHAIR")

    @property
    def axis(self) -> Axis | None:
        return self._pick.feature.axis if self._pick else None

    def aim(self, context: Any, event: Any) -> None:
        """The button that started it lies in the sidebar, so the region is looked for."""
        self._pick = self._region = None
        for region in (region for region in self._area.regions if region.type == "WINDOW"):
            mouse = event.mouse_x - region.x, event.mouse_y - region.y
            if 0 <= mouse[0] < region.width and 0 <= mouse[1] < region.height:
                self._region, self._mouse = region, mouse
                self._pick = self._under_mouse(region, _MARGIN * context.preferences.system.ui_scale)
        self._area.tag_redraw()

    def _under_mouse(self, region: Any, margin: float) -> PickedAxis | None:
        view, (x, y), meshes = region.data, self._mouse, list(self._meshes.values())
        middle = meshes[0].facets.vertices.mean(axis=0)
        here, beside = (
            region_2d_to_location_3d(region, view, (x + shift, y), middle.tolist()) for shift in (0, margin)
        )
        way = np.array(region_2d_to_vector_3d(region, view, (x, y)), np.float64)
        origin = np.array(region_2d_to_origin_3d(region, view, (x, y)), np.float64)
        return pick(meshes, origin, way, (beside - here).length, self._slides)

    def _draw(self) -> None:
        context: Any = bpy.context
        if context.region != self._region:
            return
        corner = np.add(self._mouse, _BESIDE).tolist()
        if not self._pick:
            caption(self._wanted, corner, WHITE)
            return
        unit, feature = millimetres_per_unit(context.scene), self._pick.feature
        lines = pixels(context, unit * self._pick.outline().reshape(-1, 3)).reshape(-1, 2, 2)
        lines = lines[np.isfinite(lines).all(axis=(1, 2))]
        stroke(np.pad(lines, ((0, 0), (0, 0), (0, 1))), GREEN)
        what = f"Ø {figure(2 * feature.radius * unit, 2)} mm" if feature.radius else "this edge"
        name = list(self._meshes)[self._pick.number]
        caption(f"{'Slide along' if self._slides else 'Hinge about'} {what} of {name}", corner, GREEN)

    def close(self, context: Any) -> None:
        bpy.types.SpaceView3D.draw_handler_remove(self._handler, "WINDOW")
        context.workspace.status_text_set(None)
        context.window.cursor_modal_restore()
        self._area.tag_redraw()
