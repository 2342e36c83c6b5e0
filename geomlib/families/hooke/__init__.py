"""Hooke's joints: two forks on shafts that meet at an angle, and the cross between them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import ceil, inf

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import GearwrightError, figure, lower_limit, upper_limit
from ..common.family import Family
from ..common.mates import mates_of, members, refuse_keys
from ..common.pairing import Pairing
from ..common.wheels import make_wheel
from .blanks import Fork, cut_fork
from .kinds import FORK, ForkKeys
from .pairing import JointPairing, bend_of
from .sizes import DIAMETERS, GREATEST_ANGLE, USUAL_DIAMETER, WIDEST_BORE, JointSizes

_PAIR_KEYS = {
    "center_distance": "is not for a Hooke's joint, whose axes meet. Remove it.",
    "extra_backlash": "is not for a Hooke's joint. Give the forks a backlash.",
}
# In the joint's scale.
_MOST_BACKLASH = 0.25


def _joints(design: Design) -> Iterator[tuple[JointSizes, ForkKeys, ForkKeys]]:
    forks = members(design, ForkKeys)[0]
    for name, mates in mates_of(design.gears, design.pairs).items() if forks else ():
        if name in forks and not (len(mates) == 1 and mates[0] in forks):
            raise forks[name].refuse("kind", "is half of a Hooke's joint. Put it in just one pair, with another fork.")
        if name in forks and name in design.carrier_of:
            raise forks[name].refuse("kind", "cannot ride on a carrier. Put it on a fixed axis.")
    for pair in members(design, ForkKeys)[1]:
        refuse_keys(pair, _PAIR_KEYS)
        if bend_of(pair) > GREATEST_ANGLE:
            raise pair.refuse(
                "shaft_angle",
                f"is more than the forks are shaped to clear. Use at most {figure(GREATEST_ANGLE)}, or two joints in a "
                "row. It is 0 for shafts in line.",
            )
        driver, driven = (forks[name] for name in pair.names)
        yield _sizes(pair, driver, driven), driver, driven


def _sizes(pair: Pair, *forks: ForkKeys) -> JointSizes:
    widest = max(forks, key=_bore_reach)
    least = 2 * _bore_reach(widest) / WIDEST_BORE
    if least > DIAMETERS[1]:
        raise widest.refuse("bore", f"needs a joint of more than Ø{figure(DIAMETERS[1])}. Use a smaller bore.")
    stating = [fork for fork in forks if fork.diameter]
    if len({fork.diameter for fork in stating}) > 1:
        stated = " and ".join(fork.quote("diameter") for fork in stating)
        raise GearwrightError(f"{pair.place}: {stated} take different crosses. Keep one.")
    diameter = forks[0].diameter or forks[1].diameter or max(USUAL_DIAMETER, ceil(least - 1e-9))
    if not (least := max(least, DIAMETERS[0])) - 1e-9 <= diameter <= DIAMETERS[1]:
        limits = f"{lower_limit(least)} to {upper_limit(DIAMETERS[1])}"
        raise stating[0].refuse("diameter", f"does not suit the bores and the pins that are made. Use {limits}.")
    sizes = JointSizes(diameter)
    for fork in forks:
        if fork.backlash > (most := _MOST_BACKLASH * sizes.scale):
            raise fork.refuse("backlash", f"is too much for a joint of this size. Use at most {upper_limit(most)}.")
    return sizes


def _bore_reach(fork: ForkKeys) -> float:
    """Return the radius over its keyways."""
    bore = make_wheel(replace(fork, hub=None), inf, 1.0, 0.0).bore
    return bore.outer_radius if bore else 0.0


def _jaws(design: Design, fork: ForkKeys, usual: int) -> int:
    """They point away from a part that the design puts beside the fork on its shaft."""
    if fork.on_shaft_of:
        return -1 if (fork.shaft_offset or 0.0) < 0 else 1
    for name, part in design.members.items():
        if part.on_shaft_of == fork.name:
            return 1 if name in design.gears and (design.gears[name].shaft_offset or 0.0) < 0 else -1
    return usual


def _at_rest(design: Design, blanks: Mapping[str, Blank]) -> dict[tuple[str, str], JointPairing]:
    """The first joint rests with its driver at 0, and each further one so that the forks on a shaft line up."""
    waiting = [
        JointPairing(pair, driver, driven)
        for pair in design.pairs
        if isinstance(driver := blanks[pair.driver], Fork) and isinstance(driven := blanks[pair.driven], Fork)
    ]
    shafts = {name: line[0] for line in design.shafts for name in line}
    angles = dict[str, float]()
    settled = {}
    while waiting:
        known = ((joint, name) for joint in waiting for name in joint.pair.names if shafts[name] in angles)
        joint, name = next(known, (waiting[0], waiting[0].pair.driver))
        waiting.remove(joint)
        settled[joint.pair.names] = joint = joint.resting_with(name, angles.get(shafts[name], 0.0))
        angles |= {shafts[fork]: angle for fork, angle in zip(joint.pair.names, joint.at_rest, strict=True)}
    return settled


class HookeJoints(Family):
    kinds = (FORK,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        return {
            fork.name: replace(fork, drive_scale=sizes.scale) for sizes, *forks in _joints(design) for fork in forks
        }

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        return {
            fork.name: cut_fork(fork, sizes, _jaws(design, fork, usual))
            for sizes, driver, driven in _joints(design)
            for fork, usual in ((driver, 1), (driven, -1))
        }

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return _at_rest(design, blanks)[pair.names] if isinstance(blanks[pair.driver], Fork) else None


FAMILY = HookeJoints()
