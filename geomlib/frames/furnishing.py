"""The last steps for any shaft, once its bearings stand: its end outside, its rod, and all the small parts on it."""

from cmath import rect
from dataclasses import replace
from math import ceil, tau

from ..bodies.body import SetScrewSizes
from ..design.keys import NONE
from ..errors import figure
from ..hardware.screws import screw_for
from ..machine.hardware import made, slab
from ..machine.rods import USUAL_OVERHANG, end_keyseat, keyed_overhang
from ..machine.shaft_lines import Purpose
from ..machine.summary import output_of
from ..solids.features import Prism, disc, hole, radial
from ..transforms import spin, translation
from .fitting import bolt_margin
from .hub_fittings import set_screws_of_hub
from .retainers import add_retainers
from .rods import add_hub_fittings, add_rod, add_set_screws, driving_end
from .shafts import ShaftPlan, Stop
from .site import FrameSite
from .spacers import add_spacers

_FLANGE_BOLTS = 6


def has_flange(site: FrameSite, shaft: ShaftPlan) -> bool:
    return site.frame.output == "flange" and output_of(site.assembly) in shaft.members


def _ends_in_key(site: FrameSite, shaft: ShaftPlan) -> bool:
    """A shop that cuts keyseats for the gears, or teeth on the shaft, cuts one for the coupling too."""
    saddled = {name for name, gear in site.assembly.design.gears.items() if gear.key_type == "saddle"}
    has_keys = any((seat.bore.key_width and seat.gear not in saddled) or seat.is_cut for seat in shaft.seats)
    is_plain = shaft.sections.ends.is_round and not (shaft.inner or shaft.held)
    return has_keys and is_plain and site.assembly.design.making.process == NONE


def let_out(site: FrameSite, shaft: ShaftPlan, side: int, face: float, taken: float = 0.0) -> None:
    """Let a shaft stand out beyond a face. Other parts have `taken` so much of the room there for a flange."""
    shaft.exit = side, face
    if not has_flange(site, shaft):
        is_keyed = _ends_in_key(site, shaft)
        usual = keyed_overhang(shaft.journal) if is_keyed else USUAL_OVERHANG
        shaft.extend(side, face + side * (usual if site.frame.overhang is None else site.frame.overhang))
        if is_keyed:
            shaft.end_key = end_keyseat(shaft.journal, *sorted((face, shaft.ends[side > 0])))
        return
    start = face + side * (taken + site.frame.gap)
    end = start + side * flange_size(shaft)[1]
    shaft.extend(side, end)
    shaft.flange = min(start, end)


def flange_size(shaft: ShaftPlan) -> tuple[float, float]:
    """Return the radius and the thickness of an output flange."""
    screw = screw_for(max(shaft.journal, 5.0))
    return _flange_circle(shaft) / 2 + bolt_margin(screw), max(2.5 * screw.diameter, 0.75 * shaft.journal)


def _flange_circle(shaft: ShaftPlan) -> float:
    """The bolt circle is a round figure."""
    return 5 * ceil((shaft.journal + 4 * bolt_margin(screw_for(max(shaft.journal, 5.0)))) / 5)


def furnish(site: FrameSite, shaft: ShaftPlan) -> None:
    if not shaft.rod:
        add_rod(site, shaft)
    add_hub_fittings(site, shaft)
    add_retainers(site, shaft)
    add_spacers(site, shaft)
    if shaft.flange is not None:
        _add_flange(site, shaft, shaft.flange)


def _add_flange(site: FrameSite, shaft: ShaftPlan, low: float) -> None:
    """The flat drives it, and a set screw on the flat keeps it in its place."""
    screw = screw_for(max(shaft.journal, 5.0))
    radius, thickness = flange_size(shaft)
    circle, bore = _flange_circle(shaft), driving_end(shaft)
    places = [
        rect(circle / 2, bore.key_angle + tau * (number + 0.5) / _FLANGE_BOLTS) for number in range(_FLANGE_BOLTS)
    ]
    features = [
        slab(disc(radius), 0.0, thickness),
        Prism(bore.arcs(), -1.0, thickness + 1, fitted=True),
        Prism(
            disc(screw.tapping_hole / 2), bore.inner_radius / 2, radius + 1, place=radial(bore.key_angle, thickness / 2)
        ),
        *(hole(screw.tapping_hole / 2, place, -1.0, thickness + 1, outlined=False) for place in places),
    ]
    description = f"Output flange, with {_FLANGE_BOLTS} holes to tap {screw.name} on Ø{figure(circle)}"
    name = site.add("output_flange", made(features, description), translation(z=low), "", shaft.lead)
    shaft.stops.append(Stop(low, low + thickness, name, Purpose.DRIVES))
    length = max(length for length in screw.set_lengths if length <= radius - bore.radius)
    sizes = SetScrewSizes(screw, 1, NONE, length, low + thickness / 2, 0.0, (bore.radius, radius))
    fittings = set_screws_of_hub(sizes, replace(bore, key_angle=0.0))
    assert shaft.rod
    add_set_screws(site, shaft, name, fittings, spin(bore.key_angle), (shaft.rod,))
