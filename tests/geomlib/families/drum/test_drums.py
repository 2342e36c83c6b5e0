"""A drum lets its weight down, and the report's figures agree with sums by hand."""

import csv
import re
from math import pi

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError, export, read_design
from gearwright.geomlib.documents.laminae import as_layers
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.documents.report_text import report_text
from support.clocks import timer, wall_clock
from support.designs import codes, solved
from support.judges import assert_sound, section
from support.random_bodies import assert_apart

G = 9.80665


def hoist(turns=1, **drum):
    gears = {
        "wheel": {"teeth": 60},
        "drum": {"kind": "drum", "weight": 2, "diameter": 38, "cord": 2, "on_shaft_of": "wheel"} | drum,
        "pinion": {"teeth": 20},
    }
    return {
        "defaults": {"module": 2, "face_width": 6, "tolerance": 0.02},
        "gears": gears,
        "pairs": [{"driver": "wheel", "driven": "pinion", "direction": 90}],
        "motion": {"turns": turns},
    }


@pytest.mark.parametrize("turns", [0.5, -0.5])
def test_the_weight_falls_by_the_cord_that_comes_off_on_the_side_that_goes_down(turns):
    assembly = solved(**hoist(turns))
    before, after = assembly.poses("drum_weight", np.array([0, 2 * pi * turns]))[:, :3, 3]
    assert after - before == pytest.approx([0, -pi * 20, 0])
    assert before[0] == pytest.approx(-20 * np.sign(turns))
    assert_apart(assembly, [0, 2 * pi * turns])
    cord = assembly.added["drum_cord"].body.solid().vertices
    assert cord[:, 1].min() < after[1], "the weight has slid off its cord"


def test_an_upright_train_lets_its_weight_down_along_z():
    tables = hoist()
    tables["gears"]["wheel"]["orientation"] = [90, 0, 30]
    before, after = solved(**tables).poses("drum_weight", np.array([0, 1.0]))[:, :3, 3]
    assert after - before == pytest.approx([0, 0, -20], abs=1e-9)


def test_the_drawn_weight_has_its_mass_and_the_barrel_holds_its_cord():
    assembly = solved(**hoist(drop=1500))
    assert 7.85e-6 * assert_sound(assembly.added["drum_weight"].body.solid()).volume() == pytest.approx(2, rel=0.02)
    assert report(assembly)["gears"]["drum"]["barrel_width"] > 2 * (1500 / (pi * 40) + 1)


def test_its_torque_is_the_load_of_the_teeth():
    data = report(solved(**hoist()))
    assert data["weights"][0]["torque"] == pytest.approx(2 * G * 0.020)
    forces = data["pairs"][0]["forces"]
    assert forces["tangential"] == pytest.approx(2 * G * 20 / 60)
    assert forces["radial"] == pytest.approx(forces["tangential"] * np.tan(np.radians(20)))


def test_a_clock_has_its_running_time_and_no_load_on_its_motion_work():
    data = report(solved(**wall_clock("frame")))
    (weight,) = data["weights"]
    # The drum turns in 80/16 hours, and the middle of its cord lies on Ø41.
    assert weight["drop_a_day"] == pytest.approx(pi * 41 * 24 / 5)
    assert weight["running_hours"] == pytest.approx(1000 / (pi * 41) * 5)
    assert weight["power"] == pytest.approx(1.5 * G * weight["drop_a_day"] / 1000 / 86_400)
    tangential = [pair.get("forces", {}).get("tangential") for pair in data["pairs"]]
    first = 1.5 * G * 20.5 / 80
    assert tangential == [pytest.approx(first), pytest.approx(first / 4), pytest.approx(first / 30), None, None]
    assert 0.5 < weight["escape_torque"] / (weight["torque"] / 300) < 0.8
    assert "It falls 618 mm a day, runs for 38.8 hours" in report_text(data)


def test_the_pendulum_has_the_energy_of_its_mass_at_its_amplitude():
    data = report(solved(**wall_clock("frame")))
    wheel = data["gears"]["escape"]
    # The centre of gravity of a rod with a bob lies between their middles.
    most = (
        wheel["pendulum_mass"] / 1000 * G * wheel["bob_distance"] / 1000 * (1 - np.cos(np.radians(wheel["amplitude"])))
    )
    assert 0.6 * most < data["weights"][0]["pendulum_energy"] < 0.9 * most


