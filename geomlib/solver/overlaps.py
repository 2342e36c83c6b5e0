"""Parts of a design that are in each other's way, though no pair puts them in mesh."""

from collections.abc import Iterator
from itertools import product
from math import tau

import numpy as np

from ..arrays import GOLDEN_SHARE, Floats
from ..bodies.blank import Envelope
from ..collision.narrow_phase import is_quick, measure
from ..collision.shape import Shape
from ..design.planet_sets import central_gears
from ..errors import Notice, depth_figure, notices_of
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..machine.rooms import boxes, cylinder_of
from ..solids.booleans import feature_solid
from ..solids.cores import Step
from ..solids.features import Feature, Prism, Revolution, disc, extent
from ..transforms import inverse

# Shares of the motion, spread by the golden ratio so that they meet no tooth count. Plain meshes get only the first.
_SHARES = np.arange(48, dtype=np.float64) * GOLDEN_SHARE % 1
_FEW = 6
_MOST_WARNINGS = 20
_WAY_OUT = "Give one of their pairs another direction."


def overlap_notices(assembly: Assembly, hubs: bool = True) -> list[Notice]:
    """Measure, at some moments of the motion, the parts whose cylinders meet. The check proves the rest."""
    notices = list[Notice]()
    shapes = dict[str, Shape]()
    for names, poses in _near_pairs(assembly):
        parts = [assembly.part(name) for name in names]
        shapes |= {part.body_name: part.body.shape() for part in parts if part.body_name not in shapes}
        first, second = (shapes[part.body_name] for part in parts)
        tolerance = first.tolerance + second.tolerance
        rest = poses[1 : None if is_quick(first, second, poses, 0) else _FEW]
        for tried in (poses[:1], rest):
            if (depth := -float(measure(first, second, tried, tolerance)[0].min())) > tolerance:
                message = f"they are not a pair, and overlap by {depth_figure(depth)} mm. {_WAY_OUT}"
                notices += notices_of(" and ".join(names), [("parts_overlap", message)])
                break
        if len(notices) == _MOST_WARNINGS:
            break
    return [*notices, *(_hub_notices(assembly) if hubs else ()), *_set_screw_notices(assembly)]


def _hub_notices(assembly: Assembly) -> Iterator[Notice]:
    """A hub may be in the way of its gear's mate: if it is wider than the teeth, or if their axes are not parallel."""
    for mesh in {mesh.pairing.pair.names: mesh for mesh in reversed(assembly.meshes)}.values():
        for name, other in ((mesh.driver, mesh.driven), (mesh.driven, mesh.driver)):
            # A mate that is joined to another gear may have longer teeth.
            other = assembly.component_of(other)
            hubs = [feature for feature in assembly.parts[name].body.features if feature.adds]
            own_axis, other_axis = (assembly.poses(part, np.zeros(1))[0, :3, 2] for part in (name, other))
            if abs(own_axis @ other_axis) < 1 - 1e-9:
                hubs += _narrow_hubs(assembly, assembly.parts[name])
            if depth := max((_intrusion(assembly, name, hub, other) for hub in hubs), default=0.0):
                message = (
                    f"the hub of {name} overlaps {other} by {depth_figure(depth)} mm. Use a smaller hub, or move it."
                )
                yield from notices_of(mesh.pairing.pair.subject, [("parts_overlap", message)])


def _narrow_hubs(assembly: Assembly, part: Part) -> list[Prism]:
    """Return the ends of a hub that fits inside its gear's teeth, as far as they stand out beside those."""
    if not (stated := assembly.design.gears[part.member].hub):
        return []
    teeth, *steps = part.body.blank.stack
    hubs = [step for step in steps if step.radius == stated.diameter / 2]
    below = [(hub.low, min(hub.high, teeth.low)) for hub in hubs]
    above = [(max(hub.low, teeth.high), hub.high) for hub in hubs]
    ends = dict.fromkeys(below + above)
    return [Prism(disc(stated.diameter / 2), low, high) for low, high in ends if high - low > part.body.tolerance]


