"""Lets all the parts of a design follow by contact."""

from collections.abc import Callable
from typing import Any

import bpy

from ...geomlib.errors import GearwrightError
from ...geomlib.simulating.options import read_options
from ...geomlib.simulating.roles import roles_of
from ...geomlib.simulating.runs import NOTHING_FOLLOWS
from ..scene import storage
from ..scene.linking import check_local
from .measures import store_choices
from .records import MEASURES, WHOLE_DESIGN, mark_whole_design


def let_design_follow(root: Any, output: str | None, turns: float | None) -> Callable[[], None]:
    """Mark it for the scene's next simulation, and return what takes that back. A refusal changes nothing."""
    check_local([root])
    assembly = storage.stored_assembly(root)
    read_options(assembly, {"output": output, "turns": turns})
    if not roles_of(assembly, assembly.components).followers:
        raise GearwrightError(f"{root.name}: {NOTHING_FOLLOWS} To see whether its parts collide, use Check.")
    name, before = root.name, {key: root[key] for key in (WHOLE_DESIGN, MEASURES) if key in root}
    mark_whole_design(root, True)
    store_choices(root, output, turns)

    def take_back() -> None:
        if own := bpy.data.objects.get(name):
            mark_whole_design(own, False)
            for key, value in before.items():
                own[key] = value

    return take_back
