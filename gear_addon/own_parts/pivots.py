"""The user's parts under one root: read from their pivots, solved, and written back as drivers."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...geomlib.arrays import Floats
from ...geomlib.kinematics.joints import Fixed
from ...geomlib.linkages.model import GROUND
from ...geomlib.own_parts.movers import Mover
from ...geomlib.own_parts.moving import with_mesh_moved
from ...geomlib.own_parts.records import OwnBody, body_json
from ...geomlib.own_parts.solving import OwnMotion, solve_bodies
from ..contact.lifting import lift_simulation, without_simulation
from ..scene import storage
from ..scene.keyframes import remove_keys
from ..scene.linking import check_local, home_collections
from ..scene.rig import input_angles, remove_unread_swings, rig_joint, set_mount
from . import marks
from .gears import Gears, gears_of, matrix_of
from .hand_moves import hand_move, has_changed, has_own_motion, joined_pose, stance

# As a share of its part's size. A larger one would take the clicks that are meant for the part.
_PIVOT_SIZE = 0.005
_DRIVEN = (("rotation_euler", 2), *(("delta_location", axis) for axis in range(3)))


class OwnParts:
    """Changes are made to `bodies`, and nothing in the scene changes before `write`.

    A body's own coordinates are those of the world when it was first joined.
    """

    def __init__(self, root: Any, pivots: list[Any] | None = None) -> None:
        self.root, self.gears = root, gears_of(root)
        self.pivots, self.bodies = dict[str, Any](), dict[str, OwnBody]()
        # The objects of each body. Those of a new one have no pivot yet.
        self.parts = dict[str, list[Any]]()
        # The objects that have become bodies since it was read.
        self.added = list[Any]()
        # Those whose moves by hand are in `bodies` already.
        self._moved = list[Any]()
        self._read(marks.pivots_of(root) if pivots is None else pivots)

    def _read(self, pivots: list[Any]) -> None:
        """Pivots that were duplicated together get new keys, and are joined to each other as their originals are."""
        copies, seen = dict[int, dict[str, tuple[str, Any]]](), Counter[str]()
        for pivot in pivots:
            key = marks.stored_body(pivot).key
            copies.setdefault(seen[key], {})[key] = new_key() if seen[key] or key in self.bodies else key, pivot
            seen[key] += 1
        for together in copies.values():
            keys = {old: new for old, (new, _) in together.items()}
            for key, pivot in together.values():
                body = marks.stored_body(pivot).rekeyed(lambda other, keys=keys: keys.get(other, other))
                self.bodies[key], self.pivots[key] = replace(body, key=key), pivot
                self.parts[key] = marks.parts_on(pivot)

    def take_over(
        self, other: "OwnParts", keys: list[str], change: Floats, key_of: Callable[[str], str | None]
    ) -> None:
        """Move bodies here from another root. `change` takes that one's space to this one's."""
        for key in keys:
            self.bodies[key] = other.bodies[key].in_space(change).rekeyed(key_of)
            self.parts[key] = other.parts[key]
            self.pivots |= {key: other.pivots[key]} if key in other.pivots else {}

    def catch_up(self) -> None:
        """Take in what the user has duplicated or moved by hand."""
        self._split_duplicates()
        for key, parts in self.parts.items():
            for part in (part for part in parts if has_changed(part) and part not in self._moved):
                self._moved.append(part)
                if (move := hand_move(part)) is not None:
                    self.bodies = with_mesh_moved(self.bodies, key, move)

    def _split_duplicates(self) -> None:
        """Make the duplicate of a part a body of its own, where it stands. It keeps an attachment, but no joint."""
        for key, parts in list(self.parts.items()):
            for part in sorted((part for part in parts if marks.BEFORE in part), key=lambda part: part.name)[1:]:
                own_space = np.reshape(part[marks.BEFORE]["space"], (4, 4))
                pose, copy = np.linalg.inv(self.gears.space) @ _space(part) @ np.linalg.inv(own_space), new_key()
                self.bodies[copy] = replace(self.bodies[key], key=copy, first=pose, home=pose, joints=(), spring=None)
                self.parts[copy] = [part]
                parts.remove(part)

    def add(self, target: Any) -> str:
        """Make an object a body of its own, and return its key."""
        key, home = new_key(), np.linalg.inv(self.gears.space)
        for parts in self.parts.values():
            if target in parts:
                parts.remove(target)
        self.bodies[key], self.parts[key] = OwnBody(key=key, first=home, home=home), [target]
        self.added.append(target)
        return key

    @property
    def angles(self) -> Floats:
        """Those of the inputs on the present frame."""
        return self.gears.tree.angles(input_angles(self.root, storage.motion_of(self.root)) if self.root else ())

    def name(self, key: str) -> str:
        if key in self.parts:
            return min(part.name for part in self.parts[key])
        return self.gears.objects[key].name if key != GROUND else "the ground"

    def solve(self) -> OwnMotion:
        """What refers to a deleted gear or object is dropped first."""
        present = {GROUND, *self.gears.objects, *(key for key in self.bodies if self.parts[key])}
        self.bodies = {
            key: body.rekeyed(lambda other: other if other in present else None)
            for key, body in self.bodies.items()
            if key in present
        }
        return solve_bodies(self.gears.tree, self.bodies, {key: self.name(key) for key in self.bodies})

    def follow(self) -> bool:
        """Rig the bodies again if anything that moves them has changed, and say whether it has."""
        stored = {tuple(str(pivot.get(marks.CHECKSUM)).split()) for pivot in self.pivots.values()}
        motion, names = self.checksums()
        if any(own[0] != motion for own in stored):
            self.catch_up()
            self.write()
            return True
        # Only their meshes or their origins have changed.
        for part in (part for parts in self.parts.values() for part in parts if has_changed(part)):
            part[marks.BEFORE].update(stance(part))
        if stored - {(motion, names)}:
            self._write_notes(self.solve())
        return False

    def checksums(self) -> tuple[str, str]:
        """Return one of all that the drivers follow from, and one of the names in the notes."""
        motion = [self.root.get(name, "") for name in storage.DEFINITIONS] if self.root else []
        names = [target.name for target in self.gears.objects.values()]
        for key, pivot in sorted(self.pivots.items(), key=lambda item: str(item[1].get(marks.JOINTS))):
            is_in_place = bool(pivot.parent), pivot.get(marks.ROOT) == self.root
            motion += [pivot.get(marks.JOINTS), len(self.parts[key]), is_in_place]
            motion += [part.name for part in self.parts[key] if hand_move(part) is not None]
            if self.animated_part(key) and any(body.spring is not None for body in self.bodies.values()):
                motion.append(key)
            names += sorted(part.name for part in self.parts[key])
        for key, mover in self.gears.tree.movers.items():
            motion += [key, key in self.gears.objects, mover.mount.tobytes(), mover.tail.tobytes()]
        return _checksum(motion), _checksum(names)

    def _write_notes(self, motion: OwnMotion) -> None:
        checksums = " ".join(self.checksums())
        for key, pivot in self.pivots.items():
            pivot[marks.CHECKSUM] = checksums
            _put(pivot, marks.NOTE, list(motion.notes.get(key, ())))

    def write(self, driven_too: bool = True) -> None:
        """Rig the bodies. One that has no joint left goes back to its old parent.

        A follower keeps the keys of its simulation. Without `driven_too` all do, and driven bodies stay as they are.
        """
        motion = self.solve()
        check_local([*self.pivots.values(), *(part for parts in self.parts.values() for part in parts)])
        check_local([self.root] if self.root else [])
        with without_simulation(self.pivots.values()):
            if driven_too:
                followers = [key for key in motion.hanging if self.bodies[key].spring is not None]
                lift_simulation(pivot for key, pivot in self.pivots.items() if key not in followers)
            self._write(
                motion, [key for key in {*self.pivots, *self.bodies} if driven_too or not self._is_driven(key, motion)]
            )

    def _is_driven(self, key: str, motion: OwnMotion) -> bool:
        mover = motion.movers.get(key)
        return bool(self.root and mover and not isinstance(mover.joint, Fixed) and key not in motion.hanging)

    def _write(self, motion: OwnMotion, keys: Collection[str]) -> None:
        joined = {other for body in self.bodies.values() for other in body.others}
        joined |= {key for key, body in self.bodies.items() if body.others}
        spaces = {part: _space(part) for part in self.added}
        for pivot in (pivot for key, pivot in self.pivots.items() if key in keys):
            # Two links may change places in the tree, and Blender refuses a parent that is still a child.
            pivot.parent = None
            # Those of a bake.
            for path, index in _DRIVEN:
                remove_keys(pivot, path, index)
        for key, mover in motion.movers.items():
            if key in joined and key in keys:
                self._rig(key, mover, motion, spaces)
        for key, holder in motion.hanging.items():
            if animated := self.animated_part(holder):
                self._hang_on(animated, key, motion)
        for key in [key for key in self.bodies if key not in joined]:
            self._release(key)
        if spent := [self.pivots.pop(key) for key in list(self.pivots) if key not in self.bodies]:
            bpy.data.batch_remove(spent)
        if self.root:
            remove_unread_swings(self.root)
        self._write_notes(motion)

    def _rig(self, key: str, mover: Mover, motion: OwnMotion, spaces: Mapping[Any, Floats]) -> None:
        if key not in self.pivots:
            self.pivots[key] = _new_pivot(self.parts[key][0], self.gears)
        pivot, gears = self.pivots[key], self.gears
        pivot[marks.JOINTS] = body_json(self.bodies[key])
        _put(pivot, marks.ROOT, self.root)
        if mover.parent in self.pivots:
            pivot.parent, mount = self.pivots[mover.parent], motion.tree.movers[mover.parent].tail @ mover.mount
        else:
            pivot.parent, mount = self._holder(mover, motion)
        pivot.matrix_parent_inverse = gears.in_units(mount)
        if self._is_driven(key, motion):
            rig_joint(pivot, np.eye(4), mover.joint, mover.law, self.root, gears.scale, tolerance=0.0)
        else:
            pivot.driver_remove("delta_location")
            pivot.driver_remove("rotation_euler")
            pivot.delta_location = 0.0, 0.0, 0.0
            pivot.matrix_basis = Matrix()
            set_mount(pivot, np.eye(4) if pivot.parent else mount, Fixed(), gears.scale)
        for part in self.parts[key]:
            if part in spaces:
                _note_parent(part, spaces[part])
            if part in self._moved:
                part[marks.BEFORE].update(stance(part))
            if marks.BEFORE in part:
                part.parent = pivot
                space = np.reshape(part[marks.BEFORE]["space"], (4, 4))
                part.matrix_parent_inverse = Matrix((gears.to_units @ mover.tail @ space).tolist())

    def animated_part(self, key: str) -> Any:
        """Return the object of a body if the user's own keys or drivers move it."""
        return next(filter(has_own_motion, self.parts.get(key, ())), None)

    def _hang_on(self, animated: Any, key: str, motion: OwnMotion) -> None:
        """Its own motion is none of its body's, so the pivot hangs on the object itself."""
        tree, mover, pivot = motion.tree, motion.movers[key], self.pivots[key]
        holder = tree.poses(motion.hanging[key], tree.angles())[0] @ joined_pose(animated)
        mount = tree.poses(mover.parent, tree.angles())[0] @ mover.mount @ np.linalg.inv(self.gears.to_units)
        pivot.parent = animated
        pivot.matrix_parent_inverse = Matrix((np.linalg.inv(holder) @ mount).tolist())
        set_mount(pivot, np.eye(4), Fixed(), self.gears.scale)

    def _holder(self, mover: Mover, motion: OwnMotion) -> tuple[Any, Floats]:
        """Return the gear or the root that a pivot hangs on, and its mount there. A rig's carrier has only a pivot."""
        if mover.parent == GROUND:
            return self.root, mover.mount
        holder = self.gears.objects.get(mover.parent)
        return holder or bpy.data.objects.get(motion.tree.movers[mover.parent].name), mover.mount

    def _release(self, key: str) -> None:
        """Its parts stand as they did, but for any move of the root since."""
        moved = self.gears.space @ self.bodies.pop(key).first
        for part in self.parts.pop(key):
            if marks.BEFORE not in part:
                world = part.matrix_world.copy()
                part.parent, part.matrix_world = None, world
                continue
            before = part[marks.BEFORE].to_dict()
            del part[marks.BEFORE]
            parent = before.get("parent")
            if parent and (not parent.users_collection or part in marks.lineage(parent)):
                parent = None
            part.parent = parent
            if parent:
                part.parent_type, part.parent_bone = before["type"], before["bone"]
                part.matrix_parent_inverse = Matrix(np.reshape(before["inverse"], (4, 4)).tolist())
                continue
            space = moved @ np.reshape(before["space"], (4, 4))
            if not np.allclose(space, np.eye(4), rtol=0, atol=1e-6):
                part.matrix_basis = Matrix((space @ matrix_of(part.matrix_basis)).tolist())


