"""The motion of the user's parts, from that of the gears and from their joints and attachments."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import tau
from typing import Literal, NamedTuple

import numpy as np
from numpy.linalg import inv, norm

from ..arrays import Floats
from ..errors import GearwrightError, plural, some_of
from ..graphs import connected_groups
from ..kinematics.joints import Fixed
from ..linkages.model import GROUND
from ..transforms import apply, inverse
from .attachments import attached_mover
from .axes import Axis
from .hanging import hanging_joints, hanging_mover, other_end
from .loops import PARALLEL, Connection, LoopSolver
from .movers import Mover, MoverTree
from .records import OwnBody

# A joint between two bodies that move without it is tried so many times, and may miss by this share of their reach.
_TRIALS, _SPARE_FIT = 17, 1e-4


class Note(NamedTuple):
    """Why a body does not follow the gears all the way. With a `fault` its joints contradict each other."""

    state: Literal["free", "dead_end", "fault"]
    text: str


@dataclass(frozen=True, eq=False)
class OwnMotion:
    """The tree has the gears and all `bodies`, parents first. One that nothing determines is fixed at its home.

    Those that are `hanging` rest on a joint that no law moves: the followers, and the free bodies on those. Each is
    given with the body that it is joined to.
    """

    tree: MoverTree
    bodies: Mapping[str, OwnBody]
    notes: Mapping[str, Note]
    hanging: Mapping[str, str]

    @property
    def movers(self) -> dict[str, Mover]:
        """Those of the user's bodies."""
        return {key: mover for key, mover in self.tree.movers.items() if key in self.bodies}

    def redrawn(self, angles: Floats) -> dict[str, OwnBody]:
        """Return the bodies with their homes where they are at these angles, so that new links fit their drawing."""
        drawn_at = tuple(angles[0].tolist())
        return {
            key: replace(body, home=self.tree.poses(key, angles)[0], drawn_at=drawn_at)
            if key not in self.notes and self.tree.moves(key)
            else body
            for key, body in self.bodies.items()
        }


def solve_bodies(gears: MoverTree, bodies: Mapping[str, OwnBody], names: Mapping[str, str]) -> OwnMotion:
    """`names` are those of the bodies. All that they refer to must be among them or the gears."""
    return _Solver(gears, bodies, names).solve()


def joint_name(kind: str, one: str, other: str) -> str:
    return f"the {kind} of {one} on {other}"


