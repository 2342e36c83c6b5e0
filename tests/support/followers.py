"""Small mechanisms that only contact moves, as a user would model them."""

from math import tau

import bpy
import numpy as np
from gearwright.gear_addon.scene.keyframes import curves_of
from gearwright.gear_addon.scene_check.checking import Request, check_scene
from manifold3d import CrossSection, Manifold

from .own_parts import choose, join, object_of, rod_of
from .scenes import animate, go

# A round cam of this radius stands so far off its axis, along X at the first frame.
RADIUS, THROW = 20.0, 5.0


def block(low, high):
    return Manifold.cube(tuple(np.subtract(high, low))).translate(low)


def spin(name, turns, frames):
    """Key an object to turn evenly about Z, so far in so many frames."""
    animate(bpy.data.objects[name], "rotation_euler", {1: 0.0, 1 + frames: tau * turns}, index=2)
    go(1)


def cam_and_valve(frames=24, turns=1, sides=256):
    """The valve's face lies on the cam at y = 20, and lifts by 5 sin θ."""
    bpy.context.scene.frame_end = 1 + frames
    object_of("cam", rod_of(RADIUS, 0, 8, THROW, sides=sides))
    object_of("valve", block((-12, RADIUS, 1), (12, RADIUS + 4, 7)))
    if turns:
        spin("cam", turns, frames)
    join("slide", ["valve"], (0, RADIUS, 4), (0, 1, 0))


def geneva_solids(slots=6, distance=50.0, pin=5.0, slot=5.1):
    """A crank whose pin enters a slot at the first frame, and a wheel at (distance, 0). Neither has a lock."""
    half = tau / slots / 2
    crank_radius, rim = distance * np.sin(half), distance * np.cos(half)
    entry = crank_radius * np.exp(-1j * (tau / 4 - half))
    wheel = CrossSection.circle(rim, 96)
    for number in range(slots):
        cut = CrossSection.square((rim, slot)).translate((distance - crank_radius - pin, -slot / 2))
        wheel -= cut.rotate(180 + np.degrees(half) + 360 * number / slots)
    crank = rod_of(crank_radius + pin, -4, -1) + rod_of(pin / 2, -2, 5, entry.real, entry.imag, sides=128)
    return crank, wheel.extrude(4).translate((distance, 0, 0))


def follow(name, **options):
    choose(name)
    assert bpy.ops.gearwright.follow_contact(**options) == {"FINISHED"}


def world(name, time=None):
    if time is not None:
        go(time)
    return np.array(bpy.data.objects[name].matrix_world, np.float64)


def lift(name, time):
    return world(name, time)[1, 3]


def turned(name, times):
    """Return how far an object has turned about Z since the first of these times."""
    ways = np.array([complex(*world(name, time)[:2, 0]) for time in times])
    return np.unwrap(np.angle(ways / ways[0]))


def checked():
    """Return the check's status, and the codes of its warnings."""
    data = check_scene(bpy.context, Request())
    return data["status"], [warning["code"] for warning in data["warnings"]]


def snapshot():
    """Return all that a simulation may change, and how everything stands at a few times."""
    scene, objects = bpy.context.scene, {}
    poses = [np.round([world(own.name, time) for own in scene.objects], 5).tolist() for time in (3.5, 17, 1)]
    for target in bpy.data.objects:
        animation = target.animation_data
        keys = curves_of(animation.action) if animation and animation.action else []
        objects[target.name] = (
            target.parent and target.parent.name,
            {name: value for name, value in target.items() if isinstance(value, str | int)},
            sorted(target.keys()),
            target.constraints.keys(),
            bool(animation),
            sorted((own.data_path, own.array_index, own.mute, own.driver.expression) for own in animation.drivers)
            if animation
            else [],
            sorted((own.data_path, own.array_index, own.mute, [k.co[:] for k in own.keyframe_points]) for own in keys),
        )
    return objects, poses, sorted(scene.keys()), scene.timeline_markers.keys(), len(bpy.data.actions)
