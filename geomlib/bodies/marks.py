"""Timing marks: small holes under the roots, which show from both sides."""

from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import replace
from math import tau

from ..cache import cached
from ..curves.template import Mark
from ..design import Gear
from ..families.common.protocol import Form
from ..solids.cores import Core
from ..solids.features import Prism, disc
from .forms import Machined, as_machined
from .walls import having, through


def _lane(form: Machined) -> tuple[float, float]:
    """Return the radius of a mark, and that of its circle or its y on a rack. It keeps clear of all other features."""
    core, module = form.blank.core, form.envelope.gap
    if isinstance(core, Core):
        inside = [form.reach, core.bore.outer_radius if core.bore else 0.0]
        inside += [step.radius for step in (*core.steps[1:], *form.collars) if step.radius < core.radius]
        radius = min(0.4 * module, (core.radius - max(inside)) / 4)
        return radius, core.radius - 2 * radius
    radius = min(0.4 * module, (abs(core.far - core.near) - form.reach) / 4)
    return radius, core.near + 2 * radius * (-1 if core.length else 1)


def _with_holes(form: Machined, marks: Sequence[Mark], radius: float, lane: float) -> Machined:
    core = form.blank.core
    reach = lane + radius if isinstance(core, Core) else abs(core.far - lane) + radius
    features = (Prism(disc(mark.radius, mark.place), *through(form)) for mark in marks)
    return replace(having(form, features, reach), marks=(*form.marks, *marks))


@cached(1024)
def with_timing_marks(gear: Gear, form: Form, mates: tuple[tuple[str, complex], ...]) -> Form:
    """Give a gear a mark toward each mate's place in its own plane."""
    own = as_machined(form)
    core, (radius, lane), marks = own.blank.core, _lane(own), list[Mark]()
    if radius < 0.05 * own.envelope.gap or radius < 4 * own.tolerance:
        if gear.states("timing_mark"):
            raise gear.refuse("timing_mark", "has no room behind the teeth. Remove it, or leave more material there.")
        return form
    for name, place in mates or (("", 1 + 0j),):
        if own.heading is None or isinstance(core, Core):
            centre = rect(lane, phase(place))
        else:
            end = max(core.length / 2 - core.slant - 2 * radius, 0.0)
            centre = complex(min(max(place.real, -end), end), lane)
        if all(abs(centre - mark.place) > 3 * radius for mark in marks):
            marks.append(Mark(centre, radius, f"it faces {name} at frame 1" if name else "it is on +X"))
    return _with_holes(own, marks, radius, lane)


@cached(1024)
def clocked(form: Form, angle: float, dots: int) -> Form | None:
    """Return a planet's step with a mark at `angle`, to which its bore turns too, and smaller ones after that.

    None if they do not fit.
    """
    own = as_machined(form)
    (radius, lane), bore = _lane(own), own.blank.core.bore
    if radius < 0.1 * own.envelope.gap or 2 * radius * (dots + 2) > tau * lane:
        return None
    places = (rect(lane, angle + 2 * radius / lane * number) for number in range(dots + 1))
    meaning = "in line with the mark on the planet's other step"
    marks = [Mark(place, radius / (1 + (number > 0)), meaning) for number, place in enumerate(places)]
    turned = replace(own, blank=own.blank.with_bore(bore and replace(bore, key_angle=angle)))
    return _with_holes(turned, marks, radius, lane)
