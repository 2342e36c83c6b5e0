"""Plane sections through gears in mesh, at rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats
from ...layout.postures import plane_of
from ...machine.assembly import Assembly, Mesh
from ...solids.slicing import level_loops
from ...solids.solid import Solid
from ...transforms import apply, inverse

_MOST_SAMPLES = 1500


@dataclass(frozen=True, eq=False)
class Cut:
    """The closed outlines of each part in one plane. `focus` is where the teeth engage, if the plane shows that."""

    caption: str
    outlines: Mapping[str, list[Complexes]]
    focus: complex | None


def cuts(assembly: Assembly, meshes: Sequence[Mesh]) -> list[Cut]:
    """Cut the copies of one pair across the pinion, and round a corner also along both axes or across the wheel."""
    first = meshes[0]
    names = dict.fromkeys(name for mesh in meshes for name in (mesh.driver, mesh.driven))
    links = assembly.whole_of(drive) if (drive := first.pairing.flexible_drive) else []
    links += assembly.between(first)
    parts = {name: assembly.parts[name] for name in names} | {name: assembly.added[name] for name in links}
    poses = {name: assembly.rest_pose(name) for name in parts}
    bodies = {part.body_name: part.body for part in parts.values()}
    solids = {name: body.solid() for name, body in bodies.items()}
    pinion, wheel = sorted((first.driver, first.driven), key=lambda name: assembly.parts[name].body.envelope.radius)

    def through(plane: Floats) -> dict[str, list[Complexes]]:
        return {name: outlines(solids[part.body_name], inverse(plane) @ poses[name]) for name, part in parts.items()}

    axis, other, origin = poses[pinion][:3, 2], poses[wheel][:3, 2], poses[pinion][:3, 3]
    crossed = not first.pairing.in_plane
    if crossed and np.linalg.norm(np.cross(other, axis)) < 1e-9:
        # One lies within the other, or they stand in line.
        along = through(_plane(origin, axis, poses[wheel][:3, 1]))
        return [Cut("Section through the axis, at rest", along, _engagement(along[pinion], along[wheel], 0.0))]
    if crossed:
        aside = np.cross(other, axis)
        aside /= np.linalg.norm(aside)
        if np.cross(axis, aside) @ (origin - poses[wheel][:3, 3]) < 0:
            aside = -aside
    else:
        # A long gear meets its mate at the mate's height.
        short = max((pinion, wheel), key=lambda name: assembly.parts[name].body.envelope.low)
        origin = origin + axis * ((poses[short][:3, 3] - origin) @ axis)
        aside = assembly.parts[first.driver].mount[:3, 0]
        aside = aside if abs(aside @ axis) < 1e-9 else poses[pinion][:3, 0]
    if first.pairing.intermediate:
        return [Cut("Section through both axes, at rest", through(_plane(origin, axis, -aside)), None)]
    across = through(_plane(origin, aside, axis))
    mates = [loop for name in links or [wheel] for loop in across[name]]
    focus = _engagement(across[pinion], mates, first.pairing.pitch)
    result = [Cut(f"Section across the axis of {pinion}, at rest", across, focus)]
    if crossed and abs(aside @ (origin - poses[wheel][:3, 3])) > first.pairing.slack:
        # The axes pass each other.
        along = through(_plane(poses[wheel][:3, 3], np.cross(aside, other), other))
        focus = _engagement(along[pinion], along[wheel], first.pairing.pitch)
        result.append(Cut(f"Section across the axis of {wheel}, at rest", along, focus))
    elif crossed:
        result.append(Cut("Section through both axes, at rest", through(_plane(origin, axis, -aside)), None))
    return result


def cut_across(assembly: Assembly, wheel: str, others: Sequence[str]) -> Cut:
    """Cut a wheel in the middle of its face, with the parts that work on its teeth."""
    into_plane = inverse(plane_of(assembly.parts[wheel].mount))
    into_plane[2, 3] -= (into_plane @ assembly.rest_pose(wheel))[2, 3]
    loops = {
        name: outlines(assembly.part(name).body.solid(), into_plane @ assembly.rest_pose(name))
        for name in (wheel, *others)
    }
    return Cut(f"Section across the axis of {wheel}, at rest", loops, _engagement(loops[others[0]], loops[wheel], 0.0))


def _plane(origin: Floats, right: Floats, normal: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([right, np.cross(normal, right), normal, origin])
    return matrix


def outlines(solid: Solid, pose: Floats) -> list[Complexes]:
    """Return the loops in which a posed solid meets z = 0. A vertex on that plane counts as below it."""
    vertices = apply(pose, solid.vertices)
    loops = level_loops(vertices, solid.triangulated(), vertices[:, 2])
    return [loop[:-1, 0] + 1j * loop[:-1, 1] for loop in loops if len(loop) > 3]


def _engagement(pinion: list[Complexes], wheel: list[Complexes], pitch: float) -> complex | None:
    """Return the middle of the stretch of the pinion's outline that lies close to the wheel's."""
    if not pinion or not wheel:
        return None
    own, other = (points[:: len(points) // _MOST_SAMPLES + 1] for points in map(np.concatenate, (pinion, wheel)))
    gaps = np.abs(own[:, None] - other).min(axis=1)
    near = own[gaps <= gaps.min() + pitch / 4]
    return complex(near[np.abs(near - near.mean()).argmin()])
