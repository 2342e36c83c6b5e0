"""The baselines, and how anything is timed against them. Each figure is a ratio within one run."""

import time
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import bpy  # isort: skip
import bmesh
import gearwright
import numpy as np
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.blend_files import start_file
from gearwright.gear_addon.scene.meshes import corner_vertices, write_solid
from gearwright.geomlib.assembly import solve
from gearwright.geomlib.cache import clear_caches
from gearwright.geomlib.design_files.examples import example_path
from mathutils import Matrix
from mathutils.bvhtree import BVHTree


def least_times(*tasks: Callable[[], object], rounds: int) -> list[float]:
    """Return each task's least time in seconds. They take turns, so that all meet the same load."""
    least = [np.inf] * len(tasks)
    for _ in range(rounds):
        for index, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            least[index] = min(least[index], time.perf_counter() - start)
    return least


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    cells = [[f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *cells):
        print(f"| {' | '.join(row)} |", flush=True)


BUILD_HEADER = ("Gear", "Vertices", "Upload, ms", "Build, ms", "Build / upload", "Target", "Build / raw upload")


def build_row(label: str, tables: dict[str, Any], gear: str, target: float) -> list[object]:
    """Time the way from a design's tables to one gear's finished mesh, against uploading that same mesh."""
    solid = solve(gearwright.read_design(tables)).parts[gear].form.solid()
    vertices, corners = solid.vertices.astype(np.float32).ravel(), corner_vertices(solid)
    sizes = np.repeat([3, 4], [len(solid.triangles), len(solid.quads)])
    starts = (np.cumsum(sizes) - sizes).astype(np.int32)

    def upload(raw: bool = False) -> None:
        """The usual way, or through the attribute arrays, which is the quickest that Blender has."""
        mesh = bpy.data.meshes.new("baseline")
        mesh.vertices.add(len(vertices) // 3)
        mesh.loops.add(len(corners))
        mesh.polygons.add(len(starts))
        if raw:
            mesh.attributes["position"].data.foreach_set("vector", vertices)
            mesh.attributes[".corner_vert"].data.foreach_set("value", corners)
        else:
            mesh.vertices.foreach_set("co", vertices)
            mesh.loops.foreach_set("vertex_index", corners)
        mesh.polygons.foreach_set("loop_start", starts)
        mesh.update(calc_edges=True)

    def build() -> None:
        clear_caches()
        form = solve(gearwright.read_design(tables)).parts[gear].form
        write_solid(bpy.data.meshes.new("built"), form.solid(), 1.0)

    uploading, raw, building = least_times(upload, lambda: upload(raw=True), build, rounds=25)
    bpy.data.batch_remove([mesh for mesh in bpy.data.meshes if not mesh.users])
    return [
        label,
        len(solid.vertices),
        1e3 * uploading,
        1e3 * building,
        building / uploading,
        f"≤ {target}",
        building / raw,
    ]


def example_tables(name: str) -> dict[str, Any]:
    return dict(gearwright.load_design(example_path(name)).tables)


def load(tables: dict[str, Any]) -> None:
    start_file(solve(gearwright.read_design(tables)))


def mesh_objects() -> list[Any]:
    return [each for each in bpy.context.scene.objects if each.type == "MESH"]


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


def cold_check(**options: Any) -> Callable[[], object]:
    """Return a check that starts from nothing but the scene, as that of a file does. It cuts the gears again."""

    def run() -> object:
        clear_caches()
        return gearwright.check(**options)

    return run


def first_check_time(**options: Any) -> float:
    """Time the first check of gears that this process has just built."""
    clear_caches()
    for root in filter(storage.design_of, bpy.context.scene.objects):
        storage.stored_assembly(root)
    return least_times(lambda: gearwright.check(**options), rounds=1)[0]


CHECK_HEADER = ("Scene", "Script, ms", "Check, ms", "Just built", "From a file", "Again", "With the search", "Target")


def check_row(label: str, target: float) -> list[object]:
    """Time the open scene for each frame, and give how many times faster than the usual script the check is."""
    scene = bpy.context.scene
    frames = range(scene.frame_start, scene.frame_end + 1)
    sample = frames[:: max(len(frames) // 12, 1)]
    tasks = overlap_script(sample), cold_check(between=False), lambda: gearwright.check(between=False)
    script, cold, again = least_times(*tasks, rounds=5)
    first = min(first_check_time(between=False) for _ in range(5))
    whole = min(first_check_time() for _ in range(1 if first > 0.1 else 5))
    script, each = script * len(frames) / len(sample), 1e3 / len(frames)
    return [label, script * each, first * each, *(script / own for own in (first, cold, again, whole)), f"≥ {target}"]
