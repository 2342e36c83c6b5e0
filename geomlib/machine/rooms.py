"""The room that each part of an assembly sweeps. Frames, the overlap warnings and the mouse all keep clear of it."""

from collections.abc import Iterable
from math import pi, tau

import numpy as np

from ..arrays import Floats
from ..bodies.blank import Envelope
from ..bodies.body import Body
from ..kinematics.joints import Joint, OnPath
from ..kinematics.swept_volumes import Cylinders, SweptVolume
from ..solids.cores import Backing, Core, Step
from ..transforms import apply, inverse
from .assembly import AT_REST, Assembly
from .companions import companion_volumes
from .parts import Part

# The steps in which a circle and a stroke are sampled.
_ROUND_STEPS, _STROKE_STEPS = 128, 256


def swept_volumes(assembly: Assembly) -> list[SweptVolume]:
    """Return those of the gears and carriers, of set screws that stand out, of belts, chains and linkages, and of
    the parts that wheels bring with them.
    """
    volumes = [
        volume
        for part in assembly.components.values()
        if part.name == part.member
        for volume in volumes_of(assembly, part)
    ]
    for name, part in assembly.parts.items():
        if not part.parent and (ring := part.body.screw_sweep):
            owner = assembly.component_of(name)
            volumes.append(SweptVolume(owner, part.mount, ring.low, ring.high, ring.radius, ring.hub_radius))
    for drive in assembly.flexible_drives:
        mount = assembly.parts[drive.anchor].mount
        section = SweptVolume(f"the {drive.name}", mount, -drive.half_width, drive.half_width, drive.reach)
        volumes += OnPath(drive.track).sweep(section, AT_REST)
    volumes += companion_volumes(assembly)
    return volumes + [volume for linkage in assembly.linkages for volume in linkage.volumes]


def volumes_of(assembly: Assembly, part: Part) -> list[SweptVolume]:
    """Return what a gear or a carrier sweeps. A planet and its copies sweep tubes about their carrier's axis."""
    if part.parent:
        return [_orbit(assembly, part, step) for step in part.body.stack]
    angles = tau * assembly.design.motion.turns * np.linspace(0, 1, _STROKE_STEPS + 1)
    moves = part.law.at(angles) - part.law.at(AT_REST) if part.joint.slides else AT_REST
    return [swept for volume in _at_rest(assembly, part) for swept in part.joint.sweep(volume, moves)]


def _at_rest(assembly: Assembly, part: Part) -> list[SweptVolume]:
    """The part may be the solid that several gears are joined to. Its bore is that of the gear that names it."""
    own = assembly.parts[part.name].body
    core = own.blank.core
    if isinstance(core, Core):
        bore = own.shoulder.radius if own.shoulder else core.bore.inner_radius if core.bore else 0.0
        steps = part.body.stack
        if part.name in assembly.design.carriers and part.body is own:
            # Its pins hang among the planets, which sweep that room anyway.
            steps = (Step(own.envelope.radius, core.steps[0].low, core.high),)
        pins = part.body.pins
        return [
            SweptVolume(part.name, part.mount, step.low, step.high, step.radius, pins.get(step, bore)) for step in steps
        ]
    if not core.length:
        tubes = [SweptVolume(part.name, part.mount, core.low, core.high, core.far, _within_teeth(own, core))]
        if floor := own.blank.floor:
            tubes.append(SweptVolume(part.name, part.mount, floor.low, floor.high, core.far, floor.hole_radius))
        return tubes
    half = (core.length + core.slant) / 2
    box = complex(-half, core.far), complex(half, own.blank.dimensions.addendum)
    return [SweptVolume(part.name, assembly.rest_pose(part.name), core.low, core.high, box=box)]


def ring_hollow(body: Body) -> float:
    """Return the radius that is free right through a ring or a cage, and 0 for any other body."""
    core = body.blank.core
    if isinstance(core, Core) or core.length:
        return 0.0
    floor = body.blank.floor
    return floor.hole_radius if floor else _within_teeth(body, core)


def _within_teeth(body: Body, core: Backing) -> float:
    tips = body.blank.dimensions.tip_diameter
    return tips / 2 if tips else core.near


def _orbit(assembly: Assembly, planet: Part, step: Step) -> SweptVolume:
    axis = assembly.rest_pose(assembly.design.carriers_of(planet.member)[-1])
    radii = np.linspace(0, step.radius / np.cos(pi / _ROUND_STEPS), 5)
    face = np.outer(radii, np.exp(1j * np.linspace(0, tau, _ROUND_STEPS + 1))).ravel()
    ends = [np.column_stack([face.real, face.imag, np.full(len(face), z)]) for z in (step.low, step.high)]
    x, y, z = apply(inverse(axis) @ assembly.rest_pose(planet.name), np.concatenate(ends)).T
    distances = np.hypot(x, y)
    return SweptVolume(planet.name, axis, z.min(), z.max(), distances.max(), distances.min())


def cylinder_of(room: Envelope | Step, poses: Floats) -> Cylinders:
    return Cylinders.at(poses, room.radius, room.low, room.high)


def boxes(assembly: Assembly, parts: Iterable[Part], angles: Floats) -> Floats:
    """Return the lows and highs (n, 2, 3) of each part's envelope, over all its places at the input's `angles`."""
    parts = list(parts)
    poses = np.repeat(np.array([part.mount for part in parts])[:, None], len(angles), axis=1)
    # A link is longer than its loop is thick, and the next one covers its far end.
    reaches: dict[Joint, float] = {OnPath(drive.track): drive.reach for drive in assembly.flexible_drives}
    sizes = []
    for index, part in enumerate(parts):
        room = part.body.envelope
        sizes.append((reaches.get(part.joint, room.radius), room.low, room.high))
        if part.parent or not part.joint.turns:
            poses[index] = assembly.poses(part.name, angles)
    lows, highs = Cylinders.at(poses, *np.array(sizes).T[..., None]).boxes()
    return np.stack([lows.min(axis=1), highs.max(axis=1)], axis=1)
