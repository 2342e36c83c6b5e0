"""Of a solid that holds several gears, or a gear and a collar, the one gear that a mate comes near."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ...arrays import Floats
from ...solids.cores import Step
from ...solids.features import matrix_of
from ...transforms import apply, inverse
from ..bounding_volumes import BoundingVolume, separation
from ..section import REACH
from ..shape import GearWithin, Shape
from .axis import Aligned

_views: WeakKeyDictionary[Shape, dict[GearWithin, Aligned]] = WeakKeyDictionary()


def gear_within(shape: Shape, mate: Shape, poses: Floats) -> Aligned:
    """Return the shape as that gear, if the rest stays farther from the mate than any structure measures.

    The two axes must keep their places, so that this holds between the `poses` too.
    """
    steady = np.ptp(_placement(poses), axis=0).max() <= shape.tolerance
    steps = [step for gear in mate.gears_within[:1] for step in (*gear.own, *gear.rest)]
    others = [_volume(step, mate.scale) for step in steps] or [_round(mate.volume)]
    for gear in shape.gears_within if steady else ():
        room = _reach(gear) * shape.scale
        gaps = (separation(_volume(step, shape.scale), other, poses).min() for step in gear.rest for other in others)
        if all(gap >= room for gap in gaps):
            return _view(shape, gear)
    return Aligned(shape)


def _placement(poses: Floats) -> Floats:
    back = inverse(poses)
    radii = np.hypot(poses[:, 0, 3], poses[:, 1, 3]), np.hypot(back[:, 0, 3], back[:, 1, 3])
    return np.column_stack([*radii, poses[:, 2, 3], back[:, 2, 3]])


def _reach(gear: GearWithin) -> float:
    """Return a gap beyond those that the gear's structure gives."""
    return 1.1 * REACH * gear.module


def _volume(step: Step, scale: float) -> BoundingVolume:
    radius = step.radius * scale
    return BoundingVolume(
        np.array([-radius, -radius, step.low * scale]), np.array([radius, radius, step.high * scale]), radius
    )


def _round(volume: BoundingVolume) -> BoundingVolume:
    """Return the room in which a part turns."""
    return replace(_volume(Step(volume.radius, volume.low[2], volume.high[2]), 1.0), hollow=volume.hollow)


def _view(shape: Shape, gear: GearWithin) -> Aligned:
    known = _views.setdefault(shape, {})
    if gear not in known:
        frame = matrix_of(gear.place)
        frame[:3, 3] *= shape.scale
        repeat = gear.repeat and replace(gear.repeat, room=_reach(gear))
        vertices = apply(inverse(frame), shape.vertices)
        known[gear] = Aligned(
            replace(shape, vertices=vertices, structure=gear.structure, repeat=repeat, gears_within=()), frame
        )
    return known[gear]
