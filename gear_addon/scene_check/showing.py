"""Shows a finding: in the viewport, from where one step leads back, and in the pictures of a page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import floor
from typing import Any

import numpy as np

from ...geomlib.collision.views import View, view_of
from ...geomlib.documents.page import findings_page
from ...geomlib.errors import GearwrightError
from ..scene.storage import millimetres_per_unit
from ..scene.viewing import viewports
from .blender_scene import BlenderScene, Splits, scene_at, scene_now
from .checking import survey_times
from .key_times import key_times
from .watching import Watch

_SEE_THROUGH = {"type": "SOLID", "show_xray": True, "xray_alpha": 0.12}
# A touch has no size, and a jam is understood only with the parts round it.
_JAM_CONTEXT = 5
_VIEW = ("view_location", "view_rotation", "view_distance", "view_perspective")


def _view(scene: BlenderScene, names: Sequence[str], time: float) -> View | None:
    if not all(name in scene.names for name in names):
        return None
    return view_of(scene, (scene.names.index(names[0]), scene.names.index(names[1])), time)


def _times_of(context: Any, data: Mapping[str, Any]) -> list[float]:
    """Return the times from which a check took its parts."""
    frames = np.array([entry["frame"] for entry in data["frames"]], np.float64)
    return survey_times(frames, key_times(context), data["between"])


def findings_html(context: Any, name: str, data: Mapping[str, Any]) -> str:
    with scene_at(context, _times_of(context, data)) as scene:
        return findings_page(name, data, lambda group: _view(scene, group.worst["parts"], group.worst["frame"]))


def _values(owner: Any, names: Sequence[str]) -> dict[str, Any]:
    return {name: value.copy() if hasattr(value := getattr(owner, name), "copy") else value for name in names}


def _assign(owner: Any, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        setattr(owner, name, value)


def _select(context: Any, names: Sequence[str]) -> None:
    """The active object stays, since the panels above the findings would come and go with it."""
    for target in context.view_layer.objects:
        if target.select_get() != (target.name in names):
            target.select_set(target.name in names)


@dataclass(frozen=True)
class _Before:
    """What showing a finding changes. It refers to nothing of Blender's, which an undo step would leave dangling."""

    scene: str
    frame: tuple[int, float, bool]
    cursor: Any
    selected: list[str]
    views: dict[int, tuple[dict[str, Any], ...]]

    @classmethod
    def of(cls, context: Any) -> "_Before":
        scene, objects = context.scene, context.view_layer.objects
        views = {
            space.as_pointer(): (
                _values(space, ("clip_start",)),
                _values(space.shading, list(_SEE_THROUGH)),
                _values(space.region_3d, _VIEW),
            )
            for space in viewports(filter(None, [context.screen]))
        }
        frame = scene.frame_current, scene.frame_subframe, scene.show_subframe
        return cls(scene.name, frame, scene.cursor.location.copy(), [target.name for target in objects.selected], views)

    def restore(self, context: Any) -> None:
        for space in viewports(context.blend_data.screens):
            for owner, values in zip(
                (space, space.shading, space.region_3d), self.views.get(space.as_pointer(), ()), strict=False
            ):
                _assign(owner, values)
        if (scene := context.scene).name == self.scene:
            scene.show_subframe, scene.cursor.location = self.frame[2], self.cursor
            scene.frame_set(self.frame[0], subframe=self.frame[1])
            _select(context, self.selected)


class Showing(Watch[View | None]):
    """The view of the pair that is shown follows the scene, so that a user sees an overlap go as it is mended."""

    def __init__(self) -> None:
        super().__init__()
        self.names: Sequence[str] = ()
        # They are caught in a jam, and so their touch is a fault.
        self.is_jam = False
        self._owners: list[str] = []
        self._splits: Splits = {}
        self._before: _Before | None = None

    def _read(self, context: Any, shapes: dict[Any, Any]) -> View | None:
        owners = {target for target in context.blend_data.objects if target.name in self._owners}
        try:
            scene = scene_now(context, owners, shapes, self._splits)
            return _view(scene, self.names, scene.time)
        except GearwrightError:
            return None

    def show(self, context: Any, result: Mapping[str, Any], finding: Mapping[str, Any], is_jam: bool = False) -> None:
        scene, parts = context.scene, scene_now(context)
        if not set(finding["parts"]) <= set(parts.names):
            # It may come later, or be one of the shells of a mesh, which only their motion tells apart.
            with scene_at(context, _times_of(context, result)) as parts:
                pass
        if missing := [name for name in finding["parts"] if name not in parts.names]:
            raise GearwrightError(f"{missing[0]} is hidden, renamed or gone since the check. Check again.")
        self._before = self._before if self.on else _Before.of(context)
        self.is_jam = is_jam
        self.names, self._splits = finding["parts"], parts.splits
        self._owners = list(dict.fromkeys(parts.owners[parts.names.index(name)].name for name in self.names))
        scene.show_subframe |= bool(finding["frame"] % 1)
        scene.frame_set(floor(finding["frame"]), subframe=finding["frame"] % 1)
        _select(context, self._owners)
        unit = millimetres_per_unit(scene)
        if finding["point"]:
            scene.cursor.location = (np.array(finding["point"]) / unit).tolist()
        self.switch(True)
        view = self.reading(context)
        for space in viewports(filter(None, [context.screen])) if view else ():
            assert view
            _assign(space.shading, _SEE_THROUGH)
            region, radius = space.region_3d, view.radius / unit * (_JAM_CONTEXT if is_jam else 1)
            # The viewport's lens is that of a film 72 mm wide, and its height about half of that.
            region.view_location, region.view_distance = (view.centre / unit).tolist(), radius * space.lens / 15
            region.view_perspective = region.view_perspective.replace("CAMERA", "PERSP")
            space.clip_start = min(space.clip_start, radius / 20)

    def back(self, context: Any) -> None:
        if self.on and self._before:
            self.switch(False)
            self._before.restore(context)


SHOWING = Showing()
