"""The user's own meshes on the gears. The played scene is judged by closed forms and by the places of its pins."""

import json
import subprocess
import sys
from itertools import permutations
from math import asin, cos, radians, sin, sqrt, tau

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.own_parts import marks
from gearwright.gear_addon.own_parts.listing import joint_rows
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.object_edits import follow_edits, remember
from mathutils import Euler, Matrix, Vector
from support.designs import ROOT
from support.imported_gears import any_pose, scatter
from support.own_parts import CRANK, ROD, Mark, attach, bar, choose, join, object_of, rod_of
from support.scenes import animate, build, go

pytestmark = pytest.mark.usefixtures("addon")
OPS, OBJECTS = bpy.ops.gearwright, lambda name: bpy.data.objects[name]
PAIR = {
    "defaults": {"module": 2, "face_width": 8, "tolerance": "coarse"},
    "gears": {"pinion": {"teeth": 20}, "wheel": {"teeth": 40}},
    "pairs": [{"driver": "pinion", "driven": "wheel", "direction": 180}],
    "motion": {"turns": 2, "frames": 120},
}
TIMES = (1, 7.5, 11, 26, 49, 77, 120, -33, 60_011)
WRIST = CRANK + ROD


def gears(**changes):
    return gearwright.build(gearwright.read_design(PAIR | changes))


def angle_at(time):
    return 2 * tau * (time - 1) / 120


def note(name):
    return [tuple(own) for own in marks.notes_of([marks.pivot_of(OBJECTS(name))])]


def rows(name):
    return sorted(row.text for row in joint_rows(OBJECTS(name)))


def turn_of(name):
    way = OBJECTS(name).matrix_world.col[0]
    return complex(way.x, way.y) / way.xy.length


def worlds(*names):
    bpy.context.view_layer.update()
    return np.array([OBJECTS(name).matrix_world for name in names], np.float64)


class Engine:
    """A rod and a piston, drawn for the crank's angle on the present frame. `space` takes millimetres to the world."""

    def __init__(self, angle=0.0, space=None, odd=False, crank="pinion"):
        self.space, self.crank = space or Matrix(), crank
        pin, wrist = (CRANK * cos(angle), CRANK * sin(angle)), (self.travel(angle), 0)
        solids = {"rod": bar(pin, wrist, 10, 16), "piston": rod_of(15, 17, 30, *wrist)}
        for number, (name, solid) in enumerate(solids.items()):
            own = Matrix.LocRotScale((3, -70, 9), Euler((0.3, number, 2)), (-2, 0.5, 3)) if odd else Matrix()
            object_of(name, solid, own).matrix_world = self.space @ own
        self.pin, self.wrist = (self.space @ Vector((*point, 13)) for point in (pin, wrist))
        self.up, self.along = (self.space.to_3x3() @ Vector(way) for way in ((0, 0, 1), (1, 0, 0)))
        self.ends = [Mark(name, self.pin) for name in (crank, "rod")]
        self.ends += [Mark(name, self.wrist) for name in ("rod", "piston")]

    @staticmethod
    def travel(angle):
        return CRANK * cos(angle) + sqrt(ROD**2 - (CRANK * sin(angle)) ** 2)

    def steps(self):
        return (
            lambda: join("hinge", [self.crank, "rod"], self.pin, self.up),
            lambda: join("hinge", ["piston", "rod"], self.wrist, self.up),
            lambda: join("slide", ["piston"], self.wrist, self.along),
        )

    def joined(self):
        for step in self.steps():
            step()
        return self

    def gap(self, times=TIMES):
        """Return how far the rod's ends come from their pins, as a share of its length."""
        gaps = []
        for time in times:
            go(time)
            places = np.array([mark.place for mark in self.ends])
            gaps.append(
                np.linalg.norm(places[::2] - places[1::2], axis=1).max() / np.linalg.norm(places[2] - places[1])
            )
        return max(gaps)

    def assert_runs(self):
        assert self.gap() < 1e-5
        for time in TIMES:
            go(time)
            own = self.space.inverted() @ Vector(self.ends[3].place)
            assert own[:] == pytest.approx((self.travel(angle_at(time)), 0, 13), abs=1e-5 * ROD)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_loop_moves_once_it_is_closed_in_any_order_and_on_any_frame(order):
    gears()
    go(frame := (1, 18, 44, 95, -12, 1000)[sum(order[:2]) + order[0]])
    engine = Engine(angle_at(frame))
    before = worlds("rod", "piston")
    for number in order:
        assert not note("rod") or note("rod")[0][0] == "free"
        engine.steps()[number]()
        assert worlds("rod", "piston") == pytest.approx(before, abs=1e-4)
    assert note("rod") == note("piston") == []
    engine.assert_runs()


