"""Runs designs as numpy 1 does on Windows, where an integer of no stated type has 32 bits.

`python narrow.py FOLDER BITS DESIGN ...` writes the designs' files and what their checks found into the folder.
"""

import json
import os
import sys
from functools import wraps
from pathlib import Path

import bpy
import gearwright
import numpy as np

# Functions that choose the default integer, and how many arguments each takes before its `dtype`.
CHOOSING = {
    **dict.fromkeys(("array", "asarray", "asanyarray", "indices"), 1),
    **dict.fromkeys(("full", "cumsum", "cumprod", "sum", "prod"), 2),
    **dict.fromkeys(("arange",), 3),
    **dict.fromkeys(("append", "concatenate", "stack", "repeat", "tile", "union1d", "where", "broadcast_to"), 9),
}


def states_64_bits(value):
    if isinstance(value, list | tuple):
        return any(map(states_64_bits, value))
    return getattr(value, "dtype", None) in (np.int64, np.uint32) or (type(value) is int and abs(value) >= 2**31)


def narrowed(name, before):
    function = getattr(np, name)

    @wraps(function)
    def call(*values, **options):
        result = function(*values, **options)
        stated = values[before] if len(values) > before else options.get("dtype")
        sources = {"full": values[1:2], "repeat": values[:1], "tile": values[:1], "arange": ()}.get(name, values)
        if (
            isinstance(result, np.ndarray | np.generic)
            and result.dtype == np.int64
            and (stated is None or stated is int)
            and not states_64_bits(sources)
            and "gearwright" in sys._getframe(1).f_globals["__name__"]
        ):
            return result.astype(np.int32)
        return result

    return call


def run(path, folder):
    design = gearwright.load_design(path)
    gearwright.export(design, folder, ["ply", "gcode"])
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    gearwright.build(design)
    found = gearwright.check(frames=3, between=False)
    (folder / "data.json").write_text(json.dumps([gearwright.report(design), found["frames"], found["pairs"]]))


if __name__ == "__main__":
    if sys.argv[2] == "32":
        for name, before in CHOOSING.items():
            setattr(np, name, narrowed(name, before))
    if os.environ.get("UNTYPED_THREAD"):
        sys.modules["gearwright.geomlib.families.common.threads"].arange = np.arange
    for path in map(Path, sys.argv[3:]):
        run(path, Path(sys.argv[1]) / path.stem)
    os._exit(0)
