"""A design's warnings, each with a way out. A remedy that names a value is first tried on the design."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import Advice, Notice, Remedy
from ..loads.linkages import linkage_notices
from ..machine.assembly import Assembly
from .overlaps import overlap_notices
from .processes import process_notices
from .steps import solve
from .trials import is_worse, tried

# Each trial solves the design again. Warnings after so many get their way out in words alone.
_MOST_TRIED = 12


def warnings(assembly: Assembly, running: bool = True) -> list[Notice]:
    """Without `running`, those are left out that take a run through a varying ratio."""
    own = advised(assembly, assembly.notices(running))
    return [*own, *overlap_notices(assembly), *process_notices(assembly), *linkage_notices(assembly)]


def advised(assembly: Assembly, notices: Sequence[Notice]) -> list[Notice]:
    result, count = [], 0
    for notice in notices:
        if advice := notice.advice:
            count += 1
            ways = advice.ways if count <= _MOST_TRIED else ()
            found = [
                next((remedy.text for remedy in way if _works(assembly, notice, advice, remedy)), "") for way in ways
            ]
            way_out = f"Use {', or '.join(filter(None, found))}." if any(found) else advice.otherwise
            notice = replace(notice, message=f"{notice.message} {way_out}", advice=None)
        result.append(notice)
    return result


def _works(assembly: Assembly, notice: Notice, advice: Advice, remedy: Remedy) -> bool:
    if (trial := tried(assembly.design, remedy.changes, solve)) is None or is_worse(trial, assembly):
        return False
    left = {remaining.subject for remaining in trial.notices(notice.code == "jam") if remaining.code == notice.code}
    return left.isdisjoint((notice.subject, *advice.mates))
