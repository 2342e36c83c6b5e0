import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.properties.ratio_curve import curve_node
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.meshes import read_vertices
from gearwright.geomlib.design_files.examples import example_names, example_path
from gearwright.geomlib.editing.fields import FIELDS
from support.designs import TYPICAL, pose_at, sweep, sweep_but
from support.scenes import animate, build, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright


def pick(*names):
    bpy.context.view_layer.update()
    for each in bpy.context.view_layer.objects:
        each.select_set(each.name in names)
    bpy.context.view_layer.objects.active = bpy.data.objects[names[-1]]
    return bpy.context.object.gearwright


def root():
    return storage.root_of(bpy.context.object)


def tables():
    return storage.stored_assembly(root()).design.tables


def runs_free():
    assert not storage.problem_of(root())
    data = gearwright.check(frames=7, between=False)
    return not data["interference"] and data["worst"]["clearance"] < 0.06 * tables()["defaults"].get("module", 5)


def test_a_first_pair_is_sound_visible_and_clear_of_the_default_cube():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    OPS.add_pair()
    assert min(bpy.data.objects["pinion"].dimensions) >= 0.5
    assert not gearwright.report(storage.stored_assembly(root()).design)["warnings"]
    OPS.check()
    assert runs_free()


@pytest.mark.parametrize("style", ["spur", "helical", "herringbone"])
@pytest.mark.parametrize("mate", ["gear", "ring", "rack"])
def test_a_mate_is_placed_and_phased(style, mate):
    OPS.add_gear(style=style, teeth=17)
    OPS.add_mate(mate=mate)
    assert len(tables()["pairs"]) == 1 and runs_free()


def test_a_train_grows_by_mates_shafts_and_planets():
    OPS.add_pair()
    pick("wheel")
    OPS.add_mate()
    OPS.add_on_shaft()
    OPS.add_planets(count=4)
    assert len(bpy.data.objects) == 11 and runs_free()
    OPS.remove(among="stage", index=0)
    assert "carrier" not in bpy.data.objects and bpy.data.objects["planet"].parent == root()
    pick("pinion")
    OPS.add_mate(mate="face")
    assert tables()["gears"]["crown"]["kind"] == "face"


def test_an_edit_rebuilds_only_what_depends_on_it_and_keeps_the_users_work():
    assembly = build("gearbox")
    first, output = bpy.data.objects["input"], bpy.data.objects["output"]
    first.data.vertices[0].co.z -= 0.5
    edited = read_vertices(first.data)
    output.name = "My output"
    output.data.materials[0] = output.data.materials[1] = material = bpy.data.materials.new("Mine")
    output.modifiers.new("Mine", "WEIGHTED_NORMAL")
    output.parent = holder = bpy.data.objects.new("Holder", None)
    animate(output, "color", {1: (1, 0, 0, 1), 9: (0, 1, 0, 1)})
    animate(assembly, '["angle"]', {1: 0.0, 9: 1.0})
    pick("My output").gear_teeth = 41
    assert tables()["gears"]["output"]["teeth"] == 41
    assert np.hypot(*read_vertices(output.data)[:, :2].T).max() < 43.5
    assert np.array_equal(read_vertices(first.data), edited)
    assert (output.name, output.parent, list(output.data.materials), len(output.modifiers)) == (
        "My output",
        holder,
        [material] * 2,
        1,
    )
    go(9)
    assert (tuple(output.color), assembly["angle"]) == ((0, 1, 0, 1), 1)
    assert runs_free()


def test_an_impossible_value_shows_its_message_and_keeps_the_mesh():
    build("reducer")
    values, before = pick("pinion"), read_vertices(bpy.data.objects["pinion"].data)
    values.gear_bore = 44
    assert "leaves no wall" in storage.problem_of(root()) and values.gear_bore == 44
    assert np.array_equal(read_vertices(bpy.context.object.data), before) and tables()["gears"]["pinion"]["bore"] == 10
    with pytest.raises(RuntimeError, match="not built"):
        OPS.export_design(filepath="unused.toml")
    values.gear_teeth = 40
    assert tables()["gears"]["pinion"] == {"teeth": 40, "bore": 44, "keyway": True} and runs_free()
    values.gear_bore = 90
    OPS.revert()
    assert values.gear_bore == 44 and not storage.problem_of(root())


def test_shared_values_change_for_all_until_a_gear_takes_its_own():
    build("reducer")
    values = pick("wheel")
    values.gear_module = 1.5
    values.gear_pressure_angle = 25
    assert tables()["defaults"] == {"module": 1.5, "face_width": 20, "backlash": 0.05, "pressure_angle": 25}
    OPS.share(key="face_width", shared=False)
    values.gear_face_width = 0.1 + 12
    assert (tables()["gears"]["wheel"]["face_width"], pick("pinion").gear_face_width) == (12.1, 20)
    OPS.unset(field="gear_face_width")
    assert pick("pinion").gear_face_width == 15
    OPS.share(key="bore", shared=True)
    assert pick("wheel").gear_bore == 10
    values.size_key = "diametral_pitch"
    assert tables()["defaults"]["diametral_pitch"] == pytest.approx(25.4 / 1.5) and runs_free()


