"""Linkages in the played scene: their pins' places, their drivers, their keys, and the check."""

import json
import subprocess
import sys
from dataclasses import replace

import bpy
import gearwright
import numpy as np
import pytest
from gearwright import read_design
from gearwright.gear_addon.scene.baking import bake
from gearwright.geomlib.bodies.stock import body_from_stock
from gearwright.geomlib.curves.arcs import Arcs
from gearwright.geomlib.layout.linkages.parts import LinkageParts
from gearwright.geomlib.machine.hardware import Hardware
from gearwright.geomlib.machine.parts import Item
from gearwright.geomlib.solids.features import Prism, disc
from gearwright.geomlib.solver import solve, steps
from gearwright.geomlib.transforms import translation
from support.linkages import REFERENCES, fixed, four_bar, free, geared_five_bar, slider_crank, walker, whitworth
from support.scenes import add, go


def build(tables):
    """A turn takes 360 frames."""
    return gearwright.build(read_design({"motion": {"frames": 360}} | tables))


def place(name):
    return complex(*bpy.data.objects[name].matrix_world.translation[:2])


def worst_slip(tables, times):
    """Return the most that a pin moves in a link, as a share of the link's length."""
    objects, seen = bpy.data.objects, []
    for time in times:
        go(time)
        own = {}
        for name, link in tables["links"].items():
            back = np.linalg.inv(np.array(objects[name].matrix_world, float))
            own[name] = [(back @ np.array(objects[pin].matrix_world, float))[:2, 3] for pin in link["pins"]]
        seen.append(own)
    slips = []
    for name in tables["links"]:
        pins = np.array([own[name] for own in seen])
        slips.append(np.linalg.norm(pins - pins[0], axis=2).max() / np.linalg.norm(pins[0, 1] - pins[0, 0]))
    return max(slips)


@pytest.mark.parametrize("name", REFERENCES)
def test_the_played_scene_has_the_pins_where_the_references_say(name):
    make, places = REFERENCES[name]
    build(make())
    for (pin, angle), expected in places.items():
        for turns in (0, 3, -2):
            go(1 + angle + 360 * turns)
            assert place(pin) == pytest.approx(expected, abs=2e-3)


def four_bar_of_norton():
    return four_bar(100, 40, 120, 80)


def long_cycle():
    tables = geared_five_bar()
    tables["gears"] = {"crank": {"teeth": 67}, "second": {"teeth": 53}}
    return tables


@pytest.mark.parametrize("make", [walker, lambda: four_bar(40, 40, 100, 100), long_cycle])
def test_links_stay_on_their_pins_forward_and_backward_and_after_many_turns(make):
    build(tables := make())
    times = np.random.default_rng(1).uniform(-20_000, 20_000, 150)
    assert worst_slip(tables, [1, *times, 360_001.5]) < 1e-5


def test_a_linkage_with_dead_points_follows_the_hand_up_to_them():
    root = build(tables := four_bar(100, 60, 50, 70, motion={"swing": True, "turns": 0.2}))
    assert worst_slip(tables, np.linspace(1, 121, 50)) < 1e-5
    root["angle"] = np.radians(-93)
    root.update_tag()
    assert worst_slip(tables, np.linspace(1, 121, 50)) < 1e-5


def test_the_file_plays_without_the_add_on_and_has_no_cycle(tmp_path):
    build(walker())
    drivers = [curve.driver for own in bpy.data.objects if own.animation_data for curve in own.animation_data.drivers]
    assert all(driver.is_simple_expression for driver in drivers)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "walker.blend"), copy=True)
    script = (
        "import bpy, sys\n"
        "bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)\n"
        "for frame in (200, 91):\n"
        "    bpy.context.scene.frame_set(frame)\n"
        "print(list(bpy.data.objects['foot'].matrix_world.translation[:2]), flush=True)\n"
        "bpy.ops.wm.read_homefile(use_empty=True)\n"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "walker.blend"], capture_output=True, text=True)
    assert "ycle" not in run.stdout + run.stderr
    foot = json.loads(next(line for line in run.stdout.splitlines() if line.startswith("[")))
    assert foot == pytest.approx([-15.378, -180.778], abs=2e-3)