def test_the_playhead_may_move_between_two_joints():
    gears()
    engine = Engine()
    for frame, step in zip((1, 40, 83), engine.steps(), strict=True):
        go(frame)
        step()
    engine.assert_runs()
    go(11)
    assert engine.ends[3].place[0] == pytest.approx(134.8913, abs=1e-4)


def test_an_open_loop_stands_still_and_says_what_is_free():
    gears()
    engine = Engine()
    for step in engine.steps()[:2]:
        step()
    assert "rod and piston are still free, with 2 degrees of freedom" in note("rod")[0][1].replace(
        "piston and rod", "rod and piston"
    )
    assert engine.gap() > 0.1
    assert "unconnected" in [warning["code"] for warning in gearwright.check(frames=2)["warnings"]]


@pytest.mark.parametrize(("unit", "size"), [(0.001, 1), (1.0, 1), (0.0254, -3)])
def test_odd_objects_units_and_roots_keep_their_places(scene, unit, size):
    scene.unit_settings.scale_length = unit
    root = gears()
    root.matrix_world = Matrix.LocRotScale(Vector((50, 20, -30)) * 0.001 / unit, Euler((1, 2, 0.5)), [size] * 3)
    go(18)
    engine = Engine(angle_at(18), root.matrix_world @ Matrix.Scale(0.001 / unit, 4), odd=True)
    rod, holder = OBJECTS("rod"), bpy.data.objects.new("holder", None)
    scene.collection.objects.link(holder)
    holder.matrix_world = Matrix.LocRotScale((0.01, 0, 0), Euler((0, 1, 0)), (1, 2, 1))
    rod.parent, rod.matrix_parent_inverse = holder, holder.matrix_world.inverted()
    rod.modifiers.new("Bevel", "BEVEL")
    mesh, basis, before = rod.data, rod.matrix_basis.copy(), worlds("rod", "piston")
    for step in reversed(engine.steps()):
        step()
    assert worlds("rod", "piston") == pytest.approx(before, abs=2e-6 * abs(before).max())
    assert (rod.data, rod.matrix_basis, len(rod.modifiers), rod.animation_data) == (mesh, basis, 1, None)
    engine.assert_runs()
    choose("piston", "rod")
    OPS.detach()
    assert (rod.parent, rod.matrix_basis, list(rod.keys())) == (holder, basis, [])
    assert worlds("rod", "piston") == pytest.approx(before, abs=2e-6 * abs(before).max())
    assert not marks.pivots_by_root() and not [name for name in root.keys() if "swing" in name]  # noqa: SIM118


def four_bar(crank, coupler, rocker, frame=100.0):
    span = frame - crank
    x = (coupler**2 - rocker**2 + span**2) / (2 * span)
    knee = crank + x, sqrt(coupler**2 - x**2)
    object_of("coupler", bar((crank, 0), knee, 10, 14))
    object_of("rocker", bar((frame, 0), knee, 15, 19))
    join("hinge", ["rocker"], (frame, 0, 0))
    join("hinge", ["rocker", "coupler"], (*knee, 0))
    join("hinge", ["coupler", "pinion"], (crank, 0, 0), (0, 0, -1))
    return Mark("rocker", (*knee, 0))


def test_a_four_bar_has_the_angles_of_the_textbook_while_more_is_built_on_it():
    gears()
    knee = four_bar(40, 120, 80)
    object_of("arm", bar(knee.place[:2], (300, 0), 20, 24))
    join("hinge", ["coupler", "arm"], knee.place)
    assert note("arm")[0][1].startswith("arm is still free, with 1 degree") and not note("rocker")
    go(1 + 120 * 40 / 720)
    assert np.angle(complex(*knee.place[:2]) - 100, deg=True) == pytest.approx(57.325, abs=1e-3)


