"""All parts that a laser cuts, nested on sheets of the size of its bed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import bounds
from ..curves.template import Template
from ..design.processes import kerf
from ..errors import Notice, figure, listed
from ..machine.assembly import Assembly
from ..machine.parts import Part
from .allowances import as_cut
from .bill import action_of
from .laminae import as_layers
from .nesting import fits, nested, tightest_turn
from .svg import SheetPlacement, sheet_svg_text

# In mm: between the paths round two parts, and from a path to the edge of the sheet.
_APART = 3.0
# In mm: how closely an outline is followed, to find the box round it.
_SAG = 0.001


@dataclass(frozen=True, eq=False)
class _Piece:
    """A part's outline, turned to take little room. The box of its path starts at `corner` and has that `size`."""

    part: Part
    template: Template
    turn: complex
    corner: complex
    size: complex


@dataclass(frozen=True, eq=False)
class NestedSheet:
    """`stock` says what it is cut from. It has the size of the bed, unless it holds a part that is `too_large`."""

    stock: str
    size: complex
    placements: tuple[SheetPlacement, ...]
    too_large: bool


def sheet_name(number: int) -> str:
    return f"sheet-{number}.svg"


def cut_parts(assembly: Assembly) -> list[Part]:
    """Return every copy of every part that is cut. Joined gears are cut one by one, but a frame needs them whole."""
    links = {name: part for name, part in assembly.added.items() if part.in_linkage or name in assembly.companions}
    parts = assembly.components if assembly.design.frame else {**assembly.parts, **links}
    return [part for part in as_layers(assembly, parts.values()) if action_of(assembly, part) == "cut"]


def nested_sheets(assembly: Assembly) -> list[NestedSheet]:
    """Return the sheets, with the outlines still at their nominal size. Each has one thickness and one material."""
    making = assembly.design.making
    bed = complex(*making.bed)
    copies: dict[str, list[Part]] = {}
    for part in cut_parts(assembly):
        copies.setdefault(part.body_name, []).append(part)
    stocks: dict[str, list[_Piece]] = {}
    for part, *others in copies.values():
        piece = _piece(part, kerf(making), bed)
        stocks.setdefault(_stock(part).casefold(), []).extend([piece] * (1 + len(others)))
    return [sheet for pieces in stocks.values() for sheet in _sheets_of(pieces, bed)]


def sheet_files(assembly: Assembly) -> tuple[dict[str, bytes], list[Notice]]:
    """Return each sheet's file by its name, and a warning if a part is larger than the bed."""
    design, sheets = assembly.design, nested_sheets(assembly)
    outlines = {placement.name: placement.template for sheet in sheets for placement in sheet.placements}
    paths = {name: as_cut(name, template, design.making) for name, template in outlines.items()}
    files = {}
    for number, sheet in enumerate(sheets, 1):
        title = f"{design.name}: sheet {number} of {len(sheets)}, {sheet.stock}"
        placements = [placement._replace(template=paths[placement.name]) for placement in sheet.placements]
        files[sheet_name(number)] = sheet_svg_text(title, sheet.size, placements).encode()

    if not (large := list(dict.fromkeys(sheet.placements[0].name for sheet in sheets if sheet.too_large))):
        return files, []
    bed = " × ".join(map(figure, design.making.bed))
    cause = f"too large for the bed of {bed} mm, with {figure(_APART)} mm to each edge"
    way_out = "Give your own as making.bed, or make smaller gears."
    return files, [Notice("over_bed", f"{listed(large)}: {cause}. {way_out}")]


def _stock(part: Part) -> str:
    thickness = float(np.ptp(part.body.solid().vertices[:, 2]))
    return ", ".join(filter(None, (f"{figure(thickness, 2)} mm thick", (part.material or "").strip())))


def _piece(part: Part, kerf_width: float, bed: complex) -> _Piece:
    template = part.body.template()
    assert template, "only a part with an outline is cut"
    outline = template.outside.sampled(_SAG)
    turn = complex(np.exp(1j * tightest_turn(outline, bed - (2 * _APART + kerf_width) * (1 + 1j))))
    low, high = bounds(outline * turn)
    beam = kerf_width * (1 + 1j)
    return _Piece(part=part, template=template, turn=turn, corner=low - beam / 2, size=high - low + beam)


def _sheets_of(pieces: Sequence[_Piece], bed: complex) -> Iterator[NestedSheet]:
    gap = _APART * (1 + 1j)
    spots = nested([piece.size + gap for piece in pieces], bed - gap)
    for number in range(max(spot.bed for spot in spots) + 1):
        placements = []
        size = bed
        too_large = False
        for piece, spot in zip(pieces, spots, strict=True):
            if spot.bed != number:
                continue
            quarter = 1j if spot.turned else 1 + 0j
            low, high = bounds(np.array([piece.corner * quarter, (piece.corner + piece.size) * quarter]))
            shift = spot.corner + gap - low
            placements.append(SheetPlacement(piece.part.body_name, piece.template, piece.turn * quarter, shift))
            if not fits(piece.size + gap, bed - gap):
                size = high - low + 2 * gap
                too_large = True
        yield NestedSheet(stock=_stock(pieces[0].part), size=size, placements=tuple(placements), too_large=too_large)
