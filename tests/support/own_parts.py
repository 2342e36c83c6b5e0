"""Meshes as a user would model them, and an engine of them on a chain drive."""

import bpy
import numpy as np
from manifold3d import Manifold
from mathutils import Matrix, Vector

# The engine's crank and rod, in mm, and the heights at which its parts lie.
CRANK, ROD = 40.0, 120.0
CHAIN_DRIVE = {
    "defaults": {"kind": "sprocket", "chain": "08B"},
    "gears": {"pinion": {"teeth": 13}, "wheel": {"teeth": 26}},
    "pairs": [{"driver": "pinion", "driven": "wheel", "links": 44, "direction": 180}],
}


def rod_of(radius, low, high, x=0.0, y=0.0, sides=32):
    return Manifold.cylinder(high - low, radius, radius, sides).translate((x, y, low))


def bar(start, end, low, high, radius=9.0, hole=4.1):
    """A link with round ends, and a hole in each."""
    ends = [rod_of(radius, low, high, *point) for point in (start, end)]
    return Manifold.batch_hull(ends) - rod_of(hole, low - 1, high + 1, *start) - rod_of(hole, low - 1, high + 1, *end)


def arrays_of(solid):
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties[:, :3], np.float64), np.array(mesh.tri_verts, np.int64)


def object_of(name, solid, world=None):
    """Its mesh stands in the world as the solid does, whatever its `world` matrix is."""
    vertices, triangles = arrays_of(solid)
    back = np.linalg.inv(np.array(world or Matrix(), np.float64))
    mesh = bpy.data.meshes.new(name)
    faces = triangles if np.linalg.det(back) > 0 else triangles[:, ::-1]
    mesh.from_pydata((vertices @ back[:3, :3].T + back[:3, 3]).tolist(), [], faces.tolist())
    made = bpy.data.objects.new(name, mesh)
    made.matrix_world = world or Matrix()
    bpy.context.scene.collection.objects.link(made)
    return made


def engine_solids(cam_at):
    """A crank with its pin, a rod, a piston along X with a bore for its wrist pin, and a cam."""
    crank = Manifold.batch_hull([rod_of(16, 12, 18), rod_of(9, 12, 18, CRANK)]) + rod_of(4, 17, 29, CRANK)
    wrist = CRANK + ROD
    piston = rod_of(22, wrist - 16, wrist + 24, sides=48).rotate((0, 90, 0)).translate((0, 0, 24))
    piston -= Manifold.cube((40, 50, 10)).translate((wrist - 28, -25, 19))
    piston -= rod_of(4.1, -10, 60, wrist)
    cam = Manifold.batch_hull([rod_of(18, 12, 20, cam_at), rod_of(8, 12, 20, cam_at, 24)]) - rod_of(5, 0, 30, cam_at)
    return {"crank": crank, "rod": bar((CRANK, 0), (wrist, 0), 20, 28), "piston": piston, "cam": cam}


def choose(*targets):
    """Select objects, or those of these names. The last is the active one."""
    objects = [bpy.data.objects[own] if isinstance(own, str) else own for own in targets]
    bpy.context.view_layer.update()
    for target in bpy.context.view_layer.objects:
        target.select_set(target in objects)
    bpy.context.view_layer.objects.active = objects[-1]


def attach(*targets, **options):
    choose(*targets)
    assert bpy.ops.gearwright.attach(**options) == {"FINISHED"}


def join(kind, targets, location, axis=(0, 0, 1)):
    choose(*targets)
    assert bpy.ops.gearwright.add_joint(kind=kind, location=location, axis=axis) == {"FINISHED"}


class Mark:
    """A point of the world that goes along with an object from now on."""

    def __init__(self, name, point):
        bpy.context.view_layer.update()
        self.name = name
        self._own = np.linalg.solve(self._matrix(), np.array([*Vector(point), 1.0]))

    def _matrix(self):
        return np.array(bpy.data.objects[self.name].matrix_world, np.float64)

    @property
    def place(self):
        return (self._matrix() @ self._own)[:3]
