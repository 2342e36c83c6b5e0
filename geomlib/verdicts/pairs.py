"""The pairs that designs put in mesh, as they stand in a scene: whether each still engages, and how well it runs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..arrays import Floats, Ints
from ..collision.check import Outcome
from ..collision.objects import CollisionObject
from ..collision.scene import Scene
from ..collision.shape import Shape
from ..collision.timeline import Timeline
from ..design_files.reading import read_design
from ..errors import GearwrightError, Notice, figure
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..solver.jams import jams
from ..solver.steps import solve_stored
from ..transforms import inverse
from .tooth_contact import Meshing, meshing_of

Role = Literal["mesh", "fit"]

# A pair that stands within this share of a pitch of its designed place engages as its report says.
_IN_PLACE = 0.01


@dataclass(eq=False)
class Solved:
    """An assembly that goes to another process as its design, and is solved there only if it is needed."""

    tables: Mapping[str, Any]
    known: Assembly | None = field(default=None, repr=False)

    def __reduce__(self) -> tuple[type["Solved"], tuple[object, ...]]:
        return Solved, (self.tables,)

    @property
    def assembly(self) -> Assembly:
        self.known = self.known or solve_stored(read_design(self.tables))
        return self.known


@dataclass(frozen=True, eq=False)
class DesignPair:
    """Mesh `number` of an assembly. `driver` and `driven` index the scene's parts, which are in place from `start` on.

    `designed` is the driven gear's pose in the driver's frame, at the size of the design, as is `pitch`.
    """

    solved: Solved
    number: int
    driver: int
    driven: int
    start: float
    designed: Floats
    pitch: float
    # Parts that a belt, a chain or a cross joins do not.
    touch: bool = True

    @classmethod
    def of(cls, solved: Solved, number: int, driver: int, driven: int, start: float) -> "DesignPair":
        mesh = solved.assembly.meshes[number]
        one, other = (
            solved.assembly.rest_pose(name) for name in map(solved.assembly.component_of, (mesh.driver, mesh.driven))
        )
        return cls(
            solved,
            number,
            driver,
            driven,
            start,
            inverse(one) @ other,
            mesh.pairing.pitch,
            mesh.pairing.touches,
        )

    def meshing(self, driver: tuple[Shape, Floats], driven: tuple[Shape, Floats]) -> Meshing:
        return meshing_of(self.solved.assembly, self.solved.assembly.meshes[self.number], driver, driven)


@dataclass(frozen=True, eq=False)
class DesignInScene:
    """`parts` index the scene's by their names in the design, and are in place from the frame `start` on.

    `angles` (times, inputs) are how far the scene has turned each input at the `times` that a check looks at first.
    """

    solved: Solved
    parts: Mapping[str, int]
    pairs: Sequence[DesignPair]
    times: Floats
    angles: Floats
    start: float
    # No part that the scene has of it is hidden from the check.
    is_whole: bool = True
    # The scene's parts that a simulation moves or has stopped. No law says how they go on after the frames.
    simulated: Collection[int] = ()

    @property
    def is_framed(self) -> bool:
        return "frame" in self.solved.tables

    def angles_at(self, frames: Floats) -> Floats:
        return self.angles[self.times.searchsorted(frames)]

    def role_of(self, one: int, other: int) -> Role | None:
        """Say whether the design means two of the scene's parts to work on each other, or to fit closely."""
        if not self._components.keys() >= {one, other}:
            return None
        first, second = self._components[one], self._components[other]
        meshes = [({pair.driver, pair.driven}, pair.touch) for pair in self.pairs]
        if ({one, other}, True) in meshes:
            return "mesh"
        if {first.name, second.name} in self._engaging:
            return "mesh"
        if first.whole or second.whole:
            return "mesh" if any(ends & {one, other} for ends, touch in meshes if not touch) else None
        return "fit" if first.item or second.item else None

    @cached_property
    def _engaging(self) -> list[set[str]]:
        """Each cam with the roller or the follower that lies on it, and each wheel with its anchor or its pawls."""
        assembly = self.solved.assembly
        parts = assembly.components.values()
        return [{part.name, assembly.component_of(other)} for part in parts for other in part.touches]

    @cached_property
    def _components(self) -> dict[int, Part]:
        components = self.solved.assembly.components
        return {index: components[name] for name, index in self.parts.items() if name in components}

    def frames_in_place(self, outcome: Outcome) -> Ints:
        """Return the numbers of the frames in which the pairs come nearest to their designed places."""
        errors = sum((_misplacement(outcome, pair) / pair.pitch for pair in self.pairs), np.zeros(len(outcome.frames)))
        errors[outcome.frames < self.start] = np.inf
        return np.flatnonzero(np.isfinite(errors) & (errors <= errors.min() + _IN_PLACE))

    def known_jams(self, outcome: Outcome, interfering: Sequence[tuple[str, str]], running: bool) -> list[Notice]:
        """Return the jams of the design's report that are not among the `interfering` parts, as one within tolerance.

        A jam no longer counts once a user has moved or changed its gears. Without `running`, those are left out that
        any run through the pairs' whole cycles shows.
        """
        assembly = self.solved.assembly
        indices = {item.name: item.index for item in outcome.objects}
        found = [{indices[one], indices[other]} for one, other in interfering]

        def is_as_built(pair: DesignPair) -> bool:
            shapes = [item.shape for index in (pair.driver, pair.driven) if (item := outcome.object_of(index))]
            if len(shapes) < 2 or not (shapes[0].has_scale_of(shapes[1]) and all(shape.generated for shape in shapes)):
                return False
            return _misplacement(outcome, pair).min() < shapes[0].tolerance / 8

        def stands(notice: Notice) -> bool:
            own = [pair for pair in self.pairs if assembly.meshes[pair.number].pairing.pair.subject == notice.subject]
            if own:
                return any(map(is_as_built, own)) and all({pair.driver, pair.driven} not in found for pair in own)
            is_whole = len(self.pairs) == len(assembly.meshes) and all(map(is_as_built, self.pairs))
            return is_whole and not any(parts <= set(self.parts.values()) for parts in found)

        return list(filter(stands, jams(assembly, running)))


