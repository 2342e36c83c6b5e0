from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh
from gearwright.geomlib.documents.report import report
from support.cutters import rack_cut
from support.designs import codes, example, lone, sweep
from support.face_gears import assert_whole, cut_errors, face_pair, meridian, one_pitch, shaper_cut
from support.judges import section

COARSE = {"tolerance": 0.004}


def figures(assembly, name="b"):
    return report(assembly)["gears"][name]


@pytest.mark.parametrize(
    ("module", "shaper", "teeth", "shaft_angle", "pressure_angle", "expected"),
    [
        (1, 20, 100, 90, 20, (11.310, 47.580, 57.790, 57.753)),
        (6.35, 28, 160, 90, 25, (9.926, 465.173, 569.325, 569.164)),
        (1, 20, 60, 60, 20, (13.898, 38.941, 45.973, 46.681)),
        (0.25, 15, 28, 160, 20, (20.252, 4.856, 6.689, 5.964)),
    ],
)
def test_reference_limits(module, shaper, teeth, shaft_angle, pressure_angle, expected):
    defaults = {"module": module, "pressure_angle": pressure_angle, "cutter_tip_radius": 0}
    gear = figures(face_pair(shaper - 1, {"teeth": teeth, "shaper_teeth": shaper}, defaults, shaft_angle=shaft_angle))
    names = "shaper_cone_angle", "undercut_limit", "pointing_limit", "pointing_estimate"
    assert [gear[name] for name in names] == pytest.approx(expected, abs=6e-4)
    assert gear["inner"] == gear["undercut_limit"] < gear["outer"] < gear["pointing_limit"]
    assert gear["face_width_modules"] == pytest.approx((gear["outer"] - gear["inner"]) / module)


@pytest.mark.parametrize(
    ("name", "gear"), sweep([("crown", "crown"), ("handpiece", "cup"), ("face-helical", "gear")], 1)
)
def test_the_examples_lie_on_a_simulated_cut(name, gear):
    assembly = example(name)
    assert abs(cut_errors(assembly, gear, 400)).max() < assembly.parts[gear].body.tolerance


@pytest.mark.sweep
def test_the_simulated_cut_tells_one_shaper_from_the_next():
    assembly = face_pair(18, 60, COARSE)
    solid, gear = assembly.parts["b"].body.solid(), figures(assembly)
    points = solid.vertices[np.unique(one_pitch(solid, 60))]
    points = points[(points[:, 2] > -11) & (points[:, 2] < -9.5)]
    place = meridian(points, 90)[0]
    points = points[(place > gear["inner"] + 0.01) & (place < gear["outer"] - 0.01)]
    assert abs(shaper_cut(points, gear, 90)).max() < 1e-4
    assert abs(shaper_cut(points - np.array([0, 0, 0.5]), gear | {"shaper_teeth": 21}, 90)).max() > 0.004


@pytest.mark.parametrize(("shaft_angle", "inner", "outer"), sweep([(90, 27.5, 39), (150, 40, 58), (45, 49, 62)], 1))
def test_past_its_limits_the_mesh_shows_the_undercut_and_the_point(shaft_angle, inner, outer):
    assembly = face_pair(18, {"teeth": 60, "inner": inner, "outer": outer}, COARSE, shaft_angle=shaft_angle)
    body = assembly.parts["b"].body
    assert {notice.code for notice in body.blank.notices()} == {"undercut", "pointed_tip"}
    assert_whole(body)
    assert abs(cut_errors(assembly, "b", 250)).max() < body.tolerance
    place, depth = meridian(body.solid().vertices, shaft_angle)
    on_teeth = place[(depth < 11) & (place > inner - 1)]
    assert (on_teeth.min(), on_teeth.max()) == pytest.approx((inner, outer))
    assert depth[place > outer - 1e-6].min() > 9.1


def test_the_top_land_of_the_mesh_ends_at_the_pointing_limit():
    assembly = face_pair({"teeth": 18, "shift": 0.3}, {"teeth": 40, "outer": 27, "backlash": 0.05}, COARSE)
    gear, solid = figures(assembly), assembly.parts["b"].body.solid()
    top = -(10 - 1 + 0.3)
    assert solid.vertices[:, 2].max() == pytest.approx(top)
    land = shapely.get_coordinates(section(solid, top - 1e-6))
    assert np.hypot(*land.T).max() == pytest.approx(gear["pointing_limit"], abs=0.01)


