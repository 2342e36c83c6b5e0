"""The followers' way through time, in steps that are halved until even motion through each keeps the parts apart."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, log2, tau

import numpy as np

from ..arrays import Floats
from ..collision.timeline import Timeline
from ..errors import GearwrightError, figure
from ..transforms import inverse
from .approaching import Neighbourhood
from .bodies import RigidBodies
from .courses import Course, KeptStep, kept_of
from .feelers import DIP
from .model import ContactModel
from .settling import Settled, Settler, Stance

# In frames. Blender gives a key's own value within 1e-4 of it, so nearer keys would play as jumps.
_SHORTEST = 2.0**-10
_FIRST = 2.0**-3
# The binary digits of a time in single precision.
_DIGITS = 23
# In radians: the most that a part turns in a step.
_WIDEST_TURN = 0.25
# In strides: the most that a probe near a wall moves in a step.
_LONGEST_MOVE = 1.5
# In tolerances: how far a tie or a play may stray within a step.
_STRAY = 0.25
# How far a follower may be from where its last speed would take it: in its strides, and at most in tolerances.
_SURPRISE, _MOST_SURPRISE = 1 / 8, 25.0
# The least share of a stride to which a step of a fall is cut.
_LEAST_FALL = 2.0**-10
# A follower runs away if one fall takes it through more turns than the first, or any other through the second.
_OWN_TURNS, _OTHER_TURNS = 1.0, 4.0
# The stride of a follower that is near nothing, as a share of the size of all parts.
_FREE_STRIDE = 0.02
_MOST_STEPS = 400_000


class Stepper:
    def __init__(
        self, timeline: Timeline, bodies: RigidBodies, near: Neighbourhood, model: ContactModel, tolerance: float
    ) -> None:
        self._timeline, self._bodies, self._near = timeline, bodies, near
        self._model, self._tolerance = model, tolerance
        self._settler = Settler(bodies, near, model, tolerance)
        self._count = len(model.followers)
        self._reaches = bodies.reaches[: self._count]
        self._is_sprung = np.array([follower.spring != 0 for follower in model.followers])
        self._first, self._last = timeline.times[[0, -1]].tolist()
        self.shortest = max(_SHORTEST, 2.0 ** (ceil(log2(max(abs(self._first), abs(self._last), 1))) - _DIGITS))
        self._still = np.zeros(self._count)
        # Where the last step that was kept has ended.
        self._stance = self._settler.stance(self._first, self._still, _FIRST / 8)
        self._kept, self._known_pairs = 0, -1
        self._strides, self._turning = np.zeros(0), np.zeros((1, len(timeline.times)))

    def _meet_new_pairs(self) -> None:
        if len(pairs := self._near.pairs) == self._known_pairs:
            return
        self._known_pairs = len(pairs)
        self._strides = np.where(self._bodies.slides[: self._count], np.inf, self._reaches * _WIDEST_TURN / 2)
        self._strides = np.minimum(self._strides, _FREE_STRIDE * self._near.size)
        for pair in pairs:
            one, other = (self._bodies.moved[side.body] for side in pair.sides)
            self._strides[one | other] = np.minimum(self._strides[one | other], pair.stride)
        touching = {0} | {side.body for pair in pairs for side in pair.sides}
        self._turning = np.array([self._bodies.turning(body) for body in touching])

    def run(self, report: Callable[[float], None]) -> Course:
        start = self._stance
        self._near.approach(start.poses, start.poses, (self._first, self._first))
        self._meet_new_pairs()
        freed = self._settler.settle(start, self._first, self._still, self._strides, is_sprung=False)
        if freed.push.move is None or not freed.has_converged:
            return Course([], jam=freed)
        first = self._keep(freed)
        # The springs take up their play before the first frame.
        course = self._fall([first], 0.0)
        return replace(course, steps=[first]) if course.is_stopped else self._follow(course.steps[-1:], report)

    def _follow(self, steps: list[KeptStep], report: Callable[[float], None]) -> Course:
        duration, speeds = max(_FIRST, self.shortest), self._still
        while (start := self._stance).time < self._last:
            self._meet_new_pairs()
            guess = speeds * duration
            step = self._settler.settle(start, start.time + duration, guess, self._strides)
            can_be_halved = duration > self.shortest
            strain = np.inf if step.push.is_limited else self._strain(start, step, guess if can_be_halved else None)
            if strain > 1 and can_be_halved:
                duration /= 2
            elif strain > 1:
                if (course := self._fall(steps, duration)).is_stopped:
                    return course
                speeds = self._still
            else:
                assert step.push.move is not None
                steps.append(self._keep(step))
                speeds = step.push.move / duration
                if strain < 0.5 and duration < 1 and step.stance.time % (2 * duration) == 0:
                    duration *= 2
            report((start.time - self._first) / (self._last - self._first))
        return Course(steps)

    def _fall(self, steps: list[KeptStep], duration: float) -> Course:
        """Add steps that can be made no shorter, until no follower falls any more."""
        before, share = len(steps), 1.0
        while True:
            self._meet_new_pairs()
            step, share = self._shortest_step(self._stance, duration, share)
            if step.push.move is None:
                return Course(steps, jam=step)
            steps.append(self._keep(step))
            if (runaway := self._runaway(steps[before - 1], steps[-1])) is not None:
                return Course(steps[:before], runaway=runaway)
            if not step.push.is_limited or (duration and step.stance.time >= self._last):
                return Course(steps)
            share = min(2 * share, 1.0)

    def _shortest_step(self, start: Stance, duration: float, share: float) -> tuple[Settled, float]:
        """Return it, with the `share` of their strides to which the springs had to be held."""
        time = start.time + duration
        while self._is_sprung.any() and share >= _LEAST_FALL:
            step = self._settler.settle(start, time, self._still, self._strides * share)
            if self._strain(start, step, None) <= 1:
                return step, share
            share /= 4
        step = self._settler.settle(start, time, self._still, self._strides, is_sprung=False)
        if step.push.move is not None and self._is_too_fast(start, step):
            raise GearwrightError(
                f"At frame {figure(start.time, 2)} the parts move too fast for keys, which can be no nearer than "
                f"1/{1 / self.shortest:.0f} of a frame. Use more frames for the same motion."
            )
        return step, 1.0

    def _keep(self, step: Settled) -> KeptStep:
        self._kept += 1
        if self._kept > _MOST_STEPS:
            raise GearwrightError(
                f"The motion needs more than {_MOST_STEPS:,} keys for each part, by frame "
                f"{figure(step.stance.time, 0)}. Use fewer turns, or a shorter frame range."
            )
        overlaps = step.push.overlaps[len(self._model.plays) :].tolist()
        for pair, sensed, overlap in zip(self._near.pairs, step.sensed, overlaps, strict=True):
            pair.keep(sensed, overlap)
        self._stance = step.stance
        return kept_of(step, self._near.pairs, len(self._model.plays))

    def _strain(self, start: Stance, step: Settled, guess: Floats | None) -> float:
        """Return by about how many times a step is too long. It must also end near the `guess`, if there is one."""
        if step.push.move is None or not step.has_converged:
            return np.inf
        strains = [self._turn(start, step.stance) / _WIDEST_TURN]
        if guess is not None:
            allowed = np.minimum(_SURPRISE * self._strides, _MOST_SURPRISE * self._tolerance)
            strains.append(float((abs(step.push.move - guess) / allowed).max()) ** 0.5)
        if max(strains) > 1:
            return max(strains)

        stray = self._stray(start, step.stance) / (_STRAY * self._tolerance)
        return max(*strains, stray**0.5, *self._passage(start, step))

    def _stray(self, start: Stance, end: Stance) -> float:
        """Return how far in the middle of a step a tie is off its relation, or a play farther out than at the ends."""
        time, coordinates = _middle(start, end)
        strays = [0.0]
        if self._model.ties:
            misses = self._bodies.all_coordinates(time, coordinates[: self._count]) - coordinates
            strays.append(float(abs(misses * self._bodies.reaches).max()))
        moments = (start.time, start.coordinates), (end.time, end.coordinates), (time, coordinates)
        lengths = [[play.length(at, own[None, : self._count])[0] for play in self._model.plays] for at, own in moments]
        for play, *at_ends, length in zip(self._model.plays, *lengths, strict=True):
            strays += [min(play.low, *at_ends) - length, length - max(play.high, *at_ends)]
        return max(strays)

    def _passage(self, start: Stance, step: Settled) -> tuple[float, float]:
        """Return the strains of the deepest cut into a wall on the way, and of the longest move near one."""
        end = step.stance
        middle = self._bodies.poses(*_middle(start, end), (end.time - start.time) / 8)
        poses = np.array([start.poses, middle, end.poses])
        inverses = inverse(poses)
        deepest = longest = 0.0
        overlaps = step.push.overlaps[len(self._model.plays) :].tolist()
        for pair, sensed, overlap in zip(self._near.pairs, step.sensed, overlaps, strict=True):
            dip, move = pair.passage(sensed, poses, inverses, overlap)
            deepest = max(deepest, dip / (DIP * pair.tolerance))
            longest = max(longest, move / (_LONGEST_MOVE * pair.stride))
        return deepest**0.5, longest

    def _turn(self, start: Stance, end: Stance) -> float:
        driven = (np.interp([start.time, end.time], self._timeline.times, own) for own in self._turning)
        followed = abs(end.coordinates - start.coordinates)[~self._bodies.slides]
        return max(*(later - earlier for earlier, later in driven), followed.max(initial=0.0))

    def _is_too_fast(self, start: Stance, step: Settled) -> bool:
        return self._turn(start, step.stance) > _WIDEST_TURN or self._passage(start, step)[1] > 1

    def _runaway(self, start: KeptStep, end: KeptStep) -> int | None:
        """Return a follower with a spring, if nothing will end the fall from the one step to the other."""
        moves = abs(end.coordinates - start.coordinates)[: self._count]
        turns = np.where(self._is_sprung, _OWN_TURNS, _OTHER_TURNS)
        shares = moves / np.where(self._bodies.slides[: self._count], self._near.size, tau * turns)
        return int((shares * self._is_sprung).argmax()) if shares.max() > 1 else None


def _middle(start: Stance, end: Stance) -> tuple[float, Floats]:
    return (start.time + end.time) / 2, (start.coordinates + end.coordinates) / 2
