"""Checks a scene as it stands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from time import monotonic
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.collision.settings import DEFAULT_REACH, Settings
from ...geomlib.collision.timeline import first_knots, single, with_probes
from ...geomlib.design import Motion
from ...geomlib.design.keys import Key, keys_of
from ...geomlib.design.limits import check_poses
from ...geomlib.design.values import clean_value
from ...geomlib.errors import GearwrightError, Notice
from ...geomlib.verdicts.acceptance import with_accepted
from ...geomlib.verdicts.job import Job
from ..contact.notices import contact_notices
from ..own_parts.following import joint_notices
from ..scene.keyed_speed import follow_speeds
from ..scene.rig import input_angles
from ..scene.storage import motion_of
from ..scene.units import oversize_notices, unit_notices
from .accepted import accepted_in
from .background import run_here
from .blender_scene import BlenderScene
from .gaps import gaps, simulation_start
from .key_times import key_times
from .objects import design_pairs, designed_parts, designs_in, loops_among, roots_among, wholes_among
from .playback import Playback
from .scope import Scope, collection_members

# What follows the survey is thought to take so many times as long as that, and so many seconds more.
_AFTER_SURVEY, _AT_LEAST = 2.0, 1.0
# What the panel offers of a request.
CHECK_OPTIONS = ("collection", "static", "moving_only", "meshing")


@dataclass(frozen=True)
class Request:
    """`notices` are what is known beforehand, as from reading a file. They count toward the status."""

    frames: int | None = None
    collection: str | None = None
    static: bool = False
    moving_only: bool = False
    between: bool = True
    reach: float = DEFAULT_REACH
    meshing: bool = False
    notices: Sequence[Notice] = ()


class SceneCheck:
    """A check in three steps: `survey` finds the parts, a job measures them, and `finish` adds what the scene knows.

    The job reaches Blender only through a `BlenderScene`. The first two steps move the clock of the `playback`.
    """

    interruption = "The scene was changed, so the check was stopped. Check again."

    def __init__(self, context: Any, request: Request) -> None:
        if request.static and request.moving_only:
            raise GearwrightError("Parts at rest cannot be both measured (static) and left out (moving only).")
        self._request, self._scene = request, context.scene
        self._reach = clean_value(Key(float, "", unit="mm", limits=(0, 1e9)), request.reach, "reach")
        self._accepted = accepted_in(context.scene)
        follow_speeds(context.scene.objects)
        scope = Scope(context, collection_members(context, request.collection))
        self.playback = Playback(context, scope)
        self._frames = _frames(context.scene, request.frames)
        self._key_times = key_times(context) if request.between else set()
        self._times = survey_times(self._frames, self._key_times, request.between)
        self._surveyed = 0
        self._start, self._survey_seconds, self._share = monotonic(), 0.0, 0.0
        start = simulation_start(scope)
        self._unplayed = list(range(ceil(self._frames[-1]), start - 1, -1)) if start is not None else []
        self._played: int | None = None
        self._motions = {root: motion_of(root) for root in roots_among(scope.taken)}
        self._input_angles = {root: list[list[float]]() for root in self._motions}

    def survey(self, enough: Callable[[], bool] = bool) -> bool:
        """Play the scene until there is `enough`, and say whether the survey is done."""
        if self._unplayed and self._played is not None:
            self.playback.go(self._played)
        while self._unplayed:
            self._played = self._unplayed.pop()
            self.playback.go(self._played)
            if enough():
                return False
        while self._surveyed < len(self._times):
            self.playback.survey(self._times[self._surveyed])
            check_poses(self.playback.source_count, len(self._frames))
            for root, motion in self._motions.items():
                self._input_angles[root].append(input_angles(root, motion))
            self._surveyed += 1
            if enough():
                break
        self._survey_seconds = monotonic() - self._start
        return self._surveyed == len(self._times)

    def share(self, of_job: float = 0.0) -> float:
        """Return the share of the whole check that is done, given that of its job."""
        whole_survey = self._survey_seconds * len(self._times) / max(self._surveyed, 1)
        of_survey = self._survey_seconds / ((1 + _AFTER_SURVEY) * whole_survey + _AT_LEAST)
        self._share = max(self._share, of_survey + (1 - of_survey) * of_job)
        return self._share

    @property
    def needs_the_clock(self) -> bool:
        """Whether simulations are still being played. To go ahead of them would spoil their caches."""
        return bool(self._unplayed)

    def resume(self) -> None:
        """The scene is checked as it stands."""

    def pause(self) -> None:
        """Put the clock back to where the user left it, unless a simulation has yet to get there."""
        if not (self._unplayed and self._unplayed[-1] <= ceil(self.playback.home)):
            self.playback.rewind()

    def prepare(self) -> tuple[Job, BlenderScene]:
        """Call it once the survey is done."""
        request, scene = self._request, BlenderScene(self.playback)
        check_poses(len(scene.names), len(self._frames))
        angles = {root: np.array(rows) for root, rows in self._input_angles.items()}
        designs = designs_in(self._scene, scene.objects, np.array(self._times), angles)
        settings = Settings(
            # In a single frame nothing moves, so everything is compared.
            static=request.static or (len(self._frames) == 1 and not request.moving_only),
            moving_only=request.moving_only,
            between=request.between,
            reach=self._reach,
            meshes={frozenset((pair.driver, pair.driven)) for pair in design_pairs(scene.objects)},
            key_times=self._key_times,
            designed=designed_parts(scene.originals),
            wholes=wholes_among(scene.objects),
        )
        return Job(self._frames, settings, designs, request.meshing), scene

    def finish(self, job: Job, scene: BlenderScene, data: dict[str, Any]) -> dict[str, Any]:
        instanced = {source.original for source in scene.sources}
        left_out = self.playback.scope.left_out(self.playback.evaluated, instanced)
        notices = [
            *gaps(self.playback, scene, left_out),
            *(notice for root in roots_among(scene.objects) for notice in unit_notices(self._scene, root)),
            *oversize_notices(self._scene, scene.objects),
            *joint_notices(scene.objects),
            *contact_notices(self._scene, self.playback.view_layer),
            *self._request.notices,
        ]
        own = {
            "left_out": [{"part": target.name, "reason": reason} for target, reason in left_out.items()],
            "loops": loops_among(scene.objects, job.settings.wholes),
            "warnings": data["warnings"] + [notice.data() for notice in notices],
        }
        return with_accepted(data | own, self._accepted)


def check_scene(context: Any, request: Request, progress: Callable[[float], None] = lambda _: None) -> dict[str, Any]:
    """Return the check's JSON data. The scene is left on the frame that it was on."""
    return run_here(SceneCheck(context, request), progress)


def survey_times(frames: Floats, keys: set[float], between: bool) -> list[float]:
    """Return the times that a check looks at first."""
    knots = first_knots(frames, keys, between)
    return (with_probes(knots) if between else knots).tolist()


def _frames(scene: Any, count: int | None) -> Floats:
    first, last = scene.frame_start, max(scene.frame_end, scene.frame_start)
    number = clean_value(keys_of(Motion)["frames"], last - first + 1 if count is None else count, "frames")
    return single(np.linspace(first, last, number))
