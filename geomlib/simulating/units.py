"""The units in which a part's motion is shown."""

from math import degrees

from ..machine.parts import Part


def shown_unit(part: Part) -> str:
    return "mm" if part.joint.slides else "deg"


def shown_scale(part: Part) -> float:
    """Return how many of that unit make one of its coordinate."""
    return 1.0 if part.joint.slides else degrees(1.0)