@pytest.mark.parametrize("kind", ["helical", "herringbone", "noncircular", "rack", "face"])
def test_a_gear_can_become_another_kind_and_come_back(kind):
    OPS.add_pair(driven_teeth=72)
    values = pick("wheel")
    values.gear_kind = kind
    assert not storage.problem_of(root()) and storage.stored_assembly(root()).design.gears["wheel"].kind == kind
    values.gear_kind = "spur"
    assert runs_free()


def test_optional_tables_start_with_values_that_fit():
    build("reducer")
    values = pick("wheel")
    values.gear_keyway, values.gear_hub, values.gear_rim, values.pair_load, values.gear_shift_auto = (
        "custom",
        True,
        True,
        True,
        True,
    )
    values.gear_hub_length = 33
    assert runs_free() and bpy.context.object.evaluated_get(
        bpy.context.evaluated_depsgraph_get()
    ).dimensions.z == pytest.approx(33)
    assert tables()["gears"]["wheel"]["keyway"] == {"width": 4, "depth": 1.8}
    values.gear_hub = False
    assert "hub" not in tables()["gears"]["wheel"]


def test_every_field_of_a_design_is_a_property_with_a_tooltip():
    properties = bpy.types.Object.bl_rna.properties["gearwright"].fixed_type.properties
    assert all(properties[name].description for name in FIELDS)


@pytest.mark.parametrize("name", sweep_but(example_names(), *TYPICAL))
def test_designs_come_in_and_go_out_without_loss(name, tmp_path):
    OPS.import_design(filepath=str(example_path(name)))
    OPS.export_design(filepath=str(tmp_path / "ünï 기어"))
    assert gearwright.load_design(tmp_path / "ünï 기어.toml") == gearwright.load_design(example_path(name))
    assert example_path(name).with_suffix(".png").is_file()


def test_a_ratio_is_edited_as_segments_drawn_or_loaded(tmp_path):
    build("variable-ratio")
    values = pick("driver")
    OPS.pick(among="row", index=1)
    values.pair_ratio_row_law = "cycloidal"
    assert tables()["pairs"][0]["ratio"][1]["law"] == "cycloidal"
    values.pair_close = True
    OPS.split_row()
    assert [row["until"] for row in tables()["pairs"][0]["ratio"]] == [90, 135, 180, 270, 360]
    OPS.remove(among="row", index=1)
    OPS.draw_ratio(step="open")
    curve_node().mapping.curves[0].points[7].location.y = 1.3
    OPS.draw_ratio(step="apply")
    assert (
        dict(map(tuple, tables()["pairs"][0]["ratio"]["points"]))[210] == pytest.approx(1.3, abs=0.01) and runs_free()
    )
    (tmp_path / "k.csv").write_text("angle;ratio\n0;0,9\n90;1\n180;1,1\n270;1\n")
    OPS.import_ratio(filepath=str(tmp_path / "k.csv"))
    assert tables()["pairs"][0]["ratio"]["points"][2] == [180, 1.1]
    values.pair_ratio = "ellipse"
    values.pair_ratio_lobes_1 = 2
    assert tables()["pairs"][0]["ratio"] == {"ellipse": 0.2, "lobes": [1, 2]} and runs_free()


def test_renaming_a_gear_follows_through_the_design():
    build("planetary")
    pick("planet_3").gear_name = "idler"
    assert tables()["planetary"][0]["planet"] == "idler" and bpy.context.object.name == "idler_3"
    bpy.context.object.gearwright.gear_name = "a/b"
    assert "no file can have it" in storage.problem_of(root())
    pick("sun").gear_teeth = 15
    assert runs_free()


def test_undo_and_redo():
    bpy.ops.ed.undo_push()
    OPS.add_pair()
    bpy.ops.ed.undo_push()
    pick("wheel").gear_teeth = 44
    bpy.ops.ed.undo_push()
    for step, teeth in ((bpy.ops.ed.undo, 30), (bpy.ops.ed.redo, 44)):
        step()
        assert pick("wheel").gear_teeth == teeth and runs_free()


@pytest.mark.parametrize("linked", [False, True])
def test_a_duplicated_assembly_is_its_own(linked):
    first = build("reducer")
    before = read_vertices(bpy.data.objects["wheel"].data)
    pick(first.name, "pinion", "wheel")
    bpy.ops.object.duplicate(linked=linked)
    root().location.y = 200
    pick("wheel.001").gear_teeth = 37
    assert root() != first and np.array_equal(read_vertices(bpy.data.objects["wheel"].data), before)
    assert runs_free() and len(gearwright.check(frames=3)["pairs"]) == 2


def test_a_duplicated_gear_follows_edits_and_stays_where_it_was_put():
    build("reducer")
    pick("wheel")
    bpy.ops.object.duplicate()
    bpy.context.object.location = (0, 300, 0)
    pick("wheel").gear_teeth = 37
    copy = bpy.data.objects["wheel.001"]
    assert tuple(copy.location) == (0, 300, 0) and len(copy.data.vertices) == len(bpy.context.object.data.vertices)


