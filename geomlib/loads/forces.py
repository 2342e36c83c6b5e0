"""The forces in space at each mesh, belt and chain, for both senses of the input. They are in N, in the assembly."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import acos, copysign, cos, sin, tan
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..bodies.blank import RollingSurface
from ..families.common.pairing import FlexibleDrive, Pairing
from ..machine.assembly import Assembly, Mesh
from ..machine.summary import output_of
from ..transforms import apply, inverse
from .pair_loads import pair_loads, static_force
from .statics import Efficiencies, Names, Statics, power_flow, statics_that_load

SENSES = (1, -1)
# The tension of the slack side, as a share of the force that is passed on. The pull on a shaft is then 1.3 and 1.5
# times that force, which are the upper ends of what makers of bearings give.
_SLACK_TENSIONS = {"belt": 0.15, "chain": 0.25}
# Teeth that slide by less than this share of their speed at the pitch point only roll there.
_ROLLING = 0.02
_TRACK_SAMPLES, _SECANT_STEPS = 2000, 3


class PointForce(NamedTuple):
    part: str
    point: Floats
    force: Floats
    # The pair whose teeth give it.
    names: Names | None = None


@dataclass(eq=False)
class Forces:
    # All that acts on the gears, with the input turning forward and backward.
    by_sense: dict[int, list[PointForce]] = field(default_factory=lambda: {sense: [] for sense in SENSES})
    # For each pair, the sizes of the three parts of the force on its driver, as the input turns forward.
    on_drivers: dict[Names, dict[str, float]] = field(default_factory=dict)
    # Why the forces of the other pairs are not known.
    unknown: dict[Names, str] = field(default_factory=dict)


def tangential_forces(assembly: Assembly, powers: Mapping[int, float] | None = None) -> dict[Names, float]:
    """Return the nominal force of each pair that has one. `powers` are the watts of trains that state none."""
    running = {loaded.pairing.pair.names: loaded for loaded in pair_loads(assembly)}
    forces = {}
    for names, pairing in assembly.pairings.items():
        if duty := running.get(names):
            forces[names] = (duty.power or (powers or {}).get(duty.train, 0.0)) / duty.power_speed
        else:
            forces[names] = static_force(assembly, pairing)
    return {names: force for names, force in forces.items() if force}


def forces_of(
    assembly: Assembly, tangential: Mapping[Names, float], efficiencies: Efficiencies | None = None
) -> Forces:
    """The friction of teeth that slide is what gives their efficiency: the one here, or else that of their kind."""
    found = Forces()
    for mesh in assembly.meshes:
        pairing, names = mesh.pairing, mesh.pairing.pair.names
        statics = statics_that_load(assembly, names) if names in tangential else None
        if not statics:
            found.unknown[names] = "the load gives it no power"
        elif pairing.flexible_drive:
            continue
        elif assembly.parts[mesh.driven].joint.slide_axis == 2:
            found.unknown[names] = "the thrust of a screw is not carried into its shaft"
        elif pairing.coupling.variable or not (sides := _sides_with_surfaces(pairing)):
            found.unknown[names] = "the force between them changes its direction as they turn"
        else:
            action = _ToothAction(assembly, mesh, statics, sides[0])
            stated = pairing.pair.efficiency
            both_ways = (stated, stated) if stated else (efficiencies or {}).get(names, pairing.coupling.efficiencies)
            for sense in SENSES:
                on_driver = action.force_on_driver(tangential[names], sense, both_ways)
                found.by_sense[sense].append(PointForce(mesh.driver, action.point, on_driver, names))
                found.by_sense[sense].append(PointForce(mesh.driven, action.point, -on_driver, names))
                found.on_drivers.setdefault(names, _parts_of(assembly, mesh.driver, action.point, on_driver))
    for drive in assembly.flexible_drives:
        _add_loop(found, assembly, drive, tangential)
    return found


def _sides_with_surfaces(pairing: Pairing) -> list[int]:
    """Return 0 for the driver and 1 for the driven gear, if each has a pitch surface. The smaller comes first."""
    surfaces = enumerate((pairing.driver.rolling_surface, pairing.driven.rolling_surface))
    radii = {side: (not surface.is_worm, surface.radius) for side, surface in surfaces if surface}
    return sorted(radii, key=radii.__getitem__)


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)


def _parts_of(assembly: Assembly, name: str, point: Floats, force: Floats) -> dict[str, float]:
    pose = assembly.rest_pose(name)
    x, y, z = (force @ pose[:3, :3]).tolist()
    across = complex(x, y)
    if assembly.parts[name].joint.slides:
        across *= 1j
    else:
        across /= np.exp(1j * np.angle(complex(*apply(inverse(pose), point)[:2])))
    return {"tangential": abs(across.imag), "radial": abs(across.real), "axial": abs(z)}


class _ToothAction:
    """One mesh, seen from the pitch surface of the gear on one `side`, which is called the pinion here."""

    def __init__(self, assembly: Assembly, mesh: Mesh, statics: Statics, side: int) -> None:
        pairing, parts = mesh.pairing, (mesh.driver, mesh.driven)
        self._pairing, self._side = pairing, side
        self._pose, self._mate_pose = (assembly.rest_pose(parts[own]) for own in (side, 1 - side))
        self._mate_slides = assembly.parts[parts[1 - side]].joint.slides
        torques = statics.mesh_torques[pairing.pair.names]
        self._torque, self._mate_torque = torques[side], torques[1 - side]
        self._pinion_drives = statics.driver_drives[pairing.pair.names] == (side == 0)
        surface = (pairing.driver, pairing.driven)[side].rolling_surface
        assert surface
        self._reference = surface
        self._surface = self._working(pairing.coupling.arms[side]) if pairing.in_plane else surface
        self._outward = min(self._ways_to_mate(), key=self._misfit)
        if not (pairing.in_plane or surface.cone_angle or surface.is_worm):
            self._surface = self._working(self._rolling_radius())
        self.point = self._point(self._outward)

    def _rolling_radius(self) -> float:
        """Return where a cylinder keeps pace with a mate on another axis, such as a face gear at its mid-face."""

        def lead(radius: float) -> float:
            self._surface = self._working(radius)
            own, mate = self._velocities(self._point(self._outward))
            return float((self._normal(self._outward, 1) - self._normal(self._outward, -1)) @ (own - mate))

        radii = [self._reference.radius * share for share in (1.0, 1.01)]
        for _ in range(_SECANT_STEPS):
            before, last = map(lead, radii)
            if abs(last - before) > 1e-12 * abs(last):
                radii = [radii[1], radii[1] - last * (radii[1] - radii[0]) / (last - before)]
        return radii[1]

    def _working(self, radius: float) -> RollingSurface:
        """Return the cylinder on which it rolls, where shifts or the place of its mate have moved that."""
        surface = self._reference
        growth = radius / surface.radius
        transverse = np.arctan(tan(surface.pressure_angle) / cos(surface.helix_angle))
        helix_angle = float(np.arctan(tan(surface.helix_angle) * growth))
        working = acos(min(cos(transverse) / growth, 1.0))
        pressure_angle = float(np.arctan(tan(working) * cos(helix_angle)))
        return RollingSurface(radius=radius, pressure_angle=pressure_angle, helix_angle=helix_angle)

    def _ways_to_mate(self) -> Iterator[Floats]:
        """Yield the directions in which a mate may meet it: along the line of centres, or along the mate's own axes."""
        axis, mate = self._pose[:3, 2], self._mate_pose
        for way in (mate[:3, 3] - self._pose[:3, 3], mate[:3, 2], mate[:3, 1]):
            if np.linalg.norm(across := way - axis * (way @ axis)) > 1e-6:
                yield _unit(across)
                yield -_unit(across)

    def _point(self, outward: Floats) -> Floats:
        """On parallel axes it lies in the middle of what the two faces have in common."""
        height = 0.0
        if self._pairing.in_plane:
            faces = [blank.dimensions.face_width / 2 for blank in (self._pairing.driver, self._pairing.driven)]
            own, far = faces[self._side], faces[1 - self._side]
            offset = float((self._mate_pose[:3, 3] - self._pose[:3, 3]) @ self._pose[:3, 2])
            height = (max(-own, offset - far) + min(own, offset + far)) / 2
        return self._pose[:3, 3] + self._surface.radius * outward + height * self._pose[:3, 2]

    def _velocities(self, point: Floats) -> tuple[Floats, Floats]:
        """Return those of the pinion and of its mate, while a power of 1 passes from the first to the second."""
        own, mate = (np.cross(pose[:3, 2], point - pose[:3, 3]) for pose in (self._pose, self._mate_pose))
        return -own / self._torque, (self._mate_pose[:3, 0] if self._mate_slides else mate) / self._mate_torque

    def _normal(self, outward: Floats, sense: float) -> Floats:
        """Return the force without friction on the pinion, for a tangential one of 1 in this sense about its axis."""
        surface, axis = self._surface, self._pose[:3, 2]
        along_face = axis * cos(surface.cone_angle) - outward * sin(surface.cone_angle)
        off_surface = outward * cos(surface.cone_angle) + axis * sin(surface.cone_angle)
        in_surface = np.cross(axis, outward) - tan(surface.helix_angle) * along_face
        return sense * in_surface - tan(surface.pressure_angle) / cos(surface.helix_angle) * off_surface

    def _misfit(self, outward: Floats) -> float:
        """Where the teeth meet, neither flank moves into its mate."""
        own, mate = self._velocities(self._point(outward))
        return sum(abs(float(self._normal(outward, sense) @ (own - mate))) for sense in SENSES)

    def force_on_driver(self, tangential: float, sense: int, efficiencies: tuple[float, float]) -> Floats:
        """The gear that drives has its whole torque, and friction takes from that of the other."""
        coupling = self._pairing.coupling
        driving_side = self._side if self._pinion_drives else 1 - self._side
        force = self._normal(self._outward, copysign(1.0, sense * self._torque))
        own, mate = (velocity * (sense if self._pinion_drives else -sense) for velocity in self._velocities(self.point))
        efficiency = efficiencies[driving_side]
        if efficiency and np.linalg.norm(own - mate) > _ROLLING * np.linalg.norm(own):
            drag = _unit(mate - own)
            wanted = mate - efficiency * own if self._pinion_drives else own - efficiency * mate
            force = force - drag * float(force @ wanted) / float(drag @ wanted)
        velocity, torque = (own, self._torque) if self._pinion_drives else (mate, self._mate_torque)
        scale = tangential * coupling.arms[driving_side] / abs(float(force @ velocity) * torque)
        return force * (scale if self._side == 0 else -scale)


