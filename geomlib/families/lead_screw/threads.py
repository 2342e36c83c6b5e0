"""Metric trapezoidal threads of ISO 2904: their names, their sizes, and the forces on them."""

import re
from dataclasses import dataclass, replace
from math import atan, cos, pi, radians, tan, tau

from ...design.keys import LENGTH, Table, key
from ...errors import GearwrightError, figure, upper_limit

FLANK_ANGLE = radians(15)
MOST_STARTS = 12
# The crest clearance ac, up to each pitch. The standard starts at a pitch of 1.5.
_CREST_CLEARANCES = ((1.5, 0.15), (5.0, 0.25), (12.0, 0.5), (float("inf"), 1.0))
# The pitch of a thread with several starts whose name gives none, up to each diameter.
_USUAL_PITCHES = ((11, 2.0), (14, 3.0), (20, 4.0), (28, 5.0), (36, 6.0), (44, 7.0), (52, 8.0), (60, 9.0), (80, 10.0))
# As shares of the diameter: the coarsest pitch of the standard, which is that of Tr22x8, and the coarsest at all.
_COARSEST_STANDARD, _COARSEST = 0.37, 0.5
_NUMBER = r"(\d{1,4}(?:\.\d{1,4})?)"
_NAME = re.compile(rf"tr?{_NUMBER}(?:[x×*]{_NUMBER})?(?:\(?p{_NUMBER}\)?)?(lh|rh)?")
_HANDS = {"lh": "left", "rh": "right"}


@dataclass(frozen=True, kw_only=True)
class ThreadKeys(Table):
    name: str | None = key(str, "As a catalogue has it, such as Tr10x2, Tr8x8(P2), Tr16x4LH or T8")
    diameter: float | None = key(float, "Diameter over the crests, in place of a name", **LENGTH)
    pitch: float | None = key(float, "From one crest to the next", unit="mm", limits=(0.2, 100))
    starts: int | None = key(int, "Number of threads side by side", limits=(1, MOST_STARTS), fallback="1")


@dataclass(frozen=True, kw_only=True)
class TrapezoidalThread:
    """The nominal thread, which a screw and its nuts share."""

    diameter: float
    pitch: float
    starts: int = 1
    hand: str = "right"

    @property
    def lead(self) -> float:
        return self.starts * self.pitch

    @property
    def sense(self) -> int:
        return -1 if self.hand == "left" else 1

    @property
    def advance(self) -> float:
        """How far a crest rises for each radian counter-clockwise."""
        return self.sense * self.lead / tau

    @property
    def pitch_diameter(self) -> float:
        """d2."""
        return self.diameter - self.pitch / 2

    @property
    def crest_clearance(self) -> float:
        """ac. For pitches that the standard lacks, it is at most an eighth of the pitch."""
        return min(next(gap for pitch, gap in _CREST_CLEARANCES if self.pitch <= pitch), self.pitch / 8)

    @property
    def root_diameter(self) -> float:
        """d3, of the screw."""
        return self.diameter - self.pitch - 2 * self.crest_clearance

    @property
    def lead_angle(self) -> float:
        """λ."""
        return atan(self.lead / (pi * self.pitch_diameter))

    @property
    def name(self) -> str:
        pitch = f"(P{figure(self.pitch)})" if self.starts > 1 else ""
        return f"Tr{figure(self.diameter)}x{figure(self.lead)}{pitch}{'LH' if self.sense < 0 else ''}"


