"""The rigid bodies of a simulation, and their poses at any time and any coordinates of the joints.

A body's pose is its displacement from where the scene has it at the first frame. Body 0 is the ground. The joints'
bodies follow in the model's order, and then those that the scene's own animation drives.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import GOLDEN_SHARE, Bools, Floats, arange
from ..collision.objects import CollisionObject
from ..collision.timeline import Timeline
from ..errors import GearwrightError
from ..transforms import apply, inverse
from .freedom import twist_of
from .model import ContactModel

# The driven poses are worked out for so many times at once, as that takes hardly longer than for one.
_BLOCK = 128
_MOST_SAMPLES = 256
_FEWEST_SAMPLES = 8
# The change of a coordinate, in millimetres at its follower's reach, from which the slopes of relations are taken.
_NUDGE = 1e-4


class RigidBodies:
    """`of_part` gives the body of each part. `carried` (bodies, joints) says which joints move each body."""

    def __init__(self, timeline: Timeline, objects: Sequence[CollisionObject], model: ContactModel) -> None:
        self._timeline, self._model = timeline, model
        joints = model.joints
        self._nodes: list[int | None] = [None, *(joint.node for joint in joints)]
        self._joint_nodes = {joint.node for joint in joints}
        for joint in joints:
            if not timeline.rigid[joint.node]:
                raise GearwrightError(f"{joint.name} changes its scale, and only a rigid part can follow contact.")
        self._body_of_node = {joint.node: body for body, joint in enumerate(joints, 1)}
        self.of_part = {item.index: self._body(item.index) for item in objects if item.rigid}
        self._parents = {body: self._body(timeline.parents[joint.node]) for body, joint in enumerate(joints, 1)}
        driven = range(1 + len(joints), len(self._nodes))
        self._chains = {body: self._chain_below_joint(body) for body in driven}
        self._parents |= {body: self._body(timeline.parents[chain[-1]]) for body, chain in self._chains.items()}
        hanging = (body for body, parent in self._parents.items() if parent)
        self._hanging = sorted(hanging, key=lambda body: len(self._lineage(body)))

        self.carried: Bools = np.zeros((len(self._nodes), len(joints)), bool)
        for body in range(len(self._nodes)):
            self.carried[body, [own - 1 for own in self._lineage(body) if own <= len(joints)]] = True
        self.slides: Bools = np.array([joint.slides for joint in joints])
        self._twists = np.array([twist_of(joint.direction, None if joint.slides else joint.point) for joint in joints])
        self._squared_twists = self._twists @ self._twists
        # The millimetres that each joint's farthest point goes for a unit of its coordinate.
        self.reaches: Floats = np.array([self._reach(number, objects) for number in range(len(joints))])
        self._count_ties_in()
        self._block: dict[float, Floats] = {}

    def __len__(self) -> int:
        return len(self._nodes)

    def start_pose(self, node: int | None) -> Floats:
        return np.eye(4) if node is None else self._timeline.knot_poses(node)[0]

    def _body(self, node: int | None) -> int:
        """Return the body of the nearest node, itself or above, that has a joint or moves against its parent."""
        if node is None:
            return 0
        if node not in self._body_of_node:
            if self._timeline.moves(node):
                self._nodes.append(node)
                self._body_of_node[node] = len(self._nodes) - 1
            else:
                self._body_of_node[node] = self._body(self._timeline.parents[node])
        return self._body_of_node[node]

    def _chain_below_joint(self, body: int) -> list[int]:
        chain = self._timeline.chain(self._nodes[body])
        return chain[: next((place for place, node in enumerate(chain) if node in self._joint_nodes), None)]

    def _lineage(self, body: int) -> list[int]:
        return [body, *self._lineage(self._parents[body])] if body else []

    def _reach(self, number: int, objects: Sequence[CollisionObject]) -> float:
        joint = self._model.joints[number]
        riders = [item for item in objects if item.rigid and self.carried[self.of_part[item.index], number]]
        if joint.slides or not riders:
            return 1.0
        points = (apply(self.start_pose(item.index), item.shape.vertices) for item in riders)
        twist = self._twists[number]
        return max(float(np.linalg.norm(apply(twist, own), axis=1).max()) for own in points)

    def _count_ties_in(self) -> None:
        """Give each follower the reach of what is tied to it, and note in `moved` which bodies it moves either way."""
        count, ties = len(self._model.followers), self._model.ties
        rows = self.nudged(np.zeros(count))
        slopes = np.array([self.slopes(tie.coordinate(self._timeline.times[0], rows)) for tie in ties], np.float64)
        gains = abs(slopes).reshape(-1, count) * self.reaches[count:, None]
        self.reaches[:count] *= gains.max(axis=0, initial=1.0)
        self.moved: Bools = self.carried[:, :count] | (self.carried[:, count:] @ (gains > _NUDGE))

    def _driven_poses(self, times: Floats) -> Floats:
        """Return (times, bodies, 4, 4), with each driven body's displacement on the joint that carries it."""
        poses = np.zeros((len(times), len(self), 4, 4)) + np.eye(4)
        for body, chain in self._chains.items():
            holder = self.start_pose(self._timeline.parents[chain[-1]])
            poses[:, body] = holder @ self._timeline.poses(chain, times) @ inverse(self.start_pose(chain[0]))
        return poses

    def _with_joints(self, poses: Floats, coordinates: Floats) -> Floats:
        sines = np.where(self.slides, coordinates, np.sin(coordinates))[..., None, None]
        versines = (1 - np.cos(coordinates))[..., None, None]
        poses[..., 1 : 1 + len(self.slides), :, :] += sines * self._twists + versines * self._squared_twists
        for body in self._hanging:
            poses[..., body, :, :] = poses[..., self._parents[body], :, :] @ poses[..., body, :, :]
        return poses

    def poses(self, time: float, coordinates: Floats, spacing: float) -> Floats:
        """Return those of all bodies. The times that are asked for next are likely to be multiples of `spacing`."""
        if time not in self._block:
            times = time + spacing * (arange(_BLOCK) - _BLOCK // 8)
            self._block = dict(zip(times.tolist(), self._driven_poses(times), strict=True))
        return self._with_joints(self._block[time].copy(), coordinates)

    def samples(self) -> Floats:
        """Return poses (n, bodies, 4, 4) that show every way in which the bodies can move."""
        times = self._timeline.times[:: 1 + len(self._timeline.times) // _MOST_SAMPLES]
        times = np.resize(times, max(len(times), _FEWEST_SAMPLES))
        numbers = arange(len(times) * len(self.slides)).reshape(len(times), -1)
        coordinates = (numbers**2 * GOLDEN_SHARE % 1 - 0.5) * np.where(self.slides, 100.0, 2.0)
        return self._with_joints(self._driven_poses(times), coordinates)

    def turning(self, body: int) -> Floats:
        """Return how far the scene's own animation has turned a body in all, at each knot of the timeline."""
        nodes = (node for own in self._lineage(body) for node in self._chains.get(own, ()))
        turns = (np.linalg.norm(self._timeline.steps(node)[1][:-1], axis=1) for node in nodes)
        return np.append(0.0, np.cumsum(sum(turns, np.zeros(len(self._timeline.times) - 1))))

    def velocities(self, poses: Floats, points: Floats) -> Floats:
        """Return (joints, points, 3): how each joint would move these points of the world, for a unit of its own."""
        own = poses[1 : 1 + len(self.slides)]
        twists = own @ self._twists @ inverse(own)
        return points @ twists[:, :3, :3].swapaxes(1, 2) + twists[:, None, :3, 3]

    def all_coordinates(self, time: float, followers: Floats) -> Floats:
        """Return the followers' coordinates, and then those of the ties."""
        return np.append(followers, [tie.coordinate(time, followers[None])[0] for tie in self._model.ties])

    def nudged(self, followers: Floats) -> Floats:
        """Return rows of the followers' coordinates: as they are, and with each one changed a little."""
        return np.vstack([followers, followers + np.diag(_NUDGE / self.reaches[: len(followers)])])

    @staticmethod
    def slopes(values: Floats) -> Floats:
        """Return what a relation gains for a millimetre of each follower, from its values at the `nudged` rows."""
        return (values[1:] - values[0]) / _NUDGE
