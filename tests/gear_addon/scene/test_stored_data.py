"""Files of a released format open whole, and those of a newer one are refused and left as they are."""

import json
import shutil
import tomllib

import bmesh
import bpy
import gearwright
import numpy as np
import pytest
from gearwright import GearwrightError
from gearwright.gear_addon.cli import main
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.meshes import read_vertices
from gearwright.gear_addon.scene.presets import preset_path
from gearwright.gear_addon.scene_check import results
from gearwright.geomlib.design import FORMAT
from support.designs import ROOT, pair_tables, pose_at
from support.scenes import go

FIXTURES = ROOT / "tests" / "fixtures"
FOLDER = FIXTURES / "format-1"
FIGURES = {
    f"{path.parent.name}/{name}": figures
    for path in sorted(FIXTURES.glob("*/*figures.json"))
    for name, figures in json.loads(path.read_text("utf-8")).items()
}
BLENDS = [name for name in FIGURES if (FIXTURES / f"{name}.blend").exists()]
# The report of a chain has since come to give the play of the rollers in their seats.
del FIGURES["format-1/chain"]["pairs"][0]["backlash"]
# Ratings and bought parts follow today's rules.
NOT_KEPT = {"strength", "set_screw_length"}
del FIGURES["format-1/cylindrical"]["warnings"]


def assert_holds(now, then, place=""):
    """Later releases may add fields."""
    if isinstance(then, dict):
        # Where a design states no pin, earlier releases measured over the ideal one, and today's takes a stocked one.
        was_ideal = "ideal_pin_diameter" in then and then["ideal_pin_diameter"] == then.get("pin_diameter")
        for key in then.keys() - NOT_KEPT - ({"pin_diameter", "over_pins", "over_pins_limits"} if was_ideal else set()):
            assert_holds(now[key], then[key], f"{place}.{key}")
    elif isinstance(then, list):
        for one, other in zip(now, then, strict=True):
            assert_holds(one, other, place)
    else:
        assert now == (pytest.approx(then, rel=1e-5, abs=1e-6) if isinstance(then, float) else then), place


def opened(path):
    bpy.ops.wm.open_mainfile(filepath=str(path), use_scripts=False)
    (root,) = filter(storage.design_of, bpy.data.objects)
    bpy.context.view_layer.objects.active = root
    return root


def gears_in_world(root):
    """Return the vertices of each gear and carrier in the world, a few frames into the motion."""
    assembly = storage.stored_assembly(root)
    go(root["delay"] + 7)
    found = {}
    for name, part in storage.parts_of(root, bpy.data.objects).items():
        if name in assembly.parts:
            pose = np.array(part.matrix_world)
            found[name] = read_vertices(part.data) @ pose[:3, :3].T + pose[:3, 3]
    return found


def assert_same_gears(now, then):
    assert now.keys() == then.keys()
    for name, vertices in then.items():
        np.testing.assert_allclose(now[name], vertices, rtol=0, atol=1e-3, err_msg=name)


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_each_format_has_files_of_every_kind_that_it_knew(version):
    reports = [report for name, report in FIGURES.items() if name.startswith(f"format-{version}/")]
    kinds = {gear["kind"] for report in reports for gear in report["gears"].values()}
    assert kinds == {
        *["spur", "helical", "herringbone", "rack", "noncircular", "face", "conical", "bevel", "worm", "worm_wheel"],
        *["lantern", "pulley", "idler", "sprocket", "cycloidal_disc", "pin_ring", "output_pins", "crank", "geneva"],
        *(["crank_arm", "cam", "lead_screw", "lead_nut", "fork"] if version > 1 else []),
        *(["escape_wheel", "ratchet"] if version > 1 else []),
    }


