"""Lines that share an axis: to which side each leaves, and which is hollow so that another can pass through it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from ..design.keys import NONE
from ..errors import listed
from ..machine.assembly import Assembly
from ..machine.summary import open_inputs, output_of
from .shafts import is_central
from .site import no_frame


class _Line(NamedTuple):
    """`name` is its first member."""

    name: str
    height: float
    # It is a ring alone, whose flange may go to either side.
    is_ring: bool
    is_held: bool
    has_motor: bool
    is_output: bool
    # It must come out to a plate.
    needs_side: bool
    # It must come out at the front.
    has_hand: bool


@dataclass
class AxisPlan:
    """Lines go by their first members."""

    # To which side, −1 or +1, a line must leave, if it shares its axis.
    sides: dict[str, int] = field(default_factory=dict)
    # The line that runs in each hollow one.
    sleeves: dict[str, str] = field(default_factory=dict)


def is_parallel(assembly: Assembly) -> bool:
    return all(part.mount[2, 2] > 1 - 1e-9 for part in assembly.parts.values())


def plan_axes(assembly: Assembly) -> AxisPlan:
    plan = AxisPlan()
    frame = assembly.design.frame
    assert frame
    wants_tube = frame.output == "hollow"
    for lines in _lines_by_axis(assembly) if is_parallel(assembly) else ():
        is_tube = wants_tube and any(line.is_output for line in lines)
        ways = [way for way in _ways(lines) if all(_is_sound(side) for side in way)]
        ways = [way for way in ways if not is_tube or any(side[1:] and side[1].is_output for side in way)]
        ways = [way for way in ways if not (frame.plates and any(line.has_hand for line in way[0]))]
        if not ways and not is_tube:
            names = listed([line.name for line in lines if line.needs_side])
            raise no_frame(
                f"{names} share an axis, and cannot all come out", "Change what is held or what the motor turns"
            )
        if not ways:
            continue
        for side, leaving in zip((-1, 1), min(ways, key=lambda way: _awkwardness(way, lines)), strict=True):
            plan.sides |= {line.name: side for line in leaving if len(lines) > 1}
            plan.sleeves |= {outer.name: leaving[0].name for outer in leaving[1:]}
    output = next(line[0] for line in assembly.design.shafts if output_of(assembly) in line)
    if wants_tube and not (frame.plates and output in plan.sleeves):
        raise frame.refuse(
            "output", 'needs plates, and a shaft on the axis of the output to pass through it. Use "shaft".'
        )
    if plan.sleeves and not frame.plates:
        raise frame.refuse("plates", "leaves nothing to hold the hollow shaft that this train needs. Use true.")
    return plan


def _lines_by_axis(assembly: Assembly) -> list[list[_Line]]:
    design = assembly.design
    assert design.frame
    output = output_of(assembly)
    axes = dict[tuple[float, ...], list[_Line]]()
    for members in design.shafts:
        solid = [name for name in members if name in design.carriers or design.gears[name].side > 0]
        solid = [name for name in solid if not assembly.parts[name].body.blank.pointer]
        is_held = not set(members).isdisjoint(design.held)
        first = assembly.parts[(solid or members)[0]]
        if members[0] in design.carrier_of or first.joint.slides or (is_held and not solid):
            continue
        is_end = output in members or not set(members).isdisjoint(open_inputs(assembly))
        has_hand = any(assembly.parts[name].body.blank.pointer for name in members)
        line = _Line(
            name=members[0],
            height=float(first.mount[2, 3]) + first.body.envelope.high,
            is_ring=not solid,
            is_held=is_held,
            has_motor=design.frame.motor != NONE and assembly.input in members,
            is_output=output in members,
            needs_side=is_end or is_held or not solid or not is_central(design, members),
            has_hand=has_hand,
        )
        axes.setdefault(tuple(first.mount[:2, 3].round(5) + 0.0), []).append(line)
    return [sorted(lines, key=lambda line: line.height) for lines in axes.values()]


# The lines that leave downward and those that leave upward, each from the innermost shaft on.
_Way = tuple[list[_Line], list[_Line]]


def _ways(lines: Sequence[_Line]) -> Iterator[_Way]:
    solids = [line for line in lines if line.needs_side and not line.is_ring]
    rings = [line for line in lines if line.is_ring]
    for count, sides in product(range(len(solids) + 1), product((1, -1), repeat=len(rings))):
        below, above = ([ring for ring, own in zip(rings, sides, strict=True) if own == side] for side in (-1, 1))
        if not (below and above and below[-1].height > above[0].height):
            yield [*solids[:count][::-1], *below[::-1]], [*solids[count:], *above]


def _is_sound(leaving: Sequence[_Line]) -> bool:
    """A shaft that is held needs a plate at its end, and a motor's shaft is too short for a tube."""
    return len(leaving) < 2 or (
        len(leaving) == 2 and not leaving[0].is_held and not any(line.has_motor for line in leaving)
    )


def _awkwardness(way: _Way, lines: Sequence[_Line]) -> tuple[int, int, int, int]:
    """Count hollow shafts, those in gears, floating lines that a shaft must pass, and outputs that leave downward."""
    floating = [line for line in lines if not line.needs_side]
    passed = sum(
        side * (other.height - line.height) > 0
        for side, leaving in zip((-1, 1), way, strict=True)
        for line in leaving
        for other in floating
        if not line.is_ring
    )
    hollow = [leaving[1] for leaving in way if len(leaving) > 1]
    return len(hollow), sum(not line.is_ring for line in hollow), passed, sum(line.is_output for line in way[0])
