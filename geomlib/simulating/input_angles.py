"""The angles of a design's inputs at any time, from samples of a scene."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import tau

import numpy as np

from ..arrays import Floats
from ..collision.scene import Scene
from ..collision.timeline import single
from ..machine.assembly import Assembly

# The share of an input's tolerance by which its rim may stray from where the samples have it.
_STRAY = 0.25
_MOST_HALVINGS = 6


@dataclass(frozen=True, eq=False)
class SampledAngles:
    """The `angles` (times, inputs) change evenly from each of the `times` to the next."""

    times: Floats
    angles: Floats

    def __call__(self, times: Floats) -> Floats:
        return np.column_stack([np.interp(times, self.times, column) for column in self.angles.T])

    def refined(self, assembly: Assembly, scene: Scene, nodes: Mapping[str, int]) -> "SampledAngles":
        """Add samples where an input eases in or out. They are read from how the scene has turned that part."""
        sampled, is_rough = self, np.ones(len(self.times) - 1, bool)
        for _ in range(_MOST_HALVINGS):
            if not is_rough.any():
                break
            middles = single((sampled.times[:-1] + np.diff(sampled.times) / 2)[is_rough])
            misses, strays = sampled._misses(middles, assembly, scene, nodes)
            added = middles[strays > 1]
            times, firsts = np.unique(np.append(sampled.times, added), return_index=True)
            angles = np.vstack([sampled.angles, (sampled(middles) + misses)[strays > 1]])
            sampled = SampledAngles(times, angles[firsts])
            is_rough = np.isin(times[:-1], added) | np.isin(times[1:], added)
        return sampled

    def _misses(
        self, times: Floats, assembly: Assembly, scene: Scene, nodes: Mapping[str, int]
    ) -> tuple[Floats, Floats]:
        """Return what the angles lack at these times, and how many times too far the worst input strays by that."""
        times = np.append(self.times[0], times)
        angles, matrices = self(times), scene.matrices(times)
        misses, strays = np.zeros(angles.shape), np.zeros(len(times))
        for number, name in enumerate(assembly.inputs):
            part, node = assembly.parts[name], nodes.get(assembly.component_of(name))
            if node is None or not part.joint.turns or part.law.terms:
                continue
            parent = scene.parents[node]
            local = matrices[:, node] if parent is None else np.linalg.inv(matrices[:, parent]) @ matrices[:, node]
            turned = np.linalg.inv(local[0]) @ local
            expected = part.law.at(angles) - part.law.at(angles[:1])
            miss = (np.arctan2(turned[:, 1, 0], turned[:, 0, 0]) - expected + tau / 2) % tau - tau / 2
            misses[:, number] = miss / part.law.rates[number]
            strays = np.maximum(strays, abs(miss) * part.body.envelope.radius / (_STRAY * part.body.tolerance))
        return misses[1:], strays[1:]
