"""Parts of a design that are in each other's way, though no pair puts them in mesh."""

from collections.abc import Iterator
from math import tau

import numpy as np

from ..bodies import Machined
from ..collision.bounding_volumes import BoundingVolume, separation
from ..collision.narrow_phase import is_quick, measure
from ..collision.shape import Shape
from ..design.planet_sets import central_gears
from ..errors import Notice, figure, notices_of
from ..families.common.protocol import Form, shape_of
from ..solids.booleans import feature_solid
from ..transforms import inverse
from .model import Assembly

# Shares of the motion, spread by the golden ratio so that they meet no tooth count. Plain meshes get only the first.
_SHARES = np.arange(48, dtype=np.float64) * (5**0.5 - 1) / 2 % 1
_FEW = 6
_MOST_WARNINGS = 20
_WAY_OUT = "Give one of their pairs another direction."


def overlap_notices(assembly: Assembly) -> list[Notice]:
    """Measure, at some moments of the motion, the parts whose cylinders meet. The check proves the rest."""
    notices, shapes = list[Notice](), dict[str, Shape]()
    for names, poses in _near_pairs(assembly):
        parts = [assembly.parts[name] for name in names]
        shapes |= {part.form_name: shape_of(part.form) for part in parts if part.form_name not in shapes}
        first, second = (shapes[part.form_name] for part in parts)
        tolerance = first.tolerance + second.tolerance
        rest = poses[1 : None if is_quick(first, second, poses, 0) else _FEW]
        for tried in (poses[:1], rest):
            if (depth := -float(measure(first, second, tried, tolerance)[0].min())) > tolerance:
                message = f"they are not a pair, and overlap by {figure(depth, 3)} mm. {_WAY_OUT}"
                notices += notices_of(" and ".join(names), [("parts_overlap", message)])
                break
        if len(notices) == _MOST_WARNINGS:
            break
    return [*notices, *_collar_notices(assembly)]


def _collar_notices(assembly: Assembly) -> Iterator[Notice]:
    """A hub that is wider than its teeth may be in the way of their mate."""
    for mesh in {each.pairing.pair.names: each for each in reversed(assembly.meshes)}.values():
        for name, other in ((mesh.driver, mesh.driven), (mesh.driven, mesh.driver)):
            # A mate that is joined to another gear may have longer teeth.
            other = assembly.component_of(other)
            own, mate = assembly.parts[name].form, assembly.components[other].form
            if not (isinstance(own, Machined) and own.collars):
                continue
            angles = tau * assembly.design.motion.turns * _SHARES[:_FEW]
            poses, tolerance = (
                inverse(assembly.poses(name, angles)) @ assembly.poses(other, angles),
                own.tolerance + mate.tolerance,
            )
            solids = (feature_solid(each, own.tolerance) for each in own.features if each.adds)
            shapes, against = (
                (Shape(each.vertices, each.triangulated(), own.tolerance) for each in solids),
                shape_of(mate),
            )
            if (depth := -min(float(measure(each, against, poses, tolerance)[0].min()) for each in shapes)) > tolerance:
                message = (
                    f"the hub of {name} overlaps {other} by {figure(depth, 3)} mm. Use a narrower hub, or move it."
                )
                yield from notices_of(mesh.pairing.pair.subject, [("parts_overlap", message)])


def _near_pairs(assembly: Assembly) -> Iterator[tuple[tuple[str, str], np.ndarray]]:
    """Yield each pair of parts whose cylinders meet, with the poses of the second in the first."""
    names, design = list(assembly.parts), assembly.design
    # A carrier that is accepted has room for its members. Of a cage, that is known only for its planets.
    known = [{mesh.driver, mesh.driven} for mesh in assembly.meshes]
    for carrier in (name for name in design.carriers if name not in design.carrier_of):
        riders = [part for part in assembly.parts.values() if carrier in design.carriers_of(part.member)]
        if all(part.mount[2, 2] > 1 - 1e-9 for part in riders):
            known.append({carrier, *central_gears(design, carrier), *(part.name for part in riders)})
        else:
            known += [
                {carrier, *(part.name for part in riders if part.member == name)}
                for name in design.carriers[carrier].planets
            ]
    if any(len(each) == len(names) for each in known):
        return
    settled = {(one, other) for each in known for one in each for other in each}
    angles = tau * design.motion.turns * _SHARES
    low, high = assembly.boxes(angles).swapaxes(0, 1)
    for indices in np.argwhere(np.triu(((low[:, None] < high) & (low < high[:, None])).all(axis=2), 1)).tolist():
        one, other = (names[index] for index in indices)
        if (one, other) not in settled:
            relative = inverse(assembly.poses(one, angles)) @ assembly.poses(other, angles)
            if (
                separation(
                    _bounding_volume(assembly.parts[one].form), _bounding_volume(assembly.parts[other].form), relative
                )
                <= 0
            ).any():
                yield (one, other), relative


def _bounding_volume(form: Form) -> BoundingVolume:
    radius, low, high = form.envelope.radius, form.envelope.low, form.envelope.high
    return BoundingVolume(np.array([-radius, -radius, low]), np.array([radius, radius, high]), radius)
