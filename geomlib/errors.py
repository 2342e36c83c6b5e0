"""What Gearwright tells its user: refusals and warnings."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any, Literal, NamedTuple

Code = Literal[
    "assumed_finish",
    "cam_curvature",
    "cam_pressure_angle",
    "change_point",
    "cord_blocked",
    "cutter_interference",
    "differs_from_design",
    "edge_contact",
    "extreme_pressure_angle",
    "incomplete_rating",
    "involute_interference",
    "jam",
    "little_wrap",
    "low_contact_ratio",
    "narrow_face",
    "negative_backlash",
    "no_fit",
    "no_frame",
    "no_gear",
    "no_helix",
    "no_rating",
    "not_conjugate",
    "not_copied",
    "not_exported",
    "not_flat",
    "not_held",
    "not_played",
    "not_read",
    "nut_runs_off",
    "open_surface",
    "out_of_mesh",
    "out_of_range",
    "outside_fit",
    "over_bed",
    "overheated",
    "overloaded",
    "parts_overlap",
    "pawl_slips",
    "pawl_thrown_out",
    "pin_below_tips",
    "pin_misses_involute",
    "pin_touches_root",
    "planet_clocking",
    "pointed_cutter",
    "pointed_tip",
    "python_driver",
    "rack_too_short",
    "resonance",
    "rough_finish",
    "rounded",
    "self_locking",
    "shaft_clocking",
    "shallow_lock",
    "short_feed",
    "short_shaft",
    "short_tips",
    "slack",
    "small_swing",
    "small_teeth",
    "stale_file",
    "stale_simulation",
    "teeth_run_out",
    "thin_tip",
    "tight_backlash",
    "tip_interference",
    "tips_loaded",
    "transmission_angle",
    "poor_fit",
    "trimming_interference",
    "trochoid_interference",
    "unbalanced",
    "unconnected",
    "undercut",
    "uneven_spacing",
    "unit_scale",
    "unproven",
    "weak_drive",
    "wrong_time",
]
# With these, parts are in each other's way and a design cannot run.
JAM_CODES: frozenset[Code] = frozenset(
    ("jam", "negative_backlash", "parts_overlap", "tip_interference", "trochoid_interference")
)
# With these, something that could collide was not read, not played or not ruled out.
GAP_CODES: frozenset[Code] = frozenset(("not_played", "not_read", "python_driver", "stale_simulation", "unproven"))


class GearwrightError(Exception):
    """Bad input. The message names the place, the cause and the way out."""


class FrameError(GearwrightError):
    """The gears are sound, but no frame was found that holds them together."""


class PlacedError(GearwrightError):
    """A refusal of a drawing, with the `place` in it that is at fault."""

    def __init__(self, message: str, place: complex = 0j) -> None:
        super().__init__(message)
        self.place = place


class AmbiguityError(GearwrightError):
    """Input that can be read in two ways. `written` is the text at fault, by which a file's reader finds its line."""

    def __init__(self, message: str, written: str = "") -> None:
        super().__init__(message)
        self.written = written


class Change(NamedTuple):
    """A value for a key of the table at a `place` in a design, such as gears.pinion."""

    place: str
    key: str
    value: Any


@dataclass(frozen=True)
class Remedy:
    """Values that may end a warning: as they follow "Use", and as changes to the design."""

    text: str
    changes: tuple[Change, ...]

    @classmethod
    def of(cls, text: str, key: str, value: Any, *places: str) -> "Remedy":
        return cls(text, tuple(Change(place, key, value) for place in places))


@dataclass(frozen=True)
class Advice:
    """The ways out of a warning. A remedy is tried on the design before it is given.

    Of each group in `ways`, the first that works is given. `otherwise` names no value. A remedy works only if it
    leaves the `mates` without the warning too.
    """

    ways: tuple[tuple[Remedy, ...], ...]
    otherwise: str
    mates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Notice:
    """A warning: the design builds, but its owner should know. `code` is stable, `message` is prose.

    With `advice`, the message still lacks its way out, which `assembly.advice.advised` adds.
    """

    code: Code
    message: str
    subject: str = ""
    advice: Advice | None = None

    def data(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}


# A warning whose message does not yet name its gear or pair.
Fault = tuple[Code, str] | tuple[Code, str, Advice]


def notices_of(subject: str, faults: Iterable[Fault]) -> list[Notice]:
    return [Notice(code, f"{subject}: {message}", subject, *advice) for code, message, *advice in faults]


def figure(value: float, decimals: int = 4) -> str:
    """Return a number as a message shows it, without trailing zeros."""
    return f"{round(value, decimals) + 0.0:.12g}"


def depth_figure(depth: float) -> str:
    """Return the depth of an overlap to a micrometre. A smaller one keeps two digits, and so never reads as 0."""
    return figure(depth, 3) if depth >= 0.001 else f"{float(f'{depth:.2g}'):.9f}".rstrip("0")


def plural(noun: str, count: float) -> str:
    return noun if abs(count) == 1 else f"{noun}s"


def listed(words: Sequence[str]) -> str:
    """Return such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def some_of(names: Sequence[str], most: int = 5) -> str:
    """Return such as "a, b and 7 more"."""
    return listed([*names[:most], f"{len(names) - most} more"] if len(names) > most else names)


def rounded_up(value: float, decimals: int = 4) -> float:
    """Return a least value as a message names it. Rounded to the nearest, it could fall short."""
    return ceil(value * 10**decimals - 1e-7) / 10**decimals + 0.0


def rounded_down(value: float, decimals: int = 4) -> float:
    return 0.0 - rounded_up(-value, decimals)


def lower_limit(value: float) -> str:
    """Return a limit as a message names it, in three digits or more, so that what keeps to it is accepted."""
    decimals = max(4, 2 - floor(log10(abs(value) or 1)))
    return figure(rounded_up(value, decimals), decimals)


def upper_limit(value: float) -> str:
    return figure(-float(lower_limit(-value)), 15)


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """Put the name of a file in front of each refusal."""
    try:
        yield
    except GearwrightError as error:
        if source:
            error.args = (f"{source}: {error}",)
        raise
