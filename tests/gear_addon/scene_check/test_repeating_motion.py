"""A motion that repeats is searched through one period, as long as nothing in the scene breaks that period."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene.keyframes import curves_of
from gearwright.gear_addon.scene.meshes import read_vertices
from support.designs import sweep
from support.scenes import add, animate, build, go

FRAMES = 24


@pytest.fixture
def chain(scene):
    """Its upper run passes over `spot`, and the rollers' tops come to that height."""
    scene.frame_end = FRAMES
    build("chain", motion={"turns": 2, "frames": FRAMES})
    links = [target for target in scene.objects if target.name.startswith("chain")]
    go(1)
    upper = (link for link in links if link.matrix_world.translation.y > 0)
    link = min(upper, key=lambda link: abs(link.matrix_world.translation.x - 90))
    return link, np.array(link.matrix_world)


def times_visited(**options):
    times = []
    bpy.app.handlers.frame_change_post.append(lambda scene, _: times.append(scene.frame_current_final))
    try:
        return gearwright.check(**options), len(times)
    finally:
        bpy.app.handlers.frame_change_post.pop()


@pytest.mark.parametrize("name", sweep(["chain", "timing-belt"], 1))
def test_ten_times_the_turns_take_no_more_looks_at_the_scene(scene, name):
    results = []
    for turns in (1, 10):
        bpy.data.batch_remove(list(bpy.data.objects))
        scene.frame_end = 120
        build(name, motion={"turns": turns, "frames": 120})
        results.append(times_visited())
    (slow, slow_looks), (fast, fast_looks) = results
    assert slow["status"] == fast["status"] == "clear" and fast_looks < 1.5 * slow_looks < 600
    assert fast["proven_clearance"] == pytest.approx(slow["proven_clearance"], abs=0.004)


@pytest.mark.parametrize(("height", "status"), [(6.3, "clear"), (5.7, "interference")])
def test_a_still_part_beside_the_run_meets_every_link(chain, height, status):
    """The plates of 08B are 11.8 high, so they reach 5.9 from the line of the pins."""
    _, pose = chain
    add("cube", "guide", size=1, location=(pose @ [0, -height - 0.5, 4.6, 1])[:3]).rotation_euler.z = np.arctan2(
        pose[1, 0], pose[0, 0]
    )
    data = gearwright.check()
    pair = next(pair for pair in data["pairs"] if "guide" in pair["parts"])
    assert data["status"] == status and pair["clearance"] == pytest.approx(height - 5.9, abs=0.02)


def test_a_finger_that_dips_in_late_and_between_two_frames_is_found(chain):
    _, pose = chain
    finger = add("cube", "finger", size=4, location=(pose @ [0, 0, 20, 1])[:3])
    animate(finger, "location", {20.2: 20, 20.5: 0, 20.8: 20}, index=2)
    worst = gearwright.check()["worst"]
    assert "finger" in worst["parts"] and worst["clearance"] < -0.1 and 20.2 < worst["frame"] < 20.8


@pytest.mark.sweep
def test_a_link_that_leaves_its_track_late_is_found(chain):
    """It is shifted sideways in the last frames, in which it comes to a sprocket."""
    go(FRAMES - 3)
    links = [target for target in bpy.data.objects if target.name.startswith("chain")]
    link = max(links, key=lambda link: link.matrix_world.translation.x)
    animate(link, "delta_location", {FRAMES - 3.4: 0, FRAMES - 3.3: 2, FRAMES - 3.2: 0}, index=2)
    worst = gearwright.check()["worst"]
    assert set(worst["parts"]) == {link.name, "wheel"} and 0 < worst["frame"] - (FRAMES - 3.4) < 0.2
    assert worst["clearance"] < -0.05


@pytest.mark.sweep
def test_one_link_with_a_thicker_roller_is_followed_until_it_reaches_a_sprocket(chain):
    link, _ = chain
    link.data = link.data.copy()
    link.data.vertices.foreach_set("co", (read_vertices(link.data) * [1, 1.1, 1]).ravel())
    data = gearwright.check()
    assert data["status"] == "interference" and link.name in data["worst"]["parts"] and "beyond" not in data["worst"]


def test_a_belt_in_a_frame_is_proven_clear_of_the_shaft_of_its_idler(scene):
    scene.frame_end = 4
    build("timing-belt", frame={}, motion={"turns": 0.01, "frames": 4})
    assert gearwright.check()["status"] == "clear"


@pytest.mark.sweep
def test_a_key_that_stands_out_of_a_shaft_meets_the_chain_beyond_the_frames(scene):
    scene.frame_end = 3
    build("chain", frame={}, motion={"turns": 0.01, "frames": 3})
    go(1)
    shaft = bpy.data.objects["pinion_shaft"]
    assert gearwright.check()["status"] == "clear"
    # It is on the side that the chain leaves open, and at the height of the plates.
    spike = add("cube", "spike", size=2, location=(24, 0, 5))
    with bpy.context.temp_override(active_object=shaft, selected_editable_objects=[shaft, spike]):
        bpy.ops.object.join()
    found = [pair for pair in gearwright.check()["pairs"] if pair["interference"] and "pinion_shaft" in pair["parts"]]
    assert found and all("beyond" in pair for pair in found)


def test_two_chains_side_by_side_are_clear_of_each_other_in_few_looks(scene):
    scene.frame_end = 40
    gears = {"a": {"teeth": 11}, "b": {"teeth": 14}, "c": {"teeth": 11, "on_shaft_of": "b"}, "d": {"teeth": 12}}
    pairs = [{"driver": "a", "driven": "b", "links": 26}, {"driver": "c", "driven": "d", "links": 26}]
    tables = {"defaults": {"kind": "sprocket"}, "gears": gears, "pairs": pairs, "motion": {"turns": 5, "frames": 40}}
    gearwright.build(gearwright.read_design(tables))
    data, looks = times_visited()
    assert data["status"] == "clear" and looks < 300


@pytest.fixture
def fast_geneva(scene):
    scene.frame_end = 120
    build("geneva", motion={"turns": 50, "frames": 120})


def test_fifty_turns_of_a_geneva_drive_are_proven_by_its_first_cycle(fast_geneva):
    data = gearwright.check()
    assert data["status"] == "clear" and data["proven_clearance"] == pytest.approx(0.0463, abs=5e-4)


def test_a_geneva_wheel_that_slips_late_is_found(fast_geneva):
    animate(bpy.data.objects["wheel"], "delta_rotation_euler", {110: 0, 111: 0.02}, index=2)
    data = gearwright.check()
    assert data["status"] == "interference" and data["worst"]["frame"] > 110


def test_a_period_that_the_input_jumps_over_does_not_count_as_shown(chain):
    """The input jumps by two links, and later runs one on between two frames. A pin stands in the rollers' way."""
    link, pose = chain
    root = link.parent
    root["speed"] = 0.0
    animate(root, '["angle"]', {1: 0.0, 2: 4.001 * np.pi / 13, 10: 4.001 * np.pi / 13, 11: 6 * np.pi / 13}, "CONSTANT")
    curves_of(root.animation_data.action)[0].keyframe_points[2].interpolation = "LINEAR"
    add("cube", "pin", size=0.5, location=(pose @ [6.35, 0, 0, 1])[:3])
    assert gearwright.check(between=False)["status"] == "clear"
    worst = gearwright.check()["worst"]
    assert "pin" in worst["parts"] and worst["clearance"] < -0.1 and 10 < worst["frame"] < 11
