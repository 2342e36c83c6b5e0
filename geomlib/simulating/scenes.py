"""An assembly as a scene, without Blender."""

from collections.abc import Iterable
from functools import partial
from math import tau

import numpy as np

from ..arrays import Bools, Floats
from ..collision.shape import Shape
from ..design.model import Motion
from ..machine.assembly import Assembly
from .design_model import InputAngles


def rigged_angles(motion: Motion) -> InputAngles:
    """Return the inputs' angles as a new rig has them. They are 0 at frame 1."""
    return partial(_rigged_angles, motion)


def _rigged_angles(motion: Motion, times: Floats) -> Floats:
    shares = (times - 1) / motion.frames
    if motion.swing:
        shares = (1 - np.cos(tau * shares)) / 2
    return np.outer(shares, tau * np.array(motion.all_turns, np.float64))


class AssemblyScene:
    """The components of these `names`, or else all, with those that they ride on. Their laws move them."""

    def __init__(self, assembly: Assembly, angles: InputAngles, names: Iterable[str] | None = None) -> None:
        self._assembly, self._angles = assembly, angles
        chosen = assembly.components if names is None else names
        lineages = (part.name for name in chosen for part in reversed(assembly.lineage(name)))
        # Parents come before their children.
        self.names = list(dict.fromkeys(map(assembly.component_of, lineages)))
        self.nodes = {name: node for node, name in enumerate(self.names)}
        self._parts = [assembly.components[name] for name in self.names]
        self.parents = [self.nodes[assembly.component_of(part.parent)] if part.parent else None for part in self._parts]
        self._shapes = dict[str, Shape]()

    def matrices(self, times: Floats) -> Floats:
        angles = self._angles(times)
        matrices = np.empty((len(times), len(self.names), 4, 4))
        for node, (part, parent) in enumerate(zip(self._parts, self.parents, strict=True)):
            local = part.local_poses(angles)
            matrices[:, node] = local if parent is None else matrices[:, parent] @ local
        return matrices

    def present(self, times: Floats) -> Bools:
        return np.ones((len(times), len(self.names)), bool)

    def shape(self, part: int, time: float) -> Shape:
        own = self._parts[part]
        if own.body_name not in self._shapes:
            self._shapes[own.body_name] = own.body.shape()
        return self._shapes[own.body_name]

    def deforms(self, part: int) -> bool:
        return False
