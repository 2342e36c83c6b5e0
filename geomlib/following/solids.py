"""An open mesh has no inside, so nothing says to which side of it a part must give way."""

from collections.abc import Iterable

import numpy as np

from ..collision.scene import Scene
from ..errors import GearwrightError, figure
from ..transforms import apply


def check_closed(scene: Scene, parts: Iterable[int], time: float) -> None:
    for part in sorted(parts):
        shape = scene.shape(part, time)
        if shape.generated or not len(shape.triangles) or not (shells := shape.body.shells).surface:
            continue
        assert shells.opening is not None
        opening = apply(scene.matrices(np.array([time], np.float64))[0, part], shells.opening)
        raise GearwrightError(
            f"{scene.names[part]} is an open mesh, at ({', '.join(figure(value, 2) for value in opening)}), and only "
            "closed ones can push each other. Fill its holes, give it a Solidify modifier, or hide it."
        )
