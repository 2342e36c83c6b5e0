"""Bodies whose motion is known, as a tree: the gears, and the user's parts once their joints determine them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import tau

import numpy as np

from ..arrays import Floats
from ..kinematics.joints import Fixed, Joint, OnPath
from ..kinematics.laws import Law
from ..linkages.drives import Drive
from ..linkages.model import GROUND


@dataclass(frozen=True, eq=False, kw_only=True)
class Mover:
    """Its pose in its parent is `mount`, times that of its joint, times `tail`. Both matrices may scale."""

    # As the user knows it.
    name: str
    parent: str
    mount: Floats
    joint: Joint
    law: Law
    tail: Floats = field(default_factory=lambda: np.eye(4))


@dataclass(frozen=True, eq=False)
class MoverTree:
    """`turns` are those that each input makes in the design's own motion, and `inputs` are their names."""

    movers: dict[str, Mover]
    turns: tuple[float, ...]
    inputs: tuple[str, ...]

    def __contains__(self, key: str) -> bool:
        return key == GROUND or key in self.movers

    @property
    def still(self) -> Law:
        return Law.still(len(self.turns))

    def angles(self, given: Sequence[float] = ()) -> Floats:
        """Return one row of the inputs' angles. Inputs may have come or gone since these were noted."""
        count = len(self.turns)
        return np.array([[*given, *[0.0] * count][:count]], np.float64)

    def poses(self, key: str, angles: Floats) -> Floats:
        """Return a body's matrices at the inputs' angles (n, inputs)."""
        if key == GROUND:
            return np.repeat(np.eye(4)[None], len(angles), axis=0)
        return self.joint_poses(key, angles) @ self.movers[key].tail

    def joint_poses(self, key: str, angles: Floats) -> Floats:
        """Return those of the frame that its joint moves."""
        mover = self.movers[key]
        return self.poses(mover.parent, angles) @ mover.mount @ mover.joint.poses(mover.law.at(angles))

    def lineage(self, key: str) -> list[str]:
        """Return a body, its parent, the parent of that, and so on. The ground is not among them."""
        return [] if key == GROUND else [key, *self.lineage(self.movers[key].parent)]

    def jointed(self, key: str) -> str:
        """Return the nearest of its lineage that has a joint, or else the ground."""
        return next((own for own in self.lineage(key) if not isinstance(self.movers[own].joint, Fixed)), GROUND)

    def moves(self, key: str) -> bool:
        laws = (self.movers[own].law for own in self.lineage(key))
        return any(any(law.rates) or law.terms for law in laws)

    def laws_behind(self, keys: Iterable[str]) -> tuple[list[Law], list[Law]]:
        """Return the laws that move these bodies: those that come back with each whole turn, and those of slides."""
        turning, sliding = list[Law](), list[Law]()
        for own in dict.fromkeys(own for key in keys for own in self.lineage(key)):
            joint, law = self.movers[own].joint, self.movers[own].law
            if isinstance(joint, OnPath):
                law = law.times(tau / joint.track.count)
            (sliding if joint.slides else turning).append(law)
        return turning, sliding

    def drive(self, keys: Iterable[str], subject: str) -> Drive:
        return Drive.of(*self.laws_behind(keys), self.turns, subject)
