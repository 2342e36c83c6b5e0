"""Simulates all that follows by contact in a scene, as one, and puts the result on its objects."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from math import ceil, floor, isfinite
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.contact.model import Stoppage
from ...geomlib.design.limits import check_poses
from ...geomlib.errors import GearwrightError
from ...geomlib.following.job import SceneMotion, SimulationJob
from ..own_parts import marks
from ..scene import storage
from ..scene.fly_in import has_fly_in
from ..scene.keyed_speed import follow_speeds
from ..scene.keyframes import animation_pace, frame_kept
from ..scene.linking import check_local
from ..scene.rig import input_angles
from ..scene_check.blender_scene import BlenderScene
from ..scene_check.checking import survey_times
from ..scene_check.key_times import key_times
from ..scene_check.playback import Playback
from ..scene_check.scope import Scope
from . import records
from .designs import design_plan
from .followers import followers_among, set_spring, whole_designs_among
from .jams import mark_jam
from .joints import keys_of
from .lifting import lift_simulation, without_simulation
from .loop_pieces import piece_keys
from .measures import store_figures
from .planning import RootedParts
from .shelf import is_keyed, put_keys
from .staleness import checksums_of, hidden_objects
from .stops import add_stops, stopped

# The share of a simulation that the survey is thought to take.
_SURVEY = 0.1


@dataclass(frozen=True, eq=False)
class Simulated:
    """`objects` are those of the motion's nodes, by their numbers."""

    job: SimulationJob
    found: SceneMotion
    objects: Mapping[int, Any]


class SceneSimulation:
    """Work of the kind that `scene_check.background` runs. It changes nothing: `keep_simulation` does.

    Without a `friction` or an `overlap`, that of the scene's last simulation is used.
    """

    interruption = "The scene was changed, so the simulation was stopped. Simulate again."
    needs_the_clock = False

    def __init__(self, context: Any, friction: float | None = None, overlap: float | None = None) -> None:
        self._context, self._scene = context, context.scene
        scene = context.scene
        check_local([scene])
        records.check_formats(scene)
        self._friction, self._overlap = _options(scene, friction, overlap)
        self._springs = followers_among(scene.objects)
        self._whole_designs = whole_designs_among(scene.objects)
        if not (self._springs or self._whole_designs):
            raise GearwrightError("Nothing follows by contact. Select a part with one joint, and click Follow Contact.")
        self._roots = list(dict.fromkeys([*self._whole_designs, *map(marks.root_above, self._springs)]))
        self._frames = _frames(scene)
        follow_speeds(scene.objects)
        self._simulated = [*filter(is_keyed, scene.objects), *stopped(scene.objects)]
        self._visit: ExitStack | None = None
        self.playback = Playback(context, Scope(context))
        try:
            self.resume()
            self._key_times = key_times(context)
        finally:
            self.pause()
        self._times = survey_times(np.array(self._frames, np.float64), self._key_times, between=True)
        self._angles = {root: list[list[float]]() for root in self._roots if root}
        self._surveyed = 0

    def resume(self) -> None:
        """An earlier simulation is out of the way only while the scene is read."""
        if self._simulated and not self._visit:
            self._visit = ExitStack()
            self._visit.callback(self.playback.evaluate)
            self._visit.enter_context(without_simulation(dict.fromkeys(self._simulated)))
            self.playback.evaluate()

    def pause(self) -> None:
        self.playback.rewind()
        if self._visit:
            self._visit.close()
            self._visit = None

    def survey(self, enough: Callable[[], bool] = bool) -> bool:
        """Play the scene until there is `enough`, and say whether the survey is done."""
        while self._surveyed < len(self._times):
            self.playback.survey(self._times[self._surveyed])
            check_poses(self.playback.source_count, len(self._frames))
            for root, rows in self._angles.items():
                rows.append(input_angles(root, storage.motion_of(root)))
            self._surveyed += 1
            if enough():
                break
        return self._surveyed == len(self._times)

    def share(self, of_job: float = 0.0) -> float:
        return _SURVEY * self._surveyed / len(self._times) + (1 - _SURVEY) * of_job

    def prepare(self) -> tuple[SimulationJob, BlenderScene]:
        first, last = self._frames[0], self._frames[-1]
        self.playback.go(float(first))
        # A follower's shells move as one, even if its mesh is the only one.
        scene = BlenderScene(self.playback, splits={})
        angles = {root: np.array(rows) for root, rows in self._angles.items()}
        starts: dict[Any, Floats] = {None: np.zeros(1)} | {root: rows[0] for root, rows in angles.items()}
        machines = [RootedParts(root, scene, self._springs, starts[root]) for root in self._roots]
        plans = [plan for machine in machines for plan in machine.plans()]
        designs = (root for root in angles if not storage.is_rig(root))
        of_designs = [design_plan(root, scene, self._springs, np.array(self._times), angles[root]) for root in designs]
        job = SimulationJob(
            plans=[*filter(None, of_designs), *plans],
            dependents=[dependent for machine in machines for dependent in machine.dependents()],
            first=first,
            last=last,
            key_times=self._key_times,
            friction=self._friction,
            overlap=self._overlap,
        )
        return job, scene

    def finish(self, job: SimulationJob, scene: BlenderScene, data: SceneMotion) -> Simulated:
        return Simulated(job, data, {node: target for target, node in scene.nodes.items()})


