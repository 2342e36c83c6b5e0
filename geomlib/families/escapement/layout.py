"""Where the anchor and its pallets stand, after Headrick's Clock and Watch Escapement Mechanics.

The wheel turns clockwise about 0, and the anchor's pivot is above it. A tooth's place, γ, counts clockwise from the
top, and the anchor's angle, α, counter-clockwise.
"""

from cmath import rect
from dataclasses import dataclass
from math import cos, pi, tau
from typing import NamedTuple


class Pallet(NamedTuple):
    """The ends of its impulse face, as seen from the pivot when α is 0."""

    locking: complex
    let_off: complex


@dataclass(frozen=True, kw_only=True)
class EscapementLayout:
    teeth: int
    # Of the tips.
    radius: float
    # In teeth.
    span: float
    # An angle of the wheel.
    drop: float
    # Angles of the anchor.
    lift: float
    lock: float
    amplitude: float

    @property
    def pitch(self) -> float:
        return tau / self.teeth

    @property
    def half_span(self) -> float:
        """σ, from the top to the middle of each pallet."""
        return pi * self.span / self.teeth

    @property
    def pivot(self) -> complex:
        """Q, where the tangents to the tip circle at the two pallets meet."""
        return 1j * self.radius / cos(self.half_span)

    @property
    def pallet_angle(self) -> float:
        """w, by which the wheel turns while it pushes a pallet."""
        return self.pitch / 2 - self.drop

    @property
    def unlocking(self) -> float:
        """a, the anchor's angle before the middle at which a tooth leaves a locking face."""
        return (self.lift - self.lock) / 2

    @property
    def escaping(self) -> float:
        """b, the anchor's angle beyond the middle at which that tooth leaves the pallet."""
        return (self.lift + self.lock) / 2

    @property
    def first_rest(self) -> float:
        """The place of a tooth that rests on the entry pallet."""
        return -self.half_span - self.pallet_angle / 2

    @property
    def entry(self) -> Pallet:
        return self._pallet(-self.half_span, side=1)

    @property
    def exit(self) -> Pallet:
        return self._pallet(self.half_span, side=-1)

    def tip(self, place: float) -> complex:
        return 1j * rect(self.radius, -place)

    def _pallet(self, middle: float, side: int) -> Pallet:
        """`side` is the sign of α when this pallet is deepest in the wheel."""
        return Pallet(
            locking=self._corner(middle - self.pallet_angle / 2, side * self.unlocking),
            let_off=self._corner(middle + self.pallet_angle / 2, -side * self.escaping),
        )

    def _corner(self, place: float, anchor_angle: float) -> complex:
        return (self.tip(place) - self.pivot) * rect(1, -anchor_angle)
