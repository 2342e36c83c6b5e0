"""What the user may choose of a design's simulation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..design.keys import Key
from ..design.values import clean_value
from ..errors import GearwrightError, some_of
from ..machine.assembly import Assembly
from ..machine.summary import output_of

_FRICTION = Key(float, "", limits=(0, 10))
_OVERLAP = Key(float, "", unit="mm", limits=(0, 100))
_TURNS = Key(float, "", limits=(1e-4, 1000))


@dataclass(frozen=True, kw_only=True)
class SimulationOptions:
    # The part whose error is measured.
    output: str
    # Those of the input, forward and as many back, over which that is measured. With None, a few teeth of each mesh.
    turns: float | None = None
    friction: float = 0.0
    # In millimetres: how deep parts may be pressed into each other.
    overlap: float = 0.0


def read_options(assembly: Assembly, values: Mapping[str, Any], prefix: str = "") -> SimulationOptions:
    """A value that is None is left out. A refusal names its option with the `prefix`."""
    output, turns, friction, overlap = map(values.get, ("output", "turns", "friction", "overlap"))
    known = [*assembly.design.members, *assembly.design.followers]
    if output is not None and output not in known:
        cause = "is no gear, carrier or cam follower of the design"
        raise GearwrightError(f"{prefix}output {output!r} {cause}. Use one of {some_of(known, 12)}.")
    return SimulationOptions(
        output=output or _usual_output(assembly),
        turns=None if turns is None else clean_value(_TURNS, turns, f"{prefix}turns"),
        friction=0.0 if friction is None else clean_value(_FRICTION, friction, f"{prefix}friction"),
        overlap=0.0 if overlap is None else clean_value(_OVERLAP, overlap, f"{prefix}overlap"),
    )


def _usual_output(assembly: Assembly) -> str:
    """Of a cam on the input's shaft, only the follower can be out of step."""
    output = output_of(assembly)
    is_on_input = any(output in shaft and assembly.input in shaft for shaft in assembly.design.shafts)
    return next(iter(assembly.design.followers), output) if is_on_input else output