class _Solver:
    def __init__(self, gears: MoverTree, bodies: Mapping[str, OwnBody], names: Mapping[str, str]) -> None:
        self._tree = replace(gears, movers=dict(gears.movers))
        self._bodies = bodies
        self._names = {GROUND: "the ground", **{key: mover.name for key, mover in gears.movers.items()}, **names}
        self._notes = dict[str, Note]()
        # For each connection, the body at each end, by the one that it rides on.
        self._ends = dict[str, dict[str, str]]()
        self._connections = self._connect()
        self._hanging = self._find_hanging()

    def solve(self) -> OwnMotion:
        """A loop may be driven by a part that turns at a ratio to a link of another, so it takes several rounds."""
        spare = [connection for connection in self._connections if connection not in self._hanging.values()]
        while self._attach() or self._hang() or self._close_loops(spare):
            pass
        for connection in spare:
            if all(key in self._tree for key in connection.axes):
                self._try_spare(connection)
        self._leave_standing()
        holders = {key: self._ends[joint.name][other_end(joint, key)] for key, joint in self._hanging.items()}
        return OwnMotion(self._tree, self._bodies, self._notes, holders)

    def _base(self, key: str) -> tuple[str, Floats]:
        """Return the body that one rides on, through all others that ride, and its pose on that."""
        offset, passed = np.eye(4), {key}
        while (body := self._bodies.get(key)) and body.attachment and body.attachment.rides:
            key, offset = body.attachment.host, body.attachment.offset @ offset
            if key in passed:
                raise GearwrightError(f"{self._names[key]} would ride on itself. Take its attachment off first.")
            passed.add(key)
        return key, offset

    def _connect(self) -> list[Connection]:
        connections = dict[str, Connection]()
        for key, body in self._bodies.items():
            for joint in body.joints:
                axes = {}
                for end, axis in ((key, joint.on_self), (joint.other, joint.on_other)):
                    base, offset = self._base(end)
                    axes[base] = axis.mapped(offset)
                name = joint_name(joint.kind, self._names[key], self._names[joint.other])
                while name in connections:
                    name = name.replace("the ", "the other ", 1)
                if len(axes) == 2:
                    connections[name] = Connection(name=name, kind=joint.kind, axes=axes)
                    self._ends[name] = {self._base(end)[0]: end for end in (key, joint.other)}
        return list(connections.values())

    def _find_hanging(self) -> dict[str, Connection]:
        """Return the joint of each follower, and of each body that hangs on one."""
        placed = [GROUND, *self._tree.movers, *(key for key, body in self._bodies.items() if body.attachment)]
        hanging = dict[str, Connection]()
        for key, body in self._bodies.items():
            if body.spring is None:
                continue
            try:
                joints = hanging_joints(key, body, self._connections, placed, self._names)
                if any(hanging.get(own, joint) is not joint for own, joint in joints.items()) or any(
                    joint is joints[key] and own != key for own, joint in hanging.items()
                ):
                    raise GearwrightError(
                        f"{self._names[key]} and another follower hang only on each other. Join one to the ground."
                    )
                hanging |= joints
            except GearwrightError as error:
                self._notes[key] = Note("fault", str(error))
        return hanging

    def _hang(self) -> bool:
        """Add the hanging bodies whose holders are known, and say whether there were any."""
        count = len(self._tree.movers)
        for key, body in self._waiting().items():
            if (joint := self._hanging.get(key)) and (holder := other_end(joint, key)) in self._tree:
                self._tree.movers[key] = hanging_mover(self._tree, self._names[key], body, joint)
                if body.spring is None:
                    text = (
                        f"{self._names[key]} only rides on {self._names[holder]}. Let it follow contact, or attach it."
                    )
                    self._notes[key] = Note("free", text)
        return len(self._tree.movers) > count

    def _waiting(self) -> dict[str, OwnBody]:
        return {key: body for key, body in self._bodies.items() if key not in self._tree}

    def _attach(self) -> bool:
        """Add the attached bodies whose hosts are known, and say whether there were any."""
        count = len(self._tree.movers)
        for key, body in self._waiting().items():
            if body.attachment and body.attachment.host in self._tree:
                try:
                    self._tree.movers[key] = attached_mover(self._tree, self._names[key], body.attachment)
                except GearwrightError as error:
                    self._notes[key] = Note("fault", str(error))
        return len(self._tree.movers) > count

    def _close_loops(self, spare: list[Connection]) -> bool:
        """Add the links that the known bodies determine, and say whether there were any. Their joints leave `spare`."""
        links = {key: body for key, body in self._waiting().items() if not body.attachment}
        links = {key: body for key, body in links.items() if body.spring is None and key not in self._hanging}
        usable = [own for own in spare if all(key in links or key in self._tree for key in own.axes)]
        edges = [(one, other) for one, other in (own.axes for own in usable) if one in links and other in links]
        count = len(self._tree.movers)
        for keys in connected_groups(links, edges):
            if not (connections := [own for own in usable if not own.axes.keys().isdisjoint(keys)]):
                continue
            try:
                loop = LoopSolver(self._tree, {key: links[key] for key in keys}, connections, self._names).solve()
            except GearwrightError as error:
                self._note(keys, Note("fault", str(error)))
                continue
            self._tree.movers.update(loop.movers)
            self._note(loop.movers, Note("dead_end", loop.dead_end) if loop.dead_end else None)
            free = [key for key in keys if key not in loop.movers]
            self._note(free, Note("free", _free_text([self._names[key] for key in free], loop.freedoms)))
            for connection in connections:
                if connection.axes.keys().isdisjoint(free):
                    spare.remove(connection)
        return len(self._tree.movers) > count

    def _note(self, keys: Iterable[str], note: Note | None) -> None:
        for key in keys:
            self._notes.pop(key, None)
            self._notes |= {key: note} if note else {}

    def _try_spare(self, connection: Connection) -> None:
        """Both its bodies move without it, as a cam does that rides on a gear and is hinged on that gear's axis."""
        turns = [turns or 1.0 for turns in self._tree.turns]
        angles = np.outer(np.linspace(0, tau, _TRIALS, endpoint=False), turns)
        (one, axis), (other, other_axis) = connection.axes.items()
        poses, other_poses = (self._tree.poses(key, angles) for key in (one, other))
        # The first body's frame on the joint, as the other sees it from its own.
        frames = poses @ inv(poses[0]) @ axis.mapped(poses[0]).frame()
        seen = inv(other_poses @ inv(other_poses[0]) @ other_axis.mapped(other_poses[0]).frame()) @ frames
        reach = max(float(norm(apply(poses, axis.point), axis=1).max()), 1.0)
        is_on_axis = abs(seen[:, :2, 3]).max() < _SPARE_FIT * reach and abs(seen[:, :2, 2]).max() < PARALLEL
        other_way = seen[:, :2, 0] if connection.kind == "slide" else seen[:, 2, 3] / reach
        if not (is_on_axis and np.ptp(other_way, axis=0).max() < _SPARE_FIT):
            text = (
                f"{self._names[one]} and {self._names[other]} each have their motion already, and {connection.name} "
                "would have to give. Put a link between them, or take an attachment off."
            )
            ends = (key for key in self._bodies if self._base(key)[0] in connection.axes and self._bodies[key].joints)
            self._note(ends, Note("fault", text))

    def _leave_standing(self) -> None:
        """A free body has its pivot on its first joint. What rides on it stays on it."""
        for key, body in self._waiting().items():
            if (body.attachment and body.attachment.rides) or key in self._hanging:
                continue
            joints = [(own.axes[key], own.kind == "slide") for own in self._connections if key in own.axes]
            axis, slides = joints[0] if joints else (Axis.of_frame(np.eye(4)), False)
            frame = axis.mapped(body.home).frame(slides)
            self._tree.movers[key] = Mover(
                name=self._names[key],
                parent=GROUND,
                mount=frame,
                joint=Fixed(),
                law=self._tree.still,
                tail=inverse(frame) @ body.home,
            )
            text = f"Nothing moves {self._names[key]} yet. Join or attach it, or what it follows, to a part that moves."
            self._notes.setdefault(key, Note("free", text))
        while self._attach() or self._hang():
            pass


def _free_text(names: list[str], freedoms: int) -> str:
    return (
        f"{some_of(names)} {'is' if len(names) == 1 else 'are'} still free, with {freedoms} "
        f"{plural('degree', freedoms)} of freedom. Add a hinge or a slide, or fix a part that stands still."
    )
