"""The small parts of frames and linkages, and the standard ones among them. Each stands on z = 0."""

from cmath import rect
from collections.abc import Iterable, Sequence
from math import acos, cos, pi, tau
from typing import NamedTuple

from ..arrays import Floats
from ..bodies.body import Body
from ..bodies.stock import body_from_stock
from ..curves.arcs import Arcs
from ..errors import figure
from ..hardware import TOLERANCE
from ..hardware.bearings import Bearing
from ..hardware.motors import Motor
from ..hardware.retainers import SHIMS, Circlip, Collar
from ..hardware.screws import WASHER_BORE, WASHER_OUTSIDE, WASHER_THICKNESS, Screw
from ..solids.contours import Bore
from ..solids.features import Feature, Prism, Revolution, disc, hole, moved
from .parts import Item, Supply

# The share of a ball bearing that is steel.
_FILLED = 0.7
# Of a motor's tapped holes, in mm.
_HOLE_DEPTH = 4.5
# Between a motor's shaft and its boss, in mm.
ROUND_MOTOR_SHAFT = 0.5
# How far a screw stands out of its nut at least, in mm.
BEYOND_NUT = 0.5


class Hardware(NamedTuple):
    """A part before it has a name and a place."""

    body: Body
    item: Item
    material: str | None = None


def made(features: Sequence[Feature], description: str) -> Hardware:
    return Hardware(body_from_stock(features), Item(description))


def bought(features: Sequence[Feature], description: str, mass: float | None = None) -> Hardware:
    return Hardware(body_from_stock(features), Item(description, Supply.BOUGHT, mass))


def moved_hardware(part: Hardware, pose: Floats) -> Hardware:
    return part._replace(body=body_from_stock([moved(feature, pose) for feature in part.body.construction.features]))


def slab(outline: Arcs, low: float, high: float) -> Prism:
    return Prism(outline, low, high, adds=True)


def sheet(outline: Arcs, thickness: float) -> Prism:
    return Prism(outline, 0.0, thickness, adds=True, outlined=True)


def tube(
    description: str,
    outer: float,
    inner: float,
    length: float,
    bolts: Iterable[tuple[float, complex]] = (),
    is_flat: bool = True,
) -> Hardware:
    """Only one that `is_flat` has an outline to cut."""
    holes = (hole(radius, centre, -1.0, length + 1) for radius, centre in ((inner, 0j), *bolts))
    sizes = f"{figure(2 * inner, 2)} × {figure(2 * outer, 2)} × {figure(length, 2)}"
    blank = sheet(disc(outer), length) if is_flat else slab(disc(outer), 0.0, length)
    return made((blank, *holes), f"{description}, {sizes}")


def _ring(outer: float, inner: float, length: float) -> list[Feature]:
    """The facets of its bore lie outside the circle of that radius."""
    return [slab(disc(outer), 0.0, length), Prism(disc(inner + TOLERANCE), -1.0, length + 1)]


def shims(bore: float, length: float) -> Hardware:
    """Return a stack of them as one part."""
    outside = SHIMS[bore]
    description = f"Shim washers {figure(bore)} × {outside}, DIN 988, {figure(length)} in all"
    return bought(_ring(outside / 2, bore / 2, length), description)


def bought_post(screw: Screw, length: float) -> Hardware:
    description = f"Round spacer for {screw.name}, Ø{figure(2 * screw.diameter)} × {figure(length)}"
    return bought(_ring(screw.diameter, screw.diameter / 2 + 0.1, length), description)


def collar_part(collar: Collar) -> Hardware:
    description = f"Shaft collar {' × '.join(map(figure, collar))}, DIN 705 A, with its set screw"
    return bought(_ring(collar.outside / 2, collar.shaft / 2, collar.width), description)


def circlip_part(clip: Circlip) -> Hardware:
    """It lies in a groove that starts at z = 0, with its lugs at −X, away from any flat."""
    inner = clip.groove / 2
    low = (clip.groove_width - clip.thickness) / 2
    high = low + clip.thickness
    half = 0.7 * clip.lug
    reach = ((inner + clip.lug) ** 2 - half**2) ** 0.5
    features = (
        slab(disc(inner + clip.width), low, high),
        slab(Arcs.box(complex(-reach, -half), complex(0, half)), low, high),
        Prism(disc(inner + TOLERANCE), -1.0, high + 1),
        Prism(Arcs.box(complex(-reach - 1, -half / 5), complex(0, half / 5)), -1.0, high + 1),
    )
    return bought(features, f"Circlip {figure(clip.shaft)} × {figure(clip.thickness)}, DIN 471")


def bearing_name(bearing: Bearing) -> str:
    sizes = " × ".join(map(figure, (bearing.bore, bearing.outside, bearing.width)))
    if bearing.taper:
        return f"Tapered roller bearing {bearing.name}, {sizes}"
    return f"Ball bearing {bearing.name}, {sizes}{', with shields' if bearing.needs_shields else ''}"


def bearing_mass(bearing: Bearing) -> float:
    return _FILLED * 7.85e-3 * pi / 4 * (bearing.outside**2 - bearing.bore**2) * bearing.width


