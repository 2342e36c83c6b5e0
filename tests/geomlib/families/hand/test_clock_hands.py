"""Hands point at the time, turn clockwise, are balanced, and warn where the train would make them wrong."""

import re

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.solver.advice import warnings
from support.clocks import timer, wall_clock
from support.designs import solved
from support.judges import assert_sound, moved, section


def motion_work(hour=48, turns=-1, **defaults):
    gears = {
        "cannon": {"teeth": 18, "bore": 4},
        "minute": {"teeth": 54},
        "pinion": {"teeth": 12, "on_shaft_of": "minute"},
        "hour": {"teeth": hour, "bore": 8},
        "long": {"kind": "clock_hand", "shows": "minutes", "length": 100, "on_shaft_of": "cannon"},
        "short": {"kind": "clock_hand", "shows": "hours", "length": 70, "on_shaft_of": "hour"},
    }
    pairs = [{"driver": "cannon", "driven": "minute"}, {"driver": "pinion", "driven": "hour"}]
    defaults |= {"module": 2, "face_width": 4, "tolerance": 0.02, "profile": "clock"}
    return solved(defaults=defaults, gears=gears, pairs=pairs, motion={"turns": turns})


def reading(assembly, name, turns=0.0, up=1):
    """The degrees from the top, clockwise from the front, of the vertex that is farthest from the hand's axis."""
    pose = assembly.poses(name, np.array([2 * np.pi * turns]))[0]
    vertices = assembly.parts[name].body.solid().vertices
    tip = pose[:3, :3] @ vertices[np.hypot(*vertices.T[:2]).argmax()]
    return np.degrees(np.arctan2(tip[0], tip[up])) % 360


def wrong_times(assembly):
    return [notice.message for notice in warnings(assembly) if notice.code == "wrong_time"]


@pytest.mark.parametrize(("time", "hours", "minutes"), [("3:00", 90, 0), ("21:30", 285, 180), ("0:20:30", 10.25, 123)])
def test_they_start_at_the_stated_time_and_go_on_clockwise(time, hours, minutes):
    assembly = motion_work(time=time)
    for turns in (0.0, 0.25):
        for name, expected in (("short", hours + 30 * turns), ("long", minutes + 360 * turns)):
            assert (reading(assembly, name, -turns) - expected + 180) % 360 == pytest.approx(180, abs=0.05)
    assert not wrong_times(assembly)


def test_twelve_is_at_the_top_however_the_train_stands():
    for orientation, up in (([0, 0, 70], 1), ([90, 0, 0], 2)):
        tables = timer()
        tables["gears"]["wheel"]["orientation"] = orientation
        tables["gears"]["hand"] |= {"shows": "hours", "time": "2:00"}
        assert reading(solved(**tables), "hand", up=up) == pytest.approx(60, abs=0.1)


def test_they_stand_in_front_of_all_gears_with_the_longer_one_last():
    assembly = motion_work()
    spans = {
        name: part.body.solid().vertices[:, 2] + assembly.rest_pose(name)[2, 3] for name, part in assembly.parts.items()
    }
    gears = max(spans[name].max() for name in ("cannon", "minute", "pinion", "hour"))
    assert gears < spans["short"].min() < spans["short"].max() < spans["long"].min()


@pytest.mark.parametrize("seed", range(8))
def test_a_hand_is_one_sound_piece_whose_centre_of_gravity_is_on_its_axis(seed):
    rng = np.random.default_rng(seed)
    bore = rng.uniform(2, 12)
    length = rng.uniform(2 * bore + 13, 60 if seed % 2 else 400)
    hand = {"kind": "clock_hand", "length": length, "bore": bore, "on_shaft_of": "a", "tolerance": 0.01}
    hand["shows"] = ("hours", "minutes", "none")[seed % 3]
    assembly = solved(gears={"a": {"teeth": 30, "module": 1, "tolerance": 0.05}, "hand": hand})
    body = assembly.parts["hand"].body
    assert len(assert_sound(body.solid()).decompose()) == 1
    outline = section(body.solid())
    assert outline.bounds[2] == pytest.approx(length, abs=0.01)
    assert outline.centroid.distance(shapely.Point(0, 0)) < length / 500
    assert moved(outline, assembly.rest_pose("hand")).distance(shapely.Point(0, 0)) == pytest.approx(bore / 2, abs=0.02)


def test_the_bore_is_cut_smaller_than_the_shaft_and_has_a_slit_to_give_way():
    template = motion_work().parts["long"].body.template()
    assert abs(template.hole.sampled(0.001)) == pytest.approx(1.95)
    (slit,) = template.cutouts
    assert slit.points.real.max() > 2 * 2 and np.ptp(slit.points.imag) == pytest.approx(1)


def test_a_hand_that_turns_backward_or_out_of_step_is_warned_of():
    assert [message[:32] for message in wrong_times(motion_work(turns=1))] == [
        "long: it turns counter-clockwise",
        "short: it turns counter-clockwis",
    ]
    (message,) = wrong_times(motion_work(hour=40))
    assert message.startswith("short: it goes 1.2 times as fast as it should beside long.")


def test_a_pendulum_tells_what_a_wrong_count_of_teeth_gains():
    assert not report(solved(**wall_clock("frame")))["warnings"]
    # 64/8 · 50/8 is 50 turns of the escape wheel, in place of 60.
    hours, minutes = wrong_times(solved(**wall_clock("frame", third={"teeth": 50})))
    assert "goes round in 50 min, and not in 60 min, so it gains 4.8 h a day" in minutes
    assert "goes round in 10 h, and not in 12 h, so it gains 4.8 h a day" in hours


@pytest.mark.parametrize(
    ("gears", "message"),
    [
        ({"hand": {"length": 10}}, "gears.hand.length = 10 leaves no room for a blade. Use at least 12."),
        ({"hand": {"time": "25:00"}}, 'gears.hand.time = "25:00" is not accepted. Use a time in quotes'),
        ({"hand": {"bore": 1}}, "gears.hand.bore = 1 is lost in the hand's slit. Use more than 1.1."),
        ({"escape": {"on_shaft_of": "hand"}}, 'gears.escape.on_shaft_of = "hand" names a clock hand.'),
        ({"lone": {"kind": "clock_hand", "length": 50}}, "gears.lone.on_shaft_of is missing."),
    ],
)
def test_bad_keys_are_refused_with_a_way_out(gears, message):
    tables = timer()
    tables["gears"] |= {name: tables["gears"].get(name, {}) | keys for name, keys in gears.items()}
    with pytest.raises(GearwrightError, match=re.escape(message)):
        solved(**tables)
