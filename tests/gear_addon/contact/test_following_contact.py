"""Parts that follow by contact. The played scene is judged by closed forms, by manifold3d and by the check."""

from math import asin, atan2, degrees, sin, tau

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.contact.records import record_of
from gearwright.gear_addon.contact.shelf import ROTATION, put_keys
from gearwright.gear_addon.scene.keyframes import curves_of
from gearwright.geomlib.following.keys import joint_keys
from mathutils import Euler, Matrix, Vector
from support.designs import sweep
from support.followers import (
    RADIUS,
    THROW,
    block,
    cam_and_valve,
    checked,
    follow,
    geneva_solids,
    lift,
    snapshot,
    spin,
    turned,
    world,
)
from support.own_parts import Mark, attach, bar, choose, join, object_of, rod_of
from support.scenes import add, animate, build, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright
TIMES = (1, 2.5, 7, 11.25, 16, 19, 25)
# What the facets of the cam and the solver's tolerance come to, in mm.
NEAR = 0.005
TRAIN = {
    "defaults": {"module": 2, "face_width": 6, "backlash": 0.05},
    "gears": {
        "pinion": {"teeth": 24},
        "wheel": {"teeth": 30},
        "small": {"teeth": 18, "on_shaft_of": "wheel"},
        "last": {"teeth": 27},
    },
    "pairs": [{"driver": "pinion", "driven": "wheel", "direction": 180}, {"driver": "small", "driven": "last"}],
    "motion": {"turns": 0.05, "frames": 12},
}


def named(name):
    return bpy.data.objects[name]


def sine(time):
    return THROW * sin(tau * (time - 1) / 24)


def train(scene, **changes):
    scene.frame_end = 13
    return gearwright.build(gearwright.read_design(TRAIN | changes))


def test_a_sprung_valve_rides_a_keyed_cam_and_passes_the_check():
    cam_and_valve()
    assert checked() == ("interference", ["unconnected"])
    follow("valve", spring=-1)
    assert [lift("valve", time) for time in TIMES] == pytest.approx([sine(time) for time in TIMES], abs=NEAR)
    assert checked() == ("clear", [])


def test_without_a_spring_it_stays_where_it_was_pushed_and_has_no_keys_there():
    cam_and_valve()
    follow("valve")
    assert [lift("valve", time) for time in (4, 7, 13, 25)] == pytest.approx([sine(4), 5, 5, 5], abs=NEAR)
    for curve in curves_of(named("valve joint").animation_data.action):
        assert not [point for point in curve.keyframe_points if 8 < point.co.x < 25]
        assert {point.interpolation for point in curve.keyframe_points} == {"LINEAR"}


@pytest.mark.parametrize(("metres", "size"), [(1.0, (1, 1, 1)), (0.001, (-2, 2, 2))])
@pytest.mark.sweep
def test_it_works_in_any_units_and_under_a_turned_or_mirrored_root(scene, metres, size):
    scene.unit_settings.scale_length, scene.frame_end = metres, 25
    tables = {"gears": {"gear": {"teeth": 12, "module": 1}}, "motion": {"turns": 1, "frames": 24}}
    root = gearwright.build(gearwright.read_design(tables))
    root.matrix_world = Matrix.LocRotScale((0.1, 0, 0.2), Euler((0.4, 1.1, 2)), size)
    space = root.matrix_world @ Matrix.Scale(0.001 / metres, 4)
    object_of("cam", rod_of(RADIUS, 20, 28, THROW, sides=256)).matrix_world = space
    object_of("valve", block((-12, RADIUS, 21), (12, RADIUS + 4, 27))).matrix_world = space
    attach("cam", "gear")
    join("slide", ["valve"], space @ Vector((0, RADIUS, 24)), space.to_3x3() @ Vector((0, 1, 0)))
    follow("valve", spring=-1)
    lifts = [(np.linalg.inv(np.array(space, np.float64)) @ world("valve", time))[1, 3] for time in TIMES]
    assert lifts == pytest.approx([sine(time) for time in TIMES], abs=NEAR)


def levers():
    """The valve lifts the near end of a rocker, whose far end presses a second lever down."""
    cam_and_valve()
    object_of("rocker", block((0, 26, 0), (80, 30, 8)))
    object_of("trip", block((70, 21, 0), (120, 25, 8)))
    join("hinge", ["rocker"], (40, 26, 0))
    join("hinge", ["trip"], (110, 25, 0))


