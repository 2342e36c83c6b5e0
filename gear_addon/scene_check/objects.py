"""The objects of a scene as their designs know them: which are in mesh, and which make one belt or chain."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...geomlib.arrays import Floats
from ...geomlib.verdicts.pairs import DesignInScene, DesignPair, Solved
from ..contact.lifting import is_simulated
from ..scene import storage
from .scope import collection_members
from .shapes import generated_part


def visible_objects(context: Any, collection: str | None = None) -> list[Any]:
    context.view_layer.update()
    layer, members = context.view_layer, collection_members(context, collection)
    visible = [
        target for target in layer.objects if target.visible_get(view_layer=layer) and not target.get(storage.IGNORE)
    ]
    return visible if members is None else [target for target in visible if target in members]


def roots_among(objects: Sequence[Any]) -> list[Any]:
    return list(dict.fromkeys(filter(None, map(storage.root_of, objects))))


def designed_parts(objects: Sequence[Any]) -> set[int]:
    return {index for index, target in enumerate(objects) if storage.root_of(target) and storage.part_name(target)}


def design_pairs(objects: Sequence[Any]) -> list[DesignPair]:
    """Return the pairs that the stored designs put in mesh, where both gears are among `objects`."""
    return [pair for root in roots_among(objects) for pair in _pairs(root, _solved(root), _indices(root, objects))]


def designs_in(
    scene: Any, objects: Sequence[Any], times: Floats, input_angles: Mapping[Any, Floats]
) -> list[DesignInScene]:
    """`input_angles` holds for each root the angles (times, inputs) of its inputs."""
    designs = []
    for root in roots_among(objects):
        solved, indices = _solved(root), _indices(root, objects)
        pairs = _pairs(root, solved, indices)
        is_whole = storage.parts_of(root, scene.objects).keys() <= indices.keys()
        simulated = {index for index in indices.values() if is_simulated(objects[index])}
        designs.append(
            DesignInScene(solved, indices, pairs, times, input_angles[root], _start(root), is_whole, simulated)
        )
    return designs


def _solved(root: Any) -> Solved:
    assembly = storage.stored_assembly(root)
    return Solved(assembly.design.tables, assembly)


def _indices(root: Any, objects: Sequence[Any]) -> dict[str, int]:
    places = {target: index for index, target in enumerate(objects)}
    return {name: places[target] for name, target in storage.parts_of(root, objects).items()}


def _start(root: Any) -> float:
    """A fly-in brings the parts together during the delay."""
    return 1 + root["delay"] if root.get("delay") else -float("inf")


def _pairs(root: Any, solved: Solved, indices: Mapping[str, int]) -> list[DesignPair]:
    assembly = solved.assembly
    return [
        DesignPair.of(solved, number, indices[driver], indices[driven], _start(root))
        for number, mesh in enumerate(assembly.meshes)
        if (driver := assembly.component_of(mesh.driver)) in indices
        and (driven := assembly.component_of(mesh.driven)) in indices
    ]


def wholes_among(objects: Sequence[Any]) -> dict[int, int]:
    """Give each part of a belt or a chain the index of the first part of that."""
    firsts, found = dict[tuple[Any, str], int](), dict[int, int]()
    for index, target in enumerate(objects):
        if (generated := generated_part(target)) and (whole := generated[0].whole):
            found[index] = firsts.setdefault((storage.root_of(target), whole), index)
    return found


def loops_among(objects: Sequence[Any], firsts: Mapping[int, int]) -> list[str]:
    """Return the name of one object for each belt or chain, given what `wholes_among` found."""
    return [
        min((objects[index].name for index in firsts if firsts[index] == first), key=len)
        for first in dict.fromkeys(firsts.values())
    ]


def objects_of_part(scene: Any, name: str) -> list[Any]:
    """Return the object that shows a part of a result, and after it the other pieces of its belt or chain."""
    owners = [target for target in scene.objects if f"{name}/".startswith((f"{target.name}/", f"{target.name}["))]
    if not owners:
        return []
    owner, objects = max(owners, key=lambda target: len(target.name)), list(scene.objects)
    wholes = wholes_among(objects)
    whole = wholes.get(objects.index(owner))
    return [owner, *(objects[index] for index, first in wholes.items() if first == whole and objects[index] != owner)]
