"""Every example follows its driver to within its backlash, when nothing but its shapes moves it."""

from dataclasses import replace
from math import tau

import numpy as np
import pytest
from gearwright.geomlib.contact.model import ContactFollower, ContactModel
from gearwright.geomlib.contact.simulation import simulate
from gearwright.geomlib.design_files.examples import example_names
from gearwright.geomlib.simulating.roles import timekeepers
from gearwright.geomlib.simulating.runs import one_way_parts
from gearwright.geomlib.simulating.scenes import AssemblyScene, rigged_angles
from gearwright.geomlib.simulating.timekeeping import timekeeping
from gearwright.geomlib.simulating.transmissions import transmissions_of
from support.designs import example, sweep, sweep_but
from support.simulated import FACETS, faults_of, mesh_alone, trial_run, with_law

# Their parts are on pins, so nothing in them follows by contact.
ON_PINS = {"walker", "hooke-joints"}
RUNNING = [name for name in example_names() if name not in {"jammed", *ON_PINS}]


@pytest.mark.parametrize("name", sweep_but(RUNNING, "reducer", "timing-belt", "lantern"))
@pytest.mark.timeout(1200)
def test_an_example_follows_its_driver_to_within_its_backlash(name):
    assembly = example(name)
    run = trial_run(assembly)
    assert faults_of(run) == []
    if one_way_parts(assembly):
        # A clock would take hours to pass three teeth of its hour wheel.
        assert [fault for mesh in assembly.meshes for fault in faults_of(mesh_alone(assembly, mesh))] == []
        # A drop is at once here, and takes a moment in the rig. Whole teeth are never gained or lost.
        for wheel in {wheel for part in one_way_parts(assembly) for wheel in assembly.part(part).touches}:
            pitch = tau / assembly.part(wheel).body.blank.dimensions.teeth
            assert abs(run.posture.lead(wheel)).max() < pitch / 4, wheel
    else:
        # No follower has stayed within its play by never being moved.
        for follower in run.posture.roles.followers:
            ideal = assembly.part(follower).law.at(run.posture.angles)
            assert np.ptp(run.posture.coordinate(follower)) >= np.ptp(ideal) / 2, follower
    for keeper in timekeepers(assembly):
        kept = timekeeping(keeper, run.motion.times, run.posture)
        assert kept["steps"] == kept["beats"] > 2
        assert kept["time_shown"] == pytest.approx(kept["time_passed"], abs=0.01)


def test_the_jammed_example_jams():
    stoppage = trial_run(example("jammed")).motion.stoppage
    assert (stoppage.cause, stoppage.time) == ("jam", 1)
    (contact,) = stoppage.contacts
    assert set(contact.parts) == {"pinion", "wheel"}
    # The pinion's teeth reach from 21.5 to 26 mm toward the wheel.
    assert 21 < contact.point[0] < 26 and abs(contact.point[1]) < 8


@pytest.mark.parametrize("name", sorted(ON_PINS))
def test_the_examples_that_are_passed_over_have_no_follower(name):
    assert not trial_run(example(name)).posture.roles.followers


@pytest.mark.sweep
def test_hookes_joints_follow_their_laws_when_the_pins_push_the_forks():
    """Here the crosses and the forks are followers, and no tie holds them."""
    assembly = example("hooke-joints")
    angles = rigged_angles(assembly.design.motion)
    scene = AssemblyScene(assembly, angles)
    names = ["cross", "near", "cross_2", "output"]
    poses = {name: assembly.rest_pose(name) for name in names}
    followers = [
        ContactFollower(node=scene.nodes[name], name=name, slides=False, point=pose[:3, 3], direction=pose[:3, 2])
        for name, pose in poses.items()
    ]
    motion = simulate(scene, ContactModel(followers=followers), 1, 31)
    assert motion.stoppage is None
    # Each joint lags by half of its play. The middle shaft gains 0.072 rad on its mean motion, which is far more.
    play = sum(mesh.backlash / mesh.coupling.arms[1] for mesh in assembly.pairings.values()) / 2
    assert play < 0.03
    for name, moved in zip(names, motion.coordinates.T, strict=True):
        ideal = assembly.part(name).law.at(angles(motion.times))
        assert abs(moved - (ideal - ideal[0])).max() < play, name


def _steady(law):
    return replace(law, terms=())


def _scaled(factor):
    return lambda law: replace(law.times(factor), start=law.start)


WRONG_RIGS = [
    ("reducer", "wheel", _scaled(1.002)),
    ("reducer", "wheel", _scaled(-1)),
    # A tenth of its backlash, which no check of the rig would see.
    ("reducer", "wheel", lambda law: replace(law, start=law.start + 0.01 / 30)),
    ("chain", "wheel", _scaled(1.01)),
    ("planetary", "carrier", _scaled(1.005)),
    ("planetary", "planet_3", lambda law: replace(law, start=law.start + 0.001)),
    ("geneva", "wheel", _steady),
    ("elliptical", "follower", lambda law: replace(law, terms=[(1.002 * gain, term) for gain, term in law.terms])),
    ("engine", "tappet", _scaled(1.002)),
]


@pytest.mark.parametrize(("name", "part", "change"), sweep(WRONG_RIGS, 4))
def test_a_wrong_ratio_sense_or_phase_is_found(name, part, change):
    faults = faults_of(trial_run(with_law(example(name), part, change)))
    assert faults and all("out of step" in fault for fault in faults)


def test_both_flanks_of_a_mesh_are_reached():
    assembly = example("sector")
    (mesh,) = transmissions_of(assembly)
    taken_up = mesh.taken_up(trial_run(assembly).posture)
    assert (taken_up.min(), taken_up.max()) == pytest.approx(
        (-mesh.backlash / 2, mesh.backlash / 2), abs=FACETS * mesh.tolerance
    )
    assert mesh.backlash > 10 * mesh.tolerance
