"""Checks a scene as it stands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.contact.check import DEFAULT_REACH, Settings, check
from ...geomlib.contact.stage import Stage
from ...geomlib.design import Motion
from ...geomlib.design.hints import nearest
from ...geomlib.design.keys import Key, keys_of, shown
from ...geomlib.design.limits import check_poses
from ...geomlib.design.values import clean_value
from ...geomlib.documents.findings import check_data
from ...geomlib.errors import GearwrightError, Notice
from ..scene.keyframes import curves_of
from .meshes import measure_meshes, scene_meshes, visible_objects
from .stage import SceneStage


@dataclass(frozen=True)
class Request:
    frames: int | None = None
    collection: str | None = None
    static: bool = False
    between: bool = True
    reach: float = DEFAULT_REACH
    meshing: bool = False


class SceneCheck:
    """A check in three steps. Only `run` takes long, and it reaches Blender through the stage that it is given."""

    def __init__(self, context: Any, request: Request) -> None:
        reach = clean_value(Key(float, "", limits=(0, 1e9)), request.reach, "reach")
        self.frames, self._request = _frames(context.scene, request.frames), request
        self.stage = SceneStage(context, _chosen(context, request.collection))
        check_poses(len(self.stage.names), len(self.frames))
        self._meshes = scene_meshes(self.stage.objects)
        self._settings = Settings(
            # In a single frame nothing moves, so everything is compared.
            static=request.static or len(self.frames) == 1,
            between=request.between,
            reach=reach,
            meshes={frozenset((mesh.driver, mesh.driven)) for mesh in self._meshes},
            key_times=set(_key_times()),
        )

    def run(self, stage: Stage, progress: Callable[[float], None]) -> dict[str, Any]:
        data = check_data(check(stage, self.frames, self._settings, progress))
        if self._request.meshing:
            data["meshes"] = measure_meshes(stage, self._meshes, self.frames[0], progress)
        return data

    def finish(self, data: dict[str, Any]) -> dict[str, Any]:
        message = "has a Python driver, which was not run: its motion is unchecked. Bake it first."
        data["warnings"] += [Notice("python_driver", f"{name} {message}").data() for name in _stalled()]
        return data


def check_scene(context: Any, request: Request, progress: Callable[[float], None] = lambda _: None) -> dict[str, Any]:
    """Return the check's JSON data. The scene is left on the frame that it was on."""
    job = SceneCheck(context, request)
    with job.stage:
        return job.finish(job.run(job.stage, progress))


def _frames(scene: Any, count: int | None) -> Floats:
    first, last = scene.frame_start, max(scene.frame_end, scene.frame_start)
    number = clean_value(keys_of(Motion)["frames"], last - first + 1 if count is None else count, "frames")
    return np.linspace(first, last, number)


def _chosen(context: Any, name: str | None) -> Sequence[Any]:
    objects = visible_objects(context)
    if name is None:
        return objects
    known = {each.name: each for each in context.scene.collection.children_recursive}
    if name not in known:
        advice = nearest(name, known) if known else "The scene has none."
        raise GearwrightError(f"there is no collection called {shown(name)}. {advice}")
    members = set(known[name].all_objects)
    return [each for each in objects if each in members]


def _key_times() -> Iterator[float]:
    """Yield the times of the keyframes that lie between frames."""
    actions: Any = bpy.data.actions
    for action in actions:
        for curve in curves_of(action):
            keys = np.empty(2 * len(curve.keyframe_points), np.float32)
            curve.keyframe_points.foreach_get("co", keys)
            yield from keys[::2][keys[::2] % 1 != 0].tolist()


def _stalled() -> list[str]:
    """Return the objects with drivers that Blender has refused to run."""
    if not bpy.app.autoexec_fail:
        return []
    objects: Any = bpy.data.objects
    return [
        each.name
        for each in objects
        if each.animation_data
        and any(
            curve.driver.type == "SCRIPTED" and not curve.driver.is_simple_expression
            for curve in each.animation_data.drivers
        )
    ]
