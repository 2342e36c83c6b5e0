"""The check's short ways with bevel gears and worms, against FCL, manifold3d and the general method."""

from dataclasses import replace

import numpy as np
import pytest
from gearwright.geomlib.collision.meshes import signed_distances
from gearwright.geomlib.collision.narrow_phase import measure
from gearwright.geomlib.families.bevel.collision import spherical_clearances
from gearwright.geomlib.transforms import rotation, translation
from support.corners import Judged, random_bevels, random_crossed, random_worm
from support.designs import solved
from support.poses import judge


def loose(tables):
    tables["defaults"]["backlash"] = 0.02 * tables["defaults"]["module"]
    return Judged(solved(**tables))


@pytest.mark.parametrize("seed", [0, 4, 6, 10])
def test_straight_bevels_are_measured_on_the_sphere_as_fcl_finds_them(seed):
    tables = random_bevels(seed)
    if seed == 4:
        tables["gears"]["c"] = {"kind": "spur", "teeth": 20, "on_shaft_of": "a"}
    judged, rng = loose(tables), np.random.default_rng(seed)
    first, second = judged.shapes
    poses = np.array([judged.rocked(pose, rng.normal() * 12 * judged.tolerance) for pose in judged.poses(24)])
    # Tilted about the apex, the cones still share it.
    tilts = np.array([np.eye(4)] * len(poses))
    tilts[:, :3, :3] = rotation(rng.normal(size=(len(poses), 3)) * 3e-4)
    poses = translation(z=first.structure.apex) @ tilts @ translation(z=-first.structure.apex) @ poses
    values = judge(first, second, poses)
    quick, places = spherical_clearances(first.structure, second.structure, poses, 1.0, judged.tolerance)
    known = np.isfinite(quick)
    assert 6 < known.sum() < len(poses) and (values[~known] < 0).all()
    general = measure(replace(first, structure=None), replace(second, structure=None), poses[known])[0]
    assert quick[known] == pytest.approx(general, abs=judged.tolerance / 3)
    assert (abs(signed_distances(first.body, places[known])[0]) <= abs(quick[known]) + judged.tolerance).all()


def test_bevels_whose_apexes_part_go_the_general_way():
    judged = loose(random_bevels(0))
    poses = translation(z=np.array([-40, 40]) * judged.tolerance) @ judged.poses(2)
    assert np.isnan(
        spherical_clearances(*(shape.structure for shape in judged.shapes), poses, 1.0, judged.tolerance)[0]
    ).all()
    assert np.ptp(judge(*judged.shapes, poses)) > judged.tolerance


@pytest.mark.parametrize("tables", [random_bevels, random_worm, random_crossed])
def test_twisted_pairs_agree_with_the_judges(tables):
    judged = loose(tables(3))
    turns = np.linspace(-20, 20, 6) * judged.tolerance
    values = judge(*judged.shapes, np.array([*map(judged.rocked, judged.poses(6), turns)]))
    assert values.min() < -judged.tolerance < judged.tolerance < values.max()
