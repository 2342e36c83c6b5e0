"""From a pair's keys to pitch curves that close, and a whole number of teeth on each."""

from dataclasses import replace
from math import degrees, gcd, pi, tau

import numpy as np

from ...arrays import arange
from ...curves.diagrams import Diagram, Segments, Spline
from ...design import Gear
from ...design.keys import keys_of
from ...design.tooth_keys import SIZE_KEYS
from ...errors import GearwrightError, PlacedError, figure, plural
from ..common.drawn_curves import smooth_curve
from .drawn import Drawn, check_rolls
from .kinds import NoncircularPair, Ratio
from .teeth.ovals import Oval
from .teeth.pitch import PitchCurves, survey

# A mean that is nearer than this to closing was meant to, and only rounded.
_CLOSED = 1e-5
_MOST_REPEATS = 24
# In modules. The first spares the teeth most undercut, and the last leaves the mate's hollow wide enough for a cutter.
_ROUNDINGS = (7.5, 4.0)
_FEWEST_TEETH, _MOST_TEETH = 5, int(keys_of(Gear)["teeth"].limits[1])


def size_pair(pair: NoncircularPair, driver: Gear, driven: Gear) -> tuple[PitchCurves, int]:
    """Return the pitch curves, and the teeth to one period of the ratio."""
    gears = driver, driven
    if isinstance(pair.ratio, Ratio) and pair.ratio.curve:
        diagram = _drawn(pair, pair.ratio, gears)
        # The drawing gives the size, unless the design does so twice over.
        module = _module(gears)
        if not (pair.center_distance or (any(_counts(gears)) and module and module[0].states(module[0].size_key))):
            pair = replace(pair, center_distance=diagram.distance)
    else:
        diagram = _diagram(pair)
    angles = survey(diagram)
    driven_angles, ratios, *_ = diagram.at(angles)
    if ratios.min() <= 0:
        raise pair.refuse(
            "ratio",
            f"is not positive between its rows: the curve through them falls to {figure(ratios.min())} at "
            f"{figure(degrees(angles[ratios.argmin()]), 1)}°. Add rows there, or make the step gentler.",
        )
    mean = float(driven_angles[-1]) / tau
    if np.ptp(ratios) <= _CLOSED * mean:
        repeats = _round_repeats(pair, gears, mean)
    else:
        repeats = _repeats(pair, diagram, mean, float(np.ptp(ratios)))
    rolling = PitchCurves(diagram, repeats, 1.0)
    distance, count = _size(pair, gears, rolling)
    for gear, stretches in zip(gears, repeats, strict=True):
        if not _FEWEST_TEETH <= count * stretches <= _MOST_TEETH:
            raise GearwrightError(
                f"{pair.place}: {gear.name} would have {count * stretches} teeth. Use teeth, a module or a ratio "
                f"that give it {_FEWEST_TEETH} to {_MOST_TEETH}."
            )
    module, (least, most) = distance * rolling.period_length / count / pi, keys_of(Gear)["module"].limits
    if not least * 0.9 <= module <= most * 1.1:
        raise pair.refuse(
            "center_distance",
            f"gives teeth of module {figure(module, 7)}. Use a distance or a tooth count that gives {least} to {most}.",
        )
    return replace(rolling, distance=distance), count


def _drawn(pair: NoncircularPair, ratio: Ratio, gears: tuple[Gear, Gear]) -> Drawn:
    try:
        check_rolls(curve := smooth_curve(ratio.curve or ()))
        length, counts, module = float(abs(curve - np.roll(curve, 1)).sum()), _counts(gears), _module(gears)
        teeth = counts[0] or counts[1] * ratio.lobes[0] / ratio.lobes[1]
        if not teeth and module:
            scale = pair.center_distance / Drawn(curve, ratio.lobes).distance if pair.center_distance else 1.0
            teeth = scale * length / pi / module[1]
        if not teeth:
            raise GearwrightError(f"{pair.place} has no size of teeth. Give the teeth of {pair.driver}, or a module.")
        own, (least, most) = length / pi / teeth, keys_of(Gear)["module"].limits
        if not (pair.center_distance or least <= own <= most):
            size = f"is {figure(2 * abs(curve).max())} mm across, which gives teeth of module {figure(own, 6)}"
            raise PlacedError(f"{size}. Change the drawing's unit, or give a center_distance to scale it to.")
        return Drawn(
            curve,
            ratio.lobes,
            [rounding * own for rounding in _ROUNDINGS] if ratio.rounding is None else [ratio.rounding],
        )
    except PlacedError as error:
        raise PlacedError(f"{pair.place}.ratio: the drawn curve {error}", error.place) from None


def _diagram(pair: NoncircularPair) -> Diagram:
    ratio = pair.ratio
    if ratio is None:
        raise GearwrightError(f"{pair.place}.ratio is missing. Use {keys_of(NoncircularPair)['ratio'].accepted()}.")
    if isinstance(ratio, tuple):
        ends, values = np.array([(segment.until, segment.value) for segment in ratio]).T
        return Segments(np.radians(ends), values, [segment.law for segment in ratio])
    if ratio.points is None:
        return Oval(ratio.ellipse or 0.0, ratio.lobes)
    angles, values = np.array(ratio.points).T
    return Spline(np.radians(angles), values)