def test_baked_keys_keep_the_links_on_their_pins_between_the_frames(scene):
    root = build(tables := walker() | {"motion": {"frames": 24}})
    scene.frame_end = 25
    bake(scene, root)
    assert worst_slip(tables, np.linspace(1, 25, 173)) * 73.4 < 0.025


@pytest.mark.sweep
@pytest.mark.parametrize(("make", "status"), [(walker, "clear"), (whitworth, "interference")])
def test_the_check_passes_only_links_that_clear_each_other(make, status):
    build(make() | {"motion": {"frames": 24}})
    assert gearwright.check(frames=24)["status"] == status


@pytest.mark.sweep
def test_the_check_finds_what_a_piston_strikes_between_two_frames():
    build(slider_crank() | {"motion": {"frames": 2}})
    go(1.5)
    x, y, z = bpy.data.objects["piston"].matrix_world.translation
    add("cube", "finger", size=1, location=(x, y + 7, z + 3))
    result = gearwright.check(frames=2)
    assert result["status"] == "interference" and "finger" in json.dumps(result["pairs"][0])


@pytest.mark.parametrize(
    ("make", "post", "struck"), [(slider_crank, (85, 0), "piston"), (four_bar_of_norton, (60, 55), "rocker")]
)
def test_the_check_finds_a_clash_in_the_rest_of_the_cycle(scene, monkeypatch, make, post, struck):
    """The frames show a twentieth of a turn. A post that the layers knew nothing of stands in the way later."""
    tables = make() | {"motion": {"turns": 0.05, "frames": 3}}
    assembly = solve(read_design(tables))
    rod = Hardware(body_from_stock([Prism(disc(1.0), 0.0, 1.0, adds=True)]), Item("Post"))
    parts = LinkageParts(assembly, np.eye(4), "crank")
    parts.add("post", rod, translation(*post, assembly.linkages[0].rooms[struck].low + 1), None)
    monkeypatch.setattr(steps, "_solved", lambda design: parts.assembly())
    build(tables | {"name": f"Posted {struck}"})
    scene.frame_end = 3
    result = gearwright.check()
    assert result["status"] == "interference"
    assert {"post", struck} in [set(pair["parts"]) for pair in result["pairs"] if "beyond" in pair]


@pytest.mark.parametrize(("radius", "status"), [(1, "clear"), (12, "interference")])
def test_a_link_is_checked_against_a_shaft_with_which_it_hunts(scene, monkeypatch, radius, status):
    """Their cycle takes 181 turns of the pinion. Its arm is tried as a cylinder, which the long one really sweeps."""
    tables = four_bar_of_norton() | {"motion": {"turns": 0.05, "frames": 3}, "name": f"Hunting {radius}"}
    tables["defaults"] = {"module": 0.6, "face_width": 6, "tolerance": 0.05}
    tables["gears"] = {"pinion": {"teeth": 29}, "crank": {"teeth": 181}}
    tables["pairs"] = [{"driver": "pinion", "driven": "crank", "direction": 75}]
    centre = 63 * np.exp(1j * np.radians(75))
    tables["pins"] |= {"pivot": fixed(centre.real + 100, centre.imag), "c": free(centre.real + 100, centre.imag + 80)}
    assembly = solve(read_design(tables))
    pinion, low = assembly.parts["pinion"], assembly.linkages[0].rooms["coupler"].low
    arm = body_from_stock([Prism(Arcs.box(-1 - 1j, complex(1, 1) + 1.5 * radius), low, low + 1, adds=True)])
    part = replace(pinion, name="arm", body=arm, body_name="arm", item=Item("Arm"))
    monkeypatch.setattr(steps, "_solved", lambda design: replace(assembly, added={**assembly.added, "arm": part}))
    build(tables)
    scene.frame_end = 3
    assert gearwright.check()["status"] == status
