"""The move by hand that took parts from their designed places to where they stand."""

import numpy as np

from ..arrays import Floats


def common_move(designed: Floats, actual: Floats, slides: list[bool], slack: float) -> Floats | None:
    """Return the turn, shift and uniform scale that takes all poses (n, 4, 4) to `actual`, if there is one.

    A gear's turn about its own axis is set by its driver, so it says nothing. What is then left open is not turned.
    """
    scales = np.linalg.norm(actual[:, :3, :3], axis=1)
    uniform = np.allclose(scales, scales[0, 0], rtol=1e-5, atol=0) and (np.linalg.det(actual) > 0).all()
    if not scales.all():
        return None
    scale = float(scales[0, 0]) if uniform else 1.0
    # A rack that is turned by hand turns about where it has slid to, so its origin is judged apart.
    fixed = ~np.array(slides) if not all(slides) else np.ones(len(slides), bool)
    centres = designed[fixed, :3, 3].mean(axis=0), actual[fixed, :3, 3].mean(axis=0)
    size = max(float(abs(designed[:, :3, 3] - centres[0]).max()), 1000 * slack)

    def marks(poses: Floats, centre: Floats, scale: float) -> Floats:
        axes = np.concatenate([poses[:, :3, 2], poses[slides, :3, 0]])
        return np.concatenate(
            [(poses[fixed, :3, 3] - centre) / scale, size * axes / np.linalg.norm(axes, axis=1)[:, None]]
        )

    before, after = marks(designed, centres[0], 1.0), marks(actual, centres[1], scale)
    left, _, right = np.linalg.svd(after.T @ before + 1e-9 * size**2 * np.eye(3))
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    turn, move = left @ right, np.eye(4)
    move[:3, :3], move[:3, 3] = scale * turn, centres[1] - scale * turn @ centres[0]
    misses = [before @ turn.T - after]
    for was, now in zip(designed[~fixed], actual[~fixed], strict=True):
        off, swing = (now - move @ was)[:3, 3] / scale, (move @ was - was)[:3, 0]
        misses.append(off - swing * (off @ swing) / max(swing @ swing, 1e-8))
    allowed = slack + 1e-6 * (size + abs(centres[1]).max() / scale)
    return move if max(abs(miss).max() for miss in misses) <= allowed else None
