"""Dragging a pin of the walker, against one edit of a pair in the panel. Nothing is drawn, and times are of the CPU."""

import time
from collections.abc import Callable
from itertools import count

import bpy
import gearwright
from dragging import ray
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.gear_addon.scene import storage
from gearwright.geomlib.editing.linkage_tools.dragging import PinDrag
from gearwright.geomlib.editing.linkage_tools.paths import traced_path
from timing import example_tables, least_times, load, print_table
from trains import train

ROUNDS = 15
# Each pin, and a way in which it can go.
DRAGS = {"foot": 1 + 1j, "b": -1j, "hip": 1j, "a": -1 + 0j}
# With b moved so far, the crank cannot go round.
TO_DEAD_POINT = -55j
_NEW = count()


def shown(target: bpy.types.Object) -> object:
    """Update the scene, and return what the panel and the viewport then show."""
    bpy.context.view_layer.update()
    selection = selection_of(target)
    if selection.noun:
        own = selection.element_figures, traced_path(selection.assembly, selection.focus.element)
    else:
        own = selection.figures("gear"), selection.figures("pair")
    return own, selection.notices, selection.summary, selection.power


def pair_edit() -> Callable[[], object]:
    """Each value is new, so that no cache has seen it."""
    gear = bpy.data.objects["g1"]

    def edit() -> object:
        gear.gearwright.gear_shift = 0.1 + next(_NEW) / 1000
        return shown(gear)

    return edit


def step(pin: str, way: complex, start: complex = 0j) -> Callable[[], object]:
    drag, steps = PinDrag(storage.stored_assembly(storage.root_of(bpy.data.objects[pin])), pin), count(1)

    def move() -> object:
        place = start + way * next(steps) / 10
        ghost = drag.ghost(drag.value(ray(0, 0), ray(place.real, place.imag), fine=True))
        assert bool(ghost.problem) == bool(start), ghost.problem

    return move


def release(pin: str, way: complex) -> Callable[[], object]:
    def edit() -> object:
        bpy.context.view_layer.objects.active = bpy.data.objects[pin]
        bpy.ops.gearwright.move_pin(move=(way.real / 20, way.imag / 20))
        return shown(bpy.data.objects[pin])

    return edit


def row(label: str, task: Callable[[], Callable[[], object]]) -> list[object]:
    """The two take turns in one scene."""
    load(example_tables("walker"))
    gearwright.build(gearwright.read_design(train(2)))
    pair, own = least_times(pair_edit(), task(), rounds=ROUNDS, clock=time.process_time)
    return [label, 1e3 * pair, 1e3 * own, own / pair, "≤ 3"]


if __name__ == "__main__":
    gearwright.register()
    tasks = {f"A step, {pin}": lambda pin=pin, way=way: step(pin, way) for pin, way in DRAGS.items()}
    tasks["A step beyond a dead point, b"] = lambda: step("b", -1j, TO_DEAD_POINT)
    tasks |= {f"The release, {pin}": lambda pin=pin, way=way: release(pin, way) for pin, way in DRAGS.items()}
    header = "Drag", "Edit of a pair, ms", "The walker, ms", "Ratio", "Target"
    print_table("Dragging a pin", header, (row(label, task) for label, task in tasks.items()))
