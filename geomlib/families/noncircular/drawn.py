"""The speed ratio that rolls a drawn pitch curve on a mate which closes."""

from collections.abc import Sequence
from math import ceil, radians, tau

import numpy as np

from ...arrays import Complexes, Floats, arange
from ...curves.diagrams import Spline
from ...errors import PlacedError
from ...roots import bisect
from ...solids.booleans import flat_points, library
from ..common.drawn_curves import at_text, radii_of

_ROWS, _MOST_REPEATS = 720, 24
# The share of the mean radius to which a curve must repeat, to be made to do so exactly.
_ALIKE = 2e-3
# The least angle at which a ray from the axis may cross the curve.
_GRAZING = radians(5)


def check_rolls(curve: Complexes) -> None:
    """Refuse a curve that some ray from the axis does not cross just once."""
    edges, middles = np.roll(curve, -1) - curve, (np.roll(curve, -1) + curve) / 2
    if not (curve.all() and middles.all()) or abs(np.angle(np.roll(curve, -1) / curve).sum() - tau) > 1:
        nearest = complex(curve[abs(curve).argmin()])
        raise PlacedError(
            f"does not go once round its axis, which it passes at {at_text(nearest)}. Put the axis inside it.", nearest
        )
    crossings = (edges / abs(edges) * middles.conj() / abs(middles)).imag
    if (hidden := crossings < np.sin(_GRAZING)).any():
        worst = int(crossings.argmin())
        around = np.roll(hidden, -worst)
        first, last = (
            complex(curve[(worst + step) % len(curve)]) for step in (-int(around[::-1].argmin()), int(around.argmin()))
        )
        raise PlacedError(
            f"cannot roll from {at_text(first)} to {at_text(last)}, seen from its axis, where it runs toward the "
            "axis or "
            "turns back. Change it there, or move the axis, so that each ray from the axis crosses it once.",
            complex(middles[worst]),
        )


def _is_star(curve: Complexes) -> bool:
    return bool(((curve.conj() * np.roll(curve, -1)).imag > -1e-9 * abs(curve) ** 2).all())


def _rounded(curve: Complexes, radius: float) -> Complexes | None:
    """Return what a disc of that radius can reach of it, from inside and from outside."""
    manifold3d = library()
    region = manifold3d.CrossSection([flat_points(curve)])
    for step in (-radius, 2 * radius, -radius):
        region = region.offset(step, manifold3d.JoinType.Round, 2.0, 1024)
    loops = region.to_polygons()
    return loops[0][:, 0] + 1j * loops[0][:, 1] if len(loops) == 1 else None


class Drawn(Spline):
    """`distance` is that between the axes, at the size of the drawing.

    `moved` is the most that rounding has changed.
    """

    def __init__(self, curve: Complexes, lobes: tuple[int, int], roundings: Sequence[float] = (0.0,)) -> None:
        """A curve that is sharper than the last of the `roundings` gets the first that it has room for."""
        order = _symmetry(curve)
        if order % lobes[0]:
            radii = radii_of(curve, lobes[0] * _ROWS)
            odd = int(abs(radii - np.roll(radii, _ROWS)).argmax())
            place = complex(radii[odd] * np.exp(-1j * tau * odd / len(radii)))
            raise PlacedError(
                f"does not repeat {lobes[0]} times, least of all at {at_text(place)}. Change the first of its lobes.",
                place,
            )
        count = order * ceil(_ROWS / order) if order <= _MOST_REPEATS else _ROWS
        self._radii = drawn = radii_of(curve, count)
        edges = np.roll(curve, -1) - curve
        bends = abs(np.angle(edges / np.roll(edges, 1))) / (abs(edges) + np.roll(abs(edges), 1)) * 2
        if roundings[-1] * bends.max() > 1:
            tightest = complex(curve[bends.argmax()])
            trials = (_rounded(curve, rounding) for rounding in roundings)
            if (rounded := next((trial for trial in trials if trial is not None and _is_star(trial)), None)) is None:
                raise PlacedError(
                    f"is too narrow at {at_text(tightest)} for teeth of this size. Use more teeth.", tightest
                )
            radii = radii_of(rounded, count)
            # Where a straight meets an arc, a spline would overshoot.
            for _ in range(3):
                radii = (np.roll(radii, 1) + 2 * radii + np.roll(radii, -1)) / 4
            self._radii = radii
        self._radii = radii = (
            np.tile(self._radii.reshape(order, -1).mean(axis=0), order)
            if order <= _MOST_REPEATS
            else np.full(count, drawn.mean())
        )
        furthest = int(abs(radii - drawn).argmax())
        self.moved = float(abs(radii - drawn)[furthest]), self.point(tau * furthest / count)
        self.distance = closing_distance(radii, lobes[0] / lobes[1])
        super().__init__(tau / count * arange(count), radii / (self.distance - radii))

    def point(self, angle: float) -> complex:
        """Return the point of the drawing that is in mesh at an angle of the driver."""
        return complex(self._radii[round(angle / tau * len(self._radii)) % len(self._radii)] * np.exp(-1j * angle))


def closing_distance(radii: Floats, mean: float) -> float:
    """Return the one distance at which radii at even angles give that mean ratio."""
    largest = float(radii.max())
    return bisect(
        lambda distance: (radii / (distance - radii)).mean() < mean, largest, largest * (1 + 1 / mean) * 1.01, 60
    )[1]


def _symmetry(curve: Complexes) -> int:
    """Return how often a curve repeats. A circle about the axis does so any number of times."""
    for count in range(_MOST_REPEATS, 0, -1):
        radii = radii_of(curve, count * ceil(_ROWS / count))
        if np.ptp(radii) < _ALIKE * radii.mean():
            return int(np.lcm.reduce(arange(1, _MOST_REPEATS + 1)))
        if np.ptp(radii.reshape(count, -1), axis=0).max() < min(_ALIKE * radii.mean(), np.ptp(radii) / 10):
            return count
    return 1
