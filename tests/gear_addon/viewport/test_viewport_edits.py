"""What the viewport's tools do to a scene. tests/window tries them with the mouse."""

import bmesh
import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.properties.lengths import length_text
from gearwright.gear_addon.scene import presets, storage
from gearwright.gear_addon.scene.object_edits import follow_edits, remember
from gearwright.gear_addon.scene.sites import site_of
from mathutils import Matrix
from support.designs import coarse, sweep
from support.scenes import build

OPS, pytestmark = bpy.ops.gearwright, pytest.mark.usefixtures("addon")


def select(*names):
    for each in bpy.context.scene.objects:
        each.select_set(each.name in names)
    bpy.context.view_layer.objects.active = bpy.data.objects[names[-1]]
    return bpy.data.objects[names[-1]]


def gears_of(target):
    return list(storage.stored_assembly(storage.root_of(target)).design.gears)


def places(*names):
    bpy.context.view_layer.update()
    return np.array([bpy.data.objects[name].matrix_world for name in names])


def collides():
    return gearwright.check(frames=6, between=False)["interference"]


def test_a_new_pair_stands_at_the_standard_distance_unless_its_shifts_are_to_balance():
    for options, distance in (({"least_shift": False}, 48.464), ({}, 48)):
        OPS.add_pair(**options)
        root = storage.root_of(bpy.context.active_object)
        assert max(each.location.x for each in root.children) == pytest.approx(distance, abs=1e-3)


@pytest.mark.parametrize("way", ["EXEC_DEFAULT", "INVOKE_DEFAULT"])
def test_a_file_a_script_and_the_button_give_the_same_gears(way):
    def teeth(root):
        return {part["gearwright_part"]: part.data["gearwright_print"] for part in root.children}

    gears = {"pinion": {"teeth": 18}, "wheel": {"teeth": 30}}
    tables = {"defaults": {"module": 2}, "gears": gears, "pairs": [{"driver": "pinion", "driven": "wheel"}]}
    from_file = teeth(gearwright.build(gearwright.read_design(tables)))
    OPS.add_pair(way, module=2)
    assert teeth(storage.root_of(bpy.context.active_object)) == from_file
    OPS.add_gear(way, module=2, teeth=18)
    OPS.add_mate(way, teeth=30)
    assert teeth(storage.root_of(bpy.context.active_object)) == from_file

    wheel = bpy.context.active_object.gearwright
    assert wheel.gear_backlash == pytest.approx(0.05)
    wheel.making_process = "fdm"
    assert wheel.gear_backlash == pytest.approx(0.1)


@pytest.mark.parametrize("with_the_bin", [False, True])
def test_a_gear_goes_and_the_rest_stands_still(with_the_bin):
    OPS.add_pair()
    select("wheel")
    OPS.add_mate(direction=40, teeth=12)
    OPS.add_mate(direction=90)
    before, _ = places("pinion", "wheel2", "wheel3"), remember()
    if with_the_bin:
        OPS.remove(among="gear", index=1)
    else:
        bpy.data.objects.remove(bpy.data.objects["wheel"])
        assert not follow_edits()
    assert gears_of(bpy.data.objects["pinion"]) == ["pinion", "wheel2", "wheel3"]
    assert np.allclose(places("pinion", "wheel2", "wheel3"), before, atol=1e-4) and not collides()


@pytest.mark.parametrize(
    ("name", "copied"),
    [("gearbox", 2), ("planetary", 2), ("spiral-bevel", 1), ("variable-ratio", 1), ("motor-gearbox", 2), ("rack", 2)],
)
def test_duplicates_become_an_assembly_of_their_own_where_they_stand(name, copied):
    root = build(name, **coarse(name))
    design, _ = storage.design_of(root), remember()
    select(*gears_of(root)[:copied])
    bpy.ops.object.duplicate()
    copies = list(bpy.context.selected_objects)
    for each in copies:
        each.location.z += 300
    before = places(*(each.name for each in copies))
    assert not follow_edits() and storage.design_of(root) == design
    assert len({storage.root_of(each) for each in copies} - {root}) == 1
    assert np.allclose(places(*(each.name for each in copies))[..., 2:], before[..., 2:], atol=1e-3) and not collides()


def test_a_renamed_object_renames_its_gear_and_a_bad_name_is_refused():
    OPS.add_pair()
    remember()
    bpy.data.objects["wheel"].name = "crank wheel"
    assert not follow_edits() and gears_of(bpy.data.objects["pinion"]) == ["pinion", "crank wheel"]
    bpy.data.objects["pinion"].name = "a/b"
    assert "no file can have it" in follow_edits()[0] and not follow_edits()


def test_the_tool_finds_an_assembly_where_most_of_it_stands(scene):
    OPS.add_pair()
    pinion, wheel = select("pinion"), select("wheel")
    pinion.location.y += 70
    assert site_of(scene, wheel.parent).pose[1, 3] == pytest.approx(0, abs=1e-4)
    wheel.location.y += 70
    assert site_of(scene, wheel.parent).pose[1, 3] == pytest.approx(70)


