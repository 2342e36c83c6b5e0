"""Finds heights for the links, so that what meets in the plane passes in other layers."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

# The values of a fixed pin's footing: it comes up from the floor, or down from the ceiling.
FLOOR, CEILING = -inf, inf
# The search gives up on a number of layers after it has tried so many heights.
_MOST_TRIALS = 4000
_REPAIRS = 3
_TWO_LINKS = 100.0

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


_Spans = dict[Column, Span | None]


class Conflict(NamedTuple):
    """Two columns that meet in the plane, and so must keep a `gap` along the axis."""

    one: Column
    other: Column
    gap: float


class Layering(NamedTuple):
    heights: Heights
    # The conflicts that no heights were found to settle.
    unsettled: list[Conflict]


def find_layers(
    pins: Sequence[Column], conflicts: Sequence[Conflict], rounds: Sequence[Mapping[str, Sequence[float]]]
) -> Layering:
    """Each of the `rounds` gives the heights that every unknown may take, the best first. Later ones offer more.

    If none has a solution that can be found, the heights are those of the last that leave few conflicts.
    """
    search = _Search(pins, conflicts)
    solutions = (heights for choices in rounds if (heights := search.solution(choices)) is not None)
    if (heights := next(solutions, None)) is None:
        heights = search.least_bad(rounds[-1])
    spans = search.spans(heights)
    return Layering(heights, [conflict for conflict in conflicts if _is_broken(conflict, spans)])


def _is_broken(conflict: Conflict, spans: Mapping[Column, Span | None]) -> bool:
    own, far = spans[conflict.one], spans[conflict.other]
    return bool(own and far and own[1] + conflict.gap > far[0] + 1e-9 and far[1] + conflict.gap > own[0] + 1e-9)


class _Search:
    def __init__(self, pins: Sequence[Column], conflicts: Sequence[Conflict]) -> None:
        self._columns = list(dict.fromkeys([*pins, *(column for conflict in conflicts for column in conflict[:2])]))
        # By the unknown: the columns that it moves, their conflicts, and the other unknowns of those.
        self._moved = defaultdict[str, list[Column]](list)
        self._conflicts = defaultdict[str, list[Conflict]](list)
        self._neighbours = defaultdict[str, set[str]](set)
        for column in self._columns:
            for name in column.members:
                self._moved[name].append(column)
                self._neighbours[name].update(column.members)
        for conflict in conflicts:
            for name in (names := {*conflict.one.members, *conflict.other.members}):
                self._conflicts[name].append(conflict)
                self._neighbours[name].update(names)
        self._trials_left = 0

    def spans(self, heights: Heights) -> _Spans:
        return {column: column.span(heights) for column in self._columns}

    def _choosing(self, heights: Heights, spans: _Spans, name: str, value: float) -> tuple[Heights, _Spans]:
        heights = heights | {name: value}
        return heights, spans | {column: column.span(heights) for column in self._moved[name]}

    def _faults(self, heights: Heights, spans: _Spans, name: str, value: float) -> Iterator[float]:
        """Yield a weight for each rule that a choice breaks. Two links in one place are worse than a pin in the way."""
        self._trials_left -= 1
        heights, spans = self._choosing(heights, spans, name, value)
        yield from (inf for column in self._moved[name] if column.straddles_anchor(heights))
        for conflict in self._conflicts[name]:
            if _is_broken(conflict, spans):
                yield 1.0 if conflict.one.ends or conflict.other.ends else _TWO_LINKS

    def _allowed(self, heights: Heights, spans: _Spans, name: str, values: Sequence[float]) -> list[float]:
        return [value for value in values if not any(self._faults(heights, spans, name, value))]

    def solution(self, choices: Mapping[str, Sequence[float]]) -> Heights | None:
        """Backtrack. Each choice strikes out the heights that it rules out, and the unknown with the fewest is next."""
        self._trials_left = _MOST_TRIALS
        spans = self.spans({})
        return self._extended({}, spans, {name: self._allowed({}, spans, name, own) for name, own in choices.items()})

    def _extended(self, heights: Heights, spans: _Spans, open_: Mapping[str, list[float]]) -> Heights | None:
        if not open_:
            return heights
        name = min(open_, key=lambda name: (len(open_[name]), -len(self._conflicts[name])))
        for value in open_[name]:
            if self._trials_left < 0:
                return None
            chosen = self._choosing(heights, spans, name, value)
            rest = {other: values for other, values in open_.items() if other != name}
            for other in [other for other in rest if other in self._neighbours[name]]:
                rest[other] = self._allowed(*chosen, other, rest[other])
                if not rest[other]:
                    break
            else:
                if (found := self._extended(*chosen, rest)) is not None:
                    return found
        return None

    def least_bad(self, choices: Mapping[str, Sequence[float]]) -> Heights:
        """Give each unknown in turn the height that breaks the least, and go round a few times."""
        heights: Heights = {}
        spans = self.spans(heights)
        for name in [*choices] * _REPAIRS:
            weights = [sum(self._faults(heights, spans, name, value)) for value in choices[name]]
            heights, spans = self._choosing(heights, spans, name, choices[name][weights.index(min(weights))])
        return heights
