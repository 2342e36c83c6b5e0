"""A simulation from its scene to its motion."""

from collections.abc import Callable, Collection
from math import floor

import numpy as np

from ..collision.objects import collision_objects, follow
from ..collision.scene import Scene
from ..collision.timeline import Timeline, first_knots
from ..errors import GearwrightError
from ..progress import Progress
from .approaching import Neighbourhood
from .bodies import RigidBodies
from .model import ContactModel, ContactMotion
from .settling import Settled
from .stepping import Stepper
from .stoppages import bearing_contacts, jam_of, runaway_of, start_refusal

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

    steps, stoppage = course.steps, None
    times = np.array([step.stance.time for step in steps])
    coordinates = np.array([step.stance.coordinates for step in steps])
    if course.jam:
        end = stepper.shortest * floor(_first_pressed(steps, course.jam) / stepper.shortest)
        at_end = [np.interp(end, times, column) for column in coordinates.T]
        steps = [step for step in steps if step.stance.time <= end]
        times, coordinates = np.append(times[times < end], end), np.vstack([coordinates[times < end], at_end])
        stoppage = jam_of(course.jam, end, near.pairs, model)
    if course.runaway is not None:
        stoppage = runaway_of(model.followers[course.runaway].name, float(times[-1]))
    touched = [contact.parts for contact in bearing_contacts(steps, near.pairs, model)]
    overlap = max(float(step.push.overlaps.max(initial=0.0)) for step in steps)
    report(1.0)
    return ContactMotion(times=times, coordinates=coordinates, stoppage=stoppage, touched=touched, overlap=overlap)


def _first_pressed(steps: list[Settled], jam: Settled) -> float:
    """Return when a jam began. Its parts were pressed ever deeper from then on, until that was no longer allowed."""
    pairs = np.unique(jam.gaps.pairs[jam.push.bearing])

    def depth(step: Settled) -> float:
        return float(step.push.overlaps[pairs[pairs < len(step.push.overlaps)]].sum())

    pressed = [jam]
    for step in reversed(steps):
        if depth(step) > depth(pressed[-1]):
            break
        if not depth(step):
            if len(pressed) == 1:
                break
            early, later = pressed[-1], pressed[-2]
            rate = (depth(later) - depth(early)) / (later.stance.time - early.stance.time)
            return max(step.stance.time, early.stance.time - depth(early) / rate) if rate else step.stance.time
        pressed.append(step)
    return steps[-1].stance.time
