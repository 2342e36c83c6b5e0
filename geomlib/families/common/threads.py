"""The mesh of screw threads, cut off square at both ends."""

from collections.abc import Callable
from math import ceil, floor, tau

import numpy as np

from ...arrays import Complexes, Floats, Ints, arange
from ...solids.gear_bases import Wheel
from ...solids.grids import ToothGrid
from ...solids.solid import Builder, Loop, Solid

# Shares of the tolerance: helices nearer than the first along the axis are one, and a vertex within the second of
# an end is put on it.
_WELD = 1 / 3
_SNAP = 1 / 8


def threaded(
    grid: ToothGrid,
    starts: int,
    pitch: float,
    length: float,
    base: Wheel,
    tolerance: float,
    bent: Callable[[Complexes], Complexes] | None = None,
) -> Solid:
    """Return a right-handed screw on its base, with the threads that `add_threads` makes."""
    builder = Builder()
    base.fill(builder, add_threads(builder, grid, starts, pitch, length, tolerance, bent), tolerance)
    return builder.solid()


def add_threads(
    builder: Builder,
    grid: ToothGrid,
    starts: int,
    pitch: float,
    length: float,
    tolerance: float,
    bent: Callable[[Complexes], Complexes] | None = None,
    flat_roots: bool = False,
    inward: bool = False,
) -> list[Loop]:
    """Add right-handed threads between z = ±`length` / 2, and return their lower and upper edge.

    The grid's rows go once from one start to the next, and its first side is the one toward −Z. The axial
    section, as radius + i · height, may be `bent`. The faces of a nut's threads look `inward`.
    """
    section = np.concatenate([grid.points[0, 0], grid.points[1, 0, ::-1]])
    land = np.ones((len(grid.rising[0]), 1), bool)
    rising = np.concatenate([grid.rising[0], land, ~grid.rising[1, :, ::-1], land], axis=1)
    # Each flank runs smoothly through the root into the next, and the top land has an edge on either side.
    bands = np.repeat([0, 1, 2], [len(grid.columns) - 1, 1, len(grid.columns)])
    # A flat root has such edges too.
    surfaces = 4 if flat_roots else 2
    bands[-1] += flat_roots
    kept = _spaced(section[:, 2], pitch, _WELD * tolerance)
    section, rising, bands = section[kept], np.tile(rising[:, kept], (starts, 1)), bands[kept]

    azimuths = (grid.rows[:-1] + tau / starts * arange(starts)[:, None]).ravel()
    reach = length / 2 / pitch * (1.4 if bent else 1) + 1
    threads = arange(floor(-reach) - starts, ceil(reach) + starts + 1)
    levels, size = (section[:, 2] + pitch * threads[:, None]).ravel(), len(section)
    radii, heights = np.tile(section[:, 0], len(threads)), levels + (starts * pitch / tau) * azimuths[:, None]
    if bent:
        meridians = bent(radii + 1j * heights)
        radii, heights = meridians.real, meridians.imag
    turned = np.exp(1j * azimuths)[:, None] * radii
    vertices = np.stack([turned.real, turned.imag, heights], axis=-1).reshape(-1, 3)

    numbers = arange(turned.size).reshape(turned.shape)
    count = len(levels) - starts * size
    here, ahead = numbers[:, :count], np.concatenate([numbers[1:, :count], numbers[:1, -count:]])
    a, b, c, d = here[:, :-1], ahead[:, :-1], ahead[:, 1:], here[:, 1:]
    corners = heights.ravel()[np.array([a, b, c, d])]
    near = (corners.max(axis=0) > -length / 2) & (corners.min(axis=0) < length / 2)
    rows, columns = np.nonzero(near)
    a, b, c, d, up = a[near], b[near], c[near], d[near], rising[rows, columns % size]
    faces = np.concatenate([np.stack([a, b, np.where(up, c, d)], 1), np.stack([c, d, np.where(up, a, b)], 1)])
    patches = np.tile((surfaces * (columns // size) + bands[columns % size]) % (surfaces * starts), 2)
    for sense in (1, -1):
        vertices, faces, patches = _clipped(vertices, faces, patches, sense * length / 2, _SNAP * tolerance)
        faces, patches = _welded(vertices, faces, patches, sense * length / 2, _SNAP * tolerance)

    used = np.zeros(len(vertices), bool)
    used[faces] = True
    vertices, faces = vertices[used], np.cumsum(used, dtype=np.int64)[faces] - 1
    indices = builder.vertices(vertices)
    builder.faces(indices[faces], builder.patches(patches, surfaces * starts), inward)
    builder.end_teeth()
    ends = []
    for height in (-length / 2, length / 2):
        edge, points = _end(vertices, faces, height)
        ends.append(Loop(points, height, indices[edge]))
    return ends


def _spaced(levels: Floats, pitch: float, least: float) -> list[int]:
    """Return those of the rising levels that are more than `least` from the next that is kept."""
    kept, following = [], levels[0] + pitch
    for index in reversed(range(len(levels))):
        if following - levels[index] > least:
            kept.append(index)
            following = levels[index]
    return kept[::-1]


def _end(vertices: Floats, faces: Ints, height: float) -> tuple[Ints, Complexes]:
    """Return the vertices round an end, counter-clockwise. The end of a globoid worm may overhang in plan."""
    level = (vertices[:, 2] == height)[faces]
    along = level & np.roll(level, -1, axis=1)
    ends = faces[along].tolist(), np.roll(faces, -1, axis=1)[along].tolist()
    sides = set(zip(*(ends if height < 0 else ends[::-1]), strict=True))
    following = {tail: head for tail, head in sides if (head, tail) not in sides}
    edge = [min(following)]
    while len(edge) < len(following):
        edge.append(following[edge[-1]])
    order = np.array(edge, np.int64)
    points = vertices[order, 0] + 1j * vertices[order, 1]
    first = int(np.angle(points).argmin())
    return np.roll(order, -first), np.roll(points, -first)


def _welded(vertices: Floats, faces: Ints, patches: Ints, height: float, least: float) -> tuple[Ints, Ints]:
    """Join neighbours on an end that lie within `least`: single precision could turn their triangles over."""
    edge, points = _end(vertices, faces, height)
    kept = abs(points - np.roll(points, 1)) > least
    numbers = arange(len(vertices))
    numbers[edge] = edge[kept][np.cumsum(kept, dtype=np.int64) - 1]
    faces = numbers[faces]
    whole = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
    return faces[whole], patches[whole]


def _clipped(vertices: Floats, faces: Ints, patches: Ints, height: float, snap: float) -> tuple[Floats, Ints, Ints]:
    """Cut off what lies beyond a height, as seen from z = 0."""
    vertices[abs(vertices[:, 2] - height) < snap, 2] = height
    beyond = (vertices[:, 2] - height) * np.sign(height)
    inside, outside = ((side * beyond > 0)[faces].any(axis=1) for side in (-1, 1))
    whole, crossing = inside & ~outside, inside & outside
    corners = faces[crossing]
    following = np.roll(corners, -1, axis=1)
    cut = beyond[corners] * beyond[following] < 0
    keys = np.minimum(corners, following) * len(vertices) + np.maximum(corners, following)
    edges, numbers = np.unique(keys[cut], return_inverse=True)
    start, end = np.divmod(edges, len(vertices))
    shares = beyond[start] / (beyond[start] - beyond[end])
    added = vertices[start] + shares[:, None] * (vertices[end] - vertices[start])
    added[:, 2] = height

    # Round each triangle, what is left is a triangle or a quadrilateral of its corners and cuts.
    slots = np.full((len(corners), 3, 2), -1, np.int64)
    slots[..., 0] = np.where(beyond[corners] <= 0, corners, -1)
    slots[..., 1][cut] = len(vertices) + numbers
    slots = slots.reshape(-1, 6)
    rings = np.take_along_axis(slots, np.argsort(slots < 0, axis=1, kind="stable"), axis=1)
    four = rings[:, 3] >= 0
    return (
        np.concatenate([vertices, added]),
        np.concatenate([faces[whole], rings[:, :3], rings[four][:, [0, 2, 3]]]),
        np.concatenate([patches[whole], patches[crossing], patches[crossing][four]]),
    )
