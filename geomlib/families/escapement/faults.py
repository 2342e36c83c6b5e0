"""Why an escapement cannot work, and what its owner should know about one that can. Each remedy is tried first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import degrees, pi, radians, sin
from typing import NamedTuple

import numpy as np

from ...design.keys import keys_of
from ...errors import Code, GearwrightError, Notice, figure
from .clashes import clash_of
from .kinds import EscapeKeys
from .outlines import arm_direction, tooth_corners
from .sizes import EscapementSizes

FEWEST_TEETH = 6
# A wider anchor has its pivot very far away.
_WIDEST_HALF_SPAN = radians(70)
# The least amplitude that is safe, in the angles at which a tooth escapes. It is the project's own estimate.
_SAFE_SWING = 1.2
# A remedy is sought in so many steps, each by this factor.
_STEPS, _STEP = 32, 1.1
MORE, LESS = 1, -1
_LAST_RESORT = "Use a larger wheel, and leave its angles and the form of its teeth to the defaults."


class Trouble(NamedTuple):
    cause: str
    # The keys that may end it, from the likeliest on, each with the way in which it must go.
    levers: Sequence[tuple[str, int]]


def check_keys(sizes: EscapementSizes) -> None:
    """Refuse what no layout can be made of."""
    keys = sizes.keys
    if keys.teeth < FEWEST_TEETH:
        raise keys.refuse("teeth", f"is too few for an anchor to span. Use at least {FEWEST_TEETH}.")
    if keys.period and keys.pendulum_length:
        raise keys.refuse("pendulum_length", f"sets the period, as {keys.path('period')} does. Remove one of the two.")
    if keys.diameter and keys.states("diameter") and keys.module and keys.states("module"):
        raise keys.refuse("module", f"sets the size, as {keys.path('diameter')} does. Remove one of the two.")
    widest = int(_WIDEST_HALF_SPAN * keys.teeth / pi - 0.5) + 0.5
    if sizes.span > widest:
        raise keys.refuse("anchor_span", f"puts the anchor's pivot too far away. Use at most {figure(widest)}.")
    if sizes.span % 1 != 0.5:
        nearest = figure(int(sizes.span) + 0.5)
        raise keys.refuse("anchor_span", f"would not lock, as both pallets must take turns. Use {nearest}.")


def check_works(sizes: EscapementSizes) -> None:
    if trouble := _refusal(sizes):
        sound = _remedy(sizes, trouble, lambda trial: not (_warnings(trial) or _refusal(trial)))
        way_out = sound or _remedy(sizes, trouble, lambda trial: not _refusal(trial)) or _LAST_RESORT
        raise GearwrightError(f"{sizes.keys.place}: {trouble.cause}. {way_out}")


def _refusal(sizes: EscapementSizes) -> Trouble | None:
    return next(_refusals(sizes), None)


def _refusals(sizes: EscapementSizes) -> Iterator[Trouble]:
    """Each of these takes for granted that there are none before it."""
    layout, tooth, anchor = sizes.layout, sizes.tooth, sizes.anchor
    if layout.amplitude <= layout.escaping:
        swing, needed = (figure(degrees(angle), 3) for angle in (layout.amplitude, layout.escaping))
        cause = f"no tooth escapes, as the pendulum swings {swing}° and a pallet lets go only beyond {needed}°"
        yield Trouble(cause, [("amplitude", MORE)])
    if layout.pallet_angle * layout.radius < 4 * sizes.tolerance:
        cause = f"a drop of {figure(degrees(layout.drop), 3)}° leaves the pallets no width"
        yield Trouble(cause, [("drop_angle", LESS), ("tip_width", LESS), ("diameter", MORE)])
    if layout.lock * sizes.lever < 2 * sizes.tolerance:
        yield Trouble("the wheel would not lock, as the lock is within the tolerance", [("lock_angle", MORE)])
    if layout.drop * layout.radius <= tooth.tip_width:
        cause = f"tips {figure(tooth.tip_width, 3)} mm wide take up all the drop, so the pallets land on them"
        yield Trouble(cause, [("drop_angle", MORE), ("tip_width", LESS), ("diameter", MORE)])

    swings = [("amplitude", LESS), ("lift_angle", LESS), ("lock_angle", LESS)]
    if layout.radius * sin(max(tooth.back_lean, tooth.front_lean)) >= layout.radius - tooth.depth:
        cause = f"teeth {figure(tooth.depth, 3)} mm deep lean past the rim"
        yield Trouble(cause, [("tooth_depth", LESS), ("back_lean", LESS), *swings])
    corners = np.array(tooth_corners(layout, tooth))
    foot = float(np.angle(corners[-1] / corners[0]))
    if foot * layout.radius < max(tooth.tip_width, 4 * sizes.tolerance):
        yield Trouble("the teeth are thinnest at their feet", [("back_lean", MORE), ("front_lean", LESS)])
    if (layout.pitch - foot) * layout.radius < 4 * sizes.tolerance:
        levers = [("tooth_depth", LESS), ("back_lean", LESS), *swings, ("diameter", MORE)]
        yield Trouble("the teeth run into each other at their feet", levers)

    if arm_direction(layout, anchor) is None:
        cause = f"an anchor on an arbor of {figure(sizes.arbor)} mm has no room above the teeth"
        yield Trouble(cause, [("arbor", LESS), ("diameter", MORE), *swings])
    match clash_of(layout, tooth, sizes.tolerance / 4):
        case "rim":
            yield Trouble("the pallets hit the rim", [("tooth_depth", MORE), *swings])
        case "front":
            cause = "the pallets hit the fronts of the teeth, and would drive the wheel back"
            yield Trouble(cause, [("front_lean", MORE), *swings, ("drop_angle", LESS), ("diameter", MORE)])
        case "back":
            levers = [("drop_angle", MORE), ("back_lean", LESS), *swings, ("tip_width", LESS), ("diameter", MORE)]
            yield Trouble("the pallets hit the backs of the teeth", levers)


def notices_about(sizes: EscapementSizes) -> list[Notice]:
    name, notices = sizes.keys.name, []
    for code, trouble in _warnings(sizes).items():
        way_out = _remedy(sizes, trouble, lambda trial, code=code: not (code in _warnings(trial) or _refusal(trial)))
        notices.append(Notice(code, f"{name}: {trouble.cause}. {way_out or _LAST_RESORT}", name))
    return notices


def _warnings(sizes: EscapementSizes) -> dict[Code, Trouble]:
    layout = sizes.layout
    found: dict[Code, Trouble] = {}
    if layout.amplitude < _SAFE_SWING * layout.escaping - 1e-9:
        spare = figure(degrees(layout.amplitude - layout.escaping), 3)
        cause = f"the pendulum swings only {spare}° farther than a tooth needs to escape, so it stops easily"
        found["small_swing"] = Trouble(cause, [("amplitude", MORE)])
    if (lock := layout.lock * sizes.lever) < sizes.least_lock - 1e-9:
        cause = f"a tooth lands only {figure(lock, 3)} mm from a pallet's corner, so the wheel may fail to lock"
        found["shallow_lock"] = Trouble(cause, [("lock_angle", MORE), ("diameter", MORE)])
    pallet = layout.pallet_angle * layout.radius
    if (thinnest := min(sizes.tip_width, pallet)) < sizes.least_tip - 1e-4:
        parts = "pallets" if pallet < sizes.tip_width else "tips"
        cause = f"{parts} {figure(thinnest, 3)} mm wide are too thin for the process"
        found["thin_tip"] = Trouble(cause, [("tip_width", MORE), ("drop_angle", LESS), ("diameter", MORE)])
    if (room := layout.drop * layout.radius - sizes.tooth_width(layout.lock)) < sizes.error - 1e-9 and sizes.error:
        cause = f"a pallet passes about {figure(max(room, 0), 2)} mm behind a tooth, too closely for the process"
        found["tight_backlash"] = Trouble(cause, [("drop_angle", MORE), ("diameter", MORE)])
    return found


def _remedy(sizes: EscapementSizes, trouble: Trouble, works: Callable[[EscapementSizes], bool]) -> str | None:
    """Name the nearest value that works, of the first key that has one. Keys that are stated come first."""
    keys = sizes.keys
    for name, way in sorted(trouble.levers, key=lambda lever: lever[0] not in keys.stated):
        if name == "diameter" and not keys.diameter:
            name = "module"
        for value in _values(sizes, name, way):
            if works(EscapementSizes(replace(keys, **{name: value}), sizes.making)):
                return f"Use {keys.place}.{name} = {figure(value)}."
    return None


def _values(sizes: EscapementSizes, name: str, way: int) -> list[float]:
    """Return round values for a key, from its own on."""
    low, high = keys_of(EscapeKeys)[name].limits
    values = sizes.figures() | {"module": sizes.keys.scale}
    start = max(values[name], low, 0.1 if way == MORE else 0.0)
    # A value at the low end of its range may be far from any that works.
    steps = range(1, _STEPS if start > 0.1 else 2 * _STEPS)
    tried = dict.fromkeys(round(float(f"{start * _STEP ** (way * step):.2g}"), 4) for step in steps)
    return [value for value in tried if low <= value <= high and value > 0]
