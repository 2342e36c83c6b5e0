"""Attaching and joining objects as they stand on the present frame, and taking that off again."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from typing import Any, Literal

import numpy as np
from numpy.linalg import inv

from ...geomlib.arrays import Floats
from ...geomlib.errors import GearwrightError
from ...geomlib.graphs import connected_groups
from ...geomlib.linkages.model import GROUND
from ...geomlib.own_parts.attachments import attachment_at, axis_of, typed_ratio
from ...geomlib.own_parts.axes import Axis
from ...geomlib.own_parts.records import JointKind, OwnBody, OwnJoint, Seat
from ...geomlib.own_parts.solving import Note, OwnMotion
from ...geomlib.transforms import apply, inverse
from ..contact.lifting import without_simulation
from ..scene import storage
from ..scene.baking import unbake
from ..scene.fly_in import is_flying_in
from . import marks
from .gears import key_of, matrix_of
from .hand_moves import has_own_motion, own_motion_undone
from .pivots import OwnParts

# The axis of a part that turns at a ratio: that of the active part, a parallel one of its own, or whichever suits.
About = Literal["auto", "active", "own"]


def attach(context: Any, objects: Sequence[Any], host: Any, ratio: float = 1.0, about: About = "auto") -> Note | None:
    """Without a `host` they are fixed to the ground. Return what still keeps them from following the gears."""
    if not objects:
        raise GearwrightError("Select the objects to attach, and then with Shift the part that is to carry them.")
    if not np.isfinite(ratio):
        raise GearwrightError("The ratio is not a number.")
    for target in objects:
        if _is_gear(target):
            raise GearwrightError(
                f"{target.name} is moved by its own gears. Select your objects first, and the part that is to carry "
                "them last."
            )
    # The children of a selected object go with that.
    objects = [own for own in objects if not any(above in objects for above in marks.lineage(own.parent))]
    with _unsimulated(context, [*objects, *filter(None, [host])]) as shifts:
        change = _Change(context, [*objects, *filter(None, [host])], moved=objects)
        host_key = change.key(host, as_own=any(own in marks.lineage(host) for own in objects) and not _is_gear(host))
        keys = [change.key(target, as_own=True) for target in objects]
        change.shift_new(shifts, host, np.eye(4))
        motion = change.redraw()
        for target, key in zip(objects, keys, strict=True):
            if key == host_key:
                raise GearwrightError(f"{target.name} and {host.name} are one part already.")
            change.attach(key, host_key, motion, typed_ratio(ratio), about)
        return change.finish(keys)


def add_joint(context: Any, target: Any, other: Any, kind: JointKind, location: Floats, axis: Floats) -> Note | None:
    """Without an `other` it is joined to the ground. Return what still keeps the parts from following the gears."""
    if not (np.isfinite([location, axis]).all() and axis.any()):
        raise GearwrightError("The joint needs a location, and an axis that is not zero.")
    if other and (_is_gear(target) or (_is_animated(target) and not _is_gear(other))):
        target, other = other, target
    if _is_gear(target):
        raise GearwrightError(f"{target.name} is moved by its own gears. Select an object of yours to join to it.")
    with _unsimulated(context, [target, *filter(None, [other])]) as shifts:
        change = _Change(context, [target, *filter(None, [other])], moved=[])
        keys = change.pair(target, other)
        if other and _is_animated(other) and other in change.parts.added and not _is_animated(target):
            # Its own keys or drivers move it, so no joint does.
            change.attach(change.key(other), GROUND, change.parts.solve(), 1.0, "auto")
        for own, key in zip((target, other), keys, strict=True):
            if key in change.parts.bodies and not change.parts.bodies[key].attachment:
                _check_unanimated(own)
        partner = other if other and other not in change.parts.added else target
        shift = change.shift_new(shifts, partner, own_motion_undone(partner))
        motion = change.redraw()
        change.join(keys, kind, Axis(location, axis / np.linalg.norm(axis)).mapped(shift), motion)
        return change.finish(keys)


def take_off(context: Any, pivot: Any, joint: int | None) -> None:
    """Remove one of the joints that a pivot holds, or with None its attachment."""
    parts = _opened(context, marks.root_above(pivot))
    parts.bodies = parts.solve().redrawn(parts.angles)
    key = next((key for key, own in parts.pivots.items() if own == pivot and key in parts.bodies), None)
    if key:
        body = parts.bodies[key]
        joints = tuple(own for number, own in enumerate(body.joints) if number != joint)
        parts.bodies[key] = replace(body, joints=joints, attachment=None if joint is None else body.attachment)
    _write(context, parts)


def detach(context: Any, objects: Sequence[Any]) -> None:
    """Remove all joints and attachments of these objects. What rides on them is taken off too."""
    pivots = [pivot for target in objects if (pivot := marks.pivot_of(target))]
    if not pivots:
        raise GearwrightError("Select an object that is joined or attached.")
    for root in dict.fromkeys(map(marks.root_above, pivots)):
        parts = _opened(context, root)
        chosen = {above for target in objects for above in _up_to_pivot(target)}
        gone = {
            key for key, own in parts.parts.items() if not chosen.isdisjoint(own) or parts.pivots.get(key) in objects
        }
        parts.bodies = {
            key: body.rekeyed(lambda other, key=key, gone=gone: None if gone & {key, other} else other)
            for key, body in parts.solve().redrawn(parts.angles).items()
        }
        _write(context, parts)


@contextmanager
def _unsimulated(context: Any, objects: Sequence[Any]) -> Iterator[dict[Any, Floats]]:
    """Joints are made as the parts stand without a simulation. Yield the move by which each object got there."""
    context.view_layer.update()
    shown = {target: matrix_of(target.matrix_world) for target in objects}
    with without_simulation(context.scene.objects):
        context.view_layer.update()
        now = {target: matrix_of(target.matrix_world) for target in objects}
        yield {own: now[own] @ np.linalg.pinv(pose) for own, pose in shown.items() if (now[own] != pose).any()}
    context.view_layer.update()


def _up_to_pivot(target: Any) -> Iterator[Any]:
    return takewhile(lambda above: not marks.is_pivot(above), marks.lineage(target))


def _opened(context: Any, root: Any) -> OwnParts:
    context.view_layer.update()
    parts = OwnParts(root)
    parts.catch_up()
    return parts


def _write(context: Any, parts: OwnParts) -> None:
    parts.write()
    if parts.root:
        unbake(parts.root)
    context.view_layer.update()


def _is_gear(target: Any) -> bool:
    """Say whether it is a part of a design or of a rig, or their root."""
    is_of_rig = storage.is_rig(target) or target.get(storage.RIG_PIVOT) or marks.is_rig_gear(target)
    return bool(storage.root_of(target) or is_of_rig)


def _is_animated(target: Any) -> bool:
    """Say whether it is an object of the user's that keys or drivers move."""
    return not (marks.is_pivot(target) or _is_gear(target)) and has_own_motion(target)


