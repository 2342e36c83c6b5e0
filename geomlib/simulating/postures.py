"""Where every part of a design stands, once it is known where the inputs and the followers do."""

from dataclasses import dataclass, field
from math import tau

import numpy as np

from ..arrays import Floats, Ints
from ..linkages.model import Hinge, Placement
from ..linkages.tree import joint_coordinates, spanning_joints
from ..machine.linkages import PlacedLinkage
from ..transforms import inverse
from .roles import Roles, gain_on


@dataclass(frozen=True, eq=False)
class MachinePosture:
    """Some moments of a design. At each the inputs' laws have the `angles` (n, inputs).

    The followers have gone as far as `moved` (n, followers), in the design's units, since the angles were `start`.
    """

    roles: Roles
    start: Floats
    angles: Floats
    moved: Floats
    _known: dict[str, Floats] = field(default_factory=dict)

    @classmethod
    def ideal(cls, roles: Roles, angles: Floats) -> "MachinePosture":
        """Return the design as its laws have it, from rest."""
        start = np.zeros(angles.shape[1])
        laws = [roles.assembly.part(name).law for name in roles.followers]
        moved = np.array([law.at(angles) - law.at(start[None]) for law in laws]).reshape(len(laws), len(angles))
        return cls(roles, start, angles, moved.T)

    def at(self, moments: Ints) -> "MachinePosture":
        return MachinePosture(self.roles, self.start, self.angles[moments], self.moved[moments])

    def coordinate(self, name: str) -> Floats:
        """Return that of a component's joint, or of a gear that is joined to another."""
        if name not in self._known:
            self._known[name] = self._coordinate(name)
        return self._known[name]

    def travel(self, name: str) -> Floats:
        """Return how far a part has gone since the start."""
        return self.coordinate(name) - self.roles.assembly.part(name).law.at(self.start[None])

    def lead(self, name: str) -> Floats:
        """Return by how much a part's coordinate is greater than its law says."""
        return self.coordinate(name) - self.roles.assembly.part(name).law.at(self.angles)

    def poses(self, name: str) -> Floats:
        part = self.roles.assembly.part(name)
        local = part.mount @ part.joint.poses(self.coordinate(name))
        return local if part.parent is None else self.poses(part.parent) @ local

    def _coordinate(self, name: str) -> Floats:
        roles, assembly = self.roles, self.roles.assembly
        law = assembly.part(name).law
        if name in roles.followers:
            return law.at(self.start[None]) + self.moved[:, list(roles.followers).index(name)]
        if lead := roles.leads.get(name) or assembly.joined_to.get(name):
            lead_law = assembly.part(lead).law
            if law.gain_on(lead_law) is None:
                return law.start + gain_on(assembly, name, lead) * self.travel(lead)
            return law.following(lead_law, self.coordinate(lead))
        if name in roles.links:
            self._known.update(self._links(assembly.linkages[roles.links[name]]))
            return self._known[name]
        return law.at(self.angles)

    def _links(self, placed: PlacedLinkage) -> dict[str, Floats]:
        """Put the links on their pins, near to where their laws have them at a like angle of the drive."""
        assembly, motion, linkage = self.roles.assembly, placed.motion, placed.motion.linkage
        drive_angles = self._drive_angles(placed)
        driven = {}
        for body in linkage.driven:
            moves = self.poses(body) @ inverse(assembly.rest_pose(body))
            driven[body] = Placement.of_matrices(inverse(placed.plane) @ moves @ placed.plane)
        edges = spanning_joints(linkage)
        ideal = joint_coordinates(linkage, edges, motion.placements(drive_angles))
        actual = joint_coordinates(linkage, edges, motion.placements(drive_angles, driven))
        inputs = motion.drive.inputs(drive_angles)
        coordinates = {}
        for (link, _, joint), miss in zip(edges, actual - ideal, strict=True):
            change = miss - tau * np.rint(miss / tau) if isinstance(joint, Hinge) else miss * linkage.size
            coordinates[link] = assembly.added[link].law.at(inputs) + change
        return coordinates

    def _drive_angles(self, placed: PlacedLinkage) -> Floats:
        """Return the θ at which a body that drives a linkage evenly would stand as it does, or else the laws'."""
        assembly, source = self.roles.assembly, placed.motion.drive.source
        for body in placed.motion.linkage.driven:
            law = assembly.part(body).law
            if not law.terms and (gain := law.gain_on(source)):
                return (self.coordinate(body) - law.start) / gain
        return source.at(self.angles)