def test_a_lever_trips_a_lever_and_the_jams_on_the_way_do_no_harm(scene):
    levers()
    for name, spring in (("valve", -1), ("rocker", 0)):
        follow(name, spring=spring)
        assert record_of(scene).stoppage.cause == "jam"
    follow("trip")
    assert not (record_of(scene).stoppage or scene.timeline_markers or named("cam").constraints)
    # The valve's corner at x = 12 lifts the rocker's edge, which runs through its hinge, by 3 mm.
    rocker = atan2(3, 28)
    assert turned("rocker", (1, 25))[1] == pytest.approx(-rocker, abs=3e-4)
    corner = 40 + 26j + 40 * np.exp(-1j * rocker)
    assert turned("trip", (1, 25))[1] == pytest.approx(atan2(25 - corner.imag, 110 - corner.real), abs=5e-4)
    assert checked() == ("clear", [])


def test_the_stronger_of_two_springs_wins(scene):
    scene.frame_end = 4
    for name, start in (("left", 0), ("right", 10), ("west", -15), ("east", 27)):
        object_of(name, block((start, 0, 0), (start + 10, 10, 10)))
    for name in ("left", "right"):
        join("slide", [name], (0, 0, 0), (1, 0, 0))
    follow("left", spring=1)
    follow("right", spring=-2)
    assert world("left", 4)[0, 3] == pytest.approx(-5, abs=NEAR)
    follow("left", spring=3)
    assert world("right", 4)[0, 3] == pytest.approx(7, abs=NEAR)


@pytest.mark.sweep
def test_a_geneva_wheel_from_elsewhere_turns_as_its_slots_dictate(scene):
    scene.frame_end = 25
    for name, solid in zip(("crank", "wheel"), geneva_solids(), strict=True):
        object_of(name, solid, Matrix.Translation((7, -3, 2)) if name == "wheel" else None)
    spin("crank", 2, 24)
    join("hinge", ["wheel"], (50, 0, 0))
    follow("wheel")
    angles = np.degrees(turned("wheel", np.arange(1, 26)))
    # With the pin on the line of centres, and 30° on, it lags the ideal by the slot's play.
    assert -angles[2:4] - 30 == pytest.approx([-0.1146, 23.7015], abs=0.01)
    assert angles[24] - angles[12] == pytest.approx(-60, abs=0.01)
    assert checked() == ("clear", [])


@pytest.mark.sweep
def test_what_is_attached_rides_on_it_even_if_that_is_done_on_a_later_frame():
    cam_and_valve()
    follow("valve", spring=-1)
    go(7)
    object_of("cap", block((-3, 29, 1), (3, 33, 7)))
    object_of("pointer", block((40, 0, 0), (42, 9, 2)))
    attach("cap", "valve")
    assert [lift("cap", time) for time in (7, 19)] == pytest.approx([0, -10], abs=NEAR)
    go(1)
    attach("pointer", "valve", ratio=-2)
    OPS.simulate_contact()
    assert [lift("cap", time) for time in (7, 19)] == pytest.approx([0, -10], abs=NEAR)
    assert [lift("pointer", time) for time in (7, 19)] == pytest.approx([-10, 10], abs=2 * NEAR)


def test_a_follower_rides_on_a_gear_and_another_on_that_follower(scene):
    root = train(scene)
    go(5)
    object_of("arm", block((8, -1, 20), (40, 1, 24)))
    object_of("finger", block((38, -1, 25), (50, 1, 29)))
    object_of("post", rod_of(2, 20, 24, 30, 4, sides=128))
    hinges = [
        Mark("pinion", (10, 0, 20)),
        Mark("arm", (10, 0, 20)),
        Mark("arm", (39, 0, 0)),
        Mark("finger", (39, 0, 0)),
    ]
    join("hinge", ["pinion", "arm"], (10, 0, 20))
    join("hinge", ["arm", "finger"], (39, 0, 20))
    go(9)
    follow("arm")
    assert checked() == ("clear", ["unconnected"])
    follow("finger")
    for time in (1, 6.5, 13):
        go(time)
        assert np.array([mark.place for mark in hinges[::2]]) == pytest.approx(
            np.array([mark.place for mark in hinges[1::2]]), abs=1e-4
        )
    to_post = complex(30, 4) - complex(*hinges[0].place[:2])
    assert np.angle(complex(*world("arm")[:2, 0])) == pytest.approx(
        np.angle(to_post) - asin(3 / abs(to_post)), abs=3e-4
    )
    assert checked() == ("clear", [])
    assert root["gearwright_format"] == 2


