"""Where the followers stand at one time: Newton's method on the gaps, from a guess."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, arange
from ..transforms import inverse
from .approaching import Neighbourhood
from .bodies import RigidBodies
from .feelers import Sensed
from .model import ContactModel
from .pushing import LinearGaps, Push, Pusher
from .walls import NO_TOUCHES, Touches, joined

# In tolerances: a correction that needs no new measurement, and the precision of a move.
_SETTLED, _PRECISION = 1.0, 1e-3
_MOST_ROUNDS = 6
# A contact whose normal is square to a follower's way, to within this cosine, is no business of that follower.
_SQUARE = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class Stance:
    """The joints' `coordinates` at a time, and the poses of the bodies."""

    time: float
    coordinates: Floats
    poses: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Settled:
    """The `stance` that was reached, and the last measurement on the way there.

    The contacts are first those of the plays, two for each, and then the `touches`. So are the numbers of their pairs.
    """

    stance: Stance
    sensed: list[dict[int, Sensed]]
    touches: Touches
    gaps: LinearGaps
    push: Push
    has_converged: bool


class Settler:
    def __init__(self, bodies: RigidBodies, near: Neighbourhood, model: ContactModel, tolerance: float) -> None:
        self._bodies, self._near, self._model, self._tolerance = bodies, near, model, tolerance
        self._count = len(model.followers)
        self._reaches = bodies.reaches[: self._count]
        springs = np.array([follower.spring for follower in model.followers], np.float64)
        drags = np.array([follower.drag for follower in model.followers], np.float64)
        self._pusher = Pusher(springs / (abs(springs).max() or 1.0), drags, model.friction, _PRECISION * tolerance)

    def stance(self, time: float, followers: Floats, spacing: float) -> Stance:
        coordinates = self._bodies.all_coordinates(time, followers)
        return Stance(time=time, coordinates=coordinates, poses=self._bodies.poses(time, coordinates, spacing))

    def settle(self, start: Stance, time: float, guess: Floats, leeway: Floats, is_sprung: bool = True) -> Settled:
        """Move the followers from the `start` by `guess`, and by up to `leeway` more or less, both in millimetres."""
        origin, spacing = start.coordinates[: self._count], (time - start.time) / 8
        move, rounds = guess, 0
        stance = self.stance(time, origin + move / self._reaches, spacing)
        while True:
            self._near.approach(start.poses, stance.poses, (start.time, time))
            inverses = inverse(stance.poses)
            sensed = [pair.sense(stance.poses, inverses) for pair in self._near.pairs]
            touches, gaps = self._linear_gaps(stance, sensed, move)
            push = self._pusher.push(gaps, guess - leeway, guess + leeway, is_sprung)
            while push.move is None and self._allow_for_facets(stance, touches, gaps, push):
                touches, gaps = self._linear_gaps(stance, sensed, move)
                push = self._pusher.push(gaps, guess - leeway, guess + leeway, is_sprung)
            has_converged, rounds = False, rounds + 1
            if push.move is not None:
                has_converged = bool(abs(push.move - move).max() <= _SETTLED * self._tolerance)
                move = push.move
                stance = self.stance(time, origin + move / self._reaches, spacing)
            if push.move is None or has_converged or rounds == _MOST_ROUNDS:
                return Settled(
                    stance=stance, sensed=sensed, touches=touches, gaps=gaps, push=push, has_converged=has_converged
                )

    def _allow_for_facets(self, stance: Stance, touches: Touches, gaps: LinearGaps, push: Push) -> bool:
        """Say whether the facets at the places of a jam excuse a deeper overlap than has been allowed so far."""
        plays = len(self._model.plays)
        bearing = push.bearing[2 * plays :]
        pairs, points = gaps.pairs[2 * plays :][bearing] - plays, touches.points[bearing]
        widened = [self._near.pairs[pair].allow_for_facets(points[pairs == pair], stance.poses) for pair in set(pairs)]
        return any(widened)

    def _linear_gaps(self, stance: Stance, sensed: list[dict[int, Sensed]], move: Floats) -> tuple[Touches, LinearGaps]:
        bodies, pairs, plays = self._bodies, self._near.pairs, self._model.plays
        found = [pair.touches(own, stance.poses) for pair, own in zip(pairs, sensed, strict=True)]
        touches = joined([NO_TOUCHES, *found])
        pair = np.repeat(arange(len(pairs)), [len(own.gaps) for own in found])
        ends = np.array([[side.body for side in own.sides] for own in pairs], np.int64).reshape(-1, 2)
        senses = (bodies.carried[ends[:, 0]] * 1.0 - bodies.carried[ends[:, 1]])[pair]
        of_joints = bodies.velocities(stance.poses, touches.points) * senses.T[..., None]
        velocities = of_joints[: self._count] / self._reaches[:, None, None]
        nudged = bodies.nudged(stance.coordinates[: self._count]) if self._model.ties or plays else np.zeros(0)
        for number, tie in enumerate(self._model.ties, self._count):
            if senses[:, number].any():
                velocities += bodies.slopes(tie.coordinate(stance.time, nudged))[:, None, None] * of_joints[number]
        slopes = np.einsum("fij,ij->if", velocities, touches.normals)
        speeds = np.sqrt(np.einsum("fij,fij->if", velocities, velocities))
        slopes[abs(slopes) < _SQUARE * speeds] = 0.0

        # What slides along a wall is left alone. Between the two parts of one joint, it may even lie within that wall.
        allowances = np.array([own.allowance for own in pairs], np.float64)
        has_one_joint = np.array([own.has_one_joint for own in pairs], bool)
        kept = slopes.any(axis=1) | ((touches.gaps < -allowances[pair]) & ~has_one_joint[pair])
        touches = Touches(touches.points[kept], touches.normals[kept], touches.gaps[kept])
        gaps, slopes, speeds, pair = touches.gaps, slopes[kept], speeds[kept], pair[kept]
        if plays:
            lengths = np.array([play.length(stance.time, nudged) for play in plays])
            own_slopes = np.array([sense * bodies.slopes(own) for own in lengths for sense in (1, -1)])
            own_gaps = [(own[0] - play.low, play.high - own[0]) for play, own in zip(plays, lengths, strict=True)]
            gaps, slopes = np.append(own_gaps, gaps), np.vstack([own_slopes, slopes])
            speeds = np.vstack([abs(own_slopes), speeds])
            pair = np.append(arange(2 * len(plays)) // 2, len(plays) + pair)
            allowances = np.append(np.full(len(plays), self._tolerance), allowances)
        linear = LinearGaps(gaps=gaps - slopes @ move, slopes=slopes, speeds=speeds, pairs=pair, allowances=allowances)
        return touches, linear
