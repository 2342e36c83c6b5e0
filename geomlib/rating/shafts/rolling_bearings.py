"""The life of a rolling bearing by ISO 281, its static safety by ISO 76, and its friction. Forces are in N."""

from collections.abc import Sequence
from math import inf, tau

import numpy as np

from ...hardware.bearings import Bearing

# For a ball bearing: f0 · Fa / C0, and the e and the Y that go with it.
_RELATIVE_THRUSTS = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_LIMIT_RATIOS = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
_THRUST_FACTORS = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
# The radial load on a tapered bearing pushes its rings apart with this share of Fr / Y.
INDUCED_SHARE = 0.5


def life_exponent(bearing: Bearing) -> float:
    return 10 / 3 if bearing.taper else 3.0


def thrust_factors(bearing: Bearing, axial: float) -> tuple[float, float]:
    """Return e and Y."""
    if bearing.taper:
        return bearing.taper.limit_ratio, bearing.taper.thrust_factor
    relative = bearing.geometry_factor * axial / bearing.static_rating
    limit, factor = (np.interp(relative, _RELATIVE_THRUSTS, row) for row in (_LIMIT_RATIOS, _THRUST_FACTORS))
    return float(limit), float(factor)


def equivalent_load(bearing: Bearing, radial: float, axial: float) -> float:
    """Return P."""
    limit, factor = thrust_factors(bearing, axial)
    if axial <= limit * radial:
        return radial
    return (0.4 if bearing.taper else 0.56) * radial + factor * axial


def life_hours(bearing: Bearing, load: float, rpm: float) -> float:
    """Return L10h, which nine bearings in ten reach."""
    if not (load and rpm):
        return inf
    return (bearing.dynamic_rating / load) ** life_exponent(bearing) * 1e6 / (60 * rpm)


def static_safety(bearing: Bearing, radial: float, axial: float) -> float:
    """Return s0."""
    combined = (
        0.5 * radial + 0.55 * bearing.taper.thrust_factor * axial if bearing.taper else 0.6 * radial + 0.5 * axial
    )
    return bearing.static_rating / load if (load := max(radial, combined)) else inf


def least_static_safety(bearing: Bearing, has_shocks: bool) -> float:
    return (1.5 if bearing.taper else 1.0) + (0.5 if has_shocks else 0.0)


def greatest_slope(bearing: Bearing) -> float:
    """Return by how many radians its shaft may lean in it."""
    return 1 / 2000 if bearing.taper else 1 / 300


def tapered_thrusts(
    pair: Sequence[Bearing], radials: Sequence[float], thrust: float, induced_share: float = INDUCED_SHARE
) -> tuple[float, float]:
    """Return Fa of two tapered bearings that are adjusted against each other. The thrust presses on the first."""
    own, other = (
        induced_share * radial / thrust_factors(bearing, 0.0)[1] for bearing, radial in zip(pair, radials, strict=True)
    )
    first = max(own, other + thrust)
    return first, first - thrust


def friction_torque(bearing: Bearing, load: float) -> float:
    """Return the N·mm that it takes under the load P, with a catalogue's coefficient of friction at its bore."""
    friction = 0.0022 if bearing.taper else 0.0013
    return friction * load * bearing.bore / 2


def friction_power(bearing: Bearing, load: float, rpm: float) -> float:
    """Return the watts that it loses."""
    return friction_torque(bearing, load) / 1000 * rpm * tau / 60


def seal_power(diameter: float, rpm: float) -> float:
    """Return the watts that a lip seal loses, by DIN 3996."""
    return 11.78e-6 * diameter**2 * rpm


def steady_equivalent(levels: Sequence[tuple[float, float, float]], exponent: float) -> tuple[float, float]:
    """Return the steady load that wears as much as levels of (time, load, speed) do, and their mean speed."""
    turns = sum(time * speed for time, _, speed in levels)
    if not turns:
        return 0.0, 0.0
    damage = sum(time * speed * load**exponent for time, load, speed in levels)
    return (damage / turns) ** (1 / exponent), turns / sum(time for time, _, _ in levels)
