"""Signed distance from points, against trimesh and the solid angle."""

import numpy as np
import pytest
from gearwright.geomlib.collision.meshes import TriangleMesh, signed_distances


@pytest.fixture(scope="module")
def gear(shapes):
    return shapes.gear(9, 8, 3, twist=25, layers=2)


@pytest.fixture(scope="module")
def points():
    return np.random.default_rng(0).uniform((-11, -11, -2), (11, 11, 10), (400, 3))


def test_distance_sign_and_triangle(gear, points, judges):
    found, triangles = signed_distances(gear, points)
    distances, inside = judges.distances(gear, points), judges.inside(gear, points)
    assert 0.25 < inside.mean() < 0.75
    assert found == pytest.approx(np.where(inside, -1, 1) * distances.min(axis=1), abs=1e-9)
    assert distances[np.arange(len(points)), triangles] == pytest.approx(np.abs(found), abs=1e-9)


def test_limit_spares_only_far_points_outside(gear, points):
    exact = signed_distances(gear, points)[0]
    found, triangles = signed_distances(gear, points, limit=0.5)
    assert found == pytest.approx(np.minimum(exact, 0.5))
    assert np.array_equal(triangles == -1, exact > 0.5)


def test_triangles_are_numbered_as_given(shapes):
    cube = shapes.box(2)
    padded = TriangleMesh(cube.vertices, np.concatenate([[[0, 0, 1], [2, 2, 2]], cube.triangles]))
    triangles = signed_distances(padded, cube.vertices[cube.triangles].mean(axis=1))[1]
    assert np.array_equal(triangles, 2 + np.arange(12))


def test_a_lattice_in_line_with_the_edges_of_a_cube(shapes):
    points = np.mgrid[-4:4.1:0.25, -4:4.1:0.25, -4:4.1:0.125].reshape(3, -1).T
    beyond = np.abs(points) - 2
    expected = np.linalg.norm(np.maximum(beyond, 0), axis=1) + np.minimum(beyond.max(axis=1), 0)
    assert np.abs(signed_distances(shapes.box(4), points)[0] - expected).max() < 1e-12


def test_an_open_surface_has_no_negative_side(shapes):
    points = np.array([[0, 0, 2], [0, 0, -2], [5, 0, -4]])
    assert signed_distances(shapes.sheet(4, 4), points)[0] == pytest.approx([2, 2, 5])
