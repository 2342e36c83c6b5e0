"""One edit in the panel: in a train of 20 gears, against the same edit in a lone pair."""

from itertools import count
from statistics import median

import bpy
import gearwright
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.geomlib.cache import clear_caches
from timing import least_times, load, print_table
from trains import train

# Each value is new, so that no cache has seen it.
EDITS = {
    "gear_teeth": lambda step: 31 + step,
    "gear_bore": lambda step: 11 + step / 10,
    "gear_shift": lambda step: 0.1 + step / 100,
}


def edit(gears: int, name: str, key: str) -> float:
    """Return the median cost of a step of a drag: the edit, the scene's update and what the panel then shows."""
    clear_caches()
    load(train(gears))
    gear, values = bpy.data.objects[name], map(EDITS[key], count())

    def step() -> object:
        setattr(gear.gearwright, key, next(values))
        bpy.context.view_layer.update()
        selection = selection_of(gear)
        return (
            selection.figures("gear"),
            selection.figures("pair"),
            selection.notices,
            selection.summary,
            selection.power,
        )

    return median(least_times(step, rounds=1)[0] for _ in range(21))


if __name__ == "__main__":
    gearwright.register()
    rows = []
    for key in EDITS:
        for label, name in (("last", "g19"), ("middle", "g10"), ("first", "g0")):
            trials = [(edit(2, "g0" if name == "g0" else "g1", key), edit(20, name, key)) for _ in range(4)]
            alone, within = map(min, zip(*trials, strict=True))
            rows.append([key.removeprefix("gear_"), label, 1e3 * alone, 1e3 * within, within / alone, "≤ 2"])
    print_table("Editing", ("Key", "Gear", "In a pair, ms", "In the train, ms", "Ratio", "Target"), rows)
