"""The Simulate button and `gearwright simulate`: the keys, the figures, and that the result passes the check."""

import json
from math import degrees

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.cli import main
from gearwright.gear_addon.contact.measures import stored_figures
from gearwright.gear_addon.contact.records import MEASURES
from gearwright.gear_addon.contact.running import SceneSimulation, keep_simulation
from gearwright.gear_addon.contact.whole_designs import let_design_follow
from gearwright.gear_addon.scene_check.background import BackgroundSceneWork
from support.designs import EXAMPLES, pair_tables
from support.followers import checked, snapshot, turned, world
from support.scenes import chosen, complaints

pytestmark = pytest.mark.usefixtures("addon")


def swinging(name, turns=0.2, frames=12):
    motion = gearwright.load_design(EXAMPLES / f"{name}.toml").tables.get("motion", {})
    bpy.context.scene.frame_end = frames + 1
    root = chosen(name, motion={**motion, "swing": True, "turns": turns, "frames": frames})
    assert bpy.ops.gearwright.simulate.poll()
    return root


def test_the_wheel_lags_on_both_ways_and_one_click_takes_all_off():
    root = swinging("reducer")
    before = snapshot()
    assert bpy.ops.gearwright.simulate() == {"FINISHED"}
    times = [1, 4, 7, 10]
    lags = np.degrees(-0.8 * turned("pinion", times) - turned("wheel", times))
    assert lags == pytest.approx([0, -0.0955, -0.0955, 0.0955], abs=0.004)
    assert stored_figures(root)["lost_motion"]["at_output"] == pytest.approx(0.191, rel=0.03)
    assert checked() == ("clear", [])
    bpy.ops.gearwright.remove_contact()
    assert snapshot() == before


@pytest.mark.sweep
def test_a_gear_that_is_moved_by_hand_is_measured_where_it_stands():
    root = swinging("reducer")
    bpy.ops.gearwright.simulate()
    bpy.data.objects["wheel"].matrix_parent_inverse[0][3] += 0.2
    bpy.data.objects["wheel"].update_tag()
    bpy.ops.gearwright.simulate_contact()
    lost = stored_figures(root)["lost_motion"]
    assert lost["at_output"] == pytest.approx(degrees((0.1 + 2 * 0.2 * np.tan(np.radians(20))) / 30), rel=0.03)
    assert lost["predicted_at_output"] == pytest.approx(0.191, abs=1e-3)


@pytest.mark.sweep
def test_the_links_of_a_chain_keep_in_step_with_its_wheels():
    swinging("chain", turns=0.5)
    ideal = world("chain_5", 4)[:3, 3]
    bpy.ops.gearwright.simulate()
    # It lags by half the play in the pinion's seats.
    assert np.linalg.norm(world("chain_5", 4)[:3, 3] - ideal) == pytest.approx(0.113, abs=0.01)
    assert checked()[0] == "clear"


KEYED = ["reducer", "timing-belt", "planetary", "engine", "laser-walker", "geneva", "cycloidal-drive", "motor-gearbox"]


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*KEYED, "rack", "elliptical", "nema17-planetary"])
def test_a_keyed_design_passes_the_check_between_its_frames_too(name):
    swinging(name, turns=0.6, frames=24)
    status = checked()[0]
    bpy.ops.gearwright.simulate()
    assert (status, checked()[0]) == ("clear", "clear")


@pytest.mark.sweep
def test_in_the_background_it_gives_the_same_figures():
    root = swinging("reducer")
    bpy.ops.gearwright.simulate(turns=0.1)
    here = stored_figures(root)
    let_design_follow(root, None, here["plot"]["input"][-1] / 360)
    work = BackgroundSceneWork(SceneSimulation(bpy.context))
    while not work.result.done():
        work.serve(0.05)
    work.close()
    keep_simulation(bpy.context, work.result.result())
    assert stored_figures(root)["lost_motion"]["at_input"] == pytest.approx(here["lost_motion"]["at_input"])


@pytest.mark.parametrize(
    ("name", "options", "message"), [("reducer", {"output": "fly"}, "no gear"), ("walker", {}, "Nothing follows")]
)
def test_a_refusal_changes_nothing(name, options, message):
    root = swinging(name)
    before = sorted(root.keys())
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.gearwright.simulate(**options)
    assert sorted(root.keys()) == before


def test_damaged_figures_are_passed_over():
    root = swinging("reducer", turns=0.02, frames=2)
    bpy.ops.gearwright.simulate(turns=0.02)
    for text in ("", "[]", '{"figures": {"plot": 3}}', '{"output": [], "turns": "x"}'):
        root[MEASURES] = text
        assert stored_figures(root) is None
    bpy.ops.gearwright.simulate_contact()
    assert stored_figures(root)["output"] == "wheel"


def run(capfd, *arguments):
    capfd.readouterr()
    status = main(list(map(str, arguments)))
    out, error = capfd.readouterr()
    return status, out, complaints(error)


def test_the_command_writes_a_scene_that_passes_the_check(tmp_path, capfd):
    design = gearwright.load_design(EXAMPLES / "reducer.toml")
    path = tmp_path / "short.toml"
    gearwright.save_design(gearwright.read_design({**design.tables, "motion": {"turns": 0.1, "frames": 6}}), path)
    status, out, _ = run(capfd, "simulate", path, "--json")
    alone = json.loads(out)
    assert run(capfd, "simulate", path, "--out", tmp_path)[0] == status == 0
    keyed = json.loads((tmp_path / "simulation.json").read_text("utf-8"))
    assert keyed["frames"] == alone["frames"] == [1, 7]
    assert keyed["lost_motion"]["at_input"] == pytest.approx(alone["lost_motion"]["at_input"], rel=1e-3)
    assert (tmp_path / "simulation.svg").is_file()
    status, out, _ = run(capfd, "check", tmp_path / "simulation.blend")
    assert status == 0 and "touch" in out


def test_a_jam_is_told_with_its_frame_its_parts_and_its_place(tmp_path, capfd):
    for more in ((), ("--out", tmp_path)):
        status, out, _ = run(capfd, "simulate", EXAMPLES / "jammed.toml", *more)
        assert status == 1 and "frame 1" in out and "wheel and pinion touch at (2" in out
    assert run(capfd, "check", tmp_path / "simulation.blend")[0] == 1
    status, out, error = run(capfd, "simulate", EXAMPLES / "jammed.toml", "--friction", "-1")
    assert (status, out) == (2, "") and error.startswith("--friction")


@pytest.mark.sweep
def test_figures_are_in_the_designs_units_under_a_scaled_and_mirrored_root(scene):
    scene.unit_settings.scale_length, scene.frame_end = 1.0, 7
    tables = pair_tables(20, {"kind": "rack", "teeth": 20}, {"module": 2, "backlash": 0.04})
    root = gearwright.build(gearwright.read_design(tables | {"motion": {"turns": 0.3, "frames": 6}}))
    root.scale, root.rotation_euler = (-2, 2, 2), (0.3, 0.2, 1.0)
    bpy.context.view_layer.objects.active = root
    bpy.ops.gearwright.simulate()
    assert stored_figures(root)["lost_motion"]["at_output"] == pytest.approx(0.08, rel=0.03)
    assert checked()[0] == "clear"