@pytest.mark.parametrize("name", FIGURES)
def test_a_stored_design_gives_the_gears_that_it_gave_and_is_saved_in_the_newest_format(tmp_path, name):
    design = gearwright.load_design(FIXTURES / f"{name}.toml")
    assert_holds(gearwright.report(design), FIGURES[name])
    gearwright.save_design(design, tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["format"] == FORMAT
    assert gearwright.load_design(tmp_path / "a.toml") == design


@pytest.mark.usefixtures("addon")
def test_stored_joints_play_and_follow_an_edit():
    def at_a_sixth_of_a_turn(frame):
        go(frame)
        return bpy.data.objects["piston"].matrix_world[0][3], bpy.data.objects["flag"].matrix_world.to_euler().z

    root = opened(FIXTURES / "format-2" / "own-parts.blend")
    assert at_a_sixth_of_a_turn(61) == pytest.approx((134.8913, np.pi / 6), abs=1e-4)
    root.gearwright.motion_turns = 2
    assert at_a_sixth_of_a_turn(31) == pytest.approx((134.8913, np.pi / 6), abs=1e-4)


@pytest.mark.usefixtures("addon")
@pytest.mark.parametrize("name", BLENDS)
def test_a_stored_blend_plays_checks_and_keeps_its_gears_through_an_edit(tmp_path, name):
    root = opened(FIXTURES / f"{name}.blend")
    stored = gears_in_world(root)
    bpy.ops.gearwright.export_design(filepath=str(tmp_path / "a.toml"))
    assert gearwright.load_design(tmp_path / "a.toml") == gearwright.load_design(FIXTURES / f"{name}.toml")

    assembly = storage.stored_assembly(root)
    go(root["delay"] + 10)
    for part in stored:
        expected = pose_at(assembly, part, 10.0)
        assert np.array(bpy.data.objects[part].matrix_world) == pytest.approx(expected, abs=1e-3), part
    bpy.context.scene.frame_start = int(root["delay"]) + 1
    data = gearwright.check(between=False)
    assert not data["interference"] and data["worst"]["clearance"] < 0.2
    # Nominal teeth touch, and so do a belt on its pulleys, a follower on its cam, an anchor and the parts of a frame.
    if all(pair.get("backlash") and "belt_teeth" not in pair for pair in FIGURES[name]["pairs"]):
        assert (
            data["worst"]["clearance"] > 0 or assembly.design.frame or assembly.design.followers or assembly.companions
        )

    root.gearwright.design_name = "Edited"
    assert_same_gears(gears_in_world(root), stored)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    root = opened(tmp_path / "a.blend")
    assert root["gearwright_format"] == json.loads(root["gearwright_design"])["format"] == FORMAT
    assert storage.parts_of(root, bpy.data.objects).keys() == assembly.components.keys()
    assert_same_gears(gears_in_world(root), stored)
    assert_same_gears(gears_in_world(gearwright.build(storage.stored_assembly(root).design)), stored)

    root = opened(tmp_path / "a.blend")
    gear = bpy.data.objects[next(name for name in (assembly.input, *stored) if name in assembly.design.gears)]
    before = len(gear.data.vertices)
    gear.gearwright.gear_tolerance = 0.008
    assert not storage.problem_of(root) and len(gear.data.vertices) > before
    assert not gearwright.check(frames=5, between=False)["interference"]


@pytest.mark.parametrize(
    ("name", "gear", "figure"),
    [("carriers", "sun", "backlash"), ("spiral-bevel", "pinion", "shift"), ("htd", "second", "tip_diameter")],
)
def test_a_file_that_states_no_format_is_of_the_newest(name, gear, figure):
    tables = tomllib.loads((FOLDER / f"{name}.toml").read_text("utf-8"))
    del tables["format"]
    design = gearwright.read_design(tables)
    assert design == gearwright.read_design(tables | {"format": FORMAT})
    assert gearwright.report(design)["gears"][gear][figure] > FIGURES[f"format-1/{name}"]["gears"][gear][figure] + 0.005


def test_non_circular_gears_of_format_1_keep_their_automatic_shift():
    tables = {
        "defaults": {"kind": "noncircular", "module": 2, "shift": "auto", "clearance": 0.4, "tolerance": 0.05},
        "gears": {"a": {"teeth": 16}, "b": {}},
        "pairs": [{"driver": "a", "driven": "b", "ratio": {"ellipse": 0.1, "lobes": [1, 2]}}],
    }
    then, now = (
        gearwright.report(gearwright.read_design(tables | {"format": version}))["gears"]["a"]["shift"]
        for version in (1, FORMAT)
    )
    # The figure is that of the release which wrote format 1.
    assert then == pytest.approx(0.07121, abs=1e-6) and now > then + 0.01


def test_a_bore_for_the_rated_power_of_format_1_stays():
    tables = pair_tables({"teeth": 24, "bore": "auto"}, 30, {"module": 4, "material": "SM45C"}, load={"rpm": 3000})
    then, now = (
        gearwright.report(gearwright.read_design(tables | {"format": version}))["gears"]["a"]["bore"]
        for version in (1, FORMAT)
    )
    # The figure is that of the release which wrote format 1.
    assert then == 10 != now


@pytest.mark.usefixtures("addon")
def test_a_draft_of_format_1_is_mended_and_its_backlash_still_follows_the_module():
    root = opened(FOLDER / "draft.blend")
    stored, pinion = gears_in_world(root), bpy.data.objects["pinion"].gearwright
    assert "leaves no wall" in storage.problem_of(root) and pinion.gear_bore == 60
    pinion.gear_bore = 0
    assert not storage.problem_of(root)
    assert_same_gears(gears_in_world(root), stored)
    pinion.gear_module = 4
    assert pinion.gear_backlash == pytest.approx(0.1)


@pytest.mark.usefixtures("addon")
def test_a_refused_edit_of_nominal_teeth_leaves_them_nominal_once_it_is_mended(tmp_path):
    stored = gears_in_world(opened(FOLDER / "lantern.blend"))
    bpy.data.objects["wheel"].gearwright.gear_bore = 90
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    root = opened(tmp_path / "a.blend")
    assert storage.problem_of(root)
    bpy.data.objects["wheel"].gearwright.gear_bore = 8
    assert not storage.problem_of(root)
    assert_same_gears(gears_in_world(root), stored)


@pytest.mark.usefixtures("addon")
def test_a_preset_of_format_1_gives_the_gears_that_it_was_saved_from(tmp_path, monkeypatch):
    stored = gears_in_world(opened(FOLDER / "draft.blend"))
    bpy.data.batch_remove(list(bpy.data.objects))
    monkeypatch.setenv("BLENDER_USER_SCRIPTS", str(tmp_path))
    assert preset_path("old").is_relative_to(tmp_path)
    preset_path("old").parent.mkdir(parents=True)
    shutil.copy(FOLDER / "preset.toml", preset_path("old"))
    bpy.ops.gearwright.add_preset(name="old")
    assert_same_gears(gears_in_world(storage.root_of(bpy.context.object)), stored)


@pytest.mark.usefixtures("addon")
def test_a_rig_of_format_1_plays_checks_and_is_removed():
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "rig.blend"), use_scripts=False)
    root, gear = bpy.data.objects["Gear rig"], bpy.data.objects["b"]
    assert {name: each["teeth"] for name, each in storage.stored_rig(root)["gears"].items()} == {"a": 16, "b": 24}

    def turned():
        go(1)
        start = gear.matrix_world.to_quaternion()
        go(4)
        return start.rotation_difference(gear.matrix_world.to_quaternion()).angle

    assert turned() == pytest.approx(2 * np.pi * 3 / 24 * 16 / 24, abs=1e-3)
    data = gearwright.check(between=False)
    assert not data["interference"] and 0 < data["worst"]["clearance"] < 0.1
    gear.select_set(True)
    bpy.context.view_layer.objects.active = gear
    assert bpy.ops.gearwright.remove_rig() == {"FINISHED"}
    assert set(bpy.data.objects.keys()) == {"a", "b"} and turned() == pytest.approx(0, abs=1e-3)


