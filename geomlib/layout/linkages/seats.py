"""Where a pin stands in a gear: whether it has plain material round it there, and the hole that it gets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...arrays import Floats
from ...bodies.body import Body, PinHoleSizes
from ...cache import cached
from ...machine.assembly import Assembly
from ...machine.parts import Part
from ...machine.pins import FLOAT, PinSizes
from ...solids.booleans import as_manifold, library
from ...solids.features import Prism, disc, hole

# In mm: round a pin's head, where that lies in a gear, and beyond that to the roots or the bore.
_ROUND_HEAD, _WALL = 0.2, 0.4
# The faces round a seat count as flat and whole if they hold this share of a cylinder between them.
_FULL = 0.995
_SEGMENTS = 48


class PinSeat(NamedTuple):
    """A pin's place in a part's own frame, and the part's faces there."""

    point: complex
    low: float
    high: float
    # How deep the head lies in the part. It is flush if the part is thick enough, and not cut from sheet.
    sunk: float


def seat_in(body: Body, point: complex, sizes: PinSizes) -> PinSeat | None:
    """Return None if the head or the spacer would meet the teeth, the bore, a hub or an opening."""
    if not (faces := _flat_faces(body, point, sizes.head_radius + _ROUND_HEAD + _WALL)):
        return None
    low, high = faces
    depth = sizes.head_height + 2 * FLOAT
    return PinSeat(point, low, high, depth if not sizes.sheet and high - low >= depth + 0.5 * sizes.diameter else 0.0)


@cached(64)
def _flat_faces(body: Body, point: complex, radius: float) -> tuple[float, float] | None:
    room = body.envelope
    probe = library().Manifold.cylinder(room.high - room.low + 2, radius, radius, _SEGMENTS)
    section = probe.volume() / (room.high - room.low + 2)
    core = _solid_of(body) ^ probe.translate((point.real, point.imag, room.low - 1))
    if core.is_empty():
        return None
    _, _, low, _, _, high = core.bounding_box()
    return (round(low, 6), round(high, 6)) if core.volume() >= _FULL * section * (high - low) else None


@cached(8)
def _solid_of(body: Body) -> Any:
    return as_manifold(body.solid())


def drilled(assembly: Assembly, name: str, seat: PinSeat, sizes: PinSizes, head_side: int) -> Assembly:
    """Return it with a hole in a component and in its copies. `head_side` is +1 if the head lies toward its +Z.

    Gears that are joined in it get the hole too, as they may be cut one by one.
    """
    # The facets of the hole lie outside the pin.
    radius = max(sizes.seat_radius, sizes.diameter / 2 + assembly.components[name].body.tolerance / 2)
    features = [hole(radius, seat.point, seat.low - 1, seat.high + 1)]
    recess = None
    if seat.sunk:
        span = (seat.high - seat.sunk, seat.high + 1) if head_side > 0 else (seat.low - 1, seat.low + seat.sunk)
        features.append(Prism(disc(sizes.head_radius + _ROUND_HEAD, seat.point), *span, fitted=True))
        recess = 2 * (sizes.head_radius + _ROUND_HEAD), head_side * seat.sunk

    def with_hole(body: Body, pose: Floats) -> Body:
        """The pose is that of the component in the body's frame."""
        turn, rise = complex(*pose[:2, 0].round(12)), float(pose[2, 3])
        own = [
            replace(cut, outline=cut.outline.placed(turn), low=cut.low + rise, high=cut.high + rise) for cut in features
        ]
        body = body.having(own, abs(seat.point) + sizes.head_radius + _ROUND_HEAD)
        sizes_of_hole = PinHoleSizes(2 * radius if sizes.screw else sizes.diameter, seat.point * turn, recess)
        return replace(body, pin_holes=(*body.pin_holes, sizes_of_hole))

    def changed(parts: Mapping[str, Part]) -> dict[str, Part]:
        bodies = {
            part.body_name: with_hole(part.body, assembly.seen_from(own, name).round(9))
            for own, part in parts.items()
            if assembly.component_of(own) == name and abs(seat.point) < part.body.envelope.radius
        }
        return {
            own: replace(part, body=bodies[part.body_name]) if part.body_name in bodies else part
            for own, part in parts.items()
        }

    return replace(assembly, parts=changed(assembly.parts), added=changed(assembly.added))
