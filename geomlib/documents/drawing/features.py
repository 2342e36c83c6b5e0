"""What features, chamfers and joined gears change in the views, and their rows in the data box."""

from cmath import phase
from dataclasses import replace
from math import degrees
from typing import Any, TypeVar

import numpy as np

from ...arrays import Complexes
from ...bodies.blank import Blank, Construction, ExactBlank, SweptBlank
from ...errors import figure
from ...machine.assembly import Assembly
from ...solids.booleans import as_manifold, feature_solid, library
from ...solids.features import Revolution, matrix_of
from ...solids.solid import Solid
from ..figures import body_figures
from .data import Row
from .regions import loops_of, region_of
from .section import AxialSection, take_section
from .shape import Projection

AnyBlank = TypeVar("AnyBlank", bound=Blank)


def square_ended(blank: AnyBlank) -> AnyBlank:
    """Return a blank without its chamfers. Its teeth and its sizes are taken from that."""
    return blank.chamfered(0.0, 0.0) if isinstance(blank, SweptBlank) and any(blank.chamfers) else blank


def drawn_construction(assembly: Assembly, name: str) -> Construction | None:
    """Return how the solid that bears a gear's name is made, unless that is just its blank."""
    body = (assembly.components.get(name) or assembly.parts[name]).body
    if body.is_plain and isinstance(body.blank, ExactBlank):
        return None
    return body.construction


def front_solid(construction: Construction) -> Solid:
    """The front view shows the whole outline of the teeth, and so not their chamfers."""
    blanks = tuple((square_ended(blank), place) for blank, place in construction.blanks)
    features = tuple(feature for feature in construction.features if not isinstance(feature, Revolution))
    return replace(construction, blanks=blanks, features=features).solid()


def with_features(section: AxialSection, shape: Projection, construction: Construction) -> AxialSection:
    """Return the section of the whole solid. The corners of what is added get sizes too."""
    manifold3d, facing = library(), shape.facing

    def cut(solid: Solid) -> Any:
        points = solid.vertices
        x, y, z = (points if shape.slides else points[:, [1, 0, 2]] * [-facing, 1, facing]).T
        # A hair off the axis, the plane passes through no vertex.
        return as_manifold(replace(solid, vertices=np.column_stack([z, y, -x]))).slice(1e-7)

    areas, teeth, corners = [], list[Any](), [section.corners]
    for number, (blank, place) in enumerate(construction.blanks):
        own = Projection(square_ended(blank), facing=facing)
        found, rise = take_section(own), facing * matrix_of(place)[2, 3]
        if found.tooth is not None:
            teeth.append(region_of([chamfered_tooth(found, own, blank) + rise]))
            end = max(found.tooth.real + rise, key=abs)
            corners.append(np.array([complex(end, found.tooth.imag.max())][:number]))
        areas.append(region_of([loop + rise for loop in found.loops]))
    added, removed = (
        [cut(feature_solid(feature, shape.tolerance)) for feature in construction.features if feature.adds == adds]
        for adds in (True, False)
    )
    # A pin beside the axis has no diameter about it.
    for left, bottom, right, top in (part.bounds() for part in added if not part.is_empty()):
        corners.append(
            np.array([complex(left, top), complex(right, top)] if abs(top + bottom) < top / 100 else []).round(4)
        )

    def less(whole: Any, others: list[Any]) -> list[Complexes]:
        return loops_of(
            manifold3d.CrossSection.batch_boolean([whole, *others], manifold3d.OpType.Subtract).simplify(
                shape.tolerance
            )
        )

    whole = manifold3d.CrossSection.batch_boolean([*areas, *added], manifold3d.OpType.Add)
    # Teeth that reach into a larger gear end on its face.
    drawn = [
        max(
            less(each, [*removed, *areas[: len(areas) * (len(areas) > 1)]]),
            key=lambda loop: np.ptp(loop.real) * np.ptp(loop.imag),
        )
        for each in teeth
    ]
    cones = [
        cut(feature_solid(feature, shape.tolerance))
        for feature in construction.features
        if isinstance(feature, Revolution)
    ]
    # Beyond the cut, the body is seen whole.
    behind = [*section.behind, *less(whole, cones)]
    return replace(
        section, loops=less(whole, removed), corners=np.concatenate(corners), behind=behind, drawn_teeth=drawn
    )


