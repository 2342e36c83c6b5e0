"""Disc cams: reference values, limits, drawn lifts, and followers as shapely sees them on their cams."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError, read_design, report
from gearwright.geomlib.curves.arcs import Arcs
from gearwright.geomlib.curves.hulls import hull_of
from gearwright.geomlib.curves.motion_laws import LAWS
from gearwright.geomlib.curves.unions import union_of
from gearwright.geomlib.documents.bill import lines_of
from gearwright.geomlib.documents.page.cams import cam_blocks
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import inverse, translation
from scipy.integrate import cumulative_trapezoid
from support.cams import (
    FOLLOWERS,
    assert_rides_on_cam,
    cam_table,
    cam_trial,
    camshaft,
    lone_cam,
    random_cams,
    reference,
    valve_gear,
)
from support.designs import batches

DEGREES = np.arange(360.0)


def solved(tables):
    return solve(read_design(tables))


def figures(tables):
    return solved(tables).parts["cam"].body.blank.figures()


def warnings(tables):
    return {warning["code"]: warning["message"] for warning in report(read_design(tables))["warnings"]}


def changed(tables, **keys):
    return {"cams": {"cam": tables["cams"]["cam"] | keys}}


def reference_lift(angles, stroke=20):
    rise, fall = np.clip(angles % 360 / 120, 0, 1), np.clip((angles % 360 - 180) / 90, 0, 1)
    return stroke * (rise - fall - (np.sin(2 * np.pi * rise) - np.sin(2 * np.pi * fall)) / (2 * np.pi))


def path(assembly, name, degrees):
    poses = assembly.poses(name, np.radians(degrees))
    return poses[:, 0, 3] + 1j * poses[:, 1, 3]


def polygon(loop):
    points = loop.sampled(1e-5)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


@pytest.mark.parametrize(
    ("law", "quarter", "speed", "acceleration"),
    [
        ("harmonic", 0.14645, 1.5708, 4.9348),
        ("cycloidal", 0.09085, 2, 6.2832),
        ("3-4-5", 0.10352, 1.875, 5.7735),
        ("4-5-6-7", 0.07056, 2.1875, 7.5132),
        ("modified_trapezoid", 0.10448, 2, 4.8881),
        ("modified_sine", 0.11718, 1.7596, 5.5280),
    ],
)
def test_the_laws_have_their_known_peaks_and_are_their_own_integrals(law, quarter, speed, acceleration):
    x = np.linspace(0, 1, 4001)
    values = LAWS[law](x)
    assert values.value[1000] == pytest.approx(quarter, abs=6e-6)
    assert (values.slope.max(), values.bend.max()) == pytest.approx((speed, acceleration), abs=6e-5)
    for whole, part in pairwise(values):
        assert cumulative_trapezoid(part, x, initial=0) == pytest.approx(whole, abs=2e-6)


@pytest.mark.parametrize("name", FOLLOWERS)
def test_the_outline_goes_through_the_reference_point(name):
    point = FOLLOWERS[name][2]
    outline = polygon(solved(reference(name)).parts["cam"].body.blank.outline)
    assert outline.is_valid and outline.exterior.is_ccw
    assert outline.exterior.distance(shapely.Point(point.real, point.imag)) < 1e-3


@pytest.mark.parametrize(
    ("name", "falling", "rising", "radius", "least_base"),
    [
        ("roller", -23.233, 17.847, 39.4246, 25.0189),
        ("offset roller", -27.337, 13.386, 40.1441, 33.9644),
        ("roller on an arm", -20.386, 24.978, 37.1285, None),
        ("flat", 0, 0, 7.1474, 37.8526),
    ],
)
def test_pressure_angles_curvature_and_least_base_circle(name, falling, rising, radius, least_base):
    own = figures(reference(name))
    assert (own["falling_pressure_angle"], own["rising_pressure_angle"]) == pytest.approx((falling, rising), abs=6e-4)
    assert own.get("pitch_curvature_radius", own["least_curvature_radius"]) == pytest.approx(radius, abs=1.5e-4)
    assert not least_base or own["least_base_radius"] == pytest.approx(least_base, abs=1e-4)


def test_the_face_of_a_flat_follower():
    touched = solved(reference("flat")).parts["cam"].body.blank.follower.touched
    assert sorted(end.real for end in touched) == pytest.approx([-25.4648, 19.0986], abs=1e-4)
    # The example in the manual of the package `mechanism`.
    segments = [{"until": 90, "lift": 1}, {"until": 180}, {"until": 270, "lift": 0}]
    own = figures(lone_cam({}, segments=segments, curvature_limit=0.25))
    assert (own["least_base_radius"], own["face_length"]) == pytest.approx((1.8926, 2.5465), abs=1e-4)


@pytest.mark.parametrize("name", FOLLOWERS)
def test_the_least_radius_is_that_of_the_arcs_and_the_automatic_base_is_the_least(name):
    blank = solved(reference(name, tolerance=0.0002)).parts["cam"].body.blank
    assert 1 / blank.outline.curvatures.max() == pytest.approx(blank.figures()["least_curvature_radius"], rel=0.05)
    automatic = reference(name, base_radius="auto")
    assert not warnings(automatic)
    assert warnings(changed(automatic, base_radius=figures(automatic)["base_radius"] - 0.01))


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        (reference("roller", base_radius=20), "cam_pressure_angle"),
        (reference("roller on an arm", base_radius=22), "cam_pressure_angle"),
        (reference("flat", base_radius=35), "cam_curvature"),
    ],
)
def test_a_steep_or_sharp_cam_is_warned_of_with_a_remedy_that_works(tables, code):
    base = float(re.search(r"Use base_radius = ([\d.]+)\.$", warnings(tables)[code])[1])
    assert not warnings(changed(tables, base_radius=base))


def lift_on_what_a_cutter_leaves(base, radius):
    """Return by how much a roller misses its path, on a cam from which shapely has cut that roller at each place."""
    angles = np.linspace(0, 360, 1440, endpoint=False)
    centres = 1j * (base + radius + reference_lift(angles)) * np.exp(-1j * np.radians(angles))
    points = np.column_stack([centres.real, centres.imag])
    cam = shapely.Polygon(points).buffer(-radius, quad_segs=64)
    return shapely.distance(cam, shapely.points(points)).max() - radius


def test_a_cam_is_refused_as_undercut_just_if_its_roller_could_not_follow():
    assert lift_on_what_a_cutter_leaves(base=8, radius=30) < 2e-3 < 0.02 < lift_on_what_a_cutter_leaves(1, 30)
    assert figures(lone_cam({"roller": 60}, base_radius=8))["least_curvature_radius"] > 0
    with pytest.raises(GearwrightError, match="undercut"):
        solved(lone_cam({"roller": 60}, base_radius=1))


def test_a_flat_follower_is_refused_just_below_a_radius_of_nothing():
    """The reference has a least radius of 7.1474 on a base of 40."""
    assert 0 < figures(reference("flat", base_radius=32.86))["least_curvature_radius"] < 0.01
    with pytest.raises(GearwrightError, match=r"cams.cam.base_radius = 32.84 .* undercut .* Use 37.9\."):
        solved(reference("flat", base_radius=32.84))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"cams": {"cam": {"base_radius": 9}}}, "cams.cam has no lift"),
        (reference("flat", segments={"until": 9}), "Use a list of { until, lift, law }"),
        (reference("flat", segments=[{"until": 90, "lift": 5}]), "never comes down"),
        (reference("flat", segments=[{"until": 90, "lift": 0}]), "never lifts"),
        (reference("flat", segments=[{"until": 90, "lift": 5}, {"until": 60}]), r"segments\[1\].until = 60 runs back"),
        (changed(reference("flat"), lift={"points": [[0, 0], [90, 1]]}), "both segments and a lift"),
        (reference("flat", teeth=20), "cams.cam.teeth = 20 is not a known key"),
        (lone_cam({"arm": 30}), "needs a pivot"),
        (lone_cam({"roller": 10, "offset": 60}), "passes beside it"),
        (lone_cam({"roller": 10, "pivot": [200, 0], "arm": 20}), "out of the reach"),
        (lone_cam({"pivot": [45, 0]}, 2), "pivot = .* is in the way of cam"),
        (lone_cam({"roller": 4}, 600, base_radius=2), "would jam"),
        (reference("roller") | {"linkage": {"width": 3}}, "leaves tappet no wall"),
        (lone_cam({}, name="cam"), 'both called "cam"'),
        (lone_cam({}, name="a/b"), "no file can have it"),
        (reference("flat") | {"pins": {"x": {"on": "tappet", "at": [-5, 9]}}}, "pins.x stands before the face"),
        (reference("flat") | {"gears": {"Cam": {"teeth": 9, "module": 1}}}, "gears.Cam and cams.cam are both"),
        (camshaft(cam_table({}), pairs=[{"driver": "pinion", "driven": "cam1"}]), "cam1 is a cam, and has no teeth"),
    ],
)
def test_refusals_name_the_place_and_the_cause(tables, message):
    with pytest.raises(GearwrightError, match=message):
        solved(tables)


@pytest.mark.parametrize("turns", [2, -2])
@pytest.mark.parametrize("upside_down", [False, True])
def test_segments_count_along_the_cams_own_turning_from_rest(turns, upside_down):
    tables = camshaft(cam_table({"roller": 20, "offset": 5, "direction": 30}, delay=40), motion={"turns": turns})
    tables["gears"]["pinion"] |= {"orientation": [180 * upside_down, 0, 0], "start_angle": 25}
    assembly = solved(tables)
    seen = (path(assembly, "tappet", turns * DEGREES) - path(assembly, "cam1", DEGREES)) / np.exp(1j * np.pi / 6)
    assert seen == pytest.approx(np.sqrt(50**2 - 5**2) + reference_lift(DEGREES - 40) - 5j, abs=1e-8)
    assert_rides_on_cam(assembly, "tappet")


@pytest.mark.parametrize("name", ["offset roller", "roller on an arm"])
@pytest.mark.parametrize("upside_down", [False, True])
def test_the_roller_does_not_slip(name, upside_down):
    """The points of the cam and of the roller that touch have the same velocity."""
    assembly = solved(reference(name, delay=70, orientation=[180 * upside_down, 0, 0]))
    angles = np.radians(np.arange(3.0, 720, 17))
    cam, roller = (assembly.poses(part, angles) for part in ("cam", "tappet_roller"))
    centres = (inverse(cam) @ roller)[:, :2, 3] @ [1, 1j]
    feet = assembly.parts["cam"].body.blank.outline.nearest(centres)[1]
    contacts = cam @ np.column_stack([feet.real, feet.imag, 0 * angles, np.ones_like(angles)])[..., None]
    moved = [
        assembly.poses(part, angles + 1e-5) @ inverse(now) @ contacts
        for part, now in (("cam", cam), ("tappet_roller", roller))
    ]
    assert abs(moved[0] - moved[1]).max() / 1e-5 < 0.1


def drawn(lift, follower=None, **more):
    return {
        "cams": {"cam": {"base_radius": 45, "lift": lift, "follower": {"name": "tappet"} | (follower or {})}}
    } | more


def test_a_rounded_table_gives_nearly_the_cam_that_it_was_measured_on(tmp_path):
    rows = "".join(f"{angle:.0f};{lift:.1f}\n" for angle, lift in zip(DEGREES, reference_lift(DEGREES), strict=True))
    (tmp_path / "lift.csv").write_text("Angle;Lift\n" + rows.replace(".", ","))
    design = read_design(drawn({"table": "lift.csv"}), folder=tmp_path)
    assembly = solve(read_design(design.tables))
    own = assembly.parts["cam"].body.blank.figures()
    assert own["smoothed_by"] <= 0.2 and own["least_curvature_radius"] == pytest.approx(12.15, abs=3)
    assert abs(path(assembly, "tappet", DEGREES).imag - 45 - reference_lift(DEGREES)).max() < 0.2
    assert_rides_on_cam(assembly, "tappet")
    with pytest.raises(GearwrightError, match="undercut"):
        solve(read_design(drawn({"table": "lift.csv", "smoothing": 0}), folder=tmp_path))


@pytest.mark.parametrize("turns", [1, -1])
def test_a_drawn_curve_is_the_path_of_the_roller_as_the_cam_stands_at_rest(turns, tmp_path):
    (tmp_path / "egg.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" viewBox="0 0 200 200">'
        '<circle cx="106" cy="92" r="60"/><circle cx="100" cy="100" r="3"/></svg>'
    )
    tables = drawn({"shape": "egg.svg"}, {"roller": 10, "direction": 20}, motion={"turns": turns})
    points = solve(read_design(tables, folder=tmp_path)).parts["cam"].body.blank.outline.sampled(1e-3)
    assert abs(points - (6 + 8j)) == pytest.approx(55, abs=0.02)


def test_the_torque_for_a_load_on_a_follower():
    """A cycloidal fall of 20 over 90° has a speed of 80 / π."""
    torque = report(read_design(lone_cam({"roller": 20, "force": 100})))["linkages"][0]["input_torque"]
    assert (torque["peak"], torque["peak_at"], torque["mean"]) == pytest.approx((8 / np.pi, 225, 0), abs=0.3, rel=1e-3)
    assert torque["peak"] == pytest.approx(8 / np.pi, rel=1e-3)
    swinging = lone_cam({"roller": 20, "pivot": [80, 0], "arm": 60, "resistance": 100})
    torque = report(read_design(swinging))["linkages"][0]["input_torque"]
    assert torque["mean"] == pytest.approx(100 * 0.06 * 2 * 20 / 360, rel=1e-3)


@pytest.mark.parametrize("name", FOLLOWERS)
def test_the_spring_is_listed_and_is_stretched_by_the_lift(name):
    assembly = solved(reference(name))
    holes = {part: assembly.added[part].body.template().cutouts for part in ("tappet", "tappet_anchor")}
    hooks = []
    for part, loops in holes.items():
        centre = min(loops, key=lambda loop: np.ptp(loop.points.real)).points[:-1].mean()
        hooks.append(assembly.poses(part, np.radians([0.0, 150.0])) @ [centre.real, centre.imag, 0, 1])
    down, up = np.linalg.norm(hooks[0] - hooks[1], axis=1)
    (line,) = (line for line in lines_of(assembly) if "spring" in line.description and line.action == "buy")
    assert up > down + 1 and f"from {down:.0f} to {up:.0f} " in line.description
    assert "tappet_anchor" not in solved(lone_cam(FOLLOWERS[name][0] | {"spring": False}, 10)).added


def test_four_cams_on_a_shaft_share_their_posts_beside_a_large_gear():
    cams = [cam_table({"roller": 12}, 6, f"tappet{number}", base_radius=20, delay=90 * number) for number in range(4)]
    tables = camshaft(*cams, teeth=80)
    assert cam_trial(tables) == "runs"
    assert sum(pin.is_fixed for pin in solved(tables).linkages[0].pins.values()) == 3


def test_a_follower_drives_a_valve_in_a_frame():
    assert cam_trial(valve_gear()) == "runs"
    assembly = solved(valve_gear(frame={}))
    assert assembly.steps
    # The rocker's arms are 40 and 50.
    assert np.ptp(path(assembly, "valve", 2 * DEGREES).imag) == pytest.approx(10, rel=0.03)


def test_the_page_plots_each_cam_and_keeps_names_as_text():
    page = "".join(cam_blocks(solved(lone_cam({"roller": 20}, name="a&b"))))
    assert page.count("<figure") == 4 and "a&amp;b" in page and "a&b" not in page


@pytest.mark.parametrize("seed", range(6))
def test_the_union_of_two_hulls_is_shapelys(seed):
    chance = np.random.default_rng(seed)
    hulls = [hull_of([(0j, chance.uniform(1, 4)), (complex(*chance.uniform(-9, 9, 2)), 2.0)]) for _ in range(2)]
    hulls.append(Arcs.box(-7 - 0.5j, 7 + 0.5j))
    union = polygon(union_of(union_of(*hulls[:2]), hulls[2]))
    assert (union ^ shapely.Polygon(shapely.union_all([*map(polygon, hulls)]).exterior)).area < 1e-3


@pytest.mark.parametrize("seeds", batches(8, 40, 400))
def test_random_followers_stay_on_their_cams_and_nothing_overlaps(seeds):
    assert Counter(cam_trial(random_cams(seed)) for seed in seeds)["runs"] > len(seeds) / 2


@pytest.mark.parametrize(("shift", "fault"), [(0.02, "leaves its cam"), (-0.02, "cuts")])
def test_the_judge_fails_a_follower_that_stands_wrong(shift, fault):
    assembly = solved(reference("roller"))
    tappet = replace(assembly.added["tappet"], mount=translation(0, shift) @ assembly.added["tappet"].mount)
    with pytest.raises(AssertionError, match=fault):
        assert_rides_on_cam(replace(assembly, added={**assembly.added, "tappet": tappet}), "tappet")
