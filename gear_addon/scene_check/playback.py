"""What Blender evaluates at each time: every mesh that is there, whether an object's own or an instance."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from hashlib import sha1
from math import floor
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...geomlib.arrays import Floats
from ...geomlib.collision.shape import Shape
from ...geomlib.collision.shell_parts import ShellTracker, shells_of
from ...geomlib.errors import GearwrightError
from ..scene import storage
from ..scene.meshes import read_corners, read_vertices
from .scope import Scope
from .shapes import evaluated_mesh, read_shape, stated_tolerance

_NO_STEP = 2**31 - 1
# The survey keeps so many vertices of deforming meshes, which saves playing those times again.
_MOST_KEPT_VERTICES = 10_000_000
# Blender keeps the part of a frame in single precision.
_SAME_TIME = 1e-6


@dataclass(eq=False)
class Source:
    """One evaluated mesh, as far as it has been seen."""

    # The object of the scene that shows it, and the one whose geometry it is.
    owner: Any
    original: Any
    # Blender's numbering of an instance. It is empty for the owner's own mesh.
    path: tuple[int, ...]
    first_matrix: Floats
    # Its first shape, with checksums of the vertices and faces. A mesh that nothing can change has none.
    first: Shape | None = None
    checksums: tuple[bytes, bytes] = (b"", b"")
    deforms: bool = False
    changes_faces: bool = False
    # Whether it has several shells and changing faces, so that no shell can be followed against another.
    is_tangled: bool = False
    tracker: ShellTracker | None = None

    @property
    def name(self) -> str:
        if not self.path:
            return self.owner.name
        return f"{self.owner.name}/{self.original.name}[{'.'.join(map(str, self.path))}]"


@dataclass(frozen=True, eq=False)
class Look:
    """The scene at one time. Matrices are in Blender's units."""

    # Those of the scope's objects, in their order.
    object_matrices: NDArray[np.float32]
    present: set[Source] = field(default_factory=set)
    instance_matrices: dict[Source, Floats] = field(default_factory=dict)
    # Of the meshes that can change, in millimetres.
    vertices: dict[Source, Floats] = field(default_factory=dict)


