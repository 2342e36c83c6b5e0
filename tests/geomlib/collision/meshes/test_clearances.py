"""Clearance between closed meshes, against closed forms, python-fcl and manifold3d."""

import numpy as np
import pytest
from gearwright.geomlib.collision.meshes import TriangleMesh, clearances

PRECISION = 5e-4

PAIRS = {
    "boxes": lambda shapes: (shapes.box((4, 6, 8)), shapes.box((2, 3, 9)), 3, 9),
    "torus and ball": lambda shapes: (shapes.torus(5, 1.5), shapes.sphere(2, 1), 0, 9),
    "gears": lambda shapes: (shapes.gear(8, 4, 2), shapes.gear(9, 3, 2, twist=20, layers=1), 10, 20),
    "bush and pin": lambda shapes: (shapes.bush(3, 5, 6, 12), shapes.shaft(1, 14, 7), 0, 12),
    "torus in a block": lambda shapes: (shapes.box(10), shapes.torus(2, 0.7), 0, 15),
}


def near(value):
    return pytest.approx(value, abs=PRECISION)


def clearance(a, b, pose, precision=PRECISION):
    """Return the clearance, having checked that it is the same from either body."""
    forward = clearances(a, b, pose[None], precision)[0][0]
    assert clearances(b, a, np.linalg.inv(pose)[None], precision)[0][0] == pytest.approx(forward, abs=precision)
    return forward


@pytest.mark.parametrize("pair", PAIRS)
def test_random_poses_agree_with_the_judges(shapes, judges, pair):
    a, b, nearest, farthest = PAIRS[pair](shapes)
    poses = shapes.random_poses(1, 30, nearest, farthest)
    found, places = clearances(a, b, poses, PRECISION)
    overlapping = np.array([judges.common(a, b, pose).volume() > 0 for pose in poses])
    assert 0.25 < overlapping.mean() < 0.75
    assert np.array_equal(found < 0, overlapping)
    assert found[~overlapping] == near(judges.fcl_distances(a, b, poses[~overlapping]))
    for value, place, pose in zip(found, places, poses, strict=True):
        reach = sorted(judges.distances(body, place[None]).min() for body in (a, judges.placed(b, pose)))
        if value > 0:
            assert reach == near([value / 2, value / 2])
        else:
            assert reach == near([0, -value])
            assert -value >= judges.sampled_depth(a, b, pose) - PRECISION


@pytest.mark.parametrize("gap", [3.0, 0.01, 0.0, -0.002, -0.5, -3.0])
def test_equal_cubes_face_to_face(shapes, gap):
    assert clearance(shapes.box(10), shapes.box(10), shapes.pose((10 + gap, 0, 0))) == near(gap)


@pytest.mark.parametrize("gap", [0.3, 0.0, -0.3])
def test_edge_on_edge(shapes, gap):
    cube = shapes.box(10)
    pose = (
        shapes.pose(angle=-np.pi / 4, axis=(1, 0, 0))
        @ shapes.pose((0, 0, 10 * np.sqrt(2) + gap))
        @ shapes.pose(angle=np.pi / 4, axis=(0, 1, 0))
    )
    # An edge lies under the other by the overlap, and the faces there slope at 45°.
    assert clearance(cube, cube, pose) == near(gap if gap > 0 else gap / np.sqrt(2))


def test_crossed_bars_are_deepest_where_there_is_no_vertex(shapes):
    found, places = clearances(shapes.box((40, 2, 6)), shapes.box((3, 40, 6)), np.eye(4)[None], PRECISION)
    assert found[0] == near(-1.5)
    assert np.abs(places[0, :2]) == near([0, 1])