@pytest.mark.usefixtures("addon")
def test_the_accepted_overlaps_of_format_1_stay_and_its_findings_are_dropped():
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "accepted.blend"), use_scripts=False)
    scene = bpy.context.scene
    assert "gearwright_check" in scene and results.last_result(scene) is None and not results.last_groups(scene)
    results.keep_result(scene, gearwright.check())
    data = results.last_result(scene)
    accepted = {pair["parts"][1]: pair["accepted"] for pair in data["pairs"] if pair["interference"]}
    assert data["interference"] and accepted == {"pin": True, "peg": False}
    bpy.ops.gearwright.accept(first="peg", second="block")
    assert not gearwright.check()["interference"]


def subdivided_share(part):
    """Return the volume under a Subdivision modifier, as a share of that without."""

    def volume():
        mesh = bmesh.new()
        mesh.from_object(part, bpy.context.evaluated_depsgraph_get())
        return mesh.calc_volume()

    before = volume()
    modifier = part.modifiers.new("Subdivision", "SUBSURF")
    after = volume()
    part.modifiers.remove(modifier)
    return after / before


@pytest.mark.usefixtures("addon")
def test_a_gear_of_format_1_keeps_its_shape_under_subdivision_once_its_file_is_opened():
    opened(FOLDER / "cylindrical.blend")
    assert subdivided_share(bpy.data.objects["wheel"]) == pytest.approx(1, rel=1e-4)


@pytest.mark.usefixtures("addon")
def test_an_appended_one_does_so_from_its_first_edit():
    with bpy.data.libraries.load(str(FOLDER / "cylindrical.blend")) as (source, appended):
        appended.objects = source.objects
    for target in appended.objects:
        bpy.context.scene.collection.objects.link(target)
    wheel = bpy.data.objects["wheel"]
    assert subdivided_share(wheel) < 0.99
    wheel.gearwright.design_name = "Edited"
    assert subdivided_share(wheel) == pytest.approx(1, rel=1e-4)


def test_a_newer_design_is_refused_and_left_as_it_is(tmp_path, capfd):
    text = (FOLDER / "bevel.toml").read_text().replace("format = 1", "format = 3\nfuture = { a = [1] }")
    (tmp_path / "a.toml").write_text(text)
    assert main(["build", str(tmp_path / "a.toml"), "--out", str(tmp_path)]) == 2
    assert "format = 3 is newer" in capfd.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.toml": text}


@pytest.mark.usefixtures("addon")
def test_a_newer_blend_is_refused_and_left_as_it_is(tmp_path, capfd):
    opened(FOLDER / "face.blend")["gearwright_format"] = 3
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    saved, root = (tmp_path / "a.blend").read_bytes(), opened(tmp_path / "a.blend")
    design, vertices = storage.design_of(root), len(bpy.data.objects["pinion"].data.vertices)

    bpy.data.objects["pinion"].gearwright.gear_teeth = 12
    assert not bpy.ops.gearwright.add_mate.poll() and not bpy.ops.gearwright.bake.poll()
    with pytest.raises(GearwrightError, match="stored in format 3"):
        gearwright.paint_contact()
    assert (storage.design_of(root), len(bpy.data.objects["pinion"].data.vertices)) == (design, vertices)
    assert not storage.problem_of(root)

    assert main(["check", str(tmp_path / "a.blend"), "--pattern", str(tmp_path / "a.blend"), "--overwrite"]) == 2
    assert "stored in format 3" in capfd.readouterr().err and (tmp_path / "a.blend").read_bytes() == saved
