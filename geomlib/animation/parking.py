"""Where parts wait before they go in, for steps whose ways are proven free."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Floats
from ..assembling.machine import PlacedSolid
from ..machine.steps import AssemblyStep

# In mm: between the boxes of parts that wait, and the steps in which a place is sought.
_APART = 2.0


def parking_shifts(steps: Sequence[AssemblyStep], solids: Mapping[str, PlacedSolid], least: float) -> list[Floats]:
    """Return how far the parts of each step wait from their places, which is at least `least`.

    They wait clear of all the room that the parts which they join have passed through.
    """
    at_rest = {name: np.array([solid.corners.min(axis=0), solid.corners.max(axis=0)]) for name, solid in solids.items()}
    # For each part, the boxes (n, 2, 3) that it has passed through, as seen from the group that it is in.
    passed = {name: box[None] for name, box in at_rest.items()}
    shifts = []
    for step in steps:
        if step.way is None:
            shifts.append(np.zeros(3))
            continue
        own = np.concatenate([passed[name] for name in step.parts])
        taken = np.concatenate([passed[name] for name in step.onto])
        shift = step.way * least
        while boxes_meet(own + shift, taken):
            shift = shift + step.way * _APART
        for name in step.parts:
            way_in = np.array([at_rest[name][0] + np.minimum(shift, 0), at_rest[name][1] + np.maximum(shift, 0)])
            passed[name] = np.concatenate([passed[name] + shift, way_in[None]])
        shifts.append(shift)
    return shifts


def boxes_meet(boxes: Floats, others: Floats) -> bool:
    lows, highs = boxes[:, None, 0], boxes[:, None, 1]
    return bool(((lows < others[:, 1] + _APART / 2) & (highs > others[:, 0] - _APART / 2)).all(axis=2).any())
