"""Puts a gear's views on its sheet, each at the largest standard scale that leaves room for its dimensions."""

from dataclasses import replace

import numpy as np

from ...arrays import Complexes, bounds
from ...families import kind_of
from ...machine.assembly import Assembly
from ..figures import body_figures
from ..report import fit_figures
from .data import gear_rows, mate_rows, noun_of, teeth_note, with_usual_fits
from .datums import add_datums
from .detail import Detail, take_detail
from .dimensions import FIRST_LANE, LANE, Measure, heights, lengths, stack
from .features import body_rows, chamfered_tooth, drawn_construction, front_solid, square_ended, with_features
from .modifications import WIDTH, add_diagrams, diagrams
from .numbering import drawn_shafts, part_numbers
from .section import AxialSection, take_section
from .shape import Projection
from .sheet import PAPERS, Circle, Hatch, PaperView, Sheet, scale_words, standard_scale
from .tables import Title, add_data_box, add_notes, add_title_block, general_tolerance_note

# Above the views, and between them.
_HEADROOM, _BETWEEN = 23.0, 20.0
# How far a centre line runs past the part.
_PAST = 3.0
_ON_SHAFT = "The teeth are one piece with the shaft on sheet 2, and are cut and measured from its datum axis."


def gear_sheet(assembly: Assembly, name: str) -> Sheet:
    part = assembly.parts[name]
    # The shaft that a gear is cut on has the next sheet.
    has_shaft = name in drawn_shafts(assembly)
    blank = square_ended(part.body.blank)
    construction = None if has_shaft else drawn_construction(assembly, name)
    shape, sheet = Projection(blank), Sheet(part.body_name, PAPERS[assembly.design.making.paper])
    gear = with_usual_fits(assembly.design.gears[part.member])
    shape.figures = shape.figures | fit_figures(gear, shape.figures)
    section = shown = take_section(shape)
    if section.tooth is not None:
        shown = replace(section, drawn_teeth=[chamfered_tooth(section, shape, part.body.blank)])
    if construction:
        shown = with_features(shown, shape, construction)
    whole = Projection(blank, front_solid(construction)) if construction else shape
    whole.figures = shape.figures
    front, side = _add_views(sheet, whole, shown)
    if not shape.slides and (circle := body_figures(part.body).get("holes_circle")):
        sheet.circles.append(Circle(front(0j), front.scale * circle / 2, "CENTRE"))
    charts, right, top = diagrams(shape.figures, shape.decimals), sheet.paper.tables_left - 4, sheet.paper.strip - 4
    edge = 24 + (right - 24) * (0.26 if charts else 0.433)
    if detail := take_detail(shape, section):
        _add_detail(sheet, detail, shape.decimals, (24 + 14j, complex(edge, top - 8)))
    add_diagrams(sheet, charts, complex(edge + 15, top))

    notes = [f"{general_tolerance_note(assembly.design)} {teeth_note(shape.figures)}".strip()]
    notes.append(_ON_SHAFT if has_shaft else add_datums(sheet, whole, shown, side))
    if charts:
        notes.append("Reliefs are along the transverse line of action, on both flanks.")
    if section.tooth is not None and kind_of(shape.figures).sheet_note is None:
        notes.append("Section C–C shows the teeth uncut.")
    if shape.caged:
        notes.append("The front view shows the teeth as they are cut in the middle of the face.")
    if "helix_angle" in shape.figures and shape.prismatic:
        notes.append("The front view shows the near ends of the teeth, where they have the stated hand.")
    marks = part.body.marks
    notes += [
        f"The small hole is a timing mark: {meaning}." for meaning in dict.fromkeys(mark.meaning for mark in marks)
    ]
    if "pitch_length" in shape.figures:
        _add_pitch_curve(sheet, assembly, name, front)
        if not marks and (template := blank.template()) and template.marks:
            (mark,) = template.marks
            sheet.circles.append(Circle(front(1j * mark.place), front.scale * mark.radius, "MARKS"))
            notes.append(f"The small circle is the timing mark: {mark.meaning}.")
        notes.append("Cut the teeth from the dxf outline.")
    notes += [f"Warning: {notice.message}" for notice in part.body.blank.notices()]
    add_notes(sheet, notes, edge + 18 + WIDTH * bool(charts) + 13j, complex(right, top))
    rows = gear_rows(gear, shape.figures, shape.decimals)
    add_data_box(
        sheet, rows + body_rows(assembly, name, shape.decimals), mate_rows(assembly, part.member, shape.decimals)
    )
    description = kind_of(shape.figures).describe(shape.figures)
    title = Title(
        noun_of(shape.figures),
        part.body_name,
        description,
        part_numbers(assembly)[part.member],
        side.scale,
        pages=1 + has_shaft,
    )
    add_title_block(sheet, assembly.design, title)
    return sheet


