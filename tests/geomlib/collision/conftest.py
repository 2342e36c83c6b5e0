"""Shapes and independent judges for the tests of mesh clearance."""

import fcl
import manifold3d
import numpy as np
import pytest
import trimesh
from gearwright.geomlib.collision.meshes import TriangleMesh


class Shapes:
    @staticmethod
    def of(manifold):
        mesh = manifold.to_mesh64()
        return TriangleMesh(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts))

    @staticmethod
    def box(size, centre=(0, 0, 0)):
        mesh = trimesh.creation.box(np.broadcast_to(size, 3))
        return TriangleMesh(mesh.vertices + centre, mesh.faces)

    @staticmethod
    def sphere(radius, subdivisions=2):
        mesh = trimesh.creation.icosphere(subdivisions, radius)
        return TriangleMesh(mesh.vertices, mesh.faces)

    @staticmethod
    def torus(major, minor):
        mesh = trimesh.creation.torus(major, minor, 16, 8)
        return TriangleMesh(mesh.vertices, mesh.faces)

    @classmethod
    def shaft(cls, radius, height, sides):
        return cls.of(manifold3d.Manifold.cylinder(height, radius, radius, sides, True))

    @classmethod
    def bush(cls, bore, radius, height, sides):
        outer, inner = (manifold3d.Manifold.cylinder(height, r, r, sides, True) for r in (radius, bore))
        return cls.of(outer - inner)

    @classmethod
    def gear(cls, teeth, width=8.0, steps=4, twist=0.0, layers=0, thinning=0.0):
        """An involute gear of module 2 with a tooth on +X."""
        base = teeth * np.cos(np.radians(20))
        radii = np.concatenate([[teeth - 2.5], np.linspace(max(base, teeth - 2.2), teeth + 2, steps)])
        pressure = np.arccos(np.minimum(base / radii, 1))
        half = (np.pi - thinning) / (2 * teeth) + 0.0149044 - (np.tan(pressure) - pressure)
        tooth = np.concatenate([radii * np.exp(-1j * half), (radii * np.exp(1j * half))[::-1]])
        outline = (np.exp(2j * np.pi * np.arange(teeth) / teeth)[:, None] * tooth).ravel()
        section = manifold3d.CrossSection([np.column_stack([outline.real, outline.imag])])
        return cls.of(section.extrude(width, layers, twist))

    @staticmethod
    def sheet(width, height, cells=1):
        """A rectangle about the origin in the plane z = 0."""
        x, y = np.meshgrid(*(np.linspace(-side / 2, side / 2, cells + 1) for side in (width, height)))
        index = np.arange(x.size).reshape(x.shape)
        quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1).reshape(-1, 4)
        vertices = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
        return TriangleMesh(vertices, np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]))

    @staticmethod
    def joined(*bodies):
        offsets = np.cumsum([0] + [len(body.vertices) for body in bodies])
        triangles = [body.triangles + offset for body, offset in zip(bodies, offsets, strict=False)]
        return TriangleMesh(np.concatenate([body.vertices for body in bodies]), np.concatenate(triangles))

    @staticmethod
    def pose(shift=(0, 0, 0), angle=0.0, axis=(0, 0, 1)):
        matrix = trimesh.transformations.rotation_matrix(angle, axis)
        matrix[:3, 3] = shift
        return matrix

    @classmethod
    def random_poses(cls, seed, count, nearest, farthest):
        random = np.random.default_rng(seed)
        shifts = random.normal(size=(count, 3))
        shifts *= (random.uniform(nearest, farthest, count) / np.linalg.norm(shifts, axis=1))[:, None]
        return np.array([cls.pose(shift, random.uniform(0, 7), random.normal(size=3)) for shift in shifts])

    @classmethod
    def meshing_poses(cls, teeth, mate, distance, angles):
        """The mate as seen from a gear that has turned through each of the angles."""
        phase = np.pi + np.pi / mate
        return np.array(
            [cls.pose(angle=-turn) @ cls.pose((distance, 0, 0), phase - turn * teeth / mate) for turn in angles]
        )


class Judges:
    @staticmethod
    def placed(body, pose):
        return TriangleMesh(body.vertices @ pose[:3, :3].T + pose[:3, 3], body.triangles)

    @staticmethod
    def fcl_distances(a, b, poses):
        objects = []
        for body in (a, b):
            model = fcl.BVHModel()
            model.beginModel(len(body.vertices), len(body.triangles))
            model.addSubModel(body.vertices, body.triangles)
            model.endModel()
            objects.append(fcl.CollisionObject(model))
        distances = []
        for pose in poses:
            objects[1].setTransform(fcl.Transform(pose[:3, :3], pose[:3, 3]))
            distances.append(fcl.distance(*objects, fcl.DistanceRequest(), fcl.DistanceResult()))
        return np.array(distances)

    @staticmethod
    def manifold(body):
        return manifold3d.Manifold(manifold3d.Mesh64(body.vertices, body.triangles.astype(np.uint64)))

    @classmethod
    def common(cls, a, b, pose):
        return cls.manifold(a) ^ cls.manifold(cls.placed(b, pose))

    @staticmethod
    def distances(body, points):
        """Distances (points, triangles), by trimesh."""
        corners = body.vertices[body.triangles]
        repeated = np.repeat(points, len(corners), axis=0)
        feet = trimesh.triangles.closest_point(np.tile(corners, (len(points), 1, 1)), repeated)
        return np.linalg.norm(feet - repeated, axis=1).reshape(len(points), -1)

    @staticmethod
    def inside(body, points):
        """By the solid angle that the surface subtends."""
        u, v, w = np.moveaxis(body.vertices[body.triangles] - points[:, None, None], 2, 0)
        u, v, w = (ray / np.linalg.norm(ray, axis=-1, keepdims=True) for ray in (u, v, w))
        angles = np.arctan2((u * np.cross(v, w)).sum(-1), 1 + (u * v + v * w + w * u).sum(-1))
        return angles.sum(axis=1) > np.pi

    @classmethod
    def sampled_depth(cls, a, b, pose, samples=60, rounds=3):
        """A lower bound on the depth, from points of the common solid's surface that close in on the best."""
        random = np.random.default_rng(0)
        common = Shapes.of(cls.common(a, b, pose))
        mesh = trimesh.Trimesh(common.vertices, common.triangles, process=False)
        face = random.choice(len(mesh.faces), samples, p=mesh.area_faces / mesh.area)
        weights = random.dirichlet([0.4] * 3, samples)
        bodies, deepest = (a, cls.placed(b, pose)), 0.0
        for _ in range(rounds):
            points = np.einsum("nk,nkj->nj", weights, mesh.triangles[face])
            depth = np.max([cls.distances(body, points).min(axis=1) for body in bodies], axis=0)
            deepest = max(deepest, depth.max())
            best = np.resize(np.argsort(-depth)[:6], samples)
            face, weights = face[best], np.abs(weights[best] + random.normal(0, 0.1, (samples, 3)))
            weights /= weights.sum(axis=1, keepdims=True)
        return deepest


@pytest.fixture(scope="session")
def shapes():
    return Shapes


@pytest.fixture(scope="session")
def judges():
    return Judges
