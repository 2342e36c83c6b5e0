"""A Blender scene as the check reads it: its visible geometry, instances included, at any time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import floor
from typing import Any
from zlib import crc32

import bpy
import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.collision.shape import Shape
from ...geomlib.errors import GearwrightError, figure
from ..scene.meshes import read_vertices
from ..scene.storage import millimetres_per_unit
from ..scene.viewing import GEOMETRY_TYPES
from .shapes import evaluated_mesh, read_shape, stated_tolerance

_NO_STEP = 2**31 - 1


@dataclass(frozen=True)
class _Instance:
    """One of the things that `owner` instances, known from frame to frame by its `path`."""

    owner: Any
    path: tuple[int, ...]


class BlenderScene:
    """Moves the scene's clock as it is asked for times. As a context manager it puts the clock back.

    The parts are the objects with geometry and then the instances. Their ancestors follow as further nodes.
    `shapes` may keep the meshes that cannot change from an earlier reading of the same scene.
    """

    def __init__(self, context: Any, objects: Sequence[Any], shapes: dict[Any, Shape] | None = None) -> None:
        self._scene, self._depsgraph = context.scene, context.evaluated_depsgraph_get()
        self.unit = millimetres_per_unit(context.scene)
        self._start = self._time = context.scene.frame_current + context.scene.frame_subframe
        self._owners = set(objects)
        self.objects = [each for each in objects if each.type in GEOMETRY_TYPES]
        found = [(key, each.object.name, each.object.original) for key, each in self._instanced()]
        self._instances = {key: len(self.objects) + number for number, (key, _, _) in enumerate(found)}
        self.names = [each.name for each in self.objects]
        self.names += [f"{key.owner.name}/{name}[{'.'.join(map(str, key.path))}]" for key, name, _ in found]

        self.owners = self.objects + [key.owner for key in self._instances]
        self._nodes = {each: index for index, each in enumerate(self.objects)}
        self.parents: list[int | None] = [None] * len(self.names)
        for index, parent in enumerate([each.parent for each in self.objects] + [key.owner for key in self._instances]):
            self.parents[index] = self._node(parent)
        rows = {each: row for row, each in enumerate(bpy.data.objects)}
        self._rows = np.array([rows[each] for each in self._nodes], np.int64)

        self.originals = self.objects + [original for _, _, original in found]
        self._watched = {index for index, each in enumerate(self.originals) if _may_deform(each)}
        self._prints: dict[int, int] = {}
        self._deforming: set[int] = set()
        self._shapes = {} if shapes is None else shapes

    def __enter__(self) -> "BlenderScene":
        return self

    def __exit__(self, *_: object) -> None:
        self.rewind()

    def rewind(self) -> None:
        self._go(self._start)

    @property
    def time(self) -> float:
        return self._time

    def _node(self, ancestor: Any) -> int | None:
        if ancestor is not None and ancestor not in self._nodes:
            self._nodes[ancestor] = len(self.parents)
            self.parents.append(None)
            self.parents[self._nodes[ancestor]] = self._node(ancestor.parent)
        return self._nodes.get(ancestor)

    def _go(self, time: float) -> None:
        if time != self._time:
            self._scene.frame_set(floor(time), subframe=time - floor(time))
            self._time = time

    def _instanced(self) -> Iterator[tuple[_Instance, Any]]:
        """Yield the instances that are there now. Each is valid only until the next is asked for."""
        for each in self._depsgraph.object_instances:
            if not (each.is_instance and each.object.type in GEOMETRY_TYPES and each.parent.original in self._owners):
                continue
            path = tuple(step for step in each.persistent_id if step != _NO_STEP)
            # A curve or a text lists its mesh once more, as an instance of itself.
            if each.object.type == each.object.original.type or each.object.original.type not in GEOMETRY_TYPES:
                yield _Instance(each.parent.original, path), each

    def matrices(self, times: Floats, enough: Callable[[], bool] = bool) -> Floats:
        """Once there is `enough`, the later times are left out."""
        everything = np.empty((len(bpy.data.objects), 4, 4), np.float32)
        result, nodes = (
            np.empty((len(times), len(self.parents), 4, 4)),
            np.array(list(self._nodes.values()), np.int64),
        )
        for done, (row, time) in enumerate(zip(result, times.tolist(), strict=True), 1):
            self._go(time)
            bpy.data.objects.foreach_get("matrix_world", everything.ravel())
            row[nodes] = everything[self._rows].transpose(0, 2, 1)
            for index in [index for index in self._watched if index < len(self.objects)]:
                self._watch(index, self.objects[index].evaluated_get(self._depsgraph))
            if self._instances:
                self._read_instances(row)
            if enough():
                result = result[:done]
                break
        if not np.isfinite(result).all():
            raise GearwrightError("An object's place is not a number at some frame. Mend its animation, or hide it.")
        result[..., :3, 3] *= self.unit
        return result

    def _read_instances(self, row: Floats) -> None:
        seen = set()
        for key, each in self._instanced():
            seen.add(key)
            if (index := self._instances.get(key)) is not None:
                row[index] = each.matrix_world
                if index in self._watched:
                    self._watch(index, each.object)
        if changed := seen ^ self._instances.keys():
            raise GearwrightError(
                f"{changed.pop().owner.name} has other instances at frame {figure(self._time)}, so they cannot be "
                "followed. Realize them, or leave the object out of the check."
            )

    def _watch(self, index: int, evaluated: Any) -> None:
        with evaluated_mesh(evaluated) as mesh:
            mark = crc32(read_vertices(mesh).tobytes()) if mesh else 0
        if self._prints.setdefault(index, mark) != mark:
            self._deforming.add(index)
            self._watched.remove(index)

    def deforms(self, part: int) -> bool:
        return part in self._deforming

    def shape(self, part: int, time: float) -> Shape:
        self._go(float(time))
        if part < len(self.objects):
            return self._shape(part, self.objects[part].evaluated_get(self._depsgraph))
        return next(
            self._shape(part, each.object) for key, each in self._instanced() if self._instances.get(key) == part
        )

    def _shape(self, part: int, evaluated: Any) -> Shape:
        """Objects that share a mesh which cannot change share its shape too."""
        original = evaluated.original
        key = None if _may_deform(original) else (original.data.session_uid, stated_tolerance(original), self.unit)
        if key not in self._shapes:
            with evaluated_mesh(evaluated) as mesh:
                shape = read_shape(mesh, original, self.unit)
            if key is None:
                return shape
            self._shapes[key] = shape
        return self._shapes[key]


def _may_deform(original: Any) -> bool:
    if original.type != "MESH" or original.modifiers or original.data.shape_keys or original.data.animation_data:
        return True
    return original.parent_type in ("ARMATURE", "LATTICE")
