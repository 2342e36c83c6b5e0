"""The plans of the designs that are simulated as a whole, or of which some parts follow."""

from collections.abc import Mapping
from typing import Any

from ...geomlib.arrays import Floats
from ...geomlib.following.designs import DesignPlan
from ...geomlib.verdicts.pairs import Solved
from ..scene import storage
from ..scene_check.blender_scene import BlenderScene
from .measures import stored_options
from .records import WHOLE_DESIGN


def design_plan(
    root: Any, scene: BlenderScene, springs: Mapping[Any, float], times: Floats, angles: Floats
) -> DesignPlan | None:
    """`springs` has that of each follower's holder in the scene. Return None if none of the design's parts follows."""
    assembly = storage.stored_assembly(root)
    parts = {name: part for name, part in storage.parts_of(root, scene.nodes).items() if name in assembly.components}
    own = {name: springs[part] for name, part in parts.items() if part in springs}
    if not (own or WHOLE_DESIGN in root):
        return None
    return DesignPlan(
        solved=Solved(assembly.design.tables, assembly),
        nodes={name: scene.nodes[part] for name, part in parts.items()},
        times=times,
        angles=angles,
        springs=None if WHOLE_DESIGN in root else own,
        options=stored_options(root, assembly) if WHOLE_DESIGN in root else None,
    )
