"""The array types that the whole library passes around, and the few helpers that belong to no subject."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def bounds(points: Complexes) -> tuple[complex, complex]:
    """Return the lower left and the upper right corner of the box round points."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """Return, for `counts[i]` items of each owner i, every item's owner and its number there."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
