"""Chains of circular arcs and straight lines."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import pi

import numpy as np

from ..arrays import Complexes, Floats, arange


def arc_points(starts: Complexes, ends: Complexes, sweeps: Floats, shares: Floats) -> Complexes:
    """Return the points at shares of the way along arcs, in a form that holds for lines too."""
    stretch = shares * np.sinc(shares * sweeps / (2 * pi)) / np.sinc(sweeps / (2 * pi))
    return starts + (ends - starts) * stretch * np.exp(0.5j * sweeps * (shares - 1))


def beside(starts: Complexes, headings: Complexes, curvatures: Floats, points: Complexes) -> Floats:
    """Return how far points lie to the left of the circles, or lines, that leave `starts` along `headings`."""
    local = (points - starts) / headings
    return (2 * local.imag - curvatures * abs(local) ** 2) / (1 + abs(1 + 1j * curvatures * local))


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arc i goes from `points[i]` to `points[i + 1]`, turning left by `sweeps[i]`. A loop ends where it starts."""

    points: Complexes
    sweeps: Floats

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Arcs) and self._bytes == other._bytes

    def __hash__(self) -> int:
        return hash(self._bytes)

    @property
    def _bytes(self) -> bytes:
        return self.points.tobytes() + self.sweeps.tobytes()

    @classmethod
    def polygon(cls, *corners: complex) -> "Arcs":
        return cls.lines(*corners, corners[0])

    @classmethod
    def box(cls, low: complex, high: complex) -> "Arcs":
        return cls.polygon(low, complex(high.real, low.imag), high, complex(low.real, high.imag))

    @classmethod
    def circle(cls, radius: float) -> "Arcs":
        return cls(np.array([radius, 1j * radius, -radius, -1j * radius, radius]), np.full(4, pi / 2))

    @classmethod
    def lines(cls, *points: complex) -> "Arcs":
        return cls(np.array(points, complex), np.zeros(len(points) - 1))

    @classmethod
    def joined(cls, chains: Iterable["Arcs"], closed: bool = False) -> "Arcs":
        """Return chains one after another; each is taken to end where the next starts."""
        chains = list(chains)
        end = chains[0].points[:1] if closed else chains[-1].points[-1:]
        points = np.concatenate([*(chain.points[:-1] for chain in chains), end])
        return cls(points, np.concatenate([chain.sweeps for chain in chains]))

    def placed(self, turn: complex, shift: complex = 0j) -> "Arcs":
        return Arcs(self.points * turn + shift, self.sweeps)

    def mirrored(self) -> "Arcs":
        """Return the mirror image in the real axis."""
        return Arcs(self.points.conj(), -self.sweeps)

    def reversed(self) -> "Arcs":
        return Arcs(self.points[::-1], -self.sweeps[::-1])

    def after(self, place: float) -> "Arcs":
        """Return the rest of the chain from a place, as `at` counts them."""
        index = int(place)
        sweeps = np.append(self.sweeps[index] * (index + 1 - place), self.sweeps[index + 1 :])
        return Arcs(np.append(self.at(np.array([place])), self.points[index + 1 :]), sweeps)

    def around(self, count: int) -> "Arcs":
        """Return the loop that `count` copies make about the origin."""
        return Arcs.joined((self.placed(np.exp(2j * pi * number / count)) for number in range(count)), closed=True)

    @property
    def chords(self) -> Complexes:
        return np.diff(self.points)

    @property
    def curvatures(self) -> Floats:
        return 2 * np.sin(self.sweeps / 2) / abs(self.chords)

    @property
    def headings(self) -> tuple[Complexes, Complexes]:
        """The unit directions in which the arcs start, and in which they end."""
        directions, half = self.chords / abs(self.chords), np.exp(0.5j * self.sweeps)
        return directions / half, directions * half

    @property
    def corners(self) -> Floats:
        """By what angle a loop turns left at the start of each arc."""
        leaving, arriving = self.headings
        return np.angle(leaving / np.roll(arriving, 1))

    def at(self, places: Floats) -> Complexes:
        """Return points by the number of their arc plus their share of it."""
        index = np.clip(np.floor(places), 0, len(self.sweeps) - 1).astype(np.int64)
        return arc_points(self.points[index], self.points[index + 1], self.sweeps[index], places - index)

    def sampled(self, sag: float) -> Complexes:
        """Return points whose chords stay within `sag`, without the last."""
        lengths = abs(self.chords) / np.sinc(self.sweeps / (2 * pi))
        counts = np.ceil(np.sqrt(lengths * abs(self.sweeps) / (8 * sag))).clip(1)
        return self.at(np.interp(arange(int(counts.sum())), np.append(0, np.cumsum(counts)), arange(len(counts) + 1)))

    def nearest(self, points: Complexes) -> tuple[Floats, Complexes]:
        """Return the place of the chain that is nearest to each of a row of points, and the point there."""
        local, curvatures = (points[:, None] - self.points[:-1]) / self.headings[0], self.curvatures
        bent = abs(self.sweeps) > 1e-9
        turned = np.angle(1 + 1j * curvatures * local) / np.where(bent, self.sweeps, 1)
        places = np.where(bent, turned, local.real / abs(self.chords)).clip(0, 1) + np.arange(
            len(bent), dtype=np.float64
        )
        feet = self.at(places)
        best = arange(len(points)), abs(feet - points[:, None]).argmin(axis=1)
        return places[best], feet[best]
