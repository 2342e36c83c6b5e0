"""A step of a drag with the teeth under load, against the same step of the pair without a load."""

from itertools import count
from statistics import median
from typing import Any

import bpy
import gearwright
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.geomlib.cache import clear_caches
from timing import least_times, load, print_table

PAIRS = {
    "Spur": {},
    "Helical": {"kind": "helical", "helix_angle": 15},
}
# What the panel and the scene have to keep up to date.
CASES = {
    "Loaded contact": ({}, False),
    "With tip_relief auto": ({"tip_relief": "auto"}, False),
    "With the pressure painted": ({}, True),
    "With both": ({"tip_relief": "auto"}, True),
}


def drag(pinion: dict[str, Any], keys: dict[str, Any] | None, painted: bool = False) -> float:
    """Return the median cost of a new module, which changes both gears."""
    clear_caches()
    duty = {} if keys is None else {"load": {"method": "iso6336", "power": 15, "rpm": 1450}}
    defaults = {"module": 2.5, "face_width": 30, "material": "16MnCr5", "kind": pinion.get("kind", "spur")}
    gears = {"pinion": {"teeth": 23} | pinion, "wheel": {"teeth": 71}}
    load(
        {
            "defaults": defaults | (keys or {}),
            "gears": gears,
            "pairs": [{"driver": "pinion", "driven": "wheel", **duty}],
        }
    )
    gear, steps = bpy.data.objects["pinion"], count(1)
    bpy.context.view_layer.objects.active = gear
    if painted:
        bpy.ops.gearwright.paint_pressure()

    def step() -> object:
        gear.gearwright.gear_module = 2.5 + next(steps) / 200
        bpy.context.view_layer.update()
        selection = selection_of(gear)
        shown = [
            (each.errors, each.pressure_map, each.figures(), each.unmodified and each.unmodified.figures())
            for each in selection.contacts.values()
        ]
        return shown, selection.figures("pair"), selection.notices

    return median(least_times(step, rounds=1)[0] for _ in range(15))


if __name__ == "__main__":
    gearwright.register()
    rows = []
    for kind, pinion in PAIRS.items():
        for case, (keys, painted) in CASES.items():
            trials = [(drag(pinion, None), drag(pinion, keys, painted)) for _ in range(3)]
            plain, loaded = map(min, zip(*trials, strict=True))
            rows.append([kind, case, 1e3 * plain, 1e3 * loaded, loaded / plain, "≤ 10"])
    print_table("Teeth under load", ("Pair", "Case", "Rebuild, ms", "With the load, ms", "Ratio", "Target"), rows)
