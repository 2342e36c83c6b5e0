"""Openings between a wheel's hub and its rim: holes, and the windows that leave spokes."""

from cmath import rect
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from math import radians, sin, tau

import numpy as np

from ..curves.arcs import Arcs
from ..design.body_keys import Holes, Spokes
from ..design.part_keys import PartKeys
from ..errors import figure, lower_limit, rounded_up, upper_limit
from ..roots import bisect
from ..solids.features import Prism, hole, matrix_of
from .body import Body, HoleSizes, SpokeSizes
from .spokes import Openings
from .walls import core_of, least_wall, through

# In modules: the rim under the roots, after AGMA 2001, and the least that holes leave there.
_RIM, _LEAST_RIM = 2.7, 1.0
# Without a hub, the disc round the bore is this many times as wide as that.
_BOSS = 2.0


def with_openings(gear: PartKeys, body: Body, covered: float) -> Body:
    spokes, holes = gear.spokes, gear.holes
    if not (spokes or holes):
        return body
    if covered >= core_of(body).radius:
        for name, asked in (("spokes", spokes), ("holes", holes)):
            if asked and gear.states(name):
                raise gear.refuse(name, "would be covered by the gear that it is joined to. Remove them.")
        return body
    wall = least_wall(body)
    (inner, outer) = _web(gear, body, covered)
    centres = np.empty(0, complex)
    radius = 0.0
    if holes:
        # Beside spokes, holes go round the bore.
        room = (inner, inner + (outer - inner) / 3) if spokes else (inner, outer)
        circle, radius = _bolt_circle(gear, holes, body, room, covered)
        centres = np.array(
            [rect(circle, radians(holes.angle) + tau * number / holes.count) for number in range(holes.count)]
        )
        _check_set_screws(holes, body, centres, radius + wall)
        body = body.having([hole(radius, centre, *through(body)) for centre in centres.tolist()], circle + radius)
        body = replace(body, holes=HoleSizes(holes.count, diameter=2 * radius, circle=2 * circle))
        if circle + radius < (inner + outer) / 2:
            inner = max(inner, circle + radius + 2 * wall)
    if not spokes:
        return body
    if outer - inner < 4 * wall:
        cause = f"have no room between hub and rim, Ø{figure(2 * inner)} and Ø{figure(2 * outer)}"
        if gear.states("spokes"):
            raise gear.refuse("spokes", f"{cause}. Use a larger gear, a smaller hub or a thinner rim.")
        return body
    openings = Openings(spokes.count, inner, outer, spokes.style == "curved")
    width, fillet = _spoke_sizes(spokes, openings, wall)
    first = openings.first(width, fillet, wall)
    windows = [first.placed(rect(1, tau * number / spokes.count)) for number in range(spokes.count)]
    if holes and min(_clearance(window, centres) for window in windows) < radius + wall:
        raise gear.refuse("holes", "break into the openings between the spokes. Use a smaller circle, or wider spokes.")
    body = body.having([Prism(window, *through(body), outlined=True) for window in windows], reach=outer)
    return replace(body, spokes=SpokeSizes(spokes.count, spokes.style, width, fillet, 2 * inner, 2 * outer))


def _web(gear: PartKeys, body: Body, covered: float) -> tuple[float, float]:
    """Return the radii between which openings usually lie. They keep off the walls of hub and rim."""
    core = core_of(body)
    module = body.envelope.scale
    wall = least_wall(body)
    bore = core.bore.outer_radius if core.bore else 0.0
    inner = gear.hub.diameter / 2 + wall if gear.hub else max(min(_BOSS * bore, bore + 4 * module), bore + 2 * module)
    rims = [step.radius for step in core.steps[1:] if step.radius > inner]
    rim = gear.rim.thickness if gear.rim else _RIM * module
    outer = min(rims) - wall if rims else core.radius - (module if core.back else rim)
    return max(inner, covered + wall), outer


def _bolt_circle(
    gear: PartKeys, holes: Holes, body: Body, room: tuple[float, float], covered: float
) -> tuple[float, float]:
    """Return the radii of the circle and of the holes. They lie on one flat: the hub's, the web's or the rim's."""
    core = core_of(body)
    wall = least_wall(body)
    bore = max(core.bore.outer_radius if core.bore else 0.0, covered)
    edges = sorted(
        {bore, *(step.radius for step in (*core.steps[1:], *body.collars) if bore < step.radius < core.radius)}
    )
    edges.append(core.radius - max(_LEAST_RIM * body.envelope.scale * (not core.back) - wall, 0.0))
    flats = [(start + wall, end - wall) for start, end in pairwise(edges) if end - start > 3 * wall]
    if not flats:
        raise gear.refuse("holes", "have no room between the bore and the teeth. Remove them, or use a larger gear.")
    if room[1] - room[0] < 2 * wall:
        room = max(flats, key=lambda flat: flat[1] - flat[0])
    circle = holes.circle / 2 if holes.circle else sum(room) / 2
    inner, outer = min(flats, key=lambda flat: max(flat[0] - circle, circle - flat[1]))
    return fitted_holes(holes, circle, (inner, outer), 0.3 * (room[1] - room[0]), wall)


