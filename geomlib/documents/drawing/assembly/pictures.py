"""A section or an outside view of the machine, at its true size: lines, cut faces, and places to point at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ....arrays import Complexes, Floats, bounds
from ....solids.booleans import library
from ....transforms import apply, inverse, spin
from ..plane import clipped
from ..regions import loops_of, united
from .hidden_lines import Sight
from .model import DrawnMachine, DrawnPart
from .planes import CLOSE, CuttingPath, Strip

# In mm. The cut lies a hair behind the axes, so that it meets no vertex and no joint face. Each row of teeth lies a
# little deeper than the one before, and so passes behind it.
_HAIR, _STAGGER = 2e-3, 4e-3
_FAR = 1e5
# The points that are tried on a part, for each depth within its outline.
_TRIES = 48


class _Layer(NamedTuple):
    """A solid in the frame of the view, and the area in which it is cut and hatched."""

    name: str
    solid: Any
    hatched: Any | None = None
    # Whether that is only a break round a key, which a leader should keep out of.
    is_broken_out: bool = False


@dataclass(frozen=True, eq=False)
class Picture:
    lines: list[Complexes]
    centre_lines: list[Complexes]
    # The areas to hatch, by part.
    faces: dict[str, Any]
    # Where each part is in plain sight.
    anchors: dict[str, Complexes]
    # The pose of each part that is drawn in one piece, in the frame of the view.
    poses: dict[str, Floats] = field(default_factory=dict)
    # The corners of a local section.
    window: tuple[complex, complex] | None = None

    @property
    def box(self) -> tuple[complex, complex]:
        return self.window or bounds(np.concatenate(self.lines))


def outside_view(machine: DrawnMachine, turn: complex) -> Picture:
    """`turn` turns the plan on the paper."""
    poses = {name: spin(float(np.angle(turn))) @ own.pose for name, own in machine.parts.items()}
    layers = [_Layer(name, own.whole.transform(poses[name][:3])) for name, own in machine.parts.items()]
    picture = _picture(layers, ())
    return replace(picture, centre_lines=_centre_lines(machine, poses, is_cut=False), poses=poses)


def section_view(
    machine: DrawnMachine, path: CuttingPath, turn: complex, window: tuple[complex, complex] | None = None
) -> Picture:
    """A cut that bends is developed. It then shows nothing that lies wholly behind it, but for what a shaft carries."""
    strips, layers, poses = path.strips, list[_Layer](), dict[str, Floats]()
    depth = _HAIR
    for name, own in machine.parts.items():
        depth += _STAGGER * (own.solids.plain is not None and not own.part.item)
        place = machine.axis_of(own.line).place if own.line else complex(*own.centre[:2])
        strip = path.strip_at(place)
        if len(strips) > 1 and not (own.line or own.stays_whole):
            layers += [layer for strip in strips for layer in _piece(name, own, strip)]
            continue
        pose = strip.matrix @ own.pose
        is_met = strip.distance(place) < CLOSE if own.line else apply(pose, own.box)[:, 2].max() > 0
        if (len(strips) == 1 or is_met) and (found := _cut(machine, name, pose, depth, window)):
            layers += found
            poses[name] = pose
        elif len(strips) > 1 and own.line and machine.assembly.linkages:
            # A cut along links passes through gears anywhere.
            layers += [layer for strip in strips for layer in _piece(name, own, strip)]
    layers = _without_covered(layers, {name for name in poses if machine.parts[name].stays_whole})
    picture = _picture(layers, [strip.low for strip in strips[1:]])
    picture = replace(picture, centre_lines=_centre_lines(machine, poses, is_cut=True), poses=poses)
    return _turned(_cropped(picture, window) if window else picture, turn)


def _behind(solid: Any, depth: float) -> Any:
    return solid.trim_by_plane((0, 0, -1), depth)


def _piece(name: str, own: DrawnPart, strip: Strip) -> Iterator[_Layer]:
    """Yield what one strip of a developed section has of a plate."""
    solid = own.whole.transform((strip.matrix @ own.pose)[:3])
    solid = solid.trim_by_plane((1, 0, 0), max(strip.low, -_FAR)).trim_by_plane((-1, 0, 0), -min(strip.high, _FAR))
    if not (face := solid.slice(-_HAIR)).is_empty():
        yield _Layer(name, _behind(solid, _HAIR), face)


def _cut(
    machine: DrawnMachine, name: str, pose: Floats, teeth_depth: float, window: tuple[complex, complex] | None
) -> list[_Layer]:
    own = machine.parts[name]
    corners = apply(pose, own.box)
    low, high = bounds(corners[:, 0] + 1j * corners[:, 1])
    if corners[:, 2].min() > -_HAIR or (window and not _boxes_meet((low, high), window)):
        return []
    way = pose[:3, :3] @ own.pose[:3, :3].T @ own.way
    if own.stays_whole and abs(way[2]) < 0.5:
        is_in_front = corners[:, 2].mean() > np.ptp(corners[:, 2]) / 4
        return [] if is_in_front else [_uncut(machine, name, pose)]
    solid = own.solids.hatched.transform(pose[:3])
    layers = [_Layer(name, _behind(solid, _HAIR), solid.slice(-_HAIR))]
    if own.solids.plain is not None:
        layers.append(_Layer(name, _behind(own.solids.plain.transform(pose[:3]), teeth_depth)))
    return layers


def _boxes_meet(one: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
    ahead, behind = one[1] - other[0], other[1] - one[0]
    return min(ahead.real, ahead.imag, behind.real, behind.imag) > 0


def _uncut(machine: DrawnMachine, name: str, pose: Floats) -> _Layer:
    """A shaft is broken out round each key that lies in the cut."""
    own = machine.parts[name]
    line, solid = own.line, own.whole.transform(pose[:3])
    if not (line and line.rod and name == line.shaft and abs(pose[2, 3]) < CLOSE):
        return _Layer(name, solid)
    pose = pose @ inverse(own.pose) @ machine.lead_of(line).pose
    area, breaks = library().CrossSection, []
    for keyseat in line.rod.keyseats:
        radius = line.rod.section_at((keyseat.low + keyseat.high) / 2).radius
        for index in range(keyseat.number):
            way = np.exp(1j * (keyseat.angle + 2 * np.pi * index / keyseat.number))
            ends = [(reach * way, z) for reach in (radius - keyseat.depth, radius) for z in (keyseat.low, keyseat.high)]
            corners = apply(pose, np.array([[place.real, place.imag, z] for place, z in ends]))
            if abs(corners[:, 2]).max() < CLOSE:
                breaks.append(area.hull_points(corners[:, :2]).offset(min(0.6 * keyseat.depth, radius / 4)))
    if not breaks:
        return _Layer(name, solid)
    opening = united(breaks)
    return _Layer(
        name, solid - opening.extrude(_FAR).translate((0, 0, -_HAIR)), solid.slice(-_HAIR) ^ opening, is_broken_out=True
    )


def _without_covered(layers: Sequence[_Layer], whole: set[str]) -> list[_Layer]:
    """What stands before the cut hides the hatching behind it."""
    fronts = [layer.solid.trim_by_plane((0, 0, 1), 0.0) for layer in layers if layer.name in whole]
    cover = united(front.project() for front in fronts)
    return [layer if layer.hatched is None else layer._replace(hatched=layer.hatched - cover) for layer in layers]


def _picture(layers: Sequence[_Layer], seams: Sequence[float]) -> Picture:
    sight = Sight([layer.solid for layer in layers], seams, -_HAIR)
    pieces = defaultdict[str, list[Any]](list)
    for layer in layers:
        if layer.hatched is not None and not layer.hatched.is_empty():
            pieces[layer.name].append(layer.hatched)
    # The pieces of a plate in a developed section are grown together.
    faces = {
        name: united(area.offset(1e-4, library().JoinType.Miter) for area in areas) for name, areas in pieces.items()
    }
    faces = {name: face.simplify(sight.size / 20_000) for name, face in faces.items()}
    return Picture(sight.lines(), [], faces, _anchors(sight, layers))


def _anchors(sight: Sight, layers: Sequence[_Layer]) -> dict[str, Complexes]:
    """Return points well inside what is seen of each part: in its cut face, if it has one."""
    names = np.array([layer.name for layer in layers] + [""], object)
    tries = [
        (layer.name, points, margin)
        for layer in layers
        for area in _areas_to_point_at(layer)
        for points, margin in _inner_points(area, sight.size / 120)
    ]
    around = np.array([0, 1, 1j, -1, -1j])
    probes = [(points[:, None] + 0.8 * margin * around).ravel() for _, points, margin in tries]
    owners = names[sight.top_at(np.concatenate(probes))[1]].reshape(-1, len(around))
    anchors, start = dict[str, Complexes](), 0
    for name, points, _ in tries:
        is_seen = (owners[start : (start := start + len(points))] == name).all(axis=1)
        if name not in anchors and is_seen.any():
            anchors[name] = points[is_seen]
    return anchors


def _areas_to_point_at(layer: _Layer) -> list[Any]:
    outline = layer.solid.project()
    if layer.hatched is None:
        return [outline]
    return [outline - layer.hatched] if layer.is_broken_out else [layer.hatched, outline]


def _inner_points(area: Any, wanted: float) -> Iterator[tuple[Complexes, float]]:
    """Yield points that lie as far inside an area as is `wanted` or as its width allows, and then some less far in."""
    if area.is_empty():
        return
    deepest = min(wanted, 0.8 * thickness_of(area) / 2)
    for margin in (deepest, deepest / 3):
        loops = loops_of(area.offset(-margin, library().JoinType.Miter))
        if not loops:
            continue
        lengths = [np.append(0, np.cumsum(abs(np.diff(loop)))) for loop in loops]
        shares = (np.arange(count := max(_TRIES // len(loops), 4), dtype=np.float64) + 0.5) / count
        points = [np.interp(shares * along[-1], along, loop) for loop, along in zip(loops, lengths, strict=True)]
        yield np.concatenate(points), margin


def thickness_of(area: Any) -> float:
    """Return the width of a long strip with the same area and the same length of outline."""
    return 2 * area.area() / max(sum(float(abs(np.diff(loop)).sum()) for loop in loops_of(area)), 1e-12)


def _centre_lines(machine: DrawnMachine, poses: dict[str, Floats], is_cut: bool) -> list[Complexes]:
    """Shafts and gears have their axes, and so do the screws in a cut. Gears also have their reference cylinders."""
    axes, pitches = list[Complexes](), list[Complexes]()
    for name, pose in poses.items():
        own = machine.parts[name]
        is_shaft = own.line is not None and name == own.line.shaft
        is_gear = not own.part.item and not own.part.joint.slides
        is_screw = is_cut and own.stays_whole and own.line is None
        corners = apply(pose, own.box)
        if not (is_shaft or is_screw or (is_gear and (is_cut or not own.part.parent))):
            continue
        way = pose[:3, :3] @ own.pose[:3, :3].T @ own.way
        centre = corners.mean(axis=0) if is_screw else pose[:3, 3]
        if abs(way[2]) > 1 - 1e-6:
            reach = 0.55 * float(np.ptp(own.box[:, 0]))
            if not is_cut or corners[:, 2].max() > 0:
                axes += [complex(*centre[:2]) + reach * np.array([-arm, arm]) for arm in (1 + 0j, 1j)]
                turns = np.exp(1j * np.linspace(0, 2 * np.pi, 181, dtype=np.float64))
                pitches += [complex(*centre[:2]) + radius * turns for radius, _, _ in own.solids.pitches]
        elif not is_cut or (abs(way[2]) < 1e-6 and abs(centre[2]) < CLOSE):
            along, flat = (corners - centre) @ way, complex(*way[:2])
            beyond = 0.04 * np.ptp(along)
            axes.append(complex(*centre[:2]) + flat * np.array([along.min() - beyond, along.max() + beyond]))
            for radius, low, high in own.solids.pitches if is_cut else ():
                pitches += [complex(*centre[:2]) + flat * (np.array([low, high]) + side * radius) for side in (1j, -1j)]
    return _merged(axes) + pitches


def _merged(lines: Sequence[Complexes]) -> list[Complexes]:
    """Chain lines that lay on each other would fill in each other's gaps."""
    merged = list[Complexes]()
    for line in lines:
        apart = []
        for other in merged:
            way = (line[1] - line[0]) / abs(line[1] - line[0])
            local, length = (other - line[0]) / way, abs(line[1] - line[0])
            if abs(local.imag).max() < 10 * CLOSE and local.real.min() < length and local.real.max() > 0:
                line = line[0] + way * np.array([min(local.real.min(), 0), max(local.real.max(), length)])
            else:
                apart.append(other)
        merged = [*apart, line]
    return merged


