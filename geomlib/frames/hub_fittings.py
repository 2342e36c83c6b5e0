"""What goes into the hub of a gear: its keys, and its set screws with their nuts or inserts."""

from collections.abc import Iterator
from math import pi, tau
from typing import NamedTuple

import numpy as np

from ..bodies.body import Body, SetScrewSizes
from ..bodies.hubs import bore_span
from ..curves.arcs import Arcs
from ..design.keys import NONE
from ..errors import figure
from ..hardware.parallel_keys import finished_length, inch_section, is_metric_section, key_and_keyseat
from ..machine.hardware import Hardware, bought, hexagon, moved_hardware, slab
from ..machine.parts import STEEL, Item, Supply
from ..solids.contours import Bore
from ..solids.features import Prism, disc, matrix_of, moved, radial
from ..transforms import spin
from .sections import outline_points

# In g/cm³.
_STEEL, _BRASS = 7.85, 8.5
# In mm, between a nut and the inner wall of its pocket.
_NUT_PLAY = 0.15
# In mm: the play at each end of a key, and the thinnest wall that its keyseat leaves of the seat there.
_KEY_PLAY, _THINNEST_END = 0.01, 0.3


class Fitting(NamedTuple):
    """It is drawn in the gear's frame, and faces the `angle`."""

    role: str
    hardware: Hardware
    angle: float
    # What must be cut from the shaft for it.
    keyseat: Prism | None = None


def keys_of_hub(body: Body, bore: Bore, is_saddle: bool) -> Iterator[Fitting]:
    return keys_between(*bore_span(body), bore, is_saddle)


def keys_between(low: float, high: float, bore: Bore, is_saddle: bool = False) -> Iterator[Fitting]:
    """A key is bought finished, or cut from key steel. One of a section that no dealer has is made."""
    if not bore.key_width:
        return
    width = bore.key_width
    height, sunk = (bore.key_depth, 0.0) if is_saddle else key_and_keyseat(2 * bore.radius, width, bore.key_depth)
    supply, length = Supply.BOUGHT, int(high - low + 1e-9) or high - low
    if not is_metric_section(width, height):
        inches = inch_section(width, height)
        supply, source = (Supply.BOUGHT, f", cut from {inches} inch key steel") if inches else (Supply.MACHINED, "")
    elif not is_saddle and (finished := finished_length(width, high - low)):
        length, source = finished, ", DIN 6885"
    else:
        source = ", cut from key steel"
    sizes = " × ".join(map(figure, (width, height, length)))
    description = (
        f"Saddle key {sizes}{source}, to lie on a plain shaft" if is_saddle else f"Parallel key {sizes}{source}"
    )
    item = Item(description, supply, _STEEL * width * height * length / 1000)
    start = (low + high - length) / 2
    foot = complex(bore.radius - sunk, -width / 2)
    key = bought([slab(Arcs.box(foot, foot + complex(height, width)), start, start + length)], description)
    key = key._replace(item=item, material=STEEL if supply is Supply.MACHINED else None)
    spare = start - low if 0 < start - low < _THINNEST_END else 0.0
    slot = Arcs.box(foot, complex(2 * bore.radius, width / 2))
    keyseat = Prism(slot, start - spare - _KEY_PLAY, start + length + spare + _KEY_PLAY)
    for number in range(bore.key_count):
        angle = bore.key_angle + tau * number / bore.key_count
        yield Fitting(
            "key", moved_hardware(key, spin(angle)), angle, None if is_saddle else moved(keyseat, spin(angle))
        )


def set_screws_of_hub(sizes: SetScrewSizes, shaft: Bore) -> Iterator[Fitting]:
    """Yield each nut or insert before its screw. `shaft` is the section that the screws press on, with any key.

    Threads are drawn as thick as their tapping holes.
    """
    screw = sizes.screw
    points = outline_points(shaft)
    core = screw.tapping_hole / 2
    description = f"Set screw {screw.name} × {figure(sizes.length)}, flat point, ISO 4026"
    for number in range(sizes.number):
        angle = sizes.step * number
        place = matrix_of(radial(angle, sizes.height))
        ahead = points * np.exp(-1j * angle)
        under = ahead.real[(abs(ahead.imag) <= core + 0.05) & (ahead.real > 0)]
        tip = round(float(under.max()) + 0.002, 3)
        if sizes.nut != NONE:
            role, holder = _thread_holder(sizes, tip)
            yield Fitting(role, moved_hardware(holder, place), angle)
        mass = _STEEL * pi * core**2 * sizes.length / 1000
        rod = bought([slab(disc(core), tip, tip + sizes.length)], description, mass)
        yield Fitting("set_screw", moved_hardware(rod, place), angle)


def _thread_holder(sizes: SetScrewSizes, tip: float) -> tuple[str, Hardware]:
    screw = sizes.screw
    inner, outer = sizes.pocket
    thread = Prism(disc(screw.tapping_hole / 2), 0.0, outer + 1)
    hole = pi / 4 * screw.tapping_hole**2
    if sizes.nut == "insert":
        mass = _BRASS * (pi / 4 * screw.insert_hole**2 - hole) * screw.insert_length / 1000
        lengths = f"up to {figure(screw.insert_length)} long, for a hole of Ø{figure(screw.insert_hole)}"
        body = slab(disc(screw.insert_hole / 2), max(outer - screw.insert_length, inner, tip), outer)
        return "insert", bought([body, thread], f"Heat-set insert {screw.name}, {lengths}", mass)
    start, half = inner + _NUT_PLAY, screw.nut_flats / 2 * (1 + 1j)
    if sizes.nut == "hex":
        mass = _STEEL * (3**0.5 / 2 * screw.nut_flats**2 - hole) * screw.hex_nut / 1000
        body = slab(hexagon(screw.nut_flats), start, start + screw.hex_nut)
        return "nut", bought([body, thread], f"Hex nut {screw.name}", mass)
    mass = _STEEL * (screw.nut_flats**2 - hole) * screw.square_nut / 1000
    body = slab(Arcs.box(-half, half), start, start + screw.square_nut)
    return "nut", bought([body, thread], f"Square nut {screw.name}, thin, DIN 562", mass)
