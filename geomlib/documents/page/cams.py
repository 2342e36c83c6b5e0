"""Each cam: the lift, the speed, the acceleration and the pressure angle of its follower over one turn."""

from collections.abc import Iterator
from html import escape

import numpy as np

from ...machine.assembly import Assembly
from .figures import chart
from .frame import side_by_side

_QUARTERS = np.linspace(0, 360, 5)


def cam_blocks(assembly: Assembly) -> Iterator[str]:
    for name, cam in assembly.design.followers.items():
        follower = assembly.parts[cam].body.blank.follower
        assert follower
        plot, unit = follower.plot(), "mm" if follower.pivot is None else "°"
        curves = (
            (f"The lift of {name}", f"Lift, {unit}", plot.lifts, 1e-3),
            ("Its pressure angle", "Pressure angle, °", plot.pressure_angles, 10.0),
            ("Its speed, for a radian of the cam", f"Speed, {unit}/rad", plot.speeds, 1e-3),
            ("Its acceleration", f"Acceleration, {unit}/rad²", plot.accelerations, 1e-3),
        )
        charts = [
            chart(caption, (f"Angle of {cam}, °", label), [(plot.angles, values)], least_span, x_ticks=_QUARTERS)
            for caption, label, values, least_span in curves
        ]
        yield f"<h2>{escape(f'{cam} and {name}')}</h2>"
        yield side_by_side(charts[:2])
        yield side_by_side(charts[2:])