def _set_screw_notices(assembly: Assembly) -> Iterator[Notice]:
    """A set screw is no part of the scene, so no check sees one that stands out of its hub."""
    for name, part in assembly.parts.items():
        if name != part.member or not (sweep := part.body.screw_sweep):
            continue
        shaft = assembly.shaft_lines[name].members
        others = {assembly.component_of(other.name) for other in assembly.parts.values() if other.member not in shaft}
        inner, outer, low, high = sweep.hub_radius, sweep.radius, sweep.low, sweep.high
        ring = Revolution((complex(inner, low), complex(outer, low), complex(outer, high), complex(inner, high)))
        for other in sorted(others):
            if depth := _intrusion(assembly, name, ring, other):
                cause = (
                    f"the set screw of {name} stands out of its hub, and reaches {depth_figure(depth)} mm into {other}"
                )
                message = f"{cause}. Use a wider hub, or a smaller screw."
                yield from notices_of(f"{name} and {other}", [("parts_overlap", message)])


def _intrusion(assembly: Assembly, name: str, feature: Feature, other: str) -> float:
    """Return how deep a feature of one part reaches into another, or 0 if that is within their tolerances."""
    own, mate = assembly.parts[name].body, assembly.components[other].body
    angles = tau * assembly.design.motion.turns * _SHARES[:_FEW]
    poses = inverse(assembly.poses(name, angles)) @ assembly.poses(other, angles)
    if not _meet(Step(*extent(feature)), mate.envelope, poses):
        return 0.0
    solid = feature_solid(feature, own.tolerance)
    tolerance = own.tolerance + mate.tolerance
    shape = Shape(solid.vertices, solid.triangulated(), own.tolerance)
    depth = -float(measure(shape, mate.shape(), poses, tolerance)[0].min())
    return depth if depth > tolerance else 0.0


def _near_pairs(assembly: Assembly) -> Iterator[tuple[tuple[str, str], Floats]]:
    """Yield each pair of parts whose cylinders meet, with the poses of the second in the first."""
    names = [*assembly.parts, *(name for name in assembly.companions if name in assembly.added)]
    known = _known_to_be_clear(assembly)
    if any(len(group) == len(names) for group in known):
        return
    settled = {pair for group in known for pair in product(group, repeat=2)}
    angles = tau * assembly.design.motion.turns * _SHARES
    low, high = boxes(assembly, map(assembly.part, names), angles).swapaxes(0, 1)
    for first, second in np.argwhere(np.triu(((low[:, None] < high) & (low < high[:, None])).all(axis=2), 1)).tolist():
        one, other = names[first], names[second]
        if (one, other) not in settled:
            relative = inverse(assembly.poses(one, angles)) @ assembly.poses(other, angles)
            if _meet(assembly.part(one).body.envelope, assembly.part(other).body.envelope, relative):
                yield (one, other), relative


def _known_to_be_clear(assembly: Assembly) -> list[set[str]]:
    """Return groups of parts that the layout has seen to. Of a cage, that is known only for its planets."""
    design = assembly.design
    known = [{mesh.driver, mesh.driven} for mesh in assembly.meshes]
    brought = [part for name, part in assembly.added.items() if name in assembly.companions]
    for wheel in {part.member for part in brought}:
        known.append({wheel, *(part.name for part in brought if part.member == wheel)})
    for carrier in design.carriers.values():
        if carrier.name in design.carrier_of:
            continue
        riders = [part for part in assembly.parts.values() if carrier.name in design.carriers_of(part.member)]
        if all(part.mount[2, 2] > 1 - 1e-9 for part in riders):
            known.append({carrier.name, *central_gears(design, carrier.name), *(part.name for part in riders)})
        else:
            copies = ([part.name for part in riders if part.member == planet] for planet in carrier.planets)
            known += [{carrier.name, *names} for names in copies]
    return known


def _meet(own: Envelope | Step, other: Envelope, poses: Floats) -> bool:
    """Say whether two cylinders meet at any of the second's poses in the first."""
    return bool(cylinder_of(own, np.eye(4)[None]).overlap(cylinder_of(other, poses)).any())
