"""A cam's lift over one turn."""

from dataclasses import dataclass
from functools import cached_property
from math import radians, tau

import numpy as np

from ...arrays import Floats
from ...curves.diagrams import Diagram, Segments, Spline
from ...curves.motion_laws import DiagramValues
from ...errors import GearwrightError, figure
from ..common.drawn_curves import at_text, radii_of, smooth_curve
from .drawn import STEPS, smoothed, through_points
from .kinds import CamKeys, DrawnLift, LiftSegment

# In degrees.
_SHORTEST_SEGMENT = 1.0
_MOST_SEGMENTS = 72
# In mm, or in degrees.
_LEAST_STROKE = 0.001
# The steps in which all pieces together are surveyed, and the fewest for one.
_SURVEY_STEPS, _FEWEST_STEPS = 4096, 128
# In radians: a reading so far from a knot is that of the piece on its side.
_BESIDE_KNOT = 1e-10


@dataclass(frozen=True, eq=False)
class Lift:
    """s(θ), in mm or in radians. Its least value is 0."""

    diagram: Diagram
    # The angles, from 0 to 2π, between which its acceleration does not jump.
    breaks: Floats
    # The most that it differs from the one that was drawn, if it was.
    smoothed_by: float | None = None

    def at(self, angles: Floats) -> DiagramValues:
        return self.diagram.at(np.mod(angles, tau))

    @cached_property
    def angles(self) -> Floats:
        """Close angles over the turn, with one on each side of each break."""
        count = max(_SURVEY_STEPS // (len(self.breaks) - 1), _FEWEST_STEPS)
        return np.linspace(self.breaks[:-1] + _BESIDE_KNOT, self.breaks[1:] - _BESIDE_KNOT, count + 1).T.ravel()

    @cached_property
    def survey(self) -> DiagramValues:
        return self.at(self.angles)

    @cached_property
    def greatest(self) -> float:
        return round(float(self.survey.value.max()), 12)


def lift_of(keys: CamKeys, hand: int) -> Lift:
    """`hand` is +1 if the cam turns counter-clockwise in the plane, and otherwise −1."""
    unit = radians(1) if keys.follower.pivot else 1.0
    if keys.segments and keys.lift:
        raise GearwrightError(f"{keys.place} has both segments and a lift. Keep one.")
    if keys.lift:
        return _of_drawing(keys, keys.lift, unit, hand)
    if keys.segments:
        return _of_segments(keys, keys.segments, unit)
    example = "segments = [{ until = 120, lift = 10 }, { until = 240, lift = 0 }]"
    raise GearwrightError(f"{keys.place} has no lift. Give it such as {example}.")


def _of_drawing(keys: CamKeys, drawn: DrawnLift, unit: float, hand: int) -> Lift:
    if drawn.points:
        angles, values = np.array(drawn.points).T
        given = through_points(np.radians(angles), values)
    else:
        given = _along_curve(keys, drawn, hand)
    if np.ptp(given) < _LEAST_STROKE:
        raise keys.refuse("lift", "never lifts the follower. Give it more than one height.")
    lifts, change = smoothed(given, drawn.smoothing)
    spline = Spline(np.linspace(0, tau, STEPS, endpoint=False), unit * lifts)
    return Lift(spline, np.array([0.0, tau]), change)


def _along_curve(keys: CamKeys, drawn: DrawnLift, hand: int) -> Floats:
    """Return the radii that pass under the follower, if the curve lies on the cam at rest as it is drawn."""
    if keys.follower.pivot:
        raise drawn.refuse("curve", "gives a lift in mm, and a follower that swings needs degrees. Use points.")
    try:
        curve = smooth_curve(drawn.curve or ())
    except GearwrightError as error:
        raise drawn.refuse("curve", str(error)) from None
    steps = np.angle(np.roll(curve, -1) * curve.conj())
    if steps.min() <= 0 or abs(steps.sum() - tau) > 1:
        place = at_text(complex(curve[steps.argmin()]))
        raise drawn.refuse(
            "curve",
            f"turns back at {place}. Change it, or move the axis, so that each ray from the axis crosses it once.",
        )
    seen = curve / keys.follower.way
    return radii_of(seen if hand > 0 else seen.conj(), STEPS)


def _of_segments(keys: CamKeys, segments: tuple[LiftSegment, ...], unit: float) -> Lift:
    _check_order(keys, segments)
    stated = [segment.lift for segment in segments if segment.lift is not None]
    if max(stated, default=0.0) < _LEAST_STROKE:
        raise keys.refuse("segments", "never lifts the follower. Give one of them a lift above 0.")
    if min(stated) > 0:
        raise keys.refuse("segments", "never comes down to the base circle. Add a segment with lift = 0.")
    if segments[-1].until < 360:
        segments = (*segments, LiftSegment(until=360.0))
    # The turn starts where the one before has ended.
    lifts = [stated[-1]]
    for segment in segments:
        lifts.append(lifts[-1] if segment.lift is None else segment.lift)
    ends = np.radians([segment.until for segment in segments])
    diagram = Segments(ends, unit * np.array(lifts[1:]), [segment.law for segment in segments])
    return Lift(diagram, diagram.knots)


def _check_order(keys: CamKeys, segments: tuple[LiftSegment, ...]) -> None:
    if len(segments) > _MOST_SEGMENTS:
        raise GearwrightError(f"{keys.path('segments')} has {len(segments)} entries. Use at most {_MOST_SEGMENTS}.")
    before = 0.0
    for segment in segments:
        if segment.until < (least := before + _SHORTEST_SEGMENT) - 1e-9:
            fault = "runs backward" if segment.until < before else "is too short"
            way_out = f"Use {figure(least)} or more" if least <= 360 else "Remove it, or end the one before earlier"
            raise segment.refuse("until", f"{fault}: it is the cam's angle at the segment's end. {way_out}.")
        before = segment.until