def meshings(scene: Scene, pairs: Sequence[DesignPair], time: float) -> list[Meshing]:
    timeline = Timeline(scene, np.array([time]), between=False)

    def placed(index: int) -> tuple[Shape, Floats]:
        shape = scene.shape(index, time).stretched(timeline.stretches[index])
        if not (len(shape.triangles) and timeline.rigid[index]):
            raise GearwrightError(f"{scene.names[index]} has no faces or no volume, so its mesh cannot be measured.")
        return shape, timeline.knot_poses(index)[0]

    parts = {index: placed(index) for pair in pairs for index in (pair.driver, pair.driven)}
    return [pair.meshing(parts[pair.driver], parts[pair.driven]) for pair in pairs]


def out_of_mesh(outcome: Outcome, pairs: Sequence[DesignPair]) -> list[Notice]:
    """Return a warning for each pair whose teeth can pass each other at some frame."""
    items = {item.index: item for item in outcome.objects}
    notices = []
    for pair in (pair for pair in pairs if pair.driver in items and pair.driven in items):
        one, other = items[pair.driver], items[pair.driven]
        frames = _doubtful_frames(outcome, pair, one, other)
        if (frame := next((frame for frame in frames if not _engages(pair, one, other, frame)), None)) is not None:
            message = (
                f"{one.name} and {other.name} do not engage at frame {figure(frame, 3)}, though their design puts "
                "them in mesh. Move them back, or change the design."
            )
            notices.append(Notice("out_of_mesh", message))
    return notices


def _engages(pair: DesignPair, one: CollisionObject, other: CollisionObject, time: float) -> bool:
    driver, driven = one.posed(time), other.posed(time)
    present = all(len(shape.triangles) and shape.scale for shape, _ in (driver, driven))
    return present and pair.touch and pair.meshing(driver, driven).engages()


def _doubtful_frames(outcome: Outcome, pair: DesignPair, one: CollisionObject, other: CollisionObject) -> list[float]:
    """Return the frames at which a pair is farthest from its designed place, in each way that it can leave it."""
    timeline, scale = outcome.timeline, one.shape.scale
    there = timeline.present[timeline.times.searchsorted(outcome.frames)][:, [one.index, other.index]].all(axis=1)
    frames = outcome.frames[there & (outcome.frames >= pair.start)]
    if not len(frames):
        return []
    if not (one.rigid and other.rigid):
        return [] if not pair.touch else np.unique(frames[np.linspace(0, len(frames) - 1, 5).astype(np.int64)]).tolist()
    errors = _placement_errors(timeline, frames, pair, one, other)
    ends = np.array([errors.argmin(axis=0), errors.argmax(axis=0)])
    far = ends[abs(np.take_along_axis(errors, ends, axis=0)) > _IN_PLACE * pair.pitch * scale].tolist()
    as_built = one.shape.generated and other.shape.generated and abs(other.shape.scale / scale - 1) < 1e-4
    return frames[np.unique(np.array(far if as_built or not pair.touch else [0, *far], np.int64))].tolist()


def _misplacement(outcome: Outcome, pair: DesignPair) -> Floats:
    """Return how far a pair is from its designed place at each frame, as far as its gears are rigid."""
    items = [outcome.object_of(index) for index in (pair.driver, pair.driven)]
    if not (items[0] and items[1] and items[0].rigid and items[1].rigid):
        return np.zeros(len(outcome.frames))
    return abs(_placement_errors(outcome.timeline, outcome.frames, pair, items[0], items[1])).max(axis=1)


def _placement_errors(
    timeline: Timeline, frames: Floats, pair: DesignPair, one: CollisionObject, other: CollisionObject
) -> Floats:
    knots = timeline.times.searchsorted(frames)
    places = _placement(inverse(timeline.knot_poses(one.index)[knots]) @ timeline.knot_poses(other.index)[knots])
    designed = _placement(pair.designed[None])
    designed[:, :4] *= one.shape.scale
    return (places - designed) * [1, 1, 1, 1, one.shape.volume.reach + other.shape.volume.reach]


def _placement(poses: Floats) -> Floats:
    """Return what stays the same while two gears turn: each origin's radius and height at the other, and the tilt."""
    there = poses[:, :3, 3]
    back = inverse(poses)[:, :3, 3]
    tilt = np.arctan2(np.hypot(poses[:, 0, 2], poses[:, 1, 2]), poses[:, 2, 2])
    return np.column_stack([np.hypot(*there.T[:2]), there[:, 2], np.hypot(*back.T[:2]), back[:, 2], tilt])
