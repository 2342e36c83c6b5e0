"""What printers and lasers can make, and of what."""

from typing import NamedTuple

from .keys import NONE
from .making_keys import Making


class OverhangLimits(NamedTuple):
    """What a printer makes without support."""

    # In degrees from the vertical: a face that leans out no further may have any size.
    angle: float
    # In mm: how far a flatter face may stand out from a wall, and how far it may span between two.
    ledge: float
    bridge: float


# The two lengths are the project's own estimates.
_FILAMENT_LIMITS = OverhangLimits(angle=45.0, ledge=2.0, bridge=12.0)
# From Addema, "Recommendations – SLA", https://addema.se/guides-sla/?lang=en
_RESIN_LIMITS = OverhangLimits(angle=71.0, ledge=1.0, bridge=21.0)


class Process(NamedTuple):
    """Lengths are in mm, and the density in g/cm³. The least backlash is that of a pair."""

    name: str
    material: str
    density: float
    least_module: float
    least_backlash: float
    hole_allowance: float = 0.0
    kerf: float = 0.0
    # Only a printer has these.
    overhangs: OverhangLimits | None = None

    @property
    def is_printer(self) -> bool:
        return self.overhangs is not None


PROCESSES = {
    NONE: Process("", "", 0.0, 0.0, 0.0),
    "fdm": Process(
        "a filament printer with a 0.4 mm nozzle",
        "PLA",
        1.24,
        1.5,
        0.2,
        hole_allowance=0.15,
        overhangs=_FILAMENT_LIMITS,
    ),
    "resin": Process("a resin printer", "resin", 1.15, 0.5, 0.1, hole_allowance=0.08, overhangs=_RESIN_LIMITS),
    "laser": Process("a laser", "acrylic", 1.19, 1.0, 0.1, kerf=0.2),
}


def hole_allowance(making: Making) -> float:
    return PROCESSES[making.process].hole_allowance if making.hole_allowance is None else making.hole_allowance


def kerf(making: Making) -> float:
    return PROCESSES[making.process].kerf if making.kerf is None else making.kerf


def overhang_limits(process: str) -> OverhangLimits:
    """What is printed beside a laser, or with no process stated, is taken to be printed from filament."""
    return PROCESSES[process].overhangs or _FILAMENT_LIMITS


def density_of(making: Making) -> float | None:
    """Return that of parts that name no material, in g/cm³, if the design tells it."""
    return making.density or PROCESSES[making.process].density or None
