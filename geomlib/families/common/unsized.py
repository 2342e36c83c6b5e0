"""Parts that have no module. Their family gives them a length that stands in for one, in tolerances and gaps."""

from dataclasses import dataclass

from ...design.model import Gear


@dataclass(frozen=True, kw_only=True)
class UnsizedKeys(Gear):
    scale: float = 1.0

    @property
    def is_involute(self) -> bool:
        return False

    @property
    def is_sized(self) -> bool:
        return True

    @property
    def stated_module(self) -> float:
        return self.scale
