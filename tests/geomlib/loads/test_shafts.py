"""Shafts, keys and bearings: against beam elements, against a hand calculation, and as they are sized."""

from functools import cache
from math import hypot, pi

import numpy as np
import pytest
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.documents.report_text import report_text
from gearwright.geomlib.loads.shafts.bending import solid_diameter
from gearwright.geomlib.loads.shafts.ratings import stated_shaft_ratings
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import apply, inverse
from support.beam_elements import ElementShaft
from support.designs import codes, sweep
from support.random_bodies import assert_apart
from support.random_gearboxes import gearbox_trial
from support.sliding import assert_holds_together

STEEL = {"material": "16MnCr5", "finish": "ground", "accuracy": 6, "tolerance": 0.05, "keyway": True}


def reducer(first=None, second=None, frame=None, load=None, **defaults):
    gears = {"a": {"teeth": 24} | (first or {}), "b": {"teeth": 72} | (second or {})}
    pairs = [{"driver": "a", "driven": "b", "load": {"rpm": 1000, "torque": 100} | (load or {})}]
    tables = {
        "defaults": STEEL | {"module": 3, "face_width": 40, "bore": "auto"} | defaults,
        "gears": gears,
        "pairs": pairs,
    }
    return solve(read_design(tables | ({} if frame is False else {"frame": frame or {}})))


@cache
def right_angle(**frame):
    bevel, helical = {"kind": "bevel", "transverse_module": 3}, {"kind": "helical", "module": 3, "face_width": 40}
    gears = {
        "pinion": bevel | {"teeth": 15, "helix_angle": 35, "face_width": 26},
        "crown": bevel | {"teeth": 45},
        "step": helical | {"teeth": 21, "helix_angle": 15, "on_shaft_of": "crown"},
        "wheel": helical | {"teeth": 80},
    }
    load = {"power": 4, "rpm": 1450, "application_factor": 1.25}
    pairs = [{"driver": "pinion", "driven": "crown", "load": load}, {"driver": "step", "driven": "wheel"}]
    return solve(read_design({"defaults": STEEL | {"bore": "auto"}, "gears": gears, "pairs": pairs, "frame": frame}))


def failures(data):
    return [f"{own['part']}, {own['criterion']}" for own in data["rating"]["weakest"] if own["fails"]]


