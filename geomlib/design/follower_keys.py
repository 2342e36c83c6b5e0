"""The keys of a cam's follower."""

from cmath import rect
from dataclasses import dataclass
from math import radians

from .keys import LENGTH, Table, key


@dataclass(frozen=True, kw_only=True)
class FollowerKeys(Table):
    name: str = key(str, "A name for it", "", fallback="the cam's, with _follower")
    roller: float | None = key(
        float,
        "Diameter of its roller",
        unit="mm",
        limits=(4, 1e4),
        fallback="none: its face is flat",
        other_names=("roller_diameter",),
    )
    direction: float | None = key(
        float,
        "Direction from +X in which it slides away from the cam. One that swings touches the cam on that side",
        unit="°",
        limits=(-3600, 3600),
        fallback="90; with a pivot, the side that is counter-clockwise from that",
    )
    offset: float = key(
        float,
        "How far its line passes to the right of the cam's axis. For a flat face that swings: how far that stands "
        "out from the pivot toward the cam",
        0.0,
        unit="mm",
        limits=(-1e4, 1e4),
    )
    pivot: tuple[float, float] | None = key(
        float,
        "Makes it swing about this point, which is measured from the cam's axis",
        unit="mm",
        limits=(-1e5, 1e5),
        shape=(2,),
        fallback="none: it slides",
    )
    arm: float | None = key(
        float,
        "From the pivot to the centre of the roller, or to the end of a flat face",
        fallback="a tangent to the roller's path at half the swing; as much face as the cam touches",
        **LENGTH,
    )
    spring: bool = key(bool, "Gives it the hooks for a spring that holds it on the cam", True)
    force: float = key(
        float,
        "A steady force that presses it on the cam. On one that swings it acts at the end of the arm",
        0.0,
        unit="N",
        limits=(0, 1e8),
    )
    resistance: float = key(
        float, "A force there against its motion, whichever way that goes", 0.0, unit="N", limits=(0, 1e8)
    )

    @property
    def way(self) -> complex:
        """Its direction as a unit number."""
        return 1j if self.direction is None else rect(1, radians(self.direction))
