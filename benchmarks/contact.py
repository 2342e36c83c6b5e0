"""Motion from contact: its time against that of the check, and its error against that of Blender's rigid bodies.

Both cases have a known answer. The rigid bodies get the same meshes, and the best of several settings is shown.
Arguments choose the cases whose names hold one of them.
"""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import pi, tau
from typing import Any

import bpy  # isort: skip
import gearwright
import numpy as np
from gearwright.geomlib.arrays import Floats
from gearwright.geomlib.cache import clear_caches
from mathutils import Matrix
from timing import cold_check, least_times, print_table

FRAMES = 250
MOST_CHECKS = 10
# The input makes one turn. Errors count from this frame on, when a rigid body has settled.
SETTLED = 10
ANGLES = tau * np.arange(FRAMES) / FRAMES
RADIUS, THROW = 20.0, 5.0
TEETH, WHEEL_RADIUS, BACKLASH = (24, 30), 30.0, 0.1

# What is tried of the rigid bodies: Blender's units to a millimetre, and steps to a frame.
SCALES, SUBSTEPS = (0.1, 1.0), (10, 30, 60)
SOLVER_ITERATIONS = 50
# In mm/s². With much less the valve bounces, and with much more it sinks in.
WEIGHT = 2000.0


@dataclass(frozen=True, kw_only=True)
class Case:
    """`make` fills a scene whose unit is a millimetre, and returns the driver and the follower."""

    make: Callable[[], tuple[Any, Any]]
    slides: bool
    # Where the follower should be at each frame, in millimetres of lift or along the pitch circle.
    known: Floats
    # Those that are tried for the rigid bodies, in millimetres. Without one, teeth slip through each other.
    margins: tuple[float, ...]


def new_scene() -> Any:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = bpy.context.scene
    scene.unit_settings.scale_length, scene.frame_end = 0.001, FRAMES
    return scene


def activate(target: Any) -> None:
    for other in bpy.context.scene.objects:
        other.select_set(other == target)
    bpy.context.view_layer.objects.active = target


def turn_once(target: Any) -> None:
    start = target.rotation_euler.z
    target.driver_add("rotation_euler", 2).driver.expression = f"{start!r} + (frame - 1) * {tau / FRAMES!r}"


def cam() -> tuple[Any, Any]:
    bpy.ops.mesh.primitive_cylinder_add(vertices=256, radius=RADIUS, depth=8)
    disc = bpy.context.object
    disc.data.transform(Matrix.Translation((THROW, 0, 0)))
    turn_once(disc)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, RADIUS + 2, 0), scale=(24, 4, 6))
    return disc, bpy.context.object


def spur_pair() -> tuple[Any, Any]:
    tables = {
        "defaults": {"module": 2, "backlash": BACKLASH / 2},
        "gears": {"pinion": {"teeth": TEETH[0]}, "wheel": {"teeth": TEETH[1]}},
        "pairs": [{"driver": "pinion", "driven": "wheel"}],
        "motion": {"turns": 1, "frames": FRAMES},
    }
    gearwright.build(gearwright.read_design(tables))
    return bpy.data.objects["pinion"], bpy.data.objects["wheel"]


CASES = {
    "Cam and flat follower": Case(make=cam, slides=True, known=THROW * np.sin(ANGLES), margins=(0.0, 0.01)),
    "Spur pair, 24/30": Case(
        make=spur_pair,
        slides=False,
        known=-np.maximum(WHEEL_RADIUS * ANGLES * TEETH[0] / TEETH[1] - BACKLASH / 2, 0),
        margins=(0.003, 0.01),
    ),
}


def poses_of(target: Any, scale: float = 1.0) -> Floats:
    """Play the scene, and return an object's matrix at each frame, in millimetres."""
    poses = []
    for frame in range(1, FRAMES + 1):
        bpy.context.scene.frame_set(frame)
        poses.append(np.array(target.matrix_world, np.float64))
    return np.array(poses) / np.array([1, 1, 1, scale])


def error_of(case: Case, poses: Floats, rest: Floats) -> float:
    if case.slides:
        travels = poses[:, 1, 3] - rest[1, 3]
    else:
        turns = (poses[:, 0, 0] + 1j * poses[:, 1, 0]) / complex(rest[0, 0], rest[1, 0])
        travels = WHEEL_RADIUS * np.unwrap(np.angle(turns))
    return float(np.nan_to_num(abs(travels - case.known)[SETTLED:].max(), nan=np.inf))


