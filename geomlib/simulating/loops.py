"""Belts and chains in a simulation. A link has no one joint to follow on, so all are kept in step with their wheels."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..families.common.pairing import FlexibleDrive
from .postures import Posture
from .roles import Roles


class PieceMoves(NamedTuple):
    """How far a link or a tooth has gone since the start: along its parent's axes (n, 3), and about its own Z."""

    travels: Floats
    turns: Floats


def is_pulled(drive: FlexibleDrive, roles: Roles) -> bool:
    """Say whether any of its wheels leaves its law."""
    return any(roles.is_simulated(roles.assembly.component_of(name)) for name in drive.grips)


def loop_travel(drive: FlexibleDrive, posture: Posture) -> Floats:
    """Return the millimetres that it has run since the start. It moves only when a wheel has taken up its play."""
    runs = np.array([grip.arm * posture.travel(name) for name, grip in drive.grips.items()])
    halves = np.array([[grip.play / 2] for grip in drive.grips.values()])
    travel, travels = 0.0, []
    for least, most in zip((runs - halves).max(axis=0).tolist(), (runs + halves).min(axis=0).tolist(), strict=True):
        travel = min(max(travel, least), most) if least <= most else (least + most) / 2
        travels.append(travel)
    return np.array(travels, np.float64)


def piece_moves(drive: FlexibleDrive, posture: Posture) -> dict[str, PieceMoves]:
    assembly = posture.roles.assembly
    pitches = np.append(0.0, loop_travel(drive, posture) / drive.pitch)
    moves = {}
    for part in (part for part in map(assembly.part, assembly.whole_of(drive)) if part.track):
        points, directions = drive.track.at(part.law.at(posture.start[None]) + pitches)
        shifts = points[1:] - points[0]
        travels = np.column_stack([shifts.real, shifts.imag]) @ part.mount[:3, :2].T
        moves[part.name] = PieceMoves(travels, directions[1:] - directions[0])
    return moves
