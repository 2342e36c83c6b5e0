"""The joint of an object as the simulation is told it, and the keys that move the object on that joint."""

from typing import Any

import numpy as np
from numpy.linalg import det, inv, norm

from ...geomlib.arrays import Floats
from ...geomlib.contact.model import SimulatedJoint
from ...geomlib.errors import GearwrightError
from ...geomlib.following.keys import joint_keys
from ...geomlib.kinematics.joints import Joint
from ..own_parts.gears import matrix_of
from .shelf import ROTATION, TRAVELS, Channel, value_of

# The cosine of an angle that counts as none.
_PARALLEL = 1 - 1e-6


def _space(holder: Any) -> Floats:
    """Return the linear map from the space of an object's location and rotation to the world."""
    if not det(basis := matrix_of(holder.matrix_basis)):
        raise GearwrightError(f"{holder.name} has a scale of zero. Give it a size first.")
    return (matrix_of(holder.matrix_world) @ inv(basis))[:3, :3]


def _frame(holder: Any) -> Floats:
    """Return its axes in the world, without its own scale."""
    return _space(holder) @ matrix_of(holder.rotation_euler.to_matrix())


def _turning_axis(holder: Any) -> Floats:
    """A mirror turns the sense of a turn round."""
    frame = _frame(holder)
    return frame[:, 2] / norm(frame[:, 2]) * np.sign(det(frame))


def joint_of(holder: Any, joint: Joint, *, node: int, name: str, unit: float) -> SimulatedJoint:
    """Its coordinate grows with that of the object's law. The scene must stand at the first frame."""
    way = _frame(holder)[:, joint.slide_axis] if joint.slides else _turning_axis(holder)
    point = matrix_of(holder.matrix_world)[:3, 3] * unit
    return SimulatedJoint(node=node, name=name, slides=joint.slides, point=point, direction=way / norm(way))


def coordinate_unit(holder: Any, joint: Joint, scale: float) -> float:
    """Return how far a simulated joint goes for a unit of its law, which is `scale` millimetres in its own space."""
    return float(norm(_frame(holder)[:, joint.slide_axis])) * scale if joint.slides else 1.0


def keys_of(holder: Any, joint: SimulatedJoint, times: Floats, moves: Floats, unit: float) -> dict[Channel, Floats]:
    """The scene must stand at the first frame, without a simulation."""
    if joint.slides:
        shares = inv(_space(holder)) @ joint.direction / unit
        return {
            channel: joint_keys(times, value_of(holder, channel) + share * moves, turns=False)
            for channel, share in zip(TRAVELS, shares, strict=True)
        }
    sense = float(_turning_axis(holder) @ joint.direction)
    if holder.rotation_mode != "ZYX" or abs(sense) < _PARALLEL:
        raise GearwrightError(f"{holder.name} no longer turns about its own Z. Set its Rotation Mode to ZYX Euler.")
    return {ROTATION: joint_keys(times, value_of(holder, ROTATION) + np.sign(sense) * moves, turns=True)}
