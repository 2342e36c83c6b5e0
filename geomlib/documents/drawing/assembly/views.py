"""Which views a machine needs, so that every axis is cut and every item of the parts list is seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ....arrays import Complexes, bounds
from ....transforms import apply
from .model import DrawnMachine, DrawnPart
from .parts_list import ListedItem
from .pictures import Picture, outside_view, section_view
from .planes import CLOSE, CuttingPath, plan_matrix
from .sizes import MainSize, axis_heights, overall_sizes, section_sizes

_LETTERS = "ABCDEFGHJKLMNPRSTUVWXYZ"
# A local section shows so much round its part, as a share of that part's size and at least in mm.
_SURROUNDINGS, _LEAST_SURROUNDINGS = 0.25, 6.0


@dataclass(frozen=True, eq=False)
class Trace:
    """A cutting plane as the outside view shows it. The line of sight is to the left of its direction."""

    letter: str
    corners: list[complex]
    is_local: bool = False


@dataclass(eq=False)
class MachineView:
    caption: str
    picture: Picture
    sizes: Sequence[MainSize] = ()
    # By the number of its item, where each balloon may point.
    anchors: dict[int, Complexes] = field(default_factory=dict)
    traces: list[Trace] = field(default_factory=list)


def machine_views(machine: DrawnMachine, items: Sequence[ListedItem]) -> list[MachineView]:
    """Return the main section, the outside view, any further sections through axes, and then the local ones."""
    letters, plan_turn = _letters(), _plan_turn(machine)
    picture = outside_view(machine, plan_turn)
    heights = axis_heights(machine, picture) if machine.down else []
    outside = MachineView("Outside view", picture, [*heights, *overall_sizes(picture)])
    sections = []
    for path, letter in zip(machine.paths, letters, strict=False):
        turn = _section_turn(path, plan_turn)
        picture = section_view(machine, path, turn)
        caption = f"{letter}–{letter}" + ", developed" * (len(path.strips) > 1)
        sections.append(MachineView(caption, picture, section_sizes(machine, path, picture, turn)))
        outside.traces.append(Trace(letter, _across(path, plan_turn, outside.picture.box)))
    missing = [item for item in items if item.parts]
    for view in (*sections, outside):
        missing = _point_at(view, missing)

    local = []
    while missing:
        item, letter = missing[0], next(letters)
        own = machine.parts[item.parts[0]]
        path, window = _local_cut(machine, own)
        turn = _section_turn(path, plan_turn)
        local.append(view := MachineView(f"{letter}–{letter}", section_view(machine, path, turn, window)))
        strip = path.strips[0]
        ends = [plan_turn * (strip.origin + strip.way * end.real) for end in window]
        outside.traces.append(Trace(letter, ends, is_local=True))
        missing = _point_at(view, missing)
        if item in missing:
            # It lies within a part that is drawn whole.
            view.anchors[item.number] = np.array([turn * sum(window) / 2])
            missing.remove(item)
    return [sections[0], outside, *sections[1:], *local]


def _letters() -> Iterator[str]:
    return (letter + str(repeat or "") for repeat in count() for letter in _LETTERS)


def _plan_turn(machine: DrawnMachine) -> complex:
    """Return how the outside view is turned on the paper. A machine stands on its feet, and a slender one lies down."""
    if machine.down:
        return -1j / machine.down
    if machine.assembly.linkages:
        # A linkage stands as its design has drawn it.
        up = (plan_matrix(machine.assembly) @ machine.assembly.linkages[0].plane)[:2, 1]
        if abs(np.hypot(*up) - 1) < CLOSE:
            return 1j / complex(*up)
    strips = machine.paths[0].strips
    corners = [apply(strips[0].matrix @ own.pose, own.box) for own in machine.parts.values()]
    length, height, _ = np.ptp(np.concatenate(corners), axis=0).tolist()
    return (-1j if height > length and len(strips) == 1 else 1) / strips[0].way


def _section_turn(path: CuttingPath, plan_turn: complex) -> complex:
    """A section runs as its cut does in the outside view, to the nearest quarter turn."""
    return max((1 + 0j, -1 + 0j, 1j, -1j), key=lambda turn: (plan_turn * path.strips[0].way / turn).real)


def _point_at(view: MachineView, items: Sequence[ListedItem]) -> list[ListedItem]:
    """Give a view the balloons of the items that it shows, and return the others. A cut copy goes before one behind."""
    picture = view.picture
    for item in items:
        seen = [name for name in item.parts if name in picture.anchors]
        if seen := [name for name in seen if name in picture.faces] or seen:
            view.anchors[item.number] = np.concatenate([picture.anchors[name] for name in seen])
    return [item for item in items if item.number not in view.anchors]


def _across(path: CuttingPath, turn: complex, box: tuple[complex, complex]) -> list[complex]:
    """Return the bends of a cut in the outside view, between the points where it leaves the box round that."""
    strips = path.strips

    def exit_of(start: complex, way: complex) -> complex:
        reaches = [
            max((part(corner - start)) / part(way) for corner in box)
            for part in (np.real, np.imag)
            if abs(part(way)) > 1e-9
        ]
        return start + way * min(reaches)

    first, last = strips[0], strips[-1]
    bends = [turn * strip.origin for strip in strips[1:]]
    return [exit_of(turn * first.origin, -turn * first.way), *bends, exit_of(turn * last.origin, turn * last.way)]


def _local_cut(machine: DrawnMachine, own: DrawnPart) -> tuple[CuttingPath, tuple[complex, complex]]:
    """Return a cut along a part's axis, or through it and its shaft's, and the window of that section round it."""
    centre = complex(*own.centre[:2])
    radial = centre - machine.axis_of(own.line).place if own.line else 0j
    ways = (complex(*own.way[:2]), radial, machine.paths[0].strips[0].way)
    way = next(way for way in ways if abs(way) > 10 * CLOSE)
    path = CuttingPath((centre, centre + way))
    corners = apply(path.strips[0].matrix @ own.pose, own.box)
    low, high = bounds(corners[:, 0] + 1j * corners[:, 1])
    margin = max(_SURROUNDINGS * max((high - low).real, (high - low).imag), _LEAST_SURROUNDINGS) * (1 + 1j)
    return path, (low - margin, high + margin)
