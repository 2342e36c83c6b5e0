"""Escapements in Blender: added from the panel, played, checked, baked, looped and exported."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene import storage
from gearwright.geomlib.cache import clear_caches
from gearwright.geomlib.families.escapement import motion
from support.designs import codes, sweep
from support.escapements import alone, train
from support.glb import Player
from support.scenes import add, chosen, go

OPS = bpy.ops.gearwright
pytestmark = pytest.mark.usefixtures("addon")


def in_scene(tables):
    root = gearwright.build(gearwright.read_design(tables))
    bpy.context.view_layer.objects.active = root
    return root


def stored():
    return storage.stored_assembly(storage.root_of(bpy.context.view_layer.objects.active))


def angles(name, times):
    """In degrees about Z, in the world."""
    found = []
    for time in times:
        go(time)
        found.append(bpy.data.objects[name].matrix_world.to_euler().z)
    return np.degrees(np.unwrap(found))


def test_it_is_added_alone_and_on_a_shaft_and_then_edited():
    OPS.add_pair(style="escape_wheel")
    assert [gear.kind for gear in stored().design.gears.values()] == ["escape_wheel"] and not codes(stored())
    OPS.add_pair()
    OPS.add_on_shaft(style="escape_wheel")
    (name,) = (name for name, gear in stored().design.gears.items() if gear.kind == "escape_wheel")
    root = storage.root_of(bpy.context.view_layer.objects.active)
    assert not codes(stored())

    anchor = storage.parts_of(root, bpy.data.objects)[f"{name}_anchor"]
    bpy.context.view_layer.objects.active = anchor
    anchor.gearwright.gear_period = 2
    anchor.gearwright.gear_diameter = 90
    figures = gearwright.report(stored().design)["gears"][name]
    assert (figures["period"], figures["tip_diameter"]) == (2, 90)
    anchor.gearwright.gear_amplitude = 0.5
    assert "no tooth escapes" in str(storage.problem_of(root))
    OPS.revert()
    anchor.gearwright.gear_name = "scape"
    assert {"scape", "scape_anchor", "scape_pendulum"} <= storage.parts_of(root, bpy.data.objects).keys()
    assert not any(part.startswith(name) for part in storage.parts_of(root, bpy.data.objects))


@pytest.mark.parametrize("start", [1, 1 + 24 * 30 * 100], ids=["at first", "after 100 turns"])
def test_the_drivers_rest_push_and_drop_in_real_time(start):
    in_scene(alone())
    times = start + np.array([0, 4, 6, 10, 12, 16, 18, 22, 24])
    places = [-47, -47, -45.629, -41, -41, -41, -39.784, -35, -35]
    assert -47 - angles("wheel", times) == pytest.approx(places, abs=1e-3)
    assert angles("wheel_pendulum", times) == pytest.approx(3 * np.cos(np.pi * (times - 1) / 12), abs=0.01)


def test_a_speed_from_the_panel_ends_real_time():
    root = in_scene(alone())
    assert root.gearwright.rpm == pytest.approx(-2)
    root.gearwright.rpm = 6
    assert stored().design.motion.turns == pytest.approx(0.5)
    assert gearwright.report(stored().design)["gears"]["wheel"]["turning"] == "counter-clockwise"


@pytest.mark.parametrize(
    "tables",
    sweep(
        [train({"turns": -3}), train(), alone({"turns": 1}), alone(), alone({"turns": 1000}), train({"turns": 0.01})], 1
    ),
)
def test_it_checks_clear_between_the_frames_at_any_speed(tables):
    in_scene(tables)
    data = gearwright.check()
    assert data["status"] == "clear" and not data["warnings"]
    assert set(data["worst"]["parts"]) == {"wheel", "wheel_anchor"} and abs(data["worst"]["clearance"]) < 0.01


@pytest.mark.parametrize("turns", sweep([4, 1 / 6], 1), ids=["a whole period to each frame", "followed"])
def test_the_check_finds_a_wheel_that_drops_too_early(monkeypatch, turns):
    """It is wrong for a 200th of a period, which holds no frame."""
    right = motion.let_off_phase
    monkeypatch.setattr(motion, "let_off_phase", lambda layout: right(layout) - 0.03)
    monkeypatch.setattr("gearwright.geomlib.families.escapement.cutting.check_works", lambda sizes: None)
    in_scene(alone({"turns": turns}, face_width=3.21))
    assert not gearwright.check(between=False)["interference"]
    assert gearwright.check()["status"] == "interference"
    clear_caches()


@pytest.mark.sweep
def test_beside_another_object_too_many_steps_are_not_called_clear():
    in_scene(alone({"turns": 100, "frames": 10}, tolerance=0.05))
    add("cube", "wall", size=10, location=(0, 0, 10))
    assert gearwright.check(frames=10)["status"] == "incomplete"


def test_baked_keys_follow_the_drop_and_check_clear(scene):
    scene.frame_end = 25
    in_scene(alone())
    times = np.arange(1, 25, 0.0371)
    driven = angles("wheel", times)
    OPS.bake()
    assert angles("wheel", times) == pytest.approx(driven, abs=0.02)
    assert gearwright.check()["status"] == "clear"


def test_a_loop_holds_whole_swings_in_real_time(scene):
    in_scene(train(stages=((48, 12),), period=0.7))
    OPS.loop()
    # The pinion of 12 and the wheel of 30 look the same after a sixth of a turn, which is five swings.
    assert scene.frame_end == 5 * 0.7 * 24
    ends = [1, scene.frame_end + 1]
    assert np.ptp(angles("wheel_anchor", ends)) < 1e-4 and np.ptp(angles("wheel", ends)) == pytest.approx(60, abs=1e-3)


def test_a_glb_drops_as_the_scene_does(scene, tmp_path):
    scene.frame_end = 12
    in_scene(alone())
    OPS.export_files(directory=str(tmp_path), formats={"glb"})
    player = Player(tmp_path)
    for name in ("wheel", "wheel_anchor", "wheel_bob"):
        assert max(player.miss(name, frame) for frame in (3.3, 9.7, 9.8, 9.85, 9.9, 10.0)) < 0.01


@pytest.mark.sweep
def test_the_parts_fly_in_and_end_in_their_places():
    root = chosen("escapement", defaults={"face_width": 4, "bore": 4, "tolerance": 0.02})
    parts = [bpy.data.objects[name] for name in stored().components]
    go(1)
    before = np.array([part.matrix_world for part in parts])
    OPS.fly_in()
    go(1 + root["delay"])
    assert root["delay"] > 0 and np.array([part.matrix_world for part in parts]) == pytest.approx(before, abs=1e-3)