def own_row(label: str, case: Case) -> tuple[list[object], float]:
    """The check is that of the scene before anything follows, or of the simulated one, whichever is the quicker."""
    new_scene().frame_set(1)
    _, follower = case.make()
    bpy.context.view_layer.update()
    rest = np.array(follower.matrix_world, np.float64)
    activate(follower)
    if case.slides:
        bpy.ops.gearwright.add_joint(kind="slide", location=follower.location, axis=(0, 1, 0))
    (before,) = least_times(cold_check(), rounds=3, clock=time.process_time)

    def simulate() -> None:
        clear_caches()
        bpy.ops.gearwright.follow_contact(spring=-1 if case.slides else 0)

    simulating, after = least_times(simulate, cold_check(), rounds=3, clock=time.process_time)
    checks = simulating / min(before, after)
    target = f"≤ {MOST_CHECKS}{', missed' * (checks > MOST_CHECKS)}"
    row = [label, simulating, before, after, checks, target, gearwright.check()["status"]]
    return row, error_of(case, poses_of(follower), rest)


def rigid_body_run(case: Case, scale: float, substeps: int, margin: float) -> tuple[float, float]:
    """Return the error and the time. The driver is a passive, animated body, and a constraint holds the follower."""
    scene = new_scene()
    originals = case.make()
    scene.frame_set(1)
    rest = np.array(originals[1].matrix_world, np.float64)
    driver, follower = (bpy.data.objects.new("body", original.data.copy()) for original in originals)
    for body, original in zip((driver, follower), originals, strict=True):
        body.data.transform(Matrix.Scale(scale, 4))
        body.location, body.rotation_euler = scale * original.matrix_world.translation, original.matrix_world.to_euler()
    bpy.data.batch_remove(list(scene.objects))
    turn_once(driver)
    anchor = bpy.data.objects.new("anchor", bpy.data.meshes.new("anchor"))
    anchor.location.z = -100 * scale
    for body in (driver, follower, anchor):
        scene.collection.objects.link(body)
        activate(body)
        bpy.ops.rigidbody.object_add(type="ACTIVE" if body == follower else "PASSIVE")
        settings = body.rigid_body
        settings.collision_shape = "SPHERE" if body == anchor else "MESH"
        settings.use_margin, settings.collision_margin = True, margin * scale
        settings.friction = settings.restitution = 0.0
        settings.kinematic = body == driver
    # The drag is to keep the wheel on the flank that drives it. At 1, the teeth slip.
    follower.rigid_body.angular_damping = 0.99
    joint = bpy.data.objects.new("joint", None)
    # A slider runs along its X.
    joint.location, joint.rotation_euler.z = follower.location, pi / 2
    scene.collection.objects.link(joint)
    activate(joint)
    bpy.ops.rigidbody.constraint_add(type="SLIDER" if case.slides else "HINGE")
    joint.rigid_body_constraint.object1, joint.rigid_body_constraint.object2 = anchor, follower
    scene.gravity = 0, -WEIGHT * scale * case.slides, 0
    world = scene.rigidbody_world
    world.substeps_per_frame, world.solver_iterations = substeps, SOLVER_ITERATIONS
    world.point_cache.frame_end = FRAMES
    start = time.process_time()
    poses = poses_of(follower, scale)
    return error_of(case, poses, rest), time.process_time() - start


def error_rows(cases: dict[str, Case], own_errors: Sequence[float]) -> Iterator[list[object]]:
    for (label, case), own in zip(cases.items(), own_errors, strict=True):
        runs = {settings: rigid_body_run(case, *settings) for settings in product(SCALES, SUBSTEPS, case.margins)}
        best = min(runs, key=lambda settings: runs[settings])
        median = float(np.median([error for error, _ in runs.values()]))
        yield [label, own, runs[best][0], median, " / ".join(f"{value:g}" for value in best), runs[best][1]]


def main(words: Sequence[str]) -> None:
    gearwright.register()
    cases = {label: case for label, case in CASES.items() if not words or any(word in label for word in words)}
    rows, errors = zip(*(own_row(label, case) for label, case in cases.items()), strict=True)
    header = ("Case", "Simulation, s", "Check before, s", "Check after, s", "Checks", "Target", "Status")
    print_table(f"{FRAMES} frames of contact", header, rows)
    header = ("Case", "Gearwright", "Rigid bodies, best", "Median", "Scale / substeps / margin", "Their time, s")
    print_table("The greatest error, in mm", header, error_rows(cases, errors))


if __name__ == "__main__":
    main(sys.argv[1:])
