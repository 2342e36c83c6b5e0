"""The example clock keeps time by contact alone: only its pendulum is moved, and its weight does the rest."""

import numpy as np
import pytest
from gearwright.geomlib.simulating.options import read_options
from gearwright.geomlib.simulating.runs import run_design
from gearwright.geomlib.simulating.scenes import rigged_angles
from support.clocks import wall_clock
from support.designs import solved

PERIOD, FRAME_RATE = 1.5, 8
FRAMES_A_PERIOD = round(PERIOD * FRAME_RATE)
# The seconds for which a degree of each hand stands.
SECONDS = {"second_hand": 60 / 360, "minute_hand": 3600 / 360, "hour_hand": 43_200 / 360}


def run(periods, *without, **gears):
    """Return the degrees, clockwise, that each part has gone at the end of each period; for the weight, its fall."""
    frames = periods * FRAMES_A_PERIOD
    assembly = solved(**wall_clock(*without, **gears) | {"motion": {"frames": frames, "frame_rate": FRAME_RATE}})
    found = run_design(assembly, rigged_angles(assembly.design.motion), frames + 1, read_options(assembly, {}))
    assert not found.motion.stoppage
    roles = found.posture.roles
    assert all(roles.is_simulated(name) for name in assembly.parts) and not roles.is_simulated("escape_anchor")
    ends = found.motion.times.searchsorted(1 + FRAMES_A_PERIOD * np.arange(1, periods + 1))
    gone = {name: -np.degrees(found.posture.travel(name)[ends]) for name in assembly.parts}
    return gone | {"touched": {frozenset(pair) for pair in found.motion.touched}}


def assert_keeps_time(gone, hand, within, since=0):
    passed = PERIOD * np.arange(len(gone[hand]) - since)
    shown = SECONDS[hand] * (gone[hand][since:] - gone[hand][since])
    assert shown == pytest.approx(passed, abs=within), f"{hand} is wrong"


def test_a_tooth_escapes_in_each_period_and_the_hands_show_the_time():
    gone = run(4, "frame")
    assert np.diff(gone["escape"]) == pytest.approx(360 / 40, abs=0.02)
    assert_keeps_time(gone, "second_hand", 0.01)
    # Clock teeth are not quite conjugate, which is worth half a second on this hand.
    assert_keeps_time(gone, "minute_hand", 0.6)
    chain = (
        ("ratchet", "ratchet_pawl"),
        ("great", "centre_pinion"),
        ("third", "escape_pinion"),
        ("escape", "escape_anchor"),
    )
    assert set(map(frozenset, chain)) <= gone["touched"]


@pytest.mark.parametrize(
    ("gears", "hand"),
    [
        ({"third": {"teeth": 40}}, "minute_hand"),
        pytest.param({"escape": {"teeth": 36}}, "second_hand", marks=pytest.mark.sweep),
    ],
)
def test_a_wrong_count_of_teeth_shows_a_wrong_time(gears, hand):
    gone = run(3, "frame", **gears)
    with pytest.raises(AssertionError, match=f"{hand} is wrong"):
        assert_keeps_time(gone, hand, 0.01 if hand == "second_hand" else 0.6)


@pytest.mark.sweep
def test_it_keeps_time_in_its_frame_for_three_turns_of_the_escape_wheel():
    gone = run(121)
    assert np.diff(gone["escape"]) == pytest.approx(360 / 40, abs=0.02)
    assert_keeps_time(gone, "second_hand", 0.01)
    assert_keeps_time(gone, "minute_hand", 0.6)
    # Nothing loads the motion work, so the hour hand waits for its play, which takes most of a minute.
    assert_keeps_time(gone, "hour_hand", 20, since=40)
    assert gone["drum"][-1] - gone["drum"][0] == pytest.approx(-360 * 180 / (5 * 3600), rel=0.03)
