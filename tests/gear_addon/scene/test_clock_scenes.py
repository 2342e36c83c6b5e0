"""Hands and weights in a scene, and in the panel."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene import storage
from support.clocks import timer
from support.scenes import build, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def root():
    return next(filter(storage.design_of, bpy.data.objects))


def place(name, frame):
    go(frame)
    return np.array(bpy.data.objects[name].matrix_world)


def test_the_panel_adds_a_drum_and_a_hand_and_sets_the_time():
    OPS.add_pair()
    for gear, style in (("wheel", "drum"), ("pinion", "clock_hand")):
        bpy.context.view_layer.objects.active = bpy.data.objects[gear]
        OPS.add_on_shaft(style=style)
        assert not storage.problem_of(root())
    assert {"drum", "drum_cord", "drum_weight", "hand"} <= set(bpy.data.objects.keys())
    bpy.data.objects["hand"].gearwright.gear_shows = "hours"
    bpy.data.objects["hand"].gearwright.gear_time = "3:00"
    along = place("hand", 1)[:2, 0]
    assert along / np.linalg.norm(along) == pytest.approx([1, 0], abs=1e-5)
    before = bpy.data.objects["drum_weight"].dimensions.copy()
    bpy.data.objects["drum"].gearwright.gear_weight = 8
    bpy.context.view_layer.update()
    assert np.prod(bpy.data.objects["drum_weight"].dimensions) == pytest.approx(8 * np.prod(before), rel=0.05)


def test_the_drivers_let_the_weight_down_by_a_step_at_each_beat():
    gearwright.build(gearwright.read_design(timer()))
    heights = [place("drum_weight", frame)[1, 3] for frame in (1, 13, 25)]
    # Half a tooth of 30 at the escape wheel, through 54/18, on a cord at the radius 15.75.
    assert np.diff(heights) == pytest.approx(-2 * np.pi / 60 / 3 * 15.75, abs=1e-3)


@pytest.mark.sweep
def test_the_example_is_clear_and_holds_together():
    build("clock")
    data = gearwright.check()
    assert data["status"] == "clear"
    assert not any(data["assembly"][fault] for fault in ("blocked", "loose", "undriven"))
    bpy.data.batch_remove([bpy.data.objects["drum_cord"]])
    assert [entry["part"] for entry in gearwright.check(frames=1)["assembly"]["loose"]] == ["drum_weight"]
