"""After how many turns of its input an assembly looks as it did at the start."""

from collections.abc import Sequence
from fractions import Fraction
from math import copysign, tau
from operator import mul

from ..design import Motion
from ..design.keys import keys_of
from ..errors import GearwrightError, figure
from ..families import KINDS
from ..kinematics.constraints import as_fraction, common_period
from ..kinematics.joints import OnPath
from ..kinematics.periods import Pace, rate_of, term_periods
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..own_parts.movers import Mover

_MOST_FRAMES = int(keys_of(Motion)["frames"].limits[1])


def seamless_motion(assembly: Assembly, speed: float, own: Sequence[Mover] = ()) -> tuple[list[float], int]:
    """Return each input's turns and the frames of a loop, near to the design's length and to `speed` times its pace."""
    motion = assembly.design.motion
    if not (lead := _lead(motion)) * speed:
        raise GearwrightError("The gears stand still. Give them a speed first.")
    if motion.swing:
        return list(motion.all_turns), min(max(round(motion.frames / abs(speed)), 2), _MOST_FRAMES)
    period = loop_turns(assembly, own)
    turns = period * max(round(abs(lead * speed) / period), 1)
    frames = max(round(turns * motion.frames / abs(lead * speed)), 1)
    if frames > _MOST_FRAMES:
        raise GearwrightError(
            f"A loop takes {figure(float(turns))} turns, which is over {_MOST_FRAMES} frames. Raise the speed."
        )
    return [copysign(1, lead * speed) * float(turns * pace) for pace in _paces(motion)], frames


def _lead(motion: Motion) -> float:
    """Return the turns of the first input that moves."""
    return next(filter(None, motion.all_turns), 0.0)


def _paces(motion: Motion) -> list[Fraction]:
    return [as_fraction(turns / _lead(motion)) for turns in motion.all_turns] if _lead(motion) else [Fraction(1)]


def loop_turns(assembly: Assembly, own: Sequence[Mover] = ()) -> Fraction:
    """Return the shortest such stretch. A gear without a keyway looks the same after any whole number of teeth.

    One that carries a pin does not. Nor do the user's `own` parts, among which are all that these ride on.
    """
    periods, paces = [], _paces(assembly.design.motion)
    for name, part in assembly.parts.items():
        if not (speed := sum(map(mul, assembly.speeds.exact[part.member], paces))):
            continue
        if part.joint.slides:
            raise GearwrightError(f"{name} slides and never comes back. Turn on Swing, so that it goes to and fro.")
        gear = assembly.design.gears.get(part.member)
        if not (gear and KINDS[gear.kind].is_round and _likenesses(part) > 1):
            periods.append(1 / (abs(speed) * _likenesses(part)))
        # A chain's links are of two kinds.
        for drive in (
            drive for drive in assembly.flexible_drives if gear and drive.anchor == name and len(drive.links) > 1
        ):
            periods.append(len(drive.links) / (abs(speed) * assembly.design.gears[name].repeats))
    for mover in (*_in_linkages(assembly), *own):
        periods += _whole_periods(mover, tuple(paces))
    return common_period(periods)


def _in_linkages(assembly: Assembly) -> list[Part]:
    """Return the links and pins, and all that they ride on. A roller looks the same however it has turned."""
    names = [name for name, part in assembly.added.items() if part.in_linkage and not part.is_round]
    for name in names:
        if (parent := assembly.part(name).parent) and parent not in names:
            names.append(parent)
    return [part for part in map(assembly.part, names) if not part.is_round]


def _whole_periods(mover: Part | Mover, pace: Pace) -> list[Fraction]:
    """Return the periods of its joint, for a part that has no symmetry."""
    law, joint = mover.law, mover.joint
    if any(term.variation.start is not None and rate_of(term.source, pace) for term in law.ordered_terms()):
        raise GearwrightError(
            f"{mover.name} is in a linkage that cannot go round. Turn on Swing, so that it goes to and fro."
        )
    periods = [period for _, term in law.terms for period in term_periods(term, pace)]
    if not (rate := abs(rate_of(law, pace))):
        return periods
    if joint.slides:
        raise GearwrightError(f"{mover.name} slides and never comes back. Turn on Swing, so that it goes to and fro.")
    if isinstance(joint, OnPath):
        rate = abs(rate_of(law.times(tau / joint.track.count), pace))
    return [*periods, 1 / rate]


def _likenesses(part: Part) -> int:
    repeat = part.body.repeat
    return repeat.count if repeat and not repeat.core else 1