def _add_views(sheet: Sheet, shape: Projection, section: AxialSection) -> tuple[PaperView, PaperView]:
    """The section stands to the right of the front view, in first-angle projection."""
    edges = shape.visible_edges()
    # With an odd count, the section's lower tooth reaches past the front view.
    reach = [] if section.tooth is None or shape.slides else [np.array([1j, -1j]) * section.tooth.imag.max()]
    low, high = bounds(np.concatenate([shape.plan, *reach]))
    back, near = float(shape.points[:, 2].min()), float(shape.points[:, 2].max())
    across, along = heights(shape, section), lengths(shape, section)
    right = FIRST_LANE + LANE * max(len(across), 2)
    below = FIRST_LANE + LANE * max(len(along), 3)
    corner = complex(26, sheet.paper.strip)
    room = complex(sheet.paper.tables_left, sheet.paper.frame[1].imag) - (3 + 3j) - corner
    room -= complex(_BETWEEN + right + _PAST, _HEADROOM + below)
    room, size = complex(max(room.real, 10), max(room.imag, 10)), high - low + near - back
    scale = standard_scale(min(room.real / size.real, room.imag / size.imag))
    spare = room - scale * size
    front = PaperView(corner + complex(_PAST + spare.real / 3, below + spare.imag / 2) - scale * low, scale)
    side = PaperView(front(high.real - back) + _BETWEEN + spare.real / 3, scale)

    _add_front(sheet, shape, edges, front, (low, high))
    _add_section(sheet, shape, section, side, (back, near))
    sheet.write(side(complex((back + near) / 2, high.imag)) + 10j, "C–C", 14, 3.5, "middle")
    sheet.dimensions += stack(across, side, side(near) + 1, 1, shape.decimals)
    sheet.dimensions += stack(along, side, side(1j * low.imag), -1j, shape.decimals)
    return front, side


def _add_front(
    sheet: Sheet, shape: Projection, edges: list[Complexes], view: PaperView, box: tuple[complex, complex]
) -> None:
    figures, (low, high) = shape.figures, box
    for edge in edges:
        sheet.line(view(edge), "TEETH")
    sheet.line([view(low.real) - _PAST, view(high.real) + _PAST], "CENTRE")
    sheet.line([view(1j * low.imag) - 2j, view(1j * high.imag) + 2j], "CENTRE")
    if shape.prismatic and "pitch_diameter" in figures:
        sheet.circles.append(Circle(view(0j), view.scale * figures["pitch_diameter"] / 2, "CENTRE"))
    if shape.is_screw:
        sheet.circles.append(Circle(view(0j), view.scale * figures["tip_diameter"] / 2, "OUTLINE"))

    above: list[Measure] = []
    below: list[Measure] = []
    if "keyway" in figures:
        radius, (width, depth) = figures["bore"] / 2, figures["keyway"]
        floor = complex(width / 2, radius + depth)
        above.append(Measure(-floor.conjugate(), floor, fit=figures.get("keyway_fit", "")))
        below.append(Measure(-radius + 0j, radius + 0j, True, figures.get("bore_fit", "")))
    if shape.slides:
        start = complex(min(edge.real.min() for edge in edges), low.imag)
        below.append(Measure(start, start + figures["length"]))
    elif "pitch_length" in figures:
        below.append(Measure(shape.plan[shape.plan.real.argmin()], shape.plan[shape.plan.real.argmax()]))
    for sizes, level, outward in ((above, high.imag, 1j), (below, low.imag, -1j)):
        edge = view(1j * level)
        dimensions = stack(sizes, view, edge + 6 * outward, outward, shape.decimals)
        sheet.dimensions += dimensions
        # The end of the cutting plane, its arrow, and its letter clear of the extension lines.
        tip = edge + 6 * outward + 7
        sheet.line([edge + 2 * outward, edge + 8 * outward], "FRAME")
        sheet.line([tip - 7, tip, tip - 2.5 + 0.7j, tip - 2.5 - 0.7j, tip], "MARKS")
        left = tip.real + 1
        for line in sorted(end.real for dimension in dimensions for end in (dimension.first, dimension.second)):
            left = line + 1 if left - 1 < line < left + 5 else left
        sheet.write(complex(left, tip.imag - 1.75), "C", 5, 3.5)


def _add_section(
    sheet: Sheet, shape: Projection, section: AxialSection, view: PaperView, ends: tuple[float, float]
) -> None:
    sheet.hatches.append(Hatch([view(loop) for loop in section.loops]))
    teeth = [*section.drawn_teeth, *(tooth.conj() for tooth in section.drawn_teeth if not shape.slides)]
    for line in (*section.loops, *teeth, *section.behind):
        sheet.line(view(line), "OUTLINE")
    sheet.line([view(ends[0]) - _PAST, view(ends[1]) + _PAST], "CENTRE")
    if shape.prismatic and "pitch_diameter" in shape.figures:
        half = view.scale * shape.figures["face_width"] / 2 + 2
        for middle in view(np.array([0.5j, -0.5j]) * shape.figures["pitch_diameter"]):
            sheet.line([middle - half, middle + half], "CENTRE")


def _add_detail(sheet: Sheet, detail: Detail, decimals: int, box: tuple[complex, complex]) -> None:
    low, high = bounds(np.concatenate(detail.lines + detail.guides))
    room, size = box[1] - box[0], high - low
    scale = standard_scale(min(room.real / size.real, room.imag / size.imag))
    view = PaperView(sum(box) / 2 - scale * (low + high) / 2, scale)
    for lines, layer in ((detail.lines, "OUTLINE"), (detail.guides, "CENTRE")):
        for line in lines:
            sheet.line(view(line), layer)
    if detail.depth:
        sheet.dimensions += stack([Measure(*detail.depth)], view, view(high.real), 1, decimals)
    title = complex(sum(box).real / 2 + 5, box[1].imag + 4)
    sheet.write(title, f"{detail.caption} ({scale_words(scale)})", room.real + 14, 3, "middle")


def _add_pitch_curve(sheet: Sheet, assembly: Assembly, name: str, view: PaperView) -> None:
    for mesh in assembly.meshes:
        if name in (mesh.driver, mesh.driven) and (ratio := mesh.pairing.coupling.variable):
            plot, drives = ratio.plot(), name == mesh.driver
            curve = plot.driver_curve if drives else plot.driven_curve - plot.distance
            sheet.line(view(1j * curve), "CENTRE")
            break
