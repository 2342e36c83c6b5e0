"""The pin of a linkage, with all that goes on it: spacers between the links, and a circlip or a nut at its end."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, cos, floor, inf, pi
from typing import NamedTuple

from ..arrays import Floats
from ..bodies.stock import body_from_stock
from ..errors import figure
from ..hardware import TOLERANCE
from ..hardware.retainers import CIRCLIPS, SHIM_STEP, SHIMS, Circlip
from ..hardware.screws import LARGE_SCREWS, SCREWS, Screw
from ..solids.features import Prism, Revolution, disc
from .hardware import (
    BEYOND_NUT,
    Hardware,
    bought,
    cap_screw,
    circlip_part,
    hexagon,
    nut,
    shims,
    slab,
    threaded_rod,
    tube,
)
from .parts import STEEL, Item, Supply

# In mm: on each side of a pin, between it and a link that turns on it.
RUNNING_FIT = 0.05
# In mm: between two neighbours on a pin.
FLOAT = 0.05
# In mm: between parts that pass each other.
CLEARANCE = 0.4
_THINNEST_SPACER = 0.8
_THINNEST_LONG_SCREW = 3.0
_SCREWS = {screw.diameter: screw for screw in (*SCREWS.values(), *LARGE_SCREWS)}
# The outside diameter and the thickness of DIN 9021, by the pin. Pins of 15 and 17 take that for M16.
# fmt: off
_LARGE_WASHERS: dict[float, tuple[float, float]] = {
    2: (6, 0.5), 2.5: (8, 0.8), 3: (9, 0.8), 4: (12, 1), 5: (15, 1.2), 6: (18, 1.6), 8: (24, 2), 10: (30, 2.5),
    12: (37, 3), 15: (50, 3), 16: (50, 3), 17: (50, 3), 20: (60, 4), 24: (72, 5),
}
# fmt: on


def pin_diameters(are_screws: bool) -> list[float]:
    """A shop turns its pins, but for those that are too thin for a circlip."""
    return sorted(_SCREWS if are_screws else {2, 2.5, *(size for size in CIRCLIPS if size <= max(_SCREWS))})


@dataclass(frozen=True)
class PinSizes:
    """A turned pin with a head and a circlip, or else a cap screw with a self-locking nut. Lengths are in mm."""

    diameter: float
    wants_screw: bool
    # The thickness of the sheet from which a laser cuts the spacers.
    sheet: float | None = None

    @property
    def screw(self) -> Screw | None:
        return _SCREWS[self.diameter] if self.wants_screw or self.diameter not in CIRCLIPS else None

    @property
    def clip(self) -> Circlip:
        return CIRCLIPS[self.diameter]

    @property
    def hole_radius(self) -> float:
        return self.diameter / 2 + RUNNING_FIT

    @property
    def seat_radius(self) -> float:
        """That of its hole in a gear or a plate. A turned pin is pressed into that."""
        return self.hole_radius if self.screw else self.diameter / 2 + TOLERANCE

    @property
    def head_radius(self) -> float:
        """Thin screws are short, so their heads get the room of the nut on a threaded rod."""
        if not self.screw:
            return max(0.75 * self.diameter, self.diameter / 2 + 1)
        return self.nut_radius if self.diameter < _THINNEST_LONG_SCREW else self.screw.head / 2

    @property
    def nut_radius(self) -> float:
        return self.screw.nut_flats / 2 / cos(pi / 6) if self.screw else 0.0

    @property
    def head_height(self) -> float:
        return self.diameter if self.screw else max(0.2 * self.diameter, 1.0)

    @property
    def nut_height(self) -> float:
        """Of DIN 985."""
        return max(self.diameter, min(self.diameter + 1, 5.0))

    @property
    def clamp_height(self) -> float:
        """Of the thin nut of ISO 4035, which clamps a screw to a gear or a plate."""
        return (self.screw and self.screw.square_nut) or self.diameter / 2

    @property
    def spacer_radius(self) -> float:
        is_of_shims = self.sheet and self.diameter in SHIMS
        return SHIMS[self.diameter] / 2 if is_of_shims else max(0.75 * self.diameter, self.diameter / 2 + 1.2)

    @property
    def keeper_radius(self) -> float:
        """That of the large washers which keep a block in its slot."""
        return _LARGE_WASHERS[self.diameter][0] / 2

    @property
    def keeper_thickness(self) -> float:
        return _LARGE_WASHERS[self.diameter][1]

    @property
    def radius(self) -> float:
        """That of the widest part on it, but for keepers."""
        end = self.nut_radius or self.clip.groove / 2 + 1.05 * self.clip.lug
        return max(self.head_radius, self.spacer_radius, end)

    def needs_rod(self, grip: float) -> bool:
        """Say whether no cap screw is long enough."""
        return self.screw is not None and grip + self.tail(grip) > self.screw.cap_lengths[-1] + 1e-6

    def tail(self, grip: float) -> float:
        """Return how far it stands out beyond what it holds, if that is `grip` long."""
        if not self.screw:
            return FLOAT + self.clip.groove_width + max(0.12 * self.diameter, 0.8)
        least = FLOAT + self.nut_height + BEYOND_NUT
        if grip == inf:
            return least + 5
        lengths = (length for length in self.screw.cap_lengths if length >= grip + least - 1e-9)
        return next(lengths, 10 * ceil((grip + least) / 10)) - grip

    @property
    def layer_gap(self) -> float:
        """The room between two layers of links. A head fits into it, and so does a circlip."""
        highest = max(self.head_height + FLOAT, self.keeper_thickness, 0.0 if self.screw else self.tail(0.0))
        return ceil(2 * (highest + CLEARANCE)) / 2


class PinLayer(NamedTuple):
    """A part that a pin goes through, from z = `low` to `high`. It has no name if it is a frame that is not there."""

    low: float
    high: float
    part: str
    # It is a block in a slot, and has a keeper on each side.
    is_block: bool = False
    # It is the gear or the plate that the pin is fastened in.
    is_seat: bool = False
    # It is the leg of a spring, which only rests against the pin's spacer.
    is_beside: bool = False


class _Stretch(NamedTuple):
    """What a pin passes through, along itself. A layer has no `role`."""

    start: float
    end: float
    role: str = ""


class PinPart(NamedTuple):
    """It stands so far from the underside of the pin's head, along the pin."""

    role: str
    hardware: Hardware
    distance: float


