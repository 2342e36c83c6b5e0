"""A wheel that moves in steps makes its own train do so, and no other."""

import numpy as np
import pytest
from gearwright import GearwrightError
from gearwright.geomlib.kinematics.pacing import steady_laws
from support.designs import pair_tables
from support.escapements import REFERENCE, built, train

ANGLES = np.linspace(0, 0.5, 201)


def turned(assembly, name, angles=ANGLES):
    law = assembly.part(name).law
    return law.at(angles) - law.start


def ellipses(input):
    tables = pair_tables(
        {"kind": "noncircular", "teeth": 25}, {"kind": "noncircular"}, {"module": 2, "tolerance": 0.05}
    )
    tables["pairs"][0]["ratio"] = {"ellipse": 0.2}
    tables["gears"]["wheel"] = REFERENCE | {"on_shaft_of": "a"}
    return tables | {"motion": {"input": input, "turns": 1}}


def test_the_whole_train_keeps_its_ratios_and_rests_with_the_wheel():
    assembly, angles = built(train()), ANGLES / 720
    wheel = turned(assembly, "wheel", angles)
    assert (abs(np.diff(wheel)) < 1e-12).mean() > 0.6 and np.diff(wheel).min() > -1e-12
    for name, ratio in (("w0", 720), ("w1", -120), ("w2", 15), ("w3", -3)):
        assert ratio * turned(assembly, name, angles) == pytest.approx(wheel, abs=1e-9)


def test_another_train_runs_on_steadily():
    tables = train({"turns": 1}, stages=((48, 12),))
    tables["gears"]["apart"] = {"teeth": 20}
    assert turned(built(tables), "apart") == pytest.approx(ANGLES)


def test_a_varying_ratio_follows_the_steps():
    paced = built(ellipses("a"))
    tables = ellipses("a")
    del tables["gears"]["wheel"]
    assert turned(paced, "b") == pytest.approx(turned(built(tables), "b", turned(paced, "a")), abs=1e-9)


def test_steady_laws_pass_through_the_same_poses():
    assembly, start = built(ellipses("a")), np.array([[0.07]])
    laws = [assembly.parts[name].law for name in "ab"]
    first, second = steady_laws(laws, start)
    angles = 0.07 + laws[0].at(ANGLES) - first.at(start)
    assert not first.terms and second.at(angles) == pytest.approx(laws[1].at(ANGLES), abs=1e-9)
    assert steady_laws([*laws, assembly.added["wheel_anchor"].law], start) is None


def test_what_no_driver_could_follow_is_refused():
    with pytest.raises(GearwrightError, match=r'varying ratio lies between.*Use motion.input = "wheel"'):
        built(ellipses("b"))
    tables = train(stages=((48, 12),))
    tables["gears"]["second"] = REFERENCE | {"on_shaft_of": "w0"}
    with pytest.raises(GearwrightError, match="in one train"):
        built(tables)
    with pytest.raises(GearwrightError, match="needs a pendulum"):
        built(pair_tables(20, 30) | {"motion": {"real_time": True}})