@pytest.mark.parametrize("distance", [27.2, 27.0, 26.99, 26.8, 25.0])
def test_spur_gears_of_equal_width_match_their_sections(shapes, judges, distance):
    shapely = pytest.importorskip("shapely")
    a, b = shapes.gear(12, 20), shapes.gear(15, 20)
    poses = shapes.meshing_poses(12, 15, distance, np.linspace(0, 0.5, 5))
    for value, pose in zip(clearances(a, b, poses, PRECISION)[0], poses, strict=True):
        bodies = a, judges.placed(b, pose)
        sections = [shapely.Polygon(judges.manifold(body).slice(10).to_polygons()[0]) for body in bodies]
        expected = sections[0].distance(sections[1])
        for target, query in (sections, sections[::-1]):
            within = shapely.segmentize(query.boundary & target, 4e-4)
            points = shapely.points(shapely.get_coordinates(within))
            expected = min(expected, -shapely.distance(target.boundary, points).max(initial=-np.inf))
        assert value == near(expected)


@pytest.mark.parametrize("radius", [4.9, 5.0, 5.05])
def test_shaft_in_a_bore_with_other_facets(shapes, judges, radius):
    shapely = pytest.importorskip("shapely")
    bush, shaft = shapes.bush(5, 9, 10, 48), shapes.shaft(radius, 30, 37)
    rims = [
        shapely.LinearRing(r * np.column_stack([np.cos(angles), np.sin(angles)]))
        for r, angles in ((5, np.arange(48) * np.pi / 24), (radius, np.arange(37) * 2 * np.pi / 37))
    ]
    expected = rims[0].distance(rims[1])
    if radius >= 5:
        in_bush, in_shaft = rims[1] - shapely.Polygon(rims[0]), rims[0] & shapely.Polygon(rims[1])
        expected = -max(
            shapely.distance(rim, shapely.points(shapely.get_coordinates(part.segmentize(0.002)))).max()
            for rim, part in zip(rims, (in_bush, in_shaft), strict=True)
        )
    assert clearance(bush, shaft, np.eye(4)) == near(expected)


def test_exact_fits_touch(shapes):
    assert clearance(shapes.bush(5, 9, 10, 24), shapes.shaft(5, 10, 24), np.eye(4)) == near(0)
    assert clearance(shapes.gear(12), shapes.box((60, 60, 4)), shapes.pose((1, 2, -2), 0.3)) == near(0)
    assert clearance(shapes.gear(12), shapes.box((60, 60, 4)), shapes.pose((1, 2, -1.99), 0.3)) == near(-0.01)


def test_a_part_wholly_inside_is_deepest_on_its_surface_nearest_the_middle(shapes):
    assert clearance(shapes.box(20), shapes.box(4), shapes.pose((1, 0, 0))) == near(-9)
    assert clearance(shapes.box(20), shapes.box(19), np.eye(4)) == near(-0.5)


def test_a_duplicate_left_in_place_is_not_clean(shapes):
    gear = shapes.gear(12)
    twin = TriangleMesh(gear.vertices, gear.triangles)
    for pose in (np.eye(4), shapes.pose((1e-3, 0, 0), 1e-4), shapes.pose(angle=np.pi / 6)):
        assert -4 - PRECISION <= clearance(gear, twin, pose) < -2
    assert clearance(gear, gear, np.eye(4)) < -2


def test_a_duplicate_is_found_in_a_thin_wall_a_small_shell_and_under_a_limit(shapes):
    tube = shapes.bush(49.5, 50, 100, 48)
    assert -0.25 <= clearance(tube, tube, np.eye(4)) < -0.05
    first, second = (shapes.joined(shapes.box(40, (x, 0, 0)), shapes.box(2)) for x in (50, -50))
    assert -1 <= clearance(first, second, np.eye(4)) < -0.3
    cube = shapes.box(10)
    limited = clearances(cube, cube, np.eye(4)[None], PRECISION, -1.0)[0][0]
    assert limited == near(clearance(cube, cube, np.eye(4)))
    assert -5 <= limited < -2


def test_gaps_and_overlaps_as_small_as_the_precision(shapes):
    gaps = np.linspace(-2, 2, 81) * PRECISION
    ball = shapes.sphere(5)
    poses = np.array([shapes.pose((0, 0, 0), 9e3 * gap, (1, 2, 3)) for gap in gaps])
    poses[:, 2, 3] = 5 + gaps - (poses[:, 2, :3] @ ball.vertices.T).min(axis=1)
    assert clearances(shapes.box(10), ball, poses, PRECISION)[0] == near(gaps)