@pytest.mark.parametrize("shaft_angle", [35, 90, 160])
def test_ends_and_tops_follow_their_cones(shaft_angle):
    assembly = face_pair(
        {"teeth": 30, "kind": "helical", "helix_angle": 20, "shift": 0.2}, 90, COARSE, shaft_angle=shaft_angle
    )
    body, gear = assembly.parts["b"].body, figures(assembly)
    solid = body.solid()
    corners = solid.vertices[one_pitch(solid, 90)]
    weights = np.array([[3, 3, 0], [0, 3, 3], [3, 0, 3], [2, 2, 2]]) / 6
    at_corners = np.reshape(meridian(corners.reshape(-1, 3), shaft_angle), (2, -1, 3))
    inside = np.reshape(meridian((weights @ corners).reshape(-1, 3), shaft_angle), (2, -1, 4))
    top = 16 / np.cos(np.radians(20)) - 0.8
    for coordinate, value in ((0, gear["inner"]), (0, gear["outer"]), (1, top)):
        chosen = (abs(at_corners[coordinate] - value) < 1e-9).all(axis=1)
        assert chosen.sum() > 3 and abs(inside[coordinate, chosen] - value).max() < body.tolerance


@pytest.mark.parametrize("keys", [{}, {"outer": 39}])
def test_patches_part_at_true_corners_only(keys):
    solid = lone(kind="face", module=1, teeth=60, shaper_teeth=20, **COARSE, **keys).solid()
    mesh = trimesh.Trimesh(solid.vertices, solid.triangulated(), process=False)
    patches = np.concatenate([solid.patches, solid.patches[len(solid.triangles) :]])
    sharp, angles = np.diff(patches[mesh.face_adjacency])[:, 0] != 0, np.degrees(mesh.face_adjacency_angles)
    assert angles[~sharp].max() < 35 < angles[sharp].min()


def test_face_width_is_laid_over_the_contact():
    gear = figures(face_pair(18, {"teeth": 100, "face_width": 3}))
    assert (gear["inner"], gear["outer"]) == pytest.approx((48.5, 51.5))
    assert figures(face_pair(18, {"teeth": 100, "face_width": 3, "outer": 52}))["inner"] == 49
    assert "pointed_tip" in codes(face_pair(18, {"teeth": 100, "face_width": 14}))


def test_a_conical_pinion_has_the_dimensions_of_its_back_cone():
    pinion = figures(example("handpiece-conical"), "pinion")
    cone = np.arctan(np.sin(np.radians(160)) / (2 + np.cos(np.radians(160))))
    expected = {
        "cone_angle": np.degrees(cone),
        "pitch_diameter": 3.5,
        "back_cone_radius": 1.75 / np.cos(cone),
        "virtual_teeth": 14 / np.cos(cone),
        "cone_distance": 1.75 / np.sin(cone),
        "tip_diameter": 3.5 + 0.5 * np.cos(cone),
    }
    assert {name: pinion[name] for name in expected} == pytest.approx(expected)


def test_a_conical_pinion_is_its_virtual_gear_less_the_relief():
    assembly = face_pair({"teeth": 12, "kind": "conical"}, 26)
    body, pinion = assembly.parts["a"].body, figures(assembly, "a")
    cone, distance, count = np.radians(pinion["cone_angle"]), pinion["cone_distance"], pinion["virtual_teeth"]

    def outside_virtual_gear(solid):
        corners = solid.vertices[one_pitch(solid, 12)] + np.array([0, 0, distance * np.cos(cone)])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        through_apex = abs((normals * corners[:, 0]).sum(axis=1)) < 1e-3 * np.linalg.norm(normals, axis=1)
        points = (np.array([[2, 0, 0], [1, 1, 0], [0, 1, 1], [1, 0, 1]]) / 2 @ corners[through_apex]).reshape(-1, 3)
        slope = np.arctan2(np.hypot(points[:, 0], points[:, 1]), points[:, 2])
        flat = (count / 2 + distance * np.tan(slope - cone)) * np.exp(
            1j * np.arctan2(points[:, 1], points[:, 0]) * np.cos(cone)
        )
        flat = np.stack([flat.real, flat.imag, 0 * slope], axis=1)[::5]
        return rack_cut(flat, count, 1, clearance=1.25 / np.cos(cone) - 1)

    whole = replace(
        body.blank, cut=replace(body.blank.cut, conjugate=replace(body.blank.cut.conjugate, base_angle=1.0))
    )
    assert abs(outside_virtual_gear(whole.solid())).max() < body.tolerance
    relieved = outside_virtual_gear(body.solid())
    assert relieved.max() < body.tolerance
    assert -relieved.min() == pytest.approx(pinion["relief"], rel=0.1) and pinion["relief"] > 5 * body.tolerance
