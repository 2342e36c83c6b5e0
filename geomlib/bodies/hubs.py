"""Round the bore: a hub that is wider than the teeth, set screws, and the shoulder of a bearing's seat."""

from cmath import rect
from dataclasses import replace
from math import cos, hypot, pi, sin, sqrt, tau

from ..curves.arcs import Arcs
from ..design import Gear
from ..design.body_keys import SetScrew
from ..design.keys import AUTO, NONE
from ..errors import GearwrightError, lower_limit, upper_limit
from ..hardware.bearings import BEARINGS
from ..hardware.screws import SCREWS, SET_SCREW_LENGTHS, Screw, screw_for
from ..solids.cores import Step
from ..solids.features import Prism, disc, radial
from .forms import Machined
from .walls import core_of, having, least_wall

# A nut's pocket is wider and thicker than the nut by so much, and stands so far from the bore.
_WIDER, _THICKER, _FROM_BORE = 0.2, 0.3, 1.2


def with_collar(gear: Gear, form: Machined) -> Machined:
    """Add the hub if the family has left it out, as it does not fit inside the teeth."""
    core, hub, wall = core_of(form), gear.hub, 2 * form.tolerance
    if not hub or (core.boss or core.steps[-1]).radius == hub.diameter / 2:
        return form
    middle, radius = core.steps[-1], hub.diameter / 2
    face, centre = middle.high - middle.low, (middle.low + middle.high) / 2
    side = {1: "above", -1: "below"}.get(core.back, hub.side)
    low, high = (centre + end for end in replace(hub, side=side).span(face))
    spans = [span for span in ((low, middle.low), (middle.high, high)) if span[1] - span[0] > wall]
    if not spans:
        return form
    if core.bore and radius <= core.bore.outer_radius + wall:
        least = lower_limit(2 * (core.bore.outer_radius + wall))
        raise hub.refuse("diameter", f"leaves no wall round the bore. Use more than {least}.")
    if any(start < core.high - wall and end > core.low + wall for start, end in spans):
        limit = upper_limit(2 * (middle.radius - wall))
        raise hub.refuse("diameter", f"does not fit inside the gear's back. Use less than {limit}.")
    collars = (Prism(disc(radius), *span, adds=True) for span in spans)
    return having(form, collars, hub_diameter=hub.diameter, hub_length=high - low)


def with_shoulder(gear: Gear, form: Machined) -> Machined:
    if not gear.shoulder or not (gear.fits in BEARINGS or gear.states("shoulder")):
        return form
    if gear.fits not in BEARINGS:
        raise gear.refuse("shoulder", "needs a bearing. Give one with fits, or remove the shoulder.")
    bearing, (low, high) = BEARINGS[gear.fits], bore_span(form)
    if high - low < bearing.width + least_wall(form):
        raise gear.refuse(
            "shoulder", f"has no room under the bearing {bearing.name}. Use a wider face or a longer hub."
        )
    # It bears on the outer ring alone.
    lip = Step(gear.bore_diameter / 2 - (bearing.outside - bearing.bore) / 8, low, high - bearing.width)
    return replace(having(form, (), seat_depth=bearing.width), shoulder=lip)


def bore_span(form: Machined) -> tuple[float, float]:
    ends = [core_of(form).steps[-1], *form.collars]
    return min(each.low for each in ends), max(each.high for each in ends)


def standing_hub(gear: Gear, form: Machined) -> tuple[Step, int] | None:
    """Return the longest part of the hub that stands out, and its side."""
    if not gear.hub:
        return None
    radius, (low, high) = gear.hub.diameter / 2, bore_span(form)
    bottom, top = core_of(form).span(radius, float("inf"))
    return (Step(radius, top, high), 1) if high - top >= bottom - low - 1e-9 else (Step(radius, low, bottom), -1)