def test_a_mirroring_pose(shapes):
    pose = shapes.pose((6, 1, 0)) @ np.diag([-1, 1, 1, 1])
    assert clearance(shapes.box(10), shapes.box(2, (0.25, 0, 0)), pose) == near(-0.25)


def test_repeated_poses_and_long_batches(shapes):
    gaps = np.repeat(np.linspace(-0.9, 0.9, 600), np.arange(600) % 3)
    poses = np.array([shapes.pose((6 + gap, 1, 0)) for gap in gaps])
    assert clearances(shapes.box(10), shapes.box(2), poses, PRECISION)[0] == near(gaps)


@pytest.mark.sweep
def test_work_cut_into_small_chunks_gives_the_same_answers(shapes, monkeypatch):
    a, b = shapes.gear(12, twist=10, layers=2), shapes.gear(15, twist=-8, layers=2)
    poses = np.concatenate([shapes.meshing_poses(12, 15, apart, [0.1, 0.2, 0.3]) for apart in (27.3, 26.9, 24)])
    expected = clearances(a, b, poses, PRECISION)[0]
    for name in (
        "traversal._FRONTIER",
        "distance._MOST_CONTACTS",
        "surface._FRONTIER",
        "clipping._SEGMENTS_AT_ONCE",
        "hausdorff._PIECES_AT_ONCE",
        "hausdorff._TRIANGLES_AT_ONCE",
        "clearance._CONTACTS_AT_ONCE",
    ):
        monkeypatch.setattr(f"gearwright.geomlib.collision.meshes.{name}", 160)
    assert clearances(a, b, poses, PRECISION)[0] == near(expected)


def test_limit_changes_only_clearances_above_it(shapes):
    a, b, nearest, farthest = PAIRS["torus and ball"](shapes)
    poses = shapes.random_poses(2, 300, nearest, farthest)
    exact = clearances(a, b, poses, PRECISION)[0]
    for limit in (0.0, 0.5, -0.5, np.linspace(-2, 2, len(poses))):
        found = clearances(a, b, poses, PRECISION, limit)[0]
        below = exact < limit
        assert 0.1 < below.mean() < 0.9
        assert found[below] == near(exact[below])
        assert (found >= limit - PRECISION)[~below].all()
        assert (found <= exact + PRECISION).all()


@pytest.mark.parametrize(("scale", "offset"), [(1e-3, 0.0), (1e3, 0.0), (1.0, 1e5)])
def test_size_and_place_do_not_matter(shapes, scale, offset):
    a, b, nearest, farthest = PAIRS["gears"](shapes)
    poses = shapes.random_poses(3, 20, nearest, farthest)
    expected = clearances(a, b, poses, PRECISION)[0]
    poses[:, :3, 3] = scale * poses[:, :3, 3] + offset
    a, b = TriangleMesh(scale * a.vertices + offset, a.triangles), TriangleMesh(scale * b.vertices, b.triangles)
    assert clearances(a, b, poses, scale * PRECISION)[0] / scale == near(expected)


def test_a_fine_precision_is_met(shapes):
    cube = shapes.box(10)
    for gap in (1e-6, -1e-6, -1.0):
        assert clearance(cube, cube, shapes.pose((10 + gap, 1, 2)), 1e-8) == pytest.approx(gap, abs=1e-8)


def test_no_poses_give_no_answers(shapes):
    found, places = clearances(shapes.box(1), shapes.box(1), np.zeros((0, 4, 4)), PRECISION)
    assert (found.shape, places.shape) == ((0,), (0, 3))


@pytest.mark.parametrize(
    ("poses", "precision", "word"),
    [
        (np.eye(4), 0.1, "shape"),
        (np.diag([2, 1, 1, 1])[None], 0.1, "rigid"),
        (np.full((1, 4, 4), np.nan), 0.1, "finite"),
        (np.eye(4)[None], 0, "precision"),
    ],
)
def test_bad_arguments_are_named(shapes, poses, precision, word):
    with pytest.raises(ValueError, match=word):
        clearances(shapes.box(1), shapes.box(1), poses, precision)
