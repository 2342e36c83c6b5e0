"""What Seamless Loop, Bake, Fly In and the exports need to know of the user's objects on a design."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.linalg import inv

from ...geomlib.animation.exploded_view import OwnSolid
from ...geomlib.animation.timing import KeyedLaw
from ...geomlib.arrays import Floats, Ints
from ...geomlib.collision.shape import Shape
from ...geomlib.kinematics.laws import Law
from ...geomlib.own_parts.movers import Mover
from ...geomlib.transforms import apply
from ..scene import storage
from ..scene.meshes import read_triangles, read_vertices
from ..scene.viewing import GEOMETRY_TYPES
from . import marks
from .gears import matrix_of, part_key
from .pivots import OwnParts

# As a share of a part's reach from its pivot: how far it may stray between two keyframes.
_BETWEEN_KEYS = 1e-4


class OwnScene:
    """The user's objects on a design as they move. Their bodies are known by their keys."""

    def __init__(self, root: Any) -> None:
        self._root, self._parts = root, OwnParts(root)
        self._motion = self._parts.solve()
        self.pivots = {key: self._parts.pivots[key] for key in self._motion.movers}

    @cached_property
    def _objects(self) -> dict[str, list[Any]]:
        """By the body or the part that they move with."""
        keys = {pivot: key for key, pivot in self.pivots.items()}
        found = dict[str, list[Any]]()
        for target in (target for target in marks.own_objects(self._root) if not target.hide_render):
            gear = marks.gear_of(target)
            key = part_key(storage.part_name(gear)) if gear else keys.get(marks.pivot_of(target))
            if key and key in self._motion.tree:
                found.setdefault(key, []).append(target)
        return found

    def lineages(self) -> list[Mover]:
        """Return all that must stand as it did for the objects to do so. None of them is taken to be symmetrical."""
        tree = self._motion.tree
        return [tree.movers[own] for own in dict.fromkeys(own for key in self._objects for own in tree.lineage(key))]

    def laws(self) -> dict[Any, Law]:
        """Return that of each pivot."""
        return {self.pivots[key]: mover.law for key, mover in self._motion.movers.items()}

    def keyed_laws(self) -> Iterator[KeyedLaw]:
        for key, mover in self._motion.movers.items():
            back = inv(matrix_of(self.pivots[key].matrix_world) @ self._parts.gears.to_units)
            boxes = (
                apply(back @ matrix_of(own.matrix_world), np.array(own.bound_box)) for own in self._objects.get(key, ())
            )
            reach = max((float(np.linalg.norm(box, axis=1).max()) for box in boxes), default=0.0) or 1.0
            yield KeyedLaw(mover.law, mover.joint.slides, reach, _BETWEEN_KEYS * reach)

    def solids(self, depsgraph: Any) -> list[OwnSolid]:
        """Return each body, parents first, and for each part of the design what was parented to it by hand."""
        tree, gears, solids = self._motion.tree, self._parts.gears, []
        for key in [*(key for key in self._objects if key not in self.pivots), *self.pivots]:
            mover, is_body = tree.movers[key], key in self.pivots
            holder = self.pivots[key] if is_body else gears.objects[key]
            # A fly-in that is there already moves the holder too.
            back = inv(matrix_of(holder.matrix_world) @ gears.to_units)
            vertices, triangles = joined_mesh(depsgraph, self._objects.get(key, ()), back)
            parent = mover.parent if is_body else key
            solids.append(
                OwnSolid(
                    name=key if is_body else f"on {key}",
                    parent=parent if parent in self.pivots else tree.movers[parent].name if parent else None,
                    pose=tree.joint_poses(key, tree.angles())[0],
                    shape=Shape(vertices, triangles) if len(triangles) else None,
                    is_loose=is_body,
                )
            )
        return solids

    def name(self, key: str) -> str:
        """Return the user's name of a body. Any other name is left as it is."""
        return self._parts.name(key) if key in self.pivots else key


def joined_mesh(depsgraph: Any, objects: Iterable[Any], from_world: Floats) -> tuple[Floats, Ints]:
    """Return the vertices and the triangles of some objects, with their modifiers. Mirrored ones still face outward."""
    vertices, triangles = [np.empty((0, 3))], [np.empty((0, 3), np.int64)]
    for target in with_faces(list(objects)):
        evaluated, matrix = target.evaluated_get(depsgraph), from_world @ matrix_of(target.matrix_world)
        if mesh := evaluated.to_mesh():
            faces = read_triangles(mesh) + sum(map(len, vertices))
            triangles.append(faces[:, ::-1] if np.linalg.det(matrix) < 0 else faces)
            vertices.append(apply(matrix, read_vertices(mesh).astype(np.float64)))
        evaluated.to_mesh_clear()
    return np.concatenate(vertices), np.concatenate(triangles)


def with_faces(objects: Sequence[Any]) -> list[Any]:
    """Return those that may show as solids. A Boolean's cutter is hidden from renders."""
    return [own for own in objects if own.type in GEOMETRY_TYPES and not (own.hide_render or own.get(storage.IGNORE))]