@pytest.mark.parametrize("keyed_first", [True, False])
def test_a_follower_rides_on_a_lever_that_the_user_has_keyed(scene, keyed_first):
    scene.frame_end = 13
    object_of("lever", block((0, -2, 0), (12, 2, 4)), Matrix.Diagonal((2, 0.5, 1, 1)))
    object_of("arm", block((8, -1, 20), (40, 1, 24)))
    object_of("post", rod_of(2, 20, 24, 30, 4, sides=128))
    if keyed_first:
        spin("lever", 0.05, 12)
        join("hinge", ["lever", object_of("flap", block((0, -1, 40), (9, 1, 44)))], (2, 0, 0))
        follow("flap")
        go(5)
    hinges = [Mark(name, (10, 0, 20)) for name in ("lever", "arm")]
    join("hinge", ["lever", "arm"], (10, 0, 20))
    follow("arm")
    if not keyed_first:
        spin("lever", 0.05, 12)
        OPS.simulate_contact()
    go(13)
    assert hinges[0].place == pytest.approx(hinges[1].place, abs=1e-4)
    to_post = complex(30, 4) - complex(*hinges[0].place[:2])
    assert np.angle(complex(*world("arm")[:2, 0])) == pytest.approx(
        np.angle(to_post) - asin(3 / abs(to_post)), abs=3e-4
    )
    assert checked() == ("clear", [])


def test_a_loop_on_a_keyed_part_is_refused(scene):
    train(scene)
    for name, ends in (("crank", (0, 10 + 0j)), ("rod", (10, 60j)), ("rocker", (60j, 5 + 5j))):
        object_of(name, bar(*((end.real, end.imag) for end in ends), 30, 32))
    spin("crank", 1, 12)
    join("hinge", ["crank", "rod"], (10, 0, 30))
    join("hinge", ["rod", "rocker"], (0, 60, 30))
    with pytest.raises(RuntimeError, match="crank has keyframes"):
        join("hinge", ["pinion", "rocker"], (0, 2, 30))


def lags(names, times=(1, 13)):
    """Return by how many degrees each gear has turned less than its drivers would have it."""
    simulated = [turned(name, times)[-1] for name in names]
    OPS.remove_contact()
    return [degrees(abs(turned(name, times)[-1]) - abs(own)) for name, own in zip(names, simulated, strict=True)]


def test_a_gear_of_a_design_takes_its_shaft_and_its_train_and_their_links_along(scene):
    train(scene)
    centre = world("last")[:2, 3]
    pin, wrist = centre + np.array([0, 15]), centre + np.array([80, 0])
    object_of("rod", bar(pin, wrist, 40, 44))
    object_of("piston", rod_of(10, 45, 50, *wrist))
    pins = [Mark(name, (*pin, 40)) for name in ("last", "rod")]
    join("hinge", ["last", "rod"], (*pin, 40))
    join("hinge", ["piston", "rod"], (*wrist, 40))
    join("slide", ["piston"], (*wrist, 40), (1, 0, 0))
    follow("wheel")
    assert checked() == ("clear", [])
    for time in (1, 4.5, 13):
        go(time)
        assert pins[0].place == pytest.approx(pins[1].place, abs=2e-3)
        assert lift("piston", time) == pytest.approx(0, abs=2e-3)
    # Half the backlash on the wheel's pitch circle, and half on the last one's as well.
    wheel = degrees(0.05 / 30)
    expected = [0, wheel, wheel, wheel * 18 / 27 + degrees(0.05 / 27)]
    assert lags(["pinion", "wheel", "small", "last"]) == pytest.approx(expected, abs=0.02)


def test_a_gear_of_an_imported_rig_takes_its_train_along(scene):
    root = train(scene)
    for part in list(root.children):
        copy = bpy.data.objects.new(f"my {part.name}", part.data.copy())
        copy.matrix_world = part.matrix_world
        scene.collection.objects.link(copy)
    bpy.data.batch_remove([root, *root.children])
    choose("my wheel", "my small", "my last", "my pinion")
    OPS.rig_selected(turns=0.05, check=False)
    before = snapshot()
    named("my last").name = "output"
    follow("my wheel")
    assert checked() == ("clear", [])
    wheel, small, last = lags(["my wheel", "my small", "output"])
    assert wheel == pytest.approx(degrees(0.05 / 30), abs=0.02)
    assert (small, last) == pytest.approx((wheel, wheel * 18 / 27), abs=1e-4)
    named("output").name = "my last"
    assert snapshot() == before


