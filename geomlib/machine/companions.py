"""The parts that wheels bring with them, as a frame sees them: the room that they sweep, and their arbors."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, bounds
from ..kinematics.swept_regions import SweptRegion
from ..kinematics.swept_volumes import SweptVolume
from ..solids.booleans import flat_points, library
from ..transforms import inverse, spin, translation
from .assembly import Assembly
from .fastenings import Fastening
from .pins import PinStack

# The steps in which a swing is sampled: to find its ends, and between those.
_TRIED, _STEPS = 256, 8
# In mm: how far the polygon round a part may lie inside it, and the margin that covers that.
_COARSENESS, _MARGIN = 0.1, 0.2


class Arbor(NamedTuple):
    """A `rod` that swings with its `lead`, such as an anchor. `riders` sit on it too, as a pendulum does."""

    lead: str
    rod: str
    riders: tuple[str, ...]


def arbors_of(assembly: Assembly) -> list[Arbor]:
    arbors = []
    for rod, companion in assembly.companions.items():
        if companion.is_arbor and (lead := assembly.added[rod].parent):
            riders = (name for name in assembly.companions if name != rod and assembly.added[name].parent == lead)
            arbors.append(Arbor(lead, rod, tuple(riders)))
    return arbors


def carried_by(assembly: Assembly, name: str) -> list[str]:
    """Return a companion with all that ride on it."""
    return [other for other in assembly.companions if name in (part.name for part in assembly.lineage(other))]


def companion_fastenings(assembly: Assembly) -> dict[str, Fastening]:
    """Companions name what they hold by its role, among those of their own wheel."""
    names = {(assembly.added[name].member, own.role): name for name, own in assembly.companions.items()}

    def named(wheel: str, roles: Sequence[str]) -> tuple[str, ...]:
        return tuple(names[wheel, role] for role in roles)

    return {
        name: Fastening(threads=named(wheel, own.threads), grips=named(wheel, own.grips))
        for (wheel, _), name in names.items()
        if (own := assembly.companions[name]).threads or own.grips
    }


def companion_volumes(assembly: Assembly) -> Iterator[SweptVolume]:
    """Each takes its whole swing, though the design's motion may not lift a click. An arbor's room is its frame's."""
    for name, companion in assembly.companions.items():
        if not companion.is_arbor:
            yield _volume(assembly, name)
    for name, (plane, stack) in assembly.companion_pins.items():
        yield _pin_volume(assembly, name, plane, stack)


def _pin_volume(assembly: Assembly, name: str, plane: Floats, stack: PinStack) -> SweptVolume:
    """It stands still, goes round with a gear, or swings with a lever."""
    if stack.carried_by is None:
        return SweptVolume(name, plane @ translation(stack.place.real, stack.place.imag), *stack.span, stack.radius)
    axis = complex(*(inverse(plane) @ assembly.rest_pose(stack.carried_by))[:2, 3])
    if stack.carried_by not in assembly.companions:
        distance = abs(stack.place - axis)
        pose = plane @ translation(axis.real, axis.imag)
        return SweptVolume(name, pose, *stack.span, distance + stack.radius, distance - stack.radius)
    facing = (inverse(plane) @ assembly.rest_pose(stack.carried_by))[2, 2]
    angles = facing * swing_angles(assembly, stack.carried_by)
    places = axis + (stack.place - axis) * np.exp(1j * angles)
    # The chords lie inside the arc.
    radius = stack.radius + abs(stack.place - axis) * (1 - float(np.cos(np.ptp(angles) / _STEPS / 2)))
    lowest, highest = bounds(places)
    box = lowest - radius * (1 + 1j), highest + radius * (1 + 1j)
    return SweptRegion(
        name, plane, *stack.span, box=box, polygons=np.column_stack([places[:-1], places[1:]]), radius=radius
    )


def _volume(assembly: Assembly, name: str) -> SweptVolume:
    lineage = assembly.lineage(name)
    own = [part for part in lineage if part.name in assembly.companions]
    host = lineage[len(own)] if lineage[len(own) :] else None
    poses = np.eye(4)[None]
    for part in reversed(own):
        swung = part.mount @ spin(swing_angles(assembly, part.name))
        poses = (poses[:, None] @ swung).reshape(-1, 4, 4)
    plane = host.mount if host else own[-1].mount
    if not host:
        poses = inverse(plane) @ poses
    vertices = lineage[0].body.solid().vertices
    heights = vertices[:, 2] + poses[0, 2, 3]
    low, high = float(heights.min()), float(heights.max())
    hull = library().CrossSection.hull_points(flat_points(vertices[:, 0] + 1j * vertices[:, 1]))
    corners = np.asarray(hull.simplify(_COARSENESS).to_polygons()[0]) @ np.array([1, 1j])
    turns, places = (poses[:, 0, column] + 1j * poses[:, 1, column] for column in (0, 3))
    polygons = places[:, None] + turns[:, None] * corners
    if host:
        # A gear takes it round. What reaches inward lies beside that gear or its wheel.
        return SweptVolume(name, plane, low, high, float(abs(polygons).max()) + _MARGIN, _nearest(polygons))
    lowest, highest = bounds(polygons.ravel())
    box = lowest - _MARGIN * (1 + 1j), highest + _MARGIN * (1 + 1j)
    return SweptRegion(name, plane, low, high, box=box, polygons=polygons, radius=_MARGIN)


def swing_angles(assembly: Assembly, name: str) -> Floats:
    """Return some from one end of a companion's swing to the other."""
    if not (swing := assembly.companions[name].swing):
        return np.zeros(1)
    angles = swing.at((swing.start or 0.0) + np.linspace(0, swing.period, _TRIED + 1))[0]
    return np.linspace(angles.min(), angles.max(), _STEPS + 1)


def _nearest(polygons: Complexes) -> float:
    """Return how near their edges come to 0, or 0 if one goes round that."""
    tails, heads = polygons, np.roll(polygons, -1, axis=1)
    if (abs(np.angle(heads * tails.conj()).sum(axis=1)) > pi).any():
        return 0.0
    along = np.clip(-(tails * (heads - tails).conj()).real / abs(heads - tails) ** 2, 0, 1)
    return max(float(abs(tails + along * (heads - tails)).min()) - _MARGIN, 0.0)
