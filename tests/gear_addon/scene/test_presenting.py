import json
import struct

import bpy
import gearwright
import numpy as np
import pytest
import trimesh
from bpy_extras.object_utils import world_to_camera_view
from gearwright.gear_addon.scene.baking import unbake
from gearwright.gear_addon.scene.keyframes import curves_of, played_curves
from gearwright.gear_addon.scene.meshes import read_vertices
from mathutils.kdtree import KDTree
from support.designs import sweep
from support.scenes import chosen, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def poses(frame):
    go(frame)
    return {each.name: np.array(each.matrix_world) for each in bpy.context.scene.objects if each.type == "MESH"}


def cloud(frame):
    """Every vertex of the scene in the world."""
    matrices = poses(frame)
    return np.concatenate(
        [read_vertices(bpy.data.objects[name].data) @ m[:3, :3].T + m[:3, 3] for name, m in matrices.items()]
    )


def same_cloud(first, second):
    tree = KDTree(len(first))
    for index, point in enumerate(first.tolist()):
        tree.insert(point, index)
    tree.balance()
    return max(tree.find(point)[2] for point in second[::7].tolist()) < 0.3


def test_a_speed_in_rpm_is_that_many_turns_a_minute(scene):
    chosen("reducer").gearwright.rpm = 30
    go(1 + scene.render.fps // 2)
    assert bpy.data.objects["pinion"].rotation_euler.z == pytest.approx(np.pi / 2, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "frames"), [("reducer", 600), ("shifted", 120), ("planetary", 240), ("elliptical", 120)]
)
def test_a_loop_is_seamless(scene, name, frames):
    chosen(name)
    OPS.loop()
    assert (scene.frame_start, scene.frame_end) == (1, frames)
    assert same_cloud(cloud(1), cloud(frames + 1)) and not same_cloud(cloud(1), cloud(frames - 3))


def test_a_rack_cannot_loop():
    chosen("rack")
    with pytest.raises(RuntimeError, match="never comes back"):
        OPS.loop()


@pytest.mark.parametrize("name", ["planetary", "rack", "elliptical"])
def test_baked_keys_give_the_same_motion_until_the_next_edit(scene, name):
    scene.frame_end = 6
    root = chosen(name, motion={"turns": 3.3, "frames": 6})
    driven = [poses(frame) for frame in (1, 4, 7)]
    OPS.bake()
    root["speed"] = 0.0
    root.update_tag()
    for expected, frame in zip(driven, (1, 4, 7), strict=True):
        assert all(np.allclose(matrix, expected[part], atol=1e-4) for part, matrix in poses(frame).items())
    turning = [
        curve for action in bpy.data.actions for curve in curves_of(action) if curve.data_path == "rotation_euler"
    ]
    assert max(abs(curve.evaluate(7) - curve.evaluate(1)) for curve in turning) >= 3.3 * 2 * np.pi - 1e-4
    root.gearwright.gear_backlash = 0.07
    assert all(np.allclose(matrix, poses(1)[part]) for part, matrix in poses(4).items())


@pytest.mark.parametrize("is_of_earlier_release", [False, True])
def test_a_baked_channel_has_no_driver_until_the_rig_comes_back(scene, is_of_earlier_release):
    def channels():
        drivers = ((own, curve) for own in root.children for curve in own.animation_data.drivers)
        return {(own.name, curve.data_path, curve.array_index, curve.mute): curve for own, curve in drivers}

    scene.frame_end = 3
    root = chosen("rack")
    driven = channels()
    OPS.bake()
    assert not {channel[:3] for channel in driven} & {channel[:3] for channel in channels()}
    for (_, path, index, _), curve in driven.items() if is_of_earlier_release else ():
        curve.data_path, curve.array_index = path, index
    unbake(root)
    assert channels().keys() == driven.keys()
    assert not [curve for own in root.children for curve in played_curves(own.animation_data) or ()]


