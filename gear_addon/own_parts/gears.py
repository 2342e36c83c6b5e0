"""The parts of a design, or the gears of a rig, as they stand in the scene and as their drivers move them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import tau
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix

from ...geomlib.arrays import Floats
from ...geomlib.errors import GearwrightError
from ...geomlib.kinematics.joints import Fixed, Joint, Prismatic, Revolute
from ...geomlib.kinematics.laws import Law
from ...geomlib.linkages.model import GROUND
from ...geomlib.own_parts.movers import Mover, MoverTree
from ...geomlib.transforms import euler_angles
from ..contact.shelf import channel_of
from ..scene import storage
from ..scene.linking import check_local
from . import marks

_PART, _RIG_GEAR, _RIG_PIVOT = "part:", "gear:", "axis:"
# As `rig_joint` writes a steady law: the rate, and the value at rest.
_STEADY = re.compile(r"([-\d.e+]+) \* \(whole \+ part\) \+ ([-\d.e+]+)")


@dataclass(frozen=True, eq=False)
class Gears:
    """The tree's lengths are the root's own, divided by `scale`. Those of a design are millimetres."""

    root: Any
    tree: MoverTree
    # By their keys.
    objects: dict[str, Any]
    scale: float = 1.0

    @property
    def space(self) -> Floats:
        """The matrix from the tree's space to the world."""
        return (matrix_of(self.root.matrix_world) if self.root else np.eye(4)) @ self.to_units

    @property
    def to_units(self) -> Floats:
        return np.diag([self.scale, self.scale, self.scale, 1.0])

    def in_units(self, matrix: Floats) -> Matrix:
        return Matrix((self.to_units @ matrix @ np.linalg.inv(self.to_units)).tolist())


def matrix_of(matrix: Matrix) -> Floats:
    return np.array(matrix, np.float64)


def part_key(name: str) -> str:
    return _PART + name


def key_of(gear: Any, create: bool = True) -> str:
    """Return the key of a design's part, or of a gear in a rig. That is given one if it has none of its own."""
    if not marks.is_rig_gear(gear):
        return part_key(storage.part_name(gear))
    if create:
        earlier = [other for other in marks.root_above(gear).children_recursive if other.name < gear.name]
        if marks.KEY not in gear or any(other.get(marks.KEY) == gear[marks.KEY] for other in earlier):
            check_local([gear])
            gear[marks.KEY] = marks.random_key()
    return f"{_RIG_GEAR}{gear.get(marks.KEY)}"


def gears_of(root: Any) -> Gears:
    """Without a root there is only the ground, which is the world."""
    if not root:
        return Gears(None, MoverTree({}, turns=(0.0,), inputs=("the input",)), {})
    return _of_rig(root) if storage.is_rig(root) else _of_design(root)


def _mount(target: Any, turn: float) -> Floats:
    """Return where an object's joint stands in its parent, with a move by hand."""
    angles = Euler((*target.rotation_euler[:2], turn), "ZYX")
    return matrix_of(target.matrix_parent_inverse) @ matrix_of(Matrix.LocRotScale(target.location, angles, None))


def _of_design(root: Any) -> Gears:
    assembly, scale = storage.stored_assembly(root), storage.stored_scale(root)
    parts = storage.parts_of(root, bpy.data.objects)
    to_units = np.diag([scale, scale, scale, 1.0])
    movers, objects = dict[str, Mover](), dict[str, Any]()
    for name, part in assembly.components.items():
        mount, tail = part.mount, np.eye(4)
        if (target := parts.get(name)) and target.users_collection:
            objects[part_key(name)] = target
            mount = np.linalg.inv(to_units) @ _mount(target, euler_angles(part.mount)[2]) @ to_units
            tail = np.diag([*target.scale, 1.0])
        parent = part_key(assembly.component_of(part.parent)) if part.parent else GROUND
        movers[part_key(name)] = Mover(name=name, parent=parent, mount=mount, joint=part.joint, law=part.law, tail=tail)
    tree = MoverTree(movers, turns=tuple(assembly.design.motion.all_turns), inputs=tuple(assembly.inputs))
    return Gears(root, tree, objects, scale)


def _of_rig(root: Any) -> Gears:
    """A gear's origin may be anywhere, so it is fixed to a mover that stands for its pivot."""
    data, movers, objects = storage.stored_rig(root), dict[str, Mover](), dict[str, Any]()
    above, still = [(root, GROUND)], Law.still(1)
    for parent, parent_key in above:
        for child in sorted(parent.children, key=lambda child: child.name):
            if child.get(storage.RIG_PIVOT):
                key = _RIG_PIVOT + child.name
                joint, law = _motion(child)
                mount = _mount(child, child.rotation_euler.z if joint.slides else 0.0)
                movers[key] = Mover(name=child.name, parent=parent_key, mount=mount, joint=joint, law=law)
                above.append((child, key))
            elif parent_key:
                for key, gear, mount in _keyed(child, np.eye(4)):
                    if key not in movers:
                        movers[key] = Mover(name=gear.name, parent=parent_key, mount=mount, joint=Fixed(), law=still)
                        objects[key] = gear
    return Gears(root, MoverTree(movers, turns=(float(data["turns"]),), inputs=(str(data["input"]),)), objects)


def rig_pivots(root: Any) -> dict[str, Any]:
    """Return the empties that turn a rig's gears, by the keys of their movers."""
    return {_RIG_PIVOT + child.name: child for child in root.children_recursive if child.get(storage.RIG_PIVOT)}


def _keyed(target: Any, above: Floats) -> Iterator[tuple[str, Any, Floats]]:
    """Yield the gears that joints refer to, with their places on a pivot. One that was replaced hangs on its copy."""
    place = above @ matrix_of(target.matrix_parent_inverse) @ matrix_of(target.matrix_basis)
    if marks.KEY in target and target.users_collection:
        yield f"{_RIG_GEAR}{target[marks.KEY]}", target, place
    for child in (child for child in target.children if not marks.is_pivot(child)):
        yield from _keyed(child, place)


def _motion(pivot: Any) -> tuple[Joint, Law]:
    """Read a rig's law off its drivers. Its stored speeds are rounded, and a link would drift off its pin by them."""
    curves = pivot.animation_data.drivers if pivot.animation_data else ()
    expressions = {channel_of(pivot, curve): curve.driver.expression for curve in curves}
    try:
        if found := _STEADY.search(expressions.get(("rotation_euler", 2), "")):
            rate, start = map(float, found.groups())
            return Revolute(), Law(tau * start, rate, (rate,))
        if found := _STEADY.search(expressions.get(("delta_location", 0), "")):
            shares = [float(expressions["delta_location", axis].rpartition("*")[2]) for axis in range(3)]
            rate, start = map(float, found.groups())
            return Prismatic(), Law(start, rate / tau, (rate / tau,)).times(float(np.linalg.norm(shares)))
    except (KeyError, ValueError):
        pass
    raise GearwrightError(f"The drivers of {pivot.name} have been changed. Rig its gears again.")
