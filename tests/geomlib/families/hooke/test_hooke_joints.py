"""Hooke's joints, against reference values, the right angle of their cross, and manifold3d."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.families import hooke
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import spin, translation
from support.designs import codes, sweep
from support.judges import assert_sound
from support.random_mechanisms import assert_engaged, placed_bodies
from support.refusals import judge_refusal

TURN = np.linspace(0, 2 * np.pi, 3601)
FORK = {"kind": "fork"}


def joint(first=None, second=None, motion=None, **pair):
    gears = {"a": FORK | (first or {}), "b": FORK | (second or {})}
    return {"gears": gears, "pairs": [{"driver": "a", "driven": "b", "shaft_angle": 30} | pair], "motion": motion or {}}


def two_joints(far=None, **pair):
    tables = joint()
    tables["gears"] |= {"c": FORK | {"on_shaft_of": "b"} | (far or {}), "d": FORK}
    tables["pairs"].append({"driver": "c", "driven": "d", "shaft_angle": 30} | pair)
    return tables


def solved(tables):
    return solve(read_design(tables))


def turned(assembly, name, angles=TURN):
    law = assembly.parts[name].law
    return law.at(angles) - law.start


def test_the_reference_joint():
    assembly = solved(joint())
    angles = turned(assembly, "b")
    speeds = np.gradient(angles, TURN)
    assert np.degrees(turned(assembly, "b", np.radians([45.0]))) == pytest.approx(49.1066, abs=5e-5)
    measured = speeds.min(), speeds.max(), np.degrees(angles - TURN).max()
    pair = report(assembly)["pairs"][0]
    for found in (measured, [pair[name] for name in ("least_ratio", "greatest_ratio", "greatest_lead")]):
        assert found == pytest.approx([0.8660, 1.1547, 4.1172], abs=6e-5)


@pytest.mark.parametrize("seed", range(16))
def test_each_pin_stays_on_the_axis_of_its_eyes(seed):
    """The seeds go through both ways round of each fork, and both ends as the input."""
    rng = np.random.default_rng(seed)
    bend, direction, *fork_angles = rng.uniform(0, 45), *rng.uniform(-180, 180, 3)
    forks = [{"fork_angle": angle} for angle in fork_angles]
    tables = joint(*forks, {"input": "ab"[seed % 2]}, shaft_angle=bend, direction=direction)
    for name, side in (("a", (-1) ** (seed // 2)), ("b", (-1) ** (seed // 4))):
        arm = {"kind": "crank_arm", "radius": 5, "on_shaft_of": name, "shaft_offset": 60 * side}
        tables["gears"][f"{name}_arm"] = arm
    assembly, angles = solved(tables), rng.uniform(-9, 9, 20)
    axes = [assembly.rest_pose(name)[:3, 2] * np.sign(assembly.seen_from(name, "cross")[2, 3]) for name in "ab"]
    assert np.degrees(np.arccos(-axes[0] @ axes[1])) == pytest.approx(bend)
    assert np.degrees(np.arctan2(*-(assembly.parts["a"].mount[:3, :2].T @ axes[1])[::-1])) == pytest.approx(direction)
    for name, angle, pins in zip("ab", fork_angles, (("", "_3"), ("_2", "_4")), strict=True):
        eyes = assembly.poses(name, angles) @ spin(np.radians(angle))
        height = report(assembly)["gears"][name]["centre_height"] + assembly.parts[name].body.blank.face_width / 2
        for pin in pins:
            seen = np.linalg.inv(eyes) @ assembly.poses(f"cross_pin{pin}", angles)
            assert abs(seen[:, 0, 2]) == pytest.approx(1) and seen[:, 1, 3] == pytest.approx(0, abs=1e-9)
            assert abs(seen[:, 2, 3]) == pytest.approx(height)
    assert not codes(assembly)


@pytest.mark.parametrize("direction", [0, 180])
def test_two_joints_cancel_with_the_right_phase_and_add_up_with_the_wrong_one(direction):
    right = solved(two_joints(direction=direction))
    assert turned(right, "d") == pytest.approx(TURN, abs=1e-12) and not codes(right)
    assert np.degrees(turned(right, "c") - TURN).max() == pytest.approx(4.1172, abs=1e-4)
    speeds = np.gradient(turned(solved(two_joints({"fork_angle": 90}, direction=direction)), "d"), TURN)
    assert [speeds.min(), speeds.max()] == pytest.approx([0.75, 4 / 3], abs=1e-5)


def test_joints_that_bend_in_planes_at_right_angles_cancel_with_forks_at_right_angles():
    assert turned(solved(two_joints({"fork_angle": 90}, direction=90)), "d") == pytest.approx(TURN, abs=1e-12)


@pytest.mark.parametrize("diameter", sweep([10, 20, 160, 12.4, 15.7, 37, 75], 2))
def test_the_forks_clear_each_other_at_the_greatest_angle(diameter):
    assembly = solved(joint({"diameter": diameter}, shaft_angle=45))
    bodies = {name: assert_sound(body.solid()) for name, body in assembly.component_bodies.items()}
    for angle in np.radians(np.arange(0, 91, 7.5)):
        placed = placed_bodies(assembly, bodies, angle)
        assert all((one ^ other).volume() < 1e-9 for one, other in combinations(placed.values(), 2))
        assert placed["a"].min_gap(placed["b"], 0.03 * diameter) > 0.02 * diameter


def test_the_forks_do_meet_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(hooke, "GREATEST_ANGLE", 90)
    with pytest.raises(AssertionError, match="a overlaps b"):
        assert_engaged(solved(joint(shaft_angle=80)), np.radians(np.arange(0, 91, 7.5)), {("a", "b"): 0.2})


def test_the_trial_fails_a_fork_that_turns_evenly():
    assembly = solved(joint())
    assert_engaged(assembly, [0.7], {("a", "b"): 0.2})
    even = replace(assembly.parts["b"], law=replace(assembly.parts["b"].law, terms=()))
    with pytest.raises(AssertionError, match="b overlaps cross"):
        assert_engaged(replace(assembly, parts={**assembly.parts, "b": even}), [0.7])


@pytest.mark.parametrize("diameter", [10, 20, 33])
def test_it_can_be_put_together_and_then_holds(diameter):
    """It is taken apart: each pin along its axis, and then each fork along its own."""
    assembly = solved(joint({"diameter": diameter}, shaft_angle=0))
    bodies = {name: assert_sound(body.solid()) for name, body in assembly.component_bodies.items()}
    placed = placed_bodies(assembly, bodies, 0.0)

    def is_stopped(name, way):
        moved = [placed[name].transform(translation(*(step * way))[:3]) for step in np.linspace(0, diameter, 21)]
        return any((own ^ placed[other]).volume() > 1e-9 for own in moved for other in placed.keys() - {name})

    ways = {name: sense * assembly.rest_pose(name)[:3, 2] for name, sense in (("a", -1), ("b", 1))}
    assert all(is_stopped(name, way) for name, way in ways.items())
    for name in [name for name in placed if name.startswith("cross_pin")] + ["a", "b"]:
        assert not is_stopped(name, ways.get(name, assembly.rest_pose(name)[:3, 2])), name
        del placed[name]


def test_a_hub_and_its_set_screw_lie_behind_the_jaws_and_a_keyed_bore_widens_the_joint():
    keys = {"bore": 12, "keyway": True, "hub": {"diameter": 26, "length": 34}, "set_screw": {}}
    assembly = solved(joint(keys, keys))
    for name in "ab":
        body = assembly.parts[name].body
        assert body.set_screws.height * assembly.seen_from(name, "cross")[2, 3] < 0
        # The bore, two eyes and the set screw's hole.
        assert assert_sound(body.solid()).genus() == 4
    assert report(assembly)["gears"]["a"]["jaw_gap"] > 2 * (6 + 1.8)


def test_gears_before_and_behind_a_joint_stay_in_mesh():
    tables = joint({"on_shaft_of": "wheel"}, direction=70) | {"defaults": {"module": 1.5, "tolerance": 0.01}}
    tables["gears"] |= {"pinion": {"teeth": 18}, "wheel": {"teeth": 30}, "last": {"teeth": 21}}
    tables["gears"]["behind"] = {"teeth": 20, "on_shaft_of": "b"}
    tables["pairs"] = [
        {"driver": "pinion", "driven": "wheel"},
        *tables["pairs"],
        {"driver": "behind", "driven": "last"},
    ]
    assembly = solved(tables)
    assert_engaged(assembly, [0.4, 1.9], dict.fromkeys(assembly.pairings, 0.2))


BETWEEN = joint()
BETWEEN["gears"] = {"host": {"teeth": 20, "module": 1}, "a": FORK | {"on_shaft_of": "host"}, "b": FORK}
BETWEEN["gears"]["later"] = {"teeth": 20, "module": 1, "on_shaft_of": "host"}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (joint(shaft_angle=46), "Use at most 45"),
        (joint({"diameter": 20, "bore": 12}), "does not suit the bores"),
        (joint({"diameter": 20}, {"diameter": 30}), "take different crosses"),
        (joint({"bore": 100}), "needs a joint of more than"),
        (joint({"backlash": 1}), "too much for a joint"),
        (joint(center_distance=10), "whose axes meet"),
        (joint(second={"kind": "spur", "teeth": 20, "module": 1}), "is half of a Hooke's joint"),
        (joint() | {"frame": {}}, "no frame holds such shafts"),
        (BETWEEN, "is the end of its shaft, and later stands beyond it"),
    ],
)
def test_what_cannot_work_is_refused(tables, words):
    with pytest.raises(GearwrightError, match=words) as refusal:
        solved(tables)
    judge_refusal(tables, str(refusal.value))
