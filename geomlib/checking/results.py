"""The outcome of a check, as JSON data."""

from typing import Any

import numpy as np

from ..arrays import Floats
from ..collision.check import Outcome
from ..collision.examination import Finding
from ..errors import Notice, figure
from .tooth_contact import Meshing, Run

_DECIMALS = 7


def lengths(values: Floats) -> Any:
    """Return numbers as JSON data, with null for any that is not finite."""
    return np.where(np.isfinite(values), np.round(values, _DECIMALS) + 0.0, np.array(None)).tolist()


def _frame(time: float) -> float:
    return int(time) if time == int(time) else time


def check_data(outcome: Outcome) -> dict[str, Any]:
    worst = min(outcome.findings, key=lambda finding: finding.worst.clearance, default=None)
    frames = [_frame(time) for time in outcome.frames.tolist()]
    return {
        "interference": any(finding.interferes for finding in outcome.findings),
        "worst": _worst(worst) if worst else None,
        "proven_clearance": lengths(np.array(outcome.lower_bound)),
        "between": outcome.between,
        "parts": [item.name for item in outcome.objects],
        "frames": [
            {"frame": frame, "clearance": least} for frame, least in zip(frames, lengths(outcome.least), strict=True)
        ],
        "pairs": [_pair(finding) for finding in outcome.findings],
        "at_rest": [_pair(finding) for finding in outcome.at_rest],
        "left_out": [],
        "warnings": _unproven(outcome),
    }


def _unproven(outcome: Outcome) -> list[dict[str, str]]:
    """Return a warning if the search between frames ended before it had proved a clean result."""
    allowed = min((each.worst.clearance - each.tolerance for each in outcome.findings), default=np.inf)
    if outcome.lower_bound >= allowed or any(each.interferes for each in outcome.findings):
        return []
    message = (
        "The search between frames reached its limit of work, and rules out only clearances under "
        f"{figure(outcome.lower_bound)} mm. Check a shorter stretch of the motion to close the gap."
    )
    return [Notice("unproven", message).data()]


def meshing_data(driver: str, driven: str, meshing: Meshing, run: Run) -> dict[str, Any]:
    """Lengths are along the working pitch curve. A driven gear rests on its lagging side."""
    engaged = bool(np.isfinite(run.lag).all() and np.isfinite(run.lead).all())
    play, error = run.lead - run.lag, run.lag - run.lag[0]
    return {
        "driver": driver,
        "driven": driven,
        "backlash": lengths(np.array(play.min())) if engaged else None,
        "greatest_backlash": lengths(np.array(play.max())) if engaged else None,
        "transmission_error": lengths(np.array(max(np.ptp(run.lag), np.ptp(run.lead)))) if engaged else None,
        "period": lengths(np.array(meshing.pitch if run.repeats else meshing.stroke)),
        "curve": {"rolled": lengths(run.rolled), "error": lengths(error), "backlash": lengths(play)},
    }


def _worst(finding: Finding) -> dict[str, Any]:
    worst = finding.worst
    return {
        "frame": _frame(worst.time),
        "parts": list(finding.names),
        "clearance": lengths(np.array(worst.clearance)),
        "point": lengths(worst.point),
    }


def _pair(finding: Finding) -> dict[str, Any]:
    points = np.round(finding.points, _DECIMALS).tolist()
    return _worst(finding) | {
        "interference": finding.interferes,
        "tolerance": lengths(np.array(finding.tolerance)),
        "clearances": lengths(np.where(finding.measured, finding.clearances, np.inf)),
        "points": [
            point if measured else None for point, measured in zip(points, finding.measured.tolist(), strict=True)
        ],
    }
