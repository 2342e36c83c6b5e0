import bmesh
import bpy
import numpy as np
import pytest
import trimesh
from gearwright.gear_addon.formats import FORMATS
from gearwright.gear_addon.scene.exporting import file_names
from gearwright.gear_addon.scene.keyframes import curves_of
from mathutils import Matrix
from support.designs import example, sweep, written
from support.glb import Player
from support.scenes import add, animate, chosen

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


@pytest.mark.parametrize(
    ("name", "turns"), [("reducer", 80), ("planetary", -150), ("elliptical", 3), ("rack", 1), ("bevel", 70)]
)
def test_a_glb_moves_as_the_scene_does_also_between_frames(scene, tmp_path, name, turns):
    scene.render.fps, scene.render.fps_base = 30, 1.001
    root = chosen(name, motion={"turns": turns})
    root.location, root.rotation_euler = (5, 6, 7), (0.3, 0.2, 0.1)
    player = Player(tmp_path)
    assert list(player.ends) == pytest.approx([120 * 1.001 / 30])
    assert max(player.miss(part, frame) for part in example(name).parts for frame in (1.25, 33.5, 77.875, 120)) < 0.02


def test_a_glb_has_materials_hidden_gears_and_what_deforms(scene, tmp_path):
    scene.render.fps_base = 1.001
    chosen("reducer")
    wheel = bpy.data.objects["wheel"]
    wheel.data.materials[0] = bpy.data.materials.new("Mine")
    wheel.hide_viewport = True
    flag = add("cube", "flag")
    flag.parent = wheel
    flag.shape_key_add()
    animate(flag.shape_key_add(), "value", {1: 0.0, 120: 1.0})
    bpy.context.view_layer.objects.active = bpy.data.objects["pinion"]
    player = Player(tmp_path)
    assert wheel.hide_viewport and scene.frame_end == 120 and not bpy.data.collections
    wheel.hide_viewport = False
    assert player.miss("wheel", 50) < 1e-3 and player.miss("flag", 50) < 1e-3
    assert "weights" in [each["target"]["path"] for each in player.animation["channels"]]
    assert list(player.ends) == pytest.approx([120 * 1.001 / 24] * len(player.ends))
    names = [player.json["materials"][each["primitives"][0]["material"]]["name"] for each in player.json["meshes"]]
    assert len(set(names)) == 3 and "Mine" in names
    assert trimesh.load(tmp_path / "assembly.glb").extents.max() == pytest.approx(0.112, rel=0.01)


def test_baked_keys_are_never_half_a_turn_apart_and_reach_hidden_gears():
    chosen("reducer", motion={"turns": 80})
    bpy.data.objects["wheel"].hide_viewport = True
    OPS.bake()
    OPS.bake()
    for name, turns in (("pinion", 80), ("wheel", -64)):
        (curve,) = curves_of(bpy.data.objects[name].animation_data.action)
        steps = np.diff([point.co.y for point in curve.keyframe_points])
        assert abs(steps).max() < 2 and steps.sum() == pytest.approx(2 * np.pi * turns)


def test_a_blend_keeps_the_frame_rate(scene, tmp_path):
    scene.render.fps, scene.render.fps_base = 30, 1.001
    chosen("reducer")
    OPS.export_files(directory=str(tmp_path), formats={"blend"})
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "assembly.blend"))
    assert bpy.data.scenes[0].render.fps / bpy.data.scenes[0].render.fps_base == pytest.approx(29.97, abs=1e-3)


def exported(folder, capfd, **options):
    capfd.readouterr()
    OPS.export_files(directory=str(folder), **options)
    return capfd.readouterr().out, {path.name: trimesh.load(path) for path in written(folder)}


def volume_of(mesh):
    solid = bmesh.new()
    solid.from_mesh(mesh)
    return solid.calc_volume()


def array(each):
    modifier = each.modifiers.new("Array", "ARRAY")
    modifier.relative_offset_displace = (0, 0, 2)


@pytest.mark.parametrize(
    ("change", "word"),
    sweep(
        [
            (lambda each: each.data.transform(Matrix.Diagonal((1, 1, 2, 1))), "edited"),
            (array, "modifiers"),
            (lambda each: setattr(each, "scale", (1, 1, -2)), "scaled"),
        ],
        1,
    ),
)
def test_meshes_are_exported_as_designed_or_as_in_the_scene_with_a_warning(tmp_path, capfd, change, word):
    chosen("reducer")
    OPS.paint_contact()
    said, designed = exported(tmp_path, capfd, source="scene")
    assert "Warning" not in said
    # A painted mesh has more chords on its flanks, so it is not quite the designed one.
    painted = volume_of(bpy.data.objects["wheel"].data)
    assert painted == pytest.approx(designed["wheel.stl"].volume, rel=1e-4)
    change(bpy.data.objects["wheel"])
    said, meshes = exported(tmp_path, capfd)
    assert (
        f"wheel ({word}). STL: written as designed" in said
        and meshes["wheel.stl"].volume == designed["wheel.stl"].volume
    )
    said, meshes = exported(tmp_path, capfd, source="scene", formats={"stl", "obj", "ply"})
    assert "written as in the scene" in said and len(meshes) == 6
    volumes = {"pinion": designed["pinion.stl"].volume, "wheel": 2 * painted}
    for name, mesh in meshes.items():
        assert mesh.volume == pytest.approx(volumes[name[:-4]], rel=1e-5)


def test_a_planet_that_differs_from_the_others_gets_its_own_file(tmp_path, capfd):
    chosen("planetary")
    last = list(example("planetary").parts)[-1]
    array(bpy.data.objects[last])
    assert set(exported(tmp_path, capfd, source="scene")[1]) == {
        f"{name}.stl" for name in (*example("planetary").bodies, last)
    }


def test_an_export_that_may_not_overwrite_knows_every_file_it_would_write(tmp_path, scene):
    scene.frame_end = 2
    chosen("elliptical")
    formats = set(FORMATS) - {"step"}
    OPS.export_files(directory=str(tmp_path), formats=formats, overwrite=False)
    names = {path.name for path in written(tmp_path)}
    assert names == set(file_names(example("elliptical"), formats)) - {"follower-plot.svg"}
    (tmp_path / "driver.stl").write_text("mine")
    (tmp_path / "a.toml").write_text("mine")
    with pytest.raises(RuntimeError, match=r"driver\.stl would be lost"):
        OPS.export_files(directory=str(tmp_path), overwrite=False)
    with pytest.raises(RuntimeError, match=r"a\.toml would be lost"):
        OPS.export_design(filepath=str(tmp_path / "a"), overwrite=False)
    assert (tmp_path / "driver.stl").read_text() == (tmp_path / "a.toml").read_text() == "mine"
