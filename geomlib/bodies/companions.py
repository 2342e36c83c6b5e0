"""The further parts that a wheel brings with it, such as an anchor or a pawl, and what it is told to make them.

Poses and heights are in the wheel's own frame, as that stands at rest.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ..arrays import Floats
from ..errors import Notice
from ..hardware.screws import Screw
from ..kinematics.couplings import RatioVariation

if TYPE_CHECKING:
    from .body import Body


@dataclass(frozen=True, eq=False, kw_only=True)
class Companion:
    # It is named after its wheel and this, as in wheel_anchor.
    role: str
    body: "Body"
    # For the list of parts. One that is not bought is made as the wheel is, and of its material.
    description: str
    is_bought: bool = False

    # At rest.
    pose: Floats
    # The role of the earlier companion on which it rides, or else the gear. With neither it stands in the frame.
    on_companion: str | None = None
    on_gear: str | None = None
    # How far it has turned about its own Z, against what it rides on, when the wheel has turned by an angle since
    # rest. That angle counts against `on_gear`, and is the mean one if the wheel has a `pacing`. With None it is fixed.
    swing: RatioVariation | None = None

    # Whether it touches the wheel's teeth as it works.
    engages: bool = False
    # The roles of the companions into which it is screwed, and of those that it holds by friction.
    threads: tuple[str, ...] = ()
    grips: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class CompanionSet:
    parts: Sequence[Companion] = ()
    # What the wheel's entry in the report gains.
    figures: Mapping[str, Any] = field(default_factory=dict)
    notices: Sequence[Notice] = ()


class Neighbour(NamedTuple):
    """A gear or a carrier of the design."""

    body: "Body"
    pose: Floats
    # Its mean turns for one of the wheel. It is 0 if the two are not in one train, or if it slides.
    rate: float


class BoughtPart(NamedTuple):
    body: "Body"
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
