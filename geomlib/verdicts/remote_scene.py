"""A check or a simulation in a worker, which asks its parent about the scene."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, Protocol

import numpy as np

from ..arrays import Bools, Floats
from ..collision.scene import Scene
from ..collision.shape import Shape
from ..worker import Parent

_TIMES_AT_ONCE = 64


class SceneJob(Protocol):
    def run(self, scene: Scene, report: Callable[[float], None]) -> Any: ...


def run_job(job: SceneJob, names: Sequence[str], parents: Sequence[int | None], parent: Parent) -> Any:
    return job.run(_RemoteScene(names, parents, parent), parent)


class _RemoteScene:
    def __init__(self, names: Sequence[str], parents: Sequence[int | None], parent: Parent) -> None:
        self.names, self.parents, self._ask = names, parents, parent.ask
        self._deforming: Collection[int] = ()
        self._shapes: dict[int, Shape] = {}
        self._present: dict[float, Bools] = {}

    def matrices(self, times: Floats) -> Floats:
        """The parent answers for as many of the times as it can while staying responsive."""
        pieces, done = [], 0
        while done < len(times):
            piece, present, self._deforming = self._ask("matrices", times[done : done + _TIMES_AT_ONCE])
            self._present.update(zip(times[done : done + len(piece)].tolist(), present, strict=True))
            pieces.append(piece)
            done += len(piece)
        return np.concatenate(pieces)

    def present(self, times: Floats) -> Bools:
        return np.array([self._present[time] for time in times.tolist()])

    def shape(self, part: int, time: float) -> Shape:
        """The answer is a shape, or the part that was last given the same."""
        answer = self._ask("shape", (part, time))
        self._shapes[part] = answer if isinstance(answer, Shape) else self._shapes[answer]
        return self._shapes[part]

    def deforms(self, part: int) -> bool:
        return part in self._deforming
