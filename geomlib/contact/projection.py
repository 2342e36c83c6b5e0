"""The point nearest to a target that keeps some linear inequalities, by Goldfarb and Idnani's dual method (1983)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

# A row whose part outside the span of others is under this share of it depends on them.
_DEPENDENT = 1e-9
_ROUNDS_PER_UNKNOWN = 50


@dataclass(frozen=True, eq=False)
class NearestPoint:
    """`forces` has a multiplier for each inequality. Without a `point`, those with a force contradict each other."""

    point: Floats | None
    forces: Floats


def project(target: Floats, rows: Floats, bounds: Floats, precision: float) -> NearestPoint:
    """Return the x nearest to `target` for which `rows` @ x is at least `bounds`, to within `precision`."""
    point, forces, active = target.copy(), np.zeros(len(bounds)), list[int]()
    entering = -1
    for _ in range(_ROUNDS_PER_UNKNOWN * (len(target) + 1)):
        if entering < 0:
            misses = bounds - rows @ point
            misses[active] = 0.0
            if misses[entering := int(misses.argmax())] <= precision:
                return NearestPoint(point, forces)
        row = rows[entering]
        shares = np.linalg.lstsq(rows[active].T, row, rcond=None)[0] if active else np.zeros(0)
        way = row - shares @ rows[active]
        is_free = len(active) < len(target) and way @ way > _DEPENDENT**2 * (row @ row)
        full = (bounds[entering] - row @ point) / (way @ way) if is_free else np.inf
        eased = np.flatnonzero(shares > _DEPENDENT)
        releases = forces[active][eased] / shares[eased]
        step = min(full, releases.min(initial=np.inf))
        if step == np.inf:
            forces[:] = 0.0
            forces[entering], forces[active] = 1.0, np.maximum(-shares, 0.0)
            return NearestPoint(None, forces)
        point += step * way * is_free
        forces[active] -= step * shares
        forces[entering] += step
        if step == full:
            active.append(entering)
            entering = -1
        else:
            forces[active.pop(eased[releases.argmin()])] = 0.0
    return NearestPoint(None, forces)
