"""Teeth, prisms and patterns that are found in a mesh speed the check up, and change none of its answers."""

import numpy as np
import pytest
from gearwright.geomlib.collision import tiles
from gearwright.geomlib.collision.meshes import TriangleMesh
from gearwright.geomlib.collision.shape import Shape
from gearwright.geomlib.collision.structure import aligned
from gearwright.geomlib.design_files.examples import example_path
from gearwright.geomlib.design_files.files import load_design
from gearwright.geomlib.transforms import apply, inverse, spin, translation
from manifold3d import Manifold
from support.designs import coarse, pair_tables, solved, sweep
from support.moving_meshes import checked, only_pair
from support.ratios import varying_tables

FRAMES = 9
SMALL = {"module": 2, "face_width": 6, "backlash": 0.1, "tolerance": 0.005}
HELIX = SMALL | {"helix_angle": 20}
KEYED = {"teeth": 18, "bore": 10, "keyway": True, "hub": {"diameter": 18, "length": 5}}
KINDS = {
    "spur": (pair_tables(KEYED, 23, SMALL), "TransverseSections"),
    "helical": (pair_tables(KEYED, 23, HELIX | {"kind": "helical"}), "TransverseSections"),
    "herringbone": (pair_tables(18, 23, HELIX | {"kind": "herringbone"}), "TransverseSections"),
    "ring": (pair_tables(20, {"teeth": 50, "internal": True}, SMALL), "TransverseSections"),
    "noncircular": (varying_tables(defaults={"backlash": 0.1}), "PlaneOutline"),
    "bevel": (pair_tables(16, 21, SMALL | {"kind": "bevel"}), "NoneType"),
}


def exported(tables, shapes, seed, push=0.0, change=lambda mesh: mesh):
    """The pair with its meshes in frames of their own, anywhere and at any tilt, and the second gear pushed in."""
    assembly, parts = solved(**tables), []
    for name, frame in zip(assembly.parts, shapes.random_poses(seed, 2, 0, 40), strict=True):
        solid = assembly.parts[name].body.solid()
        mesh = TriangleMesh(solid.vertices, solid.triangulated())
        mesh = change(mesh) if parts else mesh
        way = assembly.poses(name, np.zeros(1))[0, :3, 3] * bool(parts) * (-1, -1, 0)
        shift = translation(*(push * way / (np.linalg.norm(way) or 1)))
        parts.append(
            (
                TriangleMesh(apply(frame, mesh.vertices).astype(np.float32), mesh.triangles),
                lambda times, name=name, frame=frame, shift=shift: (
                    shift @ assembly.poses(name, 0.9 * times) @ inverse(frame)
                ),
            )
        )
    return parts


def relative(parts, times):
    return inverse(parts[0][1](times)) @ parts[1][1](times)


def found(parts):
    shapes = (Shape(mesh.vertices, mesh.triangles) for mesh, _ in parts)
    return [each.shape for each in aligned(*shapes, relative(parts, np.arange(3.0)), False)]


def assert_clear_as_fcl_finds(parts, judges):
    pair, meshes = only_pair(*parts, FRAMES), [mesh for mesh, _ in parts]
    times = np.append(np.arange(FRAMES), np.random.default_rng(0).uniform(0, FRAMES - 1, 12))
    distances = judges.fcl_distances(*meshes, relative(parts, times))
    assert pair["verdict"] == "clear" and pair["tolerance"] < 0.03
    assert pair["clearances"] == pytest.approx(distances[:FRAMES], abs=pair["tolerance"])
    assert 0 < pair["proven_clearance"] <= distances.min() + pair["tolerance"]


def assert_overlaps_as_shapely_finds(parts, judges):
    pair = only_pair(*parts, FRAMES)
    pose, (a, b) = relative(parts, np.array([pair["frame"]], float))[0], (mesh for mesh, _ in parts)
    assert pair["verdict"] == "clash"
    assert pair["volume"] == pytest.approx(judges.common_volume(a, b, pose), rel=5e-3)
    return pair


