"""Each wheel that brings further parts: a section through what works on its teeth, and the steps that it makes."""

from collections.abc import Iterator
from html import escape
from math import tau

import numpy as np

from ...errors import listed
from ...kinematics.couplings import RatioVariation
from ...machine.assembly import Assembly
from .cuts import cut_across
from .figures import chart, section_figures
from .frame import side_by_side

_PLOT_STEPS = 720


def companion_blocks(assembly: Assembly) -> Iterator[str]:
    for wheel, gear in assembly.design.gears.items():
        others = [
            name for name, part in assembly.added.items() if name in assembly.companions and wheel in part.touches
        ]
        if not others:
            continue
        body = assembly.parts[wheel].body
        pitch = tau * body.envelope.radius / gear.repeats
        yield f"<h2>{escape(listed([wheel, *others]))}</h2>"
        yield side_by_side(section_figures(cut_across(assembly, wheel, others), {wheel}, pitch))
        if pacing := body.blank.pacing:
            is_clockwise = assembly.parts[wheel].law.rate * assembly.design.motion.turns < 0
            yield side_by_side([_steps_chart(wheel, pacing, sense=-1 if is_clockwise else 1)])


def _steps_chart(wheel: str, pacing: RatioVariation, sense: float) -> str:
    shares = np.linspace(0, 1, _PLOT_STEPS + 1)
    means = sense * pacing.period * shares
    advances = np.degrees(sense * (means + pacing.at(means)[0]))
    return chart(f"The steps of {wheel}", ("Share of a period", "Advance, °"), [(shares, advances)], 1e-3)
