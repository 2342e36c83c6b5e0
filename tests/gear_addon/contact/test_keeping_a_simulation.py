"""What becomes of a simulation: its jam, edits of the scene, other tools, files, and taking it off."""

import json
import subprocess
import sys
import time
from math import asin, sin, tau

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.cli import main
from gearwright.gear_addon.contact import records
from gearwright.gear_addon.contact.running import SceneSimulation, keep_simulation
from gearwright.gear_addon.contact.staleness import why_stale
from gearwright.gear_addon.own_parts import marks
from gearwright.gear_addon.scene.keyframes import curves_of
from gearwright.gear_addon.scene.object_edits import follow_edits, remember
from gearwright.gear_addon.scene_check.background import BackgroundSceneWork
from gearwright.gear_addon.scene_check.showing import SHOWING
from support.followers import RADIUS, THROW, block, cam_and_valve, checked, follow, lift, snapshot, turned, world
from support.glb import Player
from support.own_parts import attach, choose, object_of
from support.scenes import add, animate, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright
PAIR = {
    "defaults": {"module": 2, "face_width": 6, "backlash": 0.05},
    "gears": {"pinion": {"teeth": 24}, "wheel": {"teeth": 30}},
    "pairs": [{"driver": "pinion", "driven": "wheel", "direction": 180}],
    "motion": {"turns": 0.05, "frames": 12},
}
# The valve meets the roof when it has been lifted by 3 of its 5 mm.
JAM_ANGLE = asin(3 / 5)
JAM_FRAME = 1 + 24 * JAM_ANGLE / tau


def named(name):
    return bpy.data.objects[name]


def stale():
    bpy.context.view_layer.update()
    return why_stale(bpy.context.scene, bpy.context.view_layer)


def pair():
    bpy.context.scene.frame_end = 13
    return gearwright.build(gearwright.read_design(PAIR))


def lag():
    """Return how far the wheel is behind the ideal ratio at the end, on its pitch circle."""
    return 30 * (turned("wheel", (1, 13))[1] + 0.8 * turned("pinion", (1, 13))[1])


def under_a_roof(driver="keys"):
    cam_and_valve(turns=driver == "keys")
    if driver == "expression":
        named("cam").driver_add("rotation_euler", 2).driver.expression = "(frame - 1) * pi / 12"
    if driver == "gears":
        tables = {"gears": {"gear": {"teeth": 12, "module": 1}}, "motion": {"turns": 1, "frames": 24}}
        gearwright.build(gearwright.read_design(tables)).location.z = -30
        attach("cam", "gear")
    object_of("roof", block((-5, RADIUS + 7, 0), (5, 40, 8)))


@pytest.mark.parametrize("driver", ["keys", "expression", "gears"])
def test_a_jam_stops_what_drives_and_fails_the_check_until_it_is_taken_off(scene, driver):
    under_a_roof(driver)
    before = snapshot()
    follow("valve", spring=-1)
    jam = records.record_of(scene).stoppage
    assert jam.frame == pytest.approx(JAM_FRAME, abs=0.01)
    assert {frozenset(touch.parts) for touch in jam.touches} == {frozenset((own, "valve")) for own in ("cam", "roof")}
    assert [(marker.frame, "roof" in marker.name) for marker in scene.timeline_markers] == [(3, True)]
    for name in ["cam", "gear"] if driver == "gears" else ["cam"]:
        assert turned(name, (1, 2, 4, 25, 90)) == pytest.approx([0, tau / 24, *[JAM_ANGLE] * 3], abs=2e-3)
    assert lift("valve", 20) == pytest.approx(3, abs=0.005)
    assert checked() == ("interference", ["jam"])
    OPS.remove_contact()
    assert snapshot() == before


def test_a_jam_is_shown_where_and_when_it_is(scene):
    under_a_roof()
    follow("valve", spring=-1)
    touches = records.record_of(scene).stoppage.touches
    OPS.show_jam(index=next(number for number, touch in enumerate(touches) if "cam" in touch.parts))
    assert scene.frame_current_final == pytest.approx(JAM_FRAME, abs=0.01)
    assert scene.cursor.location.xy[:] == pytest.approx((THROW * 0.8, RADIUS + 3), abs=0.3)
    assert {own.name for own in bpy.context.selected_objects} == {"cam", "valve"}
    assert abs(SHOWING.reading(bpy.context).clearance) < 0.005
    OPS.leave_finding()
    assert scene.frame_current_final == 1
    named("roof").location.y += 5
    assert checked() == ("incomplete", ["stale_simulation"])
    OPS.simulate_contact()
    assert checked() == ("clear", []) and not scene.timeline_markers


def test_a_stretched_time_moves_the_keys_and_the_stop(scene):
    under_a_roof()
    scene.render.frame_map_new = 200
    follow("valve", spring=-1)
    assert lift("valve", 4) == pytest.approx(THROW * sin(tau / 24), abs=0.005)
    assert turned("cam", (2, 4, 20)) == pytest.approx([0, tau / 24, JAM_ANGLE], abs=2e-3)