def chamfered_tooth(section: AxialSection, shape: Projection, blank: Blank) -> Complexes:
    """Return the outline of a tooth, with the corners of its tip taken off if it is swept and has chamfers."""
    tooth = section.tooth
    assert tooth is not None and section.root
    if not (isinstance(blank, SweptBlank) and any(blank.chamfers)):
        return tooth
    root, (first, last) = section.root[0].imag, blank.chamfers[:: int(shape.facing)]
    tip, left, right = tooth.imag[abs(tooth.imag - root).argmax()], tooth.real.min(), tooth.real.max()
    down = 1j * np.sign(root - tip)
    top = [
        left + 1j * tip + first * down,
        left + first + 1j * tip,
        right - last + 1j * tip,
        right + 1j * tip + last * down,
    ]
    return np.array([complex(left, root), *top, complex(right, root), complex(left, root)])


def body_rows(assembly: Assembly, name: str, decimals: int) -> list[Row]:
    figures, rows = body_figures(assembly.parts[name].body), list[Row]()

    def size(key: str) -> str:
        return figure(figures[key], decimals)

    if "fits" in figures:
        rows.append(Row("Bore fits", figures["fits"].upper()))
    if "bore_shape" in figures:
        shape = f"{figures.get('spline_teeth', '')} {figures['bore_shape'].replace('_', ' ')}".strip().title()
        rows.append(Row(f"Bore Ø{size('bore')}, {shape}", f"{size('across_flats')} across"))
    if "seat_depth" in figures:
        rows.append(Row("Depth of the seat", size("seat_depth")))
    if "set_screw_size" in figures:
        held = {"none": "tapped", "insert": "inserts"}.get(nut := figures["set_screw_nut"], f"{nut} nuts")
        rows.append(Row(f"Set screws, {held}", f"{figures['set_screw_count']} × {figures['set_screw_size']}"))
        rows.append(Row("Their axis from mid-face", figure(abs(figures["set_screw_height"]), decimals)))
    if "spokes_count" in figures:
        rows.append(
            Row(f"Spokes, {figures['spokes_style']}", f"{figures['spokes_count']} × {size('spokes_width')} wide")
        )
        rows.append(Row("Openings between", f"Ø{size('spokes_inner')}, Ø{size('spokes_outer')}"))
        rows.append(Row("Their fillets", f"R{size('spokes_fillet')}"))
    if "holes_count" in figures:
        rows.append(Row("Holes", f"{figures['holes_count']} × Ø{size('holes_diameter')}"))
        slides = assembly.parts[name].joint.slides
        rows.append(
            Row("Hole to hole", size("holes_circle")) if slides else Row("On a circle of", f"Ø{size('holes_circle')}")
        )
    for diameter, place, recess in assembly.parts[name].body.pin_holes:
        where = f"R{figure(abs(place), decimals)} at {figure(degrees(phase(place)), 3)}°"
        rows.append(Row(f"Hole for a pin, Ø{figure(diameter, decimals)}", where))
        if recess:
            face = "upper" if recess[1] > 0 else "lower"
            measures = f"Ø{figure(recess[0], decimals)} × {figure(abs(recess[1]), decimals)}"
            rows.append(Row(f"Its recess in the {face} face", measures))
    if "chamfer" in figures:
        sizes = dict.fromkeys(figure(size, decimals) for size in figures["chamfer"])
        rows.append(
            Row("Chamfer of the teeth" + (", below / above" if len(sizes) > 1 else ""), f"{' / '.join(sizes)} × 45°")
        )
    others = [guest for guest, host in assembly.joined_to.items() if host == name] + [assembly.joined_to.get(name)]
    rows += [Row("One piece with", other) for other in others if other]
    return [Row("Body"), *rows] if rows else []
