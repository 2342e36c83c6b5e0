"""What keeps a long check in bounds: its progress, and the memory of its trees."""

from collections.abc import Callable

from .shape import Shape

# The BVH and tables of so many triangles take about a gigabyte.
_KEPT_TRIANGLES = 2_000_000


class Progress:
    """Reports a share that only rises. A call says how much of the present step is done."""

    def __init__(self, report: Callable[[float], None]) -> None:
        self._report, self._start, self._end, self._shown = report, 0.0, 0.0, 0.0

    def step(self, end: float, part: float = 1.0) -> None:
        """Finish the last step, and begin one that goes this `part` of the way to `end`."""
        self(1.0)
        self._start, self._end = self._end, self._end + part * max(end - self._end, 0.0)

    def __call__(self, share: float) -> None:
        self._shown = max(self._shown, self._start + share * (self._end - self._start))
        self._report(self._shown)


class Trees:
    """Frees the trees of the shapes that have been idle longest."""

    def __init__(self) -> None:
        self._used: dict[Shape, int] = {}
        self._triangles = 0

    def use(self, *shapes: Shape) -> None:
        for shape in shapes:
            self._triangles += len(shape.triangles) - self._used.pop(shape, 0)
            self._used[shape] = len(shape.triangles)
        while self._triangles > _KEPT_TRIANGLES and (oldest := next(iter(self._used))) not in shapes:
            self._triangles -= self._used.pop(oldest)
            oldest.forget_trees()