@pytest.mark.parametrize("victim", ["pinion", "wheel", "Spur reducer"])
def test_deleting_one_object_leaves_the_rest_working(victim, capfd):
    build("reducer")
    pick(victim)
    bpy.ops.object.delete()
    left = "wheel" if victim == "pinion" else "pinion"
    pick(left).gear_teeth = 28
    go(1)
    rest = bpy.context.object.rotation_euler.z
    go(5)
    assert bpy.context.object.rotation_euler.z != rest and victim not in bpy.context.scene.objects
    OPS.restore()
    assert runs_free() and "rror" not in "".join(capfd.readouterr())


def test_saving_appending_and_reenabling(tmp_path, capfd):
    build("planetary")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    gearwright.unregister()
    assert not hasattr(bpy.data.objects["sun"], "gearwright")
    gearwright.register()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    pick("sun").gear_backlash = 0.02
    assert runs_free()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.unit_settings.scale_length = 0.001
    names = [{"name": name} for name in ("sun", "planet", "ring")]
    bpy.ops.wm.append(directory=str(tmp_path / "a.blend" / "Object"), files=names)
    pick("ring").gear_face_width = 5
    OPS.restore()
    assert len(gearwright.check(frames=3, reach=0.1)["pairs"]) == 8 and "rror" not in "".join(capfd.readouterr())


def test_a_refused_operator_changes_nothing():
    build("reducer")
    pick("pinion")
    before = len(bpy.data.objects), len(bpy.data.meshes), tables()
    for refused in (
        lambda: OPS.add_mate(mate="ring", teeth=10),
        lambda: OPS.add_gear(teeth=1),
        lambda: OPS.import_design(filepath="/none.toml"),
    ):
        with pytest.raises(RuntimeError):
            refused()
    assert (len(bpy.data.objects), len(bpy.data.meshes), tables()) == before


@pytest.mark.parametrize("name", sweep(["gearbox", "planetary", "rack", "elliptical", "handpiece", "rated"], 1))
def test_random_edits_either_build_or_say_why_not(name, capfd):
    rng, assembly = np.random.default_rng(len(name)), build(name)
    properties = [each for each in assembly.gearwright.bl_rna.properties if each.identifier not in ("rna_type", "name")]
    for _ in range(60):
        values, chosen = pick(rng.choice([each.name for each in assembly.children_recursive])), rng.choice(properties)
        now = getattr(values, chosen.identifier)
        choices = {
            "BOOLEAN": lambda now=now: not now,
            "INT": lambda now=now: now + int(rng.integers(-4, 5)),
            "FLOAT": lambda now=now: now * rng.uniform(0.6, 1.5) + rng.uniform(0, 0.2),
            "ENUM": lambda chosen=chosen: str(rng.choice(chosen.enum_items.keys())),
            "STRING": lambda: str(rng.choice(["", "x", *tables()["gears"]])),
        }
        setattr(values, chosen.identifier, choices[chosen.type]())
        if storage.problem_of(assembly):
            storage.drop_draft(assembly)
        built = storage.stored_assembly(assembly)
        go(7)
        objects = storage.parts_of(assembly, bpy.data.objects)
        assert objects.keys() == built.components.keys()
        for part, target in objects.items():
            assert len(target.data.vertices) == len(built.components[part].body.solid().vertices)
            expected = pose_at(built, part, 7.0)
            assert np.array(target.matrix_world) == pytest.approx(expected, abs=1e-3)
    assert "Traceback" not in capfd.readouterr().err


def test_a_pair_is_sized_and_its_shaft_follows_its_load():
    OPS.size(power=0.5, rpm=900, ratio=2)
    values = pick("pinion")
    assert selection_of(bpy.context.object).ratings[0].figures["rated_kw"] >= 0.5 and runs_free()
    before = values.gear_bore
    values.pair_load_power = 2
    assert values.gear_bore > before
    assert "overloaded" in {notice.code for notice in selection_of(bpy.context.object).notices}


@pytest.mark.parametrize(("style", "kinds"), [("bevel", ["bevel", "bevel"]), ("worm", ["worm", "worm_wheel"])])
def test_a_pair_turns_a_corner_and_back(style, kinds):
    def built():
        assert not storage.problem_of(root())
        return [gear.kind for gear in storage.stored_assembly(root()).design.gears.values()]

    OPS.add_pair(module=2)
    properties = pick("pinion")
    assert properties.pair_shaft_angle == 0
    properties.gear_kind = style
    assert built() == kinds and properties.pair_shaft_angle == 90 and runs_free()
    properties.gear_kind = "spur"
    assert built() == ["spur", "spur"] and runs_free()
    OPS.add_pair(style=style, module=2)
    assert built() == kinds


def test_a_train_grows_round_corners():
    OPS.add_gear(style="helical", module=2)
    OPS.add_mate(mate="crossed")
    for style in ("bevel", "worm"):
        OPS.add_on_shaft(style=style)
        OPS.add_mate()
    kinds = [gear.kind for gear in storage.stored_assembly(root()).design.gears.values()]
    assert kinds == ["helical", "helical", "bevel", "bevel", "worm", "worm_wheel"] and runs_free()
