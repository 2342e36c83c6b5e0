"""The guide of a rack: a block behind it, where its gear bears on it, with a groove in which its back slides."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..curves.arcs import Arcs
from ..errors import figure
from ..hardware.screws import Screw
from ..kinematics.swept_volumes import SweptVolume
from ..machine.fastenings import Fastening
from ..machine.hardware import cap_screw, made, screw_length, slab
from ..solids.features import Prism, hole
from ..transforms import apply, inverse, translation
from .fitting import bolt_margin
from .free_room import PLAY
from .rings import backing
from .site import FrameSite, no_frame, upright
from .walls import FrameWall

# In mm: between the rack and its guide, and the thickness of a lip over its face.
_SLIDING, _LIP, _THINNEST_LIP = 0.2, 2.0, 0.4
# A screw goes so many diameters into the guide, at least.
_THREAD = 1.5
# As good as endless, in mm.
_FAR = 2000.0


class Guide(NamedTuple):
    """It is screwed to the wall on its `side`, whose outline must take in the `circles`. With 0 both hold it."""

    side: int
    circles: list[tuple[complex, float]]
    # For a rack with fixing holes: what the other wall must leave open, and where no post may stand for that.
    opening: Arcs | None
    keeps_free: list[SweptVolume]


def add_guide(site: FrameSite, name: str, screw: Screw, walls: Mapping[int, FrameWall]) -> Guide:
    """It stands on the lower wall, or hangs from the upper one if another part is in the way."""
    assembly = site.assembly
    rack, margin = assembly.parts[name], bolt_margin(screw)
    travel = next(obstacle for obstacle in site.obstacles if obstacle.owner == name)
    mates = [end for mesh in assembly.meshes if name in (ends := (mesh.driver, mesh.driven)) for end in ends]
    mate = next((end for end in mates if end != name), None)
    middle = float((inverse(travel.pose) @ assembly.parts[mate].mount)[0, 3]) if mate else 0.0
    pose = travel.pose @ translation(middle, 0.0, -float(travel.pose[2, 3]))
    back = backing(rack)
    half, behind = max(4 * rack.body.envelope.scale, 3 * margin), back.far - _SLIDING
    # The lips end before any fixing holes.
    centre_line = (back.far + back.near) / 2
    holes_edge = centre_line - (rack.body.holes.diameter / 2 if rack.body.holes else 0.0)
    box = complex(-half, behind - 2 * margin), complex(half, holes_edge)
    side, free_end = _place(site, name, SweptVolume(name, pose, 0.0, 0.0, box=box), travel, walls)
    wall = walls[side]
    low, high = sorted((wall.inner, free_end))
    length = screw_length(screw, wall.thickness + _THREAD * screw.diameter)
    if not length or length - wall.thickness > high - low:
        raise no_frame(f"no screw holds the guide of {name} on its plate", "Use thinner plates")
    start, end = (height - low + sense * _SLIDING for height, sense in zip(travel.heights, (-1, 1), strict=True))
    spots = [complex(sense * (half - margin), behind - margin) for sense in (-1, 1)]
    groove = Arcs.box(complex(-half - 1, behind), complex(half + 1, holes_edge + 1))
    features = (
        slab(Arcs.box(*box), 0.0, high - low),
        Prism(
            groove,
            start if start > _THINNEST_LIP / 2 else -1.0,
            end if end < high - low - _THINNEST_LIP / 2 else high - low + 1,
        ),
        *(hole(screw.tapping_hole / 2, spot, -1.0, high - low + 1, False) for spot in spots),
    )
    description = f"Guide of {name}, {figure(2 * half)} long, with two holes to tap {screw.name}"
    guide = site.add("guide", made(features, description), pose @ translation(z=low), name)
    site.obstacles.append(SweptVolume(guide, pose, low, high, box=box))
    turn, origin = complex(*pose[:2, 0]), complex(*pose[:2, 3])
    for spot in spots:
        wall.drill(screw.clearance_hole / 2, origin + turn * spot)
        place = upright(origin + turn * spot, wall.outer, -side)
        site.fastenings[site.add("screw", cap_screw(screw, length, screw.tapping_hole), place)] = Fastening(
            threads=(guide,)
        )
    circles = [(origin + turn * spot, margin) for spot in spots]
    if not rack.body.holes:
        return Guide(side, circles, None, [])
    beyond = complex(-_FAR, -_FAR), complex(_FAR, back.near)
    opening = Arcs.box(*beyond).placed(turn, origin)
    return Guide(side, circles, opening, [SweptVolume(name, pose, 0.0, 0.0, box=beyond)])


def _place(
    site: FrameSite, name: str, plan: SweptVolume, travel: SweptVolume, walls: Mapping[int, FrameWall]
) -> tuple[int, float]:
    """Return the side of the wall that holds the guide, and the height of its free end."""
    assert plan.box
    edge = Arcs.box(*plan.box).at(np.linspace(0, 4, 129))
    points = apply(plan.pose, np.column_stack([edge.real, edge.imag, np.zeros(len(edge))]))
    near = [volume for volume in site.obstacles if volume.owner != name and volume.beside(points).min() < PLAY]
    for side in (-1, 1):
        face = travel.heights[side < 0]
        ends = [walls[-side].inner, *(volume.heights[side > 0] for volume in near)]
        lip = min([_LIP, *(side * (face - end) - 2 * _SLIDING for end in ends)])
        if lip >= _THINNEST_LIP:
            return side, face - side * (_SLIDING + lip)
    other = near[0].owner if near else "a plate"
    raise no_frame(f"{other} is in the way of the guide of {name}", "Use a greater gap, change a direction")
