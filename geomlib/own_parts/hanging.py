"""Followers, which contact moves on their one joint, and the free bodies that ride along on them."""

from collections.abc import Collection, Mapping, Sequence
from math import atan2

import numpy as np
from numpy.linalg import inv

from ..errors import GearwrightError, listed
from ..graphs import connected_groups
from ..kinematics.joints import Prismatic, Revolute
from ..transforms import inverse, spin, translation
from .axes import Axis
from .loops import Connection
from .movers import Mover, MoverTree
from .records import OwnBody

_UP = Axis(np.zeros(3), np.array([0.0, 0.0, 1.0]))


def other_end(connection: Connection, key: str) -> str:
    return next(end for end in connection.axes if end != key)


def hanging_joints(
    key: str, body: OwnBody, connections: Sequence[Connection], placed: Collection[str], names: Mapping[str, str]
) -> dict[str, Connection]:
    """Return the joint on which a follower hangs, and that of each body that hangs on it in turn.

    The bodies that are `placed` have their motion without any joint. Refuse a follower that has no joint to those, or
    that is part of a loop.
    """
    name = names[key]
    own = [connection for connection in connections if key in connection.axes]
    if body.attachment:
        raise GearwrightError(f"{name} is attached, so contact cannot move it. Take the attachment off.")
    if not own:
        raise GearwrightError(f"{name} has no joint to move on. Give it one hinge or one slide.")
    edges = [(one, other) for one, other in (connection.axes for connection in connections) if key not in (one, other)]
    anchored = {member for group in connected_groups(placed, edges) for member in group}
    held_to = {joint.other for joint in body.joints}
    # Where nothing has been fixed yet, it hangs on what it was joined to.
    seats = [connection for connection in own if other_end(connection, key) in anchored]
    seats = seats or [connection for connection in own if other_end(connection, key) in held_to] or own
    if len(seats) > 1:
        raise GearwrightError(
            f"{name} is held by {len(seats)} joints, and a follower has one: {listed([seat.name for seat in seats])}. "
            "A loop of joints cannot follow contact. Take a joint off, and let the parts push each other there."
        )
    hanging = {key: seats[0]}
    reached = [key]
    for holder in reached:
        for connection in connections:
            if holder in connection.axes and connection not in hanging.values():
                rider = other_end(connection, holder)
                if rider in reached or rider == other_end(seats[0], key):
                    raise GearwrightError(
                        f"{name} carries a loop of joints, which cannot follow contact. Take {connection.name} off."
                    )
                hanging[rider] = connection
                reached.append(rider)
    return hanging


def hanging_mover(tree: MoverTree, name: str, body: OwnBody, connection: Connection) -> Mover:
    """It rests on its joint as it was drawn. An edit may have moved that joint since, and takes it along."""
    holder, slides = other_end(connection, body.key), connection.kind == "slide"
    carried = tree.poses(holder, tree.angles(body.drawn_at))[0]
    seat = connection.axes[holder].mapped(carried).frame()
    own = connection.axes[body.key].mapped(body.home).frame()
    seen = inverse(seat) @ own
    frame = seat @ translation(0.0, 0.0, float(seen[2, 3])) @ spin(atan2(seen[1, 0], seen[0, 0]))
    to_joint = _UP.frame(slides)
    return Mover(
        name=name,
        parent=holder,
        mount=inv(carried) @ frame @ to_joint,
        joint=Prismatic() if slides else Revolute(),
        law=tree.still,
        tail=inverse(own @ to_joint) @ body.home,
    )
