"""Whether an escapement lets its wheel on by half a tooth at each beat of its pendulum."""

from math import pi, tau
from typing import Any

import numpy as np

from ..arrays import Floats
from .postures import MachinePosture

# In beats: a run that ends so near to the end of a swing has reached it.
_NEARLY = 1e-4


def timekeeping(keeper: str, times: Floats, posture: MachinePosture) -> dict[str, Any] | None:
    """The wheel is read at the ends of the swings, where it rests. Return None if the part paces no wheel."""
    assembly = posture.roles.assembly
    wheels = (assembly.part(name) for name in assembly.part(keeper).touches)
    if not (wheel := next((wheel for wheel in wheels if wheel.body.blank.seconds_a_turn), None)):
        return None
    blank = wheel.body.blank
    assert blank.seconds_a_turn and blank.dimensions.teeth
    step = pi / blank.dimensions.teeth
    seconds_a_beat = blank.seconds_a_turn * step / tau

    # The pendulum's phase counts beats, and is a whole number at each end of its swing.
    phases = posture.angles @ np.array(wheel.law.rates) / step
    gone = np.append(0.0, np.cumsum(abs(np.diff(phases))))
    sense = -1.0 if phases[-1] < phases[0] else 1.0
    to_first_end = (-sense * phases[0] + _NEARLY) % 1 - _NEARLY
    beats = max(int(gone[-1] - to_first_end + _NEARLY), 0)
    ends = np.interp([to_first_end, to_first_end + beats], gone, times)
    first, last = np.interp(ends, times, posture.coordinate(wheel.name))
    steps = sense * float(last - first) / step
    return {
        "wheel": wheel.name,
        "beats": beats,
        "steps": round(steps),
        "time_passed": beats * seconds_a_beat,
        "time_shown": steps * seconds_a_beat,
    }
