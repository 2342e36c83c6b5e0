"""How the parts of a design move in a scene, and when that motion repeats."""

from fractions import Fraction
from math import tau

import numpy as np

from ..arrays import Floats
from ..collision.repetition import PeriodicMotion
from ..families.common.pairing import FlexibleDrive
from ..kinematics.laws import PeriodicTerm
from ..kinematics.pacing import steps_in
from ..kinematics.periods import period_of_laws
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..transforms import inverse
from .onward import path_of
from .pairs import DesignInScene

# A train that moves in steps is followed in the scene through so many periods, if each takes so many frames.
_MOST_PERIODS, _FEWEST_FRAMES = 12, 8


def periodic_motions(design: DesignInScene) -> list[PeriodicMotion]:
    """Return each belt and chain, or else the whole design, if the scene runs it for long enough to repeat."""
    if stepping := _stepping_motion(design):
        return [stepping]
    drives = design.solved.assembly.flexible_drives
    return list(filter(None, [_loop_motion(design, drive) for drive in drives] or [_whole_motion(design)]))


def steps_of(assembly: Assembly) -> set[PeriodicTerm]:
    """Return the steps in which wheels pace their trains, and the clicks of pawls."""
    clicks = {term for part in assembly.added.values() if part.is_one_way for _, term in part.law.terms}
    return clicks.union(*(steps_in(part.law) for part in assembly.parts.values()))


def has_ends(assembly: Assembly, name: str) -> bool:
    gear = assembly.design.gears.get(name)
    return bool(gear and (gear.sector_teeth or assembly.parts[name].joint.slides))


def has_stroke(assembly: Assembly) -> bool:
    """Say whether a swing, a rack, a sector or a linkage ends the travel."""
    return (
        assembly.design.motion.swing
        or any(has_ends(assembly, name) for name in assembly.design.gears)
        or not all(linkage.motion.repeats for linkage in assembly.linkages)
    )


def _time_to_cover(design: DesignInScene, values: Floats, length: float) -> float | None:
    """Return the first of the times by which the values have ranged over a length."""
    covered = np.maximum.accumulate(values) - np.minimum.accumulate(values)
    return float(design.times[covered.searchsorted(length)]) if covered[-1] >= length else None


def _moves(part: Part) -> bool:
    return bool(any(part.law.rates) or part.law.terms)


def _stepping_motion(design: DesignInScene) -> PeriodicMotion | None:
    """Each step takes hundreds of knots. So only one period is followed, and the search of cycles does the rest."""
    assembly, angles = design.solved.assembly, design.angles
    if angles.shape[1] > 1 or has_stroke(assembly) or design.simulated:
        return None
    counts = [steps.source.at(angles) / steps.variation.period for steps in steps_of(assembly)]
    if not counts:
        return None
    periods = max(counts, key=np.ptp)
    frames = float(np.ptp(design.times))
    if np.ptp(periods) <= min(_MOST_PERIODS, max(frames / _FEWEST_FRAMES, 1)):
        return None
    is_slow = frames >= np.ptp(periods)
    until = (_time_to_cover(design, periods, 1.0) if is_slow else None) or float(design.times[0])
    components = assembly.components
    names = {index: name for name, index in design.parts.items() if name in components}
    pieces = [index for index, name in names.items() if any(map(_moves, assembly.lineage(name)))]
    if not pieces:
        return None
    return PeriodicMotion(
        pieces=pieces,
        wheels=sorted(names, key=lambda index: -components[names[index]].body.envelope.radius),
        repeating_wheels=names.keys(),
        poses=lambda index: assembly.poses(names[index], angles),
        until=until,
        rest_is_searched=True,
    )


def _whole_motion(design: DesignInScene) -> PeriodicMotion | None:
    """Gears in step need no period but their pitch. So this is for designs with a varying ratio, a carrier or links."""
    assembly, angles = design.solved.assembly, design.angles
    parts = [assembly.part(name) for name in (*assembly.parts, *assembly.added)]
    moving = [part for part in parts if _moves(part)]
    if angles.shape[1] > 1 or not any(part.law.terms or part.parent for part in moving):
        return None
    if any(part.track or (part.joint.slides and any(part.law.rates)) for part in moving):
        return None
    if not all(linkage.motion.repeats for linkage in assembly.linkages):
        return None
    turns = period_of_laws([part.law for part in moving if not part.is_round], (Fraction(1),))
    # A motion that repeats only once is not worth the comparison with the scene.
    if np.ptp(angles) < 2 * tau * turns or (until := _time_to_cover(design, angles[:, 0], tau * float(turns))) is None:
        return None
    components = assembly.components
    names = {index: name for name, index in design.parts.items() if name in components}
    pieces = [index for index, name in names.items() if _moves(components[name]) or components[name].parent]
    wheels = sorted(pieces, key=lambda index: -components[names[index]].body.envelope.radius)
    if not pieces:
        return None
    return PeriodicMotion(pieces, wheels, pieces, lambda index: assembly.poses(names[index], angles), until)


def _loop_motion(design: DesignInScene, drive: FlexibleDrive) -> PeriodicMotion | None:
    assembly, angles = design.solved.assembly, design.angles
    pieces = [name for name in assembly.whole_of(drive) if assembly.added[name].track]
    meshes = [mesh for mesh in assembly.meshes if mesh.pairing.flexible_drive is drive]
    gears = list(dict.fromkeys(name for mesh in meshes for name in (mesh.driver, mesh.driven)))
    wheels = [assembly.component_of(name) for name in gears]
    if not pieces or not design.parts.keys() >= {*pieces, *wheels}:
        return None
    first = assembly.added[pieces[0]]
    places = first.law.at(angles)
    if (until := _time_to_cover(design, places, len(drive.links))) is None:
        return None

    into_loop = first.joint.poses(places) @ inverse(assembly.poses(first.name, angles))
    names = {design.parts[name]: name for name in (*pieces, *wheels)}

    def poses(index: int) -> Floats:
        return into_loop @ assembly.poses(names[index], angles)

    return PeriodicMotion(
        pieces={design.parts[name] for name in pieces},
        wheels=[design.parts[name] for name in wheels],
        # A wheel that is joined to another gear does not repeat with its own teeth.
        repeating_wheels={design.parts[name] for name in gears if name in wheels and name not in assembly.joined_to},
        poses=poses,
        path=path_of(first),
        until=until,
    )
