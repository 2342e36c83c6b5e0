"""A design's simulation from end to end: its own motion, and then the run forward and back that measures it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import degrees, tau
from typing import Any

import numpy as np

from ..contact.model import ContactModel, ContactMotion, StartOverlapError, Stoppage
from ..contact.simulation import simulate
from ..errors import figure, listed, rounded_up
from ..machine.assembly import Assembly
from .design_model import DesignModel, InputAngles
from .options import SimulationOptions
from .postures import MachinePosture
from .reversal import Reversal, spread
from .rocking import Rocking, plan_rocking
from .roles import roles_of, timekeepers, working_parts
from .scenes import AssemblyScene, FoundPart, rigged_angles
from .timekeeping import timekeeping
from .transmissions import transmissions_of
from .units import shown_scale, shown_unit

Report = Callable[[float], None]

NOTHING_FOLLOWS = "Nothing follows by contact, as every part is turned, held, or on pins without play."
# Of the time of a whole simulation, about so much goes to the design's own motion.
_OWN_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class DesignRun:
    motion: ContactMotion
    # The design at the times of that motion.
    posture: MachinePosture


def simulate_design(assembly: Assembly, options: SimulationOptions, report: Report = lambda _: None) -> dict[str, Any]:
    """Return the JSON data of a simulation."""
    motion = assembly.design.motion
    own_report, later_report = shared_report(report)
    own = run_design(assembly, rigged_angles(motion), motion.frames + 1, options, report=own_report)
    return figures_of(own, options, report=later_report)


def shared_report(report: Report) -> tuple[Report, Report]:
    """Return what the design's own motion reports to, and what the run that measures it does."""
    return lambda share: report(_OWN_SHARE * share), lambda share: report(_OWN_SHARE + (1 - _OWN_SHARE) * share)


def run_design(
    assembly: Assembly,
    angles: InputAngles,
    last: int,
    options: SimulationOptions,
    found: Mapping[str, FoundPart] | None = None,
    report: Report = lambda _: None,
) -> DesignRun:
    """Follow the parts on which the gears' motion depends, from frame 1 to the `last`."""
    scene = AssemblyScene(assembly, angles, working_parts(assembly), found)
    design = DesignModel(assembly, scene, scene.nodes, angles, first=1)
    model = replace(design.contact_model(braked=options.output), friction=options.friction, overlap=options.overlap)
    try:
        motion = simulate(scene, model, 1, last, report=report) if model.followers else unmoved(model, 1, last)
    except StartOverlapError as error:
        motion = jammed_at_start(model, error)
    return DesignRun(motion, design.posture(motion))


def jammed_at_start(model: ContactModel, error: StartOverlapError) -> ContactMotion:
    frame = int(error.stoppage.time)
    return replace(unmoved(model, frame, frame), stoppage=error.stoppage)


def unmoved(model: ContactModel, first: int, last: int) -> ContactMotion:
    times = np.arange(first, last + 1, dtype=np.float64)
    coordinates = np.zeros((len(times), len(model.joints)))
    return ContactMotion(times=times, coordinates=coordinates, stoppage=None, touched=(), overlap=0.0)


def rocking_of(assembly: Assembly, options: SimulationOptions) -> Rocking:
    roles = roles_of(assembly, working_parts(assembly))
    return plan_rocking(roles, transmissions_of(assembly), options.output, options.turns)


def one_way_parts(assembly: Assembly) -> list[str]:
    return [name for name, part in assembly.components.items() if part.is_one_way or part.keeps_time]


def figures_of(
    own: DesignRun,
    options: SimulationOptions,
    found: Mapping[str, FoundPart] | None = None,
    report: Report = lambda _: None,
) -> dict[str, Any]:
    """Return the JSON data for a design whose `own` motion has been followed. A train that can reverse is rocked."""
    assembly, times = own.posture.roles.assembly, own.motion.times
    data: dict[str, Any] = {
        "name": assembly.design.name,
        "input": assembly.input,
        "input_unit": shown_unit(assembly.parts[assembly.input]),
        "output": options.output,
        "output_unit": shown_unit(assembly.part(options.output)),
        "followers": list(own.posture.roles.followers),
        "friction": options.friction,
        "overlap": options.overlap,
        "frames": [float(times[0]), float(times[-1])],
        "one_way": one_way_parts(assembly),
        "stoppage": own.motion.stoppage and _stoppage_data(own.motion.stoppage),
        "lost_motion": None,
        "error": None,
        "timekeeping": [],
        "plot": None,
        "notes": [],
    }
    if not data["followers"]:
        return data | {"notes": [NOTHING_FOLLOWS]}
    if data["one_way"]:
        return data | _one_way_figures(own, options.output)
    if data["stoppage"]:
        return data
    return data | _reversal_figures(assembly, options, found, report)


