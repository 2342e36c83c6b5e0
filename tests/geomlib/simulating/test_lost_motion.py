"""A design's figures, against what its tables give by hand."""

import json
from math import asin, degrees
from xml.etree import ElementTree

import gearwright
import numpy as np
import pytest
from gearwright import GearwrightError, read_design
from support.designs import EXAMPLES, batches, pair_tables


def tables_of(name):
    return gearwright.load_design(EXAMPLES / f"{name}.toml").tables


def simulated(tables, frames=4, turns=0.02, **options):
    """Its own motion is cut short."""
    motion = {**tables.get("motion", {}), "frames": frames, "turns": turns}
    return gearwright.simulate(read_design({**tables, "motion": motion}), **options)


def test_a_pair_waits_for_its_backlash():
    """24 teeth drive 30 of module 2, with 0.1 mm of backlash on the pitch circles."""
    data = simulated(pair_tables(24, 30, {"module": 2, "backlash": 0.05, "tolerance": 0.0005}))
    lost = data["lost_motion"]
    assert (lost["predicted_at_input"], lost["predicted_at_output"]) == pytest.approx((0.2387, 0.1910), abs=1e-4)
    assert (lost["at_input"], lost["at_output"]) == pytest.approx((0.2387, 0.1910), rel=0.01)
    assert (data["error"]["forward"]["mean"], data["error"]["back"]["mean"]) == pytest.approx((-0.0955, 0.0955), 0.01)
    assert lost["meshes"][0]["play"] == pytest.approx(0.1, rel=0.01)


def random_train(seed):
    """Return the tables of a train with idlers, shafts and perhaps a ring, and each mesh's share in degrees."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 4))
    gears, pairs, shares = {}, [], []
    driver, ratio = None, 1.0
    for number in range(count):
        if not driver or rng.random() < 0.6:
            module = float(rng.choice([0.5, 1, 2.5]))
            shaft = {"on_shaft_of": driver} if driver else {}
            driver = f"pinion_{number}"
            gears[driver] = {"teeth": int(rng.integers(18, 30)), "module": module, **shaft}
        is_ring = number == count - 1 and "on_shaft_of" not in gears[driver] and rng.random() < 0.3
        teeth = gears[driver]["teeth"] + 30 if is_ring else int(rng.integers(18, 40))
        driven = f"wheel_{number}"
        gears[driven] = {"teeth": teeth, "module": module, "internal": bool(is_ring)}
        for name in (driver, driven):
            gears[name].setdefault("backlash", round(module * rng.uniform(0.02, 0.08), 4))
        pairs.append({"driver": driver, "driven": driven, "direction": float(rng.uniform(-30, 30))})
        stage = gears[driver]["teeth"] / teeth
        own = degrees((gears[driver]["backlash"] + gears[driven]["backlash"]) / (module * teeth / 2))
        shares, ratio, driver = [*(share * stage for share in shares), own], ratio * stage, driven
    tables = {"defaults": {"face_width": 4}, "gears": gears, "pairs": pairs, "motion": {"output": driver}}
    return tables, shares, ratio


@pytest.mark.parametrize("seeds", batches(2, 15, 47))
def test_the_lost_motion_of_a_random_train_is_the_sum_of_its_backlashes(seeds):
    for seed in seeds:
        tables, shares, ratio = random_train(seed)
        data = simulated(tables)
        lost = data["lost_motion"]
        assert (data["stoppage"], data["notes"]) == (None, []), seed
        assert [mesh["predicted_share"] for mesh in lost["meshes"]] == pytest.approx(shares, rel=1e-4), seed
        assert [mesh["share"] for mesh in lost["meshes"]] == pytest.approx(shares, rel=0.04), seed
        assert (lost["at_output"], lost["at_input"] * ratio) == pytest.approx((sum(shares),) * 2, rel=0.04), seed


def test_a_carrier_loses_the_play_of_both_meshes():
    """With sun and ring held, a planet's centre is free by half the sum of the two backlashes."""
    tables = tables_of("planetary")
    lost = gearwright.simulate(read_design({**tables, "motion": {"frames": 1, "turns": 0}}), turns=0.05)["lost_motion"]
    orbit = gearwright.report(read_design(tables))["pairs"][0]["center_distance"]
    assert lost["at_output"] == pytest.approx(degrees((0.08 + 0.08) / 2 / orbit), rel=0.02)
    assert [mesh["share"] for mesh in lost["meshes"]] == pytest.approx([lost["at_output"] / 2] * 2, rel=0.04)


