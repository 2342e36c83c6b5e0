"""The further parts that a wheel brings with it, such as an anchor or a pawl, and what it is told to make them.

Poses and heights are in the wheel's own frame, as that stands at rest.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, runtime_checkable

from ..arrays import Floats
from ..errors import Notice
from ..hardware.screws import Screw
from ..kinematics.couplings import RatioVariation
from .blank import Envelope
from .body import Body


@dataclass(frozen=True, eq=False, kw_only=True)
class Companion:
    # It is named after its wheel and this, as in wheel_anchor.
    role: str
    body: Body
    # For the list of parts. One that is not bought is made as the wheel is, and of its material.
    description: str
    is_bought: bool = False

    # At rest.
    pose: Floats
    # The role of the earlier companion on which it rides, or else the gear. With neither it stands in the frame.
    on_companion: str | None = None
    on_gear: str | None = None
    # How far it has turned about its own Z, against what it rides on, when the wheel has turned by an angle since
    # rest. That angle counts against any other gear that it rides on, and is the mean one if the wheel has a `pacing`.
    # With None it is fixed.
    swing: RatioVariation | None = None

    # Whether it touches the wheel's teeth as it works.
    engages: bool = False
    # It is the rod that swings with the companion on which it rides. A frame puts a shaft of its own in its place.
    is_arbor: bool = False
    # For a simulation, as in `Part`.
    spring: float = 0.0
    keeps_time: bool = False
    is_one_way: bool = False
    is_feed_lever: bool = False
    # The roles of the companions into which it is screwed, and of those that it holds by friction.
    threads: tuple[str, ...] = ()
    grips: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class CompanionPin:
    """A pin along the wheel's Z. It gets its spacers and its nut or circlip as the pin of a linkage does."""

    role: str
    place: complex
    diameter: float
    # +1 if it points up from what it is fastened in, and −1 if it points down.
    way: int
    # The heights of the companions that it goes through, by their roles.
    holds: Mapping[str, tuple[float, float]]
    # The role of a spring that rests against its spacer, and the heights at which that lies.
    stops: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The role of the companion in which it is fastened, or else the gear. With neither it stands in the frame.
    in_companion: str | None = None
    in_gear: str | None = None


class PinFit(NamedTuple):
    """What such a pin needs, in mm."""

    # Of the hole in a part that turns on it, and in one that it is fastened in.
    hole_radius: float
    seat_radius: float
    spacer_radius: float
    # Along it: from that part to the first one on it, and what stands out at its head and at its tail at most.
    gap: float
    head: float
    tail: float


class CompanionRoom(NamedTuple):
    """A wheel's companions lie between two heights, and outside the radius `inner`."""

    low: float
    high: float
    inner: float


@dataclass(frozen=True, eq=False, kw_only=True)
class CompanionSet:
    parts: Sequence[Companion] = ()
    pins: Sequence[CompanionPin] = ()
    # What the wheel's entry in the report gains.
    figures: Mapping[str, Any] = field(default_factory=dict)
    notices: Sequence[Notice] = ()


class Neighbour(NamedTuple):
    """A gear or a carrier of the design."""

    body: Body
    pose: Floats
    # Its mean turns for one of the wheel. It is 0 if the two are not in one train, or if it slides.
    rate: float


class BoughtPart(NamedTuple):
    body: Body
    description: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Site:
    """What lies round a wheel."""

    # The wheel itself is among them.
    neighbours: Mapping[str, Neighbour]
    # The heights between which the rest of the machine lies.
    low: float
    high: float
    # In g/cm³, of what is made. It is None if the design names neither a material nor a process.
    density: float | None
    # Gives a cap screw and its nut, for parts that are so thick in all. Both start at z = 0, and the shank points up.
    bolt: Callable[[Screw, float], tuple[BoughtPart, BoughtPart]]
    # Takes a pin's diameter.
    pin_fit: Callable[[float], PinFit]
    # How far the design turns the wheel, against the gear of a click, and whether it then turns it back.
    travel: float
    swings: bool


@runtime_checkable
class Accompanied(Protocol):
    """A blank that brings further parts."""

    def companions(self, site: Site) -> CompanionSet: ...


@runtime_checkable
class Flanked(Protocol):
    """A blank whose companions reach along its shaft, beyond its own `room`."""

    def companion_room(self, room: Envelope, pin_fit: Callable[[float], PinFit]) -> CompanionRoom: ...
