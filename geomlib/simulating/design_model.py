"""An assembly in a scene as the model of a simulation."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations
from typing import Any

import numpy as np

from ..arrays import Floats
from ..collision.scene import Scene
from ..contact.model import ContactFollower, ContactModel, ContactMotion, FreePlay, TiedJoint
from ..families.common.pairing import FlexibleDrive
from ..machine.assembly import Assembly
from .postures import MachinePosture
from .roles import roles_of, working_pairs, working_parts

# The power that the brake on an output takes, against that of all joints without it.
_BRAKE, _MOST_DRAG = 100.0, 1e6

# Takes times (n,), and returns the angles (n, inputs) that the rig gives its inputs then.
InputAngles = Callable[[Floats], Floats]


class DesignModel:
    """`nodes` has the scene's number for each component that takes part, and `first` is the first frame.

    With `following`, only the parts that it names follow, each with the spring that it gives. The rest is tied to
    them, or stays driven. Of parts that turn as one, the follower may be another than the one that is named.
    """

    def __init__(
        self,
        assembly: Assembly,
        scene: Scene,
        nodes: Mapping[str, int],
        angles: InputAngles,
        first: int,
        following: Mapping[str, float] | None = None,
    ) -> None:
        self.assembly = assembly
        self.roles = roles_of(assembly, nodes, following)
        self.angles = angles
        self._scene, self._nodes, self._first = scene, nodes, first
        self._start = angles(np.array([float(first)]))[0]
        self._matrices = scene.matrices(np.array([float(first)]))[0]
        self._latest: tuple[tuple[float, bytes], MachinePosture] | None = None

    def contact_model(self, braked: str | None = None) -> ContactModel:
        """Only the parts that are meant to work on each other touch. Any other clash is for the check to find.

        The part that is `braked` has a light load, which keeps each mesh on the way to it on its driving flanks.
        """
        nodes = self._nodes
        pairs = [pair for pair in working_pairs(self.assembly) if all(name in nodes for name in pair)]
        working = {frozenset(nodes[name] for name in pair) for pair in pairs}
        parts = sorted(nodes[name] for name in working_parts(self.assembly) if name in nodes)
        return ContactModel(
            followers=[replace(own, drag=self._drag(own.name, braked)) for own in self.followers],
            ties=self.ties,
            plays=self.plays,
            parts=parts,
            ignored={frozenset(pair) for pair in combinations(parts, 2)} - working,
        )

    @cached_property
    def followers(self) -> list[ContactFollower]:
        return [ContactFollower(**self._joint(name), spring=spring) for name, spring in self.roles.followers.items()]

    @cached_property
    def ties(self) -> list[TiedJoint]:
        names = (name for name in (*self.roles.leads, *self.roles.links) if name in self._nodes)
        return [TiedJoint(**self._joint(name), coordinate=partial(self._tied, name)) for name in names]

    @cached_property
    def plays(self) -> list[FreePlay]:
        return [play for drive in self.assembly.flexible_drives for play in self._plays_of(drive)]

    def posture(self, motion: ContactMotion) -> MachinePosture:
        return self._posture_at(motion.times, motion.coordinates)

    def _posture_at(self, times: Floats, rows: Floats) -> MachinePosture:
        """Return the design when its followers have the coordinates in the first columns of these `rows`."""
        angles = np.broadcast_to(self.angles(times), (len(rows), len(self._start)))
        return MachinePosture(
            self.roles, self._start, angles, rows[:, : len(self.roles.followers)] / self._follower_units
        )

    def _drag(self, name: str, braked: str | None) -> float:
        """The brake takes far more power than all other joints together, however slowly it turns."""
        component = braked and self.assembly.component_of(braked)
        if not component or name != self.roles.leads.get(component, component):
            return 1.0
        parts = {own: self.assembly.part(own) for own in self.roles.followers}
        squares = {
            own: (math.hypot(*part.law.rates) * (1.0 if part.joint.slides else part.body.envelope.radius)) ** 2
            for own, part in parts.items()
        }
        return min(_BRAKE * sum(squares.values()) / squares[name], _MOST_DRAG) if squares[name] else 1.0

    def _latest_posture(self, time: float, rows: Floats) -> MachinePosture:
        """All ties and plays are asked about the same rows in turn."""
        key = time, rows.tobytes()
        if not self._latest or self._latest[0] != key:
            self._latest = key, self._posture_at(np.array([time], np.float64), rows)
        return self._latest[1]

    def _tied(self, name: str, time: float, rows: Floats) -> Floats:
        return self._latest_posture(time, rows).travel(name) * self._units[name]

    def _plays_of(self, drive: FlexibleDrive) -> Iterator[FreePlay]:
        """A belt has a place that suits all its wheels if any two of them agree."""
        for names in combinations(drive.grips, 2):
            components = [self.assembly.component_of(name) for name in names]
            if any(map(self.roles.is_simulated, components)):
                play = sum(drive.grips[name].play for name in names)
                yield FreePlay(parts=names, length=partial(self._slip, drive, names), low=-play / 2, high=play / 2)

    def _slip(self, drive: FlexibleDrive, names: tuple[str, str], time: float, rows: Floats) -> Floats:
        posture = self._latest_posture(time, rows)
        one, other = (drive.grips[name].arm * posture.travel(name) for name in names)
        return other - one

    def _joint(self, name: str) -> dict[str, Any]:
        """A mirror turns the sense of a turn round."""
        node, joint = self._nodes[name], self.assembly.components[name].joint
        matrix = self._matrices[node]
        axis = matrix[:3, joint.slide_axis] if joint.slides else matrix[:3, 2] * np.sign(np.linalg.det(matrix))
        direction = axis / np.linalg.norm(axis)
        return {"node": node, "name": name, "slides": joint.slides, "point": matrix[:3, 3], "direction": direction}

    @cached_property
    def _units(self) -> dict[str, float]:
        """For each simulated joint, the scene's millimetres to one of the design. For a joint that turns it is 1."""
        units = {}
        for name in filter(self.roles.is_simulated, self._nodes):
            node = self._nodes[name]
            units[name] = 1.0
            if self.assembly.components[name].joint.slides:
                stretch = float(np.linalg.norm(self._matrices[node, :3, 0]))
                units[name] = stretch * self._scene.shape(node, self._first).scale
        return units

    @cached_property
    def _follower_units(self) -> Floats:
        return np.array([self._units[name] for name in self.roles.followers], np.float64)