@pytest.mark.sweep
def test_of_two_paths_the_tighter_one_holds_the_output():
    gears = {"a": {"teeth": 20}, "tight": {"teeth": 20}, "b": {"teeth": 20}, "loose": {"teeth": 20, "backlash": 0.2}}
    ways = (("a", "tight", 45), ("tight", "b", -45), ("a", "loose", -45), ("loose", "b", 45))
    pairs = [{"driver": driver, "driven": driven, "direction": direction} for driver, driven, direction in ways]
    tables = {"defaults": {"module": 2, "backlash": 0.05}, "gears": gears, "pairs": pairs, "motion": {"output": "b"}}
    lost = simulated(tables)["lost_motion"]
    assert (lost["predicted_at_output"], lost["at_output"]) == pytest.approx((degrees(0.2 / 20),) * 2, rel=0.03)


@pytest.mark.sweep
def test_a_geneva_wheel_lags_most_where_the_pin_is_nearest_to_its_axis():
    error = simulated(tables_of("geneva"), turns=1, frames=30)["error"]
    assert error["forward"]["least"] == pytest.approx(-degrees(asin(0.05 / 25)), rel=0.03)
    assert error["forward"]["greatest"] == pytest.approx(-degrees(0.05 / 43.4), rel=0.03)


def test_a_rack_is_measured_in_millimetres_and_only_as_far_as_its_design_goes():
    tables = pair_tables(20, {"kind": "rack", "teeth": 12}, {"module": 2, "backlash": 0.04})
    data = simulated(tables, turns=0.1)
    assert (data["output_unit"], data["plot"]["input"][-1]) == ("mm", pytest.approx(36))
    assert data["lost_motion"]["at_output"] == pytest.approx(0.08, rel=0.03)
    assert "did not pass three teeth" in data["notes"][0]
    assert simulated(tables, turns=0.001)["lost_motion"] is None


def test_an_idler_on_a_belt_adds_no_play():
    data = simulated(tables_of("timing-belt"), output="large")
    meshes = {mesh["parts"][1]: mesh for mesh in data["lost_motion"]["meshes"]}
    # Sixty teeth of 2 mm make a turn.
    assert data["lost_motion"]["at_output"] == pytest.approx(360 * meshes["large"]["backlash"] / 120, rel=1e-3)
    assert meshes["idler"]["share"] == pytest.approx(0, abs=1e-6)


def test_friction_locks_a_cam_that_is_too_steep():
    cam = {"base_radius": 12, "segments": [{"until": 60, "lift": 8}, {"until": 300, "lift": 0}]}
    tables = {"cams": {"cam": cam | {"follower": {"name": "valve", "roller": 6}}}}
    data = simulated(tables, turns=0.2, frames=12, friction=2.0)
    assert (data["stoppage"]["cause"], data["stoppage"]["followers"], data["output"]) == (
        "friction",
        ["valve"],
        "valve",
    )
    # It is steepest in the middle of its rise.
    assert 1 < data["stoppage"]["frame"] < 6


@pytest.mark.sweep
def test_a_timekeeper_is_not_reversed():
    data = gearwright.simulate(read_design({**tables_of("escapement"), "motion": {"frames": 30}}))
    assert data["lost_motion"] is None and "cannot reverse" in data["notes"][0]
    # Its period is 0.8 s, and 30 frames are 1.25 s.
    (kept,) = data["timekeeping"]
    assert (kept["beats"], kept["steps"]) == (3, 3)
    assert (kept["time_passed"], kept["time_shown"]) == pytest.approx((1.2, 1.2), abs=0.005)


def test_its_files_hold_the_figures_and_a_name_stays_text(tmp_path):
    tables = pair_tables(24, 30) | {"name": "<b>&</b>"}
    data = simulated(tables, folder=tmp_path)
    assert json.loads((tmp_path / "simulation.json").read_text("utf-8")) == data
    plot = ElementTree.parse(tmp_path / "simulation.svg").getroot()
    assert plot[0].text.startswith("<b>&</b>: error of b")

    (tmp_path / "simulation.svg").write_text("mine")
    with pytest.raises(GearwrightError, match=r"simulation\.svg would be lost"):
        simulated(tables, folder=tmp_path)
    assert (tmp_path / "simulation.svg").read_text() == "mine"


def test_a_jam_takes_the_plot_of_an_earlier_run_away(tmp_path):
    simulated(tables_of("chain"), folder=tmp_path)
    assert simulated(tables_of("jammed"), folder=tmp_path)["stoppage"]["frame"] == 1
    assert [path.name for path in tmp_path.glob("simulation.*")] == ["simulation.json"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"output": "c"}, "output 'c' is no gear.*one of a and b"),
        ({"friction": -1}, "friction"),
        ({"friction": float("nan")}, "friction"),
        ({"overlap": "deep"}, "overlap"),
        ({"turns": 0}, "turns"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(GearwrightError, match=message):
        gearwright.simulate(read_design(pair_tables(24, 30)), **options)