@dataclass(frozen=True, kw_only=True)
class PinStack:
    """A pin in the plane of its linkage."""

    name: str
    sizes: PinSizes
    # Where it stands at rest.
    place: complex
    # The part with which it moves. With None it is fixed.
    carried_by: str | None
    layers: tuple[PinLayer, ...]
    # +1 if it points up from its head, and −1 if it points down.
    way: int = 1
    # How deep its head lies in the first part.
    sunk: float = 0.0

    @property
    def is_fixed(self) -> bool:
        return self.carried_by is None

    @property
    def radius(self) -> float:
        """That of the widest part on it."""
        has_keepers = any(layer.is_block for layer in self.layers)
        return max(self.sizes.radius, self.sizes.keeper_radius if has_keepers else 0.0)

    @property
    def seats(self) -> tuple[str, ...]:
        return tuple(layer.part for layer in self.layers if layer.is_seat)

    def _filled(self) -> list[_Stretch]:
        """Return its layers with their keepers, and the nut that clamps a screw to its seat if that has room."""
        keeper = self.sizes.keeper_thickness
        filled = list[_Stretch]()
        for layer in self.layers:
            start, end = sorted((self.way * layer.low, self.way * layer.high))
            if layer.is_beside:
                # The spacers go on past it.
                ends = ((start, self.layers[0 if self.way > 0 else -1]), (end, self.layers[-1 if self.way > 0 else 0]))
                filled += [_Stretch(height, height) for height, outermost in ends if layer is outermost]
                continue
            filled.append(_Stretch(start, end))
            if layer.is_block:
                filled.append(_Stretch(start - FLOAT - keeper, start - FLOAT, "keeper"))
                filled.append(_Stretch(end + FLOAT, end + FLOAT + keeper, "keeper"))
        # One keeper serves two blocks that lie so close.
        filled.sort()
        filled = [*filled[:1], *(own for before, own in pairwise(filled) if own.start >= before.end or not own.role)]
        if self.sizes.screw and (clamp := self._clamp(filled)):
            filled.append(clamp)
        return sorted(filled)

    @property
    def _starts_in_seat(self) -> bool:
        return self.layers[0 if self.way > 0 else -1].is_seat

    def _clamp(self, filled: list[_Stretch]) -> _Stretch | None:
        """The thin nut lies on the face of the seat that looks at the links."""
        faces = [self.way * face for layer in self.layers if layer.is_seat for face in (layer.low, layer.high)]
        if not faces:
            return None
        height = self.sizes.clamp_height
        start = max(faces) if self._starts_in_seat else min(faces) - height
        has_room = all(min(own.end, start + height) - max(own.start, start) < 1e-6 for own in filled)
        return _Stretch(start, start + height, "clamp_nut") if has_room else None

    @property
    def head_face(self) -> float:
        """The height of the underside of its head."""
        return self.way * (self._filled()[0].start + self.sunk - (0.0 if self._starts_in_seat else FLOAT))

    @property
    def span(self) -> tuple[float, float]:
        """Its lowest and its highest point."""
        start, end = self.way * self.head_face, self._filled()[-1].end
        low, high = sorted(
            (self.way * (start - self.sizes.head_height), self.way * (end + self.sizes.tail(end - start)))
        )
        return low, high

    def parts(self) -> Iterator[PinPart]:
        """Yield the pin itself first, and last what closes it. Their Z points along it."""
        origin = self.way * self.head_face
        sizes, screw = self.sizes, self.sizes.screw
        filled = [_Stretch(start - origin, end - origin, role) for start, end, role in self._filled()]
        grip = round(filled[-1].end, 6)
        if screw and sizes.needs_rod(grip) and (not self.sunk or sizes.nut_radius <= sizes.head_radius):
            length = ceil(sizes.head_height + grip + FLOAT + sizes.nut_height + BEYOND_NUT)
            yield PinPart("", threaded_rod(screw, length), -sizes.head_height)
            yield PinPart("head_nut", nut(screw), -screw.hex_nut)
        else:
            yield PinPart("", _pin(sizes, grip), 0.0)
        for start, _, role in filled:
            if role == "keeper":
                yield PinPart(role, _keeper(sizes), start)
            elif role and screw:
                yield PinPart(role, _nut(screw, sizes.clamp_height, f"Thin nut {screw.name}, ISO 4035"), start)
        for lower, upper in pairwise(filled):
            yield from _spacers(sizes, lower.end + FLOAT, round(upper.start - lower.end - 2 * FLOAT, 6))
        if screw:
            yield PinPart("nut", _nut(screw, sizes.nut_height, f"Self-locking nut {screw.name}, DIN 985"), grip + FLOAT)
        else:
            yield PinPart("circlip", circlip_part(sizes.clip), grip + FLOAT)