def test_a_weight_that_is_too_light_is_warned_of_and_the_one_that_is_offered_is_not():
    (warning,) = report(solved(**wall_clock("frame", drum={"weight": 0.2})))["warnings"]
    assert warning["code"] == "weak_drive"
    offered = float(re.search(r"about ([\d.]+) kg", warning["message"])[1])
    assert 0.2 < offered < 1.5 and not codes(solved(**wall_clock("frame", drum={"weight": offered})))


def test_an_arbor_bends_as_a_beam_under_one_load():
    """δ = F a² b² / 3 E I L. The drum itself weighs a few grams."""
    drum = {"kind": "drum", "weight": 10, "drop": 3000, "bore": 6, "tolerance": 0.02}
    assembly = solved(gears={"drum": drum}, frame={}, making={"process": "fdm"})
    data = report(assembly)
    (arbor,) = data["weights"][0]["arbors"]
    bearings = [part for part in assembly.added.values() if "Ball bearing" in part.item.description]
    a, b = (abs(part.mount[2, 3] + part.body.envelope.high / 2) for part in bearings)
    force, area_moment = 10 * G, pi * 5.5**4 / 64
    assert sorted(arbor["pivot_loads"]) == pytest.approx(sorted([force * a / (a + b), force * b / (a + b)]), rel=0.01)
    assert arbor["deflection"] == pytest.approx(force * a**2 * b**2 / (3 * 210e3 * area_moment * (a + b)), rel=0.05)
    assert arbor["stress"] == pytest.approx(force * a * b / (a + b) * 2.75 / area_moment, rel=0.02)
    assert "overloaded" not in codes(assembly)
    assert "overloaded" in codes(solved(gears={"drum": drum | {"bore": 4}}, frame={}, making={"process": "fdm"}))


def test_a_cord_through_a_gear_and_a_motion_beyond_the_drop_are_warned_of():
    assert not codes(solved(**hoist()))
    assert codes(solved(**hoist(turns=3, drop=300))) == {"out_of_range"}
    tables = hoist()
    tables["pairs"][0]["direction"] = 250
    tables["gears"]["under"] = {"teeth": 30, "on_shaft_of": "pinion", "shaft_offset": 20}
    assembly = solved(**tables)
    assert codes(assembly) == {"cord_blocked"}
    with pytest.raises(AssertionError, match="under overlaps drum_cord"):
        assert_apart(assembly, [0.0])


def test_a_laser_cuts_it_in_layers_that_stack_up_to_it(tmp_path):
    tables = hoist(bore=6) | {"making": {"process": "laser"}}
    assembly = solved(**tables)
    solid = assembly.parts["drum"].body.solid()
    layers = as_layers(assembly, [assembly.parts["drum"]])
    assert 6 * len(layers) == pytest.approx(np.ptp(solid.vertices[:, 2]))
    for number, layer in enumerate(layers):
        whole = section(solid, solid.vertices[:, 2].min() + 6 * number + 3)
        assert shapely.hausdorff_distance(whole, section(layer.body.solid(), 3)) < 0.05
    export(read_design(tables), tmp_path, ["svg", "bom"])
    rows = {row["part"]: row for row in csv.DictReader((tmp_path / "bom.csv").open(encoding="utf-8-sig"))}
    assert (rows["drum_barrel"]["action"], rows["drum_barrel"]["quantity"]) == ("cut", str(len(layers) - 2))
    sheets = "".join(path.read_text("utf-8") for path in tmp_path.glob("sheet-*.svg"))
    assert sheets.count("<title>drum_") == len(layers)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"diameter": 5}, "gears.drum.diameter = 5 is too small to wind the cord on. Use at least 6."),
        ({"weight": 0}, "gears.drum.weight = 0 is out of range."),
        ({"weight_diameter": 5}, "gears.drum.weight_diameter = 5 is too thin for its cord. Use at least 6."),
        ({"bore": 30}, "gears.drum.bore = 30 leaves no wall"),
    ],
)
def test_bad_keys_are_refused_with_a_way_out(keys, message):
    tables = timer()
    tables["gears"]["drum"] |= keys
    with pytest.raises(GearwrightError, match=re.escape(message)):
        solved(**tables)
