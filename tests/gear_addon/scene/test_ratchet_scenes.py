"""Ratchets in Blender: added from the panel, edited, played and checked."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene import storage
from support.designs import codes, sweep
from support.ratchets import alone, by_law, on_gear
from support.scenes import go

OPS = bpy.ops.gearwright
pytestmark = pytest.mark.usefixtures("addon")


def in_scene(tables):
    root = gearwright.build(gearwright.read_design(tables))
    bpy.context.view_layer.objects.active = root
    return root


def active_root():
    return storage.root_of(bpy.context.view_layer.objects.active)


def test_it_is_added_on_a_shaft_and_edited_into_each_job():
    OPS.add_pair(style="ratchet")
    assert not codes(storage.stored_assembly(active_root()))
    OPS.add_pair()
    OPS.add_on_shaft(style="ratchet")
    root = active_root()

    def parts():
        assert not storage.problem_of(root)
        return storage.parts_of(root, bpy.data.objects)

    bpy.context.view_layer.objects.active = parts()["ratchet_pawl"]
    fields = parts()["ratchet_pawl"].gearwright
    fields.gear_diameter = 60
    fields.gear_pawl_spring = False
    assert "ratchet_pawl_spring" not in parts()
    fields.gear_lever = True
    fields.gear_lever_swing = 60
    assert {"ratchet_lever", "ratchet_lever_pawl"} <= parts().keys()
    fields.gear_lever_swing = 5
    assert "feeds nothing" in str(storage.problem_of(root))
    OPS.revert()
    fields.gear_name = "holder"
    assert "holder_pawl" in parts() and not any(name.startswith("ratchet") for name in parts())


@pytest.mark.parametrize("strokes", [0, 1200], ids=["at first", "after 100 turns"])
def test_the_drivers_follow_the_laws_of_a_feed(strokes):
    assembly = storage.stored_assembly(in_scene(alone(2, frames=24, lever=40)))
    times = np.arange(1, 25, 0.5)
    for name in ("wheel", "wheel_lever", "wheel_pawl", "wheel_lever_pawl"):
        turned = []
        for time in times:
            go(time + 24 * strokes)
            turned.append(bpy.data.objects[name].rotation_euler.z)
        turned = np.degrees(np.unwrap(turned))
        assert turned - turned[0] == pytest.approx(by_law(assembly, name, times), abs=2e-3), name


@pytest.mark.parametrize(
    "tables",
    sweep(
        [alone(24 * 4, frames=24), alone(-3), alone(4, lever=40), on_gear(-2, click=True, locks="counter-clockwise")], 2
    ),
    ids=["four whole teeth in each frame", "holding", "feed", "wound"],
)
def test_it_passes_the_check_between_frames(tables):
    in_scene(tables)
    assert gearwright.check()["status"] == "clear"


def test_the_check_finds_a_pawl_that_does_not_lift():
    in_scene(alone())
    pawl = bpy.data.objects["wheel_pawl"]
    pawl.driver_remove("rotation_euler", 2)
    data = gearwright.check()
    assert data["status"] == "interference" and -data["worst"]["clearance"] > 0.3


def test_the_check_reports_a_wheel_that_is_turned_against_its_pawl():
    in_scene(alone(locks="counter-clockwise"))
    data = gearwright.check()
    assert data["status"] == "interference" and "jam" in {warning["code"] for warning in data["warnings"]}
