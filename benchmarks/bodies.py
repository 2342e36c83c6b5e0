"""Building gears with features, against uploading the same mesh; and a whole gearbox in its frame."""

from itertools import count

import bpy
import gearwright
from gearwright.geomlib.cache import clear_caches
from timing import BUILD_HEADER, build_row, cold_check, example_tables, least_times, load, print_table

FEATURES = {
    "bore": 8,
    "hub": {"diameter": 20, "length": 30},
    "spokes": {"count": 5},
    "chamfer": 0.3,
    "set_screw": {"size": "M3", "nut": "square"},
}
CASES = {
    "Spur, 30 teeth": {"teeth": 30},
    "Spur, 54 teeth": {"teeth": 54},
    "Spur, 150 teeth": {"teeth": 150},
    "Helical, 54 teeth": {"teeth": 54, "kind": "helical", "helix_angle": 20},
}


def gearbox_row(name: str, gear: str) -> list[object]:
    tables, widths = example_tables(name), count(8.1, 0.1)

    def build() -> None:
        clear_caches()
        load(tables)

    def edit() -> None:
        bpy.data.objects[gear].gearwright.gear_face_width = next(widths)

    (building,), (checking,) = least_times(build, rounds=3), least_times(cold_check(), rounds=2)
    return [name, len(bpy.data.objects) - 1, building, *least_times(edit, rounds=5), checking]


if __name__ == "__main__":
    gearwright.register()
    rows = [
        build_row(label, {"gears": {"g": {"module": 2, **FEATURES, **keys}}}, "g", 10) for label, keys in CASES.items()
    ]
    print_table("Building gears with spokes, chamfers and a set screw", BUILD_HEADER, rows)
    rows = [gearbox_row("motor-gearbox", "output"), gearbox_row("nema17-planetary", "sun")]
    print_table("Gearboxes", ("Example", "Parts", "Build, s", "All faces widened, s", "Check, s"), rows)