def _cropped(picture: Picture, window: tuple[complex, complex]) -> Picture:
    low, high = window
    frame = library().CrossSection.square(((high - low).real, (high - low).imag)).translate((low.real, low.imag))
    faces = {name: face ^ frame for name, face in picture.faces.items()}

    def within(points: Complexes) -> Complexes:
        return points[
            (points.real > low.real) & (points.real < high.real) & (points.imag > low.imag) & (points.imag < high.imag)
        ]

    return replace(
        picture,
        lines=[run for line in picture.lines for run in clipped(line, low, high)],
        centre_lines=[run for line in picture.centre_lines for run in clipped(line, low, high)],
        faces={name: face for name, face in faces.items() if not face.is_empty()},
        anchors={name: inside for name, points in picture.anchors.items() if len(inside := within(points))},
        window=window,
    )


def _turned(picture: Picture, turn: complex) -> Picture:
    angle = float(np.angle(turn))
    return Picture(
        lines=[turn * line for line in picture.lines],
        centre_lines=[turn * line for line in picture.centre_lines],
        faces={name: face.rotate(np.degrees(angle)) for name, face in picture.faces.items()},
        anchors={name: turn * points for name, points in picture.anchors.items()},
        poses={name: spin(angle) @ pose for name, pose in picture.poses.items()},
        window=picture.window and bounds(turn * np.array(picture.window)),
    )
