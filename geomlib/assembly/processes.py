"""What printers and lasers can make, and the warnings for a design that asks for more."""

from collections.abc import Iterator
from typing import NamedTuple

from ..design.keys import NONE
from ..design.making_keys import Making
from ..errors import Notice, figure, listed, rounded_up
from ..families import KINDS
from .model import Assembly


class Process(NamedTuple):
    """Lengths are in mm, and the density in g/cm³. The least backlash is that of a pair."""

    name: str
    material: str
    density: float
    least_module: float
    least_backlash: float
    hole_allowance: float = 0.0
    kerf: float = 0.0


PROCESSES = {
    NONE: Process("", "", 0.0, 0.0, -1e9),
    "fdm": Process("a filament printer with a 0.4 mm nozzle", "PLA", 1.24, 1.5, 0.2, hole_allowance=0.15),
    "resin": Process("a resin printer", "resin", 1.15, 0.5, 0.1, hole_allowance=0.08),
    "laser": Process("a laser", "acrylic", 1.19, 1.0, 0.1, kerf=0.2),
}


def hole_allowance(making: Making) -> float:
    return PROCESSES[making.process].hole_allowance if making.hole_allowance is None else making.hole_allowance


def kerf(making: Making) -> float:
    return PROCESSES[making.process].kerf if making.kerf is None else making.kerf


def process_notices(assembly: Assembly) -> Iterator[Notice]:
    if (making := assembly.design.making).process == NONE:
        return
    process = PROCESSES[making.process]
    sized = [name for name, gear in assembly.design.gears.items() if "module" not in KINDS[gear.kind].without]
    modules = {name: assembly.parts[name].form.figures()["module"] for name in sized}
    if small := [name for name, module in modules.items() if module < process.least_module - 1e-9]:
        cause = f"teeth of module {figure(min(modules.values()))} are too small for {process.name} to form well"
        yield Notice(
            "small_teeth", f"{listed(small)}: {cause}. Use larger ones, from {figure(process.least_module)} on."
        )
    for pairing in {mesh.pairing.pair.names: mesh.pairing for mesh in assembly.meshes}.values():
        gears = [assembly.design.gears[name] for name in pairing.pair.names]
        if any("backlash" in KINDS[gear.kind].without for gear in gears):
            continue
        if (lacking := process.least_backlash - (backlash := pairing.figures()["backlash"])) > 1e-6:
            each = rounded_up(sum(gear.backlash for gear in gears) / 2 + 0.65 * lacking, 2)
            cause = f"a backlash of {figure(backlash, 3)} mm is too tight for {process.name}, and they may jam"
            message = f"{pairing.pair.subject}: {cause}. Use backlash = {figure(each)} on both."
            yield Notice("tight_backlash", message, pairing.pair.subject)
