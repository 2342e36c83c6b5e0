"""Which parts have come near each other. Only those are given walls and probes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..collision.objects import CollisionObject
from ..collision.shape import Shape
from ..collision.timeline import Timeline
from ..errors import GearwrightError
from ..solids.booleans import library
from ..transforms import along_z, apply, inverse, translation
from .bodies import RigidBodies
from .freedom import RelativeFreedom, freedom_of
from .mesh_walls import MeshWall
from .model import ContactModel
from .outline_walls import OutlineWall
from .pairs import PlacedWall, WallPair
from .prisms import Outline, SlicedPart, facing_outlines
from .sags import Sags

# Boxes count as near within this share of the smaller one's size, which is more than a stride.
_MARGIN = 0.05


@dataclass(frozen=True, eq=False)
class _Facing:
    """One outline of a part, and those of the parts of one other body that it faces."""

    part: CollisionObject
    outline: Outline
    frame: Floats
    freedom: RelativeFreedom
    mates: list[tuple[CollisionObject, Outline]]


class Neighbourhood:
    """`pairs` only grows. Two parts on which no follower acts are never among them."""

    def __init__(
        self, timeline: Timeline, objects: Sequence[CollisionObject], bodies: RigidBodies, model: ContactModel
    ) -> None:
        self._timeline, self._bodies, self._model = timeline, bodies, model
        self.pairs: list[WallPair] = []
        self._objects = [item for item in objects if model.parts is None or item.index in model.parts]
        self._body = np.array([bodies.of_part.get(item.index, 0) for item in self._objects], np.int64)
        boxes = [self._box(item) for item in self._objects]
        self._frames = np.array([frame for frame, _ in boxes]).reshape(-1, 4, 4)
        self._halves = np.array([halves for _, halves in boxes]).reshape(-1, 3)
        self._radii = np.linalg.norm(self._halves, axis=1)
        self._travels = np.array([np.cumsum(item.step_lengths) - item.step_lengths for item in self._objects])

        carried = bodies.carried[self._body]
        self._is_carried = carried.any(axis=1)
        ignored = set(model.ignored)
        waiting = [
            (one, other)
            for one in np.flatnonzero(self._is_carried).tolist()
            for other in np.flatnonzero((carried != carried[one]).any(axis=1)).tolist()
            if (other > one or not self._is_carried[other])
            and frozenset((self._objects[one].index, self._objects[other].index)) not in ignored
        ]
        self._waiting = np.array(waiting, np.int64).reshape(-1, 2)
        riders = [item for item in objects if bodies.carried[bodies.of_part.get(item.index, 0)].any()]
        touching = [item for item in riders if model.parts is None or item.index in model.parts]
        # About that of the finest pair that a follower could be in.
        self.tolerance = 2 * min(item.shape.tolerance for item in touching or riders or objects)
        lows, highs = zip(*(item.box for item in self._objects or objects), strict=True)
        # How far across the room is that all the parts take.
        self.size = float(np.linalg.norm(np.max(highs, axis=0) - np.min(lows, axis=0)))
        self._samples = bodies.samples()
        self._sliced: dict[tuple[int, bytes], SlicedPart] = {}
        self._mesh_walls: dict[Shape, MeshWall] = {}
        self._outline_walls: dict[int, OutlineWall] = {}

    def _box(self, item: CollisionObject) -> tuple[Floats, Floats]:
        """Return the pose and the half sides of a box round a part. One that deforms has all the room that it takes."""
        low, high = (item.shape.volume.low, item.shape.volume.high) if item.rigid else item.box
        pose = self._bodies.start_pose(item.index) if item.rigid else np.eye(4)
        return pose @ translation(*((low + high) / 2)), (high - low) / 2

    def approach(self, before: Floats, after: Floats, times: tuple[float, float]) -> None:
        """Add the pairs that may meet on the way between two sets of poses."""
        if not len(self._waiting):
            return
        old, new = before[self._body] @ self._frames, after[self._body] @ self._frames
        change = (new - old)[:, :3]
        moves = np.linalg.norm(change[..., 3], axis=1) + self._radii * np.sqrt((change[..., :3] ** 2).sum((1, 2)) / 2)
        knots, lengths = self._timeline.locate(np.array(times))
        shares = (times - self._timeline.times[knots]) / lengths
        later = np.minimum(knots + 1, len(self._timeline.times) - 1)
        travels = self._travels[:, knots] * (1 - shares) + self._travels[:, later] * shares
        moves = np.maximum(moves, (travels[:, 1] - travels[:, 0]) * ~self._is_carried)

        one, other = self._waiting.T
        relative = inverse(new[one]) @ new[other]
        turns, offsets = abs(relative[:, :3, :3]), relative[:, :3, 3]
        back = np.einsum("nij,ni->nj", relative[:, :3, :3], offsets)
        along_one = abs(offsets) - self._halves[one] - np.einsum("nij,nj->ni", turns, self._halves[other])
        along_other = abs(back) - self._halves[other] - np.einsum("nij,ni->nj", turns, self._halves[one])
        gaps = np.maximum(along_one.max(axis=1), along_other.max(axis=1))
        is_near = gaps < moves[one] + moves[other] + 2 * _MARGIN * np.minimum(self._radii[one], self._radii[other])
        if is_near.any():
            near, self._waiting = self._waiting[is_near], self._waiting[~is_near]
            self._add([(self._objects[one], self._objects[other]) for one, other in near.tolist()], before)

    def _add(self, near: list[tuple[CollisionObject, CollisionObject]], poses: Floats) -> None:
        """All the outlines of one body that face the same outline become one wall, as the pins round a disc do."""
        facings: dict[tuple[int, int], _Facing] = {}
        for parts in near:
            first, second = sorted(map(self._checked, parts), key=lambda item: -len(item.shape.triangles))
            freedom = self._freedom(first, second)
            frame, outlines = self._outlines(first, second, freedom)
            if outlines is None:
                self._refuse_buried(first, second, poses, freedom)
                self._pair((self._mesh_side(first), self._mesh_side(second)), freedom, first, [second], poses)
            for outline, mate in outlines or ():
                key = id(outline), self._bodies.of_part[second.index]
                facings.setdefault(key, _Facing(first, outline, frame, freedom, [])).mates.append((second, mate))
        for facing in facings.values():
            sides = (
                self._outline_side([(facing.part, facing.outline)], facing.frame),
                self._outline_side(facing.mates, facing.frame),
            )
            self._pair(sides, facing.freedom, facing.part, [mate for mate, _ in facing.mates], poses)

    def _checked(self, item: CollisionObject) -> CollisionObject:
        if not (item.rigid and self._timeline.present[:, item.index].all()):
            fault = "comes and goes" if item.rigid else "changes its shape"
            raise GearwrightError(
                f"{item.name} {fault} within reach of a part that follows contact, and only rigid parts that are "
                "always there can push. Hide it while you simulate."
            )
        return item

    def _refuse_buried(
        self, first: CollisionObject, second: CollisionObject, poses: Floats, freedom: RelativeFreedom
    ) -> None:
        """No probe would feel a part that lies far within another. The pin of a hinge may, as it needs no hole."""
        if freedom.twist is not None and freedom.twist[:3, :3].any():
            return
        for outer, inner in ((first, second), (second, first)):
            own, other = (
                poses[self._bodies.of_part[item.index]] @ self._bodies.start_pose(item.index) for item in (outer, inner)
            )
            point = apply(inverse(own) @ other, inner.shape.vertices[inner.shape.triangles[0, :1]])
            wall = self._mesh_side(outer).wall
            if abs(wall.planes(point, 2 * wall.stride)[0][0, 0]) > wall.stride and outer.shape.body.contains(point[0]):
                raise GearwrightError(f"{inner.name} overlaps {outer.name}, deep inside it. Move the parts apart.")

    def _freedom(self, first: CollisionObject, second: CollisionObject) -> RelativeFreedom:
        one, other = (self._samples[:, self._bodies.of_part[item.index]] for item in (first, second))
        poses = [self._bodies.start_pose(item.index) for item in (first, second)]
        corners = apply(poses[0], first.shape.volume.corners)
        axes = np.vstack([pose[:3, 2::-1].T for pose in poses])
        return freedom_of(inverse(other) @ one, corners, axes, (first.shape.tolerance + second.shape.tolerance) / 2)

    def _outlines(
        self, first: CollisionObject, second: CollisionObject, freedom: RelativeFreedom
    ) -> tuple[Floats, list[tuple[Outline, Outline]] | None]:
        """Return the frame of the planes of motion and the outlines that face each other, if outlines will do."""
        thinnest = first.shape.tolerance + second.shape.tolerance + self._model.overlap
        for normal in freedom.normals:
            leading = abs(normal).round(3).argmax()
            turn = along_z((normal * np.sign(normal[leading])).round(7) + 0.0)
            one, other = (self._slices(item, turn) for item in (first, second))
            if min(one.high, other.high) - max(one.low, other.low) <= thinnest:
                return inverse(turn), []
            is_solid = all(item.shape.body.closed and item.shape.body.manifold is not None for item in (first, second))
            if is_solid and (outlines := facing_outlines(one, other, thinnest)) is not None:
                middle = (max(one.low, other.low) + min(one.high, other.high)) / 2
                return inverse(turn) @ translation(0.0, 0.0, middle), outlines
        return np.eye(4), None

    def _slices(self, item: CollisionObject, turn: Floats) -> SlicedPart:
        if (key := (item.index, turn.tobytes())) not in self._sliced:
            self._sliced[key] = SlicedPart(item.shape, turn @ self._bodies.start_pose(item.index))
        return self._sliced[key]

    def _mesh_side(self, item: CollisionObject) -> PlacedWall:
        if item.shape not in self._mesh_walls:
            self._mesh_walls[item.shape] = MeshWall(item.shape)
        wall, body = self._mesh_walls[item.shape], self._bodies.of_part[item.index]
        return PlacedWall(
            wall=wall,
            body=body,
            frame=self._bodies.start_pose(item.index),
            parts=[(item.name, wall)],
            sags=Sags([(item.shape, np.eye(4))], dimensions=3),
        )

    def _outline_side(self, outlines: list[tuple[CollisionObject, Outline]], frame: Floats) -> PlacedWall:
        for _, outline in outlines:
            if id(outline) not in self._outline_walls:
                self._outline_walls[id(outline)] = _wall_of(outline)
        parts = [(item.name, self._outline_walls[id(outline)]) for item, outline in outlines]
        wall = parts[0][1]
        if len(parts) > 1:
            manifold3d = library()
            wall = _wall_of(manifold3d.CrossSection.batch_boolean([own for _, own in outlines], manifold3d.OpType.Add))
        placed = [(item.shape, inverse(frame) @ self._bodies.start_pose(item.index)) for item, _ in outlines]
        body = self._bodies.of_part[outlines[0][0].index]
        return PlacedWall(wall=wall, body=body, frame=frame, parts=parts, sags=Sags(placed, dimensions=2))

    def _pair(
        self,
        sides: tuple[PlacedWall, PlacedWall],
        freedom: RelativeFreedom,
        part: CollisionObject,
        mates: list[CollisionObject],
        poses: Floats,
    ) -> None:
        tolerance = part.shape.tolerance + min(mate.shape.tolerance for mate in mates)
        pair = WallPair(sides, freedom, poses, tolerance, self._model.overlap)
        if pair.can_touch:
            self.pairs.append(pair)


def _wall_of(outline: Any) -> OutlineWall:
    return OutlineWall([polygon[:, 0] + 1j * polygon[:, 1] for polygon in outline.to_polygons()])
