"""Where one cylindrical gear stands against another, and how their teeth are phased.

Count, on each gear, the pitches u from the middle of a tooth to the line of centres. A tooth sits in the
middle of a gap when u1 + u2 is ½ plus a whole number; with a ring, when u1 − u2 is.
"""

from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi, radians, sqrt, tan, tau
from typing import Any

from ...arrays import Floats
from ...design import Pair
from ...errors import Advice, GearwrightError, Notice, Remedy, figure, notices_of
from ...transforms import translation
from ..common.protocol import PhaseRule
from .form import CylindricalGear
from .keys import RackPair
from .quality import Quality
from .spacing import Spacing


def rack_heading(rack: str, pairs: Sequence[Pair]) -> float:
    """Return the direction of a rack's X, which turns its teeth to the gear of its first pair."""
    return next((_heading_in(pair, rack) for pair in pairs if rack in pair.names), 0.0)


def _heading_in(pair: Pair, rack: str) -> float:
    return radians(pair.direction) + (-pi / 2 if pair.driver == rack else pi / 2)


def _in_plane(relative: Floats) -> complex:
    return complex(relative[0, 3], relative[1, 3])


@dataclass(frozen=True)
class _ParallelPairing:
    pair: Pair
    driver: CylindricalGear
    driven: CylindricalGear

    in_plane = True
    free_shifts = True

    @property
    def contact_ratio(self) -> float:
        return self.quality.total_contact_ratio

    @cached_property
    def spacing(self) -> Spacing:
        return Spacing.of(self.driver.blank, self.driven.blank, self.pair)

    @property
    def quality(self) -> Quality:
        return Quality(self.pair, self.driver, self.driven, self.spacing)

    @property
    def pitch(self) -> float:
        return self.driver.blank.pitch

    @property
    def rolling(self) -> tuple[float, float]:
        spacing = self.spacing
        growth = 1.0 if spacing.has_rack else spacing.distance / abs(spacing.radius_sum)
        return abs(spacing.first.radius) * growth or 1.0, abs(spacing.second.radius) * growth or 1.0

    @property
    def slack(self) -> float:
        return self.driver.tolerance + self.driven.tolerance + max(self.quality.backlash, 0.0) / 4

    def figures(self) -> dict[str, Any]:
        return self.quality.figures()

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        return list(self._faults)

    @cached_property
    def _faults(self) -> list[Notice]:
        return notices_of(self.pair.subject, self.quality.faults())

    def _distance_misfit(self, distance: float) -> str | None:
        if abs(distance - self.spacing.distance) <= self.slack:
            return None
        return f"they stand {figure(distance)} apart and need {figure(self.spacing.distance)}"


@dataclass(frozen=True)
class GearPairing(_ParallelPairing):
    @property
    def ratio(self) -> float:
        one, other = self.driver.blank, self.driven.blank
        return -one.side * other.side * one.gear.teeth / other.gear.teeth

    def relative(self, travel: float) -> Floats:
        place = rect(self.spacing.distance, radians(self.pair.direction))
        return translation(place.real, place.imag)

    def misfit(self, relative: Floats) -> str | None:
        place = _in_plane(relative)
        off_course = abs(place - _in_plane(self.relative(0.0))) > 2 * self.slack
        if not (fault := self._distance_misfit(abs(place))) and off_course and "direction" in self.pair.stated:
            return f"their direction is {figure(phase(place) * 180 / pi)}, not {figure(self.pair.direction)}"
        return fault

    def phase_rule(self, relative: Floats) -> PhaseRule:
        one, other = self.driver.blank, self.driven.blank
        line = phase(_in_plane(relative))
        # A pinion meets its ring on the side away from the ring's axis.
        sights = line + (pi if other.side < 0 else 0), line + (0 if one.side < 0 else pi)
        gains = one.side * one.gear.teeth / tau, other.side * other.gear.teeth / tau
        return PhaseRule(*gains, gains[0] * sights[0] + gains[1] * sights[1] - 0.5)


