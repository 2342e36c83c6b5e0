"""The proof of assembly in the check: it reads the scene as the user has left it."""

import json

import bmesh
import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.cli.exits import exit_status
from gearwright.gear_addon.scene import storage
from gearwright.geomlib.documents.findings import headline, verdict
from support.designs import coarse
from support.framed_linkages import REFUSAL, framed, framed_linkage
from support.scenes import build

pytestmark = pytest.mark.usefixtures("addon")


def clockwork():
    return build("clockwork", **coarse("clockwork"))


def checked():
    return gearwright.check(frames=2, between=False)


def test_a_sound_frame_passes_wherever_it_stands_and_at_any_size():
    root = clockwork()
    root.location, root.rotation_euler, root.scale = (30, -20, 5), (0.3, 1.0, 0.2), (2, 2, 2)
    data = checked()
    assert sorted(data["assembly"]["order"]) == sorted(storage.stored_assembly(root).components)
    assert exit_status(data) == 0 and "The frame can be assembled, stays put and drives." in verdict(data)


def test_a_deleted_circlip_fails_the_check_though_nothing_collides():
    clockwork()
    bpy.data.objects.remove(bpy.data.objects["fly_circlip"])
    data = checked()
    assert data["status"] == "clear" and exit_status(data) == 1
    assert [entry["part"] for entry in data["assembly"]["loose"]] == ["fly_shaft"]
    assert "DOES NOT HOLD TOGETHER: fly_shaft can come out; the scene lacks fly_circlip." in verdict(data)
    assert headline(data) == ("The frame does not hold together", "clash")


def test_a_flat_that_is_made_round_in_edit_mode_leaves_the_output_undriven():
    clockwork()
    mesh = bpy.data.objects["fly"].data
    edited = bmesh.new()
    edited.from_mesh(mesh)
    flat = [
        edge
        for edge in edited.edges
        if all(abs(vertex.co.x - 2.5) < 1e-3 and vertex.co.xy.length < 3.1 for vertex in edge.verts)
    ]
    bmesh.ops.subdivide_edges(edited, edges=[edge for edge in flat if edge.calc_length() < 4], cuts=30)
    for vertex in (vertex for vertex in edited.verts if vertex.co.xy.length < 2.99):
        vertex.co.xy *= 3.0 / vertex.co.xy.length
    edited.to_mesh(mesh)
    data = checked()
    assert data["assembly"]["undriven"] == ["fly"] and exit_status(data) == 1


def test_a_hidden_plate_is_said_to_be_left_out_and_nothing_is_called_loose():
    clockwork()
    bpy.data.objects["top_plate"].hide_set(True)
    bpy.data.objects["top_plate"].hide_render = True
    data = checked()
    assert "assembly" not in data and data["left_out"][0]["part"] == "top_plate"


def test_parts_fly_in_in_the_order_of_the_proof_and_a_circlip_is_spread_on_its_way(scene):
    root = clockwork()
    order = checked()["assembly"]["order"]
    bpy.context.view_layer.objects.active = bpy.data.objects["fly"]
    bpy.ops.gearwright.fly_in()
    scene.frame_set(int(root["delay"]))
    places = {name: np.array(bpy.data.objects[name].matrix_world.translation) for name in order}
    arrived = {}
    for frame in range(1, int(root["delay"]) + 1):
        scene.frame_set(frame)
        for name in order:
            if np.allclose(bpy.data.objects[name].matrix_world.translation, places[name], atol=1e-3):
                arrived.setdefault(name, frame)
    assert sorted(order, key=arrived.get) == order
    scene.frame_start, scene.frame_end = arrived["fly_circlip"] - 1, arrived["fly_circlip"] + 1
    assert not gearwright.check(frames=9, between=False, reach=0.01)["interference"]


def test_a_saved_design_whose_frame_is_now_refused_still_opens_but_is_not_exported(tmp_path):
    root = build("differential", **coarse("differential"))
    root["gearwright_design"] = json.dumps(json.loads(root["gearwright_design"]) | {"frame": {}})
    assert set(storage.stored_assembly(root).design.gears) == {"left", "right", "spider"}
    data = checked()
    assert data["status"] == "incomplete" and "have no way in" in data["warnings"][0]["message"]
    bpy.context.view_layer.objects.active = bpy.data.objects["left"]
    with pytest.raises(RuntimeError, match="have no way in"):
        bpy.ops.gearwright.export_files(directory=str(tmp_path), formats={"3mf"})
    bpy.context.object.gearwright.has_frame = False
    assert checked()["status"] == "clear"


def test_a_linkage_fails_once_a_nut_is_deleted_wherever_it_has_stopped():
    root = gearwright.build(framed("four-bar", "fdm").design)
    root["angle"] = 2.0
    bpy.data.objects.remove(bpy.data.objects["a_nut"])
    data = checked()
    assert data["status"] == "clear" and exit_status(data) == 1
    assert "DOES NOT HOLD TOGETHER: coupler and a_spacer can come out; the scene lacks a_nut." in verdict(data)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(1, 56, 3))
def test_a_random_linkage_in_its_frame_checks_clean(seed):
    try:
        gearwright.build(gearwright.read_design(framed_linkage(seed)))
    except gearwright.GearwrightError as error:
        assert REFUSAL.fullmatch(str(error))
        pytest.skip("It gets no frame.")
    data = gearwright.check()
    assert data["status"] == "clear" and exit_status(data) == 0, verdict(data)