def fitted_holes(
    holes: Holes, circle: float, room: tuple[float, float], usual: float, wall: float
) -> tuple[float, float]:
    """Return the radii of a circle and of holes on it that lie within `room`, and keep a wall between them."""
    (inner, outer) = room
    least = wall / 4
    wanted = circle
    if not holes.circle:
        margin = min((holes.diameter or 0.0) / 2, (outer - inner) / 2)
        circle = min(max(circle, inner + margin), outer - margin)
    if not inner + least <= circle <= outer - least:
        limits = f"{lower_limit(2 * (inner + 2 * least))} to {upper_limit(2 * (outer - 2 * least))}"
        raise holes.refuse("circle", f"leaves too thin a wall beside the holes. Use {limits}.")
    apart = circle * sin(tau / 2 / holes.count) - wall / 2 if holes.count > 1 else circle
    if apart < least:
        most = int(tau * circle / (2 * wall))
        raise holes.refuse("count", f"leaves no wall between the holes. Use at most {max(most, 1)}.")
    most = min(circle - inner, outer - circle, apart)
    # Smaller holes push the circle out by less, and so stand closer together.
    if (holes.diameter or 0.0) > 2 * most and wanted < circle and holes.count > 1:
        most = min(most, max(max(wanted, inner) * sin(tau / 2 / holes.count) - wall / 2, least / 2))
    return circle, checked_radius(holes, min(usual, 0.8 * apart), most, wall)


def checked_radius(holes: Holes, usual: float, most: float, wall: float) -> float:
    if not holes.diameter:
        return min(max(float(f"{usual:.2g}"), wall / 4), most)
    if holes.diameter > rounded_up(2 * most, 9):
        raise holes.refuse("diameter", f"leaves too thin a wall beside the holes. Use at most {upper_limit(2 * most)}.")
    if holes.diameter < wall / 4:
        raise holes.refuse("diameter", f"is too small for a gear of this size. Use at least {lower_limit(wall / 4)}.")
    return holes.diameter / 2


def _check_set_screws(holes: Holes, body: Body, centres: np.ndarray, reach: float) -> None:
    for screw in (feature for feature in body.features if isinstance(feature, Prism) and not feature.is_upright):
        seen = centres / complex(*matrix_of(screw.place)[:2, 2])
        half = abs(screw.outline.points.real).max()
        beside = np.hypot(seen.real - seen.real.clip(screw.low, screw.high), np.maximum(abs(seen.imag) - half, 0))
        if beside.min() < reach:
            raise holes.refuse("angle", "lets a hole break into the set screw. Use another angle, or a larger circle.")


def _clearance(window: Arcs, points: np.ndarray) -> float:
    """Return the least distance of the points from a window, which is negative inside it."""
    places, feet = window.nearest(points)
    ways = window.at(places + 1e-6) - window.at(places - 1e-6)
    inside = ((points - feet) * ways.conj()).imag > 0.9 * abs(points - feet) * abs(ways)
    return float((abs(points - feet) * np.where(inside, -1, 1)).min())


def _spoke_sizes(spokes: Spokes, openings: Openings, wall: float) -> tuple[float, float]:
    def most(fits: Callable[[float], bool]) -> float:
        return bisect(lambda size: not fits(size), 0.0, 2 * openings.outer, 30)[0]

    widest = most(lambda width: openings.fits(width, 0.0, 2 * wall))
    if widest < wall:
        count = next((n for n in range(spokes.count, 1, -1) if replace(openings, count=n).fits(wall, 0.0, 2 * wall)), 2)
        raise spokes.refuse("count", f"leaves no room between the spokes. Use at most {count}.")
    width = spokes.width or max(float(f"{min(openings.outer / 6, widest / 2):.2g}"), wall)
    if not wall <= width <= widest:
        raise spokes.refuse(
            "width", f"does not fit {spokes.count} spokes. Use {lower_limit(wall)} to {upper_limit(widest)}."
        )
    roundest = most(lambda fillet: openings.fits(width, fillet, wall))
    if spokes.fillet is None:
        return width, min(width / 2, float(f"{0.7 * roundest:.2g}"))
    if spokes.fillet > roundest:
        raise spokes.refuse("fillet", f"does not fit between the spokes. Use at most {upper_limit(roundest)}.")
    return width, spokes.fillet * (spokes.fillet > wall / 16)
