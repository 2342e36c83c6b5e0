"""Non-circular pairs: the check against the usual BVHTree script, and the time to cut a pair."""

from collections.abc import Iterator
from typing import Any

import gearwright
from gearwright.geomlib.assembly import solve
from gearwright.geomlib.cache import clear_caches
from gearwright.geomlib.design_files.examples import example_path
from timing import CHECK_HEADER, check_row, least_times, load, print_table


def designs() -> Iterator[tuple[str, dict[str, Any]]]:
    paper, elliptical = (
        dict(gearwright.load_design(example_path(name)).tables) for name in ("variable-ratio", "elliptical")
    )
    fine = paper | {
        "defaults": paper["defaults"] | {"backlash": 0.1},
        "gears": {"driver": {"module": 1}, "follower": {}},
    }
    yield "Variable ratio, 25 teeth", paper
    yield "Variable ratio, 79 teeth", fine
    yield "Mapped and jamming, 25 teeth", paper | {"pairs": [paper["pairs"][0] | {"tooth_method": "mapped"}]}
    yield "Elliptical, 37 teeth", elliptical


def cutting_row(label: str, tables: dict[str, Any]) -> list[object]:
    design = gearwright.read_design(tables)
    forms = list(solve(design).forms.values())
    meshing, fitting = least_times(
        lambda: clear_caches() or [form.solid() for form in solve(design).forms.values()],
        lambda: [form.template() for form in forms],
        rounds=5,
    )
    vertices = sum(len(form.solid().vertices) for form in forms)
    return [label, vertices, 1e3 * meshing, len(forms[0].template().outside.sweeps), 1e3 * fitting]


def main() -> None:
    rows = []
    for label, tables in designs():
        load(tables)
        rows.append(check_row(label, 10))
    load(next(designs())[1] | {"motion": {"frames": 480}})
    rows.append(check_row("Variable ratio, 25 teeth, 480 frames", 10))
    print_table("Checking non-circular pairs, for each frame", CHECK_HEADER, rows)
    header = ("Pair", "Vertices", "Both meshes, ms", "Arcs on the driver", "Both outlines, ms")
    print_table("Cutting non-circular pairs", header, [cutting_row(*each) for each in designs()])


if __name__ == "__main__":
    main()
