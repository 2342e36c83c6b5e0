"""The torsion spring of a pawl. It sits on the pivot pin, with one leg in the pawl and the other against a post."""

from cmath import phase, rect
from dataclasses import dataclass
from math import asin

from ...curves.arcs import Arcs
from ...errors import figure
from ...solids.features import Feature, Prism, Revolution, disc

# The wire's diameter in those of the pin, and the turns of the coil.
_WIRE, _TURNS = 1 / 6, 5
# In mm: between the spring and what it lies on or in.
PLAY = 0.1


@dataclass(frozen=True, kw_only=True)
class TorsionSpring:
    """It is drawn rigid and rides on its pawl, which lies below it. Points are the pawl's own, with the pivot at 0."""

    pin: float
    # Where the bent end of one leg goes into the pawl, and how deep.
    peg: complex
    peg_depth: float
    # Where the post stands when the pawl is lifted most. Only then is the other leg drawn against it.
    post: complex

    @property
    def wire(self) -> float:
        return round(_WIRE * self.pin, 1)

    @property
    def height(self) -> float:
        return _TURNS * self.wire

    @property
    def inner_radius(self) -> float:
        return self.pin / 2 + 2 * PLAY

    @property
    def _post_leg_length(self) -> float:
        return abs(self.post) + self.pin / 2

    def _post_leg(self, post_radius: float) -> complex:
        """Return the end of the leg that the post keeps from turning counter-clockwise."""
        beside = post_radius + self.wire / 2 + PLAY
        return rect(self._post_leg_length, phase(self.post) - asin(beside / abs(self.post)))

    @property
    def description(self) -> str:
        legs = f"{figure(abs(self.peg), 1)} and {figure(self._post_leg_length, 1)}"
        return (
            f"Torsion spring of wire Ø{figure(self.wire)}, {_TURNS} turns on a pin Ø{figure(self.pin)}, with legs of "
            f"{legs}; bend the end of the first into the pawl"
        )

    def features(self, post_radius: float, is_mirrored: bool) -> list[Feature]:
        wire, height = self.wire, self.height
        inner, outer = self.inner_radius, self.inner_radius + wire
        ridges = [complex(outer - wire / 3 * (1 - step % 2), step * wire / 2) for step in range(2 * _TURNS + 1)]
        coil = Revolution((complex(inner, 0), *ridges, complex(inner, height)), adds=True)
        peg, far = (point.conjugate() if is_mirrored else point for point in (self.peg, self._post_leg(post_radius)))

        def leg(end: complex, low: float) -> Prism:
            strip = Arcs.box(complex(inner + wire / 3, -wire / 2), complex(abs(end) + wire / 2, wire / 2))
            return Prism(strip.placed(end / abs(end)), low + wire / 10, low + 0.9 * wire, adds=True)

        bent_end = Prism(disc(0.45 * wire, peg), -self.peg_depth, wire / 2, adds=True)
        return [coil, leg(peg, 0.0), leg(far, height - wire), bent_end]
