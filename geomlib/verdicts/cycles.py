"""The whole cycle of each pair of a design's parts, as far as the frames do not show it.

Most pairs are settled without a search. Gears that have run in step for one pitch have shown all their phases, and
parts whose swept volumes stay apart never meet. Only the rest are moved on, to the end of their own period.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, tau

import numpy as np

from ..arrays import Floats, arange
from ..collision.check import Outcome
from ..collision.continuous.rigid_pairs import RigidPair
from ..collision.continuous.running import room_beside_core
from ..collision.continuous.swept import cylinder_of, gap_of_rings, swept_rings
from ..collision.examination import Finding, examined
from ..collision.loop_rooms import LoopRoom
from ..collision.objects import collision_objects, follow
from ..collision.timeline import Timeline
from ..families import KINDS
from ..kinematics.constraints import as_fraction
from ..kinematics.laws import Law, variation_keys
from ..kinematics.periods import Pace
from ..progress import Progress
from ..transforms import apply, inverse
from .onward import (
    MOMENTS_A_TURN,
    JointMotion,
    OnwardScene,
    PlacedPart,
    joints_between,
    moments_a_turn,
    path_of,
    period_of,
    placed_parts,
    without_steps,
)
from .pairs import DesignInScene
from .periods import has_ends, has_stroke, steps_of

_FEWEST_MOMENTS, _MOST_MOMENTS = 3, 4000
# A long cycle is first tried for a little over one turn of the fastest joint, which holds a pitch of any two gears.
_FIRST_MOMENTS = MOMENTS_A_TURN + 3
# Before a search of more moments, a part that turns is tried as the cylinder that it sweeps.
_LONG_SEARCH = 500
# At so many frames, and to within so many tolerances, the scene must move two parts as their design does.
_MOST_COMPARED, _FOLLOWS = 8, 50
# A curve reaches no more than so many times as far as its keys do.
_BETWEEN_KEYS = 1.05
_LAST_FRAME = 1_000_000


@dataclass(frozen=True, eq=False)
class Beyond:
    """A finding past the frames, when the design's `input` has made so many `turns`.

    `frame` is when the scene gets there, if it runs on steadily, and otherwise the frame that the search began from.
    """

    finding: Finding
    input: str
    turns: float
    frame: float


@dataclass(frozen=True, eq=False)
class Cycles:
    """`findings` are the pairs that interfere in the rest of their cycle, or for which that was not ruled out.

    They are `of_all_pairs` unless a user has given some part another motion than the design's, or its travel has ends.
    """

    findings: Sequence[Beyond] = ()
    of_all_pairs: bool = False


def beyond_the_frames(outcome: Outcome, design: DesignInScene, progress: Progress) -> Cycles:
    items = {item.index: item for item in outcome.objects if item.rigid and item.index not in design.simulated}
    parts = {name: items[index] for name, index in design.parts.items() if index in items}
    parts = {name: item for name, item in parts.items() if name in design.solved.assembly.components}
    if len(parts) < 2 or not len(frames := design.frames_in_place(outcome)):
        return Cycles()
    knot = int(outcome.timeline.times.searchsorted(outcome.frames[frames[-1]]))
    angles = design.angles_at(outcome.frames[frames[-1]])
    placed = placed_parts(design.solved.assembly, parts, outcome.timeline, knot, angles)
    search = _CycleSearch(outcome, design, placed, frames.tolist(), progress)
    findings = list(search.run())
    return Cycles(findings, search.all_follow_the_design and not (search.has_stroke or design.simulated))


class _CycleSearch:
    def __init__(
        self,
        outcome: Outcome,
        design: DesignInScene,
        placed: Sequence[PlacedPart],
        frames: list[int],
        progress: Progress,
    ) -> None:
        """`frames` number those in which the parts are in their places."""
        self._outcome, self._assembly = outcome, design.solved.assembly
        self._progress = progress
        self._placed = {part.item.index: part for part in placed}
        self._frames, self._angles = outcome.frames[frames], design.angles_at(outcome.frames[frames])
        self._settled = {
            frozenset((finding.pair.first.index, finding.pair.second.index))
            for finding in outcome.findings
            if finding.all_phases
        }
        self._meshes = {frozenset((pair.driver, pair.driven)) for pair in design.pairs}
        # The wheels of a belt or a chain are a pair of the design, but do not touch.
        self._touching = {frozenset((pair.driver, pair.driven)) for pair in design.pairs if pair.touch}
        # What the frames have shown counts only if nothing jumped or was out of place in it.
        unbroken = frames[-1] - frames[0] == len(frames) - 1 and not len(outcome.timeline.jumps)
        # Many steps are not all followed in the scene.
        self._shown = self._angles if unbroken and not steps_of(self._assembly) else self._angles[-1:]
        self.has_stroke = has_stroke(self._assembly)
        self.all_follow_the_design = True
        self._rings: dict[Hashable, Floats] = {}
        self._clear_of_loop: dict[Hashable, bool] = {}
        self._found: dict[Hashable, Finding] = {}

    def run(self) -> Iterator[Beyond]:
        placed = list(self._placed.values())
        low, high = np.array([_swept_box(part) for part in placed]).swapaxes(0, 1)
        near = np.argwhere(np.triu(((low[:, None] <= high) & (low <= high[:, None])).all(axis=2), 1)).tolist()
        for number, (one, other) in enumerate(near):
            self._progress(number / len(near))
            first, second = placed[one], placed[other]
            if self._has_more_to_show(first, second):
                found = (self._examine(*without_steps(first, second), pace) for pace in self._paces())
                if beyond := next(filter(None, found), None):
                    yield beyond

    def _has_more_to_show(self, first: PlacedPart, second: PlacedPart) -> bool:
        """A swing, a rack or a sector ends the travel where the design says. Whole wheels in mesh go round anyway."""
        indices = frozenset((first.item.index, second.item.index))
        if indices in self._settled or (first.part.whole and first.part.whole == second.part.whole):
            return False
        if self.has_stroke:
            ends = (has_ends(self._assembly, side.part.member) for side in (first, second))
            return indices in self._meshes and not any(ends)
        return True

    def _paces(self) -> list[Pace]:
        """Each input turns alone, and then all as the design has them."""
        turns = self._assembly.design.motion.all_turns
        alone = [tuple(Fraction(int(other == own)) for other in range(len(turns))) for own in range(len(turns))]
        lead = next(filter(None, turns), None)
        return list(dict.fromkeys([*alone, *([tuple(as_fraction(turn / lead) for turn in turns)] if lead else [])]))

    def _examine(self, first: PlacedPart, second: PlacedPart, pace: Pace) -> Beyond | None:
        tolerance = first.item.shape.tolerance + second.item.shape.tolerance
        if not (joints := joints_between(first, second, pace, tolerance / 8)):
            return None
        steps = [self._step(joint, first, second) for joint in joints]
        way, start, shown = self._onward(pace)
        rest = float(period_of(joints, steps, pace)) - shown
        if rest <= 1e-9 * shown:
            return None
        in_mesh = frozenset((first.item.index, second.item.index)) in self._touching
        if not in_mesh and self._sweep_apart(first, second, joints, tolerance):
            return None
        if not self._follows_the_design(first, second, tolerance):
            self.all_follow_the_design = False
            return None
        count = max(ceil(rest * moments_a_turn(joints, pace)), _FEWEST_MOMENTS)
        orders = ((first, second), (second, first)) if count > _LONG_SEARCH and not in_mesh else ()
        if any(self._passes_cylinder(*order, pace) for order in orders):
            return None
        scene = OnwardScene(first, second, start, way * (tau * rest / count))
        first_count = min(count, _FIRST_MOMENTS) if count > 4 * _FIRST_MOMENTS else count
        finding = self._search(scene, first_count)
        if count > first_count and not finding.all_phases and finding.verdict != "clash":
            finding = self._search(scene, min(count, _MOST_MOMENTS))
            if count > _MOST_MOMENTS and not finding.all_phases and not finding.interferes:
                finding = replace(finding, lower_bound=-np.inf)
        if not (finding.interferes or finding.unproven):
            return None
        return self._beyond(finding, scene.angles(np.array([finding.worst.time]))[0], pace)

    def _passes_cylinder(self, own: PlacedPart, other: PlacedPart, pace: Pace) -> bool:
        """Say whether a part keeps out of the cylinder in which the other turns. Only its own cycle counts for that."""
        if other.part.parent or not other.part.joint.turns:
            return False
        cylinder = other.as_cylinder(self._rings_of(other, other.chain[0].frame))
        if not (joints := joints_between(own, cylinder, pace, 0.0)) or any(joint.mover.part.track for joint in joints):
            return False
        turns = float(period_of(joints, [Fraction(1)] * len(joints), pace))
        if (count := max(ceil(turns * moments_a_turn(joints, pace)), _FEWEST_MOMENTS)) > _MOST_MOMENTS:
            return False
        way, start, _ = self._onward(pace)
        finding = self._search(OnwardScene(own, cylinder, start, way * (tau * turns / count)), count)
        return not (finding.interferes or finding.unproven)

    def _onward(self, pace: Pace) -> tuple[Floats, Floats, float]:
        """Return the way that the inputs go on, the angles from which they do, and the turns that the frames show."""
        way = np.array(pace, np.float64)
        along = (self._shown - self._shown[-1]) @ way / (way @ way)
        if abs(self._shown - self._shown[-1] - np.outer(along, way)).max() > 1e-4:
            return way, self._shown[-1], 0.0
        if along[0] > 0:
            way, along = -way, -along
        return way, self._shown[along.argmax()], float(np.ptp(along)) / tau

    def _step(self, joint: JointMotion, first: PlacedPart, second: PlacedPart) -> Fraction:
        """Return how far a joint goes until the pair looks the same: a turn, a tooth, or the links that differ."""
        part = joint.mover.part
        if part.track:
            return Fraction(
                next(len(drive.links) for drive in self._assembly.flexible_drives if drive.track is part.track)
            )
        own, mate = (first, second) if part is first.part else (second, first)
        shape = own.item.shape
        if part is not own.part or not shape.generated:
            return Fraction(1)
        if mate.part.track and self._is_wheel_of(part.name, mate):
            gear = self._assembly.design.gears[part.name]
            return Fraction(0) if KINDS[gear.kind].is_round else Fraction(1, gear.repeats)
        if shape.repeat and not mate.part.parent and not mate.part.track:
            pose = inverse(own.pose) @ mate.pose
            if room_beside_core(shape, mate.item.shape, pose, 2 * shape.tolerance) > 0:
                return Fraction(1, shape.repeat.count)
        return Fraction(1)

    def _is_wheel_of(self, name: str, link: PlacedPart) -> bool:
        """A wheel that is joined to another gear does not repeat with its own teeth."""
        return name not in self._assembly.joined_to and any(
            name in (mesh.driver, mesh.driven)
            and (loop := mesh.pairing.flexible_drive)
            and loop.track is link.part.track
            for mesh in self._assembly.meshes
        )

    def _sweep_apart(self, first: PlacedPart, second: PlacedPart, joints: list[JointMotion], tolerance: float) -> bool:
        """Say whether the parts stay apart if each turns freely about the axis that is nearest to it."""
        if _lie_in_other_planes(first, second, joints, tolerance):
            return True
        if len(joints) == 2 and joints[0].turns != joints[1].turns:
            return self._passes_loop(first, second, joints, tolerance)
        if len(joints) > 2 or not all(joint.turns for joint in joints):
            return False
        own_axis, other_axis = joints[0].mover.frame, joints[-1].mover.frame
        own, other = self._rings_of(first, own_axis), self._rings_of(second, other_axis)
        return gap_of_rings(own, other, inverse(own_axis) @ other_axis, tolerance, tolerance / 32) >= -tolerance

    def _passes_loop(self, first: PlacedPart, second: PlacedPart, joints: list[JointMotion], tolerance: float) -> bool:
        """Say whether a part that turns stays clear of the whole track of a piece, and so of all pieces like it."""
        (turning, wheel), (running, piece) = sorted(
            zip(joints, (first, second), strict=True), key=lambda side: not side[0].turns
        )
        if running.mover.part is not piece.part or not (track := piece.part.track):
            return False
        if (key := (wheel.item.index, piece.item.shape, id(track))) not in self._clear_of_loop:
            mover, joint = running.mover, piece.part.joint
            scale = np.ones((4, 4))
            scale[:3, 3] = mover.size
            into_loop = joint.poses(piece.part.law.at(mover.start))[0] * scale @ inverse(mover.frame)
            path = path_of(piece.part) * scale @ inverse(mover.frame) @ piece.pose
            rings, axis = self._rings_of(wheel, turning.mover.frame), into_loop @ turning.mover.frame
            self._clear_of_loop[key] = LoopRoom([piece.item.shape], path).gap_to_rings(rings, axis, tolerance) > 0
        return self._clear_of_loop[key]

    def _rings_of(self, placed: PlacedPart, axis: Floats) -> Floats:
        frame = inverse(axis) @ placed.pose
        # How far the part has turned about that axis changes nothing.
        upright = np.append(frame[2], inverse(frame)[:3, 3])
        key = placed.item.shape, (upright.round(7) + 0.0).tobytes()
        if key not in self._rings:
            self._rings[key] = swept_rings(placed.item.shape, frame)
        return self._rings[key]

    def _follows_the_design(self, first: PlacedPart, second: PlacedPart, tolerance: float) -> bool:
        """Parts to which a user has given another motion have no cycle but that of the frames."""
        some = np.linspace(0, len(self._frames) - 1, _MOST_COMPARED).astype(np.int64)
        timeline = self._outcome.timeline
        knots = timeline.times.searchsorted(self._frames[some])
        own, other = (timeline.knot_poses(side.item.index)[knots] for side in (first, second))
        paced, other_paced = (self._placed[side.item.index] for side in (first, second))
        designed = inverse(paced.poses(self._angles[some])) @ other_paced.poses(self._angles[some])
        miss = abs(inverse(own) @ other - designed)[:, :3] @ [*[second.item.shape.volume.reach] * 3, 1]
        there = timeline.present[knots][:, [first.item.index, second.item.index]].all(axis=1)
        return bool(there[-1] and miss[there].max() < _FOLLOWS * tolerance)

    def _search(self, scene: OnwardScene, last: int) -> Finding:
        """Look for an interference up to the `last` moment."""
        moments = arange(last + 1).astype(np.float64)
        timeline = Timeline(scene, moments, between=True)
        one, other = objects = collision_objects(scene, timeline, Progress())
        follow(objects, timeline, {}, Progress())
        pair = RigidPair(timeline, one, other, self._progress)
        if (key := pair.twin_key) not in self._found:
            with self._progress.part(0.3):
                self._found[key] = examined(pair, moments, np.zeros(len(moments)), 0.0, 0.0 if pair.moves else None)
        return self._found[key].of_twin(pair, moments)

    def _beyond(self, finding: Finding, angles: Floats, pace: Pace) -> Beyond:
        lead = next(number for number, share in enumerate(pace) if share)
        frame = float(self._frames[-1])
        if len(self._frames) > 1:
            rates = np.diff(self._angles, axis=0) / np.diff(self._frames)[:, None]
            later = (angles - self._angles[-1])[lead] / rates[-1, lead] if rates[-1, lead] else np.inf
            if abs(frame + later) < _LAST_FRAME and np.allclose(rates, rates[-1], rtol=1e-3, atol=0):
                frame += later * np.allclose(self._angles[-1] + later * rates[-1], angles, atol=1e-3)
        return Beyond(finding, self._assembly.inputs[lead], float(angles[lead] / tau), float(frame))


def _lie_in_other_planes(first: PlacedPart, second: PlacedPart, joints: list[JointMotion], tolerance: float) -> bool:
    """Say whether all the joints keep one direction, along which the two parts are apart."""
    ways = np.array([joint.mover.frame[:3, 2] for joint in joints])
    if any(joint.mover.part.joint.slide_axis == 2 for joint in joints) or (abs(ways @ ways[0]) < 1 - 1e-12).any():
        return False
    (low, high), (other_low, other_high) = (
        side.item.shape.volume.posed_extent(side.pose[None], ways[None, :1]) for side in (first, second)
    )
    return bool(np.maximum(low - other_high, other_low - high) >= -tolerance)


def _swept_box(placed: PlacedPart) -> Floats:
    """Return the lows and highs (2, 3) of all the room that a part can ever take."""
    shape, corners = placed.item.shape, placed.item.shape.volume.corners
    points = apply(placed.pose, corners)
    for mover in placed.chain:
        law, track = mover.part.law, mover.part.track
        if not (any(law.rates) or law.terms):
            continue
        own = apply(inverse(mover.frame), points)
        if mover.part.joint.slides:
            travel = mover.size * _stroke(law) * np.eye(3)[mover.part.joint.slide_axis]
            points = apply(mover.frame, np.concatenate([own - travel, own + travel]))
            continue
        radius = float(np.hypot(own[:, 0], own[:, 1]).max())
        if mover is placed.chain[0] and np.allclose(mover.frame, placed.pose):
            radius = shape.volume.radius
        own = cylinder_of(np.array([[0.0], [own[:, 2].min()], [radius], [own[:, 2].max()]])).corners
        if track:
            # It is nowhere farther from a joint of the loop than its own length.
            way = (track.at(arange(track.count) + 0.0)[0] - (here := track.at(law.at(mover.start)))[0]) * mover.size
            way *= np.exp(-1j * here[1])
            own = (np.column_stack([way.real, way.imag, 0 * way.real])[:, None] + own * [2, 2, 1]).reshape(-1, 3)
        points = apply(mover.frame, own)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _stroke(law: Law) -> float:
    """Return how far the periodic terms can move a slider. The travel of a rack ends with the frames."""
    ranges = (abs(gain) * np.ptp(variation_keys(term.variation)[1]) for gain, term in law.terms)
    return _BETWEEN_KEYS * float(sum(ranges))
