"""Chamfers. Teeth that are swept along the axis step inward all round; others lose the corners of their tips."""

from dataclasses import replace

from ..design import Gear
from ..errors import upper_limit
from ..families.common.protocol import Swept
from ..solids.cores import Tip
from ..solids.features import Revolution
from .forms import Machined
from .walls import core_of, having


def with_chamfers(gear: Gear, form: Machined) -> Machined:
    """Teeth get none where a collar covers their ends."""
    if not any(gear.chamfer):
        return form
    blank, least = form.blank, 8 * form.tolerance
    if isinstance(blank, Swept):
        most = blank.greatest_chamfer
    else:
        first, last = core_of(form).tips
        most = min(abs(last.corner - first.corner) / 4, *(0.8 * abs(tip.root - tip.corner) for tip in (first, last)))
    if most <= least:
        raise gear.refuse(
            "chamfer", "does not fit: the tips or the wall under the teeth are too thin for any. Remove it."
        )
    if max(gear.chamfer) > most:
        raise gear.refuse("chamfer", f"is too large for the teeth of {gear.name}. Use at most {upper_limit(most)}.")
    room = blank.envelope
    covered = (form.envelope.low < room.low, form.envelope.high > room.high) if isinstance(blank, Swept) else (0, 0)
    # One that the tolerance takes in is left out.
    below, above = (
        0.0 if hidden or each < least / 4 else each for each, hidden in zip(gear.chamfer, covered, strict=True)
    )
    if isinstance(blank, Swept):
        return having(replace(form, blank=blank.chamfered(below, above)), (), chamfer=(below, above))
    cones = [_cone(tip, size) for tip, size in zip(core_of(form).tips, (below, above), strict=True) if size]
    return having(form, cones, chamfer=(below, above))


def _cone(tip: Tip, size: float) -> Revolution:
    """Return a ring that takes off a corner, and ends outside the teeth on both sides."""
    down = (tip.root - tip.corner) / abs(tip.root - tip.corner)
    crest, end = size * tip.along, size * down
    points = [crest + (crest - end) / 4, end + (end - crest) / 8, -(crest + end) / 2]
    clockwise = ((points[1] - points[0]).conjugate() * (points[2] - points[0])).imag < 0
    return Revolution(tuple(complex(tip.corner + point) for point in points[:: -1 if clockwise else 1]))