@pytest.mark.parametrize("name", ["pinion", "crown", "wheel"])
def test_reactions_deflection_and_critical_speed_are_those_of_beam_elements(name):
    assembly = right_angle()
    ratings = stated_shaft_ratings(assembly)
    shaft = ratings.shafts[name]
    model, loaded = shaft.checks.model, shaft.checks.loaded
    into_line = inverse(assembly.parts[name].mount)
    stretches = [(low, high, solid_diameter(section)) for low, high, section in model.rod.stretches]
    for row, case in enumerate(loaded.cases):
        acting = [own for own in ratings.forces.by_sense[case.sense] if own.part in shaft.line.members]
        loads = [(apply(into_line, own.point), into_line[:3, :3] @ own.force) for own in acting]
        marks = [*(point[2] for point, _ in loads), *(hub.middle for hub in model.hubs)]
        elements = ElementShaft(stretches, [support.centre for support in model.supports], marks)
        reactions, deflections, _ = elements.solve(loads)
        assert loaded.bending.reactions[row] == pytest.approx(reactions @ [1, 1j], rel=1e-4)
        for height in (*model.rod.ends, *marks):
            expected = deflections[elements.row(height) // 2] @ [1, 1j]
            assert loaded.bending.deflections[row, loaded.beam.node(height)] == pytest.approx(expected, rel=1e-3)
    expected = elements.critical_rpm([(hub.middle, hub.mass) for hub in model.hubs])
    assert loaded.critical_rpm == pytest.approx(expected, rel=0.005)


def test_a_spur_shaft_is_what_a_hand_calculation_gives():
    data = report(reducer({"bore": 30, "shaft_bearings": "6205"}, load={"application_factor": 1.25}))
    force = 2000 * 100 / 72 / np.cos(np.radians(20))
    shaft = data["shafts"]["a"]
    assert hypot(*data["pairs"][0]["forces"].values()) == pytest.approx(force)
    assert sum(bearing["radial"] for bearing in shaft["bearings"]) == pytest.approx(force)
    for bearing in shaft["bearings"]:
        assert bearing["life_hours"] == pytest.approx((14_000 / bearing["radial"]) ** 3 * 1e6 / 60_000)
    # A key of 8 × 7 stands 3 out of its shaft, and its round ends bear nothing.
    assert shaft["keys"][0]["pressure"] == pytest.approx(2000 * 125 / (30 * 3 * 32))
    assert data["shafts"]["b"]["torque"] == pytest.approx(300)
    assert data["rating"]["output_torque"] == pytest.approx(300 * data["power"]["efficiency"])
    assert data["power"]["losses"]["bearings"] > 0


def test_what_is_auto_holds_and_a_pinion_too_small_for_a_bore_is_cut_on_its_shaft():
    assembly = right_angle()
    data = report(assembly)
    assert not failures(data)
    assert min(own["life_hours"] for shaft in data["shafts"].values() for own in shaft["bearings"]) >= 20_000
    assert assembly.shaft_lines["pinion"].shaft == "pinion"
    assert_holds_together(assembly)
    assert_apart(assembly, (0.0, 0.3))


def test_a_longer_life_or_an_outside_load_gets_larger_bearings():
    def rating(**keys):
        data = report(reducer(**keys))
        assert not failures(data)
        return data["shafts"]["b"]["bearings"][0]["C"]

    plain = rating()
    assert rating(load={"life_hours": 1e6}) > plain
    assert rating(frame={"output_load": {"radial": 2500, "axial": 1000}}) > plain


def test_an_outside_load_without_a_direction_is_as_bad_as_the_worst():
    def life(**keys):
        stated = {"bore": 50, "shaft_bearings": "6209"}
        data = report(reducer(second=stated, frame={"output_load": {"radial": 3000, "distance": 60} | keys}))
        return min(bearing["life_hours"] for bearing in data["shafts"]["b"]["bearings"])

    lives = [life(direction=angle) for angle in (0, 75, 180)]
    assert life() <= min(lives) < max(lives)


@pytest.mark.parametrize(
    ("keys", "failure"),
    [
        ({"second": {"bore": 20}}, "key of b"),
        ({"second": {"bore": 17}}, "shaft of b, fatigue"),
        ({"first": {"bore": 30, "shaft_bearings": "6806"}}, "(6806), life"),
        ({"second": {"bore": 20}, "frame": False}, "key of b"),
    ],
)
def test_a_stated_size_that_fails_is_kept_and_is_an_overload(keys, failure):
    assembly = reducer(**keys)
    data = report(assembly)
    assert any(failure in text for text in failures(data))
    assert "overloaded" in codes(assembly)
    assert "FAILS" in "".join(report_text(data).splitlines()[:6])


def test_a_spectrum_lengthens_the_life_of_bearings_by_miners_rule():
    def life(**load):
        data = report(
            reducer({"bore": 30, "shaft_bearings": "6205"}, {"bore": 50, "shaft_bearings": "6209"}, load=load)
        )
        return data["shafts"]["a"]["bearings"][0]["life_hours"]

    assert life(spectrum=[[0.2, 1, 1], [0.8, 0.5, 0.5]]) == pytest.approx(life() / (0.2 + 0.8 * 0.5 * 0.5**3))
    with pytest.raises(GearwrightError, match="no row that runs"):
        life(spectrum=[[1, 0, 1]])


@pytest.mark.parametrize(("named", "ordered"), [("42CrMo4", "42CrMo4+QT"), ("S235", "S235"), ("SM35C", "SM35C")])
def test_a_shaft_is_drawn_in_the_steel_that_it_is_rated_as(named, ordered):
    assembly = reducer(bore=35, load={"shaft_material": named})
    assert {line.rod.steel for line in assembly.supported_lines} == {ordered}
    safeties = [report(own)["shafts"]["b"]["yield_safety"] for own in (assembly, reducer(bore=35))]
    assert (safeties[0] > safeties[1]) == (named == "42CrMo4")


def test_shafts_grow_until_their_bending_no_longer_overloads_soft_teeth():
    soft = {"material": "SM45C", "finish": "commercial", "accuracy": 8, "module": 5, "face_width": 45}
    keys = {"first": {"teeth": 18}, "second": {"teeth": 59}, "frame": {"gap": 60}, "load": {"rpm": 1450, "torque": 4.5}}
    assert any("teeth" in text for text in failures(report(reducer(**keys, **soft, bore=12))))
    assert not failures(report(reducer(**keys, **soft)))


def test_a_thick_seat_gets_a_thick_shaft():
    assert report(reducer(second={"bore": 55}))["shafts"]["b"]["bearings"][0]["designation"] == "6011"


def test_a_slender_shaft_at_speed_is_warned_of():
    fast = {"rpm": 9000, "torque": 0.1}
    assert "resonance" in codes(reducer(bore=8, frame={"gap": 150}, load=fast))
    assert not failures(report(reducer(bore=40, load=fast)))


def test_without_a_frame_an_automatic_bore_holds_its_key_and_its_shaft():
    data = report(reducer(frame=False))
    assert not failures(data)
    assert data["gears"]["b"]["bore"] > report(reducer(frame=False, bore="torsion"))["gears"]["b"]["bore"]
    assert any("bearings" in text for text in data["rating"]["not_rated"])


def test_a_design_of_format_1_keeps_the_bores_that_the_torque_gave():
    tables = {**reducer(frame=False).design.tables, "format": 1}
    assert report(solve(read_design(tables)))["gears"]["b"]["bore"] == 25


def test_a_hub_that_is_auto_grows_for_its_key():
    def hub(length):
        data = report(
            reducer(second={"bore": 45, "hub": {"diameter": 80, "length": length}}, face_width=20, frame=False)
        )
        return data["shafts"]["b"]["keys"][0]

    assert hub(20)["safety"] < 1.5 <= hub("auto")["safety"]
    assert 20 < hub("auto")["size"][2] < 1.3 * 45


@pytest.mark.parametrize("frame", [False, None])
def test_a_narrow_wheel_with_an_automatic_bore_gets_a_hub_for_its_key(frame):
    data = report(reducer(face_width=15, frame=frame))
    assert data["gears"]["b"]["hub_length"] > 15
    assert data["shafts"]["b"]["keys"][0]["safety"] >= 1.5
    assert "hub_length" not in report(reducer(face_width=70, frame=frame))["gears"]["b"]


def test_a_hub_that_is_auto_needs_a_key():
    with pytest.raises(GearwrightError, match=r"hub\.length = \"auto\" needs a key"):
        reducer(second={"bore": 45, "keyway": False, "hub": {"diameter": 80, "length": "auto"}}, frame=False)


@pytest.mark.sweep
def test_a_pinion_may_overhang_from_a_journal_thicker_than_its_bore():
    assembly = reducer({"bore": 25, "shaft_bearings": "6207"}, load={"torque": 20})
    rod = assembly.shaft_lines["a"].rod
    assert {2 * stretch.section.radius for stretch in rod.stretches} == {25, 35}
    assert_holds_together(assembly)
    assert_apart(assembly, (0.0,))


def test_two_gears_on_one_shaft_cannot_name_different_bearings():
    tables = right_angle().design.tables
    gears = tables["gears"] | {
        name: tables["gears"][name] | {"shaft_bearings": size} for name, size in (("crown", "6206"), ("step", "6306"))
    }
    with pytest.raises(GearwrightError, match="same shaft"):
        solve(read_design(tables | {"gears": gears}))


def test_the_misalignment_of_an_overhung_pinion_is_that_of_beam_elements_and_spoils_its_contact():
    assembly = reducer({"bore": 20, "shaft_bearings": "6205"}, {"bore": 60})
    pair, ratings = report(assembly)["pairs"][0], stated_shaft_ratings(assembly)
    model = ratings.shafts["a"].checks.model
    _, point, force, _ = ratings.forces.by_sense[1][0]
    stretches = [(low, high, solid_diameter(section)) for low, high, section in model.rod.stretches]
    elements = ElementShaft(stretches, [support.centre for support in model.supports], [point[2]])
    bent = 40 * np.linalg.norm(elements.solve([(point, force)])[2][elements.row(point[2]) // 2])
    wound = 100_000 * 40 * 72 * np.cos(np.radians(20)) / (4 * 81_000 * pi * 64.5**4 / 32)
    # Both open the mesh at the free end.
    assert abs(pair["shaft_misalignment"]) == pytest.approx(bent + wound, rel=0.01)
    straddled = report(reducer({"bore": 40}, {"bore": 60}))["pairs"][0]
    assert pair["loaded"]["face_load_factor"] > 1.5 > straddled["loaded"]["face_load_factor"]
    assert pair["iso6336"]["f_sh"] == pytest.approx(1000 * (bent + wound) * pair["iso6336"]["K_v"], rel=0.01)
    assert pair["iso6336"]["K_Hbeta"] > 1.3 * straddled["iso6336"]["K_Hbeta"]


@pytest.mark.sweep
@pytest.mark.parametrize("seed", sweep(range(60), 2))
def test_a_random_gearbox_is_sized_or_says_what_fails(seed):
    assert gearbox_trial(seed) in ("holds", "overloaded", "refused")
