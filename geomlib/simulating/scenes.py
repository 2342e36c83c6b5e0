"""An assembly as a scene, without Blender."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from math import tau

import numpy as np

from ..arrays import Bools, Floats
from ..collision.scene import Scene
from ..collision.shape import Shape
from ..design.model import Motion
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..transforms import inverse
from .design_model import InputAngles


def rigged_angles(motion: Motion) -> InputAngles:
    """Return the inputs' angles as a new rig has them. They are 0 at frame 1."""
    return partial(_rigged_angles, motion)


def _rigged_angles(motion: Motion, times: Floats) -> Floats:
    shares = (times - 1) / motion.frames
    if motion.swing:
        shares = (1 - np.cos(tau * shares)) / 2
    return np.outer(shares, tau * np.array(motion.all_turns, np.float64))


@dataclass(frozen=True, eq=False)
class FoundPart:
    """A part as another scene has it: its `pose` in its parent at the inputs' `angles`, and its mesh."""

    pose: Floats
    angles: Floats
    shape: Shape

    def local_poses(self, part: Part, angles: Floats) -> Floats:
        moves = inverse(part.local_poses(self.angles[None])) @ part.local_poses(angles)
        moves[:, :3, 3] *= self.shape.scale
        return self.pose @ moves


def found_parts(
    assembly: Assembly, scene: Scene, nodes: Mapping[str, int], angles: InputAngles, time: float
) -> dict[str, FoundPart]:
    """Return the parts of these `nodes` as they stand at a time, with whatever was changed by hand."""
    times = np.array([time], np.float64)
    matrices, found = scene.matrices(times)[0], {}
    for name, node in nodes.items():
        pose, parent = matrices[node], assembly.components[name].parent
        if parent:
            pose = np.linalg.inv(matrices[nodes[assembly.component_of(parent)]]) @ pose
        found[name] = FoundPart(pose, angles(times)[0], scene.shape(node, time))
    return found


class AssemblyScene:
    """The components of these `names`, or else all, with those that they ride on. Their laws move them.

    They have the shapes and the places of the design, unless they are `found` otherwise.
    """

    def __init__(
        self,
        assembly: Assembly,
        angles: InputAngles,
        names: Iterable[str] | None = None,
        found: Mapping[str, FoundPart] | None = None,
    ) -> None:
        self._angles, self._found = angles, found or {}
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
            found = self._found.get(part.name)
            local = found.local_poses(part, angles) if found else part.local_poses(angles)
            matrices[:, node] = local if parent is None else matrices[:, parent] @ local
        return matrices

    def present(self, times: Floats) -> Bools:
        return np.ones((len(times), len(self.names)), bool)

    def shape(self, part: int, time: float) -> Shape:
        own = self._parts[part]
        if found := self._found.get(own.name):
            return found.shape
        if own.body_name not in self._shapes:
            self._shapes[own.body_name] = own.body.shape()
        return self._shapes[own.body_name]

    def deforms(self, part: int) -> bool:
        return False