@pytest.mark.parametrize("name", sweep(["gearbox", "planetary", "herringbone", "rack", "elliptical", "handpiece"], 3))
def test_parts_fly_in_without_touching_and_then_run(name, tmp_path):
    root = chosen(name)
    rest, running = poses(1), poses(11)
    OPS.fly_in()
    delay = int(root["delay"])
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    scene = bpy.context.scene
    assert scene.frame_end == 120 + delay
    assert all(np.linalg.norm((matrix - rest[part])[:3, 3]) > 1 for part, matrix in poses(1).items())
    for expected, frame in ((rest, 1), (running, 11)):
        assert all(np.allclose(matrix, expected[part], atol=1e-5) for part, matrix in poses(frame + delay).items())
    scene.frame_end = delay
    assert not gearwright.check(between=False, reach=0.1)["interference"]
    scene.frame_end = 120 + delay
    OPS.fly_in(remove=True)
    assert scene.frame_end == 120 and len(bpy.data.objects) == len(rest) + 1


def test_a_helical_gear_that_did_not_screw_would_collide(scene):
    root = chosen("rack")
    OPS.fly_in()
    scene.frame_end = int(root["delay"])
    guide = bpy.data.objects["pinion"].constraints[0].target
    for curve in curves_of(guide.animation_data.action):
        curve.mute = curve.data_path == "rotation_euler"
    guide.rotation_euler.z = 0
    assert gearwright.check(between=False, frames=61)["interference"]


def test_the_studio_frames_the_whole_motion_and_spares_the_users_materials(scene):
    chosen("rack")
    bpy.data.objects["rack"].data.materials[0] = mine = bpy.data.materials.new("Mine")
    OPS.studio(material="metal")
    count = len(bpy.data.objects)
    OPS.studio(material="plastic")
    assert len(bpy.data.objects) == count and bpy.data.objects["rack"].active_material == mine
    assert bpy.data.objects["pinion"].active_material.metallic == 0
    seen = []
    for frame in (1, 120):
        go(frame)
        for each in map(bpy.data.objects.get, ("rack", "pinion")):
            seen += [
                world_to_camera_view(scene, scene.camera, each.matrix_world @ vertex.co)[:2]
                for vertex in each.data.vertices[:]
            ]
    assert np.min(seen) > 0 and np.max(seen) < 1 and np.ptp(seen, axis=0).max() > 0.8
    assert gearwright.check(frames=2, between=False)["parts"] == ["pinion", "rack"]


@pytest.mark.parametrize("unit", [1.0, 0.001, 0.0254])
def test_exports_have_their_true_size_at_any_scene_unit(scene, tmp_path, unit):
    scene.unit_settings.scale_length, scene.frame_end = unit, 30
    root = chosen("reducer")
    before = len(bpy.data.objects), len(bpy.data.scenes), len(bpy.data.collections), root.parent, scene.frame_end
    OPS.export_files(directory=str(tmp_path), formats={"stl", "obj", "ply", "glb", "blend", "dxf"})
    assert (
        len(bpy.data.objects),
        len(bpy.data.scenes),
        len(bpy.data.collections),
        root.parent,
        scene.frame_end,
    ) == before
    for ending in ("stl", "obj", "ply"):
        mesh = trimesh.load(tmp_path / f"pinion.{ending}", force="mesh")
        assert mesh.is_volume and mesh.extents == pytest.approx([52, 52, 20], abs=0.02)
    assert trimesh.load(tmp_path / "assembly.glb").extents == pytest.approx([0.112, 0.02, 0.064], abs=5e-4)
    data = (tmp_path / "assembly.glb").read_bytes()
    length = struct.unpack_from("<I", data, 12)[0]
    gltf = json.loads(data[20 : 20 + length])
    (animation,) = gltf["animations"]
    channel = next(
        each
        for each in animation["channels"]
        if gltf["nodes"][each["target"]["node"]]["name"] == "pinion" and each["target"]["path"] == "rotation"
    )
    view = gltf["bufferViews"][gltf["accessors"][animation["samplers"][channel["sampler"]]["output"]]["bufferView"]]
    turns = np.frombuffer(data, "<f4", view["byteLength"] // 4, 28 + length + view["byteOffset"]).reshape(-1, 4)
    assert 2 * np.arcsin(turns[:, 1]) == pytest.approx(np.radians(np.arange(31) * 3), abs=1e-5)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "assembly.blend"))
    assert gearwright.check()["worst"]["clearance"] == pytest.approx(0.047, abs=2e-3)
