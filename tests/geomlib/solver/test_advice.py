"""Automatic shifts, and the remedies in messages. `test_random_designs.py` follows those of random designs."""

from math import radians, sin

import numpy as np
import pytest
from gearwright.geomlib.documents.figures import body_figures
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.transforms import spin, translation
from support.designs import codes, lone, pair, pair_tables, solved, sweep
from support.judges import mesh_clearances, moved, plane_clearance, section
from support.remedies import follow, messages

AUTO = {"module": 1, "shift": "auto"}
FACE, WORM = {"kind": "face", "teeth": 40}, {"kind": "worm", "teeth": 2}
BEVEL = {"kind": "bevel", "module": 2}


def contact_ratio(*gears, **keys):
    return report(pair(*gears, **keys))["pairs"][0]["contact_ratio"]


def test_auto_ends_the_undercut_of_the_cutter_that_is_really_used():
    data = report(pair(20, 100, AUTO | {"pressure_angle": 14.5}))
    gear, sine = data["gears"]["a"], sin(radians(14.5))
    assert "undercut" not in {each["code"] for each in data["warnings"]}
    assert gear["shift"] == pytest.approx(1.157 - gear["cutter_tip_radius"] * (1 - sine) - 10 * sine**2, abs=0.012)
    assert gear["shift"] >= 0.326


def test_auto_keeps_eight_teeth_on_eight_running():
    assert contact_ratio(8, 8, AUTO) >= contact_ratio(8, 8, {"module": 1, "shift": 0.3}) > 1.08
    assert mesh_clearances(pair(8, 8, AUTO), "a", "b", np.linspace(0, 0.8, 9)).min() > -2e-3


@pytest.mark.sweep
@pytest.mark.parametrize("seed", sweep(range(8), 3))
def test_auto_runs_wherever_some_shifts_do(seed):
    rng = np.random.default_rng(seed)
    teeth, size = rng.integers(5, 12, 2).tolist(), {"module": 1, "pressure_angle": float(rng.uniform(14, 28))}
    if contact_ratio(*teeth, size | AUTO) >= 1:
        return
    for shifts in rng.uniform(-0.3, 0.9, (40, 2)).tolist():
        gears = ({"teeth": count, "shift": shift} for count, shift in zip(teeth, shifts, strict=True))
        said = " ".join(messages(pair_tables(*gears, size))[0])
        assert any(fault in said for fault in ("drive is interrupted", "come to a point", "gears.", "pairs["))


def test_a_mitre_pair_is_advised_what_it_can_take():
    said, _ = messages(pair_tables(10, 10, AUTO | {"kind": "bevel"}))
    assert [each.partition(". ")[2] for each in said if "undercut" in each][:2] == [
        "Use more teeth or a larger pressure angle."
    ] * 2
    assert "undercut" not in codes(pair(10, 10, AUTO | {"kind": "bevel", "pressure_angle": 25}))


def test_a_gear_built_alone_clears_a_standard_mate():
    size, module = {"diametral_pitch": 12, "pressure_angle": 14.5}, 25.4 / 12
    mate = section(lone(teeth=127, **size).solid())

    def least(**keys):
        own = section(lone(teeth=120, **size, **keys).solid())
        return min(
            plane_clearance(moved(own, spin(turn)), moved(mate, translation(123.5 * module) @ spin(-turn * 120 / 127)))
            for turn in np.linspace(0, np.pi / 60, 6)
        )

    assert least() > -0.003 and not codes(solved(gears={"a": {"teeth": 120, **size}}))
    assert body_figures(lone(teeth=120, **size))["cutter_tip_radius"] == pytest.approx(0.209, abs=1e-3)
    assert least(cutter_tip_radius=0.38) < -0.01
    assert follow({"gears": {"a": {"teeth": 120, "cutter_tip_radius": 0.38, **size}}}) == 1


@pytest.mark.parametrize(
    "tables",
    [
        pair_tables({"teeth": 20, "bore": 0.003}, 30),
        pair_tables({"teeth": 20, "bore": 4, "keyway": True}, 30),
        pair_tables({"teeth": 20, "bore": 7, "keyway": {"width": 9, "depth": 1}}, 30),
        pair_tables({"teeth": 20, "hub": {"diameter": 0.001}}, 30),
        pair_tables({"teeth": 20, "hub": {"diameter": 50}}, 30),
        pair_tables({"teeth": 20, "rim": {"thickness": 30, "web": 2}}, 30),
        pair_tables({"teeth": 20, "face_width": 0.002}, 30),
        pair_tables({"teeth": 20, "pressure_angle": 25}, 30),
        pair_tables(20, 30, center_distance=49.123456),
        pair_tables({"teeth": 20, "rolling_diameter": 90}, 30, {"module": 2, "profile": "cycloid"}),
        pair_tables({"teeth": 20, "bore": 39}, 30, BEVEL),
        pair_tables({"teeth": 20, "hub": {"diameter": 60}}, 30, BEVEL),
        pair_tables({"teeth": 20, "hub": {"diameter": 60, "length": 1}}, 30, BEVEL),
        pair_tables({"teeth": 20, "rim": {"thickness": 60}}, 30, BEVEL),
        pair_tables(12, FACE | {"shaper_teeth": 9}),
        pair_tables(12, FACE | {"inner": 50}),
        pair_tables(12, FACE | {"outer": 20}),
        pair_tables(12, FACE | {"bore": 200}),
        pair_tables({"kind": "conical", "teeth": 14, "bore": 40}, FACE),
        pair_tables({"kind": "conical", "teeth": 14, "face_width": 40}, FACE),
        pair_tables(WORM, {"kind": "helical", "teeth": 30, "helix_angle": 25}),
        pair_tables(WORM, {"kind": "spur", "teeth": 30}, shaft_angle=90),
        pair_tables(WORM, {"kind": "worm_wheel", "teeth": 30}, center_distance=41),
        pair_tables(WORM | {"pitch_diameter": 4}, {"kind": "worm_wheel", "teeth": 30}),
    ],
)
def test_a_rarer_remedy_works(tables):
    assert follow(tables)


@pytest.mark.parametrize("shift", ["0.1", "0.297"])
def test_a_remedy_that_falls_short_is_noticed(shift):
    with pytest.raises(AssertionError, match="undercuts"):
        follow(pair_tables(12, 30), [f"a: the cutter undercuts the flanks. Use a shift of at least {shift}."])
