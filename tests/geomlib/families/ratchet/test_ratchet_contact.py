"""Ratchets moved by contact alone: the pawl lifts, drops, holds and feeds, and the rig shows the same."""

from dataclasses import replace

import numpy as np
import pytest
from gearwright.geomlib.documents.report import report
from support.designs import sweep
from support.ratchets import LIFT, PITCH, RUN_BACK, alone, built, by_contact, by_law, on_gear


def assert_as_rigged(assembly, motion, turned, name):
    """The rig takes longer over a drop, so one frame may differ."""
    frames = motion.times % 1 == 0
    misses = abs(turned(name) - by_law(assembly, name, motion.times))[frames]
    assert (misses > 0.02).sum() <= 1, misses


@pytest.mark.parametrize("sense", [1, -1])
def test_the_pawl_lifts_and_drops_as_the_rig_shows(sense):
    assembly = built(alone(2 * sense))
    motion, turned = by_contact(assembly)
    assert motion.stoppage is None
    lifts = -sense * turned("wheel_pawl")
    assert (np.diff(lifts[motion.times % 1 == 0]) < -4).sum() == 2
    assert_as_rigged(assembly, motion, turned, "wheel_pawl")


def test_the_pawl_holds_once_the_wheel_has_run_back():
    """At rest the wheel is 0.03 of a pitch past a click."""
    motion, _ = by_contact(built(alone(1, frames=15, locks="counter-clockwise")))
    assert motion.stoppage.cause == "jam"
    assert motion.stoppage.time - 1 == pytest.approx(RUN_BACK + 0.03 * PITCH, abs=0.03)


@pytest.mark.parametrize(("swing", "teeth"), [(31, 1), (33, 2)])
def test_the_lever_feeds_the_reference_teeth(swing, teeth):
    assembly = built(alone(2 * teeth, frames=32, lever=swing))
    motion, turned = by_contact(assembly)
    assert motion.stoppage is None
    assert turned("wheel")[-1] == pytest.approx(2 * teeth * PITCH, abs=0.02)
    # The driving pawl goes from its seat to the tips.
    assert np.ptp(turned("wheel_lever_pawl")) == pytest.approx(LIFT, abs=0.05)
    for name in ("wheel", "wheel_pawl", "wheel_lever_pawl"):
        assert_as_rigged(assembly, motion, turned, name)


@pytest.mark.sweep
def test_a_lever_that_swings_too_little_falls_behind_its_rig():
    assembly = built(alone(6, frames=36, lever=33))
    lever = assembly.added["wheel_lever"]
    short = replace(lever, law=lever.law.times(31 / 33))
    _, turned = by_contact(replace(assembly, added={**assembly.added, lever.name: short}))
    # The first stroke ends 2° short of two teeth, and each further one feeds one.
    assert turned("wheel")[-1] == pytest.approx(4 * PITCH - 2, abs=0.05)


@pytest.mark.parametrize(("swing", "teeth"), sweep([(33, 1), (35, 2)], 0))
def test_a_load_that_turns_the_wheel_back_may_cost_a_tooth(swing, teeth):
    assembly = built(alone(6, frames=36, lever=swing))
    assert report(assembly)["gears"]["wheel"]["loaded_feed"] == teeth
    loaded = replace(assembly.parts["wheel"], spring=-1.0)
    motion, turned = by_contact(replace(assembly, parts={"wheel": loaded}))
    second, third = np.interp([25, 37], motion.times, turned("wheel"))
    assert motion.stoppage is None and third - second == pytest.approx(teeth * PITCH, abs=0.05)


def test_a_click_pushes_its_gear_and_leaves_it_behind_when_it_is_wound():
    motion, turned = by_contact(built(on_gear(click=True)))
    assert motion.stoppage is None and turned("great")[-1] == pytest.approx(2 * PITCH, abs=0.02)

    wound = built(on_gear(-2, click=True, locks="counter-clockwise"))
    motion, turned = by_contact(wound)
    assert motion.stoppage is None and abs(turned("great")).max() < 0.01
    assert_as_rigged(wound, motion, turned, "wheel_pawl")