def new_key() -> str:
    return f"own:{marks.random_key()}"


def _checksum(values: list[Any]) -> str:
    return sha256(repr(values).encode()).hexdigest()[:16]


def _put(owner: Any, name: str, value: Any) -> None:
    """An empty value is not stored."""
    owner.pop(name, None)
    if value:
        owner[name] = value


def _space(part: Any) -> Floats:
    """Return the space in which an object's location and rotation are counted."""
    if not part.parent:
        return np.eye(4)
    if part.parent_type == "OBJECT":
        return matrix_of(part.parent.matrix_world) @ matrix_of(part.matrix_parent_inverse)
    return matrix_of(part.matrix_world) @ np.linalg.inv(matrix_of(part.matrix_basis))


def _new_pivot(part: Any, gears: Gears) -> Any:
    pivot = bpy.data.objects.new(f"{part.name} joint", None)
    root_size = float(np.linalg.norm(gears.space[:3, 0])) / gears.scale
    pivot.empty_display_size = _PIVOT_SIZE * max(part.dimensions) / root_size
    pivot.lock_location = pivot.lock_rotation = pivot.lock_scale = True, True, True
    for collection in home_collections(part.users_collection, bpy.context.scene):
        collection.objects.link(pivot)
    return pivot


def _note_parent(part: Any, space: Floats) -> None:
    """Keep what its release needs. One that comes from another pivot forgets that."""
    before = {"space": space.ravel().tolist(), "inverse": matrix_of(part.matrix_parent_inverse).ravel().tolist()}
    before |= {"type": part.parent_type, "bone": part.parent_bone} | stance(part)
    part[marks.BEFORE] = before | ({"parent": part.parent} if part.parent and not marks.is_pivot(part.parent) else {})
    part.parent_type = "OBJECT"
