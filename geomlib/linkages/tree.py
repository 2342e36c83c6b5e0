"""A linkage as a tree: each link hangs on one other body by one joint, whose coordinate has a law like a gear's.

The other joints close the loops. They hold because the laws are right, so a rig needs no constraint and has no cycle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import tau

import numpy as np

from ..arrays import Floats
from ..kinematics.couplings import RatioVariation
from ..kinematics.laws import KEY_ERROR, Law, PeriodicTerm
from .model import GROUND, Hinge, Linkage, Placements, PlanarJoint
from .motion import LinkageMotion

# As shares of a step of the drive: the distance over which a slope is taken, and the shortest piece of a curve.
_DIFFERENCE, _SHORTEST_PIECE = 1e-3, 1e-3


@dataclass(frozen=True, eq=False)
class TreeJoint:
    """`law` gives how far the link has turned about a hinge since rest, or slid in the direction of a slide."""

    link: str
    # The ground, a driven body, or a link that comes before it.
    parent: str
    joint: PlanarJoint
    law: Law


def tree_of(motion: LinkageMotion) -> list[TreeJoint]:
    """Return a joint for each link, with parents before their children."""
    edges = spanning_joints(motion.linkage)
    if not edges:
        return []
    curves = _Curves(motion, edges)
    return [TreeJoint(*edge, curves.law(number)) for number, edge in enumerate(edges)]


def spanning_joints(linkage: Linkage) -> list[tuple[str, str, PlanarJoint]]:
    """Return each link with its parent and their joint. The shortest chains gather the least error."""
    edges = []
    reached = [GROUND, *linkage.driven]
    for parent in reached:
        for joint in linkage.joints_of(parent):
            links = [body for body in joint.bodies if body not in reached]
            edges += [(link, parent, joint) for link in links]
            reached += links
    return edges


def joint_coordinates(
    linkage: Linkage, edges: Sequence[tuple[str, str, PlanarJoint]], placements: Placements
) -> Floats:
    """Return a row for each of the `spanning_joints`: an angle within one turn, or a travel in linkage sizes."""
    size = linkage.size
    return np.array(
        [
            np.angle(placements[link].turn / placements[parent].turn)
            if isinstance(joint, Hinge)
            else joint.offset(placements).real / (size if link == joint.slider else -size)
            for link, parent, joint in edges
        ]
    )


class _Curves:
    """The coordinates of the tree's joints as cubics through values and slopes. A slide's counts in linkage sizes."""

    def __init__(self, motion: LinkageMotion, edges: Sequence[tuple[str, str, PlanarJoint]]) -> None:
        self._motion, self._edges = motion, edges
        self._is_angle = np.array([[isinstance(joint, Hinge)] for _, _, joint in edges])
        self._angles = motion.all_moments
        values, self._slopes = self._measured(self._angles)
        self._values = np.where(self._is_angle, np.unwrap(values), values)
        self._refine()
        self._values -= self._values[:, [self._angles.searchsorted(0.0)]]

    def _measured(self, angles: Floats) -> tuple[Floats, Floats]:
        """Return the values, with angles still within one turn, and the slopes."""
        width = _DIFFERENCE * self._motion.drive.step
        placements = self._motion.placements_as_followed(np.concatenate([angles - width, angles, angles + width]))
        before, here, after = np.split(joint_coordinates(self._motion.linkage, self._edges, placements), 3, axis=1)
        return here, self._shortest(after - before) / (2 * width)

    def _shortest(self, changes: Floats) -> Floats:
        return changes - self._is_angle * tau * np.rint(changes / tau)

    def _refine(self) -> None:
        """Halve each piece until its middle was already known well enough."""
        pieces = np.ones(len(self._angles) - 1, bool)
        while pieces.any():
            lengths = np.diff(self._angles)[pieces]
            middles = self._angles[:-1][pieces] + lengths / 2
            guesses, guessed_slopes = self._at(slice(None), middles)
            values, slopes = self._measured(middles)
            misses = self._shortest(values - guesses)
            errors = (abs(misses) + abs(slopes - guessed_slopes) * lengths / 4).max(axis=0)
            # Halving a piece divides its error by 16.
            is_rough = (errors > 4 * KEY_ERROR) & (lengths > _SHORTEST_PIECE * self._motion.drive.step)
            places = np.flatnonzero(pieces) + 1
            self._angles = np.insert(self._angles, places, middles)
            self._values = np.insert(self._values, places, guesses + misses, axis=1)
            self._slopes = np.insert(self._slopes, places, slopes, axis=1)
            pieces[places - 1] = is_rough
            pieces = np.insert(pieces, places, is_rough)

    def _at(self, rows: int | slice, angles: Floats) -> tuple[Floats, Floats]:
        values, slopes = self._values[rows], self._slopes[rows]
        piece = (self._angles.searchsorted(angles, "right") - 1).clip(0, len(self._angles) - 2)
        length = self._angles[piece + 1] - self._angles[piece]
        x = (angles - self._angles[piece]) / length
        rise = values[..., piece + 1] - values[..., piece]
        first, last = (length * slopes[..., end] - rise for end in (piece, piece + 1))
        bend = (1 - x) * first - x * last
        slope = rise + (1 - 2 * x) * bend - x * (1 - x) * (first + last)
        return values[..., piece] + x * rise + x * (1 - x) * bend, slope / length

    def _gain(self, row: int, rate: float, angles: Floats) -> tuple[Floats, Floats]:
        """Return what a coordinate gains on its steady rate, and the slope of that."""
        reach = self._motion.reach
        within = np.mod(angles, reach.high) if self._motion.repeats else np.clip(angles, reach.low, reach.high)
        values, slopes = self._at(row, within)
        return values - rate * within, slopes * (self._motion.repeats | (within == angles)) - rate

    def law(self, row: int) -> Law:
        motion, is_angle = self._motion, bool(self._is_angle[row, 0])
        reach, source = motion.reach, motion.drive.source
        length = reach.high - reach.low
        if len(self._angles) < 2:
            return source.times(0.0)
        rate = tau * round(self._values[row, -1] / tau) / length if motion.repeats and is_angle else 0.0
        steady = source.times(rate)
        if abs(self._values[row] - rate * self._angles).max() < KEY_ERROR:
            return steady
        variation = RatioVariation(length, partial(self._gain, row, rate), None if motion.repeats else reach.low)
        term = (1.0 if is_angle else motion.linkage.size, PeriodicTerm(source, variation))
        return Law(0.0, steady.rate, steady.rates, (term,))