class _Wrap(NamedTuple):
    """Where a loop runs on to a wheel and off it, as x + iy in the mount of its anchor."""

    name: str
    # The place of its middle on the track.
    place: float
    centre: complex
    # It is negative where the loop runs clockwise round the wheel.
    radius: float
    heading_on: complex
    heading_off: complex


def _wrap(assembly: Assembly, drive: FlexibleDrive, name: str) -> _Wrap:
    places = np.linspace(0, drive.track.count, _TRACK_SAMPLES, endpoint=False)
    points, headings = drive.track.at(places)
    mount = assembly.parts[drive.anchor].mount
    centre = complex(*(inverse(mount) @ assembly.parts[name].mount)[:2, 3])
    distances = abs(points - centre)
    nearest = int(distances.argmin())
    # The first samples beyond the wrap lie on the spans.
    is_wrapped = np.roll(distances < 1.001 * distances[nearest], -nearest)
    off, on = nearest + int(is_wrapped.argmin()), nearest - 1 - int(is_wrapped[::-1].argmin())
    turning = ((points[nearest] - centre).conjugate() * np.exp(1j * headings[nearest])).imag
    heading_on, heading_off = np.exp(1j * headings[[on, off % _TRACK_SAMPLES]]).tolist()
    return _Wrap(name, float(places[nearest]), centre, float(turning), heading_on, heading_off)


