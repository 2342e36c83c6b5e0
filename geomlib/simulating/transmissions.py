"""The places where motion is passed on with play: meshes, belts and cams. Each can be out of step by its `slip`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..families.common.pairing import FlexibleDrive
from ..graphs import connected_groups
from ..kinematics.constraints import Constraint
from ..kinematics.couplings import Coupling
from ..kinematics.laws import Law
from ..machine.assembly import Assembly, Mesh
from .postures import MachinePosture

# In radians: half the distance over which a ratio is taken.
_DIFFERENCE = 1e-5

# The coordinates of parts, each with its factor.
Spin = Mapping[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Transmission:
    """The second of the `spins` follows the first. They are the two parts' coordinates against the carrier of both."""

    names: tuple[str, str]
    spins: tuple[Spin, Spin]
    # For the first spin since rest: the ideal second one, and the `Pairing.levers`.
    ideal: Callable[[Floats], Floats]
    levers: Callable[[Floats], Floats]
    # In millimetres: its whole play, and how far the facets of its parts may lie from their true surfaces.
    backlash: float
    tolerance: float
    # How often it engages anew for a unit of the first spin.
    engagements: float
    # Its parts stay on the pins of a joint, whose play is left out.
    is_tied: bool = False

    def turns(self, posture: MachinePosture) -> Floats:
        """Return the first spin since rest, as the laws have it."""
        laws = ((factor, posture.roles.assembly.part(name).law) for name, factor in self.spins[0].items())
        return np.sum([factor * (law.at(posture.angles) - law.start) for factor, law in laws], axis=0)

    def ratios(self, turns: Floats) -> Floats:
        return (self.ideal(turns + _DIFFERENCE) - self.ideal(turns - _DIFFERENCE)) / (2 * _DIFFERENCE)

    def slip(self, posture: MachinePosture) -> Floats:
        """Return by how much the second spin is greater than the first one asks for."""
        first, second = (_lead(spin, posture) for spin in self.spins)
        turns = self.turns(posture)
        return second - (self.ideal(turns + first) - self.ideal(turns))

    def taken_up(self, posture: MachinePosture) -> Floats:
        """Return the slip in millimetres of backlash. It is half the backlash, either way, where flanks touch."""
        slip = self.slip(posture)
        smaller, larger = self.levers(self.turns(posture) + _lead(self.spins[0], posture))
        return slip * np.where(slip < 0, smaller, larger)


def _lead(spin: Spin, posture: MachinePosture) -> Floats:
    return np.sum([factor * posture.lead(name) for name, factor in spin.items()], axis=0)


def transmissions_of(assembly: Assembly) -> list[Transmission]:
    constraints = {row.names: row for row in assembly.mechanism.constraints if row.coupling}
    found = [
        _of_mesh(assembly, mesh, constraints[mesh.pairing.pair.names])
        for mesh in assembly.meshes
        if not mesh.pairing.flexible_drive
    ]
    for drive in assembly.flexible_drives:
        found += _of_loop(assembly, drive)
    return [*found, *_of_cams(assembly)]


def _of_mesh(assembly: Assembly, mesh: Mesh, constraint: Constraint) -> Transmission:
    pairing = mesh.pairing
    copies = {part.member: part.name for name in (mesh.driver, mesh.driven) for part in assembly.lineage(name)}
    first, second = ({copies[str(name)]: float(factor) for name, factor in spin.items()} for spin in constraint.spins)
    return Transmission(
        names=(mesh.driver, mesh.driven),
        spins=(first, second),
        ideal=partial(_coupled, pairing.coupling),
        levers=pairing.levers,
        backlash=pairing.backlash if pairing.touches else 0.0,
        tolerance=pairing.tolerance,
        engagements=pairing.coupling.arms[0] / pairing.pitch,
        is_tied=not pairing.touches,
    )


def _coupled(coupling: Coupling, turns: Floats) -> Floats:
    steady = coupling.ratio * turns
    return steady + coupling.variable.variation(of_driven=True).at(turns)[0] if coupling.variable else steady


def _of_loop(assembly: Assembly, drive: FlexibleDrive) -> Iterator[Transmission]:
    """The wheel nearest to the input pulls each of the others, whatever pairs the design has placed them by."""
    order = _from_input(assembly)
    first, *others = sorted(drive.grips, key=order.index)
    for names in ((first, other) for other in others):
        driver, driven = (drive.grips[name] for name in names)
        yield Transmission(
            names=names,
            spins=({names[0]: 1.0}, {names[1]: 1.0}),
            ideal=partial(np.multiply, driver.arm / driven.arm),
            levers=partial(_steady_levers, abs(driven.arm)),
            backlash=driver.play + driven.play,
            tolerance=sum(assembly.parts[name].body.tolerance for name in names),
            engagements=abs(driver.arm) / drive.pitch,
        )


def _from_input(assembly: Assembly) -> list[str]:
    """Return the gears and carriers, from those that are the fewest steps from an input."""
    rows = ([str(name) for spin in row.spins for name in spin] for row in assembly.mechanism.constraints)
    edges = (edge for names in rows for edge in combinations(names, 2))
    starts = [*assembly.inputs, *assembly.speeds.trains, *assembly.design.members]
    return [name for group in connected_groups(starts, edges) for name in group]


def _of_cams(assembly: Assembly) -> Iterator[Transmission]:
    for linkage in assembly.linkages:
        for name, placed in linkage.followers.items():
            cam, follower, touching = (assembly.part(own) for own in (placed.cam, name, placed.touching))
            arm = 1.0 if follower.joint.slides else follower.body.envelope.radius
            yield Transmission(
                names=(cam.name, name),
                spins=({cam.name: 1.0}, {name: 1.0}),
                ideal=partial(_lifted, cam.law, follower.law),
                levers=partial(_steady_levers, arm),
                backlash=0.0,
                tolerance=cam.body.tolerance + touching.body.tolerance,
                engagements=0.0,
            )


def _lifted(cam: Law, follower: Law, turns: Floats) -> Floats:
    return follower.following(cam, cam.start + turns)


def _steady_levers(arm: float, turns: Floats) -> Floats:
    return np.full((2, len(turns)), arm)
