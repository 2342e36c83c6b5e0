"""Bodies that ride on another, or move at a ratio to it."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
from numpy.linalg import inv

from ..arrays import Floats
from ..errors import GearwrightError
from ..kinematics.joints import Fixed, Prismatic, Revolute
from ..kinematics.laws import Law
from ..linkages.model import GROUND
from ..transforms import inverse
from .axes import Axis
from .movers import Mover, MoverTree
from .records import Attachment, Seat

# Blender hands over a typed number in single precision.
_TYPED = 2e-7


def typed_ratio(value: float) -> float:
    """Return the simplest fraction that a number in single precision stands for, so that 1/12 comes round exactly."""
    fractions = (Fraction(value).limit_denominator(10**digits) for digits in count())
    return float(next(near for near in fractions if abs(near - value) <= _TYPED * abs(value)))


def axis_of(tree: MoverTree, key: str, angles: Floats) -> Axis:
    """Return the axis that a body turns about or slides along, by its own joint or that of what it rides on."""
    if (jointed := tree.jointed(key)) == GROUND:
        return Axis.of_frame(np.eye(4) if key == GROUND else tree.joint_poses(key, angles)[0])
    return Axis.of_frame(tree.joint_poses(jointed, angles)[0], 0 if tree.movers[jointed].joint.slides else 2)


def attachment_at(
    tree: MoverTree, host: str, pose: Floats, angles: Floats, *, seat: Seat, ratio: float, axis: Axis
) -> Attachment:
    """Return the attachment that leaves a body in its `pose` at these angles. `axis` is in the ground's space."""
    since = 0.0
    if seat != "host":
        law = _leader(tree, host).law
        since = float(law.at(angles)[0]) - _at_rest(tree, law)
    carrier, mount = _seat(tree, host, seat)
    offset = inv(tree.poses(carrier, angles)[0] @ mount) @ pose
    return Attachment(host=host, seat=seat, offset=offset, axis=axis.mapped(inv(pose)), ratio=ratio, since=since)


def attached_mover(tree: MoverTree, name: str, attachment: Attachment) -> Mover:
    carrier, mount = _seat(tree, attachment.host, attachment.seat)
    joint, law = Fixed(), tree.still
    if not attachment.rides:
        leader = _leader(tree, attachment.host)
        joint = Prismatic() if leader.joint.slides else Revolute()
        law = replace(leader.law, start=leader.law.start - _at_rest(tree, leader.law) - attachment.since)
        law = law.times(attachment.ratio)
    carried = tree.poses(carrier, tree.angles())[0]
    pose = carried @ mount @ attachment.offset
    frame = attachment.axis.mapped(pose).frame(joint.slides)
    return Mover(
        name=name, parent=carrier, mount=inv(carried) @ frame, joint=joint, law=law, tail=inverse(frame) @ pose
    )


def _leader(tree: MoverTree, host: str) -> Mover:
    leader = tree.movers.get(tree.jointed(host))
    if not (leader and (leader.joint.turns or leader.joint.slides)):
        name = tree.movers[host].name if host != GROUND else "The ground"
        raise GearwrightError(f"{name} has no axis of its own to give a ratio to. Use a ratio of 1, or a gear.")
    return leader


def _seat(tree: MoverTree, host: str, seat: Seat) -> tuple[str, Floats]:
    """Return the body that carries an attached one, and the frame on it from which the offset counts."""
    if seat == "host":
        return host, np.eye(4)
    if seat == "ground":
        return GROUND, np.eye(4)
    leader = _leader(tree, host)
    if seat == "carrier":
        return leader.parent, np.eye(4)
    return leader.parent, leader.mount @ leader.joint.poses(leader.law.at(tree.angles()))[0] @ leader.tail


def _at_rest(tree: MoverTree, law: Law) -> float:
    return float(law.at(tree.angles())[0])
