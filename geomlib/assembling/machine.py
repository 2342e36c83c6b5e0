"""A machine as the proof sees it: solids in their places, the fasteners between them, and the teeth that mesh."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..bodies.body import Body
from ..cache import cached
from ..collision.transverse.distance import TransverseSections
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.fastenings import Fastening
from ..solids.booleans import as_manifold
from ..transforms import apply
from .slabs import SlabCutter

# Of a whole tooth, in modules.
_TOOTH_DEPTH = 2.25


@dataclass(frozen=True, eq=False)
class PlacedSolid:
    cutter: SlabCutter
    # In the assembly, in mm.
    pose: Floats

    @property
    def axis(self) -> Floats:
        return self.pose[:3, 2]

    @cached_property
    def corners(self) -> Floats:
        """Those of a box that holds it."""
        return apply(self.pose, self.cutter.box_corners)


class MeshingTeeth(NamedTuple):
    depth: float
    # Herringbone teeth cannot be screwed past each other.
    are_locked: bool


@dataclass(frozen=True, eq=False)
class Machine:
    """`solids` may be those of a scene, which lack some of the assembly's components or differ from them."""

    assembly: Assembly
    solids: Mapping[str, PlacedSolid]

    @classmethod
    def as_designed(cls, assembly: Assembly) -> "Machine":
        solids = {
            name: PlacedSolid(cutter_of(part.body), assembly.rest_pose(name))
            for name, part in assembly.components.items()
        }
        return cls(assembly, solids)

    def fastening(self, name: str) -> Fastening:
        return self.assembly.fastenings.get(name) or Fastening()

    @cached_property
    def ground(self) -> list[str]:
        return [name for name in self.assembly.ground if name in self.solids]

    @cached_property
    def teeth(self) -> dict[frozenset[str], MeshingTeeth]:
        """By the two components whose teeth touch."""
        found = {}
        for mesh in self.assembly.meshes:
            if not mesh.pairing.flexible_drive:
                names = frozenset(map(self.assembly.component_of, (mesh.driver, mesh.driven)))
                structure = self.assembly.parts[mesh.driver].body.blank.structure
                toothing = structure.toothing if isinstance(structure, TransverseSections) else None
                are_locked = bool(toothing and toothing.herringbone and toothing.lean)
                found[names] = MeshingTeeth(_TOOTH_DEPTH * mesh.pairing.pitch / pi, are_locked)
        return found

    @cached_property
    def units(self) -> list[tuple[str, ...]]:
        """The parts that go in as one: a motor with its shaft, a belt with its wheels, and a drum with its cord."""
        assembly = self.assembly
        edges = [(part.parent, name) for name, part in assembly.added.items() if part.parent and self.is_built_in(name)]
        for drive in assembly.flexible_drives:
            meshes = [mesh for mesh in assembly.meshes if mesh.pairing.flexible_drive is drive]
            wheels = [assembly.component_of(name) for mesh in meshes for name in (mesh.driver, mesh.driven)]
            edges += [(wheels[0], name) for name in (*wheels, *assembly.whole_of(drive))]
        edges += [(assembly.component_of(drum), cord) for drum, (cord, _) in assembly.hanging.items()]
        groups = connected_groups(self.solids, edges)
        return [tuple(name for name in group if name in self.solids) for group in groups]

    @cached_property
    def cords(self) -> set[str]:
        return {cord for cord, _ in self.assembly.hanging.values()}

    def is_built_in(self, name: str) -> bool:
        """Say whether a part comes with its parent, as a motor's shaft does."""
        part = self.assembly.components[name]
        return bool(part.item and not part.item.description and not part.whole)

    def is_flexible(self, name: str) -> bool:
        return bool(self.assembly.components[name].whole)

    def is_in_linkage(self, name: str) -> bool:
        return self.assembly.components[name].in_linkage

    def way_out(self, name: str) -> Floats | None:
        """Return the way by which a key or a set screw leaves its place."""
        way = self.fastening(name).way_out
        return None if way is None else self.solids[name].pose[:3, :3] @ np.array(way)


@cached(256)
def cutter_of(body: Body) -> SlabCutter:
    return SlabCutter(as_manifold(body.solid()), body.tolerance)
