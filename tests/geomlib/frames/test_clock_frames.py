"""Frames for clocks: what hangs outside the plates passes all else, and the proof notices what is missing."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError
from gearwright.geomlib.assembling.machine import Machine, PlacedSolid
from gearwright.geomlib.assembling.proof import faults, prove
from gearwright.geomlib.assembling.slabs import SlabCutter
from gearwright.geomlib.documents.bill import lines_of
from gearwright.geomlib.documents.sheets import sheet_files
from gearwright.geomlib.solids.booleans import as_manifold, flat_points
from gearwright.geomlib.transforms import spin, translation
from manifold3d import Manifold
from support.clocks import random_clock, timer, wall_clock
from support.designs import example, solved, sweep
from support.judges import section, thickness
from support.random_designs import framed_trial

ON_A_WALL = {"frame": {"shaft": 5, "dial": True, "wall": True}, "making": {"process": "laser"}}


@cache
def small_clock():
    return solved(**timer(**ON_A_WALL))


def placed(assembly, name, move=np.eye(4), angle=0.0):  # noqa: B008
    pose = move @ assembly.poses(name, np.array([angle]))[0]
    return as_manifold(assembly.components[name].body.solid()).transform(pose[:3])


def about(assembly, name, angle):
    centre = translation(*assembly.rest_pose(name)[:2, 3])
    return centre @ spin(angle) @ np.linalg.inv(centre)


def meetings(assembly, movers, moves, others):
    """The pairs that overlap as some parts make each of these moves together."""
    standing = {name: placed(assembly, name) for name in others if name not in movers}
    found = set()
    for name, move in product(movers, moves):
        solid = placed(assembly, name, move)
        low, high = np.reshape(solid.bounding_box(), (2, 3))
        for other, far in standing.items():
            box = np.reshape(far.bounding_box(), (2, 3))
            if (box[0] < high).all() and (low < box[1]).all() and thickness(solid ^ far) > 0.04:
                found.add((name, other))
    return found


def proof(assembly, without=(), **changes):
    solids = {name: solid for name, solid in Machine.as_designed(assembly).solids.items() if name not in without}
    for name, change in changes.items():
        changed = change(as_manifold(assembly.components[name].body.solid()))
        solids[name] = PlacedSolid(SlabCutter(changed, 0.02), solids[name].pose)
    return prove(Machine(assembly, solids)).data()


@pytest.mark.sweep
def test_the_example_is_cut_or_bought_and_fits_its_bed():
    assembly = example("clock")
    assert {line.action for line in lines_of(assembly)} == {"cut", "buy"}
    files, notices = sheet_files(assembly)
    assert len(files) <= 4 and not notices and not assembly.notices()


def test_the_weight_falls_its_whole_drop_past_the_swinging_pendulum_and_the_wall():
    assembly = small_clock()
    pendulum = [name for name in assembly.companions if name != "escape_anchor"]
    falls = [translation(0, -depth) for depth in range(0, 401, 20)]
    assert not meetings(assembly, ["drum_weight"], falls, set(assembly.components) - {"drum_cord"})
    # Whatever the pendulum's angle, it keeps behind the weight, and both keep before the wall plate.
    weight, wall = (placed(assembly, name).bounding_box() for name in ("drum_weight", "wall_plate"))
    boxes = np.array([placed(assembly, name).bounding_box() for name in pendulum])
    assert wall[5] + 5 < boxes[:, 2].min() < boxes[:, 5].max() < weight[2] - 5
    swings = [about(assembly, "escape_anchor", angle) for angle in np.radians(np.linspace(-8, 8, 5))]
    assert not meetings(assembly, pendulum, swings, set(assembly.components) - {"escape_anchor_shaft"})


def test_the_hand_and_the_key_go_round_without_meeting_anything():
    assembly = small_clock()
    for name, shaft in (("hand", ()), ("drum_winding_key", ("wheel_shaft",))):
        turns = [about(assembly, name, angle) for angle in np.radians(range(0, 360, 20))]
        assert not meetings(assembly, [name], turns, set(assembly.components).difference(shaft))
    sunk = np.linalg.inv(assembly.seen_from("dial", "hand"))[2, 3] + 3
    assert meetings(assembly, ["hand"], [translation(z=sunk)], ["dial"]), "the judge sees nothing"


def test_only_the_ends_of_the_screws_lie_behind_the_wall_plate():
    assembly = small_clock()
    back = placed(assembly, "wall_plate").bounding_box()[2]
    behind = {name for name in assembly.components if placed(assembly, name).bounding_box()[2] < back - 1e-6}
    assert behind and all(re.match("screw|nut", name) for name in behind)


def test_the_dial_has_its_marks_round_the_hand_with_a_long_one_at_twelve():
    assembly = small_clock()
    assert assembly.rest_pose("dial")[:2, 3] == pytest.approx(assembly.rest_pose("hand")[:2, 3])
    holes = section(assembly.added["dial"].body.solid(), 3).simplify(0.001).interiors
    marks = [np.array(hole.coords)[:-1] @ [1, 1j] for hole in holes if len(hole.coords) < 10]
    minutes = np.array(
        [
            np.degrees(np.angle(1j / complex(*shapely.MultiPoint(flat_points(mark)).convex_hull.centroid.coords[0])))
            % 360
            / 6
            for mark in marks
        ]
    )
    assert len(marks) > 45 and minutes == pytest.approx(minutes.round(), abs=0.01)
    lengths = np.array([np.ptp(abs(mark)) for mark in marks])
    assert lengths[minutes.round() % 5 == 0].min() > 2 * lengths[minutes.round() % 5 != 0].max()
    assert max(abs(mark).max() for mark in marks) == pytest.approx(45, abs=0.05)


@pytest.mark.parametrize(
    ("without", "fault"),
    [
        (["drum_cord"], "drum_weight can come out"),
        (["escape_anchor_collar_3"], "escape_pendulum, .* can slide"),
        (["escape_anchor"], "no torque reaches escape_pendulum"),
        (["escape_bob_nut"], "escape_bob_2 can slide"),
    ],
)
def test_the_proof_misses_a_part(without, fault):
    assert re.search(fault, "; ".join(faults(proof(small_clock(), without))))


def test_the_proof_notices_a_round_hole_in_the_pendulum_a_loose_hand_and_an_anchor_out_of_reach():
    assembly = small_clock()
    assert not faults(proof(assembly))

    def drilled(radius):
        return lambda solid: solid - Manifold.cylinder(40, radius, radius, 128, center=True)

    arbor = assembly.added["escape_anchor"].body.blank.core.bore.radius
    assert proof(assembly, escape_pendulum=drilled(arbor + 0.02))["undriven"] == ["escape_pendulum"]
    data = proof(assembly, hand=drilled(3.5))
    assert data["undriven"] == ["hand"] and data["loose"][0]["part"] == "hand"
    boss = Manifold.cylinder(40, 12, 12, 64, center=True)
    assert proof(assembly, escape_anchor=lambda solid: solid ^ boss)["undriven"] == ["escape_anchor", "escape_pendulum"]


@pytest.mark.sweep
def test_the_example_can_be_wound_and_set():
    assembly = example("clock")
    everything = set(assembly.components)
    turns = np.radians(range(15, 360, 30))
    on_arbor = {name for name, part in assembly.components.items() if part.tied_to == "ratchet"} - {"drum_weight"}
    wound = {"ratchet", "drum", *on_arbor}
    assert "drum_winding_key" in wound and "ratchet_shaft" in wound
    moves = [about(assembly, "ratchet", angle) for angle in turns]
    assert meetings(assembly, wound, moves, everything) == {("ratchet", "ratchet_pawl")}
    # The click may have to lift wherever the great wheel stands.
    swing = assembly.companions["ratchet_pawl"].swing
    lift = np.radians(15) * -np.sign(assembly.added["ratchet_pawl"].spring)
    lifted = [move @ about(assembly, "ratchet_pawl", lift) for move in moves]
    assert swing and not meetings(assembly, ["ratchet_pawl"], lifted, ["centre", "centre_pinion", "ratchet"])
    for hand in ("hour_hand", "minute_hand", "second_hand"):
        assert not meetings(assembly, [hand], [about(assembly, hand, angle) for angle in turns], everything)
    assert "great" in proof(assembly, ["ratchet_pawl"])["undriven"]


@pytest.mark.parametrize(
    "tables",
    sweep(
        [
            timer(**ON_A_WALL),
            timer(frame={"plates": False}),
            timer(frame={}, motion={"input": "hand"}),
            wall_clock(),
            *map(random_clock, range(12)),
        ],
        0,
    ),
)
def test_rays_and_solids_confirm_the_frame(tables):
    assert framed_trial(0, tables) == "fits"


@pytest.mark.sweep
def test_an_anchor_gets_pedestals_in_a_train_that_turns_a_corner():
    tables = timer(frame={})
    del tables["gears"]["drum"]
    bevel = {"kind": "bevel", "teeth": 24}
    tables["gears"] |= {"a": bevel | {"on_shaft_of": "wheel", "shaft_offset": -60}, "b": bevel}
    tables["pairs"].append({"driver": "a", "driven": "b"})
    assert framed_trial(0, tables) == "fits"
    assert sum(name.startswith("escape_anchor_pedestal") for name in solved(**tables).added) >= 2


@pytest.mark.parametrize(
    ("frame", "gears", "message"),
    [
        ({"housing": True}, {}, "a closed housing has no place for drum. Use housing = false"),
        ({"wall": True, "plates": False}, {}, "frame.wall = true needs plates"),
        ({}, {"hand": {"bore": 7}}, "gears.hand.bore = 7 does not fit the end of its shaft. Use 12"),
        (
            {},
            {"escape": {"arbor": 7}},
            "no bearing fits the arbor of escape_anchor, which is Ø7. Give escape arbor = 6",
        ),
        ({}, {"drum": {"shaft_offset": 16, "diameter": 70}}, "drum and escape overlap. Change a direction"),
        (
            {},
            {"hand": {"length": 90}, "other": {"kind": "clock_hand", "length": 80, "on_shaft_of": "wheel"}},
            "other sweeps over the shaft of pinion. Make it shorter",
        ),
    ],
)
def test_what_gets_no_frame_is_told_why(frame, gears, message):
    tables = timer(frame=frame)
    tables["gears"] |= {name: tables["gears"].get(name, {}) | keys for name, keys in gears.items()}
    with pytest.raises(GearwrightError, match=re.escape(message)):
        solved(**tables)
