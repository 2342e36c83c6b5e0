"""The faces of parts that are an outline swept along Z: wheels, rings and racks."""

from cmath import rect
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, pi

import numpy as np

from ..arrays import Complexes, Floats
from ..solids.contours import Bore
from ..solids.gear_bases import Wheel
from ..solids.toothing import Toothing
from .boundary import Arc, BSpline, BSplineSurface, ConicalSurface, Face, Loop, Plane, belt, flat, lifted, planar
from .outlines import as_splines, bore_outline, inset_outline
from .splines import through

# The share of the tolerance by which a helix may leave its cylinder.
_HELIX_FIT = 1 / 200


@dataclass(frozen=True, eq=False)
class Wall:
    """The faces that an outline sweeps, and their lower and upper edges."""

    faces: list[Face]
    lower: Loop
    upper: Loop


def upright_wall(outline: Loop, low: float, high: float) -> Wall:
    return _sheared(outline, lifted(0j, low), lifted(0j, high))


def toothed_wall(outline: Loop, toothing: Toothing, plain: int = 0) -> Wall:
    """Sweep the outline as the teeth run. No face winds more than a quarter turn round the axis.

    The last `plain` edges are no teeth, and get no chamfer.
    """
    half, curvature = toothing.face_width / 2, abs(toothing.curvature)
    halves = 2 if toothing.herringbone and toothing.lean else 1
    heights = toothing.heights(max(1, ceil(abs(curvature * toothing.lean) * 2 * half / halves / (pi / 2))))
    advances = toothing.advance(heights)
    outline = as_splines(outline, toothing.tolerance) if any(toothing.chamfers) or toothing.lead else outline
    if toothing.lead:
        walls = [_relieved(outline, toothing, *ends) for ends in pairwise(heights)]
    elif curvature and toothing.lean:
        stations = zip(pairwise(heights), pairwise(curvature * advances), strict=True)
        walls = [_twisted(outline, *station, toothing.tolerance) for station in stations]
    else:
        walls = [_sheared(outline, *ends) for ends in pairwise(lifted(-advances + 0j, heights))]

    def end(depth: float, height: float) -> Loop:
        advance = float(toothing.advance(np.array(height)))
        last = np.array([np.copysign(half - depth, height)])
        section = (
            [
                BSpline.of(spline.knots, lifted(_sections(spline, toothing, last)[0], 0.0))
                for spline in _splines(outline)
            ]
            if toothing.lead
            else outline
        )
        moved = inset_outline(section, depth * (-1 if toothing.curvature < 0 else 1), plain)
        return [edge.placed(rect(1, curvature * advance), 0 if curvature else -advance, height) for edge in moved]

    whole = Wall([face for wall in walls for face in wall.faces], walls[0].lower, walls[-1].upper)
    return _with_chamfers(whole, toothing.chamfers, half, end)


def screwed_wall(outline: Loop, half: float, twist: float, tolerance: float) -> Wall:
    """Return a wall between z = ±`half` that turns by `twist` radians in a millimetre, in quarter turns at most."""
    heights = np.linspace(-half, half, 1 + ceil(abs(twist) * 2 * half / (pi / 2)))
    stations = zip(pairwise(heights), pairwise(twist * heights), strict=True)
    walls = [_twisted(outline, *station, tolerance) for station in stations]
    return Wall([face for wall in walls for face in wall.faces], walls[0].lower, walls[-1].upper)


def chamfered_wall(outline: Loop, half: float, chamfers: tuple[float, float], tolerance: float) -> Wall:
    """Return an upright wall between z = ±`half`."""
    outline = as_splines(outline, tolerance) if any(chamfers) else outline

    def end(depth: float, height: float) -> Loop:
        return [edge.placed(1, 0, height) for edge in inset_outline(outline, depth)]

    return _with_chamfers(upright_wall(outline, chamfers[0] - half, half - chamfers[1]), chamfers, half, end)


def _with_chamfers(wall: Wall, chamfers: tuple[float, float], half: float, end: Callable[[float, float], Loop]) -> Wall:
    faces, ends = list(wall.faces), [wall.lower, wall.upper]
    for side, depth in ((side, depth) for side, depth in enumerate(chamfers) if depth):
        moved = end(depth, (2 * side - 1) * half)
        for edge, other in zip(ends[side], moved, strict=True):
            assert isinstance(edge, BSpline) and isinstance(other, BSpline)
            across = np.array([0.0, 0.0, depth, depth])
            faces.append(BSplineSurface(edge.knots, across, np.stack([edge.poles, other.poles], axis=1)).face())
        ends[side] = moved
    return Wall(faces, *ends)


def _sheared(outline: Loop, start: Floats, end: Floats) -> Wall:
    """Move an outline from one offset to another. Only one without arcs may move other than along Z."""
    lower, upper = ([edge.placed(1, complex(planar(move)), move[2]) for edge in outline] for move in (start, end))
    faces = []
    for below, above in zip(lower, upper, strict=True):
        first, last = map(BSpline.line, below.ends, above.ends)
        loop = [below, last, above.reversed(), first.reversed()]
        if isinstance(below, Arc):
            faces.append(Face(_cylinder(below, end[2]), [loop]))
        elif below.degree == 1:
            faces.append(Face(Plane(below.poles[0], np.cross(below.poles[1] - below.poles[0], end - start)), [loop]))
        else:
            poles = np.stack([below.poles, below.poles + end - start], axis=1)
            faces.append(BSplineSurface(below.knots, first.knots, poles).face())
    return Wall(faces, lower, upper)


