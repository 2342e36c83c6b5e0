"""Crank arms, against the reference slider-crank, shapely and manifold3d."""

import re
import tomllib

import numpy as np
import pytest
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.editing import structure
from gearwright.geomlib.solver import solve
from shapely import MultiPolygon, Point
from support.designs import codes, lone, pair
from support.judges import assert_sound
from support.linkages import slider_crank
from support.random_bodies import assert_apart

ARM = {"kind": "crank_arm", "radius": 40}
ANGLES = np.linspace(0, 2 * np.pi, 5)


def engine(gears, on="arm", at=(40, 0), **more):
    tables = slider_crank() | {"gears": gears} | more
    tables["pins"]["a"] = {"on": on, "at": list(at)}
    return tables


@pytest.mark.parametrize("defaults", [{}, {"module": 2, "shift": "auto", "backlash": 0.1, "pressure_angle": 25}])
def test_an_arm_alone_drives_the_reference_slider_crank(defaults):
    assembly = solve(read_design(engine({"arm": ARM}, defaults=defaults)))
    assert assembly.poses("wrist", np.radians([60.0]))[0, 0, 3] == pytest.approx(134.8913, abs=1e-4)
    assert report(assembly)["gears"]["arm"]["crank_radius"] == 40 and not codes(assembly)
    assert_apart(assembly, ANGLES)


@pytest.mark.parametrize("seed", range(6))
def test_an_arm_is_the_hull_of_its_two_ends(seed):
    rng = np.random.default_rng(seed)
    radius, angle = 10 ** rng.uniform(0.8, 2.5), rng.uniform(-180, 180)
    body = lone(kind="crank_arm", radius=radius, arm_angle=angle, face_width=4)
    figures, end = body.blank.figures(), radius * np.exp(1j * np.radians(angle))
    circles = [(0j, figures["boss_diameter"] / 2), (end, figures["arm_width"] / 2)]
    hull = MultiPolygon([Point(at.real, at.imag).buffer(size, 128) for at, size in circles]).convex_hull
    solid = assert_sound(body.solid())
    assert solid.volume() == pytest.approx(4 * hull.area, rel=1e-3)
    assert np.take(solid.bounding_box(), [0, 1, 3, 4]) == pytest.approx(hull.bounds, abs=2 * body.tolerance)


def test_a_very_short_arm_is_a_disc_that_holds_its_end():
    body = lone(kind="crank_arm", radius=2, face_width=4)
    assert assert_sound(body.solid()).volume() == pytest.approx(4 * np.pi * body.envelope.radius**2, rel=1e-3)
    assert body.envelope.radius >= 2 + 11 / 2


@pytest.mark.parametrize(
    "keys",
    [
        {"bore": 20, "keyway": True},
        {"fits": "nema17", "hub": {"diameter": 16, "length": 16}, "set_screw": {}},
        {"bore": 8, "bore_shape": "hex", "hub": {"diameter": 30, "length": 12, "side": "below"}},
    ],
)
def test_its_boss_grows_round_a_bore_and_a_hub(keys):
    assembly = solve(read_design(engine({"arm": ARM | keys})))
    # The pin's hole and the bore go right through, and a set screw's hole meets the bore.
    assert assert_sound(assembly.components["arm"].body.solid()).genus() >= 2
    assert_apart(assembly, ANGLES)


@pytest.mark.parametrize("at", [(40, 0), (-24, 32)])
def test_the_crank_that_a_refusal_recommends_carries_the_pin(at):
    gears = {"pinion": {"teeth": 18, "bore": 6}}
    with pytest.raises(GearwrightError, match="has no room on pinion") as refusal:
        solve(read_design(engine(gears, "pinion", at)))
    gears |= tomllib.loads("arm = " + re.search(r"\{.*\}", str(refusal.value))[0])
    assembly = solve(read_design(engine(gears, "arm", at)))
    assert assembly.rest_pose("a")[:2, 3] == pytest.approx(at) and not codes(assembly)
    assert_apart(assembly, ANGLES)


def test_a_pin_beside_the_arm_is_told_how_to_bring_the_arm_to_it():
    with pytest.raises(GearwrightError, match="give arm radius = 40, arm_angle = 90"):
        solve(read_design(engine({"arm": ARM}, at=(0, 40))))
    assert not codes(solve(read_design(engine({"arm": ARM | {"arm_angle": 90}}, at=(0, 40)))))


@pytest.mark.parametrize("frame", [{}, {"shaft": 12}])
def test_a_frame_gives_it_a_shaft_and_passes_the_proof(frame):
    gears = {"pinion": {"teeth": 24, "module": 2}, "arm": ARM | {"on_shaft_of": "pinion"}}
    assembly = solve(read_design({"gears": gears, "frame": frame}))
    bores = [assembly.parts[name].body.blank.core.bore for name in gears]
    assert assembly.steps and bores[0] == bores[1]


def test_an_arm_and_the_crank_of_a_geneva_drive_are_told_apart():
    wheel = {"kind": "geneva", "teeth": 6}
    assert report(pair({"kind": "crank"}, wheel))["gears"]["a"]["kind"] == "crank"
    with pytest.raises(GearwrightError, match="a is a crank arm, which meshes with nothing"):
        pair(ARM, wheel)
    with pytest.raises(GearwrightError, match='or use "crank_arm" for a linkage'):
        lone(kind="crank")


def test_the_panel_puts_an_arm_on_a_shaft_and_offers_it_no_mate():
    tables, name = structure.with_shaft_mate(structure.single_gear("spur", 24, 2), "pinion", 18)
    assembly = solve(read_design(structure.with_kind(tables, name, "crank_arm")))
    assert assembly.speed(name) == 1 and report(assembly)["gears"][name]["crank_radius"] == 30
    assert not structure.mate_choices(structure.kind_of({"kind": "crank_arm"}))


def test_an_automatic_bore_is_that_of_the_gear_on_its_shaft():
    gears = {"a": {"teeth": 20}, "b": {"teeth": 40}, "arm": ARM | {"on_shaft_of": "b"}}
    pairs = [{"driver": "a", "driven": "b", "load": {"rpm": 100, "torque": 5}}]
    tables = {"defaults": {"module": 2, "bore": "auto", "material": "SM45C"}, "gears": gears, "pairs": pairs}
    data = report(solve(read_design(tables)))["gears"]
    assert data["arm"]["bore"] == data["b"]["bore"] > 0
