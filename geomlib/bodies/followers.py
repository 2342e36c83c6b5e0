"""What a cam tells the layout about its follower. Points are in the cam's own frame, as that stands at rest."""

from collections.abc import Callable
from dataclasses import dataclass

from ..arrays import Floats
from ..design.follower_keys import FollowerKeys

# For angles by which the cam has turned counter-clockwise since rest: a coordinate, and its slope.
CamCurve = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False, kw_only=True)
class LiftPlot:
    """One turn of a cam in degrees, without its delay. The lift is in mm, or in degrees if the follower swings."""

    angles: Floats
    lifts: Floats
    # For a radian of the cam, and for its square.
    speeds: Floats
    accelerations: Floats
    pressure_angles: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Follower:
    keys: FollowerKeys
    # −1 if the cam's Z points against that of the linkage's plane, in which links are stacked upward.
    facing: int
    # The centre of its roller. On a flat face, the point on its line of travel, or the one nearest to its pivot.
    point: complex
    # The unit direction in which that point leaves the cam. For a flat face it is the normal.
    away: complex
    pivot: complex | None
    # The ends of the stretch of a flat face that the cam touches.
    touched: tuple[complex, complex]
    # How far it has slid `away` since rest, or turned counter-clockwise, and the least and the greatest of that.
    travel: CamCurve
    stroke: tuple[float, float]
    # Its roller turns on it by this rate times the cam's angle, plus the gain, which repeats with each turn.
    rolling_rate: float
    rolling_gain: CamCurve
    plot: Callable[[], LiftPlot]

    @property
    def arm(self) -> float:
        """From its pivot to its roller, or to the end of its face. It is 0 if it slides."""
        if self.pivot is None:
            return 0.0
        if self.keys.roller:
            return abs(self.point - self.pivot)
        return max(self.keys.arm or 0.0, *(abs(end - self.point) for end in self.touched))

    @property
    def roller_radius(self) -> float:
        """It is 0 for a flat face."""
        return (self.keys.roller or 0.0) / 2
