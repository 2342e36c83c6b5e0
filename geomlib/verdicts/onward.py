"""A design's parts as they stand in a scene, moved on by the design's own laws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import tau

import numpy as np

from ..arrays import Bools, Floats
from ..collision.continuous.swept import cylinder_of
from ..collision.objects import CollisionObject
from ..collision.shape import Shape
from ..collision.timeline import Timeline
from ..kinematics.constraints import common_period
from ..kinematics.laws import Law, PeriodicTerm
from ..kinematics.pacing import steady_laws
from ..kinematics.periods import Pace, rate_of, term_periods
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..solids.booleans import feature_solid
from ..solids.features import Prism, disc
from ..transforms import inverse

_PARALLEL = 1 - 1e-10
_STEPS_A_PITCH = 16
# The first moments of a search, for each turn of the fastest joint or for each pitch along a track.
MOMENTS_A_TURN, _MOMENTS_A_PITCH = 24, 4


@dataclass(frozen=True, eq=False)
class PlacedMover:
    """A part or a carrier. `frame` is its own frame in the world, at the inputs' angles `start` (1, inputs)."""

    part: Part
    frame: Floats
    start: Floats
    # Millimetres of the scene to one of the design.
    size: float

    def moves(self, angles: Floats) -> Floats:
        """Return the maps of the world by which its own joint has moved it at the inputs' angles (n, inputs)."""
        own = inverse(self.part.local_poses(self.start)) @ self.part.local_poses(angles)
        own[:, :3, 3] *= self.size
        return self.frame @ own @ inverse(self.frame)


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """A part of the scene at its `pose`. `chain` is the part itself and then the carriers on which it rides."""

    item: CollisionObject
    pose: Floats
    chain: tuple[PlacedMover, ...]
    # What is measured in the place of its own shape.
    stand_in: Shape | None = None

    @property
    def part(self) -> Part:
        return self.chain[0].part

    def poses(self, angles: Floats) -> Floats:
        return _moved(self.chain, self.pose, angles)

    def as_cylinder(self, rings: Floats) -> "PlacedPart":
        """Return the cylinder that holds its swept `rings`, which stands still, for a part on a fixed axis."""
        (mover,), room, tolerance = self.chain, cylinder_of(rings), self.item.shape.tolerance
        solid = feature_solid(Prism(disc(room.radius + tolerance), room.low[2], room.high[2]), tolerance)
        still = replace(mover, part=replace(mover.part, law=Law.still(len(mover.part.law.rates))))
        return PlacedPart(self.item, mover.frame, (still,), Shape(solid.vertices, solid.triangulated(), tolerance))


def placed_parts(
    assembly: Assembly, items: dict[str, CollisionObject], timeline: Timeline, knot: int, angles: Floats
) -> list[PlacedPart]:
    """Return the parts as they stand at a knot, at which the inputs have these `angles` (inputs,)."""
    start = angles[None]
    poses = {name: timeline.knot_poses(item.index)[knot] for name, item in items.items()}
    frames = {name: pose @ _mirror(timeline.stretches[items[name].index]) for name, pose in poses.items()}

    def mover(part: Part, rider: str) -> PlacedMover:
        """A carrier that is no object of its own stands where the design puts it against a part that is."""
        anchor = name if (name := assembly.component_of(part.name)) in items else rider
        size = items[anchor].shape.scale
        offset = (inverse(assembly.poses(anchor, start)) @ assembly.poses(part.name, start))[0]
        offset[:3, 3] *= size
        return PlacedMover(part, frames[anchor] @ offset, start, size)

    placed = []
    for name, item in items.items():
        chain = [mover(part, name) for part in (assembly.components[name], *assembly.lineage(name)[1:])]
        placed.append(PlacedPart(item, poses[name], tuple(chain)))
    return placed


def without_steps(first: PlacedPart, second: PlacedPart) -> tuple[PlacedPart, PlacedPart]:
    """Two parts that move in steps pass through the same poses if they run steadily, in far fewer moments."""
    movers = (*first.chain, *second.chain)
    if not (laws := steady_laws([mover.part.law for mover in movers], movers[0].start)):
        return first, second
    steady = tuple(replace(mover, part=replace(mover.part, law=law)) for mover, law in zip(movers, laws, strict=True))
    return replace(first, chain=steady[: len(first.chain)]), replace(second, chain=steady[len(first.chain) :])


def path_of(piece: Part) -> Floats:
    """Return the poses in its mount of a piece of a belt or a chain, in small steps all round its track."""
    assert piece.track
    return piece.joint.poses(np.linspace(0, piece.track.count, _STEPS_A_PITCH * piece.track.count + 1))


def _mirror(stretch: Floats) -> Floats:
    """Return a stretch without its scale: the mirror in it, or nothing."""
    left, _, right = np.linalg.svd(stretch)
    matrix = np.eye(4)
    matrix[:3, :3] = left @ right
    return matrix


