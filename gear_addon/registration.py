"""Adds everything to Blender, and takes it away again."""

import atexit
import sys
from collections.abc import Callable
from typing import Any

import bpy

from .cli import main
from .contact.staleness import watch_staleness
from .operators import (
    adding,
    animating,
    cams,
    checking,
    contact,
    curves,
    editing,
    files,
    imported_gears,
    linkages,
    loading,
    own_parts,
    planets,
    presets,
    simulating,
    sizing,
)
from .panels import basics, collisions, element, gear, output, pairs, proposals, simulation, start, strength
from .panels import cams as cams_panel
from .panels import contact as contact_panel
from .panels import imported_gears as imported_gears_panel
from .panels import linkages as linkages_panel
from .panels import own_parts as own_parts_panel
from .panels import planets as planets_panel
from .panels.pictures import PICTURES
from .properties.demand import DemandProperties, GoalProperties
from .properties.design import DesignProperties
from .properties.window import WindowProperties
from .scene.keyed_speed import watch_speeds
from .scene.migration import migrate_on_load
from .scene.object_edits import watch_objects
from .scene_check.live import LIVE
from .scene_check.showing import SHOWING
from .viewport import gear_tool, gizmos, pins
from .viewport.findings import OVERLAY
from .viewport.ghosts import forget_ghosts
from .viewport.guides import show_guides

_OPERATORS = (adding, planets, editing, animating, checking, loading, files, sizing, presets, imported_gears, curves)
_MODULES = (
    *_OPERATORS,
    linkages,
    cams,
    own_parts,
    contact,
    simulating,
    gear_tool,
    gizmos,
    pins,
    start,
    proposals,
    own_parts_panel,
    imported_gears_panel,
    element,
    basics,
    cams_panel,
    linkages_panel,
    collisions,
    simulation,
    gear,
    pairs,
    planets_panel,
    strength,
    output,
    contact_panel,
)
_GROUPS: dict[Any, Any] = {bpy.types.Object: DesignProperties, bpy.types.WindowManager: WindowProperties}

_undo_steps: list[Callable[[], object]] = []


def register() -> None:
    if _undo_steps:
        return
    _undo_steps.append(PICTURES.close)
    for each in (
        DemandProperties,
        GoalProperties,
        *_GROUPS.values(),
        *(class_ for module in _MODULES for class_ in module.CLASSES),
    ):
        bpy.utils.register_class(each)
        _undo_steps.append(lambda each=each: bpy.utils.unregister_class(each))
    for owner, group in _GROUPS.items():
        owner.gearwright = bpy.props.PointerProperty(type=group)
        _undo_steps.append(lambda owner=owner: delattr(owner, "gearwright"))
    for name, entry in start.MENU_ENTRIES.items():
        getattr(bpy.types, name).append(entry)
        _undo_steps.append(lambda name=name, entry=entry: getattr(bpy.types, name).remove(entry))
    _undo_steps.extend([lambda: LIVE.switch(False), lambda: SHOWING.switch(False), lambda: OVERLAY.switch(False)])
    for switch in (migrate_on_load, watch_speeds, watch_objects, watch_staleness, show_guides):
        switch(True)
        _undo_steps.append(lambda switch=switch: switch(False))
    if not bpy.app.background:
        status_bar: Any = bpy.types.STATUSBAR_HT_header
        status_bar.prepend(gear_tool.in_status_bar)
        bpy.utils.register_tool(gear_tool.GearTool, separator=True)
        _undo_steps.append(lambda: status_bar.remove(gear_tool.in_status_bar))
        _undo_steps.extend([forget_ghosts, gear_tool.remove_tool])
    command: Any = bpy.utils.register_cli_command("gearwright", main)
    _undo_steps.append(lambda: bpy.utils.unregister_cli_command(command))


def unregister() -> None:
    while _undo_steps:
        _undo_steps.pop()()


def _release_bpy() -> None:
    """Let the bpy module shut down, which it does only once nothing is registered and nothing refers to it.

    Otherwise the process crashes or hangs on exit. Property callbacks outlive their modules, and would hold it.
    """
    unregister()
    for namespace in [vars(module) for name, module in sys.modules.items() if name.startswith(f"{__package__}.")]:
        namespace.clear()
    # An installed extension is asked once more, as bpy shuts down.
    globals()["unregister"] = lambda: None


# The Blender program, which has a path, sees to all that itself.
if not bpy.app.binary_path:
    atexit.register(_release_bpy)