def _repeats(pair: NoncircularPair, diagram: Diagram, mean: float, swing: float) -> tuple[int, int]:
    """Return how often the ratio repeats in a turn of each gear, without a common factor."""
    trial = np.append(np.linspace(0.0, tau, 211), diagram.knots[:: 1 + len(diagram.knots) // 200])
    counts = arange(1, _MOST_REPEATS + 1)
    misses = abs(diagram.at((trial + tau / counts[:, None]) % tau).value - diagram.at(trial).value).max(axis=1)
    own = int(counts[misses <= min(1e-4 * mean, swing / 100)].max())
    other = min((max(int(own / mean), 1), int(own / mean) + 1), key=lambda count: abs(np.log(own / count / mean)))
    _check_closed(pair, mean, own, other, f"the ratio repeats {own} {plural('time', own)} in a turn of {pair.driver}")
    return own // gcd(own, other), other // gcd(own, other)


def _round_repeats(pair: NoncircularPair, gears: tuple[Gear, Gear], mean: float) -> tuple[int, int]:
    """A constant ratio repeats with every tooth."""
    counts, module = _counts(gears), _module(gears)
    if not any(counts) and module and pair.center_distance:
        counts = [max(round(2 * pair.center_distance * mean / (1 + mean) / module[1]), 1), 0]
        exact = [n for n in range(1, _MOST_TEETH + 1) if abs(round(n / mean) * mean / n - 1) <= _CLOSED]
        counts[0] = counts[0] if pair.close else min(exact or counts[:1], key=lambda n: abs(n - counts[0]))
    if not any(counts):
        raise _unsized(pair)
    own = counts[0] or max(round(counts[1] * mean), 1)
    other = counts[1] or max(round(own / mean), 1)
    _check_closed(pair, mean, own, other, f"the gears are round, with {own} and {other} teeth")
    return own // gcd(own, other), other // gcd(own, other)


def _check_closed(pair: NoncircularPair, mean: float, own: int, other: int, cause: str) -> None:
    if not pair.close and abs(mean * other / own - 1) > _CLOSED:
        raise pair.refuse(
            "ratio",
            f"does not close: its mean is {figure(mean, 6)}, and as {cause}, the nearest mean that closes is "
            f"{figure(own / other, 6)}. Change the values, or give close = true to scale them so.",
        )


def _counts(gears: tuple[Gear, Gear]) -> list[int]:
    """Return the stated teeth, or 0. A default serves only the driver, and only if neither has its own."""
    own = [gear.teeth if gear.stated.get("teeth") == gear.place else 0 for gear in gears]
    return own if any(own) else [gears[0].teeth, 0]


def _module(gears: tuple[Gear, Gear]) -> tuple[Gear, float] | None:
    """Return the gear that gives the module, and its value. One of a gear's own comes before a default."""
    sized = [gear for gear in gears if not gear.stated.keys().isdisjoint(SIZE_KEYS)]
    own = [gear for gear in sized if gear.stated[gear.size_key] == gear.place]
    modules = [(gear, gear.scale) for gear in own or sized]
    if len(own) == 2 and abs(modules[0][1] / modules[1][1] - 1) > 1e-6:
        raise own[1].refuse(own[1].size_key, f"differs from {own[0].quote(own[0].size_key)}. Give the size once.")
    return modules[0] if modules else None


def _unsized(pair: NoncircularPair) -> GearwrightError:
    return GearwrightError(
        f"{pair.place} has no size. Give two of: its center_distance, the teeth of {pair.driver}, and a module."
    )


def _size(pair: NoncircularPair, gears: tuple[Gear, Gear], unit: PitchCurves) -> tuple[float, int]:
    """Return the centre distance and the teeth to a period. `unit` has the curves for a distance of 1."""
    count, module, distance = 0, _module(gears), pair.center_distance
    for gear, teeth, repeats in zip(gears, _counts(gears), unit.repeats, strict=True):
        if teeth and count and teeth != count * repeats:
            raise gear.refuse("teeth", f"does not follow from the driver's. Use {count * repeats}, or leave it out.")
        if teeth % repeats:
            raise gear.refuse(
                "teeth",
                f"does not divide among the {repeats} equal stretches of the gear. "
                f"Use {max(teeth // repeats, 1) * repeats} or {(max(teeth // repeats, 1) + 1) * repeats}.",
            )
        count = teeth // repeats or count
    if distance is None:
        if not (count and module):
            raise _unsized(pair)
        return count * pi * module[1] / unit.period_length, count
    if module is None:
        if not count:
            raise _unsized(pair)
        return distance, count
    gear, fitting = module[0], round(distance * unit.period_length / (pi * module[1]))
    if count and count != fitting and gear.stated[gear.size_key] == gear.place:
        raise gear.refuse(
            gear.size_key,
            f"gives {pair.driver} {fitting * unit.repeats[0]} teeth at {pair.quote('center_distance')}, not "
            f"{count * unit.repeats[0]}. Remove the size, the teeth or the distance.",
        )
    return distance, count or fitting