def test_a_glb_holds_the_motion_up_to_the_jam_and_the_stop_after_it(tmp_path):
    under_a_roof("gears")
    follow("valve", spring=-1)
    choose("gear")
    player = Player(tmp_path)
    assert max(player.miss(name, frame) for name in ("cam", "valve") for frame in (2.5, 3.2, 3.7, 20)) < 0.01


@pytest.mark.sweep
def test_an_exported_scene_is_up_to_date_only_if_it_holds_all_that_pushed(scene, tmp_path):
    under_a_roof("gears")
    for name, height, outcome in (("jammed", 0, ("incomplete", ["stale_simulation"])), ("free", 9, ("clear", []))):
        named("roof").location.y = height
        follow("valve", spring=-1)
        choose("gear")
        OPS.export_files(directory=str(tmp_path / name), formats={"blend"})
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "whole.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / name / "assembly.blend"))
        assert "valve" in bpy.context.scene.objects and "roof" not in bpy.context.scene.objects
        assert checked() == outcome
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "whole.blend"))


def test_a_spring_that_meets_nothing_leaves_the_check_incomplete(scene):
    cam_and_valve()
    follow("valve", spring=1)
    assert records.record_of(scene).stoppage.cause == "runaway"
    assert checked() == ("incomplete", ["not_played"])


def test_it_plays_without_the_add_on_and_the_command_line_finds_its_jam(scene, tmp_path, capsys):
    under_a_roof()
    follow("valve", spring=-1)
    bpy.ops.wm.save_as_mainfile(filepath=(path := str(tmp_path / "jam.blend")))
    script = (
        "import bpy, os, sys\n"
        "bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)\n"
        "for frame in (2, 20):\n"
        "    bpy.context.scene.frame_set(frame)\n"
        "    valve, cam = (bpy.data.objects[name].matrix_world for name in ('valve', 'cam'))\n"
        "    print('seen', valve[1][3], cam[1][0], flush=True)\n"
        "os._exit(0)\n"
    )
    if not bpy.app.binary_path:
        lines = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True).stdout.splitlines()
        seen = [float(word) for line in lines if line.startswith("seen") for word in line.split()[1:]]
        assert seen == pytest.approx([THROW * sin(tau / 24), sin(tau / 24), 3, 0.6], abs=0.005)
    assert main(["check", path]) == 1
    assert "It jams at frame 3.4" in capsys.readouterr().out
    bpy.ops.wm.open_mainfile(filepath=path)
    assert not stale()
    OPS.remove_contact()
    assert turned("cam", (1, 7))[1] == pytest.approx(tau / 4)


def move_a_key():
    curves_of(named("cam").animation_data.action)[0].keyframe_points[1].co.y += 0.1


def move_a_vertex():
    named("cam").data.vertices[3].co.x += 0.01


EDITS = {
    "The shape of cam": move_a_vertex,
    "The shape of valve": lambda: named("valve").modifiers.new("Faces", "TRIANGULATE"),
    "The place of cam": lambda: setattr(named("cam").location, "y", -0.5),
    "The animation of cam": move_a_key,
    "The frame range": lambda: setattr(bpy.context.scene, "frame_end", 30),
    "box came": lambda: add("cube", "box", location=(0, 80, 0)),
    "did not see lid": lambda: named("lid").hide_set(False),
    "lid went": lambda: bpy.data.objects.remove(named("lid")),
}


def test_each_edit_that_matters_makes_it_stale_and_no_other_does(scene):
    cam_and_valve(frames=6, turns=0.1, sides=32)
    add("cube", "lid", location=(90, 0, 0)).hide_set(True)
    follow("valve", spring=-1)
    go(4.5)
    bpy.ops.object.camera_add()
    animate(bpy.context.object, "location", {1: (0, 0, 0), 9: (4, 4, 4)})
    named("cam").name = "lobe"
    named("lobe").hide_set(True)
    assert not stale()
    named("lobe").hide_set(False)
    named("lobe").name = "cam"
    for words, edit in EDITS.items():
        edit()
        assert words in stale()
        OPS.simulate_contact()
        assert not stale()


def test_what_the_frame_changes_makes_nothing_stale(scene):
    cam_and_valve(frames=6, turns=0.1, sides=32)
    animation = named("cam").animation_data
    animation.nla_tracks.new().strips.new("turn", 1, animation.action).blend_in = 2
    animation.action = None
    flag, ghost = (add("cube", name, location=(90, 0, 0)) for name in ("flag", "ghost"))
    flag.shape_key_add()
    animate(flag.shape_key_add(), "value", {1: 0.0, 7: 1.0})
    animate(flag.modifiers.new("Push", "DISPLACE"), "strength", {1: 0.0, 7: 1.0})
    animate(flag.constraints.new("LIMIT_LOCATION"), "influence", {1: 0.0, 7: 1.0})
    flag["wind"] = 0.0
    animate(flag, '["wind"]', {1: 0.0, 7: 1.0})
    animate(ghost, "hide_viewport", {4: False, 1: True})
    go(1)
    follow("valve", spring=-1)
    for frame in (2.5, 7):
        go(frame)
        assert not stale()
    animation.nla_tracks[0].strips[0].scale = 2
    assert "The animation of cam" in stale()


