"""The order in which a linkage's links are placed: dyads wherever there are any, and else the smallest rigid loop."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from math import comb

import numpy as np

from .dyads import Dyad, Guided, Pivoted, dyad_of
from .loops import LinkLoop, conditions_of
from .model import GROUND, Hinge, Linkage, MobilityError, Placement, Placements

# Of each size, no more groups of links than this are tried for a loop.
_MOST_GROUPS = 1000


def plan(linkage: Linkage) -> list[Dyad | LinkLoop]:
    """Raise `MobilityError` if the drive does not determine every link."""
    known = [GROUND, *linkage.driven]
    steps = list[Dyad | LinkLoop]()
    while waiting := [link for link in linkage.links if link not in known]:
        step = next(_candidates(linkage, waiting, known), None)
        if not step:
            raise _too_free(linkage, waiting, known)
        steps.append(step)
        known += step.links
    return steps


def _candidates(linkage: Linkage, waiting: Sequence[str], known: Collection[str]) -> Iterator[Dyad | LinkLoop]:
    """A link that the known bodies hold on their own comes first, such as the rod between two equal cranks."""
    yield from _loops(linkage, waiting, known, 1)
    holds = {link: _holds(linkage, link, known) for link in waiting}
    for joint in linkage.joints:
        if any(body in known for body in joint.bodies):
            continue
        for one, other in combinations((body for body in joint.bodies if holds[body]), 2):
            if dyad := dyad_of(holds[one][0], holds[other][0], joint, linkage.size):
                yield dyad
    for count in range(2, len(waiting) + 1):
        if comb(len(waiting), count) <= _MOST_GROUPS:
            yield from _loops(linkage, waiting, known, count)


def _holds(linkage: Linkage, link: str, known: Collection[str]) -> list[Pivoted | Guided]:
    """Return the joints between a link and the known bodies."""
    holds = list[Pivoted | Guided]()
    for joint in linkage.joints_of(link):
        if (host := next((body for body in joint.bodies if body in known), None)) is not None:
            holds.append(Pivoted(link, joint, host) if isinstance(joint, Hinge) else Guided(link, joint))
    return holds


def _as_drawn(linkage: Linkage) -> Placements:
    return dict.fromkeys((GROUND, *linkage.driven, *linkage.links), Placement.still(1))


def _loops(linkage: Linkage, waiting: Sequence[str], known: Collection[str], count: int) -> Iterator[LinkLoop]:
    for links in combinations(waiting, count):
        if 2 * len(conditions_of(linkage, links, known)) >= 3 * count:
            loop = LinkLoop.of(linkage, links, known)
            if not len(loop.freedoms(_as_drawn(linkage))):
                yield loop


def _too_free(linkage: Linkage, waiting: Sequence[str], known: Collection[str]) -> MobilityError:
    loop = LinkLoop.of(linkage, waiting, known)
    drawn = _as_drawn(linkage)
    ways = loop.freedoms(drawn)
    nudge = 1e-6 * linkage.size
    moved = loop.placements(loop.as_drawn + nudge * ways)
    shares = dict(zip(waiting, np.linalg.norm(ways.reshape(len(ways), -1, 3), axis=(0, 2)), strict=True))
    travels = {
        joint.name: float(np.linalg.norm(moved[link].of(point) - point)) / nudge
        for joint in linkage.joints
        if isinstance(joint, Hinge)
        for link, point in joint.points.items()
        if link in moved
    }
    hinges = sorted((name for name, travel in travels.items() if travel > 1e-4), key=lambda name: -travels[name])
    return MobilityError(len(ways), [link for link in waiting if shares[link] > 1e-4], hinges)
