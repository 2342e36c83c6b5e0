"""The keyframes of a simulated joint, as Blender holds them: in single precision, with even motion between."""

from math import tau

import numpy as np

from ..arrays import Floats

# Up to so many turns, single precision holds an angle to 2e-6 rad.
_MOST_TURNS = 8


def joint_keys(times: Floats, values: Floats, turns: bool) -> Floats:
    """Return the keys (n, 2). An angle that has grown large is set back by whole turns, with two keys at one time."""
    keys = np.column_stack([times, values])
    if turns:
        keys = _set_back(keys)
    held = keys[:, 1].astype(np.float32)
    is_inside_rest = np.zeros(len(keys), bool)
    is_inside_rest[1:-1] = (held[1:-1] == held[:-2]) & (held[1:-1] == held[2:])
    return keys[~is_inside_rest]


def _set_back(keys: Floats) -> Floats:
    pieces, rest = [], keys.copy()
    while (beyond := abs(rest[:, 1]) > _MOST_TURNS * tau).any():
        first = int(beyond.argmax())
        if first:
            pieces.append(rest[: first + 1].copy())
        rest = rest[first:]
        rest[:, 1] -= tau * round(rest[0, 1] / tau)
    return np.concatenate([*pieces, rest])
