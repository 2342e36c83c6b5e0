"""Hangs a cord and a weight on each drum. The weight is wound up as far as the other parts allow."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, pi, tau

import numpy as np

from ..arrays import Floats
from ..bodies.stock import body_from_stock
from ..design_files.names import free_name, role_name
from ..errors import Notice, figure, notices_of
from ..kinematics.joints import Fixed, Prismatic
from ..kinematics.laws import Law
from ..machine.assembly import AT_REST, Assembly
from ..machine.companions import companion_volumes
from ..machine.fastenings import Fastening
from ..machine.hardware import slab
from ..machine.parts import Item, Part, Supply
from ..machine.rooms import cylinder_of
from ..machine.weights import HangingWeight, weights_of
from ..solids.features import Prism, disc, radial
from ..transforms import apply, inverse, translation

# In mm: from the weight up to the lowest part over it, and round the cord where it lies on or in another part.
_HEADROOM, _PLAY = 10.0, 0.1
# In mm: the weight does not pass a part that is nearer than this.
_BESIDE = 2.0
# In mm: how far the cord reaches into the weight at least, and how much more of it the two knots take.
_TIED, _KNOTS = 10.0, 200.0
_STROKE_STEPS, _RIM_STEPS = 64, 181


def with_weights(assembly: Assembly) -> Assembly:
    """Weights that it has already are hung anew, as under a frame."""
    for weight in weights_of(assembly):
        assembly = _with_weight(assembly, weight)
    return assembly


def _with_weight(assembly: Assembly, weight: HangingWeight) -> Assembly:
    drum = assembly.parts[weight.drum]
    taken = [*assembly.parts, *assembly.added, *assembly.design.pins, *assembly.design.links, *assembly.design.sliders]
    names = assembly.hanging.get(drum.name) or [
        free_name(role_name(drum.name, own), taken) for own in ("cord", "weight")
    ]
    cord_name, weight_name = names
    start = ceil(max(_depths_over(assembly, weight)) + _HEADROOM)
    falling = replace(drum.law, start=0.0).times(weight.sense * weight.winding.radius)
    fall = float(falling.at(tau * assembly.design.motion.turns * np.linspace(0, 1, _STROKE_STEPS + 1)).max())
    cord = _cord(assembly, weight, cord_name, start, drawn_fall=min(fall, weight.winding.drop))
    added = {**assembly.added, cord_name: cord, weight_name: _weight(weight, weight_name, start, falling)}
    solid = assembly.component_of(drum.name)
    sprung = {name: replace(part, spring=float(weight.sense)) for name, part in added.items() if name == solid}
    knots = {cord_name: Fastening(grips=(solid,)), weight_name: Fastening(threads=(cord_name,))}
    is_new = drum.name not in assembly.hanging
    return replace(
        assembly,
        parts={**assembly.parts, drum.name: replace(drum, spring=float(weight.sense))},
        added=added | sprung,
        hanging={**assembly.hanging, drum.name: (cord_name, weight_name)},
        fastenings={**assembly.fastenings, **knots},
    ).with_notices(_notices(assembly, weight, fall) if is_new else ())


def _box_in(assembly: Assembly, part: Part, weight: HangingWeight) -> Floats:
    """Return the lowest and the highest corner of a part's room, in the drum's mount."""
    pose = inverse(weight.mount) @ assembly.poses(part.name, AT_REST)
    if part.joint.turns or part.parent:
        return np.concatenate(cylinder_of(part.body.envelope, pose).boxes())
    points = apply(pose[0], part.body.solid().vertices)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _depths_over(assembly: Assembly, weight: HangingWeight) -> Iterator[float]:
    """Yield how far under the drum's axis each part ends that the weight would meet on its way up."""
    room = weight.weight_room(0.0)
    assert room.box
    low, high = np.array([room.box[0].real, room.low]), np.array([room.box[1].real, room.high])
    swinging = [*companion_volumes(assembly), *(volume for linkage in assembly.linkages for volume in linkage.volumes)]
    skipped = {*assembly.companions, *(name for names in assembly.hanging.values() for name in names)}
    for name, part in assembly.components.items():
        if name in skipped or part.in_linkage:
            continue
        box = _box_in(assembly, part, weight)
        if (box[0, ::2] < high + _BESIDE).all() and (box[1, ::2] > low - _BESIDE).all():
            yield -float(box[0, 1])
    half = weight.winding.weight_diameter / 2
    for volume in swinging:
        corners = apply(inverse(weight.mount), volume.corners())
        depths = np.arange(0.0, half - corners[:, 1].min(), _BESIDE, dtype=np.float64)
        middles = apply(weight.mount, np.column_stack(np.broadcast_arrays(weight.x, -depths, 0.0)))
        is_level = corners[:, 2].min() < room.high + _BESIDE and corners[:, 2].max() > room.low - _BESIDE
        if is_level and (meets := volume.beside(middles) < half + _BESIDE).any():
            yield float(depths[meets][-1])


