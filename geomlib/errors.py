"""What Gearwright tells its user: refusals and warnings."""

from dataclasses import dataclass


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

    code: str
    message: str


def figure(value: float, decimals: int = 4) -> str:
    """Return a number as a message shows it, without trailing zeros."""
    return f"{round(value, decimals) + 0.0:.12g}"
