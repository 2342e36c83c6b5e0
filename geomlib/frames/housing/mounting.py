"""How the bearings sit in their bosses, and so which of them takes the thrust.

Spacers and retainers clamp all inner rings on their shaft. Of two ball bearings, one has its outer ring held both
ways and the other floats. Two tapered bearings face each other, and shims under the caps set their play.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...arrays import Floats
from ...hardware.bearings import Bearing
from ...machine.hardware import bearing_part, tube
from ...transforms import translation
from ..retainers import Retainer, is_anchored, radius_of, reserve, retainers_for
from ..shafts import SLIDING, Stop, bearing_land, bearing_stop, relief_radius
from ..site import FrameSite
from ..spacers import END_FLOAT, of_steel_if_cast
from .bosses import Boss
from .proportions import HousingSizes
from .scope import no_housing

# The load centres of two bearings on one side lie so many journal diameters apart.
_APART = 2.5
# In mm: the axial room of a floating outer ring, of a held one, and the washer under a retainer that is too wide.
_FLOATS, _HELD, _WASHER = 1.0, END_FLOAT / 2, 1.0
# In mm: the thinnest spigot, and its distance from a retainer.
_THINNEST_SPIGOT, _ROUND_RETAINER = 0.6, 0.25
# The share of a tapered bearing's section that the thick face of its cup covers.
_CUP_FACE = 0.35


class _Place(NamedTuple):
    """Where a bearing starts in its boss. It stops its shaft from sliding `inward`, `outward`, both ways or neither."""

    start: float
    inward: bool
    outward: bool


def mount_bearings(site: FrameSite, bosses: Sequence[Boss], sizes: HousingSizes, pose: Floats) -> None:
    """Put the two bearings of a shaft into its one or two bosses. `pose` is the housing's."""
    shaft, bearing = bosses[0].shaft, bosses[0].bearing
    # The closed end locates, as a pulley or a coupling loads the other.
    locating = next((boss for boss in bosses if not boss.seal), bosses[0])
    needs_retainers = not (bearing.taper and len(bosses) == 2 and is_anchored(shaft))
    for boss in bosses:
        places = _overhung(boss, sizes) if len(bosses) == 1 else [_straddling(boss, sizes, boss is locating)]
        stops = [_add_bearing(site, boss, place) for place in places]
        end = places[-1].start + bearing.width
        boss.spigot_end = end + (_HELD if places[-1].outward else _FLOATS)
        boss.spigot_hollow = relief_radius(bearing)
        shaft.extend(boss.side, boss.side * end)
        if needs_retainers:
            _retain(site, boss, stops[-1], end)
        if len(places) == 2 and not bearing.taper and not boss.is_split:
            _add_outer_spacer(site, boss, places, pose)


def _shoulder_width(sizes: HousingSizes) -> float:
    return max(sizes.wall / 2, 1.5)


def _behind_shoulder(boss: Boss, sizes: HousingSizes) -> float:
    """Narrow the mouth of the bore, and return where a bearing starts that lies against that."""
    end = boss.inside + _shoulder_width(sizes)
    boss.shoulders.append((boss.start, end))
    return end + _HELD


def _straddling(boss: Boss, sizes: HousingSizes, locates: bool) -> _Place:
    if boss.bearing.taper:
        return _Place(boss.inside + _FLOATS, inward=False, outward=True)
    if locates:
        return _Place(_behind_shoulder(boss, sizes), inward=True, outward=True)
    return _Place(boss.inside + _FLOATS, inward=False, outward=False)


def _overhung(boss: Boss, sizes: HousingSizes) -> list[_Place]:
    """A bore that is not split can have no shoulder between its bearings, so each of them takes one way."""
    bearing = boss.bearing
    near = _behind_shoulder(boss, sizes)
    apart = _APART * bearing.bore
    if bearing.taper:
        apart += 2 * bearing.taper.centre - bearing.width
    far = near + max(apart, bearing.width + _shoulder_width(sizes) + 2 * _FLOATS)
    if bearing.taper or not boss.is_split:
        return [_Place(near, inward=True, outward=False), _Place(far, inward=False, outward=True)]
    boss.shoulders.append((near + bearing.width + _HELD, far - _FLOATS))
    return [_Place(near, inward=True, outward=True), _Place(far, inward=False, outward=False)]


def _land(bearing: Bearing) -> float:
    """Return the radius up to which what turns with the shaft keeps off the outer ring."""
    if not bearing.taper:
        return bearing_land(bearing)
    return bearing.outside / 2 - _CUP_FACE * (bearing.outside - bearing.bore) / 2 - 2 * SLIDING


def _add_bearing(site: FrameSite, boss: Boss, place: _Place) -> Stop:
    shaft, bearing = boss.shaft, boss.bearing
    thrust = tuple(sorted([-boss.side] * place.inward + [boss.side] * place.outward))
    low, _ = boss.shaft_heights(place.start, place.start + bearing.width)
    part = bearing_part(bearing, thrust[0] if bearing.taper else 1)
    name = site.add("bearing", part, shaft.lead.mount @ translation(z=low), shaft.lead.name)
    stop = replace(bearing_stop(bearing, low, name, thrust), land=_land(bearing))
    shaft.stops.append(stop)
    return stop


def _retain(site: FrameSite, boss: Boss, last: Stop, end: float) -> None:
    """Put a retainer behind the outermost bearing, whose outer ring has its `end` there. It turns in the spigot."""
    retainer, side = _retainer(site, boss), boss.side
    radius = radius_of(retainer)
    boss.spigot_hollow = max(boss.spigot_hollow, radius + _ROUND_RETAINER)
    start = last.end(side) + side * _HELD if radius <= last.land else side * (end + _WASHER)
    reserve(site, boss.shaft, retainer, side, start)


def _retainer(site: FrameSite, boss: Boss) -> Retainer:
    retainers = retainers_for(site, boss.shaft)
    for most in (_land(boss.bearing), boss.bore_radius - _THINNEST_SPIGOT - _ROUND_RETAINER):
        if fitting := [retainer for retainer in retainers if radius_of(retainer) <= most]:
            return fitting[0]
    cause = f"the bearing {boss.bearing.name} on {boss.shaft.label} is too slim for a cap to pass its retainer"
    raise no_housing(cause, "Use a heavier bearing or a thicker shaft")


def _add_outer_spacer(site: FrameSite, boss: Boss, places: Sequence[_Place], pose: Floats) -> None:
    """Without it, the near bearing's outer ring could creep off its shoulder."""
    start = places[0].start + boss.bearing.width + _HELD
    length = places[1].start - _HELD - start
    spacer = tube("Spacer for the outer rings", boss.bore_radius - SLIDING, relief_radius(boss.bearing), length)
    site.add(
        "outer_spacer", of_steel_if_cast(site, spacer), pose @ boss.frame @ translation(z=start), boss.shaft.lead.name
    )