@dataclass(frozen=True)
class RackPairing(_ParallelPairing):
    """`first` marks the rack's first pair, which sets its heading and may leave `rack_offset` open."""

    pair: RackPair
    first: bool

    @property
    def _rack_drives(self) -> bool:
        return self.driver.blank.side == 0

    @property
    def _rack(self) -> CylindricalGear:
        return self.driver if self._rack_drives else self.driven

    @property
    def _gear(self) -> CylindricalGear:
        return self.driven if self._rack_drives else self.driver

    @property
    def _to_gear(self) -> complex:
        """Turns a place in the rack's mount, along and across the rack, into the pair's offset."""
        return rect(1 if self._rack_drives else -1, self._rack.heading or 0.0)

    @property
    def ratio(self) -> float:
        radius = self._gear.blank.radius
        return 1 / radius if self._rack_drives else radius

    def _rack_travel(self, travel: float) -> float:
        return travel if self._rack_drives else travel * self.ratio

    @property
    def _usable(self) -> float:
        """How far from the rack's middle the gear keeps its whole mesh."""
        rack, gear = self._rack, self._gear
        tip, surface = gear.envelope.radius, self.spacing.distance - rack.cut.tooth.tip
        lean = abs(tan(rack.blank.helix_angle)) * rack.blank.face_width / 2
        return rack.blank.gear.teeth * self.pitch / 2 - sqrt(max(tip**2 - surface**2, 0.0)) - lean

    def relative(self, travel: float) -> Floats:
        pair, rack = self.pair, self._rack.blank.name
        astray = abs(rect(1, _heading_in(pair, rack)) - rect(1, self._rack.heading or 0.0)) > 1e-9
        if astray and "direction" in pair.stated:
            raise pair.refuse("direction", f"is not the way that the teeth of {rack} already face. Remove it.")
        if pair.rack_offset is None and not self.first:
            raise GearwrightError(f"{pair.place}: {rack} already has a gear. Give rack_offset to place this one.")
        room = max(self._usable - self.pitch / 2, 0.0)
        centred = min(max(self._rack_travel(travel) / 2, -room), room)
        along = centred if pair.rack_offset is None else pair.rack_offset
        place = complex(along, self.spacing.distance) * self._to_gear
        return translation(place.real, place.imag)

    def misfit(self, relative: Floats) -> str | None:
        place, offset = _in_plane(relative) / self._to_gear, self.pair.rack_offset
        if offset is not None and abs(place.real - offset) > self.pitch / 2:
            return f"their rack_offset is {figure(place.real)}, not {figure(offset)}"
        return self._distance_misfit(place.imag)

    def phase_rule(self, relative: Floats) -> PhaseRule:
        along = (_in_plane(relative) / self._to_gear).real
        gain, sight = self._gear.blank.gear.teeth / tau, (self._rack.heading or 0.0) - pi / 2
        constant = gain * sight - along / self.pitch + self._rack.blank.gear.teeth / 2
        gains = (-1 / self.pitch, gain) if self._rack_drives else (gain, -1 / self.pitch)
        return PhaseRule(*gains, constant)

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        notices = super().notices(relative, starts, travel)
        start = (_in_plane(relative) / self._to_gear).real - starts[0 if self._rack_drives else 1]
        stroke = self._rack_travel(travel)
        if max(abs(start), abs(start - stroke)) > self._usable:
            rack, needed = self._rack.blank.gear, abs(stroke) / 2
            needed = needed if self.pair.rack_offset is None else max(abs(start), abs(start - stroke))
            least = rack.teeth + ceil(2 * (needed - self._usable) / self.pitch)
            counts = range(max(least, rack.teeth + 1), least + 4)
            longer = tuple(
                Remedy.of(f"at least {each} teeth on {rack.name}", "teeth", each, rack.place) for each in counts
            )
            message = f"{figure(abs(stroke))} mm of travel run past the end of the rack."
            advice = Advice((longer,), "Use fewer turns, or another rack_offset.")
            notices += notices_of(self.pair.subject, [("rack_too_short", message, advice)])
        return notices
