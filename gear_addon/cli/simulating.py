"""`gearwright simulate`. It loads Blender only to write the keyed scene."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...geomlib.design.limits import check_poses
from ...geomlib.design_files.files import load_design
from ...geomlib.documents.report import rounded
from ...geomlib.documents.simulation_files import FIGURES, PLOT, SCENE, simulation_batch, write_simulation
from ...geomlib.documents.simulation_text import simulation_text
from ...geomlib.errors import blaming
from ...geomlib.machine.assembly import Assembly
from ...geomlib.output import all_or_none, check_replaceable
from ...geomlib.simulating.options import SimulationOptions, read_options
from ...geomlib.simulating.roles import roles_of
from ...geomlib.simulating.runs import simulate_design
from ...geomlib.solver import solve
from .exits import DONE, INTERFERENCE, Answer
from .loading import blender
from .terminal import json_text


def simulate(options: Namespace) -> Answer:
    assembly = solve(load_design(options.design))
    chosen = read_options(assembly, vars(options), prefix="--")
    check_poses(len(assembly.components), assembly.design.motion.frames)
    lines = []
    if options.out:
        check_replaceable(options.out, [FIGURES, PLOT, SCENE], options.overwrite)
        data, lines = _simulate_into(options.out, assembly, chosen, options)
    else:
        with blaming(assembly.design.source):
            data = rounded(simulate_design(assembly, chosen, options.progress.stage("Simulating")))
    text = json_text(data) if options.json else "\n".join(filter(None, [simulation_text(data), *lines]))
    return Answer(text, INTERFERENCE if data["stoppage"] else DONE)


def _simulate_into(
    out: Path, assembly: Assembly, chosen: SimulationOptions, options: Namespace
) -> tuple[dict[str, Any], list[str]]:
    """Return the JSON data, and what to say about the files."""
    with blender():
        from ..scene.blend_files import save_file

        with blaming(assembly.design.source):
            data = _simulated_scene(assembly, chosen, options.progress.stage("Simulating"))
        batch = simulation_batch(assembly, data)
        with all_or_none(out, options.overwrite, batch) as folder:
            write_simulation(data, folder)
            save_file(folder / SCENE)
            names = sorted(path.name for path in folder.iterdir())
    return data, [batch.removed_text(), f"Wrote {', '.join(names)} to {out}"]


def _simulated_scene(assembly: Assembly, chosen: SimulationOptions, report: Callable[[float], None]) -> dict[str, Any]:
    """The scene ends with the design's motion, a frame after the last of a loop."""
    import bpy

    from ..contact.measures import stored_figures
    from ..contact.running import SceneSimulation, keep_simulation
    from ..contact.whole_designs import let_design_follow
    from ..scene.blend_files import start_file
    from ..scene_check.background import run_here

    root = start_file(assembly)
    context: Any = bpy.context
    context.scene.frame_end += 1
    if not roles_of(assembly, assembly.components).followers:
        return rounded(simulate_design(assembly, chosen, report))
    let_design_follow(root, chosen.output, chosen.turns)
    simulation = SceneSimulation(context, friction=chosen.friction, overlap=chosen.overlap)
    keep_simulation(context, run_here(simulation, report))
    figures = stored_figures(root)
    assert figures
    return figures
