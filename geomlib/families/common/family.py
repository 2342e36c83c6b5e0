"""What a family of gears supplies: its kinds, their blanks and their pairings."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...bodies.blank import Blank
from ...design import Pair
from ...design.measured import MeasuredGear
from ...design.model import Design
from ...design.part_keys import PartKeys
from .kinds import Kind, MateChoice
from .pairing import Pairing


@dataclass(frozen=True)
class Likeness:
    """The `keys` of a gear of this `kind`, beyond teeth, size and body. They are None if its mate must shape it.

    A gear that takes its spec from its pair comes with a mate of `mate_teeth`.
    """

    kind: str
    keys: Mapping[str, Any] | None = None
    mate_teeth: int = 0


class Family(ABC):
    """`mates` are its entries in the panel's Mate menu. `results` say which keys give a quantity that is no key."""

    kinds: Sequence[Kind]
    mates: Mapping[str, MateChoice] = {}
    results: Mapping[str, str] = {}
    # Whether it gives its cylindrical mates their teeth, and so is cut before them.
    cuts_its_mates: bool = False

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        """Return the gears, of any family, that state no size and take one from a key of this family."""
        return {}

    def prepare(self, design: Design) -> Mapping[str, PartKeys]:
        """Return the gears, of any family, that take a value from a mate of this one before any gear is cut."""
        return {}

    @abstractmethod
    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        """Make all the family's gears at once, as mates shape each other. Earlier families' are given."""

    @abstractmethod
    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        """Return the mesh of a pair, or None if it is not this family's to make."""

    def likeness(self, measured: MeasuredGear) -> Likeness | None:
        """Return the gear of this family that is like one from elsewhere, if that is of its kinds."""
        return None

    def room_for_pin(self, host: PartKeys, point: complex) -> str | None:
        """Say what a part of this family can do for a linkage's pin that has no room at a point of `host`."""
        return None

    def format_1_keys(self, design: Design) -> Mapping[str, Mapping[str, Any]]:
        """Return the keys that gears of a format 1 design must state to keep their shapes under today's rules."""
        return {}