class Playback:
    """Moves the scene's clock as it is asked for times. As a context manager it puts the clock back.

    `shapes` may keep the meshes that cannot change from an earlier reading of the same scene.
    """

    def __init__(self, context: Any, scope: Scope, shapes: dict[Any, Shape] | None = None) -> None:
        self.scope, self.unit = scope, storage.millimetres_per_unit(context.scene)
        self._scene, self._depsgraph = context.scene, context.evaluated_depsgraph_get()
        self.view_layer = context.view_layer
        # Where the clock is, and where the user left it.
        self.time = self.home = self._clock
        rows = {target: row for row, target in enumerate(bpy.data.objects)}
        self._rows = np.array([rows[target] for target in scope.objects], np.int64)
        self._sources: dict[tuple[Any, Any, tuple[int, ...]], Source] = {}
        self._plain_shapes = {} if shapes is None else shapes
        self._first_shapes: dict[tuple[object, ...], Shape] = {}
        self._surveyed: dict[float, Look] = {}
        self._kept_vertices = 0
        self._last: tuple[float, Look] | None = None
        # The objects that Blender evaluated at some time, and those that showed a point cloud.
        self.evaluated: set[Any] = set()
        self.point_clouds: set[Any] = set()

    def __enter__(self) -> "Playback":
        return self

    def __exit__(self, *_: object) -> None:
        self.rewind()

    @property
    def sources(self) -> list[Source]:
        return list(self._sources.values())

    @property
    def source_count(self) -> int:
        return len(self._sources)

    @property
    def _clock(self) -> float:
        return self._scene.frame_current + self._scene.frame_subframe

    def follow_user(self) -> bool:
        """Say whether someone else has moved the clock. It is then put back to there."""
        has_moved = abs(self._clock - self.time) > _SAME_TIME
        if has_moved:
            self.time = self.home = self._clock
        return has_moved

    def rewind(self) -> None:
        self.go(self.home)

    def go(self, time: float) -> None:
        if time != self.time:
            self._scene.frame_set(floor(time), subframe=time - floor(time))
            self.time = time

    def evaluate(self) -> None:
        """Let Blender work out the present time anew, after a change of what moves the objects."""
        self._scene.frame_set(floor(self.time), subframe=self.time - floor(self.time))
        self._last = None

    def survey(self, time: float) -> None:
        """Look at a time, follow the shells that deform, and keep the matrices for when they are asked for."""
        look = self.look(time)
        for source, vertices in look.vertices.items():
            if source.changes_faces:
                source.is_tangled = source.is_tangled or len(shells_of(self.shape(source, time))) > 1
            elif source.deforms and source.first and len(source.first.triangles):
                source.tracker = source.tracker or ShellTracker(source.first)
                source.tracker.see(vertices)
        tracked = {source: vertices for source, vertices in look.vertices.items() if source.tracker}
        self._kept_vertices += sum(map(len, tracked.values()))
        self._surveyed[time] = replace(look, vertices=tracked if self._kept_vertices < _MOST_KEPT_VERTICES else {})

    def recall(self, time: float, deformed: Collection[Source]) -> Look:
        """Return a look that has at least the vertices of these sources, if they are there."""
        look = self._surveyed.pop(time, None)
        return look if look and look.vertices.keys() >= look.present.intersection(deformed) else self.look(time)

    def look(self, time: float) -> Look:
        if self._last and self._last[0] == time:
            return self._last[1]
        self.go(time)
        matrices = np.empty((len(bpy.data.objects), 4, 4), np.float32)
        bpy.data.objects.foreach_get("matrix_world", matrices.ravel())
        look = Look(matrices[self._rows].transpose(0, 2, 1))
        meshes: dict[int, tuple[Floats, tuple[bytes, bytes]]] = {}
        for key, instance in self._meshes():
            if not (source := self._sources.get(key)):
                source = self._sources[key] = Source(*key, first_matrix=np.array(instance.matrix_world, np.float64))
                source.first = self._first_shape(source, instance.object) if _may_change(source.original) else None
            look.present.add(source)
            if source.path:
                look.instance_matrices[source] = np.array(instance.matrix_world, np.float64)
            if source.first:
                if (address := instance.object.data.as_pointer()) not in meshes:
                    meshes[address] = self._vertices_and_checksums(instance.object)
                look.vertices[source], checksums = meshes[address]
                source.deforms |= checksums != source.checksums
                source.changes_faces |= checksums[1] != source.checksums[1]
                if not np.isfinite(look.vertices[source]).all():
                    raise GearwrightError(f"{source.name} has a vertex that is not a number. Mend it, or delete it.")
        self._last = time, look
        return look

    def shape(self, source: Source, time: float) -> Shape:
        """Objects that show the same mesh share its shape."""
        if source.deforms:
            self.go(time)
            key = source.owner, source.original, source.path
            shapes = (self._read(source, instance.object) for other, instance in self._meshes() if other == key)
            return next(shapes, None) or read_shape(None, source.original, self.unit)
        if source.first:
            return source.first
        mesh = source.original.data
        if (key := (mesh.session_uid, stated_tolerance(source.original), self.unit)) not in self._plain_shapes:
            self._plain_shapes[key] = read_shape(mesh, source.original, self.unit)
        return self._plain_shapes[key]

    def _meshes(self) -> Iterator[tuple[tuple[Any, Any, tuple[int, ...]], Any]]:
        """Yield the meshes that are there now, each with its key. An instance is valid only until the next."""
        for instance in self._depsgraph.object_instances:
            evaluated, path = instance.object, ()
            owner = original = evaluated.original
            if instance.is_instance:
                owner = instance.parent.original
                path = tuple(step for step in instance.persistent_id if step != _NO_STEP)
                # The mesh of a curve or a text is listed as an instance of that.
                if owner == original and len(path) == 1 and owner.type != "MESH":
                    path = ()
            self.evaluated.add(owner)
            if not (instance.show_self and self.scope.takes(owner, original)):
                continue
            if evaluated.type == "MESH":
                yield (owner, original, path), instance
            elif evaluated.type == "POINTCLOUD" and len(evaluated.data.points):
                self.point_clouds.add(owner)

    def _read(self, source: Source, evaluated: Any) -> Shape:
        with evaluated_mesh(evaluated) as mesh:
            return read_shape(mesh, source.original, self.unit)

    def _first_shape(self, source: Source, evaluated: Any) -> Shape:
        source.checksums = self._vertices_and_checksums(evaluated)[1]
        if (key := (*source.checksums, stated_tolerance(source.original))) not in self._first_shapes:
            self._first_shapes[key] = self._read(source, evaluated)
        return self._first_shapes[key]

    def _vertices_and_checksums(self, evaluated: Any) -> tuple[Floats, tuple[bytes, bytes]]:
        with evaluated_mesh(evaluated) as mesh:
            vertices = read_vertices(mesh) if mesh else np.empty((0, 3), np.float32)
            faces = _checksum(read_corners(mesh)) + len(vertices).to_bytes(8) if mesh else b""
        return vertices.astype(np.float64) * self.unit, (_checksum(vertices), faces)


def _checksum(values: NDArray[Any]) -> bytes:
    return sha1(values.tobytes(), usedforsecurity=False).digest()


def _may_change(original: Any) -> bool:
    """Say whether the evaluated mesh could be other than the object's own data."""
    if original.type != "MESH" or original.modifiers or original.data.shape_keys or original.data.animation_data:
        return True
    return original.data.is_editmode or original.parent_type in ("ARMATURE", "LATTICE")
