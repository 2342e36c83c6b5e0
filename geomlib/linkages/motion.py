"""The motion of a linkage over its whole cycle, or from one dead point to the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import tau

import numpy as np

from ..arrays import Floats
from .branches import FIT, DyadBranch, LoopBranch, beside_crossings, follow_dyad, follow_loop
from .drives import Drive
from .dyads import Dyad
from .loops import LinkLoop
from .model import DeadEnd, Linkage, MisfitError, Placements, Reach
from .planning import plan

# A linkage that changes its branch on the way may need several cycles of its drive to come back.
_MOST_CYCLES = 6
# As a share of a step: the links are infinitely fast at a dead point, so the motion ends this far before it.
_BEFORE_DEAD_POINT = 1 / 64
# The moments of a cycle are so close that no link turns by more than this between two, in radians.
_LARGEST_TURN = 0.25


@dataclass(frozen=True, eq=False)
class LinkageMotion:
    linkage: Linkage
    drive: Drive
    branches: tuple[DyadBranch | LoopBranch, ...]
    # One cycle if it `repeats`, and otherwise all the θ at which it can be placed.
    reach: Reach
    repeats: bool = False

    @cached_property
    def crossings(self) -> Floats:
        """The θ at which two branches cross, so that a real linkage could take either."""
        found = [branch.crossings for branch in self.branches if isinstance(branch, DyadBranch)]
        return np.unique(np.concatenate([np.zeros(0), *found]))

    def placements(self, angles: Floats, driven: Placements | None = None) -> Placements:
        """Return those of all bodies. Beyond an end of its reach, it stays as it is there.

        The `driven` bodies may stand a little off their places at these angles, as gears with backlash do.
        """
        low, high = self.reach.low, self.reach.high
        return self.placements_as_followed(np.mod(angles, high) if self.repeats else np.clip(angles, low, high), driven)

    def placements_as_followed(self, angles: Floats, driven: Placements | None = None) -> Placements:
        """These angles may lie a little outside its reach."""
        angles = beside_crossings(angles, self.crossings, self.drive.step)
        placements = self.linkage.given(angles) | (driven or {})
        for branch in self.branches:
            placements |= branch.place(angles, placements)
        return placements

    @property
    def is_partial(self) -> bool:
        """Whether the design's own motion is less than a cycle."""
        low, high = self.drive.travel
        return not self.repeats or (self.drive.swings and 0 < high - low < self.reach.high)

    @cached_property
    def moments(self) -> Floats:
        """Rising angles through the cycle, or through the design's travel if it `is_partial`."""
        moments = self.all_moments
        if not self.is_partial:
            return moments
        moments = np.append(moments - self.reach.high, moments) if self.repeats else moments
        low, high = np.clip(self.drive.travel, moments[0], moments[-1]).tolist()
        return np.unique([low, *moments[(moments > low) & (moments < high)], high])

    @cached_property
    def all_moments(self) -> Floats:
        """Angles from one end of its reach to the other, which are closer where a link is fast."""
        angles = self.reach.grid(self.drive.step)
        for _ in range(12):
            turns = np.array([turn for _, turn in self.placements_as_followed(angles).values()])
            is_wide = (abs(np.diff(turns)) > _LARGEST_TURN).any(axis=0)
            if not is_wide.any():
                break
            angles = np.union1d(angles, (angles[:-1] + np.diff(angles) / 2)[is_wide])
        return angles

    def transmission_angles(self, angles: Floats) -> dict[str, Floats]:
        """Return μ in radians, by the hinge of each dyad that has one. That of a rod on a slider is at most 90°."""
        placements = self.placements(angles)
        dyads = [branch.dyad for branch in self.branches if isinstance(branch, DyadBranch)]
        return {dyad.joint.name: dyad.transmission(placements) for dyad in dyads if dyad.transmits}

    @property
    def dead_end_in_travel(self) -> DeadEnd | None:
        """What keeps it from making the design's own motion."""
        low, high = self.drive.travel
        below, above = self.reach.below, self.reach.above
        return above if above and high > self.reach.high else below if below and low < self.reach.low else None


def follow(linkage: Linkage, drive: Drive) -> LinkageMotion:
    """Raise `MobilityError` if the drive does not determine it, and `MisfitError` if it cannot be put together."""
    steps = plan(linkage)
    beyond = 4 * drive.step
    if drive.period is None:
        # The rack may be moved by hand too.
        low, high = drive.travel
        spare = max(high - low, tau)
        return _ending(_followed(linkage, drive, steps, Reach(low - spare, high + spare)))
    for cycles in range(1, _MOST_CYCLES + 1):
        period = cycles * drive.period
        motion = _followed(linkage, drive, steps, Reach(-beyond, period + beyond))
        if motion.reach.stops:
            break
        if _comes_back(motion, period):
            return replace(motion, reach=Reach(0.0, period), repeats=True)
    longest = _MOST_CYCLES * drive.period
    return _ending(_followed(linkage, drive, steps, Reach(-longest, longest)))


def _followed(linkage: Linkage, drive: Drive, steps: Sequence[Dyad | LinkLoop], reach: Reach) -> LinkageMotion:
    motion = LinkageMotion(linkage, drive, (), reach)
    for step in steps:
        follower = partial(follow_dyad, step) if isinstance(step, Dyad) else partial(follow_loop, step)
        branch, reach = follower(motion.placements_as_followed, motion.reach, drive.step)
        motion = LinkageMotion(linkage, drive, (*motion.branches, branch), reach)
    return replace(motion, reach=_within_spare_joints(motion))


def _within_spare_joints(motion: LinkageMotion) -> Reach:
    """A joint that no step has needed may hold all the way, as the third of three parallel cranks does, or bind."""
    linkage, reach = motion.linkage, motion.reach
    angles = reach.grid(motion.drive.step)
    placements = motion.placements_as_followed(angles)
    misfits = np.array([linkage.misfit(joint, placements) for joint in linkage.joints])
    failing = np.flatnonzero(misfits.max(axis=0) > 2 * FIT * linkage.size)
    rest = int(angles.searchsorted(0.0))
    if rest in failing:
        joint = linkage.joints[int(misfits[:, rest].argmax())]
        raise MisfitError(joint.name, tuple(body for body in joint.bodies if body in linkage.links))
    for way, first in ((1, failing[failing > rest][:1]), (-1, failing[failing < rest][-1:])):
        for index in first.tolist():
            joint = linkage.joints[int(misfits[:, index].argmax())]
            reach = reach.stopped_by(DeadEnd(float(angles[index - way]), joint.name, binds=True), way)
    return reach


def _comes_back(motion: LinkageMotion, period: float) -> bool:
    starts = motion.drive.step * np.array([0.0, 2.0])
    before, after = (motion.placements_as_followed(starts + angle) for angle in (0.0, period))
    gaps = (abs(np.array(before[link]) - after[link]) / [[motion.linkage.size], [1]] for link in motion.linkage.links)
    return all(gap.max() < 1e-4 for gap in gaps)


def _ending(motion: LinkageMotion) -> LinkageMotion:
    reach, spare = motion.reach, _BEFORE_DEAD_POINT * motion.drive.step
    return replace(motion, reach=reach._replace(low=min(reach.low + spare, 0.0), high=max(reach.high - spare, 0.0)))
