"""Shortcuts through the time between frames: teeth that repeat, screws, and parts that only turn or only slide."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...transforms import apply, inverse, rotation_vector, spin, translation
from ..bounding_volumes import axis_distances, facing_axes
from ..section import Section
from ..shape import Shape

_MOST_BOX_PAIRS = 30_000_000


def tooth_phases(first: Shape, second: Shape, poses: Floats, slack: float) -> Floats | None:
    """Return a phase in pitches, if poses a whole pitch apart look alike where the two gears meet.

    That is so when the axes keep their places and the teeth pass in step, wherever those axes lie.
    """
    own, other = _passing(first, second, poses), _passing(second, first, inverse(poses))
    if own is None or other is None:
        return None
    rest = inverse(own.moves) @ poses @ other.moves
    drift = abs(rest - rest[0])[:, :3]
    if drift[..., 3].max() + drift[..., :3].max() * second.volume.reach > slack:
        return None
    for sense in (1, -1):
        slip = own.pitches + sense * other.pitches
        if np.ptp((slip - slip[0] + 0.5) % 1) * min(own.pitch, other.pitch) <= slack:
            return own.pitches
    return None


def first_in_place(poses: Floats, reach: float, slack: float) -> int:
    """Return the first pose from which on two parts at most turn about their own axes, as after flying in."""
    marks = np.stack([poses[:, 2, 3], inverse(poses)[:, 2, 3], np.hypot(*poses[:, :2, 3].T), reach * poses[:, 2, 2]])
    return int(np.flatnonzero(abs(marks - marks[:, -1:]).max(axis=0) > slack).max(initial=-1)) + 1


class _Passing(NamedTuple):
    """How many `pitches`, each `pitch` long, have passed the mate, and the `moves` of the gear that this takes."""

    pitches: Floats
    moves: Floats
    pitch: float


def _passing(gear: Shape, mate: Shape, poses: Floats) -> _Passing | None:
    """Return None if the teeth do not repeat, or the mate comes near a keyway, a worm's hub or the end of a rack."""
    if gear.repeat is None:
        return _passing_rack(gear.section, mate, poses) if gear.section and not gear.section.side else None
    # The mate is marked by its origin or by its axis, whichever stands farther from the gear's axis.
    marks = poses[:, 0, 2:] + 1j * poses[:, 1, 2:]
    marks[:, 0] *= mate.volume.reach
    mark, count = marks[:, abs(marks[0]).argmax()], gear.repeat.count
    pitch = 2 * np.pi * gear.volume.radius / count
    if abs(mark).min() < pitch / 30:
        return None
    margin = min(pitch / 8, gear.volume.radius / 20)
    core = max(gear.repeat.core, gear.repeat.hub) * gear.scale
    if core and _comes_within(gear, mate, poses[0], core, margin):
        return None
    angles = np.unwrap(np.angle(mark))
    return _Passing(angles * (count / (2 * np.pi)), spin(angles), pitch)


def unscrewed(screw: Shape, before: Floats, after: Floats) -> Floats:
    """Return the poses `after` of a mate in a screw's frame, taken along the thread back to the bearing of `before`."""
    assert screw.repeat
    turns = np.angle((before[:, 0, 3] + 1j * before[:, 1, 3]) * (after[:, 0, 3] - 1j * after[:, 1, 3]))
    return translation(z=turns * (screw.repeat.advance * screw.scale)) @ spin(turns) @ after


def _comes_within(gear: Shape, mate: Shape, pose: Floats, core: float, margin: float) -> bool:
    """Say whether the mate comes within `margin` of the cylinder of radius `core` through a gear."""
    if mate.volume.posed_extent(pose[None], facing_axes(pose[None])[:, :1])[0][0, 0] > core + margin:
        return False
    corners = apply(pose, mate.vertices)[mate.triangles]
    low, high = corners[..., 2].min(axis=1), corners[..., 2].max(axis=1)
    beside = (high > gear.volume.low[2] - margin) & (low < gear.volume.high[2] + margin)
    return bool(axis_distances(corners[beside]).min(initial=np.inf) < core + margin)