def _add_loop(found: Forces, assembly: Assembly, drive: FlexibleDrive, tangential: Mapping[Names, float]) -> None:
    """Each wheel changes the tension by the force that it passes on. One that the way to the output leaves idle passes
    none, unless its pair states a load."""
    pairings = {names: pairing for names, pairing in assembly.pairings.items() if pairing.flexible_drive is drive}
    if not pairings.keys().isdisjoint(found.unknown):
        found.unknown |= dict.fromkeys(pairings, "the load gives it no power")
        return
    main = power_flow(assembly, assembly.input, output_of(assembly))
    carrying = [names for names in pairings if main and main.statics.is_loaded(names)] or list(pairings)
    torques = {name: 0.0 for names in pairings for name in names}
    for names, pairing in pairings.items():
        statics = statics_that_load(assembly, names)
        if statics and (names in carrying or pairing.pair.load):
            for name, torque, arm in zip(names, statics.mesh_torques[names], pairing.coupling.arms, strict=True):
                torques[name] += copysign(tangential[names] * arm, torque)
    wraps = sorted((_wrap(assembly, drive, name) for name in torques), key=lambda wrap: wrap.place)
    mount = assembly.parts[drive.anchor].mount
    for sense in SENSES:
        tensions = np.cumsum([sense * torques[wrap.name] / wrap.radius for wrap in wraps])
        tensions += _SLACK_TENSIONS[drive.name] * np.ptp(tensions) - tensions.min()
        pulls = {}
        for wrap, before, after in zip(wraps, np.roll(tensions, 1).tolist(), tensions.tolist(), strict=True):
            for heading, tension in ((wrap.heading_on, -before), (wrap.heading_off, after)):
                point, pull = wrap.centre - 1j * heading * wrap.radius, heading * tension
                place, force = np.array([point.real, point.imag, 0.0]), np.array([pull.real, pull.imag, 0.0])
                found.by_sense[sense].append(PointForce(wrap.name, apply(mount, place), mount[:3, :3] @ force))
            pulls[wrap.name] = abs(after * wrap.heading_off - before * wrap.heading_on)
        for names, pairing in pairings.items():
            passed = tangential[names] if names in carrying or pairing.pair.load else 0.0
            found.on_drivers.setdefault(names, {"tangential": passed, "radial": pulls[names[0]], "axial": 0.0})
