"""Which objects follow by contact. A follower's holder is the object that has its joint: itself, or its pivot."""

from collections.abc import Iterable
from dataclasses import replace
from math import isfinite
from typing import Any

from ...geomlib.errors import GearwrightError
from ..own_parts import marks
from ..own_parts.pivots import OwnParts
from ..scene import storage
from ..scene.baking import unbake
from ..scene.linking import check_local
from .records import WHOLE_DESIGN, spring_of, store_spring


def holder_of(target: Any) -> Any:
    """Return None for an object that has no joint."""
    if pivot := marks.pivot_of(target):
        return pivot
    gear = marks.gear_of(target)
    return gear.parent if gear and marks.is_rig_gear(gear) else gear


def shown_name(holder: Any) -> str:
    """A pivot goes by the name of its part."""
    if marks.is_pivot(holder):
        return min((part.name for part in marks.parts_on(holder)), default=holder.name)
    return (marks.gear_of(holder) or holder).name


def followers_among(objects: Iterable[Any]) -> dict[Any, float]:
    """Return the spring of each holder. A pivot whose part has been deleted holds nothing."""
    springs = ((holder, spring_of(holder)) for holder in objects)
    return {
        holder: spring
        for holder, spring in springs
        if spring is not None and (not marks.is_pivot(holder) or marks.parts_on(holder))
    }


def whole_designs_among(objects: Iterable[Any]) -> list[Any]:
    return [root for root in objects if WHOLE_DESIGN in root and storage.root_of(root) == root]


def set_spring(holder: Any, spring: float | None) -> None:
    """Make it a follower, or with None no longer. A refusal changes nothing."""
    if spring is not None and not isfinite(spring):
        raise GearwrightError("The spring is not a number.")
    check_local([holder])
    if not marks.is_pivot(holder):
        if spring is not None and (root := storage.root_of(holder)):
            _check_design_part(root, holder)
        store_spring(holder, spring)
        return
    parts = OwnParts(marks.root_above(holder))
    if parts.follow() and parts.root:
        unbake(parts.root)
    if not (key := next((key for key, pivot in parts.pivots.items() if pivot == holder), None)):
        raise GearwrightError("What this part was joined to has been deleted. Give it a hinge or a slide.")
    parts.bodies[key] = replace(parts.bodies[key], spring=spring)
    if spring is not None and (note := parts.solve().notes.get(key)):
        raise GearwrightError(note.text)
    parts.write(driven_too=False)


def _check_design_part(root: Any, target: Any) -> None:
    assembly, name = storage.stored_assembly(root), storage.part_name(target)
    if storage.parts_of(root, root.children_recursive).get(name) != target or name not in assembly.components:
        raise GearwrightError(f"{target.name} is a duplicate that its design does not know. Use the original.")
    part = assembly.components[name]
    if any(name in placed.motion.linkage.links for placed in assembly.linkages):
        raise GearwrightError(
            f"{target.name} is a link in a loop of joints, and a follower has one joint. Let the gear that moves it "
            "follow contact."
        )
    if part.is_round:
        raise GearwrightError(f"{target.name} only rolls, so no contact turns it. Select the part that carries it.")
    if not (part.joint.turns or part.joint.slides):
        raise GearwrightError(f"{target.name} has no hinge or slide of its own. Select a part that turns or slides.")
