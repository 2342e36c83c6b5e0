"""Slides the parts of a machine against each other with the rays of Blender's BVHTree, which the proof does not use."""

import heapq
from functools import cache

import bpy  # noqa: F401 - mathutils comes with it
import numpy as np
from mathutils.bvhtree import BVHTree

# In mm. Rays start this deep in a part and as far from its walls, which is less than the shallowest circlip groove.
DEPTH = 0.04
MOST_RAYS = 400


class Slider:
    def __init__(self, assembly, without=()):
        self.assembly = assembly
        self.names = [name for name, part in assembly.components.items() if name not in without and not part.whole]
        self.corners, self.trees = {}, {}
        for name in self.names:
            solid, pose = assembly.components[name].body.solid(), assembly.rest_pose(name)
            vertices, triangles = solid.vertices @ pose[:3, :3].T + pose[:3, 3], solid.triangulated()
            self.corners[name] = vertices[triangles]
            self.trees[name] = BVHTree.FromPolygons(vertices.tolist(), triangles.tolist())
        self.mates = {frozenset(map(assembly.component_of, (mesh.driver, mesh.driven))) for mesh in assembly.meshes}
        self.starts = cache(self._starts)
        self.travel = cache(self._travel)
        self.box = cache(self._box)

    def _starts(self, name, way, depth):
        """Points just under the faces that look along a way: at the middle of each triangle, and inside its edges."""
        corners = self.corners[name]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        facing = normals @ way > 0.2
        corners, normals = corners[facing], normals[facing]
        edges = np.roll(corners, -1, axis=1) - corners
        inward = np.cross(normals[:, None], edges / np.linalg.norm(edges, axis=2, keepdims=True))
        beside = corners + edges / 2 + 1.2 * depth * inward
        points = (
            np.concatenate([beside, corners.mean(axis=1, keepdims=True)], axis=1) - depth * normals[:, None]
        ).reshape(-1, 3)
        kept = []
        for point in np.random.default_rng(0).permutation(points)[: 4 * MOST_RAYS]:
            place, normal, _, distance = self.trees[name].find_nearest(point)
            if distance > 0.9 * depth and (point - np.array(place)) @ np.array(normal) < 0:
                kept.append(point)
        return np.reshape(kept[:MOST_RAYS], (-1, 3))

    def _box(self, name, way):
        first = np.cross(way, np.eye(3)[np.abs(way).argmin()])
        across = np.array([first, np.cross(way, first)]) / np.linalg.norm(first)
        seen = self.corners[name].reshape(-1, 3) @ np.vstack([across, way]).T
        return across, seen.min(axis=0), seen.max(axis=0)

    def _rays(self, name, other, way):
        across, low, high = self.box(other, way)
        # The facets of coarse meshes stand in each other's way.
        depth = max(DEPTH, sum(self.assembly.components[own].body.tolerance for own in (name, other)))
        points = self.starts(name, way, depth)
        seen = points @ across.T
        points = points[(seen > low[:2]).all(axis=1) & (seen < high[:2]).all(axis=1) & (points @ way < high[2])]
        hits = (self.trees[other].ray_cast(point, way)[3] for point in points.tolist())
        return min((hit for hit in hits if hit is not None), default=np.inf) - depth

    def _travel(self, name, other, way):
        """How far a part slides along a way before it meets another."""
        (_, low, high), (_, far_low, far_high) = self.box(name, way), self.box(other, way)
        if (low[:2] > far_high[:2]).any() or (high[:2] < far_low[:2]).any() or far_high[2] < low[2]:
            return np.inf
        return max(min(self._rays(name, other, way), self._rays(other, name, tuple(-np.array(way)))), 0.0)

    def is_fastened(self, name, other):
        fastenings = self.assembly.fastenings
        held = [(one, far) for one, far in ((name, other), (other, name)) if one in fastenings]
        is_built_in = "motor_shaft" in (name, other) and "motor" in (name, other)
        return is_built_in or any(far in (*fastenings[one].threads, *fastenings[one].grips) for one, far in held)

    def obstructions(self, steps):
        """The pairs that meet on the way in. A screw is turned into its thread, and a circlip is spread."""
        found = []
        for step in (step for step in steps if step.way is not None):
            for name in (name for name in step.parts if name in self.trees):
                fastening = self.assembly.fastenings.get(name)
                passes = (*fastening.threads, fastening.shaft) if fastening and step.parts == (name,) else ()
                # A lead screw is turned to draw its nut on, with all that the nut carries.
                passes += tuple(own for own in fastening.threads if {name, own} in self.mates) if fastening else ()
                for other in (other for other in step.onto if other in self.trees and other not in passes):
                    rolls = step.rolls and {name, other} in self.mates
                    if not rolls and self.travel(name, other, tuple(step.way.round(9) + 0.0)) < np.inf:
                        found.append((name, other))
        return found

    def plays(self):
        """How far each part moves along its own axis, from one end to the other. Teeth hold nothing."""
        axes = {name: tuple(self.assembly.rest_pose(name)[:3, 2].round(9) + 0.0) for name in self.names}
        up = axes[self.assembly.ground[0]]
        along_up = {name for name in self.names if abs(np.dot(axes[name], up)) > 0.999999}
        plays = {}
        for name in (self.assembly.ground[0], *self.names):
            if name not in plays:
                own = {other for other in self.names if abs(np.dot(axes[other], axes[name])) > 0.999999}
                fixed = {*self.assembly.ground, *(() if name in along_up else along_up)}
                ends = [self._pushed(own, fixed, tuple(sense * np.array(axes[name]) + 0.0)) for sense in (1, -1)]
                plays |= {other: sum(end.get(other, np.inf) for end in ends) for other in own}
        return plays

    def _pushed(self, movers, fixed, way):
        settled, queue = {}, sorted((0.0, name) for name in fixed)
        while queue:
            travel, stop = heapq.heappop(queue)
            if stop not in settled:
                settled[stop] = travel
                for name in movers - settled.keys():
                    gap = 0.0 if self.is_fastened(name, stop) else self._flat_travel(name, stop, way)
                    if gap < np.inf:
                        heapq.heappush(queue, (travel + gap, name))
        return settled

    def _flat_travel(self, name, other, way):
        """Mates count only where one has a plate over the other, as output pins have over their disc.

        What turns does not bear on a part that stands across its axis: it would rub there.
        """
        travel = self.travel(name, other, way)
        if self.assembly.components[name].joint.turns and abs(self.assembly.rest_pose(other)[:3, 2] @ way) < 0.999:
            return np.inf
        if {name, other} in self.mates and not any(self.assembly.components[own].body.pins for own in (name, other)):
            return np.inf
        return travel


def assert_holds_together(assembly, most_float=1.5):
    slider = Slider(assembly)
    placed = [name for step in assembly.steps for name in step.parts]
    assert set(placed) == set(assembly.components), "the order leaves a part out"
    assert not (met := slider.obstructions(assembly.steps)), f"in the way: {met}"
    loose = {name: play for name, play in slider.plays().items() if play > most_float + 4 * DEPTH}
    assert not loose, f"loose: {loose}"
