"""The check's warnings about a scene's simulation."""

from typing import Any

from ...geomlib.errors import GearwrightError, Notice
from .records import record_of
from .staleness import why_stale


def contact_notices(scene: Any, view_layer: Any) -> list[Notice]:
    """A jam that an edit may have mended is no longer known to be one."""
    try:
        if reason := why_stale(scene, view_layer):
            return [Notice("stale_simulation", f"{reason} Simulate again, or remove the simulation.")]
        record = record_of(scene)
    except GearwrightError as error:
        return [Notice("stale_simulation", str(error))]
    if record and record.stoppage:
        return [Notice("not_played" if record.stoppage.cause == "runaway" else "jam", record.stoppage.message)]
    return []
