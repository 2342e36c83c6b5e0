"""Flank modifications. Each takes material away, measured along the transverse line of action."""

from dataclasses import dataclass
from math import ceil, cos, sqrt
from typing import Any

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class ProfileRelief:
    """It grows over `length` to `amount` at the reach `top`, as the `power` of the way gone."""

    amount: float
    length: float
    top: float
    power: int = 1

    @property
    def start(self) -> float:
        return self.top - self.length

    def at(self, reach: Any) -> Any:
        return self.amount * (np.maximum(reach - self.start, 0) / self.length) ** self.power


@dataclass(frozen=True)
class LeadRelief:
    """Crowning and end relief of a helix `width` wide. A herringbone has two `helices`, each with its own.

    A flank with the transverse `pressure_angle` moves as a whole from the height `form` up. Its fillet follows ever
    less, down to the height `root`, and its tip land, which ends at the arc `tip_along`, narrows evenly.
    """

    crowning: float
    end_amount: float
    end_length: float
    width: float
    helices: int
    pressure_angle: float
    root: float
    form: float
    tip_along: float

    def across(self, place: Any) -> Any:
        """Return the relief at a distance from the middle of a helix."""
        half = self.width / 2
        place = np.minimum(abs(place), half)
        return self.crowning * (place / half) ** 2 + self.end_amount * np.maximum(
            1 - (half - place) / self.end_length, 0
        )

    def at(self, z: Any) -> Any:
        return self.across(abs(z) - self.width / 2 if self.helices == 2 else z)

    def thinning(self, heights: Any) -> Any:
        """Return the arc of the reference curve by which the side of a tooth moves, for a relief of 1."""
        return fade((heights - self.root) / (self.form - self.root)) / cos(self.pressure_angle)

    def moves(self, relief: Any, heights: Any, along: Any) -> Any:
        """Return the arc, with its sign, by which a relief moves any point of the outline."""
        return -relief * self.thinning(heights) * np.clip(along / self.tip_along, -1, 1)

    @property
    def creases(self) -> Floats:
        """The levels at which the relief changes its slope."""
        inner = self.width / 2 - self.end_length
        own = np.array([-inner, inner] if self.end_amount else [], np.float64)
        return np.unique(
            own if self.helices == 1 else np.concatenate([own - self.width / 2, [0.0], own + self.width / 2])
        )

    def step(self, sag: float) -> float:
        """Return the distance between levels that follow the crowning within `sag`, with one in the middle."""
        return self.width / max(2 * ceil(sqrt(self.crowning / sag) / 2), 1)


def fade(shares: Any) -> Any:
    """Rise from 0 at 0 to 1 at 1, level at both."""
    shares = np.clip(shares, 0, 1)
    return shares * shares * (3 - 2 * shares)


def long_relief(contact_ratio: float) -> float:
    """Return the base pitches from a tip to the highest point of single contact, within what a relief can be."""
    return min(max(contact_ratio - 1, 0.2), 0.9)
