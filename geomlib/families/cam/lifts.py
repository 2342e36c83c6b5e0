"""A cam's lift over one turn."""

from dataclasses import dataclass
from functools import cached_property
from math import radians, tau

import numpy as np

from ...arrays import Floats
from ...curves.diagrams import Diagram, Segments
from ...curves.motion_laws import Reading
from ...errors import GearwrightError, figure
from .kinds import CamKeys, LiftSegment

# In degrees.
_SHORTEST_SEGMENT = 1.0
_MOST_SEGMENTS = 72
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

    def at(self, angles: Floats) -> Reading:
        return self.diagram.at(np.mod(angles, tau))

    @cached_property
    def angles(self) -> Floats:
        """Close angles over the turn, with one on each side of each break."""
        count = max(_SURVEY_STEPS // (len(self.breaks) - 1), _FEWEST_STEPS)
        return np.linspace(self.breaks[:-1] + _BESIDE_KNOT, self.breaks[1:] - _BESIDE_KNOT, count + 1).T.ravel()

    @cached_property
    def survey(self) -> Reading:
        return self.at(self.angles)

    @cached_property
    def greatest(self) -> float:
        return round(float(self.survey.value.max()), 12)


def lift_of(keys: CamKeys) -> Lift:
    unit = radians(1) if keys.follower.pivot else 1.0
    if keys.segments:
        return _of_segments(keys, keys.segments, unit)
    example = "segments = [{ until = 120, lift = 10 }, { until = 240, lift = 0 }]"
    raise GearwrightError(f"{keys.place} has no lift. Give it such as {example}.")


def _of_segments(keys: CamKeys, segments: tuple[LiftSegment, ...], unit: float) -> Lift:
    _check_order(keys, segments)
    stated = [segment.lift for segment in segments if segment.lift is not None]
    if not any(stated):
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