def _one_way_figures(own: DesignRun, output: str) -> dict[str, Any]:
    assembly, times = own.posture.roles.assembly, own.motion.times
    part = assembly.part(output)
    ideal = part.law.at(own.posture.angles)
    errors = shown_scale(part) * (-1.0 if ideal[-1] < ideal[0] else 1.0) * own.posture.lead(output)
    # A drop has many keys, which must not outweigh the rest.
    frames = np.flatnonzero(times % 1 == 0)
    kept = (timekeeping(name, times, own.posture) for name in timekeepers(assembly))
    return {
        "error": {"forward": spread(errors[frames]), "back": None},
        "timekeeping": list(filter(None, kept)),
        "plot": {"frame": times[frames].tolist(), "forward": errors[frames].tolist()},
        "notes": [f"The train cannot reverse, because of {listed(one_way_parts(assembly))}. It has no lost motion."],
    }


def _reversal_figures(
    assembly: Assembly, options: SimulationOptions, found: Mapping[str, FoundPart] | None, report: Report
) -> dict[str, Any]:
    rocking = rocking_of(assembly, options)
    if rocking.stroke <= 2 * rocking.settling:
        return {"notes": [_too_short(rocking)]}
    run = run_design(assembly, rocking.angles, rocking.last, options, found, report)
    if stoppage := run.motion.stoppage:
        return {"stoppage": _stoppage_in_rocking(stoppage, rocking)}
    reversal = Reversal(
        rocking=rocking,
        times=run.motion.times,
        posture=run.posture,
        transmissions=transmissions_of(assembly),
        output=options.output,
    )
    leading = assembly.parts[reversal.leading_input]
    data: dict[str, Any] = {"input": leading.name, "input_unit": shown_unit(leading), "plot": reversal.plot()}
    if not reversal.is_measured:
        return data | {"notes": [_too_short(rocking)]}
    data |= {"lost_motion": reversal.lost_motion(), "error": reversal.errors()}
    notes = []
    if not data["lost_motion"]:
        notes.append(f"{options.output} does not move, so it has no lost motion.")
    if not rocking.is_whole and options.turns is None:
        turns = figure(rocking.stroke / tau)
        notes.append(f"In {turns} turns of the input, the slowest mesh did not pass three teeth or its whole cycle.")
    if any(run.posture.roles.followers.values()):
        notes.append("While a spring loads the teeth they stay on one flank, and no motion is lost there.")
    return data | {"notes": notes}


def _too_short(rocking: Rocking) -> str:
    turns = figure(rocking.stroke / tau)
    needed = figure(rounded_up(max(4 * rocking.settling, 2 * rocking.stroke, 0.1) / tau, 2))
    return (
        f"The play is not taken up in {turns} turns of the input, so nothing was measured. Use {needed} turns or more."
    )


def _stoppage_data(stoppage: Stoppage) -> dict[str, Any]:
    return {
        "cause": stoppage.cause,
        "frame": stoppage.time,
        "followers": list(stoppage.followers),
        "contacts": [
            {"parts": list(contact.parts), "point": None if contact.point is None else contact.point.tolist()}
            for contact in stoppage.contacts
        ],
        "message": stoppage.message,
    }


def _stoppage_in_rocking(stoppage: Stoppage, rocking: Rocking) -> dict[str, Any]:
    """That run has no frames that the user could go to."""
    angle = figure(degrees(float(rocking.gone(np.array(stoppage.time)))), 2)
    way = "back" if stoppage.time > 1 + rocking.frames else "forward"
    pairs = list(dict.fromkeys(" and ".join(contact.parts) for contact in stoppage.contacts))
    verb = {"jam": "jams", "friction": "is locked by friction", "runaway": "runs away"}[stoppage.cause]
    message = (
        f"The design's own motion runs, but the train {verb} on the way {way} of the run that measures it, with the "
        f"input {angle}° from rest: {'; '.join(pairs) or listed(stoppage.followers)}. To see it, set motion.swing and "
        "motion.turns so that the input gets there."
    )
    return _stoppage_data(stoppage) | {"frame": None, "message": message}