def bearing_part(bearing: Bearing, thrust: int = 1) -> Hardware:
    """The facets of its bore lie outside the circle in which a shaft turns.

    A ball bearing's shields lie under its rings. A tapered one has the thick face of its cup on the side of `thrust`.
    """
    inner = bearing.bore / 2 + 0.55 * TOLERANCE
    outer = bearing.outside / 2
    width = bearing.width
    ring, dip = (outer - inner) / 4, width / 20
    if taper := bearing.taper:
        # From the thick face of the cone, which lies on z = 0, round to its thin face.
        cup_start = width - taper.cup_width
        corners = [(inner, 0.0), (inner + 1.6 * ring, 0.0), (inner + 1.6 * ring, dip), (outer - ring / 2, cup_start)]
        corners += [(outer, cup_start), (outer, width), (outer - 1.4 * ring, width)]
        corners += [(outer - 1.4 * ring, taper.cone_width - dip), (inner + ring, taper.cone_width - dip)]
        corners += [(inner + ring, taper.cone_width), (inner, taper.cone_width)]
        if thrust < 0:
            corners = [(radius, width - height) for radius, height in reversed(corners)]
    else:
        corners = [(inner, 0.0), (inner + ring, 0.0), (inner + ring, dip)]
        corners += [(outer - ring, dip), (outer - ring, 0.0), (outer, 0.0)]
        corners += [(radius, width - height) for radius, height in reversed(corners)]
    meridian = tuple(complex(*corner) for corner in corners)
    return bought([Revolution(meridian, adds=True)], bearing_name(bearing), bearing_mass(bearing))


def hexagon(flats: float) -> Arcs:
    return Bore(flats / 2 / cos(pi / 6), shape="hex", across_flats=flats).arcs()


def screw_length(screw: Screw, least: float) -> float | None:
    """Return the shortest cap screw that is so long, or None if there is none."""
    return next((length for length in screw.cap_lengths if length >= least - 1e-9), None)


def cap_screw(screw: Screw, length: float, shank: float | None = None) -> Hardware:
    """Its head lies under z = 0. In a tapped hole, its `shank` is drawn as thick as that."""
    socket = Prism(hexagon(0.8 * screw.diameter), -screw.diameter - 1, -screw.diameter / 2)
    rod = slab(disc((shank or screw.diameter) / 2), -screw.diameter / 4, length)
    head = slab(disc(screw.head / 2), -screw.diameter, 0.0)
    return bought((head, rod, socket), f"Socket head screw {screw.name} × {figure(length)}")


def threaded_rod(screw: Screw, length: float) -> Hardware:
    description = f"Threaded rod {screw.name}, cut to {figure(length)}"
    return bought((slab(disc(screw.diameter / 2), 0.0, length),), description)


def washer() -> Hardware:
    features = slab(disc(WASHER_OUTSIDE / 2), 0.0, WASHER_THICKNESS), Prism(disc(WASHER_BORE / 2), -1.0, 1.0)
    sizes = " × ".join(map(figure, (WASHER_BORE, WASHER_OUTSIDE, WASHER_THICKNESS)))
    return bought(features, f"Washer {sizes}, ISO 7092")


def nut(screw: Screw) -> Hardware:
    features = (
        slab(hexagon(screw.nut_flats), 0.0, screw.hex_nut),
        Prism(disc(screw.diameter / 2), -1.0, screw.hex_nut + 1),
    )
    return bought(features, f"Hex nut {screw.name}")


def motor_bolts(motor: Motor, angle: float = 0.0) -> list[complex]:
    return [rect(motor.circle / 2, angle + pi / 4 + tau * number / motor.bolts) for number in range(motor.bolts)]


def motor_outline(motor: Motor, margin: float = 0.0) -> Arcs:
    if motor.side >= motor.over_corners:
        return disc(motor.side / 2 + margin)
    radius = motor.over_corners / 2 + margin
    cut = acos((motor.side / 2 + margin) / radius)
    return Arcs.polygon(*(rect(radius, pi / 2 * side + sense * cut) for side in range(4) for sense in (-1, 1)))


def motor_body(motor: Motor) -> Hardware:
    """Its face is on z = 0, and it hangs below."""
    shaft = motor.shaft.bore
    depth = motor.flange + max(_HOLE_DEPTH, 1.5 * motor.screw.diameter)
    features = [
        slab(motor_outline(motor), -motor.length, 0.0),
        slab(disc(motor.pilot / 2), -1.0, motor.pilot_height),
        Prism(disc(shaft / 2 + ROUND_MOTOR_SHAFT), -2.0, motor.pilot_height + 1),
        *(Prism(disc(motor.screw.diameter / 2, centre), -depth, 1.0) for centre in motor_bolts(motor)),
    ]
    for centre in motor_bolts(motor) if motor.flange else ():
        way, room = centre / abs(centre) * rect(1, -pi / 4), 0.75 * motor.screw.nut_flats * (1 + 1j)
        features.append(Prism(Arcs.box(-room, 3 * room).placed(way, centre), -motor.length - 1, -motor.flange))
    name = motor.name
    if motor.shafts_differ:
        name += (
            f", shaft Ø{figure(shaft)} × {figure(motor.shaft_length)}{' with a flat' * bool(motor.shaft.across_flats)}"
        )
    return bought(features, name, motor.mass)