@dataclass(frozen=True)
class ThreadFriction:
    """A thread with the coefficient of friction μ on its flanks. Torques are in N·mm for a load of 1 N."""

    pitch_diameter: float
    lead_angle: float
    friction: float
    flank_angle: float = FLANK_ANGLE

    @property
    def normal_flank_angle(self) -> float:
        """αn."""
        return atan(tan(self.flank_angle) * cos(self.lead_angle))

    @property
    def friction_angle(self) -> float:
        """ρ."""
        return atan(self.friction / cos(self.normal_flank_angle))

    @property
    def locking_friction(self) -> float:
        """The μ above which no load turns the screw."""
        return tan(self.lead_angle) * cos(self.normal_flank_angle)

    @property
    def can_raise(self) -> bool:
        return self.lead_angle + self.friction_angle < pi / 2

    @property
    def raising_torque(self) -> float:
        return self.pitch_diameter / 2 * tan(self.lead_angle + self.friction_angle)

    @property
    def lowering_torque(self) -> float:
        """It is negative if the load turns the screw, and is then the torque that holds it."""
        return self.pitch_diameter / 2 * tan(self.friction_angle - self.lead_angle)

    @property
    def efficiency(self) -> float:
        return tan(self.lead_angle) / tan(self.lead_angle + self.friction_angle)

    @property
    def reverse_efficiency(self) -> float:
        return max(tan(self.lead_angle - self.friction_angle) / tan(self.lead_angle), 0.0)


# What printers' shops sell as T8.
T8 = TrapezoidalThread(diameter=8.0, pitch=2.0, starts=4)


def thread_of(keys: ThreadKeys | None, hand: str | None) -> TrapezoidalThread:
    """`hand` is that which the screw states."""
    if not keys or not keys.stated:
        thread = T8
    elif keys.name is None:
        thread = _by_sizes(keys)
    else:
        thread = _by_name(keys, hand)
    if keys and thread.pitch > _COARSEST * thread.diameter:
        most = upper_limit(_COARSEST * thread.diameter)
        key, way_out = ("name", "Use a pitch of at most") if keys.name else ("pitch", "Use at most")
        raise keys.refuse(key, f"leaves the screw no core. {way_out} {most}.")
    return replace(thread, hand=hand) if hand else thread


def _by_sizes(keys: ThreadKeys) -> TrapezoidalThread:
    if keys.diameter is None or keys.pitch is None:
        raise GearwrightError(f'{keys.place} has no size. Give diameter and pitch, or a name such as "Tr10x2".')
    return TrapezoidalThread(diameter=keys.diameter, pitch=keys.pitch, starts=keys.starts or 1)


def _by_name(keys: ThreadKeys, stated_hand: str | None) -> TrapezoidalThread:
    if other := next((name for name in keys.stated if name != "name"), None):
        raise keys.refuse(other, f"cannot go with {keys.quote('name')}. Keep one.")
    if not (found := _NAME.fullmatch(re.sub(r"[\s-]", "", (keys.name or "").casefold()))):
        raise keys.refuse(
            "name",
            'is no trapezoidal thread. Use a name such as "Tr10x2" or "Tr8x8(P2)", or { diameter, pitch, starts }.',
        )
    diameter, lead, pitch = (float(number or 0) for number in found.groups()[:3])
    hand = _HANDS.get(found[4])
    if hand and stated_hand and hand != stated_hand:
        raise keys.refuse("name", f'is a {hand}-hand thread, and the screw has hand = "{stated_hand}". Keep one.')
    if not found[2] and diameter == T8.diameter:
        lead = T8.lead
    if not (diameter and lead):
        raise keys.refuse("name", 'lacks a diameter or a lead. Give both, as in "Tr10x2".')
    pitch = pitch or _usual_pitch(diameter, lead)
    starts = round(lead / pitch)
    if abs(starts * pitch - lead) > 1e-6 or not 1 <= starts <= MOST_STARTS:
        raise keys.refuse(
            "name",
            f"has a lead that is not 1 to {MOST_STARTS} pitches of {figure(pitch)}. Name the screw's own pitch, as in "
            '"Tr12x8(P2)".',
        )
    return TrapezoidalThread(diameter=diameter, pitch=pitch, starts=starts, hand=hand or "right")


def _usual_pitch(diameter: float, lead: float) -> float:
    """By the standard a name without a pitch has one start. Shops leave it out where one start would be too coarse."""
    if lead <= _COARSEST_STANDARD * diameter:
        return lead
    return next((pitch for most, pitch in _USUAL_PITCHES if diameter <= most), lead)