def _twisted(outline: Loop, heights: tuple[float, float], angles: tuple[float, float], tolerance: float) -> Wall:
    """A screw motion multiplies each point by one curve, so the poles of a flank are a product of poles too."""
    reach = max(abs(planar(edge.ends)).max() for edge in outline)
    steps = _helix_steps(angles[1] - angles[0], reach, tolerance)
    turns, rises = np.exp(1j * np.linspace(*angles, steps + 1)), np.linspace(*heights, steps + 1)
    screw = through(abs(rises - rises[0]), lifted(turns, rises))

    def swept(points: Floats) -> Floats:
        return lifted(planar(points)[:, None] * planar(screw.poles), screw.poles[:, 2])

    lower, upper = ([edge.placed(turns[end], 0j, rises[end]) for edge in outline] for end in (0, -1))
    faces = []
    for edge, below, above in zip(outline, lower, upper, strict=True):
        if isinstance(edge, BSpline):
            faces.append(BSplineSurface(edge.knots, screw.knots, swept(edge.poles)).face())
        elif isinstance(below, Arc):
            first, last = (BSpline(screw.knots, poles) for poles in swept(edge.ends))
            faces.append(Face(_cylinder(below, rises[-1]), [[below, last, above.reversed(), first.reversed()]]))
    return Wall(faces, lower, upper)


def _splines(outline: Loop) -> list[BSpline]:
    return [edge for edge in outline if isinstance(edge, BSpline)]


def _sections(edge: BSpline, toothing: Toothing, levels: Floats) -> Complexes:
    """Return an edge's poles (levels, poles) as the lead relief moves them, before the sections advance."""
    assert toothing.lead
    points, k, pitch = planar(edge.poles), toothing.curvature, toothing.profile.pitch
    heights = np.sign(k) * (abs(points) - 1 / abs(k)) if k else points.imag
    along = np.angle(points) / abs(k) if k else (toothing.count - 1) / 2 * pitch - points.real
    moves = toothing.lead.moves(toothing.lead.at(levels)[:, None], heights, (along + pitch / 2) % pitch - pitch / 2)
    return points * np.exp(1j * abs(k) * moves) if k else points - moves


def _relieved(outline: Loop, toothing: Toothing, low: float, high: float) -> Wall:
    """Between two creases of the relief, each pole of the outline runs along a smooth curve of its own."""
    curvature, reach = abs(toothing.curvature), max(abs(planar(edge.ends)).max() for edge in outline)
    turn = curvature * abs(toothing.lean) * (high - low)
    levels = np.linspace(low, high, _helix_steps(turn, reach, toothing.tolerance) + 1)
    advances, faces, lower, upper = toothing.advance(levels)[:, None], [], [], []
    for edge in _splines(outline):
        points = _sections(edge, toothing, levels)
        points = points * np.exp(1j * curvature * advances) if curvature else points - advances
        rails = through(levels - low, lifted(points, levels[:, None]))
        faces.append(BSplineSurface(edge.knots, rails.knots, rails.poles.swapaxes(0, 1)).face())
        lower.append(BSpline.of(edge.knots, rails.poles[0]))
        upper.append(BSpline.of(edge.knots, rails.poles[-1]))
    return Wall(faces, lower, upper)


def _helix_steps(turn: float, reach: float, tolerance: float) -> int:
    """A cubic through points δ apart on a unit circle misses it by less than δ⁴ / 24."""
    return max(3, ceil(abs(turn) * (reach / (24 * _HELIX_FIT * tolerance)) ** 0.25))


def _cylinder(arc: Arc, height: float) -> ConicalSurface:
    return ConicalSurface(complex(abs(arc.spoke), arc.height), complex(abs(arc.spoke), height), arc.centre)


def _height(loop: Loop) -> float:
    return float(loop[0].ends[0, 2])


def bored(first: Loop, second: Loop, bore: Bore | None) -> list[Face]:
    """Close two loops with flats, and join these by the bore."""
    if not bore:
        return [flat(first), flat(second)]
    wall = upright_wall(bore_outline(bore), _height(first), _height(second))
    return [flat(first, wall.lower), flat(second, wall.upper), *wall.faces]


def wheel_faces(teeth: Wall, body: Wheel, tolerance: float) -> list[Face]:
    faces, edges = list(teeth.faces), list[Loop]()
    for edge, upward in ((teeth.lower, False), (teeth.upper, True)):
        if flanges := body.flanges:
            foot, top = ([Arc(0j, flanges.radius, height=z)] for z in (_height(edge), flanges.end(2 * upward - 1)))
            faces += [flat(foot, edge), belt(foot, top)]
            edge = top
        for step in body.steps:
            height = step.high if upward else step.low
            if abs(height - _height(edge)) > tolerance / 16:
                foot, top = ([Arc(0j, step.radius, height=z)] for z in (_height(edge), height))
                faces += [flat(edge, foot), belt(foot, top)]
                edge = top
        edges.append(edge)
    return faces + bored(edges[0], edges[1], body.bore)


def ring_faces(teeth: Wall, radius: float) -> list[Face]:
    outside = upright_wall([Arc(0j, radius)], _height(teeth.lower), _height(teeth.upper))
    return [*teeth.faces, *outside.faces, flat(outside.lower, teeth.lower), flat(outside.upper, teeth.upper)]


def bar_faces(teeth: Wall) -> list[Face]:
    return teeth.faces + bored(teeth.lower, teeth.upper, None)
