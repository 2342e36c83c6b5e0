"""What Gearwright tells its user: refusals and warnings."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Code = Literal[
    "cutter_interference",
    "edge_contact",
    "extreme_pressure_angle",
    "incomplete_rating",
    "involute_interference",
    "jam",
    "low_contact_ratio",
    "narrow_face",
    "negative_backlash",
    "no_helix",
    "no_rating",
    "not_conjugate",
    "not_exported",
    "overloaded",
    "pin_below_tips",
    "pin_misses_involute",
    "pin_touches_root",
    "pointed_cutter",
    "pointed_tip",
    "python_driver",
    "rack_too_short",
    "self_locking",
    "shaft_clocking",
    "short_tips",
    "thin_tip",
    "tip_interference",
    "trimming_interference",
    "trochoid_interference",
    "unbalanced",
    "unconnected",
    "undercut",
    "unproven",
]
# A warning whose message does not yet name its gear or pair.
Fault = tuple[Code, str]


class GearwrightError(Exception):
    """Bad input. The message names the place, the cause and the way out."""


class AmbiguityError(GearwrightError):
    """Input that can be read in two ways. `written` is the text at fault, by which a file's reader finds its line."""

    def __init__(self, message: str, written: str = "") -> None:
        super().__init__(message)
        self.written = written


@dataclass(frozen=True)
class Notice:
    """A warning: the design builds, but its owner should know. `code` is stable, `message` is prose."""

    code: Code
    message: str


def notices_of(subject: str, faults: Iterable[Fault]) -> list[Notice]:
    return [Notice(code, f"{subject}: {message}") for code, message in faults]


def figure(value: float, decimals: int = 4) -> str:
    """Return a number as a message shows it, without trailing zeros."""
    return f"{round(value, decimals) + 0.0:.12g}"