def test_gears_that_are_turned_together_come_back_into_phase(scene):
    OPS.add_pair()
    remember()
    wheel = select("pinion", "wheel")
    wheel.location = Matrix.Rotation(0.5, 3, "Z") @ wheel.location
    assert collides()
    follow_edits()
    assert not collides()
    assert site_of(scene, wheel.parent).pose[1, 0] == pytest.approx(np.sin(0.5), abs=1e-5)


@pytest.mark.parametrize(
    ("name", "driven"), sweep([("reducer", "pinion"), ("planetary", "ring"), ("motor-gearbox", "pinion")], 2)
)
def test_mesh_selected_joins_two_assemblies(scene, name, driven):
    other = build(name, **coarse(name))
    other.location.y, target = 400, bpy.data.objects[driven]
    target.modifiers.new("mine", "WELD")
    scene.unit_settings.scale_length = 0.01
    OPS.add_gear(module=target.gearwright.gear_module)
    driver = bpy.context.active_object
    select(driver.name, driven)
    if name == "planetary":
        before = len(bpy.data.objects), storage.design_of(other)
        with pytest.raises(RuntimeError):
            OPS.connect()
        assert before == (len(bpy.data.objects), storage.design_of(other))
        return
    OPS.connect()
    assert storage.root_of(target) == driver.parent and "mine" in target.modifiers
    assert sum(bool(storage.design_of(each)) for each in bpy.data.objects) == 1 and not collides()


def test_the_handles_work_from_a_script_and_a_refusal_changes_nothing():
    OPS.add_pair(least_shift=True)
    wheel = select("wheel")
    for handle, value in (("roll", 90), ("teeth", 40), ("face_width", 7), ("crank", 45)):
        before = places("wheel")[0]
        OPS.adjust(handle=handle, value=value)
    assert (places("wheel")[0] @ np.linalg.inv(before))[1, 0] == pytest.approx(0.5**0.5, abs=1e-4)
    assert wheel.location[:] == pytest.approx((0, 58, 0), abs=1e-4) and wheel.dimensions.z == pytest.approx(7)
    with pytest.raises(RuntimeError, match="Slide does not apply"):
        OPS.adjust(handle="slide", value=3)


def evaluated(target):
    mesh = bmesh.new()
    mesh.from_object(target, bpy.context.evaluated_depsgraph_get())
    top = max(each.co.z for each in mesh.verts)
    folded = any(
        face.normal.z < -0.5 and face.calc_center_median().z > top - 1e-4 and face.calc_area() > 1e-6
        for face in mesh.faces
    )
    assert all(edge.is_manifold for edge in mesh.edges) and not folded
    return mesh.calc_volume()


def test_bevel_and_subdivision_give_a_sound_gear_through_edits():
    OPS.add_gear()
    gear = bpy.context.active_object
    gear.gearwright.gear_bore = 8
    volume, _ = evaluated(gear), remember()
    smooth = gear.modifiers.new("Subdivision", "SUBSURF")
    assert evaluated(gear) == pytest.approx(volume, rel=1e-4)
    gear.modifiers.remove(smooth)
    remember()
    gear.modifiers.new("Bevel", "BEVEL")
    assert evaluated(gear) > volume - 1
    follow_edits()
    assert 5 < volume - evaluated(gear) < 40
    gear.gearwright.gear_module = 0.8
    assert gear.modifiers[0].width == pytest.approx(0.08, rel=0.01)
    OPS.round_edges(remove=True)
    assert not gear.modifiers


def test_coarse_meshes_have_far_fewer_faces_and_still_run_clear():
    OPS.add_pair(style="helical")
    gear = bpy.context.active_object
    faces = len(gear.data.polygons)
    gear.gearwright.is_coarse = True
    assert len(gear.data.polygons) < faces / 8 and not collides()
    gear.gearwright.is_coarse = False
    assert len(gear.data.polygons) == faces


def test_one_click_sets_a_metre_scene_up_and_the_gears_keep_their_size(scene):
    scene.unit_settings.scale_length = 1
    OPS.add_gear(module=2, least_shift=True)
    assert length_text(52, scene) == "0.052 m"
    OPS.real_sizes()
    assert bpy.context.active_object.dimensions.x == pytest.approx(52, rel=1e-3) and length_text(52, scene) == "52 mm"


def test_a_preset_is_saved_added_and_deleted(tmp_path, monkeypatch):
    monkeypatch.setattr(presets, "_folder", lambda: tmp_path / "new")
    OPS.add_pair(driven_teeth=41)
    OPS.save_preset(name="Mine")
    for name, words in (("mine", "already"), ("../up", "no file can have it")):
        with pytest.raises(RuntimeError, match=words):
            OPS.save_preset(name=name)
    OPS.add_preset(name="Mine")
    assert bpy.data.objects["wheel.001"].gearwright.gear_teeth == 41
    OPS.remove_preset(name="Mine")
    assert not presets.preset_names()
