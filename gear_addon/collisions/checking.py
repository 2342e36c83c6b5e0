"""Checks a scene as it stands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.checking.acceptance import with_accepted
from ...geomlib.checking.job import Job
from ...geomlib.collision.check import DEFAULT_REACH, Settings
from ...geomlib.design import Motion
from ...geomlib.design.hints import nearest
from ...geomlib.design.keys import Key, keys_of, shown
from ...geomlib.design.limits import check_poses
from ...geomlib.design.values import clean_value
from ...geomlib.errors import GearwrightError, Notice
from ..scene.keyed_speed import follow_speeds
from ..scene.keyframes import curves_of
from ..scene.units import oversize_notices, unit_notices
from .accepted import accepted_in
from .blender_scene import BlenderScene
from .objects import design_pairs, designed_parts, left_out, loops_among, roots_among, visible_objects, wholes_among


@dataclass(frozen=True)
class Request:
    frames: int | None = None
    collection: str | None = None
    static: bool = False
    between: bool = True
    reach: float = DEFAULT_REACH
    meshing: bool = False


class SceneCheck:
    """A check in three steps. Only its `job` takes long, and that reaches Blender through a `BlenderScene`."""

    def __init__(self, context: Any, request: Request) -> None:
        reach = clean_value(Key(float, "", unit="mm", limits=(0, 1e9)), request.reach, "reach")
        follow_speeds(context.scene.objects)
        frames, chosen = _frames(context.scene, request.frames), chosen_objects(context, request.collection)
        self.collision_scene = BlenderScene(context, chosen)
        check_poses(len(self.collision_scene.names), len(frames))
        pairs = design_pairs(self.collision_scene.objects)
        settings = Settings(
            # In a single frame nothing moves, so everything is compared.
            static=request.static or len(frames) == 1,
            between=request.between,
            reach=reach,
            meshes={frozenset((pair.driver, pair.driven)) for pair in pairs},
            key_times=set(_key_times()),
            designed=designed_parts(self.collision_scene.originals),
            wholes=wholes_among(self.collision_scene.objects),
        )
        self.job = Job(frames, settings, pairs, request.meshing)
        self._left_out, self._accepted = left_out(context, chosen), accepted_in(context.scene)
        self._loops = loops_among(self.collision_scene.objects, settings.wholes)
        self._notices = [
            each for root in roots_among(self.collision_scene.objects) for each in unit_notices(context.scene, root)
        ] + oversize_notices(context.scene, self.collision_scene.objects)

    def finish(self, data: dict[str, Any]) -> dict[str, Any]:
        message = "has a Python driver, which was not run: its motion is unchecked. Bake it first."
        notices = [*self._notices, *(Notice("python_driver", f"{name} {message}") for name in _stalled())]
        warnings = data["warnings"] + [each.data() for each in notices]
        own = {"left_out": self._left_out, "loops": self._loops, "warnings": warnings}
        return with_accepted(data | own, self._accepted)


def check_scene(context: Any, request: Request, progress: Callable[[float], None] = lambda _: None) -> dict[str, Any]:
    """Return the check's JSON data. The scene is left on the frame that it was on."""
    check = SceneCheck(context, request)
    with check.collision_scene:
        return check.finish(check.job.run(check.collision_scene, progress))


def _frames(scene: Any, count: int | None) -> Floats:
    first, last = scene.frame_start, max(scene.frame_end, scene.frame_start)
    number = clean_value(keys_of(Motion)["frames"], last - first + 1 if count is None else count, "frames")
    return np.linspace(first, last, number)


def chosen_objects(context: Any, name: str | None) -> Sequence[Any]:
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
