"""The paths of pins, and the lines of a linkage's links, to be drawn."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Complexes, Floats
from ...cache import cached
from ...linkages.model import GROUND, Hinge, Linkage, Placement, Placements
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage
from ...transforms import apply
from ..linkages.poses import joints_by_kind, linkage_with

# A path that is traced has so many points between two moments of its linkage.
FINER = 3
# In mm: a pin whose path is smaller stands still.
_STILL = 1e-3
# As a share of the linkage's size: half the line that stands for a slider's guide.
_GUIDE = 0.15


class PinPath(NamedTuple):
    """The points (n, 3) are in the assembly. Those of a closed path end where they start."""

    points: Floats
    is_closed: bool


@cached(16)
def traced_path(assembly: Assembly, name: str) -> PinPath | None:
    """Return the path of the upper end of a pin, or that of a slider, unless it stands still."""
    if not (placed := linkage_with(assembly, name)):
        return None
    motion = placed.motion
    hinges, slides = joints_by_kind(motion.linkage)
    points = {hinge.name: next(iter(hinge.points.items())) for hinge in hinges}
    points |= {slide.name: (slide.slider, slide.on_slider) for slide in slides}
    if name not in points:
        return None
    count = len(motion.moments)
    angles = np.interp(
        np.linspace(0, count - 1, FINER * (count - 1) + 1), np.arange(count, dtype=np.float64), motion.moments
    )
    body, point = points[name]
    path = motion.placements(angles)[body].of(point)
    if np.ptp(path.real) + np.ptp(path.imag) < _STILL:
        return None
    return PinPath(lifted(placed, path, top_of(placed, name)), not motion.is_partial)


def top_of(placed: PlacedLinkage, name: str) -> float:
    return placed.rooms[name].high


def lifted(placed: PlacedLinkage, points: Complexes, height: float) -> Floats:
    """Return points of a linkage's plane in the assembly."""
    flat = points.ravel()
    return apply(placed.plane, np.column_stack([flat.real, flat.imag, np.full(len(flat), height)])).reshape(
        *points.shape, 3
    )


def as_lines(path: NDArray[Any]) -> NDArray[Any]:
    """Return the two ends of each piece."""
    return np.stack([path[:-1], path[1:]], axis=1)


def hinge_path(hinge: Hinge, placements: Placements) -> Complexes:
    body, point = next(iter(hinge.points.items()))
    return placements[body].of(point)


def skeleton(linkage: Linkage, placements: Placements | None = None) -> Complexes:
    """Return lines (n, 2) between the pins of each link and along each guide: at one moment, or else as it is drawn."""
    placements = placements or dict.fromkeys((GROUND, *linkage.driven, *linkage.links), Placement.still(1))
    hinges, slides = joints_by_kind(linkage)
    lines = []
    for link in linkage.links:
        corners = [placements[link].of(hinge.points[link])[0] for hinge in hinges if link in hinge.points]
        lines += [(corners[number - 1], corners[number]) for number in range(len(corners) == 2, len(corners))]
    for slide in slides:
        middle = placements[slide.slider].of(slide.on_slider)[0]
        half = placements[slide.guide].turn[0] * slide.direction * _GUIDE * linkage.size
        lines.append((middle - half, middle + half))
    return np.array(lines, np.complex128).reshape(-1, 2)