def with_set_screws(gear: Gear, form: Machined) -> Machined:
    keys, bore, hub = gear.set_screw, core_of(form).bore, gear.hub
    if not keys or not (gear.states("set_screw") or (hub and bore and gear.fits not in BEARINGS)):
        return form
    if not (hub and bore and (standing := standing_hub(gear, form))):
        raise gear.refuse(
            "set_screw", f"needs a {'bore' if hub else 'hub that stands out'}. Give one, or remove the screw."
        )
    if gear.fits in BEARINGS:
        raise gear.refuse("set_screw", "would press on the bearing. Remove it.")
    screw = screw_for(2 * bore.radius) if keys.size == AUTO else SCREWS[keys.size]
    (boss, sense), wall, start = standing, least_wall(form), bore.outer_radius
    hole = screw.tapping_hole if keys.nut == NONE else screw.clearance_hole
    inner, outer, width, height = _pocket(keys, screw, start, boss.radius)
    if screw.diameter > 2 * bore.radius:
        raise _smaller(
            keys, "is thicker than the shaft", [each for each in SCREWS.values() if each.diameter <= 2 * bore.radius]
        )
    if keys.nut in ("hex", "square"):
        needed = hypot(outer, width / 2) + wall
    else:
        needed = hypot(start + (screw.diameter / 2 if keys.nut == NONE else screw.insert_length + wall), width / 2)
    if boss.radius < needed - 1e-9:
        cause = f"leaves too thin a wall for the set screw, {screw.name}"
        raise hub.refuse("diameter", f"{cause}. Use at least {lower_limit(2 * needed)}.")
    if (lacking := height + 2 * wall - (boss.high - boss.low)) > 1e-9:
        low, high = bore_span(form)
        if boss.high <= boss.low:
            low, high = core_of(form).span(boss.radius, float("inf"))
        least = high - low + min(lacking, height + 2 * wall) * (2 if hub.side == "both" else 1)
        cause = f"leaves too little of the hub standing out for the set screw, {screw.name}"
        raise GearwrightError(f"{hub.path('length')} {cause}. Use at least {lower_limit(least)}.")
    step = tau / 4 if keys.count == 2 else tau / keys.count
    if keys.count > 1 and keys.nut != NONE and 2 * (inner * sin(step / 2) - width / 2 * cos(step / 2)) < wall / 2:
        raise keys.refuse("count", "puts the nuts or inserts too near to each other. Use 1, or a smaller size.")
    middle, features = (boss.low + boss.high) / 2, list[Prism]()
    for place in (radial(step * number, middle) for number in range(keys.count)):
        features.append(Prism(disc(hole / 2), 0.3 * bore.inner_radius, boss.radius + wall, place=place, fitted=True))
        if keys.nut == "insert":
            features.append(Prism(disc(width / 2), inner, boss.radius + wall, place=place, fitted=True))
        elif keys.nut != NONE:
            features.append(Prism(_slot(keys.nut, width, boss.high - middle + wall, sense), inner, outer, place=place))
    # The longest that stays inside the hub, and it must reach through its nut.
    reach = boss.radius - (bore.inner_radius + bore.key_depth)
    length = max((each for each in SET_SCREW_LENGTHS if each <= reach), default=SET_SCREW_LENGTHS[0])
    sizes = {"size": screw.name, "count": keys.count, "nut": keys.nut, "length": float(length), "height": middle}
    return having(
        form, features, 0.0 if form.collars else boss.radius, **{f"set_screw_{k}": v for k, v in sizes.items()}
    )


def _pocket(keys: SetScrew, screw: Screw, bore: float, hub: float) -> tuple[float, float, float, float]:
    """Return the radii between which the thread is held, and the width and the height of what holds it."""
    if keys.nut == NONE:
        return bore, hub, screw.diameter, screw.diameter
    if keys.nut == "insert":
        inner = max(sqrt(max(hub**2 - screw.insert_hole**2 / 4, 0)) - screw.insert_length - 1, bore + _WIDER)
        return inner, hub, screw.insert_hole, screw.insert_hole
    width, thickness = screw.nut_flats + _WIDER, screw.hex_nut if keys.nut == "hex" else screw.square_nut
    inner = bore + _FROM_BORE
    return inner, inner + thickness + _THICKER, width, width / cos(pi / 6) if keys.nut == "hex" else width


def _slot(nut: str, width: float, reach: float, sense: int) -> Arcs:
    """Return the nut's seat, with the slot through which it slides in from the end of the hub."""
    half = width / 2
    seat = (
        [rect(half / cos(pi / 6), pi * sixths / 6) for sixths in (7, 9, 11)]
        if nut == "hex"
        else [-half - half * 1j, half - half * 1j]
    )
    return Arcs.polygon(*seat, complex(half, reach), complex(-half, reach)).placed(sense)


def _smaller(keys: SetScrew, cause: str, fitting: list[Screw]) -> GearwrightError:
    way_out = f'Use {keys.path("size")} = "{fitting[-1].name}".' if fitting else "Remove the set screw."
    return keys.refuse("size", f"{cause}. {way_out}")
