"""What the layout, the frame and the report need to know of a clock's hand and of a drum with its weight."""

from dataclasses import dataclass
from math import tau

# In m/s², so that a mass in kg gives newtons.
GRAVITY = 9.80665


@dataclass(frozen=True, kw_only=True)
class Pointer:
    """A part that stands in front of the machine, and points along its own +X. The front is +Z."""

    # "hours", "minutes" or "seconds", or empty if it is to show no time.
    shows: str
    # In seconds: how long a turn must take for that, or 0.
    period: float
    # At rest, clockwise from the top.
    angle: float
    length: float


@dataclass(frozen=True, kw_only=True)
class Winding:
    """A cord in one layer on a drum, with a weight at its end. Lengths are in mm."""

    barrel_radius: float
    # Between the cheeks. Its middle is z = 0.
    width: float
    cord_diameter: float
    # The turns that stay on the drum when the weight is down.
    dead_turns: float
    drop: float
    # In kg.
    mass: float
    weight_diameter: float
    weight_length: float

    @property
    def radius(self) -> float:
        """From the axis to the middle of the cord."""
        return self.barrel_radius + self.cord_diameter / 2

    @property
    def turns(self) -> float:
        """Those of the drum in the whole drop."""
        return self.drop / (tau * self.radius)

    @property
    def force(self) -> float:
        return self.mass * GRAVITY

    @property
    def torque(self) -> float:
        """In N·mm."""
        return self.force * self.radius