def _options(scene: Any, friction: float | None, overlap: float | None) -> tuple[float, float]:
    try:
        before = records.record_of(scene)
    except GearwrightError:
        before = None
    if friction is None:
        friction = before.friction if before else 0.0
    if overlap is None:
        overlap = before.overlap if before else 0.0
    for name, value in (("friction", friction), ("overlap", overlap)):
        if not (isfinite(value) and value >= 0):
            raise GearwrightError(f"{name} = {value} is not accepted. Use 0 or more.")
    return friction, overlap


def _frames(scene: Any) -> range:
    """Parts that fly in pass through each other's room, so a simulation starts once they are in place."""
    roots = [target for target in scene.objects if storage.root_of(target) == target and has_fly_in(target)]
    first = max([scene.frame_start, *(ceil(1 + root["delay"]) for root in roots)])
    if scene.frame_end <= first:
        raise GearwrightError(
            f"The motion starts at frame {first}, and the scene ends at {scene.frame_end}. Lengthen it."
        )
    return range(first, scene.frame_end + 1)


def keep_simulation(context: Any, simulated: Simulated) -> records.SimulationRecord:
    """Replace the scene's last simulation."""
    scene, job, motion = context.scene, simulated.job, simulated.found.motion
    holders = [simulated.objects[joint.node] for joint in simulated.found.joints]
    check_local([*holders, *filter(None, map(storage.root_of, holders))])
    unit, pace = storage.millimetres_per_unit(scene), animation_pace(scene)
    with frame_kept(scene):
        with without_simulation(scene.objects):
            scene.frame_set(job.first)
            moves = zip(holders, simulated.found.joints, motion.coordinates.T, strict=True)
            keys = {holder: keys_of(holder, joint, motion.times, own, unit) for holder, joint, own in moves}
            keys |= piece_keys(simulated.found.designs, simulated.objects)
        lift_simulation(scene.objects)
        for holder, own in keys.items():
            put_keys(holder, {channel: points * (pace, 1.0) for channel, points in own.items()})
        if motion.stoppage:
            time = float(np.float32(motion.stoppage.time))
            scene.frame_set(floor(time), subframe=time - floor(time))
            running_on = [simulated.objects[node] for node in simulated.found.running_on if node in simulated.objects]
            add_stops(running_on, time * pace)
    record = records.SimulationRecord(
        friction=job.friction,
        overlap=job.overlap,
        deepest=float(motion.overlap),
        first=job.first,
        last=job.last,
        touched=sorted(map(list, motion.touched)),
        stoppage=motion.stoppage and _stored(motion.stoppage),
        checksums=checksums_of(scene),
        hidden=hidden_objects(scene, context.view_layer),
    )
    records.store_record(scene, record)
    store_figures(simulated.found.designs, simulated.objects)
    mark_jam(scene, record.stoppage)
    return record


def _stored(stoppage: Stoppage) -> records.StoredStoppage:
    touches = [
        records.Touch(parts=contact.parts, point=None if contact.point is None else contact.point.tolist())
        for contact in stoppage.contacts
    ]
    frame = float(np.float32(stoppage.time))
    return records.StoredStoppage(cause=stoppage.cause, frame=frame, message=stoppage.message, touches=touches)


def remove_simulation(context: Any) -> None:
    """Every part moves again as it did before it followed by contact."""
    scene = context.scene
    check_local([scene])
    records.check_formats(scene)
    pivots = [pivot for pivot in filter(marks.is_pivot, scene.objects) if records.spring_of(pivot) is not None]
    marked: Sequence[Any] = [own for own in scene.objects if records.FOLLOWER in own or records.WHOLE_DESIGN in own]
    check_local([*pivots, *marked, *filter(is_keyed, scene.objects)])
    lift_simulation(scene.objects)
    for holder in marked:
        records.store_spring(holder, None)
        records.mark_whole_design(holder, False)
    for name in [pivot.name for pivot in pivots if marks.parts_on(pivot)]:
        set_spring(scene.objects[name], None)
    records.store_record(scene, None)
    mark_jam(scene, None)
    scene.frame_set(scene.frame_current, subframe=scene.frame_subframe)
