"""What a simulation is told beyond the scene, and what it finds."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from ..arrays import Floats
from ..errors import GearwrightError

# Takes a time and rows of the followers' coordinates (n, followers), and returns one value for each row.
Relation = Callable[[float, Floats], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulatedJoint:
    """The joint of a scene's `node` on its parent. The node's own animation is ignored, and its descendants ride on it.

    Its coordinate is 0 where the scene has it at the first frame. It counts radians about the axis, by the right-hand
    rule, or millimetres along it. `point` and `direction` give that axis in the world at the first frame.
    """

    node: int
    # As the user knows it.
    name: str
    slides: bool
    point: Floats
    direction: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class ContactFollower(SimulatedJoint):
    """A `spring` pushes it toward larger coordinates, or if negative toward smaller. Its size counts against others."""

    spring: float = 0.0
    # How hard it is to move, against the others. Where they have a choice, the sum of drag · move² is the least.
    drag: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class TiedJoint(SimulatedJoint):
    """A joint that the followers move without contact, such as that of a second gear on a shaft, or of a link."""

    coordinate: Relation


@dataclass(frozen=True, eq=False, kw_only=True)
class FreePlay:
    """A `length` in millimetres that must stay from `low` to `high`, such as a belt's play between two `parts`."""

    parts: tuple[str, str]
    length: Relation
    low: float
    high: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ContactModel:
    followers: Sequence[ContactFollower]
    ties: Sequence[TiedJoint] = ()
    plays: Sequence[FreePlay] = ()
    # The parts of the scene that can touch, by their numbers. With None all can.
    parts: Collection[int] | None = None
    # Pairs of parts that pass through each other.
    ignored: Collection[frozenset[int]] = ()
    # The coefficient of friction at the contacts.
    friction: float = 0.0
    # How deep, in millimetres, parts may be pressed into each other beyond the error of their facets.
    overlap: float = 0.0

    @property
    def joints(self) -> list[SimulatedJoint]:
        return [*self.followers, *self.ties]


@dataclass(frozen=True, eq=False)
class ContactPoint:
    """Where two `parts` touch, in the world. A `FreePlay` at its end has no `point`."""

    parts: tuple[str, str]
    point: Floats | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Stoppage:
    """Why the motion ends early.

    In a `jam` no follower can give way. With `friction` one could, but is pushed too far aside from its way. In a
    `runaway` a spring or a weight meets nothing that stops it.
    """

    cause: Literal["jam", "friction", "runaway"]
    time: float
    contacts: Sequence[ContactPoint]
    # The followers that are caught, or the one that runs away.
    followers: Sequence[str]
    # One or two sentences for the user, with the frame, the parts and a way out.
    message: str


class StartOverlapError(GearwrightError):
    """Parts overlap at the first frame. To a design, which cannot be put together otherwise, that is a jam."""

    def __init__(self, stoppage: Stoppage) -> None:
        super().__init__(stoppage.message)
        self.stoppage = stoppage


@dataclass(frozen=True, eq=False, kw_only=True)
class ContactMotion:
    """The `coordinates` (times, joints) of the model's joints. Even motion from one time to the next is clear.

    The `times` hold every frame that was reached. They are short binary fractions, which single precision keeps.
    """

    times: Floats
    coordinates: Floats
    stoppage: Stoppage | None
    # The pairs of parts that have pushed each other.
    touched: Collection[tuple[str, str]]
    # The deepest that parts had to be pressed into each other, in millimetres.
    overlap: float
