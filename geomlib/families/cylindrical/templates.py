"""The cutting outline of a gear with straight teeth."""

import numpy as np

from ...curves.arcs import Arcs
from ...curves.fitting import SHORTEST, fit_arcs
from ...curves.template import Template
from ...curves.tooth import Tooth
from ...solids.bodies import Bar, Ring
from .body import Body


def make_template(tooth: Tooth, count: int, body: Body) -> Template:
    datum, pitch = tooth.datum, tooth.pitch
    one = fit_arcs(tooth.one_pitch(), pitch, np.exp(1j * datum.curvature * pitch))
    if isinstance(body, Bar):
        return Template(_bar(one, tooth, count, body.depth), None)
    wheel = one.placed(1, 1 / datum.curvature)
    if isinstance(body, Ring):
        return Template(Arcs.circle(body.radius), wheel.mirrored().placed(-1).around(count), teeth_inside=True)
    return Template(wheel.around(count), body.bore.arcs() if body.bore else None)


def _bar(one: Arcs, tooth: Tooth, count: int, depth: float) -> Arcs:
    """Both ends lie in the middle of a gap, so the last root land is halved and its other half comes first."""
    end = count * tooth.pitch / 2
    teeth = [one.placed(1j, end - (number + 0.5) * tooth.pitch) for number in range(count)]
    left, right = (complex(x, tooth.root) for x in (-end, end))
    corners = [left, complex(-end, -depth), complex(end, -depth), right]
    if 2 * abs(teeth[0].points[0] - right) > SHORTEST:
        corners.append(complex(teeth[0].points[0]))
    return Arcs.joined([*teeth, Arcs.lines(*corners)], closed=True)
