"""The files of a design's simulation that need no Blender: its figures and its plot."""

import json
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..machine.assembly import Assembly
from ..output import Batch
from .exports import batch_of
from .simulation_plot import simulation_svg

FIGURES, PLOT, SCENE = "simulation.json", "simulation.svg", "simulation.blend"


def simulation_batch(assembly: Assembly, data: Mapping[str, Any]) -> Batch:
    """A folder holds one simulation. The files of an earlier one go, even those that this one does not have."""
    return Batch(sha256(f"{batch_of(assembly).checksum}{json.dumps(data)}".encode()).hexdigest()[:16], [FIGURES])


def write_simulation(data: Mapping[str, Any], folder: Path) -> None:
    (folder / FIGURES).write_bytes(json.dumps(data, indent=2).encode() + b"\n")
    if data["plot"]:
        (folder / PLOT).write_bytes(simulation_svg(data).encode(errors="replace"))