def _moved(chain: Sequence[PlacedMover], pose: Floats, angles: Floats) -> Floats:
    for mover in chain:
        pose = mover.moves(angles) @ pose
    return pose


@dataclass(frozen=True, eq=False)
class JointMotion:
    """A turning about the Z of a mover, or its run along a track, at some pace of the inputs."""

    mover: PlacedMover
    # In turns, or in pitches of a track, for one turn of the leading input.
    rate: Fraction
    terms: dict[PeriodicTerm, float]

    @property
    def turns(self) -> bool:
        return self.mover.part.joint.turns

    def plus(self, other: "JointMotion", sense: int) -> "JointMotion":
        gains = {term: self.terms.get(term, 0.0) + sense * gain for term, gain in other.terms.items()}
        terms = {term: gain for term, gain in (self.terms | gains).items() if abs(gain) > 1e-12}
        return replace(self, rate=self.rate + sense * other.rate, terms=terms)

    def is_parallel_to(self, other: "JointMotion") -> bool:
        cosine = float(self.mover.frame[:3, 2] @ other.mover.frame[:3, 2])
        return self.turns and other.turns and abs(cosine) > _PARALLEL


def joints_between(first: PlacedPart, second: PlacedPart, pace: Pace, slack: float) -> list[JointMotion]:
    """Return what moves on the way from one part to the other. Neighbours on one axis, within `slack`, are one."""
    shared = {mover.part.name for mover in first.chain} & {mover.part.name for mover in second.chain}
    way = [(mover, -1) for mover in first.chain] + [(mover, 1) for mover in reversed(second.chain)]
    joints: list[JointMotion] = []
    for mover, sense in ((mover, sense) for mover, sense in way if mover.part.name not in shared):
        if mover.part.is_round:
            continue
        law = mover.part.law
        terms = {term: sense * gain for gain, term in law.terms if term_periods(term, pace)}
        joint = JointMotion(mover, sense * rate_of(law.times(tau) if mover.part.track else law, pace), terms)
        if joints and joint.is_parallel_to(joints[-1]):
            offset = inverse(joints[-1].mover.frame) @ mover.frame
            if np.hypot(*offset[:2, 3]) <= slack:
                joint = joints.pop().plus(joint, int(np.sign(offset[2, 2])))
        if joint.rate or joint.terms:
            joints.append(joint)
    return joints


def moments_a_turn(joints: Sequence[JointMotion], pace: Pace) -> Fraction:
    """Return how many first moments a search needs, for one turn of the leading input."""
    counts = [abs(joint.rate) * (MOMENTS_A_TURN if joint.turns else _MOMENTS_A_PITCH) for joint in joints]
    # A rocker or a slider gets nowhere, but moves as often as what drives it.
    terms = (needed for joint in joints for term in joint.terms for needed in (*term.source.ordered_terms(), term))
    repeats = (abs(rate_of(term.source, pace)) * max(round(tau / term.variation.period), 1) for term in terms)
    return max([*counts, *(count * MOMENTS_A_TURN for count in repeats)])


def period_of(joints: Sequence[JointMotion], steps: Sequence[Fraction], pace: Pace) -> Fraction:
    """Return the turns of the leading input after which each joint has gone a whole number of its `steps`."""
    periods = [step / abs(joint.rate) for joint, step in zip(joints, steps, strict=True) if joint.rate and step]
    periods += [period for joint in joints for term in joint.terms for period in term_periods(term, pace)]
    return common_period(periods) if periods else Fraction(0)


class OnwardScene:
    """Two parts whose inputs stand at `start` + time · `step`. Their carriers are the further nodes."""

    def __init__(self, first: PlacedPart, second: PlacedPart, start: Floats, step: Floats) -> None:
        self._start, self._step = start, step
        self._shapes = [placed.stand_in or placed.item.shape for placed in (first, second)]
        self.names = [first.item.name, second.item.name]
        self._nodes = [(first.chain, first.pose), (second.chain, second.pose)]
        self.parents: list[int | None] = [None, None]
        numbers = {first.part.name: 0, second.part.name: 1}
        for child, placed in enumerate((first, second)):
            for depth, carrier in enumerate(placed.chain[1:], 1):
                if numbers.setdefault(carrier.part.name, len(self._nodes)) == len(self._nodes):
                    self._nodes.append((placed.chain[depth:], carrier.frame))
                    self.parents.append(None)
                self.parents[child] = child = numbers[carrier.part.name]

    def angles(self, times: Floats) -> Floats:
        return self._start + np.outer(times, self._step)

    def matrices(self, times: Floats) -> Floats:
        return np.stack([_moved(chain, pose, self.angles(times)) for chain, pose in self._nodes], axis=1)

    def present(self, times: Floats) -> Bools:
        return np.ones((len(times), 2), bool)

    def shape(self, part: int, time: float) -> Shape:
        return self._shapes[part]

    def deforms(self, part: int) -> bool:
        return False
