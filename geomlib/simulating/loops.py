"""Belts and chains in a simulation. A link has no one joint to follow on, so all are kept in step with their wheels."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Complexes, Floats
from ..collision.timeline import single
from ..families.common.pairing import FlexibleDrive
from .postures import MachinePosture
from .roles import Roles

# The share of its tolerance by which keys may miss the way of a piece.
_KEY_ERROR = 0.5
_MOST_HALVINGS = 9
# Where a span between two keys is tried.
_SHARES = np.linspace(0.0, 1.0, 5)[:, None]


class PieceMoves(NamedTuple):
    """How far a link or a tooth has gone at these times: along its parent's axes (n, 3), and about its own Z."""

    times: Floats
    travels: Floats
    turns: Floats


def is_pulled(drive: FlexibleDrive, roles: Roles) -> bool:
    """Say whether any of its wheels leaves its law."""
    return any(roles.is_simulated(roles.assembly.component_of(name)) for name in drive.grips)


def loop_travel(drive: FlexibleDrive, posture: MachinePosture) -> Floats:
    """Return the millimetres that it has run since the start. It moves only when a wheel has taken up its play."""
    runs = np.array([grip.arm * posture.travel(name) for name, grip in drive.grips.items()])
    halves = np.array([[grip.play / 2] for grip in drive.grips.values()])
    travel, travels = 0.0, []
    for least, most in zip((runs - halves).max(axis=0).tolist(), (runs + halves).min(axis=0).tolist(), strict=True):
        travel = min(max(travel, least), most) if least <= most else (least + most) / 2
        travels.append(travel)
    return np.array(travels, np.float64)


def piece_moves(drive: FlexibleDrive, times: Floats, posture: MachinePosture) -> dict[str, PieceMoves]:
    """`posture` is the design at these `times`, between which its wheels turn evenly."""
    assembly = posture.roles.assembly
    pieces = [part for part in map(assembly.part, assembly.whole_of(drive)) if part.track]
    starts = np.array([part.law.at(posture.start[None]) for part in pieces])
    pitches = loop_travel(drive, posture) / drive.pitch
    keyed = _key_times(drive, times, pitches, starts, _KEY_ERROR * pieces[0].body.tolerance)
    points, directions = _on_track(drive, starts + np.append(0.0, np.interp(keyed, times, pitches)))
    moves = {}
    for part, own_points, own_directions in zip(pieces, points, directions, strict=True):
        shifts = own_points[1:] - own_points[0]
        travels = np.column_stack([shifts.real, shifts.imag]) @ part.mount[:3, :2].T
        moves[part.name] = PieceMoves(keyed, travels, own_directions[1:] - own_directions[0])
    return moves


def _on_track(drive: FlexibleDrive, places: Floats) -> tuple[Complexes, Floats]:
    points, directions = drive.track.at(places.ravel())
    return points.reshape(places.shape), directions.reshape(places.shape)


def _key_times(drive: FlexibleDrive, times: Floats, pitches: Floats, starts: Floats, error: float) -> Floats:
    """Halve the spans in which even motion would take a piece farther than `error` from its track."""
    keyed, is_rough = times, np.ones(len(times) - 1, bool)
    for _ in range(_MOST_HALVINGS):
        firsts, lasts = keyed[:-1][is_rough], keyed[1:][is_rough]
        probes = firsts + _SHARES * (lasts - firsts)
        points, directions = _on_track(drive, starts[..., None] + np.interp(probes, times, pitches))
        strays = abs(_off_chord(points)) + drive.pitch / 2 * abs(_off_chord(directions))
        added = single((firsts + lasts) / 2)[strays.max(axis=(0, 1)) > error]
        if not len(added):
            break
        keyed = np.union1d(keyed, added)
        is_rough = np.isin(keyed[:-1], added) | np.isin(keyed[1:], added)
    return keyed


def _off_chord(values: Any) -> Any:
    """`values` are (pieces, shares, spans)."""
    return values - (values[:, :1] + _SHARES * (values[:, -1:] - values[:, :1]))
