"""The outcome of a check, as JSON data."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from ..arrays import Floats
from ..collision.check import Outcome
from ..collision.examination import Finding
from ..collision.meshes import Common, common
from ..collision.objects import CollisionObject
from ..collision.shape import Shape
from ..errors import Notice, figure
from ..transforms import apply
from .tooth_contact import Meshing, Run

_DECIMALS = 7
_MOST_OPEN = 8
# Meshes with as many triangles are copies if the lengths of all their edges agree to this share.
_ALIKE = 1e-5


def lengths(values: Floats) -> Any:
    """Return numbers as JSON data, with null for any that is not finite."""
    return np.where(np.isfinite(values), np.round(values, _DECIMALS) + 0.0, np.array(None)).tolist()


def _frame(time: float) -> float:
    return int(time) if time == int(time) else time


def check_data(outcome: Outcome, progress: Callable[[float], None]) -> dict[str, Any]:
    worst = min(outcome.findings, key=lambda finding: finding.worst.clearance, default=None)
    frames = [_frame(time) for time in outcome.frames.tolist()]
    findings = list(dict.fromkeys([*outcome.findings, *outcome.at_rest]))
    entries = {
        finding: _pair(finding, shared, group, outcome.timeline.model_error)
        for finding, shared, group in zip(findings, _overlaps(findings, progress), _groups(findings), strict=True)
    }
    return {
        "interference": any(finding.interferes for finding in outcome.findings),
        "worst": _worst(worst) if worst else None,
        "proven_clearance": lengths(np.array(outcome.lower_bound)),
        "between": outcome.between,
        "parts": [item.name for item in outcome.objects],
        "frames": [
            {"frame": frame, "clearance": least} for frame, least in zip(frames, lengths(outcome.least), strict=True)
        ],
        "pairs": [entries[finding] for finding in outcome.findings],
        "at_rest": [entries[finding] for finding in outcome.at_rest],
        "accepted": [],
        "left_out": [],
        "loops": [],
        "warnings": [notice.data() for notice in (*_unproven(outcome), *_open_surfaces(outcome))],
    }


def _overlaps(findings: list[Finding], progress: Callable[[float], None]) -> Iterator[Common]:
    known: dict[Hashable, Common] = {}
    for number, finding in enumerate(findings):
        if (key := finding.pair.twin_key) not in known and finding.interferes:
            one, other, pose, _ = finding.pair.at(finding.worst.time)
            known[key] = common(one.body, other.body, pose, finding.tolerance)
            progress(number / len(findings))
        yield known.get(key, Common(0.0, None))


def _groups(findings: list[Finding]) -> list[int]:
    """Number the pairs by their two meshes. Copies that share no data count as one mesh, wherever they were put."""
    shapes = {item.shape for finding in findings for item in (finding.pair.first, finding.pair.second)}
    counts, kinds, numbers = Counter(len(shape.triangles) for shape in shapes), {}, dict[Hashable, int]()
    lengths_of = defaultdict[int, list[float]](list)
    for shape in shapes:
        count, total = len(shape.triangles), 0.0
        if counts[count] > 1:
            corners = shape.vertices[shape.triangles]
            total = float(np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2).sum())
        lengths_of[count].append(
            next((each for each in lengths_of[count] if abs(each - total) <= _ALIKE * total), total)
        )
        kinds[shape] = count, lengths_of[count][-1]
    keys = (frozenset(kinds[item.shape] for item in (each.pair.first, each.pair.second)) for each in findings)
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _unproven(outcome: Outcome) -> list[Notice]:
    """Return a warning if the search between frames ended before it had proved a clean result."""
    allowed = min((each.worst.clearance - each.tolerance for each in outcome.findings), default=np.inf)
    bound, pairs = outcome.lower_bound, ""
    if outcome.unproven:
        worst = min(outcome.unproven, key=lambda each: each.lower_bound)
        bound, pairs = worst.lower_bound - 2 * outcome.timeline.model_error, f" for {' and '.join(worst.names)}"
    elif bound >= allowed or any(each.interferes for each in outcome.findings):
        return []
    message = (
        f"The search between frames reached its limit of work{pairs}, and rules out only clearances under "
        f"{figure(bound)} mm. Check a shorter stretch of the motion to close the gap."
    )
    return [Notice("unproven", message)]


def _open_surfaces(outcome: Outcome) -> list[Notice]:
    users = defaultdict[Shape, list[CollisionObject]](list)
    for item in outcome.objects:
        if not item.shape.generated and item.shape.body.shells.surface:
            users[item.shape].append(item)
    notices = []
    for shape, (item, *copies) in list(users.items())[:_MOST_OPEN]:
        shells, world = shape.body.shells, item.posed(outcome.frames[0])[1]
        assert shells.opening is not None
        place = ", ".join(figure(each, 2) for each in apply(world, shells.opening))
        subject, others = "A piece of " * bool(shells.solid) + item.name, f" and {len(copies)} like it" * bool(copies)
        message = (
            f"{subject} has no inside, as it is open at ({place}). What crosses that surface{others} is found, but not "
            "what lies within."
        )
        notices.append(Notice("open_surface", message))
    if len(users) > _MOST_OPEN:
        notices.append(Notice("open_surface", f"{len(users) - _MOST_OPEN} more meshes have no inside."))
    return notices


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


def _pair(finding: Finding, shared: Common, group: int, model_error: float) -> dict[str, Any]:
    points = np.round(finding.points, _DECIMALS).tolist()
    return _worst(finding) | {
        "interference": finding.interferes,
        "verdict": finding.verdict,
        "volume": None if shared.volume is None else float(f"{shared.volume:.6g}"),
        "inside": None if shared.inside is None else finding.names[shared.inside],
        "accepted": False,
        "group": group,
        "proven_clearance": lengths(np.array(finding.lower_bound - 2 * model_error * finding.pair.moves)),
        "tolerance": lengths(np.array(finding.tolerance)),
        "clearances": lengths(np.where(finding.measured, finding.clearances, np.inf)),
        "points": [
            point if measured else None for point, measured in zip(points, finding.measured.tolist(), strict=True)
        ],
    }