def test_a_loop_that_cannot_go_round_says_where_and_runs_when_it_swings():
    gears()
    four_bar(60, 50, 70)
    ((state, text),) = note("rocker")
    assert (
        state == "dead_end"
        and "pinion cannot go round" in text
        and "93.823° (at the hinge of coupler on rocker)" in text
    )
    assert "jam" in [warning["code"] for warning in gearwright.check(frames=2)["warnings"]]
    with pytest.raises(RuntimeError, match=r"cannot go round\. Turn on Swing"):
        OPS.loop()
    panel = OBJECTS("pinion").gearwright
    panel.motion_swing, panel.motion_turns = True, 0.25
    assert not note("rocker")


def test_a_slotted_lever_follows_its_block():
    gears()
    go(9)
    pin = Vector((30 * cos(angle_at(9)), 30 * sin(angle_at(9)), 0))
    pivot = Vector((0, -90, 0))
    object_of("lever", bar(pivot[:2], pin[:2], 10, 14))
    object_of("block", rod_of(5, 15, 19, *pin[:2]))
    join("slide", ["block", "lever"], pin, pin - pivot)
    join("hinge", ["pinion", "block"], pin)
    join("hinge", ["lever"], pivot)
    tip, ends = Mark("lever", pin), [Mark(name, pin) for name in ("pinion", "block")]
    leans = []
    for time in np.linspace(1, 61, 200):
        go(time)
        leans.append(np.angle(complex(*tip.place[:2]) + 90j) - tau / 4)
        assert ends[0].place == pytest.approx(ends[1].place, abs=1e-3)
    assert max(leans) == pytest.approx(asin(30 / 90), abs=2e-4)


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (
            lambda: join("hinge", ["piston", "rod"], (WRIST, 0, 0), (0, sin(radians(5)), cos(radians(5)))),
            "5° off that of",
        ),
        (lambda: join("slide", ["rod"], (WRIST, 0, 0), (0, 0, 1)), "90° out of the plane of pinion"),
        (lambda: join("hinge", ["rod"], (WRIST, 0, 0)), "locked at 0° of pinion"),
        (lambda: join("hinge", ["rod"], (0, 0, 0), (0, 0, 0)), "axis that is not zero"),
        (lambda: join("hinge", ["wheel", "pinion"], (0, 0, 0)), "is moved by its own gears"),
        (lambda: join("hinge", ["wheel", "piston", "rod"], (0, 0, 0)), "3 are selected"),
        (lambda: attach("wheel", "rod"), "wheel is moved by its own gears"),
        (lambda: attach("rod"), "Select the objects to attach"),
        (lambda: attach("rod", "wheel"), "each have their motion already"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(step, words):
    gears()
    Engine().steps()[0]()
    before = {target.name: (target.parent, target.get(marks.JOINTS)) for target in bpy.data.objects}
    with pytest.raises(RuntimeError, match=words):
        step()
    assert before == {target.name: (target.parent, target.get(marks.JOINTS)) for target in bpy.data.objects}


def test_attached_parts_ride_or_turn_at_their_ratio():
    gears()
    go(14)
    middle = OBJECTS("wheel").matrix_world.translation.copy()
    object_of("cam", rod_of(8, 10, 14, middle.x + 20))
    object_of("hand", bar(middle[:2], (middle.x, 50), 15, 17), Matrix.Translation((middle.x, 25, 16)))
    object_of("fan", rod_of(8, 0, 4, 0, 200))
    object_of("drum", rod_of(8, 0, 4, 0, -200))
    places = {"cam": (middle.x + 20, 0, 0), "hand": middle, "fan": (0, 200, 0), "drum": (0, -200, 10)}
    points = {name: Mark(name, place) for name, place in places.items()}
    attach("cam", "wheel")
    attach("hand", "cam", ratio=1 / 12)
    attach("fan", "pinion", ratio=-3)
    join("hinge", ["drum"], (0, -200, 0), (1, 0, 0))
    attach("drum", "pinion")
    assert rows("hand") == ["Moves at 1/12 of cam"] and rows("wheel") == ["Carries cam"]
    for time in TIMES:
        go(time)
        turned = angle_at(time) - angle_at(14)
        for name, ratio in (("cam", -1 / 2), ("hand", -1 / 24), ("fan", -3)):
            assert turn_of(name) == pytest.approx(np.exp(1j * ratio * turned), abs=1e-5)
        assert complex(*points["cam"].place[:2]) == pytest.approx(middle.x + 20 * np.exp(-0.5j * turned), abs=1e-3)
        assert points["drum"].place == pytest.approx((0, -200 - 10 * sin(turned), 10 * cos(turned)), abs=1e-3)
        for name in ("hand", "fan"):
            assert points[name].place == pytest.approx(places[name][:], abs=1e-3)


def test_a_piston_slides_in_a_cylinder_that_is_fixed_and_a_crank_of_ones_own_drives_it():
    gears()
    object_of("crank", bar((0, 0), (CRANK, 0), 8, 10))
    object_of("cylinder", rod_of(20, 31, 40, WRIST))
    engine = Engine(crank="crank")
    for step in engine.steps()[:2]:
        step()
    join("slide", ["piston", "cylinder"], engine.wrist, engine.along)
    attach("crank", "pinion")
    assert "fix a part" in note("cylinder")[0][1]
    choose("cylinder")
    OPS.fix()
    engine.assert_runs()


def test_a_housing_that_carries_the_gears_is_their_ground():
    gears().parent = object_of("block", rod_of(20, 31, 40, WRIST))
    engine = Engine()
    choose("block")
    with pytest.raises(RuntimeError, match="block carries the gears"):
        OPS.fix()
    join("slide", ["piston", "block"], engine.wrist, engine.along)
    for step in engine.steps()[:2]:
        step()
    engine.assert_runs()
    assert OBJECTS("block").parent is None


def test_a_second_input_drives_a_loop_but_two_inputs_do_not():
    more = {"gears": PAIR["gears"] | {"other": {"teeth": 20, "position": [200, 0, 0]}}}
    gears(**more, motion={"turns": 2, "frames": 120, "more_inputs": {"other": 0.7}})
    go(25)
    joints = [
        ("hinge", "rod", "gear", (210, 0)),
        ("hinge", "rod", "ram", (300, 0)),
        ("slide", "ram", None, (0, 0), (1, 0)),
    ]
    gap, travel = play_loop(joints, "other", Matrix(), np.random.default_rng(0))
    assert gap < 1e-5 * 90 and travel > 10
    for name, gear, place in (("left", "pinion", (10, 0, 0)), ("right", "other", (205, 0, 0))):
        object_of(name, rod_of(1, 0, 1))
        join("hinge", [gear, name], place)
    with pytest.raises(RuntimeError, match="inputs that turn on their own"):
        join("hinge", ["left", "right"], (100, 80, 0))


def test_a_crank_that_already_holds_a_free_rod_still_rides_on_its_gear():
    gears()
    object_of("crank", bar((0, 0), (CRANK, 0), 8, 10))
    engine = Engine(crank="crank")
    join("hinge", ["rod", "crank"], engine.pin)
    attach("crank", "pinion")
    for step in engine.steps()[1:]:
        step()
    engine.assert_runs()


def test_what_moves_at_a_ratio_to_a_link_keeps_its_phase_when_more_is_joined():
    gears()
    engine = Engine().joined()
    for name, host in (("needle", "rod"), ("gauge", "piston")):
        object_of(name, rod_of(3, 40, 42, CRANK))
        attach(name, host, ratio=2)
    go(11)
    before = worlds("needle", "gauge")
    assert before[1, 0, 3] == pytest.approx(2 * (engine.travel(angle_at(11)) - WRIST), abs=1e-3)
    go(37)
    object_of("cam", rod_of(8, 10, 14, -40))
    attach("cam", "wheel")
    go(11)
    assert worlds("needle", "gauge") == pytest.approx(before, abs=1e-3)


def test_a_duplicate_keeps_an_attachment_but_no_joint():
    gears()
    engine = Engine().joined()
    object_of("blade", rod_of(3, 40, 42, 10))
    attach("blade", "pinion")
    go(20)
    choose("rod", "blade")
    bpy.ops.object.duplicate()
    follow_edits()
    assert worlds("rod.001", "blade.001") == pytest.approx(worlds("rod", "blade"), abs=1e-4)
    assert OBJECTS("rod.001").parent is None and rows("pinion") == [
        "Carries blade",
        "Carries blade.001",
        "Hinge with rod",
    ]
    choose("blade.001")
    OPS.detach()
    assert rows("pinion") == ["Carries blade", "Hinge with rod"]
    engine.assert_runs()


# Each is the joints of some links: the kind, the two bodies, the place, and the direction of a slide.
LOOPS = {
    "no dyad": [
        ("hinge", "first", "gear", (10, 0)),
        ("hinge", "first", "plate", (60, 0)),
        ("hinge", "second", "plate", (80, -10)),
        ("hinge", "third", "plate", (130, 20)),
        ("hinge", "second", None, (80, -70)),
        ("hinge", "third", None, (130, 90)),
    ],
    "yoke": [
        ("hinge", "block", "gear", (10, 0)),
        ("slide", "yoke", "block", (10, 0), (0.5, 1)),
        ("slide", "yoke", None, (90, 0), (1, 0)),
    ],
    "parallel cranks": [
        ("hinge", "rod", "gear", (6, 8)),
        ("hinge", "rod", "second", (106, 8)),
        ("hinge", "second", None, (100, 0)),
    ],
    "two rods on one pin": [
        *(("hinge", rod, "gear", (10, 0)) for rod in ("rod", "other")),
        ("hinge", "rod", "piston", (150, 150)),
        ("hinge", "other", "ram", (-150, 150)),
        ("slide", "piston", None, (150, 150), (1, 1)),
        ("slide", "ram", None, (-150, 150), (-1, 1)),
    ],
}


def play_loop(joints, gear, space, rng):
    """Make the joints in any order. Return the most by which any comes apart, and by which any part moves."""
    for name in {name for joint in joints for name in joint[1:3]} - {"gear", None}:
        object_of(name, rod_of(1, 0, 1))
    object_of("ground", rod_of(1, 0, 1))
    pairs = []
    for kind, one, other, place, *way in (joints[number] for number in rng.permutation(len(joints))):
        ends = [gear if name == "gear" else name for name in (one, other)]
        point, axis = space @ Vector((*place, 0)), space.to_3x3() @ Vector((*way[0], 0) if way else (0, 0, 1))
        join(kind, rng.permutation([name for name in ends if name]).tolist(), point, axis)
        guide = ends[1] or "ground"
        pairs.append((Mark(ends[0], point), Mark(guide, point), Mark(guide, point + 100 * axis) if way else None))
    gaps, places = [], []
    for time in rng.uniform(1, 120, 12):
        go(time)
        places.append([own.place for own, _, _ in pairs])
        for own, other, along in pairs:
            gap = own.place - other.place
            way = along.place - other.place if along else None
            gaps.append(np.linalg.norm(np.cross(gap, way / np.linalg.norm(way)) if along else gap))
    return max(gaps), np.ptp(places, axis=0).max()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", LOOPS)
def test_other_loops_hold_together_in_any_plane_and_order(name, seed):
    rng, root = np.random.default_rng([seed, len(name)]), gears()
    root.matrix_world = Matrix(any_pose(rng).tolist())
    go(int(rng.integers(-200, 200)))
    gap, travel = play_loop(LOOPS[name], "pinion", root.matrix_world, rng)
    assert gap < 1e-5 * 50 and travel > 15


@pytest.mark.parametrize(
    ("example", "gear"), [("elliptical", 1), ("planetary", "planet"), ("rack", "rack"), ("bevel", 1), ("geneva", 1)]
)
def test_any_kind_of_part_drives_a_rod(example, gear):
    root = build(example)
    gear = gear if isinstance(gear, str) else list(storage.stored_assembly(root).design.gears)[gear]
    go(33)
    joints = [
        ("hinge", "rod", "gear", (10, 0)),
        ("hinge", "rod", "piston", (0, 400)),
        ("slide", "piston", None, (0, 400), (0, 1)),
    ]
    gap, travel = play_loop(joints, gear, OBJECTS(gear).matrix_world.copy(), np.random.default_rng(0))
    assert gap < 1e-5 * 400 and travel > 1


def test_a_valve_rides_on_the_follower_of_a_designs_cam():
    build("engine")
    object_of("valve", rod_of(3, 40, 42))
    attach("valve", "tappet")
    lifts = []
    for frame in range(1, 121, 5):
        go(frame)
        lifts.append(OBJECTS("valve").matrix_world.translation.y)
    assert np.ptp(lifts) == pytest.approx(20, abs=1e-3)


def test_it_follows_edits_of_the_gears():
    root = gears(pairs=[{"driver": "wheel", "driven": "pinion", "direction": 150}])
    shift = Matrix.Translation(OBJECTS("pinion").matrix_world.translation.xy.to_3d())
    engine = Engine(space=shift).joined()
    rail = engine.ends[3].place[1]
    panel, pinion = OBJECTS("wheel").gearwright, OBJECTS("pinion")

    def moved_by_hand():
        pinion.location.y += 5
        follow_edits()

    def renamed():
        pinion.gearwright.gear_name = engine.ends[0].name = "crank"

    edits = (
        lambda: setattr(panel, "gear_teeth", 53),
        lambda: setattr(panel, "pair_center_distance", 74.0),
        lambda: setattr(panel, "motion_turns", -3.0),
        renamed,
        lambda: setattr(panel, "gear_module", 2.05),
        moved_by_hand,
        lambda: animate(root, '["angle"]', {1: 0.0, 50: -4.0}),
    )
    for edit in edits:
        edit()
        assert engine.gap(TIMES[:-1]) < 1e-5 and engine.ends[3].place[1] == pytest.approx(rail, abs=1e-3)
    assert (pinion.matrix_world.translation - shift.translation).length > 10


def test_a_deleted_gear_or_object_takes_only_its_own_joints():
    gears()
    engine = Engine().joined()
    object_of("cam", rod_of(8, 10, 14, -40))
    attach("cam", "wheel")
    go(30)
    remember()
    choose("wheel")
    bpy.ops.object.delete()
    follow_edits()
    assert OBJECTS("cam").parent is None and OBJECTS("cam").matrix_basis == Matrix()
    engine.assert_runs()
    choose("piston")
    bpy.ops.object.delete()
    follow_edits()
    assert rows("rod") == ["Hinge with pinion"] and note("rod")[0][0] == "free"
    assert [pivot.name for pivot in bpy.data.objects if marks.is_pivot(pivot)] == ["rod joint"]


def test_a_joint_that_is_taken_off_can_be_made_again_where_the_parts_then_stand():
    gears()
    engine = Engine().joined()
    go(23)
    before = worlds("rod", "piston")
    (slide,) = (row for row in joint_rows(OBJECTS("piston")) if row.kind == "slide")
    OPS.take_off(pivot=slide.pivot, joint=slide.joint)
    assert worlds("rod", "piston") == pytest.approx(before, abs=1e-4) and rows("piston") == ["Hinge with rod"]
    engine.steps()[2]()
    engine.assert_runs()


def test_a_duplicate_of_the_whole_machine_is_one_of_its_own():
    gears()
    engine = Engine().joined()
    choose(*bpy.data.objects)
    bpy.ops.object.duplicate()
    follow_edits()
    OBJECTS("pinion.001").gearwright.motion_turns = 5.0
    engine.assert_runs()
    for mark in engine.ends:
        mark.name += ".001"
    assert engine.gap() < 1e-5
    go(13)
    assert engine.ends[3].place[0] == pytest.approx(ROD - CRANK, abs=1e-3)


def test_parts_go_along_when_their_gear_joins_another_design():
    gears()
    lone = gearwright.build(gearwright.read_design({"gears": {"extra": {"teeth": 30, "module": 2}}}))
    lone.location.y = 52
    engine = Engine(space=Matrix.Translation((0, 52, 0)), crank="extra").joined()
    choose("extra", "pinion")
    OPS.connect()
    assert marks.root_above(OBJECTS("piston")) == storage.root_of(OBJECTS("wheel")) and not note("rod")
    assert engine.gap(TIMES[:-1]) < 1e-5 and engine.ends[3].place[1] == pytest.approx(52, abs=1e-3)


def test_imported_gears_drive_parts_through_a_new_rig_until_it_is_removed():
    scatter(PAIR | {"gears": {"pinion": {"teeth": 20}, "wheel": {"teeth": 31}}}, turned=False)
    choose("wheel", "pinion")
    OPS.rig_selected(check=False)
    data = storage.stored_rig(OBJECTS("Gear rig"))["gears"]["wheel"]
    go(17)
    space = Matrix.Translation(data["origin"]) @ Vector(data["axis"]).to_track_quat("Z", "Y").to_matrix().to_4x4()
    engine = Engine(space=space, crank="wheel").joined()
    assert engine.gap() < 1e-5
    choose("pinion", "wheel")
    OPS.rig_selected(check=False, input="wheel")
    assert engine.gap() < 1e-5 and len(storage.stored_rig(OBJECTS("Gear rig"))["gears"]) == 2
    choose("wheel")
    OPS.remove_rig()
    assert rows("rod") == ["Hinge with piston"] and np.linalg.norm(engine.ends[2].place - engine.ends[3].place) < 1e-3


def test_an_angle_for_drivers_does_not_wrap_and_follows_edits():
    root = gears()
    choose("wheel")
    OPS.total_angle()
    start = OBJECTS("wheel").rotation_euler.z
    go(1 + 120 * 1000.25)
    assert root["wheel_angle"] == pytest.approx(start - 1000.25 * tau, abs=1e-3)
    assert root["wheel_whole_turns"] + root["wheel_part_turn"] == pytest.approx(start / tau - 1000.25, abs=1e-6)
    OBJECTS("wheel").gearwright.gear_name = "drum"
    OBJECTS("drum").gearwright.gear_teeth = 80
    go(1)
    start = root["wheel_angle"]
    go(1 + 120 * 6)
    assert root["wheel_angle"] - start == pytest.approx(-3 * tau, abs=1e-4)
    OPS.total_angle(remove=True)
    assert not [name for name in root.keys() if "wheel" in name or "angles" in name]  # noqa: SIM118


@pytest.mark.parametrize(("stored", "words"), [({"format": 2}, "format 2"), ({"home": [1, 2]}, "damaged")])
def test_joints_that_cannot_be_read_are_refused_and_left_as_they_are(stored, words):
    gears()
    Engine().joined()
    pivot = OBJECTS("rod joint")
    pivot[marks.JOINTS] = text = json.dumps(json.loads(pivot[marks.JOINTS]) | stored)
    OBJECTS("wheel").gearwright.gear_teeth = 41
    with pytest.raises(RuntimeError, match=f"rod joint: .*{words}"):
        join("hinge", ["piston"], (0, 0, 0))
    assert pivot[marks.JOINTS] == text


def test_a_file_can_be_reopened_and_appended_and_edited_further(tmp_path):
    gears()
    engine = Engine().joined()
    bpy.ops.wm.save_as_mainfile(filepath=(path := str(tmp_path / "engine.blend")))
    bpy.ops.wm.open_mainfile(filepath=path)
    engine.assert_runs()
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path) as (source, wanted):
        wanted.objects = source.objects
    for target in wanted.objects:
        bpy.context.scene.collection.objects.link(target)
    OBJECTS("pinion").gearwright.motion_turns = 3.0
    assert engine.gap() < 1e-5 and rows("rod") == ["Hinge with pinion", "Hinge with piston"]


