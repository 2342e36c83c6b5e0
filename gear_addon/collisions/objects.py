"""The objects of a scene as the check sorts them: checked or left out, and in mesh by their design."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...geomlib.checking.pairs import DesignPair, Solved
from ..scene import storage
from ..scene.viewing import GEOMETRY_TYPES
from .shapes import generated_part


def visible_objects(context: Any) -> list[Any]:
    context.view_layer.update()
    layer = context.view_layer
    return [each for each in layer.objects if each.visible_get(view_layer=layer) and not each.get(storage.IGNORE)]


def left_out(context: Any, checked: Sequence[Any]) -> list[dict[str, str]]:
    """Return the scene's objects that have or instance geometry and are not among `checked`, each with the reason."""
    taken, visible = set(checked), set(visible_objects(context))

    def reason(each: Any) -> str:
        return "ignored" if each.get(storage.IGNORE) else "outside_collection" if each in visible else "hidden"

    return [
        {"part": each.name, "reason": reason(each)}
        for each in sorted(context.scene.objects, key=lambda each: each.name)
        if each not in taken and (each.type in GEOMETRY_TYPES or each.instance_collection)
    ]


def roots_among(objects: Sequence[Any]) -> list[Any]:
    return list(dict.fromkeys(filter(None, map(storage.root_of, objects))))


def designed_parts(objects: Sequence[Any]) -> set[int]:
    return {index for index, each in enumerate(objects) if storage.root_of(each) and storage.part_name(each)}


def design_pairs(objects: Sequence[Any]) -> list[DesignPair]:
    """Return the pairs that the stored designs put in mesh, where both gears are among `objects`."""
    index, found = {each: number for number, each in enumerate(objects)}, []
    for root in roots_among(objects):
        assembly, parts = storage.stored_assembly(root), storage.parts_of(root, objects)
        # A fly-in brings the parts together during the delay.
        solved = Solved(assembly.design.tables, assembly)
        start = 1 + root["delay"] if root.get("delay") else -float("inf")
        found += [
            DesignPair.of(solved, number, index[parts[driver]], index[parts[driven]], start)
            for number, mesh in enumerate(assembly.meshes)
            if (driver := assembly.component_of(mesh.driver)) in parts
            and (driven := assembly.component_of(mesh.driven)) in parts
        ]
    return found


def wholes_among(objects: Sequence[Any]) -> dict[int, int]:
    """Give each part of a belt or a chain the index of the first part of that."""
    firsts, found = dict[tuple[Any, str], int](), dict[int, int]()
    for index, each in enumerate(objects):
        if (generated := generated_part(each)) and (whole := generated[0].whole):
            found[index] = firsts.setdefault((storage.root_of(each), whole), index)
    return found


def loops_among(objects: Sequence[Any], firsts: Mapping[int, int]) -> list[str]:
    """Return the name of one object for each belt or chain, given what `wholes_among` found."""
    return [
        min((objects[each].name for each in firsts if firsts[each] == first), key=len)
        for first in dict.fromkeys(firsts.values())
    ]
