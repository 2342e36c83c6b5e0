"""A step of the mouse in a train of 50 gears, against the same step in a lone pair. Nothing is drawn."""

from itertools import count
from statistics import median

import bpy
import gearwright
import numpy as np
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.sites import visible_sites
from gearwright.geomlib.cache import clear_caches
from gearwright.geomlib.editing.dragging import DRAGS
from gearwright.geomlib.editing.pointing import Ray
from gearwright.geomlib.editing.snapping import aim
from timing import least_times, load, print_table
from trains import train


def ray(x: float, y: float) -> Ray:
    return Ray(np.array([x, y, 500.0]), np.array([0.0, 0.0, -1.0]), np.array([0.0, 1.0, 0.0]))


def step(gears: int, handle: str) -> tuple[float, float]:
    """Return the median costs of a step and of the release, for the gear in the middle."""
    clear_caches()
    tables, name = train(gears), f"g{gears // 2}"
    if handle == "slide":
        tables["gears"][name]["on_shaft_of"] = tables["pairs"].pop(gears // 2 - 1)["driver"]
    load(tables)
    gear = bpy.context.view_layer.objects.active = bpy.data.objects[name]
    root, steps, (x, y, _) = storage.root_of(gear), count(1), gear.location
    drag = DRAGS.get(handle, DRAGS["crank"])(storage.stored_assembly(root), name)

    def move() -> None:
        now = ray(x - 10, y + 25 + next(steps))
        if handle == "tool":
            aim(list(visible_sites(bpy.context).values()), ray(x + next(steps) / 9, y + 30), 12)
            return
        drag.ghost(value := drag.value(ray(x - 10, y + 25), now, 0.0, False))
        if handle == "crank":
            root["angle"] = drag.input_turn(value)[1]
            root.update_tag()
        bpy.context.view_layer.update()

    def release() -> None:
        bpy.ops.gearwright.adjust(handle=handle, value=drag.start + next(steps) % 7 + 1)

    moving = median(least_times(move, rounds=1)[0] for _ in range(21))
    return moving, median(least_times(release, rounds=1)[0] for _ in range(5)) if handle in DRAGS else 0.0


if __name__ == "__main__":
    gearwright.register()
    rows = []
    for handle in (*DRAGS, "tool"):
        alone, within = (np.min([step(gears, handle) for _ in range(3)], axis=0) * 1e3 for gears in (2, 50))
        rows.append([handle, alone[0], within[0], within[0] / alone[0], "≤ 2", alone[1], within[1]])
    header = "Drag", "In a pair, ms", "In the train, ms", "Ratio", "Target", "Release in a pair, ms", "In the train, ms"
    print_table("Dragging", header, rows)
