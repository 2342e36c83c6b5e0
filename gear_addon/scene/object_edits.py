"""Follows what the user does to parts with Blender's own tools: delete, duplicate, rename, turn and add a modifier.

It compares the objects with what they were a moment ago. That runs on a timer, so never in the middle of a script or
a drag, and never without a window.
"""

import re
import textwrap
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import bpy

from ...geomlib.design.model import copy_name
from ...geomlib.design.tables import Tables
from ...geomlib.editing.linkages.elements import elements_of
from ...geomlib.editing.linkages.removing import removal_text, with_elements_removed, without_loose
from ...geomlib.editing.standing import with_gears_removed
from ...geomlib.errors import GearwrightError
from ..own_parts.following import follow_objects, joints_state
from . import storage
from .editing import LINKAGE, apply_design, check_built, rename_part, try_design
from .handlers import set_handlers
from .linking import is_local
from .places import keep_common_turn
from .regrouping import set_apart
from .rounding import fit_bevel

_PAUSE = 0.1
# Letters in a line of a message.
_LINE = 90
# Operators that are still moving objects.
_BUSY = ("TRANSFORM_OT_", "OBJECT_OT_duplicate", "GEARWRIGHT_OT_adjust", "GEARWRIGHT_OT_move_pin")


class _Seen(NamedTuple):
    root: int
    part: str
    name: str
    modifiers: int


_known: dict[int, _Seen] = {}
# Blender has pushed an undo step before the design follows, which pushes another. Undo and redo pass over the first.
_halfway: set[int] = set()


def _parts() -> list[tuple[Any, Any]]:
    objects = dict.fromkeys(
        target for scene in bpy.data.scenes for target in scene.objects if storage.part_name(target)
    )
    found = ((target, storage.root_of(target)) for target in objects)
    return [(part, root) for part, root in found if root and is_local(part) and is_local(root)]


def _seen(target: Any, root: Any) -> _Seen:
    return _Seen(root.session_uid, storage.part_name(target), target.name, len(target.modifiers))


@bpy.app.handlers.persistent
def remember(*_: object) -> None:
    _known.clear()
    _known.update({part.session_uid: _seen(part, root) for part, root in _parts()})


def follow_edits() -> list[str]:
    """Bring the designs up to date with their objects. Return what could not be followed, or has gone with them."""
    members: dict[Any, list[Any]] = {}
    for part, root in _parts():
        members.setdefault(root, []).append(part)
    refusals = []
    steps: tuple[Callable[[Any, list[Any]], str | None], ...] = _duplicated, _deleted, _renamed, _modified, _turned
    for root, objects in members.items():
        for step in steps:
            try:
                refusals += filter(None, [step(root, objects)])
            except GearwrightError as error:
                if step is not _turned:
                    refusals.append(f"The design stays as it was. {error}")
    follow_objects()
    remember()
    return refusals


def _before(target: Any, root: Any) -> _Seen | None:
    seen = _known.get(target.session_uid)
    return seen if seen and seen.root == root.session_uid else None


def _duplicated(root: Any, objects: list[Any]) -> None:
    originals = {storage.part_name(target) for target in objects if _before(target, root)}
    fresh = [target for target in objects if not _before(target, root) and storage.part_name(target) in originals]
    while duplicates := {storage.part_name(part): part for part in fresh if storage.root_of(part) == root}:
        if duplicates.keys().isdisjoint(storage.stored_assembly(root).design.gears):
            break
        set_apart(root, duplicates)
        objects[:] = [target for target in objects if storage.root_of(target) == root]


def _deleted(root: Any, objects: list[Any]) -> str | None:
    present = {storage.part_name(target) for target in objects}
    if not (gone := {seen.part for seen in _known.values() if seen.root == root.session_uid} - present):
        return None
    assembly = storage.stored_assembly(root)
    solids: Mapping[str, set[str]] = {
        name: {copy_name(assembly.component_of(name), number) for number in range(assembly.design.copies(name))}
        for name in assembly.design.gears
    }
    gears = [name for name, own in solids.items() if own & gone and not own & present]
    # What is left of a linkage may be a draft, from which more is deleted.
    before = storage.shown_tables(root)
    elements = gone & elements_of(before).keys()
    if not (gears or elements):
        return None
    tables = with_elements_removed(assembly, before, elements)
    if gears:
        check_built(root)
        apply_design(root, tables := with_gears_removed(assembly, gears, without_loose(assembly, tables)))
    else:
        try_design(root, tables)
        if storage.problem_of(root):
            _keep_as_draft(root, tables, present | gone)
    objects[:] = storage.objects_of(root, bpy.data.objects)
    problem = storage.problem_of(root)
    return (
        f"The parts stay, and the edit is kept as a draft: {problem}"
        if problem
        else removal_text(before, tables, elements)
    )


