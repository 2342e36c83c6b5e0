"""Who is tied to a follower, by what law, and the keys that hold its motion."""

from math import tau

import numpy as np
import pytest
from gearwright.geomlib.contact.model import ContactFollower, ContactModel, SimulatedJoint
from gearwright.geomlib.errors import GearwrightError
from gearwright.geomlib.following.dependents import Dependent, Leader, Transfer, transfer_between, with_dependents
from gearwright.geomlib.following.keys import joint_keys
from gearwright.geomlib.following.leaders import downstream
from support.designs import example


@pytest.mark.parametrize("seed", range(20))
def test_keys_in_single_precision_give_the_angle_at_any_time(seed):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.integers(1, 64, 2000)) / 64
    steps = random.uniform(-1, 3, 2000) * (random.random(2000) < 0.6)
    angles = random.uniform(-1e3, 1e3) + np.cumsum(steps)
    keys = joint_keys(times, angles, turns=True).astype(np.float32).astype(np.float64)
    trials = random.uniform(times[0], times[-1], 5000)
    miss = np.interp(trials, *keys.T) - np.interp(trials, times, angles)
    assert abs(miss - tau * np.rint(miss / tau)).max() < 2.5e-6 < abs(angles.astype(np.float32) - angles).max()
    rests = np.diff(keys[:, 1]) == 0
    assert rests.any() and not (rests[1:] & rests[:-1]).any()


def test_only_what_has_no_other_way_to_the_input_is_downstream():
    pairs = [("a", "b"), ("c", "d"), ("d", "e"), ("a", "side")]
    assert downstream(["a"], [["b", "c"]], pairs, ["b"]) == {"c": "b", "d": "b", "e": "b"}
    assert downstream(["a"], [["b", "c"]], pairs, ["d", "b"]) == {"c": "b", "e": "d"}
    assert downstream(["a"], [["b", "c"]], [*pairs, ("side", "d")], ["b"]) == {"c": "b"}
    assert downstream(["a"], [], pairs, ["a"]) == {"b": "a", "side": "a"}


@pytest.mark.parametrize("name", ["rod", "piston", "tappet", "crank"])
def test_a_transfer_moves_a_part_as_its_own_law_does(name):
    laws = {own: part.law for own, part in example("engine").components.items()}
    angles = np.random.default_rng(3).uniform(-20, 20, (50, 1))
    leading, following = (laws[own].at(angles) for own in ("timing", name))
    transfer = transfer_between(laws["timing"], laws[name], angles[:1]).in_units(3.0, 7.0)
    assert transfer.at(3 * (leading - leading[0])) == pytest.approx(7 * (following - following[0]), abs=1e-7)


def test_a_part_that_goes_to_and_fro_determines_no_other():
    laws = {own: part.law for own, part in example("engine").components.items()}
    assert not any(transfer_between(laws["tappet"], laws[name], np.zeros((1, 1))) for name in ("crank", "piston"))


def joint(node, way=1):
    return SimulatedJoint(node=node, name=f"part {node}", slides=False, point=np.zeros(3), direction=way * np.eye(3)[2])


def test_a_link_follows_one_simulated_part_and_is_refused_between_two():
    model = ContactModel(followers=[ContactFollower(**vars(joint(node))) for node in (0, 1)])
    link = Dependent(joint(2), [Leader(joint(1, way=-1), Transfer(3.0))])
    bystander = Dependent(joint(3), [Leader(joint(9), None)])
    (tie,) = with_dependents(model, [link, bystander]).ties
    assert tie.coordinate(1.0, np.array([[5.0, 2.0]])) == pytest.approx([-6])
    with pytest.raises(GearwrightError, match="part 4 is joined to part 0 and part 1"):
        with_dependents(model, [Dependent(joint(4), [Leader(joint(node), Transfer(1.0)) for node in (0, 1)])])
    with pytest.raises(GearwrightError, match="part 4 hangs on part 0 by a loop"):
        with_dependents(model, [Dependent(joint(4), [Leader(joint(0), None)])])