@pytest.mark.sweep
def test_a_valve_that_is_duplicated_or_moved_by_hand_is_followed(scene):
    cam_and_valve(sides=32)
    follow("valve", spring=-1)
    remember()
    choose("valve")
    bpy.ops.object.duplicate()
    bpy.context.object.location.z += 50
    follow_edits()
    assert "came after" in stale()
    named("valve").location.y += 2
    follow_edits()
    OPS.simulate_contact()
    assert lift("valve", 7) - lift("valve", 19) == pytest.approx(10, abs=0.01)
    assert lift("valve.001", 7) == lift("valve.001", 19)


def test_an_edit_of_the_design_gives_the_gears_their_drivers_back(scene):
    pair()
    follow("wheel")
    assert lag() == pytest.approx(0.05, abs=0.01)
    named("wheel").gearwright.gear_teeth = 2
    assert lag() == pytest.approx(0.05, abs=0.01) and not stale()
    named("wheel").gearwright.gear_teeth = 36
    assert "The design of" in stale()
    assert turned("wheel", (1, 13))[1] == pytest.approx(-0.05 * tau * 24 / 36, abs=1e-6)
    OPS.simulate_contact()
    assert turned("wheel", (1, 13))[1] == pytest.approx(-0.05 * tau * 24 / 36 + 0.05 / 36, abs=3e-4)


def test_a_bake_and_a_simulation_come_and_go_in_any_order(scene):
    pair()
    choose("wheel")
    plain = snapshot()
    OPS.bake()
    baked = snapshot()
    follow("wheel")
    assert lag() == pytest.approx(0.05, abs=0.01)
    OPS.remove_contact()
    assert snapshot() == baked
    follow("wheel")
    OPS.bake(remove=True)
    assert lag() == pytest.approx(0.05, abs=0.01) and not stale()
    OPS.bake()
    assert lag() == pytest.approx(0.05, abs=0.01) and not stale()
    OPS.follow_contact(remove=True)
    assert snapshot() == baked
    OPS.bake(remove=True)
    assert snapshot()[1] == plain[1]


def test_it_starts_once_the_parts_have_flown_in(scene):
    root = pair()
    follow("wheel")
    OPS.fly_in()
    assert stale()
    OPS.simulate_contact()
    times = (1 + root["delay"], scene.frame_end)
    assert 30 * (turned("wheel", times)[1] + 0.8 * turned("pinion", times)[1]) == pytest.approx(0.05, abs=0.01)
    assert checked() == ("clear", [])


@pytest.mark.parametrize("name", ["gearwright_contact", records.FOLLOWER, marks.JOINTS])
def test_a_later_format_is_refused_and_left_as_it_is(scene, name):
    cam_and_valve(frames=12, turns=0, sides=32)
    pair().location.z = -50
    follow("valve")
    follow("wheel")
    holder = next(own for own in (scene, *scene.objects) if name in own)
    holder[name] = json.dumps(json.loads(holder[name]) | {"format": 3})
    before = snapshot()
    for operator in (OPS.simulate_contact, OPS.remove_contact):
        with pytest.raises(RuntimeError, match=r"format 3.*Update it"):
            operator()
    assert snapshot() == before
    assert checked() == ("incomplete", ["stale_simulation"])


def test_a_damaged_record_is_replaced(scene):
    cam_and_valve(frames=3, turns=0.05, sides=32)
    follow("valve", spring=-1)
    scene["gearwright_contact"] = '{"format": 1, "friction": "much"}'
    assert checked() == ("incomplete", ["stale_simulation"])
    OPS.simulate_contact()
    assert checked() == ("clear", [])


def served(work, between=lambda: None):
    try:
        while not work.result.done():
            work.serve(0.01)
            between()
            time.sleep(0.002)
    finally:
        work.close()
    return work.result.result()


def test_in_the_background_the_old_motion_plays_on_until_the_new_one_is_kept(scene):
    under_a_roof()
    pair().location.z = -50
    scene.frame_end = 25
    follow("wheel")
    follow("valve", spring=-1)
    named("roof").location.y += 5
    go(19)
    shown = world("cam"), world("valve"), world("wheel")

    def is_unchanged():
        assert scene.frame_current_final == 19
        assert np.array_equal((world("cam"), world("valve"), world("wheel")), shown)

    keep_simulation(bpy.context, served(BackgroundSceneWork(SceneSimulation(bpy.context)), is_unchanged))
    assert lift("valve", 19) == pytest.approx(-5, abs=0.005) and lag() == pytest.approx(0.05, abs=0.01)
    work = BackgroundSceneWork(SceneSimulation(bpy.context))
    with pytest.raises(gearwright.GearwrightError, match="simulation was stopped"):
        served(work, lambda: setattr(named("roof").location, "x", 1))
