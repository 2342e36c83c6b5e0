"""What the root of a simulated design keeps: what is to be measured, and the figures that came out."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from ...geomlib.cache import cached
from ...geomlib.documents.report import rounded
from ...geomlib.documents.simulation_plot import simulation_pixels
from ...geomlib.documents.simulation_text import simulation_text
from ...geomlib.errors import GearwrightError
from ...geomlib.following.design_outcomes import DesignOutcome
from ...geomlib.machine.assembly import Assembly
from ...geomlib.simulating.options import SimulationOptions, read_options
from ..scene import storage
from .records import MEASURES


def store_choices(root: Any, output: str | None, turns: float | None) -> None:
    root[MEASURES] = json.dumps({"output": output, "turns": turns})


def stored_options(root: Any, assembly: Assembly) -> SimulationOptions:
    """A choice that an edit of the design has made void is dropped."""
    try:
        return read_options(assembly, _parsed(str(root.get(MEASURES))))
    except GearwrightError:
        return read_options(assembly, {})


def store_figures(outcomes: Iterable[DesignOutcome], objects: Mapping[int, Any]) -> None:
    """`objects` are those of the scene's nodes."""
    for outcome in (outcome for outcome in outcomes if outcome.figures and outcome.nodes):
        root: Any = storage.root_of(objects[outcome.nodes[0]])
        root[MEASURES] = json.dumps(_parsed(str(root.get(MEASURES))) | {"figures": rounded(outcome.figures)})


def stored_figures(root: Any) -> dict[str, Any] | None:
    """They are a cache, so those that cannot be shown are passed over."""
    return _showable(str(root.get(MEASURES)))


@cached(4)
def _showable(text: str) -> dict[str, Any] | None:
    try:
        figures = _parsed(text)["figures"]
        simulation_text(figures)
        if figures["plot"]:
            simulation_pixels(figures)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError):
        return None
    return figures


def _parsed(text: str) -> dict[str, Any]:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}
