"""Finds heights for the links, so that what meets in the plane passes in other layers."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

# The values of a fixed pin's footing: it comes up from the floor, or down from the ceiling.
FLOOR, CEILING = -inf, inf
# The search for one number of layers gives up after so many choices.
_MOST_CHOICES = 1500

Span = tuple[float, float]
# By the names of the unknowns: the height of a layer's lower face, or a footing.
Heights = dict[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    """What takes up a stretch of the axis: a link, a pin through several, or something that is in their way."""

    name: str
    # The unknowns that it reaches to, each with how far it reaches below and above that height.
    members: Mapping[str, Span] = field(default_factory=dict)
    # What it takes up whatever they are. A pin's links all lie to one side of that.
    anchor: Span | None = None
    # For a pin: how far its head and its other end stand out, for the length between them.
    ends: Callable[[float], Span] | None = None

    def span(self, heights: Heights) -> Span | None:
        """Return what it takes up as far as the heights are known."""
        spans = [
            (heights[name] + low, heights[name] + high) for name, (low, high) in self.members.items() if name in heights
        ]
        spans += [self.anchor] if self.anchor else []
        if all(low == high for low, high in spans):
            return None
        low, high = min(low for low, _ in spans), max(high for _, high in spans)
        if not self.ends:
            return low, high
        head, tail = self.ends(high - low)
        is_head_up = high == CEILING or bool(self.anchor and low < self.anchor[0])
        return (low - tail, high + head) if is_head_up else (low - head, high + tail)

    def straddles_anchor(self, heights: Heights) -> bool:
        if not self.anchor:
            return False
        return len({heights[name] < self.anchor[0] for name in self.members if name in heights}) > 1


class Conflict(NamedTuple):
    """Two columns that meet in the plane, and so must keep a `gap` along the axis."""

    one: Column
    other: Column
    gap: float

    def holds(self, heights: Heights) -> bool:
        own, far = self.one.span(heights), self.other.span(heights)
        if not (own and far):
            return True
        return own[1] + self.gap <= far[0] + 1e-9 or far[1] + self.gap <= own[0] + 1e-9


class Layering(NamedTuple):
    heights: Heights
    # The conflicts that no heights could settle.
    unsettled: list[Conflict]


def find_layers(
    pins: Sequence[Column], conflicts: Sequence[Conflict], rounds: Sequence[Mapping[str, Sequence[float]]]
) -> Layering:
    """Each of the `rounds` gives the heights that every unknown may take, the best first. Later ones offer more.

    If even the last has no solution, the conflicts that most often stood in the way are left out, one by one.
    """
    unsettled = list[Conflict]()
    while True:
        search = _Search(pins, [conflict for conflict in conflicts if conflict not in unsettled])
        for choices in rounds:
            if (heights := search.run(choices)) is not None:
                return Layering(heights, [conflict for conflict in unsettled if not conflict.holds(heights)])
        unsettled.append(search.worst_conflict())


class _Search:
    """Backtracking. Each choice strikes out the heights that it rules out, and the unknown with the fewest is next."""

    def __init__(self, pins: Sequence[Column], conflicts: Sequence[Conflict]) -> None:
        self._conflicts = dict[str, list[Conflict]]()
        self._neighbours = dict[str, set[str]]()
        self._anchored = dict[str, list[Column]]()
        for conflict in conflicts:
            names = {*conflict.one.members, *conflict.other.members}
            self._link(names)
            for name in names:
                self._conflicts.setdefault(name, []).append(conflict)
        for pin in pins:
            self._link(pin.members)
            for name in pin.members if pin.anchor else ():
                self._anchored.setdefault(name, []).append(pin)
        self._failures = Counter[Conflict]()
        self._choices_left = 0

    def _link(self, names: Iterable[str]) -> None:
        for name in names:
            self._neighbours.setdefault(name, set()).update(names)

    def worst_conflict(self) -> Conflict:
        """Two links can always be put in other layers, so a pin is to blame if any is."""
        return max(self._failures, key=lambda own: (bool(own.one.ends or own.other.ends), self._failures[own]))

    def run(self, choices: Mapping[str, Sequence[float]]) -> Heights | None:
        self._choices_left = _MOST_CHOICES
        self._failures.clear()
        return self._extended({}, {name: self._allowed({}, name, values) for name, values in choices.items()})

    def _allowed(self, heights: Heights, name: str, values: Sequence[float]) -> list[float]:
        allowed, broken = [], []
        for value in values:
            trial = heights | {name: value}
            if any(pin.straddles_anchor(trial) for pin in self._anchored.get(name, ())):
                continue
            if conflict := next((own for own in self._conflicts.get(name, ()) if not own.holds(trial)), None):
                broken.append(conflict)
            else:
                allowed.append(value)
        if not allowed:
            self._failures.update(broken or self._conflicts[name])
        return allowed

    def _extended(self, heights: Heights, open_: Mapping[str, list[float]]) -> Heights | None:
        if not open_:
            return heights
        name = min(open_, key=lambda name: (len(open_[name]), -len(self._conflicts.get(name, ()))))
        for value in open_[name]:
            self._choices_left -= 1
            if self._choices_left < 0:
                return None
            chosen = heights | {name: value}
            rest = {other: values for other, values in open_.items() if other != name}
            for other in [other for other in rest if other in self._neighbours.get(name, ())]:
                rest[other] = self._allowed(chosen, other, rest[other])
                if not rest[other]:
                    break
            else:
                if (found := self._extended(chosen, rest)) is not None:
                    return found
        return None
