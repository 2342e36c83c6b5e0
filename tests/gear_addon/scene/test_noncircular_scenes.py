import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.scene.blend_files import open_file, save_file
from gearwright.gear_addon.scene.rig import rig_part
from gearwright.geomlib.collision import narrow_phase
from support.designs import coarse, nominal, pair, solved
from support.judges import moved, plane_clearance, section
from support.ratios import paper_law, train_tables, varying, varying_tables
from support.scenes import build, go

TURNS = np.concatenate([np.random.default_rng(5).uniform(-2, 2, 60), [0, 1e-5, 0.25, 0.5 - 1e-7, 1, -1]])


def built(tables):
    return gearwright.build(gearwright.read_design(nominal(tables)))


def angle_of(name):
    matrix = bpy.data.objects[name].matrix_world
    return np.arctan2(matrix[1][0], matrix[0][0])


def misses(root, name, expected, inputs):
    """How far a part is from an expected angle, with the clock at frame 1 and the root's angle set."""
    errors = []
    for angle in np.float32(inputs).astype(float):
        root["angle"] = angle
        root.update_tag()
        go(1)
        errors.append((angle_of(name) - expected(np.array(angle)) + np.pi) % (2 * np.pi) - np.pi)
    return np.abs(errors)


def test_a_saved_rig_follows_the_law_with_scripts_off(tmp_path):
    name = build("variable-ratio").name
    save_file(tmp_path / "pair.blend")
    open_file(tmp_path / "pair.blend")
    inputs = 2 * np.pi * np.concatenate([TURNS, TURNS + 1000, TURNS - 1000])
    assert misses(bpy.data.objects[name], "follower", lambda angle: -paper_law(angle), inputs).max() < 5e-6
    bpy.data.objects[name]["angle"] = 0.0
    bpy.data.objects[name].update_tag()
    go(120 * 1000 + 41)
    assert np.degrees(angle_of("follower")) == pytest.approx(-74.0761, abs=3e-4)
    assert not bpy.app.autoexec_fail


@pytest.mark.usefixtures("addon")
def test_no_part_has_a_driven_property_and_the_root_keeps_only_those_that_are_read():
    """Blender 4.5 loses a write to such a property once in some thousand frames, and the gear then stands wrong."""
    root = built(train_tables("motor"))
    paths = {curve.data_path for part in root.children for curve in part.animation_data.drivers}
    assert paths == {"rotation_euler", "delta_location"}
    before = {name for name in list(root.keys()) if "swing" in name}
    bpy.data.objects["motor"].gearwright.gear_teeth += 1
    after = {name for name in list(root.keys()) if "swing" in name}
    assert len(after) == len(before) > 0 and after.isdisjoint(before)


@pytest.mark.parametrize(("first", "last"), [("motor", "out"), ("out", "motor")])
def test_the_rig_of_a_train_follows_its_laws(first, last):
    root, parts = built(train_tables(first)), solved(**train_tables(first)).parts
    inputs = 2 * np.pi * np.append(TURNS, TURNS + 1000)
    for name in ("b", "d", last):
        assert misses(root, name, parts[name].law.at, inputs).max() < 2e-5
    drivers = [curve.driver for each in bpy.data.objects for curve in each.animation_data.drivers]
    assert all(driver.is_simple_expression and driver.is_valid and len(driver.expression) < 255 for driver in drivers)
    root["angle"] = 1.0
    root.update_tag()
    go(1)
    expected = parts["bar"].local_poses(np.ones(1))[0, :3, 3]
    assert np.array(bpy.data.objects["bar"].matrix_world.translation) == pytest.approx(expected, abs=1e-3)


def test_the_longest_series_still_fits_its_drivers():
    def chain(count):
        gears = {f"{end}{n}": {"teeth": 21} for n in range(count) for end in "ab"}
        gears |= {f"a{n}": {"teeth": 21, "on_shaft_of": f"b{n - 1}"} for n in range(1, count)}
        keys = {"center_distance": 60, "ratio": {"ellipse": 0.1}}
        pairs = [{"driver": f"a{n}", "driven": f"b{n}", **keys} for n in range(count)]
        gears |= {"in": {"kind": "spur", "teeth": 17}, "on": {"kind": "spur", "teeth": 23, "on_shaft_of": "a0"}}
        defaults = {"kind": "noncircular", "module": 2}
        return {"defaults": defaults, "gears": gears, "pairs": [{"driver": "in", "driven": "on"}, *pairs]}

    assert misses(built(chain(8)), "b7", solved(**chain(8)).parts["b7"].law.at, TURNS[:12] * 7).max() < 2e-5
    with pytest.raises(gearwright.GearwrightError, match="fewer in series"):
        solved(**chain(9))


def test_rigging_again_replaces_the_swings():
    root, follower = built(varying_tables()), bpy.data.objects["b"]
    for assembly, swings in ((varying(30, {"ellipse": 0.4}), 1), (pair(20, 30), 0)):
        rig_part(follower, assembly.parts["b"], root, 1.0)
        assert misses(root, "b", assembly.parts["b"].law.at, TURNS[:9]).max() < 5e-6
        (curve,) = follower.animation_data.drivers
        assert sum(variable.name.startswith("s") for variable in curve.driver.variables) == swings


def judged(assembly, frame):
    go(frame)
    shapes = [(section(assembly.parts[name].body.solid()), bpy.data.objects[name].matrix_world) for name in "ab"]
    return plane_clearance(*(moved(shape, np.array(matrix)) for shape, matrix in shapes))


@pytest.mark.parametrize(
    ("keys", "nudge", "collides"),
    [({}, 0, False), ({}, -1.5, True), ({}, 0.9, False), ({"tooth_method": "mapped"}, 0, True)],
)
def test_the_check_agrees_with_shapely_without_falling_back_on_meshes(monkeypatch, keys, nudge, collides):
    tables = varying_tables(defaults={"backlash": 0.3}, **keys)
    built(tables)
    bpy.data.objects["b"].location.x += nudge
    monkeypatch.delattr(narrow_phase, "clearances")
    result, assembly = gearwright.check(), solved(**tables)
    assert result["interference"] == collides
    for each in [result["worst"], *result["frames"][::12]]:
        assert each["clearance"] == pytest.approx(judged(assembly, each["frame"]), abs=0.002)


@pytest.mark.sweep
def test_a_deep_jam_and_a_gear_inside_its_mate_are_found():
    build("variable-ratio", **coarse("variable-ratio"))
    for place, depth in ((77, 1.2), (0.5, 4)):
        bpy.data.objects["follower"].location.x = place
        assert gearwright.check(frames=1)["worst"]["clearance"] < -depth


def test_meshing_follows_the_ratio_from_any_frame(scene):
    built(varying_tables())
    scene.frame_start = 47
    (mesh,) = gearwright.check(frames=1, meshing=True)["meshes"]
    assert max(abs(mesh["backlash"]), mesh["greatest_backlash"], mesh["transmission_error"]) < 0.01
    assert mesh["period"] == pytest.approx(249.22, abs=0.01)


def test_meshing_shows_the_error_of_mapped_teeth():
    built(varying_tables(defaults={"backlash": 0.6}, tooth_method="mapped"))
    assert gearwright.check(frames=1, meshing=True)["meshes"][0]["transmission_error"] > 0.3
