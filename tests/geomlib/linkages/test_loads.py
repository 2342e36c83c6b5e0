"""Input torques and pin forces, against worked examples and the balance of energy."""

import numpy as np
import pytest
from gearwright import read_design, report
from gearwright.geomlib.loads.linkages import loaded_linkages
from gearwright.geomlib.solver import solve
from support.linkages import loaded_four_bar, scotch_yoke, shaper, slider_crank, triad


def statics(tables, degrees):
    return loaded_linkages(solve(read_design(tables)))[0].statics(np.radians(degrees), 1)


def figures(tables):
    return report(read_design(tables))["linkages"][0]


@pytest.mark.parametrize("load", [{"resistance": 10}, {"torque": -10}])
def test_a_four_bar_against_ten_newton_metres(load):
    found = statics(loaded_four_bar(**load), [40])
    assert found.drive_torques() == pytest.approx([2799.2], abs=0.1)
    for pin in ("a", "c", "pivot"):
        assert found.pin_forces()[pin] == pytest.approx([207.58], abs=0.01)


def test_the_rod_of_a_piston_bears_its_force_over_the_cosine():
    tables = slider_crank()
    tables["sliders"]["piston"]["force"] = -500
    found = statics(tables, [60])
    assert found.drive_torques() == pytest.approx([-500 * 40.6712], rel=1e-5)
    assert found.pin_forces()["wrist"] == pytest.approx([500 / np.cos(np.arcsin(np.sin(np.pi / 3) / 3))])


@pytest.mark.parametrize("turns", [1, -1])
def test_a_resistance_takes_its_work_from_the_input_whichever_way_that_turns(turns):
    tables = scotch_yoke() | {"motion": {"turns": turns}}
    tables["sliders"]["yoke"]["resistance"] = 100
    linkage = figures(tables)
    assert linkage["input_torque"]["peak"] == pytest.approx(100 * 0.040, rel=1e-4)
    assert linkage["input_torque"]["mean"] == pytest.approx(100 * 0.160 / (2 * np.pi), rel=1e-4)
    assert linkage["pins"]["a"]["force"] == pytest.approx(100)


@pytest.mark.parametrize(("make", "pin"), [(shaper, "b"), (triad, "r")])
def test_the_force_on_the_crank_pin_gives_the_torque_of_virtual_work(make, pin):
    """The crank's neighbour has two joints and no load, so its force lies along its line, or across its slot."""
    tables = make()
    tables["pins"][pin]["force"] = [30, -70]
    assembly = solve(read_design(tables))
    angles = np.radians([10, 100, 200, 300])

    def place(name):
        return assembly.poses(name, angles)[:, :2, 3] @ [1, 1j]

    way = place("p") - place("a") if make is triad else 1j * (place("a") - place("pivot"))
    found = loaded_linkages(assembly)[0].statics(angles, 1)
    arm = abs((place("a").conj() * way / abs(way)).imag)
    assert found.pin_forces()["a"] * arm == pytest.approx(abs(found.drive_torques()), rel=1e-5)
    assert figures(tables)["input_torque"]["mean"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(("torque", "fails"), [(2, True), (30, False)])
def test_gears_that_are_rated_for_less_than_the_linkage_needs_do_not_hold(torque, fails):
    tables = slider_crank()
    tables["defaults"] |= {"material": "16MnCr5", "face_width": 20}
    tables["gears"]["pinion"] = {"teeth": 26}
    tables["pairs"] = [{"driver": "pinion", "driven": "crank", "direction": 0, "load": {"torque": torque, "rpm": 100}}]
    tables["pins"]["wrist"]["at"] = [240, 0]
    tables["sliders"]["piston"]["resistance"] = 500
    data = report(read_design(tables))
    assert data["linkages"][0]["input_torque"]["peak"] == pytest.approx(500 * 0.04219 / 2, rel=0.01)
    assert any(margin["part"] == "the linkage" and margin["fails"] for margin in data["rating"]["weakest"]) == fails
    assert any("the linkage needs" in warning["message"] for warning in data["warnings"]) == fails
    assert any("links of the linkage" in text for text in data["rating"]["not_rated"])