def _check_unanimated(target: Any) -> None:
    if not marks.is_pivot(target) and (has_own_motion(target) or any(not own.mute for own in target.constraints)):
        raise GearwrightError(
            f"{target.name} has keyframes, drivers or a constraint, which would pull it off its joints. "
            "Clear them first."
        )


class _Change:
    """One change to the parts under the root that the `objects` belong to. Parts without a root come along."""

    def __init__(self, context: Any, objects: Sequence[Any], moved: Sequence[Any]) -> None:
        context.view_layer.update()
        self._context = context
        # What is attached anew may leave one root for another only once its joints are off.
        bound = [own for own in objects if own not in moved or marks.pivot_of(own)]
        roots = list(dict.fromkeys(filter(None, map(marks.root_above, bound))))
        if len(roots) > 1:
            raise GearwrightError(
                f"These parts belong to {roots[0].name} and to {roots[1].name}, which have inputs of their own. Join "
                "the gears with Mesh Selected, or detach one of the parts."
            )
        # A housing to which the gears are parented is their ground.
        carried = (child for own in objects for child in own.children_recursive if marks.root_above(child) == child)
        self._root = roots[0] if roots else next(carried, None)
        if self._root and is_flying_in(context.scene, self._root):
            raise GearwrightError("The parts are still flying in on this frame. Go to a frame on which the gears run.")
        for target in objects:
            if not np.linalg.det(matrix_of(target.matrix_world)):
                raise GearwrightError(f"{target.name} has a scale of zero. Give it a size first.")
        gears = [gear for target in objects if (gear := marks.gear_of(target)) and marks.root_above(gear) == self._root]
        self._gear_keys = {gear: key_of(gear) for gear in gears}
        self.parts = _opened(context, self._root)
        self._take_loose([marks.pivot_of(target) for target in objects])
        self._faults = {note.text for note in self.parts.solve().notes.values() if note.state == "fault"}
        self._angles = self.parts.angles

    def _take_loose(self, pivots: Sequence[Any]) -> None:
        if self._root and any(pivot and not marks.root_above(pivot) for pivot in pivots):
            loose = _opened(self._context, None)
            edges = [(key, other) for key, body in loose.bodies.items() for other in body.others if other != GROUND]
            starts = [key for key, own in loose.parts.items() if any(part.parent in pivots for part in own)]
            keys = [key for group in connected_groups(starts, edges) for key in group if key in loose.bodies]
            self.parts.take_over(loose, keys, inv(self.parts.gears.space), lambda key: key)

    def _body(self, target: Any) -> str | None:
        return next((key for key, parts in self.parts.parts.items() if target in parts), None) or next(
            (key for key, pivot in self.parts.pivots.items() if pivot == target), None
        )

    def _carrier(self, target: Any) -> str | None:
        """Return the body that an object is, or moves with because it was parented to it by hand."""
        if not target or target in marks.lineage(self._root):
            return GROUND
        if own := self._body(target):
            return own
        if (gear := marks.gear_of(target)) in self._gear_keys:
            if self.parts.gears.objects.get(self._gear_keys[gear]) != gear:
                raise GearwrightError(f"{gear.name} is a duplicate that its design does not know. Use the original.")
            return self._gear_keys[gear]
        above = self._body(marks.pivot_of(target)) if marks.pivot_of(target) else None
        attachment = above and self.parts.bodies[above].attachment
        # The children of a housing are often the parts that move in it.
        return None if attachment and attachment.host == GROUND else above

    def key(self, target: Any, as_own: bool = False) -> str:
        """Return the body that stands for an object. `as_own` takes it out of one that it is only parented to."""
        key = self._body(target) if as_own else self._carrier(target)
        if key is not None:
            return key
        if target in marks.lineage(self._root):
            raise GearwrightError(f"{target.name} carries the gears, so it is their ground already.")
        return self.parts.add(target)

    def pair(self, target: Any, other: Any) -> tuple[str, str]:
        """Return the two bodies of a joint, of which the first is one of the user's."""
        ends = [self._carrier(target), self._carrier(other)]
        is_bound = ends[0] is not None and (ends[0] == ends[1] or self.parts.bodies.keys().isdisjoint(ends))
        if is_bound and ends[1] is not None:
            if self._body(target) or ends[0] == GROUND:
                target, other = other, target
            if not target or self._body(target) or _is_gear(target):
                raise GearwrightError("These objects are one part already. Detach one of them first.")
            return self.key(target, as_own=True), self.key(other)
        first, second = (
            key if key is not None else self.key(own) for key, own in zip(ends, (target, other), strict=True)
        )
        return (first, second) if first in self.parts.bodies else (second, first)

    def shift_new(self, shifts: Mapping[Any, Floats], partner: Any, further: Floats) -> Floats:
        """Let the new bodies keep the places in which the user saw them on their partner. Return that one's move.

        That is its one of the `shifts`, and a `further` one.
        """
        shift, back = further @ shifts.get(partner, np.eye(4)), inv(self.parts.gears.space)
        for target in self.parts.added if shifts or (further != np.eye(4)).any() else ():
            key = self.key(target, as_own=True)
            home = back @ shift @ inv(shifts.get(target, np.eye(4)))
            self.parts.bodies[key] = replace(self.parts.bodies[key], home=home)
        return shift

    def redraw(self) -> OwnMotion:
        motion = self.parts.solve()
        self.parts.bodies = motion.redrawn(self._angles)
        return motion

    def _pose(self, key: str, motion: OwnMotion) -> Floats:
        """Refuse a gear that does not stand where its law says, as all that is joined to it would be out of place."""
        pose = motion.tree.poses(key, self._angles)[0]
        if gear := self.parts.gears.objects.get(key):
            expected = self.parts.gears.space @ pose @ inv(self.parts.gears.to_units)
            miss = (inv(expected) @ matrix_of(gear.matrix_world) - np.eye(4))[:3]
            size = max(np.abs(gear.bound_box).max(), np.abs(inv(expected)[:3, 3]).max())
            if abs(miss[:, :3]).max() > 1e-2 or abs(miss[:, 3]).max() > 1e-2 * size:
                raise GearwrightError(
                    f"{gear.name} does not stand where its drivers put it. Clear its keyframes, constraints or new "
                    "parent, and show it in the viewport."
                )
        return pose

    def join(self, keys: tuple[str, str], kind: JointKind, in_world: Axis, motion: OwnMotion) -> None:
        axis = in_world.mapped(inv(self.parts.gears.space))
        on_self, on_other = (axis.mapped(inv(self._pose(key, motion))) for key in keys)
        key, other = keys
        joint = OwnJoint(kind=kind, other=other, on_self=on_self, on_other=on_other)
        body = self.parts.bodies[key]
        self.parts.bodies[key] = replace(body, joints=(*body.joints, joint))
        for own in (own for own in keys if own in self.parts.bodies):
            attachment = self.parts.bodies[own].attachment
            if attachment and attachment.seat in ("rest", "carrier") and self._bearing(own, attachment.host, motion):
                self.attach(own, attachment.host, motion, attachment.ratio, "auto")
        for own, partner in (keys, keys[::-1]):
            if own in self.parts.bodies and motion.tree.moves(partner):
                self.parts.bodies[own] = replace(self.parts.bodies[own], drawn_at=tuple(self._angles[0].tolist()))

    def attach(self, key: str, host: str, motion: OwnMotion, ratio: float, about: About) -> None:
        body, pose, tree = self.parts.bodies[key], self._pose(key, motion), motion.tree
        self._pose(host, motion)
        axis = axis_of(tree, host, self._angles)
        seat: Seat = "rest"
        if bearing := self._bearing(key, host, motion):
            seat, own = "ground", bearing.mapped(pose)
            axis = Axis(own.point, own.direction * (-1 if own.direction @ axis.direction < -1e-6 else 1))
        elif ratio == 1 and about != "own":
            seat = "host"
        elif (middle := self._own_middle(key, axis, about)) is not None:
            seat, axis = "carrier", Axis(middle, axis.direction)
        attachment = attachment_at(tree, host, pose, self._angles, seat=seat, ratio=ratio, axis=axis)
        self.parts.bodies[key] = replace(body, attachment=attachment)

    def _bearing(self, key: str, host: str, motion: OwnMotion) -> Axis | None:
        """Return the axis of a body's joint to something that is fixed, if it can follow the host on that."""
        if not (leader := motion.tree.movers.get(motion.tree.jointed(host))):
            return None
        kind = "slide" if leader.joint.slides else "hinge"
        for holder, body in self.parts.bodies.items():
            for joint in (joint for joint in body.joints if joint.kind == kind and key in (holder, joint.other)):
                other, axis = (joint.other, joint.on_self) if holder == key else (holder, joint.on_other)
                if not motion.tree.moves(other) and motion.notes.keys().isdisjoint(motion.tree.lineage(other)):
                    return axis
        return None

    def _own_middle(self, key: str, axis: Axis, about: About) -> Floats | None:
        """Return a point of a part's own axis, or None if it is to turn about this one, which passes through it.

        It is the part's origin, unless that lies outside the part, as in many imported meshes.
        """
        part, frame = self.parts.parts[key][0], axis.frame()
        pose = inverse(frame) @ inv(self.parts.gears.space) @ matrix_of(part.matrix_world)
        corners = apply(pose, np.array(part.bound_box, np.float64))
        low, high = corners.min(axis=0), corners.max(axis=0)

        def is_within(point: Floats) -> bool:
            return bool(((low <= point) & (point <= high))[:2].all())

        if about == "active" or (about == "auto" and is_within(np.zeros(3))):
            return None
        return apply(frame, pose[:3, 3] if is_within(pose[:3, 3]) else (low + high) / 2)

    def finish(self, keys: Sequence[str]) -> Note | None:
        """Refuse joints that contradict each other. Return the note on these bodies, if there is one."""
        self._check_no_circle(self.parts.bodies)
        motion = self.parts.solve()
        self._check_no_loop_on_keys(motion)
        notes = motion.notes
        for note in notes.values():
            if note.state == "fault" and note.text not in self._faults:
                raise GearwrightError(note.text)
        _write(self._context, self.parts)
        return next((notes[key] for key in keys if key in notes), None)

    def _check_no_loop_on_keys(self, motion: OwnMotion) -> None:
        """A loop is solved for the motion of the gears, and knows nothing of the user's own animation."""
        bodies = self.parts.bodies
        links = {key for key, body in bodies.items() if not (body.attachment or key in motion.notes)} - {
            *motion.hanging
        }
        for ends in ((key, joint.other) for key, body in bodies.items() for joint in body.joints):
            for link, holder in (ends, ends[::-1]):
                if link in links and holder not in links and (animated := self.parts.animated_part(holder)):
                    raise GearwrightError(
                        f"{animated.name} has keyframes or drivers, which would pull it off its joints. It can carry "
                        "a part that follows contact, but no loop. Clear them, and attach it to a gear."
                    )

    def _check_no_circle(self, bodies: dict[str, OwnBody]) -> None:
        for key in bodies:
            host = key
            for _ in bodies:
                attachment = bodies[host].attachment if host in bodies else None
                if (host := attachment.host if attachment else GROUND) == key:
                    raise GearwrightError(f"{self.parts.name(key)} would follow itself. Take an attachment off first.")
