"""Crank arms, lead screws and Hooke's joints in Blender: added from the panel, played and checked."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene import storage
from support.designs import EXAMPLES, codes
from support.scenes import animate, build, chosen, go

OPS = bpy.ops.gearwright
pytestmark = pytest.mark.usefixtures("addon")


def stored():
    return storage.stored_assembly(storage.root_of(bpy.context.view_layer.objects.active))


def played(name, times):
    poses = []
    for time in times:
        go(time)
        poses.append(np.array(bpy.data.objects[name].matrix_world, np.float64))
    return np.array(poses)


def turned(name, times):
    """In degrees about its own axis, from the first of the times."""
    poses = played(name, times)
    own = np.linalg.inv(poses[0]) @ poses
    return np.degrees(np.unwrap(np.arctan2(own[:, 1, 0], own[:, 0, 0])))


@pytest.mark.parametrize(
    ("style", "expected"),
    [("crank_arm", ["crank_arm"]), ("lead_screw", ["lead_screw", "lead_nut"]), ("fork", ["fork", "fork"])],
)
def test_each_is_added_alone_and_on_the_shaft_of_a_gear(style, expected):
    OPS.add_pair(style=style)
    assert [gear.kind for gear in stored().design.gears.values()] == expected and not codes(stored())
    OPS.add_pair()
    OPS.add_on_shaft(style=style)
    assert [gear.kind for gear in stored().design.gears.values()][2:] == expected and not codes(stored())


def test_the_panel_changes_the_thread_and_adds_a_second_nut():
    build("lead-screw")
    bpy.context.view_layer.objects.active = bpy.data.objects["screw"]
    assert bpy.data.objects["screw"].gearwright.pair_friction == pytest.approx(0.15)
    bpy.data.objects["screw"].gearwright.gear_thread_name = "Tr10x2"
    assert gearwright.report(stored().design)["gears"]["nut"]["thread"] == "Tr10x2"
    OPS.add_mate(mate="nut")
    assert stored().design.gears["nut2"].kind == "lead_nut" and "parts_overlap" not in codes(stored())


@pytest.mark.parametrize(("hand", "travel"), [("right", -8), ("left", 8)])
def test_a_nut_travels_by_the_lead_in_each_turn_and_does_not_turn(hand, travel):
    gears = {"screw": {"kind": "lead_screw", "hand": hand, "length": 40, "orientation": [90, 0, 0]}}
    gears["nut"] = {"kind": "lead_nut"}
    tables = {"gears": gears, "pairs": [{"driver": "screw", "driven": "nut"}], "motion": {"turns": 2, "frames": 24}}
    root = gearwright.build(gearwright.read_design(tables))
    times = np.arange(1, 26.0)
    along = (played("nut", times) - played("nut", [1]))[:, :3, 3] / storage.stored_scale(root)
    assert along == pytest.approx(np.outer(travel * turned("screw", times) / 360, [0, -1, 0]), abs=1e-4)
    assert abs(along[-1, 1]) == pytest.approx(16, abs=1e-4) and not turned("nut", times).any()


def test_the_check_proves_the_play_of_a_screw_and_finds_a_nut_that_slips_between_two_frames():
    build("lead-screw")
    data = gearwright.check()
    (pair,) = (pair for pair in data["pairs"] if set(pair["parts"]) == {"screw", "nut"})
    # Half of 0.1 along the axis, on flanks that lean by 15° and rise by 8 in a turn of Ø6.
    assert pair["clearance"] == pytest.approx(0.05 / np.linalg.norm([1, np.tan(np.pi / 12), 8 / 6 / np.pi]), abs=1e-3)
    assert not data["interference"] and not data["warnings"]
    slip = 0.12 * storage.stored_scale(storage.root_of(bpy.data.objects["nut"]))
    height = bpy.data.objects["nut"].location.z
    animate(bpy.data.objects["nut"], "location", {40: height, 40.5: height + slip, 41: height}, index=2)
    data = gearwright.check()
    assert data["interference"] and 40 < data["worst"]["frame"] < 41


def test_the_played_joints_have_the_reference_motion_and_cancel():
    tables = gearwright.load_design(EXAMPLES / "hooke-joints.toml").tables
    pairs = [pair | {"direction": direction} for pair, direction in zip(tables["pairs"], (0, 180), strict=True)]
    build("hooke-joints", pairs=pairs, motion={"frames": 360})
    times = np.arange(1, 182.0)
    driver, middle, last = (turned(name, times) for name in ("input", "near", "output"))
    assert middle[45] == pytest.approx(49.1066, abs=1e-3) and (middle - driver).max() == pytest.approx(4.1172, abs=1e-3)
    assert [np.diff(middle).min(), np.diff(middle).max()] == pytest.approx([0.8660, 1.1547], abs=5e-4)
    assert last == pytest.approx(driver, abs=1e-3)
    for fork, pin in (("input", "cross_pin"), ("near", "cross_pin_2"), ("output", "cross_2_pin_2")):
        across = np.cross(played(fork, times[::9])[:, :3, 0], played(pin, times[::9])[:, :3, 2])
        assert abs(across).max() < 1e-5 * np.linalg.norm(played(fork, [1])[0, :3, 0]) ** 2


def test_the_check_passes_the_joints_and_fails_a_fork_that_is_turned():
    build("hooke-joints")
    data = gearwright.check(frames=12)
    assert not data["interference"] and not data["warnings"]
    bpy.data.objects["output"].delta_rotation_euler.z = 0.05
    assert gearwright.check(frames=4, between=False)["interference"]


@pytest.mark.parametrize("name", ["lead-screw", "hooke-joints"])
def test_they_fly_in_and_end_in_their_places(name):
    root = chosen(name)
    parts = list(stored().components)
    before = [played(part, [1])[0, :3, 3] for part in parts]
    OPS.fly_in()
    after = [played(part, [1 + root["delay"]])[0, :3, 3] for part in parts]
    assert root["delay"] > 0 and np.array(after) == pytest.approx(np.array(before), abs=1e-4)
