"""Live mode: the clearance of the current frame, measured when the viewport next draws it.

Its handlers exist only while it is on, and do no more than note that the scene has changed.
"""

from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ...geomlib.arrays import Floats, arange
from ...geomlib.collision.check import Settings, check
from ...geomlib.documents.findings import state_text
from ...geomlib.errors import GearwrightError
from ...geomlib.transforms import apply
from .blender_scene import BlenderScene
from .objects import design_pairs, designed_parts, visible_objects

_MARKED_PAIRS = 3


@dataclass(frozen=True, eq=False)
class Reading:
    """`points` are the places of the findings and `faces` (n, 3, 3) those that cross, in Blender's units."""

    text: str
    interferes: bool = False
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    faces: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))


def read_frame(context: Any, shapes: dict[Any, Any]) -> Reading:
    """Measure the scene as it stands. `shapes` keeps meshes from one call to the next."""
    try:
        collision_scene = BlenderScene(context, visible_objects(context), shapes)
        # One frame does not show what moves, so parts are told apart by what animates them.
        movers = [_mover(each) for each in collision_scene.owners]
        groups = [each.session_uid if each else 0 for each in movers]
        pairs = {frozenset((mesh.driver, mesh.driven)) for mesh in design_pairs(collision_scene.objects)}
        settings = Settings(
            reach=0.0,
            meshes=pairs,
            designed=designed_parts(collision_scene.originals),
            all_at_rest=False,
            groups=groups,
        )
        findings = check(collision_scene, np.array([collision_scene.time]), settings, lambda _: None).findings
    except GearwrightError as error:
        return Reading(str(error))
    if not findings:
        return Reading("No two parts move against each other")
    first = findings[0]
    hits = [finding for finding in findings if finding.interferes]
    faces = [_crossing_faces(collision_scene, finding.names) for finding in hits[:_MARKED_PAIRS]]
    return Reading(
        f"{' and '.join(first.names)} {state_text(first.worst.clearance, first.tolerance)}",
        first.interferes,
        np.array([finding.worst.point for finding in hits or findings[:1]]) / collision_scene.unit,
        np.concatenate([np.empty((0, 3, 3)), *faces]) / collision_scene.unit,
    )


def _mover(target: Any) -> Any:
    while target and not (target.animation_data or target.constraints):
        target = target.parent
    return target


def _crossing_faces(collision_scene: BlenderScene, names: tuple[str, str]) -> Floats:
    matrices, corners = collision_scene.matrices(np.array([collision_scene.time]))[0], []
    for index in map(collision_scene.names.index, names):
        shape = collision_scene.shape(index, collision_scene.time)
        corners.append(apply(matrices[index], shape.vertices)[shape.triangles])
    lows, highs = [each.min(axis=1) for each in corners], [each.max(axis=1) for each in corners]
    near = [
        corners[a][((highs[a] >= lows[b].min(axis=0)) & (lows[a] <= highs[b].max(axis=0))).all(axis=1)]
        for a, b in ((0, 1), (1, 0))
    ]
    trees: list[Any] = [
        BVHTree.FromPolygons(each.reshape(-1, 3).tolist(), arange(3 * len(each)).reshape(-1, 3).tolist())
        for each in near
    ]
    crossing = np.array(trees[0].overlap(trees[1]), np.int64).reshape(-1, 2)
    return np.concatenate([faces[np.unique(chosen)] for faces, chosen in zip(near, crossing.T, strict=True)])


class LiveMode:
    def __init__(self) -> None:
        self._reading: Reading | None = None
        self._shapes: dict[Any, Any] = {}
        self.paused = False

    @property
    def on(self) -> bool:
        return self._frame_changed in bpy.app.handlers.frame_change_post

    def switch(self, on: bool) -> None:
        """Blender drops the handlers when it opens a file, which switches the mode off."""
        handlers = bpy.app.handlers
        hooks = [(handlers.frame_change_post, self._frame_changed)]
        hooks += [
            (each, self._scene_changed)
            for each in (handlers.depsgraph_update_post, handlers.undo_post, handlers.redo_post)
        ]
        for listeners, hook in hooks:
            if hook in listeners:
                listeners.remove(hook)
            if on:
                listeners.append(hook)
        self._reading, self._shapes = None, {}

    def reading(self, context: Any) -> Reading | None:
        if self.paused or not self.on:
            return None
        if self._reading is None:
            self._reading = read_frame(context, self._shapes)
        return self._reading

    def _frame_changed(self, *_: object) -> None:
        self._reading = None

    def _scene_changed(self, scene: Any, depsgraph: Any = None) -> None:
        self._reading = None
        if depsgraph is None or any(update.is_updated_geometry for update in depsgraph.updates):
            self._shapes = {}


LIVE = LiveMode()