_PLAY = """
import bpy, sys
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
drivers = [curve for own in bpy.data.objects if own.animation_data for curve in own.animation_data.drivers]
for frame in (11, 71, -49):
    bpy.context.scene.frame_set(frame)
    print("AT", bpy.data.objects["piston"].matrix_world.translation.x, bpy.data.objects["lamp"].location.z)
assert all(curve.driver.is_simple_expression and curve.is_valid for curve in drivers)
"""


def test_the_file_plays_without_the_add_on(tmp_path):
    root = gears()
    Engine().joined()
    choose("pinion")
    OPS.total_angle()
    driver = object_of("lamp", rod_of(1, 0, 1)).driver_add("location", 2).driver
    read = driver.variables.new().targets[0]
    read.id, read.data_path, driver.expression = root, '["pinion_angle"]', "var"
    bpy.ops.wm.save_as_mainfile(filepath=(path := str(tmp_path / "engine.blend")))
    played = subprocess.run([sys.executable, "-c", _PLAY, path], capture_output=True, text=True, cwd=ROOT, check=True)
    found = np.array([line.split()[1:] for line in played.stdout.splitlines() if line.startswith("AT")], float)
    assert found[:, 0] == pytest.approx(134.8913 - WRIST, abs=1e-4)
    assert np.degrees(found[:, 1]) == pytest.approx([60, 420, -300], abs=1e-3)
    assert "cycle" not in (played.stdout + played.stderr).lower()
