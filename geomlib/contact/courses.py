"""What is kept of the steps that a simulation has taken."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor

import numpy as np

from ..arrays import Floats, Ints
from ..transforms import apply, inverse
from .pairs import WallPair
from .settling import Settled


@dataclass(frozen=True, eq=False, kw_only=True)
class KeptStep:
    time: float
    coordinates: Floats
    # How deep each play and pair is pressed in.
    overlaps: Floats
    # For each contact that bears: its play or pair, and its place on the two sides as they stood at the first frame.
    pairs: Ints
    places: Floats


def kept_of(step: Settled, pairs: Sequence[WallPair], plays: int) -> KeptStep:
    """The contacts of the `plays` have no places."""
    contacts = np.flatnonzero(step.push.bearing)
    numbers, places = step.gaps.pairs[contacts], np.zeros((len(contacts), 2, 3))
    if len(touches := np.flatnonzero(numbers >= plays)):
        bodies = [[side.body for side in pairs[number - plays].sides] for number in numbers[touches]]
        places[touches] = apply(
            inverse(step.stance.poses[bodies]), step.touches.points[contacts[touches] - 2 * plays, None]
        )
    return KeptStep(
        time=step.stance.time,
        coordinates=step.stance.coordinates,
        overlaps=step.push.overlaps,
        pairs=numbers,
        places=places,
    )


@dataclass(frozen=True, eq=False)
class Course:
    """The `steps` that were taken. After them comes the step that jams, or else a follower runs away, or neither."""

    steps: list[KeptStep]
    jam: Settled | None = None
    runaway: int | None = None

    @property
    def is_stopped(self) -> bool:
        return self.jam is not None or self.runaway is not None

    def end(self, grain: float) -> float:
        """Return the last time, which is a multiple of `grain`.

        In a jam that is when it began. Its parts were pressed ever deeper from then on, until that was not allowed.
        """
        if not self.jam:
            return self.steps[-1].time
        pairs = np.unique(self.jam.gaps.pairs[self.jam.push.bearing])
        times, depths = [self.jam.stance.time], [float(self.jam.push.overlaps[pairs].sum())]
        for step in reversed(self.steps):
            depth = float(step.overlaps[pairs[pairs < len(step.overlaps)]].sum())
            if depth >= depths[-1] or (not depth and len(times) == 1):
                break
            if not depth:
                rate = (depths[-2] - depths[-1]) / (times[-2] - times[-1])
                return grain * floor(max(step.time, times[-1] - depths[-1] / rate) / grain)
            times.append(step.time)
            depths.append(depth)
        return self.steps[-1].time
