"""The anchor is driven and a weight pulls the wheel. Only contact between the meshes tells the wheel where to stand."""

from dataclasses import replace
from math import radians

import numpy as np
import pytest
from gearwright.geomlib.bodies.body import Body
from gearwright.geomlib.families.escapement.outlines import wheel_outline
from support.designs import sweep
from support.escapements import alone, built, by_contact, by_law, train, with_part

# A period takes 24 frames. A tooth leaves the entry pallet when α is −2°, and the exit pallet half a period later.
LET_OFF = 1 + 24 * np.arccos(-2 / 3) / (2 * np.pi)
# In degrees of the wheel. Its mesh has a tolerance of 0.004°.
CLOSE = 0.004


@pytest.mark.parametrize("sense", sweep([-1, 1], 1), ids=["clockwise", "counter-clockwise"])
def test_the_wheel_takes_the_reference_angles(sense):
    _, turned = by_contact(built(alone({"real_time": True, "turns": sense})), 49)
    for period in (0, 1):
        times = np.array([1, 5, 7, 13, 17, 19, 25]) + 24 * period
        places = np.array([-47, -47, -45.629, -41, -41, -39.784, -35]) + 12 * period
        assert -47 + sense * turned(times) == pytest.approx(places, abs=CLOSE)


def test_it_drops_from_the_corner_of_each_pallet():
    motion, turned = by_contact(built(alone()), 25)
    places = -47 - turned(motion.times)
    for time, start in ((LET_OFF, -43), (LET_OFF + 12, -37)):
        around = np.interp([time - 0.01, time + 0.01], motion.times, places)
        assert around == pytest.approx([start, start + 2], abs=0.015)


def recoil(assembly):
    motion, turned = by_contact(assembly, 25)
    forward = -turned(motion.times)
    return (np.maximum.accumulate(forward) - forward).max()


def test_leaning_teeth_do_not_recoil_and_radial_fronts_do():
    assembly = built(alone())
    assert recoil(assembly) < CLOSE

    blank = assembly.parts["wheel"].body.blank
    form = replace(blank.sizes.tooth, front_lean=radians(0))
    radial = Body(replace(blank, outline=blank.stance.placed(wheel_outline(blank.layout, form))))
    # A quarter of a period on, no front is in a pallet.
    parts = {name: assembly.part(name) for name in ("wheel", "wheel_anchor")}
    for name, part in parts.items():
        start = float(part.law.at(np.array([-2 * np.pi / 120]))[0])
        terms = tuple((gain, _later(term)) for gain, term in part.law.terms)
        assembly = with_part(assembly, name, law=replace(part.law, start=start, terms=terms))
    assert recoil(with_part(assembly, "wheel", body=radial)) == pytest.approx(0.1, abs=0.04)


def _later(term):
    own, shift = term.variation, np.array([-2 * np.pi / 120])

    def at(angles):
        values, slopes = own.at(angles + shift)
        return values - own.at(shift)[0], slopes

    return replace(term, variation=replace(own, at=at))


@pytest.mark.parametrize(("amplitude", "teeth"), [(1.9, 0), (2.1, 2)])
def test_a_tooth_escapes_only_if_the_anchor_swings_beyond_two_degrees(amplitude, teeth):
    assembly = built(alone())
    law = assembly.added["wheel_anchor"].law
    less = replace(law.times(amplitude / 3), start=radians(amplitude - 3))
    _, turned = by_contact(with_part(assembly, "wheel_anchor", law=less), 49)
    assert -turned(49) == pytest.approx(12 * teeth, abs=CLOSE)
    assert teeth or -turned(np.arange(1, 49.0)).min() < 4


@pytest.mark.parametrize(
    "keys",
    sweep(
        [
            {},
            {"process": "laser", "tip_width": None, "teeth": 20, "diameter": 60, "anchor_angle": 90},
            {"process": "fdm", "tip_width": None, "teeth": 48, "diameter": 110, "motion": {}},
            {"teeth": 8, "diameter": 40, "tip_width": None, "orientation": [90, 0, 0]},
        ],
        1,
    ),
)
def test_the_rig_agrees_with_contact_but_within_its_drops(keys):
    assembly = built(alone(**keys))
    _, turned = by_contact(assembly, 49)
    frames = np.arange(1, 50.0)
    blank = assembly.parts["wheel"].body.blank
    # None of these frames lies in a drop, which takes the rig a fifth of a frame.
    assert turned(frames) == pytest.approx(by_law(assembly, frames), abs=np.degrees(blank.tolerance / blank.root))


@pytest.mark.sweep
def test_a_weight_on_the_input_drives_the_wheel_through_its_train():
    assembly = built(train(stages=((48, 12), (36, 12))))
    _, turned = by_contact(assembly, 49)
    frames = np.arange(2, 50.0)
    assert turned(frames) == pytest.approx(by_law(assembly, frames), abs=0.02)