def _cord(assembly: Assembly, weight: HangingWeight, name: str, start: float, drawn_fall: float) -> Part:
    """It stands still, and the weight slides down its end."""
    winding = weight.winding
    half = winding.cord_diameter / 2
    wound = min((winding.turns + winding.dead_turns) * half, winding.width / 2 - _PLAY)
    line = Prism(
        disc(half - _PLAY / 2, complex(weight.x + np.sign(weight.x) * _PLAY, 0.0)),
        0.0,
        start + drawn_fall + min(_TIED, winding.weight_length),
        adds=True,
        place=radial(-pi / 2, 0.0),
    )
    coil = slab(disc(winding.radius + half), -wound, wound)
    barrel = Prism(disc(winding.barrel_radius + _PLAY / 2), -wound - 1, wound + 1)
    length = start + winding.drop + winding.dead_turns * tau * winding.radius + _KNOTS
    description = (
        f"Braided cord Ø{figure(winding.cord_diameter)}, {figure(ceil(length / 100) / 10)} m, for a pull of "
        f"{figure(winding.force, 1)} N"
    )
    return Part(
        name=name,
        member=weight.drum,
        body=body_from_stock([coil, line, barrel]),
        body_name=name,
        # About that of polyester.
        item=Item(description, Supply.BOUGHT, mass=1e-3 * pi * half**2 * length),
        mount=weight.mount,
        joint=Fixed(),
        law=Law.still(len(assembly.inputs)),
    )


def _weight(weight: HangingWeight, name: str, start: float, falling: Law) -> Part:
    """Its own X points down, from its top."""
    winding = weight.winding
    along_x = radial(0.0, 0.0)
    bar = Prism(disc(winding.weight_diameter / 2), 0.0, winding.weight_length, adds=True, place=along_x)
    for_cord = Prism(disc(winding.cord_diameter / 2 + 2 * _PLAY), -1.0, winding.weight_length + 1, place=along_x)
    description = (
        f"Weight of {figure(winding.mass)} kg with a hook, such as steel bar Ø{figure(winding.weight_diameter)} × "
        f"{figure(winding.weight_length)}"
    )
    return Part(
        name=name,
        member=weight.drum,
        body=body_from_stock([bar, for_cord]),
        body_name=name,
        item=Item(description, Supply.BOUGHT, mass=1000 * winding.mass),
        mount=weight.mount @ translation(weight.x, -start),
        joint=Prismatic(-pi / 2),
        law=falling,
        tied_to=weight.drum,
    )


def _notices(assembly: Assembly, weight: HangingWeight, fall: float) -> Iterator[Notice]:
    drum, winding = weight.drum, weight.winding
    if fall > winding.drop:
        cause = f"the motion lets its weight fall by {figure(fall, 1)} mm, and the drop is {figure(winding.drop)}"
        yield Notice("out_of_range", f"{drum}: {cause}. Use fewer turns, or a longer drop.", drum)
    if other := _in_way_of_cord(assembly, weight):
        message = f"{other} is in the way of the cord. Change a direction, or a shaft_offset."
        yield from notices_of(f"{drum} and {other}", [("cord_blocked", message)])


def _in_way_of_cord(assembly: Assembly, weight: HangingWeight) -> str | None:
    """Return a gear whose cylinder the cord meets, or that reaches between the cheeks."""
    length = max(_depths_over(assembly, weight))
    room = weight.cord_room(length)
    across = np.linspace(room.low, room.high, 2 * ceil(room.high - room.low) + 1)
    down = np.linspace(0.0, length, ceil(length) + 1)
    rim = assembly.parts[weight.drum].body.envelope.radius * np.exp(1j * np.linspace(0, tau, _RIM_STEPS))
    plan = np.concatenate([weight.x - 1j * down, rim])[:, None]
    points = np.stack(np.broadcast_arrays(plan.real, plan.imag, across), axis=-1).reshape(-1, 3)
    for name, part in assembly.parts.items():
        if name == weight.drum or not part.joint.turns:
            continue
        x, y, z = apply(inverse(assembly.rest_pose(name)) @ weight.mount, points).T
        radii = np.hypot(x, y) - weight.winding.cord_diameter / 2
        if any(((radii < step.radius) & (step.low < z) & (z < step.high)).any() for step in part.body.stack):
            return name
    return None