def _passing_rack(rack: Section, mate: Shape, poses: Floats) -> _Passing | None:
    origins = poses[:, 0, 3] + 1j * poses[:, 1, 3]
    lean = np.hypot(poses[:, 0, 2], poses[:, 1, 2]) * mate.volume.reach
    depth = np.maximum(origins.imag - rack.tip - rack.range - lean, 0)
    half = np.sqrt(np.maximum(mate.volume.radius**2 - depth**2, 0)) + lean
    if np.any(abs(origins.real) + half >= rack.half_length):
        return None
    return _Passing(origins.real / rack.pitch, translation(origins.real), rack.pitch)


def swept_lower_bound(first: Shape, second: Shape, poses: Floats, slack: float, wanted: float) -> float:
    """Return a clearance that holds all the way, if the second part only turns about one axis or slides along one.

    Such a motion changes neither part's picture in the plane of (radius, height), or across the slide. There
    each triangle is taken as its box. The result is at most `wanted`, and −∞ for any other motion.
    """
    moves = poses @ inverse(poses[0])
    turns = rotation_vector(moves[:, :3, :3])
    angles, shifts = np.linalg.norm(turns, axis=1), moves[:, :3, 3]
    placed = apply(poses[0], second.vertices)
    size = float(abs(placed).max())
    turning = angles.max() * size > slack
    way = turns[angles.argmax()] if turning else shifts[np.linalg.norm(shifts, axis=1).argmax()]
    way = way / max(float(np.linalg.norm(way)), 1e-300)
    across = np.cross(way, np.eye(3)[abs(way).argmin()])
    across /= max(float(np.linalg.norm(across)), 1e-300)
    frame = np.array([across, np.cross(way, across), way])
    if turning:
        pivot = np.linalg.lstsq(np.eye(3) - moves[angles.argmax(), :3, :3], shifts[angles.argmax()], rcond=1e-4)[0]
        axis = pivot + np.outer([-size, size], way)
        stray = abs(apply(moves[:, None], axis) - axis).max()
    else:
        pivot, stray = np.zeros(3), abs(shifts @ frame[:2].T).max()
    if stray > slack:
        return -np.inf
    own, other = [
        _boxes(((vertices - pivot) @ frame.T)[shape.triangles], turning)
        for vertices, shape in ((first.vertices, first), (placed, second))
    ]
    return _least_box_gap(own, other, wanted, slack / 4) - stray


def _boxes(corners: Floats, turning: bool) -> Floats:
    """Return each triangle's box (n, 4) in the plane: its two lows, then its two highs."""
    if not turning:
        return np.concatenate([corners[..., :2].min(axis=1), corners[..., :2].max(axis=1)], axis=1)
    farthest, heights = np.hypot(corners[..., 0], corners[..., 1]).max(axis=1), corners[..., 2]
    return np.stack([axis_distances(corners), heights.min(axis=1), farthest, heights.max(axis=1)], axis=1)


def _least_box_gap(first: Floats, second: Floats, wanted: float, grain: float) -> float:
    """Return the least gap between boxes, negative by the least shift that parts two which overlap."""

    def gaps(boxes: Floats, others: Floats) -> Floats:
        apart = np.maximum(boxes[:, None, :2] - others[:, 2:], others[:, :2] - boxes[:, None, 2:])
        return np.linalg.norm(np.maximum(apart, 0), axis=2) + np.minimum(apart.max(axis=2), 0)

    def near(boxes: Floats, others: Floats) -> Floats:
        whole = np.concatenate([others[:, :2].min(axis=0), others[:, 2:].max(axis=0)])[None]
        boxes = boxes[gaps(boxes, whole)[:, 0] < wanted]
        return boxes[np.unique(np.rint(boxes / grain), axis=0, return_index=True)[1]]

    first, second = near(first, second), near(second, first)
    if not (len(first) and len(second)):
        return wanted
    if len(first) * len(second) > _MOST_BOX_PAIRS:
        return -np.inf
    blocks = np.array_split(first, 1 + len(first) * len(second) // 200_000)
    return min(wanted, *(float(gaps(block, second).min(initial=np.inf)) for block in blocks))
