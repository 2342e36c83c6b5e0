"""Which designs can have a housing."""

from ...design.keys import NONE
from ...errors import FrameError
from ...machine.assembly import Assembly


def no_housing(cause: str, way_out: str = "") -> FrameError:
    last = f"{way_out}, or leave out housing" if way_out else "Leave out housing"
    return FrameError(f"frame.housing cannot enclose this train: {cause}. {last}.")


def check_scope(assembly: Assembly) -> None:
    """Refuse all but wheels that turn on shafts of their own, and the keys that a housing cannot follow."""
    design, frame = assembly.design, assembly.design.frame
    assert frame
    if design.making.process == "laser":
        raise no_housing("a laser cannot cut its halves", 'Use making.process = "fdm", "resin" or "none"')
    if not frame.plates:
        raise no_housing("plates = false leaves the bearings to a housing of your own", "Leave out plates")
    if frame.motor != NONE:
        cause = "the gear would sit on the motor's own shaft, which has no seal against the oil"
        raise no_housing(cause, "Leave out motor and couple yours to the input's shaft")
    if frame.output == "hollow":
        raise no_housing("nothing would seal a shaft that runs in a hollow one", 'Use output = "shaft" or "flange"')
    if assembly.linkages:
        raise no_housing("it has no room for a linkage, and nothing to hold its pivots")
    if unhoused := _unhoused_part(assembly):
        raise no_housing(f"it holds only wheels that turn on shafts of their own, and {unhoused}")


def _unhoused_part(assembly: Assembly) -> str | None:
    design = assembly.design
    clauses = [
        *(f"{name} carries planets" for name in design.carriers),
        *(f"this train has a {drive.name}" for drive in assembly.flexible_drives),
        *(f"{name} slides" for name, part in assembly.parts.items() if part.joint.slides),
        *(f"{name} is a ring" for name, gear in design.gears.items() if gear.side < 0),
        *(f"{name} is held" for name in design.held),
    ]
    return next(iter(clauses), None)
