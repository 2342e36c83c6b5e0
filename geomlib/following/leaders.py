"""Which joints take their motion from which: down a train of gears, and through the user's links."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..graphs import breadth_first, connected_groups
from ..kinematics.joints import Fixed
from ..own_parts.movers import MoverTree
from ..own_parts.solving import OwnMotion


def downstream(
    inputs: Iterable[str], shafts: Iterable[Collection[str]], pairs: Iterable[tuple[str, str]], followers: Iterable[str]
) -> dict[str, str]:
    """Return what is on a follower's shaft, and what the inputs reach only through that, each with its follower."""
    groups = [list(shaft) for shaft in shafts]
    leads = {follower: follower for follower in followers}
    for follower in list(leads):
        leads |= {name: follower for group in groups if follower in group for name in group if name not in leads}
    neighbours = dict[str, list[str]]()
    for one, other in (*pairs, *((group[0], name) for group in groups for name in group[1:])):
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    order = dict.fromkeys([*(name for start in inputs for name in breadth_first(start, neighbours)), *leads])
    beside = {name: [other for other in others if other not in leads] for name, others in neighbours.items()}
    driven = {name for start in inputs if start not in leads for name in breadth_first(start, beside)}
    found = dict(leads)
    for lead in (name for name in order if name in leads):
        found |= {name: leads[lead] for name in breadth_first(lead, beside) if name not in driven and name not in found}
    return {name: follower for name, follower in found.items() if name != follower}


def rig_leaders(
    rig: Mapping[str, Any], keys: Mapping[str, str], tree: MoverTree, followers: Collection[str]
) -> dict[str, list[str]]:
    """`keys` are those of the movers, by the names that the stored rig has for them."""
    pairs = [(pair["driver"], pair["driven"]) for pair in rig["pairs"]]
    pairs += [(name, planet) for name, carrier in rig["carriers"].items() for planet in carrier["planets"]]
    # What stands still passes nothing on.
    moving = {name: key for name, key in keys.items() if any(tree.movers[key].law.rates)}
    shafts = [[keys[name] for name in shaft if name in keys] for shaft in rig["shafts"]]
    shaft_edges = [(shaft[0], key) for shaft in shafts for key in shaft]
    found = downstream(
        [keys[rig["input"]]] if rig["input"] in keys else [],
        connected_groups((key for _, key in shaft_edges), shaft_edges),
        [(moving[one], moving[other]) for one, other in pairs if one in moving and other in moving],
        [key for key in followers if key in keys.values()],
    )
    return {key: [follower] for key, follower in found.items()}


def own_leaders(motion: OwnMotion) -> dict[str, list[str]]:
    """Return the joints whose motion each of the user's driven joints is worked out from, leaders first."""
    tree, bodies = motion.tree, motion.bodies
    driven = [
        key for key, mover in motion.movers.items() if not (isinstance(mover.joint, Fixed) or key in motion.hanging)
    ]
    links = [key for key in driven if not bodies[key].attachment]

    def base(key: str) -> str:
        """Return the body that one rides on."""
        attachment = bodies[key].attachment if key in bodies else None
        return base(attachment.host) if attachment and attachment.rides else key

    ends = [(base(key), base(joint.other)) for key, body in bodies.items() for joint in body.joints]
    ends += [(other, one) for one, other in ends]
    leaders = dict[str, list[str]]()
    for group in connected_groups(links, (pair for pair in ends if pair[0] in links and pair[1] in links)):
        anchors = [other for one, other in ends if one in group and other not in group and other not in motion.hanging]
        joints = (key for anchor in anchors for key in tree.lineage(anchor))
        moving = [key for key in dict.fromkeys(joints) if _may_move(motion, key)]
        leaders |= dict.fromkeys(group, moving)
    for key in driven:
        if attachment := bodies[key].attachment:
            leaders[key] = [tree.jointed(attachment.host)]
    return {key: leaders[key] for key in driven}


def _may_move(motion: OwnMotion, key: str) -> bool:
    mover = motion.tree.movers[key]
    return not isinstance(mover.joint, Fixed) and (
        key in motion.bodies or bool(any(mover.law.rates) or mover.law.terms)
    )
