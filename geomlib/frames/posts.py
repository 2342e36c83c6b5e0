"""What keeps the two plates apart: posts, and the tubes round held rings."""

from collections.abc import Sequence
from itertools import pairwise, product
from math import ceil, floor

import numpy as np

from ..arrays import Complexes
from ..hardware.retainers import POST_LENGTHS, SHIM_STEP, SHIMS
from ..hardware.screws import Screw
from ..kinematics.swept_regions import SweptRegion
from ..kinematics.swept_volumes import SweptVolume
from ..machine.fastenings import Fastening
from ..machine.hardware import BEYOND_NUT, bought_post, cap_screw, nut, screw_length, shims, threaded_rod, tube
from ..machine.parts import Part
from .fitting import bolt_margin
from .free_room import PLAY
from .rings import Bolts, backing, is_free_round
from .site import FrameSite, no_frame, upright

_GRID, _TRIED_AT_ONCE = 160, 1000
# The longest stretch of a plate without a post, in mm.
_SPAN = 150.0
# A post is far off if links push it so many times as far as any other post misses its place.
_FAR_OFF = 2.0
# In mm: how much farther out than the gears a motor may push a post.
_ROUND_MOTOR = 30.0


def post_places(
    axes: Complexes, obstacles: Sequence[SweptVolume], radius: float, hanging: Sequence[SweptVolume] = ()
) -> Complexes:
    """Return free places for posts, as near as can be to the corners of the shafts' own outline.

    They keep clear of what is `hanging` too, such as a cord, but no place is sought beyond its far end.
    """
    apart = axes[:, None] - axes
    longest = apart.ravel()[abs(apart).argmax()]
    way = longest / abs(longest) if abs(longest) > 1e-6 else 1
    way = -way if way.real < -1e-9 else way
    seen = axes / way
    middle = complex(seen.real.min() + seen.real.max(), seen.imag.min() + seen.imag.max()) / 2
    half = complex(np.ptp(seen.real), np.ptp(seen.imag)) / 2
    reach = max(
        abs(obstacle.centre - middle * way) + max(map(abs, obstacle.box or (obstacle.outer,)))
        for obstacle in obstacles
        if obstacle.high > obstacle.low
    )
    obstacles = [*obstacles, *hanging]
    line = np.linspace(-1, 1, 2 * _GRID + 1) * (reach + 6 * radius + _ROUND_MOTOR)
    grid = (line[:, None] + 1j * line).ravel()
    # No post stands inside a ring.
    rooms = np.full(len(grid), np.inf)
    regions = [obstacle for obstacle in obstacles if isinstance(obstacle, SweptRegion)]
    for obstacle in (obstacle for obstacle in obstacles if obstacle not in regions):
        places = (grid + middle) * way
        rooms = np.minimum(
            rooms, obstacle.in_plan(places) if obstacle.box else abs(places - obstacle.centre) - obstacle.outer
        )
    free = grid[rooms >= radius + PLAY]

    def nearest(places: Complexes, wanted: complex) -> complex | None:
        """Links take long to measure, so only the nearest places are tried against them."""
        places = places[abs(places - wanted).argsort(kind="stable")]
        for start in range(0, len(places), _TRIED_AT_ONCE):
            tried = places[start : start + _TRIED_AT_ONCE]
            for region in regions:
                tried = tried[region.in_plan((tried + middle) * way) >= radius + PLAY]
            if len(tried):
                return complex(tried[0])
        return None

    # How far each is from its place, and how much of that is for links.
    posts, misses, detours = list[complex](), list[float](), list[float]()
    count = 2 + int(1.5 * half.real // _SPAN)
    for along, side in product(np.linspace(-1, 1, count), (-1, 1)):
        wanted = complex(along * (0.75 * half.real + radius), side * (0.75 * half.imag + radius))
        own = free[
            (free.imag * side > radius) & (free.real * round(along) >= abs(round(along)) * max(half.real / 4, 0))
        ]
        own = own[abs(own.real) > abs(own.imag) / 2] if not half.real else own
        # Behind a rack there may be no room at all.
        if (post := nearest(own, wanted)) is None and (post := nearest(free, wanted)) is None:
            raise no_frame("other parts leave no room for posts between the plates", "Use plates = false")
        posts.append(post)
        misses.append(abs(post - wanted))
        detours.append(misses[-1] - float(abs(own - wanted).min(initial=misses[-1])))
        free = free[abs(free - posts[-1]) > 2 * radius + PLAY]
    # A post that links keep far from its corner would only make the plates larger.
    if max(detours) > _FAR_OFF * sorted(misses)[-2]:
        del posts[int(np.argmax(detours))]
    return np.round((np.array(posts) + middle) * way, 6)


def add_posts(site: FrameSite, bolts: Bolts, low: float, high: float) -> None:
    """Fill the way of each screw between the plates. Round rings that is a closed tube, if nothing passes through."""
    levels = sorted(
        (float(ring.mount[2, 3]) + backing(ring).low, float(ring.mount[2, 3]) + backing(ring).high)
        for ring in bolts.rings
    )
    clearance = bolts.screw.clearance_hole / 2
    for (_, start), (end, _) in pairwise([(low, low), *levels, (high, high)]):
        length = round(end - start, 6)
        if bolts.rings:
            ring = min(bolts.rings, key=lambda each: backing(each).far)
            centre = complex(*ring.mount[:2, 3])
            outer = backing(ring).far
            inner = min(
                float(abs(bolts.places[0] - centre)) - bolt_margin(bolts.screw), outer - 2 * bolt_margin(bolts.screw)
            )
            inner = max(inner, *(backing(ring).near for ring in bolts.rings))
            if is_free_round(site, ring, inner, outer, start, end):
                holes = ((clearance, place) for place in np.round(bolts.places - centre, 9).tolist())
                _add_housing(site, bolts, ring, (inner, outer), list(holes), start, length)
                continue
        for place in bolts.places.tolist():
            _add_post(site, bolts, place, start, length)


def _add_housing(
    site: FrameSite,
    bolts: Bolts,
    ring: Part,
    radii: tuple[float, float],
    holes: list[tuple[float, complex]],
    start: float,
    length: float,
) -> None:
    """A laser's is a stack of rings, with shims on the screws for the rest."""
    centre = complex(*ring.mount[:2, 3])
    layer = site.stock or length
    count = floor(length / layer + 1e-6)
    for number in range(count):
        layer_part = tube("Housing ring", radii[1], radii[0], layer, holes)
        site.add("spacer", layer_part, upright(centre, start + number * layer), ring.name)
    for place in bolts.places.tolist() if site.stock else ():
        _add_post(site, bolts, place, start + count * layer, length - count * layer)


def _add_post(site: FrameSite, bolts: Bolts, place: complex, start: float, length: float) -> None:
    """Beside a laser, posts are bought."""
    screw = bolts.screw
    if not (site.stock and screw.diameter in SHIMS):
        radius = screw.head / 2 if bolts.rings else bolt_margin(screw)
        if length > 1e-6:
            post = tube("Post", radius, screw.clearance_hole / 2, length, is_flat=not site.stock)
            site.add("post", post, upright(place, start))
        return
    while stocked := max((own for own in POST_LENGTHS if own <= length + 1e-6), default=0):
        site.add("post", bought_post(screw, stocked), upright(place, start))
        start, length = start + stocked, length - stocked
    if (rest := round(floor(length / SHIM_STEP + 1e-6) * SHIM_STEP, 6)) > 0:
        site.add("washer", shims(screw.diameter, rest), upright(place, start))


def standing_out(screw: Screw, grip: float) -> tuple[float, float]:
    """Return how far a screw through so much stands out below and above."""
    beyond = screw.hex_nut + BEYOND_NUT
    length = screw_length(screw, grip + beyond)
    return (screw.diameter, length - grip) if length else (beyond, ceil(grip + 2 * beyond) - grip - beyond)


def add_screws(site: FrameSite, bolts: Bolts, bottom: float, top: float) -> None:
    """Where no screw is long enough, a threaded rod with a second nut takes its place."""
    screw = bolts.screw
    beyond = screw.hex_nut + BEYOND_NUT
    length = screw_length(screw, top - bottom + beyond)
    for place in bolts.places.tolist():
        bolt = cap_screw(screw, length) if length else threaded_rod(screw, ceil(top - bottom + 2 * beyond))
        name = site.add("screw", bolt, upright(place, bottom if length else bottom - beyond))
        for pose in (upright(place, top), *([] if length else [upright(place, bottom, -1)])):
            site.fastenings[site.add("nut", nut(screw), pose)] = Fastening(threads=(name,))
