"""The check in a process of its own, and while the scene changes."""

import threading
from functools import partial

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.background import Background
from gearwright.gear_addon.scene_check.background import BackgroundSceneWork
from gearwright.gear_addon.scene_check.checking import Request, SceneCheck
from gearwright.gear_addon.scene_check.live import LIVE
from gearwright.gear_addon.scene_check.results import is_outdated, last_result
from gearwright.geomlib.animation.exploded_view import plan_design, plan_insertions
from gearwright.geomlib.solver import solve
from support.designs import EXAMPLES
from support.scenes import add, chosen, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def test_findings_are_kept_marked_and_lead_to_their_frame_and_place(scene):
    scene.frame_end = 40
    root = chosen("reducer", motion={"turns": 0.04, "frames": 40})
    add("cube", "pin", size=0.5, location=(25 * np.cos(np.pi * 13 / 24), 25 * np.sin(np.pi * 13 / 24), 0))
    scene.timeline_markers.new("Mine", frame=3)
    for _ in range(2):
        OPS.check()
    result = last_result(scene)
    worst = result["pairs"][0]
    assert worst["interference"] and not is_outdated(scene, result)
    _, first, second = sorted(marker.frame for marker in scene.timeline_markers)
    assert 10 < first < second == round(worst["frame"])
    OPS.show_finding(index=0)
    assert scene.frame_current_final == pytest.approx(worst["frame"]) and scene.cursor.location[:] == pytest.approx(
        worst["point"], abs=1e-5
    )
    root.gearwright.gear_teeth = 25
    assert is_outdated(scene, result)
    OPS.clear_check()
    assert [marker.name for marker in scene.timeline_markers] == ["Mine"]


def test_a_background_check_gives_the_same_answer_and_can_be_stopped(scene):
    chosen("jammed")
    go(7)
    job = SceneCheck(bpy.context, Request(meshing=True))
    work = BackgroundSceneWork(job)
    while not work.result.done():
        work.serve(0.05)
    work.close()
    assert work.result.result() == gearwright.check(meshing=True) and work.share == 1
    threads = threading.enumerate()
    work = BackgroundSceneWork(SceneCheck(bpy.context, Request(frames=50_000)))
    work.serve(0.05)
    assert threading.enumerate() == threads and 0 < work.share < 0.1
    work.close()
    assert work._process.poll() is not None and work.result.exception(0) and scene.frame_current == 7


def test_between_its_visits_the_user_has_the_playhead_and_may_select_and_look_around(scene):
    chosen("geneva")
    camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    scene.collection.objects.link(camera)
    go(7)
    work, frame, shares = BackgroundSceneWork(SceneCheck(bpy.context, Request())), 7, []
    while not work.result.done():
        work.serve(0.002)
        assert scene.frame_current_final == frame
        go(frame := frame % 100 + 1)
        bpy.data.objects["wheel"].select_set(frame % 2 == 0)
        camera.location.x = frame
        shares.append(work.share)
    work.close()
    assert work.result.result() == gearwright.check() and shares == sorted(shares) and len(set(shares)) > 4


EDITS = {
    "move": lambda wheel: setattr(wheel.location, "z", 1),
    "delete": lambda wheel: bpy.data.objects.remove(wheel),
    "hide": lambda wheel: wheel.hide_set(True),
    "teeth": lambda wheel: setattr(wheel.gearwright, "gear_teeth", 31),
    "scene": lambda wheel: setattr(bpy.context.window, "scene", bpy.data.scenes.new("other")),
    "range": lambda wheel: setattr(bpy.context.scene, "frame_end", 9),
    "add": lambda wheel: bpy.context.scene.collection.objects.link(bpy.data.objects.new("a", wheel.data)),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_stops_a_background_check(edit):
    chosen("reducer")
    handlers = len(bpy.app.handlers.depsgraph_update_post)
    work = BackgroundSceneWork(SceneCheck(bpy.context, Request(frames=5000)))
    work.serve(0.01)
    EDITS[edit](bpy.data.objects["wheel"])
    work.serve(0.01)
    assert "The scene was changed" in str(work.result.exception(0))
    work.close()
    assert len(bpy.app.handlers.depsgraph_update_post) == handlers


@pytest.mark.parametrize("frame", [1, 12])
def test_a_simulation_is_played_rightly_in_short_visits(scene, frame):
    scene.frame_end, scene.gravity.z = 20, -100
    add("cube", "post", location=(0, 0, -20))
    add("cube", "stone")
    bpy.ops.rigidbody.object_add()
    go(frame)
    work = BackgroundSceneWork(SceneCheck(bpy.context, Request(between=False)))
    while not work.result.done():
        work.serve(0.02 if work.share else 0.0)
    work.close()
    assert scene.frame_current == frame
    assert work.result.result() == gearwright.check(between=False) and work.result.result()["interference"]


def test_a_fly_in_is_planned_in_the_background():
    design = gearwright.load_design(EXAMPLES / "planetary.toml")
    work = Background(partial(plan_design, design.tables))
    while not work.result.done():
        work.serve(0.05)
    work.close()
    there, here = (plan[0] for plan in (work.result.result(), plan_insertions(solve(design))))
    there, here = ([(name, *move.shift) for step in plan for name, move in step.items()] for plan in (there, here))
    assert there == here != []


def test_a_background_check_follows_deforming_parts_and_passes_on_refusals():
    chosen("planetary")
    add("cube", "wavy", location=(45, 0, 0), size=10).modifiers.new("Wave", "WAVE")
    assert in_background(frames=4).result() == gearwright.check(frames=4)
    bpy.data.objects["sun"].scale = (0, 0, 0)
    assert "sun has no faces or no volume" in str(in_background(frames=1, meshing=True).exception())


def test_the_checks_process_ends_with_its_parent_and_its_own_end_is_noticed():
    chosen("reducer")
    for has_started in (False, True):
        work = BackgroundSceneWork(SceneCheck(bpy.context, Request(frames=2000)))
        while has_started and not work._prepared:
            work.serve(0.05)
        work._process.stdin.close()
        assert work._process.wait(30) == 0 and not work.result.done()
        work.close()
    work = BackgroundSceneWork(SceneCheck(bpy.context, Request()))
    work._process.kill()
    work._process.wait()
    work.serve(5)
    work.close()
    assert "ended early" in str(work.result.exception())


def in_background(**request):
    work = BackgroundSceneWork(SceneCheck(bpy.context, Request(**request)))
    while not work.result.done():
        work.serve(0.05)
    work.close()
    return work.result


def test_live_mode_alone_adds_handlers_and_follows_the_scene():
    def handlers():
        return sum(len(each) for each in bpy.app.handlers if isinstance(each, list))

    before = handlers()
    chosen("reducer")
    assert not bpy.app.handlers.frame_change_post and not bpy.app.handlers.frame_change_pre
    bpy.context.window_manager.gearwright.live = True
    assert LIVE.reading(bpy.context).text.startswith("pinion and wheel clear each other by 0.047")
    bpy.data.objects["wheel"].location.x -= 0.5
    go(5)
    reading = LIVE.reading(bpy.context)
    assert reading.interferes and "overlap by 0.1" in reading.text
    assert len(reading.lines) and abs(reading.lines[..., 0] - 24).max() < 3.5
    bpy.context.window_manager.gearwright.live = False
    assert handlers() == before and LIVE.reading(bpy.context) is None