@pytest.mark.parametrize("seed", sweep(range(8), 1))
@pytest.mark.parametrize("kind", KINDS)
def test_an_exported_pair_is_recognised_and_measured_rightly(shapes, judges, kind, seed):
    tables, structure = KINDS[kind]
    parts = exported(tables, shapes, seed)
    assert [type(each.structure).__name__ for each in found(parts)] == [structure] * 2
    if kind != "noncircular":
        teeth = [each["teeth"] if isinstance(each, dict) else each for each in tables["gears"].values()]
        assert [each.repeat.count for each in found(parts)] == teeth
    assert_clear_as_fcl_finds(parts, judges)
    assert_overlaps_as_shapely_finds(exported(tables, shapes, seed, -0.6 if kind == "ring" else 0.6), judges)


@pytest.mark.parametrize("kind", sweep(["spur", "helical", "bevel"], 2))
def test_a_burr_on_one_tooth_is_not_taken_for_the_others(shapes, judges, kind):
    def with_burr(mesh):
        radii = np.hypot(*mesh.vertices[:, :2].T)
        inward = np.flatnonzero(abs(radii - (radii.max() - 1.6)) < 0.5)
        at = mesh.vertices[inward[np.arctan2(*mesh.vertices[inward, 1::-1].T).argmin()]]
        return shapes.of(judges.manifold(mesh) + Manifold.cube((0.8, 0.8, 0.8), True).translate(at))

    tables = KINDS[kind][0]
    parts = exported(tables, shapes, 0, change=with_burr)
    parts = [(mesh, lambda times, pose=pose: pose(1.2 * times)) for mesh, pose in parts]
    assert -assert_overlaps_as_shapely_finds(parts, judges)["clearance"] > 0.1


def test_chamfered_teeth_keep_their_section(shapes, judges):
    def chamfered(mesh):
        cone = Manifold.cylinder(26, 0, 26, 96).translate((0, 0, -27))
        drum = Manifold.hull(cone + cone.mirror((0, 0, 1)))
        return shapes.of(judges.manifold(mesh) ^ drum)

    parts = exported(KINDS["spur"][0], shapes, 2, change=chamfered)
    assert all(each.structure for each in found(parts))
    assert_clear_as_fcl_finds(parts, judges)


@pytest.mark.parametrize(("offset", "verdict"), [(0.0, "clear"), (0.2, "clash")])
def test_a_gear_on_a_still_shaft(shapes, judges, offset, verdict):
    gear = shapes.of(judges.manifold(shapes.gear(12)) - Manifold.cylinder(40, 4, 4, 40, True))
    shaft, at = shapes.shaft(3.9, 60, 32), translation(offset, 0.0, 0.0)
    pair = only_pair((gear, lambda times: spin(0.37 * times)), (shaft, at), FRAMES)
    assert pair["verdict"] == verdict
    distances = judges.fcl_distances(gear, shaft, spin(-0.37 * np.arange(FRAMES)) @ at)
    assert np.maximum(pair["clearances"], 0) == pytest.approx(np.maximum(distances, 0), abs=pair["tolerance"])


@pytest.mark.sweep
@pytest.mark.parametrize("name", sweep(["crossed", "spiral-bevel", "worm"], 1))
def test_a_mesh_measured_in_tiles_gives_the_same(shapes, monkeypatch, name):
    def findings():
        pairs = (checked(dict(zip("ab", exported(tables, shapes, 0, push), strict=True)), 3) for push in (-0.1, 0.5))
        return [data["pairs"][0] for data in pairs]

    tables = dict(load_design(example_path(name)).tables) | coarse(name)
    whole, crops = findings(), []
    tile = tiles.Tiled.tile
    monkeypatch.setattr(tiles, "_WHOLE", 1000)
    monkeypatch.setattr(tiles, "_TILE", 3000)
    monkeypatch.setattr(tiles.Tiled, "tile", lambda self, number: crops.append(number) or tile(self, number))
    for one, other in zip(whole, findings(), strict=True):
        assert one["clearances"] == pytest.approx(other["clearances"], abs=one["tolerance"])
        assert one["clearance"] == pytest.approx(other["clearance"], abs=5 * one["tolerance"])
    assert [each["interference"] for each in whole] == [False, True] and max(crops) > 0