def _keep_as_draft(root: Any, tables: Tables, shown: Collection[str]) -> None:
    """The scene shows what was last built. So the deleted links come back, and with them the place of all on them."""
    problem = storage.problem_of(root)
    apply_design(root, storage.stored_assembly(root).design.tables, restore=True)
    restored = storage.objects_of(root, bpy.data.objects)
    bpy.data.batch_remove([part for part in restored if storage.part_name(part) not in shown])
    storage.store_draft(root, tables, problem)
    storage.blame(root, LINKAGE)
    # The panel shows the ways out only for an active object.
    layer: Any = bpy.context.view_layer
    if layer and root.name in layer.objects:
        layer.objects.active = root


def _renamed(root: Any, objects: list[Any]) -> None:
    for target in objects:
        seen, part = _before(target, root), storage.part_name(target)
        # Blender numbers a name that is taken.
        name = re.sub(r"\.\d{3,}$", "", target.name)
        if seen and seen.name != target.name and name != part:
            design = storage.stored_assembly(root).design
            if part in design.gears or part in elements_of(design.tables):
                rename_part(root, part, name)


def _modified(root: Any, objects: list[Any]) -> None:
    """A Bevel modifier that has just been added, with Blender's own settings, is fitted to the teeth."""
    for part in objects:
        added = part.modifiers[seen.modifiers :] if (seen := _before(part, root)) else ()
        for modifier in added:
            if modifier.type == "BEVEL" and modifier.use_clamp_overlap and abs(modifier.width - 0.1) < 1e-6:
                fit_bevel(modifier, root)


def _turned(root: Any, objects: list[Any]) -> None:
    # Without a snapshot, it was not the user who has just turned them.
    if any(target.select_get() and _before(target, root) for target in objects):
        assembly = storage.stored_assembly(root)
        parts = {name: part for name, part in storage.parts_of(root, objects).items() if name in assembly.components}
        keep_common_turn(root, assembly, parts)


def _state() -> int:
    parts = _parts()
    designs = {storage.design_of(root) for root in {root for _, root in parts}}
    places = ((_seen(part, root), part.location[:], tuple(part.modifiers.keys())) for part, root in parts)
    return hash((frozenset(designs), frozenset(places), joints_state()))


def _pass_over(step: Any) -> None:
    def again() -> None:
        manager: Any = bpy.context.window_manager
        with suppress(RuntimeError), bpy.context.temp_override(window=manager.windows[0]):
            step()

    remember()
    if _state() in _halfway:
        bpy.app.timers.register(again)


@bpy.app.handlers.persistent
def _after_undo(*_: object) -> None:
    _pass_over(bpy.ops.ed.undo)


@bpy.app.handlers.persistent
def _after_redo(*_: object) -> None:
    _pass_over(bpy.ops.ed.redo)


def _when_idle() -> float | None:
    manager: Any = bpy.context.window_manager
    if any(operator.bl_idname.startswith(_BUSY) for window in manager.windows for operator in window.modal_operators):
        return _PAUSE
    before, refusals = _state(), follow_edits()
    with suppress(RuntimeError), bpy.context.temp_override(window=manager.windows[0]):
        if _state() != before:
            _halfway.add(before)
            bpy.ops.ed.undo_push(message="Update Gear Design")
        if refusals:
            lines = [line for refusal in refusals for line in textwrap.wrap(refusal, _LINE)]
            manager.popup_menu(
                lambda menu, context: [menu.layout.label(text=line, translate=False) for line in lines],
                title="Gear Design",
                icon="ERROR",
            )
    return None


@bpy.app.handlers.persistent
def _after_edit(*_: object) -> None:
    if not bpy.app.timers.is_registered(_when_idle):
        bpy.app.timers.register(_when_idle, first_interval=_PAUSE)


def watch_objects(on: bool) -> None:
    handlers = bpy.app.handlers
    hooks = (
        (handlers.depsgraph_update_post, _after_edit),
        (handlers.load_post, remember),
        (handlers.undo_post, _after_undo),
        (handlers.redo_post, _after_redo),
    )
    set_handlers(hooks, on and not bpy.app.background)
    if bpy.app.timers.is_registered(_when_idle):
        bpy.app.timers.unregister(_when_idle)
    _known.clear()
    if on and not bpy.app.background:
        # An add-on may not read the file while it is registered.
        _after_edit()
