"""A simulation from its scene to its motion."""

from collections.abc import Callable, Collection

import numpy as np

from ..collision.objects import collision_objects, follow
from ..collision.scene import Scene
from ..collision.timeline import Timeline, first_knots
from ..errors import GearwrightError
from ..progress import Progress
from .approaching import Neighbourhood
from .bodies import RigidBodies
from .model import ContactModel, ContactMotion
from .stepping import Stepper
from .stoppages import bearing_parts, jam_of, runaway_of, start_refusal

# Estimates in seconds: to read one part at one frame, and to move one follower through a frame.
_READING, _STEPPING = 1e-4, 3e-3


def simulate(
    scene: Scene,
    model: ContactModel,
    first: int,
    last: int,
    key_times: Collection[float] = (),
    report: Callable[[float], None] = lambda _: None,
) -> ContactMotion:
    """Follow the scene from the frame `first` to `last`. `key_times` are where its own motion may turn.

    Followers that overlap a little at the start are moved clear. A deeper overlap is refused.
    """
    if not model.followers:
        raise GearwrightError("No part follows contact, so there is nothing to simulate.")
    frames = np.arange(first, max(last, first) + 1, dtype=np.float64)
    reading, stepping = _READING * len(scene.names) * len(frames), _STEPPING * len(model.followers) * len(frames)
    progress = Progress(report)
    progress.expect(2 * reading + stepping)
    progress.step(reading)
    timeline = Timeline(scene, first_knots(frames, key_times, between=True), between=True)
    objects = collision_objects(scene, timeline, progress)
    if not objects:
        raise GearwrightError("No part has any faces, so nothing can touch.")
    progress.step(reading)
    follow(objects, timeline, {}, progress)

    progress.step(stepping)
    bodies = RigidBodies(timeline, objects, model)
    near = Neighbourhood(timeline, objects, bodies, model)
    stepper = Stepper(timeline, bodies, near, model, near.tolerance)
    course = stepper.run(progress)
    if course.jam and not course.steps:
        raise start_refusal(course.jam, near.pairs, model)

    end = course.end(stepper.shortest)
    times = np.array([step.time for step in course.steps])
    keys = np.append(times[times < end], end)
    columns = np.array([step.coordinates for step in course.steps]).T
    steps = [step for step in course.steps if step.time <= end]
    stoppage = jam_of(course.jam, end, near.pairs, model) if course.jam else None
    if course.runaway is not None:
        stoppage = runaway_of(model.followers[course.runaway].name, end)
    report(1.0)
    return ContactMotion(
        times=keys,
        coordinates=np.column_stack([np.interp(keys, times, column) for column in columns]),
        stoppage=stoppage,
        touched=list(dict.fromkeys(bearing_parts(steps, near.pairs, model))),
        overlap=max(float(step.overlaps.max(initial=0.0)) for step in steps),
    )
