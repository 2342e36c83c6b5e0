"""The caps that close the bores, with their screws, shims and lip seals."""

from cmath import phase, rect
from collections.abc import Sequence
from math import ceil, pi, radians, tau

from ...arrays import Floats
from ...curves.arcs import Arcs
from ...errors import FrameError, figure
from ...hardware import TOLERANCE
from ...hardware.seals import LipSeal
from ...machine.fastenings import Fastening
from ...machine.hardware import Hardware, bought, cap_screw, made, screw_length, slab
from ...machine.parts import RUBBER
from ...machine.shaft_lines import Purpose
from ...solids.features import Feature, Prism, Revolution, disc, hole
from ...transforms import translation
from ..shafts import Stop
from ..site import FrameSite, upright
from ..spacers import of_steel_if_cast
from .bosses import ROUND_HEAD, WEB, Boss
from .proportions import HousingSizes
from .scope import no_housing

# In mm: between two caps, the shims under the cap of a tapered bearing, and the ledge that a seal is pressed against.
_BETWEEN_CAPS, _SHIMS, _LEDGE = 0.5, 0.5, 1.5
# In mm: a wider bore has six screws in its cap, and not four.
_SIX_SCREWS = 100.0
# A screw that has no room moves round its cap in such steps, and so many of them at most.
_STEP, _MOST_STEPS = radians(5), 9
# In g/mm³, of the ring that a seal fills.
_SEAL_DENSITY = 1.5e-3


def fit_cap(boss: Boss, others: Sequence[Boss]) -> None:
    """Flatten a cap where it would meet another, and find the places of its screws."""
    neighbours = [
        other
        for other in others
        if boss.is_beside(other) and abs(boss.offset_of(other)) < boss.radius + other.radius + 1
    ]
    for other in neighbours:
        offset = boss.offset_of(other)
        rim = (abs(offset) - boss.opening - other.opening - _BETWEEN_CAPS) / 2
        if rim < WEB:
            raise _too_close(boss, other)
        if boss.opening + rim < boss.radius:
            boss.flats.append(offset / abs(offset) * (boss.opening + rim))
    count = 6 if boss.bearing.outside > _SIX_SCREWS else 4
    for number in range(count):
        turns = sorted(range(-_MOST_STEPS, _MOST_STEPS + 1), key=abs)
        places = (rect(boss.screw_circle, tau * (number + 0.5) / count + turn * _STEP) for turn in turns)
        boss.screws += [place for place in places if _has_room(boss, place)][:1]
    angles = sorted(map(phase, boss.screws))
    gaps = [(later - earlier) % tau for earlier, later in zip(angles, [*angles[1:], *angles[:1]], strict=True)]
    if len(angles) < 3 or max(gaps) > pi:
        if neighbours:
            raise _too_close(boss, neighbours[0])
        raise no_housing(f"the screws of the cap on {boss.shaft.label} have no room", "Use a larger bearing")


def _too_close(boss: Boss, other: Boss) -> FrameError:
    cause = f"the bearings of {boss.shaft.lead.name} and {other.shaft.lead.name} are too close for their caps"
    return no_housing(cause, "Use smaller bearings, thinner shafts or larger gears")


def _has_room(boss: Boss, place: complex) -> bool:
    """A screw's head lies wholly on the cap, and its thread wholly in one half."""
    head = boss.screw.head / 2
    return (
        abs(boss.height + place.imag) >= boss.screw.diameter / 2 + WEB
        and all((place / flat).real * abs(flat) + head <= abs(flat) for flat in boss.flats)
        and all(abs(place - other) >= 2 * head + WEB for other in boss.screws)
    )


def _shims(boss: Boss) -> float:
    return _SHIMS if boss.bearing.taper else 0.0


def _plate(boss: Boss) -> float:
    """Return the thickness under the heads of its screws."""
    return float(ceil(1.2 * boss.screw.diameter))


def cap_height(boss: Boss) -> float:
    """Return how far a cap and its screws stand out from the face of their boss."""
    under_seal = boss.seal.width + _LEDGE if boss.seal else 0.0
    return _shims(boss) + max(_plate(boss) + boss.screw.diameter, under_seal)


def _screw_length(boss: Boss, sizes: HousingSizes) -> float:
    length = screw_length(boss.screw, _shims(boss) + _plate(boss) + sizes.thread(boss.screw))
    assert length
    return length


def hole_depth(boss: Boss, sizes: HousingSizes) -> float:
    """Return that of the blind holes in the face of a boss."""
    return _screw_length(boss, sizes) - _shims(boss) - _plate(boss) + boss.screw.diameter / 2


