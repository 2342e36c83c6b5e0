"""Time and memory of `gearwright build` at a usual size and at ten times that, each in a process of its own."""

from timing import example_tables, print_table  # isort: skip

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gearwright
from gearwright.geomlib.assembly import solve

Tables = dict[str, Any]


def train(gears: int = 2, teeth: int = 30, frames: int = 250) -> Tables:
    return {
        "defaults": {"module": 2, "backlash": 0.05},
        "gears": {f"g{number}": {"teeth": teeth + number % 2} for number in range(gears)},
        "pairs": [{"driver": f"g{number}", "driven": f"g{number + 1}"} for number in range(gears - 1)],
        "motion": {"frames": frames},
    }


def finer(example: str, times: int) -> Tables:
    tables = example_tables(example)
    return tables | {"defaults": tables["defaults"] | {"tolerance": 0.004 / times}}


GROWN: dict[str, Callable[[int], Tables]] = {
    "Gears: 10, 100": lambda times: train(gears=10 * times),
    "Teeth: 150, 1500": lambda times: train(teeth=150 * times),
    "Frames: 250, 2500": lambda times: train(gears=10, frames=250 * times),
    "Tolerance of a spiral bevel pair: 4 µm, 0.4 µm": lambda times: finer("spiral-bevel", times),
    "Tolerance of a worm drive: 4 µm, 0.4 µm": lambda times: finer("worm", times),
}


def cost(tables: Tables) -> tuple[float, float]:
    """Return the seconds and the peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        design = Path(folder) / "a.toml"
        gearwright.save_design(gearwright.read_design(tables), design)
        # A process starts with its parent's peak, so a small one starts it.
        launch = (
            "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        build = [sys.executable, "-m", "gearwright", "build", design, "--out", folder]
        start = time.perf_counter()
        peak = subprocess.check_output([sys.executable, "-c", launch, *build])
        return time.perf_counter() - start, int(peak) / 1024


def vertices(tables: Tables) -> int:
    return sum(len(form.solid().vertices) for form in solve(gearwright.read_design(tables)).forms.values())


def main() -> None:
    idle_time, idle_memory = min(cost(train(gears=1, frames=1)) for _ in range(3))
    rows = []
    for label, grown in GROWN.items():
        (time_1, memory_1), (time_10, memory_10) = cost(grown(1)), cost(grown(10))
        growths = (time_10 - idle_time) / (time_1 - idle_time), (memory_10 - idle_memory) / (memory_1 - idle_memory)
        rows.append([label, vertices(grown(10)), time_10, round(memory_10), *growths])
    header = ("Grown tenfold", "Vertices", "Seconds", "Peak MB", "Time grows by", "Memory grows by")
    print_table(f"Scaling, beyond the {idle_time:.2f} s and {idle_memory:.0f} MB of one gear", header, rows)


if __name__ == "__main__":
    main()
