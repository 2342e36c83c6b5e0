"""Features and frames in a scene: edits, the check, the fly-in, UVs and materials."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.gear_addon.scene import storage
from gearwright.geomlib.documents.figures import body_figures
from support.designs import coarse, pair_tables, pose_at, sweep
from support.judges import manifold
from support.scenes import build, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def pick(name):
    bpy.context.view_layer.objects.active = bpy.data.objects[name]
    return bpy.context.object.gearwright


def follows(root):
    assert not storage.problem_of(root)
    assembly, objects = storage.stored_assembly(root), storage.parts_of(root, bpy.data.objects)
    go(17)
    assert objects.keys() == assembly.components.keys() and len(bpy.data.meshes) == len(assembly.component_bodies)
    for name, each in objects.items():
        assert np.array(each.matrix_world) == pytest.approx(pose_at(assembly, name, 17), abs=1e-3)
        assert len(each.data.vertices) == len(assembly.components[name].body.solid().vertices)
    return assembly


@pytest.mark.parametrize("name", sweep(["motor-gearbox", "nema17-planetary"], 1))
def test_the_examples_check_clean_and_fail_with_a_part_out_of_place(name):
    root = build(name)
    data = gearwright.check(frames=25)
    assert not (data["interference"] or data["warnings"] or data["at_rest"] or data["left_out"])
    assert set(data["parts"]) == follows(root).components.keys()
    bpy.data.objects["screw"].location.x += 0.5
    assert gearwright.check(frames=2, between=False)["interference"]


def test_a_frame_follows_edits_and_goes_without_a_trace():
    root = build("reducer", **coarse("reducer"))
    pick("wheel").has_frame = True
    before = follows(root).added["wheel_bearing"].mount[0, 3]
    pick("wheel_shaft").gear_teeth = 40
    assert follows(root).added["wheel_bearing"].mount[0, 3] == before + 10
    pick("wheel").gear_name = "big"
    assert "big_bearing_2" in follows(root).components and "big_shaft" in bpy.data.objects
    pick("top_plate").frame_motor = "nema17"
    assert "does not fit the bore of pinion" in storage.problem_of(root)
    pick("pinion").gear_fits = "nema17"
    assert "motor" in follows(root).components
    assert not gearwright.check(frames=3, between=False)["interference"]
    pick("motor").has_frame = False
    assert list(follows(root).components) == ["pinion", "big"]


def test_each_feature_can_be_ticked_on_a_bare_gear():
    OPS.add_gear(teeth=60, module=2)
    root, values = storage.root_of(bpy.context.object), bpy.context.object.gearwright
    for name, value in {
        "gear_set_screw": True,
        "gear_set_screw_nut": "hex",
        "gear_bore_shape": "d",
        "gear_spokes": True,
        "gear_chamfer_1": 0.3,
        "gear_timing_mark": True,
    }.items():
        setattr(values, name, value)
        figures = body_figures(follows(root).parts["pinion"].body)
    assert (figures["set_screw_nut"], figures["bore_shape"], figures["chamfer"]) == ("hex", "d", [0, 0.3])
    assert values.gear_spokes_width == pytest.approx(figures["spokes_width"])


def test_a_joined_gear_is_edited_through_its_solid_and_can_leave_it():
    tables = coarse("motor-gearbox")
    del tables["frame"]
    root = gearwright.build(gearwright.read_design(tables))
    pick("wheel")
    OPS.pick(among="gear", index=2)
    assert bpy.context.object.name == "wheel" and selection_of(bpy.context.object).focus.gear == "step"
    bpy.context.object.gearwright.gear_teeth = 20
    assert follows(root).design.gears["step"].teeth == 20 and "step" not in bpy.data.objects
    bpy.context.object.gearwright.gear_joined = False
    assert "step" in follows(root).components


@pytest.mark.parametrize("shift", [0.0, -0.6])
def test_the_check_of_joined_gears_agrees_with_manifold3d(shift):
    tables = coarse("motor-gearbox")
    del tables["frame"]
    assembly = storage.stored_assembly(gearwright.build(gearwright.read_design(tables)))
    bpy.data.objects["output"].location.x += shift
    data = gearwright.check(frames=4)
    (found,) = (each for each in data["pairs"] if set(each["parts"]) == {"wheel", "output"})
    go(found["frame"])
    one, other = (
        manifold(solid.vertices, solid.triangulated()).transform(np.array(bpy.data.objects[name].matrix_world)[:3])
        for name in found["parts"]
        for solid in [assembly.components[name].body.solid()]
    )
    assert data["interference"] == bool(shift) == ((one ^ other).volume() > 0)
    assert shift or found["clearance"] == pytest.approx(one.min_gap(other, 1), abs=found["tolerance"])


@pytest.mark.sweep
def test_a_collar_or_a_joined_wheel_that_rubs_is_found_beside_teeth_that_run_clear():
    pinion = {"teeth": 18, "face_width": 6, "hub": {"diameter": 50, "length": 14}}
    gearwright.build(
        gearwright.read_design(
            pair_tables(pinion, {"teeth": 30, "face_width": 8}, {"module": 2, "backlash": 0.2, "tolerance": 0.02})
        )
    )
    assert gearwright.check(frames=3)["worst"]["clearance"] == pytest.approx(-1, abs=0.05)
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.unit_settings.scale_length = 0.001
    tables = coarse("motor-gearbox")
    del tables["frame"]
    gearwright.build(gearwright.read_design(tables))
    bpy.data.objects["output"].location.z -= 9.8
    assert gearwright.check(frames=3)["worst"]["clearance"] == pytest.approx(-0.3, abs=0.03)


@pytest.mark.parametrize("name", sweep(["motor-gearbox", "nema17-planetary"], 1))
def test_a_whole_gearbox_flies_in(name, scene):
    root = build(name, **coarse(name))
    pick("motor")
    OPS.fly_in()
    flying = {each.name for each in bpy.data.objects if each.constraints}
    assert storage.stored_assembly(root).components.keys() - flying == {
        "motor_shaft",
        *storage.stored_assembly(root).ground,
    }
    assert not gearwright.check(frames=9, between=False)["interference"]


def uvs_by_place(mesh):
    uvs, corners = np.empty((len(mesh.loops), 2), np.float32), np.empty(len(mesh.loops), np.int32)
    mesh.uv_layers[0].data.foreach_get("uv", uvs.ravel())
    mesh.loops.foreach_get("vertex_index", corners)
    return uvs, np.array([each.co for each in mesh.vertices])[corners]


@pytest.mark.parametrize("name", ["reducer", "rack", "bevel", "worm", "lantern", "elliptical"])
def test_teeth_and_body_keep_their_materials_and_uvs_through_an_edit(name):
    root = build(name, **coarse(name))
    gears = list(storage.parts_of(root, bpy.data.objects).values())
    for gear in gears:
        gear.data.materials[1], gear.data.uv_layers[0].name = bpy.data.materials.new("Mine"), "Mapped"
    pick(gears[0].name).gear_backlash = 0.07
    assembly = follows(root)
    for gear in gears:
        mesh, body = gear.data, assembly.parts[gear.name].body
        assert [each.name[:4] for each in mesh.materials] == ["Gear", "Mine"] and mesh.uv_layers.keys() == ["Mapped"]
        uvs, places = uvs_by_place(mesh)
        face = max(mesh.polygons, key=lambda each: each.area * (abs(each.normal.z) > 0.999))
        assert uvs[face.loop_indices] == pytest.approx(places[face.loop_indices, :2] / 100 + 0.5, abs=1e-5)
        # No face is squeezed to a line, and the teeth are those that a mate can touch.
        for face in list(mesh.polygons)[:: 1 + len(mesh.polygons) // 300]:
            (ux, uy), (vx, vy) = np.diff(uvs[face.loop_indices][:3].astype(float), axis=0)
            assert face.area < 1e-2 or abs(ux * vy - uy * vx) * 1e4 > 0.1 * face.area
        slots = (
            {each.material_index for each in mesh.polygons if abs(each.normal.z) > 0.99999},
            {each.material_index for each in mesh.polygons},
        )
        assert slots == ({0}, {0, 1}) and body.solid().of_teeth.size
