"""The check, against the usual BVHTree script and against python-fcl.

Arguments choose the scenes whose names hold one of them, or name files of other programs to time instead.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import bpy  # isort: skip
import bmesh
import fcl
import numpy as np
from gearwright.gear_addon.scene.meshes import read_triangles, read_vertices
from gearwright.gear_addon.scene.models import open_models
from mathutils import Matrix
from mathutils.bvhtree import BVHTree
from scenes import SCENES
from timing import cold_check, least_times, mesh_objects, print_table

# So many frames, spread over the same motion, meet no tooth twice in the same place.
UNALIKE = 128


def overlap_script(frames: Sequence[int]) -> Callable[[], object]:
    """Return the usual script: on each frame, rebuild every tree in world space and ask whether faces cross."""
    objects, copies = mesh_objects(), []
    for each in objects:
        copies.append(bmesh.new())
        copies[-1].from_mesh(each.data)
    # Moving one kept bmesh from pose to pose is quicker than handing lists to FromPolygons.
    poses = [Matrix() for _ in objects]

    def run() -> None:
        for frame in frames:
            bpy.context.scene.frame_set(frame)
            for each, copy, pose in zip(objects, copies, poses, strict=True):
                copy.transform(each.matrix_world @ pose.inverted())
                pose[:] = each.matrix_world
            trees = [BVHTree.FromBMesh(copy) for copy in copies]
            for first, second in combinations(trees, 2):
                first.overlap(second)

    return run


def fcl_script() -> Callable[[], object]:
    """Return `distance` on each frame, with both trees built beforehand."""
    objects, bodies = mesh_objects(), []
    for each in objects:
        model, triangles = fcl.BVHModel(), read_triangles(each.data)
        model.beginModel(len(each.data.vertices), len(triangles))
        model.addSubModel(read_vertices(each.data).astype(float), triangles)
        model.endModel()
        bodies.append(fcl.CollisionObject(model))

    def run() -> None:
        for frame in range(1, 121):
            bpy.context.scene.frame_set(frame)
            for each, body in zip(objects, bodies, strict=True):
                matrix = np.array(each.matrix_world)
                body.setTransform(fcl.Transform(matrix[:3, :3], matrix[:3, 3]))
            fcl.distance(*bodies)

    return run


def check_row(label: str, targets: Sequence[float | None]) -> list[object]:
    """Give how many times faster than the usual script the check of the open scene is."""
    scene = bpy.context.scene
    frames = range(scene.frame_start, scene.frame_end + 1)
    sample = frames[:: max(len(frames) // 12, 1)]
    checks = [cold_check(between=False)]
    if len(frames) > 1:
        checks += [cold_check(), cold_check(frames=UNALIKE, between=False), cold_check(frames=UNALIKE)]
    script, *times = least_times(overlap_script(sample), *checks, rounds=5, seconds=20)
    script /= len(sample)
    ratios = [script * count / each for count, each in zip([len(frames)] * 2 + [UNALIKE] * 2, times, strict=False)]
    cells = [f"{each:.{2 + (each >= 10)}g}" for each in ratios] + [""] * 3
    wanted = [
        f"≥ {target}{', missed' * (ratios[number] < target)}" if target else "" for number, target in enumerate(targets)
    ]
    return [label, 1e3 * script, cells[0], wanted[0], cells[1], wanted[1], " / ".join(filter(None, cells[2:4]))]


def main(words: Sequence[str]) -> None:
    chosen = {label: each for label, each in SCENES.items() if not words or any(word in label for word in words)}
    chosen |= {each: (partial(open_models, [Path(each)], 1.0), None, None) for each in words if Path(each).is_file()}
    rows, against_fcl = [], []
    for label, (make, *targets) in chosen.items():
        make()
        rows.append(check_row(label, targets))
        if label.endswith("24/30"):
            theirs, alone, whole = least_times(fcl_script(), cold_check(between=False), cold_check(), rounds=2)
            against_fcl.append([label, theirs / 0.12, theirs / alone, theirs / whole])
    header = ("Scene", "Script, ms", "Frames", "Target", "With the search", "Target", "No two frames alike")
    print_table("Checking", header, rows)
    if against_fcl:
        print_table("Against python-fcl", ("Scene", "distance, ms", "Frames", "With the search"), against_fcl)


if __name__ == "__main__":
    main(sys.argv[1:])