def test_a_wheel_that_makes_hundreds_of_turns_keeps_its_precision(scene):
    """Keys of the plain angle would be up to 0.012 mm out at this radius."""
    wheel = add("cube", "wheel")
    times = np.arange(1.0, 1200.0)
    put_keys(wheel, {ROTATION: joint_keys(times, 2.9 * times, turns=True)})
    for time in np.arange(1100, 1199, 0.25):
        assert 100 * abs(complex(*world("wheel", time)[:2, 0]) - np.exp(2.9j * time)) < 0.001


def refused(name, words, **options):
    before = snapshot()
    choose(name)
    with pytest.raises(RuntimeError, match=words):
        OPS.follow_contact(**options)
    assert snapshot() == before


def test_a_part_needs_exactly_one_joint(scene):
    cam_and_valve()
    refused("cam", "cam has no joint to move on")
    object_of("link", bar((0, 22), (40, 22), 10, 12))
    object_of("rocker", bar((40, 22), (40, 60), 13, 15))
    join("hinge", ["valve", "link"], (0, 22, 10))
    join("hinge", ["link", "rocker"], (40, 22, 10))
    follow("valve", spring=-1)
    assert lift("rocker", 7) == pytest.approx(5, abs=NEAR)
    with pytest.raises(RuntimeError, match=r"valve is held by 2 joints.*loop of joints cannot follow"):
        join("hinge", ["rocker"], (40, 60, 10))
    OPS.remove_contact()
    join("hinge", ["rocker"], (40, 60, 10))
    refused("link", "link is held by 2 joints")
    attach(object_of("cap", block((0, 90, 0), (1, 91, 1))), "valve")
    refused("cap", "cap is attached")


def test_a_link_or_a_roller_of_a_design_is_refused():
    build("engine")
    refused("rod", "rod is a link in a loop of joints")
    refused("tappet_roller", "tappet_roller only rolls")


@pytest.mark.sweep
def test_a_cam_of_a_design_lags_with_its_tappet_and_is_not_moved_on_by_its_law(scene):
    build("engine")
    scene.frame_end = 25
    follow("cam")
    assert {"timing", "cam", "tappet"} <= {
        own.name for own in scene.objects if own.animation_data and own.animation_data.action
    }
    assert checked() == ("clear", [])


@pytest.mark.parametrize("name", sweep(["cam", "valve"], 1))
def test_an_open_mesh_pushes_with_its_surface(name):
    cam_and_valve(frames=4, turns=0.25, sides=32)
    mesh = named(name).data
    faces = [face.vertices[:] for face in mesh.polygons if abs(face.normal.z) < 0.5]
    vertices = [vertex.co[:] for vertex in mesh.vertices]
    mesh.clear_geometry()
    mesh.from_pydata(vertices, [], faces)
    follow("valve", spring=-1)
    assert lift("valve", 5) - lift("valve", 1) == pytest.approx(THROW, abs=0.005)
    assert checked()[0] == "clear"


@pytest.mark.sweep
def test_a_deforming_mesh_is_refused_only_within_reach():
    cam_and_valve(sides=32)
    for name in (add("cube", "flag", location=(200, 0, 0)).name, "cam"):
        target = named(name)
        target.shape_key_add()
        key = target.shape_key_add()
        key.data[0].co.z += 0.5
        animate(key, "value", {1: 0.0, 25: 1.0})
        if name == "flag":
            follow("valve", spring=-1)
    refused("valve", "cam changes its shape")


def test_a_start_that_overlaps_is_refused_unless_that_is_allowed(scene):
    cam_and_valve(turns=0)
    object_of("roof", block((-5, 23.9, 0), (5, 30, 8)))
    refused("valve", "At frame 1, .*overlaps")
    follow("valve", overlap=0.1, friction=0.25)
    OPS.simulate_contact()
    record = record_of(scene)
    assert (record.overlap, record.friction) == (0.1, 0.25)
    assert 0.04 < record.deepest < 0.1
