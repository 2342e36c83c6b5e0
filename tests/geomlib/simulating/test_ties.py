"""What follows, what is tied, and that tied parts stay on their shafts and pins however their gears lag."""

import numpy as np
import pytest
from gearwright.geomlib.simulating.postures import MachinePosture
from gearwright.geomlib.simulating.roles import roles_of
from gearwright.geomlib.transforms import apply, inverse
from support.designs import example, solved, sweep

ANGLES = np.linspace(0.0, 7.0, 23)[:, None]


def lagging(assembly, following=None, lag=0.02):
    """Each follower is off its law by another amount."""
    roles = roles_of(assembly, assembly.components, following)
    ideal = MachinePosture.ideal(roles, ANGLES)
    lags = np.random.default_rng(0).uniform(lag / 2, lag, ideal.moved.shape)
    return MachinePosture(roles, ideal.start, ANGLES, ideal.moved - lags)


def test_the_small_parts_of_a_shaft_go_with_its_gear_and_the_frame_takes_no_part():
    assembly = example("motor-gearbox")
    posture = lagging(assembly)
    assert list(posture.roles.followers) == ["wheel", "output"]
    for name in assembly.components:
        lead = next((gear for gear in ("wheel", "output") if name.startswith(f"{gear}_")), None)
        if lead and any(assembly.components[name].law.rates):
            against_gear = inverse(posture.poses(lead)) @ posture.poses(name)
            assert abs(against_gear - assembly.seen_from(lead, name)).max() < 1e-9, name
        elif name not in posture.roles.followers:
            assert not posture.roles.is_simulated(name), name


def five_bar():
    gears = {"a": {"teeth": 40}, "b": {"teeth": 20}}
    pins = {"p": {"on": "a", "at": [15, 0]}, "q": {"on": "b", "at": [10, 0]}, "pen": {"at": [47, 50]}}
    links = {"left": {"pins": ["p", "pen"], "lengths": [60]}, "right": {"pins": ["q", "pen"], "lengths": [55]}}
    return solved(defaults={"module": 2}, gears=gears, pairs=[{"driver": "a", "driven": "b"}], pins=pins, links=links)


def farthest_from_pins(assembly, poses_of):
    """Return how far the hole of any link comes from the axis of its pin."""
    worst = 0.0
    for stack in assembly.linkages[0].pins.values():
        for link in (layer.part for layer in stack.layers if layer.part in assembly.added):
            hole = assembly.seen_from(link, stack.name)[:3, 3]
            worst = max(worst, abs(apply(poses_of(link), hole) - poses_of(stack.name)[:, :3, 3]).max())
    return worst


@pytest.mark.parametrize("make", sweep([five_bar, lambda: example("laser-walker")], 1))
def test_links_stay_on_their_pins(make):
    assembly = make()
    posture = lagging(assembly)
    assert farthest_from_pins(assembly, posture.poses) < 1e-3

    def untied(name):
        part = assembly.part(name)
        local = part.local_poses(ANGLES) if part.in_linkage else None
        return posture.poses(name) if local is None else untied(part.parent) @ local if part.parent else local

    assert farthest_from_pins(assembly, untied) > 0.05


def test_the_crosses_of_hookes_joints_stay_in_their_forks():
    assembly = example("hooke-joints")
    posture = lagging(assembly, {"input": 0.0}, lag=0.5)
    assert list(posture.roles.followers) == ["input"]
    for cross, fork in (("cross", "near"), ("cross_2", "output")):
        # A cross rocks in its fork about one axis, through one point.
        in_fork = inverse(posture.poses(fork)) @ posture.poses(cross)
        assert np.ptp(in_fork[:, :3, 3], axis=0).max() < 1e-9
        assert np.ptp(in_fork[:, :3, :2], axis=0).max(axis=0).min() < 1e-6
