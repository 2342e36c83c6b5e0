"""Gears on one shaft as one solid. The teeth of the smaller go on to the face of the larger, or else a neck does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, cast

from ..arrays import Floats
from ..brep.boundary import Face
from ..cache import cached
from ..collision.shape import GearWithin
from ..errors import Notice
from ..families.common.protocol import Envelope, Form, Swept
from ..solids.cores import Step
from ..solids.features import Feature, Place, Prism, disc, matrix_of, moved, place_of
from ..solids.solid import Solid
from .forms import Construction, Machined, around, as_machined, stack_of
from .hubs import bore_span
from .walls import core_of


@dataclass(frozen=True, eq=False)
class Joined:
    """`stack` are cylinders that together hold it."""

    construction: Construction
    envelope: Envelope
    stack: tuple[Step, ...]
    gears_within: tuple[GearWithin, ...]
    vertex_count: int

    heading = None
    structure = None
    repeat = None

    @property
    def tolerance(self) -> float:
        return self.construction.tolerance

    def solid(self, fine: bool = False) -> Solid:
        return self.construction.solid(fine)

    def faces(self) -> list[Face]:
        return []

    def figures(self) -> dict[str, Any]:
        return {}

    def notices(self) -> list[Notice]:
        return []


@dataclass(eq=False)
class _Member:
    """A gear at its `pose`. `blank` is the same, perhaps with longer teeth, at `blank_pose`."""

    form: Machined
    pose: Floats
    blank: Machined
    blank_pose: Floats

    @property
    def height(self) -> float:
        return float(self.pose[2, 3])

    def end(self, sense: int) -> float:
        return self.height + bore_span(self.form)[sense > 0]

    def boss(self, sense: int) -> float:
        """Return the radius of the flat round the bore on one side."""
        end, core = bore_span(self.form)[sense > 0], core_of(self.form)
        collars = [each.radius for each in self.form.collars if each.end(sense) == end]
        flush = [
            step.radius
            for number, step in enumerate(core.steps)
            if all(each.end(sense) == end for each in core.steps[number:])
        ]
        return max(collars or flush)


class JoinError(Exception):
    """One gear would stand in the bore of the next, and not on its face."""


@cached(256)
def joined(gears: tuple[tuple[Form, Place], ...]) -> Joined:
    """The first gear is the one whose frame the solid has."""
    members = [_Member(own := as_machined(form), matrix_of(place), own, matrix_of(place)) for form, place in gears]
    first, ordered = members[0], sorted(members, key=lambda each: each.end(-1))
    necks = [neck for lower, upper in pairwise(ordered) if (neck := _bridge(lower, upper))]
    stacks = [[_raised(step, each.blank_pose) for step in stack_of(each.blank)] for each in members]
    whole = around([*(step for stack in stacks for step in stack), *necks], first.form.envelope.gap)
    features: list[Feature] = [Prism(disc(neck.radius), neck.low, neck.high, adds=True) for neck in necks]
    features += [moved(feature, each.pose) for each in members for feature in each.form.features]
    features += _bores(first, ordered, whole)
    blanks = tuple((each.blank.blank.with_bore(None), place_of(each.blank_pose)) for each in members)
    within = []
    for each, own in zip(members, stacks, strict=True):
        rest = [step for stack in stacks if stack is not own for step in stack] + necks
        collars = [_raised(step, each.pose) for step in each.form.collars]
        gear = replace(each.form, blank=each.blank.blank).gear
        within.append(
            GearWithin(
                place_of(each.blank_pose),
                each.form.envelope.gap,
                *gear,
                tuple(step for step in own if step not in collars),
                (*rest, *collars),
            )
        )
    tolerance, count = max(each.form.tolerance for each in members), sum(each.form.vertex_count for each in members)
    stack = (*(step for stack in stacks for step in stack), *necks)
    return Joined(Construction(blanks, tuple(features), tolerance), whole, stack, tuple(within), count)


def _raised(step: Step, pose: Floats) -> Step:
    return replace(step, low=step.low + float(pose[2, 3]), high=step.high + float(pose[2, 3]))


def _bridge(lower: _Member, upper: _Member) -> Step | None:
    """Lengthen the smaller gear's teeth if they can stand on the larger. Otherwise return the neck."""
    small, large, sense = (lower, upper, 1) if lower.boss(1) < upper.boss(-1) else (upper, lower, -1)
    blank, core = small.blank.blank, core_of(small.form)
    if (hole := core_of(large.form).bore) and small.boss(sense) <= hole.inner_radius and not large.form.shoulder:
        raise JoinError
    extra = large.end(-sense) - small.end(sense)
    flush = bore_span(small.form)[sense > 0] == core.steps[0].end(sense) == core.steps[-1].end(sense)
    if isinstance(blank, Swept) and flush and blank.envelope.radius < large.boss(-sense):
        chamfers = list(blank.chamfers)
        chamfers[sense > 0] = 0.0
        # They reach a little into the larger gear, so that no two faces lie on each other.
        if longer := cast(Swept, blank.chamfered(*chamfers)).lengthened(extra + sense * _sunk(large)):
            small.blank, small.blank_pose = replace(small.blank, blank=longer[0]), small.blank_pose @ longer[1]
            return None
    # The neck keeps off the walls of both, which have other facets.
    radius = min(lower.boss(1), upper.boss(-1))
    bore = max((bore.outer_radius for each in (lower, upper) if (bore := core_of(each.form).bore)), default=0.0)
    radius -= min(small.form.envelope.gap / 4, max(radius - bore, 0.0) / 8)
    return Step(radius, lower.end(1) - _sunk(lower), upper.end(-1) + _sunk(upper))


def _sunk(member: _Member) -> float:
    low, high = bore_span(member.form)
    return min(member.form.envelope.gap / 8, (high - low) / 8)


def _bores(first: _Member, ordered: Sequence[_Member], whole: Envelope) -> list[Feature]:
    """A bore that all share has the first gear's angle. Of two others, the smaller goes through the neck."""
    bores = [core_of(each.form).bore for each in ordered]
    low, high = whole.low - whole.gap, whole.high + whole.gap
    if len(set(bores)) == 1 and not any(each.form.shoulder for each in ordered):
        return list(first.form.bores(low, high))
    radii = [bore.outer_radius if bore else 0.0 for bore in bores]
    steps = [
        lower.end(1) if one >= other else upper.end(-1)
        for (lower, one), (upper, other) in pairwise(zip(ordered, radii, strict=True))
    ]
    features: list[Feature] = []
    for number, (each, (start, end)) in enumerate(zip(ordered, pairwise([low, *steps, high]), strict=True)):
        # The narrower bore reaches into the wider.
        start -= _sunk(each) * (number > 0 and radii[number - 1] >= radii[number])
        end += _sunk(each) * (number + 1 < len(radii) and radii[number + 1] > radii[number])
        features += [moved(prism, each.pose) for prism in each.form.bores(start - each.height, end - each.height)]
    return features