class PlacedPin(NamedTuple):
    """A pin, and the frame in the assembly in which its place and its heights count."""

    plane: Floats
    stack: PinStack


def _pin(sizes: PinSizes, grip: float) -> Hardware:
    length = round(grip + sizes.tail(grip), 6)
    if sizes.screw:
        return cap_screw(sizes.screw, length)
    radius, clip = sizes.diameter / 2, sizes.clip
    start, end = grip + FLOAT, grip + FLOAT + clip.groove_width
    groove = (
        complex(clip.groove / 2, start),
        complex(radius + 1, start),
        complex(radius + 1, end),
        complex(clip.groove / 2, end),
    )
    head = slab(disc(sizes.head_radius), -sizes.head_height, 0.0)
    description = (
        f"Pin Ø{figure(sizes.diameter)} × {figure(length, 2)} under a head Ø{figure(2 * sizes.head_radius)} × "
        f"{figure(sizes.head_height)}; groove Ø{figure(clip.groove)} from {figure(start, 2)} to {figure(end, 2)}"
    )
    body = body_from_stock((head, slab(disc(radius), -sizes.head_height / 2, length), Revolution(groove)))
    return Hardware(body, Item(description, Supply.MACHINED), STEEL)


def _nut(screw: Screw, height: float, description: str) -> Hardware:
    bore = Prism(disc(screw.diameter / 2), -1.0, height + 1)
    return bought((slab(hexagon(screw.nut_flats), 0.0, height), bore), description)


def _keeper(sizes: PinSizes) -> Hardware:
    thickness = sizes.keeper_thickness
    bore = Prism(disc(sizes.hole_radius + TOLERANCE), -1.0, thickness + 1)
    measures = " × ".join(map(figure, (sizes.diameter, 2 * sizes.keeper_radius, thickness)))
    return bought((slab(disc(sizes.keeper_radius), 0.0, thickness), bore), f"Large washer {measures}")


def _spacers(sizes: PinSizes, start: float, length: float) -> Iterator[PinPart]:
    """A laser's spacers are rings of its sheet, with shims for the rest. Shims also fill what is too thin to make."""
    radius, inner = sizes.spacer_radius, sizes.hole_radius
    has_shims = sizes.diameter in SHIMS
    while has_shims and sizes.sheet and length >= sizes.sheet:
        yield PinPart("spacer", tube("Spacer", radius, inner, sizes.sheet), start)
        start, length = start + sizes.sheet, length - sizes.sheet
    if has_shims and (sizes.sheet or length < _THINNEST_SPACER):
        if (rest := round(floor(length / SHIM_STEP + 1e-6) * SHIM_STEP, 6)) > 0:
            yield PinPart("washer", shims(sizes.diameter, rest), start)
    elif length >= _THINNEST_SPACER / 2:
        yield PinPart("spacer", tube("Spacer", radius, inner, length, is_flat=False), start)
