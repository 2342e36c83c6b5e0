"""Adding and editing a cam in the panel. What it does is measured on the follower's object as the scene plays."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.gear_addon.scene import storage
from support.cams import assert_rides_on_cam, camshaft, reference, valve_gear
from support.scenes import go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def select(name):
    for target in bpy.context.scene.objects:
        target.select_set(target.name == name)
    bpy.context.view_layer.objects.active = bpy.data.objects[name]
    return bpy.data.objects[name].gearwright


def build(tables, name):
    gearwright.build(gearwright.read_design(tables))
    return select(name)


def built():
    selection = selection_of(bpy.context.view_layer.objects.active)
    assert not storage.problem_of(selection.root)
    return selection.assembly


def places(name):
    found = []
    for frame in range(1, 121):
        go(frame)
        found.append(complex(*bpy.data.objects[name].matrix_world.translation[:2]))
    return np.array(found)


def stroke(name):
    path = places(name)
    return abs(path[:, None] - path).max()


def test_a_cam_is_added_on_a_shaft_and_its_segments_are_edited():
    build(camshaft(), "wheel")
    OPS.add_on_shaft(style="cam")
    cam = select("cam")
    assert stroke("cam_follower") == pytest.approx(10, abs=1e-3)
    cam.gear_segments_row_lift = 7
    assert stroke("cam_follower") == pytest.approx(7, abs=1e-3)
    OPS.pick(among="row", index=2)
    cam.gear_segments_row_law = "harmonic"
    OPS.split_row()
    OPS.remove(among="row", index=1)
    segments = [{"until": 120, "lift": 7}, {"until": 240}, {"until": 300, "lift": 0, "law": "harmonic"}]
    assert built().design.tables["gears"]["cam"]["segments"] == segments
    assert_rides_on_cam(built(), "cam_follower")


@pytest.mark.parametrize("kinds", [("swinging",), ("flat", "swinging", "roller", "sliding")])
def test_another_kind_of_follower_keeps_about_its_stroke(kinds):
    tables = reference("roller")
    tables["cams"]["cam"]["segments"][0]["lift"] = 8
    build(tables, "cam")
    for kind in kinds:
        OPS.set_follower(kind=kind)
        assert_rides_on_cam(built(), "tappet")
    assert stroke("tappet_roller") == pytest.approx(8, rel=0.15)


def test_segments_become_points_and_a_file_is_loaded(tmp_path):
    cam = build(reference("roller"), "cam")
    before = places("tappet")
    cam.gear_segments = "points"
    assert "segments" not in built().design.tables["gears"]["cam"]
    assert abs(places("tappet") - before).max() < 0.2
    (tmp_path / "lift.csv").write_text("angle;lift\n0;0\n90;2,5\n180;5\n270;2,5\n")
    OPS.import_lift(filepath=str(tmp_path / "lift.csv"))
    assert stroke("tappet") == pytest.approx(5, rel=0.01)
    cam.gear_segments = "segments"
    assert [segment["until"] for segment in built().design.tables["gears"]["cam"]["segments"]] == [180, 360]


def test_a_linkage_stays_on_its_follower_through_edits_and_goes_with_it():
    cam = build(valve_gear(), "cam1")
    length, shaft = abs(places("top") - places("foot")), places("rocker_shaft")
    cam.gear_base_radius = 27
    cam.gear_follower_name = "lifter"
    assert built().design.pins["foot"].on == "lifter"
    assert abs(places("top") - places("foot")) == pytest.approx(length, abs=1e-3)
    assert places("rocker_shaft") == pytest.approx(shaft, abs=1e-3)
    cam.gear_follower_name = ""
    cam.gear_name = "inlet"
    assert built().design.pins["foot"].on == "inlet_follower"
    assert stroke("valve") > 8
