"""Parts that their laws keep in step with a simulated one: gears that it drives, and links that hang on those."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Floats
from ..contact.model import ContactModel, Relation, SimulatedJoint, TiedJoint
from ..errors import GearwrightError, listed
from ..kinematics.couplings import RatioVariation
from ..kinematics.laws import Law

# The share by which rates may differ from being in proportion.
_IN_PROPORTION = 1e-9


@dataclass(frozen=True, eq=False)
class Swing:
    """A periodic term of a law. Its `source` has the value `start` at the first frame."""

    gain: float
    variation: RatioVariation
    start: float
    source: "Transfer"


@dataclass(frozen=True, eq=False)
class Transfer:
    """How far one joint has moved when another has moved so far, both counted from the first frame."""

    ratio: float
    swings: tuple[Swing, ...] = ()

    def at(self, moves: Floats) -> Floats:
        total = self.ratio * moves
        for swing in self.swings:
            values = swing.variation.at(np.append(swing.start + swing.source.at(moves), swing.start))[0]
            total = total + swing.gain * (values[:-1] - values[-1])
        return total

    def in_units(self, leading: float, following: float) -> "Transfer":
        """Return it for coordinates that are so many times those of the two laws."""
        swings = (
            replace(swing, gain=following * swing.gain, source=swing.source.in_units(leading, 1.0))
            for swing in self.swings
        )
        return Transfer(self.ratio * following / leading, tuple(swings))


def transfer_between(leader: Law, law: Law, angles: Floats) -> Transfer | None:
    """Return None if the leader's coordinate does not determine the other. `angles` are those of the first frame."""
    shared = [term for _, term in leader.terms]
    gains = {term: gain for gain, term in law.terms}
    leading = np.array([*leader.rates, *(gain for gain, _ in leader.terms)])
    following = np.array([*law.rates, *(gains.get(term, 0.0) for term in shared)])
    if not leading.any():
        return None
    ratio = float(following @ leading / (leading @ leading))
    if abs(following - ratio * leading).max() > _IN_PROPORTION * abs(following).max():
        return None
    swings = []
    for gain, term in law.terms:
        if term not in shared:
            if not (source := transfer_between(leader, term.source, angles)):
                return None
            swings.append(Swing(gain, term.variation, float(term.source.at(angles)[0]), source))
    return Transfer(ratio, tuple(swings))


@dataclass(frozen=True, eq=False)
class Leader:
    """A joint on which another depends. Its `transfer` is None if that does not follow from this one alone."""

    joint: SimulatedJoint
    transfer: Transfer | None


@dataclass(frozen=True, eq=False)
class Dependent:
    """A joint that must be tied if any of its leaders is simulated. A leader comes before its dependents."""

    joint: SimulatedJoint
    leaders: Sequence[Leader]


def with_dependents(model: ContactModel, dependents: Sequence[Dependent]) -> ContactModel:
    joints: dict[int, SimulatedJoint] = {joint.node: joint for joint in model.joints}
    relations: dict[int, Relation] = {tie.node: tie.coordinate for tie in model.ties}
    relations |= {follower.node: partial(_column, number) for number, follower in enumerate(model.followers)}
    # For each simulated joint, the one of the model that moves it.
    origins = {node: node for node in joints}
    ties = list(model.ties)
    for dependent in dependents:
        joint = dependent.joint
        if joint.node in joints or all(leader.joint.node not in joints for leader in dependent.leaders):
            continue
        leader, transfer = _sole_leader(dependent, origins)
        sense = float(np.sign(leader.direction @ joints[leader.node].direction))
        relation = partial(_transferred, relations[leader.node], sense, transfer)
        ties.append(TiedJoint(**vars(joint), coordinate=relation))
        joints[joint.node], relations[joint.node], origins[joint.node] = joint, relation, origins[leader.node]
    return replace(model, ties=ties)


def _sole_leader(dependent: Dependent, origins: Mapping[int, int]) -> tuple[SimulatedJoint, Transfer]:
    name = dependent.joint.name
    names = listed(list(dict.fromkeys(leader.joint.name for leader in dependent.leaders)))
    if len({origins.get(leader.joint.node) for leader in dependent.leaders}) > 1:
        raise GearwrightError(
            f"{name} is joined to {names}, which contact would move each on its own, so its joints would come apart. "
            f"Detach {name}, or let one of them alone move it."
        )
    for leader in dependent.leaders:
        if leader.transfer:
            return leader.joint, leader.transfer
    raise GearwrightError(
        f"{name} hangs on {names} by a loop of joints or a varying ratio, which cannot follow a motion from contact. "
        f"Detach {name}, or let it follow by contact too."
    )


def _column(number: int, time: float, rows: Floats) -> Floats:
    return rows[:, number]


def _transferred(leader: Relation, sense: float, transfer: Transfer, time: float, rows: Floats) -> Floats:
    return transfer.at(sense * leader(time, rows))
