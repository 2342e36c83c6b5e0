"""Holes, pins and edges under the mouse, in meshes whose axes are known from how they were made."""

import numpy as np
import pytest
from gearwright.geomlib.own_parts.picking import PickedMesh, pick
from gearwright.geomlib.transforms import apply
from manifold3d import Manifold
from support.imported_gears import any_pose
from support.own_parts import arrays_of, bar, engine_solids, rod_of

PLATE = Manifold.cube((60, 40, 10)).translate((-20, -15, 0))


def cone(low, high, radii, sides=32):
    return Manifold.cylinder(high - low, *radii, sides).translate((0, 0, low))


def twisted(sides):
    """Its two rims have their corners at different angles, so that no edge of its wall is parallel to the axis."""
    corners = 4 * np.exp(1j * np.pi * np.arange(2 * sides) / sides)
    return Manifold.hull_points(np.column_stack([corners.real, corners.imag, [0, 10] * sides]))


# Each has a round of radius 4 about Z.
SOLIDS = {
    **{f"{sides} sides": PLATE - rod_of(4, -1, 11, sides=sides) for sides in (6, 7, 12, 360)},
    "chamfered": PLATE - rod_of(4, -1, 11) - cone(9, 10, (4, 5)) - cone(0, 1, (5, 4)),
    "counterbored": PLATE - rod_of(4, -1, 11) - rod_of(7, 6, 11, sides=50),
    "blind": PLATE - rod_of(4, 3, 11),
    "staggered": PLATE - twisted(20),
    "keyway": PLATE - rod_of(4, -1, 11) - Manifold.cube((5, 2, 20)).translate((0, -1, -1)),
    "flat": PLATE - (rod_of(4, -1, 11) - Manifold.cube((5, 20, 20)).translate((3, -10, -2))),
    "pin": PLATE + rod_of(4, 5, 20),
    "chamfered boss": PLATE + rod_of(4, 5, 19) + cone(19, 20, (4, 3)),
    "end of a slot": PLATE - Manifold.batch_hull([rod_of(4, -1, 11), rod_of(4, -1, 11, 20)]),
    "through a ball": Manifold.sphere(14, 40).rotate((20, 30, 0)) - rod_of(4, -20, 20),
    "across a rod": rod_of(9, -30, 30, sides=27).rotate((0, 70, 0)) - rod_of(4, -30, 30),
    "in a link": bar((0, 0), (70, 20), 0, 10, hole=4),
}


def as_stl(solid, pose, rng):
    """Triangles in any order that share no vertices, in single precision."""
    vertices, triangles = arrays_of(solid)
    corners = apply(pose, vertices)[rng.permutation(triangles)].astype(np.float32).astype(np.float64)
    return PickedMesh(corners.reshape(-1, 3), np.arange(3 * len(triangles), dtype=np.int64).reshape(-1, 3))


def picked(meshes, pose, point, way=(0, 0, -1), slides=False):
    way = np.array(way) / np.linalg.norm(way)
    return pick(meshes, apply(pose, np.array(point) - 200 * way), pose[:3, :3] @ way, 0.2, slides)


@pytest.mark.parametrize("name", SOLIDS)
def test_a_click_into_a_round_finds_its_axis(name):
    rng = np.random.default_rng(len(name))
    for pose in (np.eye(4), any_pose(rng), any_pose(rng)):
        mesh = as_stl(SOLIDS[name], pose, rng)
        for way in ((0, 0, -1), (0.15, -0.1, -1)):
            feature = picked([mesh], pose, (-0.5, 0.4, 10), way).feature
            point, direction = feature.axis.mapped(np.linalg.inv(pose))
            assert np.hypot(*point[:2]) < 1e-3 and np.hypot(*direction[:2]) < 2e-5
            assert min(abs(feature.radius - radius) for radius in (3, 4)) < 1e-3


@pytest.mark.parametrize("seed", [*range(8), 168, 190, 195, 309])
def test_a_bore_across_a_rod_is_found_in_a_file_of_four_decimals(seed):
    """Its rims are not flat, and the Boolean leaves slivers in its wall, which the rounding tilts."""
    rng = np.random.default_rng(seed)
    radius, (sides, bore_sides) = rng.uniform(2, 8), rng.integers(12, 72, 2).tolist()
    rod = rod_of(rng.uniform(10, 25), -20, 20, sides=sides).rotate((0, 90, rng.uniform(0, 90)))
    vertices, triangles = arrays_of(rod - rod_of(radius, -30, 30, sides=bore_sides))
    pose = any_pose(rng)
    feature = picked([PickedMesh(apply(pose, vertices).round(4), triangles)], pose, (0, 0, 0)).feature
    point, direction = feature.axis.mapped(np.linalg.inv(pose))
    assert feature.radius == pytest.approx(radius, abs=2e-3)
    assert np.hypot(*point[:2]) < 2e-3 and np.hypot(*direction[:2]) < 1e-4


def test_a_flat_face_gives_no_hinge_but_its_nearest_long_edge_for_a_slide():
    rng = np.random.default_rng(1)
    pose = any_pose(rng)
    mesh = as_stl(SOLIDS["12 sides"], pose, rng)
    assert picked([mesh], pose, (20, 10, 10)) is None and picked([mesh], pose, (90, 0, 10), slides=True) is None
    for point, axis in (((20, 22, 10), 0), ((37, 5, 10), 1), ((6, -3, 10), 0)):
        direction = picked([mesh], pose, point, slides=True).feature.axis.direction
        assert abs(direction @ pose[:3, axis]) == pytest.approx(1, abs=1e-9)


def test_a_box_and_an_ellipse_have_no_rounds():
    for solid in (PLATE, PLATE - rod_of(4, -1, 11).scale((1.5, 1, 1))):
        assert PickedMesh(*arrays_of(solid)).rounds == []


def test_a_piston_gives_its_wrist_bore_or_its_skirt_and_a_hidden_hole_is_passed_over():
    solids = engine_solids(cam_at=-150)
    meshes = [PickedMesh(*arrays_of(solids[name])) for name in ("rod", "piston")]
    bore = picked(meshes, np.eye(4), (160, 1, 46)).feature
    assert bore.axis.point[:2] == pytest.approx((160, 0), abs=1e-3) and abs(bore.axis.direction[2]) == pytest.approx(1)
    for point, way in (((176, 5, 46), (0, 0, -1)), ((160, -22, 36), (0, 1, 0))):
        skirt = picked(meshes[1:], np.eye(4), point, way, slides=True).feature
        assert skirt.radius == pytest.approx(22, abs=1e-3) and abs(skirt.axis.direction[0]) == pytest.approx(1)
