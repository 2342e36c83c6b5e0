"""Lost motion and transmission error, from a run forward and back.

The output's error against its law makes a loop. Its height is the lost motion at the output, and its width that at the
input. Means count each stretch by how far the output goes in it, so that a dwell counts for nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, arange
from .postures import MachinePosture
from .prediction import Prediction, predict
from .rocking import Rocking
from .transmissions import Transmission
from .units import shown_scale

# An output that is slower than this share of its mean speed is at rest.
_AT_REST = 0.05
# The fewest frames from which a mean is taken.
_FEWEST = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Reversal:
    """`posture` is the design at the `times` of a finished run. An error is positive where the output is ahead."""

    rocking: Rocking
    times: Floats
    posture: MachinePosture
    transmissions: Sequence[Transmission]
    output: str

    @cached_property
    def _passes(self) -> tuple[MachinePosture, MachinePosture]:
        """The frames forward and back, both in the order of the way forward."""
        frames: Ints = arange(self.rocking.frames + 1)
        forward, back = (self.times.searchsorted(times) for times in (1 + frames, self.rocking.last - frames))
        return self.posture.at(forward), self.posture.at(back)

    @cached_property
    def _gone(self) -> Floats:
        return np.linspace(0.0, self.rocking.stroke, self.rocking.frames + 1)

    @cached_property
    def _ideal(self) -> Floats:
        """The output's coordinates, as its law has them."""
        return self.posture.roles.assembly.part(self.output).law.at(self._passes[0].angles)

    @cached_property
    def _speeds(self) -> Floats:
        return np.gradient(self._ideal, self._gone)

    @cached_property
    def _scale(self) -> float:
        """From the output's coordinate to its unit, in the sense in which it goes."""
        part = self.posture.roles.assembly.part(self.output)
        return shown_scale(part) * (-1.0 if np.dot(part.law.rates, self.rocking.way) < 0 else 1.0)

    @cached_property
    def _input_scale(self) -> float:
        """From the rocking's angles to the unit of the leading input."""
        assembly = self.posture.roles.assembly
        part = assembly.parts[self.leading_input]
        return shown_scale(part) * abs(float(np.dot(part.law.rates, self.rocking.way)))

    @property
    def leading_input(self) -> str:
        return self.posture.roles.assembly.inputs[int(np.flatnonzero(self.rocking.way)[0])]

    @cached_property
    def _settled(self) -> Bools:
        """Where the play has been taken up on both ways. An output that dwells at an end has yet to take it up."""
        is_settled = np.minimum(self._gone, self.rocking.stroke - self._gone) >= self.rocking.settling
        moved = np.append(0.0, np.cumsum(abs(np.diff(self._ideal))))
        if moved[-1] > 0:
            is_settled &= np.minimum(moved, moved[-1] - moved) > self._prediction.plays.sum(axis=0).max(initial=0.0)
        return is_settled

    @property
    def is_measured(self) -> bool:
        return self._settled.sum() >= _FEWEST

    @cached_property
    def _prediction(self) -> Prediction:
        return predict(self.transmissions, self._passes[0], self.output)

    def errors(self) -> dict[str, Any]:
        forward, back = (self._scale * posture.lead(self.output)[self._settled] for posture in self._passes)
        return {"forward": spread(forward), "back": spread(back)}

    def plot(self) -> dict[str, list[float]]:
        ends = self._scale * np.array([self._prediction.least.sum(axis=0), self._prediction.greatest.sum(axis=0)])
        curves = {
            "input": self._input_scale * self._gone,
            "forward": self._scale * self._passes[0].lead(self.output),
            "back": self._scale * self._passes[1].lead(self.output),
            "least": ends.min(axis=0),
            "greatest": ends.max(axis=0),
        }
        return {name: values.tolist() for name, values in curves.items()}

    def lost_motion(self) -> dict[str, Any] | None:
        """Return None if the output does not move."""
        speeds = abs(self._speeds)
        moving = self._settled & (speeds > max(_AT_REST * speeds.mean(), 1e-12))
        if not moving.any():
            return None
        speeds, senses, size = speeds[moving], np.sign(self._speeds[moving]), abs(self._scale)

        def at_output(gaps: Floats) -> float:
            return size * float(np.average(gaps, weights=speeds))

        def at_input(gaps: Floats) -> float:
            return self._input_scale * float(np.average(gaps / speeds, weights=speeds))

        forward, back = self._passes
        gaps = senses * (back.lead(self.output) - forward.lead(self.output))[moving]
        plays = self._prediction.plays[:, moving]
        meshes = []
        for transmission, factors, play in zip(self.transmissions, self._prediction.factors, plays, strict=True):
            share = senses * (factors * (transmission.slip(back) - transmission.slip(forward)))[moving]
            meshes.append(
                MeshShare(transmission, self._play_of(transmission, moving), at_output(share), at_output(play))
            )
        return {
            "at_input": at_input(gaps),
            "at_output": at_output(gaps),
            "least": size * float(gaps.min()),
            "greatest": size * float(gaps.max()),
            "predicted_at_input": at_input(plays.sum(axis=0)),
            "predicted_at_output": at_output(plays.sum(axis=0)),
            "meshes": _by_pair(meshes, self.posture),
        }

    def _play_of(self, transmission: Transmission, moments: Bools) -> float:
        """Return the millimetres of backlash that it has crossed, on the mean, between the two ways."""
        forward, back = (transmission.taken_up(posture)[moments] for posture in self._passes)
        return float(abs(back - forward).mean())


@dataclass(frozen=True, eq=False)
class MeshShare:
    transmission: Transmission
    play: float
    share: float
    predicted: float


def _by_pair(shares: Sequence[MeshShare], posture: MachinePosture) -> list[dict[str, Any]]:
    """The copies of a planet count as one."""
    assembly = posture.roles.assembly
    pairs = dict[tuple[str, ...], list[MeshShare]]()
    for own in (own for own in shares if not own.transmission.is_tied):
        names = tuple(
            assembly.parts[name].member if name in assembly.parts else name for name in own.transmission.names
        )
        pairs.setdefault(names, []).append(own)
    return [
        {
            "parts": list(names),
            "backlash": copies[0].transmission.backlash,
            "play": float(np.mean([own.play for own in copies])),
            "share": sum(own.share for own in copies),
            "predicted_share": sum(own.predicted for own in copies),
        }
        for names, copies in pairs.items()
    ]


def spread(errors: Floats) -> dict[str, float]:
    return {"mean": float(errors.mean()), "least": float(errors.min()), "greatest": float(errors.max())}
