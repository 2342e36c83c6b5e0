"""A Blender scene as the check reads it: the parts that a playback has shown, at any time."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...geomlib.arrays import Bools, Floats
from ...geomlib.collision.shape import Shape
from ...geomlib.collision.shell_parts import ShellPart, same_place, shells_of
from ...geomlib.design.limits import MOST_PARTS
from ...geomlib.errors import GearwrightError
from ..scene import storage
from .playback import Look, Playback, Source
from .scope import Scope

# The parts within some meshes, by the name of the mesh, with the number of vertices that it had.
Splits = Mapping[str, tuple[int, Sequence[ShellPart]]]


@dataclass(frozen=True, eq=False)
class _Part:
    name: str
    source: Source
    # None for the whole mesh.
    shells: ShellPart | None = None

    @property
    def is_object(self) -> bool:
        return not (self.source.path or self.shells)


class BlenderScene:
    """The parts are first the `objects` that are one part each, and then instances and the parts within meshes.

    The objects that these hang from follow as further nodes. Without `splits`, those are found from the playback.
    """

    def __init__(self, playback: Playback, splits: Splits | None = None) -> None:
        self._playback, self.unit = playback, playback.unit
        rows = {target: row for row, target in enumerate(playback.scope.objects)}
        self.sources = sorted(playback.sources, key=lambda source: rows[source.owner])
        self.splits = _splits(playback) if splits is None else splits
        parts = [part for source in self.sources for part in self._parts_of(source)]
        self._parts = sorted(parts, key=lambda part: not part.is_object)
        self.names = [part.name for part in self._parts]
        self.owners = [part.source.owner for part in self._parts]
        self.originals = [part.source.original for part in self._parts]
        self.objects = [part.source.owner for part in self._parts if part.is_object]

        self._nodes = {target: index for index, target in enumerate(self.objects)}
        self.parents: list[int | None] = [None] * len(self._parts)
        for index, part in enumerate(self._parts):
            self.parents[index] = self._node(part.source.owner.parent if part.is_object else part.source.owner)
        self._ancestors = set(self.parents)
        self._object_nodes = np.array(list(self._nodes.values()), np.int64)
        self._object_rows = np.array([rows[target] for target in self._nodes], np.int64)

        self._fitted = [index for index, part in enumerate(self._parts) if part.shells and part.shells.rest is not None]
        self._deforming: set[int] = set()
        self._shell_shapes: dict[int, Shape] = {}
        self._absent: dict[float, list[int]] = {}

    def _parts_of(self, source: Source) -> list[_Part]:
        count, shell_parts = self.splits.get(source.name, (0, ()))
        if not shell_parts or count != len(self._playback.shape(source, self._playback.time).vertices):
            return [_Part(source.name, source)]
        if len(shell_parts) == 1:
            return [_Part(source.name, source, shell_parts[0])]
        names = _shell_names(source, shell_parts, count)
        return [_Part(name, source, shells) for name, shells in zip(names, shell_parts, strict=True)]

    def _node(self, ancestor: Any) -> int | None:
        if ancestor is not None and ancestor not in self._nodes:
            self._nodes[ancestor] = len(self.parents)
            self.parents.append(None)
            self.parents[self._nodes[ancestor]] = self._node(ancestor.parent)
        return self._nodes.get(ancestor)

    @property
    def nodes(self) -> Mapping[Any, int]:
        """That of each object which is one part, or which a part hangs from."""
        return self._nodes

    @property
    def time(self) -> float:
        return self._playback.time

    def matrices(self, times: Floats, enough: Callable[[], bool] = bool) -> Floats:
        """Once there is `enough`, the later times are left out."""
        result = np.empty((len(times), len(self.parents), 4, 4))
        deformed = {self._parts[index].source for index in self._fitted}
        for done, time in enumerate(times.tolist(), 1):
            look = self._playback.recall(time, deformed)
            self._place(result[done - 1], look, time)
            if enough():
                result = result[:done]
                break
        if not np.isfinite(result).all():
            raise GearwrightError("An object's place is not a number at some frame. Mend its animation, or delete it.")
        return result

    def _place(self, matrices: Floats, look: Look, time: float) -> None:
        matrices[self._object_nodes] = look.object_matrices[self._object_rows]
        for index in range(len(self.objects), len(self._parts)):
            source = self._parts[index].source
            own = look.instance_matrices.get(source, source.first_matrix)
            matrices[index] = own if source.path else matrices[self._nodes[source.owner]]
        if not look.present.issuperset(self.sources):
            self._absent[time] = [index for index, part in enumerate(self._parts) if part.source not in look.present]
            # Blender does not keep the matrix of a hidden object up to date, unless it has a child to carry.
            for index in set(self._absent[time]) - self._ancestors:
                matrices[index] = self._parts[index].source.first_matrix
        matrices[:, :3, 3] *= self.unit
        for index in self._fitted:
            matrices[index] = matrices[index] @ self._shell_pose(index, look)

    def _shell_pose(self, index: int, look: Look) -> Floats:
        """Return the pose of a rigid part in its mesh, and note if it turns out to deform."""
        source, shells = self._parts[index].source, self._parts[index].shells
        assert shells and source.first
        vertices = look.vertices.get(source)
        if vertices is None or vertices.shape != source.first.vertices.shape:
            return np.eye(4)
        pose = shells.pose(vertices)
        if shells.misfit(vertices, pose) > same_place(source.first.tolerance, vertices):
            self._deforming.add(index)
        return pose

    def present(self, times: Floats) -> Bools:
        present = np.ones((len(times), len(self._parts)), bool)
        for row, time in zip(present, times.tolist(), strict=True):
            row[self._absent.get(time, [])] = False
        return present

    def deforms(self, part: int) -> bool:
        source, shells = self._parts[part].source, self._parts[part].shells
        if shells and shells.rest is not None:
            return part in self._deforming or source.changes_faces
        return source.deforms

    def shape(self, part: int, time: float) -> Shape:
        source, shells = self._parts[part].source, self._parts[part].shells
        if shells is None:
            return self._playback.shape(source, float(time))
        if part in self._shell_shapes and not self.deforms(part):
            return self._shell_shapes[part]
        whole = self._playback.shape(source, float(time))
        if len(whole.vertices) != self.splits[source.name][0]:
            return whole
        self._shell_shapes[part] = Shape(shells.own_vertices(whole.vertices), shells.triangles, whole.stated_tolerance)
        return self._shell_shapes[part]


def scene_now(
    context: Any,
    members: Collection[Any] | None = None,
    shapes: dict[Any, Shape] | None = None,
    splits: Splits | None = None,
) -> BlenderScene:
    """Return the parts that are there at the current frame."""
    playback = Playback(context, Scope(context, members), shapes)
    playback.survey(playback.time)
    return BlenderScene(playback, splits)


@contextmanager
def scene_at(context: Any, times: Sequence[float]) -> Iterator[BlenderScene]:
    """Yield the parts that are there at any of these times. The clock is put back afterwards."""
    with Playback(context, Scope(context)) as playback:
        for time in times:
            playback.survey(time)
        yield BlenderScene(playback)


def _splits(playback: Playback) -> Splits:
    """A mesh holds several parts if its shells move against each other, or if it is the only mesh and has several."""
    splits = {}
    sources = playback.sources
    for source in sources:
        if source.changes_faces or storage.root_of(source.original):
            continue
        if source.tracker and source.first:
            parts = source.tracker.parts()
            if len(parts) > 1 or parts[0].rest is not None:
                splits[source.name] = len(source.first.vertices), parts
        elif len(sources) == 1:
            shape = playback.shape(source, playback.time)
            if len(parts := shells_of(shape)) > 1:
                splits[source.name] = len(shape.vertices), parts
    for name, (_, parts) in splits.items():
        if len(parts) > MOST_PARTS:
            raise GearwrightError(
                f"{name} has {len(parts):,} separate shells, and one check takes at most {MOST_PARTS:,} parts. Join "
                "its loose faces, or leave it out."
            )
    return splits


def _shell_names(source: Source, shell_parts: Sequence[ShellPart], vertex_count: int) -> list[str]:
    """Name each part after its bone or other vertex group, where that tells it from the rest, or else number it."""
    groups = [_vertex_group(source.original, int(shells.vertices[0]), vertex_count) for shells in shell_parts]
    uses = Counter(groups)
    return [
        f"{source.name}/{group}" if group and uses[group] == 1 else f"{source.name}[{number}]"
        for number, group in enumerate(groups, 1)
    ]


def _vertex_group(original: Any, vertex: int, vertex_count: int) -> str:
    if original.type != "MESH" or len(original.data.vertices) != vertex_count:
        return ""
    heaviest = max(original.data.vertices[vertex].groups, key=lambda entry: entry.weight, default=None)
    names = original.vertex_groups.keys()
    return names[heaviest.group] if heaviest and heaviest.group < len(names) else ""
