"""A part that the user moves or scales takes its joints along, as they are holes and pins of its mesh."""

from collections.abc import Mapping
from dataclasses import replace
from math import atan2

import numpy as np
from numpy.linalg import norm

from ..arrays import Floats
from ..transforms import inverse, spin
from .axes import Axis
from .records import OwnBody

# The sine of an angle that counts as none.
_ON_END = 1e-3


def with_mesh_moved(bodies: Mapping[str, OwnBody], key: str, move: Floats) -> dict[str, OwnBody]:
    """Return the bodies once the mesh of one has been moved by a matrix, in that body's own coordinates."""
    moved = {name: _with_axes_moved(body, key, move) for name, body in bodies.items()}
    body, back = moved[key], _back_onto_joint(bodies, key, move)
    if not (attachment := body.attachment):
        return moved | {key: replace(body, first=body.first @ back, home=body.home @ back)}
    # On the other seats it turns about its host's axis, which stays where it is.
    if attachment.seat in ("carrier", "ground"):
        offset = attachment.offset @ back if attachment.seat == "ground" else attachment.offset
        attachment = replace(attachment, axis=attachment.axis.mapped(move), offset=offset)
    return moved | {key: replace(body, attachment=attachment)}


def _with_axes_moved(body: OwnBody, key: str, move: Floats) -> OwnBody:
    joints = (
        replace(
            joint,
            on_self=joint.on_self.mapped(move) if body.key == key else joint.on_self,
            on_other=joint.on_other.mapped(move) if joint.other == key else joint.on_other,
        )
        for joint in body.joints
    )
    return replace(body, joints=tuple(joints))


def _back_onto_joint(bodies: Mapping[str, OwnBody], key: str, move: Floats) -> Floats:
    """Return the rigid motion that puts a moved part back on the axis of its first hinge, or else of its slide."""
    ends = [(joint.kind, joint.on_self) for joint in bodies[key].joints]
    ends += [(joint.kind, joint.on_other) for body in bodies.values() for joint in body.joints if joint.other == key]
    if not ends:
        return np.eye(4)
    kind, axis = next((end for end in ends if end[0] == "hinge"), ends[0])
    moved = axis.mapped(move)
    along = (moved.point - axis.point) @ axis.direction
    seat = axis.point + along * axis.direction
    across = axis.frame()[:3, 0]
    moved_across = move[:3, :3] @ across
    # A hinge keeps the turn about its axis, unless the part has been stood on end.
    if kind == "hinge" and norm(np.cross(moved_across, axis.direction)) > _ON_END * norm(moved_across):
        across = moved_across
    return _frame(Axis(seat, axis.direction), across) @ inverse(_frame(moved, moved_across))


def _frame(axis: Axis, across: Floats) -> Floats:
    """Return the frame on an axis whose X is nearest to a direction."""
    frame = axis.frame()
    x, y, _ = across @ frame[:3, :3]
    return frame @ spin(atan2(y, x))
