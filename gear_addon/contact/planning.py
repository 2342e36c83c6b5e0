"""What a simulation is told about a scene: the plans of its followers, and the parts that depend on those."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.contact.model import ContactFollower, ContactModel, SimulatedJoint
from ...geomlib.errors import GearwrightError
from ...geomlib.following.dependents import Dependent, Leader, Transfer, transfer_between
from ...geomlib.following.job import ContactPlan, followers_plan
from ...geomlib.following.leaders import own_leaders, rig_leaders
from ...geomlib.own_parts.movers import MoverTree
from ..own_parts import marks
from ..own_parts.gears import rig_pivots
from ..own_parts.pivots import OwnParts
from ..scene import storage
from ..scene_check.blender_scene import BlenderScene
from .followers import shown_name
from .joints import coordinate_unit, joint_of


class RootedParts:
    """The gears and the user's parts under one root, or under none. The scene must stand at the first frame.

    `springs` has that of each follower's holder in the scene, and `angles` those of the root's inputs.
    """

    def __init__(self, root: Any, scene: BlenderScene, springs: Mapping[Any, float], angles: Floats) -> None:
        self._root, self._scene, self._angles = root, scene, angles
        self._parts = OwnParts(root)
        self._motion = self._parts.solve()
        self._tree: MoverTree = self._motion.tree
        self._is_rig = bool(root) and storage.is_rig(root)
        gears = rig_pivots(root) if self._is_rig else self._parts.gears.objects
        self._holders = {key: holder for key, holder in (gears | self._parts.pivots).items() if key in self._tree}
        self._springs = {key: springs[holder] for key, holder in self._holders.items() if holder in springs}

    def plans(self) -> Iterator[ContactPlan]:
        """Those of a design's parts are not among them."""
        followers = []
        for key, spring in self._springs.items():
            if note := self._motion.notes.get(key):
                raise GearwrightError(note.text)
            if self._holders[key] not in self._scene.nodes:
                raise GearwrightError(
                    f"{shown_name(self._holders[key])} is hidden, ignored or has no faces, so nothing can touch it. "
                    "Show it, or let it no longer follow contact."
                )
            if self._is_rig or key in self._parts.pivots:
                followers.append(ContactFollower(**vars(self._joint(key)), spring=spring))
        if followers:
            yield partial(followers_plan, ContactModel(followers=followers))

    def dependents(self) -> Iterator[Dependent]:
        leaders = self._rig_leaders() if self._is_rig else {}
        leaders |= own_leaders(self._motion)
        for key, own in leaders.items():
            if self._is_seen(key):
                known = [
                    Leader(self._joint(other), self._transfer(other, key)) for other in own if self._is_seen(other)
                ]
                yield Dependent(self._joint(key), known)

    def _rig_leaders(self) -> dict[str, list[str]]:
        """A rig knows its gears by the names that they had, which their pivots keep."""
        keys = {}
        for key, holder in self._holders.items():
            if not marks.is_pivot(holder):
                keys |= {holder.name.rpartition(" axis")[0]: key} | {child.name: key for child in holder.children}
        return rig_leaders(storage.stored_rig(self._root), keys, self._tree, self._springs.keys())

    def _is_seen(self, key: str) -> bool:
        return self._holders.get(key) in self._scene.nodes

    def _joint(self, key: str) -> SimulatedJoint:
        holder, scene = self._holders[key], self._scene
        joint = self._tree.movers[key].joint
        return joint_of(holder, joint, node=scene.nodes[holder], name=shown_name(holder), unit=scene.unit)

    def _unit(self, key: str) -> float:
        scale = self._parts.gears.scale * self._scene.unit
        return coordinate_unit(self._holders[key], self._tree.movers[key].joint, scale)

    def _transfer(self, leader: str, key: str) -> Transfer | None:
        movers, body = self._tree.movers, self._motion.bodies.get(key)
        if body and body.attachment:
            transfer = Transfer(body.attachment.ratio)
        elif not (body or self._tree.moves(leader)):
            # Nothing turns them in the rig, and they share a shaft.
            transfer = Transfer(float(np.sign(self._joint(leader).direction @ self._joint(key).direction)))
        else:
            transfer = transfer_between(movers[leader].law, movers[key].law, self._tree.angles(self._angles.tolist()))
        return transfer and transfer.in_units(self._unit(leader), self._unit(key))