def add_cap(site: FrameSite, boss: Boss, sizes: HousingSizes, pose: Floats, halves: tuple[str, str]) -> None:
    """`halves` are the names of the base and the cover."""
    lead = boss.shaft.lead.name
    on_face = pose @ boss.frame @ translation(z=boss.face)
    seat = on_face @ translation(z=_shims(boss))
    if _shims(boss):
        site.add("shims", of_steel_if_cast(site, _shim_pack(boss)), on_face, lead)
    cap = site.add("cap", _cap(boss, sizes), seat, lead)
    screw = cap_screw(boss.screw, _screw_length(boss, sizes), boss.screw.tapping_hole)
    for place in boss.screws:
        name = site.add("cap_screw", screw, seat @ upright(place, _plate(boss), -1), lead)
        site.fastenings[name] = Fastening(threads=(halves[boss.height + place.imag > 0],))
    if boss.seal:
        start = cap_height(boss) - boss.seal.width
        name = site.add("seal", _seal(boss.seal), on_face @ translation(z=start), lead)
        site.fastenings[name] = Fastening(grips=(cap,))
        low, high = boss.shaft_heights(boss.face + start, boss.face + cap_height(boss))
        boss.shaft.stops.append(Stop(low, high, name, Purpose.SEALS))


def _rim_cuts(boss: Boss, high: float) -> list[Feature]:
    """Return the holes for the screws, and the flats."""
    cuts: list[Feature] = [hole(boss.screw.clearance_hole / 2, place, -1.0, high + 1) for place in boss.screws]
    for flat in boss.flats:
        beyond = Arcs.box(complex(0, -boss.radius), complex(boss.radius, boss.radius))
        cuts.append(Prism(beyond.placed(flat / abs(flat), flat), -1.0, high + 1, outlined=True))
    return cuts


def _shim_pack(boss: Boss) -> Hardware:
    features = slab(disc(boss.radius), 0.0, _SHIMS), hole(boss.bore_radius + ROUND_HEAD, 0j, -1.0, 1.0)
    description = f"Shims under a cap, about {figure(_SHIMS)} in all, to set the play of the bearings"
    return made([*features, *_rim_cuts(boss, _SHIMS)], description)


def _cap(boss: Boss, sizes: HousingSizes) -> Hardware:
    """Its seat is on z = 0, and its spigot hangs below. A printed one is flat outside, to lie on the bed."""
    plate, top = _plate(boss), cap_height(boss) - _shims(boss)
    spigot = boss.spigot_end - boss.face - _shims(boss)
    is_thick = bool(boss.seal) and sizes.is_printed
    features: list[Feature] = [
        slab(disc(boss.radius), 0.0, top if is_thick else plate),
        slab(disc(boss.bore_radius), spigot, plate / 2),
        Prism(disc(boss.spigot_hollow), spigot - 1, WEB / 2 if boss.seal else 0.0),
        *_rim_cuts(boss, top),
    ]
    if seal := boss.seal:
        features += [] if is_thick else [slab(disc(seal.outside / 2 + max(WEB, plate / 2)), plate / 2, top)]
        features.append(hole(seal.outside / 2, 0j, top - seal.width, top + 1, outlined=False))
        features.append(Prism(disc(min(seal.outside / 2 - _LEDGE, boss.bore_radius - WEB)), 0.0, top))
        features += [hole(boss.screw.head / 2 + ROUND_HEAD, place, plate, top + 1, False) for place in boss.screws]
    kind = f"Cap for a seal of Ø{figure(seal.outside)}" if seal else "Blind cap"
    description = (
        f"{kind}, Ø{figure(2 * boss.radius)}, with a spigot Ø{figure(boss.bearing.outside)} × {figure(-spigot, 2)}"
    )
    return made(features, description)._replace(material=sizes.material)


def _seal(seal: LipSeal) -> Hardware:
    """Its hollow side, on z = 0, faces the oil. The facets of its lip lie outside the circle of the shaft."""
    inner, outer, width = seal.shaft / 2 + 0.55 * TOLERANCE, seal.outside / 2, seal.width
    skin = (outer - inner) / 4
    corners = [(inner, 0.2 * width), (inner + 1.5 * skin, 0.1 * width), (inner + 1.5 * skin, 0.7 * width)]
    corners += [(outer - skin, 0.7 * width), (outer - skin, 0.0), (outer, 0.0), (outer, width)]
    corners += [(inner + skin / 2, width), (inner, 0.4 * width)]
    description = f"Lip seal {' × '.join(map(figure, seal))}{', DIN 3760 A' if seal.is_standard else ''}"
    mass = _SEAL_DENSITY * pi * (outer**2 - inner**2) * width
    ring = Revolution(tuple(complex(*corner) for corner in corners), adds=True)
    return bought([ring], description, mass)._replace(material=RUBBER)
